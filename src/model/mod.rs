//! Wards, rules and rosters as plain data, the same for every file format.

mod cover;
mod duty;
mod past;
mod roster;
mod rule;
mod topic;
mod ward;

pub use cover::{Cover, Demand, Slot};
pub use duty::{Duties, Duty, OFF, Row, duty_of, shift_of};
pub use past::{Past, Stretch};
pub use roster::{Assignment, Post, Roster};
pub use rule::{Anchor, Count, Limit, Limits, Pattern, Rule, Running, Streak, Weight};
pub use topic::Topic;
pub use ward::{Group, Nurse, Ward, Wish};

/// A penalty: lower is better.
pub type Cost = i64;

pub const WEEK: usize = 7;

/// Weekdays count from 0, a Monday.
pub const SATURDAY: usize = 5;

pub const WEEKDAYS: [&str; WEEK] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
