//! A ward while it is being edited, which may hold mistakes, and what can be read from it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use chrono::NaiveDate;
use itertools::{Itertools, iproduct};
use serde::{Deserialize, Serialize};

use super::refusal::{Verdict, invalid};
use crate::compile::{Compiled, compile};
use crate::description::{Description, Origins, Place, RosterRow, key};
use crate::formats::workbook::{Outline, Spot, Tables};
use crate::model::Row;

pub const ROSTER: &str = "roster";

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Form {
    pub tables: Tables,
    pub roster: Vec<RosterRow>,
    /// By the key of a person's name: the cells that neither typing nor the solver changes.
    pub locks: BTreeMap<String, BTreeSet<NaiveDate>>,
}

/// A cell of the grid.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Cell {
    /// Her row in Staff.
    pub person: usize,
    pub date: NaiveDate,
}

/// A way to a cell of a table or of the grid.
#[derive(Clone, Serialize)]
pub struct Link {
    #[serde(flatten)]
    pub spot: Spot,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cell: Option<Cell>,
}

#[derive(Clone, Serialize)]
pub struct Slip {
    pub link: Link,
    pub message: String,
}

/// A form, read.
pub struct Reading {
    pub form: Form,
    /// With stand-ins for the cells that could not be read.
    pub description: Description,
    /// Unless there are slips.
    pub real: Option<Arc<Compiled>>,
    pub slips: Vec<Slip>,
}

impl Form {
    pub fn of(description: &Description) -> Self {
        Self { tables: Tables::of(description), roster: description.roster.clone(), locks: BTreeMap::new() }
    }

    /// Whether a file would hold the same. Files hold no locks.
    pub fn is_like(&self, other: &Self) -> bool {
        self.tables == other.tables && self.roster == other.roster
    }

    pub fn locks_of(&self, name: &str) -> Option<&BTreeSet<NaiveDate>> {
        self.locks.get(&key(name))
    }

    /// With those of another form's locks whose cells hold the same in both.
    pub fn with_locks_of(&self, other: &Self) -> Self {
        let mut locks = other.locks.clone();
        locks.retain(|name, dates| {
            let [own, theirs] =
                [self, other].map(|form| form.roster.iter().find(|row| key(&row.name) == *name));
            dates.retain(|date| own.zip(theirs).is_some_and(|(a, b)| a.cells.get(date) == b.cells.get(date)));
            !dates.is_empty()
        });
        Self { locks, ..self.clone() }
    }

    pub fn read(self) -> Reading {
        // Editing keeps the tables readable, and a draft is checked when it is loaded.
        let (mut description, flaws) = self.tables.read().unwrap_or_default();
        description.roster = self.roster.clone();
        description.origins = origins(&self);
        let mut slips = flaws
            .into_iter()
            .map(|(spot, message)| Slip { link: Link { spot, cell: None }, message })
            .collect_vec();
        let has_period = !slips.iter().any(|slip| slip.link.spot.sheet == "settings");
        let compiled = has_period.then(|| compile(description.clone(), description.settings.start));
        let (real, mistakes) = match compiled {
            Some(Ok(real)) => (slips.is_empty().then(|| Arc::new(real)), Vec::new()),
            Some(Err(mistakes)) => (None, mistakes),
            None => (None, Vec::new()),
        };
        slips.extend(
            mistakes.into_iter().map(|it| Slip { link: link(&description, it.place), message: it.message }),
        );
        // The compiler complains in vain of a stand-in.
        let slips = slips.into_iter().unique_by(|slip| slip.link.spot.clone()).collect();
        Reading { form: self, description, real, slips }
    }
}

/// So that notes name a table's row rather than a path in the JSON form.
fn origins(form: &Form) -> Origins {
    let mut origins = Origins { rows: (1..=form.roster.len()).collect(), ..Origins::default() };
    for Outline { sheet, title, is_list, fields, .. } in Outline::all() {
        origins.cells.extend(iproduct!(0..form.tables.rows(sheet).len(), &fields).map(|(row, it)| {
            match is_list {
                true => (format!("{sheet}[{row}].{}", it.field), format!("{title}, row {}", row + 1)),
                false => (format!("{sheet}.{}", it.field), format!("{title}, {}", it.heading)),
            }
        }));
    }
    origins
        .cells
        .extend((0..form.roster.len()).map(|row| (format!("{ROSTER}[{row}].name"), "Roster".into())));
    let dates: BTreeSet<&NaiveDate> = form.roster.iter().flat_map(|row| row.cells.keys()).collect();
    origins.columns.extend(dates.into_iter().map(|&date| (date, format!("Roster, {date}, row "))));
    origins
}

pub fn link(description: &Description, place: Place) -> Link {
    let (sheet, row, field) = match place {
        Place::Setting(field) => ("settings", 0, field.into()),
        Place::Rule(rule) => ("rules", 0, rule.label().to_lowercase().replace(' ', "_")),
        Place::Field { part, index, field } => (part.0, index, field.into()),
        Place::Roster { index, date } => (ROSTER, index, date.to_string()),
    };
    let cell = if let Place::Roster { index, date } = place {
        let name = key(&description.roster[index].name);
        description
            .staff
            .iter()
            .position(|person| key(&person.name) == name)
            .map(|person| Cell { person, date })
    } else {
        None
    };
    Link { spot: Spot { sheet: sheet.into(), row, field }, cell }
}

/// One for each row.
pub fn links(description: &Description, places: &[Place]) -> Vec<Link> {
    let links = places.iter().map(|&place| link(description, place));
    links.unique_by(|link| (link.spot.sheet.clone(), link.spot.row, link.cell)).collect()
}

/// Whether the solver still has to fill the cell.
pub fn is_blank(real: &Compiled, nurse: usize, day: usize) -> bool {
    let (diary, date) = (&real.diaries[nurse], real.period.date(day));
    diary.typed(date).is_none() && diary.mark(date).is_none() && diary.in_post.contains(&date)
}

pub fn blanks(real: &Compiled) -> usize {
    iproduct!(0..real.diaries.len(), 0..real.period.known_days)
        .filter(|&(nurse, day)| is_blank(real, nurse, day))
        .count()
}

impl Reading {
    pub fn real(&self) -> Verdict<&Arc<Compiled>> {
        self.real.as_ref().ok_or_else(|| invalid("Mend the mistakes in the ward first."))
    }

    pub fn name(&self, person: usize) -> Verdict<&str> {
        let name = self.description.staff.get(person).map(|person| person.name.as_str());
        name.filter(|name| !name.is_empty()).ok_or_else(|| invalid("This person has no name in Staff."))
    }

    pub fn is_locked(&self, Cell { person, date }: Cell) -> bool {
        let locks = self.name(person).ok().and_then(|name| self.form.locks_of(name));
        locks.is_some_and(|dates| dates.contains(&date))
    }

    /// The form with the duties of `rows` in the cells that are `wanted`. What a request says is not typed again,
    /// so that it goes when the request does.
    pub fn filled(&self, real: &Compiled, rows: &[Row], wanted: &dyn Fn(Cell) -> bool) -> Form {
        let mut description = self.description.clone();
        for (person, (row, diary)) in rows.iter().zip(&real.diaries).enumerate() {
            let cells = description.cells_of(&real.people.all[person]);
            for (day, (&duty, date)) in row.iter().zip(real.period.dates()).enumerate() {
                if diary.typed(date) == Some(duty) || !wanted(Cell { person, date }) {
                    continue;
                }
                let is_requested = diary
                    .mark(date)
                    .is_some_and(|mark| mark.duty == duty && !matches!(mark.place, Place::Roster { .. }));
                match is_requested || !diary.in_post.contains(&date) {
                    true => cells.remove(&date),
                    false => cells.insert(date, real.code(person, day, duty).into()),
                };
            }
        }
        Form { roster: description.roster, ..self.form.clone() }
    }
}
