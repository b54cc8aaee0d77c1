//! Static mode: all weeks are known, and merged into one horizon.

use super::{Folder, Job, Outcome};
use crate::error::{Error, Result};
use crate::formats::inrc2::Instance;
use crate::methods::Solver;
use crate::model::{Roster, WEEK};
use crate::score::row_violations;

/// With an `initial` roster that is feasible, the result is no dearer.
pub fn solve_whole(
    instance: &Instance,
    job: &Job,
    initial: Option<&Roster>,
    folder: Option<&Folder>,
) -> Result<Outcome> {
    let method = job.settings.method;
    let Solver::Static(solve) = method.solver else {
        return Err(Error::input(format_args!("`{}` solves one week at a time", method.name)));
    };
    instance.require_whole_horizon()?;
    let mut run = job.start(instance);
    let ward = instance.ward();
    let start = initial.map(Roster::rows);
    for (nurse, row) in start.iter().flatten().enumerate() {
        if let Some(broken) = row_violations(&ward, nurse, row).iter().find(|violation| violation.is_hard()) {
            let (name, rule) = (&ward.nurses[nurse].name, broken.topic.label().to_lowercase());
            let week = instance.history.week + broken.days.end() / WEEK;
            return Err(Error::input(format_args!(
                "in week {week} of the initial roster, {name} breaks a hard rule: {rule}"
            )));
        }
    }
    folder.map(|folder| folder.begin(instance, job, false)).transpose()?;
    let solved = solve(&ward, start.as_deref(), &job.settings, &mut run)?;
    let outcome = Outcome::of_solve(instance, method, solved, run.budget.elapsed());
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
