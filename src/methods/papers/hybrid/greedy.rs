//! Algorithm 2: a random row for each nurse, destroyed and drawn again until it keeps her hard rules.

use itertools::Itertools;
use rand::RngExt;
use rand::seq::IteratorRandom;

use crate::columns::{Problem, Walk, respond};
use crate::model::{Duties, OFF, Row, duty_of, shift_of};
use crate::run::{Rng, Run};

/// The paper found these enough. Where they are not, a dynamic program finds the row.
const CYCLES: usize = 100;

/// `None` also if the budget ends first.
pub fn rows(problem: &Problem, Run { budget, rng, .. }: &mut Run) -> Option<Vec<Row>> {
    let mut rows = vec![vec![OFF; problem.ward.days()]; problem.ward.nurses.len()];
    let ward = &problem.ward;
    let wanted = |day| (0..ward.shifts.len()).map(move |shift| ward.demand.of_shift(day, shift)[0].optimal);
    let mut missing = (0..ward.days()).map(|day| wanted(day).collect_vec()).collect_vec();
    for nurse in 0..rows.len() {
        if budget.is_over() {
            return None;
        }
        let left = rows.len() - nurse;
        let drawn = (0..CYCLES).find_map(|cycle| {
            // Later cycles heed the demand less, as her totals may ask for more work than it does, or for less.
            let bias = rng.random_range(-1.0..1.0) * cycle as f64 / CYCLES as f64;
            Walk::new(problem, nurse, draw(problem, &missing, nurse, left, bias, rng)?)
        });
        rows[nurse] = drawn.map(|walk| walk.row).or_else(|| respond(problem, &rows, nurse, 1.0, rng))?;
        for (missing, &duty) in missing.iter_mut().zip(&rows[nurse]) {
            shift_of(duty).into_iter().for_each(|shift| missing[shift] = missing[shift].saturating_sub(1));
        }
    }
    Some(rows)
}

/// Each day first becomes one of work or rest, then gets a shift that still lacks people.
/// Totals and weekends are left to chance. `missing` is by day and shift; `left` nurses have no row yet.
fn draw(
    problem: &Problem,
    missing: &[Vec<u32>],
    nurse: usize,
    left: usize,
    bias: f64,
    rng: &mut Rng,
) -> Option<Row> {
    let mut position = problem.start(nurse).position;
    let mut row = Row::new();
    for (day, missing) in missing.iter().enumerate() {
        let legal: Duties = problem.allowed(nurse)[day]
            .iter()
            .filter(|&duty| problem.step(nurse, day, position, duty).is_some())
            .collect();
        let open: Duties = missing.iter().positions(|&count| count > 0).map(duty_of).collect();
        let works = rng.random::<f64>() < f64::from(missing.iter().sum::<u32>()) / left as f64 + bias;
        let wanted = legal & if works { open } else { Duties::REST };
        let duty = if wanted.is_empty() { legal } else { wanted }.iter().choose(rng)?;
        position = problem.step(nurse, day, position, duty)?.0;
        row.push(duty);
    }
    Some(row)
}
