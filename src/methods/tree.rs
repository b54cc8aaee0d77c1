//! Branch and bound on the column engine. A node allows or bans duties in some cells. Its Lagrangian bound
//! holds whether or not its linear program has converged, so the search is exact.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::opening::Piece;
use super::pseudo_costs::PseudoCosts;
use crate::columns::{Master, Split};
use crate::model::{Cost, Duties};
use crate::run::Budget;

/// Past this many open nodes the search rests, which keeps it within some hundred megabytes.
const MOST_OPEN: usize = 200_000;

/// Under a wide gap the sieve keeps most rows, and takes about as long as so many rounds.
const WIDE_SIEVE_ROUNDS: f64 = 80.0;

/// A nurse, a day, and the duties left to her on it.
type Decision = (usize, usize, Duties);

#[derive(Default)]
struct Node {
    decisions: Vec<Decision>,
    origin: Option<Origin>,
}

/// The last decision, as the node's parent saw it.
struct Origin {
    split: Split,
    is_taken: bool,
    /// The part of her mix that it rules out.
    moved: f64,
    /// The value of the parent's linear program.
    estimate: f64,
}

pub struct Tree {
    /// By bound, and among equal bounds newest first, so that the search plunges.
    open: BTreeMap<(Cost, i64), Node>,
    created: i64,
    /// Goes from node to node, with its prices and the columns that still fit. It is sieved down to the rows
    /// that can be part of a roster cheaper than the cost beside it.
    master: Option<(Master, Cost)>,
    pseudo_costs: PseudoCosts,
    pub work: f64,
}

impl Tree {
    pub fn new(piece: &Piece) -> Self {
        Self {
            open: BTreeMap::from([((piece.bound, 0), Node::default())]),
            pseudo_costs: PseudoCosts::default(),
            created: 0,
            master: None,
            work: 0.0,
        }
    }

    /// Whether there is room for another node, and time for the sieve that it may need.
    pub fn can_step(&self, piece: &Piece, budget: &Budget) -> bool {
        let is_sieved = self.master.as_ref().is_some_and(|&(_, cost)| cost == piece.cost);
        self.open.len() < MOST_OPEN && (is_sieved || piece.has_time_for(WIDE_SIEVE_ROUNDS, budget))
    }

    /// Visits the most promising node, which may improve the piece's rows and its bound.
    pub fn step(&mut self, piece: &mut Piece, budget: &Budget) {
        if let Some(((bound, _), node)) = self.open.pop_first() {
            let mut master = match self.master.take() {
                Some((master, cost)) if cost == piece.cost => master,
                _ => {
                    let slack = piece.cutoff() - piece.root.price();
                    piece.root.sieved(slack.max(0.0), &piece.rows)
                }
            };
            let (cost, work) = (piece.cost, master.work);
            self.visit(&mut master, piece, bound, node, budget);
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
        Node { decisions, origin }: Node,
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
        let estimate = if relaxed.is_finite() { master.estimate().max(relaxed) } else { piece.cost as f64 };
        if let Some(origin) = origin {
            let gain = (estimate.min(piece.cost as f64) - origin.estimate).max(0.0);
            self.pseudo_costs.record(&origin.split, origin.is_taken, gain / origin.moved.max(0.1));
        }
        if relaxed > piece.cutoff() {
            return;
        }
        let mut rows = piece.rows.clone();
        master.round_into(&mut rows);
        piece.offer(rows);
        let bound = inherited.max(problem.round_up(relaxed));
        // Without an open cell the node is one roster, which has just been offered.
        let Some(split) = self.choose(master).filter(|_| bound < piece.cost) else { return };
        let Split { nurse, day, duty, share } = split;
        let taken = Duties::only(duty);
        for (is_taken, duties, moved) in
            [(false, scopes[nurse].1[day] - taken, share), (true, taken, 1.0 - share)]
        {
            self.created += 1;
            let decisions = [&decisions[..], &[(nurse, day, duties)]].concat();
            let origin = Some(Origin { split, is_taken, moved: moved.into(), estimate });
            self.open.insert((bound, -self.created), Node { decisions, origin });
        }
    }

    /// The split whose two sides promise to raise the linear program most.
    fn choose(&self, master: &Master) -> Option<Split> {
        let promise = |split: &Split| {
            let share = f64::from(split.share);
            if share == 0.0 || share == 1.0 {
                return 0.0;
            }
            share
                * self.pseudo_costs.expected(split, false)
                * (1.0 - share)
                * self.pseudo_costs.expected(split, true)
        };
        master
            .splits()
            .map(|split| (promise(&split), split))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, split)| split)
    }
}
