use itertools::Itertools;

use super::papers::local_search;
use super::*;
use crate::columns::staff;
use crate::error::ErrorKind;
use crate::formats::inrc2::Syntax;
use crate::mip::Manner;
use crate::model::{Duties, Duty, Rule, Runs, Topic, Weight, Wish};
use crate::score::{row_violations, score};
use crate::stages::generate::generate;
use crate::testing::{
    all_rows, optimum, random_rows, real_ward, rng, row_cost, run, tiny_real_ward, tiny_ward, ward,
};

fn solve(settings: &Settings, ward: &Ward, start: Option<&[Row]>, iterations: u64) -> Result<Solved> {
    let Solver::Static(solve) = settings.method.solver else { unreachable!() };
    solve(ward, start, settings, &mut run(iterations, 1))
}

fn settings(name: &str) -> Settings {
    Settings::of(name, None).unwrap()
}

/// Every claim of a result, against brute force.
fn check(ward: &Ward, optimum: Option<Cost>, result: Result<Solved>, is_exact: bool, context: &str) {
    let solved = match result {
        Ok(solved) => solved,
        Err(error) => {
            return assert!(optimum.is_none() && error.kind() == ErrorKind::NoRoster, "{context}: {error}");
        }
    };
    let score = score(ward, &solved.roster);
    let Some(optimum) = optimum else { return assert_eq!(solved.status, Status::Infeasible, "{context}") };
    assert!(score.is_feasible() && solved.status <= Status::Feasible, "{context}");
    assert!(solved.bound.is_none_or(|bound| bound <= optimum), "{context}");
    assert!(solved.status != Status::Optimal || score.total() == optimum, "{context}");
    assert!(solved.status == Status::Optimal || !is_exact, "{context}");
}

fn diving() -> Settings {
    let mut settings = settings("lafo-mip");
    settings.set("dive", 1.0).unwrap();
    settings.set("draft", 0.0).unwrap();
    settings
}

#[test]
fn dives_mend_most_of_a_start_under_the_hard_rules_alone() {
    let ward = generate("w", 12, 2, Syntax::Text, 3).ward();
    let [early, late] =
        [1, 60].map(|steps| score(&ward, &solve(&diving(), &ward, None, steps).unwrap().roster));
    assert!(late.is_feasible() && 2 * late.total() < early.total(), "{} to {}", early.total(), late.total());
}

#[test]
fn every_method_tells_the_truth_about_tiny_wards() {
    let mut infeasible = 0;
    for seed in 0..120 {
        let ward = tiny_ward(seed);
        let optimum = optimum(&ward);
        infeasible += usize::from(optimum.is_none());
        for (name, iterations, is_exact) in [
            ("lafo", 10, false),
            ("lafo-mip", 3, false),
            ("mip", 100_000, true),
            ("branch-and-price", 100_000, true),
        ] {
            check(
                &ward,
                optimum,
                solve(&settings(name), &ward, None, iterations),
                is_exact,
                &format!("{name}, seed {seed}"),
            );
        }
        check(&ward, optimum, solve(&diving(), &ward, None, 3), false, &format!("dives, seed {seed}"));
        let stage = Stage { ward: ward.clone(), weeks_before: 0, weeks_after: 0, seen: Vec::new() };
        let weekly = weekly_ip::basic(&stage, &settings("basic-ip"), &mut run(100_000, seed));
        check(&ward, optimum, weekly, true, &format!("basic-ip, seed {seed}"));
    }
    assert!((5..90).contains(&infeasible), "{infeasible} infeasible wards");
}

#[test]
fn our_methods_tell_the_truth_about_tiny_wards_with_real_rules() {
    let mut infeasible = 0;
    for seed in 0..200 {
        let mut ward = tiny_real_ward(seed);
        if seed % 3 == 0 {
            ward.demand.covers_mut().iter_mut().step_by(2).for_each(|cover| cover.over = Weight::Hard);
        }
        let optimum = optimum(&ward);
        infeasible += usize::from(optimum.is_none());
        let has_row = |nurse| all_rows(&ward).any(|row| row_cost(&ward, nurse, &row).is_some());
        let have_rows = (0..ward.nurses.len()).all(has_row);
        for (name, iterations, is_exact) in [("lafo", 10, false), ("branch-and-price", 100_000, true)] {
            let solved = solve(&settings(name), &ward, None, iterations);
            // Whatever else is impossible, there is a best effort.
            assert_eq!(solved.is_ok(), have_rows, "{name}, seed {seed}");
            check(&ward, optimum, solved, is_exact, &format!("{name}, seed {seed}"));
        }
        let stage = Stage { ward: ward.clone(), weeks_before: 0, weeks_after: 0, seen: Vec::new() };
        let weekly = weekly_ip::basic(&stage, &settings("basic-ip"), &mut run(100_000, seed));
        check(&ward, optimum, weekly, true, &format!("basic-ip, seed {seed}"));
    }
    assert!((5..150).contains(&infeasible), "{infeasible} infeasible wards");
}

#[test]
fn the_exact_methods_agree_where_the_bound_leaves_a_gap() {
    let mut gaps = 0;
    let mut unbranched = settings("lafo");
    unbranched.set("branching", 0.0).unwrap();
    for seed in 0..30 {
        let ward = ward(&mut rng(seed), 5, 7, 2, false);
        let root = solve(&unbranched, &ward, None, 1).unwrap();
        let [tree, mip] =
            ["branch-and-price", "mip"].map(|name| solve(&settings(name), &ward, None, 1_000_000).unwrap());
        assert_eq!((tree.status, tree.bound), (mip.status, mip.bound), "seed {seed}");
        gaps += usize::from(root.bound < tree.bound);
    }
    assert!(gaps > 0);
}

/// Hard wishes fix the cells, so a model keeps all its variables and rows.
pub(super) fn pinned(ward: &Ward, rows: &[Row]) -> Ward {
    let mut pinned = ward.clone();
    for (nurse, row) in pinned.nurses.iter_mut().zip(rows) {
        let others = |duty: Duty| Duties::first(ward.duties()) - Duties::only(duty);
        let pin = |(day, &duty)| Wish { topic: Topic::Fixed, day, avoid: others(duty), weight: Weight::Hard };
        nurse.wishes.extend(row.iter().enumerate().map(pin));
    }
    pinned
}

#[test]
fn each_model_charges_a_fixed_roster_what_the_evaluator_does() {
    for seed in 0..20 {
        let rng = &mut rng(seed);
        let mut ward = ward(rng, 3, 16, 2, false);
        ward.demand.covers_mut().iter_mut().for_each(|cover| cover.minimum = 0);
        let rows = random_rows(&ward, rng);
        let ward = pinned(&ward, &rows);
        let roster = staff(&ward, &rows);
        for (model, minima, maxima) in [
            (Model::M0, false, true),
            (Model::M1, true, true),
            (Model::M2, true, true),
            (Model::M3, true, true),
            (Model::Tight, true, true),
            (Model::Rp1, false, false),
            (Model::Rp2, false, true),
            (Model::Rp3, true, false),
        ] {
            let mut relaxed = ward.clone();
            for rule in relaxed
                .nurses
                .iter_mut()
                .flat_map(|nurse| &mut nurse.rules)
                .filter(|rule| matches!(rule, Rule::Streak(_)))
            {
                rule.limits_mut().min.take_if(|_| !minima);
                rule.limits_mut().max.take_if(|_| !maxima);
            }
            let expected = score(&relaxed, &roster).total();
            // Cells that are not free enter as constants instead.
            for free_days in [0..16, 5..9] {
                let (program, _) = formulate(&ward, model, &roster, |_, day| free_days.contains(&day));
                let point = program.solve(Manner::Thorough, &mut run(1000, 0)).point.unwrap();
                assert_eq!(
                    point.objective.round() as Cost,
                    expected,
                    "seed {seed}, {model:?}, {free_days:?}"
                );
            }
        }
    }
}

#[test]
fn a_static_method_never_ends_worse_than_its_start() {
    let ward = generate("w", 12, 2, Syntax::Text, 3).ward();
    let good = solve(&settings("lafo"), &ward, None, 60).unwrap().roster;
    let mut relaxed = settings("mip");
    relaxed.model = Model::Rp1;
    for settings in [settings("lafo"), settings("lafo-mip"), settings("branch-and-price"), relaxed] {
        let roster = solve(&settings, &ward, Some(&good.rows()), 2).unwrap().roster;
        assert!(score(&ward, &roster).total() <= score(&ward, &good).total(), "{}", settings.method.name);
    }
}

/// What the extensions charge a full-timer in week 2 of 4, in tenths, after 6 shifts and a weekend.
/// Her limits: 16 to 20 shifts, 2 weekends, 3 to 5 days of work, 2 to 3 off; Early 2 to 5, Night 3 to 4.
fn guidance(parameters: &[(&str, f64)], row: &str) -> Cost {
    let mut instance = generate("w", 1, 4, Syntax::Text, 0);
    instance.weeks.truncate(1);
    instance.scenario.nurses[0].contract = 0;
    instance.history.pasts[0] = crate::model::Past { assignments: 6, weekends: 1, stretches: Vec::new() };
    let stage =
        Stage { ward: instance.ward_with_totals(), weeks_before: 1, weeks_after: 2, seen: Vec::new() };
    let mut settings = settings("extended-ip");
    ["s6", "s7", "s10"]
        .map(|name| (name, 0.0))
        .iter()
        .chain(parameters)
        .for_each(|&(name, value)| settings.set(name, value).unwrap());
    let row = row.chars().map(|mark| "-EDLN".find(mark).unwrap() as Duty).collect_vec();
    let violations = row_violations(&extensions::extended(&stage, &settings), 0, &row);
    violations
        .iter()
        .filter(|violation| violation.topic == Topic::Guidance)
        .map(|violation| violation.cost())
        .sum()
}

#[test]
fn the_extensions_charge_what_the_thesis_says() {
    // S6*: 8 to 10 shifts after half the horizon.
    assert_eq!(["E------", "EEEE---", "EEEEEE-"].map(|row| guidance(&[("s6", 9.9)], row)), [99, 0, 198]);
    // S6*b: 10 to 14 shifts left for three weeks, so exactly 4.
    assert_eq!(
        ["EEE----", "EEEE---", "EEEEE--"].map(|row| guidance(&[("s6", 1.0), ("s6b", 1.0)], row)),
        [10, 0, 10]
    );
    // S7*: one weekend left for three weeks, so none.
    assert_eq!(["EEE----", "----EEE"].map(|row| guidance(&[("s7", 9.9)], row)), [0, 99]);
    // S9*: a lone night rules out 4 options on 2 days, and a lone working day 1 option on 2 days.
    assert_eq!(["----EEE", "EEE---N", "EEEE---"].map(|row| guidance(&[("s9", 1.0)], row)), [0, 100, 10]);
    // S10*: three nights would make a sixth working day.
    assert_eq!(["--EEENN", "---EENN", "--EENNN"].map(|row| guidance(&[("s10", 15.0)], row)), [150, 0, 0]);
}

#[test]
fn the_last_week_has_no_extensions_and_the_others_charge_overstaffing() {
    let ward = generate("w", 5, 1, Syntax::Text, 0).ward();
    let stage = |weeks_after| Stage { ward: ward.clone(), weeks_before: 3, weeks_after, seen: Vec::new() };
    let [last, earlier] =
        [0, 1].map(|weeks_after| extensions::extended(&stage(weeks_after), &settings("extended-ip")));
    assert_eq!((&last.demand, &last.nurses[0].rules), (&ward.demand, &ward.nurses[0].rules));
    assert!(
        earlier.demand.covers().iter().all(|cover| (cover.under, cover.over) == (300, Weight::Soft(119)))
    );
}

/// The ward with only the rules that a method of the papers takes.
pub(super) fn fitted(mut ward: Ward, method: &str) -> Ward {
    for nurse in &mut ward.nurses {
        for rule in &mut nurse.rules {
            match rule {
                Rule::Streak(streak) if method.contains("-ip") || method == "mip-vnd" => {
                    streak.duties = if streak.duties == Duties::REST { Duties::REST } else { Duties::WORK };
                    streak.runs = if let Runs::Weekends(_) = streak.runs { streak.runs } else { Runs::Whole };
                }
                Rule::Streak(streak) if method != "hybrid-vns" => streak.runs = Runs::Ongoing,
                _ => {}
            }
        }
        if ["rotations", "rolling-horizon", "alns"].contains(&method) {
            nurse.rules.retain(|rule| {
                ![Topic::Preferences, Topic::Patterns, Topic::PeriodTotals, Topic::WorkingTime]
                    .contains(&rule.topic())
            });
            nurse.rules.dedup_by_key(|rule| {
                rule.count().map(|count| count.topic).ok_or(rule.streak().map(|streak| streak.duties))
            });
        }
    }
    if method == "hybrid-vns" {
        ward.nurses.iter_mut().for_each(|nurse| nurse.skills = vec![0]);
        (ward.demand, ward.skills) = (ward.demand.of_skills(&[0]), vec!["K".into()]);
    }
    ward
}

#[test]
fn the_papers_methods_tell_the_truth_about_tiny_wards() {
    for (name, iterations, is_exact, takes_hard_rules) in [
        ("rotations", 100_000, true, false),
        ("rolling-horizon", 100, false, false),
        ("alns", 3, false, false),
        ("window-ip", 100_000, true, true),
        ("mip-vnd", 100, true, true),
        ("hybrid-vns", 4, false, true),
    ] {
        for seed in (0..60_u64).filter(|seed| takes_hard_rules || seed % 2 == 1) {
            // The draft alone solves most of these, so half start as published.
            let mut settings = settings(name);
            settings.set("draft", f64::from(seed % 4 < 2)).unwrap();
            if !["rotations", "rolling-horizon", "alns"].contains(&name) {
                settings.set("columns", f64::from(seed % 8 < 4)).unwrap();
            }
            let ward = fitted(tiny_ward(seed), name);
            check(
                &ward,
                optimum(&ward),
                solve(&settings, &ward, None, iterations),
                is_exact,
                &format!("{name}, seed {seed}"),
            );
        }
    }
    for seed in 0..40 {
        let ward = tiny_ward(seed);
        let stage = Stage { ward: ward.clone(), weeks_before: 0, weeks_after: 0, seen: Vec::new() };
        let result = local_search::solve(&stage, &settings("local-search"), &mut run(300, seed));
        check(&ward, optimum(&ward), result, false, &format!("local-search, seed {seed}"));
    }
}

#[test]
fn rotations_and_the_column_engine_prove_the_same_optimum() {
    for seed in 0..6 {
        let ward = fitted(ward(&mut rng(seed), 3, 14, 2, false), "rotations");
        let [theirs, ours] = ["rotations", "branch-and-price"]
            .map(|name| solve(&settings(name), &ward, None, 1_000_000).unwrap());
        assert_eq!((theirs.status, theirs.bound), (ours.status, ours.bound), "seed {seed}");
    }
}

#[test]
fn a_method_names_the_rule_that_it_cannot_take() {
    let ward = generate("w", 5, 1, Syntax::Text, 0).ward();
    for (name, rule) in
        [("window-ip", "consecutive work"), ("mip-vnd", "consecutive work"), ("hybrid-vns", "skills")]
    {
        let message = solve(&settings(name), &ward, None, 1).err().unwrap().to_string();
        assert_eq!(
            message,
            format!("`{name}` cannot take this ward's rule on {rule}; `lafo` takes every rule")
        );
    }
}

#[test]
fn a_long_horizon_has_a_bound_and_a_roster_near_it() {
    let ward = generate("w", 10, 18, Syntax::Text, 3).ward();
    let draft = score(&ward, &staff(&ward, &draft::draft(&ward, &run(1, 0).budget).unwrap())).total();
    let solved = solve(&settings("lafo"), &ward, None, 60).unwrap();
    let (score, bound) = (score(&ward, &solved.roster), solved.bound.unwrap());
    assert!(score.is_feasible() && bound <= score.total());
    assert!(2 * (score.total() - bound) < draft - bound, "{bound}, {} and {draft}", score.total());
}

#[test]
fn the_lookahead_leads_into_the_pins_of_later_days() {
    let mut planned = 0;
    for seed in 0..60 {
        let rng = &mut rng(seed);
        let mut ward = real_ward(rng, 3, 9, 2, true);
        let pins = random_rows(&ward, rng);
        for (nurse, row) in ward.nurses.iter_mut().zip(&pins) {
            let avoid = Duties::ANY - Duties::only(row[6]);
            nurse.wishes.push(crate::model::Wish {
                topic: Topic::Fixed,
                day: 6,
                avoid,
                weight: Weight::Hard,
            });
        }
        let future = Demand::from_fn(3, 2, ward.skills.len(), |slot| ward.demand[slot]);
        // A run that is stopped at once answers with its start.
        let stop = std::sync::Arc::new((seed % 2 == 0).into());
        let mut run =
            Run::new(crate::run::Budget::starting_now(crate::run::Effort::Iterations(2), stop), seed);
        let Ok(solved) = solve_known_days(&ward, &[future.clone(), future], &mut run) else { continue };
        for (nurse, row) in solved.roster.rows().iter().enumerate() {
            let mut endings = std::iter::repeat_n(0..3, 3).multi_cartesian_product();
            let can_go_on =
                endings.any(|ending| row_cost(&ward, nurse, &[&row[..], &ending].concat()).is_some());
            assert!(can_go_on, "seed {seed}, nurse {nurse}");
        }
        planned += 1;
    }
    assert!(planned > 10, "{planned}");
}
