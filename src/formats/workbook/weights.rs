//! The Rules sheet: whether each rule is hard, weighted or off.

use super::layout::RULES;
use crate::formats::sheets::{Book, Cell, Mistakes, Names, Sheet, Table, Value};
use crate::model::Weight;

/// In the order of `ROWS`.
#[derive(Clone, Copy)]
pub enum Name {
    WantedCover,
    Surplus,
    Hours,
    Shifts,
    Nights,
    Weekends,
    WholeWeekends,
    DaysInARow,
    DaysOffInARow,
    SameShift,
    Successions,
    Requests,
    Fairness,
}

/// Each rule with the weight that it has unless the sheet says otherwise. Those that INRC-II has are its own.
const ROWS: [(&str, Weight, &str); 13] = [
    ("Wanted cover", Weight::Soft(30), "Per person missing from the wanted cover."),
    ("Over cover", Weight::FREE, "Per person beyond it."),
    ("Hours", Weight::Soft(4), "Per hour outside a contract's limits."),
    ("Shifts", Weight::Soft(20), "Per shift outside them."),
    ("Nights", Weight::Soft(30), "Per night shift too many."),
    ("Weekends", Weight::Soft(30), "Per working weekend too many."),
    ("Whole weekends", Weight::Soft(30), "Per weekend with just one of its days worked."),
    ("Days in a row", Weight::Soft(30), "Per day by which a run of work is too short or too long."),
    ("Days off in a row", Weight::Soft(30), "The same for a run of days off."),
    ("Same shift in a row", Weight::Soft(15), "The same for a run of one shift."),
    ("Successions", Weight::Hard, "Per shift that follows one it may not, or leaves too little rest."),
    ("Requests", Weight::Soft(10), "Per day of a refused wish, unless it has a weight of its own."),
    ("Fairness", Weight::FREE, "Per night, weekend or refused wish away from a person's fair share. Try 10."),
];

pub struct Weights([(Weight, String); ROWS.len()]);

pub fn weight(cell: Cell) -> Option<Weight> {
    Some(match cell.whole_or(&["hard", "off"])? {
        Ok(weight) => Weight::Soft(weight),
        Err(0) => Weight::Hard,
        Err(_) => Weight::FREE,
    })
}

/// A new sheet, with some weights other than the usual ones.
pub fn sheet(changed: &[(Name, Weight)]) -> Sheet {
    let mut rows = ROWS;
    changed.iter().for_each(|&(name, weight)| rows[name as usize].1 = weight);
    let value = |weight: Weight| {
        if weight == Weight::FREE { "off".into() } else { weight.soft().map_or("hard".into(), Value::from) }
    };
    let mut sheet =
        RULES.sheet(rows.map(|(rule, weight, note)| vec![rule.into(), value(weight), note.into()]));
    sheet.set(1, 2, "Notes".into());
    sheet
}

impl Weights {
    pub fn read(book: &Book, mistakes: &Mistakes) -> Self {
        let mut weights = ROWS.map(|(rule, weight, _)| (weight, format!("the usual weight of {rule}")));
        let (table, names) = (Table::find(book, &RULES, mistakes), Names::of("rule", ROWS.map(|row| row.0)));
        let mut is_given = [false; ROWS.len()];
        for line in table.iter().flat_map(Table::lines) {
            let (rule, cell) = (line.get("Rule").required(), line.get("Weight").required());
            let (Some(index), Some(weight)) = (rule.among(&names), weight(cell)) else { continue };
            if std::mem::replace(&mut is_given[index], true) {
                rule.complain("this rule is given twice");
            }
            weights[index] = (weight, cell.address());
        }
        Self(weights)
    }

    /// The weight, unless the rule is off; and its cell.
    pub fn get(&self, name: Name) -> (Option<Weight>, String) {
        let (weight, source) = self.0[name as usize].clone();
        ((weight != Weight::FREE).then_some(weight), source)
    }
}
