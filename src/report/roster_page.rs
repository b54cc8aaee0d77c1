//! One roster as a self-contained page. This file works out the figures; `roster_page.html` draws them.

use chrono::Datelike;
use itertools::Itertools;
use serde_json::{Value, json};

use super::page::render;
use super::summary::{cover, workload};
use super::{Calendar, words};
use crate::model::{Clock, Topic, WEEK};
use crate::score::{Fault, Violation};
use crate::stages::Outcome;

/// The most days that fit across a sheet of A4.
const DAYS_ACROSS: usize = 5 * WEEK;

/// `clocks` is empty for a ward that has none.
pub fn roster_page(outcome: &Outcome, calendar: &Calendar, clocks: &[Clock]) -> String {
    let Outcome { ward, score, .. } = outcome;
    let days = (0..ward.days()).map(|day| {
        let weekday = calendar.weekday(day);
        let number = calendar.date(day).map_or(day + 1, |date| date.day() as usize);
        json!({"name": calendar.day(day), "weekday": weekday[..2], "number": number, "weekend": weekday.starts_with('S')})
    });
    let block = if ward.days() <= DAYS_ACROSS { DAYS_ACROSS } else { 4 * WEEK };
    let blocks = (0..ward.days()).step_by(block).map(|first| first..=ward.days().min(first + block) - 1);
    let shifts = words::shift_labels(ward).into_iter().enumerate().map(|(shift, label)| {
        let hours = clocks.get(shift).map(|clock| format!("{} to {}", clock.start.format("%H:%M"), clock.end.format("%H:%M")));
        let is_night = clocks.get(shift).map_or(ward.shifts[shift] == "Night", Clock::is_night);
        json!({"label": label, "name": ward.shifts[shift], "hours": hours, "class": if is_night { "night".into() } else { format!("s{}", shift % 5) }})
    });
    let by_nurse = score.violations.iter().into_group_map_by(|violation| violation.nurse);
    let of_cover =
        by_nurse.get(&None).into_iter().flatten().into_group_map_by(|violation| match violation.fault {
            Fault::Cover { post, .. } => (words::post(ward, post), *violation.days.start()),
            _ => Default::default(),
        });
    let cover = cover(outcome).into_iter().map(|(name, days)| {
        let cells = days.into_iter().enumerate().map(|(day, (staffed, wanted))| {
            let faults =
                of_cover.get(&(name.clone(), day)).into_iter().flatten().map(|violation| **violation);
            marked(json!({"text": format!("{staffed}/{wanted}")}), outcome, faults)
        });
        json!({"cells": cells.collect_vec(), "name": name})
    });
    let people = (0..ward.nurses.len()).map(|nurse| {
        person(outcome, calendar, clocks, nurse, by_nurse.get(&Some(nurse)).map_or(&[], Vec::as_slice))
    });
    let urgent = score
        .violations
        .iter()
        .filter(|violation| violation.is_hard() || violation.topic == Topic::OptimalCoverage);
    let costs =
        ward.soft_topics.iter().map(|&topic| (topic.label(), score.cost(topic))).filter(|rule| rule.1 > 0);
    let figures = json!({
        "ward": ward.name,
        "period": calendar.days(&(0..=ward.days() - 1)),
        "feasible": score.is_feasible(),
        "total": score.total(),
        "bound": outcome.bound(),
        "costs": costs.collect_vec(),
        "urgent": urgent.map(|violation| json!({"hard": violation.is_hard(), "text": words::sentence(ward, calendar, violation)})).collect_vec(),
        "days": days.collect_vec(),
        "blocks": blocks.map(|days| json!({"name": calendar.days(&days), "first": days.start(), "end": days.end() + 1})).collect_vec(),
        "shifts": shifts.collect_vec(),
        "people": people.collect_vec(),
        "cover": cover.collect_vec(),
    });
    render(include_str!("roster_page.html"), figures)
}

fn price(violation: &Violation) -> String {
    if violation.is_hard() { "hard rule".into() } else { format!("penalty {}", violation.cost()) }
}

/// Adds to a cell what explains its violations.
fn marked<'a>(mut cell: Value, outcome: &Outcome, faults: impl Iterator<Item = &'a Violation>) -> Value {
    let faults = faults.collect_vec();
    cell["hard"] = faults.iter().any(|violation| violation.is_hard()).into();
    let note = |violation: &&Violation| {
        format!(
            "{}: {} ({})",
            violation.topic.label(),
            words::violation(&outcome.ward, violation),
            price(violation)
        )
    };
    cell["notes"] = faults.iter().map(note).collect();
    cell
}

fn person(
    outcome: &Outcome,
    calendar: &Calendar,
    clocks: &[Clock],
    index: usize,
    own: &[&Violation],
) -> Value {
    let (nurse, load) = (&outcome.ward.nurses[index], workload(outcome, calendar, clocks, index));
    let cells = (0..outcome.ward.days()).map(|day| {
        let is_leave = nurse.wishes.iter().any(|wish| wish.day == day && wish.topic == Topic::Leave);
        let cell =
            json!({"shift": outcome.roster.post(index, day).map(|post| post.shift), "leave": is_leave});
        marked(
            cell,
            outcome,
            own.iter().copied().filter(|violation| !violation.is_total() && violation.days.contains(&day)),
        )
    });
    let cost: i64 = own.iter().map(|violation| violation.cost()).sum();
    let faults = own.iter().map(|violation| {
        format!(
            "{}: {} ({})",
            calendar.days(&violation.days),
            words::violation(&outcome.ward, violation),
            price(violation)
        )
    });
    json!({
        "name": nurse.name,
        "cells": cells.collect_vec(),
        "totals": marked(json!({"text": cost}), outcome, own.iter().copied().filter(|violation| violation.is_total())),
        "faults": faults.collect_vec(),
        "shifts": load.shifts,
        "hours": load.hours.map(|hours| hours.to_string()),
        "nights": load.nights,
        "weekends": load.weekends,
        "granted": load.granted,
        "requests": load.requests,
    })
}
