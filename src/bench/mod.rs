//! Runs a method over a set of public instances, and sets the costs beside the published ones.

mod published;
mod results;

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use itertools::Itertools;
pub use published::Set;
pub use results::{Record, merge, summary};

use crate::error::{Error, ErrorKind, Result};
use crate::formats::benchmark::Benchmark;
use crate::formats::inrc2::{Instance, Syntax};
use crate::model::Cost;
use crate::run::{Effort, Workers};
use crate::stages::{Extent, Folder, Job, Outcome, solve_ward};

pub const RESULTS: &str = "results.csv";

pub struct Bench {
    pub set: Set,
    pub instances: Vec<String>,
    /// Holds the set's files; for INRC-II a folder per dataset, as the competition distributed them.
    pub data: PathBuf,
    pub out: PathBuf,
    /// Its time is per week on INRC-II, and else per run.
    pub job: Job,
    pub seeds: Vec<i64>,
    /// Of the runs, those from this one on in steps of that many.
    pub shard: (usize, usize),
    pub parallel_runs: usize,
}

enum Subject {
    Weeks(Instance),
    Single(Benchmark),
}

struct Task {
    subject: Subject,
    job: Job,
    /// Says which run this is; the results are still blank.
    record: Record,
}

impl Bench {
    /// Makes the runs that the results file does not have yet, and returns the records of all that were asked for.
    pub fn run(&self, finished: impl Fn(&Record) + Sync) -> Result<Vec<Record>> {
        let runs = self
            .seeds
            .iter()
            .unique()
            .cartesian_product(&self.instances)
            .skip(self.shard.0 - 1)
            .step_by(self.shard.1);
        let tasks: Vec<Task> = runs.map(|(&seed, name)| self.task(name, seed)).try_collect()?;
        let file = results::File::open(&self.out.join(RESULTS))?;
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
        let job = Job { seed, grace: Default::default(), ..self.job.clone() };
        let (extent, job, subject) = match published::figure(name, "seconds") {
            None => {
                let instance = read_instance(&self.data, name)?;
                (Extent::from(&instance), job.per_week(instance.weeks.len()), Subject::Weeks(instance))
            }
            Some(seconds) => {
                let benchmark = Benchmark::read(&self.file(name))?;
                let effort = job.effort.or(Some(Effort::Seconds(seconds)));
                (Extent::from(&benchmark.ward), Job { effort, ..job }, Subject::Single(benchmark))
            }
        };
        let budget = match job.effort_for(extent) {
            Effort::Seconds(seconds) => {
                format!("{}s", (seconds * job.solves(extent) as f64 * 1000.0).round() / 1000.0)
            }
            Effort::Iterations(iterations) => format!("{iterations}it"),
        };
        Ok(Task { record: Record::blank(name, &job, budget, extent.weeks), subject, job })
    }

    /// An instance that is a single file, in whichever of its published forms the folder holds.
    fn file(&self, name: &str) -> PathBuf {
        let forms = self.set.extensions().map(|extension| self.data.join(format!("{name}.{extension}")));
        forms.iter().find(|path| path.exists()).unwrap_or(&forms[0]).clone()
    }

    /// The cost is that of the files as they were written.
    fn measure(&self, Task { subject, job, record }: &Task) -> Result<Record> {
        let folder = self.out.join(&record.folder);
        let measured = match subject {
            Subject::Weeks(instance) => measure_weeks(instance, job, &folder),
            Subject::Single(benchmark) => measure_single(benchmark, job, &folder.join("roster.xml")),
        };
        match measured {
            Ok((outcome, written)) => Ok(record.with_results(&outcome, written)),
            Err(error) if error.kind() == ErrorKind::NoRoster => Ok(record.clone()),
            Err(error) => Err(error.about(&self.data.join(&record.instance))),
        }
    }
}

fn measure_weeks(instance: &Instance, job: &Job, folder: &Path) -> Result<(Outcome, Option<Cost>)> {
    let folder = Folder::new(folder, &instance.scenario, Vec::new());
    let outcome = job.solve(instance, Some(&folder))?;
    if !outcome.score.is_feasible() || outcome.weeks_after > 0 {
        return Ok((outcome, None));
    }
    let paths =
        (0..instance.weeks.len()).map(|week| folder.solution(instance.history.week + week)).collect_vec();
    let rosters =
        instance.read_solutions(&paths, &drop)?.into_iter().map(|solution| solution.roster).collect_vec();
    Ok((outcome, Outcome::of_weeks(instance, &rosters).cost()))
}

fn measure_single(benchmark: &Benchmark, job: &Job, file: &Path) -> Result<(Outcome, Option<Cost>)> {
    let outcome = solve_ward(benchmark.ward.clone(), job, None)?;
    benchmark.write_roster(file, &outcome.roster, outcome.cost())?;
    Ok((outcome, Outcome::new(benchmark.ward.clone(), benchmark.read_roster(file)?).cost()))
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
