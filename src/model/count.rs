//! The rule on how often patterns of duties occur.

use std::ops::RangeInclusive;

use super::{Duties, Limits, Topic, WEEK, Weight};

/// Limits on how often any of some patterns occurs. An occurrence may begin in the past.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Count {
    pub topic: Topic,
    pub patterns: Vec<Pattern>,
    pub limits: Limits,
    pub unit: Unit,
    /// Only occurrences that lie wholly in these days count. They are days of the horizon.
    pub period: Option<RangeInclusive<usize>>,
    pub running: Option<Running>,
}

/// What is counted, for reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unit {
    Occurrence,
    /// Days with one of these duties.
    Day(Duties),
    Weekend,
    RefusedRequest,
    /// So many minutes of work.
    Minutes(u32),
}

/// A total that continues from the past and falls due when the planning period ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Running {
    Assignments,
    Weekends,
}

impl Count {
    pub fn new(topic: Topic, patterns: Vec<Pattern>, limits: Limits) -> Self {
        Self { topic, patterns, limits, unit: Unit::Occurrence, period: None, running: None }
    }

    /// Each occurrence costs `weight`.
    pub fn unwanted(topic: Topic, patterns: Vec<Pattern>, weight: Weight) -> Self {
        Self::new(topic, patterns, Limits::at_most(0, weight))
    }

    /// The days with one of the duties.
    pub fn days(topic: Topic, duties: Duties, limits: Limits) -> Self {
        Self {
            unit: Unit::Day(duties),
            ..Self::new(topic, vec![Pattern::new([duties], Anchor::Anywhere)], limits)
        }
    }

    pub fn assignments(limits: Limits) -> Self {
        Self {
            running: Some(Running::Assignments),
            ..Self::days(Topic::TotalAssignments, Duties::WORK, limits)
        }
    }

    /// Working time in steps of `step` minutes, with the steps of each shift.
    pub fn time(lengths: impl IntoIterator<Item = u32>, step: u32, limits: Limits) -> Self {
        let pattern =
            |(shift, amount)| Pattern { amount, ..Pattern::new([Duties::shift(shift)], Anchor::Anywhere) };
        let patterns = lengths.into_iter().enumerate().map(pattern).collect();
        Self { unit: Unit::Minutes(step), ..Self::new(Topic::WorkingTime, patterns, limits) }
    }

    /// Weekends on which Saturday or Sunday is worked. `saturday` is the horizon's first.
    pub fn weekends(saturday: usize, limits: Limits) -> Self {
        let patterns = vec![
            Pattern::new([Duties::WORK], Anchor::Weekly(saturday)),
            Pattern::new([Duties::REST, Duties::WORK], Anchor::Weekly(saturday)),
        ];
        Self {
            unit: Unit::Weekend,
            running: Some(Running::Weekends),
            ..Self::new(Topic::WorkingWeekends, patterns, limits)
        }
    }

    /// Weekends on which just one of Saturday and Sunday is worked.
    pub fn split_weekends(saturday: usize, weight: Weight) -> Self {
        let halves = [[Duties::WORK, Duties::REST], [Duties::REST, Duties::WORK]];
        let patterns = halves.map(|steps| Pattern::new(steps, Anchor::Weekly(saturday)));
        Self::unwanted(Topic::CompleteWeekends, patterns.into(), weight)
    }

    /// `next` holds, per shift, those that may not follow it.
    pub fn successions(next: &[Duties], weight: Weight) -> Self {
        let banned = next.iter().enumerate().filter(|(_, next)| !next.is_empty());
        let patterns =
            banned.map(|(first, &next)| Pattern::new([Duties::shift(first), next], Anchor::Anywhere));
        Self::unwanted(Topic::Succession, patterns.collect(), weight)
    }

    /// Whether every single occurrence is a violation.
    pub fn is_unwanted(&self) -> bool {
        self.running.is_none()
            && self.unit != Unit::RefusedRequest
            && self.limits.is_linear()
            && self.limits.min.is_none()
            && self.limits.max.is_some_and(|max| max.bound == 0)
    }

    /// Whether an occurrence that starts on `day`, which is negative in the past, would count.
    pub fn admits(&self, pattern: &Pattern, day: isize) -> bool {
        let last = day + pattern.steps.len() as isize - 1;
        let is_anchored = match pattern.anchor {
            Anchor::Anywhere => true,
            Anchor::Weekly(first) => day.rem_euclid(WEEK as isize) == first as isize,
            Anchor::EndsOn(end) => last == end as isize,
        };
        is_anchored
            && self
                .period
                .as_ref()
                .is_none_or(|days| *days.start() as isize <= day && last <= *days.end() as isize)
    }
}

/// Duties on consecutive days.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    /// Never empty.
    pub steps: Vec<Duties>,
    pub anchor: Anchor,
    /// What one occurrence adds to the count.
    pub amount: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Anchor {
    Anywhere,
    /// The first step falls on this day of the horizon's first seven, or whole weeks from it.
    Weekly(usize),
    /// The last step falls on this day.
    EndsOn(usize),
}

impl Pattern {
    pub fn new(steps: impl IntoIterator<Item = Duties>, anchor: Anchor) -> Self {
        Self { steps: steps.into_iter().collect(), anchor, amount: 1 }
    }
}
