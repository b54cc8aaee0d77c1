//! What a solution and a plan both tell of their rosters.

use itertools::Itertools;

use super::Assignment;
use crate::methods::Status;
use crate::report::View;
use crate::stages::Outcome;

pub fn status(outcome: &Outcome) -> Status {
    let unproved = if outcome.score.is_feasible() { Status::Feasible } else { Status::Unknown };
    outcome.origin.as_ref().map_or(unproved, |origin| origin.status())
}

pub fn assignments(Outcome { ward, roster, .. }: &Outcome) -> impl Iterator<Item = Assignment<'_>> {
    roster.assignments().map(|a| Assignment {
        nurse: &ward.nurses[a.nurse].name,
        day: a.day,
        shift: &ward.shifts[a.post.shift],
        skill: &ward.skills[a.post.skill],
    })
}

/// The first of the hard rules that it breaks, if any, on indented lines.
pub fn broken_rules(view: &View) -> Option<String> {
    const LISTED: usize = 10;
    let broken = view.outcome.score.violations.iter().filter(|violation| violation.is_hard()).collect_vec();
    let lines = broken.iter().take(LISTED).map(|violation| view.sentence(violation));
    let rest = (broken.len() > LISTED).then(|| format!("and {} more", broken.len() - LISTED));
    (!broken.is_empty()).then(|| lines.chain(rest).join("\n  "))
}
