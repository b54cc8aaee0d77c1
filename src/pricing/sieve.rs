//! A smaller automaton for one nurse: only the transitions of her nearly cheapest rows.
//!
//! By equation 3, good rosters are made of rows with a small reduced cost, so a search loses little by keeping to these.

use std::ops::RangeInclusive;
use std::sync::Arc;

use itertools::Itertools;

use super::graph::{Layer, Transition};
use super::{Automaton, Position, Span, Start, Table};
use crate::model::{Duties, Duty};

/// Keeps every row within `slack` of the cheapest, and the row `kept`. The table is filled for the span, which
/// covers the whole horizon.
pub fn sieve(table: &Table, span: &Span, start: &Start, slack: f32, kept: &[Duty]) -> Start {
    let mut marks = Marks::within(table, span, start.position, slack);
    let mut position = start.position;
    for (day, &duty) in kept.iter().enumerate() {
        let to = start.automaton.step(day, position, duty).0;
        marks.add(day, position, duty, to);
        position = to;
    }
    let automaton = Arc::new(restricted(&start.automaton, marks));
    Start { automaton, position: Position { node: 0, ..start.position }, ..start.clone() }
}

/// What the rows that are kept pass through.
struct Marks {
    /// By day and node.
    legal: Vec<Vec<Duties>>,
    /// By border.
    counts: Vec<RangeInclusive<i32>>,
}

impl Marks {
    /// Goes forwards with the most slack that is left on reaching each position.
    fn within(table: &Table, span: &Span, start: Position, slack: f32) -> Self {
        let nodes = |day: usize| span.automaton.nodes(day);
        let mut marks = Self {
            legal: (0..span.allowed.len()).map(|day| vec![Duties::NONE; nodes(day)]).collect(),
            counts: vec![RangeInclusive::new(i32::MAX, i32::MIN); span.borders.len()],
        };
        marks.counts[0] = start.count..=start.count;
        let (mut left, mut reached) = (vec![-1.0; nodes(0) * span.borders[0].width], vec![start]);
        left[span.borders[0].nearest(start)] = slack;
        for (day, (border, after)) in span.borders.iter().tuple_windows().enumerate() {
            let mut next = vec![-1.0; nodes(day + 1) * after.width];
            for from in std::mem::take(&mut reached) {
                // Beyond the computed counts the same choices are best, so the nearest one stands for them all.
                let from = Position { count: from.count.clamp(border.low, border.high), ..from };
                for (duty, to, left) in table.detours(span, day, from, left[border.nearest(from)]) {
                    marks.add(day, from, duty, to);
                    let most = &mut next[after.nearest(to)];
                    if *most < 0.0 {
                        reached.push(to);
                    }
                    *most = left.max(*most);
                }
            }
            left = next;
        }
        marks
    }

    fn add(&mut self, day: usize, from: Position, duty: Duty, to: Position) {
        let (duties, counts) = (&mut self.legal[day][from.node as usize], &mut self.counts[day + 1]);
        *duties = *duties | Duties::only(duty);
        *counts = to.count.min(*counts.start())..=to.count.max(*counts.end());
    }
}

/// The nodes that have a duty left, numbered anew.
fn restricted(whole: &Automaton, Marks { legal, counts }: Marks) -> Automaton {
    let mut numbers = vec![0];
    let mut layers = Vec::new();
    for (layer, legal) in whole.layers.iter().zip(&legal).rev() {
        let nodes = legal.iter().positions(|duties| !duties.is_empty()).collect_vec();
        let transitions =
            nodes.iter().flat_map(|&node| &layer.transitions[node * whole.duties..][..whole.duties]);
        layers.push(Arc::new(Layer {
            legal: nodes.iter().map(|&node| legal[node]).collect(),
            transitions: transitions.map(|old| Transition { to: numbers[old.to as usize], ..*old }).collect(),
        }));
        numbers = vec![0; legal.len()];
        (0..).zip(nodes).for_each(|(number, node)| numbers[node] = number);
    }
    layers.reverse();
    Automaton {
        duties: whole.duties,
        layers: layers.into(),
        tally: whole.tally.clone(),
        corridor: Some(counts),
    }
}
