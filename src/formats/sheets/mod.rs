//! Spreadsheets as plain grids of values: `.xlsx`, `.ods`, or a folder of CSV files.

mod cell;
mod csv_folder;
mod look;
mod names;
mod packed;
mod table;
mod typed;
mod xlsx_writer;

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::path::Path;

pub use cell::{Cell, Mistakes};
use chrono::{NaiveDate, NaiveTime};
pub use look::{Choices, Look, Style};
pub use names::Names;
pub use table::{Layout, Line, Table};
pub use typed::key;

use super::files;
use crate::error::{Error, Result};

const MOST_ROWS: usize = 100_000;
const MOST_COLUMNS: usize = 4000;
const MOST_CELLS: usize = 4_000_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Empty,
    Text(String),
    Number(f64),
    Date(NaiveDate),
    Time(NaiveTime),
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        if text.is_empty() { Self::Empty } else { Self::Text(text.into()) }
    }
}

impl From<u32> for Value {
    fn from(number: u32) -> Self {
        Self::Number(number.into())
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Text(text) => text.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Date(date) => date.fmt(f),
            Self::Time(time) => time.format("%H:%M").fmt(f),
        }
    }
}

#[derive(Clone, Default)]
pub struct Sheet {
    pub name: String,
    pub rows: Vec<Vec<Value>>,
    /// By row and column, the formulas of an `.xlsx` file. Their results are the values.
    pub formulas: BTreeMap<(usize, usize), String>,
    pub look: Look,
}

impl Sheet {
    pub fn new(name: &str, rows: Vec<Vec<Value>>) -> Self {
        Self { name: name.into(), rows, ..Self::default() }
    }

    pub fn get(&self, row: usize, column: usize) -> &Value {
        self.rows.get(row).and_then(|cells| cells.get(column)).unwrap_or(&Value::Empty)
    }

    pub fn set(&mut self, row: usize, column: usize, value: Value) {
        self.rows.resize_with(self.rows.len().max(row + 1), Vec::new);
        let cells = &mut self.rows[row];
        cells.resize(cells.len().max(column + 1), Value::Empty);
        cells[column] = value;
        self.formulas.remove(&(row, column));
    }

    /// Sets a cell from a file, within the limits. `room` is what is left of the cells of the whole book.
    fn load(
        &mut self,
        row: usize,
        column: usize,
        value: Value,
        room: &mut usize,
    ) -> std::result::Result<(), String> {
        if value == Value::Empty {
            return Ok(());
        }
        let added = (column + 1).saturating_sub(self.rows.get(row).map_or(0, Vec::len));
        if row >= MOST_ROWS || column >= MOST_COLUMNS || added > *room {
            let address = self.address(row, column);
            return Err(format!(
                "{address} is past the limit of {MOST_ROWS} rows, {MOST_COLUMNS} columns or {MOST_CELLS} cells"
            ));
        }
        *room -= added;
        self.set(row, column, value);
        Ok(())
    }

    /// Such as `Staff!B4`.
    pub fn address(&self, row: usize, column: usize) -> String {
        format!("{}!{}{}", self.name, letters(column), row + 1)
    }
}

/// A column's name.
pub fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", letters(column / 26 - 1)) }
}

#[derive(Clone, Default)]
pub struct Book(pub Vec<Sheet>);

impl Book {
    pub fn read(path: &Path) -> Result<Self> {
        if path.is_dir() { csv_folder::read(path) } else { packed::read(path) }
    }

    /// An `.xlsx` file if the name says so, and else a folder of CSV files.
    pub fn write(&self, path: &Path) -> Result<()> {
        if Self::is_folder(path)? {
            return csv_folder::write(self, path);
        }
        let bytes = xlsx_writer::bytes(self)
            .map_err(|cause| Error::in_file(path, format_args!("cannot be written: {cause}")))?;
        files::write(path, &bytes)
    }

    /// Fails for a name that promises another format.
    pub fn is_folder(path: &Path) -> Result<bool> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match extension.as_str() {
            _ if path.is_dir() => Ok(true),
            "xlsx" => Ok(false),
            "ods" | "xls" | "xlsm" | "csv" => {
                Err(Error::in_file(path, "expected the name of an .xlsx file, or of a folder for CSV files"))
            }
            _ => Ok(true),
        }
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|sheet| key(&sheet.name) == key(name))
    }
}
