//! Spreadsheets as plain grids of values: `.xlsx`, `.ods`, or a folder of CSV files.

mod book;
mod csv_folder;
mod csv_text;
mod file_name;
mod grid;
mod in_place;
mod limits;
mod look;
mod losses;
mod ods_reader;
mod packed;
mod sheet;
mod value;
mod xlsx_reader;
mod xlsx_writer;

pub use book::Book;
pub use file_name::portable;
pub use grid::{Area, letters};
pub use look::{Choices, Look, Style};
pub use sheet::Sheet;
pub use value::Value;

use crate::description::key;

/// The cause of a failure, to which the caller adds the file's name.
type Attempt<T> = Result<T, Box<dyn std::error::Error>>;
