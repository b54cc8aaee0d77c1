//! The default weekly method: this week is chosen together with plans for several sampled futures.
//!
//! Only this week is made integer. The futures stay a linear program, whose prices do the work of the
//! extended IP's fixed weights.

mod forecast;
mod futures;
mod search;

use std::sync::Arc;

use self::futures::Futures;
use super::{Parameter, Settings, Solved, Stage, Status, extensions, opening, weekly_ip};
use crate::columns::{Problem, staff};
use crate::error::Result;
use crate::model::{Demand, Part, Row, Ward, Weight};
use crate::run::Run;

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
    let count = Some(settings.get(&FUTURES) as usize).filter(|&count| count > 0);
    let futures = Futures::sample(stage, count, run);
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
        rows = improved(ward, rows, &Futures { long: futures.to_vec(), short: Vec::new() }, run)?;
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
fn improved(horizon: &Ward, mut rows: Vec<Row>, futures: &Futures, run: &mut Run) -> Result<Vec<Row>> {
    let parts = horizon.parts().into_iter().filter(|part| !part.nurses.is_empty());
    let improve = |Part { nurses, skills, ward }: Part, run: &mut Run| -> Result<Vec<(usize, Row)>> {
        if run.budget.is_over() {
            return Ok(Vec::new());
        }
        let futures = futures.of_skills(&skills);
        let problem = Arc::new(Problem::with_futures(ward, &futures.long)?);
        let start = nurses.iter().map(|&nurse| rows[nurse].clone()).collect();
        Ok(nurses.into_iter().zip(search::best_week(&problem, &futures.short, start, run)).collect())
    };
    for part in run.share_out(parts.collect(), |part| part.nurses.len(), improve) {
        part?.into_iter().for_each(|(nurse, row)| rows[nurse] = row);
    }
    Ok(rows)
}
