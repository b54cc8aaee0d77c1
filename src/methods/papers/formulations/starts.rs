//! Limits on runs as sums over the days on which runs start: the tightest of the compact forms.
//!
//! For hard limits these rows are the convex hull of the legal rows.

use super::streaks::Marks;
use crate::mip::{Program, Sum};
use crate::model::Limits;

/// 1 on each day on which a run starts.
pub fn starts(program: &mut Program, marks: &Marks) -> Vec<Sum> {
    (0..marks.len()).map(|day| program.both(marks.on(day), Sum::from(1.0) - marks.on(day - 1))).collect()
}

/// The same for the runs of all other duties, which start where these end.
pub fn between(starts: &[Sum], others: &Marks) -> Vec<Sum> {
    let of_day = |(day, start): (isize, &Sum)| match day {
        0 if others.carried > 0 => Sum::default(),
        0 => others.on(0),
        _ => start.clone() + others.on(day) - others.on(day - 1),
    };
    (0..).zip(starts).map(of_day).collect()
}

pub fn add_limits(program: &mut Program, marks: &Marks, starts: &[Sum]) {
    let Limits { min, max } = marks.streak.limits;
    // The runs that start within the `days` that end on `last`.
    let begun = |days: u32, last: isize| -> Sum {
        let first = last + 1 - days as isize;
        let is_carried = marks.carried > 0 && first <= marks.first();
        let inside = first.max(0)..marks.len().min(last + 1);
        inside.map(|day| starts[day as usize].clone()).sum::<Sum>() + f64::from(is_carried)
    };
    if let Some(max) = max {
        for (day, forgiven) in (0..).zip(marks.forgiven(program)) {
            program.penalise(marks.on(day) - begun(max.bound, day) - forgiven, max.weight);
        }
    }
    let Some(min) = min else { return };
    // A short run is charged on each day that it lacks, also past the horizon.
    for day in 0..marks.len() + min.bound as isize - 1 {
        let goes_on = marks.on(if marks.streak.spares_last() { day.min(marks.len() - 1) } else { day });
        let days = if marks.streak.spares_first() { min.bound.min(day as u32) } else { min.bound };
        program.penalise(begun(days, day) - goes_on, min.weight);
    }
}
