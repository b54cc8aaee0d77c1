//! Files that users may have kept. Those in `tests/stored` are never rewritten: a new version adds its own.

use std::fs;

use serde_json::json;

use crate::support::*;

fn desk_with(files: &[&str]) -> Desk {
    let desk = Desk::new();
    files
        .iter()
        .for_each(|file| _ = fs::copy(root().join("tests/stored/v1").join(file), desk.path(file)).unwrap());
    desk
}

#[test]
fn a_custom_file_of_version_1_is_read_whole() {
    let desk = desk_with(&["custom-week0", "history-week0.txt"]);
    let line = "--sce sce.txt --his history-week0.txt --week week1.txt --sol sol.txt --iterations 9";
    assert!(
        !desk.run(&format!("{line} --cusIn custom-week0 --cusOut next")).ends(0).stderr.contains("warning")
    );
    let first_week =
        |file| serde_json::from_str::<serde_json::Value>(&desk.read(file)).unwrap()["demand"][0].clone();
    assert_eq!(first_week("next"), first_week("custom-week0"));
}

#[test]
fn a_run_of_version_1_is_resumed() {
    let desk = desk_with(&["run.json", "sol-week0.txt"]);
    let kept = desk.read("sol-week0.txt");
    let reply = desk.run(&format!("simulate {TINY} --outDir . --resume --iterations 9")).ends(0);
    assert!(!reply.stderr.contains("week 0 of") && desk.read("sol-week0.txt") == kept);
}

#[test]
fn benchmark_results_of_version_1_are_not_run_again() {
    let desk = desk_with(&["results.csv"]);
    // A made-up ward under the name of a public one: a row that is known is not solved again.
    desk.run("generate --nurses 5 --name n030w4 --outDir made").ends(0);
    fs::create_dir(desk.path("n030w4")).unwrap();
    let weeks = ["6", "2", "9", "1"].map(|week| ("weeks/n030w4-0.txt", format!("WD-n030w4-{week}.txt")));
    let others = [
        ("scenarios/n030w4.txt", "Sc-n030w4.txt".into()),
        ("histories/n030w4.txt", "H0-n030w4-1.txt".into()),
    ];
    for (from, to) in weeks.into_iter().chain(others) {
        desk.write(&format!("n030w4/{to}"), desk.read(&format!("made/{from}")));
    }
    let before = desk.read("results.csv");
    let line = "bench late --data . --outDir . --only n030w4_1_6-2-9-1 --method basic-ip --iterations 100";
    let runs = desk.json(&format!("{line} --rand 0 1"))["runs"].clone();
    assert!(before.contains(&format!(",true,{},", runs[0]["total"])) && runs[1]["rand"] == 1);
    assert!(desk.read("results.csv").starts_with(&before) && desk.read("results.csv").lines().count() == 3);
}

#[test]
fn a_workbook_of_version_1_opens_whole_however_it_was_saved() {
    // The last two are the first as LibreOffice saves it.
    for file in ["planned.xlsx", "resaved.xlsx", "resaved.ods"] {
        let desk = desk_with(&[file]);
        let result = desk.json(&format!("check {file}"));
        // It was planned for 20 of over cover. The rest is what leave now means for Ben and Grace.
        let costs = ["over_coverage", "working_time", "days_off", "night_before_leave"]
            .map(|rule| &result["costs"][rule]);
        assert_eq!((json!(costs), total(&result)), (json!([20, 168, 30, 30]), 248), "{file}");
        assert_eq!(result["notes"], json!([]));
        desk.json(&format!("plan {file} --out copy --iterations 1"));
        assert!(
            desk.read("copy/Shifts.csv").contains("Night,21:30,07:30,N")
                && desk.read("copy/Requests.csv").contains("Ben,leave,2027-01-08")
        );
    }
}

#[test]
fn a_ward_of_version_2_opens_whole_as_a_workbook_and_as_json() {
    let desk = Desk::new();
    let [book, json] =
        ["xlsx", "json"].map(|kind| desk.json(&format!("check ROOT/tests/stored/v2/planned.{kind}")));
    assert_eq!((total(&book), &book["notes"]), (0, &json!([])));
    assert_eq!(book, json);
    desk.json("export ROOT/tests/stored/v2/planned.xlsx --out copy.json");
    let stored = fs::read_to_string(root().join("tests/stored/v2/planned.json")).unwrap();
    let [copy, stored] =
        [desk.read("copy.json"), stored].map(|text| text.parse::<serde_json::Value>().unwrap());
    assert_eq!(copy, stored);
}
