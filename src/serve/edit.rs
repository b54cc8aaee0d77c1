//! The changes that the manager makes by hand.

use std::collections::HashSet;

use serde::Deserialize;

use super::board;
use super::form::{Cell, Form, ROSTER, Reading};
use super::references::follow_renaming;
use super::refusal::{Verdict, invalid};
use crate::description::{Description, key};
use crate::formats::workbook::Spot;
use crate::planning;

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "snake_case")]
pub enum Edit {
    Type { entries: Vec<Entry> },
    Lock { cells: Vec<Cell>, is_locked: bool },
    Enter { spot: Spot, text: String },
    AddRow { sheet: String },
    RemoveRow { sheet: String, row: usize },
    NextPeriod,
}

#[derive(Clone, Deserialize)]
pub struct Entry {
    pub cell: Cell,
    /// Empty to clear the cell.
    pub text: String,
}

impl Edit {
    /// The ward after it. The tables take a mistake and show it; the grid refuses one.
    pub fn apply(&self, now: &Reading) -> Verdict<Reading> {
        let (mut form, missing) = (now.form.clone(), || invalid("There is no such row or column."));
        match self {
            Self::Type { entries } => return type_in(now, entries),
            Self::Lock { cells, is_locked } => lock(now, &mut form, cells, *is_locked)?,
            Self::Enter { spot, text } => {
                form.tables.enter(spot, text).ok_or_else(missing)?;
                follow_renaming(&now.form.tables, &mut form, spot)?;
            }
            Self::AddRow { sheet } => form.tables.add_row(sheet).ok_or_else(missing)?,
            Self::RemoveRow { sheet, row } if sheet == ROSTER && *row < form.roster.len() => {
                _ = form.roster.remove(*row)
            }
            Self::RemoveRow { sheet, row } => {
                form.tables.remove_row(sheet, *row).ok_or_else(missing)?;
                if sheet == "staff" {
                    drop_shifts(&now.description, &mut form, *row);
                }
            }
            Self::NextPeriod => form = Form::of(&planning::next_period(now.real()?)),
        }
        Ok(form.read())
    }
}

/// Someone who is taken off the staff keeps her past.
fn drop_shifts(description: &Description, form: &mut Form, person: usize) {
    let name = key(&description.staff[person].name);
    if description.staff.iter().filter(|person| key(&person.name) == name).count() == 1 {
        form.locks.remove(&name);
        form.roster.retain_mut(|row| {
            if key(&row.name) != name {
                return true;
            }
            row.cells.retain(|&date, _| date < description.settings.start);
            !row.cells.is_empty()
        });
    }
}

fn require_on_grid(now: &Reading, mut cells: impl Iterator<Item = Cell>) -> Verdict<()> {
    let dates = board::dates(&now.description);
    match cells.all(|cell| dates.binary_search(&cell.date).is_ok()) {
        true => Ok(()),
        false => Err(invalid("This date is not on the roster.")),
    }
}

fn lock(now: &Reading, form: &mut Form, cells: &[Cell], is_locked: bool) -> Verdict<()> {
    require_on_grid(now, cells.iter().copied())?;
    let texts = board::typed(&now.description);
    for &Cell { person, date } in cells {
        let dates = form.locks.entry(key(now.name(person)?)).or_default();
        let is_filled = texts[person].and_then(|cells| cells.get(&date)).is_some_and(|text| !text.is_empty());
        _ = if is_locked && is_filled { dates.insert(date) } else { dates.remove(&date) };
    }
    form.locks.retain(|_, dates| !dates.is_empty());
    match is_locked && form.locks == now.form.locks {
        true => Err(invalid("Only a filled cell can be locked. Type - for a day off.")),
        false => Ok(()),
    }
}

pub fn type_in(now: &Reading, entries: &[Entry]) -> Verdict<Reading> {
    require_on_grid(now, entries.iter().map(|entry| entry.cell))?;
    let mut description = now.description.clone();
    for own in entries.chunk_by(|a, b| a.cell.person == b.cell.person) {
        let name = now.name(own[0].cell.person)?;
        let (cells, locks) = (description.cells_of(name), now.form.locks_of(name));
        for &Entry { cell: Cell { date, .. }, ref text } in own {
            if locks.is_some_and(|dates| dates.contains(&date)) {
                return Err(invalid(format_args!(
                    "{name}'s cell on {} is locked.",
                    date.format("%a %-d %b")
                )));
            }
            match spelling(&now.description, text) {
                // An empty text keeps a date in the history.
                text if text.is_empty() && date >= now.description.settings.start => cells.remove(&date),
                text => cells.insert(date, text),
            };
        }
    }
    let after = Form { roster: description.roster, ..now.form.clone() }.read();
    let typed: HashSet<Cell> = entries.iter().map(|entry| entry.cell).collect();
    match after.slips.iter().find(|slip| slip.link.cell.is_some_and(|cell| typed.contains(&cell))) {
        Some(slip) => Err(invalid(&slip.message)),
        None => Ok(after),
    }
}

/// The code as the ward writes it.
fn spelling(description: &Description, text: &str) -> String {
    let typed = key(text);
    if typed.is_empty() {
        return typed;
    }
    let of_shifts = description.shifts.iter().flat_map(|shift| {
        let code = shift.code.as_ref().unwrap_or(&shift.shift);
        [(code, code), (&shift.shift, code)]
    });
    let mut spellings = of_shifts.chain(description.codes.iter().map(|code| (&code.code, &code.code)));
    spellings.find(|(spelling, _)| key(spelling) == typed).map_or(typed.clone(), |(_, code)| code.clone())
}
