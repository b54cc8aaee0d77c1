//! The formulation by patterns: every nurse takes one of her listed rows, whose cost holds all her rules.

use itertools::Itertools;

use super::cover::{Leniency, Supply};
use super::{Manner, Program, Sum};
use crate::model::{Cost, Row, Ward};
use crate::run::Run;

/// The best choice found, which is `start` at worst, and whether there is no better one.
pub fn choose(
    ward: &Ward,
    mut patterns: Vec<Vec<Row>>,
    cost: impl Fn(usize, &Row) -> Cost,
    start: &[Row],
    run: &mut Run,
) -> (Vec<Row>, bool) {
    let mut program = Program::default();
    let mut supply = Supply::new(ward);
    let mut choices = Vec::new();
    for (nurse, rows) in patterns.iter_mut().enumerate() {
        if !rows.contains(&start[nurse]) {
            rows.push(start[nurse].clone());
        }
        let vars = rows.iter().map(|row| program.binary(cost(nurse, row) as f64)).collect_vec();
        for (row, &var) in rows.iter().zip(&vars) {
            row.iter().enumerate().for_each(|(day, &duty)| supply.add(nurse, day, duty, var));
            program.suggest(var, f64::from(*row == start[nurse]));
        }
        program.equal(vars.iter().copied().sum::<Sum>(), 1.0);
        choices.push(vars);
    }
    supply.meet_demand(&mut program, Leniency::NONE);
    let answer = program.solve(Manner::Lean, run);
    let chosen = answer.point.and_then(|point| {
        let picks = choices.iter().map(|vars| vars.iter().position(|&var| point.count(var) == 1));
        picks.zip(&patterns).map(|(pick, rows)| Some(rows[pick?].clone())).collect()
    });
    chosen.map_or((start.to_vec(), false), |rows| (rows, answer.is_proved))
}
