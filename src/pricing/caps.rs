//! Hard maxima that are kept out of an automaton, because each would multiply its states.
//!
//! Pricing puts a toll on what they count, which keeps its bound valid, and bans the excess from a row.

use std::ops::Range;

use crate::model::{Anchor, Count, Duties, Duty, Limit, Past, Rule, Running, Weekend, Weight};

/// At most `bound` of some periods may have one of `duties`.
#[derive(Clone, Debug)]
pub struct Cap {
    pub duties: Duties,
    pub bound: u32,
    /// Single days, or weekends.
    pub periods: Vec<Range<usize>>,
}

impl Cap {
    /// The rule as a cap, if it is one for nurses with these pasts.
    pub fn of(rule: &Rule, days: usize, pasts: &[&Past]) -> Option<Self> {
        let count = rule.count().filter(|count| count.period.is_none() && count.limits.min.is_none())?;
        let Some(Limit { bound: bound @ 1.., weight: Weight::Hard }) = count.limits.max else { return None };
        if pasts.iter().any(|past| past.total(count.running) > 0) {
            return None;
        }
        let first = count.patterns.first()?;
        let duties = first.steps[0];
        let periods = match (first.anchor, count.running) {
            // A weekend that the first day cuts is counted from the past.
            (Anchor::Weekly(first @ ..6), Some(Running::Weekends)) => {
                Weekend { first, days: 2 }.within(days).collect()
            }
            _ if count.patterns == Count::days(count.topic, duties, count.limits).patterns => {
                (0..days).map(|day| day..day + 1).collect()
            }
            _ => return None,
        };
        Some(Self { duties, bound, periods })
    }

    pub fn is_of_days(&self) -> bool {
        self.periods.iter().all(|days| days.len() == 1)
    }

    /// Whether the row has one of the duties in a period.
    pub fn is_used(&self, period: &Range<usize>, row: &[Duty]) -> bool {
        row[period.clone()].iter().any(|&duty| self.duties.contains(duty))
    }

    /// By how much a row exceeds the cap; negative where it has room.
    pub fn excess(&self, row: &[Duty]) -> i32 {
        self.periods.iter().filter(|period| self.is_used(period, row)).count() as i32 - self.bound as i32
    }
}
