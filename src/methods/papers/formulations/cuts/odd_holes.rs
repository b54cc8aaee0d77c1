//! Violated odd cycles, by shortest paths, lifted with wheel centres: inequality (21).

use itertools::Itertools;

use super::{Cut, Graph, VIOLATION, members};

/// Cycles are sought through so many of the heaviest nodes.
const ROOTS: usize = 12;

pub(super) fn separate(graph: &Graph) -> Vec<Cut> {
    let cycles = (0..graph.nodes.len().min(ROOTS)).filter_map(|root| shortest_odd_cycle(graph, root));
    // A triangle is a clique.
    let holes = cycles
        .filter(|cycle| cycle.len() > 3 && cycle.iter().all_unique())
        .map(|cycle| cycle.into_iter().sorted().collect_vec());
    let cut = |hole: Vec<usize>| {
        let bound = (hole.len() / 2) as f64;
        let rim = hole.iter().map(|&node| graph.nodes[node].0).collect_vec();
        let centres = graph.extension(&rim).into_iter().map(|centre| (centre.var, bound));
        let is_violated = hole.iter().map(|&node| graph.nodes[node].1).sum::<f64>() > bound + VIOLATION;
        is_violated
            .then(|| Cut { terms: rim.iter().map(|claim| (claim.var, 1.0)).chain(centres).collect(), bound })
    };
    holes.unique().filter_map(cut).collect()
}

/// Dijkstra's method on two copies of the graph, where each edge crosses over: `2 × node + parity`.
fn shortest_odd_cycle(graph: &Graph, root: usize) -> Option<Vec<usize>> {
    let size = 2 * graph.nodes.len();
    let (mut distance, mut before, mut is_done) =
        (vec![f64::INFINITY; size], vec![None; size], vec![false; size]);
    distance[2 * root] = 0.0;
    loop {
        // A cycle of length 1 or more is not violated.
        let open = (0..size).filter(|&copy| !is_done[copy] && distance[copy] < 1.0);
        let nearest = open.min_by(|&a, &b| distance[a].total_cmp(&distance[b]))?;
        if nearest == 2 * root + 1 {
            return Some(
                std::iter::successors(before[nearest], |&copy: &usize| before[copy])
                    .map(|copy| copy / 2)
                    .collect(),
            );
        }
        is_done[nearest] = true;
        for node in members(graph.neighbours[nearest / 2]) {
            let length = (1.0 - graph.nodes[nearest / 2].1 - graph.nodes[node].1).max(0.0);
            let copy = 2 * node + 1 - nearest % 2;
            if distance[nearest] + length < distance[copy] {
                (distance[copy], before[copy]) = (distance[nearest] + length, Some(nearest));
            }
        }
    }
}
