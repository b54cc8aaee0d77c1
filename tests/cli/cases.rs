//! Small wards that were once misread. Each folder of `tests/cases` is named after its fault.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::*;

const PLAN: &str = "plan ward --out out --iterations 5";

fn planned(case: &str) -> (Desk, Value) {
    let desk = Desk::with_case(case);
    let result = desk.json(PLAN);
    (desk, result)
}

fn checked(case: &str) -> Reply {
    Desk::with_case(case).run("check ward")
}

fn notes(result: &Value) -> String {
    result["notes"].as_array().unwrap().iter().map(|note| note.as_str().unwrap()).join("\n")
}

fn description(desk: &Desk, file: &str) -> Value {
    desk.json(&format!("export {file} --out ward.json"));
    desk.read("ward.json").parse().unwrap()
}

#[test]
fn own_codes_are_refused_until_they_are_declared() {
    let desk = Desk::with_case("absence-codes-refused");
    let refusal = desk.run("check ward").ends(2).says("Roster!E2: unknown shift `X`").says("Codes sheet");
    assert!(!refusal.stderr.contains("did you mean"));
    desk.write("ward/Codes.csv", "Code,Means\nAL,leave\nA/L,leave\nSL,sick\nX,off\nO,off\nDO,off\n/,off\n");
    let read = desk.json("check ward")["read"].clone();
    assert_eq!([&read["leave_days"], &read["sick_days"]], [2, 1]);
}

#[test]
fn the_terminal_and_the_page_show_the_sheets_codes() {
    let desk = Desk::with_case("code-not-used-in-page");
    let text = desk.run(&format!("{PLAN} --html page.html")).ends(0).says("L Dawn (05:00 to 11:00)");
    let row = text.stdout.lines().find_map(|line| line.strip_prefix(" Ann:")).unwrap();
    assert_eq!(row.split_whitespace().join(" "), desk.roster_of("out", "Ann"));
    assert!(desk.read("page.html").contains(">L</span> Dawn"));
    assert!(desk.read("out/Roster.csv").contains("Key: L,\"Dawn, 05:00 to 11:00\""));
    assert!(!(text.stdout + &text.stderr).contains("lafo"));
}

#[test]
fn leave_under_any_heading_or_sheet_name_is_kept() {
    for case in ["leave-end-column-ignored", "other-sheet-names-ignored"] {
        let result = planned(case).1;
        assert_eq!(
            [&result["read"]["leave_days"], &result["people"][0]["shifts"]["total"]],
            [5, 2],
            "{case}"
        );
    }
    assert!(
        planned("day-number-headers-ignored").0.roster_of("out", "Ann").starts_with("leave leave leave ")
    );
    let desk = Desk::with_case("merged-leave-cells");
    desk.json("plan ward/ward.xlsx --out out --iterations 5");
    assert!(desk.roster_of("out", "Ann").starts_with(&"leave ".repeat(5)));
    let desk = Desk::with_case("roster-heading-no-year");
    desk.json("plan ward/ward.xlsx --out out --iterations 1");
    let amara = desk.roster_of("out", "Amara");
    assert!(amara.starts_with(&"leave ".repeat(9)) && amara.split(' ').count() == 31, "{amara}");
}

#[test]
fn times_hours_and_spans_are_read_as_they_were_meant() {
    let ward = description(&Desk::with_case("ordinary-times-refused"), "ward");
    let times = ward["shifts"].as_array().unwrap().iter().flat_map(|shift| [&shift["start"], &shift["end"]]);
    assert_eq!(times.collect_vec(), ["07:00", "15:00", "14:00", "22:00", "22:00", "07:00"]);
    assert_eq!(ward["shifts"][0]["hours"], 7.5);
    let contract = &description(&Desk::with_case("duration-hours"), "ward/ward.xlsx")["contracts"][0];
    assert_eq!([&contract["min_hours"], &contract["max_hours"]], [136, 152]);
    assert!(
        description(&Desk::with_case("ods-2400"), "ward/ward.ods")["shifts"]
            .to_string()
            .contains("\"end\":\"00:00\"")
    );
    let contracts = description(&Desk::with_case("per-month-refused"), "ward")["contracts"].clone();
    assert_eq!([0, 1, 2].map(|row| &contracts[row]["per"]), ["month", "2 weeks", "2 weeks"]);
    let requests = description(&Desk::with_case("slash-dates-refused"), "ward")["requests"].clone();
    assert_eq!([&requests[0]["from"], &requests[1]["from"]], ["2027-03-01", "2027-03-15"]);
}

#[test]
fn a_cell_with_two_readings_or_none_is_named() {
    checked("thousands-comma").ends(2).says("Requests!D2: the number `1,000` is ambiguous");
    checked("hours-7.30-misread").says("Shifts!E2: `7.30` is read as 7.3 hours");
    checked("twelve-hour-clock-misread").says("Shifts!C2: Day is read as 20 hours long");
    Desk::with_case("formula-without-value")
        .run("check ward/ward.xlsx")
        .ends(2)
        .says("Contracts!C2")
        .says("no stored value");
}

#[test]
fn what_is_not_read_is_named() {
    let named = notes(&planned("rule-columns-silently-ignored").1);
    for column in ["Max hours per week", "Min nights", "FTE", "Start date", "Not with"] {
        assert!(named.contains(&format!("`{column}`")), "{named}");
    }
    assert!(
        notes(&planned("leave-wrong-year-no-warning").1).contains("Requests!C2: this ends on 2026-01-08")
    );
    checked("weekday-row-refused").ends(0).says("row 2 (`Mon`), row 5 (`Total on duty`)");
    let desk = Desk::with_case("weekday-row-refused");
    desk.write("ward/Memo.csv", "Buy,coffee\n");
    desk.run("check ward").ends(0).says("the sheet `Memo`");
}

#[test]
fn a_version_2_workbook_reads_the_columns_that_an_older_one_leaves_alone() {
    let desk = Desk::with_case("rule-columns-silently-ignored");
    desk.append("ward/Settings.csv", "Format version,2\n");
    let ann = &description(&desk, "ward")["staff"][0];
    assert_eq!((&ann["fte"], &ann["from"]), (&json!(0.2), &json!("2027-03-05")));
}

#[test]
fn leave_is_paid_time_however_it_is_typed() {
    checked("leave-in-grid-not-credited").ends(0).says("No rule is broken");
    checked("leave-mon-fri-undercredited").ends(0).says("No rule is broken");
    let result = Desk::with_case("leave-does-not-lower-max").run(&format!("{PLAN} --json")).ends(1).json();
    assert_eq!((&result["status"], &result["people"][0]["hours"]["max"]), (&json!("infeasible"), &json!(56)));
    assert_eq!(
        Desk::with_case("night-runs-into-leave").json("check ward")["costs"]["night_before_leave"],
        30
    );
}

#[test]
fn a_blank_level_of_an_exception_keeps_the_weekdays() {
    Desk::with_case("exception-wanted-drops-required")
        .run(PLAN)
        .ends(1)
        .says("Wed 2027-03-03, 2 Day shifts are needed");
}

#[test]
fn a_shift_without_demand_stands_only_where_it_is_typed() {
    for case in ["invents-study-days", "upper-limit-bans-study-day"] {
        let desk = planned(case).0;
        let rows = ["Ann", "Bob", "Cat"].map(|name| desk.roster_of("out", name)).join(" ");
        assert_eq!(rows.matches("SD").count(), 1, "{case}: {rows}");
    }
}

#[test]
fn weekends_are_counted_as_the_calendar_has_them() {
    checked("max-weekends-rounded-up").ends(1).says("3 working weekends in all; the maximum is 2");
    let (desk, result) = planned("sunday-start-weekend");
    assert!(desk.roster_of("out", "Bob").starts_with("Night") && total(&result) == 10);
}

#[test]
fn the_least_rest_reaches_across_a_day_off() {
    checked("rest-ignored-across-day-off").ends(1).says("Call, then off, then Call");
}

#[test]
fn someone_who_has_left_does_not_block_the_next_period() {
    let desk = Desk::with_case("leaver-blocks-next-month");
    desk.run(&format!("{PLAN} --next")).ends(0).says("Cat is not in Staff");
    assert!(desk.roster_of("out", "Cat").starts_with("- - - - - D D"));
    desk.run("check out").ends(0);
}

#[test]
fn an_on_call_is_no_night_once_its_row_says_so() {
    let desk = Desk::with_case("on-call-counts-as-night");
    desk.run("check ward").says("3 nights in all").says("write no in a column `Night`");
    desk.edit("ward/Shifts.csv", "Hours", "Hours,Night");
    desk.edit("ward/Shifts.csv", "C,0", "C,0,no");
    let result = desk.json("check ward");
    assert_eq!([&result["total"], &result["people"][0]["nights"]["total"]], [0, 2]);
}

#[test]
fn a_weekly_cap_is_a_row_of_limits() {
    let desk = Desk::with_case("weekly-max-is-averaged");
    desk.run("check ward")
        .ends(0)
        .says("Contracts!C2: this is an average over the period")
        .says("(at most 96)");
    desk.write("ward/Limits.csv", "What,Max,Per\nhours,48,week\n");
    desk.run("check ward").ends(1).says("84 hours on these days; the maximum is 48");
}

#[test]
fn a_shortage_is_told_in_numbers_with_what_would_end_it() {
    Desk::with_case("conflict-gives-no-totals")
        .run(PLAN)
        .ends(1)
        .says("Demand!B3:H3, Contracts!C2, Rules!B2: 62 nights are needed and Max nights allows 60")
        .says("1 more night for 2 people");
    Desk::with_case("timeout-overrun-wrong-advice")
        .run(PLAN)
        .ends(1)
        .says("124 nights are needed and Max nights allows 108");
}

#[test]
fn a_repair_calls_nobody_in_from_leave_or_sickness() {
    let desk = Desk::with_case("replan-cancels-typed-leave");
    desk.json("replan ward --absent Ann:2027-03-02 --out out --iterations 5");
    assert_eq!(desk.roster_of("out", "Cat"), "- D - D D D D");
    let suggestions = desk.json("replan ward --absent Cat:2027-03-06 --suggest")["suggestions"].clone();
    assert_eq!(
        suggestions[0]["candidates"].as_array().unwrap().iter().map(|one| &one["name"]).collect_vec(),
        ["Ann"]
    );
}

#[test]
fn a_repair_is_as_small_as_can_be_and_says_what_it_breaks() {
    let replan = |case, absence| {
        Desk::with_case(case).run(&format!("replan ward --absent {absence} --out out --iterations 5"))
    };
    replan("replan-heavy-weight", "Bob:2027-01-05").ends(0).says("Nothing has to change");
    replan("replan-past-total", "Bob:2027-01-09").ends(0).says("2 changes").says("were broken before");
    replan("replan-silent-hard", "Ann:2027-01-06").ends(1).says("2 working days in a row; the minimum is 3");
}
