//! The shifts, the other things that a day can hold, and how many people are needed.

use chrono::NaiveDate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{List, Time, Weight};

/// A kind of shift.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Shift {
    /// Its name.
    pub shift: String,
    pub start: Time,
    /// On the next day, unless it is after the start.
    pub end: Time,
    /// What the roster shows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<String>,
    /// The hours that count, if they are not the clock's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hours: Option<f64>,
    #[serde(default, skip_serializing_if = "List::is_empty")]
    pub not_followed_by: List<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_in_a_row: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_in_a_row: Option<u32>,
    /// Without it, a night is a shift that includes 03:00.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub night: Option<bool>,
    /// The shifts whose demand it meets as well.
    #[serde(default, skip_serializing_if = "List::is_empty")]
    pub covers: List<String>,
}

/// One of the ward's own codes. Only people type them; the solver never chooses one.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Code {
    pub code: String,
    pub means: Meaning,
    /// What a day of it is worth; by default a fifth of a contract week.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hours: Option<f64>,
    /// Of work away, for the rest before and after it; 09:00 if it is left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<Time>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<Time>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Meaning {
    #[default]
    Off,
    Leave,
    Sick,
    /// Paid work off the ward, such as a study day.
    Away,
}

impl Meaning {
    pub fn is_absence(self) -> bool {
        matches!(self, Self::Leave | Self::Sick)
    }
}

/// A number of people for each weekday.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Demand {
    /// Several are counted together.
    pub shift: List<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mon: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tue: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wed: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub thu: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fri: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sat: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sun: Option<u32>,
    /// It replaces the weekday's number on a public holiday.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub holiday: Option<u32>,
    /// `required`, if it is left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub level: Option<Level>,
    /// The post that they fill. Without one, anyone on top of the other posts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skill: Option<String>,
    /// Counts these people, skills or contracts on the shift, whatever post they fill.
    #[serde(default, skip_serializing_if = "List::is_empty")]
    pub among: List<String>,
    /// Of a wanted level or an upper limit, for each person by whom it is missed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<Weight>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    #[default]
    Required,
    Wanted,
    #[serde(rename = "at most")]
    AtMost,
    /// Both required and at most.
    Exactly,
}

/// Demand on certain dates. A level that is left out keeps the weekday's.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Exception {
    pub date: NaiveDate,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<NaiveDate>,
    pub shift: List<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skill: Option<String>,
    #[serde(default, skip_serializing_if = "List::is_empty")]
    pub among: List<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub required: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wanted: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_most: Option<u32>,
}

/// A public holiday.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Holiday {
    pub date: NaiveDate,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
}

impl Demand {
    /// From Monday on.
    pub fn weekdays(&self) -> [Option<u32>; 7] {
        [self.mon, self.tue, self.wed, self.thu, self.fri, self.sat, self.sun]
    }
}
