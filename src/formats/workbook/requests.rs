//! The Requests sheet: leave and wishes.

use chrono::NaiveDate;

use super::Settings;
use super::grid::Grid;
use super::layout::{REQUEST_KINDS, REQUESTS};
use super::shifts::Shifts;
use super::weights::{Name, Weights, weight};
use crate::formats::sheets::{Book, Line, Mistakes, Names, Table};
use crate::model::{Duties, Topic, Weight, Wish};

pub struct Request {
    nurse: usize,
    dates: (NaiveDate, NaiveDate),
    /// For any of its days.
    wish: Wish,
    source: String,
}

/// From the date under a heading to that under `To`, which may be blank.
pub fn dates(line: &Line, heading: &str) -> Option<(NaiveDate, NaiveDate)> {
    let (from, to) = (line.get(heading).required().date(), line.get("To").date());
    let (from, to) = (from?, to.or(from)?);
    if to < from {
        line.get("To").complain(format_args!("{to} is before {from}"));
    }
    Some((from, to))
}

pub fn read(
    book: &Book,
    shifts: &Shifts,
    people: &Names,
    weights: &Weights,
    mistakes: &Mistakes,
) -> Vec<Request> {
    let (table, kinds) = (Table::find(book, &REQUESTS, mistakes), Names::of("request", REQUEST_KINDS));
    let request = |line: Line| {
        let (nurse, kind) =
            (line.get("Name").required().among(people), line.get("Request").required().among(&kinds));
        let duties = line.get("Shift").among(&shifts.names).map_or(Duties::WORK, Duties::shift);
        let weight = weight(line.get("Weight")).or(weights.get(Name::Requests).0).unwrap_or(Weight::FREE);
        let dates = dates(&line, "From")?;
        let (topic, avoid, weight) = match REQUEST_KINDS[kind?] {
            "off" => (Topic::Preferences, duties, weight),
            "work" => (Topic::Preferences, Duties::ANY - duties, weight),
            _ => (Topic::Leave, Duties::WORK, Weight::Hard),
        };
        Some(Request {
            nurse: nurse?,
            dates,
            wish: Wish { topic, day: 0, avoid, weight },
            source: line.get("Request").address(),
        })
    };
    table.iter().flat_map(Table::lines).filter_map(request).collect()
}

/// A nurse's wishes in the period, each with its cell.
pub fn wishes(requests: &[Request], nurse: usize, settings: &Settings) -> (Vec<Wish>, Vec<String>) {
    let own = requests.iter().filter(|request| request.nurse == nurse);
    own.flat_map(|Request { dates, wish, source, .. }| {
        settings.days_of(dates.0, dates.1).map(|day| (Wish { day, ..*wish }, source.clone()))
    })
    .unzip()
}

/// The days on which the roster refused her a wish, from one date to before another.
pub fn refused(
    requests: &[Request],
    nurse: usize,
    grid: &Grid,
    (since, until): (NaiveDate, NaiveDate),
) -> usize {
    let own =
        requests.iter().filter(|request| request.nurse == nurse && request.wish.topic == Topic::Preferences);
    let count = |request: &Request| {
        let dates = request
            .dates
            .0
            .max(since)
            .iter_days()
            .take_while(|&date| date <= request.dates.1 && date < until);
        dates
            .filter(|&date| grid.entry(nurse, date).is_some_and(|entry| request.wish.avoid.contains(entry.0)))
            .count()
    };
    own.map(count).sum()
}
