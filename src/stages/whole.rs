//! Static mode: all days are known, and solved as one horizon.

use super::{Extent, Folder, Job, Outcome};
use crate::error::{Error, Result};
use crate::formats::inrc2::Instance;
use crate::methods::Solver;
use crate::model::{Roster, WEEK, Ward};
use crate::score::row_violations;

/// With an `initial` roster that is feasible, the result is no dearer.
pub fn solve_ward(ward: Ward, job: &Job, initial: Option<&Roster>) -> Result<Outcome> {
    let method = job.settings.method;
    let Solver::Static(solve) = method.solver else {
        return Err(Error::input(format_args!("`{}` solves one week of INRC-II at a time", method.name)));
    };
    let mut run = job.start(Extent::from(&ward));
    initial.map(|roster| check_start(&ward, roster, 0)).transpose()?;
    let rows = initial.map(Roster::rows);
    let solved = job.workers.enter(|| solve(&ward, rows.as_deref(), &job.settings, &mut run))?;
    Ok(Outcome::of_solve(ward, method, solved, run.budget.elapsed()))
}

/// The same for all weeks of an instance.
pub fn solve_whole(
    instance: &Instance,
    job: &Job,
    initial: Option<&Roster>,
    folder: Option<&Folder>,
) -> Result<Outcome> {
    instance.require_whole_horizon()?;
    let ward = instance.ward();
    // Before the folder is cleared.
    initial.map(|roster| check_start(&ward, roster, instance.history.week)).transpose()?;
    folder.map(|folder| folder.begin(instance, job, false)).transpose()?;
    let outcome = solve_ward(ward, job, initial)?;
    let is_feasible = outcome.score.is_feasible();
    if let Some(folder) = folder.filter(|_| is_feasible || job.best_effort) {
        let mut history = instance.history.clone();
        for roster in outcome.roster.split(WEEK) {
            folder.write_week(&instance.scenario, &history, &roster, is_feasible)?;
            history = history.after(&roster);
        }
    }
    Ok(outcome)
}

fn check_start(ward: &Ward, roster: &Roster, first_week: usize) -> Result<()> {
    for (index, nurse) in ward.nurses.iter().enumerate() {
        if let Some(broken) =
            row_violations(ward, index, &roster.row(index)).iter().find(|violation| violation.is_hard())
        {
            let (week, rule) = (first_week + broken.days.end() / WEEK, broken.topic.label().to_lowercase());
            return Err(Error::input(format_args!(
                "in week {week} of the initial roster, {} breaks a hard rule: {rule}",
                nurse.name
            )));
        }
    }
    Ok(())
}
