//! Planning while somebody watches: a first roster at once, and then the search from it.

use super::{Plan, Requirements, aside, plan, scored, shortage, solve, trimmed};
use crate::columns::staff;
use crate::compile::Compiled;
use crate::error::{ErrorKind, Result};
use crate::methods::Status;
use crate::model::{Row, Ward};
use crate::run::{Effort, Event};
use crate::stages::{Job, Outcome, solve_ward};

const FIRST_SECONDS: f64 = 0.7;

/// Like [`plan`], but shows rosters on the way. If `known` keeps the hard rules and the filled cells, it is the
/// first, and the result is no dearer.
pub fn plan_in_stages(
    real: &Compiled,
    job: &Job,
    known: Option<&[Row]>,
    show: &dyn Fn(&[Row]),
) -> Result<Plan> {
    let requirements = Requirements::of(real);
    if !shortage::count(real, &requirements).is_empty() {
        return plan(real, job);
    }
    let ward = requirements.ward;
    let known = known.map(|rows| Outcome::new(ward.clone(), staff(&ward, rows)));
    let first = match known.filter(|known| known.cost().is_some()) {
        Some(known) => Ok(known),
        None => solve(real, real.pinned().0, &glance(job)),
    };
    let first = match first {
        Ok(first) if first.cost().is_some() => first,
        Err(error) if error.kind() != ErrorKind::NoRoster => return Err(error),
        _ => return plan(real, job),
    };
    let shown = scored(real, &first.roster.rows());
    show(&shown.roster.rows());
    (job.listener)(Event::Improved { cost: shown.cost(), bound: first.bound() });
    if real.period.known_days == real.period.days {
        return Ok(Plan { outcome: trimmed(real, improve(&ward, first, job, show)?), obstacle: None });
    }
    // A search that allows for open days takes no start, so it may have less to show when it is cut short.
    let later = plan(real, job)?;
    let is_worse = later.obstacle.is_some() || job.is_stopped() && later.outcome.cost() > shown.cost();
    Ok(if is_worse { Plan { outcome: shown, obstacle: None } } else { later })
}

/// A long search has no roster to show until its first dive ends, so short ones go before it.
fn improve(ward: &Ward, mut best: Outcome, job: &Job, show: &dyn Fn(&[Row])) -> Result<Outcome> {
    let is_best = |it: &Outcome| it.origin.as_ref().is_some_and(|origin| origin.status() == Status::Optimal);
    for effort in stages(job.effort_for(ward.into())) {
        if is_best(&best) || job.is_stopped() {
            break;
        }
        let bound = best.bound();
        best = solve_ward(ward.clone(), &Job { effort: Some(effort), ..job.clone() }, Some(&best.roster))?;
        best.origin.iter_mut().for_each(|origin| origin.bound = origin.bound.max(bound));
        show(&best.roster.rows());
    }
    Ok(best)
}

/// Each is four times as long as the one before, and the last has at least five sixths of the time.
fn stages(whole: Effort) -> Vec<Effort> {
    let Effort::Seconds(whole) = whole else { return vec![whole] };
    let growing = std::iter::successors(Some(4.0 * FIRST_SECONDS), |seconds| Some(4.0 * seconds));
    let mut stages: Vec<f64> = growing.take_while(|&seconds| seconds <= whole / 8.0).collect();
    stages.push(whole - stages.iter().sum::<f64>());
    stages.into_iter().map(Effort::Seconds).collect()
}

/// It keeps the job's grace, since without a first roster there is nothing to show.
fn glance(job: &Job) -> Job {
    let seconds = match job.effort {
        Some(Effort::Seconds(seconds)) => seconds.min(FIRST_SECONDS),
        _ => FIRST_SECONDS,
    };
    Job { grace: job.grace.clone(), ..aside(job, seconds) }
}
