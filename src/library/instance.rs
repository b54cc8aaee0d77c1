//! An instance of one of the benchmark families, and the rosters that others made for it.

use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;

use super::solution::roster_of;
use super::{Assignment, Solution};
use crate::error::{Error, Result};
use crate::formats::benchmark::Benchmark;
use crate::formats::inrc2::{self, Text, Warn};
use crate::model::{Demand, Roster, Ward};
use crate::report::Calendar;
use crate::stages::Outcome;

/// An INRC-II scenario with a history and the weeks that follow it, or an instance of another family.
#[derive(Clone)]
pub struct Instance {
    pub(super) family: Arc<Family>,
    warnings: Vec<String>,
}

pub(super) enum Family {
    Weeks(inrc2::Instance),
    /// One week of a simulation, with the demand of those before it.
    Stage {
        week: inrc2::Instance,
        seen: Vec<Demand>,
    },
    Single(Benchmark),
}

impl Instance {
    /// Reads INRC-II's text, JSON or XML files.
    pub fn read(
        scenario: impl AsRef<Path>,
        history: impl AsRef<Path>,
        weeks: &[impl AsRef<Path>],
    ) -> Result<Self> {
        Self::of_weeks(|warn| {
            inrc2::Instance::read_and_warn(scenario.as_ref(), history.as_ref(), weeks, warn)
        })
    }

    /// The same from what such files would hold. Messages call them `scenario`, `history` and `weeks[0]`.
    pub fn parse(scenario: &str, history: &str, weeks: &[impl AsRef<str>]) -> Result<Self> {
        let (scenario, history) = (Text::new("scenario", scenario), Text::new("history", history));
        let weeks = weeks.iter().enumerate();
        let weeks =
            weeks.map(|(index, week)| Text::new(format!("weeks[{index}]"), week.as_ref())).collect_vec();
        Self::of_weeks(|warn| inrc2::Instance::read_and_warn(&scenario, &history, &weeks, warn))
    }

    /// Reads an INRC-I, shift scheduling or ORTEC instance. Only static methods solve these.
    pub fn read_file(path: impl AsRef<Path>) -> Result<Self> {
        Benchmark::read(path.as_ref()).map(|benchmark| Self::new(Family::Single(benchmark)))
    }

    fn of_weeks(read: impl FnOnce(Warn) -> Result<inrc2::Instance>) -> Result<Self> {
        let (weeks, warnings) = with_warnings(read)?;
        Ok(Self { warnings, ..Self::new(Family::Weeks(weeks)) })
    }

    pub(super) fn new(family: Family) -> Self {
        Self { family: Arc::new(family), warnings: Vec::new() }
    }

    /// What the files hold that was ignored.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// An object with the `name`, the number of `days`, and the names of the `nurses`, `shifts` and `skills`.
    /// For INRC-II it also has the `scenario`, the `history` and the `weeks`, as the competition's JSON files do.
    pub fn to_json(&self) -> String {
        let ward = self.family.ward();
        let mut object = serde_json::json!({
            "name": ward.name,
            "days": ward.days(),
            "nurses": ward.nurses.iter().map(|nurse| &nurse.name).collect_vec(),
            "shifts": ward.shifts,
            "skills": ward.skills,
        });
        if let Family::Weeks(instance) | Family::Stage { week: instance, .. } = &*self.family {
            let inrc2::Instance { scenario, history, weeks } = instance;
            object["scenario"] = scenario.to_json();
            object["history"] = history.to_json(scenario);
            object["weeks"] = weeks.iter().map(|week| week.to_json(scenario)).collect();
        }
        object.to_string()
    }

    /// Scores any roster. One that breaks a hard rule is no error: see [`Solution::is_feasible`].
    pub fn evaluate<'a>(&self, assignments: impl IntoIterator<Item = Assignment<'a>>) -> Result<Solution> {
        let ward = self.family.ward();
        let roster = roster_of(&ward, assignments)?;
        Ok(self.solution(Outcome { weeks_after: self.family.weeks_after(), ..Outcome::new(ward, roster) }))
    }

    /// Reads and scores solution files: one per week for INRC-II, and one in all for the other families.
    pub fn read_solution(&self, paths: &[impl AsRef<Path>]) -> Result<Solution> {
        let (outcome, warnings) = with_warnings(|warn| match (&*self.family, paths) {
            (Family::Weeks(instance) | Family::Stage { week: instance, .. }, _) => {
                Ok(Outcome::of_weeks(instance, &read_weeks(instance, paths, warn)?))
            }
            (Family::Single(benchmark), [path]) => {
                Ok(Outcome::new(benchmark.ward.clone(), benchmark.read_roster(path.as_ref())?))
            }
            _ => Err(Error::input(format_args!("expected one solution file, found {}", paths.len()))),
        })?;
        Ok(Solution { warnings, ..self.solution(outcome) })
    }

    pub(super) fn solution(&self, outcome: Outcome) -> Solution {
        Solution { outcome, family: self.family.clone(), warnings: Vec::new() }
    }
}

impl Family {
    fn ward(&self) -> Ward {
        match self {
            Self::Weeks(instance) | Self::Stage { week: instance, .. } => instance.ward(),
            Self::Single(benchmark) => benchmark.ward.clone(),
        }
    }

    fn weeks_after(&self) -> usize {
        match self {
            Self::Weeks(instance) | Self::Stage { week: instance, .. } => instance.weeks_after(),
            Self::Single(_) => 0,
        }
    }

    pub fn calendar(&self) -> Calendar {
        match self {
            Self::Weeks(instance) | Self::Stage { week: instance, .. } => {
                Calendar { first_week: instance.history.week, start: None }
            }
            Self::Single(benchmark) => Calendar { first_week: 0, start: benchmark.start },
        }
    }

    /// For what only INRC-II has.
    pub fn weeks(&self, purpose: &str) -> Result<&inrc2::Instance> {
        match self {
            Self::Weeks(instance) | Self::Stage { week: instance, .. } => Ok(instance),
            Self::Single(benchmark) => Err(Error::input(format_args!(
                "{purpose} needs the weeks of INRC-II, but `{}` is of another family",
                benchmark.ward.name
            ))),
        }
    }
}

fn read_weeks(instance: &inrc2::Instance, paths: &[impl AsRef<Path>], warn: Warn) -> Result<Vec<Roster>> {
    let solutions = instance.read_solutions(paths, warn)?;
    for (path, solution) in paths.iter().zip(&solutions) {
        solution.warn_of_ignored_lines(path.as_ref(), warn);
    }
    Ok(solutions.into_iter().map(|solution| solution.roster).collect())
}

fn with_warnings<T>(read: impl FnOnce(Warn) -> Result<T>) -> Result<(T, Vec<String>)> {
    let warnings = RefCell::new(Vec::new());
    let value = read(&|warning| warnings.borrow_mut().push(warning.to_string()))?;
    Ok((value, warnings.into_inner()))
}
