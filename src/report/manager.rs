//! Changes, suggestions and conflicts, as text and as JSON.

use itertools::Itertools;
use serde_json::{Value, json};

use super::terminal::table;
use super::{Calendar, words};
use crate::formats::workbook::Sources;
use crate::model::{Duties, Post, Topic, Ward};
use crate::planning::conflict::Requirement;
use crate::planning::repair::Change;
use crate::planning::suggest::Vacancy;

/// Of the candidates for a shift, the text shows so many.
const SHORTLIST: usize = 5;
const MOST_CONFLICTS: usize = 40;

fn date(calendar: &Calendar, day: usize) -> Option<String> {
    calendar.date(day).map(|date| date.to_string())
}

pub fn changes(ward: &Ward, calendar: &Calendar, changes: &[Change]) -> (String, Value) {
    let cells = |change: &Change| {
        [ward.nurses[change.nurse].name.clone(), words::duty(ward, change.from), words::duty(ward, change.to)]
    };
    let rows =
        changes.iter().map(|change| [calendar.day(change.day)].into_iter().chain(cells(change)).collect());
    let entries = changes.iter().map(|change| {
        let [name, from, to] = cells(change);
        json!({"name": name, "date": date(calendar, change.day), "from": from, "to": to})
    });
    let text = match changes.len() {
        0 => " Nothing has to change.\n".into(),
        count => format!(
            " {}:\n{}",
            words::counted(count as u64, "change"),
            table(["Day", "Name", "From", "To"].map(String::from).into(), rows, 4)
        ),
    };
    (text, entries.collect())
}

pub fn suggestions(ward: &Ward, calendar: &Calendar, vacancies: &[Vacancy]) -> (String, Value) {
    let (mut text, mut entries) = (String::new(), Vec::new());
    for vacancy in vacancies {
        let (absent, shift) = (&ward.nurses[vacancy.nurse].name, words::duty(ward, vacancy.duty));
        let candidates = vacancy.candidates.iter().map(|candidate| {
            let breaks =
                candidate.breaks.iter().map(|violation| words::violation(ward, violation)).collect_vec();
            (
                &ward.nurses[candidate.nurse].name,
                words::duty(ward, candidate.instead_of),
                candidate.cost,
                breaks,
            )
        });
        let rows = candidates
            .clone()
            .take(SHORTLIST)
            .map(|(name, now, cost, breaks)| vec![name.clone(), now, format!("{cost:+}"), breaks.join("; ")]);
        text += &format!(" {}, {shift} of {absent}\n", calendar.day(vacancy.day));
        text += &match vacancy.candidates.is_empty() {
            true => " Nobody can take it without other changes; leave out --suggest to find them.\n\n".into(),
            false => table(["Name", "Now", "Penalty", "Breaks"].map(String::from).into(), rows, 4) + "\n",
        };
        let candidates = candidates.map(|(name, now, cost, breaks)| json!({"name": name, "instead_of": now, "cost": cost, "breaks": breaks}));
        entries.push(json!({"absent": absent, "date": date(calendar, vacancy.day), "shift": shift, "candidates": candidates.collect_vec()}));
    }
    (if vacancies.is_empty() { " No shift is vacated.\n".into() } else { text }, entries.into())
}

pub fn conflict(
    ward: &Ward,
    calendar: &Calendar,
    sources: &Sources,
    requirements: &[Requirement],
) -> (String, Value) {
    let described = requirements
        .iter()
        .map(|&requirement| (requirement.cells(sources), describe(ward, calendar, requirement)))
        .collect_vec();
    // People who are held by the same cells, or the days of one leave, share a line.
    let groups = described.iter().map(|(cells, _)| cells).unique().map(|cells| {
        let mut own = described.iter().filter(|other| other.0 == *cells).map(|other| &other.1);
        let (first, others) = (own.next().cloned().unwrap_or_default(), own.count());
        format!(
            "\n  {cells}: {first}{}",
            if others > 0 { format!(" (and {others} more like it)") } else { String::new() }
        )
    });
    (
        groups.take(MOST_CONFLICTS).collect(),
        described.iter().map(|(cells, what)| json!({"cells": cells, "what": what})).collect(),
    )
}

fn describe(ward: &Ward, calendar: &Calendar, requirement: Requirement) -> String {
    match requirement {
        Requirement::Minimum(slot) => {
            let qualified = ward.nurses.iter().filter(|nurse| nurse.skills.contains(&slot.skill)).count();
            let post = words::post(ward, Post { shift: slot.shift, skill: slot.skill });
            format!(
                "{}, {post} needs {} of the {qualified} who can do it",
                calendar.day(slot.day),
                ward.demand[slot].minimum
            )
        }
        Requirement::NoSurplus => "nobody may work beyond the wanted cover".into(),
        Requirement::Rule(nurse, rule) => {
            format!(
                "{} must keep the hard rule on {}",
                ward.nurses[nurse].name,
                ward.nurses[nurse].rules[rule].topic().label().to_lowercase()
            )
        }
        Requirement::Wish(nurse, wish) => {
            let wish = ward.nurses[nurse].wishes[wish];
            let what = match wish.topic {
                Topic::Leave => "is on leave".into(),
                Topic::Fixed => format!("is pinned to {}", words::duties(ward, Duties::ANY - wish.avoid)),
                _ => format!("may not have {}", words::duties(ward, wish.avoid)),
            };
            format!("{}, {} {what}", calendar.day(wish.day), ward.nurses[nurse].name)
        }
    }
}
