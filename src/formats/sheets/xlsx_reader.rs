//! Reading an `.xlsx` file, cell by cell, so that one far-off cell does not make a huge grid.

use std::io::Cursor;

use calamine::{Data, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use chrono::SubsecRound;

use super::limits::Room;
use super::sheet::Edits;
use super::value::{SECONDS_A_DAY, Stored};
use super::{Area, Attempt, Sheet, Value, ods_reader};

/// The number of the day after the year 9999, which no spreadsheet shows as a date.
const LAST_DAY: f64 = 2_958_466.0;

pub fn read(bytes: &[u8]) -> Attempt<Vec<Sheet>> {
    let mut workbook = Xlsx::new(Cursor::new(bytes))?;
    let (mut sheets, mut room) = (Vec::new(), Room::new());
    for entry in workbook.sheets_metadata().to_vec() {
        if entry.typ == SheetType::WorkSheet {
            let sheet = read_sheet(&mut workbook, &entry.name, &mut room)?;
            sheets.push(Sheet { is_hidden: entry.visible != SheetVisible::Visible, ..sheet });
        }
    }
    Ok(sheets)
}

fn read_sheet(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str, room: &mut Room) -> Attempt<Sheet> {
    let mut sheet = Sheet { edits: Some(Edits::default()), ..Sheet::new(name, Vec::new()) };
    for merged in workbook.merge_cells_by_sheet_name(name)? {
        let span = |first: u32, last: u32| first.min(last) as usize..first.max(last) as usize + 1;
        let (rows, columns) = (span(merged.start.0, merged.end.0), span(merged.start.1, merged.end.1));
        room.load_merged(&mut sheet, Area { rows, columns })?;
    }
    let mut cells = workbook.worksheet_cells_reader(name)?;
    while let Some(cell) = cells.next_cell_with_formula()? {
        let place = (cell.pos.0 as usize, cell.pos.1 as usize);
        // A formula whose result is blank has an empty text as its value.
        let stored = match (Data::from(cell.value), &cell.formula) {
            (Data::Empty, Some(formula)) => Stored::Uncalculated(formula.clone()),
            (data, _) => stored(data),
        };
        room.load(&mut sheet, place, stored)?;
        cell.formula.into_iter().try_for_each(|formula| room.load_formula(&mut sheet, place, formula))?;
    }
    Ok(sheet)
}

fn stored(data: Data) -> Stored {
    match data {
        Data::Empty => Stored::Plain(Value::Empty),
        Data::Int(number) => Stored::Plain(Value::Number(number as f64)),
        Data::Float(number) => Stored::Plain(Value::Number(number)),
        Data::String(text) => Stored::Plain(text.as_str().into()),
        Data::Bool(is_true) => Stored::Boolean(is_true),
        Data::Error(error) => Stored::Error(error.to_string()),
        Data::DateTime(days) => dated(days),
        Data::DateTimeIso(text) | Data::DurationIso(text) => ods_reader::iso_8601(&text),
    }
}

/// A number of days whose cell has the format of a date, a time or a duration.
fn dated(cell: ExcelDateTime) -> Stored {
    let days = cell.as_f64();
    if cell.is_duration() {
        return Stored::duration(days * SECONDS_A_DAY);
    }
    // Nobody means a moment in the year 1900: it is a sum of hours in a cell that has the format of a time.
    if days <= 1.0 || (days < 366.0 && days.fract() != 0.0) {
        return Stored::time(days * SECONDS_A_DAY);
    }
    let moment = (days < LAST_DAY).then(|| cell.as_datetime()).flatten();
    moment.map_or(Stored::Plain(Value::Number(days)), |moment| Stored::moment(moment.round_subsecs(0)))
}
