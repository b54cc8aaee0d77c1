//! Parsers for the values of flags.

use chrono::{Datelike, NaiveDate, Weekday};

pub fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parsed =
        text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    parsed
        .filter(|(index, count)| (1..=*count).contains(index))
        .ok_or("expected I/N with I from 1 to N, such as 2/8")
}

pub fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds: &f64| seconds.is_finite() && *seconds > 0.0)
        .ok_or("expected seconds above 0")
}

pub fn parameter(text: &str) -> Result<(String, f64), &'static str> {
    let parsed = text
        .split_once('=')
        .and_then(|(name, value)| Some((name.trim().to_owned(), value.trim().parse().ok()?)));
    parsed.ok_or("expected a name and a number, such as s8=11.9")
}

pub fn date(text: &str) -> Result<NaiveDate, String> {
    let date =
        NaiveDate::parse_from_str(text, "%Y-%m-%d").ok().filter(|date| (1901..=2200).contains(&date.year()));
    Ok(date.ok_or("expected a date as YYYY-MM-DD")?)
}

pub fn monday(text: &str) -> Result<NaiveDate, String> {
    let date = date(text)?;
    match date.weekday() {
        Weekday::Mon => Ok(date),
        _ => Err(format!(
            "{date} is a {}, but weeks start on Monday, such as {}",
            date.format("%A"),
            date.week(Weekday::Mon).first_day()
        )),
    }
}

pub fn plain_name(text: &str) -> Result<String, &'static str> {
    let is_plain =
        (1..=60).contains(&text.len()) && text.chars().all(|c| c.is_alphanumeric() || "-_".contains(c));
    is_plain.then(|| text.to_owned()).ok_or("expected up to 60 letters, digits, `-` and `_`")
}

pub fn absence(text: &str) -> Result<(String, NaiveDate, NaiveDate), String> {
    let (name, dates) = text
        .rsplit_once(':')
        .ok_or("expected a name and a date, such as Ben:2027-01-12 or Ben:2027-01-12..2027-01-14")?;
    let (from, to) = dates.split_once("..").unwrap_or((dates, dates));
    let (from, to) = (date(from.trim())?, date(to.trim())?);
    if to < from { Err(format!("{to} is before {from}")) } else { Ok((name.into(), from, to)) }
}
