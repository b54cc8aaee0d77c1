//! Tables in sheets, whose columns are found by their headings.

use itertools::Itertools;

use super::{Book, Cell, Mistakes, Sheet, Value, key};
use crate::formats::{nearest, quoted, unknown};
use crate::model::weekday_named;

/// A header is sought in so many rows.
const DEEPEST_HEADER: usize = 50;

/// What a sheet holds.
pub struct Layout {
    pub sheet: &'static str,
    pub is_required: bool,
    pub note: &'static str,
    pub columns: &'static [&'static str],
    /// So many of the first columns must be there.
    pub required_columns: usize,
}

impl Layout {
    /// A new sheet: the note, the header and the rows.
    pub fn sheet(&self, rows: impl IntoIterator<Item = Vec<Value>>) -> Sheet {
        let header = self.columns.iter().map(|&heading| heading.into()).collect();
        Sheet::new(self.sheet, [vec![self.note.into()], header].into_iter().chain(rows).collect())
    }

    /// The row with the most of the headings.
    pub fn header(&self, sheet: &Sheet) -> Option<usize> {
        let found = |row: usize| {
            self.columns.iter().filter(|heading| column_of(sheet, row, heading).is_some()).count()
        };
        (0..sheet.rows.len().min(DEEPEST_HEADER))
            .rev()
            .max_by_key(|&row| found(row))
            .filter(|&row| found(row) > 0)
    }

    pub fn column(&self, sheet: &Sheet, heading: &str) -> Option<usize> {
        column_of(sheet, self.header(sheet)?, heading)
    }

    /// Adds a row at the end, and the sheet or the columns if they are missing.
    pub fn append(&self, book: &mut Book, values: &[(&str, Value)]) {
        let index = book.position(self.sheet).unwrap_or(book.sheets.len());
        book.sheets.extend((index == book.sheets.len()).then(|| self.sheet([])));
        let sheet = &mut book.sheets[index];
        let header = self.header(sheet).unwrap_or(sheet.rows.len());
        let row = sheet.rows.len().max(header + 1);
        for (heading, value) in values {
            let column = column_of(sheet, header, heading).unwrap_or_else(|| {
                let column = sheet.rows.iter().skip(header).map(Vec::len).max().unwrap_or(0);
                sheet.set(header, column, (*heading).into());
                column
            });
            sheet.set(row, column, value.clone());
        }
    }
}

fn is_heading(value: &Value, heading: &str) -> bool {
    let found = key(&value.to_string());
    found == key(heading) || weekday_named(heading).is_some_and(|day| weekday_named(&found) == Some(day))
}

fn column_of(sheet: &Sheet, row: usize, heading: &str) -> Option<usize> {
    sheet.rows.get(row)?.iter().position(|value| is_heading(value, heading))
}

pub struct Table<'a> {
    pub sheet: &'a Sheet,
    pub header: usize,
    columns: Vec<(&'static str, usize)>,
    mistakes: &'a Mistakes,
}

impl<'a> Table<'a> {
    /// `None` where the sheet is absent, empty or unusable.
    pub fn find(book: &'a Book, layout: &Layout, mistakes: &'a Mistakes) -> Option<Self> {
        let Some(sheet) = book.position(layout.sheet).map(|index| &book.sheets[index]) else {
            match nearest(layout.sheet, book.sheets.iter().map(|sheet| sheet.name.as_str()))
                .filter(|near| key(near).get(..2) == key(layout.sheet).get(..2))
            {
                Some(near) => mistakes.add(format_args!(
                    "found a sheet {}; did you mean `{}`?",
                    quoted(near),
                    layout.sheet
                )),
                None if layout.is_required => {
                    mistakes.add(format_args!("the sheet `{}` is missing", layout.sheet))
                }
                None => {}
            }
            return None;
        };
        let Some(header) = layout.header(sheet) else {
            if layout.is_required || !sheet.rows.is_empty() {
                mistakes.add(format_args!(
                    "{}: expected a header row with {}",
                    sheet.address(0, 0),
                    layout.columns[..layout.required_columns].join(", ")
                ));
            }
            return None;
        };
        let columns = layout
            .columns
            .iter()
            .filter_map(|&heading| Some((heading, column_of(sheet, header, heading)?)))
            .collect();
        let table = Self { sheet, header, columns, mistakes };
        table.check_header(layout).then_some(table)
    }

    /// A heading that is nearly a missing one is a misspelling, and would silently switch a rule off.
    fn check_header(&self, layout: &Layout) -> bool {
        let missing = layout
            .columns
            .iter()
            .copied()
            .filter(|heading| self.columns.iter().all(|known| known.0 != *heading))
            .collect_vec();
        let mut misspelt = Vec::new();
        for (column, value) in self.sheet.rows[self.header].iter().enumerate() {
            let (cell, text) = (self.at(self.header, column), key(&value.to_string()));
            match self.columns.iter().find(|known| is_heading(value, known.0)) {
                Some(known) if known.1 != column => {
                    cell.complain(format_args!("the column `{}` is there twice", known.0))
                }
                Some(_) => {}
                None => {
                    if let Some(meant) = missing.iter().find(|meant| {
                        text.len() > 3 && strsim::osa_distance(&text, &key(meant)) <= meant.len().div_ceil(7)
                    }) {
                        cell.complain(unknown("column", &cell.text(), &[meant]));
                        misspelt.push(*meant);
                    }
                }
            }
        }
        let lacking = layout.columns[..layout.required_columns]
            .iter()
            .filter(|heading| missing.contains(heading))
            .collect_vec();
        for heading in lacking.iter().filter(|heading| !misspelt.contains(heading)) {
            self.at(self.header, 0)
                .complain(format_args!("the column `{heading}` is missing from this header"));
        }
        lacking.is_empty()
    }

    pub fn at(&self, row: usize, column: usize) -> Cell<'a> {
        Cell { sheet: self.sheet, row, column: Some(column), heading: "", mistakes: self.mistakes }
    }

    /// The rows that have something in a known column.
    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let rows = (self.header + 1..self.sheet.rows.len()).take_while(|_| !self.mistakes.are_many());
        rows.filter(|&row| self.columns.iter().any(|known| !self.at(row, known.1).is_blank()))
            .map(|row| Line { table: self, row })
    }
}

pub struct Line<'a> {
    pub table: &'a Table<'a>,
    pub row: usize,
}

impl<'a> Line<'a> {
    /// Blank if the sheet has no such column.
    pub fn get(&self, heading: &'a str) -> Cell<'a> {
        let column = self.table.columns.iter().find(|known| known.0 == heading).map(|known| known.1);
        Cell { sheet: self.table.sheet, row: self.row, column, heading, mistakes: self.table.mistakes }
    }
}
