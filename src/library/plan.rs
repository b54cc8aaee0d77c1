//! A real ward's scored roster.

use std::fmt::{self, Display};
use std::path::Path;

use super::scored;
use super::{Assignment, Ward};
use crate::error::{Error, Result};
use crate::methods::Status;
use crate::planning::{self, repair::Repair};
use crate::report::{Verdict, View, ics, manager, roster_page, terminal, with_reading};
use crate::stages::Outcome;

/// A real ward's roster, as the evaluator scores it. It displays with its people's totals and its costs.
pub struct Plan {
    /// With the roster that it had before.
    source: Ward,
    outcome: Outcome,
    verdict: Verdict,
    /// What a repair has changed, as text.
    changes: Option<String>,
}

impl Plan {
    pub(super) fn checked(source: Ward, outcome: Outcome) -> Self {
        let broken = scored::broken_rules(&source.document.view(&outcome));
        let obstacle = broken.map(|rules| format!("the roster breaks a hard rule\n  {rules}"));
        let verdict = Verdict { obstacle, ..Verdict::of(&source.document.real, &outcome) };
        Self { source, outcome, verdict, changes: None }
    }

    pub(super) fn planned(source: Ward, plan: planning::Plan) -> Self {
        let verdict = Verdict::of_plan(&source.document.real, &plan);
        Self { source, outcome: plan.outcome, verdict, changes: None }
    }

    pub(super) fn repaired(source: Ward, repair: Repair) -> Self {
        let real = &source.document.real;
        let (verdict, changes) = (Verdict::of_repair(real, &repair), manager::repair(real, &repair));
        Self { source, outcome: repair.outcome, verdict, changes: Some(changes) }
    }

    fn view(&self) -> View<'_> {
        self.source.document.view(&self.outcome)
    }

    /// What is known about the roster.
    pub fn status(&self) -> Status {
        scored::status(&self.outcome)
    }

    /// The penalty of all soft rules.
    pub fn total(&self) -> i64 {
        self.outcome.score.total()
    }

    /// Why the roster cannot be used, with the cells that conflict or the hard rules that it breaks.
    ///
    /// A hard rule that was broken in days that a repair could not change is no obstacle.
    pub fn obstacle(&self) -> Option<&str> {
        self.verdict.obstacle.as_deref()
    }

    /// By person, then day. Day 0 is the start of the period.
    pub fn assignments(&self) -> impl Iterator<Item = Assignment<'_>> {
        scored::assignments(&self.outcome)
    }

    /// The ward with this roster filled in: to repair it, to move on, or to write it in spite of an obstacle.
    pub fn ward(&self) -> Result<Ward> {
        let document = &self.source.document;
        document.revised(document.description(Some(&self.outcome))).map(Ward::new)
    }

    /// The object that `--json` prints, with the `status`.
    pub fn to_json(&self) -> String {
        let mut object = self.verdict.json.clone();
        object["status"] = self.status().name().into();
        with_reading(object, &self.source.document.real, self.source.notes()).to_string()
    }

    /// The self-contained page that `--html` writes.
    pub fn to_html(&self) -> String {
        roster_page(&self.view())
    }

    /// As [`Ward::write`], with the roster and its figures. A plan with an obstacle is refused.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        self.require_no_obstacle()?;
        self.source.document.write(path.as_ref(), Some(&self.outcome))
    }

    /// Writes an iCalendar file for each person. A plan with an obstacle is refused.
    pub fn write_calendars(&self, folder: impl AsRef<Path>) -> Result<()> {
        self.require_no_obstacle()?;
        let calendars = ics::Calendars::of(&self.source.document.real, &self.outcome.roster.rows());
        ics::write(folder.as_ref(), &calendars)
    }

    fn require_no_obstacle(&self) -> Result<()> {
        self.obstacle().map_or(Ok(()), |obstacle| Err(Error::no_roster(obstacle)))
    }
}

impl Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let view = self.view();
        let tables = manager::tables(&view, &self.source.document.real);
        write!(f, "{}\n{tables}{}", terminal::grid(&view), terminal::costs(&view))?;
        let mut remarks = self.changes.as_deref().into_iter().chain(self.obstacle());
        remarks.try_for_each(|text| writeln!(f, "\n{}", text.trim_end()))
    }
}
