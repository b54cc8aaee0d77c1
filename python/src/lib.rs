//! `wardplan._native`: the Rust library's types as they are. The Python files beside it give them their manners.

mod competition;
#[cfg(target_os = "linux")]
mod exit;
mod solver;
mod ward;

use pyo3::prelude::*;
use wardplan::ErrorKind;

pyo3::import_exception!(wardplan._errors, InputError);
pyo3::import_exception!(wardplan._errors, NoRosterError);

fn exception(error: wardplan::Error) -> PyErr {
    match error.kind() {
        ErrorKind::NoRoster => NoRosterError::new_err(error.to_string()),
        _ => InputError::new_err(error.to_string()),
    }
}

/// Does the work while other Python threads run.
fn detached<T: Send>(py: Python, work: impl FnOnce() -> Result<T, wardplan::Error> + Send) -> PyResult<T> {
    py.detach(work).map_err(exception)
}

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::competition::{Comparison, Instance, Simulation, Solution};
    #[pymodule_export]
    use super::solver::Solver;
    #[pymodule_export]
    use super::ward::{Plan, Ward};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Takes the arguments that follow the program's name.
    #[pyfunction]
    fn run_command_line(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| wardplan::run_command_line([OsString::from("wardplan")].into_iter().chain(arguments)))
    }
}
