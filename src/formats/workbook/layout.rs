//! The sheets of a workbook, and their looks.

use crate::formats::sheets::{Book, Choices, Layout, Style, letters};
use crate::model::WEEKDAYS;

pub const SETTINGS: Layout = Layout {
    sheet: "Settings",
    is_required: true,
    required_columns: 2,
    columns: &["Setting", "Value"],
    note: "Set the period here. Days before it, in the Roster sheet, are its history.",
};
pub const STAFF: Layout = Layout {
    sheet: "Staff",
    is_required: true,
    required_columns: 2,
    columns: &["Name", "Contract", "Skills", "Shifts so far", "Weekends so far"],
    note: "One row per person. Separate skills with commas. The last two columns count towards this period's totals.",
};
pub const CONTRACTS: Layout = Layout {
    sheet: "Contracts",
    is_required: true,
    required_columns: 1,
    columns: &[
        "Contract",
        "Per",
        "Min hours",
        "Max hours",
        "Min shifts",
        "Max shifts",
        "Max nights",
        "Max weekends",
        "Min days in a row",
        "Max days in a row",
        "Min days off in a row",
        "Max days off in a row",
        "Whole weekends",
    ],
    note: "Totals are per week, 4 weeks or period, and are scaled to the period. An empty cell sets no limit.",
};
pub const SHIFTS: Layout = Layout {
    sheet: "Shifts",
    is_required: true,
    required_columns: 3,
    columns: &["Shift", "Start", "End", "Code", "Hours", "Not followed by", "Min in a row", "Max in a row"],
    note: "Code is what the roster shows. Fill in Hours if fewer count than the clock says.",
};
pub const DEMAND: Layout = Layout {
    sheet: "Demand",
    is_required: true,
    required_columns: 8,
    columns: &["Shift", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun", "Level", "Skill"],
    note: "Required cover must be met; wanted cover is the ideal. A row without a skill asks for anyone, on top of the rows with one.",
};
pub const EXCEPTIONS: Layout = Layout {
    sheet: "Exceptions",
    is_required: false,
    required_columns: 2,
    columns: &["Date", "Shift", "To", "Skill", "Required", "Wanted"],
    note: "Demand that replaces the weekday's on a date, or on every day up to the date in To.",
};
pub const REQUESTS: Layout = Layout {
    sheet: "Requests",
    is_required: false,
    required_columns: 3,
    columns: &["Name", "Request", "From", "To", "Shift", "Weight"],
    note: "Leave and sick are always kept. Off and work are wishes: for the whole day, or for the shift named.",
};
pub const RULES: Layout = Layout {
    sheet: "Rules",
    is_required: false,
    required_columns: 2,
    columns: &["Rule", "Weight"],
    note: "A weight is the penalty for each unit by which a rule is missed. Write hard to forbid that, or off to drop the rule.",
};
pub const PATTERNS: Layout = Layout {
    sheet: "Patterns",
    is_required: false,
    required_columns: 2,
    columns: &["Pattern", "Weight", "Starts on", "Contract"],
    note: "Unwanted runs of days, such as: Night, off, work. A day is a shift, off, work or any; Early or Late and not Night work too.",
};
pub const ROSTER: Layout = Layout {
    sheet: "Roster",
    is_required: false,
    required_columns: 1,
    columns: &["Name"],
    note: "Filled cells are kept, and - is a day off. Clear a cell to have it planned. Totals and cover are as last planned.",
};

pub const PER: [&str; 3] = ["week", "4 weeks", "period"];
pub const LEVELS: [&str; 2] = ["required", "wanted"];
pub const REQUEST_KINDS: [&str; 4] = ["leave", "sick", "off", "work"];

const TABLES: [&Layout; 9] =
    [&SETTINGS, &STAFF, &CONTRACTS, &SHIFTS, &DEMAND, &EXCEPTIONS, &REQUESTS, &RULES, &PATTERNS];
/// Drop-downs reach so many rows past the last.
const SPARE_ROWS: usize = 200;

/// Gives every table its header, its drop-downs and its place among the sheets.
pub fn dress(book: &mut Book) {
    let order = |name: &str| {
        TABLES.iter().chain([&&ROSTER]).position(|layout| layout.sheet.eq_ignore_ascii_case(name))
    };
    book.sheets.sort_by_key(|sheet| order(&sheet.name).unwrap_or(usize::MAX));
    for layout in TABLES {
        let Some((index, header)) =
            book.position(layout.sheet).and_then(|index| Some((index, layout.header(&book.sheets[index])?)))
        else {
            continue;
        };
        let choices = layout.columns.iter().filter_map(|heading| {
            let (sheet, choices) = (&book.sheets[index], choices(book, layout, heading)?);
            let column = layout.column(sheet, heading)?;
            Some((header + 1..sheet.rows.len() + SPARE_ROWS, column..column + 1, choices))
        });
        book.sheets[index].look.choices = choices.collect();
        let sheet = &mut book.sheets[index];
        sheet.look.frozen = (header + 1, 0);
        for (row, cells) in sheet.rows.iter().enumerate().take(header + 1) {
            sheet.look.styles.extend(
                (0..cells.len())
                    .map(|column| ((row, column), if row < header { Style::Note } else { Style::Header })),
            );
        }
    }
}

fn choices(book: &Book, layout: &Layout, heading: &str) -> Option<Choices> {
    let words = |words: &[&str]| Some(Choices::Words(words.iter().map(|&word| word.into()).collect()));
    let defined_in = |source: &Layout| {
        let sheet = &book.sheets[book.position(source.sheet).filter(|_| source.sheet != layout.sheet)?];
        let (column, first) = (letters(source.column(sheet, heading)?), source.header(sheet)? + 2);
        Some(Choices::Cells(format!(
            "'{}'!${column}${first}:${column}${}",
            sheet.name,
            sheet.rows.len() + SPARE_ROWS
        )))
    };
    match heading {
        "Name" => defined_in(&STAFF),
        "Contract" => defined_in(&CONTRACTS),
        "Shift" => defined_in(&SHIFTS),
        "Per" => words(&PER),
        "Level" => words(&LEVELS),
        "Request" => words(&REQUEST_KINDS),
        "Whole weekends" => words(&["yes", "no"]),
        "Weight" => words(&["hard", "off", "1", "5", "10", "30", "100"]),
        "Starts on" => words(&WEEKDAYS.map(|day| &day[..3])),
        _ => None,
    }
}
