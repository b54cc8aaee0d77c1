//! Late acceptance fix-and-optimize (Portella 2021, figure 4.1): the loop that both variants share.

mod cycles;
mod excerpt;
mod exchanges;
mod passes;
mod redives;
pub mod turns;

use crate::model::{Cost, Row};
use crate::run::Run;

#[derive(Clone)]
pub(super) struct Candidate {
    pub rows: Vec<Row>,
    pub cost: Cost,
}

/// A way to free part of a roster and optimise it again.
pub(super) trait Subproblems {
    /// Line 13. Rosters dearer than `acceptable` need not be returned.
    fn solve_next(&mut self, current: &Candidate, acceptable: Cost, run: &mut Run) -> Option<Candidate>;
}

pub(super) struct Search<S> {
    subproblems: S,
    current: Candidate,
    /// The list L: the cost of the roster last accepted at each position.
    late: Vec<Cost>,
    pub iteration: usize,
    /// Whether a roster is accepted that merely equals its rival.
    accepts_ties: bool,
}

impl<S: Subproblems> Search<S> {
    /// Lines 2 to 6.
    pub fn new(subproblems: S, start: Candidate, list_size: usize, accepts_ties: bool) -> Self {
        Self { subproblems, late: vec![start.cost; list_size], current: start, iteration: 0, accepts_ties }
    }

    /// Lines 13 to 22. Returns the roster if one is accepted.
    pub fn step(&mut self, run: &mut Run) -> Option<&Candidate> {
        let position = self.iteration % self.late.len();
        self.iteration += 1;
        let acceptable = match self.accepts_ties {
            true => self.late[position].max(self.current.cost),
            false => self.late[position] - 1,
        };
        let candidate = self.subproblems.solve_next(&self.current, acceptable, run);
        self.current = candidate.filter(|candidate| candidate.cost <= acceptable)?;
        self.late[position] = self.current.cost;
        Some(&self.current)
    }
}
