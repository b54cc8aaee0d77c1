//! Wards, rules and rosters as plain data, the same for every file format.

mod clock;
mod count;
mod cover;
mod crew;
mod duty;
mod past;
mod roster;
mod rule;
pub mod size;
mod topic;
mod ward;
mod weight;

use chrono::{Datelike, NaiveDate};
pub use clock::Clock;
pub use count::{Anchor, Count, Pattern, Running, Unit};
pub use cover::{Cover, Demand, Shortfall, Slot};
pub use crew::{Crew, StandIn, Term};
pub use duty::{Duties, Duty, OFF, Row, duty_of, shift_of};
pub use past::{Past, Stretch};
pub use roster::{Assignment, Post, Roster};
pub use rule::{Rule, Runs, Streak, Weekend};
pub use topic::Topic;
pub use ward::{Group, Nurse, Part, Ward, Wish};
pub use weight::{Limit, Limits, Weight};

/// A penalty: lower is better.
pub type Cost = i64;

/// The skill of a demand that names none. Everyone has it.
pub const ANYONE: &str = "anyone";

pub const WEEK: usize = 7;

/// Weekdays count from 0, a Monday.
pub const SATURDAY: usize = 5;

pub const WEEKDAYS: [&str; WEEK] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/// The weekday of this name or its first three letters, in any case.
pub fn weekday_named(text: &str) -> Option<usize> {
    WEEKDAYS.iter().position(|day| [*day, &day[..3]].iter().any(|name| name.eq_ignore_ascii_case(text)))
}

/// The days from a date to the first that is this weekday.
pub fn days_until(weekday: usize, from: NaiveDate) -> usize {
    (weekday + WEEK - from.weekday().num_days_from_monday() as usize) % WEEK
}

/// Of some numbers; 0 if all are 0.
pub fn greatest_common_divisor(numbers: impl IntoIterator<Item = u32>) -> u32 {
    fn of_two(a: u32, b: u32) -> u32 {
        if b == 0 { a } else { of_two(b, a % b) }
    }
    numbers.into_iter().fold(0, of_two)
}
