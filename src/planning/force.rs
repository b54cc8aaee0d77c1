//! Holding some cells of a published roster, so that a repair goes around them. It answers "why not this shift?".

use std::sync::Arc;

use super::repair::{Repair, repair};
use super::{Obstacle, Requirement, Requirements, check, conflict, scored};
use crate::compile::{Compiled, Gist, Reason};
use crate::error::{ErrorKind, Result};
use crate::model::{Duties, Duty, Topic, Weight, Wish};
use crate::score::Violation;
use crate::stages::Job;

#[derive(Clone, Copy)]
pub struct Held {
    pub nurse: usize,
    pub day: usize,
    pub duty: Duty,
}

pub enum Forced {
    Possible(Repair),
    /// Its conflict is empty if no roster was found, but none was shown to be impossible either.
    Forbidden(Obstacle),
}

/// Makes it a hard rule that the cell has this duty, and returns that rule.
pub fn hold(real: &mut Compiled, Held { nurse, day, duty }: Held) -> Requirement {
    let of_cell = real.diaries[nurse].pin(&real.period, day).map(|pin| pin.reason);
    let reason = of_cell.unwrap_or(Reason { rule: "Filled cells", places: Arc::new([]), gist: Gist::Plain });
    let (wishes, avoid) = (&mut real.ward.nurses[nurse].wishes, Duties::ANY - Duties::only(duty));
    // Wishes ascend by day.
    let wish = wishes.partition_point(|wish| wish.day <= day);
    wishes.insert(wish, Wish { topic: Topic::Fixed, day, avoid, weight: Weight::Hard });
    real.reasons.wishes[nurse].insert(wish, reason);
    Requirement::Wish { nurse, wish }
}

/// Gives the cell its duty with the fewest other changes, or finds the rules that forbid it. Where the ward has no
/// roster whatever this cell holds, the answer is a repair that breaks hard rules too.
pub fn force(real: &mut Compiled, cell: Held, job: &Job) -> Result<Forced> {
    let before = check(real).score;
    let forced = hold(real, cell);
    let requirements =
        Requirements { ward: real.ward.until(real.period.known_days), reasons: real.reasons.clone() };
    let forbidden = |requirements, mut conflict: Vec<Requirement>| {
        // The question itself goes without saying.
        conflict.retain(|&requirement| requirement != forced);
        Forced::Forbidden(Obstacle { requirements, shortages: Vec::new(), conflict, remedies: Vec::new() })
    };
    let bars =
        |wish: &Wish| wish.day == cell.day && wish.weight == Weight::Hard && wish.avoid.contains(cell.duty);
    if let Some(wish) = real.ward.nurses[cell.nurse].wishes.iter().position(bars) {
        return Ok(forbidden(requirements, vec![Requirement::Wish { nurse: cell.nurse, wish }]));
    }

    let is_old = |new: &Violation| before.violations.iter().any(|old| old.is_as_bad_as(new));
    let repair = match repair(real, 0, job) {
        Ok(repair) if repair.broken.iter().all(is_old) => return Ok(Forced::Possible(repair)),
        Err(error) if error.kind() != ErrorKind::NoRoster => return Err(error),
        other => other.ok(),
    };
    let mut rows = repair.as_ref().map_or_else(|| real.published(), |repair| repair.outcome.roster.rows());
    rows[cell.nurse][cell.day] = cell.duty;
    let conflict = conflict::find(&requirements, &scored(real, &rows).score, job);
    let is_beside_the_point = !before.is_feasible() && !conflict.contains(&forced);
    Ok(repair
        .filter(|_| is_beside_the_point)
        .map_or_else(|| forbidden(requirements, conflict), Forced::Possible))
}
