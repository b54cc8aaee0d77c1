//! `mip-vnd`: descent over neighbourhoods that are searched as integer programs (section 5).

use crate::error::Result;
use crate::methods::papers::formulations::windows::{Borders, Formulation};
use crate::methods::papers::start::{DRAFT, Incumbent};
use crate::methods::{Parameter, Settings, Solved};
use crate::mip::Manner;
use crate::model::{Duties, Row, Ward};
use crate::run::Run;

const M: Parameter = Parameter {
    name: "m",
    default: 1.0,
    range: 1.0..=64.0,
    meaning: "first step between windows of 2m free days",
};
pub const PARAMETERS: &[Parameter] = &[M, DRAFT];

/// Stands in for the clock under a budget of iterations.
const NODES_PER_SUBPROBLEM: u64 = 1000;

/// The paper solves each subproblem to optimality, once. A dive may miss, so each gets several.
const TRIES: usize = 3;

/// Figure 4. An iteration is one subproblem.
pub fn solve(ward: &Ward, given: Option<&[Row]>, settings: &Settings, run: &mut Run) -> Result<Solved> {
    let start = super::start(ward, given, settings, run)?;
    let mut descent = Descent { best: Incumbent::new(ward, &start, run), ward: &start.ward, run, done: 0 };
    let first = settings.get(&M) as usize;
    descent.fix_days(first);
    descent.fix_shifts();
    for m in first + 1..=ward.days().div_ceil(2) {
        if descent.fix_days(m) {
            descent.fix_shifts();
        }
    }
    Ok(descent.best.solved())
}

struct Descent<'a> {
    ward: &'a Ward,
    best: Incumbent<'a>,
    run: &'a mut Run,
    done: u64,
}

impl Descent<'_> {
    /// Section 5.2.1: 2m days are free, and move on by m, round the end of the horizon.
    fn fix_days(&mut self, m: usize) -> bool {
        let days = self.ward.days();
        self.descend(if 2 * m >= days { 1 } else { days.div_ceil(m) }, |turn, day, own| {
            if (day + days - turn * m % days) % days < 2 * m { Duties::ANY } else { own }
        })
    }

    /// Section 5.2.2: one shift type is handed out anew.
    fn fix_shifts(&mut self) -> bool {
        let shifts = self.ward.shifts.len();
        self.descend(shifts, |turn, _, own| {
            let free = Duties::shift(turn % shifts) | Duties::REST;
            if own.is_within(free) { free } else { own }
        })
    }

    /// Solves subproblems until `patience` in a row have gained nothing in all their tries, and tells whether any did.
    /// `allowed` is given the subproblem's number, a day, and a nurse's duty on it.
    fn descend(&mut self, patience: usize, allowed: impl Fn(usize, usize, Duties) -> Duties) -> bool {
        let (before, mut idle, mut turn) = (self.best.cost, 0, 0);
        while idle < TRIES * patience && !self.best.is_optimal() && self.run.budget.allows(self.done) {
            let cell =
                |nurse: usize, day: usize| allowed(turn, day, Duties::only(self.best.rows[nurse][day]));
            let is_whole = itertools::iproduct!(0..self.ward.nurses.len(), 0..self.ward.days())
                .all(|(nurse, day)| cell(nurse, day) == Duties::ANY);
            let Some(mut model) = Formulation::new(self.ward, Borders::Joined, cell, &self.run.budget) else {
                break;
            };
            let mut step = self.run.step(self.run.budget.with_iterations(NODES_PER_SUBPROBLEM));
            let answer = if is_whole {
                model.suggest(&self.best.rows);
                std::mem::take(&mut model.program).solve(Manner::Lean, &mut step)
            } else {
                model.program.plunge(self.best.cost as f64, &mut step)
            };
            let is_better = answer.point.is_some_and(|point| self.best.offer(&model.rows(&point), self.run));
            if is_whole {
                self.best.bound = self.ward.cost_above(answer.bound.unwrap_or(0.0));
            }
            (idle, turn, self.done) = (if is_better { 0 } else { idle + 1 }, turn + 1, self.done + 1);
        }
        self.best.cost < before
    }
}
