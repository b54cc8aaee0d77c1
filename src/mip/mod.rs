//! Integer programs: a plain description, the one door to HiGHS, and the formulations.

pub mod compact;
mod cover;
mod highs;
mod mps;
pub mod patterns;
mod program;
pub mod shortfall;
mod streaks;

pub use self::highs::Manner;
pub use mps::Mps;
pub use program::{Answer, Program, Sum, Var};
