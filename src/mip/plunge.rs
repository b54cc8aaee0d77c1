//! A dive on the simplex method alone, for programs whose relaxation is nearly whole.
//!
//! HiGHS's own search spends most of a small program's time on probing and clique tables.

use itertools::Itertools;
use rand::RngExt;

use super::program::{Answer, Point};
use super::{Optimum, Program, Simplex, Var};
use crate::run::{Rng, Run};

const WHOLE: f64 = 1e-5;
/// The part of all the doubt left that one step removes.
const STRIDE: f64 = 0.02;
/// The most that chance adds to a value when variables are ranked.
const NOISE: f64 = 0.05;

impl Program {
    /// Looks for a point that costs at most `cutoff`. All integer variables must be binary.
    pub fn plunge(&self, cutoff: f64, run: &mut Run) -> Answer {
        let mut simplex = Simplex::relaxing(self);
        let Some(mut optimum) = simplex.solve(&run.budget) else { return Answer::default() };
        let mut answer = Answer { bound: Some(optimum.objective), ..Answer::default() };
        let cutoff = cutoff + WHOLE;
        while optimum.objective <= cutoff {
            let surest = self.surest(&optimum, &mut run.rng);
            if surest.is_empty() {
                answer.point = Some(Point { values: optimum.values, objective: optimum.objective });
                break;
            }
            // Where a step fails, its first variable alone is tried at 1, and then at 0.
            let steps = [(&surest[..], 1.0), (&surest[..1], 1.0), (&surest[..1], 0.0)];
            let next = steps.into_iter().dedup().find_map(|(vars, value)| {
                simplex.set_ranges(vars.iter().sorted().map(|&var| (var, value..=value)));
                let next = simplex.solve(&run.budget).filter(|next| next.objective <= cutoff);
                simplex
                    .set_ranges(vars.iter().filter(|_| next.is_none()).sorted().map(|&var| (var, 0.0..=1.0)));
                next
            });
            let Some(next) = next else { break };
            optimum = next;
        }
        answer
    }

    /// The fractional variables to fix next, nearest to 1 first.
    fn surest(&self, optimum: &Optimum, rng: &mut Rng) -> Vec<Var> {
        let integers = self.variables.iter().positions(|variable| variable.is_integer).map(Var);
        let fractional =
            integers.filter(|&var| (WHOLE..1.0 - WHOLE).contains(&optimum.value(var))).collect_vec();
        let doubt = |var: Var| optimum.value(var).min(1.0 - optimum.value(var));
        let mut left = STRIDE * fractional.iter().copied().map(doubt).sum::<f64>();
        let ranked =
            fractional.into_iter().map(|var| (optimum.value(var) + NOISE * rng.random::<f64>(), var));
        let ranked = ranked.sorted_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, var)| var);
        ranked
            .take_while_inclusive(|&var| {
                left -= 1.0 - optimum.value(var);
                left > 0.0 && optimum.value(var) > 0.5 + NOISE
            })
            .collect()
    }
}
