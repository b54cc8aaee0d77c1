//! Violations within one nurse's row.

use super::{Fault, Violation};
use crate::model::{Count, Duties, Duty, Limit, Past, Pattern, Rule, Streak, Topic, Ward};

pub fn row_violations(ward: &Ward, index: usize, row: &[Duty]) -> Vec<Violation> {
    let nurse = &ward.nurses[index];
    let mut found = Vec::new();
    for rule in &nurse.rules {
        found.extend(match rule {
            Rule::Streak(streak) => runs(index, streak, &nurse.past, row),
            Rule::Count(count) if count.is_unwanted() => unwanted(index, count, &nurse.past, row),
            Rule::Count(count) => total(index, count, &nurse.past, row),
        });
    }
    for (day, &duty) in row.iter().enumerate() {
        found.extend(wish_violations(ward, index, day, duty));
    }
    found.retain(Violation::matters);
    found
}

pub fn wish_violations(ward: &Ward, nurse: usize, day: usize, duty: Duty) -> impl Iterator<Item = Violation> {
    let broken =
        ward.nurses[nurse].wishes.iter().filter(move |wish| wish.day == day && wish.avoid.contains(duty));
    broken.map(move |wish| Violation {
        topic: Topic::Preferences,
        nurse: Some(nurse),
        days: day..=day,
        units: 1,
        weight: wish.weight,
        fault: Fault::Wish(wish.avoid),
    })
}

fn runs(nurse: usize, streak: &Streak, past: &Past, row: &[Duty]) -> Vec<Violation> {
    let mut found = Vec::new();
    let mut start = 0;
    // The first run may lie wholly in the past.
    for run in row.split(|&duty| !streak.duties.contains(duty)) {
        let end = start + run.len();
        let carried = if start == 0 { past.streak(streak.duties) } else { 0 };
        let length = carried + run.len() as u32;
        let mut miss = |limit: Limit, units| {
            found.push(Violation {
                topic: streak.topic,
                nurse: Some(nurse),
                days: start..=end.saturating_sub(1),
                units,
                weight: limit.weight,
                fault: Fault::Streak { duties: streak.duties, length, bound: limit.bound },
            });
        };
        if let Some(max) = streak.limits.max {
            miss(max, length.saturating_sub(max.bound.max(carried)));
        }
        if let Some(min) = streak.limits.min.filter(|_| length > 0 && end < row.len()) {
            miss(min, min.bound.saturating_sub(length));
        }
        start = end + 1;
    }
    found
}

/// The days on which an occurrence of the pattern ends.
fn occurrences(pattern: &Pattern, past: &Past, row: &[Duty]) -> impl Iterator<Item = usize> {
    (0..row.len()).filter(move |&last| {
        let first = last as isize + 1 - pattern.steps.len() as isize;
        pattern.may_start(first)
            && pattern.steps.iter().zip(first..).all(|(&step, day)| match usize::try_from(day) {
                Ok(day) => step.contains(row[day]),
                Err(_) => past.was(day.unsigned_abs(), step),
            })
    })
}

fn unwanted(nurse: usize, count: &Count, past: &Past, row: &[Duty]) -> Vec<Violation> {
    let mut found = Vec::new();
    for (pattern, limit) in itertools::iproduct!(&count.patterns, count.limits.max) {
        for last in occurrences(pattern, past, row) {
            let days = (last + 1).saturating_sub(pattern.steps.len())..=last;
            let inside = &row[days.clone()];
            let before = &pattern.steps[..pattern.steps.len() - inside.len()];
            let done = before.iter().copied().chain(inside.iter().map(|&duty| Duties::only(duty)));
            found.push(Violation {
                topic: count.topic,
                nurse: Some(nurse),
                days,
                units: pattern.amount,
                weight: limit.weight,
                fault: Fault::Pattern(done.collect()),
            });
        }
    }
    found
}

fn total(nurse: usize, rule: &Count, past: &Past, row: &[Duty]) -> Vec<Violation> {
    let amounts =
        rule.patterns.iter().map(|pattern| pattern.amount * occurrences(pattern, past, row).count() as u32);
    let count = past.total(rule.running) + amounts.sum::<u32>();
    let missed = rule.limits.min.filter(|min| count < min.bound).into_iter();
    missed
        .chain(rule.limits.max.filter(|max| count > max.bound))
        .map(|limit| Violation {
            topic: rule.topic,
            nurse: Some(nurse),
            days: 0..=row.len() - 1,
            units: count.abs_diff(limit.bound),
            weight: limit.weight,
            fault: Fault::Total { running: rule.running, count, bound: limit.bound },
        })
        .collect()
}
