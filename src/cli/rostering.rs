//! The commands that make rosters.

use std::path::PathBuf;

use itertools::Itertools;

use super::arguments::{Compare, Simulate, Solve, Static};
use super::console::{Progress, show, warn};
use super::flags::{Horizon, View};
use super::jobs::{Files, prepare_outputs, read_roster, read_rosters, remove_earlier_solution};
use crate::error::{Error, Result};
use crate::formats::benchmark::Benchmark;
use crate::formats::inrc2::{Instance, Solution};
use crate::formats::{custom, files};
use crate::methods::{Mode, Settings, Status, formulate};
use crate::mip::Mps;
use crate::model::{Roster, Ward};
use crate::report::comparison::Comparison;
use crate::report::{self, Calendar, comparison_page, explain_shortfall, json, terminal, validator};
use crate::stages::{self, Folder, Job, Outcome};

pub fn solve(arguments: &Solve) -> Result<()> {
    let Solve { beginning, week, sol, custom_in, custom_out, history_out, rostering } = arguments;
    remove_earlier_solution(
        sol,
        &[&beginning.sce, &beginning.his, week].into_iter().chain(custom_in).collect_vec(),
    )?;
    let job = rostering.job(Mode::MultiStage, None)?;
    let instance = Instance::read_and_warn(&beginning.sce, &beginning.his, &[week], &warn)?;
    let Instance { scenario, history, weeks } = &instance;
    let remembered = custom_in.as_ref().map(|path| custom::read(path, scenario, history.week)).transpose();
    let mut seen = remembered
        .inspect_err(|cause| warn(format_args!("{cause}; solving without it")))
        .ok()
        .flatten()
        .unwrap_or_default();
    // The next history may replace this one; nothing else may.
    prepare_outputs([sol].into_iter().chain(custom_out), &[&beginning.sce, &beginning.his, week])?;
    prepare_outputs(history_out, &[&beginning.sce, week, sol].into_iter().chain(custom_out).collect_vec())?;
    [sol].into_iter().chain(history_out).try_for_each(|path| scenario.syntax_for(path).map(drop))?;
    let inputs = [&beginning.his].into_iter().chain(custom_in).collect_vec();
    [sol]
        .into_iter()
        .chain(history_out)
        .chain(custom_out)
        .try_for_each(|path| files::remove_stale(path, &inputs))?;

    let outcome = Progress::watch(&job, &instance, |job| stages::solve_week(&instance, &seen, job))
        .0
        .map_err(|cause| cause.about(&beginning.sce))?;
    let is_feasible = outcome.score.is_feasible();
    if is_feasible || job.best_effort {
        Solution::new(history.week, outcome.roster.clone()).write(sol, scenario, is_feasible)?;
        seen.push(weeks[0].demand.clone());
        custom_out.iter().try_for_each(|path| custom::write(path, scenario, history.week + 1, &seen))?;
        history_out.iter().try_for_each(|path| history.after(&outcome.roster).write(path, scenario))?;
    }
    present(&outcome, 1, &rostering.view.calendar(&instance), &job, &rostering.view)
}

pub fn simulate(arguments: &Simulate) -> Result<()> {
    let Simulate { horizon, out, resume, page, rostering } = arguments;
    let job = rostering.job(Mode::MultiStage, None)?;
    let instance = horizon.read()?;
    prepare_outputs(&page.html, &horizon.files())?;
    let folder = Folder::new(out, &instance.scenario, horizon.files());
    let outcome =
        Progress::watch(&job, &instance, |job| stages::simulate(&instance, job, Some(&folder), *resume))
            .0
            .map_err(|cause| cause.about(&horizon.beginning.sce))?;
    write_report(&outcome, &instance, &job, &folder)?;
    let calendar = rostering.view.calendar(&instance);
    page.write(&outcome, &calendar)?;
    present(&outcome, instance.weeks.len(), &calendar, &job, &rostering.view)
}

pub fn solve_static(arguments: &Static) -> Result<()> {
    let inputs = arguments.source.instance.iter().chain(&arguments.initial).collect_vec();
    arguments.sol.iter().try_for_each(|sol| remove_earlier_solution(sol, &inputs))?;
    let Static { source, model, export, rostering, .. } = arguments;
    let job = rostering.job(Mode::Static, model.or(export.as_ref().map(|_| Default::default())))?;
    let (outcome, calendar, samples) = match source.files() {
        Files::Weeks(horizon) => static_weeks(arguments, &horizon, &job)?,
        Files::Single(path) => static_single(arguments, path, &job)?,
    };
    arguments.trace.iter().try_for_each(|path| files::write(path, &samples))?;
    arguments.page.write(&outcome, &calendar)?;
    present(&outcome, outcome.weeks(), &calendar, &job, &rostering.view)
}

/// Also returns the trace.
fn static_weeks(arguments: &Static, horizon: &Horizon, job: &Job) -> Result<(Outcome, Calendar, String)> {
    let instance = horizon.read()?;
    instance.require_whole_horizon()?;
    let start =
        (!arguments.initial.is_empty()).then(|| read_rosters(&instance, &arguments.initial)).transpose()?;
    let start = start.map(|weeks| Roster::joined(instance.scenario.nurses.len(), &weeks));
    let inputs = [horizon.files(), arguments.initial.clone()].concat();
    prepare_extras(arguments, &inputs, &instance.ward(), job)?;
    let folder = Folder::new(&arguments.out.clone().unwrap_or_default(), &instance.scenario, inputs);
    let (outcome, samples) = Progress::watch(job, &instance, |job| {
        stages::solve_whole(&instance, job, start.as_ref(), Some(&folder))
    });
    let outcome = outcome.map_err(|cause| cause.about(&horizon.beginning.sce))?;
    write_report(&outcome, &instance, job, &folder)?;
    Ok((outcome, arguments.rostering.view.calendar(&instance), samples))
}

fn static_single(arguments: &Static, path: &PathBuf, job: &Job) -> Result<(Outcome, Calendar, String)> {
    let benchmark = Benchmark::read(path)?;
    let start = read_roster(&benchmark, &arguments.initial)?;
    let sol = arguments.sol.clone().unwrap_or_default();
    prepare_outputs([&sol], &[path])?;
    prepare_extras(
        arguments,
        &[&[path.clone(), sol.clone()], &arguments.initial[..]].concat(),
        &benchmark.ward,
        job,
    )?;
    files::remove_stale(&sol, &arguments.initial)?;
    let ward = &benchmark.ward;
    let (outcome, samples) =
        Progress::watch(job, ward, |job| stages::solve_ward(ward.clone(), job, start.as_ref()));
    let outcome = outcome.map_err(|cause| cause.about(path))?;
    if outcome.score.is_feasible() || job.best_effort {
        benchmark.write_roster(&sol, &outcome.roster, outcome.cost())?;
    }
    Ok((outcome, arguments.rostering.view.calendar_of(&benchmark), samples))
}

/// Checks the optional outputs, and exports the model.
fn prepare_extras(
    Static { trace, export, page, .. }: &Static,
    inputs: &[PathBuf],
    ward: &Ward,
    job: &Job,
) -> Result<()> {
    prepare_outputs(trace.iter().chain(export).chain(&page.html), inputs)?;
    export.iter().try_for_each(|path| {
        let (program, _) =
            formulate(ward, job.settings.model, &Roster::empty(ward.nurses.len(), ward.days()), |_, _| true);
        files::write(path, &Mps(&program).to_string())
    })
}

pub fn compare(arguments: &Compare) -> Result<()> {
    let Compare { horizon, out, methods, html, search, view } = arguments;
    let methods: Vec<Settings> = methods.iter().map(|name| Settings::of(name, None)).try_collect()?;
    let instance = horizon.read()?;
    instance.require_whole_horizon()?;
    prepare_outputs(html, &horizon.files())?;
    let calendar = view.calendar(&instance);
    let mut outcomes = Vec::new();
    for settings in methods.into_iter().unique_by(|settings| settings.method.name) {
        let name = settings.method.name;
        let job = search.limits.job(settings, search.rand)?.per_week(instance.weeks.len());
        if job.is_stopped() {
            return Err(Error::no_roster(format_args!("interrupted before {name}")));
        }
        let folder =
            out.as_ref().map(|out| Folder::new(&out.join(name), &instance.scenario, horizon.files()));
        let outcome = Progress::watch(&job, &instance, |job| job.solve(&instance, folder.as_ref()))
            .0
            .map_err(|cause| cause.about(&horizon.beginning.sce))?;
        if let Some(failure) = failure(&outcome, instance.weeks.len(), &calendar) {
            return Err(Error::no_roster(format_args!("{name}: {failure}")));
        }
        folder.iter().try_for_each(|folder| write_report(&outcome, &instance, &job, folder))?;
        outcomes.push(outcome);
    }
    let comparison = Comparison(outcomes);
    html.iter().try_for_each(|path| files::write(path, &comparison_page(&comparison, &calendar)))?;
    if view.json { show(format_args!("{}\n", comparison.json())) } else { show(comparison.table()) }
}

fn write_report(outcome: &Outcome, instance: &Instance, job: &Job, folder: &Folder) -> Result<()> {
    if outcome.weeks() == instance.weeks.len() && (outcome.score.is_feasible() || job.best_effort) {
        files::write(&folder.report(), &validator::report(outcome))?;
    }
    Ok(())
}

/// Prints the outcome, and fails unless it is a feasible roster of all the weeks asked for.
fn present(outcome: &Outcome, weeks: usize, calendar: &Calendar, job: &Job, view: &View) -> Result<()> {
    let is_feasible = outcome.score.is_feasible();
    if view.json {
        show(format_args!("{}\n", json::result(outcome)))?;
    } else if is_feasible || job.best_effort {
        let view = report::View::new(outcome, calendar);
        show(format_args!("{}\n{}", terminal::grid(&view), terminal::costs(&view)))?;
    }
    let advice = match (is_feasible, job.best_effort) {
        (true, _) => "; --resume continues",
        (false, true) => "\nThe roster with the least shortfall was written, marked as best effort.",
        (false, false) => "\n--best-effort writes the roster with the least shortfall.",
    };
    failure(outcome, weeks, calendar).map_or(Ok(()), |failure| Err(Error::no_roster(failure + advice)))
}

fn failure(outcome: &Outcome, asked: usize, calendar: &Calendar) -> Option<String> {
    if outcome.score.is_feasible() {
        let done = outcome.weeks();
        return (done < asked).then(|| format!("interrupted after {done} of {asked} weeks"));
    }
    let finding = match outcome.origin.as_ref()?.status() {
        Status::Infeasible => "no roster meets the minimum cover; the one with the least shortfall misses",
        _ => "no feasible roster was found within the budget; the best one misses",
    };
    Some(format!("{finding}\n  {}", explain_shortfall(outcome, calendar).join("\n  ")))
}
