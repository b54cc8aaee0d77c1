//! `lafo-mip`: the thesis's subproblems, two blocks of nurses in a combination of weeks, on model M3.

use itertools::Itertools;
use rand::seq::{SliceRandom, index};

use super::formulations::compact::{Model, formulate_within};
use super::start::{DRAFT, Incumbent, Start, cost_of};
use crate::columns::staff;
use crate::error::Result;
use crate::methods::lafo::{Candidate, Search, Subproblems};
use crate::methods::{Parameter, Settings, Solved};
use crate::mip::Manner;
use crate::model::{Cost, Row, WEEK, Ward};
use crate::run::{Rng, Run};

// Section 5.4.
const GAMMA: Parameter = Parameter {
    name: "gamma",
    default: 150.0,
    range: 1.0..=1e6,
    meaning: "length of the late acceptance list",
};
const STL: Parameter =
    Parameter { name: "stl", default: 8.0, range: 0.01..=1e6, meaning: "seconds per subproblem" };
const ALPHA: Parameter = Parameter {
    name: "alpha",
    default: 0.0,
    range: 0.0..=100.0,
    meaning: "percent of the pairs of blocks to try; 0 means floor(8 - 0.06 nurses), at least 1",
};
const WARM: Parameter = Parameter {
    name: "warm",
    default: 1.0,
    range: 0.0..=1.0,
    meaning: "1 starts each subproblem from the current roster; 0 lets it end worse",
};
const DIVE: Parameter = Parameter {
    name: "dive",
    default: 0.0,
    range: 0.0..=1.0,
    meaning: "1 dives once on a tighter model, which is much faster; 0 searches M3, as published",
};
pub const PARAMETERS: &[Parameter] = &[GAMMA, STL, ALPHA, WARM, DIVE, DRAFT];

/// Stands in for the time limit of a subproblem under a budget of iterations.
const NODES_PER_SUBPROBLEM: u64 = 200;

pub fn solve(ward: &Ward, start: Option<&[Row]>, settings: &Settings, run: &mut Run) -> Result<Solved> {
    let start = Start::new(ward, start, settings, run)?;
    let mut best = Incumbent::new(ward, &start, run);
    let first = Candidate { rows: best.rows.clone(), cost: best.cost };
    let mut search =
        Search::new(Blocks::new(&start.ward, settings), first, settings.get(&GAMMA) as usize, false);
    while !best.is_optimal() && run.budget.allows(search.iteration as u64) {
        if let Some(accepted) = search.step(run) {
            best.offer(&accepted.rows, run);
        }
    }
    Ok(best.solved())
}

/// The loops of lines 9 to 12, as a queue for each.
struct Blocks<'a> {
    ward: &'a Ward,
    settings: &'a Settings,
    /// b: the number of consecutive nurses in a block.
    block_size: usize,
    /// k: the number of free weeks.
    week_count: usize,
    week_sets: Vec<Vec<usize>>,
    free_weeks: Vec<usize>,
    block_pairs: Vec<(usize, usize)>,
}

impl<'a> Blocks<'a> {
    fn new(ward: &'a Ward, settings: &'a Settings) -> Self {
        let (week_sets, free_weeks, block_pairs) = Default::default();
        Self { ward, settings, block_size: 1, week_count: 0, week_sets, free_weeks, block_pairs }
    }

    fn next_pair(&mut self, rng: &mut Rng) -> (usize, usize) {
        loop {
            if let Some(pair) = self.block_pairs.pop() {
                return pair;
            }
            match self.week_sets.pop() {
                Some(weeks) => (self.free_weeks, self.block_pairs) = (weeks, self.sample_pairs(rng)),
                None => self.next_week_count(rng),
            }
        }
    }

    /// Lines 10, 11 and 26 to 29.
    fn next_week_count(&mut self, rng: &mut Rng) {
        /// All combinations of ten weeks; of more weeks, a sample this large.
        const MOST_WEEK_SETS: usize = 252;
        let weeks = self.ward.weeks();
        self.week_count += 1;
        if self.week_count > weeks {
            self.week_count = 1;
            self.block_size =
                if self.block_size < self.ward.nurses.len() / 2 { self.block_size + 1 } else { 1 };
        }
        self.week_sets = (0..weeks).combinations(self.week_count).take(MOST_WEEK_SETS + 1).collect();
        if self.week_sets.len() > MOST_WEEK_SETS {
            self.week_sets.fill_with(|| index::sample(rng, weeks, self.week_count).into_vec());
        }
        self.week_sets.shuffle(rng);
    }

    /// Line 12: α percent of the pairs, and at least one.
    fn sample_pairs(&self, rng: &mut Rng) -> Vec<(usize, usize)> {
        let nurses = self.ward.nurses.len();
        let alpha = match self.settings.get(&ALPHA) {
            0.0 => (8.0 - 0.06 * nurses as f64).floor().max(1.0),
            alpha => alpha,
        };
        let blocks = nurses.div_ceil(self.block_size).max(2);
        let pairs = blocks * (blocks - 1) / 2;
        let chosen = index::sample(rng, pairs, ((pairs as f64 * alpha / 100.0).ceil() as usize).min(pairs));
        // Pair number p is (later, p − later × (later − 1) / 2).
        let later = |pair: usize| (1 + 8 * pair).isqrt().div_ceil(2);
        chosen.into_iter().map(|pair| (later(pair), pair - later(pair) * (later(pair) - 1) / 2)).collect()
    }
}

impl Subproblems for Blocks<'_> {
    fn solve_next(&mut self, current: &Candidate, acceptable: Cost, run: &mut Run) -> Option<Candidate> {
        let (a, b) = self.next_pair(&mut run.rng);
        let is_free = |nurse: usize, day: usize| {
            [a, b].contains(&(nurse / self.block_size)) && self.free_weeks.contains(&(day / WEEK))
        };
        let roster = staff(self.ward, &current.rows);
        let dives = self.settings.get(&DIVE) > 0.0;
        let model = if dives { Model::Tight } else { Model::M3 };
        let (mut program, decoder) = formulate_within(self.ward, model, &roster, is_free, &run.budget)?;
        let budget = run
            .budget
            .with_time(|left| left.min(self.settings.get(&STL)))
            .with_iterations(NODES_PER_SUBPROBLEM);
        let answer = if dives {
            program.plunge(acceptable as f64, &mut run.step(budget))
        } else {
            if self.settings.get(&WARM) > 0.0 {
                decoder.suggest(&mut program, &roster);
            }
            program.solve(Manner::Lean, &mut run.step(budget))
        };
        let rows = decoder.rows(&answer.point?);
        Some(Candidate { cost: cost_of(self.ward, &rows)?, rows })
    }
}
