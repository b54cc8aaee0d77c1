//! The public interface for programs. Everything in it is promised for good, so it is kept small.

mod comparison;
mod instance;
mod plan;
mod scored;
mod simulation;
mod solution;
mod solver;
mod ward;

pub use comparison::Comparison;
pub use instance::Instance;
pub use plan::Plan;
pub use simulation::Simulation;
pub use solution::{Assignment, Solution};
pub use solver::{Progress, Solver};
pub use ward::{Absence, Suggestions, Ward};
