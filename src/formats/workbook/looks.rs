//! How our tables look in a new `.xlsx` file: their order, their headers and their drop-downs.

use super::Version;
use super::layout::{CONTRACTS, Column, Kind, Layout, ROSTER, SHEETS, SHIFTS, STAFF};
use super::table::Table;
use crate::formats::sheets::{Book, Choices, Style, letters};
use crate::model::WEEKDAYS;

/// Drop-downs reach so many rows past the last.
const SPARE_ROWS: usize = 200;

pub fn dress(book: &mut Book) {
    let order = |name: &str| SHEETS.iter().position(|layout| layout.sheet.eq_ignore_ascii_case(name));
    book.sheets.sort_by_key(|sheet| order(&sheet.name).unwrap_or(usize::MAX));
    for layout in SHEETS.into_iter().filter(|layout| layout.sheet != ROSTER.sheet) {
        let Some(table) = table(book, layout) else { continue };
        let rows = table.header + 1..book.sheets[table.sheet].rows.len() + SPARE_ROWS;
        let columns = layout.columns.iter().zip(&table.columns);
        let choices = columns
            .filter_map(|(column, &at)| Some((rows.clone(), at?..at? + 1, choices(book, layout, column)?)));
        book.sheets[table.sheet].look.choices = choices.collect();
        let sheet = &mut book.sheets[table.sheet];
        sheet.look.frozen = (rows.start, 0);
        for (row, cells) in sheet.rows.iter().enumerate().take(rows.start) {
            let style = if row < table.header { Style::Note } else { Style::Header };
            sheet.look.styles.extend((0..cells.len()).map(|column| ((row, column), style)));
        }
    }
}

fn table(book: &Book, layout: &'static Layout) -> Option<Table> {
    Table::in_sheet(book, layout.own_sheet(book)?, layout, Version::Two)
}

fn choices(book: &Book, layout: &Layout, column: &Column) -> Option<Choices> {
    let words = |words: &[&str]| Some(Choices::Words(words.iter().map(|&word| word.into()).collect()));
    let defined_in = |source: &'static Layout| {
        let table = table(book, source).filter(|_| source.sheet != layout.sheet)?;
        let (sheet, column) = (&book.sheets[table.sheet], letters(table.columns[0]?));
        let (first, last) = (table.header + 2, sheet.rows.len() + SPARE_ROWS);
        Some(Choices::Cells(format!("'{}'!${column}${first}:${column}${last}", sheet.name)))
    };
    match (column.heading, column.kind) {
        ("Name" | "Who" | "With", Kind::Names) => defined_in(&STAFF),
        ("Contract", _) => defined_in(&CONTRACTS),
        ("Shift", _) => defined_in(&SHIFTS),
        ("Request", _) => words(&["leave", "sick", "off", "work"]),
        ("What", _) => words(&["hours", "shifts", "nights", "weekends", "days off"]),
        (_, Kind::Per) if layout.sheet == CONTRACTS.sheet => {
            words(&["week", "fortnight", "4 weeks", "month", "year", "period"])
        }
        (_, Kind::Per) => words(&["period", "week", "month", "any 7 days", "any 14 days"]),
        (_, Kind::Flag) => words(&["yes", "no"]),
        (_, Kind::Weight) => words(&["hard", "off", "1", "5", "10", "30", "100"]),
        (_, Kind::Weekday | Kind::Days) => words(&WEEKDAYS.map(|day| &day[..3])),
        (_, Kind::Choice(choices)) => {
            words(&choices.iter().map(|spellings| spellings[0]).collect::<Vec<_>>())
        }
        _ => None,
    }
}
