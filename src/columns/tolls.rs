//! How pricing keeps a nurse's caps: tolls steer her rows towards them, and bans remove what excess is left.

use std::ops::Range;

use itertools::{Itertools, iproduct};

use crate::model::{Duties, Duty};
use crate::pricing::Cap;

/// The first step of a toll, and the least, in typical weights.
const FIRST_STEP: f64 = 0.05;
const LEAST_STEP: f64 = 0.002;

/// The Lagrange multiplier of one cap. Any value from 0 up keeps the bound valid.
#[derive(Clone, Copy, Default)]
struct Toll {
    price: f64,
    /// The last change, which grows while its sign holds.
    step: f64,
    /// That of the last cheapest row.
    excess: i32,
}

#[derive(Clone, Default)]
pub struct Tolls(Vec<Toll>);

/// What each duty costs on top, by day; infinite where it is banned. Empty for a nurse without caps.
pub struct Surcharges {
    costs: Vec<f64>,
    duties: usize,
}

impl Tolls {
    pub fn observe(&mut self, caps: &[Cap], row: &[Duty]) {
        self.0.resize(caps.len(), Toll::default());
        self.0.iter_mut().zip(caps).for_each(|(toll, cap)| toll.excess = cap.excess(row));
    }

    /// Moves each toll against the excess last observed.
    pub fn adjust(&mut self, typical_weight: f64) {
        for toll in self.0.iter_mut().filter(|toll| toll.excess > 0 || (toll.excess < 0 && toll.price > 0.0))
        {
            let sign = f64::from(toll.excess.signum());
            let size = match toll.step * sign {
                0.0 => FIRST_STEP * typical_weight,
                onward @ 0.0.. => 1.4 * onward,
                back => -0.5 * back,
            };
            toll.step = sign * size.max(LEAST_STEP * typical_weight).min(typical_weight);
            toll.price = (toll.price + toll.step).max(0.0);
        }
    }

    /// A period's toll is spread over its days, so no row pays more than once for it.
    pub fn surcharges(&self, caps: &[Cap], days: usize, duties: usize) -> Surcharges {
        let mut costs = vec![0.0; if caps.is_empty() { 0 } else { days * duties }];
        for (toll, cap) in self.0.iter().zip(caps).filter(|(toll, _)| toll.price > 0.0) {
            let capped = (cap.duties & Duties::first(duties)).iter().collect_vec();
            for period in &cap.periods {
                for (day, &duty) in iproduct!(period.clone(), &capped) {
                    costs[day * duties + usize::from(duty)] += toll.price / period.len() as f64;
                }
            }
        }
        Surcharges { costs, duties }
    }

    /// The most that a row within its caps pays.
    pub fn refund(&self, caps: &[Cap]) -> f64 {
        self.0.iter().zip(caps).map(|(toll, cap)| toll.price * f64::from(cap.bound)).sum()
    }
}

impl Surcharges {
    pub fn of(&self, day: usize, duty: Duty) -> f64 {
        self.costs.get(day * self.duties + usize::from(duty)).copied().unwrap_or(0.0)
    }

    /// Leaves the cap's duties only in the periods where the row gains most by them.
    pub fn ban_excess(
        &mut self,
        cap: &Cap,
        row: &[Duty],
        allowed: &[Duties],
        cost: impl Fn(usize, Duty) -> f64,
    ) {
        let gain = |period: &Range<usize>| -> f64 {
            let full = |day, duty| cost(day, duty) + self.of(day, duty);
            let days = period.clone().filter(|&day| cap.duties.contains(row[day]));
            let instead = |day: usize| {
                (allowed[day] - cap.duties).iter().map(|duty| full(day, duty)).fold(f64::INFINITY, f64::min)
            };
            days.map(|day| instead(day) - full(day, row[day])).sum()
        };
        let used = cap
            .periods
            .iter()
            .filter(|period| cap.is_used(period, row))
            .map(|period| (gain(period), period.start));
        let kept = used
            .sorted_by(|a, b| b.0.total_cmp(&a.0))
            .take(cap.bound as usize)
            .map(|(_, start)| start)
            .sorted()
            .collect_vec();
        for day in cap
            .periods
            .iter()
            .filter(|period| kept.binary_search(&period.start).is_err())
            .flat_map(Range::clone)
        {
            for duty in (allowed[day] & cap.duties).iter() {
                self.costs[day * self.duties + usize::from(duty)] = f64::INFINITY;
            }
        }
    }
}
