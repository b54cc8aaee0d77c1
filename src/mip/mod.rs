//! Integer programs: a plain description, the one door to HiGHS, and the programs that our methods solve.

pub mod cover;
mod highs;
mod mps;
pub mod patterns;
mod plunge;
mod program;
pub mod shortfall;
mod simplex;

pub use self::highs::Manner;
pub use mps::Mps;
pub use program::{Answer, Point, Program, Sum, Var};
pub use simplex::{Optimum, Simplex};
