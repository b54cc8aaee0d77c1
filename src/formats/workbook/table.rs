//! Finding a layout's sheet, its header and its columns, and naming what else the sheet holds.

use std::borrow::Cow;
use std::collections::HashSet;

use itertools::Itertools;

use super::findings::{Cell, Findings, is_blank, is_blank_row, text_of};
use super::layout::{CONTRACTS, Column, Layout, Need, Presence, REQUESTS};
use super::{Version, numbers};
use crate::description::{is_misspelling, key};
use crate::error::quoted;
use crate::formats::sheets::{Area, Book, Sheet, Value, letters};

/// A header is sought in so many rows.
pub const DEEPEST_HEADER: usize = 50;
/// The heading of our own remarks beside settings and rules.
pub const REMARKS: &str = "Notes";

#[derive(Clone)]
pub struct Table {
    pub layout: &'static Layout,
    /// Its index in the book.
    pub sheet: usize,
    pub header: usize,
    /// In the order of the layout's.
    pub columns: Vec<Option<usize>>,
    /// Those that hold an item.
    pub rows: Vec<usize>,
}

/// What headings and the names of sheets are compared by.
pub fn heading_key(text: &str) -> String {
    let text = key(&text.replace(['_', '.', ':', '?', '*', '-'], " "));
    text.replace("minimum", "min").replace("maximum", "max")
}

fn column_in(headings: &[String], column: &Column) -> Option<usize> {
    let own = heading_key(column.heading);
    [own.as_str()]
        .iter()
        .chain(column.synonyms)
        .find_map(|name| headings.iter().position(|heading| heading == name))
}

fn headings(sheet: &Sheet, row: usize) -> Vec<String> {
    sheet.rows[row].iter().map(|value| heading_key(&text_of(value))).collect()
}

/// The sheet with the values of its merged areas in all their cells.
pub fn spread<'a>(sheet: &'a Sheet, findings: &Findings) -> Cow<'a, Sheet> {
    sheet.spread().unwrap_or_else(|| {
        findings.complain(Cell::at(sheet, 0, 0), "merged cells of this sheet overlap");
        Cow::Borrowed(sheet)
    })
}

impl Layout {
    /// The sheet of its own name, in the singular too.
    pub fn own_sheet(&self, book: &Book) -> Option<usize> {
        book.position(self.sheet)
    }

    pub fn other_sheets<'a>(&'a self, book: &'a Book) -> impl Iterator<Item = usize> + 'a {
        book.sheets.iter().positions(|sheet| {
            let name = heading_key(&sheet.name);
            self.synonyms.contains(&name.as_str()) || format!("{name}s") == key(self.sheet)
        })
    }

    /// A sheet whose name is nearly that of a missing one would silently switch its rules off.
    pub fn complain_if_missing(&self, book: &Book, findings: &Findings) {
        let begins_alike = |name: &str| key(name).get(..2) == key(self.sheet).get(..2);
        let near = book
            .sheets
            .iter()
            .find(|sheet| is_misspelling(&sheet.name, self.sheet) && begins_alike(&sheet.name));
        match (near, self.presence) {
            (_, Presence::New(_)) | (None, Presence::Optional) => {}
            (Some(near), _) => findings.complain_of_book(format_args!(
                "found a sheet {}; did you mean `{}`?",
                quoted(&near.name),
                self.sheet
            )),
            (None, _) => findings.complain_of_book(format_args!("the sheet `{}` is missing", self.sheet)),
        }
    }
}

impl Table {
    /// The table with the row that has the most of the headings as its header, and no rows yet.
    pub fn in_sheet(book: &Book, index: usize, layout: &'static Layout, version: Version) -> Option<Self> {
        let sheet = &book.sheets[index];
        let columns_in = |row: usize| {
            let headings = headings(sheet, row);
            layout
                .columns
                .iter()
                .map(|column| column_in(&headings, column).filter(|_| version >= column.since))
                .collect_vec()
        };
        let rows = (0..sheet.rows.len().min(DEEPEST_HEADER)).rev().map(|row| (row, columns_in(row)));
        let (header, columns) = rows.max_by_key(|(_, columns)| columns.iter().flatten().count())?;
        columns.iter().any(Option::is_some).then_some(Self {
            layout,
            sheet: index,
            header,
            columns,
            rows: Vec::new(),
        })
    }

    /// The tables of a layout. Only requests may fill several sheets, such as `Requests` and `Leave`.
    pub fn find(book: &Book, layout: &'static Layout, version: Version, findings: &Findings) -> Vec<Self> {
        let if_ours = |index| Self::in_sheet(book, index, layout, version).filter(Self::is_plainly_ours);
        let own = layout.own_sheet(book);
        let mut tables = match (own, layout.presence) {
            (_, Presence::New(since)) if version < since => return Vec::new(),
            (Some(index), Presence::New(_)) if version < Version::Two => if_ours(index).into_iter().collect(),
            (Some(index), _) => {
                Self::required_in(book, index, layout, version, findings).into_iter().collect()
            }
            (None, _) => Vec::new(),
        };
        let takes_several = layout.sheet == REQUESTS.sheet && version > Version::One;
        let others = layout.other_sheets(book).filter_map(if_ours);
        tables.extend(others.take(if takes_several { usize::MAX } else { own.is_none().into() }));
        if tables.is_empty() && own.is_none() {
            layout.complain_if_missing(book, findings);
        }
        tables.retain(|table| table.check_header(&book.sheets[table.sheet], version, findings));
        tables.into_iter().update(|table| table.find_rows(&book.sheets[table.sheet], findings)).collect()
    }

    fn required_in(
        book: &Book,
        index: usize,
        layout: &'static Layout,
        version: Version,
        findings: &Findings,
    ) -> Option<Self> {
        let (sheet, table) = (&book.sheets[index], Self::in_sheet(book, index, layout, version));
        let is_empty = (0..sheet.rows.len()).all(|row| is_blank_row(sheet, row));
        if table.is_none() && (layout.presence == Presence::Required || !is_empty) {
            let mut needed = layout
                .columns
                .iter()
                .filter(|column| column.need > Need::Nothing)
                .map(|column| column.heading);
            findings.complain_of_book(format_args!(
                "{}: expected a header row with {}",
                sheet.address(0, 0),
                needed.join(", ")
            ));
        }
        table
    }

    /// The request of a row that names none, in a sheet such as `Leave`.
    pub fn implied(&self, sheet: &Sheet, column: &Column) -> Option<&'static str> {
        match heading_key(&sheet.name).as_str() {
            _ if column.heading != "Request" => None,
            "leave" | "annual leave" | "vacation" | "vacations" => Some("leave"),
            "sickness" | "sick leave" => Some("sick"),
            _ => None,
        }
    }

    fn lacking(&self) -> impl Iterator<Item = &'static Column> {
        self.layout
            .columns
            .iter()
            .zip(&self.columns)
            .filter(|(_, found)| found.is_none())
            .map(|(column, _)| column)
    }

    /// Whether a sheet that may be the user's own has our headings. Requests need dates to be taken for such.
    fn is_plainly_ours(&self) -> bool {
        match self.layout.sheet == REQUESTS.sheet {
            true => !self.lacking().any(|column| ["Name", "From"].contains(&column.heading)),
            false => self.lacking().all(|column| column.need == Need::Nothing),
        }
    }

    /// Whether it can be read. A heading that is nearly a missing one would silently switch a rule off.
    fn check_header(&self, sheet: &Sheet, version: Version, findings: &Findings) -> bool {
        let headings = headings(sheet, self.header);
        let mut misspelt = Vec::new();
        for index in (0..sheet.width()).filter(|&index| !self.columns.contains(&Some(index))) {
            let (cell, heading) =
                (Cell::at(sheet, self.header, index), headings.get(index).map_or("", String::as_str));
            let is_near = |column: &&Column| {
                let distance = || strsim::osa_distance(heading, &key(column.heading));
                version >= column.since
                    && is_misspelling(heading, column.heading)
                    && distance() <= column.heading.len().div_ceil(7)
            };
            let is_named = |column: &&Column| column_in(&[heading.into()], column).is_some();
            if self.columns.iter().flatten().any(|&known| headings[known] == heading) {
                findings.complain(cell, format_args!("the column {} is there twice", quoted(&cell.text())));
            } else if let Some(meant) = self.lacking().find(is_near) {
                findings.complain(
                    cell,
                    format_args!(
                        "unknown column {}; did you mean `{}`?",
                        quoted(&cell.text()),
                        meant.heading
                    ),
                );
                misspelt.push(meant.heading);
            } else if self.layout.columns.len() > 2 || cell.text() != REMARKS {
                let is_too_new = self.lacking().any(|column| is_named(&column));
                leave_column(
                    cell,
                    if is_too_new { ", which is read once `Format version` is 2" } else { "" },
                    findings,
                );
            }
        }
        let needed = self
            .lacking()
            .filter(|column| column.need > Need::Nothing && self.implied(sheet, column).is_none());
        let needed = needed.map(|column| column.heading).collect_vec();
        for heading in needed.iter().filter(|heading| !misspelt.contains(heading)) {
            let missing = format_args!("the column `{heading}` is missing from this header");
            findings.complain_of_book(format_args!("{}: {missing}", sheet.address(self.header, 0)));
        }
        if !misspelt.is_empty() && needed.iter().any(|heading| misspelt.contains(heading)) {
            findings.complain_of_book(format_args!(
                "the sheet {} cannot be read until then",
                quoted(&sheet.name)
            ));
        }
        needed.is_empty()
    }

    /// Whether a row is the user's sum of those above. A contract's row holds nothing but numbers either.
    fn is_total(&self, sheet: &Sheet, row: usize) -> bool {
        let cells = self.cells(sheet, row).filter_map(|(_, cell)| cell).filter(|cell| !cell.is_blank());
        let mut words = cells
            .filter(|cell| {
                !matches!(cell.value(), Value::Unreadable(_)) && numbers::hours(cell.value()).is_none()
            })
            .map(|cell| heading_key(&cell.text()));
        self.layout.sheet != CONTRACTS.sheet
            && words
                .next()
                .is_some_and(|word| ["total", "totals", "sum", "grand total"].contains(&word.as_str()))
            && words.next().is_none()
    }

    /// A row that is one merged cell is a heading of the user's.
    fn find_rows(&mut self, sheet: &Sheet, findings: &Findings) {
        leave_titles(sheet, self.layout, 0..self.header, findings);
        let columns = self.columns.iter().flatten().copied().collect_vec();
        let spans_all =
            |area: &&Area| columns.len() > 1 && columns.iter().all(|column| area.columns.contains(column));
        let banners: HashSet<usize> =
            sheet.merged.iter().filter(spans_all).map(|area| area.rows.start).collect();
        for row in self.header + 1..sheet.rows.len() {
            if banners.contains(&row) || self.is_total(sheet, row) {
                leave_titles(sheet, self.layout, row..row + 1, findings);
            } else if columns.iter().any(|&column| !is_blank(sheet.get(row, column))) {
                self.rows.push(row);
            }
        }
    }

    /// A row's cells, with the layout's columns. `sheet` is the table's own, or that with its merged cells spread.
    pub fn cells<'a>(
        &self,
        sheet: &'a Sheet,
        row: usize,
    ) -> impl Iterator<Item = (&'static Column, Option<Cell<'a>>)> {
        let cells = self.columns.iter().map(move |column| Some(Cell::at(sheet, row, (*column)?)));
        self.layout.columns.iter().zip(cells)
    }

    /// The row for one more item. What stood there moves down.
    pub fn add_row(&mut self, sheet: &mut Sheet) -> usize {
        let row = self.rows.last().unwrap_or(&self.header) + 1;
        if !is_blank_row(sheet, row) {
            sheet.insert_rows(row, 1);
        }
        self.rows.push(row);
        row
    }

    /// Sets a cell in the layout's column of this index, which is added if the sheet lacks it.
    pub fn set(&mut self, sheet: &mut Sheet, row: usize, index: usize, value: Value) {
        if self.columns[index].is_none() && value != Value::Empty {
            let column = &self.layout.columns[index];
            let last = sheet.rows[self.header..]
                .iter()
                .filter_map(|cells| cells.iter().rposition(|value| !is_blank(value)))
                .max();
            let place = column_in(&headings(sheet, self.header), column).unwrap_or_else(|| {
                let place = last.map_or(0, |last| last + 1);
                sheet.insert_columns(place, 1);
                sheet.set(self.header, place, column.heading.into());
                place
            });
            self.columns[index] = Some(place);
        }
        self.columns[index].into_iter().for_each(|column| sheet.set(row, column, value.clone()));
    }
}

/// Names the column under a heading, unless it is empty.
pub fn leave_column(heading: Cell, remark: &str, findings: &Findings) {
    let Cell { sheet, row, column } = heading;
    if (row..sheet.rows.len()).any(|row| !is_blank(sheet.get(row, column))) {
        let name = if heading.is_blank() {
            String::new()
        } else {
            format!(" ({}{remark})", quoted(&heading.text()))
        };
        findings.leave_alone(sheet, format_args!("column {}{name}", letters(column)));
    }
}

/// Names those of some rows that hold more than our own note.
pub fn leave_titles(
    sheet: &Sheet,
    layout: &Layout,
    rows: impl IntoIterator<Item = usize>,
    findings: &Findings,
) {
    for row in rows {
        let mut texts = sheet.rows[row].iter().filter(|value| !is_blank(value)).map(text_of);
        if let Some(text) = texts.find(|text| !layout.is_note(text)) {
            findings.leave_alone(sheet, format_args!("row {} ({})", row + 1, quoted(&text)));
        }
    }
}
