//! One roster as a self-contained page. This file works out the figures; `roster_page.html` draws them.

use chrono::Datelike;
use itertools::Itertools;
use serde_json::{Value, json};

use super::View;
use super::page::render;
use super::summary::{cover, cover_label, workload};
use crate::model::{Topic, WEEK};
use crate::score::Violation;
use crate::stages::Outcome;

/// The most days that fit across a sheet of A4.
const DAYS_ACROSS: usize = 5 * WEEK;

pub fn roster_page(view: &View) -> String {
    let (Outcome { ward, score, .. }, calendar) = (view.outcome, view.calendar);
    let days = (0..ward.days()).map(|day| {
        let weekday = calendar.weekday(day);
        let number = calendar.date(day).map_or(day + 1, |date| date.day() as usize);
        let is_holiday = view.real.is_some_and(|real| real.period.holidays.contains(&real.period.date(day)));
        json!({"name": calendar.day(day), "weekday": weekday[..2], "number": number, "weekend": weekday.starts_with('S') || is_holiday})
    });
    let block = if ward.days() <= DAYS_ACROSS { DAYS_ACROSS } else { 4 * WEEK };
    let blocks = (0..ward.days()).step_by(block).map(|first| first..=ward.days().min(first + block) - 1);
    let shifts = view.shift_signs().into_iter().enumerate().map(|(shift, sign)| {
        let class = if view.is_night(shift) { "night".into() } else { format!("s{}", shift % 5) };
        json!({"label": sign.code, "name": sign.name, "hours": sign.times, "class": class})
    });
    let of_people = score
        .violations
        .iter()
        .flat_map(|violation| view.people(violation).into_iter().map(move |nurse| (nurse, violation)));
    let of_people = of_people.into_group_map();
    let people = (0..ward.nurses.len())
        .map(|nurse| person(view, nurse, of_people.get(&nurse).map_or(&[], Vec::as_slice)));
    let urgent = score
        .violations
        .iter()
        .filter(|violation| violation.is_hard() || violation.topic == Topic::OptimalCoverage);
    let figures = json!({
        "ward": ward.name,
        "period": calendar.days(&(0..=ward.days() - 1)),
        "feasible": score.is_feasible(),
        "total": score.total(),
        "bound": view.outcome.bound(),
        "costs": view.costs().into_iter().filter(|rule| rule.1 > 0).collect_vec(),
        "urgent": urgent.map(|violation| json!({"hard": violation.is_hard(), "text": view.sentence(violation)})).collect_vec(),
        "days": days.collect_vec(),
        "blocks": blocks.map(|days| json!({"name": calendar.days(&days), "first": days.start(), "end": days.end() + 1})).collect_vec(),
        "shifts": shifts.collect_vec(),
        "absences": view.absence_signs().into_iter().filter(|sign| is_short(&sign.code)).map(|sign| [sign.code, sign.name]).collect_vec(),
        "people": people.collect_vec(),
        "cover": cover_rows(view),
        "is_real": view.real.is_some(),
    });
    render(include_str!("roster_page.html"), figures)
}

/// Whether the code of an absence fits a cell. A longer one shows as hatching alone.
fn is_short(code: &str) -> bool {
    code.chars().count() <= 3
}

fn cover_rows(view: &View) -> Vec<Value> {
    let violations = view.outcome.score.violations.iter();
    let faults = violations
        .filter_map(|violation| Some(((cover_label(view, violation)?, *violation.days.start()), violation)))
        .into_group_map();
    let rows = cover(view).into_iter().map(|row| {
        let cells = row.days.iter().enumerate().map(|(day, staffing)| {
            let own = faults.get(&(row.label.clone(), day)).into_iter().flatten().copied();
            marked(json!({"staffed": staffing.staffed, "wanted": staffing.wanted}), view, own)
        });
        json!({"cells": cells.collect_vec(), "name": row.label})
    });
    rows.collect()
}

fn price(violation: &Violation) -> String {
    if violation.is_hard() { "hard rule".into() } else { format!("penalty {}", violation.cost()) }
}

/// Adds to a cell what explains its violations.
fn marked<'a>(mut cell: Value, view: &View, faults: impl Iterator<Item = &'a Violation>) -> Value {
    let faults = faults.collect_vec();
    cell["hard"] = faults.iter().any(|violation| violation.is_hard()).into();
    let note = |violation: &&Violation| {
        format!("{}: {} ({})", view.rule(violation), view.what(violation), price(violation))
    };
    cell["notes"] = faults.iter().map(note).collect();
    cell
}

fn person(view: &View, index: usize, own: &[&Violation]) -> Value {
    let (Outcome { ward, roster, .. }, load) = (view.outcome, workload(view, index));
    let cells = (0..ward.days()).map(|day| {
        let is_leave = ward.nurses[index].wishes.iter().any(|wish| wish.day == day && wish.topic == Topic::Leave);
        let absence = view.absence(index, day).map(|sign| sign.code).filter(|code| is_short(code));
        let cell = json!({"shift": roster.post(index, day).map(|post| post.shift), "leave": is_leave, "absence": absence.unwrap_or_default()});
        marked(cell, view, own.iter().copied().filter(|violation| !violation.is_total() && violation.days.contains(&day)))
    });
    let cost: i64 =
        own.iter().filter(|violation| violation.nurse.is_some()).map(|violation| violation.cost()).sum();
    let faults = own.iter().map(|violation| {
        format!("{}: {} ({})", view.when(violation), view.what(violation), price(violation))
    });
    let texts = load.texts();
    json!({
        "name": ward.nurses[index].name,
        "cells": cells.collect_vec(),
        "totals": marked(json!({"text": cost}), view, own.iter().copied().filter(|violation| violation.is_total())),
        "faults": faults.collect_vec(),
        "shifts": texts[0],
        "hours": load.hours.map(|_| &texts[1]),
        "nights": texts[2],
        "weekends": texts[3],
        "granted": load.granted,
        "requests": load.requests,
    })
}
