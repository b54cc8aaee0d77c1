use std::sync::Arc;

use itertools::Itertools;
use rand::RngExt;

use super::*;
use crate::model::*;
use crate::run::{Budget, Workers};
use crate::score::score;
use crate::testing::{optimum, random_rows, real_ward, rng, row_cost, run, tiny_real_ward, tiny_ward, ward};

fn master(problem: Problem) -> Master {
    Master::whole(&Arc::new(problem), Workers::default())
}

#[test]
fn the_fast_cost_is_the_evaluators() {
    for seed in 0..260 {
        let rng = &mut rng(seed);
        let ward = if seed < 200 { ward(rng, 9, 15, 3, false) } else { real_ward(rng, 9, 15, 3, false) };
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
fn crews_stand_ins_and_totals_keep_the_bound_valid() {
    let (mut tight, mut all) = (0, 0);
    for seed in 0..200 {
        let ward = tiny_real_ward(seed);
        let Some(optimum) = optimum(&ward) else { continue };
        for compile in [Problem::new, Problem::pricing_totals] {
            let mut master = master(compile(ward.clone()).unwrap());
            let best = (0..60).map(|_| master.round(20)).fold(0.0, f64::max).max(master.price());
            assert!(best <= optimum as f64, "seed {seed}: {best} > {optimum}");
            (tight, all) = (tight + usize::from(master.problem.round_up(best) == optimum), all + 1);
        }
    }
    assert!(2 * tight > all && all > 200, "only {tight} of {all} bounds were tight");
}

#[test]
fn a_subproblem_without_choice_is_bounded_by_its_roster() {
    for seed in 0..50 {
        let rng = &mut rng(seed);
        let mut ward = if seed < 30 { ward(rng, 6, 10, 2, false) } else { real_ward(rng, 6, 10, 2, false) };
        ward.demand.covers_mut().iter_mut().for_each(|cover| cover.minimum = 0);
        let rows = random_rows(&ward, rng);
        let whole = master(Problem::new(ward).unwrap());
        let mut master = Master::window(&whole.problem, &rows, &[0, 1, 2], &[], whole.prices.clone());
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

#[test]
fn every_delta_of_a_walk_is_the_evaluators() {
    let (mut legal, mut illegal) = (0, 0);
    for seed in 0..600 {
        let rng = &mut rng(seed);
        let ward = if seed < 300 { ward(rng, 1, 16, 2, true) } else { real_ward(rng, 1, 16, 2, true) };
        let compile = if seed % 2 == 0 { Problem::new } else { Problem::pricing_totals };
        let Ok(problem) = compile(ward.clone()) else { continue };
        let Some(row) = respond(&problem, &[vec![0; 16]], 0, 1.0, rng) else { continue };
        let mut walk = Walk::new(&problem, 0, row).unwrap();
        for _ in 0..40 {
            let count = rng.random_range(1..4);
            let days = rand::seq::index::sample(rng, 16, count).into_iter().sorted();
            let edits = days.map(|day| (day, rng.random_range(0..3))).collect_vec();
            let mut row = walk.row.clone();
            edits.iter().for_each(|&(day, duty)| row[day] = duty);
            let delta = walk.delta(&problem, &edits);
            assert_eq!(delta.map(|delta| walk.cost + delta), row_cost(&ward, 0, &row), "seed {seed}");
            illegal += usize::from(delta.is_none());
            if delta.is_some() {
                walk.apply(&problem, &edits);
                legal += 1;
            }
        }
    }
    assert!(legal > 1000 && illegal > 1000);
}

#[test]
fn tolls_keep_the_bound_valid_and_the_columns_legal() {
    let mut binding = 0;
    for seed in 0..60 {
        let rng = &mut rng(seed);
        let mut ward = ward(rng, 1, 8, 2, false);
        ward.demand
            .covers_mut()
            .iter_mut()
            .for_each(|cover| *cover = Cover { minimum: 0, optimal: 1, ..*cover });
        let free = optimum(&ward);
        let cap = |shift, most| {
            Rule::Count(Count::days(
                Topic::ShiftTotals,
                Duties::shift(shift),
                Limits::at_most(most, Weight::Hard),
            ))
        };
        let nurse = &mut ward.nurses[0];
        nurse.rules.insert(0, Rule::Count(Count::assignments(Limits::at_most(7, Weight::Soft(5)))));
        nurse.rules.extend([cap(0, 1), cap(1, 2)]);
        let optimum = optimum(&ward).unwrap();
        binding += usize::from(Some(optimum) > free);
        let mut master = master(Problem::pricing_totals(ward.clone()).unwrap());
        assert!(master.problem.start(0).totals.list.len() >= 2);
        assert!((0..60).all(|_| master.round(20) <= optimum as f64), "seed {seed}");
        assert!(master.columns()[0].iter().all(|row| row_cost(&ward, 0, row).is_some()), "seed {seed}");
    }
    assert!(binding > 30);
}

#[test]
fn a_descent_keeps_rows_legal_and_only_lessens_the_shortfall() {
    let (mut missing_before, mut missing_after) = (0, 0);
    for seed in 0..100 {
        let rng = &mut rng(seed);
        let ward = if seed % 4 > 0 { ward(rng, 12, 10, 2, false) } else { real_ward(rng, 12, 10, 2, false) };
        let rows = random_rows(&ward, rng);
        let problem = Problem::new(ward.clone()).unwrap();
        let mut descent = Descent::from(&problem, rows.clone());
        descent.descend(&Budget::endless(), &Budget::endless(), rng);
        let patched = descent.best;
        assert!(
            patched.iter().enumerate().all(|(nurse, row)| row_cost(&ward, nurse, row).is_some()),
            "seed {seed}"
        );
        let [before, after] =
            [rows, patched].map(|rows| score(&ward, &staff(&ward, &rows)).broken(Topic::MinimumCoverage));
        assert!(after <= before, "seed {seed}");
        (missing_before, missing_after) = (missing_before + before, missing_after + after);
    }
    assert!(2 * missing_after < missing_before, "{missing_after} of {missing_before}");
}

fn flows(problem: Problem, rng: &mut crate::run::Rng) -> Option<(Arc<Problem>, Vec<Row>, Flows)> {
    let problem = Arc::new(problem);
    let rows = Descent::construct(&problem, rng)?.best;
    let flows = Flows::new(&problem, &rows, Workers::default(), Budget::endless())?;
    Some((problem, rows, flows))
}

#[test]
fn no_round_of_the_flows_has_a_bound_above_the_optimum() {
    use super::dive::Relaxation;
    let (mut near, mut all) = (0, 0);
    for seed in 0..300 {
        let ward = if seed < 100 { tiny_ward(seed) } else { tiny_real_ward(seed) };
        let Some(optimum) = optimum(&ward) else { continue };
        for compile in [Problem::new, Problem::pricing_totals] {
            let Some((.., mut flows)) = flows(compile(ward.clone()).unwrap(), &mut rng(seed)) else {
                continue;
            };
            let best = (0..60).map(|_| flows.round(10)).fold(0.0, f64::max);
            assert!(best <= optimum as f64, "seed {seed}: {best} > {optimum}");
            (near, all) = (near + usize::from(best >= 0.9 * optimum as f64), all + 1);
        }
    }
    assert!(2 * near > all && all > 300, "only {near} of {all} bounds were near");
}

#[test]
fn without_totals_flows_and_rows_have_the_same_bound() {
    for seed in 0..10 {
        let mut ward = real_ward(&mut rng(seed), 6, 14, 2, false);
        ward.demand.covers_mut().iter_mut().for_each(|cover| cover.minimum = 0);
        for nurse in &mut ward.nurses {
            nurse.rules.retain(|rule| rule.count().is_none_or(Count::is_unwanted));
        }
        let budget = &run(1, 0).budget;
        let of_rows = master(Problem::new(ward.clone()).unwrap()).converge(budget);
        let of_flows = flows(Problem::new(ward).unwrap(), &mut rng(seed)).unwrap().2.converge(budget);
        assert!((of_rows - of_flows).abs() < 0.01 * of_rows, "seed {seed}: {of_flows} against {of_rows}");
    }
}

#[test]
fn a_dive_on_flows_ends_in_legal_rows() {
    let pace = Pace { stride: 0.1, keeps_time: false, freezing: 0.1, rounds: 1, sweeps: 5, noise: 0.0 };
    let (mut dived, endless) = (0, &Budget::endless());
    for seed in 0..80 {
        let rng = &mut rng(seed);
        let ward = real_ward(rng, 3, 20, 2, true);
        let made = Problem::pricing_totals(ward.clone()).ok().and_then(|problem| flows(problem, rng));
        let Some((problem, spare, mut flows)) = made else { continue };
        flows.converge(endless);
        assert!(dive(&mut flows, pace, f64::INFINITY, [endless, endless], rng));
        let rows = Descent::mended(&problem, flows.rows(), &spare, endless, rng).best;
        assert!((0..3).all(|nurse| row_cost(&ward, nurse, &rows[nurse]).is_some()), "seed {seed}");
        dived += 1;
    }
    assert!(dived > 10, "{dived}");
}

#[test]
fn tempering_ends_in_legal_rows_and_mostly_in_the_cheapest() {
    let (mut cheapest, mut all, endless) = (0, 0, &Budget::endless());
    for seed in 0..120 {
        let ward = if seed < 60 { tiny_ward(seed) } else { tiny_real_ward(seed) };
        let Some(optimum) = optimum(&ward) else { continue };
        let (mut root, rng) = (master(Problem::new(ward.clone()).unwrap()), &mut rng(seed));
        let floor = root.converge(endless);
        let mut rows = Descent::construct(&root.problem, rng).unwrap().best;
        let (problem, mut tempering) = (root.problem.clone(), Tempering::new(root));
        let is_whole = (0..3000).any(|step| tempering.step(floor + f64::from(step), &mut rows, endless, rng));
        let is_legal = rows.iter().enumerate().all(|(nurse, row)| row_cost(&ward, nurse, row).is_some());
        assert!(is_legal, "seed {seed}");
        (cheapest, all) = (cheapest + usize::from(is_whole && problem.cost(&rows) == optimum), all + 1);
    }
    assert!(10 * cheapest > 8 * all, "{cheapest} of {all}");
}
