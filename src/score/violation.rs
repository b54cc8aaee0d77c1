//! One broken rule: whose, when, and by how much.

use std::ops::RangeInclusive;

use crate::model::{Cost, Duties, Post, Running, Topic, Weight};

#[derive(Clone, Debug)]
pub struct Violation {
    pub topic: Topic,
    /// Nobody for a fault in the cover.
    pub nurse: Option<usize>,
    /// The days concerned, as far as they lie inside the horizon.
    pub days: RangeInclusive<usize>,
    pub units: u32,
    pub weight: Weight,
    pub fault: Fault,
}

#[derive(Clone, Debug)]
pub enum Fault {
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
        bound: u32,
    },
    Total {
        running: Option<Running>,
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
        matches!(self.fault, Fault::Total { .. })
    }

    /// Nothing for a hard rule: those are counted apart.
    pub fn cost(&self) -> Cost {
        self.weight.times(self.units).unwrap_or(0)
    }

    pub(super) fn matters(&self) -> bool {
        self.units > 0 && self.weight != Weight::FREE
    }
}
