//! The plain twin of the table: every position one by one, in double precision.

use std::collections::HashMap;

use super::{Position, Start};
use crate::model::{Duties, Duty};

/// The cost of the cheapest row, infinite if there is none.
pub fn cheapest(start: &Start, allowed: &[Duties], cost: impl Fn(usize, Duty) -> f64) -> f64 {
    let automaton = &start.automaton;
    let mut reached: HashMap<Position, f64> = HashMap::from([(start.position, start.cost as f64)]);
    for (day, layer) in automaton.layers.iter().enumerate() {
        let mut next = HashMap::new();
        for (position, spent) in reached {
            for duty in (layer.legal[position.node as usize] & allowed[day]).iter() {
                let (to, rules) = automaton.step(day, position, duty);
                let best = next.entry(to).or_insert(f64::INFINITY);
                *best = best.min(spent + f64::from(rules) + cost(day, duty));
            }
        }
        reached = next;
    }
    let totals = reached.into_iter().map(|(end, spent)| spent + f64::from(automaton.tally.cost(end.count)));
    totals.fold(f64::INFINITY, f64::min)
}
