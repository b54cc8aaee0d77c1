//! Replicas of the papers' methods, to measure ours against. `docs/papers.md` says where they depart from the print.

pub mod formulations;
pub mod hybrid;
pub mod lafo_mip;
pub mod local_search;
mod on_columns;
pub mod rotations;
mod start;
#[cfg(test)]
mod tests;
pub mod whole_mip;
pub mod windows;
