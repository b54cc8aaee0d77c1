//! Instances of the benchmark families, and their solutions.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::{detached, exception};

/// An assignment as Python hands it over: nurse, day, shift and skill.
type Row = (String, usize, String, String);

fn assignments(rows: &[Row]) -> impl Iterator<Item = wardplan::Assignment<'_>> {
    rows.iter().map(|(nurse, day, shift, skill)| wardplan::Assignment::new(nurse, *day, shift, skill))
}

#[pyclass(frozen, module = "wardplan._native")]
pub struct Instance(pub wardplan::Instance);

#[pymethods]
impl Instance {
    #[staticmethod]
    fn read(py: Python, scenario: PathBuf, history: PathBuf, weeks: Vec<PathBuf>) -> PyResult<Self> {
        detached(py, || wardplan::Instance::read(scenario, history, &weeks)).map(Self)
    }

    #[staticmethod]
    fn parse(py: Python, scenario: &str, history: &str, weeks: Vec<String>) -> PyResult<Self> {
        detached(py, || wardplan::Instance::parse(scenario, history, &weeks)).map(Self)
    }

    #[staticmethod]
    fn read_file(py: Python, path: PathBuf) -> PyResult<Self> {
        detached(py, || wardplan::Instance::read_file(path)).map(Self)
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn evaluate(&self, py: Python, rows: Vec<Row>) -> PyResult<Solution> {
        detached(py, || self.0.evaluate(assignments(&rows))).map(Solution)
    }

    fn read_solution(&self, py: Python, paths: Vec<PathBuf>) -> PyResult<Solution> {
        detached(py, || self.0.read_solution(&paths)).map(Solution)
    }
}

#[pyclass(frozen, module = "wardplan._native")]
pub struct Solution(pub wardplan::Solution);

#[pymethods]
impl Solution {
    fn assignments(&self) -> Vec<(&str, usize, &str, &str)> {
        self.0.assignments().map(|a| (a.nurse, a.day, a.shift, a.skill)).collect()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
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

    fn write(&self, py: Python, path: PathBuf) -> PyResult<()> {
        detached(py, || self.0.write(path))
    }
}

#[pyclass(module = "wardplan._native")]
pub struct Simulation(wardplan::Simulation);

#[pymethods]
impl Simulation {
    #[new]
    fn new(instance: &Instance, method: &str) -> PyResult<Self> {
        wardplan::Simulation::new(&instance.0, method).map(Self).map_err(exception)
    }

    fn stage(&self) -> Option<Instance> {
        self.0.stage().map(Instance)
    }

    fn commit(&mut self, rows: Vec<Row>) -> PyResult<()> {
        self.0.commit(assignments(&rows)).map_err(exception)
    }

    fn solution(&self) -> PyResult<Solution> {
        self.0.solution().map(Solution).map_err(exception)
    }
}

#[pyclass(module = "wardplan._native")]
pub struct Comparison(wardplan::Comparison);

#[pymethods]
impl Comparison {
    #[new]
    fn new(instance: &Instance) -> PyResult<Self> {
        wardplan::Comparison::new(&instance.0).map(Self).map_err(exception)
    }

    fn add(&mut self, solution: &Solution) -> PyResult<()> {
        self.0.add(&solution.0).map_err(exception)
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
}
