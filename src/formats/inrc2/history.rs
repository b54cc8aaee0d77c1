//! The state of every nurse at the start of a week.

use std::path::Path;

use serde_json::{Value, json};

use super::{Kind, Scenario, Source, Warn, name_at};
use crate::error::Result;
use crate::formats::Parsed;
use crate::formats::tree::Node;
use crate::model::{Duties, Past, Roster, Stretch, WEEK, shift_of};
use crate::score::successor;

#[derive(Clone, Debug, PartialEq)]
pub struct History {
    /// The index of the week that comes next.
    pub week: usize,
    /// In the scenario's order of nurses.
    pub pasts: Vec<Past>,
}

impl History {
    /// Reads a history from which there is at least one week left to roster.
    pub fn read(source: &(impl Source + ?Sized), scenario: &Scenario, warn: Warn) -> Result<Self> {
        super::read(source, Kind::History, warn, |root, _| {
            scenario.claim(root)?;
            let week = root.field("week")?.number()? as usize;
            if week >= scenario.weeks {
                let last = scenario.weeks - 1;
                let message = format!("week {week} is past the horizon: the scenario has weeks 0 to {last}");
                return Err(root.field("week")?.mistake(message));
            }
            let list = if root.has("nursesHistory") { "nursesHistory" } else { "nurseHistory" };
            let mut pasts = vec![None; scenario.nurses.len()];
            for entry in root.list(list)? {
                let name = entry.field("nurse")?;
                if pasts[name.among(&scenario.nurses, "nurse")?].replace(past(entry, scenario)?).is_some() {
                    return Err(
                        name.mistake(format_args!("duplicate nurse `{}`: she has two histories", name.text))
                    );
                }
            }
            if let Some(nurse) = pasts.iter().position(Option::is_none) {
                let name = name_at(&scenario.nurses, nurse);
                return Err(root
                    .field(list)?
                    .mistake(format_args!("the history of nurse `{name}` is missing")));
            }
            Ok(Self { week, pasts: pasts.into_iter().flatten().collect() })
        })
    }

    pub fn after(&self, roster: &Roster) -> Self {
        let pasts = self.pasts.iter().enumerate().map(|(nurse, past)| successor(past, &roster.row(nurse)));
        Self { week: self.week + roster.days() / WEEK, pasts: pasts.collect() }
    }

    pub fn write(&self, path: &Path, scenario: &Scenario) -> Result<()> {
        super::write(path, Kind::History, scenario, &self.to_json(scenario))
    }

    pub fn to_json(&self, scenario: &Scenario) -> Value {
        let entries = scenario.nurses.keys().zip(&self.pasts).map(|(nurse, past)| {
            let shift = past.last_duty().and_then(shift_of);
            json!({
                "nurse": nurse,
                "numberOfAssignments": past.assignments,
                "numberOfWorkingWeekends": past.weekends,
                "lastAssignedShiftType": shift.map_or("None", |shift| name_at(&scenario.shifts, shift)),
                "numberOfConsecutiveAssignments": shift.map_or(0, |shift| past.streak(Duties::shift(shift))),
                "numberOfConsecutiveWorkingDays": past.streak(Duties::WORK),
                "numberOfConsecutiveDaysOff": past.streak(Duties::REST),
            })
        });
        let mut document = json!({"week": self.week, "scenario": scenario.id});
        document["nurseHistory"] = entries.collect();
        document
    }
}

fn past(entry: &Node, scenario: &Scenario) -> Parsed<Past> {
    let number = |name| entry.field(name)?.number();
    let shift = scenario.shift_or(entry.field("lastAssignedShiftType")?, "None")?;
    let same = number("numberOfConsecutiveAssignments")?;
    let (worked, rested) = (number("numberOfConsecutiveWorkingDays")?, number("numberOfConsecutiveDaysOff")?);
    let stretches = match shift.map(Duties::shift) {
        None if same == 0 && worked == 0 => vec![(Duties::REST, rested)],
        Some(last) if rested == 0 && (1..=worked).contains(&same) => {
            vec![(Duties::WORK - last, worked - same), (last, same)]
        }
        _ => {
            let expected = match shift {
                None => "after a day off, the first two are 0",
                Some(_) => "after a shift, the first is from 1 to the second, and the third is 0",
            };
            return Err(entry.mistake(format_args!(
                "the streaks of `{}` contradict each other: {same} on the same shift, {worked} worked, {rested} off; {expected}",
                entry.field("nurse")?.text
            )));
        }
    };
    Ok(Past {
        assignments: number("numberOfAssignments")?,
        weekends: number("numberOfWorkingWeekends")?,
        stretches: stretches
            .into_iter()
            .filter(|s| s.1 > 0)
            .map(|(duties, days)| Stretch { duties, days })
            .collect(),
    })
}
