//! Views of a scored roster. They show what the evaluator found and compute no cost of their own.

mod calendar;
pub mod comparison;
pub mod json;
mod page;
mod shortfall;
pub mod terminal;
pub mod validator;
mod words;

pub use calendar::Calendar;
pub use page::comparison_page;
pub use shortfall::explain_shortfall;
