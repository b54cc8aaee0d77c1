//! Reading `.xlsx` and `.ods` files, both of which are zip archives.

use std::io::{self, Cursor, Read};
use std::path::Path;

use calamine::{Data, Ods, Reader, Xlsx};
use chrono::{NaiveDate, NaiveTime, TimeDelta};

use super::{Book, MOST_CELLS, Sheet, Value};
use crate::error::{Error, Result};
use crate::formats::files;

const LARGEST_UNPACKED_MB: u64 = 128;

type Attempt<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub fn read(path: &Path) -> Result<Book> {
    let bytes = files::read_bytes(path)?;
    if !bytes.starts_with(b"PK") {
        return Err(Error::in_file(
            path,
            "expected an .xlsx or .ods workbook without a password, or a folder of CSV files",
        ));
    }
    let attempt = || if is_xlsx(&bytes)? { xlsx(&bytes) } else { ods(&bytes) };
    attempt().map_err(|cause| Error::in_file(path, format_args!("cannot be read as a workbook: {cause}")))
}

/// Also unpacks everything once, since the sizes that an archive states need not be true.
fn is_xlsx(bytes: &[u8]) -> Attempt<bool> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    let mut room = LARGEST_UNPACKED_MB << 20;
    for index in 0..archive.len() {
        let size = io::copy(&mut archive.by_index(index)?.take(room + 1), &mut io::sink())?;
        room = room
            .checked_sub(size)
            .ok_or(format!("unpacked, it is larger than the limit of {LARGEST_UNPACKED_MB} MB"))?;
    }
    Ok(archive.index_for_name("content.xml").is_none())
}

/// Cell by cell, so that one far-off cell does not make a huge grid.
fn xlsx(bytes: &[u8]) -> Attempt<Book> {
    let mut workbook = Xlsx::new(Cursor::new(bytes))?;
    let (mut book, mut room) = (Book::default(), MOST_CELLS);
    let worksheets =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    for name in worksheets.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        let mut sheet = Sheet::new(&name, Vec::new());
        let mut cells = workbook.worksheet_cells_reader(&name)?;
        while let Some(cell) = cells.next_cell_with_formula()? {
            let (row, column) = (cell.pos.0 as usize, cell.pos.1 as usize);
            // A formula needs its cell even if its result is blank.
            let blank = if cell.formula.is_some() { Value::Text(String::new()) } else { Value::Empty };
            sheet.load(
                row,
                column,
                Some(value(cell.value.into())).filter(|value| *value != Value::Empty).unwrap_or(blank),
                &mut room,
            )?;
            sheet.formulas.extend(cell.formula.map(|formula| ((row, column), formula)));
        }
        book.0.push(sheet);
    }
    Ok(book)
}

fn ods(bytes: &[u8]) -> Attempt<Book> {
    let mut workbook = Ods::new(Cursor::new(bytes))?;
    let (mut book, mut room) = (Book::default(), MOST_CELLS);
    for name in workbook.sheet_names() {
        let (mut sheet, range) = (Sheet::new(&name, Vec::new()), workbook.worksheet_range(&name)?);
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            sheet.load(top as usize + row, left as usize + column, value(data.clone()), &mut room)?;
        }
        book.0.push(sheet);
    }
    Ok(book)
}

fn value(data: Data) -> Value {
    let time = |seconds: f64| Value::Time(NaiveTime::MIN + TimeDelta::seconds(seconds.round() as i64));
    match data {
        Data::Empty => Value::Empty,
        Data::Int(number) => Value::Number(number as f64),
        Data::Float(number) => Value::Number(number),
        Data::DateTime(moment) if (0.0..=1.0).contains(&moment.as_f64()) => time(moment.as_f64() * 86_400.0),
        Data::DateTime(moment) => {
            let date =
                (!moment.is_duration() && moment.as_f64() < 3e6).then(|| moment.as_datetime()).flatten();
            date.map_or(Value::Number(moment.as_f64()), |moment| Value::Date(moment.date()))
        }
        Data::DateTimeIso(text) => NaiveDate::parse_and_remainder(&text, "%Y-%m-%d")
            .map_or(text.as_str().into(), |date| Value::Date(date.0)),
        Data::DurationIso(text) => NaiveTime::parse_and_remainder(&text, "PT%HH%MM")
            .map_or(text.as_str().into(), |time| Value::Time(time.0)),
        other => other.to_string().as_str().into(),
    }
}
