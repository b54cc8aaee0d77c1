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
mod master;
mod member;
mod mix;
mod prices;
mod problem;
mod response;
mod skills;
#[cfg(test)]
mod tests;
mod walk;

pub use descent::Descent;
pub use dive::{Pace, dive, most_doubtful};
pub use master::Master;
pub use prices::Prices;
pub use problem::{BROKEN, Problem};
pub use response::respond;
pub use skills::staff;
pub use walk::{Edit, Walk};
