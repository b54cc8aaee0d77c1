//! The compiled rules against plain twins that count on dates and clocks, on seeded random wards.

use chrono::{Datelike, Days, NaiveDate, NaiveDateTime, TimeDelta};
use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::*;
use crate::planning::check;
use crate::run::Rng;

const HISTORY: u64 = 30;
/// Code, start and length in hours.
const SHIFTS: [(&str, i64, i64); 3] = [("E", 7, 8), ("L", 12, 10), ("N", 21, 11)];

/// One person, with a history and a filled period.
struct Case {
    start: NaiveDate,
    end: NaiveDate,
    cells: Vec<(NaiveDate, &'static str)>,
}

impl Case {
    fn random(rng: &mut Rng) -> Self {
        let start = NaiveDate::from_ymd_opt(2027, 3, rng.random_range(1..=28)).unwrap();
        let end = start + Days::new(rng.random_range(0..35));
        let codes = [&["E", "L", "N", "-"][..], &["E", "N", "-", "-", "-", "-"]][rng.random_range(0..2)];
        let dates = (start - Days::new(HISTORY)).iter_days().take_while(|&date| date <= end);
        Self { start, end, cells: dates.map(|date| (date, *codes.choose(rng).unwrap())).collect() }
    }

    fn is_feasible(&self, settings: Value, limits: Value, successions: &str) -> bool {
        let time = |hour: i64| format!("{:02}:00", hour % 24);
        let mut ward = json!({
            "version": 2,
            "settings": settings,
            "staff": [{"name": "Ann", "contract": "All"}],
            "contracts": [{"contract": "All"}],
            "shifts": SHIFTS.map(|(code, start, hours)| json!({"shift": code, "start": time(start), "end": time(start + hours)})),
            "demand": [{"shift": ["E", "L", "N"]}],
            "limits": limits,
            "rules": {"successions": successions},
            "roster": [{"name": "Ann", "cells": self.cells.iter().map(|(date, code)| (date.to_string(), json!(code))).collect::<Value>()}],
        });
        (ward["settings"]["start"], ward["settings"]["end"]) = (json!(self.start), json!(self.end));
        let real = compile(serde_json::from_value(ward).unwrap(), self.start)
            .map_err(|mistakes| format!("{mistakes:?}"));
        check(&real.unwrap()).score.is_feasible()
    }

    fn times(&self) -> Vec<(NaiveDate, NaiveDateTime, NaiveDateTime)> {
        let times = |&(date, code): &(NaiveDate, &str)| {
            let &(_, start, hours) = SHIFTS.iter().find(|shift| shift.0 == code)?;
            let start = NaiveDateTime::from(date) + TimeDelta::hours(start);
            Some((date, start, start + TimeDelta::hours(hours)))
        };
        self.cells.iter().filter_map(times).collect()
    }

    fn count(&self, what: &str, on: Option<u32>, first: NaiveDate, last: NaiveDate) -> i64 {
        let cells = self.cells.iter().filter(|(date, _)| (first..=last).contains(date));
        let cells = cells.filter(|(date, _)| on.is_none_or(|on| date.weekday().num_days_from_monday() == on));
        let amount = |&(_, code): &(NaiveDate, &str)| match what {
            "hours" => SHIFTS.iter().find(|shift| shift.0 == code).map_or(0, |shift| shift.2),
            "shifts" => (code != "-").into(),
            "nights" => (code == "N").into(),
            _ => (code == "-").into(),
        };
        match what {
            "weekends" => {
                let worked =
                    cells.filter(|(date, code)| *code != "-" && date.weekday().num_days_from_monday() >= 5);
                worked.map(|(date, _)| date.iso_week()).dedup().count() as i64
            }
            _ => cells.map(amount).sum(),
        }
    }
}

#[test]
fn a_maximum_is_broken_when_a_window_passes_it_with_a_day_of_the_period() {
    let mut outcomes = Vec::new();
    for seed in 0..3000 {
        let rng = &mut Rng::seed_from_u64(seed);
        let case = Case::random(rng);
        let what = *["hours", "shifts", "nights", "days off", "weekends"].choose(rng).unwrap();
        let pers = ["period", "week", "month", "any 3 days", "any 10 days"];
        let per = *pers[..if what == "weekends" { 3 } else { 5 }].choose(rng).unwrap();
        let on = (what != "weekends" && rng.random_bool(0.3)).then_some(4);
        let window = |date: NaiveDate| match per {
            "period" => case.start,
            "week" => date.week(chrono::Weekday::Mon).first_day(),
            "month" => date.with_day(1).unwrap(),
            _ => date - Days::new(if per == "any 3 days" { 2 } else { 9 }),
        };
        let dates = || case.start.iter_days().take_while(|&date| date <= case.end);
        let count = |first, last| case.count(what, on, first, last);
        let max =
            (dates().map(|date| count(window(date), date)).max().unwrap() - rng.random_range(0..2)).max(0);
        let eve = case.start - Days::new(1);
        let is_broken = dates().any(|date| count(window(date), date) > max.max(count(window(date), eve)));
        let limit = json!([{"what": what, "max": max, "per": per, "on": on.map(|_| "Fri")}]);
        assert_eq!(case.is_feasible(json!({}), limit.clone(), "off"), !is_broken, "seed {seed}: {limit}");
        outcomes.push(is_broken);
    }
    assert!(outcomes.iter().counts().values().all(|&count| count > 500));
}

#[test]
fn a_minimum_holds_in_every_whole_week() {
    for seed in 0..500 {
        let rng = &mut Rng::seed_from_u64(seed);
        let mut case = Case::random(rng);
        case.start = case.start.week(chrono::Weekday::Mon).first_day();
        let (what, min) = *[("hours", 20), ("shifts", 3), ("nights", 1), ("days off", 2), ("weekends", 1)]
            .choose(rng)
            .unwrap();
        let mut weeks = case
            .start
            .iter_weeks()
            .map(|monday| (monday, monday + Days::new(6)))
            .take_while(|week| week.1 <= case.end);
        let holds = weeks.all(|(monday, sunday)| case.count(what, None, monday, sunday) >= min);
        assert_eq!(
            case.is_feasible(json!({}), json!([{"what": what, "min": min, "per": "week"}]), "off"),
            holds,
            "seed {seed}"
        );
    }
}

#[test]
fn the_least_rest_lies_between_any_two_shifts() {
    for seed in 0..500 {
        let rng = &mut Rng::seed_from_u64(seed);
        let mut case = Case::random(rng);
        case.end = case.end.min(case.start + Days::new(3));
        let least = *[0, 9, 11, 23, 36, 60].choose(rng).unwrap();
        let times = case.times();
        let mut pairs =
            times.iter().tuple_windows().filter(|(_, next)| (case.start..=case.end).contains(&next.0));
        let holds = pairs.all(|(first, next)| next.1 - first.2 >= TimeDelta::hours(least));
        assert_eq!(
            case.is_feasible(json!({"least_rest_hours": least}), json!([]), "hard"),
            holds,
            "seed {seed}"
        );
    }
}

#[test]
fn the_weekly_rest_lies_within_a_monday_to_sunday() {
    for seed in 0..1000 {
        let rng = &mut Rng::seed_from_u64(seed);
        let mut case = Case::random(rng);
        case.start = case.start.week(chrono::Weekday::Mon).first_day();
        let least = *[24, 35, 48, 60].choose(rng).unwrap();
        let has_rest = |monday: NaiveDate| {
            let (from, to) = (NaiveDateTime::from(monday), NaiveDateTime::from(monday + Days::new(7)));
            let within = case.times().into_iter().filter(|&(_, start, end)| end > from && start < to);
            let ends = [from].into_iter().chain(within.clone().map(|shift| shift.2));
            let starts = within.map(|shift| shift.1).chain([to]);
            ends.zip(starts).any(|(end, start)| start - end >= TimeDelta::hours(least))
        };
        let holds = case.start.iter_weeks().take_while(|&monday| monday <= case.end).all(has_rest);
        assert_eq!(
            case.is_feasible(json!({"least_weekly_rest_hours": least}), json!([]), "off"),
            holds,
            "seed {seed}"
        );
    }
}

#[test]
fn an_absence_is_worth_a_week_for_seven_days_and_a_fifth_for_each_of_five_more() {
    for (first, last, hours) in
        [(1, 5, 40.0), (5, 11, 40.0), (1, 7, 40.0), (6, 7, 16.0), (1, 13, 80.0), (3, 10, 48.0)]
    {
        let date = |day| NaiveDate::from_ymd_opt(2027, 3, day).unwrap();
        let ward = json!({
            "version": 2,
            "settings": {"start": date(1), "end": date(28)},
            "staff": [{"name": "Ann", "contract": "All"}],
            "contracts": [{"contract": "All", "per": "week", "min_hours": 40, "max_hours": 40}],
            "shifts": [{"shift": "D", "start": "08:00", "end": "16:00"}],
            "demand": [],
            "requests": [{"name": "Ann", "request": "leave", "from": date(first), "to": date(last)}],
        });
        let due = compile(serde_json::from_value(ward).unwrap(), date(1)).ok().unwrap().hours_due[0];
        assert_eq!(
            [due.min, due.max].map(|due| due.unwrap().round()),
            [160.0 - hours; 2],
            "{first} to {last}"
        );
    }
}
