//! The way back from the model to the description: which row made each rule, and what it is called there.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use chrono::NaiveDate;

use crate::description::{Meaning, Place, RuleName};
use crate::model::Slot;
use crate::score::{Cause, Violation};

/// A piece of the model, with its reason.
#[derive(Clone)]
pub struct Because<T> {
    pub it: T,
    pub reason: Reason,
}

impl<T> Because<T> {
    pub fn split(self) -> (T, Reason) {
        (self.it, self.reason)
    }
}

#[derive(Clone)]
pub struct Reason {
    /// As the manager knows it: a row of the Rules sheet, or the name of another sheet.
    pub rule: &'static str,
    /// The pieces that one row makes share them.
    pub places: Arc<[Place]>,
    pub gist: Gist,
}

/// What a report needs to know beyond the model.
#[derive(Clone)]
pub enum Gist {
    Plain,
    Total(Box<Total>),
    Absent(Meaning),
    OutOfPost,
    /// A shift that no demand asks for.
    Undemanded,
    NightBeforeLeave,
    /// Too little rest between two shifts, or a succession that is named.
    Succession,
    WeeklyRest {
        hours: f64,
        monday: NaiveDate,
    },
    /// Such as `Night among Senior`.
    Cover(Arc<str>),
    /// What breaking it is, and what it asks.
    Pair {
        broken: Arc<str>,
        asked: Arc<str>,
    },
}

/// A count of the model in the manager's units.
#[derive(Clone)]
pub struct Total {
    /// In the plural, such as `hours` or `Night shifts on Fri`.
    pub noun: Arc<str>,
    /// What one of the model's units is.
    pub scale: f64,
    /// What counts but cannot be planned: the history, and hours away.
    pub already: f64,
    pub min: Option<f64>,
    pub max: Option<f64>,
    /// Unless it is the period.
    pub dates: Option<RangeInclusive<NaiveDate>>,
}

impl Reason {
    pub(super) fn new(rule: &'static str, places: impl IntoIterator<Item = Place>) -> Self {
        Self { rule, places: places.into_iter().collect(), gist: Gist::Plain }
    }

    /// For a rule that takes its weight from the Rules sheet.
    pub(super) fn weighted(rule: RuleName, places: impl IntoIterator<Item = Place>) -> Self {
        Self::new(rule.label(), places.into_iter().chain([Place::Rule(rule)]))
    }

    pub(super) fn with(&self, gist: Gist) -> Self {
        Self { gist, ..self.clone() }
    }

    pub(super) fn of<T>(&self, it: T) -> Because<T> {
        Because { it, reason: self.clone() }
    }

    pub fn total(&self) -> Option<&Total> {
        if let Gist::Total(total) = &self.gist { Some(total) } else { None }
    }
}

#[derive(Clone, Default)]
pub struct Reasons {
    /// By nurse, in the order of her rules and of her wishes.
    pub rules: Vec<Vec<Reason>>,
    pub wishes: Vec<Vec<Reason>>,
    pub crews: Vec<Reason>,
    /// The cells of a slot's minimum, and of its optimal cover.
    pub minimum: HashMap<Slot, Place>,
    pub optimal: HashMap<Slot, Place>,
}

impl Reasons {
    /// That of the rule, wish or crew that is broken. The posts have places alone.
    pub fn of(&self, violation: &Violation) -> Option<&Reason> {
        match violation.cause {
            Cause::Posts => None,
            Cause::Rule(rule) => self.rules[violation.nurse?].get(rule),
            Cause::Wish(wish) => self.wishes[violation.nurse?].get(wish),
            Cause::Crew(crew) => self.crews.get(crew),
        }
    }
}
