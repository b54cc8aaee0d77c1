//! The prices of the cover rows, and the steps of the augmented Lagrangian that move them.

use std::sync::Arc;

use itertools::izip;
use multiversion::multiversion;

use super::cells::Cells;
use super::penalty::Penalty;
use crate::pricing::Tolls;

/// The first ceiling on prices, in typical weights, and its growth in each round that reaches it.
const CEILING: f32 = 2.0;
const CEILING_GROWTH: f32 = 1.05;
/// The same where some weights dwarf the others.
const STEEP_GROWTH: f32 = 1.25;

/// The part of the way to the prices that the multipliers go in one sweep.
pub(super) const RATE: f32 = 0.07;

/// The state of the augmented Lagrangian, apart from the columns.
#[derive(Clone)]
pub struct Prices {
    /// What one more nurse in a cell is worth just now. Moves of columns change this alone.
    pub(super) current: Vec<f32>,
    /// The same as of the last update. The difference tells how supply has changed since.
    settled: Vec<f32>,
    /// The multipliers λ, which trail the current prices.
    multipliers: Vec<f32>,
    /// Net of allocations.
    supply: Vec<f32>,
    /// By link, then cell.
    allocations: Vec<f32>,
    /// No price goes beyond this. It starts low, or hard limits would send the first prices soaring.
    ceiling: f32,
    pub(super) penalty: Penalty,
    /// By nurse, those with which she joins a master problem. Empty until one has been solved.
    pub(super) tolls: Arc<[Tolls]>,
}

impl Prices {
    pub(super) fn zero(cells: &Cells) -> Self {
        let zeros = vec![0.0; cells.len()];
        let allocations = vec![0.0; cells.links().count() * cells.per_channel];
        Self {
            current: zeros.clone(),
            settled: zeros.clone(),
            multipliers: zeros.clone(),
            supply: zeros,
            allocations,
            ceiling: CEILING * cells.typical_weight,
            penalty: Penalty::new(cells.typical_weight, cells.heaviest_weight, cells.minimum.len()),
            tolls: Arc::default(),
        }
    }

    /// Starts over from the columns' true supply, which also clears the drift of rounding.
    pub(super) fn set_supply(&mut self, cells: &Cells, mut supply: Vec<f32>) {
        for ((skill, group), allocations) in cells.links().zip(self.allocations.chunks(cells.per_channel)) {
            supply[cells.channel(skill)]
                .iter_mut()
                .zip(allocations)
                .for_each(|(supply, given)| *supply += given);
            supply[cells.channel(group)]
                .iter_mut()
                .zip(allocations)
                .for_each(|(supply, given)| *supply -= given);
        }
        self.supply = supply;
        self.penalty.adapt(&self.multipliers);
        self.settled.copy_from_slice(&self.current);
    }

    /// Moves the multipliers towards the prices, then takes one step on each allocation.
    pub(super) fn update(&mut self, cells: &Cells) {
        update_multipliers(self, cells);
        update_allocations(self, cells);
    }

    /// For prices that have settled: a hard limit may then ask at once for whatever it takes.
    pub(super) fn remove_ceiling(&mut self) {
        self.ceiling = f32::INFINITY;
    }

    pub(super) fn raise_ceiling(&mut self, cells: &Cells) {
        let limit = 0.99 * self.ceiling;
        if self.multipliers[..cells.minimum.len()].iter().any(|multiplier| multiplier.abs() > limit) {
            self.ceiling *= if self.penalty.is_fixed() { CEILING_GROWTH } else { STEEP_GROWTH };
        }
    }

    /// The most nurses by which the supply misses a hard limit on the cover.
    pub(super) fn breach(&self, cells: &Cells) -> f32 {
        let breach = |cell: usize| {
            let if_hard = |slope: f32, units: f32| if slope >= cells.hard { units } else { 0.0 };
            if_hard(cells.below_minimum[cell], cells.minimum[cell] - self.supply[cell])
                .max(if_hard(cells.above_optimal[cell], self.supply[cell] - cells.optimal[cell]))
        };
        (0..cells.minimum.len()).map(breach).fold(0.0, f32::max)
    }

    /// The augmented Lagrangian's terms for some cells.
    pub(super) fn smoothed_cost(&self, cells: &Cells, which: impl Iterator<Item = usize>) -> f64 {
        let rho = self.penalty.value;
        let term = |cell: usize| {
            let supply = self.supply[cell] + (self.settled[cell] - self.current[cell]) / rho;
            let lambda = self.multipliers[cell];
            let (price, cover) = match cells.minimum.get(cell) {
                None => (lambda - rho * supply, 0.0),
                Some(&minimum) => {
                    let (optimal, under) = (cells.optimal[cell], cells.below_optimal[cell]);
                    let short = (lambda + rho * (minimum - supply)).min(cells.below_minimum[cell]);
                    let price = short
                        .max((lambda + rho * (optimal - supply)).min(under))
                        .max(-cells.above_optimal[cell]);
                    (price, price * minimum + price.min(under) * (optimal - minimum))
                }
            };
            f64::from(cover - price * supply - (price - lambda).powi(2) / (2.0 * rho))
        };
        which.map(term).sum()
    }

    /// Prices for pricing. They satisfy the dual constraints, so every pricing pass yields the bound of equation 2.
    pub(super) fn duals(&self, cells: &Cells) -> Vec<f32> {
        let mut duals = self.multipliers.clone();
        let (of_skills, of_groups) = duals.split_at_mut(cells.minimum.len());
        for (dual, above, below) in izip!(&mut *of_skills, &cells.above_optimal, &cells.below_minimum) {
            *dual = dual.clamp(-above, *below);
        }
        of_groups.fill(f32::NEG_INFINITY);
        for (skill, group) in cells.links() {
            let best = &mut of_groups[(group - cells.skills) * cells.per_channel..][..cells.per_channel];
            best.iter_mut()
                .zip(&of_skills[cells.channel(skill)])
                .for_each(|(best, &dual)| *best = best.max(dual));
        }
        duals
    }
}

/// Equations 4 and 5.
#[multiversion(targets = "simd")]
fn update_multipliers(prices: &mut Prices, cells: &Cells) {
    let min = |a: f32, b: f32| if a < b { a } else { b };
    let max = |a: f32, b: f32| if a > b { a } else { b };
    let (rho, inverse) = (prices.penalty.value, prices.penalty.value.recip());
    let ceiling = prices.ceiling;
    let Prices { current, settled, multipliers, supply, .. } = prices;
    let states = izip!(&mut *current, &*settled, &mut *multipliers, &mut *supply);
    let costs = izip!(
        &cells.minimum,
        &cells.optimal,
        &cells.below_minimum,
        &cells.below_optimal,
        &cells.above_optimal
    );
    for ((minimum, optimal, hard, under, over), (current, settled, multiplier, supply)) in costs.zip(states) {
        *supply += (settled - *current) * inverse;
        // The slack variables are minimised out: this is the slope of the smoothed cost.
        let (short, missing) = (rho * (minimum - *supply), rho * (optimal - *supply));
        let (hard, under, over) = (min(*hard, ceiling), min(*under, ceiling), min(*over, ceiling));
        let price = |lambda: f32| max(max(min(lambda + short, hard), min(lambda + missing, under)), -over);
        *multiplier += RATE * (price(*multiplier) - *multiplier);
        // Adding and taking away 1 drops multipliers so small that arithmetic on them would crawl.
        *multiplier = (*multiplier + 1.0) - 1.0;
        *current = price(*multiplier);
    }
    let groups = cells.minimum.len()..;
    let states = izip!(
        &mut current[groups.clone()],
        &settled[groups.clone()],
        &mut multipliers[groups.clone()],
        &mut supply[groups]
    );
    for (current, settled, multiplier, supply) in states {
        *supply += (settled - *current) * inverse;
        *multiplier -= RATE * rho * *supply;
        *current = *multiplier - rho * *supply;
    }
    settled.copy_from_slice(current);
}

#[multiversion(targets = "simd")]
fn update_allocations(prices: &mut Prices, cells: &Cells) {
    let (rho, step) = (prices.penalty.value, 0.5 / prices.penalty.value);
    for ((skill, group), allocations) in cells.links().zip(prices.allocations.chunks_mut(cells.per_channel)) {
        let (skills, groups) = prices.current.split_at_mut(cells.channel(group).start);
        for (given, wanted, offered) in izip!(allocations, &mut skills[cells.channel(skill)], groups) {
            let change = (*wanted - *offered) * step;
            let change = if change > -*given { change } else { -*given };
            *given += change;
            *wanted -= rho * change;
            *offered += rho * change;
        }
    }
}
