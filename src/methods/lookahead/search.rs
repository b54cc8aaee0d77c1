//! The search for the week whose expected cost, with the futures planned behind it, is least.

use std::sync::Arc;

use itertools::Itertools;
use rand::seq::index;

use crate::columns::{BROKEN, Master, Pace, Problem, dive};
use crate::model::{Duties, Row};
use crate::run::Run;

const PACE: Pace =
    Pace { stride: 0.03, keeps_time: false, freezing: 0.05, rounds: 2, sweeps: 15, noise: 0.0 };

/// The search ends after so many dives in a row that found nothing better.
const PATIENCE: usize = 8;

/// The nurses whose week is opened again in a partial dive.
const REOPENED: usize = 20;

const FEWEST_ROUNDS: f64 = 10.0;

/// A decided week, with the futures' linear program solved behind it.
struct Plan {
    rows: Vec<Row>,
    master: Master,
    expected_cost: f64,
}

/// `start` is the answer if no dive ends in a feasible week in time.
pub fn best_week(problem: &Arc<Problem>, start: Vec<Row>, run: &mut Run) -> Vec<Row> {
    let mut root = Master::whole(problem, run.workers.clone());
    root.deadline = run.budget.clone();
    let hurry = run.budget.with_time(|left| 0.6 * left);
    root.converge(&hurry);
    // Prices that are far from settled make a worse week than the start.
    if hurry.is_over() && root.rounds_made() < FEWEST_ROUNDS {
        return start;
    }
    let good_enough = root.estimate() + root.tolerance();
    let mut best: Option<Plan> = None;
    let (mut done, mut failures) = (0, 0);
    while run.budget.allows(done) && failures < PATIENCE {
        let master = match &best {
            Some(plan) if plan.expected_cost <= good_enough => break,
            Some(plan) => reopened(plan, run),
            None => root.clone(),
        };
        let pace = Pace { noise: if done == 0 { 0.0 } else { 0.1 }, ..PACE };
        match decide(master, pace, best.as_ref(), &start, run) {
            Some(plan) => (best, failures) = (Some(plan), 0),
            None => failures += 1,
        }
        done += 1;
    }
    best.map_or(start, |plan| plan.rows)
}

fn reopened(plan: &Plan, run: &mut Run) -> Master {
    let (mut master, nurses) = (plan.master.clone(), plan.rows.len());
    let problem = &plan.master.problem;
    let chosen = index::sample(&mut run.rng, nurses, REOPENED.min(nurses));
    master.rescope(&chosen.iter().map(|nurse| (nurse, problem.allowed(nurse).to_vec())).collect_vec());
    master.rounds(6, PACE.sweeps, &run.budget);
    master
}

/// Dives for a week, and returns it if it is feasible and beats the best so far.
fn decide(mut master: Master, pace: Pace, best: Option<&Plan>, start: &[Row], run: &mut Run) -> Option<Plan> {
    let cutoff = best.map_or(f64::INFINITY, |plan| plan.expected_cost);
    // The first dive hurries to its end when time runs short; later ones are given up.
    let hurry = run.budget.with_time(|left| if best.is_none() { 0.7 * left } else { left });
    if !dive(&mut master, pace, cutoff, [&hurry, &run.budget], &mut run.rng) {
        return None;
    }
    let mut rows = start.to_vec();
    master.round_into(&mut rows);
    let cover = master.problem.known_cover_cost(&rows);
    if cover >= BROKEN || best.is_some_and(|plan| plan.rows == rows) {
        return None;
    }
    let decided = rows.iter().map(|row| row.iter().map(|&duty| Duties::only(duty)).collect());
    master.rescope(&decided.enumerate().collect_vec());
    master.rounds(4, pace.sweeps, &run.budget);
    let expected_cost = master.estimate_without_known_cover() + cover as f64;
    let is_reliable = best.is_none() || !run.budget.is_over();
    (is_reliable && expected_cost < cutoff).then_some(Plan { rows, master, expected_cost })
}
