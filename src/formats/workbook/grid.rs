//! Reading the Roster sheet: names down, dates across.

use std::collections::{BTreeMap, HashSet};

use itertools::Itertools;

use super::findings::{Cell, Findings, is_blank_row};
use super::headings::Headings;
use super::layout::{NAME, ROSTER};
use super::table::{DEEPEST_HEADER, heading_key, leave_column, leave_titles, spread};
use super::values::Reader;
use super::written::is_weekday;
use crate::description::{Description, Names, RosterRow, key};
use crate::error::quoted;
use crate::formats::sheets::{Book, Sheet, Value, letters};

/// The rows whose names start so, and these columns where they stand side by side, are written anew each time.
pub const COVER_MARK: &str = "Cover: ";
pub const KEY_MARK: &str = "Key: ";
pub const TOTALS: [&str; 4] = ["Shifts", "Hours", "Nights", "Weekends"];

/// Where things stand in the sheet.
#[derive(Clone)]
pub struct Grid {
    /// Its index in the book.
    pub sheet: usize,
    pub name_column: usize,
    /// The first row below the headings.
    pub first_row: usize,
    pub headings: Headings,
    /// In the order of the description's roster.
    pub rows: Vec<usize>,
    /// The first of their columns.
    pub totals: Option<usize>,
    pub figure_rows: Vec<usize>,
}

/// The ward's names and codes, by which rows and columns are told apart.
struct Known {
    people: Names,
    codes: HashSet<String>,
}

impl Known {
    fn of(description: &Description) -> Self {
        let shifts = description.shifts.iter().flat_map(|shift| shift.code.iter().chain([&shift.shift]));
        let own = shifts.chain(description.codes.iter().map(|code| &code.code)).map(String::as_str);
        Self {
            people: Names::of("person", description.staff.iter().map(|person| person.name.as_str())),
            codes: own.chain(["off", "leave", "sick", "-"]).map(key).collect(),
        }
    }

    fn is_code(&self, cell: &Cell) -> bool {
        self.codes.contains(&key(&cell.text()))
    }

    fn is_person(&self, cell: &Cell) -> bool {
        !cell.is_blank() && self.people.get(&cell.text()).is_some()
    }
}

/// The sheet of that name, or else one such as `Rota`.
pub fn sheet_in(book: &Book) -> Option<usize> {
    ROSTER.own_sheet(book).or_else(|| ROSTER.other_sheets(book).next())
}

pub fn is_figure_row(name: &str) -> bool {
    [COVER_MARK, KEY_MARK].iter().any(|mark| key(name).starts_with(&key(mark)))
}

impl Grid {
    /// Fills the description's roster. `None` where no sheet holds one.
    pub fn read(book: &Book, reader: &Reader, description: &mut Description) -> Option<Self> {
        let (findings, known) = (reader.findings, Known::of(description));
        let Some(index) = sheet_in(book) else {
            ROSTER.complain_if_missing(book, findings);
            return None;
        };
        let sheet = &*spread(&book.sheets[index], findings);
        let Some(corner) = corner(sheet, &known) else {
            if ROSTER.own_sheet(book).is_some() && !(0..sheet.rows.len()).all(|row| is_blank_row(sheet, row))
            {
                findings.complain(
                    Cell::at(sheet, 0, 0),
                    "expected a header row with Name, and the dates beside it",
                );
            }
            return None;
        };
        let first_row = first_row(corner, &known);
        let headings = Headings::read(sheet, 0..first_row, corner.row, &reader.dates, findings);
        let totals = (0..sheet.width()).find(|&first| {
            (first..)
                .zip(TOTALS)
                .all(|(column, total)| key(&Cell::at(sheet, headings.row, column).text()) == key(total))
        });
        let (rows, figure_rows) = Default::default();
        let mut grid =
            Self { sheet: index, name_column: corner.column, first_row, headings, rows, totals, figure_rows };
        leave_titles(
            sheet,
            &ROSTER,
            (0..first_row).filter(|&row| row != corner.row && row != grid.headings.row),
            findings,
        );
        for row in (first_row..sheet.rows.len()).take_while(|_| !findings.has_had_enough()) {
            description.roster.extend(grid.read_row(sheet, row, &known, findings));
        }
        let mut between = (first_row..grid.rows.last().copied().unwrap_or(0))
            .filter(|row| grid.rows.binary_search(row).is_err());
        if let Some(row) = between.find(|&row| grid.headings.are_replaced_in(sheet, row)) {
            findings.complain(
                Cell::at(sheet, row, corner.column),
                "this row heads a second block of days; put all dates side by side in one row",
            );
        }
        if reader.dates.period.is_some() {
            grid.check_other_columns(sheet, corner.row, &known, findings);
        }
        grid.mark_blank_history(description);
        let column_name = |(&date, &column)| (date, format!("{}!{}", sheet.name, letters(column)));
        description.origins.columns = grid.headings.columns.iter().map(column_name).collect();
        for (item, &row) in grid.rows.iter().enumerate() {
            description.origins.rows.push(row + 1);
            description
                .origins
                .cells
                .insert(format!("roster[{item}].name"), sheet.address(row, corner.column));
        }
        Some(grid)
    }

    fn read_row(
        &mut self,
        sheet: &Sheet,
        row: usize,
        known: &Known,
        findings: &Findings,
    ) -> Option<RosterRow> {
        let name = Cell::at(sheet, row, self.name_column);
        if is_figure_row(&name.text()) && !known.is_person(&name) {
            self.figure_rows.push(row);
            return None;
        }
        let dated = self.headings.columns.iter().map(|(&date, &column)| (date, Cell::at(sheet, row, column)));
        let filled = dated.filter(|(_, cell)| !cell.is_blank()).collect_vec();
        if !is_someones(name, &filled.iter().map(|(_, cell)| *cell).collect_vec(), known) {
            leave_titles(sheet, &ROSTER, [row], findings);
            return None;
        }
        if name.is_blank() {
            findings.complain(name, "this row has shifts but no name");
            return None;
        }
        let mut cells = BTreeMap::new();
        for (date, cell) in filled {
            match cell.value() {
                Value::Unreadable(what) => {
                    findings.complain(cell, format_args!("expected a shift, found {what}"))
                }
                _ => _ = cells.insert(date, cell.text()),
            }
        }
        self.rows.push(row);
        Some(RosterRow { name: name.text(), cells })
    }

    /// A column of shifts is the user's own only under a word such as `Prefers`, and outside the dates.
    fn check_other_columns(&self, sheet: &Sheet, header: usize, known: &Known, findings: &Findings) {
        let dated: HashSet<usize> = self.headings.columns.values().copied().collect();
        let span = dated.iter().copied().minmax().into_option();
        let is_total =
            |column: usize| self.totals.is_some_and(|first| (first..first + TOTALS.len()).contains(&column));
        let others = (0..sheet.width())
            .filter(|&column| column != self.name_column && !dated.contains(&column) && !is_total(column));
        for column in others.take_while(|_| !findings.has_had_enough()) {
            let headings = [self.headings.row, header].map(|row| Cell::at(sheet, row, column));
            let heading = headings.into_iter().find(|cell| !cell.is_blank()).unwrap_or(headings[0]);
            let filled = self
                .rows
                .iter()
                .map(|&row| Cell::at(sheet, row, column))
                .filter(|cell| !cell.is_blank())
                .collect_vec();
            let text = key(&heading.text());
            let is_word =
                !text.contains(|c: char| c.is_ascii_digit()) && !text.is_empty() && !is_weekday(&text);
            let is_own = is_word && !matches!(heading.value(), Value::Unreadable(_));
            let is_aside = span.is_some_and(|(first, last)| column < first || column > last);
            let is_sign = |cell: &&Cell| {
                let is_count = cell.text().chars().all(|c| c.is_ascii_digit() || c == '-');
                known.is_code(cell) && !(is_count && is_own)
            };
            let codes = filled.iter().filter(is_sign).count();
            if (!is_own && codes > 0) || (!is_aside && 2 * codes > filled.len()) {
                let found = match heading.value() {
                    Value::Unreadable(what) => what.clone(),
                    _ if heading.is_blank() => "nothing".into(),
                    _ => quoted(&heading.text()),
                };
                findings.complain(
                    heading,
                    format_args!("shifts stand under no date: expected such as 2027-01-31, found {found}"),
                );
            } else if !heading.is_blank() || !filled.is_empty() {
                leave_column(heading, "", findings);
            }
        }
    }

    /// A column before the start that is blank for everybody is still a day of the history.
    fn mark_blank_history(&self, description: &mut Description) {
        for &date in self.headings.columns.range(..description.settings.start).map(|(date, _)| date) {
            if !description.roster.iter().any(|row| row.cells.contains_key(&date)) {
                description
                    .roster
                    .iter_mut()
                    .take(1)
                    .for_each(|row| _ = row.cells.insert(date, String::new()));
            }
        }
    }
}

/// The heading of the names, or else the cell above the first of them.
fn corner<'a>(sheet: &'a Sheet, known: &Known) -> Option<Cell<'a>> {
    let rows = || sheet.rows.iter().enumerate().take(DEEPEST_HEADER);
    let cells =
        || rows().flat_map(|(row, cells)| (0..cells.len()).map(move |column| Cell::at(sheet, row, column)));
    let headed = |names: &[&str]| cells().find(|cell| names.contains(&heading_key(&cell.text()).as_str()));
    let first_person = || cells().find(|cell| known.is_person(cell));
    let synonym = || {
        headed(NAME).filter(|cell| {
            first_person().is_none_or(|first| first.column == cell.column && first.row > cell.row)
        })
    };
    let above_first =
        || first_person().and_then(|first| Some(Cell { row: first.row.checked_sub(1)?, ..first }));
    headed(&["name"]).or_else(synonym).or_else(above_first)
}

/// The headings go on for up to three rows without a person or a shift, such as the weekdays under the dates.
fn first_row(corner: Cell, known: &Known) -> usize {
    let Cell { sheet, column, .. } = corner;
    let is_heading = |&row: &usize| {
        let name = Cell::at(sheet, row, column);
        let label = heading_key(&name.text());
        let is_label = ["", "day", "days", "date", "weekday"].contains(&label.as_str())
            || name.value() == corner.value();
        let cells = (0..sheet.width()).map(|column| Cell::at(sheet, row, column));
        let filled = cells.filter(|cell| cell.column != column && !cell.is_blank()).collect_vec();
        is_label && !known.is_person(&name) && filled.iter().any(|cell| !known.is_code(cell)) && {
            let is_shift = |cell: &Cell| {
                known.is_code(cell) && !is_weekday(&key(&cell.text())) && cell.text().parse::<u8>().is_err()
            };
            !filled.iter().any(is_shift)
        }
    };
    corner.row + 1 + (corner.row + 1..corner.row + 4).take_while(is_heading).count()
}

/// Whether a row is that of a person, known or not, rather than a heading, the weekdays or a total.
fn is_someones(name: Cell, filled: &[Cell], known: &Known) -> bool {
    const TOTAL_WORDS: [&str; 6] = ["total", "totals", "sum", "count", "number", "on duty"];
    if known.is_person(&name) {
        return true;
    }
    let label = key(&name.text());
    let is_count = |cell: &Cell| cell.text().parse::<f64>().is_ok();
    let is_total = TOTAL_WORDS.iter().any(|word| label.contains(word)) && filled.iter().all(is_count);
    let is_weekdays = filled.iter().all(|cell| is_weekday(&key(&cell.text())))
        && !filled.iter().all(|cell| known.is_code(cell));
    let is_banner = filled.iter().all(|cell| cell.value() == name.value());
    let has_shifts = filled.iter().any(|cell| known.is_code(cell)) && !is_total && !is_weekdays;
    !is_banner && (has_shifts || known.people.meant_by(&label).is_some())
}
