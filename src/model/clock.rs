//! When a shift is worked.

use chrono::{Days, NaiveDate, NaiveDateTime, NaiveTime, Timelike};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock {
    pub start: NaiveTime,
    /// On the next day, unless it is after the start.
    pub end: NaiveTime,
    /// The minutes that count as work.
    pub minutes: u32,
}

impl Clock {
    /// Its start and its end on the wall clock, if it is the shift of this date.
    pub fn on(&self, date: NaiveDate) -> (NaiveDateTime, NaiveDateTime) {
        (date.and_time(self.start), (date + Days::new((self.end <= self.start).into())).and_time(self.end))
    }

    /// Whether it includes three in the morning.
    pub fn is_night(&self) -> bool {
        let (starts_before, ends_after) = (self.start.hour() < 3, self.end.hour() >= 3);
        if self.end <= self.start { starts_before || ends_after } else { starts_before && ends_after }
    }
}
