//! Limits on the length of runs, in the three ways of Portella (2021). Numbers are the thesis's equations.

use itertools::Itertools;

use crate::mip::{Program, Sum};
use crate::model::{Limit, Streak};

#[derive(Clone, Copy)]
pub enum Minima {
    Blocks,
    BigM,
    Starts,
}

/// 1 on each day that belongs to a run. For a streak of weekends, each weekend is such a day.
pub struct Marks<'a> {
    pub streak: &'a Streak,
    pub links: Vec<Sum>,
    /// The length of the run that the past leaves open.
    pub carried: u32,
}

impl Marks<'_> {
    pub fn on(&self, day: isize) -> Sum {
        match usize::try_from(day) {
            Ok(day) => self.links.get(day).cloned().unwrap_or_default(),
            Err(_) => f64::from(day >= self.first()).into(),
        }
    }

    fn over(&self, days: std::ops::Range<isize>) -> Sum {
        let before = (days.end.min(0) - days.start.max(self.first())).max(0);
        (days.start.max(0)..days.end).map(|day| self.on(day)).sum::<Sum>() + before as f64
    }

    /// The first day on which a run can start.
    pub fn first(&self) -> isize {
        -(self.carried as isize)
    }

    pub fn len(&self) -> isize {
        self.links.len() as isize
    }

    /// The first day and the day after the last of every possible run that reaches the horizon.
    fn runs(&self) -> impl Iterator<Item = (isize, isize)> {
        let starts = (self.carried > 0).then(|| self.first()).into_iter().chain(0..self.len());
        starts.flat_map(|start| ((start + 1).max(0)..=self.len()).map(move |end| (start, end)))
    }

    fn is_spared(&self, start: isize, end: isize) -> bool {
        (start == 0 && self.streak.spares_first()) || (end == self.len() && self.streak.spares_last())
    }

    /// By day, at least 1 where a lifted day of the same run forgives its excess, and else 0.
    pub fn forgiven(&self, program: &mut Program) -> Vec<Sum> {
        let lifted = &self.streak.lifted;
        let mut forgiven = vec![Sum::default(); self.links.len()];
        for (place, &own) in lifted.iter().enumerate() {
            let next = lifted.get(place + 1).map_or(self.len(), |&next| next.min(self.len()));
            let previous = place.checked_sub(1).map_or(-1, |place| lifted[place]);
            let earliest = (own - Streak::FORGIVEN as isize).max(previous + 1);
            for days in [(own..next).collect_vec(), (earliest..=own).rev().collect_vec()] {
                let mut is_joined = Sum::from(1.0);
                for day in days {
                    is_joined = program.both(is_joined, self.on(day));
                    if (0..self.len()).contains(&day) {
                        forgiven[day as usize] += is_joined.clone();
                    }
                }
            }
        }
        forgiven
    }

    /// Those that end too soon, with the days that they lack.
    fn short_runs(&self, min: Limit) -> impl Iterator<Item = (isize, isize, u32)> {
        let closed = self.runs().filter(|&(start, end)| !self.is_spared(start, end));
        closed
            .map(move |(start, end)| (start, end, min.bound.saturating_sub((end - start) as u32)))
            .filter(|run| run.2 > 0)
    }
}

/// (3.7) and (3.8): a day is charged if it ends a window that is one longer than the maximum and full.
pub fn add_maximum(program: &mut Program, marks: &Marks, max: Limit) {
    for (day, forgiven) in (0..).zip(marks.forgiven(program)) {
        let window = marks.over(day - max.bound as isize..day + 1);
        program.penalise(window - f64::from(max.bound) - forgiven, max.weight);
    }
}

pub fn add_minimum(program: &mut Program, marks: &Marks, min: Limit, minima: Minima) {
    match minima {
        _ if min.bound <= 1 => {}
        Minima::Blocks => by_blocks(program, marks, min),
        Minima::BigM => by_big_m(program, marks, min),
        Minima::Starts => by_starts(program, marks, min),
    }
}

/// (3.15) to (3.24). A block may be chosen only if it is a whole run, and the blocks hold all marked days.
fn by_blocks(program: &mut Program, marks: &Marks, min: Limit) {
    let mut covered = Sum::default();
    for (start, end) in marks.runs() {
        let block = Sum::from(program.continuous(0.0));
        (start.max(0)..end).for_each(|day| program.at_most(block.clone() - marks.on(day), 0.0));
        program.at_most(block.clone() + marks.on(start - 1), 1.0);
        program.at_most(block.clone() + marks.on(end), 1.0);
        if !marks.is_spared(start, end) {
            program
                .penalise(block.clone(), min.weight.scaled(min.bound.saturating_sub((end - start) as u32)));
        }
        covered += block * (end - start) as f64;
    }
    program.equal(covered - marks.over(marks.first()..marks.len()), 0.0);
}

/// (3.26) to (3.29). The thesis's M of 10 is raised where a minimum is larger.
fn by_big_m(program: &mut Program, marks: &Marks, min: Limit) {
    let big = f64::from(min.bound.max(10));
    for (start, end, _) in marks.short_runs(min) {
        let mismatches = marks.on(start - 1) + marks.on(end) + (end - start) as f64 - marks.over(start..end);
        let matched = marks.over(start - 1..end + 1) + mismatches * big;
        program.penalise(Sum::from(f64::from(min.bound)) - matched, min.weight);
    }
}

/// (3.31) to (3.40), for any length. The printed (3.36) and (3.40) add a start on the day after the run,
/// which would charge for runs that are not there.
fn by_starts(program: &mut Program, marks: &Marks, min: Limit) {
    let starts: Vec<Sum> =
        (0..marks.len()).map(|day| program.positive_part(marks.on(day) - marks.on(day - 1))).collect();
    let starts_on = |day: isize| {
        usize::try_from(day).map_or(f64::from(day == marks.first()).into(), |day| starts[day].clone())
    };
    for (start, end, lacking) in marks.short_runs(min) {
        let restarts: Sum = (start + 2..end).map(starts_on).sum();
        let last = if end - start > 1 { marks.on(end - 1) - 1.0 } else { Sum::default() };
        program.penalise(starts_on(start) - restarts + last - marks.on(end), min.weight.scaled(lacking));
    }
}
