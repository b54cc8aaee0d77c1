//! Violations in the words of a real ward's own sheets.

use super::{Calendar, words};
use crate::compile::{Gist, REQUIRED_COVER, Reasons, Total};
use crate::description::{Meaning, Place, RuleName};
use crate::model::{Slot, Topic, Ward};
use crate::score::{Fault, Violation};

/// With two decimals at most.
pub fn rounded(number: f64) -> f64 {
    (100.0 * number).round() / 100.0 + 0.0
}

/// `noun` is in the plural, such as `working weekends`.
pub fn amount(number: f64, noun: &str) -> String {
    const PLURALS: [&str; 7] = ["hours", "shifts", "nights", "weekends", "days", "holidays", "requests"];
    match PLURALS
        .iter()
        .filter_map(|plural| Some((noun.find(plural)?, plural)))
        .min()
        .filter(|_| rounded(number) == 1.0)
    {
        Some((_, plural)) => format!("1 {}", noun.replacen(plural, plural.trim_end_matches('s'), 1)),
        None => format!("{} {noun}", rounded(number)),
    }
}

pub fn absence(meaning: Meaning) -> &'static str {
    if meaning == Meaning::Sick { "sick" } else { "on leave" }
}

pub fn rule(reasons: &Reasons, violation: &Violation) -> &'static str {
    match (reasons.of(violation), violation.topic) {
        (Some(reason), _) => reason.rule,
        (_, Topic::MinimumCoverage) => REQUIRED_COVER,
        (_, Topic::OptimalCoverage) => RuleName::WantedCover.label(),
        (_, Topic::Surplus) => RuleName::OverCover.label(),
        (_, topic) => topic.label(),
    }
}

pub fn places(reasons: &Reasons, violation: &Violation) -> Vec<Place> {
    let Fault::Cover { post, .. } = violation.fault else {
        return reasons.of(violation).map_or(Vec::new(), |reason| reason.places.to_vec());
    };
    let slot = Slot { day: *violation.days.start(), shift: post.shift, skill: post.skill };
    let places = if violation.topic == Topic::MinimumCoverage { &reasons.minimum } else { &reasons.optimal };
    let over = (violation.topic == Topic::Surplus).then_some(Place::Rule(RuleName::OverCover));
    places.get(&slot).copied().into_iter().chain(over).collect()
}

/// A window may reach into the history, or past the period.
pub fn when(calendar: &Calendar, reasons: &Reasons, violation: &Violation) -> String {
    match (reasons.of(violation).map(|reason| &reason.gist), &violation.fault) {
        (Some(Gist::Total(total)), Fault::Total { .. }) if total.dates.is_some() => dates(total),
        (Some(Gist::WeeklyRest { monday, .. }), _) => format!("the week of {}", monday.format("%a %F")),
        _ => calendar.days(&violation.days),
    }
}

pub fn dates(total: &Total) -> String {
    total.dates.as_ref().map_or(String::new(), |dates| {
        format!("{} to {}", dates.start().format("%a %F"), dates.end().format("%a %F"))
    })
}

pub fn violation(ward: &Ward, reasons: &Reasons, violation: &Violation) -> String {
    let plain = || words::violation(ward, violation);
    let Some(reason) = reasons.of(violation) else { return plain() };
    match (&reason.gist, &violation.fault) {
        (Gist::Total(total), &Fault::Total { count, bound, .. }) => {
            let found = amount(f64::from(count) * total.scale + total.already, &total.noun);
            let (side, limit) = if count < bound { ("minimum", total.min) } else { ("maximum", total.max) };
            let scope = if total.dates.is_some() { "on these days" } else { "in all" };
            match violation.topic {
                Topic::Fairness => format!("{found}; a fair share is {}", range(total)),
                _ => format!("{found} {scope}; the {side} is {}", rounded(limit.unwrap_or(0.0))),
            }
        }
        (Gist::Total(total), _) => match violation.topic {
            Topic::Fairness => format!("{}; a fair share is {}", plain(), amount(0.0, &total.noun)),
            _ => format!("{}; the maximum is {}", plain(), amount(total.max.unwrap_or(0.0), &total.noun)),
        },
        (Gist::Absent(meaning), _) => format!("works while {}", absence(*meaning)),
        (Gist::OutOfPost, _) => "works while not in post".into(),
        (Gist::Undemanded, _) => "has a shift that no row of demand names".into(),
        (Gist::NightBeforeLeave, _) => "works past midnight into an absence".into(),
        (Gist::WeeklyRest { hours, .. }, _) => format!("no unbroken rest of {}", amount(*hours, "hours")),
        (Gist::Cover(label), &Fault::Crew { sum, bound }) => {
            let verb = if sum > bound as i32 {
                "allows"
            } else if violation.is_hard() {
                "needs"
            } else {
                "wants"
            };
            format!("{label} {verb} {bound}, has {sum}")
        }
        (Gist::Pair { broken, .. }, _) => broken.to_string(),
        _ => plain(),
    }
}

/// Such as `3 to 4`, `at most 6` or `at least 2`.
pub fn range(total: &Total) -> String {
    match (total.min.map(rounded), total.max.map(rounded)) {
        (Some(min), Some(max)) if min == max => min.to_string(),
        (Some(min), Some(max)) => format!("{min} to {max}"),
        (Some(min), None) => format!("at least {min}"),
        (None, max) => format!("at most {}", max.unwrap_or(0.0)),
    }
}
