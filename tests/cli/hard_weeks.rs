use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use crate::support::*;

/// Monday needs three charge nurses. There are two, and B comes off a night.
fn impossible() -> Desk {
    let desk = Desk::new();
    desk.edit("week0.txt", "Day Charge (1,1)", "Day Charge (3,3)");
    desk
}

#[test]
fn an_impossible_week_is_explained_and_leaves_no_stale_solution() {
    let desk = impossible();
    for method in ["lookahead", "extended-ip", "basic-ip"] {
        desk.write("sol.txt", "stale");
        desk.run(&format!("{TINY_WEEK} --iterations 5 --method {method}")).ends(1).says(
            "week 0 Mon, Day as Charge: needs 3, 2 qualified, 1 of them blocked by Sunday's Night shift",
        );
        assert!(!desk.has("sol.txt"));
    }
}

#[test]
fn best_effort_writes_the_least_shortfall_and_still_fails() {
    let desk = impossible();
    let commands = [
        "simulate",
        "static",
        "static --method mip",
        "static --method lafo-mip",
        "static --method branch-and-price",
    ];
    for command in commands {
        let line = format!("{command} {TINY} --outDir out --iterations 5 --json");
        let result = desk.run(&format!("{line} --best-effort")).ends(1).json();
        assert_eq!(
            (&result["status"], &result["hard"]["minimum_coverage"]),
            (&json!("infeasible"), &json!(1))
        );
        // Giving up the slot would cost the validator no more, but the one nurse who can fill it does.
        assert_eq!(desk.read("out/sol-week0.txt").matches("Mon Day Charge").count(), 1, "{command}");
        assert!(desk.read("out/sol-week0.txt").contains("BEST EFFORT") && result["lower_bound"].is_null());
        assert_eq!(
            desk.run(&format!("validate {TINY} --json --sols {}", sols("out", 2))).ends(1).json()["hard"],
            result["hard"]
        );
        desk.run(&line).ends(1);
        assert!(
            !desk.has("out/sol-week0.txt")
                && !desk.has("out/sol-week1.txt")
                && !desk.has("out/Validator-results.txt")
        );
    }
}

#[test]
fn a_slot_below_its_minimum_is_one_violation_and_costs_no_optimal_cover() {
    let desk = Desk::new();
    let demand = "Day Charge (2,3) (1,2) (0,0) (0,0) (0,0) (0,0) (0,0)";
    desk.write("week0.txt", format!("WEEK_DATA\ntiny\nREQUIREMENTS\n{demand}\nSHIFT_OFF_REQUESTS = 0\n"));
    desk.write("sol.txt", "SOLUTION\n0 tiny\nASSIGNMENTS = 1\nA Tue Day Charge\n");
    let line = "validate --sce sce.txt --his his.txt --weeks week0.txt --sols sol.txt";
    desk.run(line)
        .ends(1)
        .says("Minimal coverage constraints: 1\n")
        .says("Optimal coverage constraints: 30\n");
    let result = desk.run(&format!("{line} --json")).ends(1).says("needs 2, has 0").json();
    assert_eq!([&result["hard"]["minimum_coverage"], &result["costs"]["optimal_coverage"]], [1, 30]);
}

#[test]
fn a_skill_that_nobody_has_costs_its_cover_or_is_named() {
    let desk = Desk::new();
    desk.edit("sce.txt", "SKILLS = 2", "SKILLS = 3\nMidwife");
    desk.edit(
        "week0.txt",
        "REQUIREMENTS",
        "REQUIREMENTS\nDay Midwife (0,2) (0,0) (0,0) (0,0) (0,0) (0,0) (0,0)",
    );
    let line = format!("static {TINY} --outDir out --iterations 100000 --method branch-and-price");
    assert_eq!(total(&desk.json(&line)), total(&Desk::new().json(&line)) + 60);
    desk.edit("week0.txt", "Midwife (0,2)", "Midwife (1,2)");
    desk.run(&format!("{TINY_WEEK} --iterations 2")).ends(1).says("Day as Midwife: needs 1, 0 qualified");
}

#[test]
fn the_least_of_time_still_gives_a_feasible_roster() {
    let desk = Desk::new();
    for command in [
        "simulate",
        "simulate --method extended-ip",
        "static",
        "static --method mip",
        "static --method lafo-mip",
    ] {
        assert_eq!(desk.json(&format!("{command} {WARD30} --outDir out --timeout 1e-9"))["feasible"], true);
    }
}

/// Signals the command once it has reported progress, and returns its exit code.
fn interrupt(desk: &Desk, line: &str, signal: i32) -> i32 {
    let mut child =
        desk.command(WARDPLAN, line).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    // The pipe closes after this line, which must not hurt either.
    BufReader::new(child.stderr.take().unwrap()).read_line(&mut String::new()).unwrap();
    // SAFETY: the process is our own child.
    unsafe { libc::kill(child.id() as i32, signal) };
    child.wait().unwrap().code().unwrap()
}

#[test]
fn a_signal_keeps_the_best_roster() {
    let desk = Desk::new();
    for (method, signal) in
        [("lafo", libc::SIGINT), ("mip", libc::SIGTERM), ("branch-and-price", libc::SIGTERM)]
    {
        let line = format!("static {WARD30} --outDir {method} --method {method} --iterations 1000000000");
        assert_eq!(interrupt(&desk, &line, signal), 0);
        assert_eq!(desk.json(&format!("validate {WARD30} --sols {}", sols(method, 4)))["feasible"], true);
    }
}

#[test]
fn an_interrupted_stage_loop_is_resumed() {
    let desk = Desk::new();
    let line = format!("simulate {WARD30} --outDir out --iterations");
    assert_eq!(interrupt(&desk, &format!("{line} 1000000000"), libc::SIGINT), 1);
    let first_week = desk.read("out/sol-week0.txt");
    assert!(!desk.has("out/Validator-results.txt"));
    assert_eq!(desk.json(&format!("{line} 1 --resume"))["complete"], true);
    assert_eq!(desk.read("out/sol-week0.txt"), first_week);
}
