//! The comparison as one self-contained page. This file works out the figures; `page.html` draws them.

use itertools::Itertools;
use minijinja::{AutoEscape, Environment};
use serde_json::{Value, json};

use super::comparison::{Comparison, method, mode};
use super::{Calendar, terminal, words};
use crate::methods::Mode;
use crate::model::{Cost, WEEK, WEEKDAYS};
use crate::score::Violation;
use crate::stages::Outcome;

pub fn comparison_page(comparison: &Comparison, calendar: &Calendar) -> String {
    let runs = &comparison.0;
    let ward = &runs[0].ward;
    let weeks = 0..runs[0].weeks();
    let wanted = weeks.clone().map(|week| {
        let slots = ward.demand.slots().filter(|slot| slot.day / WEEK == week);
        slots.map(|slot| Cost::from(ward.demand[slot].optimal)).sum()
    });
    let (penalties, wanted) = (runs.iter().map(penalties_so_far).collect_vec(), wanted.collect_vec());
    let assignments = runs.iter().map(assignments_per_week).collect_vec();
    let figures = json!({
        "ward": ward.name,
        "nurses": words::counted(ward.nurses.len() as u64, "nurse"),
        "horizon": words::counted(weeks.len() as u64, "week"),
        "weeks": weeks.map(|week| calendar.week(week)).collect_vec(),
        "days": (0..ward.days()).map(|day| &WEEKDAYS[day % WEEK][..1]).collect_vec(),
        "shifts": words::shift_labels(ward).into_iter().zip(&ward.shifts).collect_vec(),
        "rules": ward.soft_topics.iter().map(|topic| topic.label()).collect_vec(),
        "bound": comparison.lower_bound(),
        "finding": finding(comparison),
        "table": comparison.rows(),
        "runs": runs.iter().map(|outcome| run(outcome, calendar)).collect_vec(),
        "penalties": {"ticks": ticks(0, penalties.concat()), "series": penalties},
        "assignments": {
            "ticks": ticks(assignments.concat().into_iter().chain(wanted.clone()).min().unwrap_or(0), [assignments.concat(), wanted.clone()].concat()),
            "series": assignments,
            "reference": wanted,
        },
    });
    render(include_str!("page.html"), figures)
}

/// Every figure is escaped, so that a name stays text.
pub(super) fn render(template: &str, figures: Value) -> String {
    let mut environment = Environment::new();
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    let page = environment.render_str(template, minijinja::value::Serde(figures));
    page.expect("the template fits the figures")
}

fn finding(comparison: &Comparison) -> Option<String> {
    let (weekly, known) = (comparison.best(Mode::MultiStage)?, comparison.best(Mode::Static)?);
    let (cost, base) = (weekly.score.total(), known.score.total());
    Some(format!(
        "The best roster made week by week ({}) costs {cost}. With all weeks known ({}) it costs {base}. \
         The price of not knowing the future is {}, or {}.",
        method(weekly),
        method(known),
        cost - base,
        terminal::gap(cost, base)
    ))
}

fn run(outcome: &Outcome, calendar: &Calendar) -> Value {
    let Outcome { ward, roster, score, .. } = outcome;
    let rows = ward.nurses.iter().enumerate().map(|(index, nurse)| {
        let own = score.violations.iter().filter(|violation| violation.nurse == Some(index)).collect_vec();
        let describe =
            |violation: &&Violation| format!("{} ({})", words::violation(ward, violation), violation.cost());
        let (totals, local): (Vec<&Violation>, Vec<&Violation>) =
            own.iter().copied().partition(|violation| violation.is_total());
        let cells = (0..ward.days()).map(|day| {
            let faults =
                local.iter().filter(|violation| violation.days.contains(&day)).map(describe).join("; ");
            let note = (!faults.is_empty()).then(|| format!("{}: {faults}", calendar.day(day)));
            json!({"shift": roster.post(index, day).map(|post| post.shift), "note": note})
        });
        json!({
            "name": nurse.name,
            "cells": cells.collect_vec(),
            "cost": own.iter().map(|violation| violation.cost()).sum::<Cost>(),
            "note": totals.iter().map(describe).join("; "),
        })
    });
    json!({
        "method": method(outcome),
        "mode": mode(outcome).map(Mode::name),
        "total": score.total(),
        "costs": ward.soft_topics.iter().map(|&topic| score.cost(topic)).collect_vec(),
        "rows": rows.collect_vec(),
    })
}

/// After each week, the cost of the violations that have ended. So totals fall in the last.
fn penalties_so_far(outcome: &Outcome) -> Vec<Cost> {
    let until =
        |week| outcome.score.violations.iter().filter(move |violation| violation.days.end() / WEEK <= week);
    (0..outcome.weeks()).map(|week| until(week).map(Violation::cost).sum()).collect()
}

fn assignments_per_week(outcome: &Outcome) -> Vec<Cost> {
    outcome.roster.split(WEEK).iter().map(|week| week.assignments().count() as Cost).collect()
}

/// Round numbers from `least` or below to the largest value or above.
fn ticks(least: Cost, values: Vec<Cost>) -> Vec<Cost> {
    let most = values.into_iter().max().unwrap_or(0).max(least + 1);
    let mut steps = (0..18).flat_map(|power| [1, 2, 5].map(|digit: Cost| digit * Cost::pow(10, power)));
    let step = steps.find(|step| step * 6 >= most - least).unwrap_or(most);
    (least / step..=(most + step - 1) / step).map(|multiple| multiple * step).collect()
}
