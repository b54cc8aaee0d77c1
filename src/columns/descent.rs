//! A roster without the linear program: nurse after nurse takes her best row, given those of the others.
//!
//! A pass takes time linear in the ward. The stakes rise from pass to pass: while cover is worth little, it goes to
//! those whom it suits, and what is left goes to whoever it harms least.

use rand::seq::SliceRandom;

use super::board::{Board, Stakes};
use super::response::Response;
use super::{BROKEN, Problem};
use crate::model::{Cost, OFF, Row};
use crate::pricing::{Table, Tolls};
use crate::run::{Budget, Rng};

/// The first stakes in typical weights, and their growth from pass to pass.
const SOFT: f64 = 1.0;
const HARD: f64 = 2.0;
const GROWTH: f64 = 3.0;
const SPREAD: f64 = 0.5;

/// A descent ends after so many passes at full stakes that gain nothing, or that leave a hard limit missed.
const PATIENCE: usize = 1;
const PATIENCE_IF_BROKEN: usize = 10;
/// A pass that gains less than this part of the cost counts as gaining nothing.
const LEAST_GAIN: f64 = 0.01;

pub struct Descent<'a> {
    problem: &'a Problem,
    board: Board<'a>,
    rows: Vec<Row>,
    stakes: Stakes,
    /// By nurse.
    tolls: Vec<Tolls>,
    table: Table,
    pub best: Vec<Row>,
    pub cost: Cost,
}

impl<'a> Descent<'a> {
    /// The rows must be legal.
    pub fn from(problem: &'a Problem, rows: Vec<Row>) -> Self {
        let typical = problem.typical_weight();
        Self {
            problem,
            board: Board::new(problem, &rows),
            stakes: Stakes { soft: SOFT * typical, hard: HARD * typical, spread: 0.0 },
            tolls: problem.nurses.iter().map(|nurse| Tolls::zero(&nurse.start.totals)).collect(),
            table: Table::default(),
            cost: problem.cost(&rows),
            best: rows.clone(),
            rows,
        }
    }

    /// From rows that may break hard totals. Whoever's does takes the best legal one near it, or else her `spare`.
    pub fn mended(
        problem: &'a Problem,
        rows: Vec<Row>,
        spare: &[Row],
        budget: &Budget,
        rng: &mut Rng,
    ) -> Self {
        let mut descent = Self::from(problem, rows);
        let stakes = Stakes { soft: problem.cells.heaviest_weight.into(), ..descent.stakes };
        for (nurse, row) in descent.rows.iter_mut().enumerate() {
            if problem.row_cost(nurse, row) >= BROKEN {
                descent.board.lift(nurse, row);
                let costs = descent.board.costs(nurse, stakes);
                let response = Response { problem, nurse, costs: &costs, old: Some(row) };
                let best = || response.best(&mut descent.tolls[nurse], &mut descent.table, rng);
                *row = (!budget.is_over()).then(best).flatten().unwrap_or_else(|| spare[nurse].clone());
                descent.board.put(nurse, row, stakes);
            }
        }
        (descent.cost, descent.best) = (problem.cost(&descent.rows), descent.rows.clone());
        descent
    }

    /// Fills an empty roster, those with the fewest skills first. `None` if no legal row was found for someone.
    pub fn construct(problem: &'a Problem, rng: &mut Rng) -> Option<Self> {
        let ward = &problem.ward;
        let mut descent = Self::from(problem, vec![vec![OFF; ward.days()]; ward.nurses.len()]);
        let mut order = descent.shuffled(rng);
        order.sort_by_key(|&nurse| ward.nurses[nurse].skills.len());
        let stakes = Stakes { spread: SPREAD, ..descent.stakes };
        let mut last_of_class = vec![None; order.len()];
        for nurse in order {
            // Those before her have learnt what her totals are worth.
            if let Some(last) = last_of_class[problem.nurses[nurse].class].replace(nurse)
                && ward.nurses[last].rules == ward.nurses[nurse].rules
            {
                descent.tolls[nurse] = descent.tolls[last].clone();
            }
            let costs = descent.board.costs(nurse, stakes);
            let response = Response { problem, nurse, costs: &costs, old: None };
            descent.rows[nurse] = response.best(&mut descent.tolls[nurse], &mut descent.table, rng)?;
            descent.board.put(nurse, &descent.rows[nurse], stakes);
        }
        (descent.cost, descent.best) = (problem.cost(&descent.rows), descent.rows.clone());
        Some(descent)
    }

    /// Makes passes while they gain and there is time. While a hard limit is missed, `grace` is the time.
    pub fn descend(&mut self, budget: &Budget, grace: &Budget, rng: &mut Rng) {
        let heaviest = f64::from(self.problem.cells.heaviest_weight);
        let mut failures = 0;
        loop {
            let (time, patience) =
                if self.cost >= BROKEN { (grace, PATIENCE_IF_BROKEN) } else { (budget, PATIENCE) };
            if time.is_over() || failures >= patience || self.cost == 0 {
                return;
            }
            let (before, is_full) = (self.cost, self.stakes.soft >= heaviest);
            self.pass(time, rng);
            let has_gained = match before >= BROKEN {
                true => self.cost / BROKEN < before / BROKEN,
                false => (self.cost as f64) < (1.0 - LEAST_GAIN) * before as f64,
            };
            failures = if has_gained { 0 } else { failures + usize::from(is_full) };
            self.stakes.soft = (GROWTH * self.stakes.soft).min(heaviest);
            self.stakes.hard = (GROWTH * self.stakes.hard).min(self.problem.cells.hard.into());
        }
    }

    fn pass(&mut self, budget: &Budget, rng: &mut Rng) {
        self.board.set(&self.rows);
        self.board.urge();
        let stakes = Stakes { hard: GROWTH * self.stakes.hard, ..self.stakes };
        for nurse in self.shuffled(rng).into_iter().take_while(|_| !budget.is_over()) {
            let row = &mut self.rows[nurse];
            self.board.lift(nurse, row);
            let costs = self.board.costs(nurse, stakes);
            let response = Response { problem: self.problem, nurse, costs: &costs, old: Some(row) };
            if let Some(better) = response.best(&mut self.tolls[nurse], &mut self.table, rng) {
                *row = better;
            }
            self.board.put(nurse, row, stakes);
        }
        let cost = self.problem.cost(&self.rows);
        if cost < self.cost {
            (self.cost, self.best) = (cost, self.rows.clone());
        }
    }

    fn shuffled(&self, rng: &mut Rng) -> Vec<usize> {
        let mut nurses: Vec<usize> = (0..self.rows.len()).collect();
        nurses.shuffle(rng);
        nurses
    }
}
