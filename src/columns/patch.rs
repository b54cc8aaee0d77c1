//! The quickest way to the minimum cover, for a search that has no time left.

use itertools::Itertools;

use super::{Problem, Walk, staff};
use crate::model::{OFF, Post, Row, Slot, duty_of};

/// The cheapest of so many nurses takes a place.
const CANDIDATES: usize = 8;

/// Gives each place that is missing to someone who can be spared on that day, as far as there is anyone.
/// `None` if a row is not legal.
pub fn patch(problem: &Problem, rows: &[Row]) -> Option<Vec<Row>> {
    let (ward, roster) = (&problem.ward, staff(&problem.ward, rows));
    let mut walks = Walk::all(problem, rows)?;
    let staffed = roster.staffing();
    let mut spare = ward
        .demand
        .slots()
        .map(|slot| i64::from(staffed(slot)) - i64::from(ward.demand[slot].minimum))
        .collect_vec();
    let place = |nurse, day| {
        roster.post(nurse, day).map(|Post { shift, skill }| ward.demand.position(Slot { day, shift, skill }))
    };
    let mut places = (0..rows.len())
        .map(|nurse| (0..ward.days()).map(|day| place(nurse, day)).collect_vec())
        .collect_vec();
    let mut turns = (0..rows.len()).cycle();
    for slot in ward.demand.slots() {
        let wanted = ward.demand.position(slot);
        while spare[wanted] < 0 {
            let can_leave = |nurse: usize, day: usize| places[nurse][day].is_none_or(|own| spare[own] > 0);
            // If her shift of the day before or after forbids this one, she may drop it.
            let offer = |nurse: usize, reach: usize| {
                let days = slot.day.saturating_sub(reach)..ward.days().min(slot.day + reach + 1);
                let edit = |day| (day, if day == slot.day { duty_of(slot.shift) } else { OFF });
                let edits = days.filter(|&day| can_leave(nurse, day)).map(edit).collect_vec();
                Some((walks[nurse].delta(problem, &edits)?, nurse, edits))
            };
            let able = turns.by_ref().take(rows.len()).filter(|&nurse| {
                ward.nurses[nurse].skills.contains(&slot.skill) && can_leave(nurse, slot.day)
            });
            let offers = able.filter_map(|nurse| offer(nurse, 0).or_else(|| offer(nurse, 1)));
            let Some((_, nurse, edits)) = offers.take(CANDIDATES).min() else { break };
            walks[nurse].apply(problem, &edits);
            edits.iter().filter_map(|&(day, _)| places[nurse][day].take()).for_each(|own| spare[own] -= 1);
            places[nurse][slot.day] = Some(wanted);
            spare[wanted] += 1;
        }
    }
    Some(walks.into_iter().map(|walk| walk.row).collect())
}
