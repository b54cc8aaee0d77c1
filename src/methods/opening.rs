//! How every method on the column engine begins: split the ward, then draft, bound and dive in each part.

use std::sync::Arc;

use itertools::Itertools;

use super::{Solved, Status, draft};
use crate::columns::{BROKEN, Descent, Flows, Master, Pace, Problem, Walk, dive, staff};
use crate::error::{Error, Result};
use crate::mip::shortfall;
use crate::model::{Cost, Limit, Part, Row, WEEK, Ward, Weight};
use crate::run::{Budget, Event, Run};
use crate::score::score;

const PACE: Pace = Pace { stride: 0.02, keeps_time: false, freezing: 0.1, rounds: 2, sweeps: 20, noise: 0.0 };
/// Over several weeks, a slow first dive ends lower than re-dives would get in the same time.
const PATIENT_PACE: Pace = Pace { stride: 0.003, keeps_time: true, freezing: 0.0, rounds: 3, ..PACE };
const FLOW_PACE: Pace = Pace { stride: 0.004, rounds: 2, sweeps: 10, ..PATIENT_PACE };
/// Over more weeks than this, the linear program over whole rows converges too slowly, and flows take its place.
const MOST_PRICED_WEEKS: usize = 16;
/// Sieving, and the end of a dive that hurries, each take about as long as so many rounds.
pub const SIEVE_ROUNDS: f64 = 10.0;
const HURRIED_ROUNDS: f64 = 8.0;
/// The first dive keeps to rows within this many typical weights of the least reduced cost.
const SIEVE: f64 = 0.8;

/// An independent part of a ward, with the best rows known for it.
pub struct Piece {
    /// Their indices in the whole ward.
    pub nurses: Vec<usize>,
    /// The linear program, solved if `is_priced`.
    pub root: Master,
    pub is_priced: bool,
    pub rows: Vec<Row>,
    pub cost: Cost,
    pub bound: Cost,
    /// `Feasible`, unless the minimum cover had to be lowered to what could be met.
    pub status: Status,
    /// The seconds that a round of the linear program takes.
    round: f64,
}

pub fn is_long(ward: &Ward) -> bool {
    ward.weeks() > MOST_PRICED_WEEKS
}

/// Always ends with rows for every piece, even if that takes longer than the budget.
pub fn open(ward: &Ward, start: Option<&[Row]>, run: &mut Run) -> Result<Vec<Piece>> {
    let mut parts = ward.parts();
    parts.sort_by_key(|part| part.nurses.len());
    let mut nurses_left = ward.nurses.len();
    let mut pieces = Vec::new();
    for part in parts {
        let share = part.nurses.len() as f64 / nurses_left.max(1) as f64;
        nurses_left -= part.nurses.len();
        let start = start.map(|rows| part.nurses.iter().map(|&nurse| rows[nurse].clone()).collect());
        let mut step = run.step(run.budget.with_time(|left| share * left));
        let mut piece = Piece::new(part.nurses, part.ward, start, &run.budget, &mut step)?;
        piece.mend(run);
        if piece.is_short() {
            piece.offer(draft::finish(Descent::from(piece.problem(), piece.rows.clone()), &run.budget));
        }
        if piece.cost >= BROKEN {
            piece = piece.made_feasible(run)?;
        }
        pieces.push(piece);
    }
    Ok(pieces)
}

/// The same from a sound roster, which needs no draft. It never takes longer than the budget.
pub fn reopen(ward: &Ward, rows: &[Row], run: &mut Run) -> Result<Vec<Piece>> {
    let mut nurses_left = ward.nurses.len();
    let reopen = |part: Part| {
        let share = part.nurses.len() as f64 / nurses_left.max(1) as f64;
        nurses_left -= part.nurses.len();
        let start = part.nurses.iter().map(|&nurse| rows[nurse].clone()).collect_vec();
        let mut piece = Piece::blank(part.nurses, part.ward, run)?;
        Walk::all(piece.problem(), &start).ok_or_else(|| Error::no_roster("the start breaks a hard rule"))?;
        piece.offer(start);
        piece.root.deadline = run.budget.clone();
        piece.price_and_dive(&mut run.step(run.budget.with_time(|left| 0.7 * share * left)));
        Ok(piece)
    };
    ward.parts().into_iter().sorted_by_key(|part| part.nurses.len()).map(reopen).collect()
}

impl Piece {
    fn blank(nurses: Vec<usize>, ward: Ward, run: &Run) -> Result<Self> {
        Ok(Self {
            nurses,
            root: Master::whole(&Arc::new(Problem::new(ward)?), run.workers.clone()),
            is_priced: false,
            rows: Vec::new(),
            cost: Cost::MAX,
            bound: 0,
            status: Status::Feasible,
            round: 0.0,
        })
    }

    /// `deadline` is that of all pieces.
    fn new(
        nurses: Vec<usize>,
        ward: Ward,
        start: Option<Vec<Row>>,
        deadline: &Budget,
        run: &mut Run,
    ) -> Result<Self> {
        let mut piece = Self::blank(nurses, ward, run)?;
        let problem = piece.problem().clone();
        // A start wins ties.
        start.into_iter().for_each(|rows| piece.offer(rows));
        if piece.cost >= BROKEN || !run.budget.is_over() {
            // Where a long horizon's descent takes more than its share, a dive would not end in time either.
            let share = if is_long(&problem.ward) { 1.0 } else { 0.3 };
            let draft = draft::first(&problem, &run.budget.with_time(|left| share * left));
            draft.into_iter().for_each(|rows| piece.offer(rows));
        }
        // A week is dived into whatever the time: that is quick, and a careless Sunday can leave Monday unstaffable.
        let is_week = problem.ward.days() <= WEEK;
        if !is_week {
            piece.root.deadline = deadline.clone();
        }
        if is_week || !run.budget.is_over() {
            match is_long(&problem.ward) {
                true => piece.dive_on_flows(run),
                false => piece.price_and_dive(run),
            }
        }
        Ok(piece)
    }

    fn price_and_dive(&mut self, run: &mut Run) {
        let problem = self.problem().clone();
        if !self.rows.is_empty() {
            self.root.adopt(&self.rows);
        }
        let began = run.budget.elapsed();
        let bound = self.root.converge(&run.budget.with_time(|left| 0.4 * left));
        self.round = (run.budget.elapsed() - began) / self.root.rounds_made().max(1.0);
        (self.is_priced, self.bound) = (bound > f64::NEG_INFINITY, problem.round_up(bound));
        if !bound.is_finite() {
            return;
        }
        let rows = first_dive(&mut self.root, self.round, run);
        if !rows.iter().any(Row::is_empty) {
            // This mends what a hurried dive has left undone.
            self.offer(draft::polish(Descent::from(&problem, rows), &run.budget));
        }
    }

    fn dive_on_flows(&mut self, run: &mut Run) {
        if self.rows.is_empty() {
            return;
        }
        let problem = self.problem().clone();
        let Some(mut flows) = Flows::new(&problem, &self.rows, run.workers.clone(), run.budget.clone())
        else {
            return;
        };
        self.bound = problem.round_up(flows.converge(&run.budget.with_time(|left| 0.4 * left)));
        self.root.prices = flows.prices();
        if run.budget.is_over() {
            return;
        }
        let [hurry, deadline] = [0.5, 0.6].map(|share| run.budget.with_time(|left| share * left));
        dive(&mut flows, FLOW_PACE, f64::INFINITY, [&hurry, &deadline], &mut run.rng);
        if !run.budget.is_over() {
            let descent = Descent::mended(&problem, flows.rows(), &self.rows, &run.budget, &mut run.rng);
            self.offer(draft::polish(descent, &run.budget));
        }
    }

    /// Whether everyone has a row, but the cover misses a hard limit.
    fn is_short(&self) -> bool {
        (BROKEN..Cost::MAX).contains(&self.cost)
    }

    /// A dive may end a nurse short of a minimum. Everyone's days around that one are then dived into again.
    fn mend(&mut self, run: &mut Run) {
        let problem = self.problem().clone();
        let everyone = (0..self.nurses.len()).collect_vec();
        for reach in [3, 3, WEEK, WEEK] {
            if !self.is_short() || run.budget.is_over() {
                return;
            }
            let score = score(&problem.ward, &staff(&problem.ward, &self.rows));
            let Some(broken) = score.violations.first().filter(|violation| violation.is_hard()) else {
                return;
            };
            let day = *broken.days.start();
            let days = day.saturating_sub(reach)..problem.ward.days().min(day + reach + 1);
            let mut master =
                Master::window(&problem, &self.rows, &everyone, &[days], self.root.prices.clone());
            master.deadline = run.budget.clone();
            master.rounds(20, PACE.sweeps, &run.budget);
            dive(&mut master, PACE, f64::INFINITY, [&run.budget, &run.budget], &mut run.rng);
            let mut rows = self.rows.clone();
            master.round_into(&mut rows);
            self.offer(rows);
        }
    }

    /// Settles whether the minimum cover can be met. If not, the piece becomes that of the least shortfall.
    fn made_feasible(mut self, run: &mut Run) -> Result<Self> {
        let mut step = run.step(run.budget.with_grace());
        let is_least = match shortfall::least(&self.problem().ward, &mut step) {
            Ok((rows, is_least)) => {
                let rows = draft::finish(Descent::from(self.problem(), rows), &run.budget);
                self.offer(rows);
                is_least
            }
            Err(error) if error.is_proof() || !self.is_short() => return Err(error),
            Err(_) => false,
        };
        if self.cost < BROKEN {
            return Ok(self);
        }
        let ward = with_minima_of(&self.problem().ward, &self.rows);
        let piece = Self::new(self.nurses, ward, Some(self.rows), &run.budget.clone(), run)?;
        Ok(Self { status: if is_least { Status::Infeasible } else { Status::Unknown }, ..piece })
    }

    pub fn problem(&self) -> &Arc<Problem> {
        &self.root.problem
    }

    /// For work that cannot be broken off, and takes as long as so many rounds.
    pub fn has_time_for(&self, rounds: f64, budget: &Budget) -> bool {
        budget.has_left(rounds * self.round)
    }

    /// Keeps the rows if they are cheaper.
    pub fn offer(&mut self, rows: Vec<Row>) {
        let cost = self.problem().cost(&rows);
        if cost < self.cost {
            (self.rows, self.cost) = (rows, cost);
        }
    }

    /// The most that a better roster can cost.
    pub fn cutoff(&self) -> f64 {
        (self.cost - self.problem().cost_step) as f64
    }

    pub fn gap_per_nurse(&self) -> f64 {
        (self.cost - self.bound) as f64 / self.nurses.len() as f64
    }

    pub fn is_optimal(&self) -> bool {
        self.cost <= self.bound
    }
}

/// `round` is the seconds that one takes. A nurse for whom no legal row was found has an empty one.
fn first_dive(root: &mut Master, round: f64, run: &mut Run) -> Vec<Row> {
    let problem = root.problem.clone();
    let mut rows = vec![Row::new(); problem.ward.nurses.len()];
    root.round_into(&mut rows);
    let has_time_for = |rounds: f64| run.budget.has_left(rounds * round);
    let is_week = problem.ward.days() <= WEEK;
    if !is_week && !has_time_for(2.0) {
        return rows;
    }
    let (mut master, pace, share) = match !is_week && has_time_for(SIEVE_ROUNDS + HURRIED_ROUNDS) {
        true => (root.sieved(SIEVE * problem.typical_weight(), &[]), PATIENT_PACE, 0.85),
        false => (root.clone(), PACE, 0.7),
    };
    master.round(pace.sweeps);
    master.is_lazy = !is_week;
    let hurry = run.budget.with_time(|left| (share * left).min(left - HURRIED_ROUNDS * round));
    let deadline = if is_week { Budget::endless() } else { run.budget.with_time(|left| 0.9 * left - round) };
    dive(&mut master, pace, f64::INFINITY, [&hurry, &deadline], &mut run.rng);
    master.round_into(&mut rows);
    rows
}

/// The ward with each hard limit on the cover or a crew eased to what the rows meet.
pub fn with_minima_of(ward: &Ward, rows: &[Row]) -> Ward {
    let (mut ward, staffed) = (ward.clone(), staff(ward, rows).staffing());
    for slot in ward.demand.slots() {
        let cover = &mut ward.demand[slot];
        cover.minimum = cover.minimum.min(staffed(slot));
        if cover.over == Weight::Hard {
            cover.optimal = cover.optimal.max(staffed(slot));
        }
    }
    for crew in &mut ward.crews {
        let sum = crew.sum(|nurse| rows[nurse][crew.day]);
        let is_hard = |limit: &&mut Limit| limit.weight == Weight::Hard;
        crew.limits
            .max
            .iter_mut()
            .filter(is_hard)
            .for_each(|max| max.bound = max.bound.max(sum.max(0) as u32));
        crew.limits.min.take_if(|min| min.weight == Weight::Hard && sum < 0);
        crew.limits.min.iter_mut().filter(is_hard).for_each(|min| min.bound = min.bound.min(sum as u32));
    }
    ward
}

/// The pieces put together again.
pub fn close<'a>(ward: &Ward, pieces: impl IntoIterator<Item = &'a Piece>) -> Solved {
    let mut rows = vec![Row::new(); ward.nurses.len()];
    let (mut status, mut bound, mut is_priced) = (Status::Optimal, 0, true);
    for piece in pieces {
        piece.nurses.iter().zip(&piece.rows).for_each(|(&nurse, row)| rows[nurse].clone_from(row));
        if piece.status != Status::Feasible || !piece.is_optimal() {
            status = status.max(piece.status);
        }
        bound += piece.bound;
        is_priced &= piece.is_priced || piece.bound > 0;
    }
    Solved {
        roster: staff(ward, &rows),
        status,
        bound: (status == Status::Optimal || (status == Status::Feasible && is_priced)).then_some(bound),
        figures: Vec::new(),
    }
}

/// Tells the listener where a search stands.
pub fn announce(ward: &Ward, solved: &Solved, run: &Run) {
    let score = score(ward, &solved.roster);
    (run.listener)(Event::Improved { cost: score.total_if_feasible(), bound: solved.bound });
}
