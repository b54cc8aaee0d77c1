//! Which columns hold names that others define, so that a new name is taken up everywhere and known ones are offered.

use itertools::Itertools;
use serde_json::Value;

use super::form::Form;
use super::refusal::{Verdict, invalid};
use crate::description::key;
use crate::formats::workbook::{Spot, Tables};

/// A sheet and a field.
type Column = (&'static str, &'static str);

const PEOPLE: Column = ("staff", "name");
const SKILLS: Column = ("staff", "skills");
const CONTRACTS: Column = ("contracts", "contract");
const SHIFTS: Column = ("shifts", "shift");
const SHIFT_CODES: Column = ("shifts", "code");
const CODES: Column = ("codes", "code");

struct Reference {
    columns: &'static [Column],
    to: &'static [Column],
    /// What those columns may hold besides.
    words: &'static [&'static str],
}

const REFERENCES: [Reference; 7] = [
    Reference {
        columns: &[
            ("requests", "name"),
            ("limits", "who"),
            ("pairs", "name"),
            ("pairs", "with"),
            ("demand", "among"),
            ("exceptions", "among"),
        ],
        to: &[PEOPLE, SKILLS, CONTRACTS],
        words: &[],
    },
    Reference { columns: &[("staff", "contract"), ("patterns", "contract")], to: &[CONTRACTS], words: &[] },
    Reference { columns: &[SKILLS, ("demand", "skill"), ("exceptions", "skill")], to: &[SKILLS], words: &[] },
    Reference {
        columns: &[
            ("demand", "shift"),
            ("exceptions", "shift"),
            ("requests", "shift"),
            ("pairs", "shift"),
            ("shifts", "not_followed_by"),
            ("shifts", "covers"),
        ],
        to: &[SHIFTS, SHIFT_CODES],
        words: &[],
    },
    Reference { columns: &[("patterns", "pattern")], to: &[SHIFTS, SHIFT_CODES], words: &[] },
    Reference {
        columns: &[("limits", "what")],
        to: &[SHIFTS, SHIFT_CODES],
        words: &["hours", "shifts", "nights", "weekends", "days off"],
    },
    Reference { columns: &[("requests", "request")], to: &[CODES], words: &["leave", "sick", "off", "work"] },
];

fn names(tables: &Tables, (sheet, field): Column) -> impl Iterator<Item = &str> {
    let values = tables.rows(sheet).iter().filter_map(move |row| row.get(field));
    values
        .flat_map(|value| value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice))
        .filter_map(Value::as_str)
}

/// What a column may name.
pub fn offers<'a>(tables: &'a Tables, sheet: &str, field: &str) -> Vec<&'a str> {
    let own = REFERENCES.iter().filter(|reference| reference.columns.contains(&(sheet, field)));
    let offers = own.flat_map(|reference| {
        let defining = reference.to.iter().filter(|&&column| column != SHIFT_CODES);
        reference.words.iter().copied().chain(defining.flat_map(|&column| names(tables, column)))
    });
    offers.unique().collect()
}

/// If the cell defined a name in `before`, whatever used that name takes its new one.
pub fn follow_renaming(before: &Tables, form: &mut Form, spot: &Spot) -> Verdict<()> {
    let defining = [PEOPLE, CONTRACTS, SHIFTS, SHIFT_CODES, CODES];
    let Some(column) = defining.into_iter().find(|&column| column == (&*spot.sheet, &*spot.field)) else {
        return Ok(());
    };
    let text = |tables: &Tables, field: &str| {
        Some(tables.rows(&spot.sheet).get(spot.row)?.get(field)?.as_str()?.to_owned())
    };
    let count =
        |tables: &Tables, name: &str| names(tables, column).filter(|own| key(own) == key(name)).count();
    // A name that was there twice stays with the other row.
    let Some(old) = text(before, column.1).filter(|old| count(before, old) == 1) else { return Ok(()) };
    let new = text(&form.tables, column.1)
        .or_else(|| text(&form.tables, SHIFTS.1).filter(|_| column == SHIFT_CODES));
    let new =
        new.ok_or_else(|| invalid(format_args!("{old} needs a name. To take it out, remove its row.")))?;
    if count(&form.tables, &new) > 1 {
        return Err(invalid(format_args!("The name {new} is taken.")));
    }

    let old = key(&old);
    let rename = |text: &mut String| {
        if key(text) == old {
            text.clone_from(&new);
        }
    };
    let users = REFERENCES.iter().filter(|reference| reference.to.contains(&column));
    for (sheet, field) in users.flat_map(|reference| reference.columns) {
        for value in form.tables.column_mut(sheet, field) {
            let items = match value {
                Value::Array(items) => items.as_mut_slice(),
                item => std::slice::from_mut(item),
            };
            for item in items {
                if let Value::String(text) = item {
                    rename(text);
                }
            }
        }
    }
    if column == PEOPLE {
        form.roster.iter_mut().for_each(|row| rename(&mut row.name));
        let locks = form.locks.remove(&old);
        form.locks.extend(locks.map(|dates| (key(&new), dates)));
    } else if column != CONTRACTS {
        form.roster.iter_mut().flat_map(|row| row.cells.values_mut()).for_each(rename);
    }
    Ok(())
}
