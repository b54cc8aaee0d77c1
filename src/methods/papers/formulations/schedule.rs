//! The rows for wishes and counts, which the formulations by cells share.

use std::iter::zip;

use itertools::{Itertools, repeat_n};

use crate::mip::{Program, Sum};
use crate::model::{Anchor, Count, Duties, Duty, Nurse, OFF, Pattern, Streak, WEEK, Weight};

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

    /// As [`Self::add_count`], but tighter where many unwanted patterns ask the same question of the same days,
    /// as those on a weekend's shifts do: each combination of answers gets a variable.
    pub fn add_tabulated(&self, program: &mut Program, count: &Count) {
        const LONGEST: usize = 4;
        let Some(Weight::Soft(weight)) =
            count.limits.max.filter(|_| count.is_unwanted()).map(|max| max.weight)
        else {
            return self.add_count(program, count);
        };
        let question = |pattern: &Pattern| {
            let asked =
                pattern.steps.iter().map(|&step| if step.contains(OFF) { Duties::ANY - step } else { step });
            (pattern.anchor, asked.collect_vec())
        };
        for alike in count.patterns.chunk_by(|a, b| question(a) == question(b)) {
            let (anchor, asked) = question(&alike[0]);
            let is_inside = matches!(anchor, Anchor::Weekly(first) if first + asked.len() <= WEEK || self.nurse.past.stretches.is_empty());
            if alike.len() <= 2 || asked.len() > LONGEST || !is_inside {
                self.add_count(program, &Count { patterns: alike.to_vec(), ..count.clone() });
                continue;
            }
            let firsts = 0..=self.shifts.len() as isize - asked.len() as isize;
            for first in firsts.filter(|&first| count.admits(&alike[0], first)) {
                let (mut all, mut marginals) = (Sum::default(), vec![Sum::default(); asked.len()]);
                for answers in repeat_n([false, true], asked.len()).multi_cartesian_product() {
                    let matching = alike.iter().filter(|pattern| {
                        zip(&pattern.steps, &answers).all(|(step, &yes)| step.contains(OFF) != yes)
                    });
                    let var = program.continuous(
                        matching.map(|pattern| f64::from(pattern.amount) * f64::from(weight)).sum(),
                    );
                    all += var;
                    zip(&mut marginals, answers).filter(|(_, yes)| *yes).for_each(|(sum, _)| *sum += var);
                }
                program.equal(all, 1.0);
                for ((marginal, &duties), day) in zip(marginals, &asked).zip(first..) {
                    program.equal(marginal - self.does(day, duties), 0.0);
                }
            }
        }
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
