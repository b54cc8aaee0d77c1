//! The terminal: results on stdout, progress on stderr, and Ctrl-C.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use itertools::Itertools;

use crate::error::{Error, Result};
use crate::model::Cost;
use crate::report::terminal::gap;
use crate::run::{Effort, Event};
use crate::stages::{Extent, Job};

/// Prints a result. A reader that has gone away is no error.
pub fn show(text: impl Display) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match write!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::input(format_args!("cannot print: {cause}")))
        }
        _ => Ok(()),
    }
}

pub fn tell(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

pub fn warn(warning: impl Display) {
    tell(format_args!("warning: {warning}"));
}

/// The flag that Ctrl-C, SIGTERM and SIGHUP raise. A second signal ends the process at once.
pub fn stop_flag() -> Arc<AtomicBool> {
    static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();
    let install = || {
        let flag = Arc::new(AtomicBool::new(false));
        let (raised, mut first) = (flag.clone(), None::<Instant>);
        // Without a handler the signal ends the process, which leaves no half-written file either.
        let handler = move || {
            // `timeout` and `make` pass one signal on twice within a moment.
            if first.get_or_insert_with(Instant::now).elapsed() > Duration::from_millis(500) {
                std::process::exit(130);
            }
            raised.store(true, Ordering::Relaxed);
        };
        keeping_hangups_ignored(|| _ = ctrlc::set_handler(handler));
        flag
    };
    FLAG.get_or_init(install).clone()
}

/// `nohup` ignores SIGHUP so that a run outlives its terminal, and a handler would undo that.
#[cfg(unix)]
fn keeping_hangups_ignored(install: impl FnOnce()) {
    // SAFETY: no handler of ours is in place yet, and ignoring a signal runs no code.
    let ignore = || unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) };
    let was_ignored = ignore() == libc::SIG_IGN;
    install();
    if was_ignored {
        ignore();
    }
}

#[cfg(not(unix))]
fn keeping_hangups_ignored(install: impl FnOnce()) {
    install();
}

/// Seconds into the run, the best cost and the best bound.
type Sample = (f64, Option<Cost>, Option<Cost>);

/// Shows one job's events: as a bar on a terminal, and as occasional lines elsewhere.
pub struct Progress {
    bar: ProgressBar,
    method: &'static str,
    last_week: usize,
    started: Instant,
    samples: Mutex<Vec<Sample>>,
}

impl Progress {
    /// Runs `work` with a job that reports here. Also returns the trace, as CSV.
    pub fn watch<T>(job: &Job, extent: impl Into<Extent>, work: impl FnOnce(&Job) -> T) -> (T, String) {
        Self::watch_as(job.settings.method.name, job, extent, work)
    }

    /// The same under another name than the method's.
    pub fn watch_as<T>(
        name: &'static str,
        job: &Job,
        extent: impl Into<Extent>,
        work: impl FnOnce(&Job) -> T,
    ) -> (T, String) {
        let extent = extent.into();
        let progress = Arc::new(Self {
            bar: bar(job.effort_for(extent), job.solves(extent)),
            method: name,
            last_week: extent.last_week,
            started: Instant::now(),
            samples: Mutex::default(),
        });
        progress.bar.set_prefix(progress.method);
        let listening = progress.clone();
        let result = work(&Job { listener: Arc::new(move |event| listening.hear(event)), ..job.clone() });
        progress.bar.finish_and_clear();
        (result, progress.trace())
    }

    fn hear(&self, event: Event) {
        let (message, is_worth_a_line) = match event {
            Event::Week(week) => (format!("week {week} of 0..{}", self.last_week), true),
            Event::Improved { cost, bound } => {
                let seconds = self.started.elapsed().as_secs_f64();
                let Ok(mut samples) = self.samples.lock() else { return };
                if samples.last().is_some_and(|last| (last.1, last.2) == (cost, bound)) {
                    return;
                }
                let is_new_second = samples.last().is_none_or(|last| last.0.floor() < seconds.floor());
                samples.push((seconds, cost, bound));
                let gap = cost.zip(bound).map(|(cost, bound)| format!("gap {}", gap(cost, bound)));
                let parts = [
                    cost.map(|cost| format!("cost {cost}")),
                    bound.map(|bound| format!("bound {bound}")),
                    gap,
                ];
                (
                    parts
                        .into_iter()
                        .flatten()
                        .reduce(|a, b| a + ", " + &b)
                        .unwrap_or("no feasible roster".into()),
                    is_new_second,
                )
            }
        };
        if self.bar.is_hidden() && is_worth_a_line {
            tell(format_args!("{} at {:.1} s: {message}", self.method, self.started.elapsed().as_secs_f64()));
        }
        self.bar.set_message(message);
    }

    fn trace(&self) -> String {
        let samples = self.samples.lock().map(|samples| samples.clone()).unwrap_or_default();
        let last =
            samples.last().map(|&(_, cost, bound)| (self.started.elapsed().as_secs_f64(), cost, bound));
        let lines = samples.into_iter().chain(last).map(|(seconds, cost, bound)| {
            let gap = cost.zip(bound).filter(|&(cost, bound)| bound > 0 || cost == 0);
            let gap = gap.map(|(cost, bound)| format!("{:.6}", (cost - bound) as f64 / bound.max(1) as f64));
            format!(
                "{seconds:.3},{},{},{}\n",
                cost.iter().join(""),
                bound.iter().join(""),
                gap.unwrap_or_default()
            )
        });
        ["seconds,cost,bound,gap\n".to_owned()].into_iter().chain(lines).collect()
    }
}

/// Fills with the time that passes. Without a clock it spins.
fn bar(effort: Effort, solves: usize) -> ProgressBar {
    const WIDTH: usize = 30;
    let filled = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        if let Effort::Seconds(seconds) = effort {
            let done = ((state.elapsed().as_secs_f64() / (seconds * solves as f64)).min(1.0) * WIDTH as f64)
                as usize;
            let _ = write!(out, "{}{} ", "█".repeat(done), "░".repeat(WIDTH - done));
        }
    };
    let style = ProgressStyle::with_template("{spinner} {prefix} {filled}{elapsed} {wide_msg}");
    let bar = ProgressBar::new_spinner()
        .with_style(style.expect("the template is valid").with_key("filled", filled));
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(120));
    }
    bar
}
