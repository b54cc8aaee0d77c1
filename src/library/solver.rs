//! A method with its budget, and what it tells while it runs.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::instance::Family;
use super::{Instance, Solution};
use crate::error::Result;
use crate::methods::{Mode, Settings};
use crate::run::{Effort, Event, Listener, Workers};
use crate::stages::{self, Job};

type Watcher = Arc<dyn Fn(Progress) + Send + Sync>;

/// A method and its budget. Unless told otherwise, it has the standard budget, seed 0 and one thread.
#[derive(Clone)]
pub struct Solver {
    job: Job,
    /// Whether a static method gets the job's time once for each week.
    is_time_per_week: bool,
    watcher: Option<Watcher>,
}

/// How far a solve has come. A weekly method tells when it begins a week, a static one when it improves.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The time since the solve began.
    pub elapsed: Duration,
    /// The index in the horizon of the week that a weekly method is at.
    pub week: Option<usize>,
    /// The penalty of the best feasible roster so far.
    pub total: Option<i64>,
    /// No feasible roster costs less.
    pub lower_bound: Option<i64>,
}

impl Solver {
    /// Takes a name that `wardplan methods` lists, such as `lookahead` or `lafo`.
    pub fn new(method: &str) -> Result<Self> {
        let job = Job { best_effort: true, ..Job::new(Settings::of(method, None)?) };
        Ok(Self { job, is_time_per_week: false, watcher: None })
    }

    /// Sets one of the method's parameters.
    pub fn parameter(mut self, name: &str, value: f64) -> Result<Self> {
        self.job.settings.set(name, value)?;
        Ok(self)
    }

    /// As `--timeout`: the time per week for a weekly method, and for the whole run of a static one.
    pub fn timeout(mut self, time: Duration) -> Self {
        self.job.effort = Some(Effort::Seconds(time.as_secs_f64()));
        Self { is_time_per_week: false, ..self }
    }

    /// The time per week. A static method gets the sum over the weeks.
    pub fn time_per_week(self, time: Duration) -> Self {
        Self { is_time_per_week: true, ..self.timeout(time) }
    }

    /// A budget of work instead of time: the same seed and threads then give the same roster.
    pub fn iterations(mut self, iterations: u64) -> Self {
        self.job.effort = Some(Effort::Iterations(iterations));
        self
    }

    /// Sets the random seed.
    pub fn seed(mut self, seed: i64) -> Self {
        self.job.seed = seed;
        self
    }

    /// Starts threads for the solver to use.
    pub fn threads(mut self, threads: usize) -> Result<Self> {
        self.job.workers = Workers::new(threads)?;
        Ok(self)
    }

    /// Calls `watcher` from the solver's threads, which wait for it.
    pub fn on_progress(self, watcher: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { watcher: Some(Arc::new(watcher)), ..self }
    }

    /// Once the flag is raised, a solve ends with its best roster; a weekly method's has only the weeks so far.
    pub fn stop_when(mut self, flag: Arc<AtomicBool>) -> Self {
        self.job.stop = flag;
        self
    }

    /// Rosters the instance's weeks: one by one or all at once, as the method does.
    ///
    /// Where the minimum cover cannot be met, the roster has the least shortfall and [`Solution::status`] says so.
    pub fn solve(&self, instance: &Instance) -> Result<Solution> {
        let outcome = match &*instance.family {
            Family::Weeks(weeks) => self.job(weeks.weeks.len()).solve(weeks, None),
            Family::Stage { week, seen } => stages::solve_week(week, seen, &self.job(1)),
            Family::Single(benchmark) => {
                stages::solve_ward(benchmark.ward.clone(), &self.job(benchmark.ward.weeks()), None)
            }
        };
        Ok(instance.solution(outcome?))
    }

    /// The job for a solve of so many weeks that begins now.
    fn job(&self, weeks: usize) -> Job {
        let mut job = self.job.clone();
        if let Some(watcher) = &self.watcher {
            job.listener = listener(watcher.clone());
        }
        if self.is_time_per_week { job.per_week(weeks) } else { job }
    }

    /// The same for a real ward, which no weekly method takes.
    pub(super) fn static_job(&self, weeks: usize) -> Result<Job> {
        Settings::of(self.job.settings.method.name, Some(Mode::Static))?;
        Ok(self.job(weeks))
    }
}

/// Passes on the events that have news.
fn listener(watcher: Watcher) -> Listener {
    let (started, last) = (Instant::now(), Mutex::new(Progress::default()));
    Arc::new(move |event| {
        let mut last = last.lock().unwrap_or_else(PoisonError::into_inner);
        let next = match event {
            Event::Week(week) => Progress { week: Some(week), ..*last },
            Event::Improved { cost, bound } => Progress { total: cost, lower_bound: bound, ..*last },
        };
        if next != *last {
            *last = next;
            watcher(Progress { elapsed: started.elapsed(), ..next });
        }
    })
}
