//! Holding some cells of a published roster, so that a repair goes around them. It answers "why not this shift?".

use std::sync::Arc;

use super::repair::{Repair, repair};
use super::{Obstacle, Requirement, Requirements, conflict, scored};
use crate::compile::{Compiled, Gist, Reason};
use crate::error::{ErrorKind, Result};
use crate::model::{Duties, Duty, Topic, Weight, Wish};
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

/// Gives the cell its duty with the fewest other changes, or finds the rules that forbid it.
pub fn force(real: &mut Compiled, cell: Held, job: &Job) -> Result<Forced> {
    let forced = hold(real, cell);
    let requirements =
        Requirements { ward: real.ward.until(real.period.known_days), reasons: real.reasons.clone() };
    let bars =
        |wish: &Wish| wish.day == cell.day && wish.weight == Weight::Hard && wish.avoid.contains(cell.duty);
    let conflict = match real.ward.nurses[cell.nurse].wishes.iter().position(bars) {
        Some(wish) => vec![Requirement::Wish { nurse: cell.nurse, wish }],
        None => {
            let best = match repair(real, 0, job) {
                Ok(repair) if repair.broken.is_empty() => return Ok(Forced::Possible(repair)),
                Ok(repair) => repair.outcome,
                Err(error) if error.kind() != ErrorKind::NoRoster => return Err(error),
                Err(_) => {
                    let mut rows = real.published();
                    rows[cell.nurse][cell.day] = cell.duty;
                    scored(real, &rows)
                }
            };
            conflict::find(&requirements, &best.score, job)
        }
    };
    // The question itself goes without saying.
    let conflict = conflict.into_iter().filter(|&requirement| requirement != forced).collect();
    Ok(Forced::Forbidden(Obstacle { requirements, shortages: Vec::new(), conflict, remedies: Vec::new() }))
}
