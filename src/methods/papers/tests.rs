//! What every method owes a short budget, and what the papers' methods do with the rules of real wards.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::on_columns::Columns;
use crate::columns::staff;
use crate::formats::inrc2::Syntax;
use crate::methods::draft::draft;
use crate::methods::tests::{fitted, pinned};
use crate::methods::{METHODS, Model, Settings, Solved, Solver, Stage, formulate};
use crate::mip::Manner;
use crate::model::{Cost, Crew, Duties, Limits, Row, Rule, Runs, StandIn, Term, Topic, Ward, Weight};
use crate::run::{Budget, Effort, Run};
use crate::score::score;
use crate::stages::generate::generate;
use crate::testing::{random_rows, rng, run, ward};

/// A weekly method gets the ward as its last week, where its objective is the true cost.
fn solve(settings: &Settings, ward: &Ward, run: &mut Run) -> crate::error::Result<Solved> {
    match settings.method.solver {
        Solver::Static(solve) => solve(ward, None, settings, run),
        Solver::Weekly(solve) => solve(
            &Stage { ward: ward.clone(), weeks_before: 0, weeks_after: 0, seen: Vec::new() },
            settings,
            run,
        ),
    }
}

fn made_up_ward(settings: &Settings, seed: u64) -> Ward {
    let is_weekly = matches!(settings.method.solver, Solver::Weekly(_));
    // Even the root of a whole horizon's integer program is slow.
    let solves_it_whole = ["mip", "window-ip", "hybrid-vns"].contains(&settings.method.name);
    let weeks = if is_weekly || solves_it_whole { 1 } else { 2 };
    let ward = generate("w", 6, weeks, Syntax::Text, seed).ward();
    let takes_it_as_it_is = !["window-ip", "mip-vnd", "hybrid-vns"].contains(&settings.method.name);
    if takes_it_as_it_is { ward } else { fitted(ward, settings.method.name) }
}

fn replicas() -> impl Iterator<Item = Settings> {
    let has_draft = |settings: &Settings| settings.clone().set("draft", 1.0).is_ok();
    METHODS.iter().map(|method| Settings::of(method.name, None).unwrap()).filter(has_draft)
}

#[test]
fn at_its_smallest_budget_every_method_is_no_dearer_than_the_draft() {
    for (method, seed) in itertools::iproduct!(METHODS, 0..2) {
        let settings = Settings::of(method.name, None).unwrap();
        let ward = made_up_ward(&settings, seed);
        let drafted = super::start::cost_of(&ward, &draft(&ward, &Budget::endless()).unwrap()).unwrap();
        let roster = solve(&settings, &ward, &mut run(1, seed)).unwrap().roster;
        let cost = score(&ward, &roster).total_if_feasible().unwrap();
        assert!(cost <= drafted, "{}, seed {seed}: {cost} against {drafted}", method.name);
    }
}

#[test]
fn a_method_that_is_stopped_at_once_still_has_the_draft() {
    for (mut settings, drafts) in itertools::iproduct!(replicas(), [0.0, 1.0]) {
        settings.set("draft", drafts).unwrap();
        let ward = made_up_ward(&settings, 0);
        let stopped = Budget::starting_now(Effort::Iterations(u64::MAX), Arc::new(AtomicBool::new(true)));
        let drafted = super::start::cost_of(&ward, &draft(&ward, &stopped).unwrap()).unwrap();
        let roster = solve(&settings, &ward, &mut Run::new(stopped, 0)).unwrap().roster;
        let cost = score(&ward, &roster).total_if_feasible().unwrap();
        assert!(cost <= drafted, "{}, draft={drafts}: {cost} against {drafted}", settings.method.name);
    }
}

#[test]
fn a_subproblem_on_columns_changes_only_its_free_cells_and_keeps_to_its_cutoff() {
    let mut settings = Settings::of("mip-vnd", None).unwrap();
    settings.set("draft", 0.0).unwrap();
    for seed in 0..6 {
        let (ward, run) = (generate("w", 12, 2, Syntax::Text, seed).ward(), &mut run(1, seed));
        let rows = super::start::Start::new(&ward, None, &settings, run).unwrap().rows;
        let cost = |rows: &[Row]| super::start::cost_of(&ward, rows).unwrap();
        let allowed = |nurse: usize, day: usize| match (nurse % 4, day) {
            (1.., 3..11) => Duties::ANY,
            _ => Duties::only(rows[nurse][day]),
        };
        let mut columns = Columns::if_chosen(&ward, &settings, run).unwrap().unwrap();
        assert_eq!(columns.dive(&rows, allowed, -1, run), None);
        let found = columns.dive(&rows, allowed, cost(&rows), run).unwrap();
        let mut cells = itertools::iproduct!(0..rows.len(), 0..ward.days());
        assert!(cells.all(|(nurse, day)| allowed(nurse, day).contains(found[nurse][day])), "seed {seed}");
        assert!(cost(&found) < cost(&rows), "seed {seed}");
    }
}

#[test]
fn crews_and_stand_ins_are_refused_by_name() {
    assert_eq!(replicas().count(), 9);
    for settings in replicas() {
        let plain = made_up_ward(&settings, 0);
        let terms = vec![Term { nurse: 0, duties: Duties::WORK, amount: 1 }];
        let crew = Crew { topic: Topic::Skill, day: 0, terms, limits: Limits::at_least(1, Weight::Soft(5)) };
        for (ward, rule) in [
            (Ward { crews: vec![crew], ..plain.clone() }, "rule on skills"),
            (
                Ward { stand_ins: vec![StandIn { shift: 0, covers: 1 }], ..plain },
                "shifts that cover other shifts",
            ),
        ] {
            let message = solve(&settings, &ward, &mut run(1, 0)).err().unwrap().to_string();
            assert!(message.contains(settings.method.name) && message.contains(rule), "{message}");
        }
    }
}

#[test]
fn the_compact_models_forgive_lifted_runs_as_the_evaluator_does() {
    let mut forgiven = 0;
    for seed in 0..20 {
        let rng = &mut rng(seed);
        let mut ward = ward(rng, 3, 21, 2, false);
        ward.demand.covers_mut().iter_mut().for_each(|cover| cover.minimum = 0);
        let mut rows = random_rows(&ward, rng);
        // A run with more excess than a lifted day forgives.
        rows[0].fill(crate::model::OFF);
        let roster = staff(&ward, &rows);
        let unlifted = score(&ward, &roster).total();
        for rule in ward.nurses.iter_mut().flat_map(|nurse| &mut nurse.rules) {
            if let Rule::Streak(streak) = rule
                && streak.runs == Runs::Ongoing
            {
                streak.lifted = [vec![20], vec![-1, 9], vec![4, 5, 13]][seed as usize % 3].clone();
            }
        }
        let expected = score(&ward, &roster).total();
        forgiven += usize::from(expected < unlifted);
        for model in [Model::M3, Model::Tight] {
            let (fixed, _) = formulate(&pinned(&ward, &rows), model, &roster, |_, _| true);
            let point = fixed.solve(Manner::Thorough, &mut run(1000, 0)).point.unwrap();
            assert_eq!(point.objective.round() as Cost, expected, "seed {seed}, {model:?}");
        }
    }
    assert!(forgiven >= 5, "{forgiven}");
}
