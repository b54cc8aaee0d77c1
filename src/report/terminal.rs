//! A roster, its costs and its violations as text.

use chrono::Datelike;
use comfy_table::{CellAlignment, Table, presets};
use itertools::Itertools;

use super::{Calendar, words};
use crate::methods::{Mode, Status};
use crate::model::{Cost, WEEK};
use crate::stages::Outcome;

/// Rows under a header; the columns from `numbers` on are set flush right.
pub fn table(header: Vec<String>, rows: impl IntoIterator<Item = Vec<String>>, numbers: usize) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(header).add_rows(rows);
    table.column_iter_mut().skip(numbers).for_each(|column| column.set_cell_alignment(CellAlignment::Right));
    table.trim_fmt() + "\n"
}

/// Names down, days across.
pub fn grid(outcome: &Outcome, calendar: &Calendar) -> String {
    let Outcome { ward, roster, .. } = outcome;
    let labels = words::shift_labels(ward);
    let widest = labels.iter().map(|label| label.chars().count()).max().unwrap_or(1);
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
            roster.post(index, day).map_or(".".into(), |post| labels[post.shift].clone())
        })
    });
    let legend = labels.iter().zip(&ward.shifts).map(|(label, shift)| format!("{label} {shift}")).join(", ");
    format!(
        "{}\n {legend}, . off\n",
        table(header.collect(), [weekdays].into_iter().chain(dates).chain(rows), usize::MAX)
    )
}

/// The cost by rule, and what is known about the run.
pub fn costs(outcome: &Outcome) -> String {
    let Outcome { ward, score, .. } = outcome;
    let by_rule =
        ward.soft_topics.iter().map(|&topic| vec![topic.label().into(), score.cost(topic).to_string()]);
    let total = vec!["Total".into(), score.total().to_string()];
    let notes = [verdict(outcome), unfinished(outcome)]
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

fn verdict(outcome: &Outcome) -> Option<String> {
    let origin = outcome.origin.as_ref()?;
    let proved = origin.statuses.iter().filter(|&&status| status == Status::Optimal).count();
    let finding = match (origin.status(), origin.mode, origin.bound) {
        (Status::Infeasible | Status::Unknown, ..) => "BEST EFFORT, not feasible".into(),
        (Status::Optimal, Mode::Static, _) => "proved optimal".into(),
        (_, _, Some(bound)) => {
            format!("no roster costs less than {bound} (gap {})", gap(outcome.score.total(), bound))
        }
        (Status::Optimal, ..) if proved == 1 => {
            "the week is proved optimal for the method's objective".into()
        }
        _ if proved == 0 => "feasible, not proved optimal".into(),
        _ => format!("{proved} of {} weeks proved optimal for the method's objective", origin.statuses.len()),
    };
    let objective =
        origin.figures.iter().map(|figure| format!("; {} is {}", figure.label, figure.value)).join("");
    Some(format!("{}, {:.1} s: {finding}{objective}.", origin.method, origin.seconds))
}

/// How far a cost lies above another, in percent of that.
pub fn gap(cost: Cost, base: Cost) -> String {
    match base {
        0 if cost > 0 => "-".into(),
        _ => format!("{:.1}%", 100.0 * (cost - base) as f64 / base.max(1) as f64),
    }
}

/// Every violation, the hard ones first.
pub fn violations(outcome: &Outcome, calendar: &Calendar) -> String {
    let Outcome { ward, score, .. } = outcome;
    if score.violations.is_empty() {
        return " No rule is broken.\n".into();
    }
    let rows = score.violations.iter().map(|violation| {
        vec![
            violation.topic.label().into(),
            violation.nurse.map_or("-".into(), |nurse| ward.nurses[nurse].name.clone()),
            calendar.days(&violation.days),
            words::violation(ward, violation),
            if violation.is_hard() { "HARD".into() } else { violation.cost().to_string() },
        ]
    });
    table(["Rule", "Nurse", "When", "What", "Cost"].map(String::from).into(), rows, 4)
}
