//! The shifts: their names, their clocks, and which stand in for others.

use chrono::{NaiveDate, Timelike};
use itertools::{Itertools, iproduct};

use super::checker::Checker;
use super::codes::is_reserved;
use super::contract::{given, whole_limits};
use super::{Because, Context, Reason};
use crate::description::{Names, Part, Place, RuleName, Shift};
use crate::error::quoted;
use crate::model::size::MOST_KINDS;
use crate::model::{Clock, Duties, Duty, Rule, Runs, StandIn, Streak, Topic, duty_of, shift_of};

/// A shift of the model: one of the ward's, or a code for work away from it.
pub struct Kind {
    pub name: String,
    pub code: String,
    pub clock: Clock,
    pub is_night: bool,
    pub is_away: bool,
    /// Whether its hours are each person's usual day rather than the clock's.
    pub(super) is_usual_day: bool,
    pub(super) not_next: Duties,
    pub(super) covers: Duties,
}

pub struct Shifts {
    /// Of the ward's own shifts. Their codes are other spellings.
    pub names: Names,
    /// The ward's own first.
    pub kinds: Vec<Kind>,
}

impl Shifts {
    pub(super) fn resolve(checker: &Checker) -> Self {
        let all = &checker.description.shifts;
        let mut shifts = Self { names: Names::new("shift"), kinds: Vec::new() };
        if !checker.fits(Part::SHIFTS.item(MOST_KINDS)("shift"), all.len(), MOST_KINDS, "shifts") {
            return shifts;
        }
        if all.is_empty() {
            checker.complain(Part::SHIFTS.item(0)("shift"), "expected at least one shift");
        }
        for (index, shift) in all.iter().enumerate() {
            checker.define(Part::SHIFTS.item(index)("shift"), &mut shifts.names, &shift.shift);
        }
        all.iter().enumerate().for_each(|(index, shift)| shifts.add_code(checker, index, shift));
        shifts.kinds =
            all.iter().enumerate().map(|(index, shift)| shifts.kind_of(checker, index, shift)).collect();
        // Warshall's closure: a double that covers the long day covers what that does.
        for (middle, shift) in iproduct!(0..all.len(), 0..all.len()) {
            if shifts.kinds[shift].covers.contains(duty_of(middle)) {
                shifts.kinds[shift].covers = shifts.kinds[shift].covers | shifts.kinds[middle].covers;
            }
        }
        for shift in (0..all.len()).filter(|&shift| shifts.kinds[shift].covers.contains(duty_of(shift))) {
            checker.complain(Part::SHIFTS.item(shift)("covers"), "a shift cannot cover itself");
        }
        for (shift, kind) in shifts.kinds.iter().enumerate() {
            let banned_after_part =
                kind.covers.iter().filter_map(|part| shifts.kind(part)).any(|part| !part.not_next.is_empty());
            if banned_after_part && kind.not_next.is_empty() {
                let cause = format_args!(
                    "{} does not take over `Not followed by` from the shifts that it covers",
                    kind.name
                );
                checker.note(Part::SHIFTS.item(shift)("covers"), cause);
            }
        }
        shifts
    }

    fn add_code(&mut self, checker: &Checker, index: usize, shift: &Shift) {
        let at = Part::SHIFTS.item(index);
        for (field, text) in [("shift", Some(&shift.shift)), ("code", shift.code.as_ref())] {
            if let Some(text) = text.filter(|text| is_reserved(text)) {
                checker.complain(
                    at(field),
                    format_args!("{} is a reserved word and cannot name a shift", quoted(text)),
                );
            }
        }
        let Some(code) = &shift.code else { return };
        checker.name(at("code"), code);
        if !self.names.alias(code, index) {
            checker.complain(at("code"), format_args!("{} already stands for another shift", quoted(code)));
        }
    }

    fn kind_of(&self, checker: &Checker, index: usize, shift: &Shift) -> Kind {
        let at = Part::SHIFTS.item(index);
        checker.number(at("hours"), shift.hours, 24);
        checker.bounds([at("min_in_a_row"), at("max_in_a_row")], shift.min_in_a_row, shift.max_in_a_row);
        let mut clock = Clock { start: shift.start.0, end: shift.end.0, minutes: 0 };
        let (from, to) = clock.on(NaiveDate::default());
        let length = (to - from).num_minutes() as u32;
        clock.minutes = shift.hours.map_or(length, minutes);
        note_doubts(checker, index, shift, &clock, length);
        Kind {
            name: shift.shift.clone(),
            code: shift.code.clone().unwrap_or(shift.shift.clone()),
            clock,
            is_night: shift.night.unwrap_or(clock.is_night()),
            is_away: false,
            is_usual_day: false,
            not_next: self.listed(checker, at("not_followed_by"), &shift.not_followed_by),
            covers: self.listed(checker, at("covers"), &shift.covers),
        }
    }

    pub(super) fn listed(&self, checker: &Checker, place: Place, names: &[String]) -> Duties {
        names.iter().filter_map(|name| checker.find(place, &self.names, name)).map(duty_of).collect()
    }

    pub fn kind(&self, duty: Duty) -> Option<&Kind> {
        self.kinds.get(shift_of(duty)?)
    }

    /// The shifts of which something holds.
    pub fn such_that(&self, holds: impl Fn(&Kind) -> bool) -> Duties {
        self.kinds.iter().positions(holds).map(duty_of).collect()
    }

    pub fn nights(&self) -> Duties {
        self.such_that(|kind| kind.is_night)
    }

    /// These shifts, and those that stand in for any of them.
    pub fn with_stand_ins(&self, duties: Duties) -> Duties {
        duties | self.such_that(|kind| !(kind.covers & duties).is_empty())
    }

    /// A rule on a shift says nothing of a long day that covers it, which may not be what was meant.
    pub(super) fn note_stand_ins(&self, checker: &Checker, place: Place, listed: Duties) {
        let others = self.with_stand_ins(listed) - listed;
        if !others.is_empty() {
            checker.note(
                place,
                format_args!(
                    "this leaves out {}, which covers it; add that if it is meant too",
                    self.named(others, " and ")
                ),
            );
        }
    }

    /// The minutes of each of the ward's own shifts.
    pub fn lengths(&self) -> impl Iterator<Item = u32> + Clone {
        self.kinds[..self.names.len()].iter().map(|kind| kind.clock.minutes)
    }

    pub(super) fn named(&self, duties: Duties, joint: &str) -> String {
        duties.iter().filter_map(|duty| self.kind(duty)).map(|kind| &kind.name).join(joint)
    }

    pub(super) fn stand_ins(&self) -> Vec<StandIn> {
        let of_shift = |(shift, kind): (usize, &Kind)| {
            kind.covers.iter().filter_map(shift_of).map(move |covers| StandIn { shift, covers })
        };
        self.kinds.iter().enumerate().flat_map(of_shift).collect()
    }

    /// The limits on runs of one shift.
    pub(super) fn runs(&self, context: &Context) -> Vec<Because<Rule>> {
        let rule = |(index, shift): (usize, &Shift)| {
            let (at, Shift { min_in_a_row: min, max_in_a_row: max, .. }) = (Part::SHIFTS.item(index), shift);
            let limits = whole_limits(*min, *max, context.weight(RuleName::SameShiftInARow));
            let places = given([(min, at("min_in_a_row")), (max, at("max_in_a_row"))]);
            let streak = Streak::rule(Topic::Consecutive, Duties::shift(index), limits, Runs::Ongoing);
            Reason::weighted(RuleName::SameShiftInARow, places).of(streak)
        };
        context.description.shifts.iter().enumerate().map(rule).collect()
    }
}

pub fn minutes(hours: f64) -> u32 {
    (hours * 60.0).round() as u32
}

/// `length` is the clock's, in minutes.
fn note_doubts(checker: &Checker, index: usize, shift: &Shift, clock: &Clock, length: u32) {
    const DAY: u32 = 24 * 60;
    let (at, name) = (Part::SHIFTS.item(index), &shift.shift);
    let could_be_afternoon = clock.start.hour() <= 12 && (1..12).contains(&clock.end.hour());
    if could_be_afternoon
        && length > 16 * 60
        && length < DAY
        && (shift.hours.is_none() || clock.minutes <= DAY / 2)
    {
        let (hours, afternoon) = (f64::from(length) / 60.0, clock.end + chrono::TimeDelta::hours(12));
        let advice = format_args!("if it ends in the afternoon, write {}", afternoon.format("%H:%M"));
        checker.note(
            at("end"),
            format_args!("{name} is read as {hours:.0} hours long, into the next day; {advice}"),
        );
    }
    if shift.night.is_none() && clock.is_night() && clock.minutes == 0 {
        let advice = "if it is an on-call, write no in a column `Night`";
        checker.note(at("hours"), format_args!("{name} has no hours but counts as a night; {advice}"));
    }
}
