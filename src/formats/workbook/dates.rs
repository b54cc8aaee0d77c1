//! Settling what a written date leaves open, by the rest of its workbook.

use std::ops::RangeInclusive;

use chrono::NaiveDate;
use itertools::Itertools;

use super::findings::{Cell, Findings};
use super::written::{Order, Written, distance};
use crate::error::quoted;
use crate::formats::sheets::Value;

/// A date without a year may lie so many days from the period.
const REACH: i64 = 150;

#[derive(Default)]
pub struct Dates {
    /// By the setting `Date order`.
    pub stated: Option<Order>,
    /// What the workbook shows, if all of it agrees, with the words for a note.
    shown: Option<(Order, String)>,
    has_evidence: bool,
    pub period: Option<RangeInclusive<NaiveDate>>,
}

/// The order that a value shows by being no date in the other.
fn order_shown_by(value: &Value) -> Option<Order> {
    let written = Written::of(value).filter(|written| written.is_swappable)?;
    match (written.day, written.month?) {
        (13.., _) => Some(Order::DayFirst),
        (_, 13..) => Some(Order::MonthFirst),
        _ => None,
    }
}

/// The order in which two neighbouring headings are consecutive days.
fn order_of_neighbours(left: &Value, right: &Value) -> Option<Order> {
    let [left, right] = [left, right].map(|value| Written::of(value).filter(|written| written.is_swappable));
    match (right?.day.checked_sub(left?.day)?, right?.month?.checked_sub(left?.month?)?) {
        (1, 0) => Some(Order::DayFirst),
        (0, 1) => Some(Order::MonthFirst),
        _ => None,
    }
}

impl Dates {
    /// `cells` are those of all columns of dates, and `headings` those at the top of the roster.
    pub fn new(stated: Option<Order>, cells: &[Cell], headings: &[Cell]) -> Self {
        let by_value =
            cells.iter().chain(headings).filter_map(|&cell| Some((order_shown_by(cell.value())?, cell)));
        let neighbours = headings.iter().tuple_windows();
        let by_run = neighbours
            .filter_map(|(&left, right)| Some((order_of_neighbours(left.value(), right.value())?, left)));
        let signs = by_value.chain(by_run).unique_by(|sign| sign.0).collect_vec();
        let shown = signs
            .iter()
            .exactly_one()
            .ok()
            .map(|(order, cell)| (*order, format!("as in {}", cell.address())));
        Self { stated, shown, has_evidence: !signs.is_empty(), period: None }
    }

    /// Where nothing shows the order, it is the one that alone puts dates into the period.
    pub fn set_period(&mut self, period: RangeInclusive<NaiveDate>, cells: &[Cell]) {
        let fitting = |cell: &Cell| {
            let written = Written::of(cell.value())?;
            let fits =
                |order: &Order| written.dates(*order, &period).iter().any(|date| period.contains(date));
            Order::BOTH.into_iter().filter(fits).exactly_one().ok()
        };
        if !self.has_evidence {
            let order = cells.iter().filter_map(fitting).unique().exactly_one().ok();
            self.shown = order.map(|order| (order, "which puts them in the period".into()));
        }
        self.period = Some(period);
    }

    pub fn likely_order(&self) -> Option<Order> {
        self.stated.or(self.shown.as_ref().map(|shown| shown.0))
    }

    /// `row` holds the dates of the same row, which come before the rest of the workbook. The error says what is wrong.
    pub fn read(&self, cell: Cell, row: &[Cell], findings: &Findings) -> Result<NaiveDate, String> {
        let found = quoted(&cell.text());
        let expected = || format!("expected a date such as 2027-01-31, found {found}");
        let written =
            Written::of(cell.value()).filter(|written| written.month.is_some()).ok_or_else(expected)?;
        let under = |order| self.under(written, order);
        if let Some(order) = self.stated.filter(|_| written.is_swappable) {
            return under(order).ok_or_else(|| {
                format!("{found} is no date with the {}, as `Date order` says", order.words())
            });
        }
        let (one, other) = match Order::BOTH.into_iter().filter_map(under).dedup().collect_vec()[..] {
            [] if written.weekday.is_some() => {
                return Err(format!("{found} has the wrong weekday, or needs its year"));
            }
            [] => return Err(expected()),
            [date] => return Ok(date),
            [one, other, ..] => (one, other),
        };
        let in_row = row.iter().filter_map(|cell| order_shown_by(cell.value())).unique().exactly_one().ok();
        let in_book = || {
            let (order, reason) = self.shown.as_ref()?;
            findings.note(format_args!(
                "Dates are read with the {}, {reason}; the setting `Date order` decides",
                order.words()
            ));
            Some(*order)
        };
        let ambiguous = || {
            format!("the date {found} is ambiguous: write {one} or {other}, or add the setting `Date order`")
        };
        in_row.or_else(in_book).and_then(under).ok_or_else(ambiguous)
    }

    fn under(&self, written: Written, order: Order) -> Option<NaiveDate> {
        if written.year.is_some() {
            return written.dates(order, &(NaiveDate::default()..=NaiveDate::default())).pop();
        }
        let period = self.period.as_ref()?;
        written
            .dates(order, period)
            .into_iter()
            .filter(|&date| distance(date, period) <= REACH)
            .exactly_one()
            .ok()
    }
}
