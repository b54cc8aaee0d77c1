//! A nurse's past after some more whole weeks.

use crate::model::{Duties, Duty, OFF, Past, SATURDAY, Stretch, WEEK};

pub fn successor(past: &Past, row: &[Duty]) -> Past {
    let worked = |duties: &[Duty]| duties.iter().filter(|&&duty| duty != OFF).count() as u32;
    let weekends = row.chunks_exact(WEEK).filter(|week| worked(&week[SATURDAY..]) > 0).count() as u32;
    let runs = row
        .chunk_by(|a, b| a == b)
        .map(|run| Stretch { duties: Duties::only(run[0]), days: run.len() as u32 });
    Past {
        assignments: past.assignments + worked(row),
        weekends: past.weekends + weekends,
        stretches: past.stretches.iter().copied().chain(runs).collect(),
    }
}
