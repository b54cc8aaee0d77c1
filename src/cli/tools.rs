//! The small commands around rostering: histories, made-up wards and the list of methods.

use itertools::Itertools;

use super::arguments::{self, Generate};
use super::console::{show, warn};
use super::jobs::prepare_outputs;
use crate::error::{Error, Result};
use crate::formats::inrc2::{History, Scenario, Solution};
use crate::methods::METHODS;
use crate::model::WEEKDAYS;
use crate::stages::generate::{Size, generate_sized};

pub fn history(arguments: &arguments::History) -> Result<()> {
    let arguments::History { beginning, sol, history_out } = arguments;
    let scenario = Scenario::read(&beginning.sce, &warn)?;
    let history = History::read(&beginning.his, &scenario, &warn)?;
    let solution = Solution::read(sol, &scenario, history.week, &warn)?;
    solution.warn_of_ignored_lines(sol, &warn);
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
    let Generate { nurses, weeks, shifts, skills, rand, name, format, out } = arguments;
    let name = name.clone().unwrap_or(format!("ward{nurses}"));
    let size = Size {
        nurses: (*nurses).into(),
        weeks: (*weeks).into(),
        shifts: (*shifts).into(),
        skills: (*skills).into(),
    };
    let instance = generate_sized(&name, size, *format, *rand as u64);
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

pub fn methods() -> Result<()> {
    let blocks = METHODS.iter().map(|method| {
        let mode = method.mode();
        let default = if mode.default_method() == method.name { ", the default" } else { "" };
        let parameters = method.parameters.iter().map(|parameter| {
            format!("    {:12} {}\n", format!("{}={}", parameter.name, parameter.default), parameter.meaning)
        });
        format!(
            "{} ({}{default})\n  {}.\n  For {}. Source: {}.\n{}",
            method.name,
            mode.name(),
            method.summary,
            method.wards,
            method.source,
            parameters.format("")
        )
    });
    show(blocks.format("\n"))
}

pub fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(
        shell,
        &mut <arguments::Cli as clap::CommandFactory>::command(),
        "wardplan",
        &mut script,
    );
    show(String::from_utf8_lossy(&script))
}
