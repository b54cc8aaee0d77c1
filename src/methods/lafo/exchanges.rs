//! Annealing on exchanges of days between two equally skilled nurses, which leave the cover as it is.
//!
//! Where the cover must be met exactly, dives often end short of it, and these moves do better.

use itertools::Itertools;
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::columns::{Edit, Problem, Walk};
use crate::model::{Cost, Row};
use crate::run::{Budget, Rng};

/// The first and the last temperature, in typical weights.
const HEAT: (f64, f64) = (0.2, 0.05);
const STAGES: u32 = 200;
/// Lengths of blocks, short ones more often.
const LENGTHS: [usize; 12] = [1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 10, 14];

/// The cheapest rows that so many attempted exchanges pass through.
pub fn anneal(
    problem: &Problem,
    rows: &[Row],
    attempts: u64,
    budget: &Budget,
    rng: &mut Rng,
) -> Option<Vec<Row>> {
    let mut walks = Walk::all(problem, rows)?;
    let groups = problem.ward.groups();
    let peers = groups
        .iter()
        .flat_map(|group| group.nurses.iter().map(|&nurse| (nurse, &group.nurses)))
        .collect_vec();
    let (mut best, mut least, mut cost): (_, Cost, Cost) = (rows.to_vec(), 0, 0);
    let mut sums = problem.crews.sums(rows);
    let (days, mut edits): (_, [Vec<Edit>; 2]) = (problem.ward.days(), Default::default());

    for stage in (0..STAGES).take_while(|_| !budget.is_over()) {
        let temperature =
            problem.typical_weight() * HEAT.0 * (HEAT.1 / HEAT.0).powf(f64::from(stage) / f64::from(STAGES));
        for _ in 0..attempts / u64::from(STAGES) {
            let &(a, group) = peers.choose(rng)?;
            let (b, length) = (*group.choose(rng)?, *LENGTHS.choose(rng)?.min(&days));
            let first = rng.random_range(0..=days - length);
            edits.iter_mut().for_each(Vec::clear);
            for day in (first..first + length).filter(|&day| walks[a].row[day] != walks[b].row[day]) {
                edits[0].push((day, walks[b].row[day]));
                edits[1].push((day, walks[a].row[day]));
            }
            let delta = walks[a]
                .delta(problem, &edits[0])
                .and_then(|own| Some(own + walks[b].delta(problem, &edits[1])?));
            let Some(delta) = delta.filter(|_| !edits[0].is_empty()) else { continue };
            let mut exchange_in_crews = |[a, b]: [usize; 2]| -> Cost {
                let days = edits[0].iter().zip(&edits[1]).filter(|_| !problem.crews.quotas.is_empty());
                days.map(|(&(day, to), &(_, from))| {
                    problem.crews.change(&mut sums, a, day, from, to)
                        + problem.crews.change(&mut sums, b, day, to, from)
                })
                .sum()
            };
            let delta = delta + exchange_in_crews([a, b]);
            let is_accepted = {
                delta <= 0
                    || ((delta as f64) < 12.0 * temperature
                        && rng.random::<f64>() < (-delta as f64 / temperature).exp())
            };
            if !is_accepted {
                exchange_in_crews([b, a]);
            } else {
                walks[a].apply(problem, &edits[0]);
                walks[b].apply(problem, &edits[1]);
                cost += delta;
                if cost < least {
                    (best, least) = (walks.iter().map(|walk| walk.row.clone()).collect(), cost);
                }
            }
        }
    }
    Some(best)
}
