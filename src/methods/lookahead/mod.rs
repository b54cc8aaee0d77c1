//! The default weekly method: this week is chosen together with plans for several sampled futures.
//!
//! Only this week is made integer. The futures stay a linear program, whose prices do the work of the
//! extended IP's fixed weights.

mod forecast;
mod search;

use std::sync::Arc;

use itertools::Itertools;

use super::{Parameter, Settings, Solved, Stage, Status, extensions, opening, weekly_ip};
use crate::columns::{Problem, staff};
use crate::error::Result;
use crate::model::{Demand, Part, Row, Ward, Weight};
use crate::run::{Run, standard_seconds};

const FUTURES: Parameter = Parameter {
    name: "futures",
    default: 0.0,
    range: 0.0..=256.0,
    meaning: "sampled futures; 0 lets the budget decide",
};
pub const PARAMETERS: &[Parameter] = &[FUTURES];

pub fn solve(stage: &Stage, settings: &Settings, run: &mut Run) -> Result<Solved> {
    if stage.weeks_after == 0 {
        return weekly_ip::basic(stage, settings, run);
    }
    let objective = extensions::extended(stage, settings);
    let start = opening::close(&objective, &opening::open(&objective, None, run)?);
    if start.status > Status::Feasible {
        return Ok(Solved { bound: None, ..start });
    }
    let count = Some(settings.get(&FUTURES) as usize)
        .filter(|&count| count > 0)
        .unwrap_or_else(|| future_count(stage, run));
    let futures = forecast::futures(stage, count, &mut run.rng);
    let rows = improved(&forecast::horizon(stage), start.roster.rows(), &futures, run)?;
    Ok(Solved {
        roster: staff(&stage.ward, &rows),
        status: Status::Feasible,
        bound: None,
        figures: Vec::new(),
    })
}

/// Rosters the days of a ward that come before its futures.
pub fn solve_known_days(ward: &Ward, futures: &[Demand], run: &mut Run) -> Result<Solved> {
    let known = ward.until(ward.days() - futures[0].days());
    // The start is planned to the end, so that it leads into the leave and the pins of the later days.
    let guess = with_soft_cover_from(ward, known.days());
    let start = opening::open(&guess, None, &mut run.step(run.budget.with_time(|left| 0.25 * left)))?;
    let start = opening::close(&guess, &start);
    let mut rows = start.roster.rows();
    rows.iter_mut().for_each(|row| row.truncate(known.days()));
    let status = start.status.max(Status::Feasible);
    if status == Status::Feasible {
        rows = improved(ward, rows, futures, run)?;
    }
    Ok(Solved { roster: staff(&known, &rows), status, bound: None, figures: Vec::new() })
}

/// Demand that is only a guess can make no roster infeasible.
fn with_soft_cover_from(ward: &Ward, day: usize) -> Ward {
    let mut ward = ward.clone();
    let usual = ward.weights().max().unwrap_or(1);
    ward.crews.retain(|crew| crew.day < day);
    for slot in ward.demand.slots().filter(|slot| slot.day >= day) {
        let cover = &mut ward.demand[slot];
        if std::mem::take(&mut cover.minimum) > 0 && cover.under == 0 {
            cover.under = usual;
        }
        cover.over = Weight::Soft(cover.over.soft().unwrap_or(usual));
    }
    ward
}

/// `rows` are feasible ones for the known days of the horizon.
fn improved(horizon: &Ward, mut rows: Vec<Row>, futures: &[Demand], run: &mut Run) -> Result<Vec<Row>> {
    let parts = horizon.parts().into_iter().filter(|part| !part.nurses.is_empty());
    let improve = |Part { nurses, skills, ward }: Part, run: &mut Run| -> Result<Vec<(usize, Row)>> {
        if run.budget.is_over() {
            return Ok(Vec::new());
        }
        let futures = futures.iter().map(|future| future.of_skills(&skills)).collect_vec();
        let problem = Arc::new(Problem::with_futures(ward, &futures)?);
        let start = nurses.iter().map(|&nurse| rows[nurse].clone()).collect();
        Ok(nurses.into_iter().zip(search::best_week(&problem, start, run)).collect())
    };
    for part in run.share_out(parts.collect(), |part| part.nurses.len(), improve) {
        part?.into_iter().for_each(|(nurse, row)| rows[nurse] = row);
    }
    Ok(rows)
}

/// As many futures as can be solved and dived into in about half the time.
fn future_count(stage: &Stage, run: &Run) -> usize {
    /// More gain nothing that can be measured.
    const MOST: f64 = 24.0;
    /// Fitted on the late instances: seconds per future with one week ahead, for each class and each nurse.
    const SECONDS: (f64, f64) = (1.3e-3, 1e-4);
    let nurses = &stage.ward.nurses;
    let classes = nurses.iter().map(|nurse| (&nurse.rules, &nurse.skills)).unique().count();
    // Tables grow with the days and their totals, and with the square of the duties; the fit had five.
    let size =
        (forecast::weeks_ahead(stage) as f64).powf(1.7) * (stage.ward.duties() as f64 / 5.0).powi(2).max(1.0);
    let per_future = size * (SECONDS.0 * classes as f64 + SECONDS.1 * nurses.len() as f64);
    let seconds = run.budget.seconds().unwrap_or(standard_seconds(nurses.len()));
    (0.55 * seconds / per_future).clamp(1.0, MOST) as usize
}
