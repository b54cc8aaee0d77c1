//! A ward manager's month.

use std::fs;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::*;

/// In a Roster sheet that starts on 1 January, a person's row is her number plus 2 and a day's column is its date.
fn set_cell(desk: &Desk, folder: &str, person: usize, date: usize, text: &str) {
    let file = format!("{folder}/Roster.csv");
    let mut rows = desk.rows(&file);
    rows[person + 2][date] = text.into();
    desk.write_rows(&file, &rows, b',');
}

/// The 16 people's cells of January.
fn january(desk: &Desk, folder: &str) -> Vec<Vec<String>> {
    desk.rows(&format!("{folder}/Roster.csv"))[2..18].iter().map(|row| row[..32].to_vec()).collect()
}

fn planned() -> (Desk, Value) {
    let desk = Desk::with_template();
    let result = desk.json("plan ward --out jan --iterations 10");
    (desk, result)
}

#[test]
fn plan_edit_check_take_a_sick_call_and_plan_the_next_month() {
    let desk = Desk::new();
    desk.run("template ward.xlsx --start 2027-01-01").ends(0);
    let template = fs::read(desk.path("ward.xlsx")).unwrap();
    let plan = desk.json("plan ward.xlsx --out jan.xlsx --iterations 10");
    assert_eq!(desk.json("check jan.xlsx")["costs"], plan["costs"]);
    assert!(total(&plan) - plan["lower_bound"].as_i64().unwrap() <= 20, "{plan}");
    assert_eq!(desk.json("plan jan.xlsx --out jan --iterations 1")["costs"], plan["costs"]);

    // Ben is on leave on the 10th.
    set_cell(&desk, "jan", 1, 10, "e");
    let report = desk.run("check jan").ends(1).stdout;
    let first_line = report.lines().skip_while(|line| !line.starts_with(" Rule")).nth(1).unwrap();
    assert!(
        ["Ben", "Sun 2027-01-10", "works while on leave", "HARD"]
            .iter()
            .all(|part| first_line.contains(part)),
        "{first_line}"
    );
    set_cell(&desk, "jan", 1, 10, "");

    let before = january(&desk, "jan");
    let sick = before.iter().find(|row| row[12] == "N").unwrap()[0].clone();
    let repair = desk.json(&format!(
        "replan jan --absent {sick}:2027-01-12..2027-01-13 --from 2027-01-12 --out mended --iterations 30"
    ));
    let after = january(&desk, "mended");
    let shift = |text: &str| ["E", "L", "N"].iter().position(|code| *code == text);
    let changed = (0..16)
        .cartesian_product(1..32)
        .filter(|&(person, date)| shift(&before[person][date]) != shift(&after[person][date]))
        .collect_vec();
    assert!(
        changed.len() == repair["changes"].as_array().unwrap().len() && (2..=8).contains(&changed.len()),
        "{repair}"
    );
    assert!(changed.iter().all(|&(_, date)| date >= 12) && desk.json("check mended")["feasible"] == true);

    let next = desk.json("plan mended --next --out feb --iterations 10");
    assert!(
        next["feasible"] == true
            && desk.read("feb/Settings.csv").contains("End,2027-02-28")
            && january(&desk, "feb") == after
    );
    let mut rows = desk.rows("feb/Roster.csv");
    let night_nurse = rows.iter_mut().find(|row| row[31] == "N").unwrap();
    night_nurse[32] = "E".into();
    desk.write_rows("feb/Roster.csv", &rows, b',');
    desk.run("check feb").ends(1).says("Night, then Early");
    assert_eq!(fs::read(desk.path("ward.xlsx")).unwrap(), template);
}

#[test]
fn the_input_is_never_overwritten() {
    let desk = Desk::with_template();
    desk.run("template ward").ends(2).says("exists already");
    desk.run("plan ward --out ./ward/").ends(2).says("would be overwritten");
    desk.run("plan ward --out ward.ods").ends(2).says(".xlsx");
}

#[test]
fn pins_hold_and_the_users_own_data_stays() {
    let desk = Desk::with_template();
    set_cell(&desk, "ward", 0, 5, "Night");
    set_cell(&desk, "ward", 2, 5, "off");
    let mut rows = desk.rows("ward/Roster.csv");
    rows[1].push("Phone".into());
    rows[2].push("0123".into());
    rows.push(vec!["Bank staff".into()]);
    desk.write_rows("ward/Roster.csv", &rows, b',');
    desk.write("ward/Memo.csv", "Buy,coffee\n");
    desk.json("plan ward --out a.xlsx --iterations 5");
    desk.json("plan a.xlsx --out b --iterations 1");
    let rows = desk.rows("b/Roster.csv");
    assert_eq!([&rows[2][5], &rows[4][5], &rows[1][36], &rows[2][36]], ["N", "off", "Phone", "0123"]);
    assert!(rows[18][0] == "Bank staff" && desk.read("b/Memo.csv").ends_with("Buy,coffee\n"));
}

#[test]
fn each_suggestion_costs_what_check_then_says() {
    let (desk, _) = planned();
    let rows = january(&desk, "jan");
    let sick = rows.iter().position(|row| row[20] == "L").unwrap();
    let vacancy =
        desk.json(&format!("replan jan --absent {}:2027-01-20 --suggest", rows[sick][0]))["suggestions"][0]
            .clone();
    desk.append("jan/Requests.csv", &format!("{},sick,2027-01-20\n", rows[sick][0]));
    set_cell(&desk, "jan", sick, 20, "-");
    let unfilled = total(&desk.run("check jan --json").json());
    let candidates = vacancy["candidates"].as_array().unwrap();
    assert!(candidates.len() > 1 && candidates.is_sorted_by_key(|candidate| candidate["cost"].as_i64()));
    for candidate in candidates {
        let person = rows.iter().position(|row| candidate["name"] == row[0].as_str()).unwrap();
        set_cell(&desk, "jan", person, 20, "L");
        assert_eq!(candidate["cost"], total(&desk.json("check jan")) - unfilled);
        set_cell(&desk, "jan", person, 20, &rows[person][20]);
    }
}

#[test]
fn a_conflict_is_named_by_its_cells() {
    let desk = Desk::with_template();
    desk.append(
        "ward/Requests.csv",
        &["Amara", "Dev", "Grace", "Jonas", "Mei"].map(|name| format!("{name},leave,2027-01-05\n")).concat(),
    );
    set_cell(&desk, "ward", 15, 4, "N");
    let result = desk.run("plan ward --out jan --iterations 2 --json").ends(1).says("--best-effort").json();
    let cells = result["conflicts"]
        .as_array()
        .unwrap()
        .iter()
        .map(|entry| entry["cells"].as_str().unwrap())
        .sorted()
        .join("; ");
    assert_eq!(
        cells,
        "Demand!C3; Requests!B10; Requests!B11; Requests!B12; Requests!B13; Requests!B9; Roster!E18; Settings!B7, Rules!B13"
    );
    assert!(!desk.has("jan/Roster.csv"));

    let desk = Desk::with_template();
    set_cell(&desk, "ward", 1, 9, "E");
    desk.run("plan ward --out jan --iterations 2 --best-effort")
        .ends(1)
        .says("Requests!B3: Sat 2027-01-09, Ben is on leave")
        .says("Roster!J4");
    assert_eq!(desk.run("check jan --json").ends(1).json()["hard"]["leave"], 1);
}

#[test]
fn days_of_unknown_demand_stay_blank() {
    let desk = Desk::with_template();
    desk.edit("ward/Settings.csv", "Demand known until,", "Demand known until,2027-01-10");
    let result = desk.json("plan ward --out jan --iterations 1");
    assert_eq!((&result["method"], &result["complete"]), (&json!("lookahead"), &json!(false)));
    assert!(january(&desk, "jan").iter().all(|row| !row[10].is_empty() && row[11].is_empty()));
    assert_eq!(desk.json("check jan")["costs"], result["costs"]);
}

#[test]
fn fairness_spreads_nights_by_contract_and_remembers_the_month_before() {
    let desk = Desk::with_template();
    desk.edit("ward/Rules.csv", "Fairness,10", "Fairness,off");
    desk.json("plan ward --out jan --iterations 10");
    let nights = |folder: &str| {
        desk.rows(&format!("{folder}/Roster.csv"))[2..18]
            .iter()
            .map(|row| row.iter().filter(|cell| *cell == "N").count() as i64)
            .collect_vec()
    };
    // The full-timers without leave.
    let spread = |nights: Vec<i64>| {
        [0, 2, 3, 4, 8, 9, 10, 11, 12]
            .map(|person| nights[person])
            .into_iter()
            .minmax()
            .into_option()
            .map(|(least, most)| most - least)
            .unwrap()
    };
    desk.edit("jan/Rules.csv", "Fairness,off", "Fairness,30");
    let result = desk.json("plan jan --next --out feb --iterations 10");
    assert!(
        result["fairness_price"].is_number()
            && result["unfairness_without"].as_i64() > result["costs"]["fairness"].as_i64(),
        "{result}"
    );
    assert!(spread(nights("feb")) < spread(nights("jan")), "{:?} after {:?}", nights("feb"), nights("jan"));
}

#[test]
fn a_night_shift_crosses_the_change_of_clocks_and_keeps_its_id() {
    let desk = Desk::new();
    desk.run("template ward --start 2027-03-01").ends(0);
    desk.edit("ward/Settings.csv", "Time zone,", "Time zone,europe/london");
    let event = |shift: &str| {
        set_cell(&desk, "ward", 0, 27, shift);
        desk.run("check ward --ics cal").ends(1);
        desk.read("cal/Amara.ics").split("BEGIN:VEVENT").skip(1).exactly_one().ok().unwrap().to_owned()
    };
    let id = |event: &str| event.lines().find(|line| line.starts_with("UID:")).unwrap().to_owned();
    let (night, early, off) = (event("N"), event("E"), event("-"));
    assert!(
        night.contains("DTSTART:20270327T213000Z") && night.contains("DTEND:20270328T063000Z"),
        "{night}"
    );
    assert!(id(&night) == id(&early) && id(&night) == id(&off) && off.contains("STATUS:CANCELLED"));
}

#[test]
fn names_stay_text_everywhere() {
    let desk = Desk::with_template();
    for file in ["ward/Staff.csv", "ward/Roster.csv"] {
        [("Amara", "=1+1"), ("Dev", "<b>Ann</b>"), ("Femi", "../x")]
            .iter()
            .for_each(|(from, to)| desk.edit(file, from, to));
    }
    desk.json("plan ward --out a.xlsx --iterations 2");
    desk.json("plan a.xlsx --out b --iterations 1 --html page.html --ics cal");
    desk.json("check b");
    assert!(desk.read("b/Roster.csv").contains("\n'=1+1,") && desk.read("b/Staff.csv").contains("\n'=1+1,"));
    assert!(desk.read("page.html").contains("&lt;b&gt;Ann") && !desk.read("page.html").contains("<b>Ann"));
    assert!(fs::read_dir(desk.path("cal")).unwrap().count() == 16 && !desk.has("x.ics"));
    let mut archive = zip::ZipArchive::new(fs::File::open(desk.path("a.xlsx")).unwrap()).unwrap();
    assert!(
        (0..archive.len())
            .all(|index| !std::io::read_to_string(archive.by_index(index).unwrap()).unwrap().contains("<f>"))
    );
}

#[test]
fn a_converted_instance_has_the_same_costs() {
    let desk = Desk::new();
    for (flags, weeks) in [(TINY, 2), (WARD30, 4)] {
        let result = desk.json(&format!(
            "simulate {flags} --outDir out --method basic-ip --iterations 1 --html page.html"
        ));
        assert!(desk.read("page.html").contains("role=\"tooltip\""));
        desk.json(&format!("convert {flags} --start 2027-01-04 --out book"));
        let mut rows = desk.rows("book/Roster.csv");
        let monday = rows[1].iter().position(|heading| heading == "2027-01-04").unwrap();
        for week in 0..weeks {
            for line in desk.read(&format!("out/sol-week{week}.txt")).lines() {
                let Some((nurse, day, shift, _)) = line.split(' ').collect_tuple() else { continue };
                let day = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
                    .iter()
                    .position(|name| *name == day)
                    .unwrap();
                rows.iter_mut().find(|row| row[0] == nurse).unwrap()[monday + 7 * week + day] = shift.into();
            }
        }
        desk.write_rows("book/Roster.csv", &rows, b',');
        let checked = desk.json("check book");
        assert_eq!(total(&checked), total(&result));
        assert!(
            result["costs"].as_object().unwrap().iter().all(|(rule, cost)| checked["costs"][rule] == *cost)
        );
    }
}
