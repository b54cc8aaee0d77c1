//! Window cuts: the deepest inequality on a nurse's fractional windows that every row keeps.
//!
//! Its factors come from a linear program with a constraint per row, and those are generated as needed.

use itertools::Itertools;

use super::{Cut, Graph, VIOLATION};
use crate::methods::papers::formulations::windows::Kind;
use crate::mip::Simplex;
use crate::run::Budget;

const MOST_ROWS: usize = 200;
/// Added to the bound, which is a sum of floats.
const ROUNDING: f64 = 1e-7;

pub(super) fn separate(graph: &Graph, days: usize, budget: &Budget) -> Option<Cut> {
    let windows = graph.nodes.iter().filter(|node| matches!(node.0.kind, Kind::Window { .. })).collect_vec();
    let kinds = windows.iter().map(|node| node.0.kind).collect_vec();
    let mut simplex = Simplex::new();
    let factors = windows.iter().map(|node| simplex.add_column(-node.1, 1.0, [])).collect_vec();
    for _ in 0..MOST_ROWS {
        let best = simplex.solve(budget).filter(|best| -best.objective > 1.0 + VIOLATION)?;
        let (weight, row) = heaviest_row(&kinds, &best.values, days);
        if weight < 1.0 + VIOLATION / 2.0 {
            let terms = windows.iter().zip(best.values).filter(|&(_, factor)| factor > ROUNDING);
            return Some(Cut {
                terms: terms.map(|(node, factor)| (node.0.var, factor)).collect(),
                bound: weight + ROUNDING,
            });
        }
        simplex.add_row(f64::NEG_INFINITY, 1.0, row.into_iter().map(|window| (factors[window], 1.0)));
    }
    None
}

/// The most weight that the runs of one row have, and which of the weighted windows those are.
fn heaviest_row(windows: &[Kind], weights: &[f64], days: usize) -> (f64, Vec<usize>) {
    // By the day before which a run ends, then by whether it is one of work.
    let mut best = vec![[(0.0, Vec::new()), (0.0, Vec::new())]];
    for end in 1..=days {
        let ending = [false, true].map(|is_work| {
            let options = (0..end).map(|start| {
                let own = windows.iter().position(|&kind| kind == Kind::Window { start, end, is_work });
                let before: &(f64, Vec<usize>) = &best[start][usize::from(!is_work)];
                (before.0 + own.map_or(0.0, |window| weights[window].max(0.0)), &before.1, own)
            });
            let (weight, before, own) =
                options.max_by(|a, b| a.0.total_cmp(&b.0)).expect("a run has a first day");
            (weight, before.iter().copied().chain(own).collect())
        });
        best.push(ending);
    }
    let [rest, work] = best.swap_remove(days);
    if rest.0 > work.0 { rest } else { work }
}
