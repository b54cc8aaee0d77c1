//! The competition's protocol: each week is solved knowing only the history and the weeks before it.

use std::time::Instant;

use rand::seq::IteratorRandom;

use super::outcome::Origin;
use super::{Folder, Job, Outcome};
use crate::error::{Error, Result};
use crate::formats::inrc2::Instance;
use crate::methods::{Mode, Settings, Solver, Stage, Status, solve_known_days};
use crate::model::{Demand, Roster, Slot, WEEK, Ward};
use crate::run::Event;

/// Solves an instance of one week. `seen` is the demand of earlier weeks.
pub fn solve_week(week: &Instance, seen: &[Demand], job: &Job) -> Result<Outcome> {
    let method = job.settings.method;
    let Solver::Weekly(solve) = method.solver else {
        return Err(Error::input(format_args!("`{}` needs all weeks at once", method.name)));
    };
    (job.listener)(Event::Week(week.history.week));
    let mut run = job.start(week.into());
    let (weeks_before, weeks_after) = (week.history.week, week.weeks_after());
    let stage = Stage { ward: week.ward_with_totals(), weeks_before, weeks_after, seen: seen.to_vec() };
    let solved = job.workers.enter(|| solve(&stage, &job.settings, &mut run))?;
    Ok(Outcome { weeks_after, ..Outcome::of_solve(week.ward(), method, solved, run.budget.elapsed()) })
}

/// Rosters the first days of a ward with the lookahead. Each later day may turn out like any of the known ones of
/// its weekday, or as the ward guesses.
pub fn solve_ahead(ward: &Ward, known_days: usize, job: &Job) -> Result<Outcome> {
    const FUTURES: usize = 4;
    let mut run = job.start(ward.into());
    let future = |_| {
        let models = (known_days..ward.days()).map(|day| {
            (day % WEEK..known_days).step_by(WEEK).chain([day]).choose(&mut run.rng).unwrap_or(day)
        });
        let models: Vec<usize> = models.collect();
        Demand::from_fn(models.len(), ward.shifts.len(), ward.skills.len(), |slot| {
            ward.demand[Slot { day: models[slot.day], ..slot }]
        })
    };
    let futures: Vec<Demand> = (0..FUTURES).map(future).collect();
    let solved = job.workers.enter(|| solve_known_days(ward, &futures, &mut run))?;
    let method = Settings::of(Mode::MultiStage.default_method(), None)?.method;
    Ok(Outcome::of_solve(ward.until(known_days), method, solved, run.budget.elapsed()))
}

/// The stage loop. It ends early, with the weeks so far, at an impossible week or on a request to stop.
/// To `resume` is to keep the weeks that the folder already holds from the same job.
pub fn simulate(instance: &Instance, job: &Job, folder: Option<&Folder>, resume: bool) -> Result<Outcome> {
    simulate_watched(instance, job, folder, resume, &|_| ())
}

/// The same, showing the weeks so far whenever one more is fixed.
pub fn simulate_watched(
    instance: &Instance,
    job: &Job,
    folder: Option<&Folder>,
    resume: bool,
    show: &dyn Fn(&[Roster]),
) -> Result<Outcome> {
    let started = Instant::now();
    let mut kept =
        folder.map(|folder| folder.begin(instance, job, resume)).transpose()?.unwrap_or_default().into_iter();
    let mut stage = Instance { weeks: Vec::new(), ..instance.clone() };
    let (mut seen, mut rosters, mut statuses) = (Vec::new(), Vec::new(), Vec::new());
    for week in &instance.weeks {
        stage.weeks = vec![week.clone()];
        let outcome = match kept.next() {
            Some(roster) => Outcome::of_weeks(&stage, &[roster]),
            None => solve_week(&stage, &seen, job)?,
        };
        let is_feasible = outcome.score.is_feasible();
        let unproved = if is_feasible { Status::Feasible } else { Status::Unknown };
        statuses.push(outcome.origin.as_ref().map_or(unproved, Origin::status));
        rosters.push(outcome.roster.clone());
        show(&rosters);
        if !is_feasible && !job.best_effort {
            break;
        }
        folder
            .map(|folder| folder.write_week(&stage.scenario, &stage.history, &outcome.roster, is_feasible))
            .transpose()?;
        if job.is_stopped() && kept.len() == 0 {
            break;
        }
        stage.history = stage.history.after(&outcome.roster);
        seen.push(week.demand.clone());
    }
    let seconds = started.elapsed().as_secs_f64();
    let origin = Origin {
        method: job.settings.method.name.into(),
        mode: Mode::MultiStage,
        seconds,
        statuses,
        bound: None,
        figures: Vec::new(),
    };
    Ok(Outcome { origin: Some(origin), ..Outcome::of_weeks(instance, &rosters) })
}
