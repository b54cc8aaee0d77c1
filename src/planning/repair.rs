//! Repairing a published roster with the fewest changes.

use itertools::iproduct;

use super::{published, scored, softened};
use crate::columns::staff;
use crate::error::{ErrorKind, Result};
use crate::formats::workbook::Workbook;
use crate::methods::Status;
use crate::model::{Duties, Duty, OFF, Row, Topic, Ward, Weight, Wish};
use crate::score::{Violation, row_violations};
use crate::stages::{Job, Outcome, solve_ward};

/// A change outweighs so many of the dearest soft violation, so that other costs only break ties.
const CHANGE: u32 = 30;
/// Wanted cover that the absence takes away is restored if that needs no more changes than this.
const CHANGES_PER_WANTED: u32 = 3;

pub struct Change {
    pub nurse: usize,
    pub day: usize,
    pub from: Duty,
    pub to: Duty,
}

/// The workbook holds the absences as leave, and still the published roster. Days before `from` stay as they are.
pub fn repair(workbook: &Workbook, from: usize, job: &Job) -> Result<(Outcome, Vec<Change>)> {
    let before = published(workbook);
    let ward = objective(workbook.ward.until(workbook.settings.known_days), &before, from);
    // What is already broken in the past must not make the rest impossible.
    let has_broken_past = |nurse| {
        row_violations(&workbook.ward, nurse, &before[nurse])
            .iter()
            .any(|broken| broken.is_hard() && !is_ahead(broken, from))
    };
    let solved = match solve_ward(softened(ward.clone(), has_broken_past), job, None) {
        Err(error) if error.kind() == ErrorKind::NoRoster => solve_ward(softened(ward, |_| true), job, None)?,
        other => other?,
    };
    let after = solved.roster.rows();
    let cells = iproduct!(from..workbook.settings.known_days, 0..after.len());
    let changes = cells
        .map(|(day, nurse)| Change { nurse, day, from: before[nurse][day], to: after[nurse][day] })
        .filter(|change| change.from != change.to);
    let mut outcome = Outcome { origin: solved.origin, ..scored(workbook, &after) };
    // The bound and the proof concern the number of changes, not the penalty.
    let status = if outcome.score.is_feasible() { Status::Feasible } else { Status::Unknown };
    outcome.origin.iter_mut().for_each(|origin| (origin.statuses, origin.bound) = (vec![status], None));
    Ok((outcome, changes.collect()))
}

/// Whether a violation can still be avoided from this day on.
pub fn is_ahead(violation: &Violation, from: usize) -> bool {
    *violation.days.end() >= from
}

/// The published rows without the shifts that fall on leave, from a day on.
pub fn vacated(ward: &Ward, mut rows: Vec<Row>, from: usize) -> Vec<Row> {
    for (nurse, row) in ward.nurses.iter().zip(&mut rows) {
        let leave = nurse.wishes.iter().filter(|wish| wish.topic == Topic::Leave && wish.day >= from);
        leave.for_each(|wish| row.get_mut(wish.day).into_iter().for_each(|duty| *duty = OFF));
    }
    rows
}

fn objective(mut ward: Ward, published: &[Row], from: usize) -> Ward {
    let change = CHANGE * ward.weights().max().unwrap_or(1).min(100);
    let staffed = staff(&ward, published).staffing();
    for slot in ward.demand.slots() {
        let (cover, staffed) = (&mut ward.demand[slot], staffed(slot));
        if slot.day < from {
            cover.minimum = 0;
        } else if cover.under > 0 {
            (cover.optimal, cover.under) =
                (cover.optimal.min(staffed).max(cover.minimum), CHANGES_PER_WANTED * change + change / 2);
        }
    }
    let kept = vacated(&ward, published.to_vec(), from);
    for (nurse, row) in ward.nurses.iter_mut().zip(kept) {
        nurse.wishes.extend(row.into_iter().enumerate().map(|(day, duty)| {
            let (topic, weight) = if day < from {
                (Topic::Fixed, Weight::Hard)
            } else {
                (Topic::Guidance, Weight::Soft(change))
            };
            Wish { topic, day, avoid: Duties::ANY - Duties::only(duty), weight }
        }));
    }
    ward
}
