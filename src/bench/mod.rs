//! Runs a method over a set of public instances, and sets the costs beside the published ones.

mod published;
mod results;

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use itertools::Itertools;
pub use published::Set;
pub use results::{Record, summary};

use crate::error::{Error, Result};
use crate::formats::inrc2::{Instance, Syntax};
use crate::methods::Mode;
use crate::run::{Effort, Workers};
use crate::stages::{Folder, Job, Outcome};

pub struct Bench {
    pub instances: Vec<String>,
    /// Holds a folder per dataset, as the competition distributed them.
    pub data: PathBuf,
    pub out: PathBuf,
    /// Its time is per week.
    pub job: Job,
    pub seeds: Vec<i64>,
    pub parallel_runs: usize,
}

struct Task {
    instance: Instance,
    job: Job,
    /// Says which run this is; the results are still blank.
    record: Record,
}

impl Bench {
    pub fn results_file(&self) -> PathBuf {
        self.out.join("results.csv")
    }

    /// Makes the runs that the results file does not have yet, and returns the records of all that were asked for.
    pub fn run(&self, finished: impl Fn(&Record) + Sync) -> Result<Vec<Record>> {
        let runs = self.seeds.iter().unique().cartesian_product(&self.instances);
        let tasks: Vec<Task> = runs.map(|(&seed, name)| self.task(name, seed)).try_collect()?;
        let file = results::File::open(&self.results_file())?;
        let known = file.records()?;
        let open = tasks.iter().filter(|task| !known.iter().any(|record| record.is_same_run(&task.record)));
        let queue = Mutex::new(open.collect_vec().into_iter());
        let next = || queue.lock().ok()?.next().filter(|_| !self.job.is_stopped());
        let work = |()| -> Result<()> {
            while let Some(task) = next() {
                let record = self.measure(task)?;
                // An interrupted run did not have its budget.
                if !self.job.is_stopped() {
                    finished(&record);
                    file.add(record)?;
                }
            }
            Ok(())
        };
        Workers::new(self.parallel_runs)?
            .map(vec![(); self.parallel_runs], work)
            .into_iter()
            .try_collect::<_, (), _>()?;
        let asked = |record: &Record| tasks.iter().any(|task| task.record.is_same_run(record));
        Ok(file.records()?.into_iter().filter(asked).collect())
    }

    fn task(&self, name: &str, seed: i64) -> Result<Task> {
        let instance = read_instance(&self.data, name)?;
        let job = Job { seed, ..self.job.clone() }.per_week(&instance);
        let weeks = if job.mode() == Mode::MultiStage { instance.weeks.len() } else { 1 };
        let budget = match job.effort_for(&instance) {
            Effort::Seconds(seconds) => format!("{}s", (seconds * weeks as f64 * 1000.0).round() / 1000.0),
            Effort::Iterations(iterations) => format!("{iterations}it"),
        };
        Ok(Task { record: Record::blank(name, &job, budget, instance.weeks.len()), instance, job })
    }

    /// The cost is that of the files as they were written.
    fn measure(&self, task: &Task) -> Result<Record> {
        let Task { instance, job, record } = task;
        let folder = Folder::new(&self.out.join(&record.folder), &instance.scenario, Vec::new());
        let outcome = job.solve(instance, Some(&folder))?;
        if !outcome.score.is_feasible() || outcome.weeks_after > 0 {
            return Ok(record.with_results(&outcome, None));
        }
        let paths =
            (0..instance.weeks.len()).map(|week| folder.solution(instance.history.week + week)).collect_vec();
        let rosters =
            instance.read_solutions(&paths)?.into_iter().map(|solution| solution.roster).collect_vec();
        let written = Outcome::of_weeks(instance, &rosters).score;
        Ok(record.with_results(&outcome, written.is_feasible().then(|| written.total())))
    }
}

/// `n035w4_0_1-7-1-8` is dataset n035w4 with history 0 and weeks 1, 7, 1 and 8.
fn read_instance(data: &Path, name: &str) -> Result<Instance> {
    let (dataset, history, weeks) = name
        .split('_')
        .collect_tuple()
        .ok_or_else(|| Error::input(format_args!("`{name}` names no instance")))?;
    let file =
        |stem: String, syntax: Syntax| data.join(dataset).join(format!("{stem}.{}", syntax.extension()));
    let present = [Syntax::Text, Syntax::Json, Syntax::Xml]
        .into_iter()
        .find(|&syntax| file(format!("Sc-{dataset}"), syntax).exists());
    let syntax = present.unwrap_or(Syntax::Text);
    let weeks = weeks.split('-').map(|week| file(format!("WD-{dataset}-{week}"), syntax)).collect_vec();
    Instance::read(
        &file(format!("Sc-{dataset}"), syntax),
        &file(format!("H0-{dataset}-{history}"), syntax),
        &weeks,
    )
}
