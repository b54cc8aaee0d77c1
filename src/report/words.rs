//! Violations and shifts in plain words.

use itertools::Itertools;

use crate::model::{ANYONE, Duties, Duty, OFF, Post, Topic, Unit, Ward, duty_of, shift_of};
use crate::score::{Fault, Violation};

pub fn counted(count: impl Into<u64>, noun: &str) -> String {
    match count.into() {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}

pub fn post(ward: &Ward, post: Post) -> String {
    match &ward.skills[..] {
        skills if skills.len() == 1 || skills[post.skill] == ANYONE => ward.shifts[post.shift].clone(),
        skills => format!("{} as {}", ward.shifts[post.shift], skills[post.skill]),
    }
}

pub fn duty(ward: &Ward, duty: Duty) -> String {
    shift_of(duty).map_or("off".into(), |shift| ward.shifts[shift].clone())
}

pub fn duties(ward: &Ward, duties: Duties) -> String {
    if duties == Duties::WORK
        || (ward.shifts.len() > 1 && duties == Duties::first(ward.duties()) - Duties::REST)
    {
        return "work".into();
    }
    let shifts = ward.shifts.iter().enumerate().filter(|&(shift, _)| duties.contains(duty_of(shift)));
    shifts.map(|(_, name)| name.as_str()).chain(duties.contains(OFF).then_some("off")).join(" or ")
}

fn amount(ward: &Ward, unit: Unit, count: u32) -> String {
    match unit {
        Unit::Occurrence => counted(count, "occurrence"),
        Unit::Day(Duties::WORK) => counted(count, "assignment"),
        Unit::Day(Duties::REST) => counted(count, "day") + " off",
        Unit::Day(shifts) => counted(count, &format!("{} shift", duties(ward, shifts))),
        Unit::Weekend => counted(count, "working weekend"),
        Unit::RefusedRequest => counted(count, "refused request"),
        Unit::Minutes(step) => format!("{} hours", hours(count * step)),
    }
}

/// With two decimals at most.
pub fn hours(minutes: u32) -> f64 {
    (f64::from(minutes) / 0.6).round() / 100.0
}

fn wish(ward: &Ward, topic: Topic, avoid: Duties) -> String {
    let wanted = || duties(ward, Duties::ANY - avoid);
    match (topic, avoid) {
        (Topic::Leave, _) => "works while on leave".into(),
        (Topic::Fixed, _) if avoid.contains(OFF) => format!("must have {}", wanted()),
        (Topic::Fixed, _) => format!("may not have {}", duties(ward, avoid)),
        (_, Duties::WORK) => "asked for the day off".into(),
        _ if avoid.contains(OFF) => format!("asked for {}", wanted()),
        _ => format!("asked not to have {}", duties(ward, avoid)),
    }
}

pub fn violation(ward: &Ward, violation: &Violation) -> String {
    let side = |found: u32, bound: u32| if found < bound { "minimum" } else { "maximum" };
    match violation.fault {
        Fault::Cover { post: place, staffed, wanted } => {
            let verb = if violation.is_hard() { "needs" } else { "wants" };
            format!("{} {verb} {wanted}, has {staffed}", post(ward, place))
        }
        Fault::Crew { sum, bound } => format!("{sum} on duty; the limit is {bound}"),
        Fault::Unqualified(place) => format!("works {} without that skill", post(ward, place)),
        Fault::SecondShift(place) => format!("works {} as well as another shift", post(ward, place)),
        Fault::Wish(avoid) => wish(ward, violation.topic, avoid),
        Fault::Streak { duties: run, length, of_weekends, bound } => {
            let found = match run {
                _ if of_weekends => amount(ward, Unit::Weekend, length),
                Duties::WORK => counted(length, "working day"),
                _ => amount(ward, Unit::Day(run), length),
            };
            format!("{found} in a row; the {} is {bound}", side(length, bound))
        }
        Fault::Total { unit, is_partial, count, bound } => {
            let limit = if let Unit::Minutes(step) = unit { hours(bound * step) } else { bound.into() };
            let scope = if is_partial { "on these days" } else { "in all" };
            format!("{} {scope}; the {} is {limit}", amount(ward, unit, count), side(count, bound))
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
