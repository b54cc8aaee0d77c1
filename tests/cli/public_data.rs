//! Agreement with the competition's tools and with an independent checker.

use std::fs;

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use crate::support::*;

/// The flags for an instance such as `n005w4_0_1-2-3-3`.
fn instance(name: &str, format: &str) -> String {
    let (set, history, weeks) = name.split('_').collect_tuple().unwrap();
    let folder = format!("SHARED/data/{}/{set}", data_folder(format));
    let weeks = weeks.split('-').map(|week| format!("{folder}/WD-{set}-{week}.{format}")).join(" ");
    format!("--sce {folder}/Sc-{set}.{format} --his {folder}/H0-{set}-{history}.{format} --weeks {weeks}")
}

fn data_folder(format: &str) -> String {
    if format == "txt" { "inrc2".into() } else { format!("inrc2-{format}") }
}

fn listing(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(shared().join(folder)).into_iter().flatten();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).sorted().collect()
}

/// The organisers' example solutions of an instance, in order.
fn example_solutions(name: &str, format: &str) -> Vec<String> {
    let (set, history, weeks) = name.split('_').collect_tuple().unwrap();
    let folder = format!("data/{}/{set}/Solution_H_{history}-WD_{weeks}", data_folder(format));
    let files = listing(&folder).into_iter().filter(|file| file.starts_with("Sol-"));
    files
        .sorted_by_key(|file| file.rsplit('-').next().map(String::from))
        .map(|file| format!("SHARED/{folder}/{file}"))
        .collect()
}

fn assert_checker_agrees(desk: &Desk, flags: &str, ours: &Value) {
    let theirs = reply(&mut desk.command("python3", &format!("SHARED/tools/check_inrc2.py {flags}"))).json();
    for (key, value) in theirs.as_object().unwrap() {
        assert_eq!(&ours[key], value, "{key} of {flags}");
    }
}

#[test]
#[ignore = "needs WARDPLAN_SHARED"]
fn every_published_cost_is_matched() {
    let desk = Desk::new();
    let mut table = csv::Reader::from_path(shared().join("data/inrc2-scored/expected.csv")).unwrap();
    let rows: Vec<std::collections::HashMap<String, String>> = table.deserialize().try_collect().unwrap();
    assert_eq!(rows.len(), 71);
    for row in rows {
        let solutions = sols(&format!("SHARED/data/inrc2-scored/{}", row["folder"]), 4);
        let result = desk.json(&format!("validate {} --sols {solutions}", instance(&row["instance"], "txt")));
        for (key, cost) in
            result["costs"].as_object().unwrap().iter().chain([(&"total".into(), &result["total"])])
        {
            assert_eq!(cost.to_string(), row[key], "{key} of {}", row["folder"]);
        }
    }
}

#[test]
#[ignore = "needs WARDPLAN_SHARED"]
fn rosters_below_their_minimum_get_the_official_figures() {
    let names =
        listing("data/inrc2-infeasible").into_iter().filter(|name| name.starts_with('n')).collect_vec();
    assert_eq!(names.len(), 6);
    for name in names {
        let folder = format!("data/inrc2-infeasible/{name}");
        let solutions = sols(&format!("SHARED/{folder}"), name.split('-').count());
        let ours =
            Desk::new().run(&format!("validate {} --sols {solutions}", instance(&name, "txt"))).ends(1);
        let official = fs::read_to_string(shared().join(folder).join("validator.txt")).unwrap();
        let figures = |report: &str| {
            let lines = report.lines().skip_while(|line| !line.starts_with("Hard constraint violations"));
            lines.filter(|line| line.contains(": ")).take(12).map(|line| line.trim().to_owned()).collect_vec()
        };
        assert_eq!((figures(&ours.stdout), 12), (figures(&official), figures(&official).len()), "{name}");
    }
}

#[test]
#[ignore = "needs WARDPLAN_SHARED"]
fn the_report_is_the_official_one_in_every_format() {
    let official =
        fs::read_to_string(shared().join("data/inrc2/n005w4/Solution_H_0-WD_1-2-3-3/validator.txt")).unwrap();
    for format in ["txt", "json", "xml"] {
        let name = "n005w4_0_1-2-3-3";
        let line = format!(
            "validate {} --sols {}",
            instance(name, format),
            example_solutions(name, format).join(" ")
        );
        Desk::new().run(&line).ends(0).says(official.trim_end());
    }
}

#[test]
#[ignore = "needs WARDPLAN_SHARED"]
fn histories_are_the_official_simulators() {
    let desk = Desk::new();
    let mut compared = 0;
    for (name, format) in listing("data/inrc2-histories").iter().cartesian_product(["txt", "json", "xml"]) {
        let folder = format!("data/inrc2-histories/{name}");
        let (flags, solutions) = match name.starts_with("streaks") && format == "txt" {
            true => (
                format!(
                    "--sce SHARED/{folder}/input/Sc-streaks.txt --his SHARED/{folder}/input/H0-streaks-0.txt"
                ),
                (0..4).map(|week| format!("SHARED/{folder}/input/Sol-streaks-0-{week}.txt")).collect(),
            ),
            false => (instance(name, format), example_solutions(name, format)),
        };
        let (_, scenario, _, mut history) = flags.split(' ').map(String::from).next_tuple().unwrap();
        for (week, solution) in solutions.iter().enumerate() {
            let file = format!("history-week{week}.{format}");
            desk.run(&format!("history --sce {scenario} --his {history} --sol {solution} --hisOut {file}"))
                .ends(0);
            let (ours, theirs) =
                (desk.read(&file), fs::read_to_string(shared().join(&folder).join(&file)).unwrap());
            let parse = |text: &str| match format {
                "json" => serde_json::from_str(text).unwrap(),
                "xml" => json!(text[text.find("<Week>").unwrap()..].split_whitespace().join("")),
                _ => json!(text),
            };
            assert_eq!(parse(&ours), parse(&theirs), "{name} {file}");
            (history, compared) = (format!("SHARED/{folder}/{file}"), compared + 1);
        }
    }
    assert!(compared >= 100, "{compared}");
}

#[test]
#[ignore = "needs WARDPLAN_SHARED"]
fn random_rosters_score_as_in_the_checker() {
    let desk = Desk::new();
    for (seed, name) in
        (0..24).zip(["n021w4_0_5-4-1-2", "n030w4_2_6-2-9-1", "n035w8_0_6-2-9-8-7-7-9-8"].iter().cycle())
    {
        let rng = &mut rand_pcg::Pcg64Mcg::seed_from_u64(seed);
        let set = &name[..6];
        let scenario = fs::read_to_string(shared().join(format!("data/inrc2/{set}/Sc-{set}.txt"))).unwrap();
        let section = |heading| {
            let lines = scenario.lines().skip_while(|line| !line.starts_with(heading)).skip(1);
            lines.map_while(|line| line.split_whitespace().next()).collect_vec()
        };
        let (nurses, shifts, skills) = (section("NURSES"), section("SHIFT_TYPES"), section("SKILLS"));
        let (id, weeks) = (scenario.split_whitespace().nth(2).unwrap(), name.split('-').count());
        for week in 0..weeks {
            let mut lines = Vec::new();
            for nurse in &nurses {
                let mut shift = None;
                for day in ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"] {
                    if day == "Mon" || rng.random_bool(seed as f64 / 30.0) {
                        shift = shifts.choose(rng).filter(|_| rng.random_bool(0.6));
                    }
                    for shift in shift.into_iter().chain(shifts.choose(rng).filter(|_| rng.random_bool(0.02)))
                    {
                        lines.push(format!("{nurse} {day} {shift} {}\n", skills.choose(rng).unwrap()));
                    }
                }
            }
            desk.write(
                &format!("sol-week{week}.txt"),
                format!("SOLUTION\n{week} {id}\nASSIGNMENTS = {}\n{}", lines.len(), lines.concat()),
            );
        }
        let flags = format!("{} --sols {}", instance(name, "txt"), sols(".", weeks));
        assert_checker_agrees(&desk, &flags, &desk.run(&format!("validate {flags} --json")).json());
    }
}

#[test]
#[ignore = "needs WARDPLAN_SHARED"]
fn every_public_file_is_read() {
    let desk = Desk::new();
    let mut read = 0;
    for source in ["inrc2", "inrc2-json", "inrc2-xml", "inrc2-long"] {
        for set in listing(&format!("data/{source}")) {
            let folder = format!("data/{source}/{set}");
            let files = |prefix| listing(&folder).into_iter().filter(move |file| file.starts_with(prefix));
            let path = |file: String| format!("SHARED/{folder}/{file}");
            let scenario = files("Sc-").map(path).join("");
            for (week, history) in
                files("WD-").map(path).zip(files("H0-").map(path).collect_vec().iter().cycle())
            {
                let line = format!("validate --sce {scenario} --his {history} --weeks {week}");
                assert_eq!(desk.run(&line).ends(0).stderr, "");
                read += 1;
            }
        }
    }
    assert!(read > 400, "{read}");
}

#[test]
#[ignore = "needs WARDPLAN_SHARED"]
fn benchmark_rows_are_confirmed_by_the_checker() {
    let desk = Desk::new();
    let name = "n035w4_2_8-8-7-5";
    for (method, iterations, column, most) in [
        ("lookahead", 3, "ratio_competition_best", 1.05),
        ("extended-ip", 1000, "ratio_paper", 1.15),
        ("lafo", 100, "ratio_best_static", 1.05),
        ("mip --model rp1", 1000, "ratio_paper", 1.0),
    ] {
        let line = format!(
            "bench hidden --data SHARED/data/inrc2 --outDir out --only {name} --iterations {iterations}"
        );
        let row = desk.json(&format!("{line} --method {method}"))["runs"][0].clone();
        assert!(row[column].as_f64().unwrap() <= most, "{row}");
        assert!(row["lower_bound"].as_f64().unwrap_or(0.0) <= row["best_static"].as_f64().unwrap());
        let flags = format!(
            "{} --sols {}",
            instance(name, "txt"),
            sols(&format!("out/{}", row["folder"].as_str().unwrap()), 4)
        );
        let ours = desk.json(&format!("validate {flags}"));
        assert_eq!(ours["total"], row["total"]);
        assert_checker_agrees(&desk, &flags, &ours);
    }
    assert_eq!(desk.read("out/results.csv").lines().count(), 5);
}

#[test]
#[ignore = "needs WARDPLAN_SHARED"]
fn every_record_costs_what_it_says_and_beats_the_best_known() {
    let desk = Desk::new();
    let mut table = csv::Reader::from_path(root().join("src/bench/published/inrc2_best.csv")).unwrap();
    let known: Vec<std::collections::HashMap<String, String>> = table.deserialize().try_collect().unwrap();
    let records = reply(&mut desk.command("python3", "ROOT/benchmarks/records.py expand .")).ends(0).stdout;
    let files = std::fs::read_dir(root().join("records")).unwrap().count();
    assert!(files > 1 && records.lines().count() == files - 1, "all but the README are records: {records}");
    for (name, cost) in records.lines().map(|line| line.split_once(": ").unwrap()) {
        let flags = format!("{} --sols {}", instance(name, "txt"), sols(name, name.split('-').count()));
        let ours = desk.json(&format!("validate {flags}"));
        assert_eq!(total(&ours).to_string(), cost, "{name}");
        assert_checker_agrees(&desk, &flags, &ours);
        let row = known.iter().find(|row| row["instance"] == name).unwrap();
        assert!(total(&ours) < row["best_static"].parse().unwrap(), "{name}");
    }
}
