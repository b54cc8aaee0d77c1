//! `validate`: what the evaluator says about solution files.

use serde_json::json;

use super::arguments::Validate;
use super::console::show;
use super::jobs::{Files, prepare_outputs, read_roster, read_rosters};
use crate::error::Result;
use crate::formats::benchmark::Benchmark;
use crate::report::{Calendar, View, json, terminal, validator};
use crate::stages::{Extent, Outcome};

pub fn validate(arguments: &Validate) -> Result<()> {
    let Validate { source, page, sols, view } = arguments;
    match source.files() {
        Files::Weeks(horizon) => {
            let instance = horizon.read()?;
            if sols.is_empty() {
                return describe(&instance.scenario.id, (&instance).into(), view.json);
            }
            let outcome = Outcome::of_weeks(&instance, &read_rosters(&instance, sols)?);
            prepare_outputs(&page.html, &[horizon.files(), sols.clone()].concat())?;
            judge(arguments, &outcome, &view.calendar(&instance), validator::report(&outcome))
        }
        Files::Single(path) => {
            let benchmark = Benchmark::read(path)?;
            let Some(roster) = read_roster(&benchmark, sols)? else {
                return describe(&benchmark.ward.name, (&benchmark.ward).into(), view.json);
            };
            prepare_outputs(&page.html, &[path, &sols[0]])?;
            let (calendar, outcome) = (view.calendar_of(&benchmark), Outcome::new(benchmark.ward, roster));
            judge(
                arguments,
                &outcome,
                &calendar,
                format!(
                    "{}\n{}",
                    terminal::hard_rules(&outcome),
                    terminal::costs(&View::new(&outcome, &calendar))
                ),
            )
        }
    }
}

fn judge(arguments: &Validate, outcome: &Outcome, calendar: &Calendar, summary: String) -> Result<()> {
    arguments.page.write(outcome, calendar)?;
    let view = View::new(outcome, calendar);
    if arguments.view.json {
        show(format_args!("{}\n", json::detailed(&view)))?;
    } else {
        let note = terminal::unfinished(outcome).map_or(String::new(), |note| format!("\n {note}\n"));
        show(format_args!("{summary}\n{}{note}", terminal::violations(&view)))?;
    }
    outcome.require_feasible()
}

fn describe(name: &str, Extent { nurses, weeks, first_week, .. }: Extent, as_json: bool) -> Result<()> {
    if as_json {
        return show(format_args!(
            "{}\n",
            json!({"scenario": name, "nurses": nurses, "first_week": first_week, "weeks": weeks})
        ));
    }
    let last = first_week + weeks - 1;
    show(format_args!(
        "The files are sound: {name}, {nurses} nurses, weeks {first_week} to {last}. Give --sols to score a roster.\n"
    ))
}
