//! The smallest change to one rule that gives a roster while all other hard rules hold.

use itertools::Itertools;

use super::{Requirement, Requirements, aside, shortage};
use crate::columns::staff;
use crate::compile::{Compiled, Gist};
use crate::description::{Meaning, Part, Place};
use crate::model::{Count, Limits, Rule, Ward, Weight, Wish};
use crate::score::{Violation, score};
use crate::stages::{Job, solve_ward};

/// The time for one rule, for each thousand days of people, and at the least.
const SECONDS: f64 = 0.5;
const MOST_TRIED: usize = 6;
/// What a unit weighs. A person's second unit weighs one more, so that a burden is spread.
const UNIT: Weight = Weight::Soft(10);

pub struct Remedy {
    /// The hard rules that a roster was found to break, all of one source.
    pub breaks: Vec<Violation>,
}

/// A rule by its name, or one row of a sheet of rules.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Source {
    rule: &'static str,
    row: Option<usize>,
}

/// `None` for what no manager can change, such as sickness.
fn source(requirements: &Requirements, requirement: Requirement) -> Option<Source> {
    let reason = requirements.reason(requirement);
    if let Some(Gist::Absent(Meaning::Sick) | Gist::OutOfPost | Gist::Undemanded) =
        reason.map(|reason| &reason.gist)
    {
        return None;
    }
    let row = match reason.and_then(|reason| reason.places.first()) {
        Some(&Place::Field { part: Part::LIMITS | Part::PAIRS | Part::PATTERNS, index, .. }) => Some(index),
        _ => None,
    };
    Some(Source { rule: requirements.rule(requirement), row })
}

/// One for each source of the suspects that can give way alone. The evaluator has confirmed each.
pub fn find(
    real: &Compiled,
    requirements: &Requirements,
    suspects: &[Requirement],
    job: &Job,
) -> Vec<Remedy> {
    let whole = &requirements.ward;
    let job =
        aside(job, SECONDS * (whole.nurses.len() as f64 * whole.days() as f64 / 1000.0).clamp(1.0, 4.0));
    let remedy = |own: Source| {
        let (yielding, kept): (Vec<_>, Vec<_>) =
            requirements.all().partition(|&other| source(requirements, other) == Some(own));
        let mut ward = requirements.only(&kept);
        if job.is_stopped() || shortage::is_short(real, &ward) {
            return None;
        }
        yielding.iter().for_each(|&requirement| add_softly(&mut ward, whole, requirement));
        let solved = solve_ward(ward, &job, None).ok().filter(|solved| solved.score.is_feasible())?;
        let violations = score(whole, &staff(whole, &solved.roster.rows())).violations;
        Some(Remedy { breaks: violations.into_iter().filter(Violation::is_hard).collect() })
    };
    let sources =
        suspects.iter().filter_map(|&suspect| source(requirements, suspect)).unique().take(MOST_TRIED);
    let found = sources.filter_map(remedy).filter(|remedy| !remedy.breaks.is_empty());
    found.sorted_by_key(|remedy| remedy.breaks.len()).collect()
}

fn add_softly(ward: &mut Ward, whole: &Ward, requirement: Requirement) {
    let weigh = |limits: &mut Limits, weight| limits.iter_mut().for_each(|limit| limit.weight = weight);
    match requirement {
        Requirement::Minimum(slot) => {
            let cover = &mut ward.demand[slot];
            cover.under = UNIT.soft().unwrap_or(1);
            if cover.over != Weight::Hard {
                cover.optimal = whole.demand[slot].minimum;
            }
        }
        Requirement::NoSurplus => {
            let limited = whole.demand.slots().filter(|&slot| whole.demand[slot].over == Weight::Hard);
            limited.for_each(|slot| ward.demand[slot].over = UNIT);
        }
        Requirement::Crew(crew) => {
            let mut crew = whole.crews[crew].clone();
            weigh(&mut crew.limits, UNIT);
            ward.crews.push(crew);
        }
        Requirement::Wish { nurse, wish } => {
            ward.nurses[nurse].wishes.push(Wish { weight: UNIT, ..whole.nurses[nurse].wishes[wish] })
        }
        Requirement::Rule { nurse, rule } => {
            let mut rule = whole.nurses[nurse].rules[rule].clone();
            weigh(rule.limits_mut(), UNIT);
            if let Rule::Count(count) = &rule
                && let Some(max) = count.limits.max.filter(|max| max.bound > 0 && count.period.is_none())
            {
                let limits = Limits::at_most(max.bound + 1, Weight::Soft(1));
                ward.nurses[nurse].rules.push(Rule::Count(Count { limits, ..count.clone() }));
            }
            ward.nurses[nurse].rules.push(rule);
        }
    }
}
