//! Seeded random wards, and the brute force that tests compare with.

use itertools::{Itertools, repeat_n};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::columns::staff;
use crate::formats::inrc2::Syntax;
use crate::model::*;
use crate::run::{Budget, Effort, Rng, Run};
use crate::score::{row_violations, score};
use crate::stages::generate::generate;

pub fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

pub fn run(iterations: u64, seed: u64) -> Run {
    Run::new(Budget::starting_now(Effort::Iterations(iterations), Default::default()), seed)
}

/// A ward with every shape of rule. Rules other than successions are hard only if `strict`.
pub fn ward(rng: &mut Rng, nurses: usize, days: usize, shifts: usize, strict: bool) -> Ward {
    let skills = rng.random_range(1..=3);
    let demand = Demand::from_fn(days, shifts, skills, |_| {
        let optimal = rng.random_range(0..=1 + nurses as u32 / 4);
        let minimum = if rng.random_bool(0.25 / skills as f64) { optimal } else { 0 };
        Cover { minimum, optimal, under: 30, over: Weight::Soft(*[0, 0, 5].choose(rng).unwrap()) }
    });
    let contracts = [rules(rng, days, shifts, strict), rules(rng, days, shifts, strict)];
    let nurse = |index| {
        let own = (0..skills).filter(|_| rng.random_bool(0.6)).collect_vec();
        let wishes = (0..rng.random_range(0..4)).map(|_| Wish {
            topic: Topic::Preferences,
            day: rng.random_range(0..days),
            avoid: duties(rng, shifts),
            weight: weight(rng, strict),
        });
        let wishes = wishes.collect();
        let stretches = (0..rng.random_range(0..3)).map(|_| Stretch {
            duties: Duties::only(rng.random_range(0..=shifts as Duty)),
            days: rng.random_range(1..5),
        });
        Nurse {
            name: format!("N{index}"),
            skills: if own.is_empty() { vec![0] } else { own },
            wishes,
            past: Past {
                stretches: stretches.collect(),
                assignments: rng.random_range(0..4),
                weekends: rng.random_range(0..2),
            },
            rules: contracts.choose(rng).unwrap().clone(),
        }
    };
    Ward {
        shifts: (0..shifts).map(|shift| format!("S{shift}")).collect(),
        skills: (0..skills).map(|skill| format!("K{skill}")).collect(),
        nurses: (0..nurses).map(nurse).collect(),
        demand,
        ..generate("random", 1, 1, Syntax::Text, 0).ward()
    }
}

fn weight(rng: &mut Rng, strict: bool) -> Weight {
    if strict && rng.random_bool(0.15) { Weight::Hard } else { Weight::Soft(5 * rng.random_range(1..8)) }
}

fn duties(rng: &mut Rng, shifts: usize) -> Duties {
    let shift = Duties::shift(rng.random_range(0..shifts));
    *[Duties::WORK, Duties::REST, shift, shift, shift | Duties::REST].choose(rng).unwrap()
}

fn rules(rng: &mut Rng, days: usize, shifts: usize, strict: bool) -> Vec<Rule> {
    let limits = |rng: &mut Rng, most: u32| {
        let min = rng.random_range(0..=most);
        let max = min + rng.random_range(0..=most);
        Limits {
            min: Some(Limit { bound: min, weight: weight(rng, strict) }),
            max: Some(Limit { bound: max, weight: weight(rng, strict) }),
        }
    };
    let pattern = |rng: &mut Rng| {
        let anchors = [Anchor::Anywhere, Anchor::Weekly(rng.random_range(0..WEEK)), Anchor::EndsOn(days - 1)];
        let (anchor, amount) = (*anchors.choose(rng).unwrap(), rng.random_range(1..3));
        Pattern { steps: (0..rng.random_range(1..4)).map(|_| duties(rng, shifts)).collect(), anchor, amount }
    };
    let succession =
        Pattern::new([Duties::shift(shifts - 1), Duties::first(shifts) - Duties::REST], Anchor::Anywhere);
    let squared = Limits::between(1, 2, Weight::Squared(5));
    let total = match rng.random_range(0..3) {
        0 => Count::time((0..shifts as u32).map(|shift| 4 + 2 * shift), 60, limits(rng, 3 * days as u32)),
        _ => Count::assignments(limits(rng, days as u32 * 2 / 3)),
    };
    let counts = [
        Count::unwanted(Topic::Succession, vec![succession], Weight::Hard),
        Count::new(Topic::Patterns, vec![pattern(rng), pattern(rng)], limits(rng, 2)),
        Count {
            period: Some(rng.random_range(0..=days / 2)..=rng.random_range(days / 2..days.min(days / 2 + 4))),
            ..Count::new(Topic::PeriodTotals, vec![pattern(rng)], squared)
        },
        Count { limits: limits(rng, days as u32 / 2), ..total.clone() },
        total,
        Count::weekends(SATURDAY, limits(rng, 1)),
        Count::split_weekends(SATURDAY, weight(rng, strict)),
        Count::unwanted(Topic::Preferences, vec![pattern(rng)], weight(rng, false)),
    ];
    let streaks = [Duties::WORK, Duties::REST, Duties::shift(0)];
    let streaks = streaks.map(|duties| {
        let weekend = Weekend { first: rng.random_range(0..WEEK), days: rng.random_range(2..4) };
        let runs = *[Runs::Ongoing, Runs::Ongoing, Runs::Inner, Runs::Whole, Runs::Weekends(weekend)]
            .choose(rng)
            .unwrap();
        Streak::rule(Topic::Consecutive, duties, limits(rng, 5), runs)
    });
    counts.map(Rule::Count).into_iter().chain(streaks).filter(|_| rng.random_bool(0.8)).collect()
}

/// The same with the rules of real wards on top: many counts, lifted days, crews and stand-ins.
pub fn real_ward(rng: &mut Rng, nurses: usize, days: usize, shifts: usize, strict: bool) -> Ward {
    let mut ward = ward(rng, nurses, days, shifts, strict);
    for nurse in &mut ward.nurses {
        nurse.rules.retain(|_| rng.random_bool(0.7));
        for rule in &mut nurse.rules {
            if let Rule::Streak(streak @ Streak { runs: Runs::Ongoing, .. }) = rule {
                streak.lifted = (-1..days as isize).filter(|_| rng.random_bool(0.15)).collect();
            }
        }
        nurse.rules.extend(limits(rng, days, shifts, strict).into_iter().map(Rule::Count));
    }
    ward.crews = (0..days).map(|_| crew(rng, &ward, strict)).collect();
    let pairs = (0..shifts).permutations(2).filter(|_| rng.random_bool(0.3));
    ward.stand_ins = pairs.map(|pair| StandIn { shift: pair[0], covers: pair[1] }).collect();
    ward
}

fn limits(rng: &mut Rng, days: usize, shifts: usize, strict: bool) -> Vec<Count> {
    let periods = |count: Count, length: usize, step: usize| {
        let firsts = (0..=days - length.min(days)).step_by(step);
        let within = |first| Count {
            period: Some(first..=first + length.min(days) - 1),
            running: None,
            ..count.clone()
        };
        firsts.map(within).collect_vec()
    };
    let shift = |rng: &mut Rng| Duties::shift(rng.random_range(0..shifts));
    let hours = Count::time(
        (0..shifts as u32).map(|shift| 7 + 5 * shift),
        60,
        Limits::at_most(24, weight(rng, strict)),
    );
    let rests = [[Duties::REST, Duties::REST], [Duties::REST, shift(rng)]];
    let rests = rests.map(|steps| Pattern::new(steps, Anchor::Anywhere));
    let holidays = (0..days).step_by(3).map(|day| Pattern::new([Duties::WORK], Anchor::EndsOn(day)));
    let share = days as u32 / 3;
    let families = [
        periods(hours, 4, 1),
        periods(Count::weekends(SATURDAY, Limits::at_most(1, weight(rng, strict))), 2 * WEEK, 1),
        periods(
            Count::days(Topic::Limits, shift(rng), Limits::between(1, 2, weight(rng, strict))),
            WEEK,
            WEEK,
        ),
        periods(
            Count::new(Topic::WeeklyRest, rests.into(), Limits::at_least(1, weight(rng, strict))),
            WEEK,
            WEEK,
        ),
        vec![Count::days(Topic::Limits, shift(rng), Limits::between(1, share + 1, weight(rng, strict)))],
        vec![Count::days(Topic::Fairness, shift(rng), Limits::between(share, share, Weight::Squared(5)))],
        vec![Count::new(Topic::Fairness, holidays.collect(), Limits::between(1, 1, Weight::Squared(10)))],
    ];
    families.into_iter().filter(|_| rng.random_bool(0.5)).flatten().collect()
}

fn crew(rng: &mut Rng, ward: &Ward, strict: bool) -> Crew {
    let duties = *[Duties::WORK, Duties::shift(rng.random_range(0..ward.shifts.len()))].choose(rng).unwrap();
    let term = |nurse| {
        let amount = *[0, 0, 1, 1, 1, -1, 2].choose(rng).unwrap();
        (amount != 0).then_some(Term { nurse, duties, amount })
    };
    let terms = (0..ward.nurses.len()).filter_map(term).collect();
    let (bound, weight) = (rng.random_range(0..2), weight(rng, strict));
    let limits =
        [Limits::at_least(bound, weight), Limits::at_most(bound, weight), Limits::between(bound, 1, weight)];
    Crew {
        topic: Topic::Pairs,
        day: rng.random_range(0..ward.days()),
        terms,
        limits: *limits.choose(rng).unwrap(),
    }
}

/// The evaluator's cost of a row, if it is legal.
pub fn row_cost(ward: &Ward, nurse: usize, row: &[Duty]) -> Option<Cost> {
    row_violations(ward, nurse, row).iter().map(|violation| violation.weight.times(violation.units)).sum()
}

pub fn all_rows(ward: &Ward) -> impl Iterator<Item = Row> {
    repeat_n(0..ward.duties() as Duty, ward.days()).multi_cartesian_product()
}

/// Random rows with runs in them, legal where only successions are hard.
pub fn random_rows(ward: &Ward, rng: &mut Rng) -> Vec<Row> {
    let row = |nurse| {
        let mut row = Row::new();
        while row.len() < ward.days() {
            let duty = row.last().copied().filter(|_| rng.random_bool(0.6));
            row.push(duty.unwrap_or_else(|| rng.random_range(0..ward.duties() as Duty)));
            if row_cost(ward, nurse, &row).is_none() {
                *row.last_mut().unwrap() = OFF;
            }
        }
        row
    };
    (0..ward.nurses.len()).map(row).collect()
}

/// The least cost of a feasible roster, over every combination of legal rows.
pub fn optimum(ward: &Ward) -> Option<Cost> {
    let legal = |nurse| all_rows(ward).filter(|row| row_cost(ward, nurse, row).is_some()).collect_vec();
    let scores = (0..ward.nurses.len())
        .map(legal)
        .multi_cartesian_product()
        .map(|rows| score(ward, &staff(ward, &rows)));
    scores.filter(|score| score.is_feasible()).map(|score| score.total()).min()
}

/// A ward with at most some thousands of rosters.
pub fn tiny_ward(seed: u64) -> Ward {
    let (nurses, days, shifts) = TINY[seed as usize % TINY.len()];
    ward(&mut rng(seed), nurses, days, shifts, seed.is_multiple_of(2))
}

pub fn tiny_real_ward(seed: u64) -> Ward {
    let (nurses, days, shifts) = TINY[seed as usize % TINY.len()];
    real_ward(&mut rng(seed), nurses, days, shifts, seed.is_multiple_of(2))
}

/// Nurses, days and shifts.
const TINY: [(usize, usize, usize); 5] = [(2, 6, 1), (3, 4, 1), (2, 4, 2), (1, 7, 2), (4, 3, 1)];
