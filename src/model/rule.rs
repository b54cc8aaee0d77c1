//! Rules on one nurse's row. There are two shapes: the length of runs, and the number of patterns.

use std::ops::Range;

use super::{Count, Duties, Limits, Past, Running, Topic, WEEK};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    Streak(Streak),
    Count(Count),
}

impl Rule {
    pub fn topic(&self) -> Topic {
        match self {
            Self::Streak(Streak { topic, .. }) | Self::Count(Count { topic, .. }) => *topic,
        }
    }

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

    /// Whether it has a limit at all.
    pub fn is_active(&self) -> bool {
        self.limits().iter().next().is_some()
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
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Streak {
    pub topic: Topic,
    pub duties: Duties,
    pub limits: Limits,
    pub runs: Runs,
    /// A run with one of these days, such as leave among days off, is not too long. Only [`Runs::Ongoing`] has any.
    /// They ascend, and −1 stands for any day of the run that the past leaves open.
    pub lifted: Vec<isize>,
}

/// What runs are made of, and how those at the borders of the horizon count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Runs {
    /// Days. A run continues from the past, where its excess has been paid for, and one that is still open on
    /// the last day is never too short.
    Ongoing,
    /// Days. A run that touches either border is never too short.
    Inner,
    /// Days. Every run counts in full.
    Whole,
    /// Weekends, each of which belongs to a run if any of its days has one of the duties. Every run counts in full.
    Weekends(Weekend),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Weekend {
    /// Its first day, among the horizon's first seven.
    pub first: usize,
    /// Less than a week.
    pub days: usize,
}

impl Weekend {
    /// The days of each weekend, as far as they lie in the horizon.
    pub fn within(self, horizon: usize) -> impl Iterator<Item = Range<usize>> {
        let ends = ((self.first + self.days - 1) % WEEK + 1..).step_by(WEEK);
        ends.map(move |end| end.saturating_sub(self.days)..end.min(horizon))
            .take_while(|days| !days.is_empty())
    }
}

impl Streak {
    /// A lifted day forgives at most so many days of excess before it, which keeps the automaton of a year small.
    pub const FORGIVEN: u32 = 14;

    pub fn rule(topic: Topic, duties: Duties, limits: Limits, runs: Runs) -> Rule {
        Rule::Streak(Self { topic, duties, limits, runs, lifted: Vec::new() })
    }

    /// The days of each link that a run can have.
    pub fn links(&self, horizon: usize) -> Vec<Range<usize>> {
        match self.runs {
            Runs::Weekends(weekend) => weekend.within(horizon).collect(),
            _ => (0..horizon).map(|day| day..day + 1).collect(),
        }
    }

    /// The length of the run that the past leaves open.
    pub fn carried(&self, past: &Past) -> u32 {
        if self.runs == Runs::Ongoing { past.streak(self.duties) } else { 0 }
    }

    /// Whether a run that starts on the first day is exempt from the minimum.
    pub fn spares_first(&self) -> bool {
        self.runs == Runs::Inner
    }

    /// Whether a run that includes the last day is exempt from the minimum.
    pub fn spares_last(&self) -> bool {
        matches!(self.runs, Runs::Ongoing | Runs::Inner)
    }
}
