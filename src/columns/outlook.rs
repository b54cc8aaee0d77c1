//! What the days beyond short futures are worth to a nurse, at prices that no longer move. See "Futures" in
//! `docs/engine.md`.

use itertools::Itertools;

use super::Problem;
use crate::pricing::{Position, Span, Table};

/// For one class of nurses: the mean cost of finishing the horizon from each position where their futures end.
pub(super) struct Outlook {
    rest: Span,
    costs: Table,
}

impl Outlook {
    /// The days after `near`, at the duals of a problem whose futures reach to the end.
    pub fn new(far: &Problem, duals: &[f32], class: usize, near: &Span) -> Self {
        let (skipped, starts) = (near.allowed.len(), near.ends().collect_vec());
        let allowed = far.recourses[class].allowed[skipped..].to_vec();
        let rest = Span::new(near.automaton.clone(), near.first_day + skipped, allowed, &starts);
        let channel = far.nurses.iter().find(|nurse| nurse.class == class).map_or(0, |nurse| nurse.channel);
        let table = |segment| {
            let (duals, mut table) = (&duals[far.cells.first(channel, segment)..], Table::default());
            let cost = |day, duty| -far.cells.earnings(&duals[(skipped + day) * far.ward.duties()..], duty);
            table.fill(&rest, cost, |end| far.ending(class, end));
            table
        };
        let mut costs = Table::default();
        costs.fill_with_mean(&rest, &(1..=far.futures).map(table).collect_vec());
        Self { rest, costs }
    }

    /// Up to a constant.
    pub fn cost(&self, position: Position) -> f32 {
        self.costs.value(&self.rest, position)
    }
}
