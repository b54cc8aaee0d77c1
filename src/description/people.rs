//! The people, their contracts and their requests.

use chrono::NaiveDate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Day, List, Per, Weight};

/// A member of staff.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Person {
    pub name: String,
    pub contract: String,
    #[serde(default, skip_serializing_if = "List::is_empty")]
    pub skills: List<String>,
    /// Her share of the contract's totals; 1 if it is left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fte: Option<f64>,
    /// Her first day in post.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<NaiveDate>,
    /// Her last day in post.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<NaiveDate>,
    /// Hours worked ahead (+) or owed (-). If it is given, the next period brings it up to date.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hours_carried: Option<f64>,
    /// They count towards this period's total.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shifts_so_far: Option<u32>,
    /// They count towards this period's total.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weekends_so_far: Option<u32>,
}

/// Its totals are averages: they are scaled from `per` to the period.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Contract {
    /// Its name.
    pub contract: String,
    /// The period, if it is left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub per: Option<Per>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_hours: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_hours: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_shifts: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_shifts: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_nights: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_weekends: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_days_in_a_row: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_days_in_a_row: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_days_off_in_a_row: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_days_off_in_a_row: Option<u32>,
    /// Whether Saturday and Sunday go together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub whole_weekends: Option<bool>,
    /// Her hours in the period never lie further than this outside her limits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hours_tolerance: Option<f64>,
}

/// An absence or a wish. Without dates it holds for the whole period.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Request {
    /// People, skills or contracts; everybody if it is left out.
    #[serde(default, skip_serializing_if = "List::is_empty")]
    pub name: List<String>,
    /// `leave`, `sick`, `off`, `work`, or one of the ward's codes.
    pub request: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<NaiveDate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<NaiveDate>,
    /// It holds on these days alone.
    #[serde(default, skip_serializing_if = "List::is_empty")]
    pub on: List<Day>,
    /// The shifts that `off` and `work` are about; any if it is left out.
    #[serde(default, skip_serializing_if = "List::is_empty")]
    pub shift: List<String>,
    /// Of a wish, for each day on which it is refused.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<Weight>,
}
