//! A ward manager's workbook as a [`Description`], and a changed description back into the same cells.
//!
//! A row is read as an object of the JSON form, whose keys are its headings. So a new field needs only a column in
//! `layout`. Nothing here knows what a rule means.

mod dates;
mod findings;
mod grid;
mod grid_writer;
mod headings;
mod layout;
mod looks;
mod numbers;
mod reader;
mod settings;
mod table;
mod tables;
mod values;
mod writer;
mod written;

pub use findings::Flaw;
pub use grid_writer::{CoverRow, Figures, Staffing};
pub use tables::{Outline, Spot, Tables};

use self::grid::Grid;
use self::settings::Pairs;
use self::table::Table;
use super::sheets::Book;
use crate::description::Description;

/// What the setting `Format version` says, in the order of how much is read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Version {
    One,
    Unstated,
    Two,
}

#[derive(Clone)]
pub struct Workbook {
    pub book: Book,
    /// Where a cell has a flaw, its field is left out or holds a stand-in.
    pub description: Description,
    pub flaws: Vec<Flaw>,
    /// Whether enough was read for the rest to be checked: the period, and every sheet that must be there.
    pub is_whole: bool,
    pub notes: Vec<String>,
    version: Version,
    settings: Pairs,
    rules: Pairs,
    /// In the order of `layout::LISTS`.
    lists: Vec<Vec<Table>>,
    grid: Option<Grid>,
}
