//! The column engine: a linear program over whole rows, solved without a simplex, and dives into it.
//!
//! A column is one nurse's duties. The [`Master`] mixes columns so that cover is met, by an augmented
//! Lagrangian whose prices also yield a lower bound. Skills are matched last, exactly.

mod cells;
mod dive;
mod master;
mod member;
mod mix;
mod patch;
mod prices;
mod problem;
mod response;
mod skills;
#[cfg(test)]
mod tests;
mod tolls;
mod walk;

pub use dive::{Pace, dive, most_doubtful};
pub use master::Master;
pub use patch::patch;
pub use prices::Prices;
pub use problem::{BROKEN, Problem};
pub use response::respond;
pub use skills::staff;
pub use walk::{Edit, Walk};
