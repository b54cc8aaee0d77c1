//! The cutting planes of Santos, Toffolo, Gomes and Ribas (section 4), on one nurse's binaries.

mod cliques;
mod fenchel;
mod odd_holes;

use itertools::Itertools;

use super::windows::Claim;
use crate::mip::{Optimum, Var};
use crate::run::Budget;

/// A cut must exclude the point by this much.
const VIOLATION: f64 = 0.02;
/// Values closer than this to 0 or 1 count as whole.
const WHOLE: f64 = 1e-4;

/// The terms add up to at most `bound`.
pub struct Cut {
    pub terms: Vec<(Var, f64)>,
    pub bound: f64,
}

/// The conflict graph of the fractional claims, at most 128 of them.
struct Graph<'a> {
    nodes: Vec<(&'a Claim, f64)>,
    neighbours: Vec<u128>,
    /// Fractional or not: the candidates for lifting.
    all: &'a [Claim],
}

/// Cuts that every row of the nurse keeps, and the point does not.
pub fn separate(claims: &[Claim], days: usize, point: &Optimum, budget: &Budget) -> Vec<Cut> {
    let valued = claims.iter().map(|claim| (claim, point.value(claim.var)));
    let fractional = valued.filter(|(_, value)| (WHOLE..1.0 - WHOLE).contains(value));
    let nodes = fractional.sorted_by(|a, b| b.1.total_cmp(&a.1)).take(128).collect_vec();
    let neighbours = |node: &(&Claim, f64)| {
        nodes.iter().positions(|other| node.0.conflicts(other.0)).fold(0, |set, other| set | 1 << other)
    };
    let graph = Graph { neighbours: nodes.iter().map(neighbours).collect(), nodes, all: claims };
    let mut cuts = cliques::separate(&graph);
    cuts.extend(odd_holes::separate(&graph));
    cuts.extend(fenchel::separate(&graph, days, budget));
    cuts
}

impl<'a> Graph<'a> {
    /// Claims that conflict with all of `core` and with each other, chosen greedily, fractional ones first.
    fn extension(&self, core: &[&Claim]) -> Vec<&'a Claim> {
        let mut added: Vec<&Claim> = Vec::new();
        for claim in self.nodes.iter().map(|node| node.0).chain(self.all) {
            if core.iter().chain(&added).all(|member| member.conflicts(claim)) {
                added.push(claim);
            }
        }
        added
    }
}

fn members(mut set: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::methods::papers::formulations::windows::{Borders, Formulation, Kind};
    use crate::model::Duties;
    use crate::testing::{all_rows, rng, ward};

    #[test]
    fn no_cut_removes_a_row() {
        let (mut cliques, mut others) = (0, 0);
        for seed in 0..40 {
            let rng = &mut rng(seed);
            let mut ward = ward(rng, 1, 6, 2, false);
            ward.nurses[0].rules.clear();
            let claims = Formulation::new(&ward, Borders::Printed, |_, _| Duties::ANY, &Budget::endless())
                .unwrap()
                .claims
                .remove(0);
            let values = (0..=claims.len())
                .map(|_| if rng.random_bool(0.3) { 0.4 + 0.1 * rng.random::<f64>() } else { 0.0 })
                .collect();
            let point = Optimum { objective: 0.0, values, duals: Vec::new() };
            for cut in separate(&claims, 6, &point, &Budget::endless()) {
                let side = |value: &dyn Fn(Var) -> f64| {
                    cut.terms.iter().map(|&(var, factor)| factor * value(var)).sum::<f64>()
                };
                assert!(side(&|var| point.value(var)) > cut.bound, "seed {seed}");
                for row in all_rows(&ward) {
                    let holds =
                        |var| claims.iter().find(|claim| claim.var == var).unwrap().holds(&row).into();
                    assert!(side(&holds) <= cut.bound, "seed {seed}, {row:?}");
                }
                *if cut.bound == 1.0 { &mut cliques } else { &mut others } += 1;
            }
        }
        assert!(cliques > 100 && others > 10);
    }

    #[test]
    fn a_hole_of_five_is_lifted_to_a_wheel() {
        let claim = |index, works, rests| Claim {
            var: Var(index),
            works,
            rests,
            kind: Kind::Shift { day: index, duty: 1 },
        };
        let rim = (0..5).map(|index| claim(index, 1 << index, 1 << ((index + 1) % 5)));
        let claims = rim.chain([claim(5, 0, 0b11111)]).collect_vec();
        let point = Optimum { objective: 0.0, values: vec![0.5, 0.5, 0.5, 0.5, 0.5, 0.0], duals: Vec::new() };
        let cut = separate(&claims, 5, &point, &Budget::endless()).into_iter().exactly_one().ok().unwrap();
        assert_eq!(
            (cut.terms.iter().map(|term| term.1).collect_vec(), cut.bound),
            (vec![1.0, 1.0, 1.0, 1.0, 1.0, 2.0], 2.0)
        );
    }
}
