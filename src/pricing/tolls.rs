//! The Lagrange multipliers of a nurse's totals, as in equation 8.
//!
//! A total with excess e and cost c(e) gets a toll t ≥ 0 on each unit that it counts. With k the excess at which
//! t·k − c(k) is greatest, c(e) = t·e − (t·k − c(k)) + r(e), and the residue r is never negative. Pricing leaves the
//! residue out, so its value is a lower bound whatever the tolls.

use super::totals::{Total, Totals};
use crate::model::{Duty, WEEK, Weight};

/// The first step of a toll, and the least, in typical weights for an occurrence.
const FIRST_STEP: f64 = 0.05;
const LEAST_STEP: f64 = 0.002;

#[derive(Clone, Copy, Default)]
pub struct Toll {
    pub price: f64,
    /// The last change, which grows while its sign holds.
    step: f64,
    /// Whether the last cheapest row asked for a higher toll (1) or a lower one (−1).
    pull: i64,
}

impl Toll {
    /// The excess k, at which the residue is zero.
    pub fn pivot(&self, total: &Total) -> i64 {
        match total.weight {
            Weight::Squared(weight @ 1..) => (0.5 * self.price / f64::from(weight)).round() as i64,
            _ => 0,
        }
    }

    /// Infinite where a hard limit is missed.
    pub fn residue(&self, total: &Total, excess: i64) -> f64 {
        let cost =
            |excess: i64| total.weight.times(excess.max(0) as u32).map_or(f64::INFINITY, |cost| cost as f64);
        let pivot = self.pivot(total);
        (cost(excess) - cost(pivot) - self.price * (excess - pivot) as f64).max(0.0)
    }

    fn adjust(&mut self, total: &Total, typical_weight: f64) {
        let scale = typical_weight / f64::from(total.measure.unit);
        let sign = self.pull as f64;
        let size = match self.step * sign {
            0.0 => FIRST_STEP * scale,
            onward @ 0.0.. => 1.4 * onward,
            back => -0.5 * back,
        };
        let highest = match total.weight {
            // No toll on single days can reward a longer pattern.
            _ if total.sign < 0 && total.measure.memory > 0 => 0.0,
            Weight::Soft(weight) => f64::from(weight),
            Weight::Squared(_) | Weight::Hard => 1e9,
        };
        let size = size.max(LEAST_STEP * scale).min(scale.max(0.5 * self.price));
        let price = (self.price + sign * size).clamp(0.0, highest);
        if price != self.price {
            (self.price, self.step) = (price, sign * size);
        }
    }
}

/// One for each of a nurse's totals.
#[derive(Clone, Default)]
pub struct Tolls(pub(super) Vec<Toll>);

impl Tolls {
    pub fn zero(totals: &Totals) -> Self {
        Self(vec![Toll::default(); totals.list.len()])
    }

    pub fn set(&mut self, total: usize, price: f64) {
        self.0[total].price = price;
    }

    /// Notes how the cheapest row keeps each total, and returns the sum of its residues.
    pub fn observe(&mut self, totals: &Totals, row: &[Duty]) -> f64 {
        let mut residue = 0.0;
        for ((toll, total), sum) in self.0.iter_mut().zip(&totals.list).zip(totals.sums(row)) {
            toll.pull = (total.excess(sum) - toll.pivot(total)).signum();
            residue += toll.residue(total, total.excess(sum));
        }
        residue
    }

    /// Moves each toll the way that was last observed.
    pub fn adjust(&mut self, totals: &Totals, typical_weight: f64) {
        let pulled = self.0.iter_mut().zip(&totals.list).filter(|(toll, _)| toll.pull != 0);
        pulled.for_each(|(toll, total)| toll.adjust(total, typical_weight));
    }

    /// Adds the tolls to costs by day, then duty. Under a maximum a row pays for no more than it counts.
    pub fn charge(&self, totals: &Totals, costs: &mut [f64], duties: usize) {
        for (toll, total) in self.0.iter().zip(&totals.list).filter(|(toll, _)| toll.price > 0.0) {
            let price = total.sign as f64 * toll.price;
            for day in total.days.clone() {
                let is_saturday = total.measure.saturday == Some(day % WEEK);
                if is_saturday && day + 1 < total.days.end {
                    // A weekend's toll is spread over its days.
                    let both = costs[day * duties..][..2 * duties].chunks_mut(duties);
                    both.flat_map(|costs| &mut costs[1..]).for_each(|cost| *cost += 0.5 * price);
                } else {
                    let today = costs[day * duties..].iter_mut().zip(total.measure.daily(day));
                    today.for_each(|(cost, &amount)| *cost += price * f64::from(amount));
                }
            }
        }
    }

    /// What a row pays in tolls beyond the cost of its totals, if it has no residue.
    pub fn refund(&self, totals: &Totals) -> f64 {
        let refund = |(toll, total): (&Toll, &Total)| {
            let pivot = toll.pivot(total);
            toll.price * (total.sign * total.bound + pivot) as f64
                - total.weight.times(pivot as u32).unwrap_or(0) as f64
        };
        self.0.iter().zip(&totals.list).map(refund).sum()
    }
}
