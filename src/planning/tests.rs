//! Plans of seeded tiny wards, with every kind of rule, against brute force.

use chrono::NaiveDate;
use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::force::{Forced, Held, force};
use super::*;
use crate::compile::compile;
use crate::methods::Settings;
use crate::run::Rng;

const PEOPLE: usize = 2;
const DAYS: usize = 3;
const DUTIES: u8 = 4;

fn random_ward(rng: &mut Rng) -> Compiled {
    let weight = |rng: &mut Rng| [json!("hard"), json!(3), json!(20)].choose(rng).unwrap().clone();
    let some =
        |rng: &mut Rng, rows: Vec<Value>| rows.into_iter().filter(|_| rng.random_bool(0.3)).collect_vec();
    let daily = |mut row: Value, rng: &mut Rng| {
        ["fri", "sat", "sun"].into_iter().for_each(|day| row[day] = u32::from(rng.random_bool(0.6)).into());
        row
    };
    let crews = vec![
        daily(json!({"shift": "E", "among": "Senior"}), rng),
        daily(json!({"shift": "N", "level": "at most", "weight": weight(rng)}), rng),
        daily(json!({"shift": ["E", "N"], "level": "wanted", "weight": weight(rng)}), rng),
    ];
    let posts = vec![daily(json!({"shift": "E"}), rng), daily(json!({"shift": "N"}), rng)];
    let limits = vec![
        json!({"what": "hours", "max": 20, "per": "any 2 days", "weight": weight(rng)}),
        json!({"what": "weekends", "who": "Ann", "max": 0, "weight": weight(rng)}),
        json!({"what": "nights", "min": 1, "max": 1, "weight": weight(rng)}),
        json!({"what": "shifts", "on": "holidays", "who": "Bob", "max": 0, "weight": weight(rng)}),
    ];
    let pairs = vec![
        json!({"name": "Bob", "with": "Ann", "rule": (["together", "apart"].choose(rng)), "weight": weight(rng)}),
    ];
    let requests = vec![
        json!({"name": "Ann", "request": "leave", "from": "2027-03-07"}),
        json!({"name": "Bob", "request": "off", "on": "Fri", "weight": weight(rng)}),
    ];
    let ward = json!({
        "version": 2,
        "settings": {"start": "2027-03-05", "end": "2027-03-07", "least_weekly_rest_hours": 110},
        "staff": [{"name": "Ann", "contract": "All", "skills": "Senior"}, {"name": "Bob", "contract": "All", "fte": 0.5}],
        "contracts": [{"contract": "All", "max_hours": 40, "max_nights": 2}],
        "shifts": [
            {"shift": "E", "start": "07:00", "end": "15:00"},
            {"shift": "N", "start": "22:00", "end": "06:00"},
            {"shift": "Both", "start": "07:00", "end": "06:00", "hours": 16, "covers": some(rng, vec![json!(["E", "N"])]).pop()},
        ],
        "demand": ([posts, some(rng, crews)].concat()),
        "holidays": [{"date": "2027-03-06"}],
        "requests": some(rng, requests),
        "limits": some(rng, limits),
        "pairs": some(rng, pairs),
        "rules": {"hours": weight(rng), "nights": weight(rng), "weekly_rest": weight(rng), "fairness": 7, "over_cover": 1},
    });
    compile(serde_json::from_value(ward).unwrap(), NaiveDate::MIN)
        .map_err(|mistakes| format!("{mistakes:?}"))
        .unwrap()
}

fn job() -> Job {
    Job { effort: Some(Effort::Iterations(20)), ..Job::new(Settings::of("lafo", None).unwrap()) }
}

fn feasible_rosters(real: &Compiled) -> Vec<Vec<Row>> {
    let cells = (0..PEOPLE * DAYS).map(|_| 0..DUTIES).multi_cartesian_product();
    let rosters = cells.map(|cells| cells.chunks(DAYS).map(Vec::from).collect_vec());
    rosters.filter(|rows| scored(real, rows).cost().is_some()).collect()
}

#[test]
fn a_plan_is_the_cheapest_and_an_obstacle_is_real() {
    let job = job();
    let (mut planned, mut counted, mut conflicting) = (0, 0, 0);
    for seed in 0..120 {
        let real = random_ward(&mut Rng::seed_from_u64(seed));
        let cheapest = feasible_rosters(&real).iter().filter_map(|rows| scored(&real, rows).cost()).min();
        assert_eq!(
            plan_in_stages(&real, &job, None, &|_| ()).unwrap().outcome.cost(),
            cheapest,
            "seed {seed}"
        );
        let Plan { outcome, obstacle } = plan(&real, &job).unwrap();
        assert_eq!(outcome.cost(), cheapest, "seed {seed}");
        assert!(outcome.bound().is_none_or(|bound| Some(bound) <= cheapest), "seed {seed}");
        match obstacle {
            None => planned += 1,
            Some(obstacle) if obstacle.conflict.is_empty() => {
                assert!(obstacle.is_proved(), "seed {seed}");
                counted += 1;
            }
            Some(_) => conflicting += 1,
        }
    }
    assert!(planned > 30 && counted > 5 && conflicting > 5, "{planned} {counted} {conflicting}");
}

#[test]
fn a_cell_is_forbidden_just_when_no_roster_has_it() {
    let (mut possible, mut forbidden, mut in_spite) = (0, 0, 0);
    for seed in 0..150 {
        let rng = &mut Rng::seed_from_u64(seed);
        let blank = random_ward(rng);
        let published = plan(&blank, &job()).unwrap().outcome.roster.rows();
        let mut real = compile(blank.filled(&published), NaiveDate::MIN).ok().unwrap();
        let rosters = feasible_rosters(&real);
        let (nurse, day, duty) =
            (rng.random_range(0..PEOPLE), rng.random_range(0..DAYS), rng.random_range(0..3));
        let exists = rosters.iter().any(|rows| rows[nurse][day] == duty);
        match force(&mut real, Held { nurse, day, duty }, &job()).unwrap() {
            Forced::Possible(repair) => {
                assert_eq!(repair.outcome.roster.rows()[nurse][day], duty, "seed {seed}");
                assert!(repair.broken.is_empty() == exists && (exists || rosters.is_empty()), "seed {seed}");
                *(if exists { &mut possible } else { &mut in_spite }) += 1;
            }
            Forced::Forbidden(obstacle) => {
                assert!(!exists && !obstacle.conflict.is_empty(), "seed {seed}");
                forbidden += 1;
            }
        }
    }
    assert!(possible > 10 && forbidden > 10 && in_spite > 5, "{possible} {forbidden} {in_spite}");
}
