//! A dive that takes its mistakes back. See "Tempering" in `docs/engine.md`.
//!
//! While the linear program is below a target it fixes cells, as any dive does. While it is above, it frees the nurses
//! whose fixed cells cost most. So the choices that cost nothing stay, and a slowly rising target ends in a roster.

use itertools::Itertools;
use rand::RngExt;

use super::dive::fix_surest;
use super::{Master, Pace};
use crate::model::Row;
use crate::run::{Budget, Rng};

const PACE: Pace =
    Pace { stride: 0.01, keeps_time: false, freezing: 0.02, rounds: 2, sweeps: 20, noise: 0.1 };

/// The part of the nurses that one step frees.
const FREED: f64 = 0.07;

pub struct Tempering {
    master: Master,
}

impl Tempering {
    /// The master is a solved one for a whole problem.
    pub fn new(mut master: Master) -> Self {
        master.is_lazy = true;
        Self { master }
    }

    /// Nurse-days priced so far.
    pub fn work(&self) -> f64 {
        self.master.work
    }

    /// Returns `true` once nothing is in doubt, and has then written the roster into the rows.
    pub fn step(&mut self, target: f64, rows: &mut [Row], budget: &Budget, rng: &mut Rng) -> bool {
        self.master.rounds(PACE.rounds, PACE.sweeps, budget);
        let master = &mut self.master;
        if master.estimate() > target {
            self.release(rng);
            return false;
        }
        // A broken cover raises the prices until some nurse is in doubt again, or the target is passed.
        let is_whole =
            fix_surest(master, PACE, rng).is_none() && master.prices.breach(&master.problem.cells) < 0.5;
        if is_whole {
            master.round_into(rows);
        }
        is_whole
    }

    fn release(&mut self, rng: &mut Rng) {
        let count = (FREED * self.master.members.len() as f64).ceil() as usize;
        // Chance also breaks the ties among those who lose nothing.
        let losses = self.master.losses().into_iter().map(|loss| (loss + 1e-3) * (0.5 + rng.random::<f64>()));
        for (member, _) in losses.enumerate().sorted_by(|a, b| b.1.total_cmp(&a.1)).take(count) {
            self.master.members[member].release(&self.master.problem);
        }
    }
}
