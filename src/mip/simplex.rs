//! A linear program that stays inside HiGHS between solves, so that each starts from the last basis.

use std::ffi::c_void;

use highs_sys::*;

use super::{Program, Var};
use crate::run::Budget;

pub struct Simplex {
    highs: *mut c_void,
    offset: f64,
}

/// An optimal point. Indices are those of the variables and rows in the order of their making.
pub struct Optimum {
    pub objective: f64,
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
}

impl Optimum {
    pub fn value(&self, var: Var) -> f64 {
        self.values[var.0]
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
        Self { highs, offset: 0.0 }
    }

    /// The program without its integrality.
    pub fn relaxing(program: &Program) -> Self {
        let mut simplex = Self::new();
        simplex.offset = program.offset;
        program
            .variables
            .iter()
            .for_each(|variable| _ = simplex.add_column(variable.cost, variable.upper, []));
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
    pub fn set_uppers(&mut self, uppers: impl IntoIterator<Item = (Var, f64)>) {
        let (indices, uppers) = split(uppers.into_iter().map(|(var, upper)| (var.0, upper)));
        let lowers = vec![0.0; uppers.len()];
        unsafe {
            Highs_changeColsBoundsBySet(
                self.highs,
                indices.len() as HighsInt,
                indices.as_ptr(),
                lowers.as_ptr(),
                uppers.as_ptr(),
            )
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
            Highs_run(self.highs);
            if Highs_getModelStatus(self.highs) != MODEL_STATUS_OPTIMAL {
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

impl Drop for Simplex {
    fn drop(&mut self) {
        unsafe { Highs_destroy(self.highs) }
    }
}
