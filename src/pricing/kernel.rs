//! The inner loop of pricing: one day of the backward pass, compiled once per instruction set.

use multiversion::multiversion;

use super::graph::Layer;
use super::span::Border;
use super::steps::Step;
use crate::model::Duties;

/// The most values that are read or written past the counts that matter.
pub const OVERHANG: usize = 32;

pub struct Day<'a> {
    pub layer: &'a Layer,
    pub allowed: Duties,
    /// By duty.
    pub costs: &'a [f32],
    pub amounts: &'a [i32],
    pub nodes: &'a [u32],
    pub steps: Option<&'a [Step]>,
    pub before: &'a Border,
    pub after: &'a Border,
}

/// Equation 7: for each node and count before the day, the cheapest duty plus the value that it leads to.
#[multiversion(targets = "simd")]
pub fn relax(day: &Day, later: &[f32], values: &mut [f32]) {
    let last = (day.before.high - day.before.low) as usize;
    match (last / 8 + 1, day.steps) {
        (1, Some(steps)) => relax_steps::<8>(day, steps, later, values),
        (2, Some(steps)) => relax_steps::<16>(day, steps, later, values),
        (3, Some(steps)) => relax_steps::<24>(day, steps, later, values),
        (_, Some(steps)) => relax_steps_in_blocks(day, steps, later, values, last / OVERHANG + 1),
        (1, _) => relax_in_blocks::<8>(day, later, values, 1),
        (2, _) => relax_in_blocks::<16>(day, later, values, 1),
        (3, _) => relax_in_blocks::<24>(day, later, values, 1),
        (4, _) => relax_in_blocks::<32>(day, later, values, 1),
        (5, _) => relax_in_blocks::<40>(day, later, values, 1),
        (6, _) => relax_in_blocks::<48>(day, later, values, 1),
        _ => relax_in_blocks::<OVERHANG>(day, later, values, last / OVERHANG + 1),
    }
}

/// Each step writes the best of its node so far, and the last one stands.
#[inline(always)]
fn relax_steps<const LANES: usize>(day: &Day, steps: &[Step], later: &[f32], values: &mut [f32]) {
    let Day { costs, amounts, before, after, .. } = *day;
    let (shift, margin) = (before.low - after.first, (before.low - before.first) as usize);
    let mut best = [f32::INFINITY; LANES];
    for step in steps {
        let duty = usize::from(step.duty);
        let source = step.to as usize * after.width + (shift + amounts[duty]) as usize;
        let (cost, forget) = (step.cost + costs[duty], [0.0, f32::INFINITY][usize::from(step.is_first)]);
        for (best, &value) in best.iter_mut().zip(&later[source..source + LANES]) {
            *best = if *best + forget < value + cost { *best + forget } else { value + cost };
        }
        let target = step.from as usize * before.width + margin;
        values[target..target + LANES].copy_from_slice(&best);
    }
}

#[inline(always)]
fn relax_steps_in_blocks(day: &Day, steps: &[Step], later: &[f32], values: &mut [f32], blocks: usize) {
    for steps in steps.chunk_by(|a, b| a.from == b.from) {
        for lane in (0..blocks).map(|block| block * OVERHANG) {
            relax_steps::<OVERHANG>(day, steps, &later[lane..], &mut values[lane..]);
        }
    }
}

/// A block may spill into the following nodes' values. Nodes ascend, so those that matter are written later.
#[inline(always)]
fn relax_in_blocks<const LANES: usize>(day: &Day, later: &[f32], values: &mut [f32], blocks: usize) {
    let Day { layer, allowed, costs, before, after, .. } = *day;
    let duties = costs.len();
    let amounts = &day.amounts[..duties];
    let (shift, margin) = (before.low - after.first, (before.low - before.first) as usize);
    for &node in day.nodes {
        let node = node as usize;
        let transitions = &layer.transitions[node * duties..][..duties];
        for lane in (0..blocks).map(|block| block * LANES) {
            let mut best = [f32::INFINITY; LANES];
            for duty in (layer.legal[node] & allowed).iter().map(usize::from) {
                let transition = transitions[duty];
                let cost = transition.cost + costs[duty];
                let source = transition.to as usize * after.width + (shift + amounts[duty]) as usize + lane;
                for (best, &value) in best.iter_mut().zip(&later[source..source + LANES]) {
                    // Unlike `f32::min`, this is a single instruction.
                    *best = if *best < value + cost { *best } else { value + cost };
                }
            }
            let target = node * before.width + margin + lane;
            values[target..target + LANES].copy_from_slice(&best);
        }
    }
}
