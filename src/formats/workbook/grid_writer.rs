//! Writing the Roster sheet where it stands: new dates and people are inserted, and all else keeps its place.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use chrono::{Datelike, NaiveDate};
use itertools::Itertools;

use super::findings::{is_blank, is_blank_row, text_of};
use super::grid::{COVER_MARK, Grid, KEY_MARK, TOTALS};
use super::headings::Headings;
use super::layout::ROSTER;
use crate::description::{Description, Shift, key};
use crate::formats::sheets::{Book, Choices, Sheet, Style, Value};
use crate::model::{Clock, SATURDAY, WEEK};

/// The fills of day shifts, and the fill and ink of nights and of all else.
const FILLS: [u32; 6] = [0xFDF0B0, 0xF8C9A0, 0xBFE8D6, 0xBFE0F5, 0xE6C8DC, 0xD9D2A8];
const NIGHT: (u32, u32) = (0x33507A, 0xFFFFFF);
const FREE: (u32, u32) = (0xFFFFFF, 0x666666);

/// What stands beside and under a planned roster.
pub struct Figures {
    /// In the order of the staff, and of `TOTALS`.
    pub totals: Vec<[f64; 4]>,
    pub cover: Vec<CoverRow>,
    /// Each code, and what it stands for.
    pub legend: Vec<(String, String)>,
}

pub struct CoverRow {
    pub label: String,
    pub days: Vec<Staffing>,
}

#[derive(Clone, Copy, Default)]
pub struct Staffing {
    pub staffed: u32,
    pub wanted: u32,
}

pub fn write(
    book: &mut Book,
    grid: Option<Grid>,
    old: &Description,
    new: &Description,
    figures: Option<&Figures>,
) {
    let grid = grid.unwrap_or_else(|| Grid {
        sheet: ROSTER.add_to(book),
        name_column: 0,
        first_row: 2,
        headings: Headings { row: 1, columns: BTreeMap::new() },
        rows: Vec::new(),
        totals: None,
        figure_rows: Vec::new(),
    });
    let sheet = &mut book.sheets[grid.sheet];
    let is_ours = !sheet.has_own_look() || ROSTER.is_note(&text_of(sheet.get(0, 0)));
    let colours = new.shifts.iter().enumerate().flat_map(|(index, shift)| {
        [&shift.shift, code(shift)].map(|text| (key(text), colours(index, shift)))
    });
    let mut writer = Writer { sheet, grid, new, is_ours, colours: colours.collect() };
    writer.add_dates(old);
    writer.add_totals();
    let rows = writer.write_people(old);
    if let Some(figures) = figures {
        writer.write_totals(&rows, figures);
        writer.write_rows_under(figures);
    }
    writer.dress();
}

fn code(shift: &Shift) -> &String {
    shift.code.as_ref().unwrap_or(&shift.shift)
}

fn colours(index: usize, shift: &Shift) -> (u32, u32) {
    let by_clock = Clock { start: shift.start.0, end: shift.end.0, minutes: 0 }.is_night();
    if shift.night.unwrap_or(by_clock) { NIGHT } else { (FILLS[index % FILLS.len()], 0) }
}

struct Writer<'a> {
    sheet: &'a mut Sheet,
    grid: Grid,
    new: &'a Description,
    /// Whether the sheet's look is ours to set.
    is_ours: bool,
    /// By the key of a shift's name or code.
    colours: HashMap<String, (u32, u32)>,
}

impl Writer<'_> {
    fn put(&mut self, row: usize, column: usize, value: Value, style: Style) {
        let is_new = *self.sheet.get(row, column) != value;
        self.sheet.set(row, column, value);
        if !self.sheet.has_own_look() || (self.is_ours && is_new) {
            self.sheet.set_style(row, column, style);
        }
    }

    fn insert_columns(&mut self, before: usize, count: usize) {
        self.sheet.insert_columns(before, count);
        let Grid { headings, totals, name_column, .. } = &mut self.grid;
        let known = headings.columns.values_mut().chain(totals).chain([name_column]);
        known.filter(|column| **column >= before).for_each(|column| *column += count);
    }

    /// Each call moves every cell of the sheet, so rows are inserted together.
    fn insert_rows(&mut self, before: usize, count: usize) -> Range<usize> {
        if count > 0 {
            self.sheet.insert_rows(before, count);
        }
        let known = self.grid.rows.iter_mut().chain(&mut self.grid.figure_rows);
        known.filter(|row| **row >= before).for_each(|row| *row += count);
        before..before + count
    }

    /// Headings that are read by the period, such as day numbers or formulas, become dates once it moves or grows.
    fn add_dates(&mut self, old: &Description) {
        let (settings, row) = (&self.new.settings, self.grid.headings.row);
        let period = settings.start.iter_days().take_while(|&date| date <= settings.end);
        let filled = self.new.roster.iter().flat_map(|row| row.cells.keys().copied());
        let wanted: BTreeSet<NaiveDate> = period.chain(filled).collect();
        let missing =
            wanted.into_iter().filter(|date| !self.grid.headings.columns.contains_key(date)).collect_vec();
        let has_moved = old.settings.start != settings.start;
        for run in missing.chunk_by(|a, b| a.succ_opt() == Some(*b)) {
            let columns = &self.grid.headings.columns;
            let after_earlier = columns.range(..run[0]).next_back().map(|(_, column)| column + 1);
            let last_heading = self.sheet.rows[row].iter().rposition(|value| !is_blank(value));
            let at_end = self.grid.totals.unwrap_or(last_heading.unwrap_or(self.grid.name_column) + 1);
            let first = after_earlier.or(columns.values().next().copied()).unwrap_or(at_end);
            self.insert_columns(first, run.len());
            self.grid.headings.columns.extend(run.iter().copied().zip(first..));
        }
        let longest = self.new.shifts.iter().map(|shift| code(shift).chars().count()).max().unwrap_or(0);
        for (date, column) in self.grid.headings.columns.clone() {
            let is_weekend = date.weekday().num_days_from_monday() as usize >= SATURDAY;
            let is_new = missing.binary_search(&date).is_ok();
            if has_moved && self.sheet.formulas.contains_key(&(row, column)) {
                self.sheet.set(row, column, Value::Empty);
            }
            if has_moved || !missing.is_empty() || !self.sheet.has_own_look() {
                let was_no_date = !is_new && !matches!(self.sheet.get(row, column), Value::Date(_));
                self.sheet.set(row, column, Value::Date(date));
                if self.is_ours || was_no_date {
                    self.sheet.set_style(
                        row,
                        column,
                        Style::Day { is_weekend, is_past: date < settings.start },
                    );
                }
            }
            if self.is_ours && (is_new || has_moved || !self.sheet.has_own_look()) {
                // Of the history, only the last week is shown.
                let is_shown = (settings.start - date).num_days() <= WEEK as i64;
                self.sheet.set_width(column, if is_shown { (longest + 1).clamp(4, 20) as f64 } else { 0.0 });
            }
        }
    }

    fn add_totals(&mut self) {
        let first = self.grid.totals.unwrap_or_else(|| {
            let first = self.grid.headings.columns.values().max().map_or(1, |last| last + 1);
            self.insert_columns(first, TOTALS.len());
            (first..first + TOTALS.len()).for_each(|column| self.sheet.set_width(column, 10.0));
            first
        });
        self.grid.totals = Some(first);
        for (column, heading) in (first..).zip(TOTALS) {
            self.put(self.grid.headings.row, column, heading.into(), Style::Header);
        }
    }

    /// The row of each member of staff. A row whose name has gone from the roster is emptied, unless it was renamed.
    fn write_people(&mut self, old: &Description) -> Vec<usize> {
        let new = self.new;
        let cells: HashMap<String, _> = new.roster.iter().map(|row| (key(&row.name), &row.cells)).collect();
        let staff = new.staff.iter().map(|person| &person.name);
        let names = staff
            .clone()
            .chain(new.roster.iter().map(|row| &row.name))
            .unique_by(|name| key(name))
            .collect_vec();
        let wanted: BTreeSet<String> = names.iter().map(|name| key(name)).collect();
        let mut places: HashMap<String, usize> =
            old.roster.iter().map(|row| key(&row.name)).zip(0..).collect();
        for (index, gone) in
            old.roster.iter().enumerate().filter(|(_, row)| !wanted.contains(&key(&row.name)))
        {
            // Filled cells tell whose they are, even if rows above have gone.
            let is_filled = gone.cells.values().any(|text| !text.is_empty());
            let mut heirs = new.roster.get(index).into_iter().chain(new.roster.iter().filter(|_| is_filled));
            let heir = heirs.find(|heir| heir.cells == gone.cells && !places.contains_key(&key(&heir.name)));
            places.extend(heir.map(|heir| (key(&heir.name), index)));
            let row = self.grid.rows[index];
            self.sheet.set(row, self.grid.name_column, heir.map_or("", |heir| &heir.name).into());
            self.write_cells(row, &BTreeMap::new());
            self.grid
                .totals
                .iter()
                .flat_map(|&first| first..first + TOTALS.len())
                .for_each(|column| self.sheet.set(row, column, Value::Empty));
        }
        let newcomers = names.iter().filter(|name| !places.contains_key(&key(name))).collect_vec();
        let first = self.grid.rows.iter().max().map_or(self.grid.first_row, |last| last + 1);
        for (row, name) in self.insert_rows(first, newcomers.len()).zip(newcomers) {
            places.insert(key(name), self.grid.rows.len());
            self.grid.rows.push(row);
            self.sheet.set(row, self.grid.name_column, name.as_str().into());
        }
        for name in &names {
            self.write_cells(
                self.grid.rows[places[&key(name)]],
                cells.get(&key(name)).copied().unwrap_or(&BTreeMap::new()),
            );
        }
        staff.map(|name| self.grid.rows[places[&key(name)]]).collect()
    }

    fn write_cells(&mut self, row: usize, cells: &BTreeMap<NaiveDate, String>) {
        for (date, column) in self.grid.headings.columns.clone() {
            let text = cells.get(&date).map_or("", String::as_str);
            let (fill, ink) = self.colours.get(&key(text)).copied().unwrap_or(FREE);
            if text_of(self.sheet.shown(row, column)) != text {
                self.put(row, column, text.into(), Style::Duty(fill, ink));
            } else if !self.sheet.has_own_look() {
                self.sheet.set_style(row, column, Style::Duty(fill, ink));
            }
        }
    }

    /// A total that the user has turned into a formula is theirs.
    fn write_totals(&mut self, rows: &[usize], figures: &Figures) {
        for (&row, totals) in rows.iter().zip(&figures.totals) {
            for (column, &total) in (self.grid.totals.unwrap_or_default()..).zip(totals) {
                if !self.sheet.formulas.contains_key(&(row, column)) {
                    self.put(row, column, Value::Number(total), Style::Figure { is_short: false });
                }
            }
        }
    }

    /// The cover and the legend take the rows that they had, or else follow all others.
    fn write_rows_under(&mut self, figures: &Figures) {
        let lacking =
            (figures.cover.len() + figures.legend.len()).saturating_sub(self.grid.figure_rows.len());
        let last_used = (0..self.sheet.rows.len()).rfind(|&row| !is_blank_row(self.sheet, row)).unwrap_or(0);
        let first = self.grid.figure_rows.last().map_or(last_used + 2, |last| last + 1);
        let added = self.insert_rows(first, lacking);
        self.grid.figure_rows.extend(added);
        let (name_column, columns) = (self.grid.name_column, self.grid.headings.columns.clone());
        let of_period = columns.range(self.new.settings.start..).map(|(_, &column)| column).collect_vec();
        let cover = figures.cover.iter().map(|CoverRow { label, days }| {
            let cell = |&Staffing { staffed, wanted }| {
                (format!("{staffed} of {wanted}"), Style::Figure { is_short: staffed < wanted })
            };
            (format!("{COVER_MARK}{label}"), days.iter().map(cell).collect_vec())
        });
        let legend = figures
            .legend
            .iter()
            .map(|(code, meaning)| (format!("{KEY_MARK}{code}"), vec![(meaning.clone(), Style::Note)]));
        let lines = cover.chain(legend).chain(std::iter::repeat_with(Default::default));
        for (row, (label, cells)) in self.grid.figure_rows.clone().into_iter().zip(lines) {
            self.put(row, name_column, label.as_str().into(), Style::Note);
            let mut cells: HashMap<usize, _> = of_period.iter().copied().zip(cells).collect();
            for &column in columns.values() {
                match cells.remove(&column) {
                    Some((text, style)) => self.put(row, column, Value::Text(text), style),
                    None if is_blank(self.sheet.get(row, column)) => {}
                    None => self.put(row, column, Value::Empty, Style::Note),
                }
            }
        }
    }

    fn dress(&mut self) {
        let (Grid { first_row, headings, name_column, rows, .. }, settings) =
            (&self.grid, &self.new.settings);
        let (first, last) = headings.columns.values().copied().minmax().into_option().unwrap_or((1, 1));
        let (rows, columns) = (*first_row..rows.iter().max().unwrap_or(first_row) + 1, first..last + 1);
        if !self.sheet.has_own_look() {
            let headed = (0..self.sheet.width()).filter(|column| !columns.contains(column)).collect_vec();
            self.sheet
                .look
                .styles
                .extend(headed.into_iter().map(|column| ((headings.row, column), Style::Header)));
            self.sheet.look.styles.extend((0..headings.row).map(|row| ((row, *name_column), Style::Note)));
        }
        let look = &mut self.sheet.look;
        look.frozen = (rows.start, columns.start);
        look.heading = Some(format!(
            "{}, {} to {}",
            settings.ward.as_deref().unwrap_or("Ward"),
            settings.start,
            settings.end
        ));
        let others =
            ["-", "leave", "sick"].into_iter().chain(self.new.codes.iter().map(|code| code.code.as_str()));
        let words = self
            .new
            .shifts
            .iter()
            .map(|shift| code(shift).as_str())
            .chain(others)
            .map(String::from)
            .collect_vec();
        let listed = words.iter().filter(|word| !word.contains([',', '"'])).cloned().collect();
        look.choices = vec![(rows.clone(), columns.clone(), Choices::Words(listed))];
        let coloured = words.into_iter().chain([String::new()]).map(|word| {
            let (fill, ink) = self.colours.get(&key(&word)).copied().unwrap_or(FREE);
            (word, fill, ink)
        });
        look.colours = coloured.collect();
        look.coloured = (rows, columns);
    }
}
