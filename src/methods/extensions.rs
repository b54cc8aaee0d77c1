//! The objectives of a single week after Mischek (2016, chapter 5), as wards with some more rules.

use itertools::{Itertools, repeat_n};

use super::{Parameter, Settings, Stage};
use crate::model::{
    Anchor, Count, Duties, Limit, Limits, Nurse, Pattern, Rule, Running, Streak, Topic, WEEK, Ward, Weight,
};

/// The thesis gives its weights to one decimal, so this objective counts in tenths.
const TENTHS: u32 = 10;

const fn weight(name: &'static str, default: f64, meaning: &'static str) -> Parameter {
    Parameter { name, default, range: 0.0..=1000.0, meaning }
}

// Table 7.5.
pub const S6: Parameter = weight("s6", 9.9, "weight of S6*, assignments in step with the horizon");
pub const S7: Parameter = weight("s7", 9.9, "weight of S7*, weekends spread over the weeks left");
pub const S8: Parameter = weight("s8", 11.9, "weight of S8*, nurses beyond the optimal cover");
pub const S9: Parameter = weight("s9", 0.0, "weight of S9*, restrictions on next week");
pub const S10: Parameter =
    weight("s10", 15.0, "weight of S10*, runs that cannot be finished without a penalty");
pub const S6B: Parameter = Parameter {
    name: "s6b",
    default: 0.0,
    range: 0.0..=1.0,
    meaning: "1 replaces S6* by S6*b, which shares out what is left",
};
pub const PARAMETERS: &[Parameter] = &[S6, S7, S8, S9, S10, S6B];

/// Section 5.1: a total is charged in the week in which it can no longer be met.
pub fn basic(stage: &Stage) -> Ward {
    let mut ward = stage.ward.clone();
    let totals =
        ward.nurses.iter_mut().flat_map(|nurse| &mut nurse.rules).filter(|rule| rule.running().is_some());
    for rule in totals {
        let per_week = if rule.running() == Some(Running::Assignments) { WEEK } else { 1 };
        if let Some(min) = &mut rule.limits_mut().min {
            min.bound = min.bound.saturating_sub((per_week * stage.weeks_after) as u32);
        }
    }
    ward
}

/// The basic objective with a tenth of a point for each nurse beyond the optimal cover.
pub fn lean(stage: &Stage) -> Ward {
    in_tenths(basic(stage), Weight::Soft(1))
}

fn in_tenths(mut ward: Ward, surplus: Weight) -> Ward {
    ward.reweigh(|weight| weight.scaled(TENTHS));
    ward.demand
        .covers_mut()
        .iter_mut()
        .filter(|cover| cover.over == Weight::FREE)
        .for_each(|cover| cover.over = surplus);
    ward
}

/// What a point of the competition's is worth in the extended objective.
pub fn scale(stage: &Stage) -> u32 {
    if stage.weeks_after == 0 { 1 } else { TENTHS }
}

/// Section 5.2. The last week has nothing to prepare for.
pub fn extended(stage: &Stage, settings: &Settings) -> Ward {
    if stage.weeks_after == 0 {
        return basic(stage);
    }
    let weight = |parameter| Weight::Soft((settings.get(parameter) * f64::from(TENTHS)).round() as u32);
    let mut ward = in_tenths(basic(stage), weight(&S8));
    for (nurse, original) in ward.nurses.iter_mut().zip(&stage.ward.nurses) {
        for total in original.rules.iter().filter_map(Rule::count) {
            let carried = nurse.past.total(total.running);
            let limits = match total.running {
                Some(Running::Assignments) if settings.get(&S6B) == 0.0 => {
                    in_step(total.limits, stage, weight(&S6))
                }
                Some(Running::Assignments) => shared_out(total.limits, carried, stage, weight(&S6)),
                Some(Running::Weekends) => shared_out(total.limits, carried, stage, weight(&S7)),
                None => continue,
            };
            nurse.rules.push(Rule::Count(Count { topic: Topic::Guidance, limits, ..total.clone() }));
        }
        for (patterns, weight) in [
            (restrictions(original, stage.ward.shifts.len()), weight(&S9)),
            (unresolvable(original), weight(&S10)),
        ] {
            if weight != Weight::FREE {
                nurse.rules.push(Rule::Count(Count::unwanted(Topic::Guidance, patterns, weight)));
            }
        }
    }
    ward
}

/// S6*, (5.29) and (5.30): the limits times the share of the weeks that have passed.
fn in_step(limits: Limits, stage: &Stage, weight: Weight) -> Limits {
    let (passed, all) = (stage.weeks_before as u32 + 1, (stage.weeks_before + 1 + stage.weeks_after) as u32);
    Limits {
        min: limits.min.map(|min| Limit { bound: (min.bound * passed).div_ceil(all), weight }),
        max: limits.max.map(|max| Limit { bound: max.bound * passed / all, weight }),
    }
}

/// S6*b and S7*, (5.31) to (5.33): an equal share of what is left.
fn shared_out(limits: Limits, carried: u32, stage: &Stage, weight: Weight) -> Limits {
    let weeks = stage.weeks_after as u32 + 1;
    let left = |limit: Limit| limit.bound.saturating_sub(carried);
    Limits {
        min: limits.min.map(|min| Limit { bound: carried + left(min).div_ceil(weeks), weight }),
        max: limits.max.map(|max| Limit { bound: carried + left(max) / weeks, weight }),
    }
}

/// Only patterns that fit in the week, as in the thesis, whose model has no variables before Monday.
fn ending_the_week(parts: &[(Duties, u32)], amount: u32) -> Option<Pattern> {
    let steps =
        parts.iter().flat_map(|&(duties, days)| repeat_n(duties, days as usize)).take(WEEK + 1).collect_vec();
    (1..=WEEK).contains(&steps.len()).then_some(Pattern { steps, anchor: Anchor::EndsOn(WEEK - 1), amount })
}

/// The lengths at which a run in one week is too short, with the minimum.
fn short_lengths(streak: &Streak) -> impl Iterator<Item = (u32, u32)> {
    streak
        .limits
        .min
        .into_iter()
        .flat_map(|min| (1..min.bound.min(WEEK as u32)).map(move |length| (length, min.bound)))
}

/// S9*, (5.34) to (5.39): the options that the last run of the week rules out in the next.
/// The printed (5.38) has the minimum of working days where that of days off is meant.
fn restrictions(nurse: &Nurse, shifts: usize) -> Vec<Pattern> {
    let mut patterns = Vec::new();
    for streak in nurse.rules.iter().filter_map(Rule::streak) {
        let (inside, outside) =
            if streak.duties == Duties::WORK { (shifts as u32, 1) } else { (1, shifts as u32) };
        let other = (Duties::WORK | Duties::REST) - streak.duties;
        for (length, min) in short_lengths(streak) {
            patterns.extend(ending_the_week(
                &[(other, 1), (streak.duties, length)],
                outside * (min - length).min(WEEK as u32),
            ));
        }
        patterns
            .extend(streak.limits.max.and_then(|max| ending_the_week(&[(streak.duties, max.bound)], inside)));
    }
    patterns
}

/// S10*, (5.40): the last shift's run is too short, and to complete it would make the working run too long.
fn unresolvable(nurse: &Nurse) -> Vec<Pattern> {
    let streaks = || nurse.rules.iter().filter_map(Rule::streak);
    let longest =
        streaks().filter(|streak| streak.duties == Duties::WORK).filter_map(|streak| streak.limits.max);
    let of_shifts =
        streaks().filter(|streak| streak.duties != Duties::WORK && streak.duties.is_within(Duties::WORK));
    let mut patterns = Vec::new();
    for (longest, streak) in longest.cartesian_product(of_shifts.collect_vec()) {
        for (length, min) in short_lengths(streak) {
            let before = (Duties::WORK, longest.bound.saturating_sub(min));
            patterns.extend(ending_the_week(
                &[before, (Duties::WORK - streak.duties, 1), (streak.duties, length)],
                1,
            ));
        }
    }
    patterns
}
