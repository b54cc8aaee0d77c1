//! The public interface for programs. Everything in it is promised for good, so it is kept small.

use std::path::Path;
use std::time::Duration;

use crate::error::Result;
use crate::formats::inrc2;
use crate::methods::{Settings, Status};
use crate::run::{Effort, Workers};
use crate::stages::{Job, Outcome};

/// An INRC-II scenario with a history and the weeks that follow it.
pub struct Instance(inrc2::Instance);

impl Instance {
    /// Reads text, JSON or XML files.
    pub fn read(
        scenario: impl AsRef<Path>,
        history: impl AsRef<Path>,
        weeks: &[impl AsRef<Path>],
    ) -> Result<Self> {
        inrc2::Instance::read(scenario.as_ref(), history.as_ref(), weeks).map(Self)
    }
}

/// A method and its budget. Unless told otherwise, it has the standard budget, seed 0 and one thread.
#[derive(Clone)]
pub struct Solver(Job);

impl Solver {
    /// Takes a name that `wardplan methods` lists, such as `lookahead` or `lafo`.
    pub fn new(method: &str) -> Result<Self> {
        Ok(Self(Job { best_effort: true, ..Job::new(Settings::of(method, None)?) }))
    }

    /// Sets one of the method's parameters.
    pub fn parameter(mut self, name: &str, value: f64) -> Result<Self> {
        self.0.settings.set(name, value)?;
        Ok(self)
    }

    /// The time per week. A static method gets the sum over the weeks.
    pub fn time_per_week(self, time: Duration) -> Self {
        Self(Job { effort: Some(Effort::Seconds(time.as_secs_f64())), ..self.0 })
    }

    /// A budget of work instead of time: the same seed and threads then give the same roster.
    pub fn iterations(self, iterations: u64) -> Self {
        Self(Job { effort: Some(Effort::Iterations(iterations)), ..self.0 })
    }

    /// Sets the random seed.
    pub fn seed(self, seed: i64) -> Self {
        Self(Job { seed, ..self.0 })
    }

    /// Starts threads for the solver to use.
    pub fn threads(self, threads: usize) -> Result<Self> {
        Ok(Self(Job { workers: Workers::new(threads)?, ..self.0 }))
    }

    /// Rosters the instance's weeks: one by one or all at once, as the method does.
    ///
    /// Where the minimum cover cannot be met, the roster has the least shortfall and [`Solution::status`] says so.
    pub fn solve(&self, instance: &Instance) -> Result<Solution> {
        self.0.clone().per_week(&instance.0).solve(&instance.0, None).map(Solution)
    }
}

/// A roster, as the evaluator scores it.
pub struct Solution(Outcome);

/// A nurse's shift on one day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assignment<'a> {
    /// Her name.
    pub nurse: &'a str,
    /// Counted from 0, the Monday of the instance's first week.
    pub day: usize,
    /// The name of the shift type.
    pub shift: &'a str,
    /// The skill that she fills.
    pub skill: &'a str,
}

impl Solution {
    /// What is known about the roster; for a weekly method, about its worst week.
    pub fn status(&self) -> Status {
        self.0.origin.as_ref().map_or(Status::Unknown, |origin| origin.status())
    }

    /// The penalty of all soft rules.
    pub fn total(&self) -> i64 {
        self.0.score.total()
    }

    /// The penalty by rule, under the keys that `--json` uses.
    pub fn costs(&self) -> impl Iterator<Item = (&str, i64)> {
        self.0.ward.soft_topics.iter().map(|&topic| (topic.key(), self.0.score.cost(topic)))
    }

    /// No feasible roster costs less. Only static methods have one.
    pub fn lower_bound(&self) -> Option<i64> {
        self.0.bound()
    }

    /// By nurse, then day.
    pub fn assignments(&self) -> impl Iterator<Item = Assignment<'_>> {
        let ward = &self.0.ward;
        self.0.roster.assignments().map(|a| Assignment {
            nurse: &ward.nurses[a.nurse].name,
            day: a.day,
            shift: &ward.shifts[a.post.shift],
            skill: &ward.skills[a.post.skill],
        })
    }
}
