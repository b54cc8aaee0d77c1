//! Violations and shifts in plain words.

use itertools::Itertools;

use crate::model::{Duties, OFF, Post, Running, Ward, duty_of};
use crate::score::{Fault, Violation};

pub fn counted(count: impl Into<u64>, noun: &str) -> String {
    match count.into() {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}

pub fn post(ward: &Ward, post: Post) -> String {
    format!("{} as {}", ward.shifts[post.shift], ward.skills[post.skill])
}

fn duties(ward: &Ward, duties: Duties) -> String {
    if duties == Duties::WORK {
        return "work".into();
    }
    let shifts = ward.shifts.iter().enumerate().filter(|&(shift, _)| duties.contains(duty_of(shift)));
    shifts.map(|(_, name)| name.as_str()).chain(duties.contains(OFF).then_some("off")).join(" or ")
}

pub fn violation(ward: &Ward, violation: &Violation) -> String {
    let limit = |found: u32, bound: u32| {
        format!("the {} is {bound}", if found < bound { "minimum" } else { "maximum" })
    };
    match violation.fault {
        Fault::Cover { post: place, staffed, wanted } => {
            let verb = if violation.is_hard() { "needs" } else { "wants" };
            format!("{} {verb} {wanted}, has {staffed}", post(ward, place))
        }
        Fault::Unqualified(place) => format!("works {} without that skill", post(ward, place)),
        Fault::SecondShift(place) => format!("works {} as well as another shift", post(ward, place)),
        Fault::Wish(Duties::WORK) => "asked for the day off".into(),
        Fault::Wish(avoid) => format!("asked not to have {}", duties(ward, avoid)),
        Fault::Streak { duties: run, length, bound } => {
            let days = match run {
                Duties::WORK => counted(length, "working day"),
                Duties::REST => counted(length, "day") + " off",
                shifts => counted(length, &format!("{} shift", duties(ward, shifts))),
            };
            format!("{days} in a row; {}", limit(length, bound))
        }
        Fault::Total { running, count, bound } => {
            let noun = match running {
                Some(Running::Assignments) => "assignment",
                Some(Running::Weekends) => "working weekend",
                None => "occurrence",
            };
            format!("{} in all; {}", counted(count, noun), limit(count, bound))
        }
        Fault::Pattern(ref steps) => steps.iter().map(|&step| duties(ward, step)).join(", then "),
    }
}

/// The shortest beginnings of the shifts' names that tell them apart.
pub fn shift_labels(ward: &Ward) -> Vec<String> {
    let cut =
        |length| ward.shifts.iter().map(|name| name.chars().take(length).collect::<String>()).collect_vec();
    (1..=3).map(cut).find(|labels| labels.iter().all_unique()).unwrap_or_else(|| ward.shifts.clone())
}
