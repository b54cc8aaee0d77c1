//! A roster's cover and crews, kept up to date while nurses are lifted off it and put back one at a time.

use itertools::{Itertools, iproduct};

use super::Problem;
use super::skills::for_each_shift;
use crate::model::{Duty, Row, Slot, Weight, shift_of};

/// What cover is worth to a nurse who chooses her row.
#[derive(Clone, Copy)]
pub struct Stakes {
    /// No soft limit on the cover or a crew weighs more than this.
    pub soft: f64,
    /// What a hard one weighs, until it has been missed.
    pub hard: f64,
    /// The part of its worth that a slot has lost by the time that it is nearly full. This spreads the first nurses
    /// over all shifts, so that the last are not left with the awkward ones.
    pub spread: f64,
}

pub struct Board<'a> {
    problem: &'a Problem,
    /// By slot.
    staffed: Vec<u32>,
    /// By nurse: the slots that she fills.
    filled: Vec<Vec<u32>>,
    /// By quota.
    sums: Vec<i32>,
    /// By slot, then quota: the factor on the weight of its hard limit.
    urgency: Vec<f64>,
}

impl<'a> Board<'a> {
    pub fn new(problem: &'a Problem, rows: &[Row]) -> Self {
        let (slots, quotas) = (problem.ward.demand.covers().len(), problem.crews.quotas.len());
        let (staffed, filled, sums) = Default::default();
        let mut board = Self { problem, staffed, filled, sums, urgency: vec![1.0; slots + quotas] };
        board.set(rows);
        board
    }

    /// Starts over from these rows, with the best choice of skills.
    pub fn set(&mut self, rows: &[Row]) {
        let ward = &self.problem.ward;
        self.staffed = vec![0; ward.demand.covers().len()];
        self.filled = vec![Vec::new(); rows.len()];
        for_each_shift(ward, ward.days(), rows, |day, shift, matching| {
            for &(nurse, skill) in &matching.placed {
                let slot = ward.demand.position(Slot { day, shift, skill });
                self.staffed[slot] += 1;
                self.filled[nurse].push(slot as u32);
            }
        });
        self.sums = self.problem.crews.sums(rows);
    }

    /// Doubles the weight of each hard limit that is missed, so that others make way for it.
    pub fn urge(&mut self) {
        let covers = self.problem.ward.demand.covers().iter().zip(&self.staffed);
        let of_slots = covers.map(|(cover, &staffed)| {
            staffed < cover.minimum || (staffed > cover.optimal && cover.over == Weight::Hard)
        });
        let of_quotas =
            self.problem.crews.quotas.iter().zip(&self.sums).map(|(quota, &sum)| quota.miss(sum) > 0);
        for (urgency, _) in
            self.urgency.iter_mut().zip(of_slots.chain(of_quotas)).filter(|(_, is_missed)| *is_missed)
        {
            *urgency *= 2.0;
        }
    }

    pub fn lift(&mut self, nurse: usize, row: &[Duty]) {
        self.filled[nurse].drain(..).for_each(|slot| self.staffed[slot as usize] -= 1);
        self.problem.crews.ties_in(nurse, row).for_each(|tie| self.sums[tie.quota] -= tie.amount);
    }

    /// On each shift she takes the skill that gains most by her.
    pub fn put(&mut self, nurse: usize, row: &[Duty], stakes: Stakes) {
        for (day, &duty) in row.iter().enumerate() {
            for shift in self.problem.cells.covered(duty).iter().copied().filter_map(shift_of) {
                let (slot, _) = self.best_slot(nurse, day, shift, stakes);
                self.staffed[slot] += 1;
                self.filled[nurse].push(slot as u32);
            }
        }
        self.problem.crews.ties_in(nurse, row).for_each(|tie| self.sums[tie.quota] += tie.amount);
    }

    /// By day, then duty: what a nurse who has been lifted would add to the cost of cover and crews.
    pub fn costs(&self, nurse: usize, stakes: Stakes) -> Vec<f64> {
        let (ward, duties) = (&self.problem.ward, self.problem.ward.duties());
        let mut costs = iproduct!(0..ward.days(), 0..duties as Duty)
            .map(|(day, duty)| {
                let shifts = self.problem.cells.covered(duty).iter().copied().filter_map(shift_of);
                shifts.map(|shift| self.best_slot(nurse, day, shift, stakes).1).sum()
            })
            .collect_vec();
        for tie in self.problem.crews.ties(nurse) {
            let (quota, sum) = (&self.problem.crews.quotas[tie.quota], self.sums[tie.quota]);
            let units = f64::from(quota.miss(sum + tie.amount)) - f64::from(quota.miss(sum));
            let cost = units * self.weigh(quota.weight, self.staffed.len() + tie.quota, stakes);
            tie.duties.iter().for_each(|duty| costs[tie.day * duties + usize::from(duty)] += cost);
        }
        costs
    }

    /// With what she adds to its cost.
    fn best_slot(&self, nurse: usize, day: usize, shift: usize, stakes: Stakes) -> (usize, f64) {
        let ward = &self.problem.ward;
        let first = ward.demand.position(Slot { day, shift, skill: 0 });
        let slots = ward.nurses[nurse]
            .skills
            .iter()
            .map(|skill| (first + skill, self.one_more(first + skill, stakes)));
        slots.reduce(|a, b| if b.1 < a.1 { b } else { a }).expect("a nurse has a skill")
    }

    fn one_more(&self, slot: usize, stakes: Stakes) -> f64 {
        let (cover, staffed) = (&self.problem.ward.demand.covers()[slot], self.staffed[slot]);
        if staffed >= cover.optimal {
            return self.weigh(cover.over, slot, stakes);
        }
        let hard = if staffed < cover.minimum { self.weigh(Weight::Hard, slot, stakes) } else { 0.0 };
        let fullness = f64::from(staffed) / f64::from(cover.optimal);
        -(hard + self.weigh(Weight::Soft(cover.under), slot, stakes)) * (1.0 - stakes.spread * fullness)
    }

    fn weigh(&self, weight: Weight, limit: usize, stakes: Stakes) -> f64 {
        weight.soft().map_or(stakes.hard * self.urgency[limit], |weight| stakes.soft.min(weight.into()))
    }
}
