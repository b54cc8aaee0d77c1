//! The evaluator: slow, obvious, and the source of every cost that a user sees.

mod cover;
mod crew;
mod nurse;
mod successor;
mod violation;

pub use nurse::{counted, row_violations};
pub use successor::successor;
pub use violation::{Cause, Fault, Violation};

use crate::model::{Cost, Roster, Shortfall, Topic, Ward};

#[derive(Clone, Debug)]
pub struct Score {
    /// Broken hard rules first, then unfilled shifts, then by day and nurse.
    pub violations: Vec<Violation>,
}

/// What the methods minimise. Every missing nurse counts, so that giving up a short slot never pays.
pub fn score(ward: &Ward, roster: &Roster) -> Score {
    evaluate(ward, roster, Shortfall::PerNurse)
}

/// What a user is shown. It differs from [`score`] only for a roster below its minimum cover.
pub fn reported_score(ward: &Ward, roster: &Roster) -> Score {
    evaluate(ward, roster, ward.shortfall)
}

fn evaluate(ward: &Ward, roster: &Roster, shortfall: Shortfall) -> Score {
    let mut violations = cover::violations(ward, roster, shortfall);
    let rows = roster.rows();
    violations.extend(crew::violations(ward, &rows));
    for (index, row) in rows.iter().enumerate() {
        violations.extend(row_violations(ward, index, row));
    }
    violations.sort_by_key(|violation| {
        (
            !violation.is_hard(),
            violation.topic != Topic::OptimalCoverage,
            *violation.days.start(),
            violation.nurse,
        )
    });
    Score { violations }
}

impl Score {
    pub fn is_feasible(&self) -> bool {
        !self.violations.iter().any(Violation::is_hard)
    }

    pub fn total(&self) -> Cost {
        self.violations.iter().map(Violation::cost).sum()
    }

    pub(crate) fn total_if_feasible(&self) -> Option<Cost> {
        self.is_feasible().then(|| self.total())
    }

    pub fn cost(&self, topic: Topic) -> Cost {
        self.under(topic).map(Violation::cost).sum()
    }

    /// The units by which the hard rules of a topic are missed.
    pub fn broken(&self, topic: Topic) -> u64 {
        self.under(topic)
            .filter(|violation| violation.is_hard())
            .map(|violation| u64::from(violation.units))
            .sum()
    }

    fn under(&self, topic: Topic) -> impl Iterator<Item = &Violation> {
        self.violations.iter().filter(move |violation| violation.topic == topic)
    }
}
