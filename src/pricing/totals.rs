//! The counts that are kept out of an automaton, because each would multiply its states.
//!
//! [`Tolls`](super::Tolls) steer pricing towards them, and a [`beam`](super::beam) search keeps them.

use std::ops::Range;
use std::sync::Arc;

use super::measure::{Measure, Measures};
use crate::model::{Cost, Count, Duties, Duty, Past, Weight};

/// One limit of a count.
#[derive(Clone, Debug)]
pub struct Total {
    pub measure: Arc<Measure>,
    /// Those on which an occurrence may end.
    pub days: Range<usize>,
    /// The first day on which one may begin.
    pub earliest: isize,
    /// 1 for a maximum and −1 for a minimum.
    pub sign: i64,
    /// Less what the past has counted.
    pub bound: i64,
    pub weight: Weight,
}

impl Total {
    /// By how much a sum misses the limit; negative where there is room.
    pub fn excess(&self, sum: u32) -> i64 {
        self.sign * (i64::from(sum) - self.bound)
    }

    /// `None` if the limit is hard and missed.
    pub fn cost(&self, sum: u32) -> Option<Cost> {
        self.weight.times(self.excess(sum).max(0) as u32)
    }

    /// What a day of its own adds to the sum.
    pub fn gain(&self, day: usize, past: &Past, duty_on: impl Fn(usize) -> Duty) -> u32 {
        let daily = self.measure.daily(day)[usize::from(duty_on(day))];
        match self.measure.memory {
            0 => daily,
            _ => {
                let fits = |day, step: Duties| step.contains(duty_on(day));
                daily + self.measure.longer_gain(day, self.earliest, past, fits)
            }
        }
    }

    /// The least and the most that it can add, with the duties allowed on each day.
    pub fn reach(&self, day: usize, past: &Past, allowed: &[Duties]) -> (u32, u32) {
        let (least, most) = self.measure.daily_reach(day, allowed[day]);
        let must = |day: usize, step: Duties| allowed[day].is_within(step);
        let may = |day: usize, step: Duties| !(allowed[day] & step).is_empty();
        (
            least + self.measure.longer_gain(day, self.earliest, past, must),
            most + self.measure.longer_gain(day, self.earliest, past, may),
        )
    }
}

/// Those of one nurse.
#[derive(Clone, Debug, Default)]
pub struct Totals {
    pub list: Vec<Total>,
    pub past: Past,
}

impl Totals {
    pub(super) fn new<'a>(counts: &[&'a Count], past: &Past, measures: &mut Measures<'a>) -> Self {
        let mut list = Vec::new();
        for count in counts {
            let (measure, horizon) = (measures.of(&count.patterns), measures.days);
            let (days, earliest) = match &count.period {
                Some(days) => {
                    (horizon.min(*days.start())..horizon.min(days.end() + 1), *days.start() as isize)
                }
                None => (0..horizon, isize::MIN),
            };
            let limits = [(-1, count.limits.min.filter(|min| min.bound > 0)), (1, count.limits.max)];
            for (sign, limit) in limits {
                list.extend(limit.filter(|limit| limit.weight != Weight::FREE).map(|limit| Total {
                    measure: measure.clone(),
                    days: days.clone(),
                    earliest,
                    sign,
                    bound: i64::from(limit.bound) - i64::from(past.total(count.running)),
                    weight: limit.weight,
                }));
            }
        }
        Self { list, past: past.clone() }
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// The sum of each total in a row.
    pub fn sums(&self, row: &[Duty]) -> impl Iterator<Item = u32> {
        let sum =
            |total: &Total| total.days.clone().map(|day| total.gain(day, &self.past, |day| row[day])).sum();
        self.list.iter().map(sum)
    }

    /// `None` if the row breaks a hard one.
    pub fn cost(&self, row: &[Duty]) -> Option<Cost> {
        self.list.iter().zip(self.sums(row)).map(|(total, sum)| total.cost(sum)).sum()
    }

    /// For rows that end after so many days, with the rest of the horizon still to be planned. A total that goes on
    /// beyond them keeps as much of its limit as is certain, and its share of the limit becomes a soft one.
    pub fn until(&self, days: usize, allowed: &[Duties], guidance: u32) -> Self {
        let mut list = Vec::new();
        for total in self.list.iter().filter(|total| total.days.start < days) {
            if total.days.end <= days {
                list.push(total.clone());
                continue;
            }
            let known = Total { days: total.days.start..days, ..total.clone() };
            let later = (days..total.days.end).map(|day| total.reach(day, &self.past, allowed));
            let kindest = later.map(|(least, most)| if total.sign > 0 { least } else { most });
            let certain = total.bound - i64::from(kindest.sum::<u32>());
            // The share is rounded in her favour.
            let share = total.bound * known.days.len() as i64 / total.days.len() as i64
                + (total.sign > 0) as i64 * i64::from(total.measure.unit);
            let weight = total.weight.soft().unwrap_or(guidance / total.measure.unit).div_ceil(2).max(1);
            if total.days.len() > 2 * crate::model::WEEK {
                list.push(Total { bound: share, weight: Weight::Soft(weight), ..known.clone() });
            }
            list.push(Total { bound: certain, ..known });
        }
        Self { list, past: self.past.clone() }
    }
}
