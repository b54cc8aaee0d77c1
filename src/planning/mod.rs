//! What a ward manager asks of a real ward: plan it, score it, repair it, or say why that cannot be done.

pub mod capacity;
mod conflict;
pub mod force;
mod next;
mod obstacle;
mod remedy;
pub mod repair;
mod requirement;
mod shortage;
mod staged;
pub mod suggest;
#[cfg(test)]
mod tests;
mod trim;

use std::sync::Arc;
use std::time::Instant;

pub use next::next_period;
pub use obstacle::Obstacle;
pub use remedy::Remedy;
pub use requirement::{Requirement, Requirements};
pub use shortage::{Measure, Shortage};
pub use staged::plan_in_stages;

use crate::columns::staff;
use crate::compile::Compiled;
use crate::error::{ErrorKind, Result};
use crate::methods::{Figure, Status};
use crate::model::{Row, Topic, WEEK, Ward, Weight};
use crate::run::{Effort, Event, Grace};
use crate::stages::{Job, Outcome, solve_ahead, solve_ward};

/// What a hard rule weighs where it has to be broken.
const LAST_RESORT: Weight = Weight::Soft(20_000);

pub struct Plan {
    /// If no roster keeps the hard rules, one that breaks few of them.
    pub outcome: Outcome,
    /// Why it breaks any.
    pub obstacle: Option<Obstacle>,
}

/// Rows for the days of known demand, as the evaluator scores them.
pub fn scored(real: &Compiled, rows: &[Row]) -> Outcome {
    let period = &real.period;
    let ward = real.ward.until(period.known_days);
    let roster = staff(&ward, rows);
    Outcome { weeks_after: (period.days - period.known_days).div_ceil(WEEK), ..Outcome::new(ward, roster) }
}

/// The roster as it is filled.
pub fn check(real: &Compiled) -> Outcome {
    scored(real, &real.published())
}

/// Fills the blank cells. A shortage that counting shows is told at once, unless the job is for a best effort.
pub fn plan(real: &Compiled, job: &Job) -> Result<Plan> {
    const GLANCE_SECONDS: f64 = 0.2;
    let started = Instant::now();
    let requirements = Requirements::of(real);
    let shortages = shortage::count(real, &requirements);
    let mut outcome = match (shortages.is_empty(), job.best_effort) {
        (true, _) => fill(real, job)?,
        (false, true) => fill_somehow(real, &without_grace(job))?,
        (false, false) => fill_somehow(real, &aside(job, GLANCE_SECONDS))?,
    };
    let obstacle =
        (!outcome.score.is_feasible()).then(|| Obstacle::find(real, requirements, shortages, &outcome, job));
    if let Some(origin) = &mut outcome.origin {
        origin.seconds = started.elapsed().as_secs_f64();
        if let Some(obstacle) = &obstacle {
            let status = if obstacle.is_proved() { Status::Infeasible } else { Status::Unknown };
            (origin.statuses, origin.bound) = (vec![status], None);
        }
    }
    Ok(Plan { outcome, obstacle })
}

/// The same without an explanation.
pub fn fill(real: &Compiled, job: &Job) -> Result<Outcome> {
    let ward = real.pinned().0;
    let solved = match real.period.known_days == ward.days() {
        true => solve_after_preview(ward, job),
        false => solve(real, ward, job),
    };
    match solved {
        Ok(solved) => Ok(trimmed(real, solved)),
        Err(error) if error.kind() == ErrorKind::NoRoster => {
            fill_somehow(real, &with_share(job, &real.ward, 0.3))
        }
        Err(error) => Err(error),
    }
}

fn trimmed(real: &Compiled, solved: Outcome) -> Outcome {
    // Where later days are open, a shift that nothing asks for may be there for their sake.
    let rows = match solved.ward.days() == real.period.days {
        true => trim::without_needless_shifts(&solved.ward, &solved.roster),
        false => solved.roster.rows(),
    };
    Outcome { origin: solved.origin, ..scored(real, &rows) }
}

/// Any hard rule may be broken, but the filled cells hold, and so does an absence on a day that is not filled.
fn fill_somehow(real: &Compiled, job: &Job) -> Result<Outcome> {
    let mut ward = softened(real.ward.clone());
    for (nurse, diary) in ward.nurses.iter_mut().zip(&real.diaries) {
        let pins = (0..real.period.days).filter_map(|day| diary.pin(&real.period, day));
        let yielding =
            nurse.wishes.iter_mut().filter(|wish| diary.typed(real.period.date(wish.day)).is_some());
        yielding.for_each(|wish| soften(&mut wish.weight));
        nurse.wishes.extend(pins.map(|pin| pin.it));
    }
    let mut solved = solve(real, ward, &Job { listener: Arc::new(|_| ()), ..job.clone() })?;
    let outcome = scored(real, &solved.roster.rows());
    let status = if outcome.score.is_feasible() { Status::Feasible } else { Status::Unknown };
    solved.origin.iter_mut().for_each(|origin| (origin.statuses, origin.bound) = (vec![status], None));
    Ok(Outcome { origin: solved.origin, ..outcome })
}

fn solve(real: &Compiled, ward: Ward, job: &Job) -> Result<Outcome> {
    match real.period.known_days < ward.days() {
        true => solve_ahead(&ward, real.period.known_days, job),
        false => solve_ward(ward, job, None),
    }
}

/// On a large ward a long search has its first roster late, so a short one comes first, and the listener hears of it.
fn solve_after_preview(ward: Ward, job: &Job) -> Result<Outcome> {
    const PREVIEW_SECONDS: f64 = 1.0;
    /// With fewer seconds or person-days than these, the search itself is soon enough.
    const LEAST_SECONDS: f64 = 5.0;
    const LEAST_CELLS: usize = 1500;
    let started = Instant::now();
    let (preview, job) = match job.effort_for((&ward).into()) {
        Effort::Seconds(seconds)
            if seconds >= LEAST_SECONDS && ward.nurses.len() * ward.days() >= LEAST_CELLS =>
        {
            let preview = solve_ward(ward.clone(), &aside(job, PREVIEW_SECONDS), None).ok();
            let left = (seconds - started.elapsed().as_secs_f64()).max(0.0);
            (preview, Job { effort: Some(Effort::Seconds(left)), ..job.clone() })
        }
        _ => (None, job.clone()),
    };
    let preview = preview.filter(|preview| preview.cost().is_some());
    preview.iter().for_each(|preview| (job.listener)(Event::Improved { cost: preview.cost(), bound: None }));
    let is_fair =
        ward.nurses.iter().flat_map(|nurse| &nurse.rules).any(|rule| rule.topic() == Topic::Fairness);
    match preview {
        Some(preview) if job.is_stopped() || (!is_fair && preview.bound() == preview.cost()) => Ok(preview),
        preview if is_fair => solve_fairly(&ward, &job, preview.as_ref()),
        preview => solve_ward(ward, &job, preview.as_ref().map(|preview| &preview.roster)),
    }
}

/// Solves without the fairness rule first, which gives a start and shows what the rule costs the others.
fn solve_fairly(ward: &Ward, job: &Job, preview: Option<&Outcome>) -> Result<Outcome> {
    const FIRST_SHARE: f64 = 0.15;
    let mut plain = ward.clone();
    plain.nurses.iter_mut().for_each(|nurse| nurse.rules.retain(|rule| rule.topic() != Topic::Fairness));
    // Its costs are not the ward's, so nobody hears of them.
    let silent = Job { listener: Arc::new(|_| ()), ..with_share(job, ward, FIRST_SHARE) };
    let first = solve_ward(plain, &silent, preview.map(|preview| &preview.roster))?;
    let rest = match job.effort_for(ward.into()) {
        Effort::Seconds(seconds) => (1.0 - first.seconds() / seconds).max(FIRST_SHARE),
        Effort::Iterations(_) => 1.0,
    };
    let unfair = Outcome::new(ward.clone(), first.roster);
    let starts = preview.into_iter().chain([&unfair]).filter(|start| start.cost().is_some());
    let start = starts.min_by_key(|start| start.cost()).map(|start| &start.roster);
    let mut fair = solve_ward(ward.clone(), &with_share(job, ward, rest), start)?;
    let others = |outcome: &Outcome| outcome.score.total() - outcome.score.cost(Topic::Fairness);
    let figures = [
        Figure {
            key: "fairness_price",
            label: "what fairness costs the other rules",
            value: (others(&fair) - others(&unfair)).max(0) as f64,
        },
        Figure {
            key: "unfairness_without",
            label: "its penalty if it were ignored",
            value: unfair.score.cost(Topic::Fairness) as f64,
        },
    ];
    if let Some(origin) = &mut fair.origin {
        origin.figures.extend(figures);
    }
    Ok(fair)
}

fn with_share(job: &Job, ward: &Ward, share: f64) -> Job {
    let effort = match job.effort_for(ward.into()) {
        Effort::Seconds(seconds) => Effort::Seconds(share * seconds),
        iterations => iterations,
    };
    Job { effort: Some(effort), ..job.clone() }
}

fn without_grace(job: &Job) -> Job {
    Job { grace: Grace::none(), ..job.clone() }
}

/// For a short and silent search on the side. Under `--iterations` the clock stays off.
fn aside(job: &Job, seconds: f64) -> Job {
    let effort = job
        .effort
        .filter(|effort| matches!(effort, Effort::Iterations(_)))
        .unwrap_or(Effort::Seconds(seconds));
    Job { effort: Some(effort), listener: Arc::new(|_| ()), ..without_grace(job) }
}

fn soften(weight: &mut Weight) {
    if *weight == Weight::Hard {
        *weight = LAST_RESORT;
    }
}

/// Lets the nurses break their hard rules and requests, and the cover its maxima. Absences and work away still hold.
fn softened(mut ward: Ward) -> Ward {
    ward.demand.covers_mut().iter_mut().for_each(|cover| soften(&mut cover.over));
    for nurse in &mut ward.nurses {
        let limits = nurse.rules.iter_mut().flat_map(|rule| rule.limits_mut().iter_mut());
        limits.for_each(|limit| soften(&mut limit.weight));
        let yielding =
            nurse.wishes.iter_mut().filter(|wish| ![Topic::Fixed, Topic::Leave].contains(&wish.topic));
        yielding.for_each(|wish| soften(&mut wish.weight));
    }
    ward
}
