//! What reading a workbook finds: mistakes, doubts, and what it leaves alone.

use std::cell::RefCell;
use std::fmt::Display;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;

use crate::formats::sheets::{Sheet, Value};

/// Past so many, nobody reads on.
const MOST_MISTAKES: usize = 200;
/// A note names so many things of one sheet, and counts the rest.
const MOST_NAMED: usize = 12;

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub sheet: &'a Sheet,
    pub row: usize,
    pub column: usize,
}

impl<'a> Cell<'a> {
    pub fn at(sheet: &'a Sheet, row: usize, column: usize) -> Self {
        Self { sheet, row, column }
    }

    pub fn value(&self) -> &'a Value {
        self.sheet.get(self.row, self.column)
    }

    pub fn text(&self) -> String {
        text_of(self.value())
    }

    pub fn is_blank(&self) -> bool {
        is_blank(self.value())
    }

    pub fn address(&self) -> String {
        self.sheet.address(self.row, self.column)
    }
}

/// Pasted text often holds characters that take no room.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{200b}' | '\u{feff}' | '\u{2060}')
}

pub fn text_of(value: &Value) -> String {
    value.to_string().replace(is_invisible, "").split_whitespace().join(" ")
}

pub fn is_blank(value: &Value) -> bool {
    match value {
        Value::Empty => true,
        Value::Text(text) => text.chars().all(|c| c.is_whitespace() || is_invisible(c)),
        _ => false,
    }
}

pub fn is_blank_row(sheet: &Sheet, row: usize) -> bool {
    sheet.rows.get(row).is_none_or(|cells| cells.iter().all(is_blank))
}

/// Something that cannot be read.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Flaw {
    /// Unless it concerns the workbook as a whole.
    pub address: Option<String>,
    pub message: String,
}

#[derive(Default)]
pub struct Findings {
    flaws: RefCell<IndexSet<Flaw>>,
    notes: RefCell<IndexSet<String>>,
    /// By sheet.
    left_alone: RefCell<IndexMap<String, Vec<String>>>,
}

impl Findings {
    pub fn complain(&self, cell: Cell, message: impl Display) {
        self.flaws.borrow_mut().insert(Flaw { address: Some(cell.address()), message: message.to_string() });
    }

    pub fn complain_of_book(&self, message: impl Display) {
        self.flaws.borrow_mut().insert(Flaw { address: None, message: message.to_string() });
    }

    pub fn has_had_enough(&self) -> bool {
        self.flaws.borrow().len() > MOST_MISTAKES
    }

    pub fn note(&self, note: impl Display) {
        self.notes.borrow_mut().insert(format!("{note}."));
    }

    pub fn note_at(&self, cell: Cell, note: impl Display) {
        self.note(format_args!("{}: {note}", cell.address()));
    }

    /// `what` is such as `column F (Phone)`.
    pub fn leave_alone(&self, sheet: &Sheet, what: impl Display) {
        self.left_alone.borrow_mut().entry(sheet.name.clone()).or_default().push(what.to_string());
    }

    pub fn finish(self) -> (Vec<Flaw>, Vec<String>) {
        let left_alone = self.left_alone.take().into_iter().map(|(sheet, things)| {
            let more = things.len().checked_sub(MOST_NAMED + 1).map(|more| format!("and {} more", more + 1));
            format!("Left alone in {sheet}: {}.", things.into_iter().take(MOST_NAMED).chain(more).join(", "))
        });
        (self.flaws.take().into_iter().collect(), self.notes.take().into_iter().chain(left_alone).collect())
    }
}
