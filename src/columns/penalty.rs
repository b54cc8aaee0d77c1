//! The penalty factor ρ of the augmented Lagrangian: a price rises by this much for each nurse who is missing.
//!
//! Where some weights dwarf the others, prices would take thousands of rounds to climb to them. The factor then grows
//! for as long as the multipliers keep their course, and shrinks again once they turn.

use itertools::izip;

/// In typical weights.
const USUAL: f32 = 0.35;

/// A weight of more than so many typical ones dwarfs them.
const DWARFING: f32 = 8.0;

/// The multipliers keep their course if the cosine between two rounds' moves is above this.
const STEADY: f32 = 0.8;
const GROWTH: f32 = 1.3;

#[derive(Clone)]
pub struct Penalty {
    pub value: f32,
    least: f32,
    most: f32,
    /// The multipliers after the last round, and how that moved them. Empty if the value is fixed.
    last: Vec<f32>,
    course: Vec<f32>,
}

impl Penalty {
    pub fn new(typical_weight: f32, heaviest_weight: f32, multipliers: usize) -> Self {
        let least = USUAL * typical_weight;
        let (most, watched) = match heaviest_weight > DWARFING * typical_weight {
            true => (USUAL * heaviest_weight, multipliers),
            false => (least, 0),
        };
        Self { value: least, least, most, last: vec![0.0; watched], course: vec![0.0; watched] }
    }

    pub fn scale(&mut self, factor: f32) {
        [&mut self.value, &mut self.least, &mut self.most].into_iter().for_each(|value| *value *= factor);
    }

    pub fn is_fixed(&self) -> bool {
        self.last.is_empty()
    }

    /// After a round.
    pub fn adapt(&mut self, multipliers: &[f32]) {
        let (mut along, mut old_square, mut new_square) = (0.0_f32, 0.0_f32, 0.0_f32);
        for (&multiplier, last, course) in izip!(multipliers, &mut self.last, &mut self.course) {
            let change = multiplier - std::mem::replace(last, multiplier);
            let old = std::mem::replace(course, change);
            along += old * change;
            old_square += old * old;
            new_square += change * change;
        }
        let (old, new) = (old_square.sqrt(), new_square.sqrt());
        let is_steady = along > STEADY * old * new && new > 0.1 * self.value;
        let factor = if is_steady { GROWTH } else { GROWTH.recip() };
        self.value = (factor * self.value).clamp(self.least, self.most);
    }
}
