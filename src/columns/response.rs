//! One nurse's best row while all others keep theirs.

use rand::RngExt;

use super::board::{Board, Stakes};
use super::{BROKEN, Problem};
use crate::model::{Duty, Row};
use crate::pricing::{Span, Table, Tolls, ban_excess, beam};
use crate::run::Rng;

/// Breaks ties between equally wanted shifts, so that work spreads over the horizon.
const NOISE: f64 = 0.05;
/// Pricings in which tolls may find a row within her totals.
const ATTEMPTS: usize = 30;
/// Each ban can push a row over another maximum.
const MOST_BANS: usize = 6;
/// The width of the first beam. It grows with each attempt.
const WIDTH: usize = 4;
/// Her tally keeps within so many of its longest shifts of where it is expected.
const LEEWAY: i32 = 3;

/// No cell is worth more than `most` typical weights to her. `None` if no legal row was found.
pub fn respond(problem: &Problem, rows: &[Row], nurse: usize, most: f64, rng: &mut Rng) -> Option<Row> {
    let mut board = Board::new(problem, rows);
    board.lift(nurse, &rows[nurse]);
    let most = most * problem.typical_weight();
    let costs = board.costs(nurse, Stakes { soft: most, hard: most, spread: 0.0 });
    let mut tolls = Tolls::zero(&problem.start(nurse).totals);
    Response { problem, nurse, costs: &costs, old: None }.best(&mut tolls, &mut Table::default(), rng)
}

pub struct Response<'a> {
    pub problem: &'a Problem,
    pub nurse: usize,
    /// By day, then duty: what it adds to the cost of cover and crews.
    pub costs: &'a [f64],
    /// A row that she has already. It may break a hard total.
    pub old: Option<&'a Row>,
}

impl Response<'_> {
    /// A legal row that is no dearer than her old one. It takes time linear in the days, unless her hard rules leave
    /// no row that spreads her work evenly.
    pub fn best(&self, tolls: &mut Tolls, table: &mut Table, rng: &mut Rng) -> Option<Row> {
        let candidate = &self.problem.nurses[self.nurse];
        let noisy =
            |(&cost, &wish): (&f64, &f32)| cost * (1.0 - NOISE * rng.random::<f64>()) + f64::from(wish);
        let costs: Vec<f64> = self.costs.iter().zip(&candidate.wishes).map(noisy).collect();
        let tally = &candidate.start.automaton.tally;
        let reach = (LEEWAY * tally.amounts.iter().copied().max().unwrap_or(0)).max(7);
        let near = candidate.span.along(candidate.start.position, &self.guide(), reach);
        match self.old {
            Some(old) => {
                let attempts = if self.problem.row_cost(self.nurse, old) < BROKEN { 1 } else { ATTEMPTS };
                self.search(&near, &costs, attempts, tolls, table)
                    .filter(|row| self.cost(row) <= self.cost(old))
            }
            None => self
                .search(&near, &costs, ATTEMPTS, tolls, table)
                .or_else(|| self.search(&candidate.span, &costs, ATTEMPTS, tolls, table)),
        }
    }

    fn search(
        &self,
        span: &Span,
        costs: &[f64],
        attempts: usize,
        tolls: &mut Tolls,
        table: &mut Table,
    ) -> Option<Row> {
        let start = self.problem.start(self.nurse);
        for attempt in 1..=attempts {
            let mut costs = costs.to_vec();
            tolls.charge(&start.totals, &mut costs, self.problem.ward.duties());
            let cheapest = self.cheapest(span, &costs, table)?;
            tolls.observe(&start.totals, &cheapest);
            // Bans can leave no row at all, and every third attempt does without them.
            let banned =
                if attempt % 3 == 0 { Some(cheapest) } else { self.under_bans(span, cheapest, costs, table) };
            let row = banned.and_then(|row| match start.totals.cost(&row) {
                Some(0) => Some(row),
                cost => {
                    let found = beam(table, span, start, tolls, WIDTH * attempt, f32::INFINITY);
                    found.path.map(|path| path.row).or(cost.map(|_| row))
                }
            });
            tolls.adjust(&start.totals, self.problem.typical_weight());
            if row.is_some() {
                return row;
            }
        }
        None
    }

    fn under_bans(&self, span: &Span, mut row: Row, mut costs: Vec<f64>, table: &mut Table) -> Option<Row> {
        for _ in 0..MOST_BANS {
            if !ban_excess(&self.problem.start(self.nurse).totals, &row, &span.allowed, &mut costs) {
                break;
            }
            row = self.cheapest(span, &costs, table)?;
        }
        Some(row)
    }

    fn cheapest(&self, span: &Span, costs: &[f64], table: &mut Table) -> Option<Row> {
        let (start, duties) = (self.problem.start(self.nurse), self.problem.ward.duties());
        let cost = |day, duty: Duty| costs[day * duties + usize::from(duty)];
        table.fill(span, cost, |end| start.automaton.tally.cost(end.count));
        table.cheapest(span, start.position).map(|path| path.row)
    }

    /// Her tally before each day and after the last: that of her old row, or else an even way to the middle of its limits.
    fn guide(&self) -> Vec<i32> {
        let (start, allowed) = (self.problem.start(self.nurse), self.problem.allowed(self.nurse));
        let (tally, first) = (&start.automaton.tally, start.position.count);
        let gain = |day: usize| match self.old {
            Some(row) => tally.amounts[usize::from(row[day])],
            None => tally.reach(allowed[day]).1,
        };
        let gained = (0..allowed.len()).scan(0, |sum, day| {
            *sum += gain(day);
            Some(*sum)
        });
        let gained: Vec<i32> = std::iter::once(0).chain(gained).collect();
        let (low, high) = tally.bends();
        let pace = match self.old {
            Some(_) => 1.0,
            None => f64::from((low + high) / 2 - first) / f64::from(gained[allowed.len()].max(1)),
        };
        gained.iter().map(|&gained| first + (pace * f64::from(gained)) as i32).collect()
    }

    fn cost(&self, row: &[Duty]) -> f64 {
        let days = self.costs.chunks(self.problem.ward.duties()).zip(row);
        self.problem.row_cost(self.nurse, row) as f64
            + days.map(|(costs, &duty)| costs[usize::from(duty)]).sum::<f64>()
    }
}
