use std::fs;

use serde_json::json;

use crate::support::*;

#[test]
fn a_roster_scored_by_hand() {
    let desk = Desk::new();
    let solution = |week, rows: [&str; 4]| {
        let mut lines = Vec::new();
        for (nurse, row) in ["A", "B", "C", "D"].iter().zip(rows) {
            for (day, mark) in ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"].iter().zip(row.chars()) {
                let post = [('C', "Day Charge"), ('D', "Day Nurse"), ('N', "Night Nurse")]
                    .into_iter()
                    .find(|post| post.0 == mark);
                lines.extend(post.map(|(_, post)| format!("{nurse} {day} {post}\n")));
            }
        }
        desk.write(
            &format!("sol-week{week}.txt"),
            format!("SOLUTION\n{week} tiny\nASSIGNMENTS = {}\n{}", lines.len(), lines.concat()),
        );
    };
    solution(0, ["CCCCC--", "NN--NNN", "DDNN---", "-----DD"]);
    solution(1, ["CCCCC--", "---NNNN", "NNN--DD", "-------"]);
    let result = desk.json(&format!("validate {TINY} --sols {}", sols(".", 2)));
    let expected = json!({
        // D works 2 shifts of at least 4.
        "total_assignments": 40,
        // B works 4 nights in a row twice, the first time with 2 from the history.
        "consecutive": 30,
        // D rests 6 days (1 from the history), then 7; her maximum is 5.
        "days_off": 90,
        // A works on Wednesday of week 0, and B on Saturday of week 1.
    "preferences": 20,
        // B works both weekends.
        "working_weekends": 30,
        "complete_weekends": 0,
        // No day nurse on Thursday of week 0, nor on Tuesday, Wednesday and Friday of week 1.
        "optimal_coverage": 120,
    });
    assert_eq!((&result["costs"], total(&result)), (&expected, 330));
    desk.run(&format!("validate {TINY} --sols {} --start 2027-01-04", sols(".", 2)))
        .says("Total cost: 330")
        .says("Mon 2027-01-04 to Tue 2027-01-05")
        .says("4 Night shifts in a row; the maximum is 3");

    solution(1, ["CCCCC--", "D--NNNN", "NNN--DD", "-------"]);
    let broken = desk.run(&format!("validate {TINY} --sols {} --json", sols(".", 2))).ends(1).json();
    assert_eq!(
        (&broken["violations"][0]["what"], &broken["hard"]["succession"]),
        (&json!("Night, then Day"), &json!(1))
    );
}

#[test]
fn each_extension_pays_and_the_files_score_as_reported() {
    let desk = Desk::new();
    let totals = ["basic-ip", "extended-ip", "lookahead"].map(|method| {
        let result =
            desk.json(&format!("simulate {WARD30} --outDir {method} --method {method} --iterations 5"));
        let checked = desk.json(&format!("validate {WARD30} --sols {}", sols(method, 4)));
        assert_eq!((&result["costs"], &result["method"]), (&checked["costs"], &json!(method)));
        assert!(
            desk.read(&format!("{method}/Validator-results.txt"))
                .ends_with(&format!("Total cost: {}\n", total(&result)))
        );
        total(&result)
    });
    assert!(totals[0] > totals[1] && totals[1] > totals[2], "{totals:?}");
}

#[test]
fn separate_solves_give_the_stage_loops_roster_and_their_costs_add_up() {
    let desk = Desk::new();
    let options = "--iterations 2 --rand -5 --param futures=2";
    let whole = desk.json(&format!("simulate {WARD30} --outDir loop {options}"));
    fs::copy(root().join("histories/ward30.txt"), desk.path("state.txt")).unwrap();
    let mut sum = 0;
    for week in 0..4 {
        let files =
            format!("--sce ROOT/scenarios/ward30.txt --his state.txt --week ROOT/weeks/ward30-{week}.txt");
        sum += total(&desk.json(&format!(
            "{files} --sol sol.txt --hisOut state.txt --cusIn cus --cusOut cus --threads 2 {options}"
        )));
        assert_eq!(desk.read("sol.txt"), desk.read(&format!("loop/sol-week{week}.txt")));
        assert_eq!(desk.read("state.txt"), desk.read(&format!("loop/history-week{week}.txt")));
    }
    assert_eq!(sum, total(&whole));
}

#[test]
fn a_later_week_has_no_bearing_on_an_earlier_one() {
    let desk = Desk::new();
    let options = "--iterations 1 --param futures=2";
    desk.json(&format!("simulate {WARD30} --outDir a {options}"));
    desk.json(&format!("simulate {} --outDir b {options}", WARD30.replace("ward30-2", "ward30-0")));
    assert_eq!(desk.read("a/sol-week1.txt"), desk.read("b/sol-week1.txt"));
    assert_ne!(desk.read("a/sol-week2.txt"), desk.read("b/sol-week2.txt"));
}

#[test]
fn the_official_simulators_call_works_as_it_is() {
    let desk = Desk::new();
    let quoted = |flag: &str, name: &str| format!("{flag} \"{}\"", desk.path(name).display());
    let files = [
        ("--sce", "sce.txt"),
        ("--his", "his.txt"),
        ("--week", "week0.txt"),
        ("--cusOut", "cus"),
        ("--sol", "sol.txt"),
    ];
    let line = files.map(|(flag, name)| quoted(flag, name)).join(" ") + " --rand -2147483648 --timeout 1.0E8";
    let mut command = desk.command(WARDPLAN, &line);
    reply(command.env("WARDPLAN_METHOD", "extended-ip")).ends(0).says("extended-ip").says("proved optimal");
    assert!(desk.read("sol.txt").starts_with("SOLUTION\n0 tiny\n") && desk.has("cus"));
}

#[test]
fn resume_keeps_finished_weeks_of_the_same_run_only() {
    let desk = Desk::new();
    let line = format!("simulate {TINY} --outDir out --iterations 3");
    let first = desk.json(&line);
    let last_week = desk.read("out/sol-week1.txt");
    for lost in ["out/sol-week1.txt", "out/history-week0.txt", "out/Validator-results.txt"] {
        fs::remove_file(desk.path(lost)).unwrap();
    }
    let resumed = desk.run(&format!("{line} --resume --json")).ends(0).says("week 1 of");
    assert!(!resumed.stderr.contains("week 0 of") && desk.has("out/history-week0.txt"));
    assert_eq!((total(&resumed.json()), desk.read("out/sol-week1.txt")), (total(&first), last_week));

    desk.run(&format!("{line} --resume --rand 9")).ends(2).says("another --method, --param or --rand");
    desk.edit("week0.txt", "A Any Wed", "A Any Thu");
    desk.run(&format!("{line} --resume")).ends(2).says("other input files");
}

#[test]
fn json_and_xml_give_the_roster_of_text() {
    let desk = Desk::new();
    let costs = ["txt", "json", "xml"].map(|format| {
        let flags = desk
            .run(&format!("generate --nurses 8 --weeks 2 --rand 4 --format {format} --outDir ."))
            .ends(0)
            .stdout;
        let result = desk.json(&format!("simulate {flags} --outDir out --iterations 2"));
        assert!(
            desk.has(&format!("out/sol-week1.{format}")) && desk.has(&format!("out/history-week1.{format}"))
        );
        result["costs"].clone()
    });
    assert!(costs[0] == costs[1] && costs[1] == costs[2]);
}

#[test]
fn the_shipped_wards_come_from_their_seeds() {
    let desk = Desk::new();
    for line in ["--nurses 30 --weeks 4 --rand 1", "--nurses 100 --weeks 8 --rand 1"] {
        let flags = desk.run(&format!("generate {line} --outDir .")).ends(0).stdout;
        for file in flags.split_whitespace().filter(|word| !word.starts_with("--")) {
            assert_eq!(desk.read(file), fs::read_to_string(root().join(file)).unwrap(), "{file}");
        }
    }
    desk.run("generate --outDir .").ends(2).says("exists already");
}

#[test]
fn a_horizon_longer_than_the_lookahead_still_beats_the_extended_ip() {
    let desk = Desk::new();
    let flags = desk.run("generate --nurses 12 --weeks 11 --outDir .").ends(0).stdout;
    let cost =
        |options| total(&desk.json(&format!("simulate {flags} --outDir out --iterations 2 {options}")));
    assert!(cost("--param futures=2") < cost("--method extended-ip"));
}
