//! The Roster sheet as people lay it out, and dates as they type them.

use serde_json::Value;

use crate::support::*;

/// The ward's week is 1 to 7 March 2027, with Ann and Bob and the shift D.
fn with_roster(text: &str) -> Desk {
    let desk = Desk::with_case("weekday-row-refused");
    desk.write("ward/Roster.csv", text);
    desk
}

fn exported(desk: &Desk) -> Value {
    desk.json("export ward --out ward.json");
    desk.read("ward.json").parse().unwrap()
}

#[test]
fn every_way_to_head_the_days_gives_the_same_dates() {
    let days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
    let row = |form: &str| -> String {
        let heading =
            |(index, day): (usize, &&str)| form.replace("W", day).replace('#', &(index + 1).to_string());
        days.iter().enumerate().map(|day| format!(",{}", heading(day))).collect()
    };
    let forms = [
        "#",
        "W #",
        "# Mar",
        "#-Mar",
        "3/#",
        "#/3",
        "0#/03/27",
        "3/#/2027",
        "W 0#.03.2027",
        "#. März 2027",
        "2027年3月#日",
    ];
    let headers = forms.iter().map(|form| format!("Name{}", row(form))).chain([
        format!("Ward 7: March 2027\n{}\nName{}", row("W"), row("#")),
        format!(",March\nNurse{}\n{}", row("#"), row("W")),
        format!("{}\nName{}", row("2027-03-0#"), row("W")),
        format!("Name{}\nDate{}", row("W"), row("# Mar")),
        row("# Mar"),
    ]);
    for header in headers {
        let ward = exported(&with_roster(&format!(
            "{header}\nAnn,,leave,,,,,D\nSeniors\nBob\nTotal,0,0,0,0,0,0,1\n"
        )));
        assert_eq!(
            ward["roster"][0]["cells"],
            serde_json::json!({"2027-03-02": "leave", "2027-03-07": "D"}),
            "{header}"
        );
    }
}

#[test]
fn day_numbers_run_on_from_the_month_before() {
    let ward = exported(&with_roster("March 2027\nName,27,28,1,2\nAnn,D,,-\n"));
    assert_eq!(
        ward["roster"][0]["cells"],
        serde_json::json!({"2027-02-27": "D", "2027-02-28": "", "2027-03-01": "-"})
    );
}

#[test]
fn shifts_under_no_date_are_an_error_but_a_column_of_ones_own_is_not() {
    for header in ["Name,Mon,Tue", "Name,Day 1,Day 2", "Name,2027-03-01,", "Name,2027-03-01,2027-02-30"] {
        with_roster(&format!("{header}\nAnn,D,D\n")).run("check ward").ends(2).says("Roster!C1");
    }
    with_roster("Name,Prefers,2027-03-01\nAnn,D,D\nBob,,-\n")
        .run("check ward")
        .ends(1)
        .says("column B (`Prefers`)");
}

#[test]
fn day_numbers_become_dates_when_the_period_moves_on() {
    let desk =
        with_roster("Name,Phone,1,2,3,4,5,6,7\nAnn,555,D,D,D,D,-,-,-\nBob,,-,-,-,-,D,D,D\nSigned,Kim\n");
    desk.json("plan ward --next --out out --iterations 1");
    let rows = desk.rows("out/Roster.csv");
    assert_eq!(
        [&rows[0][2], &rows[0][15], &rows[1][1], &rows[3][1]],
        ["2027-03-01", "2027-03-14", "555", "Kim"]
    );
    assert_eq!(desk.json("check out")["read"]["history_days"], 7);
}

#[test]
fn the_order_of_day_and_month_is_settled_or_asked_for() {
    let first_day = |setting: &str, rows: &str| {
        let desk = with_roster("");
        desk.append("ward/Settings.csv", setting);
        desk.write("ward/Requests.csv", format!("Name,Request,From,To\n{rows}\n"));
        let reply = desk.run("export ward --out ward.json");
        if reply.code == 0 {
            exported(&desk)["requests"][0]["from"].as_str().unwrap().to_owned()
        } else {
            reply.stderr
        }
    };
    assert_eq!(first_day("", "Ann,leave,02/03/2027"), "2027-03-02");
    assert_eq!(first_day("", "Ann,leave,03/02/2027"), "2027-03-02");
    assert_eq!(first_day("", "Ann,leave,03/02/2027\nBob,leave,15/03/2027"), "2027-02-03");
    assert_eq!(first_day("Date order,month first\n", "Ann,leave,02/03/2027"), "2027-02-03");
    assert_eq!(first_day("", "Ann,leave,Tue 2 Mar"), "2027-03-02");
    assert!(
        first_day("", "Ann,leave,05/06/2027").contains("Requests!C2: the date `05/06/2027` is ambiguous")
    );
    assert!(first_day("", "Ann,leave,02/03/2027\nBob,leave,03/04/2027").contains("ambiguous"));
    assert!(
        first_day("Date order,day first\n", "Ann,leave,3/15/2027").contains("is no date with the day first")
    );
}

#[test]
fn a_name_with_a_comma_stays_one_name_in_a_list() {
    let desk = with_roster("");
    desk.append("ward/Staff.csv", "\"Lee, Kim\",Std\n");
    desk.write("ward/Leave.csv", "Name,From,Until\n\"Lee, Kim, Ann\",2027-03-02,2027-03-03\n");
    let request = &exported(&desk)["requests"][0];
    assert_eq!(
        (&request["name"], &request["request"]),
        (&serde_json::json!(["Lee, Kim", "Ann"]), &"leave".into())
    );
}

#[test]
fn headings_that_would_put_cells_on_other_days_are_refused() {
    with_roster("Name,1 Mar,2 Mar,3 Mar\nBob,D\n,5 Mar,6 Mar,7 Mar\nAnn,leave\n")
        .run("check ward")
        .ends(2)
        .says("second block");
    with_roster("Name,1,2,3\nBob,D\n,4,5,6\nAnn,leave\n").run("check ward").ends(2).says("second block");
    with_roster("Name,Sun 1,Mon 2,Tue 3\nAnn,leave\n")
        .run("check ward")
        .ends(2)
        .says("fit no days of the period");
    // The same headings once more, as on a second printed page.
    assert_eq!(
        exported(&with_roster("Name,1,2,3\nBob,D\nName,1,2,3\nAnn,leave\n"))["roster"][1]["name"],
        "Ann"
    );
}
