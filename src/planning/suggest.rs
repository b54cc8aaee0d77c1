//! Who could take a shift that an absence has vacated.

use itertools::{Itertools, iproduct};

use super::repair::vacated;
use super::{published, scored};
use crate::formats::workbook::Workbook;
use crate::model::{Cost, Duty, Topic, duty_of};
use crate::score::{Fault, Score, Violation};

pub struct Vacancy {
    pub nurse: usize,
    pub day: usize,
    pub duty: Duty,
    /// The cheapest first.
    pub candidates: Vec<Candidate>,
}

pub struct Candidate {
    pub nurse: usize,
    /// What she has on that day now.
    pub instead_of: Duty,
    /// How the penalty changes, against leaving the shift unfilled.
    pub cost: Cost,
    /// The soft rules that it breaks anew.
    pub breaks: Vec<Violation>,
}

/// Each choice is costed by itself. None breaks a hard rule or takes away required cover.
pub fn vacancies(workbook: &Workbook, from: usize) -> Vec<Vacancy> {
    let before = published(workbook);
    let mut rows = vacated(&workbook.ward, before.clone(), from);
    let unfilled = scored(workbook, &rows).score;
    let cells = iproduct!(from..workbook.settings.known_days, 0..rows.len())
        .filter(|&(day, nurse)| rows[nurse][day] != before[nurse][day])
        .collect_vec();
    let vacancy = |(day, absent): (usize, usize)| {
        let duty = before[absent][day];
        let candidates = (0..rows.len()).filter_map(|nurse| {
            let instead_of = std::mem::replace(&mut rows[nurse][day], duty);
            let filled = (instead_of != duty).then(|| scored(workbook, &rows).score);
            rows[nurse][day] = instead_of;
            let filled = filled?;
            let is_new =
                |violation: &&Violation| !unfilled.violations.iter().any(|old| old.is_as_bad_as(violation));
            let breaks = filled.violations.iter().filter(is_new).cloned().collect_vec();
            let (missing, was_missing) = (missing(&filled, day, duty), missing(&unfilled, day, duty));
            let helps = missing < was_missing || was_missing == (0, 0);
            (helps && !breaks.iter().any(Violation::is_hard)).then(|| Candidate {
                nurse,
                instead_of,
                cost: filled.total() - unfilled.total(),
                breaks,
            })
        });
        Vacancy {
            nurse: absent,
            day,
            duty,
            candidates: candidates.sorted_by_key(|candidate| candidate.cost).collect(),
        }
    };
    cells.into_iter().map(vacancy).collect()
}

/// The people that a shift lacks of its required and of its wanted cover.
fn missing(score: &Score, day: usize, duty: Duty) -> (u32, u32) {
    let of = |topic| {
        let own = score
            .violations
            .iter()
            .filter(|violation| violation.topic == topic && *violation.days.start() == day);
        own.filter(
            |violation| matches!(violation.fault, Fault::Cover { post, .. } if duty_of(post.shift) == duty),
        )
        .map(|violation| violation.units)
        .sum()
    };
    (of(Topic::MinimumCoverage), of(Topic::OptimalCoverage))
}
