//! References to cells, such as `$B3`, `B3:F9` or `C:C`, on their own and inside formulas.

use std::fmt::{self, Display};

use crate::formats::sheets::grid::{Axis, Insertion, Place};
use crate::formats::sheets::{Area, letters};

/// The size of a sheet in an `.xlsx` file.
pub const ROWS: usize = 1 << 20;
pub const COLUMNS: usize = 1 << 14;

#[derive(Clone, Copy, PartialEq)]
struct Coordinate {
    index: usize,
    is_absolute: bool,
}

/// A cell, or one end of a range of whole rows or columns.
#[derive(Clone, Copy, PartialEq)]
struct Corner {
    row: Option<Coordinate>,
    column: Option<Coordinate>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Reference {
    first: Corner,
    last: Option<Corner>,
}

/// The sheet that a reference in a formula is to.
#[derive(Clone, PartialEq)]
pub enum Owner {
    /// The formula's own.
    Unnamed,
    Named(String),
    /// One in another file, or several at once. Spreadsheets do not adjust these.
    Other,
}

impl Corner {
    fn parse(text: &str) -> Option<Self> {
        let row_start = text.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches('$').len();
        let (column, row) = text.split_at(row_start);
        let coordinate = |text: &str, number: fn(&str) -> Option<usize>, most: usize| {
            let bare = text.strip_prefix('$').unwrap_or(text);
            let number = number(bare).filter(|number| (1..=most).contains(number));
            let found = number.map(|number| Coordinate { index: number - 1, is_absolute: bare != text });
            (found.is_some() || text.is_empty()).then_some(found)
        };
        let row = coordinate(row, |digits| digits.parse().ok(), ROWS)?;
        Some(Self { row, column: coordinate(column, column_number, COLUMNS)? }).filter(|_| !text.is_empty())
    }
}

fn column_number(letters: &str) -> Option<usize> {
    let digit = |byte: u8| usize::from(byte.to_ascii_uppercase() - b'A') + 1;
    let is_column = letters.len() <= 3 && letters.bytes().all(|byte| byte.is_ascii_alphabetic());
    is_column.then(|| letters.bytes().fold(0, |number, byte| 26 * number + digit(byte)))
}

impl Reference {
    pub fn parse(text: &str) -> Option<Self> {
        let shape = |corner: Corner| (corner.row.is_some(), corner.column.is_some());
        let Some((first, last)) = text.split_once(':') else {
            let cell = Corner::parse(text).filter(|&corner| shape(corner) == (true, true))?;
            return Some(Self { first: cell, last: None });
        };
        let (first, last) = (Corner::parse(first)?, Corner::parse(last)?);
        (shape(first) == shape(last)).then_some(Self { first, last: Some(last) })
    }

    pub fn area(self) -> Area {
        let last = self.last.unwrap_or(self.first);
        let span = |first: Option<Coordinate>, last: Option<Coordinate>, all: usize| {
            first.zip(last).map_or(0..all, |(a, b)| a.index.min(b.index)..a.index.max(b.index) + 1)
        };
        Area {
            rows: span(self.first.row, last.row, ROWS),
            columns: span(self.first.column, last.column, COLUMNS),
        }
    }

    pub fn moved(self, insertion: Insertion) -> Self {
        self.map(|axis, coordinate, size| insertion.index(axis, coordinate.index).min(size - 1))
    }

    /// The same, but it also takes in what is inserted just after its end, as formatting does.
    pub fn stretched(self, insertion: Insertion) -> Self {
        let last = self.last.unwrap_or(self.first);
        let earlier = Insertion { before: insertion.before.saturating_sub(1), ..insertion };
        let last = Self { first: last, last: None }.moved(earlier).first;
        let first = self.moved(insertion).first;
        Self { first, last: Some(last).filter(|&last| self.last.is_some() || last != first) }
    }

    /// What it becomes when its formula is copied from one cell to another.
    pub fn copied(self, from: Place, to: Place) -> Self {
        self.map(|axis, Coordinate { index, is_absolute }, size| {
            let (from, to) = if axis == Axis::Rows { (from.0, to.0) } else { (from.1, to.1) };
            if is_absolute { index } else { (index + to + size - from % size) % size }
        })
    }

    /// `index` gets the axis, a coordinate on it, and the sheet's size along it.
    fn map(self, index: impl Fn(Axis, Coordinate, usize) -> usize) -> Self {
        let along = |axis, old: Coordinate, size| Coordinate { index: index(axis, old, size), ..old };
        let corner = |Corner { row, column }| Corner {
            row: row.map(|row| along(Axis::Rows, row, ROWS)),
            column: column.map(|column| along(Axis::Columns, column, COLUMNS)),
        };
        Self { first: corner(self.first), last: self.last.map(corner) }
    }
}

impl Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mark = |coordinate: Coordinate| if coordinate.is_absolute { "$" } else { "" };
        for (separator, corner) in ["", ":"].into_iter().zip([self.first].into_iter().chain(self.last)) {
            f.write_str(separator)?;
            corner.column.map_or(Ok(()), |column| write!(f, "{}{}", mark(column), letters(column.index)))?;
            corner.row.map_or(Ok(()), |row| write!(f, "{}{}", mark(row), row.index + 1))?;
        }
        Ok(())
    }
}

/// The first area of a list such as `B3:F9 H3`.
pub fn area_of(list: &str) -> Option<Area> {
    Some(Reference::parse(list.split(' ').next()?)?.area())
}

/// A formula, or a list of areas, with each of its references changed.
pub fn rewrite(formula: &str, mut change: impl FnMut(&Owner, Reference) -> Reference) -> String {
    let (mut result, mut rest) = (String::new(), formula);
    let (mut owner, mut end_of_reference) = (Owner::Unnamed, 0);
    while !rest.is_empty() {
        let (token, after) = rest.split_at(token_length(rest));
        if let Some(after) = after.strip_prefix('!') {
            let spans_sheets = result.ends_with(':') && result.len() != end_of_reference + 1;
            owner = if spans_sheets || result.ends_with(']') {
                Owner::Other
            } else {
                Owner::Named(unquoted(token))
            };
            result.extend([token, "!"]);
            rest = after;
            continue;
        }
        if let Some((reference, length)) = reference_at(rest) {
            let new = change(&owner, reference);
            result += &if new == reference { rest[..length].into() } else { new.to_string() };
            (rest, end_of_reference) = (&rest[length..], result.len());
        } else {
            result += token;
            rest = after;
        }
        owner = Owner::Unnamed;
    }
    result
}

/// The reference that a text starts with, and its length. `LOG10(` is a function, and `T1[` a table.
fn reference_at(text: &str) -> Option<(Reference, usize)> {
    let first = token_length(text);
    let range = text[first..].strip_prefix(':').map(|rest| first + 1 + token_length(rest));
    let lengths =
        range.into_iter().chain([first]).filter(|&length| !text[length..].starts_with(['(', '[', '!']));
    lengths.filter_map(|length| Some((Reference::parse(&text[..length])?, length))).next()
}

/// A token is a word, something in quotes or brackets, or else one character.
fn token_length(text: &str) -> usize {
    let is_word = |c: char| c.is_ascii_alphanumeric() || "$_.\\?".contains(c) || !c.is_ascii();
    match text.chars().next() {
        None => 0,
        Some(quote @ ('"' | '\'')) => quoted_length(text, quote),
        Some('[') => bracketed_length(text),
        Some(first) if is_word(first) => text.find(|c| !is_word(c)).unwrap_or(text.len()),
        Some(_) => 1,
    }
}

/// A doubled quote stands for one.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut end = 0;
    while text[end..].starts_with(quote) {
        end = text[end + 1..].find(quote).map_or(text.len(), |inner| end + inner + 2);
    }
    end
}

/// Brackets nest, and an apostrophe takes the meaning from the next character.
fn bracketed_length(text: &str) -> usize {
    let (mut depth, mut characters) = (0, text.char_indices());
    while let Some((position, character)) = characters.next() {
        match character {
            '\'' => _ = characters.next(),
            '[' => depth += 1,
            ']' if depth == 1 => return position + 1,
            ']' => depth -= 1,
            _ => {}
        }
    }
    text.len()
}

fn unquoted(name: &str) -> String {
    let inner = name.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    inner.map_or(name.into(), |inner| inner.replace("''", "'"))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With two columns inserted before C of the formula's own sheet, which is `Ann's`.
    fn moved(formula: &str) -> String {
        let insertion = Insertion { axis: Axis::Columns, before: 2, count: 2 };
        let own = [Owner::Unnamed, Owner::Named("Ann's".into())];
        rewrite(formula, |owner, old| if own.contains(owner) { old.moved(insertion) } else { old })
    }

    #[test]
    fn references_of_every_shape_move() {
        assert_eq!(
            moved("B1+C1+$C$1+SUM(A1:D$9,C:$C,2:3,A1:XFD1)"),
            "B1+E1+$E$1+SUM(A1:F$9,E:$E,2:3,A1:XFD1)"
        );
        assert_eq!(
            moved("'Ann''s'!C1:'Ann''s'!D2+C1#+Z1:INDEX(C:C,2)"),
            "'Ann''s'!E1:'Ann''s'!F2+E1#+AB1:INDEX(E:E,2)"
        );
    }

    #[test]
    fn what_only_looks_like_one_stays() {
        for formula in [
            r#""C1 ""D1"" "&LOG10(1E5)&TAX&Rate_C1&C1x&ZZZ1&é1"#,
            "Pay!C1:D2+'Other sheet'!C1+[1]Pay!C1+'[1]Ann''s'!C1+Jan:Mar!C1+#REF!",
            "Tab1[[#This Row],[C1]]+Tab1[a']C1]",
            "\"C1",
            "'C1",
        ] {
            assert_eq!(moved(formula), formula);
        }
    }
}
