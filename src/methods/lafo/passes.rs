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
use crate::model::Ward;
use crate::run::{Budget, Rng, Run};

/// The weeks of an excerpt in the first pass, and the most in a later one.
const FIRST_WEEKS: usize = 4;
const MOST_WEEKS: usize = 8;

/// Each pass gives an excerpt so many times the iterations of the one before.
const GROWTH: f64 = 3.0;
/// The time of the re-dives between two passes, as a part of the last one's.
const BETWEEN: f64 = 0.5;

/// An iteration is one re-dive, in an excerpt or in the whole ward.
pub fn improve(ward: &Ward, pieces: &mut [Piece], list_size: usize, run: &mut Run) {
    let (mut done, mut patience) = (0, 1.0);
    if run.budget.allows(done) {
        opening::announce(ward, &opening::close(ward, &*pieces), run);
    }
    for pass in 0.. {
        let (began, before) = (run.budget.elapsed(), done);
        for weeks in cuts(ward.weeks(), pass, &mut run.rng) {
            // Half the time is kept for what follows the pass.
            let share = 0.5 * weeks.len() as f64 / (ward.weeks() - weeks.start / 2) as f64;
            for piece in pieces.iter_mut().filter(|piece| !piece.is_optimal()) {
                if !run.budget.allows(done) {
                    break;
                }
                let share = patience * share * piece.nurses.len() as f64 / ward.nurses.len() as f64;
                let redives = (piece.nurses.len() as f64 * GROWTH.powi(pass.min(8) as i32)) as u64;
                let budget = part_of(&run.budget, done, redives).with_time(|left| share.min(1.0) * left);
                // It is better to finish half the excerpts than none.
                if !search(piece, weeks.clone(), &mut run.step(budget)) {
                    patience *= 1.5;
                }
                done += redives;
            }
        }
        if run.budget.is_over() {
            return announce_if_searched(ward, pieces, done, run);
        }
        let seconds = run.budget.elapsed() - began;
        let redives = if run.budget.iterations().is_some() { done - before } else { u64::MAX / 2 };
        let budget = part_of(&run.budget, done, redives).with_time(|left| left.min(BETWEEN * seconds));
        turns::improve(
            ward,
            pieces,
            list_size,
            0.0,
            &mut Run { listener: run.listener.clone(), ..run.step(budget) },
        );
        done += done - before;
        if !run.budget.allows(done) || pieces.iter().all(Piece::is_optimal) {
            return;
        }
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
