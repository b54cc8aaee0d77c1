//! The compact models of Portella (2021, section 3.2): a binary per nurse, day, shift and skill.

use std::collections::HashMap;

use itertools::{Itertools, iproduct};

use super::program::Point;
use super::streaks::{self, Marks, Minima};
use super::{Program, Sum, Var, cover};
use crate::model::{
    Assignment, Count, Duties, Duty, Nurse, OFF, Pattern, Post, Roster, Row, Rule, Slot, Ward, Weight,
    duty_of,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Model {
    /// No minimum on consecutive days.
    M0,
    /// Minima by a variable per block of days.
    M1,
    /// Minima by big-M pattern matching.
    M2,
    /// Minima by a variable per start of a run.
    #[default]
    M3,
    /// No limit on consecutive days at all.
    Rp1,
    /// The same as m0.
    Rp2,
    /// m3 without the maxima on consecutive days.
    Rp3,
}

impl Model {
    fn minima(self) -> Option<Minima> {
        match self {
            Self::M0 | Self::Rp1 | Self::Rp2 => None,
            Self::M1 => Some(Minima::Blocks),
            Self::M2 => Some(Minima::BigM),
            Self::M3 | Self::Rp3 => Some(Minima::Starts),
        }
    }

    fn has_maxima(self) -> bool {
        !matches!(self, Self::Rp1 | Self::Rp3)
    }
}

/// Reads a roster off a point.
pub struct Decoder {
    fixed: Vec<Row>,
    choices: Vec<(Assignment, Var)>,
}

impl Decoder {
    pub fn rows(&self, point: &Point) -> Vec<Row> {
        let mut rows = self.fixed.clone();
        let chosen = self.choices.iter().filter(|&&(_, var)| point.count(var) == 1);
        chosen.for_each(|(a, _)| rows[a.nurse][a.day] = duty_of(a.post.shift));
        rows
    }

    /// Gives the solver a roster to start from.
    pub fn suggest(&self, program: &mut Program, roster: &Roster) {
        for &(a, var) in &self.choices {
            program.suggest(var, f64::from(roster.post(a.nurse, a.day) == Some(a.post)));
        }
    }
}

/// The model over the cells that are free. All others are constants, taken from the roster, and the rules of
/// a nurse without a free cell are left out.
pub fn formulate(
    ward: &Ward,
    model: Model,
    roster: &Roster,
    is_free: impl Fn(usize, usize) -> bool,
) -> (Program, Decoder) {
    let mut program = Program::default();
    let mut decoder = Decoder { fixed: roster.rows(), choices: Vec::new() };
    let mut staffed: HashMap<Slot, Sum> = HashMap::new();
    for (index, nurse) in ward.nurses.iter().enumerate() {
        let mut shifts = vec![vec![Sum::default(); ward.shifts.len()]; ward.days()];
        for (day, shifts) in shifts.iter_mut().enumerate() {
            let mut work = |post: Post, amount: Sum| {
                shifts[post.shift] += amount.clone();
                *staffed.entry(Slot { day, shift: post.shift, skill: post.skill }).or_default() += amount;
            };
            if !is_free(index, day) {
                roster.post(index, day).into_iter().for_each(|post| work(post, 1.0.into()));
                continue;
            }
            decoder.fixed[index][day] = OFF;
            for (shift, &skill) in iproduct!(0..ward.shifts.len(), &nurse.skills) {
                let (post, var) = (Post { shift, skill }, program.binary(0.0));
                decoder.choices.push((Assignment { nurse: index, day, post }, var));
                work(post, var.into());
            }
            program.at_most(shifts.iter().cloned().sum(), 1.0);
        }
        if (0..ward.days()).any(|day| is_free(index, day)) {
            Schedule { nurse, shifts }.add_rules(&mut program, model);
        }
    }
    for slot in ward.demand.slots() {
        cover::require(
            &mut program,
            staffed.remove(&slot).unwrap_or_default(),
            &ward.demand[slot],
            Weight::Hard,
        );
    }
    (program, decoder)
}

/// One nurse's shifts as expressions.
struct Schedule<'a> {
    nurse: &'a Nurse,
    /// By day, then shift: 1 if she works it.
    shifts: Vec<Vec<Sum>>,
}

impl Schedule<'_> {
    /// 1 if she has one of the duties on the day, which may lie in the past.
    fn does(&self, day: isize, duties: Duties) -> Sum {
        let Ok(day) = usize::try_from(day) else {
            return f64::from(self.nurse.past.was(day.unsigned_abs(), duties)).into();
        };
        let sum = |inside: bool| -> Sum {
            let shifts = (1 as Duty..).zip(&self.shifts[day]);
            shifts.filter(|&(duty, _)| duties.contains(duty) == inside).map(|(_, sum)| sum.clone()).sum()
        };
        if duties.contains(OFF) { Sum::from(1.0) - sum(false) } else { sum(true) }
    }

    fn add_rules(&self, program: &mut Program, model: Model) {
        for wish in &self.nurse.wishes {
            program.penalise(self.does(wish.day as isize, wish.avoid), wish.weight);
        }
        for rule in &self.nurse.rules {
            match rule {
                Rule::Count(count) => self.add_count(program, count),
                Rule::Streak(streak) => {
                    let days =
                        (0..self.shifts.len()).map(|day| self.does(day as isize, streak.duties)).collect();
                    let marks = Marks { days, carried: self.nurse.past.streak(streak.duties) };
                    if let Some(max) = streak.limits.max.filter(|_| model.has_maxima()) {
                        streaks::add_maximum(program, &marks, max);
                    }
                    if let Some((min, minima)) = streak.limits.min.zip(model.minima()) {
                        streaks::add_minimum(program, &marks, min, minima);
                    }
                }
            }
        }
    }

    /// For each place where the pattern may occur, its steps.
    fn places(&self, pattern: &Pattern) -> impl Iterator<Item = Vec<Sum>> {
        let firsts = (1..=self.shifts.len() as isize).map(|end| end - pattern.steps.len() as isize);
        firsts.filter(|&first| pattern.may_start(first)).map(|first| {
            pattern.steps.iter().zip(first..).map(|(&step, day)| self.does(day, step)).collect_vec()
        })
    }

    fn add_count(&self, program: &mut Program, count: &Count) {
        let mut total = Sum::from(f64::from(self.nurse.past.total(count.running)));
        for pattern in &count.patterns {
            for steps in self.places(pattern) {
                let all = steps.iter().cloned().sum::<Sum>() - (steps.len() - 1) as f64;
                if let Some(max) = count.limits.max.filter(|_| count.is_unwanted()) {
                    program.penalise(all, max.weight.scaled(pattern.amount));
                    continue;
                }
                let occurs = program.positive_part(all);
                if count.limits.min.is_some() && steps.len() > 1 {
                    steps.into_iter().for_each(|step| program.at_most(occurs.clone() - step, 0.0));
                }
                total += occurs * f64::from(pattern.amount);
            }
        }
        if let Some(min) = count.limits.min {
            program.penalise(Sum::from(f64::from(min.bound)) - total.clone(), min.weight);
        }
        if let Some(max) = count.limits.max {
            program.penalise(total - f64::from(max.bound), max.weight);
        }
    }
}
