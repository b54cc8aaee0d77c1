//! Views of a scored roster. They show what the evaluator found and compute no cost of their own.

mod calendar;
pub mod comparison;
pub mod ics;
pub mod json;
pub mod manager;
mod obstacle;
mod own_words;
mod page;
mod roster_page;
mod shortfall;
pub mod summary;
pub mod terminal;
pub mod validator;
mod verdict;
mod view;
pub mod words;

pub use calendar::Calendar;
pub use obstacle::{Explanation, Finding};
pub use page::comparison_page;
pub use roster_page::roster_page;
pub use shortfall::explain_shortfall;
pub use summary::figures;
pub use verdict::{Verdict, with_reading};
pub use view::View;
