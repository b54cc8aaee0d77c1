//! Reading one cell, with every mistake noted under its address.

use std::cell::RefCell;
use std::fmt::Display;
use std::path::Path;

use chrono::{NaiveDate, NaiveTime};
use indexmap::IndexSet;
use itertools::Itertools;

use super::{Names, Sheet, Value, key, typed};
use crate::error::{Error, Result};
use crate::formats::{LARGEST_NUMBER, LONGEST_NAME, quoted};
use crate::model::weekday_named;

const MOST_SHOWN: usize = 100;

/// All that is wrong with a workbook, so that it can be told in one go.
#[derive(Default)]
pub struct Mistakes(RefCell<IndexSet<String>>);

impl Mistakes {
    pub fn add(&self, message: impl Display) {
        self.0.borrow_mut().insert(message.to_string());
    }

    pub fn are_many(&self) -> bool {
        self.0.borrow().len() > MOST_SHOWN
    }

    pub fn check(&self, path: &Path) -> Result<()> {
        let all = self.0.borrow();
        let more = if self.are_many() { "\n  and more" } else { "" };
        match all.len() {
            0 => Ok(()),
            1 => Err(Error::in_file(path, &all[0])),
            _ => Err(Error::in_file(
                path,
                format_args!("has these mistakes:\n  {}{more}", all.iter().take(MOST_SHOWN).join("\n  ")),
            )),
        }
    }
}

/// Its readers give `None` for a blank, and for a mistake, which they note.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub(super) sheet: &'a Sheet,
    pub row: usize,
    pub column: Option<usize>,
    pub(super) heading: &'a str,
    pub(super) mistakes: &'a Mistakes,
}

impl Cell<'_> {
    pub fn value(&self) -> &Value {
        self.column.map_or(&Value::Empty, |column| self.sheet.get(self.row, column))
    }

    pub fn text(&self) -> String {
        self.value().to_string().split_whitespace().join(" ")
    }

    pub fn is_blank(&self) -> bool {
        self.text().is_empty()
    }

    pub fn address(&self) -> String {
        self.sheet.address(self.row, self.column.unwrap_or(0))
    }

    pub fn complain(&self, message: impl Display) {
        self.mistakes.add(format_args!("{}: {message}", self.address()));
    }

    /// Notes a blank as a mistake.
    pub fn required(self) -> Self {
        if self.is_blank() {
            self.complain(format_args!("`{}` is empty", self.heading));
        }
        self
    }

    pub fn read<T>(&self, expected: impl Display, parse: impl FnOnce(&Value) -> Option<T>) -> Option<T> {
        let parsed = parse(self.value()).filter(|_| !self.is_blank());
        if parsed.is_none() && !self.is_blank() {
            self.complain(format_args!("expected {expected}, found {}", quoted(&self.text())));
        }
        parsed
    }

    pub fn decimal(&self, largest: u32) -> Option<f64> {
        self.read(format_args!("a number from 0 to {largest}"), |value| {
            typed::number(value).filter(|number| (0.0..=largest.into()).contains(number))
        })
    }

    pub fn whole(&self) -> Option<u32> {
        self.read(format_args!("a whole number from 0 to {LARGEST_NUMBER}"), whole)
    }

    /// A whole number, or `Err` with the index of one of the words.
    pub fn whole_or(&self, words: &[&str]) -> Option<std::result::Result<u32, usize>> {
        let word = words.iter().position(|word| *word == key(&self.text()));
        self.read(
            format_args!("a whole number from 0 to {LARGEST_NUMBER}, or {}", words.join(" or ")),
            |value| word.map(Err).or(whole(value).map(Ok)),
        )
    }

    pub fn flag(&self) -> Option<bool> {
        let words = ["no", "yes", "false", "true", "0", "1", "n", "y"];
        self.read("yes or no", |_| {
            words.iter().position(|word| *word == key(&self.text())).map(|index| index % 2 == 1)
        })
    }

    pub fn date(&self) -> Option<NaiveDate> {
        (!self.is_blank()).then(|| typed::date(self.value()).map_err(|cause| self.complain(cause)).ok())?
    }

    /// Whether it is a date or meant to be one, rather than the heading of a column of the user's own.
    pub fn looks_like_date(&self) -> bool {
        let text = self.text();
        typed::date(self.value()).is_ok()
            || (text.starts_with(|c: char| c.is_ascii_digit()) && text.matches(['/', '-', '.']).count() == 2)
    }

    pub fn time(&self) -> Option<NaiveTime> {
        self.read("a time such as 07:30", typed::time)
    }

    pub fn weekday(&self) -> Option<usize> {
        self.read("a weekday such as Sat", |_| weekday_named(&self.text()))
    }

    /// The parts of a list, such as `Early, Late`.
    pub fn list(&self) -> Vec<String> {
        self.text()
            .split([',', ';', '|'])
            .map(str::trim)
            .filter(|part| !part.is_empty())
            .map(String::from)
            .collect()
    }

    pub fn among(&self, names: &Names) -> Option<usize> {
        (!self.is_blank()).then(|| self.part_among(&self.text(), names))?
    }

    pub fn part_among(&self, part: &str, names: &Names) -> Option<usize> {
        names.find(part).map_err(|cause| names.is_complete.then(|| self.complain(cause))).ok()
    }

    /// Adds its text as a new name.
    pub fn define(self, names: &mut Names) -> Option<usize> {
        let is_name =
            |text: &String| text.chars().count() <= LONGEST_NAME && !text.contains(char::is_control);
        let text = self
            .required()
            .read(format_args!("a name of up to {LONGEST_NAME} printable characters"), |_| {
                Some(self.text()).filter(is_name)
            })?;
        let problem = match names.find(&text) {
            Ok(_) => format!("duplicate {} {}: that name is taken", names.what, quoted(&text)),
            Err(_) if names.len() == names.most => {
                format!("there are more than the limit of {} of these", names.most)
            }
            Err(_) => return Some(names.add(&text)),
        };
        self.complain(problem);
        None
    }
}

fn whole(value: &Value) -> Option<u32> {
    typed::number(value)
        .filter(|number| number.fract() == 0.0 && (0.0..=LARGEST_NUMBER.into()).contains(number))
        .map(|number| number as u32)
}
