//! What surrounds a run: earlier files, their access rights, redirections and signals.

use std::fs::{self, File, Permissions};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::process::Stdio;

use crate::support::*;

#[test]
fn a_replaced_file_keeps_its_mode_and_group() {
    let desk = Desk::new();
    let files = ["sol.txt", "next.txt", "sol-week1.txt", "page.html"];
    let access = |name| fs::metadata(desk.path(name)).map(|file| (file.mode(), file.gid())).unwrap();
    for name in files {
        desk.write(name, "earlier");
        fs::set_permissions(desk.path(name), Permissions::from_mode(0o640)).unwrap();
        // Only root may pick any group. For others the test is about the mode.
        let _ = chown(desk.path(name), None, Some(1234));
    }
    let before = files.map(access);
    desk.json(&format!("{TINY_WEEK} --hisOut next.txt --iterations 1"));
    desk.json(&format!("simulate {TINY} --outDir . --html page.html --iterations 1"));
    assert_eq!(files.map(access), before);
    assert!(files.iter().all(|name| desk.read(name) != "earlier"));
}

#[test]
fn standard_output_is_written_through_wherever_it_leads() {
    let desk = Desk::new();
    let line = TINY_WEEK.replace("sol.txt", "/dev/stdout") + " --iterations 1 --json";
    for (appends, opening) in [(true, "earlier\nSOLUTION"), (false, "SOLUTION")] {
        desk.write("log", "earlier\n");
        let log = File::options().write(true).append(appends).truncate(!appends).open(desk.path("log"));
        reply(desk.command(WARDPLAN, &line).stdout(log.unwrap())).ends(0);
        let log = desk.read("log");
        assert!(log.starts_with(opening) && log.ends_with("}\n"), "{log}");
    }
    desk.run(&line).ends(0).says("ASSIGNMENTS");
}

#[test]
fn a_link_stays_and_its_file_is_replaced() {
    let desk = Desk::new();
    symlink("kept.txt", desk.path("sol.txt")).unwrap();
    desk.write("kept.txt", "earlier");
    desk.run(&TINY_WEEK.replace("week0.txt", "gone.txt")).ends(2);
    assert!(!desk.has("kept.txt"));
    desk.json(&format!("{TINY_WEEK} --iterations 1"));
    assert!(desk.path("sol.txt").is_symlink() && desk.read("kept.txt").starts_with("SOLUTION"));
}

#[test]
fn bad_input_leaves_no_earlier_solution() {
    let desk = Desk::new();
    desk.write("bad.txt", "WEEK_DATA\n");
    for line in [
        TINY_WEEK.replace("week0.txt", "bad.txt"),
        TINY_WEEK.replace("sce.txt", "gone.txt"),
        format!("{TINY_WEEK} --method best"),
        format!("{TINY_WEEK} --cusOut ."),
        "static --instance bad.txt --sol sol.txt".into(),
    ] {
        desk.write("sol.txt", "earlier");
        desk.run(&line).ends(2);
        assert!(!desk.has("sol.txt"), "{line}");
    }
}

#[test]
fn flags_that_were_mixed_up_cost_no_input_file() {
    let desk = Desk::new();
    desk.write("ward.txt", fs::read(root().join("tests/wards/shifts.txt")).unwrap());
    desk.run("solve --sce sce.txt --his his.txt --week sol.txt --sol week0.txt").ends(2);
    desk.run("static --instance sol.xml --sol ward.txt").ends(2);
    assert!(desk.has("week0.txt") && desk.has("ward.txt"));
}

#[test]
fn a_hangup_stops_a_run_unless_it_is_ignored() {
    let desk = Desk::new();
    for (trap, code) in [("", 1), ("trap '' HUP;", 0)] {
        desk.write("start.sh", format!("{trap} exec \"$WARDPLAN\" \"$@\""));
        // The run cannot pass its first week before this pipe is read, so the signal is never too late.
        let out = format!("out{code}");
        fs::create_dir(desk.path(&out)).unwrap();
        reply(&mut desk.command("mkfifo", &format!("{out}/history-week0.txt"))).ends(0);
        let mut command =
            desk.command("sh", &format!("start.sh simulate {WARD30} --outDir {out} --iterations 1"));
        let mut child =
            command.env("WARDPLAN", WARDPLAN).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        BufReader::new(child.stderr.take().unwrap()).read_line(&mut String::new()).unwrap();
        // SAFETY: the process is our own child.
        unsafe { libc::kill(child.id() as i32, libc::SIGHUP) };
        desk.read(&format!("{out}/history-week0.txt"));
        assert_eq!(child.wait().unwrap().code(), Some(code));
    }
}

#[test]
fn iterations_beside_a_timeout_warn_once_that_the_clock_is_off() {
    let desk = Desk::with_template();
    let warnings = |line: String| desk.run(&line).ends(0).stderr.matches("--timeout has no effect").count();
    for command in [
        TINY_WEEK.to_owned(),
        format!("static {TINY} --outDir out"),
        format!("compare {TINY}"),
        "plan ward --out planned".into(),
    ] {
        assert_eq!(warnings(format!("{command} --iterations 1 --timeout 5")), 1, "{command}");
    }
    assert_eq!(warnings(format!("{TINY_WEEK} --iterations 1")), 0);
}

#[test]
fn a_key_that_means_nothing_to_us_gets_a_warning() {
    let desk = Desk::new();
    desk.run("generate --nurses 5 --weeks 1 --name w --format json --outDir .").ends(0);
    let line = "validate --sce scenarios/w.json --his histories/w.json --weeks weeks/w-0.json";
    assert_eq!(desk.run(line).ends(0).stderr, "");
    desk.edit("weeks/w-0.json", "\"skill\"", "\"weight\": 50, \"skill\"");
    desk.run(line).ends(0).says("w-0.json:6: `weight` in `requirements` is not supported, and is ignored");
}
