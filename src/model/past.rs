//! What a nurse did before the first day.

use super::{Duties, Duty, Running};

/// Consecutive days of which it is only known that each was one of `duties`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch {
    pub duties: Duties,
    pub days: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Past {
    pub assignments: u32,
    pub weekends: u32,
    /// Oldest first; the last one ends on the eve of the first day.
    pub stretches: Vec<Stretch>,
}

impl Past {
    /// The length of the run of `duties` that is still open.
    pub fn streak(&self, duties: Duties) -> u32 {
        let open = self.stretches.iter().rev().take_while(|stretch| stretch.duties.is_within(duties));
        open.map(|stretch| stretch.days).sum()
    }

    /// Whether the day `ago` days before the first is known to have been one of `duties`.
    pub fn was(&self, ago: usize, duties: Duties) -> bool {
        let mut passed = 0;
        let stretch = self.stretches.iter().rev().find(|stretch| {
            passed += stretch.days as usize;
            passed >= ago
        });
        stretch.is_some_and(|stretch| stretch.duties.is_within(duties))
    }

    pub fn last_duty(&self) -> Option<Duty> {
        self.stretches.last()?.duties.single()
    }

    pub fn total(&self, running: Option<Running>) -> u32 {
        match running {
            Some(Running::Assignments) => self.assignments,
            Some(Running::Weekends) => self.weekends,
            None => 0,
        }
    }
}
