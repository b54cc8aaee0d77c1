//! `mip`: one compact model of the whole horizon on HiGHS.

use super::formulations::compact::formulate_within;
use super::start::{DRAFT, Start};
use crate::columns::staff;
use crate::error::Result;
use crate::methods::opening::announce;
use crate::methods::{Figure, Parameter, Settings, Solved};
use crate::mip::{Answer, Manner};
use crate::model::{Row, Ward};
use crate::run::Run;
use crate::score::score;

pub const PARAMETERS: &[Parameter] = &[DRAFT];

pub fn solve(ward: &Ward, initial: Option<&[Row]>, settings: &Settings, run: &mut Run) -> Result<Solved> {
    let start = Start::new(ward, initial, settings, run)?;
    let roster = staff(&start.ward, &start.rows);
    let first = start.solved(ward, &start.rows, 0);
    announce(ward, &first, run);
    let model = formulate_within(&start.ward, settings.model, &roster, |_, _| true, &run.budget);
    let Some((mut program, decoder)) = model else { return Ok(first) };
    // Whoever asks for a relaxed model wants its roster, even one that is dearer in truth than the start.
    let keeps_start = initial.is_some() || !settings.model.is_relaxed();
    decoder.suggest(&mut program, &roster);
    let read = |answer: &Answer| {
        let rows = answer.point.as_ref().map_or(start.rows.clone(), |point| decoder.rows(point));
        let cost = |rows: &[Row]| score(ward, &staff(ward, rows)).total();
        let rows = if keeps_start && cost(&start.rows) < cost(&rows) { &start.rows } else { &rows };
        // Every model is the problem or a relaxation of it, so its bound holds.
        let objective = answer.point.as_ref().map(|point| Figure {
            key: "objective",
            label: "the model's objective",
            value: point.objective.round(),
        });
        Solved {
            figures: objective.into_iter().collect(),
            ..start.solved(ward, rows, ward.cost_above(answer.bound.unwrap_or(0.0)))
        }
    };
    let mut step = run.step(run.budget.clone());
    Ok(read(&program.solve_watched(Manner::Thorough, &mut step, |answer| announce(ward, &read(answer), run))))
}
