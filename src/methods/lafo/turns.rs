//! `lafo`: the pieces of a ward take turns, and so do the searches on each: re-dives, tempering and branching.

use itertools::Itertools;

use super::cycles::Cycles;
use super::exchanges::anneal;
use super::redives::{Redives, batch};
use super::{Candidate, Search, passes};
use crate::error::Result;
use crate::methods::opening::{self, Piece, SIEVE_ROUNDS};
use crate::methods::tree::Tree;
use crate::methods::{Parameter, Settings, Solved};
use crate::model::{Cost, Row, Ward, Weight};
use crate::run::{Budget, Run};

const GAMMA: Parameter = Parameter {
    name: "gamma",
    default: 1.0,
    range: 1.0..=1e6,
    meaning: "length of the late acceptance list",
};
const BRANCHING: Parameter = Parameter {
    name: "branching",
    default: 0.8,
    range: 0.0..=0.99,
    meaning: "share of exact search beside re-dives, on parts of up to 2500 nurse-days with a narrow gap",
};
pub const PARAMETERS: &[Parameter] = &[GAMMA, BRANCHING];

/// On more nurse-days than this, branching neither closes a gap nor finds a roster.
const LARGEST_TO_BRANCH: usize = 2500;

/// The same holds where the gap is wider than so many typical weights.
const WIDEST_TO_BRANCH: f64 = 0.7;

/// Tempering begins after so many re-dives, which take the quick gains and so give it a tighter range of targets.
const REDIVES_FIRST: usize = 60;
/// Its share of the work, and the same beside branching.
const TEMPERING: f64 = 0.85;
const TEMPERING_BESIDE_TREE: f64 = 0.3;
/// About the rows that one re-dive prices.
const ITERATION: f64 = 500.0;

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

/// Searches until every piece meets its bound. An iteration is one re-dive, or as much tempering.
pub fn improve(ward: &Ward, pieces: &mut [Piece], list_size: usize, branching: f64, run: &mut Run) {
    opening::announce(ward, &opening::close(ward, &*pieces), run);
    let mut searches = pieces
        .iter()
        .map(|piece| Searches {
            late: None,
            tree: Tree::new(piece),
            annealed: 0.0,
            cycles: Cycles::default(),
        })
        .collect_vec();
    let (mut done, mut announced, mut quiet_until) = (0.0, standing(pieces), 0.0);
    while run.budget.allows(done as u64) {
        let open = pieces.iter_mut().zip(&mut searches).filter(|(piece, own)| {
            !piece.is_optimal() && (own.late.is_some() || piece.has_time_for(SIEVE_ROUNDS, &run.budget))
        });
        // Small pieces have the wider gaps for their size, so they get more than their share.
        let served =
            |(piece, own): &(&mut Piece, &mut Searches)| own.work() / (piece.nurses.len() as f64).sqrt();
        let Some((piece, own)) = open.min_by(|a, b| served(a).total_cmp(&served(b))) else { break };
        let (before, work) = (piece.cost, own.cycles.work);
        match own.turn(piece, branching, &run.budget) {
            Turn::Annealing => own.anneal(piece, run),
            Turn::Tempering => {
                own.cycles.step(piece, run);
                own.follow(piece, before);
                done += (own.cycles.work - work) / (ITERATION * ward.days() as f64);
            }
            Turn::Branching => own.branch(piece, run),
            Turn::Redive => {
                own.redive(piece, list_size, run);
                done += batch(run) as f64;
            }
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
    cycles: Cycles,
}

enum Turn {
    Annealing,
    Tempering,
    Branching,
    Redive,
}

impl Searches {
    /// The first search that has had less than its share of the work which those before it have left.
    fn turn(&self, piece: &Piece, branching: f64, budget: &Budget) -> Turn {
        let problem = piece.problem();
        let is_provable = branching > 0.0
            && piece.is_priced
            && piece.nurses.len() * problem.ward.days() <= LARGEST_TO_BRANCH
            && ((piece.cost - piece.bound) as f64) < WIDEST_TO_BRANCH * problem.typical_weight();
        let tempering = if is_provable { TEMPERING_BESIDE_TREE } else { TEMPERING };
        let is_late = self.late.as_ref().is_some_and(|search| search.subproblems.count >= REDIVES_FIRST);
        let left = self.work() - self.annealed;
        if wants_annealing(piece) && self.annealed < ANNEALING * self.work() {
            Turn::Annealing
        } else if is_late && self.cycles.work < tempering * left && self.cycles.can_step(piece, budget) {
            Turn::Tempering
        } else if is_provable
            && self.tree.work < branching * (left - self.cycles.work)
            && self.tree.can_step(piece, budget)
        {
            Turn::Branching
        } else {
            Turn::Redive
        }
    }

    fn work(&self) -> f64 {
        self.annealed
            + self.cycles.work
            + self.tree.work
            + self.late.as_ref().map_or(0.0, |search| search.subproblems.work)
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
