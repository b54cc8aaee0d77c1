//! A workbook as a folder with a CSV file per sheet.

use std::fs;
use std::path::Path;

use itertools::Itertools;

use super::limits::Room;
use super::value::Stored;
use super::{Attempt, Book, Sheet, Value};
use crate::error::{Error, Result};
use crate::formats::files;

/// Whether a spreadsheet would take the text for a formula. An apostrophe before it keeps it text.
fn is_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'').trim_start();
    text != "-" && text.starts_with(['=', '+', '-', '@'])
}

pub fn read(folder: &Path) -> Result<Vec<Sheet>> {
    let entries = fs::read_dir(folder)
        .map_err(|cause| Error::in_file(folder, format_args!("cannot be read: {cause}")))?;
    let paths = entries.flatten().map(|entry| entry.path()).filter(|path| {
        let is_hidden = path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(['.', '~']));
        !is_hidden && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"))
    });
    let mut room = Room::new();
    let sheet = |path: std::path::PathBuf| {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        parse(&name, &files::read(&path)?, &mut room).map_err(|cause| Error::in_file(&path, cause))
    };
    paths.sorted().map(sheet).try_collect()
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes())
}

/// The one that cuts the most lines into equally many fields. Titles, lists and decimals have commas of their own.
fn delimiter(text: &str) -> u8 {
    let fit = |delimiter: &u8| {
        let widths = reader(text, *delimiter)
            .into_records()
            .flatten()
            .take(100)
            .map(|record| record.len())
            .filter(|&width| width > 1);
        widths.counts().into_iter().map(|(width, lines)| (lines, width)).max()
    };
    b",\t;".iter().copied().max_by_key(fit).unwrap_or(b',')
}

fn parse(name: &str, text: &str, room: &mut Room) -> Attempt<Sheet> {
    let text = text.strip_prefix("sep=").and_then(|rest| Some(rest.split_once('\n')?.1)).unwrap_or(text);
    let mut sheet = Sheet::new(name, Vec::new());
    let mut row = 0;
    for record in reader(text, delimiter(text)).into_records() {
        let record = record.map_err(|cause| cause.to_string())?;
        // The reader skips empty lines, but they count as rows.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        row += text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        for (column, field) in record.iter().enumerate() {
            let field = field.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(field);
            let number =
                field.parse::<f64>().ok().filter(|number| number.is_finite() && number.to_string() == field);
            room.load(&mut sheet, (row, column), Stored::Plain(number.map_or(field.into(), Value::Number)))?;
        }
        row += 1;
    }
    Ok(sheet)
}

pub fn write(book: &Book, folder: &Path) -> Result<()> {
    let mut sheets = Vec::new();
    for sheet in &book.sheets {
        let path = folder.join(format!("{}.csv", sheet.name.replace(['/', '\\', ':'], "_")));
        let failed =
            |cause: &dyn std::fmt::Display| Error::in_file(&path, format_args!("cannot be written: {cause}"));
        // The mark makes Excel read the file as UTF-8.
        let mut writer = csv::Writer::from_writer("\u{feff}".as_bytes().to_vec());
        let width = sheet.rows.iter().map(Vec::len).max().unwrap_or(0);
        for row in 0..sheet.rows.len() {
            let field = |column| match sheet.get(row, column) {
                Value::Text(text) if is_formula(text) => format!("'{text}"),
                _ => sheet.stored((row, column)).to_string(),
            };
            writer.write_record((0..width).map(field)).map_err(|cause| failed(&cause))?;
        }
        sheets.push((path.clone(), writer.into_inner().map_err(|cause| failed(&cause))?));
    }
    files::write_all(&sheets)
}
