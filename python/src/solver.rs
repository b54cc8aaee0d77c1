//! A solve on a thread of its own, while the caller's thread answers signals and calls the callback.
//!
//! So no thread of the solver ever touches Python, and none can be caught by the interpreter's exit.

use std::fmt::Display;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError, PyStopIteration};
use pyo3::prelude::*;
use wardplan::Progress;

use crate::competition::{Instance, Solution};
use crate::{InputError, exception};

/// How long a signal may wait for its handler.
const POLL: Duration = Duration::from_millis(20);
/// What the main thread of the command line has.
const STACK_BYTES: usize = 8 << 20;
const MOST_THREADS: usize = 256;

#[pyclass(frozen, module = "wardplan._native")]
pub struct Solver(wardplan::Solver);

/// The work's result, and whether Ctrl-C cut it short.
pub type Watched<T> = (T, bool);

enum News<T> {
    Progress(Progress),
    Done(Result<T, wardplan::Error>),
}

#[pymethods]
impl Solver {
    #[new]
    fn new(
        method: &str,
        timeout: Option<f64>,
        is_per_week: bool,
        iterations: Option<i64>,
        seed: i64,
        threads: i64,
        parameters: Vec<(String, f64)>,
    ) -> PyResult<Self> {
        let mut solver = wardplan::Solver::new(method).map_err(exception)?.seed(seed);
        for (name, value) in parameters {
            solver = solver.parameter(&name, value).map_err(exception)?;
        }
        if let Some(seconds) = timeout {
            let time = Duration::try_from_secs_f64(seconds).ok().filter(|_| seconds > 0.0);
            let time = time.ok_or_else(|| refused("timeout", "seconds above 0", seconds))?;
            solver = if is_per_week { solver.time_per_week(time) } else { solver.timeout(time) };
        }
        if let Some(count) = iterations {
            let valid = u64::try_from(count).ok().filter(|&count| count > 0);
            solver = solver.iterations(valid.ok_or_else(|| refused("iterations", "1 or more", count))?);
        }
        let valid = usize::try_from(threads).ok().filter(|count| (1..=MOST_THREADS).contains(count));
        let threads =
            valid.ok_or_else(|| refused("threads", format_args!("1 to {MOST_THREADS}"), threads))?;
        solver.threads(threads).map(Self).map_err(exception)
    }

    fn solve(&self, instance: &Instance, callback: Bound<PyAny>) -> PyResult<Watched<Solution>> {
        let instance = instance.0.clone();
        self.watch(&callback, move |solver| solver.solve(&instance).map(Solution))
    }
}

fn refused(name: &str, expected: impl Display, found: impl Display) -> PyErr {
    InputError::new_err(format!("expected {expected} for `{name}`, found {found}"))
}

impl Solver {
    /// The first Ctrl-C, or `StopIteration` from the callback, ends the work with its best roster. Any other
    /// exception leaves at once, and the work ends behind the caller's back.
    pub fn watch<T: Send + 'static>(
        &self,
        callback: &Bound<PyAny>,
        work: impl FnOnce(&wardplan::Solver) -> Result<T, wardplan::Error> + Send + 'static,
    ) -> PyResult<Watched<T>> {
        let (stop, (news, inbox)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
        let progress = news.clone();
        let solver = self.0.clone().stop_when(stop.clone());
        let solver = solver.on_progress(move |step| _ = progress.send(News::Progress(step)));
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        thread.spawn(move || news.send(News::Done(work(&solver))).is_ok())?;
        let result = attend(&Mutex::new(inbox), callback, &stop);
        stop.store(true, Ordering::Relaxed);
        result
    }
}

/// The mutex only lets the inbox be borrowed while the thread is detached from Python.
fn attend<T: Send>(
    inbox: &Mutex<Receiver<News<T>>>,
    callback: &Bound<PyAny>,
    stop: &AtomicBool,
) -> PyResult<Watched<T>> {
    let py = callback.py();
    let mut interrupt = None;
    loop {
        let told = match py.detach(|| inbox.lock().expect("only this thread locks it").recv_timeout(POLL)) {
            Ok(News::Done(Ok(value))) => return Ok((value, interrupt.is_some())),
            Ok(News::Done(Err(error))) => return Err(interrupt.unwrap_or_else(|| exception(error))),
            Ok(News::Progress(Progress { elapsed, week, total, lower_bound, .. }))
                if !stop.load(Ordering::Relaxed) =>
            {
                callback.call1((elapsed.as_secs_f64(), week, total, lower_bound)).map(drop)
            }
            Ok(News::Progress(_)) | Err(RecvTimeoutError::Timeout) => Ok(()),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("the solver failed; its message is on stderr"));
            }
        };
        let Err(raised) = told.and_then(|()| py.check_signals()) else { continue };
        if raised.is_instance_of::<PyKeyboardInterrupt>(py) && interrupt.is_none() {
            interrupt = Some(raised);
        } else if !raised.is_instance_of::<PyStopIteration>(py) {
            return Err(raised);
        }
        stop.store(true, Ordering::Relaxed);
    }
}
