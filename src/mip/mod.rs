//! Integer programs: a plain description, the one door to HiGHS, and the formulations.

pub mod compact;
mod cover;
pub mod cuts;
mod highs;
mod mps;
pub mod patterns;
mod plunge;
mod program;
mod schedule;
pub mod shortfall;
mod simplex;
mod starts;
mod streaks;
pub mod windows;

pub use self::highs::Manner;
pub use mps::Mps;
pub use program::{Answer, Program, Sum, Var};
pub use simplex::{Optimum, Simplex};
