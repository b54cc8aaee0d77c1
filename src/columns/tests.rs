use std::sync::Arc;

use itertools::Itertools;

use super::*;
use crate::model::{Assignment, Cover, Demand, Post, Roster, Slot, Topic, Ward, shift_of};
use crate::run::Workers;
use crate::score::score;
use crate::testing::{optimum, random_rows, rng, run, tiny_ward, ward};

fn master(problem: Problem) -> Master {
    Master::whole(&Arc::new(problem), Workers::default())
}

#[test]
fn the_fast_cost_is_the_evaluators() {
    for seed in 0..200 {
        let rng = &mut rng(seed);
        let ward = ward(rng, 9, 15, 3, false);
        let rows = random_rows(&ward, rng);
        let score = score(&ward, &staff(&ward, &rows));
        let expected = score.total() + BROKEN * score.broken(Topic::MinimumCoverage) as i64;
        assert_eq!(Problem::new(ward).unwrap().cost(&rows), expected, "seed {seed}");
    }
}

#[test]
fn no_choice_of_skills_beats_the_matching() {
    for seed in 0..200 {
        let rng = &mut rng(seed);
        let ward = ward(rng, 7, 1, 1, false);
        let rows = random_rows(&ward, rng);
        let rank = |roster: &Roster| {
            let score = score(&ward, roster);
            (score.broken(Topic::Skill), score.broken(Topic::MinimumCoverage), score.total())
        };
        let choices =
            ward.nurses.iter().map(|nurse| nurse.skills.clone()).multi_cartesian_product().map(|skills| {
                let mut roster = Roster::empty(rows.len(), 1);
                for (nurse, shift) in
                    rows.iter().enumerate().filter_map(|(nurse, row)| Some((nurse, shift_of(row[0])?)))
                {
                    roster.assign(Assignment { nurse, day: 0, post: Post { shift, skill: skills[nurse] } });
                }
                rank(&roster)
            });
        assert_eq!(Some(rank(&staff(&ward, &rows))), choices.min(), "seed {seed}");
    }
}

#[test]
fn no_round_has_a_bound_above_the_optimum() {
    let mut tight = 0;
    for seed in 0..200 {
        let ward = tiny_ward(seed);
        let Some(optimum) = optimum(&ward) else { continue };
        let mut master = master(Problem::new(ward).unwrap());
        let best = (0..60).map(|_| master.round(20)).fold(0.0, f64::max);
        assert!(best <= optimum as f64, "seed {seed}: {best} > {optimum}");
        tight += usize::from(master.problem.round_up(best) == optimum);
    }
    assert!(tight > 60, "only {tight} bounds were tight");
}

#[test]
fn a_subproblem_without_choice_is_bounded_by_its_roster() {
    for seed in 0..30 {
        let rng = &mut rng(seed);
        let mut ward = ward(rng, 6, 10, 2, false);
        ward.demand.covers_mut().iter_mut().for_each(|cover| cover.minimum = 0);
        let rows = random_rows(&ward, rng);
        let whole = master(Problem::new(ward).unwrap());
        let mut master = Master::window(&whole.problem, &rows, &[0, 1, 2], 0..0, whole.prices.clone());
        let (bound, cost) = (master.converge(&run(1, 0).budget), whole.problem.cost(&rows) as f64);
        assert!(cost - 1.0 < bound && bound <= cost, "seed {seed}: {bound} against {cost}");
    }
}

#[test]
fn futures_that_equal_the_truth_give_the_static_bound() {
    for seed in 0..10 {
        let mut ward: Ward = ward(&mut rng(seed), 6, 14, 2, false);
        ward.demand.covers_mut().iter_mut().for_each(|cover| *cover = Cover { minimum: 0, ..*cover });
        ward.nurses.iter_mut().for_each(|nurse| nurse.wishes.retain(|wish| wish.day < 7));
        let future =
            Demand::from_fn(7, 2, ward.skills.len(), |slot| ward.demand[Slot { day: slot.day + 7, ..slot }]);
        let bound = |problem: Problem| master(problem).converge(&run(1, 0).budget);
        let sampled = bound(Problem::with_futures(ward.clone(), &vec![future; 3]).unwrap());
        let known = bound(Problem::new(ward).unwrap());
        assert!((sampled - known).abs() < 1.0, "seed {seed}: {sampled} against {known}");
    }
}
