//! Collects what is wrong with a description, so that all of it can be told in one go.

use std::cell::{Cell, RefCell};
use std::fmt::Display;

use chrono::{Datelike, NaiveDate};
use indexmap::IndexSet;

use crate::description::{Description, Mistake, Names, Place, Weight};
use crate::error::quoted;
use crate::model::size::{LARGEST_NUMBER, LONGEST_NAME};

/// Past so many, nobody reads on, and looking for hints only takes time.
const MOST_MISTAKES: usize = 200;
/// Of the wishes, windows and terms of crews that all rows make together.
const MOST_ITEMS: usize = 5_000_000;

pub struct Checker<'a> {
    pub description: &'a Description,
    /// Rows that lie wholly before this date may name people who have left.
    pub since: NaiveDate,
    mistakes: RefCell<IndexSet<Mistake>>,
    notes: RefCell<IndexSet<String>>,
    items: Cell<usize>,
    is_too_large: Cell<bool>,
}

impl<'a> Checker<'a> {
    pub fn new(description: &'a Description, since: NaiveDate) -> Self {
        let (mistakes, notes, items, is_too_large) = Default::default();
        Self { description, since, mistakes, notes, items, is_too_large }
    }

    pub fn complain(&self, place: Place, message: impl Display) {
        self.mistakes.borrow_mut().insert(Mistake { place, message: message.to_string() });
    }

    pub fn note(&self, place: Place, message: impl Display) {
        self.notes.borrow_mut().insert(format!("{}: {message}.", self.description.address(place)));
    }

    pub fn has_had_enough(&self) -> bool {
        self.mistakes.borrow().len() > MOST_MISTAKES
    }

    /// Whether `count` is within its limit. `place` is that of the first one too many.
    pub fn fits(&self, place: Place, count: usize, most: usize, what: &str) -> bool {
        if count > most && !self.is_too_large.replace(true) {
            self.complain(place, format_args!("there are more than the limit of {most} {what}"));
        }
        count <= most
    }

    /// Whether there is room for a row that concerns so many days of people.
    pub fn has_room(&self, place: Place, items: usize) -> bool {
        self.items.set(self.items.get().saturating_add(items));
        self.fits(place, self.items.get(), MOST_ITEMS, "days of people that requests, limits and cover name")
    }

    pub fn stop_if_too_large(&self) -> Result<(), Vec<Mistake>> {
        if self.is_too_large.get() { self.stop_if_mistaken() } else { Ok(()) }
    }

    pub fn stop_if_mistaken(&self) -> Result<(), Vec<Mistake>> {
        match self.mistakes.take() {
            mistakes if mistakes.is_empty() => Ok(()),
            mistakes => Err(mistakes.into_iter().collect()),
        }
    }

    pub fn notes(&self) -> Vec<String> {
        self.notes.take().into_iter().collect()
    }

    pub fn find(&self, place: Place, names: &Names, name: &str) -> Option<usize> {
        if self.has_had_enough() {
            return names.get(name);
        }
        names.find(name).map_err(|cause| self.complain(place, cause)).ok()
    }

    /// Adds a new name. It gets its index even if it is wrong, so that the others keep theirs.
    pub fn define(&self, place: Place, names: &mut Names, name: &str) -> usize {
        self.name(place, name);
        if names.get(name).is_some() {
            self.complain(
                place,
                format_args!("duplicate {} {}: that name is taken", names.what, quoted(name)),
            );
        }
        names.push(name)
    }

    pub fn name(&self, place: Place, name: &str) {
        if name.trim().is_empty() || name.chars().count() > LONGEST_NAME || name.contains(char::is_control) {
            let expected = format_args!("expected a name of up to {LONGEST_NAME} printable characters");
            self.complain(place, format_args!("{expected}, found {}", quoted(name)));
        }
    }

    pub fn number(&self, place: Place, number: Option<impl Into<f64>>, largest: u32) {
        if let Some(number) = number.map(Into::into).filter(|number| !(0.0..=largest.into()).contains(number))
        {
            self.complain(place, format_args!("expected a number from 0 to {largest}, found {number}"));
        }
    }

    pub fn weight(&self, place: Place, weight: Option<Weight>) {
        if let Some(Weight::Points(points)) = weight {
            self.number(place, Some(points), LARGEST_NUMBER);
        }
    }

    pub fn bounds<T: Into<f64> + Copy>(&self, [of_min, of_max]: [Place; 2], min: Option<T>, max: Option<T>) {
        self.number(of_min, min, LARGEST_NUMBER);
        self.number(of_max, max, LARGEST_NUMBER);
        let both = min.map(Into::<f64>::into).zip(max.map(Into::<f64>::into));
        if let Some((min, max)) = both.filter(|(min, max)| min > max) {
            self.complain(of_min, format_args!("the minimum {min} is above its maximum {max}"));
        }
    }

    /// The date, or a stand-in with which arithmetic is safe.
    pub fn date(&self, place: Place, date: NaiveDate) -> NaiveDate {
        if (1901..=2200).contains(&date.year()) {
            return date;
        }
        self.complain(place, format_args!("expected a date from 1901 to 2200, found {date}"));
        NaiveDate::default()
    }

    pub fn order(&self, of_last: Place, first: Option<NaiveDate>, last: Option<NaiveDate>) {
        if let Some((first, last)) = first.zip(last).filter(|(first, last)| last < first) {
            self.complain(of_last, format_args!("{last} is before {first}"));
        }
    }

    /// Notes a row that ends before anything known, as one with last year's date does.
    pub fn note_if_bygone(&self, place: Place, last: NaiveDate, earliest: NaiveDate) {
        if last < earliest {
            self.note(
                place,
                format_args!("this ends on {last}, before anything known ({earliest}), so it has no effect"),
            );
        }
    }
}
