//! The papers' subproblems on the column engine, in place of an integer program on HiGHS.
//!
//! A paper still decides which cells are free and which rosters are accepted.

use std::sync::Arc;

use itertools::Itertools;

use super::start::Incumbent;
use crate::columns::{Master, Pace, Prices, Problem, dive};
use crate::error::Result;
use crate::methods::{Parameter, Settings, branch_and_price};
use crate::model::{Cost, Duties, Row, Ward};
use crate::run::{Budget, Run};

pub const COLUMNS: Parameter = Parameter {
    name: "columns",
    default: 1.0,
    range: 0.0..=1.0,
    meaning: "1 solves the subproblems on the column engine; 0 on HiGHS, with the paper's model",
};

const PACE: Pace =
    Pace { stride: 0.05, keeps_time: false, freezing: 0.05, rounds: 2, sweeps: 20, noise: 0.1 };
/// The rounds before a dive.
const WARM_UP: usize = 20;

pub struct Columns {
    problem: Arc<Problem>,
    /// Each subproblem leaves its prices to the next.
    prices: Prices,
}

impl Columns {
    /// `None` if the settings choose HiGHS.
    pub fn if_chosen(ward: &Ward, settings: &Settings, run: &Run) -> Result<Option<Self>> {
        if settings.get(&COLUMNS) == 0.0 {
            return Ok(None);
        }
        let problem = Arc::new(Problem::new(ward.clone())?);
        let prices = Master::whole(&problem, run.workers.clone()).prices;
        Ok(Some(Self { problem, prices }))
    }

    /// One dive among the duties that are allowed to each nurse on each day, which include those of `rows`.
    /// `None` if its bound passes `cutoff`, or the budget ends first.
    pub fn dive(
        &mut self,
        rows: &[Row],
        allowed: impl Fn(usize, usize) -> Duties,
        cutoff: Cost,
        run: &mut Run,
    ) -> Option<Vec<Row>> {
        let scope = |nurse: usize| {
            let legal = self.problem.allowed(nurse).iter().enumerate();
            (nurse, legal.map(|(day, &legal)| legal & allowed(nurse, day)).collect_vec())
        };
        let has_choice = |(_, days): &(usize, Vec<Duties>)| days.iter().any(|day| day.single().is_none());
        let scopes = (0..rows.len()).map(scope).filter(has_choice).collect_vec();
        let nurses = scopes.iter().map(|&(nurse, _)| nurse).collect_vec();
        let mut master = Master::window(&self.problem, rows, &nurses, &[], self.prices.clone());
        master.rescope(&scopes);
        master.deadline = run.budget.clone();
        master.rounds(WARM_UP, PACE.sweeps, &run.budget.with_time(|left| 0.4 * left));
        self.prices.clone_from(&master.prices);
        let hurry = run.budget.with_time(|left| 0.7 * left);
        dive(&mut master, PACE, cutoff as f64, [&hurry, &run.budget], &mut run.rng).then(|| {
            let mut rows = rows.to_vec();
            master.round_into(&mut rows);
            rows
        })
    }
}

/// The subproblem in which every cell is free. It is searched exactly, so it has a bound.
pub fn solve_whole(best: &mut Incumbent, budget: Budget, run: &mut Run) -> Result<()> {
    let exact = Settings::of("branch-and-price", None)?;
    let solved = branch_and_price::solve(&best.start.ward, Some(&best.rows), &exact, &mut run.step(budget))?;
    best.offer(&solved.roster.rows(), run);
    best.bound = best.bound.max(solved.bound.unwrap_or(0));
    Ok(())
}
