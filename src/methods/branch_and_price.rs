//! `branch-and-price`: the exact search alone, after a short search for a cheap roster to prune with.

use itertools::Itertools;

use super::lafo::turns;
use super::tree::Tree;
use super::{Settings, Solved, opening};
use crate::error::Result;
use crate::model::{Row, Ward};
use crate::run::Run;

const FIRST_REDIVES: u64 = 200;

pub fn solve(ward: &Ward, start: Option<&[Row]>, _: &Settings, run: &mut Run) -> Result<Solved> {
    let mut pieces = opening::open(ward, start, run)?;
    let budget = run.budget.with_time(|left| 0.2 * left).at_most(FIRST_REDIVES);
    turns::improve(
        ward,
        &mut pieces,
        1,
        0.0,
        &mut Run { listener: run.listener.clone(), ..run.step(budget) },
    );
    let mut trees = pieces.iter().map(Tree::new).collect_vec();
    let mut done = 0;
    while run.budget.allows(done) {
        let open = pieces
            .iter_mut()
            .zip(&mut trees)
            .filter(|(piece, tree)| !piece.is_optimal() && tree.can_step(piece, &run.budget));
        let Some((piece, tree)) = open.min_by(|a, b| a.1.work.total_cmp(&b.1.work)) else { break };
        let before = (piece.cost, piece.bound);
        tree.step(piece, &run.budget);
        if before != (piece.cost, piece.bound) {
            opening::announce(ward, &opening::close(ward, &pieces), run);
        }
        done += 1;
    }
    Ok(opening::close(ward, &pieces))
}
