//! What a count's patterns add up to, day by day. All totals of the same patterns share one measure.

use std::sync::Arc;

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use crate::model::{Anchor, Count, Duties, Duty, Limits, Past, Pattern, Topic};

#[derive(Debug)]
pub struct Measure {
    duties: usize,
    /// By day, then duty: what the patterns of a single day add.
    daily: Vec<u32>,
    /// The other patterns, in a count without a period.
    longer: Count,
    /// The days before its last that an occurrence can reach.
    pub memory: usize,
    /// The most that one occurrence adds.
    pub unit: u32,
    /// The first Saturday, if it counts working weekends.
    pub saturday: Option<usize>,
}

pub struct Measures<'a> {
    pub days: usize,
    duties: usize,
    known: FxHashMap<&'a [Pattern], Arc<Measure>>,
}

impl<'a> Measures<'a> {
    pub fn new(days: usize, duties: usize) -> Self {
        Self { days, duties, known: FxHashMap::default() }
    }

    pub fn of(&mut self, patterns: &'a [Pattern]) -> Arc<Measure> {
        let new = || Arc::new(Measure::new(patterns, self.days, self.duties));
        self.known.entry(patterns).or_insert_with(new).clone()
    }
}

/// The first Saturday, if the patterns are those of working weekends.
pub fn saturday(patterns: &[Pattern]) -> Option<usize> {
    let Anchor::Weekly(first) = patterns.first()?.anchor else { return None };
    (patterns == Count::weekends(first, Limits::default()).patterns).then_some(first)
}

impl Measure {
    fn new(patterns: &[Pattern], days: usize, duties: usize) -> Self {
        let (single, longer): (Vec<_>, Vec<_>) =
            patterns.iter().cloned().partition(|pattern| pattern.steps.len() == 1);
        let longer = Count::new(Topic::Guidance, longer, Limits::default());
        let amount = |(day, duty): (usize, Duty)| {
            let admitted = single.iter().filter(|pattern| longer.admits(pattern, day as isize));
            admitted.filter(|pattern| pattern.steps[0].contains(duty)).map(|pattern| pattern.amount).sum()
        };
        Self {
            duties,
            daily: iproduct!(0..days, 0..duties as Duty).map(amount).collect(),
            memory: patterns.iter().map(|pattern| pattern.steps.len() - 1).max().unwrap_or(0),
            unit: patterns.iter().map(|pattern| pattern.amount).max().unwrap_or(0).max(1),
            saturday: saturday(patterns),
            longer,
        }
    }

    /// By duty, what it adds on this day whatever comes before.
    pub fn daily(&self, day: usize) -> &[u32] {
        &self.daily[day * self.duties..][..self.duties]
    }

    /// The longer patterns that may end on a day, and begin on `earliest` or later. Each comes with its first day.
    pub fn ending_on(&self, day: usize, earliest: isize) -> impl Iterator<Item = (&Pattern, isize)> {
        let placed = self.longer.patterns.iter().map(move |p| (p, day as isize + 1 - p.steps.len() as isize));
        placed.filter(move |&(pattern, first)| first >= earliest && self.longer.admits(pattern, first))
    }

    /// What the longer patterns add on a day. `fits` tells whether a day of the horizon has one of some duties.
    pub fn longer_gain(
        &self,
        day: usize,
        earliest: isize,
        past: &Past,
        fits: impl Fn(usize, Duties) -> bool,
    ) -> u32 {
        let occurs = |&(pattern, first): &(&Pattern, isize)| {
            pattern.steps.iter().zip(first..).all(|(&step, day)| match usize::try_from(day) {
                Ok(day) => fits(day, step),
                Err(_) => past.was(day.unsigned_abs(), step),
            })
        };
        self.ending_on(day, earliest).filter(occurs).map(|(pattern, _)| pattern.amount).sum()
    }

    /// The least and the most that one of some duties adds on a day by itself.
    pub fn daily_reach(&self, day: usize, duties: Duties) -> (u32, u32) {
        let daily = self.daily(day);
        duties.iter().map(|duty| daily[usize::from(duty)]).minmax().into_option().unwrap_or((0, 0))
    }
}
