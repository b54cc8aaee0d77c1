//! Bans that bring a row under its long maxima.
//!
//! A beam search uses up a year's weekends by summer. A ban looks at the whole row: it leaves what a maximum counts
//! only where the row gains most by it, and the row is priced again.

use std::ops::Range;

use itertools::Itertools;

use super::totals::{Total, Totals};
use crate::model::{Duties, Duty, WEEK};

/// A beam search does better on a total of no more days than this.
const SHORT: usize = 2 * WEEK;

/// Makes costs, by day and then duty, infinite. Returns whether that rules out the row.
pub fn ban_excess(totals: &Totals, row: &[Duty], allowed: &[Duties], costs: &mut [f64]) -> bool {
    let mut sheet = Sheet { row, allowed, duties: costs.len() / row.len(), costs };
    let exceeded = totals.list.iter().zip(totals.sums(row)).filter(|&(total, sum)| {
        let is_simple = total.measure.memory == 0 || total.measure.saturday.is_some();
        total.sign > 0 && total.excess(sum) > 0 && is_simple && total.days.len() > SHORT
    });
    exceeded.for_each(|(total, _)| sheet.ban(total));
    sheet.costs.chunks(sheet.duties).zip(row).any(|(costs, &duty)| costs[usize::from(duty)].is_infinite())
}

struct Sheet<'a> {
    row: &'a [Duty],
    allowed: &'a [Duties],
    duties: usize,
    costs: &'a mut [f64],
}

/// A day or a weekend that a total can count.
struct Occasion {
    days: Range<usize>,
    /// The duties that count.
    counted: Duties,
    /// What the row adds to the total on it, and what it gains by that.
    amount: u32,
    gain: f64,
}

impl Sheet<'_> {
    fn ban(&mut self, total: &Total) {
        let occasions = total.days.clone().filter_map(|day| self.occasion(total, day)).collect_vec();
        let mut sum = 0;
        for Occasion { days, counted, amount, gain } in
            occasions.into_iter().sorted_by(|a, b| b.gain.total_cmp(&a.gain))
        {
            let penalty = total.cost(sum + amount).zip(total.cost(sum)).map(|(after, before)| after - before);
            if amount > 0
                && (gain.is_infinite() || penalty.is_some_and(|cost| cost == 0 || gain > cost as f64))
            {
                sum += amount;
                continue;
            }
            for day in days.filter(|&day| !self.allowed[day].is_within(counted)) {
                let banned = (self.allowed[day] & counted).iter();
                banned.for_each(|duty| self.costs[day * self.duties + usize::from(duty)] = f64::INFINITY);
            }
        }
    }

    /// The one that begins on a day.
    fn occasion(&self, total: &Total, day: usize) -> Option<Occasion> {
        let amounts = total.measure.daily(day);
        let counted: Duties =
            amounts.iter().positions(|&amount| amount > 0).map(|duty| duty as Duty).collect();
        let length = if total.measure.saturday.is_some() { 2 } else { 1 };
        let days = day..total.days.end.min(day + length);
        let cost = |day: usize, duty: Duty| self.costs[day * self.duties + usize::from(duty)];
        let gain = |day: usize| {
            let instead = (self.allowed[day] - counted).iter().map(|duty| cost(day, duty));
            instead.fold(f64::INFINITY, f64::min) - cost(day, self.row[day]).min(f64::MAX)
        };
        (!counted.is_empty()).then(|| Occasion {
            amount: days.clone().map(|day| amounts[usize::from(self.row[day])]).max().unwrap_or(0),
            gain: days.clone().filter(|&day| counted.contains(self.row[day])).map(gain).sum(),
            days,
            counted,
        })
    }
}
