//! Reading all sheets, even after a flaw, so that every flaw is told at once.

use std::borrow::Cow;

use itertools::Itertools;
use serde_json::{Map, Value as Json, json};

use super::dates::Dates;
use super::findings::{Cell, Findings, is_blank_row};
use super::grid::{self, Grid};
use super::layout::{Kind, LISTS, Need, Presence, RULES, SHEETS};
use super::settings::Pairs;
use super::table::{Table, spread};
use super::values::{Reader, stand_in};
use super::{Version, Workbook};
use crate::description::{Description, Origins, Part, VERSION, key};
use crate::error::quoted;
use crate::formats::sheets::{Book, Sheet};

/// The rows at the top of the roster that may show the order of day and month.
const HEADING_ROWS: usize = 8;

/// A table, and its sheet with the merged cells spread.
struct Shown<'a> {
    part: Part,
    table: &'a Table,
    sheet: Cow<'a, Sheet>,
}

impl Workbook {
    pub fn read(book: Book) -> Self {
        let findings = Findings::default();
        let settings = Pairs::of_settings(&book, &findings);
        let version = settings.version(&book, &findings);
        let lists =
            LISTS.iter().map(|(_, layout)| Table::find(&book, layout, version, &findings)).collect_vec();
        let rules = Pairs::of_rules(&book, Table::find(&book, &RULES, version, &findings).pop(), &findings);
        let shown = LISTS.iter().zip(&lists).flat_map(|(&(part, _), tables)| {
            let (book, findings) = (&book, &findings);
            tables.iter().map(move |table| Shown {
                part,
                table,
                sheet: spread(&book.sheets[table.sheet], findings),
            })
        });
        let shown = shown.collect_vec();

        let of_kind = |kind| shown.iter().flat_map(move |shown| shown.cells_of(kind));
        let dated = settings.dates(&book).into_iter().chain(of_kind(Kind::Date)).collect_vec();
        let dates = Dates::new(settings.date_order(&book, &findings), &dated, &roster_headings(&book));
        let names = of_kind(Kind::Name).map(|cell| key(&cell.text())).collect();
        let mut reader = Reader { findings: &findings, dates, names };
        let mut origins = Origins::default();
        let (ward_settings, has_period) = settings.settings(&book, &reader, &mut origins);
        if has_period {
            reader.dates.set_period(ward_settings.start..=ward_settings.end, &dated);
        }
        let weights = rules.weights(&book, &reader, &mut origins);
        let mut object = json!({"version": VERSION, "settings": ward_settings, "rules": weights});
        for (part, _) in LISTS {
            let rows = shown
                .iter()
                .filter(|shown| shown.part == part)
                .flat_map(|shown| shown.table.rows.iter().map(move |&row| (shown, row)));
            let rows = rows.take_while(|_| !findings.has_had_enough()).enumerate();
            object[part.0] =
                rows.map(|(index, (shown, row))| shown.item(row, index, &reader, &mut origins)).collect();
        }
        let described = serde_json::from_value(object).map_err(|cause| findings.complain_of_book(cause));
        let mut description = Description { origins, ..described.unwrap_or_default() };
        let grid = Grid::read(&book, &reader, &mut description);
        drop(shown);

        let tables = lists.iter().flatten().chain(&settings.table).chain(&rules.table);
        let read = tables.map(|table| table.sheet).chain(grid.iter().map(|grid| grid.sheet)).collect_vec();
        note_other_sheets(&book, &read, version, &findings);
        let has_read_all = !findings.has_had_enough();
        let (flaws, notes) = findings.finish();
        let is_whole = has_period && has_read_all && flaws.iter().all(|flaw| flaw.address.is_some());
        Self { book, description, flaws, is_whole, notes, version, settings, rules, lists, grid }
    }
}

impl Shown<'_> {
    fn cells_in(&self, row: usize, kind: Kind) -> impl Iterator<Item = Cell<'_>> {
        self.table
            .cells(&self.sheet, row)
            .filter(move |(column, _)| column.kind == kind)
            .filter_map(|(_, cell)| cell)
    }

    fn cells_of(&self, kind: Kind) -> impl Iterator<Item = Cell<'_>> {
        self.table.rows.iter().flat_map(move |&row| self.cells_in(row, kind)).filter(|cell| !cell.is_blank())
    }

    /// A field without a column has the address of the row's first cell.
    fn item(&self, row: usize, index: usize, reader: &Reader, origins: &mut Origins) -> Json {
        let dates = self.cells_in(row, Kind::Date).collect_vec();
        let first =
            Cell::at(&self.sheet, row, self.table.columns.iter().flatten().copied().min().unwrap_or(0));
        let mut fields = Map::new();
        for (column, cell) in self.table.cells(&self.sheet, row) {
            origins.cells.insert(
                format!("{}[{index}].{}", self.part.0, column.field()),
                cell.unwrap_or(first).address(),
            );
            let is_blank = cell.is_none_or(|cell| cell.is_blank());
            let implied = self.table.implied(&self.sheet, column).filter(|_| is_blank).map(Json::from);
            let mut value = cell.and_then(|cell| reader.read(cell, column.kind, &dates)).or(implied);
            if column.need == Need::Value && value.is_none() {
                if is_blank {
                    reader
                        .findings
                        .complain(cell.unwrap_or(first), format_args!("`{}` is empty", column.heading));
                }
                value = Some(stand_in(column.kind));
            }
            fields.extend(value.map(|value| (column.field(), value)));
        }
        fields.into()
    }
}

fn roster_headings(book: &Book) -> Vec<Cell<'_>> {
    let Some(sheet) = grid::sheet_in(book).map(|index| &book.sheets[index]) else { return Vec::new() };
    let rows = sheet.rows.iter().enumerate().take(HEADING_ROWS);
    rows.flat_map(|(row, cells)| (0..cells.len()).map(move |column| Cell::at(sheet, row, column))).collect()
}

fn note_other_sheets(book: &Book, read: &[usize], version: Version, findings: &Findings) {
    let is_filled = |sheet: &Sheet| !(0..sheet.rows.len()).all(|row| is_blank_row(sheet, row));
    let others =
        book.sheets.iter().enumerate().filter(|(index, sheet)| !read.contains(index) && is_filled(sheet));
    let named = others.map(|(index, sheet)| {
        let is_new = SHEETS.iter().any(|layout| {
            matches!(layout.presence, Presence::New(_)) && layout.own_sheet(book) == Some(index)
        });
        let remark =
            if is_new && version < Version::Two { " (which is read once `Format version` is 2)" } else { "" };
        format!("{}{remark}", quoted(&sheet.name))
    });
    match &named.collect_vec()[..] {
        [] => {}
        [one] => findings.note(format_args!("Left alone: the sheet {one}")),
        several => findings.note(format_args!("Left alone: the sheets {}", several.join(", "))),
    }
}
