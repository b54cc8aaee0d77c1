//! Algorithm 3: best-improvement descent over five ways to exchange shifts. None of them changes the cover.

use itertools::{Itertools, iproduct};

use crate::columns::{Edit, Problem, Walk};
use crate::model::{Cost, Duty, Row, WEEK};
use crate::run::Budget;

/// The nurses who change, each with her edits; and what that adds to the cost.
type Exchange = (Cost, Vec<(usize, Vec<Edit>)>);

/// The exchanges between two nurses on some sets of days.
struct Pairwise {
    day_sets: Vec<Vec<usize>>,
    /// For each pair, its best delta and the set that gives it. `None` once either row has changed.
    best: Vec<Option<(Cost, usize)>>,
}

pub fn descend(problem: &Problem, rows: &[Row], most_moves: u64, budget: &Budget) -> Vec<Row> {
    let Some(mut walks) = Walk::all(problem, rows) else { return rows.to_vec() };
    let pairs = (0..walks.len()).array_combinations().map(|[a, b]| (a, b)).collect_vec();
    let mut pairwise =
        day_sets(problem.ward.days()).map(|day_sets| Pairwise { day_sets, best: vec![None; pairs.len()] });
    for _ in (0..most_moves).take_while(|_| !budget.is_over()) {
        let found = pairwise
            .iter_mut()
            .find_map(|neighbourhood| neighbourhood.improvement(problem, &walks, &pairs, budget));
        let Some((delta, edits)) = found.or_else(|| three_exchange(problem, &walks, budget)) else { break };
        let mut change = 0;
        for (nurse, edits) in edits {
            change -= walks[nurse].cost;
            walks[nurse].apply(problem, &edits);
            change += walks[nurse].cost;
            for pair in pairs.iter().positions(|&(a, b)| a == nurse || b == nurse) {
                pairwise.iter_mut().for_each(|neighbourhood| neighbourhood.best[pair] = None);
            }
        }
        assert_eq!(change, delta, "a move's delta is its true cost");
    }
    walks.into_iter().map(|walk| walk.row).collect()
}

/// 2-Exchange, Double-Exchange, Multi-Exchange of three days within seven, and Block-Exchange of four.
fn day_sets(days: usize) -> [Vec<Vec<usize>>; 4] {
    let blocks = |length: usize| (length..=days).map(|end| (end - length..end).collect()).collect();
    let triples = (0..days).flat_map(|first| {
        (first + 1..days.min(first + WEEK)).array_combinations().map(move |[b, c]| vec![first, b, c])
    });
    [blocks(1), blocks(2), triples.collect(), blocks(4)]
}

impl Pairwise {
    fn improvement(
        &mut self,
        problem: &Problem,
        walks: &[Walk],
        pairs: &[(usize, usize)],
        budget: &Budget,
    ) -> Option<Exchange> {
        let taken =
            |days: &[usize], from: usize| days.iter().map(|&day| (day, walks[from].row[day])).collect_vec();
        for (&(a, b), best) in pairs
            .iter()
            .zip(&mut self.best)
            .filter(|(_, best)| best.is_none())
            .take_while(|_| !budget.is_over())
        {
            let differ = |day: &usize| walks[a].row[*day] != walks[b].row[*day];
            let sets = self
                .day_sets
                .iter()
                .enumerate()
                .filter(|(_, days)| days.first().into_iter().chain(days.last()).all(differ));
            let deltas = sets.filter_map(|(set, days)| {
                Some((
                    walks[a].delta(problem, &taken(days, b))? + walks[b].delta(problem, &taken(days, a))?,
                    set,
                ))
            });
            *best = Some(deltas.min().unwrap_or((0, 0)));
        }
        let ((delta, set), &(a, b)) =
            self.best.iter().zip(pairs).filter_map(|(best, pair)| Some(((*best)?, pair))).min()?;
        (delta < 0)
            .then(|| (delta, vec![(a, taken(&self.day_sets[set], b)), (b, taken(&self.day_sets[set], a))]))
    }
}

/// Three nurses pass their duties of one day round. For each two duties only the cheapest switch matters.
fn three_exchange(problem: &Problem, walks: &[Walk], budget: &Budget) -> Option<Exchange> {
    let duties = problem.ward.duties();
    let of_day = |day: usize| {
        let mut switches: Vec<Option<(Cost, usize)>> = vec![None; duties * duties];
        for ((nurse, walk), to) in iproduct!(walks.iter().enumerate(), 0..duties) {
            let switch = &mut switches[usize::from(walk.row[day]) * duties + to];
            *switch = walk
                .delta(problem, &[(day, to as Duty)])
                .map(|delta| (delta, nurse))
                .into_iter()
                .chain(*switch)
                .min();
        }
        let cycles = (0..duties)
            .array_combinations()
            .flat_map(|[a, b, c]| [[(a, b), (b, c), (c, a)], [(a, c), (c, b), (b, a)]]);
        let costed = cycles.filter_map(|cycle| {
            Some((
                cycle
                    .iter()
                    .map(|&(from, to)| Some(switches[from * duties + to]?.0))
                    .sum::<Option<Cost>>()?,
                cycle,
            ))
        });
        let (delta, cycle) = costed.min().filter(|best| best.0 < 0)?;
        let edits = cycle
            .iter()
            .filter_map(|&(from, to)| Some((switches[from * duties + to]?.1, vec![(day, to as Duty)])));
        Some((delta, edits.collect()))
    };
    (0..problem.ward.days())
        .take_while(|_| !budget.is_over())
        .filter_map(of_day)
        .min_by_key(|exchange: &Exchange| exchange.0)
}
