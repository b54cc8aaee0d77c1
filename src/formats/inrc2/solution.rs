//! One week's roster.

use std::path::Path;

use serde_json::{Value, json};

use super::{Kind, Scenario, Syntax, Warn, name_at};
use crate::error::{Error, Result};
use crate::model::{Assignment, Post, Roster, WEEK, WEEKDAYS};

/// The key that marks a roster which breaks hard rules. Other tools pass over it.
pub(super) const BEST_EFFORT: &str = "bestEffort";

#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub week: usize,
    pub roster: Roster,
    /// The line of an assignment past the announced number, which the competition's rules ignore.
    pub ignored_line: Option<usize>,
}

impl Solution {
    pub fn new(week: usize, roster: Roster) -> Self {
        Self { week, roster, ignored_line: None }
    }

    pub fn read(path: &Path, scenario: &Scenario, week: usize, warn: Warn) -> Result<Self> {
        super::read(path, Kind::Solution, warn, |root, _| {
            scenario.claim(root)?;
            let found = root.field("week")?.number()?;
            if found as usize != week {
                let message = format!("expected the solution of week {week}, found that of week {found}");
                return Err(root.field("week")?.mistake(message));
            }
            root.optional(BEST_EFFORT)?;
            let mut roster = Roster::empty(scenario.nurses.len(), WEEK);
            for node in root.list("assignments")? {
                let nurse = node.field("nurse")?.among(&scenario.nurses, "nurse")?;
                let day = node.field("day")?.weekday()?;
                let shift = node.field("shiftType")?.among(&scenario.shifts, "shift type")?;
                let skill = node.field("skill")?.among(&scenario.skills, "skill")?;
                roster.assign(Assignment { nurse, day, post: Post { shift, skill } });
            }
            Ok(Self { week, roster, ignored_line: root.field("ignored").ok().map(|node| node.line) })
        })
    }

    pub fn warn_of_ignored_lines(&self, path: &Path, warn: Warn) {
        if let Some(line) = self.ignored_line {
            warn(Error::at_line(path, line, "more lines than ASSIGNMENTS announces; they are ignored"));
        }
    }

    pub fn write(&self, path: &Path, scenario: &Scenario, is_feasible: bool) -> Result<()> {
        let syntax = scenario.syntax_for(path)?;
        let assignments = self.roster.assignments().map(|Assignment { nurse, day, post }| {
            let (nurse, day) = (name_at(&scenario.nurses, nurse), &WEEKDAYS[day][..3]);
            let (shift, skill) =
                (name_at(&scenario.shifts, post.shift), name_at(&scenario.skills, post.skill));
            match syntax {
                // An object for each line would delay the end of a large run.
                Syntax::Text => Value::String([nurse, day, shift, skill].join(" ")),
                _ => json!({"nurse": nurse, "day": day, "shiftType": shift, "skill": skill}),
            }
        });
        let mut document = json!({"week": self.week, "scenario": scenario.id});
        // Inside the macro the list would be copied.
        document["assignments"] = assignments.collect();
        if !is_feasible {
            document[BEST_EFFORT] =
                "BEST EFFORT: this roster is infeasible; it misses the minimum cover".into();
        }
        super::write(path, Kind::Solution, scenario, &document)
    }
}
