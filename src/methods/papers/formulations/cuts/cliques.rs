//! Violated cliques, by Bron and Kerbosch's search with a pivot, each lifted to a maximal one.

use itertools::Itertools;

use super::{Cut, Graph, VIOLATION, members};

/// The search is exponential at worst, so it ends after so many steps, and the heaviest cliques are kept.
const MOST_STEPS: usize = 5000;
const MOST_CUTS: usize = 20;

pub(super) fn separate(graph: &Graph) -> Vec<Cut> {
    let mut search = Search { graph, steps: 0, found: Vec::new() };
    search.grow(0, (0..graph.nodes.len()).fold(0, |all, node| all | 1 << node), 0);
    let cut = |&clique: &u128| {
        let core = members(clique).map(|node| graph.nodes[node].0).collect_vec();
        let lifted = graph.extension(&core);
        Cut { terms: core.iter().chain(&lifted).map(|claim| (claim.var, 1.0)).collect(), bound: 1.0 }
    };
    let heaviest = search.found.iter().sorted_by(|&&a, &&b| search.weight(b).total_cmp(&search.weight(a)));
    heaviest.take(MOST_CUTS).map(cut).collect()
}

struct Search<'a> {
    graph: &'a Graph<'a>,
    steps: usize,
    found: Vec<u128>,
}

impl Search<'_> {
    fn weight(&self, nodes: u128) -> f64 {
        members(nodes).map(|node| self.graph.nodes[node].1).sum()
    }

    fn grow(&mut self, clique: u128, mut candidates: u128, mut excluded: u128) {
        self.steps += 1;
        if self.steps > MOST_STEPS || self.weight(clique | candidates) < 1.0 + VIOLATION {
            return;
        }
        let neighbours = &self.graph.neighbours;
        let Some(pivot) =
            members(candidates | excluded).max_by_key(|&node| (neighbours[node] & candidates).count_ones())
        else {
            return self.found.push(clique);
        };
        for node in members(candidates & !neighbours[pivot]) {
            self.grow(clique | 1 << node, candidates & neighbours[node], excluded & neighbours[node]);
            (candidates, excluded) = (candidates & !(1 << node), excluded | 1 << node);
        }
    }
}
