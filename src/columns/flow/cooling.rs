//! The schedule of the penalty while the flows converge.
//!
//! A stiff penalty lets the multipliers climb fast, but then keeps them jittering, which costs the bound. So it shrinks
//! while the bound lags far behind the program's value, and recovers while that value is still rising.

/// The rounds before it first shrinks.
const WARM_ROUNDS: usize = 60;
/// The factor of one round, and the most rounds' worth of it: a tenth in all.
const FACTOR: f32 = 0.992;
const COLDEST: i32 = 290;
/// The bound lags far if the value would not rise by as much in so many rounds.
const LAG: f64 = 50.0;
/// The weight of the last round in the mean rise.
const MEMORY: f64 = 0.1;

#[derive(Default)]
pub struct Cooling {
    rounds: usize,
    depth: i32,
    estimate: f64,
    rise: f64,
}

impl Cooling {
    /// After a round, given the program's value and its best bound.
    pub fn next_factor(&mut self, estimate: f64, bound: f64) -> f32 {
        self.rounds += 1;
        self.rise += MEMORY * (estimate - std::mem::replace(&mut self.estimate, estimate) - self.rise);
        let lags = self.rounds > WARM_ROUNDS && estimate - bound > LAG * self.rise;
        let depth = (self.depth + if lags { 1 } else { -1 }).clamp(0, COLDEST);
        FACTOR.powi(depth - std::mem::replace(&mut self.depth, depth))
    }

    pub fn undoing_factor(&self) -> f32 {
        FACTOR.powi(-self.depth)
    }
}
