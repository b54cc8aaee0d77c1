//! Writing a new `.xlsx` file. Text is always written as text, whatever it starts with.

use std::ops::Range;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use rust_xlsxwriter::{
    ConditionalFormatCell, ConditionalFormatCellRule, DataValidation, Format, FormatAlign, FormatBorder,
    Formula, Workbook, Worksheet, XlsxError,
};

use super::file_name::distinct;
use super::grid::{Axis, Place};
use super::value::{SECONDS_A_DAY, Stored};
use super::{Attempt, Choices, Sheet, Style, Value};

const A4: u8 = 9;
/// Excel's limit for the name of a sheet, in UTF-16 units.
const LONGEST_NAME: usize = 31;

/// The day from which a file counts its dates.
#[derive(Clone, Copy)]
pub enum Epoch {
    Of1900,
    /// That of files from old Macs.
    Of1904,
}

impl Epoch {
    fn days_to(self, moment: NaiveDateTime) -> f64 {
        let start = match self {
            Self::Of1900 => NaiveDate::from_ymd_opt(1899, 12, 30),
            Self::Of1904 => NaiveDate::from_ymd_opt(1904, 1, 1),
        };
        (moment - NaiveDateTime::from(start.unwrap_or_default())).as_seconds_f64() / SECONDS_A_DAY
    }
}

pub fn bytes(sheets: &[Sheet], epoch: Epoch) -> Attempt<Vec<u8>> {
    let mut workbook = Workbook::new();
    let shown = || sheets.iter().enumerate().filter(|(_, sheet)| !sheet.is_hidden);
    let active =
        shown().find(|(_, sheet)| sheet.look.heading.is_some()).or(shown().next()).map_or(0, |found| found.0);
    for (index, (sheet, name)) in sheets.iter().zip(sheet_names(sheets)).enumerate() {
        let target = workbook.add_worksheet().set_name(name)?;
        target.set_hidden(sheet.is_hidden && index != active).set_active(index == active);
        merge(sheet, target);
        for (row, values) in sheet.rows.iter().enumerate() {
            (0..values.len()).try_for_each(|column| write_cell(sheet, (row, column), epoch, target))?;
        }
        for &(row, column) in
            sheet.look.styles.keys().filter(|place| *sheet.get(place.0, place.1) == Value::Empty)
        {
            write_cell(sheet, (row, column), epoch, target)?;
        }
        lay_out(sheet, target)?;
        add_aids(sheet, target)?;
    }
    Ok(workbook.save_to_buffer()?)
}

/// The nearest names that Excel allows.
pub fn sheet_names(sheets: &[Sheet]) -> Vec<String> {
    let allowed = |sheet: &Sheet| {
        let mut name = sheet.name.replace(|c: char| c.is_control() || r"[]:*?/\".contains(c), "_");
        while name.encode_utf16().count() > LONGEST_NAME {
            name.pop();
        }
        match name.trim_matches('\'') {
            // Excel keeps that name for its list of changes.
            name if name.is_empty() || name.eq_ignore_ascii_case("History") => format!("{name}_"),
            name => name.into(),
        }
    };
    distinct(sheets.iter().map(allowed))
}

fn format(style: Option<Style>, value: &Value) -> Format {
    let plain = match value {
        Value::Date(_) => Format::new().set_num_format("yyyy-mm-dd").set_align(FormatAlign::Left),
        Value::Time(_) => Format::new().set_num_format("hh:mm").set_align(FormatAlign::Left),
        Value::Duration(_) => Format::new().set_num_format("[h]:mm").set_align(FormatAlign::Left),
        _ => Format::new().set_align(FormatAlign::Left),
    };
    let boxed = Format::new()
        .set_shrink()
        .set_align(FormatAlign::Center)
        .set_border(FormatBorder::Thin)
        .set_border_color(0xD9D9D9);
    match style {
        None => plain,
        Some(Style::Note) => plain.set_italic().set_font_color(0x595959),
        Some(Style::Header) => {
            plain.set_bold().set_background_color(0xDDE6F0).set_border_bottom(FormatBorder::Thin)
        }
        Some(Style::Day { is_weekend, is_past }) => boxed
            .set_bold()
            .set_rotation(90)
            .set_num_format("ddd d mmm")
            .set_background_color(if is_weekend { 0xB8C7DC } else { 0xDDE6F0 })
            .set_font_color(if is_past { 0x808080 } else { 0 }),
        Some(Style::Duty(fill, ink)) => boxed.set_background_color(fill).set_font_color(ink),
        Some(Style::Figure { is_short: false }) => boxed.set_font_size(9).set_font_color(0x595959),
        Some(Style::Figure { is_short: true }) => {
            boxed.set_font_size(9).set_bold().set_font_color(0xB00020).set_background_color(0xFDE0E0)
        }
    }
}

fn merge(sheet: &Sheet, target: &mut Worksheet) {
    for area in
        sheet.merged.iter().map(|area| sheet.in_use(area)).filter(|area| area.places().nth(1).is_some())
    {
        let (top, left, bottom, right) = corners(&area.rows, &area.columns);
        // Only a damaged file has areas that overlap, and no value is lost if they stay apart.
        let _ = target.merge_range(top, left, bottom, right, "", &Format::new());
    }
}

fn write_cell(sheet: &Sheet, place: Place, epoch: Epoch, target: &mut Worksheet) -> Attempt<()> {
    let (stored, style) = (sheet.stored(place), sheet.look.styles.get(&place).copied());
    if stored == Stored::Plain(Value::Empty) && style.is_none() {
        return Ok(());
    }
    let (row, column, format) = (place.0 as u32, place.1 as u16, format(style, sheet.get(place.0, place.1)));
    let number = match stored {
        Stored::Plain(Value::Number(number)) => Some(number),
        Stored::Plain(Value::Date(date)) => Some(epoch.days_to(date.into())),
        Stored::Plain(Value::Time(time)) => Some((time - NaiveTime::MIN).as_seconds_f64() / SECONDS_A_DAY),
        Stored::Plain(Value::Duration(minutes)) => Some(f64::from(minutes) * 60.0 / SECONDS_A_DAY),
        _ => None,
    };
    let written = match (number, stored) {
        (Some(number), _) => target.write_number_with_format(row, column, number, &format),
        (_, Stored::Moment(moment)) => target.write_number_with_format(
            row,
            column,
            epoch.days_to(moment),
            &format.set_num_format("yyyy-mm-dd hh:mm"),
        ),
        (_, Stored::Boolean(is_true)) => target.write_boolean_with_format(row, column, is_true, &format),
        (_, text) => target.write_string_with_format(row, column, text.to_string(), &format),
    };
    written.map(drop).map_err(|cause| format!("{}: {cause}", sheet.address(place.0, place.1)).into())
}

fn corners(rows: &Range<usize>, columns: &Range<usize>) -> (u32, u16, u32, u16) {
    (rows.start as u32, columns.start as u16, rows.end as u32 - 1, columns.end as u16 - 1)
}

fn lay_out(sheet: &Sheet, target: &mut Worksheet) -> Result<(), XlsxError> {
    let look = &sheet.look;
    let (rows, columns) = look.frozen;
    for column in 0..look.widths.keys().map(|column| column + 1).fold(sheet.width(), usize::max) {
        // Notes above the header run on over the other columns.
        let lengths = (rows.saturating_sub(1)..sheet.rows.len())
            .map(|row| sheet.get(row, column).to_string().chars().count());
        match look
            .widths
            .get(&column)
            .copied()
            .unwrap_or((lengths.max().unwrap_or(0) + 3).clamp(7, 90) as f64)
        {
            0.0 => target.set_column_hidden(column as u16)?,
            width => target.set_column_width(column as u16, width)?,
        };
    }
    for &(axis, index) in &sheet.hidden {
        match axis {
            Axis::Rows if index >= sheet.rows.len() => continue,
            Axis::Rows => target.set_row_hidden(index as u32)?,
            Axis::Columns => target.set_column_hidden(index as u16)?,
        };
    }
    target
        .set_landscape()
        .set_paper_size(A4)
        .set_print_fit_to_pages(1, 0)
        .set_margins(0.4, 0.4, 0.7, 0.5, 0.3, 0.3);
    if rows > 0 {
        target
            .set_freeze_panes(rows as u32, columns as u16)?
            .set_repeat_rows(rows as u32 - 1, rows as u32 - 1)?;
    }
    if let Some(heading) = &look.heading {
        target
            .set_header(format!("&L&B {}", heading.replace('&', "&&")))
            .set_row_height(rows.saturating_sub(1) as u32, 68)?;
    }
    Ok(())
}

/// Drop-down lists, and colours that follow edits.
fn add_aids(sheet: &Sheet, target: &mut Worksheet) -> Result<(), XlsxError> {
    for (rows, columns, choices) in &sheet.look.choices {
        let list = match choices {
            Choices::Cells(range) => Ok(DataValidation::new().allow_list_formula(Formula::new(range))),
            Choices::Words(words) => DataValidation::new().allow_list_strings(words),
        };
        // A list that is too long for Excel is left out.
        if let Ok(list) = list {
            let (top, left, bottom, right) = corners(rows, columns);
            target.add_data_validation(top, left, bottom, right, &list.show_error_message(false))?;
        }
    }
    for (text, fill, ink) in &sheet.look.colours {
        let (top, left, bottom, right) = corners(&sheet.look.coloured.0, &sheet.look.coloured.1);
        let literal = Formula::new(format!("\"{}\"", text.replace('"', "\"\"")));
        let rule = ConditionalFormatCell::new().set_rule(ConditionalFormatCellRule::EqualTo(literal));
        target.add_conditional_format(
            top,
            left,
            bottom,
            right,
            &rule.set_format(Format::new().set_background_color(*fill).set_font_color(*ink)),
        )?;
    }
    Ok(())
}
