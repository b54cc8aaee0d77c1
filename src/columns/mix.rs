//! One nurse's weighted columns, and the steps that move weight to the cheaper ones.
//!
//! With futures, her columns form a tree. The known days end in some position; from each such position
//! every future has its own pool of continuations. Without futures there is one branch with one pool.

use std::hint::select_unpredictable;

use super::column::{Column, Market};
use super::contrast::{Contrast, Marks};
use crate::model::Duty;
use crate::pricing::Position;

/// Steps go this much further than the curvature suggests, which speeds convergence.
const OVERSHOOT: f32 = 1.5;

/// A column goes after so many rounds without weight.
const PATIENCE: u8 = 3;

/// Less weight than this is rounding error.
const TRACE: f32 = 1e-5;

/// Alternatives for one segment of the timeline. Their weights add up to their branch's.
#[derive(Clone, Default)]
pub struct Pool(pub Vec<Column>);

impl Pool {
    pub fn insert(&mut self, column: Column) {
        match self.0.iter_mut().find(|known| known.row == column.row) {
            Some(known) => known.idle = 0,
            None => self.0.push(column),
        }
    }

    fn weight(&self) -> f32 {
        self.0.iter().map(|column| column.weight).sum()
    }

    fn cheapest(&self) -> usize {
        let costs = self.0.iter().map(|column| column.reduced_cost).enumerate();
        costs.reduce(|a, b| if b.1 < a.1 { b } else { a }).map_or(0, |(index, _)| index)
    }

    fn improve(&mut self, market: &mut Market) {
        for column in &mut self.0 {
            column.reduced_cost = column.reduced_cost(market.prices, market.quotas);
        }
        self.step(market);
    }

    /// Equation 6: moves weight from the dearest column in use to the cheapest.
    fn step(&mut self, market: &mut Market) {
        let (mut least, mut most) = (i64::MAX, i64::MIN);
        for (index, column) in self.0.iter().enumerate() {
            let rank = rank(column.reduced_cost, index);
            least = least.min(rank);
            most = most.max(select_unpredictable(column.weight > 0.0, rank, i64::MIN));
        }
        if most == i64::MIN {
            return;
        }
        let [dearest, cheapest] = [most, least].map(|rank| rank as u32 as usize);
        if let Ok([from, to]) = self.0.get_disjoint_mut([dearest, cheapest]) {
            let step =
                OVERSHOOT * (from.reduced_cost - to.reduced_cost) / (market.penalty * from.distance(to));
            let step = step.min(from.weight);
            from.gain(-step, market);
            to.gain(step, market);
        }
    }

    /// Scales the weights to a new sum. If there was none, the newest column takes it all.
    fn rescale(&mut self, weight: f32) {
        let factor = weight / self.weight();
        if factor.is_finite() {
            self.0.iter_mut().for_each(|column| column.weight *= factor);
        } else if let Some(newest) = self.0.last_mut() {
            newest.weight = weight;
        }
    }
}

/// Sorts as the cost does, and has the index in its low half. Whole numbers can be compared without a branch.
fn rank(cost: f32, index: usize) -> i64 {
    let bits = cost.to_bits() as i32;
    i64::from(bits ^ (bits >> 31 & i32::MAX)) << 32 | index as i64
}

#[derive(Clone)]
pub struct Branch {
    pub end: Position,
    /// By segment: the known days, then each future. None is empty.
    pub pools: Vec<Pool>,
}

impl Branch {
    pub fn weight(&self) -> f32 {
        self.pools[0].weight()
    }

    /// The reduced cost of its best columns, and the mean one of its columns in use.
    fn reduced_costs(&self, market: &Market) -> (f32, Option<f32>) {
        let (mut best, mut used) = (0.0, 0.0);
        for (segment, pool) in self.pools.iter().enumerate() {
            let likelihood = market.likelihood(segment);
            best += likelihood * pool.0[pool.cheapest()].reduced_cost;
            used += likelihood * pool.0.iter().map(|column| column.weight * column.reduced_cost).sum::<f32>();
        }
        let weight = self.weight();
        (best, (weight > 0.0).then(|| used / weight))
    }

    /// Takes weight from all columns alike, and hands it to the best ones of a branch that is `gain` cheaper.
    fn give(&mut self, to: &mut Self, gain: f32, market: &mut Market) {
        let weight = self.weight();
        let mut distance = 0.0;
        for (segment, (from, to)) in self.pools.iter().zip(&to.pools).enumerate() {
            let target = &to.0[to.cheapest()];
            let spread: f32 =
                from.0.iter().filter(|c| c.weight > 0.0).map(|c| c.weight * c.distance(target)).sum();
            distance += market.likelihood(segment) * spread / weight;
        }
        let share = (OVERSHOOT * gain / (market.penalty * distance * weight)).min(1.0);
        for (from, to) in self.pools.iter_mut().zip(&mut to.pools) {
            from.0.iter_mut().filter(|c| c.weight > 0.0).for_each(|c| c.gain(-share * c.weight, market));
            let cheapest = to.cheapest();
            to.0[cheapest].gain(share * weight, market);
        }
    }
}

/// The weights of the branches add up to 1.
#[derive(Clone, Default)]
pub struct Mix {
    pub branches: Vec<Branch>,
    /// Of her only pool, where there are no futures.
    contrast: Contrast,
}

impl Mix {
    pub fn branch(&mut self, end: Position, segments: usize) -> &mut Branch {
        let index = self.branches.iter().position(|branch| branch.end == end).unwrap_or_else(|| {
            self.branches.push(Branch { end, pools: vec![Pool::default(); segments] });
            self.branches.len() - 1
        });
        &mut self.branches[index]
    }

    /// The columns for the known days.
    pub fn heads(&self) -> impl Iterator<Item = &Column> {
        self.branches.iter().flat_map(|branch| &branch.pools[0].0)
    }

    /// Must come between a change of her columns and the next step.
    pub fn prepare(&mut self, marks: &mut Marks) {
        if let [Branch { pools, .. }] = &self.branches[..]
            && let [pool] = &pools[..]
        {
            self.contrast.set(&pool.0, marks);
        }
    }

    pub fn improve(&mut self, market: &mut Market) {
        match &mut self.branches[..] {
            [Branch { pools, .. }] => match &mut pools[..] {
                [pool] if pool.0.len() > 1 => {
                    self.contrast.reprice(&mut pool.0, market);
                    pool.step(market);
                }
                pools => {
                    pools.iter_mut().filter(|pool| pool.0.len() > 1).for_each(|pool| pool.improve(market))
                }
            },
            _ => self.improve_branches(market),
        }
    }

    fn improve_branches(&mut self, market: &mut Market) {
        let (mut cheapest, mut dearest) = ((f32::INFINITY, 0), (f32::NEG_INFINITY, 0));
        for (index, branch) in self.branches.iter_mut().enumerate() {
            branch.pools.iter_mut().for_each(|pool| pool.improve(market));
            let (best, used) = branch.reduced_costs(market);
            if best < cheapest.0 {
                cheapest = (best, index);
            }
            if let Some(used) = used.filter(|&used| used > dearest.0) {
                dearest = (used, index);
            }
        }
        let gain = dearest.0 - cheapest.0;
        if let (Ok([from, to]), true) = (self.branches.get_disjoint_mut([dearest.1, cheapest.1]), gain > 0.0)
        {
            from.give(to, gain, market);
        }
    }

    /// Drops the columns that have long had no weight.
    pub fn prune(&mut self) {
        for (segment, pool) in self.branches.iter_mut().flat_map(|branch| branch.pools.iter_mut().enumerate())
        {
            for column in &mut pool.0 {
                column.idle = if column.weight > TRACE { 0 } else { column.idle.saturating_add(1) };
            }
            // A branch lives as long as its known days do, and needs a continuation in each future.
            let freshest = pool.0.iter().map(|column| column.idle).min().filter(|_| segment > 0).unwrap_or(0);
            pool.0.retain(|column| column.idle <= PATIENCE.max(freshest));
        }
        self.normalise();
    }

    /// Keeps the columns whose known days pass a test.
    pub fn retain(&mut self, keep: impl Fn(&[Duty]) -> bool) {
        self.branches.iter_mut().for_each(|branch| branch.pools[0].0.retain(|column| keep(&column.row)));
        self.normalise();
    }

    pub fn normalise(&mut self) {
        self.branches.retain(|branch| !branch.pools[0].0.is_empty());
        let total: f32 = self.branches.iter().map(Branch::weight).sum();
        let newest = self.branches.len().wrapping_sub(1);
        for (index, branch) in self.branches.iter_mut().enumerate() {
            let weight = if total > TRACE { branch.weight() / total } else { f32::from(index == newest) };
            branch.pools.iter_mut().for_each(|pool| pool.rescale(weight));
        }
    }

    /// The expected cost of the nurse's own rules and wishes.
    pub fn cost(&self, future_likelihood: f32) -> f32 {
        let pools = self.branches.iter().flat_map(|branch| branch.pools.iter().enumerate());
        let cost = |pool: &Pool| pool.0.iter().map(|column| column.weight * column.cost).sum::<f32>();
        pools
            .map(|(segment, pool)| if segment == 0 { cost(pool) } else { future_likelihood * cost(pool) })
            .sum()
    }

    pub fn add_supply(&self, cells: &mut [f32], quotas: &mut [f32]) {
        let columns = self.branches.iter().flat_map(|branch| &branch.pools).flat_map(|pool| &pool.0);
        for column in columns.filter(|column| column.weight > 0.0) {
            column.add_to(column.weight, cells, quotas);
        }
    }
}
