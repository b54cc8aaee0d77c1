//! The two ways to choose the next move.

use indexmap::IndexSet;
use itertools::{Itertools, iproduct};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::board::{Board, Move};
use crate::model::{Cost, Post};
use crate::run::Rng;
use crate::score::row_violations;

/// The cheapest of the moves that pass a test; of equals, one at random.
fn cheapest(
    moves: impl Iterator<Item = (Move, Cost)>,
    is_allowed: impl Fn(Move, Cost) -> bool,
    rng: &mut Rng,
) -> Option<(Move, Cost)> {
    let (mut best, mut least, mut ties) = (None, Cost::MAX, 0);
    moves.for_each(|(step, delta)| {
        if delta <= least && is_allowed(step, delta) {
            (ties, least) = (if delta < least { 1 } else { ties + 1 }, delta);
            if rng.random_range(0..ties) == 0 {
                best = Some((step, delta));
            }
        }
    });
    best
}

/// The moves that would undo the latest ones of tabu search, oldest first.
pub struct Tabu {
    list: IndexSet<Move>,
    length: usize,
}

impl Tabu {
    pub fn new(board: &Board, per_nurse: f64) -> Self {
        Self { list: IndexSet::new(), length: (per_nurse * board.posts.len() as f64) as usize }
    }

    /// The best of all moves that are not tabu, or that would lead below `lowest`.
    pub fn choose(
        &mut self,
        board: &Board,
        may_swap: bool,
        lowest: Cost,
        rng: &mut Rng,
    ) -> Option<(Move, Cost)> {
        let nurses = 0..board.posts.len();
        let changes = iproduct!(nurses.clone(), 0..board.ward().days())
            .flat_map(|(nurse, day)| board.changes(nurse, day));
        let swaps = nurses.filter(|_| may_swap).flat_map(|b| (0..b).flat_map(move |a| board.swaps(a, b)));
        let is_allowed = |step, delta| board.cost + delta < lowest || !self.list.contains(&step);
        let best = cheapest(changes.chain(swaps), is_allowed, rng)?;
        self.list.insert(match best.0 {
            Move::Change { nurse, day, .. } => Move::Change { nurse, day, post: board.posts[nurse][day] },
            swap => swap,
        });
        if self.list.len() > self.length {
            self.list.shift_remove_index(0);
        }
        Some(best)
    }
}

/// The best of the moves that touch one violation, chosen at random.
pub fn min_conflicts(board: &Board, may_swap: bool, rng: &mut Rng) -> Option<(Move, Cost)> {
    let (slots, faulty) =
        (board.faulty_slots(), board.walks.iter().positions(|walk| walk.cost > 0).collect_vec());
    let (pick, nurses) = (rng.random_range(0..(slots.len() + faulty.len()).max(1)), 0..board.posts.len());
    if let Some(slot) = slots.get(pick) {
        let place = Some(Post { shift: slot.shift, skill: slot.skill });
        let touches = |step, _| matches!(step, Move::Change { nurse, day, post } if post == place || board.posts[nurse][day] == place);
        return cheapest(nurses.flat_map(|nurse| board.changes(nurse, slot.day)), touches, rng);
    }
    let nurse = *faulty.get(pick - slots.len())?;
    let days = row_violations(board.ward(), nurse, &board.walks[nurse].row).choose(rng)?.days.clone();
    // A run that is too short is mended on the days next to it.
    let days = days.start().saturating_sub(1)..board.ward().days().min(days.end() + 2);
    let swaps =
        nurses.filter(|&other| may_swap && other != nurse).flat_map(|other| board.swaps(nurse, other));
    let touches = |step, _| !matches!(step, Move::Swap { day, length, .. } if day >= days.end || day + length <= days.start);
    cheapest(days.clone().flat_map(|day| board.changes(nurse, day)).chain(swaps), touches, rng)
}
