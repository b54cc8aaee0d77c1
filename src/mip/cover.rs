//! The rows for cover and crews that the formulations share.

use itertools::{Itertools, iproduct};

use super::{Program, Sum};
use crate::model::{Cover, Crew, Duties, Duty, Group, Term, Ward, Weight};

/// What a missed hard limit on the cover or a crew costs in a program.
#[derive(Clone, Copy)]
pub struct Leniency {
    pub too_few: Weight,
    /// In a crew.
    pub too_many: Weight,
}

impl Leniency {
    pub const NONE: Self = Self { too_few: Weight::Hard, too_many: Weight::Hard };
}

/// Who works on each day and shift, per group of equally skilled nurses, and who counts in each crew.
pub struct Supply<'a> {
    ward: &'a Ward,
    groups: Vec<Group>,
    group_of: Vec<usize>,
    /// By shift.
    covering: Vec<Duties>,
    /// By day, then shift, then group.
    sums: Vec<Sum>,
    /// By nurse, then day: her crews, each with her term.
    terms: Vec<Vec<Vec<(usize, Term)>>>,
    crews: Vec<Sum>,
}

impl<'a> Supply<'a> {
    pub fn new(ward: &'a Ward) -> Self {
        let groups = ward.groups();
        let mut group_of = vec![0; ward.nurses.len()];
        for (index, group) in groups.iter().enumerate() {
            group.nurses.iter().for_each(|&nurse| group_of[nurse] = index);
        }
        let mut terms = vec![vec![Vec::new(); ward.days()]; ward.nurses.len()];
        for (index, crew) in ward.crews.iter().enumerate() {
            crew.terms.iter().for_each(|&term| terms[term.nurse][crew.day].push((index, term)));
        }
        Self {
            covering: (0..ward.shifts.len()).map(|shift| ward.duties_covering(shift)).collect(),
            sums: vec![Sum::default(); ward.days() * ward.shifts.len() * groups.len()],
            crews: vec![Sum::default(); ward.crews.len()],
            ward,
            groups,
            group_of,
            terms,
        }
    }

    /// Equal for nurses who count alike in every crew.
    pub fn part_in_crews(&self, nurse: usize) -> Vec<(usize, Duties, i32)> {
        self.terms[nurse].iter().flatten().map(|&(crew, term)| (crew, term.duties, term.amount)).collect()
    }

    pub fn add(&mut self, nurse: usize, day: usize, duty: Duty, amount: impl Into<Sum>) {
        let amount = amount.into();
        for shift in self.covering.iter().positions(|duties| duties.contains(duty)) {
            self.sums[(day * self.ward.shifts.len() + shift) * self.groups.len() + self.group_of[nurse]] +=
                amount.clone();
        }
        for (crew, term) in self.terms[nurse][day].iter().filter(|(_, term)| term.duties.contains(duty)) {
            self.crews[*crew] += amount.clone() * f64::from(term.amount);
        }
    }

    /// Allocates each group to its skills. That is a transportation problem, so it needs no integers.
    pub fn meet_demand(self, program: &mut Program, leniency: Leniency) {
        let mut sums = self.sums.into_iter();
        for (day, shift) in iproduct!(0..self.ward.days(), 0..self.ward.shifts.len()) {
            let mut staffed = vec![Sum::default(); self.ward.skills.len()];
            for (group, supply) in self.groups.iter().zip(&mut sums) {
                if let [only] = group.skills[..] {
                    staffed[only] += supply;
                    continue;
                }
                let shares = group.skills.iter().map(|_| program.continuous(0.0)).collect_vec();
                group.skills.iter().zip(&shares).for_each(|(&skill, &share)| staffed[skill] += share);
                program.equal(supply - shares.into_iter().sum::<Sum>(), 0.0);
            }
            for (staffed, cover) in staffed.into_iter().zip(self.ward.demand.of_shift(day, shift)) {
                require(program, staffed, cover, leniency.too_few);
            }
        }
        self.ward
            .crews
            .iter()
            .zip(self.crews)
            .for_each(|(crew, sum)| limit_crew(program, sum, crew, leniency));
    }
}

/// The rows of one slot.
pub fn require(program: &mut Program, staffed: Sum, cover: &Cover, below_minimum: Weight) {
    let missing = |wanted: u32| Sum::from(f64::from(wanted)) - staffed.clone();
    program.penalise(missing(cover.minimum), below_minimum);
    if cover.optimal > cover.minimum || below_minimum != Weight::Hard {
        program.penalise(missing(cover.optimal), Weight::Soft(cover.under));
    }
    program.penalise(missing(cover.optimal) * -1.0, cover.over);
}

/// The rows of one crew, given its sum.
pub fn limit_crew(program: &mut Program, sum: Sum, crew: &Crew, leniency: Leniency) {
    for (sign, limit, if_hard) in
        [(-1.0, crew.limits.min, leniency.too_few), (1.0, crew.limits.max, leniency.too_many)]
    {
        if let Some(limit) = limit {
            let weight = if limit.weight == Weight::Hard { if_hard } else { limit.weight };
            program.penalise((sum.clone() - f64::from(limit.bound)) * sign, weight);
        }
    }
}
