//! A nurse's rules as pricing sees them: layers of nodes, a tally, and the totals that neither holds.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::Totals;
use super::graph::{Layer, Transition};
use super::tally::Tally;
use crate::model::{Cost, Duties, Duty};

/// The transitions of a path through the layers and its tally add up to the cost of their rules.
#[derive(Debug)]
pub struct Automaton {
    pub duties: usize,
    /// One per day. After the last day there is a single node, 0.
    pub layers: Arc<[Arc<Layer>]>,
    pub tally: Tally,
    /// After a sieve: before each day and after the last, the counts of the rows that it kept.
    pub corridor: Option<Vec<RangeInclusive<i32>>>,
}

/// Where a nurse stands between two days.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Position {
    pub node: u32,
    pub count: i32,
}

/// One nurse's way into an automaton, which she shares with all who have the same rules in it.
#[derive(Clone, Debug)]
pub struct Start {
    pub automaton: Arc<Automaton>,
    pub position: Position,
    /// What every row of hers costs on top of its path.
    pub cost: Cost,
    /// Her other rules.
    pub totals: Arc<Totals>,
}

impl Start {
    /// Whether the row is a path through the layers.
    pub fn accepts(&self, row: &[Duty]) -> bool {
        let next = |position: Position, (day, &duty): (usize, &Duty)| {
            let is_legal = self.automaton.layers[day].legal[position.node as usize].contains(duty);
            is_legal.then(|| self.automaton.step(day, position, duty).0)
        };
        row.iter().enumerate().try_fold(self.position, next).is_some()
    }
}

impl Automaton {
    pub fn nodes(&self, day: usize) -> usize {
        self.layers.get(day).map_or(1, |layer| layer.legal.len())
    }

    /// By node after a day: whether no other duty than these leads there.
    pub fn reached_only_by(&self, day: usize, duties: Duties) -> Vec<bool> {
        let (layer, mut nodes) = (&self.layers[day], vec![true; self.nodes(day + 1)]);
        for (&legal, transitions) in layer.legal.iter().zip(layer.transitions.chunks(self.duties)) {
            (legal - duties)
                .iter()
                .for_each(|duty| nodes[transitions[usize::from(duty)].to as usize] = false);
        }
        nodes
    }

    /// The position after a legal duty, and the cost of the transition.
    pub fn step(&self, day: usize, from: Position, duty: Duty) -> (Position, f32) {
        let Transition { to, cost } =
            self.layers[day].transitions[from.node as usize * self.duties + usize::from(duty)];
        (Position { node: to, count: from.count + self.tally.amounts[usize::from(duty)] }, cost)
    }
}
