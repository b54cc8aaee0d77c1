//! What it costs to miss a rule, and the limits that a rule sets.

use super::Cost;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Weight {
    /// The cost of each unit by which the rule is missed.
    Soft(u32),
    /// Times the square of the units. Only the limits of a count have such weights.
    Squared(u32),
    Hard,
}

impl Weight {
    pub const FREE: Self = Self::Soft(0);

    /// The cost of missing by `units`, or `None` where that is not allowed.
    pub fn times(self, units: u32) -> Option<Cost> {
        match self {
            Self::Soft(weight) => Some(Cost::from(weight) * Cost::from(units)),
            Self::Squared(weight) => Some(Cost::from(weight) * Cost::from(units).pow(2)),
            Self::Hard => (units == 0).then_some(0),
        }
    }

    /// The cost of the first unit.
    pub fn soft(self) -> Option<u32> {
        match self {
            Self::Soft(weight) | Self::Squared(weight) => Some(weight),
            Self::Hard => None,
        }
    }

    pub fn scaled(self, factor: u32) -> Self {
        match self {
            Self::Soft(weight) => Self::Soft(weight.saturating_mul(factor)),
            Self::Squared(weight) => Self::Squared(weight.saturating_mul(factor)),
            Self::Hard => Self::Hard,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limit {
    pub bound: u32,
    pub weight: Weight,
}

impl Limit {
    /// As a minimum, the cost of this value.
    pub fn shortfall(self, value: u32) -> Option<Cost> {
        self.weight.times(self.bound.saturating_sub(value))
    }

    /// As a maximum, the cost of this value.
    pub fn excess(self, value: u32) -> Option<Cost> {
        self.weight.times(value.saturating_sub(self.bound))
    }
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

    pub fn at_least(bound: u32, weight: Weight) -> Self {
        Self { min: Some(Limit { bound, weight }), max: None }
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

    pub fn is_linear(&self) -> bool {
        !self.iter().any(|limit| matches!(limit.weight, Weight::Squared(_)))
    }
}
