//! Every reader, for `cargo fuzz`. This module exists only in its builds.
//!
//! An input is a folder of files: each starts with a form feed and its name on a line.

use std::fs;
use std::path::Path;

use crate::bench;
use crate::document::Document;
use crate::error::Result;
use crate::formats::benchmark::Benchmark;
use crate::formats::custom;
use crate::formats::inrc2::Instance;
use crate::planning;
use crate::report::{Calendar, View, json};
use crate::stages::Outcome;

/// Reads and scores the files. The name of the first says which reader they are for.
pub fn read(input: &[u8]) {
    let folder = tempfile::tempdir().expect("there is room for temporary files");
    let mut names = Vec::new();
    for file in input.split(|&byte| byte == 0x0c).take(20) {
        let (name, bytes) = file.split_at(file.iter().position(|&byte| byte == b'\n').unwrap_or(0));
        let name = String::from_utf8_lossy(name)
            .replace(|c: char| !c.is_ascii_alphanumeric() && !". ".contains(c), "");
        names.extend(
            fs::write(folder.path().join(&name), bytes.get(1..).unwrap_or_default()).ok().map(|()| name),
        );
    }
    let _ = match names.first().map(String::as_str) {
        Some("sce") => inrc2(folder.path()),
        Some("instance") => benchmark(folder.path()),
        Some("results.csv") => bench::merge(&[folder.path().into()], &folder.path().join("all"))
            .map(|runs| _ = bench::summary(&runs)),
        Some("ward.json") => workbook(&folder.path().join("ward.json")),
        _ => workbook(folder.path()),
    };
}

/// Reads an .xlsx or .ods file.
pub fn read_packed(input: &[u8]) {
    let file =
        tempfile::Builder::new().suffix(".xlsx").tempfile().expect("there is room for temporary files");
    fs::write(file.path(), input).expect("there is room for temporary files");
    let _ = workbook(file.path());
}

fn inrc2(folder: &Path) -> Result<()> {
    let instance = Instance::read(&folder.join("sce"), &folder.join("his"), &[folder.join("week")])?;
    let _ = custom::read(&folder.join("cus"), &instance.scenario, instance.history.week + 1);
    let roster = instance.read_solutions(&[folder.join("sol")], &drop)?.remove(0).roster;
    describe(&Outcome::of_weeks(&instance, &[roster]), None);
    Ok(())
}

fn benchmark(folder: &Path) -> Result<()> {
    let benchmark = Benchmark::read(&folder.join("instance"))?;
    let roster = benchmark.read_roster(&folder.join("sol"))?;
    describe(&Outcome::new(benchmark.ward, roster), benchmark.start);
    Ok(())
}

fn workbook(path: &Path) -> Result<()> {
    let document = Document::read(path)?;
    json::detailed(&document.view(&planning::check(&document.real)));
    Ok(())
}

fn describe(outcome: &Outcome, start: Option<chrono::NaiveDate>) {
    json::detailed(&View::new(outcome, &Calendar { first_week: 0, start }));
}
