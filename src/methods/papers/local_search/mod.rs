//! `local-search`: tabu search mixed with min-conflicts on the extended objective (Mischek 2016, chapter 6).

mod board;
mod strategies;

use rand::RngExt;

use self::board::Board;
use self::strategies::{Tabu, min_conflicts};
use super::start::{DRAFT, Start, cost_of};
use crate::columns::Problem;
use crate::error::Result;
use crate::methods::extensions::{self, S6, S6B, S7, S8, S9, S10};
use crate::methods::{Parameter, Settings, Solved, Stage};
use crate::model::{Cost, Weight};
use crate::run::Run;

// Section 7.2.
const P: Parameter = Parameter {
    name: "p",
    default: 0.5,
    range: 0.0..=1.0,
    meaning: "chance of a tabu search move rather than min-conflicts",
};
const M: Parameter = Parameter {
    name: "m",
    default: 8000.0,
    range: 1.0..=1e9,
    meaning: "moves without improvement before a restart",
};
const L: Parameter =
    Parameter { name: "l", default: 5.0, range: 0.0..=1000.0, meaning: "length of the tabu list, per nurse" };
pub const PARAMETERS: &[Parameter] = &[P, M, L, S6, S7, S8, S9, S10, S6B, DRAFT];

/// The weights at which the search may break the minimum cover, and the other hard rules.
const UNDERSTAFFED: u32 = 3000;
const ILLEGAL: u32 = 1000;

/// Algorithm 6.1. An iteration is one move.
pub fn solve(stage: &Stage, settings: &Settings, run: &mut Run) -> Result<Solved> {
    let (objective, scale) = (extensions::extended(stage, settings), extensions::scale(stage));
    // The search starts at random, so the draft is only what it has to beat.
    let drafted =
        (settings.get(&DRAFT) > 0.0).then(|| Start::new(&objective, None, settings, run)).transpose()?;
    let mut softened = objective.clone();
    softened.reweigh(|weight| if weight == Weight::Hard { Weight::Soft(ILLEGAL * scale) } else { weight });
    let problem = Problem::new(softened)?;
    let mut best =
        drafted.as_ref().and_then(|start| Some((cost_of(&objective, &start.rows)?, start.rows.clone())));
    let mut moves = 0;
    while run.budget.allows(moves) && best.as_ref().is_none_or(|best| best.0 > 0) {
        let understaffed = Cost::from(UNDERSTAFFED * scale);
        let Some(mut board) = Board::random(&problem, understaffed, &run.budget, &mut run.rng) else { break };
        let mut tabu = Tabu::new(&board, settings.get(&L));
        let (mut lowest, mut idle, mut may_swap) = (Cost::MAX, 0.0, false);
        while idle < settings.get(&M) && lowest > 0 && run.budget.allows(moves) {
            let step = match run.rng.random_bool(settings.get(&P)) {
                true => tabu.choose(&board, may_swap, lowest, &mut run.rng),
                false => min_conflicts(&board, may_swap, &mut run.rng),
            };
            step.into_iter().for_each(|step| board.apply(step));
            (moves, idle) = (moves + 1, idle + 1.0);
            if board.cost < lowest {
                (lowest, idle) = (board.cost, 0.0);
                let is_feasible = cost_of(&objective, &board.rows()).is_some();
                may_swap |= is_feasible;
                if is_feasible && best.as_ref().is_none_or(|best| lowest < best.0) {
                    best = Some((lowest, board.rows()));
                }
            }
        }
    }
    let start = match (best, drafted) {
        (None, Some(least_shortfall)) => least_shortfall,
        (best, _) => Start::new(&objective, best.as_ref().map(|(_, rows)| &rows[..]), settings, run)?,
    };
    Ok(Solved { bound: None, ..start.solved(&objective, &start.rows, 0) })
}
