//! The plain twin of the table: forwards, every position one by one, in double precision.

use super::{Position, Start};
use crate::model::{Duties, Duty};

/// The cost of the cheapest row, infinite if there is none.
pub fn cheapest(start: &Start, allowed: &[Duties], cost: impl Fn(usize, Duty) -> f64) -> f64 {
    let automaton = &start.automaton;
    let most = automaton.tally.reach(Duties::first(automaton.duties)).1 as usize;
    // By node, then by what the count has gained.
    let blank = |day: usize| vec![vec![f64::INFINITY; day * most + 1]; automaton.nodes(day)];
    let mut reached = blank(0);
    reached[start.position.node as usize][0] = start.cost as f64;
    for (day, layer) in automaton.layers.iter().enumerate() {
        let mut next = blank(day + 1);
        for (node, values) in (0..).zip(&reached) {
            for (count, spent) in (start.position.count..).zip(values).filter(|(_, spent)| spent.is_finite())
            {
                for duty in (layer.legal[node as usize] & allowed[day]).iter() {
                    let (to, rules) = automaton.step(day, Position { node, count }, duty);
                    let best = &mut next[to.node as usize][(to.count - start.position.count) as usize];
                    *best = best.min(spent + f64::from(rules) + cost(day, duty));
                }
            }
        }
        reached = next;
    }
    let ends = (start.position.count..).zip(&reached[0]);
    ends.map(|(count, spent)| spent + f64::from(automaton.tally.cost(count))).fold(f64::INFINITY, f64::min)
}
