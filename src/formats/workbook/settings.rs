//! The Settings sheet: the period, and what holds for the whole ward.

use std::ops::Range;

use chrono::{Datelike, Days, Months, NaiveDate};
use chrono_tz::{TZ_VARIANTS, Tz};

use super::layout::SETTINGS;
use crate::formats::MOST_WEEKS;
use crate::formats::sheets::{Book, Cell, Mistakes, Names, Sheet, Table, Value};
use crate::model::{WEEK, days_until};

const VERSION: u32 = 1;

const ROWS: [(&str, &str); 7] = [
    ("Ward", "Its name."),
    ("Start", "The first day to plan."),
    ("End", "The last day to plan."),
    ("Demand known until", "Optional. Only days up to this one are filled; the later ones are allowed for."),
    ("Least rest hours", "Optional. Between a shift and the next day's."),
    ("Time zone", "Optional, for calendars: such as Europe/London. Without it they hold plain local times."),
    ("Format version", "Leave as it is."),
];
const START: usize = 1;
const END: usize = 2;
const KNOWN: usize = 3;

pub struct Settings {
    pub name: String,
    pub start: NaiveDate,
    pub days: usize,
    /// The first so many days have a known demand. At least one.
    pub known_days: usize,
    /// In minutes, with its cell.
    pub(super) least_rest: Option<(i64, String)>,
    pub zone: Option<Tz>,
    /// The row and column of each value.
    places: [Option<(usize, usize)>; ROWS.len()],
}

/// A new sheet.
pub fn sheet(name: &str, start: NaiveDate, end: NaiveDate, least_rest: Value) -> Sheet {
    let values = [
        name.into(),
        Value::Date(start),
        Value::Date(end),
        Value::Empty,
        least_rest,
        Value::Empty,
        VERSION.into(),
    ];
    let mut sheet = SETTINGS.sheet(
        ROWS.iter().zip(values).map(|(&(setting, note), value)| vec![setting.into(), value, note.into()]),
    );
    sheet.set(1, 2, "Notes".into());
    sheet
}

/// The last day of the month that begins on `start`.
pub fn month_end(start: NaiveDate) -> NaiveDate {
    start + Months::new(1) - Days::new(1)
}

impl Settings {
    /// After a mistake its values are only stand-ins.
    pub(super) fn read(book: &Book, mistakes: &Mistakes) -> Self {
        let (table, names) =
            (Table::find(book, &SETTINGS, mistakes), Names::of("setting", ROWS.map(|row| row.0)));
        let mut cells: [Option<Cell>; ROWS.len()] = Default::default();
        for line in table.iter().flat_map(Table::lines) {
            if line
                .get("Setting")
                .required()
                .among(&names)
                .is_some_and(|index| cells[index].replace(line.get("Value")).is_some())
            {
                line.get("Setting").complain("this setting is given twice");
            }
        }
        let [name, _, _, known, rest, zone, version] = cells;
        if let Some(cell) = version.filter(|cell| cell.whole().is_some_and(|found| found != VERSION)) {
            cell.complain(format_args!(
                "the workbook has format version {}, but this program reads version {VERSION}",
                cell.text()
            ));
        }
        let [start, end] = [START, END].map(|index| {
            if table.is_some() && cells[index].is_none() {
                mistakes.add(format_args!("{}: the setting `{}` is missing", SETTINGS.sheet, ROWS[index].0));
            }
            cells[index]?.required().date()
        });
        let days_to = |cell: Option<Cell>, last: Option<NaiveDate>, most: usize| {
            let days = usize::try_from((last? - start?).num_days() + 1)
                .ok()
                .filter(|days| (1..=most).contains(days));
            cell?.read(format_args!("a date from {} on, within {most} days", start?), |_| days)
        };
        let days = days_to(cells[END], end, MOST_WEEKS * WEEK).unwrap_or(1);
        let zones = Names::of("time zone", TZ_VARIANTS.iter().map(|zone| zone.name()));
        Self {
            name: name
                .map(|cell| cell.text().chars().take(100).collect::<String>())
                .filter(|name| !name.is_empty())
                .unwrap_or("Ward".into()),
            start: start.unwrap_or_default(),
            days,
            known_days: days_to(known, known.and_then(|cell| cell.date()), 1_000_000)
                .map_or(days, |known| known.min(days)),
            least_rest: rest
                .and_then(|cell| Some(((cell.decimal(48)? * 60.0).round() as i64, cell.address()))),
            zone: zone.and_then(|cell| zones.all[cell.among(&zones)?].parse().ok()),
            places: cells.map(|cell| Some((cell?.row, cell?.column?))),
        }
    }

    pub fn date(&self, day: usize) -> NaiveDate {
        self.start + Days::new(day as u64)
    }

    /// The days of the period that lie from one date to another.
    pub fn days_of(&self, from: NaiveDate, to: NaiveDate) -> Range<usize> {
        let day = |date: NaiveDate, more: i64| {
            ((date - self.start).num_days() + more).clamp(0, self.days as i64) as usize
        };
        day(from, 0)..day(to, 1)
    }

    /// The first day that is this weekday.
    pub fn first(&self, weekday: usize) -> usize {
        days_until(weekday, self.start)
    }

    /// Writes the next period into the sheet: a calendar month after one, and else as many days again.
    pub(super) fn move_on(&self, book: &mut Book) {
        let start = self.date(self.days);
        let is_month = self.start.day() == 1 && self.date(self.days - 1) == month_end(self.start);
        let end = if is_month { month_end(start) } else { self.date(2 * self.days - 1) };
        let Some(sheet) = book.position(SETTINGS.sheet).map(|index| &mut book.sheets[index]) else { return };
        for (index, value) in [(START, Value::Date(start)), (END, Value::Date(end)), (KNOWN, Value::Empty)] {
            self.places[index].into_iter().for_each(|(row, column)| sheet.set(row, column, value.clone()));
        }
    }
}
