//! Names, dates, times and numbers as people type them.

use chrono::{Datelike, Days, NaiveDate, NaiveTime, TimeDelta};
use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use super::Value;
use crate::formats::quoted;
use crate::model::weekday_named;

/// What names are compared by: letter case, spacing and the way an accent is encoded do not count.
pub fn key(text: &str) -> String {
    text.nfkc().collect::<String>().to_lowercase().split_whitespace().join(" ")
}

pub fn number(value: &Value) -> Option<f64> {
    match value {
        Value::Number(number) => Some(*number),
        Value::Text(text) => {
            text.trim().replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
        }
        _ => None,
    }
}

/// The error says what is wrong.
pub fn date(value: &Value) -> Result<NaiveDate, String> {
    let text = value.to_string();
    let readings = match *value {
        Value::Date(date) => vec![date],
        // A date whose cell has lost its format.
        Value::Number(serial @ 20_000.0..80_000.0) => NaiveDate::from_ymd_opt(1899, 12, 30)
            .map(|epoch| epoch + Days::new(serial as u64))
            .into_iter()
            .collect(),
        _ => readings(&text),
    };
    match readings.into_iter().filter(|date| (1901..=2200).contains(&date.year())).unique().collect_vec()[..]
    {
        [date] => Ok(date),
        [one, other, ..] => {
            Err(format!("the date {} is ambiguous: write {one} or {other}", quoted(text.trim())))
        }
        [] => Err(format!("expected a date such as 2027-01-31, found {}", quoted(text.trim()))),
    }
}

fn readings(text: &str) -> Vec<NaiveDate> {
    let words = text
        .split([' ', ',', '\u{a0}', '\n', '\t'])
        .filter(|word| !word.is_empty() && weekday_named(word).is_none());
    let text =
        words.map(|word| word.trim_end_matches("T00:00:00")).filter(|word| !word.contains(':')).join(" ");
    // Dots put the day first wherever they are used; slashes and dashes are used both ways.
    let formats = [
        "%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%m-%Y", "%m-%d-%Y",
        "%d %B %Y", "%B %d %Y", "%d-%B-%Y",
    ];
    formats.iter().filter_map(|format| NaiveDate::parse_from_str(&text, format).ok()).collect()
}

pub fn time(value: &Value) -> Option<NaiveTime> {
    let after_midnight = |minutes: f64| Some(NaiveTime::MIN + TimeDelta::minutes(minutes.round() as i64));
    match *value {
        Value::Time(time) => Some(time),
        Value::Duration(minutes @ ..=1440) => after_midnight(minutes.into()),
        // A time whose cell has lost its format, or a whole hour.
        Value::Number(days @ 0.0..1.0) => after_midnight(days * 1440.0),
        Value::Number(hour @ 1.0..=24.0) if hour.fract() == 0.0 => after_midnight(hour * 60.0),
        Value::Text(ref text) => {
            let text = text
                .trim()
                .to_uppercase()
                .replace(['.', 'H'], ":")
                .replace(' ', "")
                .replace("24:00", "00:00");
            ["%H:%M", "%H:%M:%S", "%I:%M%p", "%I:%M:%S%p"]
                .iter()
                .find_map(|format| NaiveTime::parse_from_str(&text, format).ok())
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_is_read_however_it_is_typed_unless_it_is_ambiguous() {
        let read = |text: &str| date(&text.into()).map(|date| date.to_string());
        for text in [
            "2027-01-14",
            " 14.1.2027",
            "14/01/2027",
            "1/14/2027",
            "Thu 14 Jan 2027",
            "January 14, 2027",
            "2027-01-14 00:00:00",
        ] {
            assert_eq!(read(text).unwrap(), "2027-01-14", "{text}");
        }
        assert_eq!(read("5/5/2027").unwrap(), "2027-05-05");
        assert_eq!(
            read("03/04/2027").unwrap_err(),
            "the date `03/04/2027` is ambiguous: write 2027-04-03 or 2027-03-04"
        );
        assert!(["14/01/27", "2027-02-30", "soon"].iter().all(|text| read(text).is_err()));
    }

    #[test]
    fn so_is_a_time() {
        for value in
            ["19:30".into(), "19:30:00".into(), "7:30 pm".into(), "19h30".into(), Value::Number(0.8125)]
        {
            assert_eq!(time(&value), NaiveTime::from_hms_opt(19, 30, 0), "{value}");
        }
    }
}
