//! Planning while somebody watches: a first roster at once, and then the search from it.

use super::{Plan, Requirements, aside, plan, scored, shortage, solve, trimmed};
use crate::columns::staff;
use crate::compile::Compiled;
use crate::error::{ErrorKind, Result};
use crate::methods::Status;
use crate::model::Row;
use crate::run::{Effort, Event};
use crate::stages::{Job, Outcome, solve_ward};

const FIRST_SECONDS: f64 = 0.7;

/// Like [`plan`], but shows a first roster early. If `known` keeps the hard rules and the filled cells, it is that
/// roster, and the result is no dearer.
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
    let rows = first.roster.rows();
    show(&rows);
    (job.listener)(Event::Improved { cost: scored(real, &rows).cost(), bound: None });
    if real.period.known_days < real.period.days {
        return plan(real, job);
    }
    let is_best = first.origin.as_ref().is_some_and(|origin| origin.status() == Status::Optimal);
    let best = if is_best { first } else { solve_ward(ward, job, Some(&first.roster))? };
    Ok(Plan { outcome: trimmed(real, best), obstacle: None })
}

/// It keeps the job's grace, since without a first roster there is nothing to show.
fn glance(job: &Job) -> Job {
    let seconds = match job.effort {
        Some(Effort::Seconds(seconds)) => seconds.min(FIRST_SECONDS),
        _ => FIRST_SECONDS,
    };
    Job { grace: job.grace.clone(), ..aside(job, seconds) }
}
