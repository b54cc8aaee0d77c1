//! A scored roster, with what is known about the run that made it.

use crate::formats::inrc2::Instance;
use crate::methods::{Method, Solved, Status};
use crate::model::{Cost, Roster, WEEK, Ward};
use crate::score::{Score, score};

pub struct Outcome {
    pub ward: Ward,
    pub roster: Roster,
    pub score: Score,
    /// The weeks of the horizon after the roster's last. Totals are charged only if there are none.
    pub weeks_after: usize,
    /// Absent for a roster that was read from files.
    pub origin: Option<Origin>,
}

pub struct Origin {
    pub method: &'static Method,
    pub seconds: f64,
    /// One per week of a stage loop; one in all for a single solve.
    pub statuses: Vec<Status>,
    pub bound: Option<Cost>,
    pub objective: Option<Cost>,
}

impl Origin {
    pub fn status(&self) -> Status {
        self.statuses.iter().copied().max().unwrap_or(Status::Unknown)
    }
}

impl Outcome {
    /// Scores the rosters of the instance's first weeks.
    pub fn of_weeks(instance: &Instance, weeks: &[Roster]) -> Self {
        let covered = Instance { weeks: instance.weeks[..weeks.len()].to_vec(), ..instance.clone() };
        let (ward, roster) = (covered.ward(), Roster::joined(instance.scenario.nurses.len(), weeks));
        let score = score(&ward, &roster);
        Self { ward, roster, score, weeks_after: covered.weeks_after(), origin: None }
    }

    pub(super) fn of_solve(
        instance: &Instance,
        method: &'static Method,
        solved: Solved,
        seconds: f64,
    ) -> Self {
        let Solved { roster, status, bound, objective } = solved;
        let origin = Origin { method, seconds, statuses: vec![status], bound, objective };
        Self { origin: Some(origin), ..Self::of_weeks(instance, &roster.split(WEEK)) }
    }

    pub fn weeks(&self) -> usize {
        self.ward.days() / WEEK
    }

    pub fn bound(&self) -> Option<Cost> {
        self.origin.as_ref()?.bound
    }

    pub fn seconds(&self) -> f64 {
        self.origin.as_ref().map_or(0.0, |origin| origin.seconds)
    }
}
