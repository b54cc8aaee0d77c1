//! Tempering as one of the searches on a piece: cycles from the linear program to a roster, each longer than the last.

use crate::columns::Tempering;
use crate::methods::opening::Piece;
use crate::run::{Budget, Run};

/// The steps in which the first cycle's target reaches the best cost, and their growth from cycle to cycle.
const FIRST_STEPS: f64 = 400.0;
const GROWTH: f64 = 1.25;
const MOST_GROWTHS: i32 = 16;

/// The first target of a cycle lies this far up the gap. So low a target frees much of the last roster.
const LOWEST: f64 = 0.15;
/// So many steps free nurses before that, or a roster that is nearly optimal would end each cycle at once.
const THAW: f64 = 4.0;

/// It keeps to rows within so many typical weights of the least reduced cost, or within this part of each nurse's
/// share of the gap.
const SIEVE: f64 = 0.2;
const SIEVE_OF_GAP: f64 = 0.7;

/// A cycle is not begun without the time for so many rounds of the whole linear program.
const SHORTEST_ROUNDS: f64 = 80.0;

#[derive(Default)]
pub(super) struct Cycles {
    search: Option<Sieved>,
    cycle: Option<Cycle>,
    done: i32,
    /// Nurse-days priced so far.
    pub work: f64,
}

struct Sieved {
    tempering: Tempering,
    slack: f64,
}

/// The target rises from near the floor, and has made up the gap when either the steps or the time are used up.
struct Cycle {
    floor: f64,
    gap: f64,
    steps: f64,
    taken: f64,
    time: Budget,
}

impl Cycle {
    fn next_target(&mut self) -> f64 {
        self.taken += 1.0;
        if self.taken <= THAW {
            return f64::NEG_INFINITY;
        }
        let by_time = self.time.seconds().map_or(0.0, |seconds| self.time.elapsed() / seconds);
        self.floor + self.gap * (LOWEST + (1.0 - LOWEST) * by_time.max(self.taken / self.steps))
    }
}

impl Cycles {
    pub fn can_step(&self, piece: &Piece, budget: &Budget) -> bool {
        piece.is_priced && (self.cycle.is_some() || piece.has_time_for(SHORTEST_ROUNDS, budget))
    }

    pub fn step(&mut self, piece: &mut Piece, run: &mut Run) {
        let mut cycle = self.cycle.take().unwrap_or_else(|| self.begin(piece, &run.budget));
        let Sieved { tempering, .. } = self.search.as_mut().expect("a cycle begins with a sieve");
        let (work, mut rows) = (tempering.work(), piece.rows.clone());
        if tempering.step(cycle.next_target(), &mut rows, &run.budget, &mut run.rng) {
            piece.offer(rows);
            self.done += 1;
        } else {
            self.cycle = Some(cycle);
        }
        self.work += tempering.work() - work;
    }

    /// The sieve is made anew once the gap asks for a much finer one.
    fn begin(&mut self, piece: &mut Piece, budget: &Budget) -> Cycle {
        let slack = (SIEVE_OF_GAP * piece.gap_per_nurse()).max(SIEVE * piece.problem().typical_weight());
        if self.search.as_ref().is_none_or(|old| slack < 0.7 * old.slack) {
            self.search =
                Some(Sieved { tempering: Tempering::new(piece.root.sieved(slack, &piece.rows)), slack });
        }
        let floor = piece.root.estimate();
        Cycle {
            floor,
            gap: (piece.cost as f64 - floor).max(piece.problem().cost_step as f64),
            steps: FIRST_STEPS * GROWTH.powi(self.done.min(MOST_GROWTHS)),
            taken: 0.0,
            time: budget.with_time(|left| 0.8 * left),
        }
    }
}
