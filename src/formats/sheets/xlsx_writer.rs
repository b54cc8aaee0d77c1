//! Writing an `.xlsx` file. Text is always written as text, whatever it starts with.

use std::ops::Range;

use chrono::{NaiveDate, Timelike};
use rust_xlsxwriter::{
    ConditionalFormatCell, ConditionalFormatCellRule, DataValidation, Format, FormatAlign, FormatBorder,
    Formula, Workbook, Worksheet, XlsxError,
};

use super::{Book, Choices, Sheet, Style, Value};

const A4: u8 = 9;

pub fn bytes(book: &Book) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    for sheet in &book.sheets {
        let target = workbook.add_worksheet().set_name(&sheet.name)?;
        write_cells(sheet, target)?;
        lay_out(sheet, target)?;
        add_aids(sheet, target)?;
    }
    workbook.save_to_buffer()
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

fn write_cells(sheet: &Sheet, target: &mut Worksheet) -> Result<(), XlsxError> {
    let epoch = NaiveDate::from_ymd_opt(1899, 12, 30).unwrap_or_default();
    for (row, values) in sheet.rows.iter().enumerate() {
        for (column, value) in values.iter().enumerate() {
            let style = sheet.look.styles.get(&(row, column)).copied();
            let (format, formula) =
                (format(style, value), sheet.formulas.get(&(row, column)).filter(|_| sheet.edits.is_some()));
            let (row, column) = (row as u32, column as u16);
            let number = match *value {
                Value::Number(number) => Some(number),
                Value::Date(date) => Some((date - epoch).num_days() as f64),
                Value::Time(time) => Some(f64::from(time.num_seconds_from_midnight()) / 86_400.0),
                Value::Duration(minutes) => Some(f64::from(minutes) / 1440.0),
                _ => None,
            };
            match (formula, number) {
                (Some(formula), _) => {
                    let result = number.map_or(value.to_string(), |number| number.to_string());
                    target.write_formula_with_format(
                        row,
                        column,
                        Formula::new(formula).set_result(result),
                        &format,
                    )?
                }
                (None, Some(number)) => target.write_number_with_format(row, column, number, &format)?,
                (None, None) if *value == Value::Empty && style.is_none() => continue,
                (None, None) => target.write_string_with_format(row, column, value.to_string(), &format)?,
            };
        }
    }
    Ok(())
}

fn lay_out(sheet: &Sheet, target: &mut Worksheet) -> Result<(), XlsxError> {
    let look = &sheet.look;
    let (rows, columns) = look.frozen;
    for column in 0..sheet.rows.iter().map(Vec::len).max().unwrap_or(0) {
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
            .set_active(true)
            .set_row_height(rows.saturating_sub(1) as u32, 68)?;
    }
    Ok(())
}

/// Drop-down lists, and colours that follow edits.
fn add_aids(sheet: &Sheet, target: &mut Worksheet) -> Result<(), XlsxError> {
    let corners = |rows: &Range<usize>, columns: &Range<usize>| {
        (rows.start as u32, columns.start as u16, rows.end as u32 - 1, columns.end as u16 - 1)
    };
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
