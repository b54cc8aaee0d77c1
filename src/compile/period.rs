//! The days that are planned, as dates.

use std::collections::BTreeSet;
use std::ops::Range;

use chrono::{Datelike, Days, Months, NaiveDate, TimeDelta};

use super::checker::Checker;
use crate::description::{Day, Part, Per, Place};
use crate::model::size::MOST_WEEKS;
use crate::model::{SATURDAY, WEEK, days_until};

#[derive(Clone)]
pub struct Period {
    pub start: NaiveDate,
    pub days: usize,
    /// The first so many days have a known demand. At least one.
    pub known_days: usize,
    pub holidays: BTreeSet<NaiveDate>,
    /// The first date of the roster, its history included.
    pub earliest: NaiveDate,
}

impl Period {
    /// After a mistake its values are only stand-ins.
    pub(super) fn resolve(checker: &Checker) -> Self {
        let description = checker.description;
        let start = checker.date(Place::Setting("start"), description.settings.start);
        let days_to = |field, last: NaiveDate, most: usize| {
            let days =
                usize::try_from((last - start).num_days() + 1).ok().filter(|days| (1..=most).contains(days));
            if days.is_none() {
                let expected = format_args!("expected a date from {start} on, within {most} days");
                checker.complain(Place::Setting(field), format_args!("{expected}, found {last}"));
            }
            days.unwrap_or(1)
        };
        let days = days_to("end", description.settings.end, MOST_WEEKS * WEEK);
        let known = description.settings.demand_known_until;
        let known_days =
            known.map_or(days, |known| days_to("demand_known_until", known, 1_000_000).min(days));
        let firsts = description.roster.iter().filter_map(|row| row.cells.keys().next().copied());
        let earliest = firsts.fold(start, NaiveDate::min);
        for (index, holiday) in description.holidays.iter().enumerate() {
            checker.note_if_bygone(Part::HOLIDAYS.item(index)("date"), holiday.date, earliest);
        }
        let holidays = description.holidays.iter().map(|holiday| holiday.date).collect();
        Self { start, days, known_days, holidays, earliest }
    }

    pub fn date(&self, day: usize) -> NaiveDate {
        self.start + Days::new(day as u64)
    }

    /// The date of a day that may lie in the past.
    pub fn date_at(&self, day: isize) -> NaiveDate {
        self.start + TimeDelta::days(day as i64)
    }

    pub fn day(&self, date: NaiveDate) -> isize {
        (date - self.start).num_days() as isize
    }

    pub fn end(&self) -> NaiveDate {
        self.date(self.days - 1)
    }

    pub fn dates(&self) -> impl Iterator<Item = NaiveDate> + Clone + use<> {
        self.start.iter_days().take(self.days)
    }

    /// The days of the period that lie from one date to another.
    pub fn days_of(&self, from: NaiveDate, to: NaiveDate) -> Range<usize> {
        let clamped = |day: isize| day.clamp(0, self.days as isize) as usize;
        clamped(self.day(from))..clamped(self.day(to) + 1)
    }

    /// The first day that is this weekday.
    pub fn first(&self, weekday: usize) -> usize {
        days_until(weekday, self.start)
    }

    /// Whether a date is one of these days. None stands for all.
    pub fn is_on(&self, date: NaiveDate, days: &[Day]) -> bool {
        let is_holiday = || days.contains(&Day::Holidays) && self.holidays.contains(&date);
        days.is_empty() || days.contains(&Day::WEEKDAYS[weekday(date)]) || is_holiday()
    }

    pub fn opens_on_sunday(&self) -> bool {
        weekday(self.start) == SATURDAY + 1
    }

    /// Those of which a day lies in it.
    pub fn weekends(&self) -> usize {
        (self.first(SATURDAY)..self.days).step_by(WEEK).count() + usize::from(self.opens_on_sunday())
    }

    /// How many such spans it is long.
    pub fn spans(&self, per: Per) -> f64 {
        let by_day = |length: fn(NaiveDate) -> f64| self.dates().map(|date| 1.0 / length(date)).sum::<f64>();
        match per {
            Per::Period => 1.0,
            Per::Days(days) | Per::AnyDays(days) => self.days as f64 / f64::from(days),
            Per::Weeks(weeks) => self.days as f64 / f64::from(weeks) / WEEK as f64,
            Per::Months(count) => {
                let is_whole = |&months: &u32| self.start + Months::new(months) == self.date(self.days);
                let months = (1..=24).find(is_whole).map(f64::from);
                months.unwrap_or_else(|| by_day(|date| date.num_days_in_month().into())) / f64::from(count)
            }
            Per::Year => by_day(|date| if date.leap_year() { 366.0 } else { 365.0 }),
        }
    }

    /// The last day of the period that follows: whole calendar months after such, and else as many days again.
    pub fn next_end(&self) -> NaiveDate {
        let next = self.date(self.days);
        let months = (1..=24).map(Months::new).find(|&months| self.start + months == next);
        match months.filter(|_| self.start.day() == 1) {
            Some(months) => next + months - Days::new(1),
            None => self.date(2 * self.days - 1),
        }
    }
}

/// From 0, a Monday.
pub fn weekday(date: NaiveDate) -> usize {
    date.weekday().num_days_from_monday() as usize
}
