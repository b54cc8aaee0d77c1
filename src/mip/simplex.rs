//! A linear program that stays inside HiGHS between solves, so that each starts from the last basis.

use std::ffi::{c_char, c_int, c_void};
use std::ops::RangeInclusive;
use std::ptr::null;

use highs_sys::*;

use super::{Program, Var};
use crate::run::Budget;

/// Without a basis, the interior point method is faster on more rows than this.
const MOST_COLD_ROWS: HighsInt = 1500;

pub struct Simplex {
    highs: *mut c_void,
    offset: f64,
    /// It has no basis yet.
    is_cold: bool,
}

/// An optimal point. Indices are those of the variables and rows in the order of their making.
#[derive(Clone)]
pub struct Optimum {
    pub objective: f64,
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
}

impl Optimum {
    pub fn value(&self, var: Var) -> f64 {
        self.values[var.0]
    }

    /// `None` for a variable that was made later.
    pub fn get(&self, var: Var) -> Option<f64> {
        self.values.get(var.0).copied()
    }
}

/// Entries as HiGHS takes them. Their indices are distinct.
fn split(entries: impl IntoIterator<Item = (usize, f64)>) -> (Vec<HighsInt>, Vec<f64>) {
    entries.into_iter().map(|(index, factor)| (index as HighsInt, factor)).unzip()
}

// SAFETY, for every call below: the instance lives until `drop`, and each array has the length passed with it.
impl Simplex {
    pub fn new() -> Self {
        let highs = unsafe { Highs_create() };
        unsafe {
            Highs_setBoolOptionValue(highs, c"output_flag".as_ptr(), 0);
            Highs_setIntOptionValue(highs, c"threads".as_ptr(), 1);
        }
        Self { highs, offset: 0.0, is_cold: true }
    }

    /// The program without its integrality.
    pub fn relaxing(program: &Program) -> Self {
        let mut simplex = Self::new();
        simplex.offset = program.offset;
        let (costs, uppers): (Vec<_>, Vec<_>) =
            program.variables.iter().map(|variable| (variable.cost, variable.upper)).unzip();
        let lowers = vec![0.0; costs.len()];
        unsafe {
            Highs_addCols(
                simplex.highs,
                costs.len() as HighsInt,
                costs.as_ptr(),
                lowers.as_ptr(),
                uppers.as_ptr(),
                0,
                null(),
                null(),
                null(),
            )
        };
        let rows = &program.constraints;
        let (lower, upper): (Vec<_>, Vec<_>) = rows.iter().map(|row| (row.lower, row.upper)).unzip();
        let lengths = rows.iter().map(|row| row.terms.len() as HighsInt);
        let starts: Vec<_> =
            lengths.scan(0, |next, length| Some(std::mem::replace(next, *next + length))).collect();
        let (indices, factors) =
            split(rows.iter().flat_map(|row| &row.terms).map(|&(var, factor)| (var.0, factor)));
        let (count, entries) = (rows.len() as HighsInt, indices.len() as HighsInt);
        unsafe {
            Highs_addRows(
                simplex.highs,
                count,
                lower.as_ptr(),
                upper.as_ptr(),
                entries,
                starts.as_ptr(),
                indices.as_ptr(),
                factors.as_ptr(),
            );
        }
        simplex
    }

    /// Returns its index.
    pub fn add_row(&mut self, lower: f64, upper: f64, terms: impl IntoIterator<Item = (Var, f64)>) -> usize {
        let (indices, factors) = split(terms.into_iter().map(|(var, factor)| (var.0, factor)));
        unsafe {
            Highs_addRow(
                self.highs,
                lower,
                upper,
                indices.len() as HighsInt,
                indices.as_ptr(),
                factors.as_ptr(),
            );
            Highs_getNumRow(self.highs) as usize - 1
        }
    }

    /// A variable from 0 to `upper`, with its factor in some rows.
    pub fn add_column(
        &mut self,
        cost: f64,
        upper: f64,
        entries: impl IntoIterator<Item = (usize, f64)>,
    ) -> Var {
        let (indices, factors) = split(entries);
        unsafe {
            Highs_addCol(
                self.highs,
                cost,
                0.0,
                upper,
                indices.len() as HighsInt,
                indices.as_ptr(),
                factors.as_ptr(),
            );
            Var(Highs_getNumCol(self.highs) as usize - 1)
        }
    }

    /// The variables ascend.
    pub fn set_ranges(&mut self, ranges: impl IntoIterator<Item = (Var, RangeInclusive<f64>)>) {
        let (indices, lowers, uppers): (Vec<_>, Vec<_>, Vec<_>) = ranges
            .into_iter()
            .map(|(var, range)| (var.0 as HighsInt, *range.start(), *range.end()))
            .collect();
        let count = indices.len() as HighsInt;
        unsafe {
            Highs_changeColsBoundsBySet(self.highs, count, indices.as_ptr(), lowers.as_ptr(), uppers.as_ptr())
        };
    }

    /// The primal method suits a program that has gained columns, and the dual one that has gained rows or bounds.
    pub fn use_primal(&mut self, is_primal: bool) {
        unsafe {
            Highs_setIntOptionValue(self.highs, c"simplex_strategy".as_ptr(), if is_primal { 4 } else { 1 })
        };
    }

    /// `None` if the time ran out, or there is no optimum.
    pub fn solve(&mut self, budget: &Budget) -> Option<Optimum> {
        if budget.is_over() {
            return None;
        }
        unsafe {
            // The limit is on the time of all solves together.
            let limit =
                budget.seconds_left().map_or(f64::INFINITY, |left| Highs_getRunTime(self.highs) + left);
            Highs_setDoubleOptionValue(self.highs, c"time_limit".as_ptr(), limit);
            let is_large = Highs_getNumRow(self.highs) > MOST_COLD_ROWS;
            let solver = if std::mem::take(&mut self.is_cold) && is_large { c"ipx" } else { c"simplex" };
            Highs_setStringOptionValue(self.highs, c"solver".as_ptr(), solver.as_ptr());
            // The callback is only called within the run, while `budget` is borrowed.
            Highs_setCallback(self.highs, Some(heed_stop), std::ptr::from_ref(budget).cast_mut().cast());
            Highs_startCallback(self.highs, kHighsCallbackSimplexInterrupt);
            Highs_startCallback(self.highs, kHighsCallbackIpmInterrupt);
            if Highs_run(self.highs) == STATUS_ERROR
                || Highs_getModelStatus(self.highs) != MODEL_STATUS_OPTIMAL
            {
                return None;
            }
            let mut values = vec![0.0; Highs_getNumCol(self.highs) as usize];
            let mut duals = vec![0.0; Highs_getNumRow(self.highs) as usize];
            let unwanted = std::ptr::null_mut();
            Highs_getSolution(self.highs, values.as_mut_ptr(), unwanted, unwanted, duals.as_mut_ptr());
            Some(Optimum { objective: Highs_getObjectiveValue(self.highs) + self.offset, values, duals })
        }
    }
}

unsafe extern "C" fn heed_stop(
    _kind: c_int,
    _message: *const c_char,
    _output: *const HighsCallbackDataOut,
    input: *mut HighsCallbackDataIn,
    budget: *mut c_void,
) {
    // SAFETY: `budget` is what `solve` registered; HiGHS keeps `input` valid for the call, or passes null.
    let (budget, input) = unsafe { (&*budget.cast::<Budget>(), input.as_mut()) };
    input.into_iter().for_each(|input| input.user_interrupt = budget.is_stopped().into());
}

impl Drop for Simplex {
    fn drop(&mut self) {
        unsafe { Highs_destroy(self.highs) }
    }
}
