//! The subproblems of `lafo`: some nurses in some weeks, solved by a dive of the column engine.

use std::ops::Range;
use std::sync::Arc;

use itertools::{Itertools, izip};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{Candidate, Subproblems};
use crate::columns::{Master, Pace, Prices, Problem, Regrets, dive};
use crate::methods::opening::Piece;
use crate::model::{Cost, Row, WEEK};
use crate::run::{Budget, Rng, Run, fork};

const PACE: Pace =
    Pace { stride: 0.05, keeps_time: false, freezing: 0.05, rounds: 2, sweeps: 20, noise: 0.1 };

/// The rounds before a dive.
const WARM_UP: usize = 12;

/// Subproblems keep to rows within this many typical weights of the least reduced cost.
const SIEVE: f64 = 0.35;

/// A nurse is drawn with her regret plus so many typical weights, and this much less often if she lacks the chosen skill.
const INNOCENT: f64 = 0.03;
const STRANGER: f64 = 0.1;

/// The nurse-weeks that are freed at first, and the part by which each result changes that.
const FIRST_SIZE: f64 = 48.0;
const ADAPTATION: f64 = 0.02;

pub(super) struct Redives {
    problem: Arc<Problem>,
    /// Those of the whole linear program, from which every subproblem starts.
    prices: Prices,
    /// Where that program was never solved, each subproblem leaves its prices to the next.
    learns_prices: bool,
    regrets: Option<Regrets>,
    shapes: Vec<Shape>,
    /// Nurse-days priced so far.
    pub work: f64,
    /// The subproblems so far.
    pub count: usize,
}

/// Some windows of consecutive weeks, and how many nurses to free in them.
struct Shape {
    windows: usize,
    weeks: usize,
    nurses: f64,
}

struct Subproblem {
    nurses: Vec<usize>,
    windows: Vec<Range<usize>>,
    rng: Rng,
}

struct Redive {
    candidate: Option<Candidate>,
    prices: Option<Prices>,
    work: f64,
}

fn sieved(piece: &mut Piece) -> Arc<Problem> {
    // Under a wide gap the prices say little about which rows are good.
    let slack = piece.gap_per_nurse().max(SIEVE * piece.problem().typical_weight());
    match piece.is_priced {
        true => piece.root.sieved(slack, &piece.rows).problem,
        false => piece.problem().clone(),
    }
}

impl Redives {
    pub fn new(piece: &mut Piece) -> Self {
        let problem = sieved(piece);
        let horizon = problem.ward.weeks();
        // Without the whole program's prices, short windows of many nurses do best. Several at a time let a nurse
        // move shifts, weekends and caps from one part of a long horizon to another.
        let (layouts, size) = match piece.is_priced {
            true => ([(1, 2), (1, 4), (1, 8)], FIRST_SIZE),
            false => ([(1, 4), (2, 2), (3, 2)], 2.0 * FIRST_SIZE),
        };
        let layouts =
            layouts.into_iter().map(|(windows, weeks): (_, usize)| (windows, weeks.min(horizon))).dedup();
        let shapes = layouts
            .map(|(windows, weeks)| Shape { windows, weeks, nurses: size / (windows * weeks) as f64 })
            .collect();
        Self {
            problem,
            prices: piece.root.prices.clone(),
            learns_prices: !piece.is_priced && piece.bound == 0,
            regrets: piece.is_priced.then(|| piece.root.regrets()),
            shapes,
            work: 0.0,
            count: 0,
        }
    }

    /// Lets the search go on from the piece's rows, which the old sieve may not hold.
    pub fn admit(&mut self, piece: &mut Piece) {
        self.problem = sieved(piece);
    }

    fn draw(&self, shape: &Shape, rows: &[Row], rng: &mut Rng) -> Subproblem {
        let days = self.problem.ward.days();
        let length = (shape.weeks * WEEK).min(days);
        // Windows that overhang are pushed back in, so that the first and last days get their share.
        let mut first =
            || rng.random_range(0..=days - length + length / 2).saturating_sub(length / 4).min(days - length);
        let windows = (0..shape.windows).map(|_| first()).map(|first| first..first + length).collect();
        Subproblem {
            nurses: self.draw_nurses(shape.nurses.round() as usize, rows, rng),
            windows,
            rng: fork(rng),
        }
    }

    /// Those whose rows make up the gap are likelier, and so are those who share a skill and can relieve each other.
    fn draw_nurses(&self, count: usize, rows: &[Row], rng: &mut Rng) -> Vec<usize> {
        let nurses = &self.problem.ward.nurses;
        let skill = nurses.choose(rng).and_then(|nurse| nurse.skills.choose(rng));
        let weight = |nurse: usize| {
            let regret =
                self.regrets.as_ref().map_or(0.0, |regrets| regrets.of(&self.problem, nurse, &rows[nurse]));
            let is_peer = skill.is_some_and(|skill| nurses[nurse].skills.contains(skill));
            (INNOCENT * self.problem.typical_weight() + regret) * if is_peer { 1.0 } else { STRANGER }
        };
        // The first to finish a race with exponential times are a weighted sample.
        let times =
            (0..rows.len()).map(|nurse| -(1.0 - rng.random::<f64>()).ln() / weight(nurse)).collect_vec();
        (0..rows.len()).sorted_by(|&a, &b| times[a].total_cmp(&times[b])).take(count).collect()
    }

    /// The best result with the changes of another on top, unless that makes it dearer.
    fn merged(&self, base: &Candidate, best: Candidate, other: Candidate) -> Candidate {
        if other.cost > base.cost || other.rows == base.rows {
            return best;
        }
        let rows = izip!(&base.rows, &best.rows, other.rows);
        let rows =
            rows.map(|(base, best, other)| if other == *base { best.clone() } else { other }).collect_vec();
        let cost = self.problem.cost(&rows);
        if cost <= best.cost { Candidate { rows, cost } } else { best }
    }

    /// The roster after a dive, unless its bound showed that it cannot be acceptable.
    fn redive(&self, rows: &[Row], mut sub: Subproblem, acceptable: Cost, budget: &Budget) -> Redive {
        let mut master = Master::window(&self.problem, rows, &sub.nurses, &sub.windows, self.prices.clone());
        master.rounds(WARM_UP, PACE.sweeps, budget);
        let prices = self.learns_prices.then(|| master.prices.clone());
        if !dive(&mut master, PACE, acceptable as f64, [budget, budget], &mut sub.rng) {
            return Redive { candidate: None, prices, work: master.work };
        }
        let mut rows = rows.to_vec();
        master.round_into(&mut rows);
        Redive {
            candidate: Some(Candidate { cost: self.problem.cost(&rows), rows }),
            prices,
            work: master.work,
        }
    }
}

impl Subproblems for Redives {
    fn solve_next(&mut self, current: &Candidate, acceptable: Cost, run: &mut Run) -> Option<Candidate> {
        let index = run.rng.random_range(0..self.shapes.len());
        let subproblems = (0..batch(run))
            .map(|_| self.draw(&self.shapes[index], &current.rows, &mut run.rng))
            .collect_vec();
        let results =
            run.workers.map(subproblems, |sub| self.redive(&current.rows, sub, acceptable, &run.budget));
        let shape = &mut self.shapes[index];
        for Redive { candidate, prices, work } in &results {
            prices.iter().for_each(|prices| self.prices.clone_from(prices));
            self.work += work;
            self.count += 1;
            // A dive that only ties had too little room; one that loses had too much.
            shape.nurses *= match candidate.as_ref().map(|candidate| candidate.cost - current.cost) {
                Some(..0) => 1.0,
                Some(0) => 1.0 + ADAPTATION,
                _ => 1.0 - ADAPTATION,
            };
        }
        shape.nurses = shape.nurses.min(current.rows.len() as f64).max(3.0);
        let candidates = results.into_iter().filter_map(|redive| redive.candidate);
        candidates
            .sorted_by_key(|candidate| candidate.cost)
            .reduce(|best, other| self.merged(current, best, other))
    }
}

/// The subproblems that are solved at once. Threads get several each, as dives differ in length.
pub(super) fn batch(run: &Run) -> usize {
    if run.workers.count() == 1 { 1 } else { 4 * run.workers.count() }
}
