//! Repairs of seeded tiny wards against brute force.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use serde_json::json;

use super::*;
use crate::compile::compile;
use crate::methods::Settings;
use crate::run::{Effort, Rng};

const DAYS: usize = 8;
const PEOPLE: [&str; 3] = ["Ann", "Bob", "Cy"];

fn date(day: usize) -> NaiveDate {
    NaiveDate::from_ymd_opt(2027, 3, 1 + day as u32).unwrap()
}

fn compiled(description: Description) -> Compiled {
    compile(description, date(0)).map_err(|mistakes| format!("{mistakes:?}")).unwrap()
}

/// Its published roster is random, and so may break hard rules anywhere.
fn random_ward(rng: &mut Rng) -> Compiled {
    let weight =
        |rng: &mut Rng| [json!("hard"), json!("hard"), json!(1), json!(100_000)].choose(rng).unwrap().clone();
    let mut cells = vec![serde_json::Map::new(); PEOPLE.len()];
    for day in 0..DAYS {
        let worker = rng.random_range(0..PEOPLE.len());
        for (person, cells) in cells.iter_mut().enumerate() {
            let other = ["-", "-", "-", "-", "-", "-", "N", "D", "leave"].choose(rng).unwrap();
            cells.insert(date(day).to_string(), json!(if person == worker { "D" } else { other }));
        }
    }
    let limits = [
        json!({"what": "hours", "max": 32, "per": "any 5 days", "weight": weight(rng)}),
        json!({"what": "weekends", "max": 0, "per": "week", "who": "Ann", "weight": weight(rng)}),
        json!({"what": "shifts", "min": 2, "per": "week", "weight": weight(rng)}),
        json!({"what": "shifts", "on": "Sun", "max": 0, "who": "Cy", "weight": weight(rng)}),
    ];
    let ward = json!({
        "version": 2,
        "settings": {"start": date(0), "end": date(DAYS - 1), "least_rest_hours": 11, "least_weekly_rest_hours": 50},
        "staff": PEOPLE.map(|name| json!({"name": name, "contract": "All"})),
        "contracts": [{"contract": "All", "max_nights": 1, "max_days_in_a_row": 3, "min_days_in_a_row": rng.random_range(1..=2)}],
        "shifts": [{"shift": "D", "start": "07:00", "end": "15:00"}, {"shift": "N", "start": "22:00", "end": "07:00"}],
        "demand": [
            {"shift": "D", "mon": 1, "tue": 1, "wed": 1, "thu": 1, "fri": 1, "sat": 1, "sun": 1},
            {"shift": "N", "level": "at most", "mon": 1, "tue": 1, "wed": 1, "thu": 1, "fri": 1, "sat": 1, "sun": 1},
        ],
        "requests": [{"name": "Bob", "request": "off", "from": date(rng.random_range(0..DAYS)), "weight": weight(rng)}],
        "limits": limits.into_iter().filter(|_| rng.random_bool(0.4)).collect_vec(),
        "pairs": [{"name": "Ann", "with": "Bob", "rule": "apart", "weight": weight(rng)}],
        "rules": {"nights": weight(rng), "days_in_a_row": weight(rng), "weekly_rest": weight(rng)},
        "roster": PEOPLE.iter().zip(cells).map(|(name, cells)| json!({"name": name, "cells": cells})).collect_vec(),
    });
    compiled(serde_json::from_value(ward).unwrap())
}

/// Every roster that keeps the days before `from` and differs from these rows in so many cells.
fn with_changes(rows: &[Row], from: usize, changes: usize) -> impl Iterator<Item = Vec<Row>> {
    iproduct!(0..rows.len(), from..DAYS).combinations(changes).flat_map(move |cells| {
        (0..1_u32 << changes).map(move |choices| {
            let mut rows = rows.to_vec();
            for (index, &(nurse, day)) in cells.iter().enumerate() {
                rows[nurse][day] = (rows[nurse][day] + 1 + (choices >> index & 1) as u8) % 3;
            }
            rows
        })
    })
}

#[test]
fn a_repair_makes_the_fewest_changes_and_names_all_that_it_breaks() {
    const MOST_CHANGES: usize = 4;
    let job = Job { effort: Some(Effort::Iterations(30)), ..Job::new(Settings::of("lafo", None).unwrap()) };
    let mut compared = 0;
    for seed in 0..150 {
        let rng = &mut Rng::seed_from_u64(seed);
        let (published, from) = (random_ward(rng), rng.random_range(4..DAYS));
        let absence =
            Absence { name: (*PEOPLE.choose(rng).unwrap()).into(), from: date(from), to: date(from) };
        let real = compiled(prepare(&published, &[absence], None).unwrap().0);
        let (before, repair) = (check(&real), repair(&real, from, &job).unwrap());
        let rows = repair.outcome.roster.rows();
        let hard = |outcome: &Outcome| {
            outcome.score.violations.iter().filter(|violation| violation.is_hard()).cloned().collect_vec()
        };
        assert_eq!(hard(&repair.outcome).len(), repair.broken.len() + repair.inherited.len());
        assert!(
            iproduct!(0..3, 0..from).all(|(nurse, day)| rows[nurse][day] == before.roster.row(nurse)[day])
        );
        assert!(
            iproduct!(0..3, from..DAYS)
                .all(|(nurse, day)| rows[nurse][day] == OFF || real.diaries[nurse].is_available(date(day)))
        );

        let old = hard(&before).into_iter().filter(|violation| *violation.days.start() < from).collect_vec();
        let is_sound = |rows: &Vec<Row>| {
            hard(&scored(&real, rows)).iter().all(|new| old.iter().any(|old| is_no_worse(new, old)))
        };
        let published = before.roster.rows();
        let Some(fewest) = (0..=MOST_CHANGES)
            .find(|&changes| with_changes(&published, from, changes).any(|rows| is_sound(&rows)))
        else {
            continue;
        };
        assert!(repair.broken.is_empty(), "seed {seed}: {:?}", repair.broken);
        // What was broken across the first day is mended too if it can be, and that may take more changes.
        if old.iter().all(|violation| violation.days.end() + 1 < from) {
            assert_eq!(repair.changes.len(), fewest, "seed {seed}");
            compared += 1;
        }
    }
    assert!(compared > 30, "{compared}");
}

#[test]
fn the_cut_ward_charges_the_later_days_as_the_whole_ward_does() {
    for seed in 0..100 {
        let rng = &mut Rng::seed_from_u64(seed);
        let (real, from) = (random_ward(rng), rng.random_range(0..DAYS));
        let mut ward = real.ward.clone();
        ward.reweigh(|_| Weight::Soft(1));
        let (published, cut) = (real.published(), cut::after(&ward, &real.published(), from));
        let difference = |rows: Vec<Row>| {
            let later = rows.iter().map(|row| row[from..].to_vec()).collect_vec();
            score(&ward, &staff(&ward, &rows)).total() - score(&cut, &staff(&cut, &later)).total()
        };
        assert!(with_changes(&published, from, 1).map(difference).all_equal(), "seed {seed}");
    }
}
