//! One broken rule: whose, when, and by how much.

use std::ops::RangeInclusive;

use crate::model::{Cost, Duties, Post, Topic, Unit, Weight};

#[derive(Clone, Debug)]
pub struct Violation {
    pub topic: Topic,
    pub cause: Cause,
    /// Nobody for a fault in the cover.
    pub nurse: Option<usize>,
    /// The days concerned, as far as they lie inside the horizon.
    pub days: RangeInclusive<usize>,
    pub units: u32,
    pub weight: Weight,
    pub fault: Fault,
}

/// Where in the ward the broken rule stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    /// The demand, or who fills it.
    Posts,
    /// The index among the nurse's rules.
    Rule(usize),
    /// The index among her wishes.
    Wish(usize),
    Crew(usize),
}

#[derive(Clone, Debug)]
pub enum Fault {
    Crew {
        sum: i32,
        bound: u32,
    },
    Cover {
        post: Post,
        staffed: u32,
        wanted: u32,
    },
    Unqualified(Post),
    SecondShift(Post),
    Wish(Duties),
    Streak {
        duties: Duties,
        length: u32,
        /// Otherwise of days.
        of_weekends: bool,
        bound: u32,
    },
    Total {
        unit: Unit,
        /// Whether only some days count.
        is_partial: bool,
        count: u32,
        bound: u32,
    },
    /// An unwanted pattern, with what was done on each of its days.
    Pattern(Vec<Duties>),
}

impl Violation {
    pub fn is_hard(&self) -> bool {
        self.weight == Weight::Hard
    }

    /// Whether it concerns the horizon as a whole rather than certain days.
    pub fn is_total(&self) -> bool {
        matches!(self.fault, Fault::Total { is_partial: false, .. })
    }

    /// Nothing for a hard rule: those are counted apart.
    pub fn cost(&self) -> Cost {
        self.weight.times(self.units).unwrap_or(0)
    }

    /// Whether it is the same fault as another, by at least as much.
    pub fn is_as_bad_as(&self, other: &Self) -> bool {
        let post = |violation: &Self| {
            if let Fault::Cover { post, .. } = violation.fault { Some(post) } else { None }
        };
        (self.cause, self.topic, self.nurse, &self.days, self.weight, post(self))
            == (other.cause, other.topic, other.nurse, &other.days, other.weight, post(other))
            && self.units >= other.units
    }

    pub(super) fn matters(&self) -> bool {
        self.units > 0 && self.weight != Weight::FREE
    }
}
