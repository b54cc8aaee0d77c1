//! The dates over a roster's columns. What one heading leaves open is settled by the run of them all.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use chrono::{Datelike, NaiveDate};
use itertools::Itertools;

use super::dates::Dates;
use super::findings::{Cell, Findings, text_of};
use super::written::{Order, Written, distance, month_named, runs};
use crate::description::{Day, key};
use crate::error::quoted;
use crate::formats::sheets::{Sheet, Value, letters};

#[derive(Clone, Default)]
pub struct Headings {
    pub row: usize,
    /// The column of each date.
    pub columns: BTreeMap<NaiveDate, usize>,
}

struct Heading {
    column: usize,
    written: Written,
    /// What a title or a row of months says of it.
    month: Option<Month>,
}

#[derive(Clone, Copy)]
struct Month {
    number: u32,
    year: Option<i32>,
}

/// One date for each heading, as far as there is one.
struct Reading {
    order: Order,
    dates: Vec<Option<NaiveDate>>,
}

impl Headings {
    /// `band` holds the rows above the people, and `header` the one to take if none has dates.
    pub fn read(
        sheet: &Sheet,
        band: Range<usize>,
        header: usize,
        dates: &Dates,
        findings: &Findings,
    ) -> Self {
        let worth = |row: &usize| {
            let distinct = written_in(sheet, *row).into_iter().map(|(_, written)| written).unique();
            (distinct.map(|written| 1 + usize::from(written.month.is_some())).sum::<usize>(), *row == header)
        };
        // A single date above the header is a title.
        let rows = band.clone().filter(|&row| {
            row == header || written_in(sheet, row).iter().map(|found| found.1).unique().count() > 1
        });
        let row = rows.max_by_key(worth).unwrap_or(header);
        complain_of_impossible_dates(sheet, row, findings);
        let headings = completed(sheet, band, row);
        let mut found = Self { row, columns: BTreeMap::new() };
        let Some(period) = &dates.period else { return found };
        let orders =
            Order::BOTH.into_iter().filter(|&order| dates.stated.is_none_or(|stated| stated == order));
        let readings = orders.filter_map(|order| best_reading(&headings, order, period));
        let Some(reading) = readings.min_by_key(|reading| {
            (
                reading.gaps(),
                reading.jumps(),
                Reverse(reading.overlap(period)),
                Some(reading.order) != dates.likely_order(),
            )
        }) else {
            return found;
        };
        for (heading, &date) in headings.iter().zip(&reading.dates) {
            let cell = Cell::at(sheet, row, heading.column);
            match date {
                None => findings.complain(
                    cell,
                    format_args!(
                        "{} is no date near the period; write such as 2027-01-31",
                        quoted(&cell.text())
                    ),
                ),
                Some(date) if found.columns.insert(date, heading.column).is_some() => {
                    findings.complain(cell, format_args!("{date} has two columns"))
                }
                Some(_) => {}
            }
        }
        let is_history = period.start().pred_opt().is_some_and(|eve| found.columns.contains_key(&eve));
        if let Some(open) = headings
            .iter()
            .find(|heading| heading.written.year.is_none())
            .filter(|_| reading.overlap(period) == 0 && !is_history)
        {
            let cause = "these headings fit no days of the period; write them in full, such as 2027-01-31";
            findings.complain(Cell::at(sheet, row, open.column), cause);
        }
        if headings.iter().any(|heading| heading.written.year.is_none() || heading.written.is_swappable) {
            found.note_reading(sheet, findings);
        }
        found
    }

    /// Whether a row lower down heads other days than these.
    pub fn are_replaced_in(&self, sheet: &Sheet, row: usize) -> bool {
        let written = written_in(sheet, row);
        let follows = |(left, right): (&(usize, Written), &(usize, Written))| {
            left.1 != right.1 && (left.1.month.is_some() || left.1.day + 1 == right.1.day)
        };
        let is_run = written.iter().tuple_windows().filter(|&pair| follows(pair)).count() * 5
            >= written.len().max(3) * 3;
        let is_own = |&(column, written): &(usize, Written)| {
            self.columns.iter().any(|(date, &own)| {
                own == column && [Some(written.day), written.month].contains(&Some(date.day()))
            })
        };
        is_run && !written.iter().all(is_own)
    }

    fn note_reading(&self, sheet: &Sheet, findings: &Findings) {
        if let Some(((first, &left), (last, &right))) =
            self.columns.first_key_value().zip(self.columns.last_key_value())
        {
            let cells = format_args!("{}:{}{}", sheet.address(self.row, left), letters(right), self.row + 1);
            findings.note(format_args!("{cells}: these headings are read as {first} to {last}"));
        }
    }
}

/// Bare numbers are days only where they outnumber the fuller dates.
fn written_in(sheet: &Sheet, row: usize) -> Vec<(usize, Written)> {
    let cells = sheet.rows.get(row).into_iter().flatten().enumerate();
    let mut found = cells.filter_map(|(column, value)| Some((column, Written::of(value)?))).collect_vec();
    let is_bare = |written: &Written| written.month.is_none() && written.weekday.is_none();
    if 2 * found.iter().filter(|(_, written)| is_bare(written)).count() <= found.len() {
        found.retain(|(_, written)| !is_bare(written));
    }
    found
}

fn complain_of_impossible_dates(sheet: &Sheet, row: usize, findings: &Findings) {
    for cell in (0..sheet.rows.get(row).map_or(0, Vec::len)).map(|column| Cell::at(sheet, row, column)) {
        let text = cell.text();
        let is_meant =
            text.starts_with(|c: char| c.is_ascii_digit()) && text.matches(['/', '-', '.']).count() == 2;
        if is_meant && Written::of(cell.value()).is_none() {
            findings
                .complain(cell, format_args!("expected a date such as 2027-01-31, found {}", quoted(&text)));
        }
    }
}

/// A row's dates, with the weekdays and months that the other rows of the band give them.
fn completed(sheet: &Sheet, band: Range<usize>, row: usize) -> Vec<Heading> {
    let others = || band.clone().rev().filter(|&other| other != row);
    let months_in = |row: usize| {
        sheet.rows[row].iter().enumerate().filter_map(|(column, value)| Some((column, month_in(value)?)))
    };
    let months = others().chain([row]).map(|other| {
        months_in(other)
            .filter(|&(column, _)| other != row || Written::of(sheet.get(row, column)).is_none())
            .collect_vec()
    });
    let months = months.into_iter().find(|months| !months.is_empty()).unwrap_or_default();
    let heading = |(column, written): (usize, Written)| {
        let weekday = others().find_map(|other| Day::named(&text_of(sheet.get(other, column)))?.weekday());
        let month =
            months.iter().rfind(|month| month.0 <= column).or(months.first().filter(|_| months.len() == 1));
        Heading {
            column,
            written: Written { weekday: written.weekday.or(weekday), ..written },
            month: month.map(|month| month.1),
        }
    };
    written_in(sheet, row).into_iter().map(heading).collect()
}

/// In a sentence, a word such as `may` is a month only beside a year.
fn month_in(value: &Value) -> Option<Month> {
    if let Value::Date(date) = value {
        return Some(Month { number: date.month(), year: Some(date.year()) });
    }
    let text = key(&text_of(value));
    let (words, numbers) = (runs(&text, char::is_alphabetic), runs(&text, |c| c.is_ascii_digit()));
    let year =
        numbers.iter().filter_map(|digits| digits.parse().ok()).find(|year| (1901..=2200).contains(year));
    let number = words.iter().filter_map(|word| month_named(word)).exactly_one().ok()?;
    (year.is_some() || words.len() <= 3).then_some(Month { number, year })
}

/// Each date that the first heading without a year can be leads to one reading.
fn best_reading(headings: &[Heading], order: Order, period: &RangeInclusive<NaiveDate>) -> Option<Reading> {
    let candidates = headings.iter().map(|heading| heading.written.dates(order, period)).collect_vec();
    let open = headings
        .iter()
        .zip(&candidates)
        .find(|(heading, dates)| heading.written.year.is_none() && !dates.is_empty());
    let anchors = open.map_or(vec![NaiveDate::MIN], |(_, dates)| dates.clone());
    let reading = |anchor: NaiveDate| {
        let mut earliest = anchor;
        let dates = headings.iter().zip(&candidates).map(|(heading, dates)| {
            if heading.written.year.is_some() {
                return dates.first().copied();
            }
            let date = dates.iter().copied().find(|&date| date >= earliest)?;
            earliest = date.succ_opt()?;
            Some(date)
        });
        Reading { order, dates: dates.collect() }
    };
    anchors.into_iter().map(reading).min_by_key(|reading| {
        let nearest = reading.dates.iter().flatten().map(|&date| distance(date, period)).min();
        (
            reading.gaps(),
            Reverse(reading.months_met(headings)),
            Reverse(reading.overlap(period)),
            reading.jumps(),
            nearest,
        )
    })
}

impl Reading {
    fn gaps(&self) -> usize {
        self.dates.iter().filter(|date| date.is_none()).count()
    }

    fn jumps(&self) -> usize {
        self.dates
            .iter()
            .flatten()
            .tuple_windows()
            .filter(|(left, right)| left.succ_opt() != Some(**right))
            .count()
    }

    fn overlap(&self, period: &RangeInclusive<NaiveDate>) -> usize {
        self.dates.iter().flatten().filter(|date| period.contains(date)).unique().count()
    }

    fn months_met(&self, headings: &[Heading]) -> usize {
        let stated = headings.iter().zip(&self.dates).filter_map(|(heading, &date)| heading.month.zip(date));
        stated
            .filter(|(month, date)| {
                date.month() == month.number && month.year.is_none_or(|year| year == date.year())
            })
            .count()
    }
}
