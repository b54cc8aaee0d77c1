//! A run's output folder, laid out as the official simulator's.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Job;
use crate::error::{Error, Result};
use crate::formats::files;
use crate::formats::inrc2::{History, Instance, Scenario, Solution};
use crate::model::{Roster, WEEK};

const VERSION: u32 = 1;

/// Says which job the folder's files belong to.
#[derive(Serialize, Deserialize)]
struct Manifest {
    version: u32,
    method: String,
    parameters: String,
    rand: i64,
    /// Of the scenario with the history, then of each week.
    checksums: Vec<u32>,
}

pub struct Folder {
    path: PathBuf,
    extension: &'static str,
    /// The run's own input files. They stay until a new file takes their place.
    inputs: Vec<PathBuf>,
}

impl Folder {
    pub fn new(path: &Path, scenario: &Scenario, inputs: Vec<PathBuf>) -> Self {
        Self { path: path.to_owned(), extension: scenario.syntax.extension(), inputs }
    }

    pub fn solution(&self, week: usize) -> PathBuf {
        self.path.join(format!("sol-week{week}.{}", self.extension))
    }

    /// The history after a week.
    fn history(&self, week: usize) -> PathBuf {
        self.path.join(format!("history-week{week}.{}", self.extension))
    }

    pub fn report(&self) -> PathBuf {
        self.path.join("Validator-results.txt")
    }

    fn manifest(&self) -> PathBuf {
        self.path.join("run.json")
    }

    /// Clears what an earlier run left, and returns the weeks that are kept to resume it.
    pub(super) fn begin(&self, instance: &Instance, job: &Job, resume: bool) -> Result<Vec<Roster>> {
        let manifest = Manifest {
            version: VERSION,
            method: job.settings.method.name.into(),
            parameters: job.settings.changes(),
            rand: job.seed,
            checksums: instance.checksums(),
        };
        let kept = if resume { self.finished_weeks(instance, &manifest)? } else { Vec::new() };
        self.clear(instance, kept.len())?;
        files::write(&self.manifest(), &format!("{:#}\n", serde_json::json!(manifest)))?;
        Ok(kept)
    }

    /// Puts a feasible roster of the instance's first weeks in the place of what the folder holds.
    pub fn replace(&self, instance: &Instance, roster: &Roster, report: &str) -> Result<()> {
        self.clear(instance, 0)?;
        // No job is known to have made it, so none may resume it.
        files::remove_stale(&self.manifest(), &self.inputs)?;
        let mut history = instance.history.clone();
        for week in roster.split(WEEK) {
            self.write_week(&instance.scenario, &history, &week, true)?;
            history = history.after(&week);
        }
        files::write(&self.report(), report)
    }

    fn clear(&self, instance: &Instance, kept_weeks: usize) -> Result<()> {
        files::prepare(&self.manifest())?;
        let stale = (instance.history.week + kept_weeks..instance.scenario.weeks).rev();
        // Last things first, so that what is left at any moment is the beginning of one run.
        for path in [self.report()]
            .into_iter()
            .chain(stale.flat_map(|week| [self.history(week), self.solution(week)]))
        {
            files::remove_stale(&path, &self.inputs)?;
        }
        files::remove_drafts(&self.path);
        Ok(())
    }

    fn finished_weeks(&self, instance: &Instance, wanted: &Manifest) -> Result<Vec<Roster>> {
        let weeks = (instance.history.week..)
            .take(instance.weeks.len())
            .take_while(|&week| self.solution(week).exists());
        let weeks: Vec<usize> = weeks.collect();
        if weeks.is_empty() {
            return Ok(Vec::new());
        }
        let found =
            files::read(&self.manifest()).ok().and_then(|text| serde_json::from_str::<Manifest>(&text).ok());
        // Weeks that are not solved yet may change, so that an impossible one can be mended.
        let settled = |manifest: &Manifest| manifest.checksums.get(..=weeks.len()).map(<[u32]>::to_vec);
        let difference = match &found {
            None => Some("has no readable run.json"),
            Some(found) if found.version != VERSION => Some("was written in another format version"),
            Some(found) if settled(found) != settled(wanted) => Some("holds a run on other input files"),
            Some(found)
                if (&found.method, &found.parameters, found.rand)
                    != (&wanted.method, &wanted.parameters, wanted.rand) =>
            {
                Some("holds a run with another --method, --param or --rand")
            }
            Some(_) => None,
        };
        if let Some(difference) = difference {
            return Err(Error::in_file(
                &self.path,
                format_args!("{difference}; leave out --resume to start again"),
            ));
        }
        weeks
            .into_iter()
            .map(|week| Ok(Solution::read(&self.solution(week), &instance.scenario, week, &drop)?.roster))
            .collect()
    }

    /// Writes a week's solution and the history that follows from it.
    pub(super) fn write_week(
        &self,
        scenario: &Scenario,
        before: &History,
        roster: &Roster,
        is_feasible: bool,
    ) -> Result<()> {
        Solution::new(before.week, roster.clone()).write(
            &self.solution(before.week),
            scenario,
            is_feasible,
        )?;
        before.after(roster).write(&self.history(before.week), scenario)
    }
}
