//! Pseudo-costs: by how much branching on a cell has raised the linear program, for each unit of weight that it moved.
//!
//! A tree is too small to try every cell, so a cell also learns from those of its nurse, its day and its duty.

use rustc_hash::FxHashMap;

use crate::columns::Split;
use crate::model::{Duty, OFF, WEEK};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Any,
    Nurse(usize),
    Day(usize),
    Duty(Duty, usize),
    Cell(usize, usize, Duty),
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

/// By key, and by whether the duty was taken or banned.
#[derive(Default)]
pub struct PseudoCosts(FxHashMap<(Key, bool), Mean>);

impl PseudoCosts {
    pub fn record(&mut self, split: &Split, is_taken: bool, gain: f64) {
        for key in keys(split) {
            let mean = self.0.entry((key, is_taken)).or_default();
            (mean.sum, mean.count) = (mean.sum + gain, mean.count + 1.0);
        }
    }

    pub fn expected(&self, split: &Split, is_taken: bool) -> f64 {
        /// The observations that a guess counts as.
        const DOUBT: f64 = 2.0;
        let learnt = |key, guess: f64, doubt: f64| {
            let mean = self.0.get(&(key, is_taken)).copied().unwrap_or_default();
            (mean.sum + doubt * guess) / (mean.count + doubt)
        };
        let [any, nurse, day, duty, cell] = keys(split);
        let usual = learnt(any, 1.0, 1.0);
        // Whether she works at all decides more than which shift.
        let hope = if split.duty == OFF { 1.5 } else { 1.0 };
        let guess =
            learnt(duty, hope * usual, DOUBT) * learnt(nurse, usual, DOUBT) * learnt(day, usual, DOUBT)
                / (usual * usual);
        learnt(cell, guess, 0.5)
    }
}

fn keys(&Split { nurse, day, duty, .. }: &Split) -> [Key; 5] {
    [Key::Any, Key::Nurse(nurse), Key::Day(day), Key::Duty(duty, day % WEEK), Key::Cell(nurse, day, duty)]
}
