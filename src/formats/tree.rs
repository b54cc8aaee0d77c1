//! A parsed file as a tree that remembers its lines, so that one reader checks text, JSON and XML alike.
//!
//! A node also remembers that a reader has asked for it, so that nothing in a file is skipped in silence.

use std::cell::Cell;
use std::fmt::Display;
use std::ops::RangeInclusive;

use indexmap::IndexMap;
use itertools::Itertools;

use super::{LARGEST_NUMBER, LONGEST_NAME, Mistake, Parsed, nearest, quoted};
use crate::model::{WEEKDAYS, weekday_named};

#[derive(Debug, Default)]
pub struct Node {
    pub name: String,
    pub line: usize,
    pub text: String,
    pub children: Vec<Node>,
    pub is_read: Cell<bool>,
}

impl Node {
    pub fn leaf(name: &str, line: usize, text: &str) -> Self {
        Self { name: name.into(), line, text: text.trim().into(), ..Self::default() }
    }

    pub fn branch(name: &str, line: usize, children: Vec<Self>) -> Self {
        Self { name: name.into(), line, children, ..Self::default() }
    }

    pub fn mistake(&self, message: impl Display) -> Mistake {
        Mistake::new(self.line, message)
    }

    pub fn has(&self, name: &str) -> bool {
        self.children.iter().any(|child| child.name.eq_ignore_ascii_case(name))
    }

    /// The only child of this name, in any letter case.
    pub fn field(&self, name: &str) -> Parsed<&Self> {
        let mut matches = self.all(name);
        match (matches.next(), matches.next()) {
            (Some(child), None) => Ok(child),
            (_, Some(second)) => Err(second.mistake(format_args!("`{name}` is given twice"))),
            (None, _) => {
                Err(match nearest(name, self.children.iter().take(100).map(|child| child.name.as_str())) {
                    Some(found) => {
                        self.mistake(format_args!("expected `{name}` here, found {}", quoted(found)))
                    }
                    None => self.mistake(format_args!("`{name}` is missing here")),
                })
            }
        }
    }

    /// The child of this name, if there is one.
    pub fn optional(&self, name: &str) -> Parsed<Option<&Self>> {
        self.has(name).then(|| self.field(name)).transpose()
    }

    /// The child that has one of two names.
    pub fn either(&self, usual: &str, other: &str) -> Parsed<&Self> {
        match self.optional(other)? {
            Some(both) if self.has(usual) => {
                Err(both.mistake(format_args!("expected `{usual}` or `{other}`, not both")))
            }
            Some(child) => Ok(child),
            None => self.field(usual),
        }
    }

    /// The children of this name.
    pub fn all(&self, name: &str) -> impl Iterator<Item = &Self> {
        let matches = self.children.iter().filter(move |child| child.name.eq_ignore_ascii_case(name));
        matches.inspect(|child| child.is_read.set(true))
    }

    /// The children, whatever their names.
    pub fn every(&self) -> &[Self] {
        self.children.iter().for_each(|child| child.is_read.set(true));
        &self.children
    }

    /// Refuses, by name, any child that is not one of these. The first of each name counts as read.
    pub fn only(&self, known: &[&str]) -> Parsed<&Self> {
        let is_known = |child: &&Self| known.iter().any(|name| child.name.eq_ignore_ascii_case(name));
        if let Some(child) = self.children.iter().find(|child| !is_known(child)) {
            let hint = nearest(&child.name, known.iter().copied())
                .map_or(String::new(), |name| format!("; did you mean `{name}`?"));
            return Err(child.mistake(self.unsupported(child) + &hint));
        }
        known.iter().for_each(|name| _ = self.all(name).next());
        Ok(self)
    }

    fn unsupported(&self, child: &Self) -> String {
        let place = if self.name.is_empty() { "the file".into() } else { quoted(&self.name) };
        format!("{} in {place} is not supported", quoted(&child.name))
    }

    /// Counts it as read, with all that it holds.
    pub fn pass_over(&self) {
        self.is_read.set(true);
        self.children.iter().for_each(Self::pass_over);
    }

    /// Refuses the first thing under it that no reader has asked for.
    pub fn require_all_read(&self) -> Parsed<()> {
        for (place, child) in self.children.iter().enumerate() {
            if child.is_read.get() {
                child.require_all_read()?;
            } else if self.children[..place].iter().any(|other| other.name.eq_ignore_ascii_case(&child.name))
            {
                return Err(child.mistake(format_args!("{} is given twice", quoted(&child.name))));
            } else {
                return Err(child.mistake(self.unsupported(child)));
            }
        }
        Ok(())
    }

    /// The children of an optional list, all of which must have the name `item`.
    pub fn items(&self, list: &str, item: &str) -> Parsed<&[Self]> {
        self.optional(list)?.map_or(Ok(&[]), |list| Ok(list.only(&[item])?.every()))
    }

    /// A number below `limit`, such as a day of the horizon.
    pub fn index(&self, limit: usize) -> Parsed<usize> {
        let index = self.number().ok().map(|number| number as usize).filter(|&index| index < limit);
        index.ok_or_else(|| self.unexpected(format_args!("a whole number below {limit}")))
    }

    /// A day by its full name or its first three letters.
    pub fn weekday(&self) -> Parsed<usize> {
        weekday_named(&self.text).ok_or_else(|| {
            self.unknown("day", WEEKDAYS.iter().map(|day| if self.text.len() > 4 { *day } else { &day[..3] }))
        })
    }

    /// The items of the list of this name.
    pub fn list(&self, name: &str) -> Parsed<&[Self]> {
        let list = self.field(name)?;
        if list.text.is_empty() {
            return Ok(list.every());
        }
        Err(list.mistake(format_args!("expected a list for `{name}`, found {}", quoted(&list.text))))
    }

    pub fn number(&self) -> Parsed<u32> {
        self.number_up_to(LARGEST_NUMBER)
    }

    pub fn number_up_to(&self, largest: u32) -> Parsed<u32> {
        let whole = self.text.parse::<f64>().ok().filter(|number| number.fract() == 0.0);
        match whole.filter(|number| (0.0..=f64::from(largest)).contains(number)) {
            Some(number) => Ok(number as u32),
            None => Err(self.unexpected(format_args!("a whole number from 0 to {largest}"))),
        }
    }

    /// A number of lines, which only the size of the file limits.
    pub fn line_count(&self) -> Parsed<usize> {
        self.text.parse().map_err(|_| self.unexpected("a whole number"))
    }

    pub fn flag(&self) -> Parsed<bool> {
        match self.text.to_lowercase().as_str() {
            "1" | "true" => Ok(true),
            "0" | "false" => Ok(false),
            _ => Err(self.unexpected("0 or 1")),
        }
    }

    pub fn identifier(&self) -> Parsed<&str> {
        if (1..=LONGEST_NAME).contains(&self.text.chars().count()) && !self.text.contains(char::is_control) {
            return Ok(&self.text);
        }
        Err(self.unexpected(format_args!("a name of 1 to {LONGEST_NAME} printable characters")))
    }

    /// The position of this name among the known ones, each of which is a `what`.
    pub fn among<T>(&self, known: &IndexMap<String, T>, what: &str) -> Parsed<usize> {
        known.get_index_of(&self.text).ok_or_else(|| self.unknown(what, known.keys().map(String::as_str)))
    }

    pub fn unknown<'a>(&self, what: &str, known: impl Iterator<Item = &'a str>) -> Mistake {
        self.mistake(super::unknown(what, &self.text, &known.collect_vec()))
    }

    pub fn unexpected(&self, expected: impl Display) -> Mistake {
        let found = if self.text.is_empty() { "no value".into() } else { quoted(&self.text) };
        self.mistake(format_args!("expected {expected} for `{}`, found {found}", self.name))
    }
}

/// Things with distinct names, listed in `owner`. `read` gives an item's name and the rest of it.
pub fn named<'a, T>(
    owner: &Node,
    items: &'a [Node],
    what: &str,
    size: RangeInclusive<usize>,
    read: impl Fn(&'a Node) -> Parsed<(&'a Node, T)>,
) -> Parsed<IndexMap<String, T>> {
    if !size.contains(&items.len()) {
        let (found, least, most) = (items.len(), size.start(), size.end());
        return Err(owner.mistake(format_args!("found {found} {what}s; the limit is {least} to {most}")));
    }
    let mut things = IndexMap::new();
    for item in items {
        let (name, thing) = read(item)?;
        if things.insert(name.identifier()?.to_owned(), thing).is_some() {
            return Err(
                name.mistake(format_args!("duplicate {what} {}: it is listed twice", quoted(&name.text)))
            );
        }
    }
    Ok(things)
}
