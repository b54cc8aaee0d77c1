//! The inner loop of pricing: one day of the backward pass, compiled once per instruction set.

use multiversion::multiversion;

use super::graph::Layer;
use super::span::Border;
use crate::model::Duties;

/// The most values that are read or written past the counts that matter.
pub const OVERHANG: usize = 32;

pub struct Day<'a> {
    pub layer: &'a Layer,
    pub allowed: Duties,
    /// By duty.
    pub costs: &'a [f32],
    pub amounts: &'a [i32],
    pub before: &'a Border,
    pub after: &'a Border,
}

/// For each node and count before the day, the cheapest duty plus the value that it leads to.
#[multiversion(targets = "simd")]
pub fn relax(day: &Day, later: &[f32], values: &mut [f32]) {
    match day.before.high - day.before.low {
        ..8 => relax_in_blocks::<8>(day, later, values, 1),
        8..16 => relax_in_blocks::<16>(day, later, values, 1),
        16..OVERHANG_I32 => relax_in_blocks::<OVERHANG>(day, later, values, 1),
        last => relax_in_blocks::<OVERHANG>(day, later, values, last as usize / OVERHANG + 1),
    }
}

const OVERHANG_I32: i32 = OVERHANG as i32;

/// A block may spill into the following nodes' values. Nodes ascend, so those that matter are written later.
#[inline(always)]
fn relax_in_blocks<const LANES: usize>(day: &Day, later: &[f32], values: &mut [f32], blocks: usize) {
    let Day { layer, allowed, costs, before, after, .. } = *day;
    let duties = costs.len();
    let amounts = &day.amounts[..duties];
    let (shift, margin) = (before.low - after.first, (before.low - before.first) as usize);
    for &node in &before.nodes {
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
