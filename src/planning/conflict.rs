//! A small set of hard requirements that cannot all hold.

use itertools::Itertools;

use super::{Requirement, Requirements};
use crate::columns::staff;
use crate::mip::shortfall;
use crate::run::{Budget, Effort, Run};
use crate::score::{Cause, Fault, Score, score};
use crate::stages::Job;

/// The time for the whole search. Past it, the set is still a conflict, but may not be a small one.
const SECONDS: f64 = 15.0;
/// For each program, where the clock must not decide.
const NODES: u64 = 1000;

/// `best` is the score of the best attempt: what it breaks, and what lies near that, is suspected first.
/// In the order of their days, and empty if no conflict could be proved.
pub fn find(requirements: &Requirements, best: &Score, job: &Job) -> Vec<Requirement> {
    let effort = match job.effort {
        Some(Effort::Iterations(_)) => Effort::Iterations(NODES),
        _ => Effort::Seconds(SECONDS),
    };
    let mut search =
        Search { requirements, run: Run::new(Budget::starting_now(effort, job.stop.clone()), 0) };
    let all = requirements
        .all()
        .sorted_by_key(|&requirement| distance(requirements, best, requirement))
        .collect_vec();
    // Small sets are quick to test, so the suspects grow until they conflict.
    let sizes = std::iter::successors(Some(8), |&size| (size < all.len()).then_some(4 * size));
    let suspects =
        sizes.map(|size| &all[..size.min(all.len())]).find(|suspects| search.is_impossible(suspects));
    let conflict = suspects.map_or(Vec::new(), |suspects| search.narrow(&[], false, suspects));
    conflict
        .into_iter()
        .sorted_by_key(|&requirement| requirements.day(requirement).unwrap_or(usize::MAX))
        .collect()
}

/// How far a requirement lies from the first hard violation.
fn distance(requirements: &Requirements, best: &Score, requirement: Requirement) -> usize {
    let (Some(broken), horizon) = (best.violations.first(), requirements.ward.days()) else { return 0 };
    let away = |day: usize| broken.days.start().saturating_sub(day) + day.saturating_sub(*broken.days.end());
    let days = requirements.day(requirement).map_or(3, |day| 2 * away(day));
    let is_broken = match (requirement, broken.cause, &broken.fault) {
        (Requirement::Minimum(slot), _, Fault::Cover { post, .. }) => {
            (post.shift, post.skill) == (slot.shift, slot.skill)
        }
        (Requirement::Crew(crew), cause, _) => cause == Cause::Crew(crew),
        _ => false,
    };
    days + match requirement {
        Requirement::Minimum(_) | Requirement::Crew(_) if broken.nurse.is_some() => horizon,
        Requirement::Minimum(_) | Requirement::Crew(_) => usize::from(!is_broken),
        Requirement::Wish { nurse, .. } | Requirement::Rule { nurse, .. }
            if broken.nurse.is_some_and(|own| own != nurse) =>
        {
            2 * horizon
        }
        _ => 0,
    }
}

struct Search<'a> {
    requirements: &'a Requirements,
    run: Run,
}

impl Search<'_> {
    /// QuickXplain (Junker 2004): a minimal part of `suspects` that conflicts together with `kept`.
    fn narrow(
        &mut self,
        kept: &[Requirement],
        has_grown: bool,
        suspects: &[Requirement],
    ) -> Vec<Requirement> {
        if has_grown && self.is_impossible(kept) {
            return Vec::new();
        }
        if suspects.len() <= 1 || self.run.budget.is_over() {
            return suspects.to_vec();
        }
        let (near, far) = suspects.split_at(suspects.len() / 2);
        let of_far = self.narrow(&[kept, near].concat(), true, far);
        let of_near = self.narrow(&[kept, &of_far].concat(), !of_far.is_empty(), near);
        [of_near, of_far].concat()
    }

    /// Whether it is proved that no roster meets just these.
    fn is_impossible(&mut self, some: &[Requirement]) -> bool {
        if self.run.budget.is_over() {
            return false;
        }
        let ward = self.requirements.only(some);
        match shortfall::least(&ward, &mut self.run) {
            Ok((rows, is_least)) => is_least && !score(&ward, &staff(&ward, &rows)).is_feasible(),
            Err(error) => error.is_proof(),
        }
    }
}
