//! Seeded damage to every kind of input: the answer is a result or a message, never a crash.

use std::fs;

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::support::*;

const NUMBERS: [&str; 8] = ["0", "-1", "7", "100000", "4294967296", "1e9", "0.5", ""];

/// Drops or repeats a line, cuts the text short, or puts another word or number in the place of one.
fn damaged(text: &str, seed: u64) -> String {
    let rng = &mut rand_pcg::Pcg64Mcg::seed_from_u64(seed);
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect_vec();
    let numbers = words.iter().copied().filter(|word| word.parse::<u32>().is_ok()).collect_vec();
    let replaced = |word: &str, by: &str| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        [&text[..start], by, &text[start + word.len()..]].concat()
    };
    let line = *text.split_inclusive('\n').collect_vec().choose(rng).unwrap();
    match (seed % 6, numbers.choose(rng)) {
        (0, _) => replaced(line, ""),
        (1, _) => replaced(line, &line.repeat(2)),
        (2, _) => text.chars().take(rng.random_range(0..text.len())).collect(),
        (3 | 4, Some(number)) => replaced(number, NUMBERS.choose(rng).unwrap()),
        _ => replaced(words.choose(rng).unwrap(), words.choose(rng).unwrap()),
    }
}

fn endure(desk: &Desk, files: &[&str], line: &str, seeds: u64) {
    for file in files {
        let text = desk.read(file);
        for seed in 0..seeds {
            desk.write(file, damaged(&text, seed));
            let reply = desk.run(line);
            assert!(
                reply.code == 0 || (reply.code <= 2 && reply.stderr.contains("error: ")),
                "{file}, seed {seed}: {}",
                reply.stderr
            );
        }
        desk.write(file, text);
    }
}

#[test]
fn inrc2_files() {
    let desk = Desk::new();
    desk.json(&format!("simulate {TINY} --outDir . --iterations 1"));
    endure(
        &desk,
        &["sce.txt", "his.txt", "week0.txt", "sol-week0.txt"],
        &format!("validate {TINY} --sols {} --html page.html", sols(".", 2)),
        48,
    );
    endure(
        &desk,
        &["sce.txt", "his.txt", "week0.txt"],
        &format!("{TINY_WEEK} --iterations 1 --param futures=1"),
        36,
    );
}

#[test]
fn instances_of_the_other_families() {
    let desk = Desk::new();
    for file in ["inrc1.xml", "shifts.txt", "patterns.xml"] {
        fs::copy(root().join("tests/wards").join(file), desk.path(file)).unwrap();
        let line = format!("static --instance {file} --sol sol.xml --iterations 1 --html page.html");
        endure(&desk, &[file], &line, 72);
        desk.run(&line).ends(0);
        endure(&desk, &["sol.xml"], &format!("validate --instance {file} --sols sol.xml"), 24);
    }
}

#[test]
fn workbooks() {
    let desk = Desk::with_template();
    desk.json("plan ward --out jan --iterations 1");
    let files = fs::read_dir(desk.path("jan"))
        .unwrap()
        .map(|entry| format!("jan/{}", entry.unwrap().file_name().display()))
        .collect_vec();
    endure(&desk, &files.iter().map(String::as_str).collect_vec(), "check jan --html page.html", 24);
}
