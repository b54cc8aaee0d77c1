//! The linear program of a long horizon, on the arcs of each nurse's automaton instead of whole rows.
//!
//! Two rows of a year differ in dozens of places that have nothing to do with each other, and a step from one to the
//! other is a compromise between them all. A flow takes a step of its own in each place, so the rounds that it needs
//! do not grow with the horizon. Its totals hold on average only, which loses little over many weeks. See "Long
//! horizons" in `docs/engine.md`.

mod bush;
mod cooling;
mod network;

use std::sync::Arc;

use itertools::Itertools;

use self::bush::Bush;
use self::cooling::Cooling;
use self::network::{Layers, Network};
use super::dive::Relaxation;
use super::{Prices, Problem};
use crate::model::{Duties, Duty, Row};
use crate::run::{Budget, Workers};

pub struct Flows {
    problem: Arc<Problem>,
    prices: Prices,
    /// By nurse.
    bushes: Vec<Bush>,
    workers: Workers,
    /// Once it is over, a round is broken off, and has no bound.
    deadline: Budget,
}

impl Flows {
    /// Each nurse's flow begins on her row, which must be legal. `None` if the deadline comes first.
    pub fn new(problem: &Arc<Problem>, rows: &[Row], workers: Workers, deadline: Budget) -> Option<Self> {
        let mut layers = Layers::default();
        let bush =
            |(nurse, row): (usize, &Row)| Bush::new(problem, Network::new(problem, nurse, &mut layers), row);
        let bushes = rows.iter().enumerate().take_while(|_| !deadline.is_over()).map(bush).collect_vec();
        let is_whole = bushes.len() == rows.len();
        is_whole.then(|| Self {
            problem: problem.clone(),
            prices: Prices::zero(&problem.cells),
            bushes,
            workers,
            deadline,
        })
    }

    /// From a cold start, makes rounds until the linear program is solved, and returns its bound.
    pub fn converge(&mut self, budget: &Budget) -> f64 {
        const MOST_ROUNDS: usize = 600;
        const SWEEPS: usize = 10;
        /// The gap between bound and estimate, as a part of the bound, at which the program counts as solved.
        const TOLERANCE: f64 = 0.001;
        let (mut best, mut cooling) = (f64::NEG_INFINITY, Cooling::default());
        for round in 1..=MOST_ROUNDS {
            best = best.max(self.round(SWEEPS.min(2 * round)));
            let estimate = self.estimate();
            if budget.is_over() || (estimate - best).abs() < TOLERANCE * best.max(1.0) {
                break;
            }
            self.prices.penalty.scale(cooling.next_factor(estimate, best));
        }
        self.prices.penalty.scale(cooling.undoing_factor());
        self.prices.remove_ceiling();
        best
    }

    /// The value of the linear program, as the augmented Lagrangian sees it.
    fn estimate(&self) -> f64 {
        let cells = &self.problem.cells;
        let own = self.bushes.iter().map(|bush| bush.cost(&self.problem));
        own.sum::<f64>() + self.prices.smoothed_cost(cells, cells.known())
    }

    /// With the tolls of everyone's totals.
    pub fn prices(&self) -> Prices {
        let mut prices = self.prices.clone();
        prices.tolls = self.bushes.iter().map(|bush| bush.network.tolls(&self.problem)).collect();
        prices
    }

    /// Each nurse's likeliest path. It keeps her hard rules, except perhaps those on totals.
    pub fn rows(&self) -> Vec<Row> {
        self.bushes.iter().map(Bush::heaviest).collect()
    }
}

impl Relaxation for Flows {
    /// The doubt falls geometrically, and much of what a step removes comes back.
    fn steps_left(&self, doubt: f32) -> f64 {
        2.0 * f64::from(doubt / self.problem.ward.weeks() as f32).ln_1p()
    }

    /// Distant weeks do not disturb each other, so each month can take a step of its own.
    fn shortest_stride(&self) -> f32 {
        0.01 * self.problem.ward.weeks() as f32
    }

    fn round(&mut self, sweeps: usize) -> f64 {
        /// Covers the rounding of sums in double precision.
        const MARGIN: f64 = 1e-3;
        let (problem, cells) = (&*self.problem, &self.problem.cells);
        let duals = self.prices.duals(cells);
        let price = |bush: &mut Bush| match self.deadline.is_over() {
            true => f64::NEG_INFINITY,
            false => bush.price(problem, &duals),
        };
        let own: f64 = self.workers.map(self.bushes.iter_mut().collect_vec(), price).iter().sum();
        let mut supply = vec![0.0; cells.len()];
        self.bushes.iter_mut().for_each(|bush| bush.add_supply(&mut supply));
        self.prices.set_supply(cells, supply);
        for _ in (0..sweeps).take_while(|_| !self.deadline.is_over()) {
            self.prices.update(cells);
            let penalty = self.prices.penalty.value;
            self.bushes.iter_mut().for_each(|bush| bush.improve(&mut self.prices.current, penalty));
        }
        self.prices.raise_ceiling(cells);
        own + cells.bound(&duals, 0.0) - MARGIN
    }

    fn duties(&self) -> usize {
        self.problem.ward.duties()
    }

    fn members(&self) -> usize {
        self.bushes.len()
    }

    fn allowed(&self, member: usize) -> &[Duties] {
        &self.bushes[member].allowed
    }

    fn shares(&self, member: usize) -> Vec<f32> {
        self.bushes[member].shares(self.duties())
    }

    fn share(&self, member: usize, day: usize, duty: Duty) -> f32 {
        self.bushes[member].share(day, duty)
    }

    fn fix(&mut self, member: usize, day: usize, duty: Duty) {
        self.bushes[member].fix(day, duty);
    }

    /// Somewhere in a long horizon it always is, so a dive would only ever wait.
    fn is_breached(&self) -> bool {
        false
    }
}
