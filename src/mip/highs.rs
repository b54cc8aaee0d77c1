//! Integer programs on HiGHS.
//!
//! HiGHS can overshoot its time limit and answers interrupts late. So it runs on a thread of its own and
//! hands over each better point at once; past the deadline the caller leaves with the last of them.

use std::cell::Cell;
use std::ffi::{c_char, c_int, c_void};
use std::ops::RangeInclusive;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use highs::{HighsModelStatus, HighsSolutionStatus, Model, RowProblem, Sense};
use highs_sys::{
    Highs_setCallback, Highs_startCallback, HighsCallbackDataIn, HighsCallbackDataOut,
    kHighsCallbackCallbackMipUserSolution, kHighsCallbackIpmInterrupt, kHighsCallbackMipImprovingSolution,
    kHighsCallbackMipInterrupt, kHighsCallbackSimplexInterrupt,
};
use itertools::Itertools;
use rand::RngExt;

use super::program::{Answer, Point, Program, Var, Variable};
use crate::run::{Budget, Run};

const POLL: Duration = Duration::from_millis(5);

/// How hard HiGHS works on a program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// Its defaults.
    Thorough,
    /// Without the heuristics and restarts that only cost time on a small program with a good start.
    Lean,
    /// Also without probing, which would take most of a fraction of a second.
    Brief,
}

enum News {
    Point(Point),
    Bound(f64),
    Done(Answer),
}

/// What the callback sees.
struct Watch {
    budget: Budget,
    news: Sender<News>,
    variables: usize,
    bound: Cell<f64>,
    /// Handed over when HiGHS first asks for a solution. One that is set before the run is valued in the presolved
    /// program, where HiGHS 1.16 may find it cheaper than it is, and then calls it optimal.
    start: Cell<Option<Vec<f64>>>,
}

impl Program {
    /// A budget of iterations limits the nodes of the search tree.
    pub fn solve(self, manner: Manner, run: &mut Run) -> Answer {
        self.solve_watched(manner, run, |_| ())
    }

    /// Shows every change of the answer on the way.
    pub fn solve_watched(self, manner: Manner, run: &mut Run, mut watch: impl FnMut(&Answer)) -> Answer {
        if self.variables.is_empty() {
            let is_feasible = self.constraints.is_empty();
            let point = is_feasible.then(|| Point { values: Vec::new(), objective: self.offset });
            return Answer { point, bound: is_feasible.then_some(self.offset), is_proved: true };
        }
        let mut answer = Answer::default();
        if run.budget.is_over() {
            return answer;
        }
        let (news, inbox) = mpsc::channel();
        let (seed, offset) = (run.rng.random_range(0..i32::MAX), self.offset);
        let own = Watch {
            budget: run.budget.clone(),
            news,
            variables: self.variables.len(),
            bound: Cell::new(f64::NEG_INFINITY),
            start: Cell::default(),
        };
        // If no thread can be started, the sender is dropped, and the loop ends without an answer.
        let _ = std::thread::Builder::new().spawn(move || {
            own.news.send(News::Done(optimise(&self, manner, seed, &own).unwrap_or_default()))
        });
        let shifted = |point: Point| Point { objective: point.objective + offset, ..point };
        loop {
            match inbox.recv_timeout(POLL) {
                Ok(News::Point(point)) => answer.point = Some(shifted(point)),
                Ok(News::Bound(bound)) => answer.bound = Some(bound + offset),
                Ok(News::Done(last)) => {
                    let bound = last.bound.map(|bound| bound + offset).or(answer.bound);
                    return Answer {
                        point: last.point.map(shifted).or(answer.point),
                        bound,
                        is_proved: last.is_proved,
                    };
                }
                Err(RecvTimeoutError::Timeout) if !run.budget.is_over() => continue,
                Err(_) => return answer,
            }
            watch(&answer);
            if run.budget.is_over() {
                return answer;
            }
        }
    }
}

/// The program with some of its variables fixed, or `None` if HiGHS refuses it.
fn model(program: &Program, fixed: &[(Var, f64)], seed: i32, budget: &Budget) -> Option<Model> {
    let mut ranges = program.variables.iter().map(|variable| 0.0..=variable.upper).collect_vec();
    fixed.iter().for_each(|&(var, value)| ranges[var.0] = value..=value);
    let mut problem = RowProblem::default();
    let column = |(variable, range): (&Variable, RangeInclusive<f64>)| {
        let is_integer = variable.is_integer && range.start() < range.end();
        problem.add_column_with_integrality(variable.cost, range, is_integer)
    };
    let columns = program.variables.iter().zip(ranges).map(column).collect_vec();
    for constraint in &program.constraints {
        let terms = constraint.terms.iter().map(|&(var, factor)| (columns[var.0], factor));
        problem.add_row(constraint.lower..=constraint.upper, terms);
    }
    let mut model = problem.try_optimise(Sense::Minimise).ok()?;
    model.make_quiet();
    model.set_option("threads", 1);
    model.set_option("random_seed", seed);
    // Costs are whole numbers, so a gap below 1 is a proof.
    model.set_option("mip_rel_gap", 0.0);
    model.set_option("mip_abs_gap", 0.9);
    if let Some(seconds) = budget.seconds_left() {
        // A little early, so that its last word usually arrives in time.
        model.set_option("time_limit", 0.98 * seconds);
    }
    if let Some(nodes) = budget.iterations() {
        model.set_option("mip_max_nodes", i32::try_from(nodes).unwrap_or(i32::MAX));
    }
    Some(model)
}

/// The start with a value for every variable, if it is feasible.
fn completed_start(program: &Program, seed: i32, budget: &Budget) -> Option<Vec<f64>> {
    if program.start.is_empty() {
        return None;
    }
    let solved = model(program, &program.start, seed, budget)?.try_solve().ok()?;
    (solved.primal_solution_status() == HighsSolutionStatus::Feasible)
        .then(|| solved.get_solution().columns().to_vec())
}

/// The answer without the objective's offset, or `None` if HiGHS reports an error.
fn optimise(program: &Program, manner: Manner, seed: i32, watch: &Watch) -> Option<Answer> {
    watch.start.set(completed_start(program, seed, &watch.budget));
    let mut model = model(program, &[], seed, &watch.budget)?;
    if manner == Manner::Brief {
        /// The bits of HiGHS's presolve rules for probing and enumeration.
        const PROBING: i32 = 1 << 15 | 1 << 16;
        model.set_option("presolve_rule_off", PROBING);
    }
    if manner != Manner::Thorough {
        for option in [
            "mip_allow_restart",
            "mip_detect_symmetry",
            "mip_heuristic_run_feasibility_jump",
            "mip_heuristic_run_rens",
            "mip_heuristic_run_rins",
            "mip_heuristic_run_root_reduced_cost",
        ] {
            model.set_option(option, false);
        }
        model.set_option("mip_pscost_minreliable", 0);
    }
    // SAFETY: the model is alive, and `watch` outlives it.
    unsafe {
        let highs = model.as_mut_ptr();
        Highs_setCallback(highs, Some(callback), std::ptr::from_ref(watch).cast_mut().cast());
        for kind in [
            kHighsCallbackCallbackMipUserSolution,
            kHighsCallbackMipImprovingSolution,
            kHighsCallbackMipInterrupt,
            kHighsCallbackSimplexInterrupt,
            kHighsCallbackIpmInterrupt,
        ] {
            Highs_startCallback(highs, kind);
        }
    }
    let solved = model.try_solve().ok()?;
    // `get_solution` returns something even where there is no solution.
    let point = (solved.primal_solution_status() == HighsSolutionStatus::Feasible).then(|| Point {
        values: solved.get_solution().columns().to_vec(),
        objective: solved.objective_value(),
    });
    let is_proved = match solved.status() {
        HighsModelStatus::Optimal => point.is_some(),
        // Our objectives are bounded below.
        HighsModelStatus::Infeasible | HighsModelStatus::UnboundedOrInfeasible => point.is_none(),
        _ => false,
    };
    let bound = match &point {
        Some(point) if is_proved => Some(point.objective),
        // HiGHS leaves `mip_dual_bound` at 0 for a linear program, which is no bound.
        _ if is_proved || !program.variables.iter().any(|variable| variable.is_integer) => None,
        _ => solved.double_info_value(c"mip_dual_bound").ok().filter(|bound| bound.is_finite()),
    };
    Some(Answer { point, bound, is_proved })
}

unsafe extern "C" fn callback(
    kind: c_int,
    _message: *const c_char,
    output: *const HighsCallbackDataOut,
    input: *mut HighsCallbackDataIn,
    watch: *mut c_void,
) {
    // SAFETY: `watch` is what `optimise` registered; HiGHS keeps the others valid for the call, or passes null.
    let (watch, output, input) = unsafe { (&*watch.cast::<Watch>(), output.as_ref(), input.as_mut()) };
    let Some(output) = output else { return };
    if kind == kHighsCallbackCallbackMipUserSolution {
        let input = input.filter(|input| {
            input.user_solution_size as usize == watch.variables && !input.user_solution.is_null()
        });
        if let Some((input, start)) = input.zip(watch.start.take()) {
            // SAFETY: the array has the length just checked.
            unsafe { std::slice::from_raw_parts_mut(input.user_solution, watch.variables) }
                .copy_from_slice(&start);
            input.user_has_solution = 1;
        }
        return;
    }
    if kind != kHighsCallbackMipImprovingSolution {
        if kind == kHighsCallbackMipInterrupt
            && output.mip_dual_bound.is_finite()
            && output.mip_dual_bound > watch.bound.get()
        {
            watch.bound.set(output.mip_dual_bound);
            let _ = watch.news.send(News::Bound(output.mip_dual_bound));
        }
        input.into_iter().for_each(|input| input.user_interrupt = watch.budget.is_over().into());
        return;
    }
    if output.mip_solution_size as usize == watch.variables && !output.mip_solution.is_null() {
        // SAFETY: the array has the length just checked.
        let values = unsafe { std::slice::from_raw_parts(output.mip_solution, watch.variables) }.to_vec();
        // Nobody listens once the deadline has passed.
        let _ = watch.news.send(News::Point(Point { values, objective: output.objective_function_value }));
    }
}
