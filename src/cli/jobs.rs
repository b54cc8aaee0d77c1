//! From flags to a job and an instance.

use std::path::{Path, PathBuf};
use std::sync::Once;

use super::console;
use super::flags::{Beginning, Choice, Horizon, Limits, Page, Rostering, Source, View};
use crate::error::{Error, Result};
use crate::formats::benchmark::Benchmark;
use crate::formats::files;
use crate::formats::inrc2::{self, Instance};
use crate::methods::{Mode, Model, Settings};
use crate::model::Roster;
use crate::report::{self, Calendar, roster_page};
use crate::run::{Effort, Workers};
use crate::stages::{Job, Outcome};

impl Horizon {
    pub fn read(&self) -> Result<Instance> {
        Instance::read_and_warn(&self.beginning.sce, &self.beginning.his, &self.weeks, &console::warn)
    }

    pub fn files(&self) -> Vec<PathBuf> {
        [&self.beginning.sce, &self.beginning.his].into_iter().chain(&self.weeks).cloned().collect()
    }
}

pub enum Files<'a> {
    Weeks(Horizon),
    Single(&'a PathBuf),
}

impl Source {
    pub fn files(&self) -> Files<'_> {
        let given = |path: &Option<PathBuf>| path.clone().unwrap_or_default();
        let horizon = Horizon {
            beginning: Beginning { sce: given(&self.sce), his: given(&self.his) },
            weeks: self.weeks.clone(),
        };
        self.instance.as_ref().map_or(Files::Weeks(horizon), Files::Single)
    }
}

impl Page {
    pub fn write(&self, outcome: &Outcome, calendar: &Calendar) -> Result<()> {
        self.html
            .iter()
            .try_for_each(|path| files::write(path, &roster_page(&report::View::new(outcome, calendar))))
    }
}

impl Choice {
    /// A method of the mode, or of any. `WARDPLAN_METHOD` is passed over where it names one of the other mode.
    pub fn settings(&self, mode: Option<Mode>, model: Option<Model>) -> Result<Settings> {
        let from_environment = std::env::var("WARDPLAN_METHOD").ok().filter(|name| {
            let is_of_other_mode = Settings::of(name, None).is_ok() && Settings::of(name, mode).is_err();
            !name.is_empty() && !is_of_other_mode
        });
        let mut settings = match (&self.method, from_environment) {
            (Some(name), _) => Settings::of(name, mode)?,
            (None, Some(name)) => Settings::of(&name, mode)
                .map_err(|cause| Error::input(format_args!("WARDPLAN_METHOD: {cause}")))?,
            (None, None) => Settings::of(mode.unwrap_or(Mode::MultiStage).default_method(), mode)?,
        };
        self.parameters.iter().try_for_each(|(name, value)| settings.set(name, *value))?;
        if model.is_some() && settings.method.name != "mip" {
            return Err(Error::input("--model and --export go with --method mip"));
        }
        settings.model = model.unwrap_or_default();
        Ok(settings)
    }
}

impl Limits {
    pub fn job(&self, settings: Settings, seed: i64) -> Result<Job> {
        // A command may make several jobs.
        static WARNING: Once = Once::new();
        if self.iterations.is_some() && self.timeout.is_some() {
            WARNING
                .call_once(|| console::warn("--iterations turns the clock off, so --timeout has no effect"));
        }
        let effort = self.iterations.map(Effort::Iterations).or(self.timeout.map(Effort::Seconds));
        Ok(Job {
            effort,
            seed,
            workers: Workers::new(self.threads.into())?,
            stop: console::stop_flag(),
            ..Job::new(settings)
        })
    }
}

impl Rostering {
    pub fn job(&self, mode: Mode, model: Option<Model>) -> Result<Job> {
        let job = self.search.limits.job(self.choice.settings(Some(mode), model)?, self.search.rand)?;
        Ok(Job { best_effort: self.best_effort, ..job })
    }
}

impl View {
    pub fn calendar(&self, instance: &Instance) -> Calendar {
        Calendar { first_week: instance.history.week, start: self.start }
    }

    /// The instance's own dates come first.
    pub fn calendar_of(&self, benchmark: &Benchmark) -> Calendar {
        Calendar { first_week: 0, start: benchmark.start.or(self.start) }
    }
}

/// One roster per week of the instance.
pub fn read_rosters(instance: &Instance, paths: &[PathBuf]) -> Result<Vec<Roster>> {
    let solutions = instance.read_solutions(paths, &console::warn)?;
    paths
        .iter()
        .zip(&solutions)
        .for_each(|(path, solution)| solution.warn_of_ignored_lines(path, &console::warn));
    Ok(solutions.into_iter().map(|solution| solution.roster).collect())
}

/// The roster of a single-file instance, if a file is given.
pub fn read_roster(benchmark: &Benchmark, paths: &[PathBuf]) -> Result<Option<Roster>> {
    match paths {
        [] => Ok(None),
        [path] => benchmark.read_roster(path).map(Some),
        _ => Err(Error::input(format_args!(
            "expected one solution file for --instance, found {}",
            paths.len()
        ))),
    }
}

/// Checks before the work starts that each output can be written, and would destroy nothing.
pub fn prepare_outputs<'a>(
    outputs: impl IntoIterator<Item = &'a PathBuf>,
    inputs: &[impl AsRef<Path>],
) -> Result<()> {
    let mut taken: Vec<&Path> = inputs.iter().map(AsRef::as_ref).collect();
    for output in outputs {
        if taken.iter().any(|other| files::are_same(other, output)) {
            return Err(Error::in_file(
                output,
                "is also another file of this command; it would be overwritten",
            ));
        }
        files::prepare(output)?;
        taken.push(output);
    }
    Ok(())
}

/// Removes an earlier `--sol` before anything can fail, since the official simulator takes whatever file it finds.
/// A file that reads as input stays: the flags may have been mixed up.
pub fn remove_earlier_solution(sol: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    let is_input = files::is_replaceable(sol) && (inrc2::is_input(sol) || Benchmark::read(sol).is_ok());
    if is_input { Ok(()) } else { files::remove_stale(sol, inputs) }
}
