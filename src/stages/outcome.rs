//! A scored roster, with what is known about the run that made it.

use crate::error::{Error, Result};
use crate::formats::inrc2::Instance;
use crate::methods::{Figure, Method, Mode, Solved, Status};
use crate::model::{Cost, Roster, Ward};
use crate::score::{Score, reported_score};

#[derive(Clone)]
pub struct Outcome {
    pub ward: Ward,
    pub roster: Roster,
    pub score: Score,
    /// The weeks of the horizon after the roster's last. Totals are charged only if there are none.
    pub weeks_after: usize,
    /// Absent for a roster that was read from files.
    pub origin: Option<Origin>,
}

#[derive(Clone)]
pub struct Origin {
    /// The name of one of our methods, or of a library user's own.
    pub method: String,
    pub mode: Mode,
    pub seconds: f64,
    /// One per week of a stage loop; one in all for a single solve.
    pub statuses: Vec<Status>,
    pub bound: Option<Cost>,
    pub figures: Vec<Figure>,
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
        let roster = Roster::joined(instance.scenario.nurses.len(), weeks);
        Self { weeks_after: covered.weeks_after(), ..Self::new(covered.ward(), roster) }
    }

    pub fn new(ward: Ward, roster: Roster) -> Self {
        Self { score: reported_score(&ward, &roster), ward, roster, weeks_after: 0, origin: None }
    }

    pub(super) fn of_solve(ward: Ward, method: &'static Method, solved: Solved, seconds: f64) -> Self {
        let Solved { roster, status, bound, figures } = solved;
        let origin = Origin {
            method: method.name.into(),
            mode: method.mode(),
            seconds,
            statuses: vec![status],
            bound,
            figures,
        };
        Self { origin: Some(origin), ..Self::new(ward, roster) }
    }

    pub fn weeks(&self) -> usize {
        self.ward.weeks()
    }

    /// The penalty, if the roster is feasible.
    pub fn cost(&self) -> Option<Cost> {
        self.score.total_if_feasible()
    }

    pub fn require_feasible(&self) -> Result<()> {
        self.cost().map(drop).ok_or_else(|| Error::no_roster("the roster breaks a hard rule"))
    }

    pub fn figure(&self, key: &str) -> Option<f64> {
        self.origin.as_ref()?.figures.iter().find(|figure| figure.key == key).map(|figure| figure.value)
    }

    pub fn bound(&self) -> Option<Cost> {
        self.origin.as_ref()?.bound
    }

    pub fn seconds(&self) -> f64 {
        self.origin.as_ref().map_or(0.0, |origin| origin.seconds)
    }
}
