use itertools::iproduct;
use rand::RngExt;

use super::generate::{Size, generate_sized};
use super::*;
use crate::columns::staff;
use crate::formats::inrc2::Syntax;
use crate::methods::{METHODS, Status};
use crate::mip::shortfall;
use crate::model::{Cost, Slot, WEEK};
use crate::testing::{random_rows, rng, run};

fn instance(nurses: usize, weeks: usize, shifts: usize, skills: usize, seed: u64) -> Instance {
    generate_sized("w", Size { nurses, weeks, shifts, skills }, Syntax::Text, seed)
}

fn job(method: &str, threads: usize) -> Job {
    let (effort, workers) = (Some(Effort::Iterations(2)), Workers::new(threads).unwrap());
    let mut settings = Settings::of(method, None).unwrap();
    if method == "lookahead" {
        settings.set("futures", 2.0).unwrap();
    }
    Job { effort, workers, ..Job::new(settings) }
}

#[test]
fn the_costs_of_the_weeks_add_up_to_the_horizons() {
    for seed in 0..60 {
        let instance = instance(8, 1 + seed as usize % 5, 4 + seed as usize % 3, 4 + seed as usize % 4, seed);
        let ward = instance.ward();
        let weeks = staff(&ward, &random_rows(&ward, &mut rng(seed))).split(WEEK);
        let (mut stage, mut sum): (_, Cost) = (instance.clone(), 0);
        for (week, roster) in instance.weeks.iter().zip(&weeks) {
            stage.weeks = vec![week.clone()];
            sum += Outcome::of_weeks(&stage, std::slice::from_ref(roster)).score.total();
            stage.history = stage.history.after(roster);
        }
        assert_eq!(sum, Outcome::of_weeks(&instance, &weeks).score.total(), "seed {seed}");
    }
}

#[test]
fn a_weekly_method_finds_a_roster_exactly_if_there_is_one() {
    let mut impossible = 0;
    for seed in 0..16 {
        let (mut week, rng) = (instance(5, 2, 4, 4, seed), &mut rng(seed));
        week.weeks.truncate(1);
        for _ in 0..5 {
            let slot = Slot {
                day: rng.random_range(0..2),
                shift: rng.random_range(0..4),
                skill: rng.random_range(0..4),
            };
            let cover = &mut week.weeks[0].demand[slot];
            (cover.minimum, cover.optimal) = (1, cover.optimal.max(1));
        }
        let ward = week.ward();
        let (rows, _) = shortfall::least(&ward, &mut run(100_000, 0)).unwrap();
        let is_possible = Outcome::new(ward.clone(), staff(&ward, &rows)).score.is_feasible();
        impossible += usize::from(!is_possible);
        for method in METHODS.iter().filter(|method| method.mode() == Mode::MultiStage) {
            let outcome = solve_week(&week, &[], &job(method.name, 1)).unwrap();
            let claim = outcome.origin.as_ref().unwrap().status();
            assert_eq!(
                (outcome.score.is_feasible(), claim == Status::Infeasible),
                (is_possible, !is_possible),
                "{}, seed {seed}",
                method.name
            );
        }
    }
    assert!((2..14).contains(&impossible), "{impossible} impossible weeks");
}

#[test]
fn the_default_methods_take_thirty_shift_types_and_twenty_skills() {
    let instance = instance(10, 2, 30, 20, 0);
    let [weekly, whole] = ["lookahead", "lafo"].map(|method| job(method, 1).solve(&instance, None).unwrap());
    assert!(whole.bound().unwrap() <= weekly.cost().unwrap().min(whole.cost().unwrap()));
}

#[test]
fn threads_leave_a_run_repeatable_and_the_lookahead_as_it_is() {
    for (seed, (method, threads)) in iproduct!(0..2, [("lookahead", [1, 2]), ("lafo", [2, 2])]) {
        let instance = instance(14, 3, 4, 4, seed);
        let [first, second] = threads.map(|threads| job(method, threads).solve(&instance, None).unwrap());
        assert!(first.roster == second.roster && first.score.is_feasible(), "{method}, seed {seed}");
    }
}
