//! The total that pricing keeps in vector lanes rather than in states.

use crate::model::{
    Anchor, Cost, Count, Duties, Duty, Limit, Past, Rule, Running, Weight, greatest_common_divisor,
};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tally {
    /// What each duty adds, in multiples of `step`. Counts are in those too, and bounds are not.
    pub amounts: Vec<i32>,
    pub step: u32,
    pub minima: Vec<Limit>,
    pub maxima: Vec<Limit>,
    running: Option<Running>,
}

impl Tally {
    /// Takes the first total of single days out of the rules, with all others that count the same.
    pub fn split_off<'a>(rules: &[&'a Rule], duties: usize) -> (Self, Vec<&'a Rule>) {
        let measure =
            |rule: &Rule| rule.count().and_then(|count| Some((amounts(count, duties)?, count.running)));
        let chosen = rules.iter().copied().find_map(measure);
        let (own, others): (Vec<&Rule>, _) =
            rules.iter().copied().partition(|rule| chosen.is_some() && measure(rule) == chosen);
        let (amounts, running) = chosen.unwrap_or((vec![0; duties], None));
        let minima = own.iter().filter_map(|rule| rule.limits().min).collect();
        let maxima = own.iter().filter_map(|rule| rule.limits().max).collect();
        let step = greatest_common_divisor(amounts.iter().map(|&amount| amount as u32)).max(1);
        let step = if running.is_some() { 1 } else { step };
        let amounts = amounts.iter().map(|amount| amount / step as i32).collect();
        (Self { amounts, step, minima, maxima, running }, others)
    }

    /// One that counts nothing.
    pub fn none(duties: usize) -> Self {
        Self::split_off(&[], duties).0
    }

    /// About the vectors that hold a node's values.
    pub fn vectors(&self) -> f64 {
        (f64::from(self.bends().1) / 32.0).max(1.0)
    }

    pub fn carried(&self, past: &Past) -> i32 {
        past.total(self.running) as i32
    }

    /// The cost of ending on `count`, or `None` if a hard limit forbids it.
    pub fn total(&self, count: i32) -> Option<Cost> {
        let short = self.minima.iter().map(|min| min.shortfall(count as u32 * self.step));
        let excess = self.maxima.iter().map(|max| max.excess(count as u32 * self.step));
        short.chain(excess).sum()
    }

    /// The same as a value for a table.
    pub fn cost(&self, count: i32) -> f32 {
        self.total(count).map_or(f32::INFINITY, |cost| cost as f32)
    }

    /// The least and the greatest bound. Outside them the cost is linear.
    pub fn bends(&self) -> (i32, i32) {
        let bounds = || self.minima.iter().chain(&self.maxima).map(|limit| limit.bound);
        (
            (bounds().min().unwrap_or(0) / self.step) as i32,
            bounds().max().unwrap_or(0).div_ceil(self.step) as i32,
        )
    }

    /// The cost per unit below and above the bends.
    pub fn slopes(&self) -> (f32, f32) {
        let sum = |limits: &[Limit]| limits.iter().map(|limit| slope(limit.weight) * self.step as f32).sum();
        (sum(&self.minima), sum(&self.maxima))
    }

    /// The least and the most that one of `duties` adds.
    pub fn reach(&self, duties: Duties) -> (i32, i32) {
        let amounts = || duties.iter().map(|duty| self.amounts[usize::from(duty)]);
        (amounts().min().unwrap_or(0), amounts().max().unwrap_or(0))
    }
}

fn slope(weight: Weight) -> f32 {
    weight.soft().map_or(f32::INFINITY, |weight| weight as f32)
}

/// `slope × units` for positive units. An infinite slope costs nothing where there are none.
pub fn beyond(slope: f32, units: i32) -> f32 {
    if units > 0 { slope * units as f32 } else { 0.0 }
}

/// What each duty adds to the count, if that depends on nothing else.
fn amounts(count: &Count, duties: usize) -> Option<Vec<i32>> {
    let is_daily =
        count.patterns.iter().all(|pattern| pattern.steps.len() == 1 && pattern.anchor == Anchor::Anywhere);
    let amount =
        |duty| count.patterns.iter().filter(|p| p.steps[0].contains(duty)).map(|p| p.amount as i32).sum();
    let is_plain = count.period.is_none() && count.limits.is_linear() && !count.is_unwanted();
    (is_daily && is_plain).then(|| (0..duties as Duty).map(amount).collect())
}
