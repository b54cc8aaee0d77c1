//! Who is to blame for the gap between a roster and the bound: the nurses' terms in equation 3 of `docs/engine.md`.

use super::Problem;
use crate::model::Duty;

pub struct Regrets {
    /// By nurse, the least reduced cost of any row.
    least: Vec<f64>,
    duals: Vec<f32>,
}

impl Regrets {
    pub(super) fn new(least: Vec<f64>, duals: Vec<f32>) -> Self {
        Self { least, duals }
    }

    /// By how much the row's reduced cost exceeds her least.
    pub fn of(&self, problem: &Problem, nurse: usize, row: &[Duty]) -> f64 {
        let own = &self.duals[problem.cells.channel(problem.nurses[nurse].channel)];
        let in_cover = problem.cells.of_row(row, 0).map(|cell| own[cell]);
        let in_crews = problem.crews.ties_in(nurse, row).map(|tie| tie.amount as f32 * self.duals[tie.quota]);
        let earned: f64 = in_cover.chain(in_crews).map(f64::from).sum();
        (problem.row_cost(nurse, row) as f64 - earned - self.least[nurse]).max(0.0)
    }
}
