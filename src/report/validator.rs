//! The report of the competition's validator, line for line.

use itertools::Itertools;

use crate::model::{Topic, WEEK};
use crate::stages::Outcome;

const HARD: [(Topic, &str); 4] = [
    (Topic::MinimumCoverage, "Minimal coverage constraints"),
    (Topic::Skill, "Required skill constraints"),
    (Topic::Succession, "Illegal shift type succession constraints"),
    (Topic::SingleAssignment, "Single assignment per day"),
];

const SOFT: [(Topic, &str); 7] = [
    (Topic::TotalAssignments, "Total assignment constraints"),
    (Topic::Consecutive, "Consecutive constraints"),
    (Topic::DaysOff, "Non working days constraints"),
    (Topic::Preferences, "Preferences"),
    (Topic::WorkingWeekends, "Max working weekend"),
    (Topic::CompleteWeekends, "Complete weekends"),
    (Topic::OptimalCoverage, "Optimal coverage constraints"),
];

pub fn report(outcome: &Outcome) -> String {
    let Outcome { ward, roster, score, .. } = outcome;
    let width = ward.nurses.iter().map(|nurse| nurse.name.chars().count()).max().unwrap_or(0);
    let line = |name: &str, cell: &dyn Fn(usize) -> char| {
        let week = |week| format!("|{}|", (week * WEEK..(week + 1) * WEEK).map(cell).join("|"));
        format!("{name:width$} {}", (0..outcome.weeks()).map(week).join(" "))
    };
    let header = line("", &|day| char::from(b"MTWTFSS"[day % WEEK]));
    let rule = "-".repeat(header.len() + 2);
    let mut rows = ward.nurses.iter().enumerate().map(|(index, nurse)| {
        let initial = |day| ward.shifts[roster.post(index, day)?.shift].chars().next();
        line(&nurse.name, &|day| initial(day).unwrap_or('-'))
    });
    let hard = HARD.map(|(topic, label)| format!("{label}: {}", score.broken(topic))).join("\n");
    let soft = SOFT.map(|(topic, label)| format!("{label}: {}", score.cost(topic))).join("\n");
    format!(
        "{header}\n{rule}\n{}\n\n\n\
         Hard constraint violations\n--------------------------\n\n{hard}\n\n\n\
         Cost per constraint type\n------------------------\n\n{soft}\n\n\
         ------------------------\n\nTotal cost: {}\n",
        rows.join("\n"),
        score.total()
    )
}
