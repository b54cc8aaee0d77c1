//! The names of a roster's days.

use std::ops::RangeInclusive;

use chrono::{Datelike, Days, NaiveDate};

use crate::compile::Compiled;
use crate::model::{WEEK, WEEKDAYS};

#[derive(Clone, Copy)]
pub struct Calendar {
    /// The index in the horizon of the roster's first week.
    pub first_week: usize,
    /// The date of the roster's first day. Without one, that is a Monday.
    pub start: Option<NaiveDate>,
}

impl Calendar {
    pub fn of(real: &Compiled) -> Self {
        Self { first_week: 0, start: Some(real.period.start) }
    }

    pub fn date(&self, day: usize) -> Option<NaiveDate> {
        self.start?.checked_add_days(Days::new(day as u64))
    }

    pub fn weekday(&self, day: usize) -> &'static str {
        WEEKDAYS[self.date(day).map_or(day % WEEK, |date| date.weekday().num_days_from_monday() as usize)]
    }

    pub fn day(&self, day: usize) -> String {
        let weekday = &self.weekday(day)[..3];
        match self.date(day) {
            Some(date) => format!("{weekday} {date}"),
            None => format!("week {} {weekday}", self.first_week + day / WEEK),
        }
    }

    pub fn days(&self, days: &RangeInclusive<usize>) -> String {
        let (first, last) = (*days.start(), *days.end());
        if first == last { self.day(first) } else { format!("{} to {}", self.day(first), self.day(last)) }
    }

    pub fn week(&self, week: usize) -> String {
        self.date(week * WEEK).map_or(format!("week {}", self.first_week + week), |date| date.to_string())
    }
}
