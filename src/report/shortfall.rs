//! Why a minimum cover is missed.

use itertools::Itertools;

use super::words::post;
use super::{Calendar, View};
use crate::model::{Post, Topic, WEEK, duty_of, shift_of};
use crate::score::{Fault, row_violations};
use crate::stages::Outcome;

/// A line for each slot that the roster leaves below its minimum, then for every other hard rule that it breaks.
pub fn explain_shortfall(outcome: &Outcome, calendar: &Calendar) -> Vec<String> {
    let missed =
        outcome.score.violations.iter().filter(|violation| violation.topic == Topic::MinimumCoverage);
    let lines = missed.filter_map(|violation| {
        let Fault::Cover { post: place, wanted, .. } = violation.fault else { return None };
        let day = *violation.days.start();
        let nurses =
            outcome.ward.nurses.iter().positions(|nurse| nurse.skills.contains(&place.skill)).collect_vec();
        let obstacles =
            nurses.iter().filter_map(|&nurse| obstacle(outcome, calendar, nurse, day, place)).sorted();
        let reasons = obstacles
            .dedup_with_count()
            .map(|(count, reason)| format!(", {count} of them {reason}"))
            .join("");
        Some(format!(
            "{}, {}: needs {wanted}, {} qualified{reasons}",
            calendar.day(day),
            post(&outcome.ward, place),
            nurses.len()
        ))
    });
    let others = outcome
        .score
        .violations
        .iter()
        .filter(|violation| violation.is_hard() && violation.topic != Topic::MinimumCoverage);
    lines.chain(others.map(|violation| View::new(outcome, calendar).sentence(violation))).collect()
}

/// What keeps a qualified nurse from a post, unless she fills it.
fn obstacle(outcome: &Outcome, calendar: &Calendar, nurse: usize, day: usize, place: Post) -> Option<String> {
    let Outcome { ward, roster, .. } = outcome;
    let mut row = roster.row(nurse);
    row[day] = duty_of(place.shift);
    let clash = row_violations(ward, nurse, &row).into_iter().find(|violation| violation.is_hard());
    if let Some(clash) = clash.as_ref().filter(|clash| clash.topic != Topic::Succession) {
        let reason = format!("held by a hard rule ({})", clash.topic.label().to_lowercase());
        return (roster.post(nurse, day) != Some(place)).then_some(reason);
    }
    let clash = clash.map(|clash| clash.days);
    let blocked_by = |other: usize| {
        Some(format!(
            "blocked by the {} shift of {}",
            ward.shifts[shift_of(row[other])?],
            calendar.day(other)
        ))
    };
    match (roster.post(nurse, day), clash) {
        (Some(held), _) if held == place => None,
        (_, Some(days)) if *days.end() == 0 => {
            let eve = calendar.weekday(WEEK - 1);
            let last = shift_of(ward.nurses[nurse].past.last_duty()?)?;
            Some(format!("blocked by {eve}'s {} shift", ward.shifts[last]))
        }
        (_, Some(days)) if *days.start() < day => blocked_by(*days.start()),
        (Some(held), _) => Some(format!("needed for {}", post(ward, held))),
        (None, Some(days)) => blocked_by(*days.end()),
        (None, None) => Some("free".into()),
    }
}
