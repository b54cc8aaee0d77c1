//! The values of a description that have a spelling of their own.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::ops::Deref;

use chrono::NaiveTime;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::key;
use crate::model::{WEEK, weekday_named};

/// A list, or a single item in its place.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct List<T>(pub Vec<T>);

impl<T> List<T> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Deref for List<T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl From<&str> for List<String> {
    fn from(name: &str) -> Self {
        Self(vec![name.into()])
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let items = match Value::deserialize(deserializer)? {
            Value::Array(items) => items,
            Value::Null => Vec::new(),
            item => vec![item],
        };
        items.into_iter().map(T::deserialize).collect::<Result<_, _>>().map(Self).map_err(D::Error::custom)
    }
}

impl<T: JsonSchema> JsonSchema for List<T> {
    fn schema_name() -> Cow<'static, str> {
        format!("{}List", T::schema_name()).into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let item = generator.subschema_for::<T>();
        json_schema!({"anyOf": [{"type": "array", "items": item}, item]})
    }
}

/// The penalty for each unit by which a rule is missed, or `hard`, or `off`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "Value", into = "Value")]
#[schemars(extend("anyOf" = [{"type": "integer", "minimum": 0}, {"enum": ["hard", "off"]}]))]
pub enum Weight {
    Points(u32),
    Hard,
    #[default]
    Off,
}

impl TryFrom<Value> for Weight {
    type Error = &'static str;
    fn try_from(value: Value) -> Result<Self, Self::Error> {
        match value.as_str() {
            Some("hard") => Ok(Self::Hard),
            Some("off") => Ok(Self::Off),
            _ => {
                u32::deserialize(value).map(Self::Points).or(Err("expected a whole number, `hard` or `off`"))
            }
        }
    }
}

impl From<Weight> for Value {
    fn from(weight: Weight) -> Self {
        match weight {
            Weight::Points(points) => points.into(),
            Weight::Hard => "hard".into(),
            Weight::Off => "off".into(),
        }
    }
}

/// A time of day, such as `07:30`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
pub struct Time(#[schemars(with = "String")] pub NaiveTime);

impl TryFrom<String> for Time {
    type Error = &'static str;
    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.replace("24:00", "00:00").parse().map(Self).or(Err("expected a time such as 07:30"))
    }
}

impl From<Time> for String {
    fn from(time: Time) -> Self {
        time.0.format("%H:%M").to_string()
    }
}

/// A weekday, or every public holiday.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum Day {
    Mon,
    Tue,
    Wed,
    Thu,
    Fri,
    Sat,
    Sun,
    #[serde(rename = "holidays")]
    Holidays,
}

impl Day {
    pub const WEEKDAYS: [Self; WEEK] =
        [Self::Mon, Self::Tue, Self::Wed, Self::Thu, Self::Fri, Self::Sat, Self::Sun];

    /// From 0, a Monday.
    pub fn weekday(self) -> Option<usize> {
        Self::WEEKDAYS.iter().position(|&day| day == self)
    }

    /// The weekday of an English name, as people shorten it or put it in the plural.
    pub fn named(text: &str) -> Option<Self> {
        let text = key(text);
        let text = text.trim_end_matches('.');
        let weekday = match text.strip_suffix('s').unwrap_or(text) {
            "thur" => Some(3),
            stem => weekday_named(stem),
        };
        weekday.map(|weekday| Self::WEEKDAYS[weekday])
    }
}

/// A span of time: `period`, `week`, `fortnight`, `N weeks`, `month`, `N months`, `year` or `any N days`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
pub enum Per {
    #[default]
    Period,
    Days(u32),
    Weeks(u32),
    Months(u32),
    Year,
    /// Every run of so many days.
    AnyDays(u32),
}

impl TryFrom<String> for Per {
    type Error = &'static str;
    fn try_from(text: String) -> Result<Self, Self::Error> {
        const EXPECTED: &str = "expected period, week, fortnight, 4 weeks, month, year or such as any 7 days";
        const FILLERS: [&str; 9] =
            ["per", "a", "each", "every", "in", "calendar", "consecutive", "the", "whole"];
        const NUMBERS: [&str; 8] = ["one", "two", "three", "four", "five", "six", "seven", "eight"];
        let text = key(&text);
        let (mut is_any, mut count, mut unit) = (false, None, None);
        for word in text.split([' ', '-']).filter(|word| !FILLERS.contains(word)) {
            let spelt = NUMBERS.iter().position(|name| *name == word).map(|index| index as u32 + 1);
            match (word, spelt.or(word.parse().ok())) {
                ("any" | "rolling", _) => is_any = true,
                (_, Some(number @ 1..=366)) if count.is_none() => count = Some(number),
                _ if unit.is_none() => unit = Some(word.trim_end_matches("ly").trim_end_matches('s')),
                _ => return Err(EXPECTED),
            }
        }
        let count = count.unwrap_or(1);
        let per = match unit.ok_or(EXPECTED)? {
            "period" | "roster" if count == 1 => Self::Period,
            "day" => Self::Days(count),
            "week" | "wk" => Self::Weeks(count),
            "fortnight" => Self::Weeks(2 * count),
            "month" => Self::Months(count),
            "quarter" => Self::Months(3 * count),
            "year" | "annual" | "annum" if count == 1 => Self::Year,
            _ => return Err(EXPECTED),
        };
        match per {
            Self::Days(days) if is_any => Ok(Self::AnyDays(days)),
            Self::Weeks(weeks @ ..=52) if is_any => Ok(Self::AnyDays(7 * weeks)),
            _ if is_any => Err(EXPECTED),
            _ => Ok(per),
        }
    }
}

impl Display for Per {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Period => write!(f, "period"),
            Self::Weeks(1) => write!(f, "week"),
            Self::Weeks(weeks) => write!(f, "{weeks} weeks"),
            Self::Days(days) => write!(f, "{days} days"),
            Self::Months(1) => write!(f, "month"),
            Self::Months(months) => write!(f, "{months} months"),
            Self::Year => write!(f, "year"),
            Self::AnyDays(days) => write!(f, "any {days} days"),
        }
    }
}

impl From<Per> for String {
    fn from(per: Per) -> Self {
        per.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_is_read_as_people_say_it_and_written_so_that_it_reads_back() {
        for (text, per) in [
            ("Week", Per::Weeks(1)),
            ("per week", Per::Weeks(1)),
            ("fortnightly", Per::Weeks(2)),
            ("two weeks", Per::Weeks(2)),
            ("4-weekly", Per::Weeks(4)),
            ("7 days", Per::Days(7)),
            ("calendar month", Per::Months(1)),
            ("quarter", Per::Months(3)),
            ("annually", Per::Year),
            ("in any 7 consecutive days", Per::AnyDays(7)),
            ("rolling 4 weeks", Per::AnyDays(28)),
            ("period", Per::Period),
        ] {
            assert_eq!(Per::try_from(text.to_owned()), Ok(per), "{text}");
            assert_eq!(Per::try_from(per.to_string()), Ok(per));
        }
        for text in ["biweekly", "0 weeks", "any month", "2 3 weeks", "weekend", ""] {
            assert!(Per::try_from(text.to_owned()).is_err(), "{text}");
        }
    }
}
