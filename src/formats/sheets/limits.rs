//! Filling sheets from a file, within limits that bound the memory whatever the file claims.

use super::grid::{Area, Place};
use super::value::Stored;
use super::{Attempt, Sheet, Value};

pub const MOST_ROWS: usize = 100_000;
pub const MOST_COLUMNS: usize = 4000;
const MOST_CELLS: usize = 4_000_000;
const MOST_MERGED: usize = 50_000;
/// A file can state a long text once and use it in every cell.
const MOST_TEXT_MB: usize = 128;
/// What a text, or an entry in a map, takes besides its characters.
const OVERHEAD: usize = 32;

/// What is left of the limits for a whole book.
pub struct Room {
    cells: usize,
    bytes: usize,
}

impl Room {
    pub fn new() -> Self {
        Self { cells: MOST_CELLS, bytes: MOST_TEXT_MB << 20 }
    }

    pub fn load(&mut self, sheet: &mut Sheet, place: Place, stored: Stored) -> Attempt<()> {
        let value = stored.value();
        if value == Value::Empty {
            return Ok(());
        }
        let (row, column) = place;
        let added = (column + 1).saturating_sub(sheet.rows.get(row).map_or(0, Vec::len));
        if row >= MOST_ROWS || column >= MOST_COLUMNS || added > self.cells {
            let address = sheet.address(row, column);
            let limits = format!("{MOST_ROWS} rows, {MOST_COLUMNS} columns or {MOST_CELLS} cells");
            return Err(format!("{address} is past the limit of {limits}").into());
        }
        self.cells -= added;
        if let Value::Text(text) | Value::Unreadable(text) = &value {
            self.spend(sheet, place, text.len() + OVERHEAD)?;
        }
        sheet.put(place, value);
        if !matches!(stored, Stored::Plain(_)) {
            self.spend(sheet, place, stored.to_string().len() + 3 * OVERHEAD)?;
            sheet.stored.insert(place, stored);
        }
        Ok(())
    }

    pub fn load_formula(&mut self, sheet: &mut Sheet, place: Place, formula: String) -> Attempt<()> {
        self.spend(sheet, place, formula.len() + 3 * OVERHEAD)?;
        sheet.formulas.insert(place, formula);
        Ok(())
    }

    pub fn load_merged(&mut self, sheet: &mut Sheet, area: Area) -> Attempt<()> {
        if sheet.merged.len() == MOST_MERGED {
            return Err(
                format!("{} has more than the limit of {MOST_MERGED} merged areas", sheet.name).into()
            );
        }
        self.spend(sheet, area.corner(), OVERHEAD)?;
        sheet.merged.push(area);
        Ok(())
    }

    fn spend(&mut self, sheet: &Sheet, (row, column): Place, bytes: usize) -> Attempt<()> {
        self.bytes = self.bytes.checked_sub(bytes).ok_or_else(|| {
            format!(
                "{} is past the limit of {MOST_TEXT_MB} MB of text and formulas",
                sheet.address(row, column)
            )
        })?;
        Ok(())
    }
}
