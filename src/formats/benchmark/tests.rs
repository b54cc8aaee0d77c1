use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::Benchmark;
use crate::columns::staff;
use crate::model::{Nurse, Row, Topic, Ward, duty_of, shift_of};
use crate::score::score;
use crate::testing::{random_rows, rng};

/// The rules on which the two files disagree. Random rosters break them all, where good ones would not.
fn differences(files: [&Path; 2], rosters: u64) -> Vec<Topic> {
    let wards = files.map(|path| Benchmark::read(path).unwrap().ward);
    let mut topics = Vec::new();
    for seed in 0..rosters {
        let rows = random_rows(&wards[0], &mut rng(seed));
        let [first, second] = wards.each_ref().map(|ward| {
            let violations = score(ward, &staff(ward, &translated(&rows, &wards[0], ward))).violations;
            let name = |nurse: usize| &ward.nurses[nurse].name;
            violations
                .iter()
                .counts_by(|found| (found.topic, found.nurse.map(name), found.units, found.cost()))
        });
        let unequal = first.keys().chain(second.keys()).filter(|key| first.get(key) != second.get(key));
        topics.extend(unequal.map(|(topic, ..)| *topic));
    }
    topics.into_iter().unique().collect()
}

/// The forms list their nurses and shifts in different orders.
fn translated(rows: &[Row], from: &Ward, to: &Ward) -> Vec<Row> {
    let shift = |shift: usize| to.shifts.iter().position(|name| *name == from.shifts[shift]).unwrap();
    let row = |nurse: &Nurse| {
        let row = &rows[from.nurses.iter().position(|own| own.name == nurse.name).unwrap()];
        row.iter().map(|&duty| shift_of(duty).map(shift).map_or(duty, duty_of)).collect()
    };
    to.nurses.iter().map(row).collect()
}

#[test]
fn both_forms_of_a_ward_charge_the_same() {
    let wards = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/wards");
    assert_eq!(differences([&wards.join("shifts.txt"), &wards.join("shifts.ros")], 200), []);
    assert_eq!(differences([&wards.join("inrc1.xml"), &wards.join("inrc1.txt")], 200), []);
}

#[test]
#[ignore = "needs WARDPLAN_SHARED"]
fn both_forms_of_every_public_instance_charge_the_same() {
    let data = PathBuf::from(std::env::var_os("WARDPLAN_SHARED").unwrap()).join("data");
    for (first, second, extension, count) in [
        ("inrc1/instances", "inrc1/text", "txt", 69),
        ("shift-scheduling/instances", "shift-scheduling/ros", "ros", 24),
    ] {
        let files = data.join(first).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect_vec();
        assert_eq!(files.len(), count);
        for file in files {
            let twin = data.join(second).join(file.file_name().unwrap()).with_extension(extension);
            // The text of long01 switches on a rule that its XML has off.
            let expected = twin.ends_with("long01.txt").then_some(Topic::Skill);
            assert_eq!(differences([&file, &twin], 3), expected.as_slice(), "{twin:?}");
        }
    }
}
