//! The custom file, a solver's memory from one week to the next: the demand of the weeks so far.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::files;
use super::inrc2::{Scenario, Week};
use crate::error::{Error, Result};
use crate::model::{Demand, WEEK};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Custom {
    version: u32,
    scenario: String,
    /// The index of the week that is to read this file.
    week: usize,
    /// Per week seen, the minimum and optimal cover by day, then shift, then skill.
    demand: Vec<Vec<(u32, u32)>>,
}

/// The demand of earlier weeks, for the solver of `week`.
pub fn read(path: &Path, scenario: &Scenario, week: usize) -> Result<Vec<Demand>> {
    let refuse = |message: String| Err(Error::in_file(path, message));
    let custom: Custom = match serde_json::from_str(&files::read(path)?) {
        Ok(custom) => custom,
        Err(cause) => return refuse(format!("is damaged or not a custom file of wardplan: {cause}")),
    };
    let (shifts, skills) = (scenario.shifts.len(), scenario.skills.len());
    let is_sound = |covers: &Vec<(u32, u32)>| {
        covers.len() == WEEK * shifts * skills && covers.iter().all(|(minimum, optimal)| minimum <= optimal)
    };
    if custom.version != VERSION {
        return refuse(format!(
            "has format version {}, but this program reads version {VERSION}",
            custom.version
        ));
    }
    if custom.scenario != scenario.id || custom.week != week {
        let found = super::quoted(&custom.scenario);
        return refuse(format!(
            "is meant for week {} of {found}, not week {week} of `{}`",
            custom.week, scenario.id
        ));
    }
    if custom.demand.len() > week || !custom.demand.iter().all(is_sound) {
        return refuse("is damaged: its demand does not fit the scenario".into());
    }
    let demand = |covers: &Vec<(u32, u32)>| {
        let mut demand = Demand::from_fn(WEEK, shifts, skills, |_| Week::cover(0, 0));
        demand
            .covers_mut()
            .iter_mut()
            .zip(covers)
            .for_each(|(cover, &(min, opt))| *cover = Week::cover(min, opt));
        demand
    };
    Ok(custom.demand.iter().map(demand).collect())
}

pub fn write(path: &Path, scenario: &Scenario, next_week: usize, seen: &[Demand]) -> Result<()> {
    let demand =
        seen.iter().map(|week| week.covers().iter().map(|cover| (cover.minimum, cover.optimal)).collect());
    let custom =
        Custom { version: VERSION, scenario: scenario.id.clone(), week: next_week, demand: demand.collect() };
    files::write(path, &format!("{}\n", serde_json::json!(custom)))
}
