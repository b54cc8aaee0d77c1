//! What was read of a real ward, what its people come to, and changes and suggestions, as text and as JSON.

use itertools::{Itertools, iproduct};
use serde_json::{Value, json};

use super::own_words::{self, rounded};
use super::summary::{TOTALS, workload};
use super::terminal::table;
use super::{Calendar, View, words};
use crate::compile::Compiled;
use crate::description::Meaning;
use crate::formats::json::tidy;
use crate::planning::capacity;
use crate::planning::repair::{Change, Repair};
use crate::planning::suggest::{Candidate, Vacancy};

/// Of the candidates for a shift, the text shows so many.
const SHORTLIST: usize = 5;

/// One thing, told both ways.
pub struct Told {
    pub text: String,
    pub json: Value,
}

fn heading<const N: usize>(names: [&str; N]) -> Vec<String> {
    names.map(String::from).into()
}

/// The counts by which a manager sees that her file was understood.
pub fn reading(real: &Compiled) -> Told {
    let (period, description) = (&real.period, &real.description);
    let cells = || iproduct!(&real.diaries, period.dates());
    let marked = |meaning| {
        cells().filter(|(diary, date)| diary.mark(*date).is_some_and(|mark| mark.meaning == meaning)).count()
    };
    let [leave, sick, away] = [Meaning::Leave, Meaning::Sick, Meaning::Away].map(marked);
    let pinned = cells().filter(|(diary, date)| diary.typed(*date).is_some()).count();
    let history = real.diaries.iter().map(|diary| diary.history.len()).max().unwrap_or(0);
    let counted = |count: usize, noun: &str| words::counted(count as u64, noun);
    let if_any = |count: usize, text: String| (count > 0).then_some(text);
    let people =
        if real.people.len() == 1 { "1 person".into() } else { format!("{} people", real.people.len()) };
    let rows = [
        ("request", description.requests.len()),
        ("limit", description.limits.len()),
        ("pair", description.pairs.len()),
    ];
    let first = [people, counted(description.shifts.len(), "shift")]
        .into_iter()
        .chain(rows.into_iter().filter_map(|(noun, count)| if_any(count, counted(count, noun))));
    let second = [
        Some(counted(leave, "day") + " of leave"),
        if_any(sick, counted(sick, "day") + " of sickness"),
        if_any(away, counted(away, "day") + " of work away"),
        Some(counted(pinned, "pinned cell")),
        Some(counted(history, "day") + " of history"),
    ];
    let (start, end) = (period.start, period.end());
    Told {
        text: format!(
            " Read {}, for {start} to {end}.\n {}.\n",
            first.format(", "),
            second.into_iter().flatten().format(", ")
        ),
        json: json!({
            "people": real.people.len(), "start": start, "end": end, "leave_days": leave, "sick_days": sick,
            "away_days": away, "pinned_cells": pinned, "history_days": history,
        }),
    }
}

/// Each person's totals, with the limits that her contract comes to in this period.
pub fn people(view: &View) -> Told {
    let loads = view
        .outcome
        .ward
        .nurses
        .iter()
        .enumerate()
        .map(|(index, nurse)| (&nurse.name, workload(view, index)))
        .collect_vec();
    let rows = loads.iter().map(|(name, load)| [(*name).clone()].into_iter().chain(load.texts()).collect());
    let header = ["Name"].into_iter().chain(TOTALS.map(|rule| rule.label())).map(String::from).collect();
    let has_limits = loads.iter().any(|(_, load)| load.limits.iter().any(Option::is_some));
    let remark = if has_limits {
        " In brackets: the contract's limits for the whole period, after FTE and absences.\n"
    } else {
        ""
    };
    let entries = loads.iter().map(|(name, load)| {
        let mut entry = json!({"name": name});
        for ((rule, total), limits) in TOTALS.into_iter().zip(load.totals()).zip(load.limits) {
            let [min, max] = [limits.and_then(|limits| limits.min), limits.and_then(|limits| limits.max)]
                .map(|bound| bound.map(rounded));
            entry[rule.label().to_lowercase()] = json!({"total": total, "min": min, "max": max});
        }
        entry
    });
    Told { json: tidy(entries.collect()), text: table(header, rows, usize::MAX) + remark }
}

/// The hours of the demand beside those of the contracts.
pub fn hours_by_week(real: &Compiled) -> Told {
    let (weeks, calendar) = (capacity::weeks(real), Calendar::of(real));
    let rows = weeks.iter().map(|week| {
        let remark = match () {
            _ if week.required > week.most + 0.5 => {
                format!("{:.0} short of the required", week.required - week.most)
            }
            _ if week.wanted > week.most + 0.5 => {
                format!("{:.0} short of the wanted", week.wanted - week.most)
            }
            _ if week.least > week.wanted + 0.5 => format!("{:.0} to spare", week.least - week.wanted),
            _ => String::new(),
        };
        let days = calendar.days(&(week.days.start..=week.days.end - 1));
        vec![
            days,
            format!("{:.0}", week.required),
            format!("{:.0}", week.wanted),
            format!("{:.0} to {:.0}", week.least, week.most),
            remark,
        ]
    });
    let mut text = table(heading(["Hours in the week", "Required", "Wanted", "Contracted", ""]), rows, 1);
    if let missing @ 1.. = capacity::people_without_hours(real) {
        text += &format!(" Contracted leaves out the {missing} whose contracts have no hours.\n");
    }
    let entries = weeks.iter().map(|week| {
        json!({
            "from": real.period.date(week.days.start), "to": real.period.date(week.days.end - 1),
            "required": rounded(week.required), "wanted": rounded(week.wanted),
            "contracted_min": rounded(week.least), "contracted_max": rounded(week.most),
        })
    });
    Told { text: if weeks.is_empty() { String::new() } else { text }, json: tidy(entries.collect()) }
}

/// The people and the weeks, each with a blank line after it.
pub fn tables(view: &View, real: &Compiled) -> String {
    let tables = [people(view).text, hours_by_week(real).text];
    tables.into_iter().filter(|text| !text.is_empty()).map(|text| text + "\n").collect()
}

/// The JSON names the shifts, and the text shows the roster's codes beside them.
pub fn changes(real: &Compiled, changes: &[Change]) -> Told {
    let (ward, calendar) = (&real.ward, Calendar::of(real));
    let shown = |change: &Change, duty| match real.shifts.kind(duty) {
        Some(kind) if kind.code != kind.name => format!("{} ({})", kind.code, kind.name),
        Some(kind) => kind.code.clone(),
        None if real.diaries[change.nurse].absence(real.period.date(change.day)).is_some() => {
            real.code(change.nurse, change.day, duty).into()
        }
        None => "off".into(),
    };
    let rows = changes.iter().map(|change| {
        vec![
            calendar.day(change.day),
            ward.nurses[change.nurse].name.clone(),
            shown(change, change.from),
            shown(change, change.to),
        ]
    });
    let entries = changes.iter().map(|&Change { nurse, day, from, to }| {
        json!({"name": ward.nurses[nurse].name, "date": real.period.date(day), "from": words::duty(ward, from), "to": words::duty(ward, to)})
    });
    let text = match changes.len() {
        0 => " Nothing has to change.\n".into(),
        count => format!(
            " {}:\n{}",
            words::counted(count as u64, "change"),
            table(heading(["Day", "Name", "From", "To"]), rows, 4)
        ),
    };
    Told { text, json: entries.collect() }
}

/// The changes, whether fewer would do, and what the past has broken.
pub fn repair(real: &Compiled, repair: &Repair) -> String {
    let view = View::of_real(&repair.outcome, real);
    let mut text = changes(real, &repair.changes).text;
    if !repair.is_fewest && repair.broken.is_empty() && !repair.changes.is_empty() {
        text += " It is not proved that fewer will not do; --timeout allows more time.\n";
    }
    if !repair.inherited.is_empty() {
        let lines = repair.inherited.iter().map(|violation| format!("\n  {}", view.sentence(violation)));
        text += &format!("\n These hard rules were broken before, and stay so:{}\n", lines.format(""));
    }
    format!("{text}\n The penalty is now {}.\n", repair.outcome.score.total())
}

pub fn suggestions(real: &Compiled, vacancies: &[Vacancy]) -> Told {
    let (ward, calendar) = (&real.ward, Calendar::of(real));
    let breaks = |candidate: &Candidate| {
        candidate
            .breaks
            .iter()
            .map(|violation| own_words::violation(ward, &real.reasons, violation))
            .collect_vec()
    };
    let (mut text, mut entries) = (String::new(), Vec::new());
    for vacancy in vacancies {
        let (absent, shift) = (&ward.nurses[vacancy.nurse].name, words::duty(ward, vacancy.duty));
        let rows = vacancy.candidates.iter().take(SHORTLIST).map(|candidate| {
            let now = real.shifts.kind(candidate.instead_of).map_or("off", |kind| &kind.code);
            vec![
                ward.nurses[candidate.nurse].name.clone(),
                now.into(),
                format!("{:+}", candidate.cost),
                breaks(candidate).join("; "),
            ]
        });
        text += &format!(" {}, {shift} of {absent}\n", calendar.day(vacancy.day));
        text += &match vacancy.candidates.is_empty() {
            true => " Nobody can take it without other changes; leave out --suggest to find them.\n\n".into(),
            false => table(heading(["Name", "Now", "Penalty", "Breaks"]), rows, 4) + "\n",
        };
        let candidates = vacancy.candidates.iter().map(|candidate| {
            let (name, instead_of) = (&ward.nurses[candidate.nurse].name, words::duty(ward, candidate.instead_of));
            json!({"name": name, "instead_of": instead_of, "cost": candidate.cost, "breaks": breaks(candidate)})
        });
        entries.push(json!({"absent": absent, "date": real.period.date(vacancy.day), "shift": shift, "candidates": candidates.collect_vec()}));
    }
    Told {
        text: if vacancies.is_empty() { " No shift is vacated.\n".into() } else { text },
        json: entries.into(),
    }
}
