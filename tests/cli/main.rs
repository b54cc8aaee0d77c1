//! The real binary on real files. One test program, since each links HiGHS.

mod bad_input;
mod hard_weeks;
mod public_data;
mod simulator;
mod stored;
mod support;
mod weekly;
mod whole;
