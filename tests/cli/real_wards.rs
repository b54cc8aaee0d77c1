//! The rules of real wards, typed as `docs/rules.md` says.

use std::fs;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::*;

/// For each line of the page, by its first words: cells of March that it concerns, and what `check` then says that it
/// did not before. A leading `!` is for what it no longer says.
const PROOFS: [(&str, &str, &str); 33] = [
    ("At most 48 hours", "Ann 4 E E E E E E E", "56 hours on these days; the maximum is 48"),
    ("At most 5 shifts", "Ann 1 E E E E E E", "6 shifts on these days; the maximum is 5"),
    ("Seniors do", "Ann 1 N", "1 night in all; the minimum is 2"),
    ("Every other weekend", "Ann 7 E - - - - - E", "2 working weekends on these days; the maximum is 1"),
    ("At most 3 on-calls", "Ann 1 OC OC OC OC", "4 On call shifts on these days; the maximum is 3"),
    ("At least 4 days off", "Ann 1 E E E E E E E E E E E", "3 days off on these days; the minimum is 4"),
    ("Students do no", "Dev 1 OC", "the maximum is 0 Night or On call shifts"),
    ("Only Seniors", "Bob 1 L", "the maximum is 0 Late shifts"),
    ("Ann works at most", "Ann 5 E - - - - - - E - - - - - - E", "3 shifts on Fri in all"),
    ("Nobody works more", "Ann 17 E E", "2 shifts on holidays in all"),
    ("11 hours of rest", "Ann 1 L E", "Late, then Early"),
    ("An unbroken rest", "Ann 1 E E L - E E E", "no unbroken rest of 35 hours"),
    ("No early shift", "Ann 1 N - E", "Night, then off, then Early"),
    ("Ann works half", "Ann 1 E E E E E E E E E E E", "88 hours in all; the maximum is 80"),
    ("Ann joins", "Ann 14 E", "works while not in post"),
    ("Ann leaves", "Ann 15 E", "works while not in post"),
    ("Ann worked 40", "Ann 1 E E E E E E E E E E E E E E E E", "128 hours in all; the maximum is 120"),
    (
        "Nobody ends",
        "Ann 1 E E E E E E E E E E E E E E E E E E E E E E",
        "176 hours in all; the maximum is 168",
    ),
    ("Ann never works", "Ann 24 E", "asked for the day off"),
    ("Ann would rather", "Ann 9 L", "asked not to have Late"),
    ("Ann has a week", "Ann 14 E", "works while on leave"),
    ("`SD` is", "Ann 1 SD", "!unknown shift"),
    ("One of those", "Bob 1 E", "Early among Senior needs 1, has 0"),
    ("Never more than one", "Ann 1 N; Bob 1 N", "Night allows 1, has 2"),
    ("Exactly one", "Ann 1 LD; Bob 1 LD", "Long day allows 1, has 2"),
    ("Three on the", "Ann 1 E; Bob 1 L", "Early + Late needs 3, has 2"),
    ("Two are wanted", "Ann 17 L", "Late wants 2, has 1"),
    ("Two on the early", "Ann 3 E", "Early needs 2, has 1"),
    ("A long day", "Ann 1 LD", "!Mon 2027-03-01 Late needs 1"),
    ("An on-call is", "Ann 1 OC OC OC OC OC OC OC OC OC", "!9 nights in all"),
    ("A student works", "Dev 1 E; Bob 1 E", "Dev works Early without Senior"),
    ("Dev works with", "Dev 1 E; Ann 1 L", "Dev works Early without Ann"),
    ("Ann and Bob", "Ann 1 N; Bob 1 N", "Ann and Bob share Night"),
];

fn small_ward() -> Desk {
    let daily =
        |shift| json!({"shift": shift, "mon": 1, "tue": 1, "wed": 1, "thu": 1, "fri": 1, "sat": 1, "sun": 1});
    let staff =
        [("Ann", "Senior"), ("Bob", "Nurse"), ("Cat", "Senior"), ("Dev", "Student"), ("Eve", "Senior")];
    let others = ["Fay", "Gus", "Hal", "Ivy", "Jo"].map(|name| (name, "Nurse"));
    let shift = |name, code, start, end| json!({"shift": name, "code": code, "start": start, "end": end});
    let ward = json!({
        "version": 2,
        "settings": {"start": "2027-03-01", "end": "2027-03-28"},
        "staff": staff.iter().chain(&others).map(|(name, skill)| json!({"name": name, "contract": "All", "skills": skill})).collect_vec(),
        "contracts": [{"contract": "All", "max_hours": 160, "max_nights": 8}],
        "shifts": [
            shift("Early", "E", "07:00", "15:00"), shift("Late", "L", "14:00", "22:00"), shift("Night", "N", "22:00", "06:00"),
            shift("Long day", "LD", "07:00", "19:00"), shift("On call", "OC", "22:00", "06:00"),
        ],
        "demand": (["Early", "Late", "Night", "On call"].map(daily)),
        "holidays": [{"date": "2027-03-17"}, {"date": "2027-03-18"}],
    });
    let desk = Desk::new();
    desk.write("ward.json", ward.to_string());
    desk.json("export ward.json --out ward");
    desk
}

/// `typed` is such as ``Name `Ann`, FTE `0.5` ``.
fn type_row(desk: &Desk, sheet: &str, typed: &str) {
    let file = format!("ward/{sheet}.csv");
    let (mut rows, cells) = (desk.rows(&file), typed.split('`').tuples::<(_, _)>().collect_vec());
    let has_names = ["Staff", "Contracts", "Shifts", "Settings"].contains(&sheet);
    let row = rows.iter().position(|row| has_names && row[0] == cells[0].1).unwrap_or(rows.len());
    rows.resize(rows.len().max(row + 1), vec![String::new(); rows[1].len()]);
    for (heading, value) in cells {
        let column = rows[1].iter().position(|own| own == heading.trim_matches([',', ' '])).unwrap();
        rows[row][column] = value.into();
    }
    desk.write_rows(&file, &rows, b',');
}

/// What `check` says of the ward with these cells, on one line.
fn report(desk: &Desk, cells: &str) -> String {
    let blank = desk.read("ward/Roster.csv");
    let mut rows = desk.rows("ward/Roster.csv");
    for words in cells.split("; ").map(|run| run.split(' ').collect_vec()) {
        let (row, first) =
            (rows.iter_mut().find(|row| row[0] == words[0]).unwrap(), words[1].parse::<usize>().unwrap());
        row[first..].iter_mut().zip(&words[2..]).for_each(|(cell, code)| *cell = (*code).into());
    }
    desk.write_rows("ward/Roster.csv", &rows, b',');
    let reply = desk.run("check ward");
    desk.write("ward/Roster.csv", blank);
    (reply.stdout + &reply.stderr).split_whitespace().join(" ")
}

#[test]
fn every_line_of_the_page_says_what_it_claims() {
    let page = fs::read_to_string(root().join("docs/rules.md")).unwrap();
    let rows = page
        .lines()
        .filter_map(|line| line.strip_prefix("| ")?.strip_suffix(" |")?.split(" | ").collect_tuple());
    let rows: Vec<(&str, &str, &str)> = rows.filter(|&(saying, _, _)| saying != "to say").collect();
    assert_eq!(rows.len(), PROOFS.len());
    for ((saying, sheet, typed), (beginning, cells, proof)) in rows.into_iter().zip(PROOFS) {
        assert!(saying.starts_with(beginning), "{saying}");
        let (desk, text) = (small_ward(), proof.trim_start_matches('!'));
        let before = report(&desk, cells);
        type_row(&desk, sheet, typed);
        let after = report(&desk, cells);
        assert_eq!(
            [before.contains(text), after.contains(text)],
            [text != proof, text == proof],
            "{saying}: {after}"
        );
        let plan = desk.json("plan ward --out out --iterations 3");
        assert_eq!((&plan["violations"], &plan["notes"]), (&json!([]), &json!([])), "{saying}");
    }
}

#[test]
fn a_ward_with_every_rule_is_planned_repaired_and_carried_on() {
    let desk = Desk::with_case("real-ward");
    let plan = desk.json("plan ward --out march --iterations 5");
    assert!(total(&plan) - plan["lower_bound"].as_i64().unwrap() <= 60, "{plan}");
    assert_eq!(desk.json("check march")["violations"], plan["violations"]);

    // The mentor of Student 1 falls sick on a day that they work.
    let day =
        desk.roster_of("march", "Student 1").split(' ').positions(|code| code != "-").nth(4).unwrap() + 1;
    let mut replan = desk.command(WARDPLAN, "replan march --out mended --iterations 10 --json --absent");
    let repair = reply(replan.arg(format!("Nurse 10:2027-03-{day:02}"))).ends(0).json();
    let names = repair["changes"].as_array().unwrap().iter().map(|change| &change["name"]).collect_vec();
    assert!(
        names.contains(&&json!("Student 1")) && desk.json("check mended")["feasible"] == true,
        "{repair}"
    );

    desk.append("ward/Settings.csv", "Demand known until,2027-03-07\n");
    assert_eq!(desk.json("plan ward --out week --iterations 1")["complete"], false);
    desk.json("check week");
}

#[test]
fn hours_are_carried_into_the_next_period() {
    let desk = small_ward();
    desk.edit("ward/Contracts.csv", "All,,,160", "All,,24,24");
    type_row(&desk, "Staff", "Name `Ann`, Hours carried `-4`");
    let mut rows = desk.rows("ward/Roster.csv");
    rows[2][1..3].fill("E".into());
    rows[3][1..5].fill("E".into());
    desk.write_rows("ward/Roster.csv", &rows, b',');
    let next = desk.json("plan ward --next --out april --iterations 1");
    let staff = desk.rows("april/Staff.csv");
    assert_eq!([staff[2].last().unwrap(), staff[3].last().unwrap()], ["-12", "8"]);
    assert_eq!([0, 1].map(|person| &next["people"][person]["hours"]["max"]), [36, 16]);
}

#[test]
fn the_demand_stands_beside_the_contracts_week_by_week() {
    let week: Value = small_ward().run("check ward --json").json()["hours_by_week"][1].clone();
    let expected = json!({"from": "2027-03-08", "to": "2027-03-14", "required": 224, "wanted": 224, "contracted_min": 0, "contracted_max": 400});
    assert_eq!(week, expected);
}

#[test]
fn a_conflict_of_new_rules_is_named_with_its_remedies() {
    let desk = small_ward();
    type_row(&desk, "Pairs", "Name `Dev`, With `Ann`, Rule `together`");
    type_row(&desk, "Requests", "Name `Dev`, Request `work`, From `2027-03-10`, Weight `hard`");
    type_row(&desk, "Requests", "Name `Ann`, Request `leave`, From `2027-03-10`");
    desk.run("plan ward --out out --iterations 3")
        .ends(1)
        .says("Pairs!C3: Wed 2027-03-10, Dev works only with Ann")
        .says("Requests!B4: Wed 2027-03-10, Ann is on leave")
        .says("1 day of leave moved: Ann on Wed 2027-03-10");
}

fn totals(result: &Value, total: &str) -> Vec<i64> {
    result["people"]
        .as_array()
        .unwrap()
        .iter()
        .map(|person| person[total]["total"].as_i64().unwrap())
        .collect()
}

#[test]
fn nights_that_only_seniors_can_do_are_shared_among_seniors() {
    let desk = small_ward();
    desk.edit("ward/Rules.csv", "Fairness,off", "Fairness,10");
    desk.edit("ward/Rules.csv", "Over cover,off", "Over cover,10");
    desk.edit("ward/Contracts.csv", ",160,,,8", ",160,,,");
    type_row(
        &desk,
        "Demand",
        "Shift `Night`, Among `Senior`, Mon `1`, Tue `1`, Wed `1`, Thu `1`, Fri `1`, Sat `1`, Sun `1`",
    );
    let nights = totals(&desk.json("plan ward --out out --iterations 10"), "nights");
    // Ann, Cat and Eve share 28 nights, and the seven others the 28 on-calls.
    let is_fair = |(person, nights): (usize, &i64)| {
        if [0, 2, 4].contains(&person) { [9, 10].contains(nights) } else { *nights == 4 }
    };
    assert!(nights.iter().enumerate().all(is_fair) && nights.iter().sum::<i64>() == 56, "{nights:?}");
}

#[test]
fn nobody_is_called_in_for_nothing() {
    let shifts = totals(&small_ward().json("plan ward --out out --iterations 3"), "shifts");
    assert_eq!(shifts.iter().sum::<i64>(), 4 * 28);
}

#[test]
fn a_request_against_a_shift_also_holds_against_the_long_day_that_covers_it() {
    let desk = small_ward();
    type_row(&desk, "Shifts", "Shift `Long day`, Covers `Early, Late`");
    type_row(&desk, "Requests", "Name `Ann`, Request `off`, Shift `Late`");
    assert!(report(&desk, "Ann 1 LD").contains("asked not to have Late or Long day"));
}

#[test]
fn a_row_that_may_not_do_what_was_meant_gets_a_note() {
    let covers = ("Shifts", "Shift `Long day`, Covers `Early, Late`");
    let study = ("Codes", "Code `SD`, Means `away`, Hours `8`");
    let senior = ("Demand", "Shift `Early`, Among `Senior`, Wed `1`");
    for (rows, note) in [
        (vec![covers, ("Limits", "What `Late`, Max `0`")], "Limits!B3: this leaves out Long day"),
        (
            vec![covers, ("Shifts", "Shift `Late`, Not followed by `Early`")],
            "does not take over `Not followed by`",
        ),
        (vec![("Shifts", "Shift `Late`, Hours `7:25`")], "an hour costs 12 rather than 4"),
        (
            vec![("Staff", "Name `Bob`, Skills `Senoir`")],
            "Staff!C4: `Senoir` is taken for another skill than `Senior`",
        ),
        (
            vec![("Limits", "What `nights`, Min `1`, Per `month`")],
            "not asked of a month that the roster holds only in part",
        ),
        (
            vec![("Limits", "What `hours`, Max `48`, Per `7 days`")],
            "write `week` for each Monday to Sunday, or `any 7 days`",
        ),
        (
            vec![study, ("Limits", "What `hours`, Max `7`, Per `week`")],
            "Ann passes this with work away alone",
        ),
        (
            vec![senior, ("Exceptions", "Date `2027-03-03`, Shift `Early`, Required `0`")],
            "still asks for Early among Senior",
        ),
        (vec![("Requests", "Name `Ann`, Request `leave`, From `2072-03-01`")], "years after the period"),
        (vec![("Contracts", "Contract `All`, Max hours `40`")], "these 40 hours are for all 28 days"),
        (vec![("Contracts", "Contract `All`, Per `week`")], "these 160 hours are for one week"),
        (vec![("Requests", "Name `Ann`, Request `leave`, From `Tue 8 March`")], "has the wrong weekday"),
    ] {
        let desk = small_ward();
        rows.iter().for_each(|(sheet, typed)| type_row(&desk, sheet, typed));
        let report = report(&desk, if rows.contains(&study) { "Ann 2 SD" } else { "Ann 2 -" });
        assert!(report.contains(note), "{note}: {report}");
    }
}

#[test]
fn a_shortage_of_hours_is_counted_across_weekly_limits() {
    let desk = small_ward();
    desk.edit("ward/Shifts.csv", "Early,07:00", "Early,03:00");
    type_row(&desk, "Limits", "What `hours`, Max `24`, Per `week`");
    desk.run("plan ward --out out --iterations 1")
        .ends(1)
        .says("1008 hours are needed and Limits allows 960");
}

#[test]
fn a_quarter_with_totals_of_hours_shifts_and_nights_is_planned_near_its_bound() {
    let plan = Desk::with_case("contract-totals").json("plan ward --out out --iterations 2");
    assert!(total(&plan) - plan["lower_bound"].as_i64().unwrap() <= 60, "{plan}");
}
