//! The rows for wishes and counts, which the formulations by cells share.

use itertools::Itertools;

use super::{Program, Sum};
use crate::model::{Count, Duties, Duty, Nurse, OFF, Pattern, Streak};

/// One nurse's shifts as expressions.
pub struct Schedule<'a> {
    pub nurse: &'a Nurse,
    /// By day, then shift: 1 if she works it.
    pub shifts: Vec<Vec<Sum>>,
}

impl Schedule<'_> {
    /// 1 if she has one of the duties on the day, which may lie in the past.
    pub fn does(&self, day: isize, duties: Duties) -> Sum {
        let Ok(day) = usize::try_from(day) else {
            return f64::from(self.nurse.past.was(day.unsigned_abs(), duties)).into();
        };
        let sum = |inside: bool| -> Sum {
            let shifts = (1 as Duty..).zip(&self.shifts[day]);
            shifts.filter(|&(duty, _)| duties.contains(duty) == inside).map(|(_, sum)| sum.clone()).sum()
        };
        if duties.contains(OFF) { Sum::from(1.0) - sum(false) } else { sum(true) }
    }

    pub fn add_wishes(&self, program: &mut Program) {
        self.nurse
            .wishes
            .iter()
            .for_each(|wish| program.penalise(self.does(wish.day as isize, wish.avoid), wish.weight));
    }

    /// 1 for each link of the streak that belongs to a run.
    pub fn links(&self, program: &mut Program, streak: &Streak) -> Vec<Sum> {
        let links = streak.links(self.shifts.len()).into_iter();
        links
            .map(|days| program.any(days.map(|day| self.does(day as isize, streak.duties)).collect()))
            .collect()
    }

    /// For each place where the pattern may occur, its steps.
    fn places(&self, count: &Count, pattern: &Pattern) -> impl Iterator<Item = Vec<Sum>> {
        let firsts = (1..=self.shifts.len() as isize).map(|end| end - pattern.steps.len() as isize);
        firsts.filter(|&first| count.admits(pattern, first)).map(|first| {
            pattern.steps.iter().zip(first..).map(|(&step, day)| self.does(day, step)).collect_vec()
        })
    }

    pub fn add_count(&self, program: &mut Program, count: &Count) {
        let mut total = Sum::from(f64::from(self.nurse.past.total(count.running)));
        for pattern in &count.patterns {
            for steps in self.places(count, pattern) {
                let all = steps.iter().cloned().sum::<Sum>() - (steps.len() - 1) as f64;
                if let Some(max) = count.limits.max.filter(|_| count.is_unwanted()) {
                    program.penalise(all, max.weight.scaled(pattern.amount));
                    continue;
                }
                let occurs = if steps.len() == 1 { all } else { program.positive_part(all) };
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
