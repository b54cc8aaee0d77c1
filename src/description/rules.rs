//! Limits, pairs and patterns, and the weights of the standing rules.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Day, List, Per, Weight};

/// A limit for each of some people. It is never scaled or rounded.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Limit {
    /// People, skills or contracts; everybody if it is left out.
    #[serde(default, skip_serializing_if = "List::is_empty")]
    pub who: List<String>,
    /// `hours`, `shifts`, `nights`, `weekends`, `days off`, or shifts.
    pub what: List<String>,
    /// Only these days count.
    #[serde(default, skip_serializing_if = "List::is_empty")]
    pub on: List<Day>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// `period`, `week`, `month` or `any N days`. The period, if it is left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub per: Option<Per>,
    /// For each hour, shift or day by which it is missed; hard if it is left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<Weight>,
}

/// People who work together, or apart.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Pair {
    /// People, skills or contracts.
    pub name: List<String>,
    /// The same; everybody if it is left out.
    #[serde(default, skip_serializing_if = "List::is_empty")]
    pub with: List<String>,
    pub rule: Pairing,
    /// It holds on these shifts alone.
    #[serde(default, skip_serializing_if = "List::is_empty")]
    pub shift: List<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<NaiveDate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<NaiveDate>,
    /// For each shift on which it is missed; hard if it is left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<Weight>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Pairing {
    /// Whenever one of `name` works, someone of `with` has the same shift.
    #[default]
    Together,
    /// They never share a shift.
    Apart,
}

/// An unwanted run of days.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Pattern {
    /// Each day is a shift, `off`, `work` or `any`, or such as `Early or Late` and `not Night`.
    pub pattern: List<String>,
    pub weight: Weight,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub starts_on: Option<Day>,
    /// It holds for this contract alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub contract: Option<String>,
}

pub type Weights = BTreeMap<RuleName, Weight>;

/// A rule whose weight holds for the whole ward.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum RuleName {
    WantedCover,
    OverCover,
    Hours,
    Shifts,
    Nights,
    Weekends,
    WholeWeekends,
    DaysInARow,
    DaysOffInARow,
    SameShiftInARow,
    Successions,
    Requests,
    Fairness,
    NightBeforeLeave,
    WeeklyRest,
}

impl RuleName {
    pub const ALL: [Self; 15] = [
        Self::WantedCover,
        Self::OverCover,
        Self::Hours,
        Self::Shifts,
        Self::Nights,
        Self::Weekends,
        Self::WholeWeekends,
        Self::DaysInARow,
        Self::DaysOffInARow,
        Self::SameShiftInARow,
        Self::Successions,
        Self::Requests,
        Self::Fairness,
        Self::NightBeforeLeave,
        Self::WeeklyRest,
    ];

    /// Its name in the Rules sheet, and in every report.
    pub const fn label(self) -> &'static str {
        match self {
            Self::WantedCover => "Wanted cover",
            Self::OverCover => "Over cover",
            Self::Hours => "Hours",
            Self::Shifts => "Shifts",
            Self::Nights => "Nights",
            Self::Weekends => "Weekends",
            Self::WholeWeekends => "Whole weekends",
            Self::DaysInARow => "Days in a row",
            Self::DaysOffInARow => "Days off in a row",
            Self::SameShiftInARow => "Same shift in a row",
            Self::Successions => "Successions",
            Self::Requests => "Requests",
            Self::Fairness => "Fairness",
            Self::NightBeforeLeave => "Night before leave",
            Self::WeeklyRest => "Weekly rest",
        }
    }

    /// The rules that INRC-II has take its weights.
    pub fn usual_weight(self) -> Weight {
        match self {
            Self::OverCover | Self::Fairness => Weight::Off,
            Self::Successions | Self::WeeklyRest => Weight::Hard,
            Self::Hours => Weight::Points(4),
            Self::Requests => Weight::Points(10),
            Self::SameShiftInARow => Weight::Points(15),
            Self::Shifts => Weight::Points(20),
            _ => Weight::Points(30),
        }
    }
}
