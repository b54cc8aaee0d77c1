//! A nurse rostering solver: week by week, as in the Second International Nurse Rostering Competition
//! (INRC-II), or all weeks at once with a proven lower bound.
//!
//! ```
//! use wardplan::{Instance, Solver, Status};
//!
//! let weeks = ["weeks/tiny-0.txt", "weeks/tiny-1.txt"];
//! let instance = Instance::read("scenarios/tiny.txt", "histories/tiny.txt", &weeks)?;
//! let known = Solver::new("branch-and-price")?.iterations(10_000).solve(&instance)?;
//! let weekly = Solver::new("lookahead")?.iterations(5).seed(7).solve(&instance)?;
//!
//! assert_eq!(known.status(), Status::Optimal);
//! assert!(known.total() <= weekly.total());
//! assert_eq!(weekly.costs().map(|(_, cost)| cost).sum::<i64>(), weekly.total());
//! assert!(weekly.assignments().any(|work| work.day == 0 && work.skill == "Charge"));
//! # Ok::<(), wardplan::Error>(())
//! ```
//!
//! A real [`Ward`] comes from a workbook or from JSON, and is planned, checked and repaired.

#![warn(missing_docs)]

mod bench;
mod cli;
mod columns;
mod compile;
mod description;
mod document;
mod error;
mod examples;
mod formats;
#[cfg(fuzzing)]
pub mod fuzzing;
mod library;
mod methods;
#[cfg(feature = "micro")]
mod micro;
mod mip;
mod model;
mod planning;
mod pricing;
mod report;
mod run;
mod score;
mod serve;
mod stages;
#[cfg(test)]
mod testing;

#[doc(hidden)]
pub use cli::run_command_line;
pub use error::{Error, ErrorKind};
pub use library::{
    Absence, Assignment, Comparison, Instance, Plan, Progress, Simulation, Solution, Solver, Suggestions,
    Ward,
};
pub use methods::Status;
