//! A sensible roster at once, for any ward: a construction and a descent that take time linear in its size.

use rand::SeedableRng;

use crate::columns::{Descent, Problem};
use crate::error::Result;
use crate::mip::shortfall;
use crate::model::{Row, Ward};
use crate::run::{Budget, Rng, Run};

/// Rows that keep the nurses' own hard rules, and nearly always those of the cover and the crews.
/// The construction always ends; the budget cuts the descent short.
pub fn draft(ward: &Ward, budget: &Budget) -> Result<Vec<Row>> {
    by_parts(ward, |problem, _| match Descent::construct(problem, &mut rng()) {
        Some(descent) => Ok(finish(descent, budget)),
        None => Ok(shortfall::least(&problem.ward, &mut Run::new(budget.with_grace(), 0))?.0),
    })
}

/// The descent alone, from rows that keep the nurses' own hard rules. It ends no worse.
pub fn descend(ward: &Ward, rows: &[Row], budget: &Budget) -> Result<Vec<Row>> {
    by_parts(ward, |problem, nurses| {
        Ok(finish(Descent::from(problem, nurses.iter().map(|&nurse| rows[nurse].clone()).collect()), budget))
    })
}

/// For a search that has better ways to meet the hard limits. `None` if no legal row was found for someone.
pub(super) fn first(problem: &Problem, budget: &Budget) -> Option<Vec<Row>> {
    Some(polish(Descent::construct(problem, &mut rng())?, budget))
}

/// A descent that takes no grace.
pub(super) fn polish(mut descent: Descent, budget: &Budget) -> Vec<Row> {
    descent.descend(budget, budget, &mut rng());
    descent.best
}

pub(super) fn finish(mut descent: Descent, budget: &Budget) -> Vec<Row> {
    // The rest of the grace is for the program that settles whether there is a feasible roster at all.
    descent.descend(budget, &budget.with_grace().with_time(|left| 0.4 * left), &mut rng());
    descent.best
}

/// Every run has the same draft, so that no seed is unlucky and methods can be held against it.
fn rng() -> Rng {
    Rng::seed_from_u64(0)
}

fn by_parts(ward: &Ward, solve: impl Fn(&Problem, &[usize]) -> Result<Vec<Row>>) -> Result<Vec<Row>> {
    let mut rows = vec![Row::new(); ward.nurses.len()];
    for part in ward.parts() {
        let own = solve(&Problem::new(part.ward)?, &part.nurses)?;
        part.nurses.iter().zip(own).for_each(|(&nurse, row)| rows[nurse] = row);
    }
    Ok(rows)
}
