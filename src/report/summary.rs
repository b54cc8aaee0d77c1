//! What a roster adds up to: per person, and against the demand.

use itertools::{Itertools, iproduct};

use super::{Calendar, words};
use crate::formats::workbook::Figures;
use crate::model::{Clock, Duties, Nurse, OFF, Post, Slot, Topic, Unit, Weight, shift_of};
use crate::stages::Outcome;

pub struct Workload {
    pub shifts: usize,
    /// Absent where the ward does not say how long shifts are.
    pub hours: Option<f64>,
    pub nights: usize,
    pub weekends: usize,
    pub granted: usize,
    pub requests: usize,
}

/// `clocks` is empty for a ward that has none. Nights are then told by their names.
pub fn workload(outcome: &Outcome, calendar: &Calendar, clocks: &[Clock], index: usize) -> Workload {
    let (nurse, row) = (&outcome.ward.nurses[index], outcome.roster.row(index));
    let shifts = || row.iter().copied().filter_map(shift_of);
    let is_night = |&shift: &usize| {
        let name = outcome.ward.shifts[shift].to_lowercase();
        clocks
            .get(shift)
            .map_or(name.contains("night") || name.trim_end_matches(char::is_numeric) == "n", Clock::is_night)
    };
    let minutes =
        |shift: usize| clocks.get(shift).map(|clock| clock.minutes).or_else(|| counted_minutes(nurse, shift));
    // A Sunday belongs to the weekend of the day before.
    let weekends =
        (0..row.len()).filter(|&day| row[day] != OFF).filter_map(|day| match calendar.weekday(day) {
            "Saturday" => Some(day + 1),
            "Sunday" => Some(day),
            _ => None,
        });
    let is_request = |topic| [Topic::Preferences, Topic::ShiftOn, Topic::ShiftOff].contains(&topic);
    let requests = nurse.wishes.iter().filter(|wish| is_request(wish.topic) && wish.weight != Weight::FREE);
    Workload {
        shifts: shifts().count(),
        hours: minutes(0).and(shifts().map(minutes).sum()).map(words::hours),
        nights: shifts().filter(is_night).count(),
        weekends: weekends.dedup().count(),
        granted: requests.clone().filter(|wish| !wish.avoid.contains(row[wish.day])).count(),
        requests: requests.count(),
    }
}

fn counted_minutes(nurse: &Nurse, shift: usize) -> Option<u32> {
    nurse.rules.iter().filter_map(|rule| rule.count()).find_map(|count| {
        let Unit::Minutes(step) = count.unit else { return None };
        count
            .patterns
            .iter()
            .find(|pattern| pattern.steps == [Duties::shift(shift)])
            .map(|pattern| pattern.amount * step)
    })
}

/// For each post that is ever wanted: its name, and by day the people that there are and that are wanted.
pub fn cover(Outcome { ward, roster, .. }: &Outcome) -> Vec<(String, Vec<(u32, u32)>)> {
    let staffed = roster.staffing();
    let posts = iproduct!(0..ward.shifts.len(), 0..ward.skills.len()).map(|(shift, skill)| {
        let slots = (0..ward.days()).map(|day| Slot { day, shift, skill });
        let days = slots.map(|slot| (staffed(slot), ward.demand[slot].optimal));
        (words::post(ward, Post { shift, skill }), days.collect_vec())
    });
    posts.filter(|(_, days)| days.iter().any(|day| day.1 > 0)).collect()
}

/// Both, for the Roster sheet.
pub fn figures(outcome: &Outcome, calendar: &Calendar, clocks: &[Clock]) -> Figures {
    let totals = (0..outcome.ward.nurses.len()).map(|nurse| workload(outcome, calendar, clocks, nurse));
    let totals = totals.map(|load| {
        [load.shifts as f64, load.hours.unwrap_or(0.0), load.nights as f64, load.weekends as f64]
    });
    Figures { totals: totals.collect(), cover: cover(outcome) }
}
