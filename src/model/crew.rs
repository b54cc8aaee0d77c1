//! Rules that tie the nurses of one day together, beyond the cover of each skill.

use super::{Duties, Duty, Limits, Topic};

/// Limits on a sum over the duties of some nurses on one day. Its weights are hard or linear.
///
/// "A Senior on the night shift" adds 1 for each Senior and is at least 1. "A student works with her mentor" adds 1
/// for the student and −1 for the mentor, and is at most 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Crew {
    pub topic: Topic,
    pub day: usize,
    /// At most one for each nurse.
    pub terms: Vec<Term>,
    pub limits: Limits,
}

/// What a nurse adds to the sum if she has one of the duties, none of which is the day off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    pub nurse: usize,
    pub duties: Duties,
    pub amount: i32,
}

impl Crew {
    /// The sum, given each nurse's duty on its day.
    pub fn sum(&self, duty_of: impl Fn(usize) -> Duty) -> i32 {
        let present = self.terms.iter().filter(|term| term.duties.contains(duty_of(term.nurse)));
        present.map(|term| term.amount).sum()
    }
}

/// Whoever works `shift` also counts towards the cover of `covers`, in any one of her skills: a long day stands in for
/// the early and for the late shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StandIn {
    pub shift: usize,
    pub covers: usize,
}
