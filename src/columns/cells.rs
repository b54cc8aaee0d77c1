//! The cover rows of the master problem.
//!
//! A cell is a duty on a day of the timeline, which is the known days followed by each future. There is a
//! channel of cells per skill, and one per group of nurses with several skills. Such a group passes its
//! supply on to the skills through allocations. The rows of the crews' quotas come before all channels.

use std::ops::Range;

use itertools::Itertools;

use super::crews::Quota;
use crate::model::{Cover, Demand, Duty, Slot, Ward, Weight, duty_of, shift_of};

/// A missed hard limit costs this many typical weights, and at least so many of the heaviest. Any value keeps the
/// bound valid.
const HARD: f32 = 1000.0;
const HARD_IN_HEAVIEST: f32 = 20.0;

/// A future is only a guess, so missing its minimum is dear but allowed.
const MISSED_IN_FUTURE: f32 = 2.33;

#[derive(Clone)]
pub(super) struct Cells {
    duties: usize,
    known_days: usize,
    later_days: usize,
    pub quotas: usize,
    pub per_channel: usize,
    /// By duty, those whose cover it counts towards, in order.
    covered: Vec<Vec<Duty>>,
    pub skills: usize,
    /// The skills of each group channel.
    groups: Vec<Vec<usize>>,
    /// The scale of the ward's costs.
    pub typical_weight: f32,
    pub heaviest_weight: f32,
    /// What a nurse beyond a hard limit costs.
    pub hard: f32,
    // The convex cost of each quota and skill cell.
    pub minimum: Vec<f32>,
    pub optimal: Vec<f32>,
    pub below_minimum: Vec<f32>,
    pub below_optimal: Vec<f32>,
    pub above_optimal: Vec<f32>,
}

impl Cells {
    pub fn new(ward: &Ward, known_days: usize, futures: &[Demand], quotas: &[Quota]) -> Self {
        let later_days = ward.days() - known_days;
        let known = (0..known_days).map(|day| (&ward.demand, day, true));
        let later = futures.iter().flat_map(|future| (0..later_days).map(move |day| (future, day, false)));
        let timeline = known.chain(later).collect_vec();
        let typical = typical_weight(ward) as f32;
        let heaviest = ward.weights().max().unwrap_or(0) as f32;
        let hard = (HARD * typical).max(HARD_IN_HEAVIEST * heaviest);
        let covered = |duty| {
            (0..ward.shifts.len())
                .filter(|&shift| ward.duties_covering(shift).contains(duty))
                .map(duty_of)
                .collect()
        };
        let mut cells = Self {
            duties: ward.duties(),
            known_days,
            later_days,
            quotas: quotas.len(),
            covered: (0..ward.duties() as Duty).map(covered).collect(),
            per_channel: timeline.len() * ward.duties(),
            skills: ward.skills.len(),
            groups: ward
                .groups()
                .into_iter()
                .map(|group| group.skills)
                .filter(|skills| skills.len() > 1)
                .collect(),
            heaviest_weight: heaviest,
            typical_weight: typical,
            hard,
            minimum: Vec::new(),
            optimal: Vec::new(),
            below_minimum: Vec::new(),
            below_optimal: Vec::new(),
            above_optimal: Vec::new(),
        };
        let slope = |weight: Weight| weight.soft().map_or(hard, |weight| weight as f32);
        for quota in quotas {
            cells.minimum.push(quota.bound as f32);
            cells.optimal.push(quota.bound as f32);
            cells.below_minimum.push(if quota.sign < 0 { slope(quota.weight) } else { 0.0 });
            cells.below_optimal.push(0.0);
            cells.above_optimal.push(if quota.sign > 0 { slope(quota.weight) } else { 0.0 });
        }
        for (skill, &(demand, day, is_known), duty) in
            itertools::iproduct!(0..cells.skills, &timeline, 0..cells.duties)
        {
            let cover =
                shift_of(duty as Duty).map_or(Cover::NONE, |shift| demand[Slot { day, shift, skill }]);
            cells.minimum.push(cover.minimum as f32);
            cells.optimal.push(cover.optimal as f32);
            cells
                .below_minimum
                .push(cover.under as f32 + if is_known { hard } else { MISSED_IN_FUTURE * typical });
            cells.below_optimal.push(cover.under as f32);
            cells.above_optimal.push(slope(cover.over));
        }
        cells
    }

    pub fn len(&self) -> usize {
        self.quotas + self.channels() * self.per_channel
    }

    /// The duties whose cover a duty counts towards: none for the day off, and several for a stand-in.
    pub fn covered(&self, duty: Duty) -> &[Duty] {
        &self.covered[usize::from(duty)]
    }

    /// What a duty earns at the prices of its day.
    pub fn earnings(&self, prices: &[f32], duty: Duty) -> f64 {
        self.covered(duty).iter().map(|&duty| f64::from(prices[usize::from(duty)])).sum()
    }

    /// The cells that a row for a segment works in, within its channel.
    pub fn of_row(&self, row: &[Duty], segment: usize) -> impl Iterator<Item = usize> {
        let days = row.iter().zip((self.first(0, segment) - self.quotas..).step_by(self.duties));
        days.flat_map(|(&duty, first)| self.covered(duty).iter().map(move |&duty| first + usize::from(duty)))
    }

    pub fn channels(&self) -> usize {
        self.skills + self.groups.len()
    }

    /// The quotas, and the cells of the known days.
    pub fn known(&self) -> impl Iterator<Item = usize> {
        let of_channel = |channel| self.first(channel, 0)..self.first(channel, 1);
        (0..self.quotas).chain((0..self.channels()).flat_map(of_channel))
    }

    /// The cells of all futures.
    pub fn later(&self) -> impl Iterator<Item = usize> {
        (0..self.channels()).flat_map(|channel| self.first(channel, 1)..self.channel(channel).end)
    }

    pub fn channel_of(&self, skills: &[usize]) -> usize {
        self.groups.iter().position(|group| group == skills).map_or(skills[0], |group| self.skills + group)
    }

    /// The cell of the day off on the first day of a segment. Duties, then days, count on from there.
    pub fn first(&self, channel: usize, segment: usize) -> usize {
        let day = segment.checked_sub(1).map_or(0, |future| self.known_days + future * self.later_days);
        self.quotas + channel * self.per_channel + day * self.duties
    }

    /// The skill channel and the group channel of each allocation.
    pub fn links(&self) -> impl Iterator<Item = (usize, usize)> {
        (self.skills..)
            .zip(&self.groups)
            .flat_map(|(group, skills)| skills.iter().map(move |&skill| (skill, group)))
    }

    pub fn channel(&self, channel: usize) -> Range<usize> {
        self.quotas + channel * self.per_channel..self.quotas + (channel + 1) * self.per_channel
    }

    /// The cover's term of equation 2: for each cell, the least of cost plus price times staff.
    pub fn bound(&self, duals: &[f32], future_likelihood: f64) -> f64 {
        let term = |cell: usize| {
            let (price, under) = (f64::from(duals[cell]), f64::from(self.below_optimal[cell]));
            let (minimum, optimal) = (f64::from(self.minimum[cell]), f64::from(self.optimal[cell]));
            price * minimum + price.min(under) * (optimal - minimum)
        };
        let of_skill = |skill| {
            let (cells, later) = (self.channel(skill), self.first(skill, 1));
            (cells.start..later).map(term).sum::<f64>()
                + future_likelihood * (later..cells.end).map(term).sum::<f64>()
        };
        (0..self.quotas).map(term).chain((0..self.skills).map(of_skill)).sum()
    }
}

/// The upper quartile of all weights, or the usual cost of missing cover if that is more. Where weights span
/// orders of magnitude the large ones stand for hard rules, so it stays within ten times the rules' lower quartile.
fn typical_weight(ward: &Ward) -> u32 {
    let quartile = |weights: &mut dyn Iterator<Item = u32>, quarters: usize| {
        let weights = weights.filter(|&weight| weight > 0).sorted().collect_vec();
        weights.get(weights.len() * quarters / 4).copied()
    };
    let limits = ward.nurses.iter().flat_map(|nurse| &nurse.rules).flat_map(|rule| rule.limits().iter());
    let most = quartile(&mut limits.filter_map(|limit| limit.weight.soft()), 1)
        .map_or(u32::MAX, |weight| weight.saturating_mul(10));
    let under = quartile(&mut ward.demand.covers().iter().map(|cover| cover.under), 2);
    quartile(&mut ward.weights(), 3).max(under).unwrap_or(1).min(most)
}
