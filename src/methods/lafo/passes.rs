//! The search on a long horizon: passes from its first week to its last, each over excerpts of a few weeks.
//!
//! An excerpt is soon solved nearly to its bound, but cannot move work to other weeks. The re-dives between two
//! passes can, as they free several windows at once.

use std::ops::Range;

use rand::RngExt;

use super::excerpt::Excerpt;
use super::turns;
use crate::columns::Walk;
use crate::methods::opening::{self, Piece};
use crate::model::{Cost, Ward};
use crate::run::{Budget, Rng, Run};

/// The weeks of an excerpt in the first pass, and the most in a later one.
const FIRST_WEEKS: usize = 4;
const MOST_WEEKS: usize = 8;

/// Each pass gives an excerpt so many times the iterations of the one before.
const GROWTH: f64 = 2.5;
/// The part of the time left that a pass may take; and the same once there is time for only one more.
const TIME: f64 = 0.5;
const TIME_OF_LAST: f64 = 0.9;
/// The most and the least time for the re-dives between two passes, as a part of the last one's.
const MOST_BETWEEN: f64 = 0.5;
const LEAST_BETWEEN: f64 = 0.1;

/// An iteration is one re-dive, in an excerpt or in the whole ward.
pub fn improve(ward: &Ward, pieces: &mut [Piece], list_size: usize, run: &mut Run) {
    let mut progress = Progress { done: 0, patience: 1.0, seconds: 0.0 };
    if run.budget.allows(0) {
        opening::announce(ward, &opening::close(ward, &*pieces), run);
    }
    let mut between = MOST_BETWEEN;
    for pass in 0.. {
        let (before, first_cost) = (progress.done, cost(pieces));
        progress.pass(pass, ward, pieces, run);
        let Progress { done, seconds, .. } = progress;
        if run.budget.is_over() {
            return announce_if_searched(ward, pieces, done, run);
        }
        let passed_cost = cost(pieces);
        let redives = if run.budget.iterations().is_some() { done - before } else { u64::MAX / 2 };
        let budget = part_of(&run.budget, done, redives).with_time(|left| left.min(between * seconds));
        let mut step = Run { listener: run.listener.clone(), ..run.step(budget) };
        turns::improve(ward, pieces, list_size, 0.0, &mut step);
        progress.done += done - before;
        if !run.budget.allows(progress.done) || pieces.iter().all(Piece::is_optimal) {
            return;
        }
        let were_faster = (passed_cost - cost(pieces)) as f64 > between * (first_cost - passed_cost) as f64;
        between = (between * if were_faster { 2.0 } else { 0.5 }).clamp(LEAST_BETWEEN, MOST_BETWEEN);
    }
}

fn cost(pieces: &[Piece]) -> Cost {
    pieces.iter().map(|piece| piece.cost).sum()
}

struct Progress {
    /// The iterations so far.
    done: u64,
    /// An excerpt gets so many times its share of the time.
    patience: f64,
    /// Those of the last pass.
    seconds: f64,
}

impl Progress {
    fn pass(&mut self, pass: usize, ward: &Ward, pieces: &mut [Piece], run: &mut Run) {
        let began = run.budget.elapsed();
        let time = if run.budget.has_left(2.0 * self.seconds) { TIME } else { TIME_OF_LAST };
        for weeks in cuts(ward.weeks(), pass, &mut run.rng) {
            let share = time * weeks.len() as f64 / (ward.weeks() as f64 - time * weeks.start as f64);
            for piece in pieces.iter_mut().filter(|piece| !piece.is_optimal()) {
                if !run.budget.allows(self.done) {
                    break;
                }
                let share = self.patience * share * piece.nurses.len() as f64 / ward.nurses.len() as f64;
                let redives = (piece.nurses.len() as f64 * GROWTH.powi(pass.min(10) as i32)) as u64;
                let budget = part_of(&run.budget, self.done, redives).with_time(|left| share.min(1.0) * left);
                // It is better to finish half the excerpts than none.
                if !search(piece, weeks.clone(), &mut run.step(budget)) {
                    self.patience *= 1.5;
                }
                self.done += redives;
            }
        }
        self.seconds = run.budget.elapsed() - began;
    }
}

/// The evaluator takes long on a large ward, which a run without time for a search cannot afford.
fn announce_if_searched(ward: &Ward, pieces: &[Piece], done: u64, run: &Run) {
    if done > 0 && !run.budget.is_stopped() {
        opening::announce(ward, &opening::close(ward, pieces), run);
    }
}

/// At most so many steps of a budget that has made `done`.
fn part_of(budget: &Budget, done: u64, steps: u64) -> Budget {
    budget.at_most(budget.iterations().map_or(steps, |all| steps.min(all.saturating_sub(done))))
}

/// The weeks of each excerpt of a pass. The cuts fall elsewhere each time.
fn cuts(horizon: usize, pass: usize, rng: &mut Rng) -> Vec<Range<usize>> {
    let length = (FIRST_WEEKS + 2 * pass).min(MOST_WEEKS);
    let first = if pass == 0 { length } else { rng.random_range(2..=length) };
    let starts: Vec<usize> = std::iter::once(0).chain((first..horizon - 1).step_by(length)).collect();
    starts.iter().zip(starts[1..].iter().chain([&horizon])).map(|(&start, &end)| start..end).collect()
}

/// Returns `false` if the time was too short to gain anything.
fn search(piece: &mut Piece, weeks: Range<usize>, run: &mut Run) -> bool {
    let (problem, before) = (piece.problem().clone(), piece.cost);
    let Excerpt { ward, rows, days } = Excerpt::new(&problem.ward, &piece.rows, weeks);
    // An excerpt is not exact, so its rules may refuse the rows.
    let Ok(mut parts) = opening::reopen(&ward, &rows, run) else { return true };
    let is_hurried = parts.iter().any(|part| !part.has_time_for(opening::SIEVE_ROUNDS, &run.budget));
    turns::improve(&ward, &mut parts, 1, 0.0, run);
    let mut rows = piece.rows.clone();
    for (&nurse, row) in parts.iter().flat_map(|part| part.nurses.iter().zip(&part.rows)) {
        rows[nurse][days.clone()].copy_from_slice(row);
    }
    if Walk::all(&problem, &rows).is_some() {
        piece.offer(rows);
    }
    piece.cost < before || !is_hurried
}
