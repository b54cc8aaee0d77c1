//! A roster, its costs and its violations as text.

use chrono::Datelike;
use comfy_table::{CellAlignment, Table, presets};
use itertools::Itertools;

use super::{View, words};
use crate::methods::{Mode, Status};
use crate::model::{Cost, WEEK};
use crate::stages::Outcome;

const ABSENT: &str = "#";

/// Rows under a header; the columns from `numbers` on are set flush right.
pub fn table(header: Vec<String>, rows: impl IntoIterator<Item = Vec<String>>, numbers: usize) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(header).add_rows(rows);
    table.column_iter_mut().skip(numbers).for_each(|column| column.set_cell_alignment(CellAlignment::Right));
    table.trim_fmt() + "\n"
}

/// Names down, days across.
pub fn grid(view: &View) -> String {
    let (outcome @ Outcome { ward, roster, .. }, calendar) = (view.outcome, view.calendar);
    let signs = view.shift_signs();
    // A long word for an absence would widen every column.
    let short = |code: &str| if code.chars().count() > 3 { ABSENT.into() } else { code.to_owned() };
    let absences =
        view.absence_signs().into_iter().map(|sign| (short(&sign.code), sign.name)).into_group_map();
    let widest = signs
        .iter()
        .map(|sign| &sign.code)
        .chain(absences.keys())
        .map(|code| code.chars().count())
        .max()
        .unwrap_or(1);
    let width = widest.max(if calendar.start.is_some() { 2 } else { 1 });
    let line = |name: &str, cell: &dyn Fn(usize) -> String| {
        let week = |week| {
            (week * WEEK..ward.days().min((week + 1) * WEEK))
                .map(|day| format!("{:width$}", cell(day)))
                .join(" ")
        };
        [name.to_owned()].into_iter().chain((0..outcome.weeks()).map(week)).collect_vec()
    };
    let header = [String::new()].into_iter().chain((0..outcome.weeks()).map(|week| calendar.week(week)));
    let weekdays = line("", &|day| calendar.weekday(day)[..width.min(2)].into());
    let dates =
        calendar.start.map(|_| line("", &|day| calendar.date(day).map_or(0, |date| date.day()).to_string()));
    let rows = ward.nurses.iter().enumerate().map(|(index, nurse)| {
        // The colon keeps the official simulator from taking a nurse called `user` for its time measurement.
        line(&format!("{}:", nurse.name), &|day| {
            let absence = || view.absence(index, day).map_or(".".into(), |sign| short(&sign.code));
            roster.post(index, day).map_or_else(absence, |post| signs[post.shift].code.clone())
        })
    });
    let of_shifts = signs.iter().map(|sign| {
        let times = sign.times.as_ref().map(|times| format!("({times})"));
        let name = Some(&sign.name).filter(|&name| view.real.is_none() || *name != sign.code);
        [&sign.code].into_iter().chain(name).chain(&times).join(" ")
    });
    let of_absences = absences
        .iter()
        .sorted()
        .map(|(code, names)| format!("{code} {}", names.iter().unique().join(" or ")));
    let legend = of_shifts.chain(of_absences).join(", ");
    format!(
        "{}\n {legend}, . off\n",
        table(header.collect(), [weekdays].into_iter().chain(dates).chain(rows), usize::MAX)
    )
}

/// The cost by rule, and what is known about the run.
pub fn costs(view: &View) -> String {
    let by_rule = view.costs().into_iter().map(|(rule, cost)| vec![rule.into(), cost.to_string()]);
    let total = vec!["Total".into(), view.outcome.score.total().to_string()];
    let notes = [verdict(view), unfinished(view.outcome)]
        .into_iter()
        .flatten()
        .map(|note| format!("\n {note}"))
        .join("");
    format!("{}{notes}\n", table(vec!["Rule".into(), "Cost".into()], by_rule.chain([total]), 1))
}

/// The hard rules with the units by which each is missed, for a ward without an official report.
pub fn hard_rules(outcome: &Outcome) -> String {
    let rows = outcome
        .ward
        .hard_topics
        .iter()
        .map(|&topic| vec![topic.label().into(), outcome.score.broken(topic).to_string()]);
    table(vec!["Hard rule".into(), "Missed by".into()], rows, 1)
}

pub fn unfinished(outcome: &Outcome) -> Option<String> {
    let weeks = words::counted(outcome.weeks_after as u64, "more week");
    (outcome.weeks_after > 0).then(|| format!("The horizon has {weeks}; totals are charged when it ends."))
}

fn verdict(View { outcome, real, .. }: &View) -> Option<String> {
    let origin = outcome.origin.as_ref()?;
    let proved = origin.statuses.iter().filter(|&&status| status == Status::Optimal).count();
    let finding = match (origin.status(), origin.mode, origin.bound) {
        (Status::Infeasible | Status::Unknown, ..) => "BEST EFFORT, not feasible".into(),
        (Status::Optimal, Mode::Static, _) => "proved optimal".into(),
        (_, _, Some(bound @ 1..)) => {
            format!("no roster costs less than {bound} (gap {})", gap(outcome.score.total(), bound))
        }
        _ if real.is_some() => "every hard rule is kept".into(),
        (Status::Optimal, ..) if proved == 1 => {
            "the week is proved optimal for the method's objective".into()
        }
        _ if proved == 0 => "feasible, not proved optimal".into(),
        _ => format!("{proved} of {} weeks proved optimal for the method's objective", origin.statuses.len()),
    };
    let objective =
        origin.figures.iter().map(|figure| format!("; {} is {}", figure.label, figure.value)).join("");
    let maker = if real.is_some() { "Planned in".into() } else { format!("{},", origin.method) };
    Some(format!("{maker} {:.1} s: {finding}{objective}.", origin.seconds))
}

/// How far a cost lies above another, in percent of that.
pub fn gap(cost: Cost, base: Cost) -> String {
    match base {
        0 if cost > 0 => "-".into(),
        _ => format!("{:.1}%", 100.0 * (cost - base) as f64 / base.max(1) as f64),
    }
}

/// Every violation, the hard ones first.
pub fn violations(view: &View) -> String {
    let Outcome { ward, score, .. } = view.outcome;
    if score.violations.is_empty() {
        return " No rule is broken.\n".into();
    }
    let rows = score.violations.iter().map(|violation| {
        vec![
            view.rule(violation).into(),
            violation.nurse.map_or("-".into(), |nurse| ward.nurses[nurse].name.clone()),
            view.when(violation),
            view.what(violation),
            if violation.is_hard() { "HARD".into() } else { violation.cost().to_string() },
        ]
    });
    table(
        ["Rule", if view.real.is_some() { "Name" } else { "Nurse" }, "When", "What", "Cost"]
            .map(String::from)
            .into(),
        rows,
        4,
    )
}
