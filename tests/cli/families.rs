//! INRC-I, shift scheduling and pattern-based instances.

use std::collections::HashMap;
use std::fs;

use serde_json::json;

use crate::support::*;

fn desk() -> Desk {
    let desk = Desk::new();
    for file in ["inrc1.xml", "inrc1.txt", "shifts.txt", "shifts.ros", "patterns.xml"] {
        fs::copy(root().join("tests/wards").join(file), desk.path(file)).unwrap();
    }
    desk
}

/// A `Roster` file from a row of letters per employee.
fn roster(rows: &[(&str, &str)]) -> String {
    let employee = |(id, row): &(&str, &str)| {
        let worked = row.chars().enumerate().filter(|day| day.1 != '-');
        let assigns: String = worked
            .map(|(day, shift)| format!("<Assign><Day>{day}</Day><Shift>{shift}</Shift></Assign>"))
            .collect();
        format!("<Employee ID='{id}'>{assigns}</Employee>")
    };
    format!("<Roster>{}</Roster>", rows.iter().map(employee).collect::<String>())
}

#[test]
fn patterns_are_charged_as_worked_out_here() {
    let desk = desk();
    desk.write("sol.xml", roster(&[("A", "D-DDDDD-"), ("B &amp; co", "-DD----N")]));
    let expected = json!({
        // A has no night.
        "total_assignments": 1,
        // A works 4 of the last five days: 10 × 2².
        "period_totals": 40,
        // A starts with a lone D, and works a Sunday without its Saturday.
        "unwanted_patterns": 14,
        "shift_on": 3,
        "shift_off": 0,
        "optimal_coverage": 1000,
        "over_coverage": 500,
    });
    assert_eq!(desk.json("validate --instance patterns.xml --sols sol.xml")["costs"], expected);
}

#[test]
fn every_staff_limit_is_hard_but_runs_at_the_borders_are_exempt() {
    let desk = desk();
    let line = "validate --instance shifts.txt --sols sol.xml --json";
    desk.write("sol.xml", roster(&[("A", "-EE--NN"), ("B", "EEEE---"), ("C", "N--NN--")]));
    assert_eq!(total(&desk.run(line).ends(0).json()), 202);
    desk.write("sol.xml", roster(&[("A", "NNNEE--"), ("B", "--E-E-E"), ("C", "-------")]));
    let expected = json!({
        "single_assignment": 0, "succession": 1, "leave": 1, "shift_totals": 1, "working_time": 360 + 1440,
        "consecutive": 3, "days_off": 2, "working_weekends": 1,
    });
    assert_eq!(desk.run(line).ends(1).json()["hard"], expected);
}

#[test]
fn each_familys_methods_prove_one_optimum_and_their_files_score_as_reported() {
    let desk = desk();
    for (file, own) in
        [("inrc1.xml", "window-ip"), ("shifts.txt", "hybrid-vns"), ("patterns.xml", "hybrid-vns")]
    {
        let results = [("branch-and-price", 100_000), ("lafo", 50), (own, 12)].map(|(method, iterations)| {
            let result = desk.json(&format!(
                "static --instance {file} --sol sol.xml --method {method} --iterations {iterations}"
            ));
            assert_eq!(
                desk.json(&format!("validate --instance {file} --sols sol.xml"))["costs"],
                result["costs"]
            );
            result
        });
        assert_eq!(results[0]["status"], "optimal");
        assert!(results.iter().all(|result| result["lower_bound"].as_i64() <= Some(total(&results[0]))
            && total(result) >= total(&results[0])));
        let again =
            desk.json(&format!("static --instance {file} --sol sol.xml --initial sol.xml --iterations 1"));
        assert!(total(&again) <= total(&results[2]));
    }
}

#[test]
fn a_long_horizon_is_solved_in_windows_and_has_a_bound() {
    let desk = desk();
    let cover: String = (0..140).map(|day| format!("{day},E,2,100,1\n{day},N,1,100,1\n")).collect();
    let staff: String = (0..6).map(|id| format!("P{id},E=140|N=25,36000,33000,5,2,2,10\n")).collect();
    desk.write("long.txt", format!("SECTION_HORIZON\n140\nSECTION_SHIFTS\nE,480,\nN,600,E\nSECTION_STAFF\n{staff}SECTION_COVER\n{cover}"));
    let [first, later] = [1, 40].map(|iterations| {
        desk.json(&format!("static --instance long.txt --sol sol.xml --iterations {iterations}"))
    });
    let bound = later["lower_bound"].as_i64().unwrap();
    assert!(0 < bound && bound <= total(&later) && total(&later) <= total(&first), "{first} {later}");
    assert!(10 * total(&later) < 11 * bound, "{later}");
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    for (file, from, to, message) in [
        (
            "patterns.xml",
            "<Patterns>",
            "<Workload/><Patterns>",
            "patterns.xml:10: `Workload` in `Contract` is not supported",
        ),
        ("patterns.xml", "Quadratic", "Cubic", "patterns.xml:12: expected Linear or Quadratic"),
        (
            "patterns.xml",
            "<Preferred>",
            "<Preferred weight='7'>",
            "patterns.xml:33: `weight` in `Preferred` is not",
        ),
        (
            "patterns.xml",
            "<PrefUnderStaffing>",
            "<PrefUnderStaffing function='Quadratic'>",
            "`function` in `PrefUnder",
        ),
        ("patterns.xml", "<Day>Tuesday", "<Day>Monday", "patterns.xml:34: duplicate cover"),
        (
            "patterns.xml",
            "<Shift ID=\"D\"/>",
            "<Shift ID='D'><Name/><Name/></Shift>",
            "`Name` is given twice",
        ),
        ("patterns.xml", "<Date>", "<Day>1</Day><Date>", "expected `Date` or `Day`, not both"),
        (
            "patterns.xml",
            "<Contracts>",
            "<MasterWeights/><Contracts>",
            "xml:8: `MasterWeights` belongs to the older schema 2.4",
        ),
        ("patterns.xml", "<Patterns>", "<MaxShiftsPerDay>1</MaxShiftsPerDay><Patterns>", "older schema 2.4"),
        (
            "shifts.ros",
            "<MaxSeq ",
            "<MaxSeq weight='3' ",
            "shifts.ros:13: `weight` in `MaxSeq` is not supported",
        ),
        ("shifts.ros", ">840<", ">1440<", "shifts.ros:12: a `MinRestTime` that reaches past the next day"),
        ("shifts.ros", ">1</Max>", ">2</Max>", "a range of cover is not supported"),
        ("shifts.ros", "Saturday", "Friday", "shifts.ros:25: the only `Match` supported"),
        (
            "inrc1.xml",
            "<ContractID>",
            "<ContractID from='2027-01-05'>",
            "inrc1.xml:27: `from` in `ContractID`",
        ),
        ("inrc1.txt", "2, Cy, 0, 1, Nurse;", "", "inrc1.txt:18: EMPLOYEES announces 3 lines, found 2"),
        ("inrc1.txt", "SHIFT_ON_REQUESTS = 0;", "", "the section SHIFT_ON_REQUESTS is missing"),
        ("inrc1.txt", "(1|3|6)", "(1|6)", "inrc1.txt:13: expected 3 values between `|`"),
        ("inrc1.txt", "Monday, L", "Monday, X", "inrc1.txt:25: unknown shift type `X`"),
        ("patterns.xml", "<DayOnRequests>", "", "invalid XML"),
        ("inrc1.xml", "FridaySaturdaySunday", "FridaySaturday", "inrc1.xml:20: unknown weekend"),
        ("shifts.txt", "B,3,E,2", "B,7,E,2", "shifts.txt:18: expected a whole number below 7 for `day`"),
        ("shifts.txt", "A,E=7|N=2,2400,", "A,E=7|N=2,", "shifts.txt:10: expected 8 values"),
        ("shifts.txt", "SECTION_COVER", "SECTION_CORVE", "unknown section `CORVE`; did you mean `COVER`?"),
    ] {
        let desk = desk();
        desk.edit(file, from, to);
        desk.run(&format!("static --instance {file} --sol sol.xml")).ends(2).says(message);
    }
    desk().run("validate --instance sce.txt").ends(2).says("INRC-II files go with --sce");
    desk()
        .run("static --instance shifts.txt --sol sol.xml --method rotations")
        .ends(2)
        .says("shifts.txt: `rotations` cannot take this ward's rule on working time");
}

#[test]
fn a_roster_may_carry_remarks_but_no_work_that_would_be_skipped() {
    let (desk, line) = (desk(), "validate --instance shifts.ros --sols sol.xml");
    let sound = roster(&[("A", "-EE--NN"), ("B", "EEEE---"), ("C", "N--NN--")]);
    desk.write("sol.xml", sound.replace("<Roster>", "<Roster><Violations><Employee ID='A'/></Violations>"));
    assert_eq!(total(&desk.json(line)), 202);
    desk.write("sol.xml", sound.replace("Employee", "Nurse"));
    desk.run(line).ends(2).says("`Nurse` in `Roster` is not supported");
    desk.write("sol.xml", sound.replace("</Day>", "</Day><EndTime>12:00</EndTime>"));
    desk.run(line).ends(2).says("`EndTime` in `Assign` is not supported");
}

#[test]
fn a_ward_too_large_to_solve_is_refused_with_its_file() {
    let desk = desk();
    let shifts: String = (0..60).map(|id| format!("S{id},480,\n")).collect();
    let staff: String = (0..500).map(|id| format!("P{id},,9000,0,5,1,1,99\n")).collect();
    desk.write(
        "vast.txt",
        format!("SECTION_HORIZON\n728\nSECTION_SHIFTS\n{shifts}SECTION_STAFF\n{staff}SECTION_COVER\n"),
    );
    desk.run("static --instance vast.txt --sol sol.xml").ends(2).says("vast.txt: nurses × days");
}

#[test]
fn shards_of_a_benchmark_merge_into_the_whole() {
    let desk = desk();
    (1..=3).for_each(|number| desk.write(&format!("Instance{number}.txt"), desk.read("shifts.txt")));
    for shard in 1..=2 {
        let line = format!(
            "bench shift-scheduling --data . --only Instance1,Instance2,Instance3 --iterations 2 --shard {shard}/2 --outDir s{shard}"
        );
        assert_eq!(desk.json(&line)["runs"].as_array().unwrap().len(), 3 - shard);
    }
    let runs = desk.json("merge s1 s2 s1 --outDir all")["runs"].as_array().unwrap().clone();
    assert!(
        runs.len() == 3
            && runs
                .iter()
                .all(|run| desk.has(&format!("all/{}/roster.xml", run["folder"].as_str().unwrap())))
    );
}

#[test]
#[ignore = "needs WARDPLAN_SHARED"]
fn every_published_cost_is_matched() {
    let desk = Desk::new();
    let mut twins = 0;
    for (folder, count) in [("data/inrc1/scored", 108), ("data/shift-scheduling/scored", 36)] {
        let mut table = csv::Reader::from_path(shared().join(folder).join("expected.csv")).unwrap();
        let rows: Vec<HashMap<String, String>> = table.deserialize().map(Result::unwrap).collect();
        assert_eq!(rows.len(), count);
        for row in rows {
            let line = format!(
                "validate --instance SHARED/{folder}/{} --sols SHARED/{folder}/{} --json",
                row["instance"], row["solution"]
            );
            let result = desk.run(&line).json();
            assert_eq!(total(&result).to_string(), row["cost"], "{line}");
            assert!(result["feasible"] == true || row["solution"].starts_with("small/"), "{line}");
            // The text of long01 switches on a rule that its XML has off.
            if let Some(name) =
                row["instance"].strip_prefix("../instances/").filter(|&name| name != "long01.xml")
            {
                let twin = match name.strip_suffix(".xml") {
                    Some(stem) => format!("../text/{stem}.txt"),
                    None => format!("../ros/{}", name.replace(".txt", ".ros")),
                };
                assert_eq!(
                    desk.json(&line.replace(&row["instance"], &twin).replace(" --json", ""))["costs"],
                    result["costs"],
                    "{twin}"
                );
                twins += 1;
            }
        }
    }
    assert_eq!(twins, 108);
}

#[test]
#[ignore = "needs WARDPLAN_SHARED"]
fn known_optima_are_proved_and_malformed_files_are_placed() {
    let desk = Desk::new();
    for (file, optimum) in [
        ("inrc1/instances/sprint_hidden09.xml", 338),
        ("shift-scheduling/instances/Instance3.txt", 1001),
        ("shift-scheduling/ortec/ORTEC01.xml", 270),
    ] {
        let result =
            desk.json(&format!("static --instance SHARED/data/{file} --sol sol.xml --iterations 300"));
        assert_eq!((total(&result), &result["status"]), (optimum, &json!("optimal")), "{file}");
    }
    for place in ["ORTEC09.xml:2008:", "ORTEC10.xml:1859:"] {
        desk.run(&format!("validate --instance SHARED/data/shift-scheduling/ortec/{}", &place[..11]))
            .ends(2)
            .says(place);
    }
}
