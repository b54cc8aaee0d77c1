//! The papers' integer programs of a whole ward: the compact models, and the window model with its cuts.

pub mod compact;
pub mod cuts;
mod schedule;
mod starts;
mod streaks;
pub mod windows;
