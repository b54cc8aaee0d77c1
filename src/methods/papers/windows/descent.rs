//! `mip-vnd`: descent over neighbourhoods that are searched as integer programs (section 5).

use crate::error::Result;
use crate::methods::papers::formulations::windows::{Borders, Formulation};
use crate::methods::papers::on_columns::{COLUMNS, Columns, solve_whole};
use crate::methods::papers::start::{DRAFT, Incumbent};
use crate::methods::{Parameter, Settings, Solved};
use crate::mip::Manner;
use crate::model::{Duties, Row, Ward};
use crate::run::{Budget, Run};

const M: Parameter = Parameter {
    name: "m",
    default: 1.0,
    range: 1.0..=64.0,
    meaning: "first step between windows of 2m free days",
};
pub const PARAMETERS: &[Parameter] = &[M, COLUMNS, DRAFT];

/// Stands in for the clock under a budget of iterations.
const NODES_PER_SUBPROBLEM: u64 = 1000;

/// The paper solves each subproblem to optimality, once. A dive may miss, so each gets several.
const TRIES: usize = 3;

/// An iteration is one subproblem.
pub fn solve(ward: &Ward, given: Option<&[Row]>, settings: &Settings, run: &mut Run) -> Result<Solved> {
    let start = super::start(ward, given, settings, run)?;
    let mut best = Incumbent::new(ward, &start, run);
    improve(&mut best, settings, run.budget.clone(), run)?;
    if !best.is_optimal() && !run.budget.is_over() {
        free_every_day(&mut best, settings, run)?;
    }
    Ok(best.solved())
}

/// Figure 4, but for its last neighbourhood, which is the whole problem.
pub fn improve(best: &mut Incumbent, settings: &Settings, budget: Budget, run: &mut Run) -> Result<()> {
    let ward = &best.start.ward;
    let columns = Columns::if_chosen(ward, settings, run)?;
    let mut descent = Descent { ward, best, columns, budget, run, done: 0 };
    let first = settings.get(&M) as usize;
    for m in first..ward.days().div_ceil(2) {
        if descent.fix_days(m) || m == first {
            descent.fix_shifts();
        }
    }
    Ok(())
}

fn free_every_day(best: &mut Incumbent, settings: &Settings, run: &mut Run) -> Result<()> {
    let budget = run.budget.with_iterations(NODES_PER_SUBPROBLEM);
    if settings.get(&COLUMNS) > 0.0 {
        return solve_whole(best, budget, run);
    }
    let ward = &best.start.ward;
    if let Some(mut model) = Formulation::new(ward, Borders::Joined, |_, _| Duties::ANY, &budget) {
        model.suggest(&best.rows);
        let answer = std::mem::take(&mut model.program).solve(Manner::Lean, &mut run.step(budget));
        answer.point.iter().for_each(|point| _ = best.offer(&model.rows(point), run));
        best.bound = ward.cost_above(answer.bound.unwrap_or(0.0));
    }
    Ok(())
}

struct Descent<'a, 'w> {
    ward: &'w Ward,
    best: &'a mut Incumbent<'w>,
    /// Without them the subproblems go to HiGHS.
    columns: Option<Columns>,
    budget: Budget,
    run: &'a mut Run,
    done: u64,
}

impl Descent<'_, '_> {
    /// Section 5.2.1: 2m days are free, and move on by m, round the end of the horizon.
    fn fix_days(&mut self, m: usize) -> bool {
        let days = self.ward.days();
        self.descend(days.div_ceil(m), |turn, day, own| {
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
        while idle < TRIES * patience && !self.best.is_optimal() && self.budget.allows(self.done) {
            let cell =
                |nurse: usize, day: usize| allowed(turn, day, Duties::only(self.best.rows[nurse][day]));
            let mut step = self.run.step(self.budget.with_iterations(NODES_PER_SUBPROBLEM));
            let rows = match &mut self.columns {
                Some(columns) => columns.dive(&self.best.rows, cell, self.best.cost, &mut step),
                None => Formulation::new(self.ward, Borders::Joined, cell, &self.budget).and_then(|model| {
                    Some(model.rows(&model.program.plunge(self.best.cost as f64, &mut step).point?))
                }),
            };
            let is_better = rows.is_some_and(|rows| self.best.offer(&rows, self.run));
            (idle, turn, self.done) = (if is_better { 0 } else { idle + 1 }, turn + 1, self.done + 1);
        }
        self.best.cost < before
    }
}
