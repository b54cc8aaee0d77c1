//! `lafo`: the pieces of a ward take turns, and on small ones re-dives take turns with exact search.

use itertools::Itertools;

use super::exchanges::anneal;
use super::redives::{Redives, batch};
use super::{Candidate, Search, passes};
use crate::error::Result;
use crate::methods::opening::{self, Piece, SIEVE_ROUNDS};
use crate::methods::tree::Tree;
use crate::methods::{Parameter, Settings, Solved};
use crate::model::{Cost, Row, Ward, Weight};
use crate::run::Run;

const GAMMA: Parameter = Parameter {
    name: "gamma",
    default: 1.0,
    range: 1.0..=1e6,
    meaning: "length of the late acceptance list",
};
const BRANCHING: Parameter = Parameter {
    name: "branching",
    default: 0.5,
    range: 0.0..=0.99,
    meaning: "share of the work for exact search, on parts of up to 2500 nurse-days",
};
pub const PARAMETERS: &[Parameter] = &[GAMMA, BRANCHING];

/// On more nurse-days than this, branching neither closes a gap nor finds a roster.
const LARGEST_TO_BRANCH: usize = 2500;

/// The share of the work for annealing, where it is wanted; and its attempts that take as long as one unit of work.
const ANNEALING: f64 = 0.4;
const ATTEMPTS_PER_WORK: f64 = 4.0;
/// The work of the first run, per nurse-day.
const FIRST_ANNEALING: f64 = 100.0;

pub fn solve(ward: &Ward, start: Option<&[Row]>, settings: &Settings, run: &mut Run) -> Result<Solved> {
    let mut pieces = opening::open(ward, start, run)?;
    let list_size = settings.get(&GAMMA) as usize;
    match opening::is_long(ward) {
        true => passes::improve(ward, &mut pieces, list_size, run),
        false => improve(ward, &mut pieces, list_size, settings.get(&BRANCHING), run),
    }
    Ok(opening::close(ward, &pieces))
}

/// Searches until every piece meets its bound. An iteration is one subproblem.
pub fn improve(ward: &Ward, pieces: &mut [Piece], list_size: usize, branching: f64, run: &mut Run) {
    opening::announce(ward, &opening::close(ward, &*pieces), run);
    let mut searches = pieces
        .iter()
        .map(|piece| Searches { late: None, tree: Tree::new(piece), annealed: 0.0 })
        .collect_vec();
    let (mut done, mut announced, mut quiet_until) = (0, standing(pieces), 0.0);
    while run.budget.allows(done) {
        let open = pieces.iter_mut().zip(&mut searches).filter(|(piece, own)| {
            !piece.is_optimal() && (own.late.is_some() || piece.has_time_for(SIEVE_ROUNDS, &run.budget))
        });
        // Small pieces have the wider gaps for their size, so they get more than their share.
        let served =
            |(piece, own): &(&mut Piece, &mut Searches)| own.work() / (piece.nurses.len() as f64).sqrt();
        let Some((piece, own)) = open.min_by(|a, b| served(a).total_cmp(&served(b))) else { break };
        let is_small = piece.is_priced && piece.nurses.len() * ward.days() <= LARGEST_TO_BRANCH;
        if wants_annealing(piece) && own.annealed < ANNEALING * own.work() {
            own.anneal(piece, run);
        } else if is_small
            && own.tree.can_step(piece, &run.budget)
            && own.tree.work < branching * (own.work() - own.annealed)
        {
            own.branch(piece, run);
        } else {
            own.redive(piece, list_size, run);
            done += batch(run) as u64;
        }
        if announced != standing(pieces) && run.budget.elapsed() >= quiet_until {
            announced = standing(pieces);
            let began = run.budget.elapsed();
            opening::announce(ward, &opening::close(ward, &*pieces), run);
            // The evaluator is slow on a large ward, and must not take the search's time.
            quiet_until = began + 50.0 * (run.budget.elapsed() - began);
        }
    }
    if announced != standing(pieces) {
        opening::announce(ward, &opening::close(ward, &*pieces), run);
    }
}

/// The sums of the costs and of the bounds.
fn standing(pieces: &[Piece]) -> (Cost, Cost) {
    (pieces.iter().map(|piece| piece.cost).sum(), pieces.iter().map(|piece| piece.bound).sum())
}

/// The searches on one piece.
struct Searches {
    late: Option<Search<Redives>>,
    tree: Tree,
    /// The work of annealing.
    annealed: f64,
}

impl Searches {
    fn work(&self) -> f64 {
        self.annealed + self.tree.work + self.late.as_ref().map_or(0.0, |search| search.subproblems.work)
    }

    fn branch(&mut self, piece: &mut Piece, run: &Run) {
        let before = piece.cost;
        self.tree.step(piece, &run.budget);
        self.follow(piece, before);
    }

    /// Each run is as long as all before it together.
    fn anneal(&mut self, piece: &mut Piece, run: &mut Run) {
        let cells = piece.nurses.len() * piece.problem().ward.days();
        let (before, work) = (piece.cost, self.annealed.max(FIRST_ANNEALING * cells as f64));
        let rows = anneal(
            piece.problem(),
            &piece.rows,
            (work * ATTEMPTS_PER_WORK) as u64,
            &run.budget,
            &mut run.rng,
        );
        rows.into_iter().for_each(|rows| piece.offer(rows));
        self.annealed += work;
        self.follow(piece, before);
    }

    /// Lets the re-dives go on from a roster that another search has found.
    fn follow(&mut self, piece: &mut Piece, before: Cost) {
        if let Some(search) = self.late.as_mut().filter(|_| piece.cost < before) {
            search.subproblems.admit(piece);
            search.current = best_of(piece);
        }
    }

    fn redive(&mut self, piece: &mut Piece, list_size: usize, run: &mut Run) {
        let search = self
            .late
            .get_or_insert_with(|| Search::new(Redives::new(piece), best_of(piece), list_size, true));
        if let Some(accepted) = search.step(run) {
            piece.offer(accepted.rows.clone());
        }
    }
}

/// Exact cover, and a roster more than 2% above the bound.
fn wants_annealing(piece: &Piece) -> bool {
    piece.problem().ward.demand.covers().iter().all(|cover| cover.over == Weight::Hard)
        && 50 * (piece.cost - piece.bound) > piece.bound
}

fn best_of(piece: &Piece) -> Candidate {
    Candidate { rows: piece.rows.clone(), cost: piece.cost }
}
