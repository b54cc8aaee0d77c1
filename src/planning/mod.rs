//! What a ward manager asks of a workbook: plan it, score it, repair it, or say why that cannot be done.

pub mod conflict;
pub mod repair;
pub mod suggest;

use std::time::Instant;

use crate::columns::staff;
use crate::error::{ErrorKind, Result};
use crate::formats::workbook::Workbook;
use crate::methods::{Figure, Status};
use crate::model::{OFF, Row, Topic, WEEK, Ward, Weight};
use crate::run::Effort;
use crate::stages::{Job, Outcome, solve_ahead, solve_ward};

/// What a hard rule weighs where it has to be broken.
const LAST_RESORT: u32 = 20_000;

/// The rows of the workbook's roster on the days of known demand. A blank is a day off.
pub fn published(workbook: &Workbook) -> Vec<Row> {
    let row = |nurse| {
        (0..workbook.settings.known_days).map(|day| workbook.cell(nurse, day).unwrap_or(OFF)).collect()
    };
    (0..workbook.ward.nurses.len()).map(row).collect()
}

/// Rows for those days, as the evaluator scores them.
pub fn scored(workbook: &Workbook, rows: &[Row]) -> Outcome {
    let settings = &workbook.settings;
    let ward = workbook.ward.until(settings.known_days);
    let roster = staff(&ward, rows);
    Outcome {
        weeks_after: (settings.days - settings.known_days).div_ceil(WEEK),
        ..Outcome::new(ward, roster)
    }
}

/// Fills the blank cells. If no roster keeps the hard rules, the outcome breaks as little of them as was found.
pub fn plan(workbook: &Workbook, job: &Job) -> Result<Outcome> {
    let (started, (ward, _)) = (Instant::now(), workbook.pinned());
    let known_days = workbook.settings.known_days;
    let is_fair =
        ward.nurses.iter().flat_map(|nurse| &nurse.rules).any(|rule| rule.topic() == Topic::Fairness);
    let solve = |ward: &Ward, job: &Job| match known_days < ward.days() {
        true => solve_ahead(ward, known_days, job),
        false if is_fair => solve_fairly(ward, job),
        false => solve_ward(ward.clone(), job, None),
    };
    let mut solved = match solve(&ward, job) {
        Err(error) if error.kind() == ErrorKind::NoRoster => {
            let mut solved = solve(&softened(ward.clone(), |_| true), &with_share(job, &ward, 0.3))?;
            solved
                .origin
                .iter_mut()
                .for_each(|origin| (origin.statuses, origin.bound) = (vec![Status::Unknown], None));
            solved
        }
        other => other?,
    };
    solved.origin.iter_mut().for_each(|origin| origin.seconds = started.elapsed().as_secs_f64());
    Ok(Outcome { origin: solved.origin, ..scored(workbook, &solved.roster.rows()) })
}

/// Solves without the fairness rule first, which gives a start and shows what the rule costs the others.
fn solve_fairly(ward: &Ward, job: &Job) -> Result<Outcome> {
    let mut plain = ward.clone();
    plain.nurses.iter_mut().for_each(|nurse| nurse.rules.retain(|rule| rule.topic() != Topic::Fairness));
    let first = solve_ward(plain, &with_share(job, ward, 0.25), None)?;
    let unfair = Outcome::new(ward.clone(), first.roster);
    let mut fair =
        solve_ward(ward.clone(), &with_share(job, ward, 0.75), unfair.cost().map(|_| &unfair.roster))?;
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

/// Lets some nurses break their hard rules and their leave, and the cover its maxima. Pins still hold.
fn softened(mut ward: Ward, is_chosen: impl Fn(usize) -> bool) -> Ward {
    let soften = |weight: &mut Weight| {
        *weight = if *weight == Weight::Hard { Weight::Soft(LAST_RESORT) } else { *weight }
    };
    ward.demand.covers_mut().iter_mut().for_each(|cover| soften(&mut cover.over));
    for (_, nurse) in ward.nurses.iter_mut().enumerate().filter(|&(index, _)| is_chosen(index)) {
        nurse
            .rules
            .iter_mut()
            .flat_map(|rule| rule.limits_mut().iter_mut())
            .for_each(|limit| soften(&mut limit.weight));
        let pinned: Vec<usize> =
            nurse.wishes.iter().filter(|wish| wish.topic == Topic::Fixed).map(|wish| wish.day).collect();
        // Leave yields to a pin, but never to the cover.
        let yielding = nurse.wishes.iter_mut().filter(|wish| {
            wish.topic != Topic::Fixed && (wish.topic != Topic::Leave || pinned.contains(&wish.day))
        });
        yielding.for_each(|wish| soften(&mut wish.weight));
    }
    ward
}
