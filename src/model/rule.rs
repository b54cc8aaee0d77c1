//! Rules on one nurse's row. There are two shapes: the length of runs, and the number of patterns.

use super::{Cost, Duties, SATURDAY, Topic, WEEK};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Weight {
    /// The cost of each unit by which the rule is missed.
    Soft(u32),
    Hard,
}

impl Weight {
    pub const FREE: Self = Self::Soft(0);

    /// The cost of missing by `units`, or `None` where that is not allowed.
    pub fn times(self, units: u32) -> Option<Cost> {
        match self {
            Self::Soft(weight) => Some(Cost::from(weight) * Cost::from(units)),
            Self::Hard => (units == 0).then_some(0),
        }
    }

    pub fn soft(self) -> Option<u32> {
        match self {
            Self::Soft(weight) => Some(weight),
            Self::Hard => None,
        }
    }

    pub fn scaled(self, factor: u32) -> Self {
        self.soft().map_or(Self::Hard, |weight| Self::Soft(weight * factor))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limit {
    pub bound: u32,
    pub weight: Weight,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Limits {
    pub min: Option<Limit>,
    pub max: Option<Limit>,
}

impl Limits {
    pub fn between(min: u32, max: u32, weight: Weight) -> Self {
        Self { min: Some(Limit { bound: min, weight }), max: Some(Limit { bound: max, weight }) }
    }

    pub fn at_most(bound: u32, weight: Weight) -> Self {
        Self { min: None, max: Some(Limit { bound, weight }) }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Limit> {
        self.min.iter().chain(&self.max)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Limit> {
        self.min.iter_mut().chain(&mut self.max)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    Streak(Streak),
    Count(Count),
}

impl Rule {
    pub fn limits(&self) -> &Limits {
        match self {
            Self::Streak(Streak { limits, .. }) | Self::Count(Count { limits, .. }) => limits,
        }
    }

    pub fn limits_mut(&mut self) -> &mut Limits {
        match self {
            Self::Streak(Streak { limits, .. }) | Self::Count(Count { limits, .. }) => limits,
        }
    }

    pub fn streak(&self) -> Option<&Streak> {
        match self {
            Self::Streak(streak) => Some(streak),
            Self::Count(_) => None,
        }
    }

    pub fn count(&self) -> Option<&Count> {
        match self {
            Self::Count(count) => Some(count),
            Self::Streak(_) => None,
        }
    }

    pub fn running(&self) -> Option<Running> {
        self.count()?.running
    }
}

/// Limits on the length of each run of `duties`.
///
/// A run continues from the past, where its excess has been paid for. A run that is still open on the
/// last day is never too short.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Streak {
    pub topic: Topic,
    pub duties: Duties,
    pub limits: Limits,
}

/// Limits on how often any of some patterns occurs. An occurrence may begin in the past.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Count {
    pub topic: Topic,
    pub patterns: Vec<Pattern>,
    pub limits: Limits,
    pub running: Option<Running>,
}

/// A total that continues from the past and falls due when the planning period ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Running {
    Assignments,
    Weekends,
}

impl Count {
    /// Each occurrence costs `weight`.
    pub fn unwanted(topic: Topic, patterns: Vec<Pattern>, weight: Weight) -> Self {
        Self { topic, patterns, limits: Limits::at_most(0, weight), running: None }
    }

    pub fn assignments(limits: Limits) -> Self {
        let patterns = vec![Pattern::new([Duties::WORK], Anchor::Anywhere)];
        Self { topic: Topic::TotalAssignments, patterns, limits, running: Some(Running::Assignments) }
    }

    /// Weekends on which Saturday or Sunday is worked.
    pub fn weekends(limits: Limits) -> Self {
        let patterns = vec![
            Pattern::new([Duties::WORK], Anchor::Weekday(SATURDAY)),
            Pattern::new([Duties::REST, Duties::WORK], Anchor::Weekday(SATURDAY)),
        ];
        Self { topic: Topic::WorkingWeekends, patterns, limits, running: Some(Running::Weekends) }
    }

    /// Weekends on which just one of Saturday and Sunday is worked.
    pub fn split_weekends(weight: Weight) -> Self {
        let halves = [[Duties::WORK, Duties::REST], [Duties::REST, Duties::WORK]];
        let patterns = halves.map(|steps| Pattern::new(steps, Anchor::Weekday(SATURDAY)));
        Self::unwanted(Topic::CompleteWeekends, patterns.into(), weight)
    }

    /// Whether every single occurrence is a violation.
    pub fn is_unwanted(&self) -> bool {
        self.running.is_none()
            && self.limits.min.is_none()
            && self.limits.max.is_some_and(|max| max.bound == 0)
    }
}

/// Duties on consecutive days.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub steps: Vec<Duties>,
    pub anchor: Anchor,
    /// What one occurrence adds to the count.
    pub amount: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Anchor {
    Anywhere,
    /// The first step falls on this weekday.
    Weekday(usize),
    /// The last step falls on this day.
    EndsOn(usize),
}

impl Pattern {
    pub fn new(steps: impl IntoIterator<Item = Duties>, anchor: Anchor) -> Self {
        Self { steps: steps.into_iter().collect(), anchor, amount: 1 }
    }

    /// Whether an occurrence may start on `day`, which is negative in the past. Day 0 is a Monday.
    pub fn may_start(&self, day: isize) -> bool {
        match self.anchor {
            Anchor::Anywhere => true,
            Anchor::Weekday(weekday) => day.rem_euclid(WEEK as isize) == weekday as isize,
            Anchor::EndsOn(last) => day + self.steps.len() as isize == last as isize + 1,
        }
    }
}
