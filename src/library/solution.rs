//! A scored roster, and its assignments by name.

use std::fmt::{self, Display};
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexSet;
use itertools::Itertools;

use super::instance::Family;
use super::scored;
use crate::error::{Error, Result};
use crate::formats::unknown;
use crate::methods::Status;
use crate::model::{self, Post, Roster, Ward};
use crate::report::{View, json, roster_page, terminal, validator};
use crate::stages::{Folder, Outcome};

/// A roster, as the evaluator scores it. It displays as the command line prints it.
pub struct Solution {
    pub(super) outcome: Outcome,
    pub(super) family: Arc<Family>,
    pub(super) warnings: Vec<String>,
}

/// A nurse's shift on one day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assignment<'a> {
    /// Her name.
    pub nurse: &'a str,
    /// Counted from 0, the first day of the instance or period. In INRC-II that is a Monday.
    pub day: usize,
    /// The name of the shift type.
    pub shift: &'a str,
    /// The skill that she fills. Where the instance has only one, it may be left empty.
    pub skill: &'a str,
}

impl<'a> Assignment<'a> {
    /// One for [`Instance::evaluate`](super::Instance::evaluate), which checks the names.
    pub fn new(nurse: &'a str, day: usize, shift: &'a str, skill: &'a str) -> Self {
        Self { nurse, day, shift, skill }
    }
}

impl Solution {
    fn view(&self) -> View<'_> {
        View::new(&self.outcome, &self.family.calendar())
    }

    /// What is known about the roster; for a weekly method, about its worst week.
    pub fn status(&self) -> Status {
        scored::status(&self.outcome)
    }

    /// Whether the roster keeps every hard rule.
    pub fn is_feasible(&self) -> bool {
        self.outcome.score.is_feasible()
    }

    /// The penalty of all soft rules.
    pub fn total(&self) -> i64 {
        self.outcome.score.total()
    }

    /// The penalty by rule, under the keys that `--json` uses.
    pub fn costs(&self) -> impl Iterator<Item = (&str, i64)> {
        let Outcome { ward, score, .. } = &self.outcome;
        ward.soft_topics.iter().map(|&topic| (topic.key(), score.cost(topic)))
    }

    /// No feasible roster costs less. Only static methods have one.
    pub fn lower_bound(&self) -> Option<i64> {
        self.outcome.bound()
    }

    /// By nurse, then day.
    pub fn assignments(&self) -> impl Iterator<Item = Assignment<'_>> {
        scored::assignments(&self.outcome)
    }

    /// What the solution files hold that was ignored.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The object that `--json` prints, with the `status` and all `violations`.
    pub fn to_json(&self) -> String {
        let mut object = json::detailed(&self.view());
        object["status"] = self.status().name().into();
        object.to_string()
    }

    /// The self-contained page that `--html` writes.
    pub fn to_html(&self) -> String {
        roster_page(&self.view())
    }

    /// Writes a feasible roster in its family's format: a folder like `--outDir` for INRC-II, else one file.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        self.require_feasible("the roster is not written")?;
        let Self { outcome, family, .. } = self;
        match &**family {
            Family::Weeks(instance) | Family::Stage { week: instance, .. } => {
                let folder = Folder::new(path.as_ref(), &instance.scenario, Vec::new());
                folder.replace(instance, &outcome.roster, &validator::report(outcome))
            }
            Family::Single(benchmark) => {
                benchmark.write_roster(path.as_ref(), &outcome.roster, outcome.cost())
            }
        }
    }

    /// The message starts with what follows from the broken rules, and lists the first of them.
    pub(super) fn require_feasible(&self, consequence: impl Display) -> Result<()> {
        scored::broken_rules(&self.view()).map_or(Ok(()), |rules| {
            Err(Error::no_roster(format_args!("{consequence}, since it breaks a hard rule\n  {rules}")))
        })
    }
}

impl Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", terminal::grid(&self.view()))?;
        if !self.is_feasible() {
            writeln!(f, "{}", terminal::hard_rules(&self.outcome))?;
        }
        f.write_str(&terminal::costs(&self.view()))
    }
}

/// The names of one kind of thing in a ward.
struct Names<'a> {
    kind: &'static str,
    known: IndexSet<&'a str>,
}

impl<'a> Names<'a> {
    fn new(kind: &'static str, names: impl IntoIterator<Item = &'a String>) -> Self {
        Self { kind, known: names.into_iter().map(String::as_str).collect() }
    }

    fn index(&self, name: &str) -> std::result::Result<usize, String> {
        let found = self.known.get_index_of(name);
        found.ok_or_else(|| unknown(self.kind, name, &self.known.iter().copied().collect_vec()))
    }
}

pub(super) fn roster_of<'a>(
    ward: &Ward,
    assignments: impl IntoIterator<Item = Assignment<'a>>,
) -> Result<Roster> {
    let nurses = Names::new("nurse", ward.nurses.iter().map(|nurse| &nurse.name));
    let (shifts, skills) = (Names::new("shift type", &ward.shifts), Names::new("skill", &ward.skills));
    let resolve = |Assignment { nurse, day, shift, skill }: Assignment| {
        if day >= ward.days() {
            return Err(format!("expected a day from 0 to {}, found {day}", ward.days() - 1));
        }
        let skill = if skill.is_empty() && ward.skills.len() == 1 { 0 } else { skills.index(skill)? };
        let post = Post { shift: shifts.index(shift)?, skill };
        Ok(model::Assignment { nurse: nurses.index(nurse)?, day, post })
    };
    let mut roster = Roster::empty(ward.nurses.len(), ward.days());
    for (index, assignment) in assignments.into_iter().enumerate() {
        let resolved = resolve(assignment);
        roster.assign(resolved.map_err(|cause| Error::input(format_args!("assignments[{index}]: {cause}")))?);
    }
    Ok(roster)
}
