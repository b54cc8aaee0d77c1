//! Running a method on an instance: one week, week after week, or all weeks at once.

mod folder;
pub mod generate;
mod outcome;
#[cfg(test)]
mod tests;
mod weekly;
mod whole;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use folder::Folder;
pub use outcome::{Origin, Outcome};
pub use weekly::{simulate, simulate_watched, solve_ahead, solve_week};
pub use whole::{solve_ward, solve_whole};

use crate::error::Result;
use crate::formats::inrc2::Instance;
use crate::methods::{Mode, Settings};
use crate::model::Ward;
use crate::run::{Budget, Effort, Grace, Listener, Run, Workers, standard_seconds};

/// The size of what is solved, which sets the standard budget.
#[derive(Clone, Copy)]
pub struct Extent {
    pub nurses: usize,
    pub weeks: usize,
    /// The indices of its first week, and of the horizon's last.
    pub first_week: usize,
    pub last_week: usize,
}

impl From<&Instance> for Extent {
    fn from(Instance { scenario, history, weeks }: &Instance) -> Self {
        Self {
            nurses: scenario.nurses.len(),
            weeks: weeks.len(),
            first_week: history.week,
            last_week: scenario.weeks - 1,
        }
    }
}

impl From<&Ward> for Extent {
    fn from(ward: &Ward) -> Self {
        Self { nurses: ward.nurses.len(), weeks: ward.weeks(), first_week: 0, last_week: ward.weeks() - 1 }
    }
}

/// How to solve: everything but the instance.
#[derive(Clone)]
pub struct Job {
    pub settings: Settings,
    /// For one week of a weekly method, and for the whole of a static one. The standard budget if absent.
    pub effort: Option<Effort>,
    pub seed: i64,
    /// Whether a week that misses its minimum cover is kept, and the stage loop goes on.
    pub best_effort: bool,
    pub workers: Workers,
    pub stop: Arc<AtomicBool>,
    pub listener: Listener,
    /// Shared by the job's clones.
    pub grace: Grace,
}

impl Job {
    pub fn new(settings: Settings) -> Self {
        let (workers, stop) = Default::default();
        Self {
            settings,
            effort: None,
            seed: 0,
            best_effort: false,
            workers,
            stop,
            listener: Arc::new(|_| ()),
            grace: Grace::default(),
        }
    }

    pub fn effort_for(&self, extent: Extent) -> Effort {
        let weeks = if self.mode() == Mode::Static { extent.weeks } else { 1 };
        self.effort.unwrap_or(Effort::Seconds(standard_seconds(extent.nurses) * weeks as f64))
    }

    /// How often the method is called, each time with the effort above.
    pub fn solves(&self, extent: Extent) -> usize {
        if self.mode() == Mode::Static { 1 } else { extent.weeks }
    }

    /// The same job with an effort that is stated per week, whatever the method's mode.
    pub fn per_week(mut self, weeks: usize) -> Self {
        if let (Mode::Static, Some(Effort::Seconds(seconds))) = (self.mode(), &mut self.effort) {
            *seconds *= weeks as f64;
        }
        self
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    pub fn mode(&self) -> Mode {
        self.settings.method.mode()
    }

    /// Solves the instance in the method's own mode, with a grace of its own.
    pub fn solve(&self, instance: &Instance, folder: Option<&Folder>) -> Result<Outcome> {
        let job = &Self { grace: Grace::default(), ..self.clone() };
        match self.mode() {
            Mode::MultiStage => simulate(instance, job, folder, false),
            Mode::Static => solve_whole(instance, job, None, folder),
        }
    }

    /// Each week has its own random numbers, the same in a stage loop as in a process of its own.
    fn start(&self, extent: Extent) -> Run {
        let budget = Budget::starting_now(self.effort_for(extent), self.stop.clone()).sharing(&self.grace);
        let solved = extent.nurses * if self.mode() == Mode::Static { extent.weeks } else { 1 };
        let budget = budget.with_time(|left| left - reserve(left, solved));
        let seed = (self.seed as u64).rotate_left(8) ^ extent.first_week as u64;
        Run { workers: self.workers.clone(), listener: self.listener.clone(), ..Run::new(budget, seed) }
    }
}

/// The seconds that are kept back for reading, scoring and writing, and against a busy machine.
fn reserve(seconds: f64, nurse_weeks: usize) -> f64 {
    const PER_NURSE_WEEK: f64 = 3e-5;
    ((0.04 * seconds).min(0.1) + PER_NURSE_WEEK * nurse_weeks as f64).min(0.8 * seconds)
}
