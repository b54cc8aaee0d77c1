//! A nurse's cheapest row under given prices.
//!
//! Her rules become an [`Automaton`], except for one total, the [`Tally`], whose possible values lie side
//! by side in the lanes of a vector. A [`Span`] selects the days and duties to choose from, and a
//! [`Table`] holds the cheapest way to finish from each position.

mod automaton;
mod caps;
mod kernel;
mod machine;
#[cfg(any(test, feature = "micro"))]
pub mod plain;
mod sieve;
mod span;
mod table;
mod tally;
#[cfg(test)]
mod tests;

pub use automaton::{Automaton, Position, Start};
pub use caps::Cap;
pub use sieve::sieve;
pub use span::Span;
pub use table::{Path, Table};
