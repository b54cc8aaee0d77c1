//! Places in a description, and the cells that they came from.

use std::collections::HashMap;
use std::fmt::{self, Display};

use chrono::NaiveDate;
use indexmap::IndexMap;
use itertools::Itertools;

use super::RuleName;

/// A list of a description, by its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Part(pub &'static str);

impl Part {
    pub const STAFF: Self = Self("staff");
    pub const CONTRACTS: Self = Self("contracts");
    pub const SHIFTS: Self = Self("shifts");
    pub const CODES: Self = Self("codes");
    pub const DEMAND: Self = Self("demand");
    pub const EXCEPTIONS: Self = Self("exceptions");
    pub const HOLIDAYS: Self = Self("holidays");
    pub const REQUESTS: Self = Self("requests");
    pub const LIMITS: Self = Self("limits");
    pub const PAIRS: Self = Self("pairs");
    pub const PATTERNS: Self = Self("patterns");
    pub const ROSTER: Self = Self("roster");

    /// Gives the places of one item's fields.
    pub fn item(self, index: usize) -> impl Fn(&'static str) -> Place + Copy {
        move |field| Place::Field { part: self, index, field }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Setting(&'static str),
    Rule(RuleName),
    Field { part: Part, index: usize, field: &'static str },
    Roster { index: usize, date: NaiveDate },
}

/// Its path in the JSON form.
impl Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Setting(field) => write!(f, "settings.{field}"),
            Self::Rule(rule) => write!(f, "rules.{}", rule.label().to_lowercase().replace(' ', "_")),
            Self::Field { part, index, field } => write!(f, "{}[{index}].{field}", part.0),
            Self::Roster { index, date } => write!(f, "roster[{index}].cells.{date}"),
        }
    }
}

/// Something in a description that cannot be right.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Mistake {
    pub place: Place,
    pub message: String,
}

/// The cells that a description was read from.
#[derive(Clone, Debug, Default)]
pub struct Origins {
    /// By path.
    pub cells: HashMap<String, String>,
    /// For the roster: each date's sheet and column, such as `Roster!C`, and each row's number.
    pub columns: HashMap<NaiveDate, String>,
    pub rows: Vec<usize>,
}

impl Origins {
    /// For people to read: three or more fields of one row become a range, such as `Demand!B3:H3`.
    pub fn ranges(&self, places: &[Place]) -> String {
        let mut rows: IndexMap<Place, Vec<String>> = IndexMap::new();
        for &place in places.iter().unique() {
            let row = if let Place::Field { part, index, .. } = place { part.item(index)("") } else { place };
            rows.entry(row).or_default().push(self.address(place));
        }
        let range = |(row, mut cells): (Place, Vec<String>)| {
            cells.sort_by_key(|cell| (cell.len(), cell.clone()));
            match &cells[..] {
                [first, _, .., last] => match last.rsplit_once('!') {
                    Some((_, corner)) => format!("{first}:{corner}"),
                    None => row.to_string().trim_end_matches('.').into(),
                },
                few => few.join(", "),
            }
        };
        rows.into_iter().map(range).unique().join(", ")
    }

    pub fn address(&self, place: Place) -> String {
        let cell = match place {
            Place::Roster { index, date } => self
                .columns
                .get(&date)
                .zip(self.rows.get(index))
                .map(|(column, row)| format!("{column}{row}")),
            _ => self.cells.get(&place.to_string()).cloned(),
        };
        cell.unwrap_or_else(|| match place {
            Place::Rule(rule) if !self.cells.is_empty() => format!("the usual weight of {}", rule.label()),
            _ => place.to_string(),
        })
    }
}
