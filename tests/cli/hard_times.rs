//! A run that is killed, runs out of disk, or loses its reader leaves whole files or none.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::Duration;

use rand::{RngExt, SeedableRng};

use crate::support::*;

/// Every file of a folder, the hidden ones too.
fn contents(desk: &Desk, folder: &str) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(desk.path(folder)).unwrap().map(Result::unwrap);
    entries.map(|entry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap())).collect()
}

/// Runs a command that cannot write more than so many blocks of 512 bytes into a file.
fn with_little_room(desk: &Desk, blocks: u32, line: &str) -> Reply {
    desk.write("cramped.sh", format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$WARDPLAN\" \"$@\""));
    reply(desk.command("sh", &format!("cramped.sh {line}")).env("WARDPLAN", WARDPLAN))
}

/// When the kill lands is left to chance, and must not matter.
#[test]
fn a_run_that_is_killed_at_any_moment_is_resumed_to_the_same_files() {
    let desk = Desk::new();
    let line =
        |out, seed| format!("simulate {TINY} --outDir {out} --iterations 1 --param futures=2 --rand {seed}");
    desk.json(&line("whole", 1));
    let (whole, rng) = (contents(&desk, "whole"), &mut rand_pcg::Pcg64Mcg::seed_from_u64(0));
    for round in 0..40 {
        // An earlier run with another week leaves files that must never pass for this one's.
        desk.json(&line("out", 2).replace("week0.txt week1.txt", "week1.txt week0.txt"));
        let mut child = desk
            .command(WARDPLAN, &line("out", 1))
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        BufReader::new(child.stderr.take().unwrap()).lines().nth(round % 2).unwrap().unwrap();
        std::thread::sleep(Duration::from_micros(2_f64.powf(rng.random_range(5.0..15.0)) as u64));
        child.kill().unwrap();
        child.wait().unwrap();
        for (name, bytes) in contents(&desk, "out").iter().filter(|(name, _)| !name.starts_with('.')) {
            assert_eq!(Some(bytes), whole.get(name), "round {round}, {name}");
        }
        desk.write("out/.wardplan-draft-killed", "SOLUTION");
        desk.json(&format!("{} --resume", line("out", 1)));
        assert_eq!(contents(&desk, "out"), whole, "round {round}");
    }
}

#[test]
fn a_full_disk_is_named_and_resume_finishes_the_job() {
    let desk = Desk::new();
    let line = format!("simulate {WARD30} --outDir out --method extended-ip --iterations 1");
    desk.json(&line);
    let whole = contents(&desk, "out");
    with_little_room(&desk, 1, &line).ends(2).says("sol-week0.txt: cannot be written");
    assert_eq!(contents(&desk, "out").into_keys().collect::<Vec<_>>(), ["run.json"]);
    desk.json(&format!("{line} --resume"));
    assert_eq!(contents(&desk, "out"), whole);
}

#[test]
fn a_solve_that_fails_leaves_none_of_the_last_ones_files() {
    let desk = Desk::new();
    let line = format!("{TINY_WEEK} --hisOut next.txt --cusOut cus --iterations 1");
    desk.json(&line);
    with_little_room(&desk, 0, &line).ends(2).says("sol.txt: cannot be written");
    assert_eq!(["sol.txt", "next.txt", "cus"].map(|name| desk.has(name)), [false; 3]);
    // The history that a solve was to replace is its input, and stays.
    let history = desk.read("his.txt");
    with_little_room(&desk, 0, &format!("{TINY_WEEK} --hisOut his.txt --iterations 1")).ends(2);
    assert_eq!(desk.read("his.txt"), history);
}

#[test]
fn a_workbook_of_csv_files_is_replaced_whole_or_not_at_all() {
    let desk = Desk::with_template();
    desk.json("plan ward --out jan --iterations 1");
    let before = contents(&desk, "jan");
    desk.write("ward/About.csv", "a sheet of the user's own\n");
    with_little_room(&desk, 4, "plan ward --out jan --iterations 1").ends(2).says("cannot be written");
    assert_eq!(contents(&desk, "jan"), before);
}

#[test]
fn a_reader_that_has_gone_costs_no_file() {
    let desk = Desk::new();
    let line = format!("simulate {TINY} --outDir out --iterations 1");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status =
        desk.command(WARDPLAN, &line).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
    assert!(status.success() && desk.has("out/Validator-results.txt"));
    if let Ok(full) = File::options().write(true).open("/dev/full") {
        reply(desk.command(WARDPLAN, &line).stdout(full)).ends(2).says("cannot print");
        assert!(desk.has("out/Validator-results.txt"));
    }
}
