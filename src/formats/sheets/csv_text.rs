//! One sheet as CSV, in the dialects that spreadsheets and people save.

use itertools::Itertools;

use super::limits::Room;
use super::value::Stored;
use super::{Attempt, Sheet, Value};

/// The last wins a tie, since a comma is the likeliest to be part of a value.
const DELIMITERS: &[u8] = b"|,\t;";
/// What a formula leaves in a CSV file when it has failed.
const ERRORS: [&str; 9] =
    ["#REF!", "#N/A", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"];

/// Whether a spreadsheet would take the text for a formula. An apostrophe before it keeps it text.
fn is_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'').trim_start();
    text != "-" && text.starts_with(['=', '+', '-', '@'])
}

pub fn parse(name: &str, text: &str, room: &mut Room) -> Attempt<Sheet> {
    let (delimiter, text) = stated_delimiter(text).unwrap_or_else(|| (likely_delimiter(text), text));
    let mut sheet = Sheet::new(name, Vec::new());
    let (mut reader, mut record, mut row) = (reader(text, delimiter), csv::StringRecord::new(), 0);
    let mut start = 0;
    while reader.read_record(&mut record)? {
        let end = reader.position().byte() as usize;
        let source = text.get(start..end).unwrap_or_default();
        // The reader skips empty lines, but they count as rows.
        row += source.len() - source.trim_start_matches('\n').len();
        for (column, field) in record.iter().enumerate() {
            if has_run_on(field, source) {
                return Err(format!(
                    "{} opens a quotation mark that is not closed",
                    sheet.address(row, column)
                )
                .into());
            }
            room.load(&mut sheet, (row, column), stored(field))?;
        }
        (row, start) = (row + 1, end);
    }
    Ok(sheet)
}

/// Whether a field has swallowed the lines after it, rather than being properly quoted.
fn has_run_on(field: &str, source: &str) -> bool {
    let is_quoted = |text: &str| source.contains(&format!("\"{}\"", text.replace('"', "\"\"")));
    field.contains('\n') && !is_quoted(field) && !is_quoted(field.trim_end_matches(' '))
}

fn stored(field: &str) -> Stored {
    if ERRORS.contains(&field.trim()) {
        return Stored::Error(field.trim().into());
    }
    let field = field.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(field);
    let number = field.parse::<f64>().ok().filter(|number| number.is_finite() && number.to_string() == field);
    Stored::Plain(number.map_or(field.into(), Value::Number))
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes())
}

/// Excel's first line `sep=;`, and the text after it. Excel does not count that line as a row.
fn stated_delimiter(text: &str) -> Option<(u8, &str)> {
    let (first, rest) = text.split_once('\n')?;
    let (word, stated) = first.trim_start_matches('"').split_once('=')?;
    let delimiter = stated.bytes().next().filter(|byte| byte.is_ascii_punctuation() || *byte == b'\t')?;
    word.eq_ignore_ascii_case("sep").then_some((delimiter, rest))
}

/// The one that cuts the most lines into equally many fields. Titles, lists and decimals have commas of their own.
fn likely_delimiter(text: &str) -> u8 {
    let fit = |delimiter: &u8| {
        let widths = reader(text, *delimiter).into_records().flatten().take(100).map(|record| record.len());
        widths.filter(|&width| width > 1).counts().into_iter().map(|(width, lines)| (lines, width)).max()
    };
    DELIMITERS.iter().copied().max_by_key(fit).unwrap_or(b',')
}

/// Every cell of a merged area gets its value, so that a week of leave stays a week.
pub fn bytes(sheet: &Sheet) -> Attempt<Vec<u8>> {
    // The mark makes Excel read the file as UTF-8.
    let mut writer = csv::Writer::from_writer("\u{feff}".as_bytes().to_vec());
    let width = sheet.width();
    for row in 0..sheet.rows.len() {
        let merged = sheet.merged.iter().filter(|area| area.rows.contains(&row)).collect_vec();
        let field = |column| {
            let area = merged.iter().find(|area| area.columns.contains(&column));
            match sheet.stored(area.map_or((row, column), |area| area.corner())) {
                Stored::Plain(Value::Number(number)) => number.to_string(),
                stored if is_formula(&stored.to_string()) => format!("'{stored}"),
                stored => stored.to_string(),
            }
        };
        writer.write_record((0..width).map(field))?;
    }
    Ok(writer.into_inner()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(text: &str) -> Result<Vec<Vec<String>>, String> {
        let sheet = parse("Staff", text, &mut Room::new()).map_err(|cause| cause.to_string())?;
        Ok(sheet.rows.iter().map(|row| row.iter().map(Value::to_string).collect()).collect())
    }

    #[test]
    fn every_usual_dialect_gives_the_same_cells() {
        for text in [
            "Name,Skills\n\nAnn,\"a,b\"\n",
            "Name;Skills\n;\nAnn;a,b",
            "Name\tSkills\n\nAnn\ta,b\n",
            "Name|Skills\n\nAnn|a,b\n",
            "sep=;\nName;Skills\n\nAnn;a,b\n",
            "\"sep=:\"\nName:Skills\n\nAnn:a,b\n",
            "SEP=;;;\n\"Name\";\"Skills\"\n\n\"Ann\";\"a,b\"\n",
        ] {
            assert_eq!(rows(text).unwrap(), [vec!["Name", "Skills"], vec![], vec!["Ann", "a,b"]], "{text}");
        }
    }

    #[test]
    fn a_stray_quotation_mark_does_not_swallow_the_rows_after_it() {
        for text in ["Name,Note\nAnn,\"new\nBob,\n", "Name,Note\nAnn,\"new\nBob,\"a, b\"\n"] {
            assert_eq!(rows(text).unwrap_err(), "Staff!B2 opens a quotation mark that is not closed");
        }
        assert_eq!(
            rows("Ann,\"two\n\"\"lines\"\"\"\nBob,5\" tall\n").unwrap(),
            [["Ann", "two\n\"lines\""], ["Bob", "5\" tall"]]
        );
    }

    #[test]
    fn text_like_a_formula_is_guarded_and_comes_back_the_same() {
        let texts = ["=1+1", "+44 20", "-x", "@a", " =1", "'=1", "-", "'quoted'"].map(Value::from);
        let sheet = Sheet::new("Staff", vec![texts.into_iter().chain([Value::Number(-2.5)]).collect()]);
        let text = String::from_utf8(bytes(&sheet).unwrap()).unwrap();
        assert_eq!(text, "\u{feff}'=1+1,'+44 20,'-x,'@a,' =1,''=1,-,'quoted',-2.5\n");
        assert_eq!(parse("Staff", &text[3..], &mut Room::new()).unwrap().rows, sheet.rows);
    }
}
