//! Why no roster keeps the hard rules, and what would give one.

use super::{Remedy, Requirement, Requirements, Shortage, conflict, remedy};
use crate::compile::Compiled;
use crate::stages::{Job, Outcome};

pub struct Obstacle {
    pub requirements: Requirements,
    pub shortages: Vec<Shortage>,
    /// Where counting shows nothing: a few requirements that cannot all hold.
    pub conflict: Vec<Requirement>,
    /// The smallest first.
    pub remedies: Vec<Remedy>,
}

impl Obstacle {
    pub(super) fn find(
        real: &Compiled,
        requirements: Requirements,
        shortages: Vec<Shortage>,
        best: &Outcome,
        job: &Job,
    ) -> Self {
        let conflict =
            if shortages.is_empty() { conflict::find(&requirements, &best.score, job) } else { Vec::new() };
        let counted = shortages
            .iter()
            .flat_map(|shortage| shortage.limits.iter().chain(&shortage.bars).chain(&shortage.asked));
        let suspects: Vec<Requirement> = counted.chain(&conflict).copied().collect();
        let remedies = remedy::find(real, &requirements, &suspects, job);
        Self { requirements, shortages, conflict, remedies }
    }

    /// Otherwise a longer search may still find a roster.
    pub fn is_proved(&self) -> bool {
        !self.shortages.is_empty() || !self.conflict.is_empty()
    }
}
