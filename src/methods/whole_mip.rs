//! `mip`: one compact model of the whole horizon on HiGHS.

use super::opening::{announce, with_minima_of};
use super::{Settings, Solved, Status};
use crate::columns::staff;
use crate::error::Result;
use crate::mip::compact::formulate;
use crate::mip::{Answer, Manner, shortfall};
use crate::model::{Cost, Row, Ward};
use crate::run::Run;
use crate::score::score;

pub fn solve(ward: &Ward, initial: Option<&[Row]>, settings: &Settings, run: &mut Run) -> Result<Solved> {
    let start = Start::new(ward, initial, run)?;
    let roster = staff(&start.ward, &start.rows);
    let (mut program, decoder) = formulate(&start.ward, settings.model, &roster, |_, _| true);
    decoder.suggest(&mut program, &roster);
    let read = |answer: &Answer| {
        let rows = answer.point.as_ref().map_or(start.rows.clone(), |point| decoder.rows(point));
        // A relaxed model may prefer a roster that is dearer in truth than the one it was given.
        let cost = |rows: &[Row]| score(ward, &staff(ward, rows)).total();
        let rows = if initial.is_some() && cost(&start.rows) < cost(&rows) { &start.rows } else { &rows };
        let objective = answer.point.as_ref().map(|point| point.objective.round() as Cost);
        Solved { objective, ..start.solved(ward, rows, bound(ward, answer)) }
    };
    announce(ward, &read(&Answer::default()), run);
    let mut step = run.step(run.budget.clone());
    Ok(read(&program.solve_watched(Manner::Thorough, &mut step, |answer| announce(ward, &read(answer), run))))
}

/// Every model is the problem or a relaxation of it, so its bound holds, within HiGHS's tolerances.
fn bound(ward: &Ward, answer: &Answer) -> Cost {
    let steps = answer.bound.unwrap_or(0.0).max(0.0) / ward.cost_step() as f64;
    (steps - 0.01).ceil() as Cost * ward.cost_step()
}

/// Rows that keep the hard rules, for the methods on compact models.
pub struct Start {
    /// With the minimum cover lowered, if it cannot be met.
    pub ward: Ward,
    pub rows: Vec<Row>,
    status: Status,
}

impl Start {
    /// The given rows if they are feasible; else the hard rules alone are solved.
    pub fn new(ward: &Ward, given: Option<&[Row]>, run: &mut Run) -> Result<Self> {
        let is_feasible = |rows: &[Row]| score(ward, &staff(ward, rows)).is_feasible();
        let (rows, is_least) = match given.filter(|rows| is_feasible(rows)) {
            Some(rows) => (rows.to_vec(), true),
            None => shortfall::least(ward, &mut run.step(run.budget.with_grace()))?,
        };
        let status = match (is_feasible(&rows), is_least) {
            (true, _) => Status::Feasible,
            (false, true) => Status::Infeasible,
            (false, false) => Status::Unknown,
        };
        Ok(Self { ward: with_minima_of(ward, &rows), rows, status })
    }

    /// The result of a search from this start.
    pub fn solved(&self, ward: &Ward, rows: &[Row], bound: Cost) -> Solved {
        let roster = staff(ward, rows);
        let bound = (self.status == Status::Feasible).then_some(bound);
        let is_optimal = bound.is_some_and(|bound| score(ward, &roster).total() <= bound);
        Solved {
            roster,
            status: if is_optimal { Status::Optimal } else { self.status },
            bound,
            objective: None,
        }
    }
}
