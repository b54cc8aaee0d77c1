//! What a cell holds.

use std::fmt::{self, Display};

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

pub const SECONDS_A_DAY: f64 = 86_400.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Empty,
    Text(String),
    Number(f64),
    Date(NaiveDate),
    Time(NaiveTime),
    /// In minutes: a cell with a format such as `[h]:mm`, or a time from 24:00 up.
    Duration(u32),
    /// An error, or a formula with no stored value. The text says which, and can follow "found".
    Unreadable(String),
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        if text.is_empty() { Self::Empty } else { Self::Text(text.into()) }
    }
}

impl From<u32> for Value {
    fn from(number: u32) -> Self {
        Self::Number(number.into())
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Text(text) | Self::Unreadable(text) => text.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Date(date) => date.fmt(f),
            Self::Time(time) => time.format("%H:%M").fmt(f),
            Self::Duration(minutes) => write!(f, "{}:{:02}", minutes / 60, minutes % 60),
        }
    }
}

/// A cell as a file has it. That can be more than its [`Value`], and a copy in another format must have all of it.
#[derive(Clone, Debug, PartialEq)]
pub enum Stored {
    Plain(Value),
    Boolean(bool),
    /// A date with a time of day.
    Moment(NaiveDateTime),
    /// Such as `#REF!`.
    Error(String),
    /// A formula that no program has calculated yet, without its `=`.
    Uncalculated(String),
}

impl Stored {
    pub fn moment(moment: NaiveDateTime) -> Self {
        let is_midnight = moment.time() == NaiveTime::MIN;
        if is_midnight { Self::Plain(Value::Date(moment.date())) } else { Self::Moment(moment) }
    }

    /// A time of day, or a duration if it is longer than a day can show.
    pub fn time(seconds: f64) -> Self {
        match seconds.round() {
            seconds @ 0.0..SECONDS_A_DAY => {
                Self::Plain(Value::Time(NaiveTime::MIN + TimeDelta::seconds(seconds as i64)))
            }
            seconds => Self::duration(seconds),
        }
    }

    pub fn duration(seconds: f64) -> Self {
        let minutes = (seconds / 60.0).round();
        let length = Value::Duration(minutes.abs() as u32);
        Self::Plain(if minutes < 0.0 { Value::Text(format!("-{length}")) } else { length })
    }

    pub fn value(&self) -> Value {
        match self {
            Self::Plain(value) => value.clone(),
            Self::Boolean(_) => Value::Text(self.to_string()),
            Self::Moment(moment) => Value::Date(moment.date()),
            Self::Error(error) => Value::Unreadable(format!("the error {error}")),
            Self::Uncalculated(_) => Value::Unreadable(
                "a formula with no stored value; open the file in a spreadsheet program and save it".into(),
            ),
        }
    }
}

/// As it would be typed.
impl Display for Stored {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Plain(Value::Time(time)) => f.write_str(&without_zero_seconds(time)),
            Self::Plain(value) => value.fmt(f),
            Self::Boolean(is_true) => f.write_str(if *is_true { "TRUE" } else { "FALSE" }),
            Self::Moment(moment) => write!(f, "{} {}", moment.date(), without_zero_seconds(&moment.time())),
            Self::Error(error) => error.fmt(f),
            Self::Uncalculated(formula) => write!(f, "={formula}"),
        }
    }
}

fn without_zero_seconds(time: &NaiveTime) -> String {
    let text = time.format("%H:%M:%S").to_string();
    text.strip_suffix(":00").unwrap_or(&text).into()
}
