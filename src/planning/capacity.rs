//! The hours that the demand asks for, beside those that the contracts give, week by week.

use std::ops::Range;

use crate::compile::Compiled;
use crate::description::key;
use crate::model::{Cover, Crew, Limit, WEEK, Weight, shift_of};

/// A Monday to Sunday, as far as it lies in the period.
pub struct Week {
    pub days: Range<usize>,
    pub required: f64,
    pub wanted: f64,
    /// Of the people whose contracts have hours, after absences and work away.
    pub least: f64,
    pub most: f64,
}

/// Empty if no contract has hours.
pub fn weeks(real: &Compiled) -> Vec<Week> {
    let period = &real.period;
    if people_without_hours(real) == real.diaries.len() {
        return Vec::new();
    }
    let first = period.first(0);
    let starts = (first > 0).then_some(0).into_iter().chain((first..period.days).step_by(WEEK));
    let week = |start: usize| {
        let days = start..period.days.min(if start < first { first } else { start + WEEK });
        let asked = |people: fn(&Cover) -> u32, counts: fn(&Limit) -> bool| {
            days.clone().map(|day| asked(real, day, people, counts)).sum()
        };
        let [least, most] = contracted(real, &days);
        Week {
            required: asked(|cover| cover.minimum, |limit| limit.weight == Weight::Hard),
            wanted: asked(|cover| cover.optimal, |_| true),
            days,
            least,
            most,
        }
    };
    starts.map(week).collect()
}

/// They are there on some day, but are missing from the contracted hours.
pub fn people_without_hours(real: &Compiled) -> usize {
    let contracts = &real.description.contracts;
    let has_hours = |name: &str| {
        let mut own = contracts.iter().filter(|contract| key(&contract.contract) == key(name));
        own.any(|contract| contract.min_hours.or(contract.max_hours).is_some())
    };
    real.description.staff.iter().filter(|person| !has_hours(&person.contract)).count()
}

/// On each shift the posts, or the largest crew that is counted on it first, if that has more people.
fn asked(real: &Compiled, day: usize, people: fn(&Cover) -> u32, counts: fn(&Limit) -> bool) -> f64 {
    let crews = &real.ward.crews;
    let crews =
        &crews[crews.partition_point(|crew| crew.day < day)..crews.partition_point(|crew| crew.day <= day)];
    let first_shift = |crew: &Crew| crew.terms.first()?.duties.iter().find_map(shift_of);
    let hours = real.shifts.kinds.iter().enumerate().map(|(shift, kind)| {
        let posts: u32 = real.ward.demand.of_shift(day, shift).iter().map(people).sum();
        let own = crews.iter().filter(|crew| {
            first_shift(crew) == Some(shift)
                && crew.terms.iter().all(|term| term.duties == real.ward.duties_covering(shift))
        });
        let most =
            own.filter_map(|crew| crew.limits.min.filter(counts)).map(|min| min.bound).fold(posts, u32::max);
        f64::from(most) * f64::from(kind.clock.minutes) / 60.0
    });
    hours.sum()
}

/// Each person's hours are spread evenly over the days on which she is there.
fn contracted(real: &Compiled, days: &Range<usize>) -> [f64; 2] {
    let mut hours = [0.0; 2];
    for (diary, due) in real.diaries.iter().zip(&real.hours_due) {
        let Some(most) = due.max.or(due.min) else { continue };
        let there =
            |days: Range<usize>| days.filter(|&day| diary.is_available(real.period.date(day))).count() as f64;
        let share = there(days.clone()) / there(0..real.period.days).max(1.0);
        let away = days
            .clone()
            .map(|day| f64::from(diary.minutes_away(&real.shifts, real.period.date(day))) / 60.0)
            .sum::<f64>();
        for (sum, due) in hours.iter_mut().zip([due.min.unwrap_or(0.0), most]) {
            *sum += (due * share - away).max(0.0);
        }
    }
    hours
}
