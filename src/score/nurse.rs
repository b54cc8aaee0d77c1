//! Violations within one nurse's row.

use super::{Cause, Fault, Violation};
use crate::model::{Count, Duties, Duty, Limit, Past, Pattern, Rule, Runs, Streak, Ward, Wish};

pub fn row_violations(ward: &Ward, index: usize, row: &[Duty]) -> Vec<Violation> {
    let nurse = &ward.nurses[index];
    let mut found = Vec::new();
    for (position, rule) in nurse.rules.iter().enumerate() {
        let cause = Cause::Rule(position);
        found.extend(match rule {
            Rule::Streak(streak) => runs(index, cause, streak, &nurse.past, row),
            Rule::Count(count) if count.is_unwanted() => unwanted(index, cause, count, &nurse.past, row),
            Rule::Count(count) => total(index, cause, count, &nurse.past, row),
        });
    }
    let wishes = nurse.wishes.iter().enumerate();
    found.extend(wishes.filter_map(|(position, wish)| refusal(index, position, wish, *row.get(wish.day)?)));
    found.retain(Violation::matters);
    found
}

/// The violation of a wish by the duty of its day.
pub fn refusal(nurse: usize, position: usize, wish: &Wish, duty: Duty) -> Option<Violation> {
    wish.avoid.contains(duty).then_some(Violation {
        topic: wish.topic,
        cause: Cause::Wish(position),
        nurse: Some(nurse),
        days: wish.day..=wish.day,
        units: 1,
        weight: wish.weight,
        fault: Fault::Wish(wish.avoid),
    })
}

fn runs(nurse: usize, cause: Cause, streak: &Streak, past: &Past, row: &[Duty]) -> Vec<Violation> {
    let links = streak.links(row.len());
    let of_weekends = matches!(streak.runs, Runs::Weekends(_));
    let mut found = Vec::new();
    let mut start = 0;
    // The first run may lie wholly in the past.
    for run in links.split(|days| !row[days.clone()].iter().any(|&duty| streak.duties.contains(duty))) {
        let end = start + run.len();
        let carried = if start == 0 { streak.carried(past) } else { 0 };
        let length = carried + run.len() as u32;
        let mut miss = |limit: Limit, units| {
            found.push(Violation {
                topic: streak.topic,
                cause,
                nurse: Some(nurse),
                days: run.first().map_or(0, |days| days.start)..=run.last().map_or(0, |days| days.end - 1),
                units,
                weight: limit.weight,
                fault: Fault::Streak { duties: streak.duties, length, of_weekends, bound: limit.bound },
            });
        };
        if let Some(max) = streak.limits.max.filter(|max| length > max.bound) {
            let excess = |length: u32| length.saturating_sub(max.bound.max(carried));
            let first = if carried > 0 { -1 } else { start as isize };
            let units = match streak.lifted.iter().find(|&day| (first..end as isize).contains(day)) {
                Some(&day) => {
                    let before = carried + (day - start as isize).max(0) as u32;
                    excess(before).saturating_sub(Streak::FORGIVEN)
                }
                None => excess(length),
            };
            miss(max, units);
        }
        let is_spared = (start == 0 && streak.spares_first()) || (end == links.len() && streak.spares_last());
        if let Some(min) = streak.limits.min.filter(|min| (1..min.bound).contains(&length) && !is_spared) {
            miss(min, min.bound - length);
        }
        start = end + 1;
    }
    found
}

/// The days on which an occurrence of the pattern ends.
fn occurrences(count: &Count, pattern: &Pattern, past: &Past, row: &[Duty]) -> impl Iterator<Item = usize> {
    let ends =
        count.period.as_ref().map_or(0..row.len(), |days| *days.start()..row.len().min(days.end() + 1));
    ends.filter(move |&last| {
        let first = last as isize + 1 - pattern.steps.len() as isize;
        count.admits(pattern, first)
            && pattern.steps.iter().zip(first..).all(|(&step, day)| match usize::try_from(day) {
                Ok(day) => step.contains(row[day]),
                Err(_) => past.was(day.unsigned_abs(), step),
            })
    })
}

fn unwanted(nurse: usize, cause: Cause, count: &Count, past: &Past, row: &[Duty]) -> Vec<Violation> {
    let mut found = Vec::new();
    for (pattern, limit) in itertools::iproduct!(&count.patterns, count.limits.max) {
        for last in occurrences(count, pattern, past, row) {
            let days = (last + 1).saturating_sub(pattern.steps.len())..=last;
            let inside = &row[days.clone()];
            let before = &pattern.steps[..pattern.steps.len() - inside.len()];
            let done = before.iter().copied().chain(inside.iter().map(|&duty| Duties::only(duty)));
            found.push(Violation {
                topic: count.topic,
                cause,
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

/// The sum that a count's limits apply to.
pub fn counted(rule: &Count, past: &Past, row: &[Duty]) -> u32 {
    let amounts = rule
        .patterns
        .iter()
        .map(|pattern| pattern.amount * occurrences(rule, pattern, past, row).count() as u32);
    past.total(rule.running) + amounts.sum::<u32>()
}

fn total(nurse: usize, cause: Cause, rule: &Count, past: &Past, row: &[Duty]) -> Vec<Violation> {
    let count = counted(rule, past, row);
    let missed = rule.limits.min.filter(|min| count < min.bound).into_iter();
    missed
        .chain(rule.limits.max.filter(|max| count > max.bound))
        .map(|limit| Violation {
            topic: rule.topic,
            cause,
            nurse: Some(nurse),
            days: rule.period.clone().unwrap_or(0..=row.len() - 1),
            units: count.abs_diff(limit.bound),
            weight: limit.weight,
            fault: Fault::Total {
                unit: rule.unit,
                is_partial: rule.period.is_some(),
                count,
                bound: limit.bound,
            },
        })
        .collect()
}
