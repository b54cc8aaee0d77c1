//! What every method is handed besides its ward: a budget, a seed, threads and a listener.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::model::Cost;

pub type Rng = rand_pcg::Pcg64Mcg;

/// An independent stream of random numbers.
pub fn fork(rng: &mut Rng) -> Rng {
    Rng::seed_from_u64(rng.random())
}

/// A tenth of the competition's time for one week.
pub fn standard_seconds(nurses: usize) -> f64 {
    (1.0 + 0.3 * (nurses as f64 - 20.0)).max(1.0)
}

#[derive(Clone, Copy, Debug)]
pub enum Effort {
    Seconds(f64),
    /// Steps of the method's main loop. The clock then decides nothing, so a run can be repeated.
    Iterations(u64),
}

/// The time past its deadlines that a command may take, in all, to find a first feasible roster.
#[derive(Clone, Debug, Default)]
pub struct Grace {
    used_milliseconds: Arc<AtomicU64>,
}

impl Grace {
    const SECONDS: f64 = 10.0;

    /// For a search that may as well find nothing.
    pub fn none() -> Self {
        let grace = Self::default();
        grace.shrink_to(0.0);
        grace
    }

    fn left(&self) -> f64 {
        (Self::SECONDS - self.used_milliseconds.load(Ordering::Relaxed) as f64 / 1000.0).max(0.0)
    }

    fn shrink_to(&self, seconds: f64) {
        self.used_milliseconds.fetch_max((1000.0 * (Self::SECONDS - seconds)) as u64, Ordering::Relaxed);
    }
}

/// When a method must stop: at a time, after a number of steps, or on request.
#[derive(Clone, Debug)]
pub struct Budget {
    started: Instant,
    seconds: Option<f64>,
    iterations: Option<u64>,
    stop: Arc<AtomicBool>,
    grace: Grace,
    /// The moment at which the grace runs out, if this budget draws on it.
    grace_ends: Option<Instant>,
}

impl Budget {
    pub fn starting_now(effort: Effort, stop: Arc<AtomicBool>) -> Self {
        let (seconds, iterations) = match effort {
            Effort::Seconds(seconds) => (Some(seconds), None),
            Effort::Iterations(iterations) => (None, Some(iterations)),
        };
        Self { started: Instant::now(), seconds, iterations, stop, ..Self::endless() }
    }

    /// The same with the grace that the other solves of its command have left.
    pub fn sharing(self, grace: &Grace) -> Self {
        Self { grace: grace.clone(), ..self }
    }

    pub fn elapsed(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    pub fn seconds(&self) -> Option<f64> {
        self.seconds
    }

    pub fn seconds_left(&self) -> Option<f64> {
        self.seconds.map(|seconds| (seconds - self.elapsed()).max(0.0))
    }

    pub fn has_left(&self, seconds: f64) -> bool {
        self.seconds_left().is_none_or(|left| left > seconds)
    }

    pub fn iterations(&self) -> Option<u64> {
        self.iterations
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    pub fn is_over(&self) -> bool {
        if let Some(end) = self.grace_ends {
            self.grace.shrink_to(end.saturating_duration_since(Instant::now()).as_secs_f64());
        }
        self.is_stopped() || self.seconds_left() == Some(0.0)
    }

    /// Whether a main loop that has made `done` steps may make another.
    pub fn allows(&self, done: u64) -> bool {
        !self.is_over() && self.iterations.is_none_or(|iterations| done < iterations)
    }

    /// A budget that starts now with some of the time left. Without a clock it stays as it is.
    pub fn with_time(&self, of_left: impl Fn(f64) -> f64) -> Self {
        Self { started: Instant::now(), seconds: self.seconds_left().map(of_left), ..self.clone() }
    }

    /// Replaces the number of steps, where that is what limits the run.
    pub fn with_iterations(&self, iterations: u64) -> Self {
        Self { iterations: self.iterations.map(|_| iterations), ..self.clone() }
    }

    /// Limits the number of steps, whatever else limits the run.
    pub fn at_most(&self, iterations: u64) -> Self {
        Self {
            iterations: Some(self.iterations.map_or(iterations, |own| own.min(iterations))),
            ..self.clone()
        }
    }

    /// One that never ends, not even on request.
    pub fn endless() -> Self {
        Self {
            started: Instant::now(),
            seconds: None,
            iterations: None,
            stop: Arc::default(),
            grace: Grace::default(),
            grace_ends: None,
        }
    }

    /// For work without which there is no feasible roster. It may go on until the command's grace is used up, even
    /// past the deadline or a request to stop.
    pub fn with_grace(&self) -> Self {
        let own = if self.is_stopped() { Some(0.0) } else { self.seconds_left() };
        let seconds = own.map(|own| own.max(self.grace.left()));
        let grace_ends = own
            .filter(|&own| own < self.grace.left())
            .map(|_| Instant::now() + Duration::from_secs_f64(self.grace.left()));
        Self { seconds, grace: self.grace.clone(), grace_ends, ..Self::endless() }
    }
}

/// The threads of a run. The default is the caller's thread alone.
#[derive(Clone, Default)]
pub struct Workers(Option<Arc<rayon::ThreadPool>>);

impl Workers {
    pub fn new(threads: usize) -> Result<Self> {
        if threads <= 1 {
            return Ok(Self(None));
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool =
            pool.map_err(|cause| Error::input(format_args!("cannot start {threads} threads: {cause}")))?;
        Ok(Self(Some(Arc::new(pool))))
    }

    pub fn count(&self) -> usize {
        self.0.as_ref().map_or(1, |pool| pool.current_num_threads())
    }

    /// Does the work on one of the threads, from where tasks are handed out without waking a sleeper.
    pub fn enter<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// The results come in the order of the tasks. Those differ much in size, so each can be stolen by itself.
    pub fn map<T: Send, R: Send>(&self, tasks: Vec<T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
        match &self.0 {
            Some(pool) => pool.install(|| tasks.into_par_iter().with_max_len(1).map(work).collect()),
            None => tasks.into_iter().map(work).collect(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// A stage loop begins this week.
    Week(usize),
    /// A search has a cheaper feasible roster, as the evaluator scores it, or a higher bound.
    Improved { cost: Option<Cost>, bound: Option<Cost> },
}

pub type Listener = Arc<dyn Fn(Event) + Send + Sync>;

#[derive(Clone)]
pub struct Run {
    pub budget: Budget,
    pub rng: Rng,
    pub workers: Workers,
    pub listener: Listener,
}

impl Run {
    pub fn new(budget: Budget, seed: u64) -> Self {
        Self {
            budget,
            rng: Rng::seed_from_u64(seed),
            workers: Workers::default(),
            listener: Arc::new(|_| ()),
        }
    }

    /// A silent run for one step of this one.
    pub fn step(&mut self, budget: Budget) -> Self {
        Self { workers: self.workers.clone(), ..Self::new(budget, self.rng.random()) }
    }

    /// Makes a step for each task, the smallest first and as many at once as there are threads. Each has time by its
    /// size, and what it leaves goes to the later ones. The results come in that order.
    pub fn share_out<T: Send, R: Send>(
        &mut self,
        mut tasks: Vec<T>,
        size: impl Fn(&T) -> usize,
        work: impl Fn(T, &mut Self) -> R + Send + Sync,
    ) -> Vec<R> {
        tasks.sort_by_key(&size);
        let (threads, mut results) = (self.workers.count(), Vec::new());
        while !tasks.is_empty() {
            let all = tasks.iter().map(&size).sum::<usize>().max(1) as f64;
            let batch = tasks.drain(..threads.min(tasks.len())).collect_vec();
            let together = batch.iter().map(&size).sum::<usize>();
            let steps = batch.into_iter().map(|task| {
                // A task that could have more than one thread's time helps itself to the other threads.
                let share = (threads * size(&task)).min(together) as f64 / all;
                (task, self.step(self.budget.with_time(|left| share * left)))
            });
            let steps = steps.collect();
            results.extend(self.workers.map(steps, |(task, mut step)| work(task, &mut step)));
        }
        results
    }
}
