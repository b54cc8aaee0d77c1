//! The benchmark's CSV file: one row per run.

use std::fs;
use std::path::{Component, Path, PathBuf};

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::RESULTS;
use super::published::{figure, paper};
use crate::error::{Error, Result};
use crate::formats::files;
use crate::model::Cost;
use crate::report::terminal::table;
use crate::stages::{Job, Outcome};

const VERSION: u32 = 1;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Record {
    version: u32,
    pub instance: String,
    method: String,
    parameters: String,
    /// Seconds for the whole run, or iterations.
    budget: String,
    threads: usize,
    rand: i64,
    weeks: usize,
    pub feasible: bool,
    pub total: Option<Cost>,
    pub seconds: f64,
    status: String,
    lower_bound: Option<Cost>,
    objective: Option<Cost>,
    /// What the method's own paper reports.
    paper: Option<f64>,
    ratio_paper: Option<f64>,
    competition_best: Option<f64>,
    ratio_competition_best: Option<f64>,
    best_static: Option<f64>,
    ratio_best_static: Option<f64>,
    /// Where the roster is, relative to the file.
    pub folder: String,
}

impl Record {
    pub(super) fn blank(instance: &str, job: &Job, budget: String, weeks: usize) -> Self {
        let (method, parameters) = (job.settings.method.name, job.settings.changes());
        let (threads, rand) = (job.workers.count(), job.seed);
        let variant = [method].into_iter().chain(parameters.split_whitespace()).join("_");
        Self {
            version: VERSION,
            folder: format!("{variant}/{instance}_{budget}_t{threads}_r{rand}"),
            paper: paper(instance, method, &parameters),
            competition_best: figure(instance, "competition_best"),
            best_static: figure(instance, "best_static"),
            instance: instance.to_owned(),
            method: method.to_owned(),
            parameters,
            budget,
            threads,
            rand,
            weeks,
            ..Self::default()
        }
    }

    /// `n035w4` for `n035w4_0_1-7-1-8`, and `sprint` for `sprint_late02`.
    fn dataset(&self) -> String {
        let name = self.instance.split('_').next().unwrap_or_default();
        let has_weeks = self.instance.contains('-');
        if has_weeks { name } else { name.trim_end_matches(char::is_numeric) }.into()
    }

    pub(super) fn is_same_run(&self, other: &Self) -> bool {
        self.folder == other.folder
    }

    /// `total` is absent where there is no feasible roster.
    pub(super) fn with_results(&self, outcome: &Outcome, total: Option<Cost>) -> Self {
        let ratio = |cost: Option<Cost>, base: Option<f64>| Some((cost? as f64 / base? * 1e4).round() / 1e4);
        let objective = outcome.figure("objective").map(|objective| objective as Cost);
        Self {
            feasible: total.is_some(),
            total,
            seconds: (outcome.seconds() * 1e3).round() / 1e3,
            status: outcome.origin.as_ref().map_or("", |origin| origin.status().name()).to_owned(),
            lower_bound: outcome.bound(),
            objective,
            ratio_paper: ratio(objective.or(total), self.paper),
            ratio_competition_best: ratio(total, self.competition_best),
            ratio_best_static: ratio(total, self.best_static),
            ..self.clone()
        }
    }
}

/// Several benchmarks may share one file, so it is read afresh under a lock for every row added.
pub(super) struct File(PathBuf);

impl File {
    pub fn open(path: &Path) -> Result<Self> {
        files::prepare(path)?;
        Ok(Self(path.to_owned()))
    }

    pub fn records(&self) -> Result<Vec<Record>> {
        let text = if self.0.exists() { files::read(&self.0)? } else { String::new() };
        let records: Vec<Record> =
            csv::Reader::from_reader(text.as_bytes()).into_deserialize().try_collect().map_err(|cause| {
                Error::in_file(&self.0, format_args!("is not a results file of this version: {cause}"))
            })?;
        match records.iter().find(|record| record.version != VERSION) {
            Some(record) => Err(Error::in_file(
                &self.0,
                format_args!("has format version {}, not {VERSION}", record.version),
            )),
            None => Ok(records),
        }
    }

    pub fn add(&self, record: Record) -> Result<()> {
        let failed = |cause: &dyn std::fmt::Display| {
            Error::in_file(&self.0, format_args!("cannot be written: {cause}"))
        };
        let lock = fs::File::create(self.0.with_extension("lock")).map_err(|cause| failed(&cause))?;
        lock.lock().map_err(|cause| failed(&cause))?;
        let mut writer = csv::Writer::from_writer(Vec::new());
        for record in
            self.records()?.into_iter().filter(|known| !known.is_same_run(&record)).chain([record.clone()])
        {
            writer.serialize(record).map_err(|cause| failed(&cause))?;
        }
        files::write(&self.0, &writer.into_inner().map_err(|cause| failed(&cause))?)
    }
}

/// Copies the runs of several folders into one, and returns all that it then holds.
pub fn merge(folders: &[PathBuf], out: &Path) -> Result<Vec<Record>> {
    let merged = File::open(&out.join(RESULTS))?;
    for folder in folders {
        let file = File(folder.join(RESULTS));
        if !file.0.exists() {
            return Err(Error::in_file(&file.0, "does not exist; expected a folder that `bench` wrote"));
        }
        let known = merged.records()?;
        for record in
            file.records()?.into_iter().filter(|record| !known.iter().any(|known| known.is_same_run(record)))
        {
            if !Path::new(&record.folder).components().all(|part| matches!(part, Component::Normal(_))) {
                return Err(Error::in_file(
                    &file.0,
                    format_args!("the folder of {} lies outside its own", record.instance),
                ));
            }
            for entry in fs::read_dir(folder.join(&record.folder)).into_iter().flatten().flatten() {
                files::write(
                    &out.join(&record.folder).join(entry.file_name()),
                    &files::read(&entry.path())?,
                )?;
            }
            merged.add(record)?;
        }
    }
    merged.records()
}

/// Means by dataset, by length of the horizon, and over all.
pub fn summary(records: &[Record]) -> String {
    let row = |label: String, group: Vec<&Record>| {
        let mean = |value: &dyn Fn(&Record) -> Option<f64>, digits: usize| {
            let values = group.iter().filter_map(|record| value(record)).collect_vec();
            if values.is_empty() {
                "-".into()
            } else {
                format!("{:.digits$}", values.iter().sum::<f64>() / values.len() as f64)
            }
        };
        vec![
            label,
            group.len().to_string(),
            group.iter().filter(|record| record.feasible).count().to_string(),
            mean(&|record| Some(record.total? as f64), 1),
            mean(&|record| Some(record.seconds / record.weeks as f64), 2),
            mean(&|record| record.ratio_paper, 4),
            mean(&|record| record.ratio_competition_best, 4),
            mean(&|record| record.ratio_best_static, 4),
            mean(
                &|record| Some(record.total? as f64 / record.lower_bound.filter(|&bound| bound > 0)? as f64),
                4,
            ),
        ]
    };
    let grouped = |label: fn(&Record) -> String| {
        records
            .iter()
            .into_group_map_by(move |record| label(record))
            .into_iter()
            .sorted_by(|a, b| a.0.cmp(&b.0))
    };
    let groups = grouped(|record| record.dataset())
        .chain(grouped(|record| format!("{} weeks", record.weeks)))
        .chain(grouped(|_| "all".into()));
    let header = [
        "",
        "runs",
        "feasible",
        "cost",
        "s/week",
        "÷ paper",
        "÷ competition_best",
        "÷ best_static",
        "÷ bound",
    ];
    table(header.map(String::from).into(), groups.map(|(label, group)| row(label, group)), 1)
}
