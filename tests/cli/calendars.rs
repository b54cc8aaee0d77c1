//! The calendars of `--ics`.

use std::fs;

use crate::support::*;
use crate::write_back::small_ward;

const WEEK: &str = "Name,2027-01-04,2027-01-05,2027-01-06,2027-01-07,2027-01-08,2027-01-09,2027-01-10\n";

/// A ward in which each of these people works one night, on the Monday.
fn with_nights(desk: &Desk, names: &[&str]) {
    let lines = |end: &str| names.iter().map(|name| format!("{name},{end}\n")).collect::<String>();
    desk.write("ward/Staff.csv", format!("Name,Contract\n{}", lines("A")));
    desk.write("ward/Roster.csv", format!("{WEEK}{}", lines("Night,-,-,-,-,-,-")));
}

fn values(desk: &Desk, file: &str, property: &str) -> Vec<String> {
    let text = desk.read(&format!("cal/{file}.ics")).replace("\r\n ", "");
    text.lines().filter_map(|line| Some(line.strip_prefix(property)?.strip_prefix(':')?.into())).collect()
}

#[test]
fn the_shifts_of_someone_who_has_left_are_cancelled() {
    let desk = small_ward();
    with_nights(&desk, &["Ann", "Bob"]);
    desk.json("check ward --ics cal");
    let [id, revision] = ["UID", "SEQUENCE"].map(|property| values(&desk, "Ann", property));
    with_nights(&desk, &["Bob"]);
    desk.json("check ward --ics cal");
    assert_eq!(
        [values(&desk, "Ann", "STATUS"), values(&desk, "Bob", "STATUS")],
        [["CANCELLED"], ["CONFIRMED"]]
    );
    assert_eq!(values(&desk, "Ann", "DTSTART"), ["20270104T210000"]);
    assert!(values(&desk, "Ann", "UID") == id && values(&desk, "Ann", "SEQUENCE") > revision);
}

#[test]
fn other_periods_and_other_peoples_files_stay() {
    let desk = small_ward();
    with_nights(&desk, &["Ann"]);
    desk.json("check ward --ics cal");
    let own = desk
        .read("cal/Ann.ics")
        .replace("END:VCALENDAR", "BEGIN:VEVENT\r\nUID:dentist\r\nEND:VEVENT\r\nEND:VCALENDAR");
    desk.write("cal/export.ics", &own);
    for file in ["ward/Settings.csv", "ward/Roster.csv"] {
        desk.write(file, desk.read(file).replace("2027-01-", "2027-10-"));
    }
    desk.json("check ward --ics cal");
    assert_eq!(values(&desk, "Ann", "DTSTART"), ["20270104T210000", "20271004T210000"]);
    assert_eq!(values(&desk, "Ann", "STATUS"), ["CONFIRMED"; 2]);
    assert_eq!(desk.read("cal/export.ics"), own);
}

#[test]
fn a_calendar_without_shifts_is_valid_and_text_is_escaped_once() {
    let desk = small_ward();
    desk.append("ward/Settings.csv", "Ward,\"A, B; C\\D\"\n");
    desk.write("ward/Roster.csv", format!("{WEEK}Ann,Night,-,-,-,-,-,-\nBob,-,-,-,-,-,-,-\n"));
    desk.json("check ward --ics cal");
    assert_eq!(values(&desk, "Bob", "BEGIN"), ["VCALENDAR", "VTIMEZONE", "STANDARD"]);
    assert_eq!(["NAME", "X-WR-CALNAME"].map(|name| values(&desk, "Bob", name)), [[r"A\, B\; C\\D: Bob"]; 2]);
    // Another ward's run reads this event and writes it again.
    desk.edit("ward/Settings.csv", "A, B", "Second");
    desk.json("check ward --ics cal");
    assert!(values(&desk, "Ann", "SUMMARY").iter().any(|title| title.ends_with(r"\, A\, B\; C\\D")));
}

#[test]
fn every_person_gets_a_file_that_windows_can_hold() {
    let desk = small_ward();
    with_nights(&desk, &["Con", "Jo Ann"]);
    desk.json("check ward --ics cal");
    with_nights(&desk, &["Con", "Jo Ann", "jo-ann"]);
    desk.json("check ward --ics cal");
    // The file that she had before her namesake came says the same as her new one.
    assert_eq!([values(&desk, "Con_", "STATUS"), values(&desk, "Jo_Ann", "STATUS")], [["CONFIRMED"]; 2]);
    assert_eq!(fs::read_dir(desk.path("cal")).unwrap().count(), 4);
}

#[test]
fn a_folder_that_cannot_be_written_is_found_before_the_search() {
    let desk = small_ward();
    desk.run("plan ward --out out.xlsx --iterations 1 --ics sce.txt/cal")
        .ends(2)
        .says("sce.txt/cal: cannot be written");
    assert!(!desk.has("out.xlsx"));
}
