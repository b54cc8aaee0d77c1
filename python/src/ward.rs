//! Real wards, and their plans.

use std::path::PathBuf;

use pyo3::prelude::*;
use wardplan::Absence;

use crate::solver::{Solver, Watched};
use crate::{InputError, detached};

/// An absence as Python hands it over: a name, and its first and last day.
type Away = (String, String, String);

/// The type is the library's date, which this crate has no other need to name.
fn date<Date: std::str::FromStr>(text: &str) -> PyResult<Date> {
    text.parse().map_err(|_| InputError::new_err(format!("expected a date as YYYY-MM-DD, found `{text}`")))
}

fn absences(rows: &[Away]) -> PyResult<Vec<Absence>> {
    rows.iter().map(|(name, first, last)| Ok(Absence::new(name, date(first)?, date(last)?))).collect()
}

#[pyclass(frozen, module = "wardplan._native")]
pub struct Ward(wardplan::Ward);

#[pymethods]
impl Ward {
    #[staticmethod]
    fn read(py: Python, path: PathBuf) -> PyResult<Self> {
        detached(py, || wardplan::Ward::read(path)).map(Self)
    }

    #[staticmethod]
    fn read_next(py: Python, path: PathBuf) -> PyResult<Self> {
        detached(py, || wardplan::Ward::read_next(path)).map(Self)
    }

    #[staticmethod]
    fn parse(py: Python, text: &str) -> PyResult<Self> {
        detached(py, || wardplan::Ward::parse(text)).map(Self)
    }

    fn revised(&self, py: Python, text: &str) -> PyResult<Self> {
        detached(py, || self.0.revised(text)).map(Self)
    }

    fn next_period(&self, py: Python) -> PyResult<Self> {
        detached(py, || self.0.next_period()).map(Self)
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes()
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn write(&self, py: Python, path: PathBuf) -> PyResult<Vec<String>> {
        detached(py, || self.0.write(path))
    }

    fn check(&self, py: Python) -> Plan {
        Plan(py.detach(|| self.0.check()))
    }

    fn plan(&self, solver: &Solver, callback: Bound<PyAny>) -> PyResult<Watched<Plan>> {
        let ward = self.0.clone();
        solver.watch(&callback, move |solver| ward.plan(solver).map(Plan))
    }

    fn replan(
        &self,
        absent: Vec<Away>,
        start: Option<&str>,
        solver: &Solver,
        callback: Bound<PyAny>,
    ) -> PyResult<Watched<Plan>> {
        let (ward, absences, from) = (self.0.clone(), absences(&absent)?, start.map(date).transpose()?);
        solver.watch(&callback, move |solver| ward.replan(&absences, from, solver).map(Plan))
    }

    /// The result is JSON.
    fn suggest(&self, py: Python, absent: Vec<Away>, start: Option<&str>) -> PyResult<String> {
        let (absences, from) = (absences(&absent)?, start.map(date).transpose()?);
        detached(py, || Ok(self.0.suggest(&absences, from)?.to_json()))
    }
}

#[pyclass(frozen, module = "wardplan._native")]
pub struct Plan(wardplan::Plan);

#[pymethods]
impl Plan {
    fn obstacle(&self) -> Option<&str> {
        self.0.obstacle()
    }

    fn assignments(&self) -> Vec<(&str, usize, &str)> {
        self.0.assignments().map(|a| (a.nurse, a.day, a.shift)).collect()
    }

    fn ward(&self, py: Python) -> PyResult<Ward> {
        detached(py, || self.0.ward()).map(Ward)
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn to_html(&self) -> String {
        self.0.to_html()
    }

    fn to_text(&self) -> String {
        self.0.to_string()
    }

    fn write(&self, py: Python, path: PathBuf) -> PyResult<Vec<String>> {
        detached(py, || self.0.write(path))
    }

    fn write_calendars(&self, py: Python, folder: PathBuf) -> PyResult<()> {
        detached(py, || self.0.write_calendars(folder))
    }
}
