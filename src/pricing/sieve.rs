//! A smaller automaton for one nurse: only the transitions of her nearly cheapest rows.
//!
//! Good rosters are made of rows with a small reduced cost, so a search loses little by keeping to these.

use std::sync::Arc;

use itertools::{Itertools, iproduct};

use super::graph::{Layer, Transition};
use super::{Automaton, Position, Span, Start, Table};
use crate::model::{Duties, Duty};

/// Keeps every row within `slack` of the cheapest, and the row `kept`. The table is filled for the span, which
/// covers the whole horizon.
pub fn sieve(table: &Table, span: &Span, start: &Start, slack: f32, kept: &[Duty]) -> Start {
    let mut legal = transitions_within(table, span, start.position, slack);
    let mut position = start.position;
    for (day, &duty) in kept.iter().enumerate() {
        let duties = &mut legal[day][position.node as usize];
        *duties = *duties | Duties::only(duty);
        position = start.automaton.step(day, position, duty).0;
    }
    let automaton = Arc::new(restricted(&start.automaton, &legal));
    Start { automaton, position: Position { node: 0, ..start.position }, ..start.clone() }
}

/// By day and node. Goes forwards with the most slack that is left on reaching each position.
fn transitions_within(table: &Table, span: &Span, start: Position, slack: f32) -> Vec<Vec<Duties>> {
    let blank = |day: usize| vec![-1.0; span.automaton.nodes(day) * span.borders[day].width];
    let mut left = blank(0);
    left[span.borders[0].nearest(start)] = slack;
    let mut legal = Vec::new();
    for (day, (border, after)) in span.borders.iter().tuple_windows().enumerate() {
        let (mut duties, mut next) = (vec![Duties::NONE; span.automaton.nodes(day)], blank(day + 1));
        for (&node, count) in iproduct!(&border.nodes, border.low..=border.high) {
            let slack = left[border.index(node, count)];
            if slack >= 0.0 {
                for (duty, to, left) in table.detours(span, day, Position { node, count }, slack) {
                    duties[node as usize] = duties[node as usize] | Duties::only(duty);
                    next[after.nearest(to)] = left.max(next[after.nearest(to)]);
                }
            }
        }
        legal.push(duties);
        left = next;
    }
    legal
}

/// The nodes that have a duty left, numbered anew.
fn restricted(whole: &Automaton, legal: &[Vec<Duties>]) -> Automaton {
    let mut numbers = vec![0];
    let mut layers = Vec::new();
    for (layer, legal) in whole.layers.iter().zip(legal).rev() {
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
    Automaton { duties: whole.duties, layers: layers.into(), tally: whole.tally.clone() }
}
