//! A search on a thread of its own, which the page watches and may stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, JoinHandle};
use std::time::Instant;

use serde::Serialize;
use serde_json::{Value, json};

use super::refusal::{Verdict, invalid};
use crate::model::Cost;
use crate::run::{Event, Grace};
use crate::stages::Job;

/// That of a program's main thread.
const STACK: usize = 8 << 20;

/// It ends in a `T`, and may show a `G` on the way. Dropping it stops the search.
pub struct Task<T, G> {
    thread: Option<JoinHandle<Verdict<T>>>,
    stop: Arc<AtomicBool>,
    window: Window<G>,
}

/// What the search lets the page see.
pub struct Window<G>(Arc<Mutex<Seen<G>>>);

struct Seen<G> {
    title: String,
    started: Instant,
    /// The budget, if it is one of time.
    seconds: Option<f64>,
    samples: Vec<Sample>,
    glimpse: Option<Arc<G>>,
    glimpses: usize,
}

/// The best so far.
#[derive(Clone, Copy, Default, Serialize)]
struct Sample {
    seconds: f64,
    cost: Option<Cost>,
    bound: Option<Cost>,
}

impl<G> Clone for Window<G> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<G> Window<G> {
    fn seen(&self) -> MutexGuard<'_, Seen<G>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts the clock and the costs afresh.
    pub fn begin(&self, title: &str, seconds: Option<f64>) {
        let mut seen = self.seen();
        (seen.title, seen.seconds, seen.started, seen.samples) =
            (title.into(), seconds, Instant::now(), Vec::new());
    }

    pub fn show(&self, glimpse: G) {
        let mut seen = self.seen();
        seen.glimpse = Some(Arc::new(glimpse));
        seen.glimpses += 1;
    }

    fn hear(&self, event: Event) {
        let Event::Improved { cost, bound } = event else { return };
        let mut seen = self.seen();
        let last = seen.samples.last().copied().unwrap_or_default();
        let (cost, bound) = (cost.into_iter().chain(last.cost).min(), bound.max(last.bound));
        if (cost, bound) != (last.cost, last.bound) {
            let seconds = seen.started.elapsed().as_secs_f64();
            seen.samples.push(Sample { seconds, cost, bound });
        }
    }
}

impl<T: Send + 'static, G: Send + Sync + 'static> Task<T, G> {
    pub fn start(
        job: &Job,
        work: impl FnOnce(Job, &Window<G>) -> Verdict<T> + Send + 'static,
    ) -> Verdict<Self> {
        let (title, started) = (String::new(), Instant::now());
        let seen = Seen { title, started, seconds: None, samples: Vec::new(), glimpse: None, glimpses: 0 };
        let (window, stop) = (Window(Arc::new(Mutex::new(seen))), Arc::<AtomicBool>::default());
        let (listening, own) = (window.clone(), window.clone());
        let listener = Arc::new(move |event| listening.hear(event));
        let job = Job { stop: stop.clone(), listener, grace: Grace::default(), ..job.clone() };
        let thread = Builder::new().stack_size(STACK).spawn(move || work(job, &own));
        let thread = thread.map_err(|cause| invalid(format_args!("The search cannot start: {cause}")))?;
        Ok(Self { thread: Some(thread), stop, window })
    }
}

impl<T, G> Task<T, G> {
    /// Once, when the search has ended.
    pub fn result(&mut self) -> Option<Verdict<T>> {
        let thread = self.thread.take_if(|thread| thread.is_finished())?;
        Some(thread.join().unwrap_or_else(|_| Err(invalid("The search failed; the terminal says why."))))
    }

    pub fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }

    pub fn glimpse(&self) -> Option<Arc<G>> {
        self.window.seen().glimpse.clone()
    }

    pub fn progress(&self) -> Value {
        let seen = self.window.seen();
        json!({
            "title": seen.title, "seconds": seen.started.elapsed().as_secs_f64(), "budget": seen.seconds,
            "samples": seen.samples, "glimpses": seen.glimpses, "is_stopping": self.stop.load(Ordering::Relaxed),
        })
    }
}

impl<T, G> Drop for Task<T, G> {
    fn drop(&mut self) {
        self.stop();
    }
}
