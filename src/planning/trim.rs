//! Taking away the shifts that nothing asks for. Where over cover is free, a search has no reason to.

use itertools::iproduct;

use crate::model::{Cost, OFF, Roster, Row, Slot, Ward, Weight};
use crate::score::row_violations;

/// Each trial scores a row, so a very large ward is trimmed in part.
const MOST_TRIALS: usize = 5000;

/// The rows cost no more than the roster, and break no more.
pub fn without_needless_shifts(ward: &Ward, roster: &Roster) -> Vec<Row> {
    let (mut rows, staffed) = (roster.rows(), roster.staffing());
    let beyond = |slot: Slot| {
        Some(ward.demand[slot])
            .filter(|cover| cover.over == Weight::FREE)
            .map_or(0, |cover| staffed(slot).saturating_sub(cover.optimal))
    };
    let mut spare: Vec<u32> = ward.demand.slots().map(beyond).collect();
    let mut trials = 0;
    loop {
        let before = rows.clone();
        for (day, nurse) in iproduct!(0..ward.days(), 0..rows.len()) {
            let Some(post) = roster.post(nurse, day).filter(|_| rows[nurse][day] != OFF) else { continue };
            let slot = ward.demand.position(Slot { day, shift: post.shift, skill: post.skill });
            if spare[slot] == 0
                || ward.stand_ins.iter().any(|stand_in| stand_in.shift == post.shift)
                || trials == MOST_TRIALS
            {
                continue;
            }
            trials += 1;
            let (with, duty) = (cost(ward, &rows, nurse, day), std::mem::replace(&mut rows[nurse][day], OFF));
            match cost(ward, &rows, nurse, day).zip(with) {
                Some((without, with)) if without <= with => spare[slot] -= 1,
                _ => rows[nurse][day] = duty,
            }
        }
        if rows == before {
            return rows;
        }
    }
}

/// Of a nurse's row and of a day's crews; `None` if either breaks a hard rule.
fn cost(ward: &Ward, rows: &[Row], nurse: usize, day: usize) -> Option<Cost> {
    let own = row_violations(ward, nurse, &rows[nurse])
        .into_iter()
        .map(|violation| violation.weight.times(violation.units));
    let crews = ward.crews.iter().filter(|crew| crew.day == day).flat_map(|crew| {
        let sum = crew.sum(|nurse| rows[nurse][day]);
        let shortfall = crew.limits.min.map(|min| min.weight.times((min.bound as i32 - sum).max(0) as u32));
        shortfall.into_iter().chain(crew.limits.max.map(|max| max.excess(sum.max(0) as u32)))
    });
    own.chain(crews).sum()
}
