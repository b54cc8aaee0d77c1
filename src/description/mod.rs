//! A real ward in its manager's terms: plain data, with names and dates, that every door reads into.
//!
//! Its JSON form has a part for each sheet of a workbook, and a key for each column. The comments on its fields are
//! the text of the published schema. Nothing here is checked or interpreted: that is the work of `compile`.

mod names;
mod people;
mod place;
mod rules;
mod values;
mod work;

use std::collections::BTreeMap;

use chrono::NaiveDate;
pub use names::{Names, is_misspelling, key};
pub use people::{Contract, Person, Request};
pub use place::{Mistake, Origins, Part, Place};
pub use rules::{Limit, Pair, Pairing, Pattern, RuleName, Weights};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
pub use values::{Day, List, Per, Time, Weight};
pub use work::{Code, Demand, Exception, Holiday, Level, Meaning, Shift};

/// Of the JSON form and of new workbooks.
pub const VERSION: u32 = 2;

/// A ward: its people, shifts, demand and rules, and its roster as far as it is filled.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "A wardplan ward")]
pub struct Description {
    /// Where an editor finds this schema.
    #[serde(rename = "$schema", skip_serializing_if = "Option::is_none")]
    pub schema: Option<String>,
    /// The version of this format.
    #[schemars(extend("const" = VERSION))]
    pub version: u32,
    pub settings: Settings,
    pub staff: Vec<Person>,
    pub contracts: Vec<Contract>,
    pub shifts: Vec<Shift>,
    #[serde(default)]
    pub codes: Vec<Code>,
    pub demand: Vec<Demand>,
    #[serde(default)]
    pub exceptions: Vec<Exception>,
    #[serde(default)]
    pub holidays: Vec<Holiday>,
    #[serde(default)]
    pub requests: Vec<Request>,
    #[serde(default)]
    pub limits: Vec<Limit>,
    #[serde(default)]
    pub pairs: Vec<Pair>,
    #[serde(default)]
    pub patterns: Vec<Pattern>,
    /// A rule that is left out has its usual weight.
    #[serde(default)]
    pub rules: Weights,
    #[serde(default)]
    pub roster: Vec<RosterRow>,
    /// Where its items came from.
    #[serde(skip)]
    pub origins: Origins,
}

/// The period, and what holds for the whole ward.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    /// The ward's name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ward: Option<String>,
    /// The first day to plan.
    pub start: NaiveDate,
    /// The last day to plan.
    pub end: NaiveDate,
    /// Only days up to this one are filled; the later ones are allowed for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub demand_known_until: Option<NaiveDate>,
    /// Between any two shifts of a person.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub least_rest_hours: Option<f64>,
    /// One unbroken rest of this length in each Monday to Sunday.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub least_weekly_rest_hours: Option<f64>,
    /// For calendars, such as `Europe/London`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_zone: Option<String>,
}

/// One person's filled cells. Those before the start are her history.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RosterRow {
    pub name: String,
    /// By date: a shift, a code, `-`, `leave` or `sick`. An empty text marks a date as part of the history.
    #[serde(default)]
    pub cells: BTreeMap<NaiveDate, String>,
}

impl Description {
    /// Such as `Staff!B4`, or `staff[1].contract` for what came from no sheet.
    pub fn address(&self, place: Place) -> String {
        self.origins.address(place)
    }

    /// A person's cells, which get a row if they have none.
    pub fn cells_of(&mut self, name: &str) -> &mut BTreeMap<NaiveDate, String> {
        let known = self.roster.iter().position(|row| key(&row.name) == key(name));
        let index = known.unwrap_or_else(|| {
            self.roster.push(RosterRow { name: name.into(), cells: BTreeMap::new() });
            self.roster.len() - 1
        });
        &mut self.roster[index].cells
    }
}
