//! A nurse's cheapest row under given prices.
//!
//! Her rules become an [`Automaton`], except for one total, the [`Tally`], whose possible values lie side
//! by side in the lanes of a vector. A [`Span`] selects the days and duties to choose from, and a
//! [`Table`] holds the cheapest way to finish from each position.
//!
//! Counts that would make the automaton too large are her [`Totals`]. The table sees them only as [`Tolls`], and a
//! [`beam`] search through it finds a row that keeps them.
//!
//! Equations are those of `docs/engine.md`.

mod automaton;
mod bans;
mod beam;
mod compile;
mod graph;
mod kernel;
mod machine;
mod measure;
#[cfg(any(test, feature = "micro"))]
pub mod plain;
mod sieve;
mod span;
mod steps;
mod table;
mod tally;
#[cfg(test)]
mod tests;
mod tolls;
mod totals;

pub use automaton::{Automaton, Position, Start};
pub use bans::ban_excess;
pub use beam::beam;
pub use compile::{Allowance, compile};
pub use graph::Layer;
pub use sieve::sieve;
pub use span::Span;
pub use table::{Path, Table};
pub use tolls::Tolls;
pub use totals::{Total, Totals};
