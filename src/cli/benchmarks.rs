//! `bench` and `merge`.

use std::path::Path;

use super::arguments::{self, Merge};
use super::console::{show, tell};
use crate::bench::{self, Bench, Record};
use crate::error::{Error, Result};
use crate::methods::Mode;

pub fn bench(arguments: &arguments::Bench) -> Result<()> {
    let arguments::Bench { set, data, out, only, shard, jobs, rand, json, choice, model, limits } = arguments;
    let mut instances = set.instances();
    instances.retain(|name| only.is_empty() || only.iter().any(|text| is_named(name, text)));
    if instances.is_empty() {
        return Err(Error::input(format_args!(
            "no instance of the set has `{}` in its name",
            only.join("` or `")
        )));
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let bench = Bench {
        set: *set,
        instances,
        data: data.clone(),
        out: out.clone(),
        job: limits.job(choice.settings((!set.has_weeks()).then_some(Mode::Static), *model)?, 0)?,
        seeds: rand.clone(),
        shard: *shard,
        parallel_runs: jobs.map_or((cores / usize::from(limits.threads)).max(1), usize::from),
    };
    let records = bench.run(|record| {
        let cost = record.total.map_or("infeasible".into(), |total| total.to_string());
        tell(format_args!("{}: {cost} in {:.1} s", record.instance, record.seconds));
    })?;
    present(&records, out, *json)?;
    match records.iter().filter(|record| !record.feasible).count() {
        _ if bench.job.is_stopped() => Err(Error::no_roster("interrupted; the same command continues")),
        0 => Ok(()),
        failed => Err(Error::no_roster(format_args!("{failed} of the runs found no feasible roster"))),
    }
}

/// A number is matched whole, so that `Instance1` does not bring `Instance12` along.
fn is_named(name: &str, text: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    name.match_indices(text)
        .any(|(at, _)| !(text.ends_with(is_digit) && name[at + text.len()..].starts_with(is_digit)))
}

pub fn merge(Merge { folders, out, json }: &Merge) -> Result<()> {
    present(&bench::merge(folders, out)?, out, *json)
}

fn present(records: &[Record], out: &Path, as_json: bool) -> Result<()> {
    match as_json {
        true => show(format_args!("{}\n", serde_json::json!({"runs": records}))),
        false => show(format_args!(
            "{}\n Every run is in {}\n",
            bench::summary(records),
            out.join(bench::RESULTS).display()
        )),
    }
}
