//! The commands around rostering: checking, histories, made-up wards and benchmarks.

use itertools::Itertools;

use super::arguments::{self, Generate, Validate, View};
use super::console::{show, tell};
use super::jobs::{prepare_outputs, read_rosters, warn_of_ignored_lines};
use crate::bench::{self, Bench};
use crate::error::{Error, Result};
use crate::formats::inrc2::{History, Instance, Scenario, Solution};
use crate::methods::METHODS;
use crate::model::WEEKDAYS;
use crate::report::{json, terminal, validator};
use crate::stages::{self, Outcome};

pub fn validate(arguments: &Validate) -> Result<()> {
    let Validate { horizon, sols, view } = arguments;
    let instance = horizon.read()?;
    if sols.is_empty() {
        return describe(&instance, view);
    }
    let outcome = Outcome::of_weeks(&instance, &read_rosters(&instance, sols)?);
    let calendar = view.calendar(&instance);
    if view.json {
        let mut result = json::result(&outcome);
        result["violations"] = json::violations(&outcome, &calendar);
        show(format_args!("{result}\n"))?;
    } else {
        let note = terminal::unfinished(&outcome).map_or(String::new(), |note| format!("\n {note}\n"));
        show(format_args!(
            "{}\n{}{note}",
            validator::report(&outcome),
            terminal::violations(&outcome, &calendar)
        ))?;
    }
    if outcome.score.is_feasible() { Ok(()) } else { Err(Error::no_roster("the roster breaks a hard rule")) }
}

fn describe(instance: &Instance, view: &View) -> Result<()> {
    let (id, nurses) = (&instance.scenario.id, instance.scenario.nurses.len());
    let (first, weeks) = (instance.history.week, instance.weeks.len());
    if view.json {
        let summary =
            serde_json::json!({"scenario": id, "nurses": nurses, "first_week": first, "weeks": weeks});
        return show(format_args!("{summary}\n"));
    }
    let last = first + weeks - 1;
    show(format_args!(
        "The files are sound: {id}, {nurses} nurses, weeks {first} to {last}. Give --sols to score a roster.\n"
    ))
}

pub fn history(arguments: &arguments::History) -> Result<()> {
    let arguments::History { beginning, sol, history_out } = arguments;
    let scenario = Scenario::read(&beginning.sce)?;
    let history = History::read(&beginning.his, &scenario)?;
    let solution = Solution::read(sol, &scenario, history.week)?;
    warn_of_ignored_lines(sol, &solution);
    if let Some(double) = solution.roster.doubles().first() {
        let (name, day) = (&scenario.nurses.keys()[double.nurse], WEEKDAYS[double.day]);
        return Err(Error::no_roster(format_args!(
            "{}: {name} has two shifts on {day}, so no history follows",
            sol.display()
        )));
    }
    prepare_outputs([history_out], &[&beginning.sce, sol])?;
    history.after(&solution.roster).write(history_out, &scenario)
}

pub fn generate(arguments: &Generate) -> Result<()> {
    let Generate { nurses, weeks, rand, name, format, out } = arguments;
    let name = name.clone().unwrap_or(format!("ward{nurses}"));
    let instance =
        stages::generate::generate(&name, (*nurses).into(), (*weeks).into(), *format, *rand as u64);
    let path = |folder: &str, stem: &str| out.join(folder).join(format!("{stem}.{}", format.extension()));
    // Numbers of equal length, so that a shell lists the weeks in order.
    let digits = (weeks - 1).to_string().len();
    let week_paths = (0..*weeks).map(|week| path("weeks", &format!("{name}-{week:0digits$}"))).collect_vec();
    let (scenario, history) = (path("scenarios", &name), path("histories", &name));
    if let Some(taken) = [&scenario, &history].into_iter().chain(&week_paths).find(|path| path.exists()) {
        return Err(Error::in_file(taken, "exists already; choose another --name or --outDir"));
    }
    instance.scenario.write(&scenario)?;
    instance.history.write(&history, &instance.scenario)?;
    instance
        .weeks
        .iter()
        .zip(&week_paths)
        .try_for_each(|(week, path)| week.write(path, &instance.scenario))?;
    let weeks = week_paths.iter().map(|path| path.display()).join(" ");
    show(format_args!("--sce {} --his {} --weeks {weeks}\n", scenario.display(), history.display()))
}

pub fn bench(arguments: &arguments::Bench) -> Result<()> {
    let arguments::Bench { set, data, out, only, jobs, rand, json, choice, model, limits } = arguments;
    let mut instances = set.instances();
    instances.retain(|name| only.is_empty() || only.iter().any(|text| name.contains(text)));
    if instances.is_empty() {
        return Err(Error::input(format_args!(
            "no instance of the set has `{}` in its name",
            only.join("` or `")
        )));
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let bench = Bench {
        instances,
        data: data.clone(),
        out: out.clone(),
        job: limits.job(choice.settings(None, *model)?, 0)?,
        seeds: rand.clone(),
        parallel_runs: jobs.map_or((cores / usize::from(limits.threads)).max(1), usize::from),
    };
    let records = bench.run(|record| {
        let cost = record.total.map_or("infeasible".into(), |total| total.to_string());
        tell(format_args!("{}: {cost} in {:.1} s", record.instance, record.seconds));
    })?;
    match json {
        true => show(format_args!("{}\n", serde_json::json!({"runs": records})))?,
        false => show(format_args!(
            "{}\n Every run is in {}\n",
            bench::summary(&records),
            bench.results_file().display()
        ))?,
    }
    match records.iter().filter(|record| !record.feasible).count() {
        _ if bench.job.is_stopped() => Err(Error::no_roster("interrupted; the same command continues")),
        0 => Ok(()),
        failed => Err(Error::no_roster(format_args!("{failed} of the runs found no feasible roster"))),
    }
}

pub fn methods() -> Result<()> {
    let blocks = METHODS.iter().map(|method| {
        let mode = method.mode();
        let default = if mode.default_method() == method.name { ", the default" } else { "" };
        let parameters = method.parameters.iter().map(|parameter| {
            format!("    {:12} {}\n", format!("{}={}", parameter.name, parameter.default), parameter.meaning)
        });
        format!(
            "{} ({}{default})\n  {}. Source: {}.\n{}",
            method.name,
            mode.name(),
            method.summary,
            method.source,
            parameters.format("")
        )
    });
    show(blocks.format("\n"))
}
