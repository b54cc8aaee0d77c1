//! Guesses at the weeks to come, made from the weeks seen so far and nothing else.

use itertools::{Itertools, iproduct};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::methods::Stage;
use crate::model::{Cover, Demand, Rule, SATURDAY, Slot, WEEK, Ward};
use crate::run::Rng;

/// Weeks further ahead than this hardly bear on the present one.
const MOST_WEEKS_AHEAD: usize = 7;

pub fn weeks_ahead(stage: &Stage) -> usize {
    stage.weeks_after.min(MOST_WEEKS_AHEAD)
}

/// This week and those ahead as one ward, whose later demand is a placeholder.
/// Where the horizon goes on beyond them, they get their share of what is left of each total.
pub fn horizon(stage: &Stage) -> Ward {
    let mut ward = stage.ward.clone();
    (0..weeks_ahead(stage)).for_each(|_| ward.demand.append(&stage.ward.demand));
    let share = (weeks_ahead(stage) + 1) as f64 / (stage.weeks_after + 1) as f64;
    for nurse in &mut ward.nurses {
        for rule in nurse.rules.iter_mut().filter(|rule| Rule::running(rule).is_some()) {
            let carried = nurse.past.total(rule.running());
            for limit in rule.limits_mut().iter_mut().filter(|limit| limit.bound > carried) {
                limit.bound = carried + (f64::from(limit.bound - carried) * share).round() as u32;
            }
        }
    }
    ward
}

/// `count` demands for the weeks ahead.
///
/// A slot's cover is drawn from those seen on days of its kind, weekdays or weekend days.
pub fn futures(stage: &Stage, count: usize, rng: &mut Rng) -> Vec<Demand> {
    let (shifts, skills) = (stage.ward.shifts.len(), stage.ward.skills.len());
    let weeks = stage.seen.iter().chain([&stage.ward.demand]).collect_vec();
    let blank = Demand::from_fn(weeks_ahead(stage) * WEEK, shifts, skills, |_| Cover::NONE);
    let mut futures = vec![blank.clone(); count];
    for (skill, kind) in iproduct!(0..skills, [0..SATURDAY, SATURDAY..WEEK]) {
        let seen = |shift| {
            iproduct!(&weeks, kind.clone()).map(|(week, day)| week[Slot { day, shift, skill }]).collect()
        };
        let samples: Vec<Vec<Cover>> = (0..shifts).map(seen).collect();
        let days = (0..blank.days()).filter(|day| kind.contains(&(day % WEEK))).collect_vec();
        for shift in 0..shifts {
            let distribution = Distribution::of_shift(&samples, shift);
            for (&day, quantiles) in days.iter().zip(quantiles(days.len(), count, rng)) {
                for (future, quantile) in futures.iter_mut().zip(quantiles) {
                    future[Slot { day, shift, skill }] = distribution.quantile(quantile);
                }
            }
        }
    }
    futures
}

/// By day, then future. They are stratified twice: each day meets low and high demand in the right proportion, and so
/// do all days together, even with a single future.
fn quantiles(days: usize, futures: usize, rng: &mut Rng) -> Vec<Vec<f64>> {
    let mut quantiles = vec![Vec::new(); days];
    for stratum in 0..futures {
        for (place, of_day) in quantiles.iter_mut().enumerate() {
            of_day.push(((stratum * days + place) as f64 + rng.random::<f64>()) / (days * futures) as f64);
        }
        quantiles.shuffle(rng);
    }
    quantiles.iter_mut().for_each(|of_day| of_day.shuffle(rng));
    quantiles
}

/// Covers in ascending order, each with its probability.
struct Distribution(Vec<(Cover, f64)>);

impl Distribution {
    /// A shift's own sample, blended with those of all shifts as far as they look alike.
    fn of_shift(samples: &[Vec<Cover>], shift: usize) -> Self {
        let (shared, size) = (likeness(samples), samples[shift].len() as f64);
        let weighted = samples.iter().enumerate().flat_map(|(other, sample)| {
            let own = if other == shift { 1.0 - shared } else { 0.0 };
            sample.iter().map(move |&cover| (cover, (own + shared / samples.len() as f64) / size))
        });
        Self(weighted.sorted_by_key(|(cover, _)| (cover.optimal, cover.minimum)).collect())
    }

    fn quantile(&self, mut quantile: f64) -> Cover {
        let reached = self.0.iter().find(|(_, probability)| {
            quantile -= probability;
            quantile < 0.0
        });
        reached.unwrap_or(&self.0[self.0.len() - 1]).0
    }
}

/// The share of the differences between the samples' means that chance explains: empirical Bayes shrinkage.
fn likeness(samples: &[Vec<Cover>]) -> f64 {
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let variance = |values: &[f64]| {
        values.iter().map(|value| (value - mean(values)).powi(2)).sum::<f64>()
            / (values.len() - 1).max(1) as f64
    };
    let levels =
        samples.iter().map(|sample| sample.iter().map(|c| f64::from(c.optimal)).collect_vec()).collect_vec();
    let by_chance = mean(&levels.iter().map(|sample| variance(sample) / sample.len() as f64).collect_vec());
    let observed = variance(&levels.iter().map(|sample| mean(sample)).collect_vec());
    if observed > 0.0 { (by_chance / observed).min(1.0) } else { 1.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::rng;

    #[test]
    fn quantiles_fill_every_stratum_of_each_day_and_of_all_days() {
        let fills_all = |drawn: &[f64]| {
            drawn.iter().map(|quantile| (quantile * drawn.len() as f64) as usize).sorted().eq(0..drawn.len())
        };
        for (days, futures) in iproduct!([2, 5, 35], [1, 3, 24]) {
            let quantiles = quantiles(days, futures, &mut rng(0));
            assert!(quantiles.iter().all(|of_day| of_day.len() == futures && fills_all(of_day)));
            assert!(quantiles.len() == days && fills_all(&quantiles.concat()));
        }
    }

    #[test]
    fn no_day_and_no_future_leans_to_low_or_high_demand() {
        for futures in [1, 3] {
            let draws = (0..2000).map(|seed| quantiles(5, futures, &mut rng(seed))).collect_vec();
            for (day, future) in iproduct!(0..5, 0..futures) {
                let mean = draws.iter().map(|quantiles| quantiles[day][future]).sum::<f64>() / 2000.0;
                assert!((mean - 0.5).abs() < 0.03, "day {day} of future {future}: {mean}");
            }
        }
    }
}
