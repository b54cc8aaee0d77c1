//! Branch and bound on the column engine. A node allows or bans duties in some cells. Its Lagrangian bound
//! holds whether or not its linear program has converged, so the search is exact.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::opening::Piece;
use crate::columns::{Master, most_doubtful};
use crate::model::{Cost, Duties};
use crate::run::Budget;

/// Past this many open nodes the search rests, which keeps it within some hundred megabytes.
const MOST_OPEN: usize = 200_000;

/// Under a wide gap the sieve keeps most rows, and takes about as long as so many rounds.
const WIDE_SIEVE_ROUNDS: f64 = 80.0;

/// A nurse, a day, and the duties left to her on it.
type Decision = (usize, usize, Duties);

pub struct Tree {
    /// By bound, and among equal bounds newest first, so that the search plunges.
    open: BTreeMap<(Cost, i64), Vec<Decision>>,
    created: i64,
    /// Goes from node to node, with its prices and the columns that still fit. It is sieved down to the rows
    /// that can be part of a roster cheaper than the cost beside it.
    master: Option<(Master, Cost)>,
    pub work: f64,
}

impl Tree {
    pub fn new(piece: &Piece) -> Self {
        Self { open: BTreeMap::from([((piece.bound, 0), Vec::new())]), created: 0, master: None, work: 0.0 }
    }

    /// Whether there is room for another node, and time for the sieve that it may need.
    pub fn can_step(&self, piece: &Piece, budget: &Budget) -> bool {
        let is_sieved = self.master.as_ref().is_some_and(|&(_, cost)| cost == piece.cost);
        self.open.len() < MOST_OPEN && (is_sieved || piece.has_time_for(WIDE_SIEVE_ROUNDS, budget))
    }

    /// Visits the most promising node, which may improve the piece's rows and its bound.
    pub fn step(&mut self, piece: &mut Piece, budget: &Budget) {
        if let Some(((bound, _), decisions)) = self.open.pop_first() {
            let mut master = match self.master.take() {
                Some((master, cost)) if cost == piece.cost => master,
                _ => {
                    let slack = piece.cutoff() - piece.root.price();
                    piece.root.sieved(slack.max(0.0), &piece.rows)
                }
            };
            let (cost, work) = (piece.cost, master.work);
            self.visit(&mut master, piece, bound, decisions, budget);
            self.work += master.work - work;
            self.master = Some((master, cost));
        }
        piece.bound = self.open.keys().next().map_or(piece.cost, |&(bound, _)| bound.min(piece.cost));
    }

    fn visit(
        &mut self,
        master: &mut Master,
        piece: &mut Piece,
        inherited: Cost,
        decisions: Vec<Decision>,
        budget: &Budget,
    ) {
        let problem = master.problem.clone();
        let mut scopes =
            (0..piece.nurses.len()).map(|nurse| (nurse, problem.allowed(nurse).to_vec())).collect_vec();
        decisions
            .iter()
            .for_each(|&(nurse, day, duties)| scopes[nurse].1[day] = scopes[nurse].1[day] & duties);
        master.rescope(&scopes);
        let relaxed = master.settle(inherited, piece.cutoff(), budget);
        if relaxed > piece.cutoff() {
            return;
        }
        let mut rows = piece.rows.clone();
        master.round_into(&mut rows);
        piece.offer(rows);
        let bound = inherited.max(problem.round_up(relaxed));
        // Without an open cell the node is one roster, which has just been offered.
        let Some((nurse, day, duty)) = most_doubtful(master).filter(|_| bound < piece.cost) else {
            return;
        };
        for duties in [scopes[nurse].1[day] - Duties::only(duty), Duties::only(duty)] {
            self.created += 1;
            self.open.insert((bound, -self.created), [&decisions[..], &[(nurse, day, duties)]].concat());
        }
    }
}
