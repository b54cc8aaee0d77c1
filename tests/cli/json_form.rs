//! A ward as JSON, beside the same ward as a workbook.

use std::fs;

use crate::support::*;

#[test]
fn the_published_schema_is_the_programs() {
    let published = fs::read_to_string(root().join("docs/ward.schema.json")).unwrap();
    assert_eq!(
        Desk::new().run("schema").ends(0).stdout,
        published,
        "run `wardplan schema > docs/ward.schema.json`"
    );
}

#[test]
fn from_workbook_to_json_and_back_changes_nothing() {
    for example in ["students", "twelve-hour", "doctors"] {
        let desk = Desk::new();
        desk.json(&format!("template ward.xlsx --example {example} --start 2027-03-01"));
        let plan = desk.json("plan ward.xlsx --out first.json --iterations 1");
        desk.json("export first.json --out second.xlsx");
        desk.json("export second.xlsx --out third");
        desk.json("export third --out fourth.json");
        assert_eq!(desk.read("fourth.json"), desk.read("first.json"));
        assert_eq!(desk.json("check second.xlsx")["violations"], plan["violations"]);
        assert_eq!(plan["notes"], serde_json::json!([]));
    }
}

#[test]
fn a_month_in_json_alone() {
    let desk = Desk::new();
    desk.json("template ward.json --start 2027-01-01");
    desk.json("plan ward.json --out jan.json --iterations 1");
    desk.json("replan jan.json --absent Dev:2027-01-12..2027-01-18 --out mended.json --iterations 5");
    let next = desk.json("plan mended.json --next --out feb.json --iterations 1");
    assert_eq!((&next["read"]["start"], &next["read"]["history_days"]), (&"2027-02-01".into(), &31.into()));
    assert!(desk.read("feb.json").contains(r#""2027-01-13":"sick""#));
}

#[test]
fn a_whole_number_may_have_a_decimal_point() {
    let desk = Desk::new();
    desk.json("template ward.json --start 2027-01-01");
    let plain = desk.read("ward.json");
    desk.edit("ward.json", r#""version": 2"#, r#""version": 2.0"#);
    desk.edit("ward.json", r#""mon":1"#, r#""mon":1.0"#);
    desk.json("export ward.json --out again.json");
    assert_eq!(desk.read("again.json"), plain);
}

#[test]
fn a_mistake_is_named_by_its_path() {
    for (from, to, message) in [
        (r#""version": 2"#, r#""version": 3, "new": 1"#, "has format version `3`"),
        (r#""max_hours""#, r#""max_hour""#, "contracts[0].max_hour: unknown field"),
        (r#""start":"07:00""#, r#""start":"7ish""#, "shifts[0].start: expected a time"),
        (
            r#""contract":"Full time""#,
            r#""contract":"Ful time""#,
            "staff[0].contract: unknown contract `Ful time`",
        ),
        (r#""min_hours":136"#, r#""min_hours":-1"#, "contracts[0].min_hours: expected a number from 0"),
        (r#""start":"2027-01-01""#, r#""start":"1/1/2027""#, "settings.start: expected a date such as"),
        (r#""min_hours":136"#, r#""min_hours":1,"min_hours":2"#, "contracts[0]: duplicate field `min_hours`"),
        (r#""mon":1"#, r#""mon":1.5"#, "mon: invalid type: floating point `1.5`, expected a whole number"),
        (r#""mon":1"#, r#""mon":NaN"#, "demand[0].mon: expected value"),
        ("\n}\n", "\n} {}", "trailing characters"),
    ] {
        let desk = Desk::new();
        desk.json("template ward.json --start 2027-01-01");
        desk.edit("ward.json", from, to);
        desk.run("check ward.json").ends(2).says(message);
    }
}
