//! The column engine: a linear program over whole rows, solved without a simplex, and dives into it.
//!
//! A column is one nurse's duties. The [`Master`] mixes columns so that cover is met, by an augmented
//! Lagrangian whose prices also yield a lower bound. Skills are matched last, exactly.

mod board;
mod cells;
mod column;
mod crews;
mod descent;
mod dive;
mod flow;
mod master;
mod member;
mod mix;
mod prices;
mod problem;
mod regrets;
mod response;
mod skills;
mod stiffness;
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
pub use walk::{Edit, Walk};
