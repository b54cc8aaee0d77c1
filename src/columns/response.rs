//! One nurse's best row while all others keep theirs.

use rand::RngExt;

use super::member::{self, Member};
use super::{Problem, skills};
use crate::model::{Row, duty_of};
use crate::run::Rng;

/// Breaks ties between equally wanted shifts, so that work spreads over the horizon.
const NOISE: f32 = 0.05;
/// Pricings in which tolls may find a row within the caps.
const ATTEMPTS: usize = 30;

/// No cell is worth more than `most` typical weights to her. `None` if no legal row was found.
pub fn respond(problem: &Problem, rows: &[Row], nurse: usize, most: f64, rng: &mut Rng) -> Option<Row> {
    let (ward, most) = (&problem.ward, (most * problem.typical_weight()) as f32);
    let first = problem.cells.first(problem.nurses[nurse].channel, 0);
    let mut quotes = vec![0.0; problem.cells.len()];
    for (slot, gain) in skills::gains(ward, rows, nurse).into_iter().enumerate() {
        let (day, shift) = (slot / ward.shifts.len(), slot % ward.shifts.len());
        let quote = (gain as f32).clamp(-most, most) * (1.0 - NOISE * rng.random::<f32>());
        quotes[first + day * ward.duties() + usize::from(duty_of(shift))] = quote;
    }
    let mut alone = [Member::new(problem, nurse, problem.allowed(nurse).to_vec())];
    for _ in 0..ATTEMPTS {
        if member::price(&mut alone, problem, &quotes).is_infinite() || alone[0].favourite().is_some() {
            break;
        }
    }
    alone[0].favourite().cloned()
}
