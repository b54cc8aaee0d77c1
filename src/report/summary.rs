//! What a roster adds up to: per person, and against the demand.

use indexmap::IndexMap;
use itertools::{Itertools, iproduct};

use super::own_words::{self, rounded};
use super::{View, words};
use crate::compile::{Gist, Total};
use crate::description::RuleName;
use crate::formats::workbook::{CoverRow, Figures, Staffing};
use crate::model::{Crew, Duties, Nurse, OFF, Post, Slot, Topic, Unit, Weight};
use crate::score::{Cause, Fault, Violation};

/// The totals of a contract, in the order in which they are shown.
pub const TOTALS: [RuleName; 4] = [RuleName::Shifts, RuleName::Hours, RuleName::Nights, RuleName::Weekends];

pub struct Workload<'a> {
    pub shifts: usize,
    /// Absent where the ward does not say how long shifts are.
    pub hours: Option<f64>,
    pub nights: usize,
    pub weekends: usize,
    pub granted: usize,
    pub requests: usize,
    /// What her contract comes to in this period, in the order of `TOTALS`.
    pub limits: [Option<&'a Total>; 4],
}

impl Workload<'_> {
    /// In the order of `TOTALS`.
    pub fn totals(&self) -> [f64; 4] {
        [self.shifts as f64, self.hours.unwrap_or(0.0), self.nights as f64, self.weekends as f64]
    }

    /// The same with their limits, such as `148 (150 to 168)`.
    pub fn texts(&self) -> Vec<String> {
        let text = |(total, limits): (f64, Option<&Total>)| match limits {
            Some(limits) => format!("{total} ({})", own_words::range(limits)),
            None => total.to_string(),
        };
        self.totals().into_iter().zip(self.limits).map(text).collect()
    }
}

pub fn workload<'a>(view: &View<'a>, index: usize) -> Workload<'a> {
    let (nurse, row) = (&view.outcome.ward.nurses[index], view.outcome.roster.row(index));
    let by_rules = || {
        counted_minutes(nurse, 0).and(view.shifts_of(index).map(|shift| counted_minutes(nurse, shift)).sum())
    };
    // A Sunday belongs to the weekend of the day before.
    let weekends =
        (0..row.len()).filter(|&day| row[day] != OFF).filter_map(|day| match view.calendar.weekday(day) {
            "Saturday" => Some(day + 1),
            "Sunday" => Some(day),
            _ => None,
        });
    let is_request = |topic| [Topic::Preferences, Topic::ShiftOn, Topic::ShiftOff].contains(&topic);
    let requests = nurse.wishes.iter().filter(|wish| is_request(wish.topic) && wish.weight != Weight::FREE);
    let limit = |rule: RuleName| {
        view.real?.reasons.rules[index].iter().find(|reason| reason.rule == rule.label())?.total()
    };
    Workload {
        shifts: view.shifts_of(index).count(),
        hours: view
            .real
            .map(|real| rounded(real.hours(index, &row)))
            .or_else(|| by_rules().map(words::hours)),
        nights: view.shifts_of(index).filter(|&shift| view.is_night(shift)).count(),
        weekends: weekends.dedup().count(),
        granted: requests.clone().filter(|wish| !wish.avoid.contains(row[wish.day])).count(),
        requests: requests.count(),
        limits: TOTALS.map(limit),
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

/// A row for each post and each crew that is ever wanted.
pub fn cover(view: &View) -> Vec<CoverRow> {
    let (ward, roster) = (&view.outcome.ward, &view.outcome.roster);
    let (staffed, duties) = (roster.staffing(), roster.rows());
    let posts = iproduct!(0..ward.shifts.len(), 0..ward.skills.len()).map(|(shift, skill)| {
        let slots = (0..ward.days()).map(|day| Slot { day, shift, skill });
        let days = slots.map(|slot| Staffing { staffed: staffed(slot), wanted: ward.demand[slot].optimal });
        CoverRow { label: words::post(ward, Post { shift, skill }), days: days.collect() }
    });
    let mut crews: IndexMap<&str, (Vec<Staffing>, &Crew)> = IndexMap::new();
    for (crew, reason) in ward.crews.iter().zip(view.real.iter().flat_map(|real| &real.reasons.crews)) {
        if let (Gist::Cover(label), Some(min)) = (&reason.gist, crew.limits.min) {
            let day =
                &mut crews.entry(label).or_insert_with(|| (vec![Staffing::default(); ward.days()], crew)).0
                    [crew.day];
            day.wanted = day.wanted.max(min.bound);
        }
    }
    let crews = crews.into_iter().map(|(label, (mut days, crew))| {
        days.iter_mut()
            .enumerate()
            .for_each(|(day, staffing)| staffing.staffed = crew.sum(|nurse| duties[nurse][day]) as u32);
        CoverRow { label: label.into(), days }
    });
    posts.chain(crews).filter(|row| row.days.iter().any(|day| day.wanted > 0)).collect()
}

/// The label of the row of [`cover`] that a violation belongs to.
pub fn cover_label(view: &View, violation: &Violation) -> Option<String> {
    match (&violation.fault, violation.cause) {
        (Fault::Cover { post, .. }, _) => Some(words::post(&view.outcome.ward, *post)),
        (_, Cause::Crew(crew)) => match &view.real?.reasons.crews[crew].gist {
            Gist::Cover(label) => Some(label.to_string()),
            _ => None,
        },
        _ => None,
    }
}

/// For the Roster sheet.
pub fn figures(view: &View) -> Figures {
    let totals = (0..view.outcome.ward.nurses.len()).map(|nurse| workload(view, nurse).totals());
    let signs = view.shift_signs().into_iter().chain(view.absence_signs());
    Figures {
        totals: totals.collect(),
        cover: cover(view),
        legend: signs.map(|sign| (sign.code.clone(), sign.meaning())).collect(),
    }
}
