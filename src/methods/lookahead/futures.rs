//! How many futures a week's budget can afford, and how far they reach.

use itertools::Itertools;

use super::forecast;
use crate::methods::Stage;
use crate::model::Demand;
use crate::run::{Run, standard_seconds};

/// More gain nothing that can be measured.
const MOST: usize = 24;
/// With fewer than this, a week is fitted to the accidents of the sample, and many short futures do better.
const FEWEST_LONG: usize = 5;

/// The parts of the budget for solving long futures alone; and for long and short ones together.
const LONG_ALONE: f64 = 0.55;
const LONG: f64 = 0.2;
const SHORT: f64 = 0.3;

pub struct Futures {
    /// They reach to the end of the horizon.
    pub long: Vec<Demand>,
    /// Of the next week alone. If there are any, the long ones only set the prices of the weeks beyond.
    pub short: Vec<Demand>,
}

impl Futures {
    /// So many long ones, or else what the budget affords.
    pub fn sample(stage: &Stage, count: Option<usize>, run: &mut Run) -> Self {
        let weeks = forecast::weeks_ahead(stage);
        let seconds = run.budget.seconds().unwrap_or(standard_seconds(stage.ward.nurses.len()));
        let afforded =
            |share: f64, weeks| ((share * seconds / seconds_for_one(stage, weeks)) as usize).clamp(1, MOST);
        let (long, short) = match count {
            Some(count) => (count, 0),
            None if weeks == 1 || afforded(LONG_ALONE, weeks) >= FEWEST_LONG => {
                (afforded(LONG_ALONE, weeks), 0)
            }
            None => (afforded(LONG, weeks), afforded(SHORT, 1)),
        };
        Self {
            long: forecast::futures(stage, weeks, long, &mut run.rng),
            short: forecast::futures(stage, 1, short, &mut run.rng),
        }
    }

    pub fn of_skills(&self, skills: &[usize]) -> Self {
        let of_skills = |futures: &[Demand]| futures.iter().map(|future| future.of_skills(skills)).collect();
        Self { long: of_skills(&self.long), short: of_skills(&self.short) }
    }
}

/// What a future of so many weeks adds to the time for solving the linear program and diving into it.
fn seconds_for_one(stage: &Stage, weeks: usize) -> f64 {
    /// Fitted on the late instances, with one week ahead.
    const PER_CLASS: f64 = 1.3e-3;
    const PER_NURSE: f64 = 1e-4;
    let nurses = &stage.ward.nurses;
    let classes = nurses.iter().map(|nurse| (&nurse.rules, &nurse.skills)).unique().count();
    // Tables grow with the days and their totals, and with the square of the duties; the fit had five.
    let size = (weeks as f64).powf(1.7) * (stage.ward.duties() as f64 / 5.0).powi(2).max(1.0);
    size * (PER_CLASS * classes as f64 + PER_NURSE * nurses.len() as f64)
}
