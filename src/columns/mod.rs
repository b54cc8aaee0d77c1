//! The column engine: a linear program over whole rows, solved without a simplex, and dives into it.
//!
//! A column is one nurse's duties. The [`Master`] mixes columns so that cover is met, by an augmented
//! Lagrangian whose prices also yield a lower bound. Skills are matched last, exactly.
//!
//! `docs/engine.md` has the mathematics and the usual term for each word. Comments cite its equations by number.

mod board;
mod cells;
mod column;
mod contrast;
mod crews;
mod descent;
mod dive;
mod flow;
mod master;
mod member;
mod mix;
mod penalty;
mod prices;
mod problem;
mod regrets;
mod response;
mod skills;
mod teams;
mod tempering;
#[cfg(test)]
mod tests;
mod walk;

pub use descent::Descent;
pub use dive::{Pace, dive};
pub use flow::Flows;
pub use master::{Master, Split};
pub use prices::Prices;
pub use problem::{BROKEN, Problem};
pub use regrets::Regrets;
pub use response::respond;
pub use skills::staff;
pub use tempering::Tempering;
pub use walk::{Edit, Walk};
