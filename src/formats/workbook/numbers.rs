//! Numbers, hours and times of day as people type them.

use chrono::{NaiveTime, TimeDelta, Timelike};

use super::findings::text_of;
use crate::description::key;
use crate::formats::sheets::Value;

pub fn number(value: &Value) -> Option<f64> {
    match value {
        Value::Number(number) => Some(*number),
        Value::Text(_) => decimal(&text_of(value)),
        _ => None,
    }
}

/// East Asian keyboards type digits of their own.
fn with_plain_digits(text: &str) -> String {
    let plain = |c: char| char::from_digit(u32::from(c).wrapping_sub('０'.into()), 10).unwrap_or(c);
    text.chars().map(plain).collect()
}

fn decimal(text: &str) -> Option<f64> {
    with_plain_digits(text)
        .trim()
        .replace(',', ".")
        .replace(['−', '–'], "-")
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
}

/// The two readings of a text such as `1,000`, whose mark may part thousands or decimals.
pub fn two_readings(value: &Value) -> Option<[f64; 2]> {
    let Value::Text(text) = value else { return None };
    let text = with_plain_digits(text);
    let text = text.trim_end_matches(|c: char| !c.is_ascii_digit()).trim_start();
    let (whole, part) = text.split_once([',', '.'])?;
    // Nobody types a third decimal that is 0.
    let could_be_thousands = (1..=3).contains(&whole.len())
        && !whole.starts_with(['0', '-'])
        && part.len() == 3
        && (text.contains(',') || part.ends_with('0'));
    Some([decimal(&format!("{whole}{part}"))?, decimal(text)?]).filter(|_| could_be_thousands)
}

pub fn share(value: &Value) -> Option<f64> {
    number(value).or_else(|| Some(decimal(text_of(value).strip_suffix('%')?)? / 100.0))
}

pub fn hours(value: &Value) -> Option<f64> {
    match value {
        Value::Number(hours) => Some(*hours),
        Value::Duration(minutes) => Some(f64::from(*minutes) / 60.0),
        Value::Time(time) => Some(f64::from(time.num_seconds_from_midnight() / 60) / 60.0),
        Value::Text(text) => {
            let text = key(text).replace(' ', "");
            let units = ["hours", "hour", "hrs", "hr", "h", "mins", "min", "m"];
            let has_hours = |unit: &&&str| !unit.starts_with('m') || text.contains('h');
            let bare =
                units.iter().filter(has_hours).find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text);
            let sign = if bare.starts_with(['-', '−']) { -1.0 } else { 1.0 };
            let unsigned = bare.trim_start_matches(['-', '−', '+']);
            decimal(bare).or_else(|| Some(sign * f64::from(minutes_of(unsigned, &[':', 'h'])?) / 60.0))
        }
        _ => None,
    }
}

/// The hours and minutes that a decimal such as `7.30` may have been meant as.
pub fn as_on_a_clock(value: &Value) -> Option<String> {
    let hours = number(value)?;
    let minutes = (hours.fract() * 100.0).round() as u32;
    let has_two_decimals = text_of(value).split_once(['.', ',']).is_some_and(|(_, part)| part.len() == 2);
    let is_likely = [15, 30, 45].contains(&minutes) || (has_two_decimals && [10, 20, 40].contains(&minutes));
    is_likely.then(|| format!("{}:{minutes}", hours.trunc()))
}

/// Of a text such as `7:30` or `152:00:00`.
fn minutes_of(text: &str, marks: &[char]) -> Option<u32> {
    let mut parts = text.split(marks);
    let hours: u16 = parts.next()?.parse().ok()?;
    let sixtieths = |part: &str| part.parse::<u32>().ok().filter(|&number| number < 60 && part.len() == 2);
    let minutes = sixtieths(parts.next()?)?;
    (parts.next().is_none_or(|seconds| sixtieths(seconds).is_some()) && parts.next().is_none())
        .then_some(u32::from(hours) * 60 + minutes)
}

pub fn time(value: &Value) -> Option<NaiveTime> {
    let minutes = match *value {
        Value::Time(time) => return Some(time),
        Value::Duration(minutes) => minutes,
        // A time whose cell has lost its format.
        Value::Number(days @ 0.0..1.0) => (days * 1440.0).round() as u32,
        Value::Number(number) if number.fract() == 0.0 => clock_minutes(&number.to_string())?,
        Value::Number(_) => clock_minutes(&as_on_a_clock(value)?)?,
        Value::Text(ref text) => clock_minutes(&key(text).replace(' ', ""))?,
        _ => return None,
    };
    (minutes <= 24 * 60).then(|| NaiveTime::MIN + TimeDelta::minutes(minutes.into()))
}

/// The text has no spaces and no capitals.
fn clock_minutes(text: &str) -> Option<u32> {
    const NOON: u32 = 12 * 60;
    let text = text.replace(".m.", "m").replace(".m", "m");
    for (suffix, offset) in [("am", 0), ("pm", NOON), ("a", 0), ("p", NOON)] {
        if let Some(rest) = text.strip_suffix(suffix) {
            let minutes = plain_clock_minutes(rest).filter(|minutes| (60..NOON + 60).contains(minutes))?;
            return Some(minutes % NOON + offset);
        }
    }
    match text.trim_start_matches("12") {
        "noon" | "midday" => Some(NOON),
        "midnight" => Some(0),
        _ => plain_clock_minutes(
            ["uhr", "hrs", "h"].iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text),
        ),
    }
}

fn plain_clock_minutes(text: &str) -> Option<u32> {
    match (text.len(), text.parse::<u32>()) {
        (1 | 2, Ok(hour)) => Some(hour * 60),
        (3 | 4, Ok(digits)) if digits % 100 < 60 => Some(digits / 100 * 60 + digits % 100),
        _ => minutes_of(text, &[':', '.', 'h']),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_read_however_it_is_typed() {
        let read = |value: Value| time(&value).map(|time| time.format("%H:%M").to_string());
        for text in ["19:30", "19:30:00", "7:30 pm", "7.30 P.M.", "730pm", "19h30", "1930", "19.30 Uhr"] {
            assert_eq!(read(text.into()).as_deref(), Some("19:30"), "{text}");
        }
        for (text, meant) in
            [("7am", "07:00"), ("12am", "00:00"), ("12pm", "12:00"), ("24:00", "00:00"), ("7h", "07:00")]
        {
            assert_eq!(read(text.into()).as_deref(), Some(meant), "{text}");
        }
        for number in [0.8125, 1930.0, 19.3] {
            assert_eq!(read(Value::Number(number)).as_deref(), Some("19:30"), "{number}");
        }
        for text in ["7.5", "25:00", "1975", "19pm", "7:00-15:00", "2 ish"] {
            assert_eq!(read(text.into()), None, "{text}");
        }
    }

    #[test]
    fn so_are_hours() {
        for value in ["7:30", "7h30", "7 h 30 min", "7,5", "7.5 hours", "07:30:00", "７.５"].map(Value::from)
        {
            assert_eq!(hours(&value), Some(7.5), "{value}");
        }
        assert_eq!(hours(&Value::Duration(152 * 60)), Some(152.0));
        assert_eq!(hours(&"-3:15".into()), Some(-3.25));
        assert_eq!(hours(&"450 min".into()), None);
    }

    #[test]
    fn two_readings_are_noticed() {
        assert_eq!(two_readings(&"1,000".into()), Some([1000.0, 1.0]));
        assert_eq!(two_readings(&"１,０００".into()), Some([1000.0, 1.0]));
        assert_eq!(two_readings(&"1.950 h".into()), Some([1950.0, 1.95]));
        assert!(["0,875", "37,5", "37.125", "1000"].iter().all(|&text| two_readings(&text.into()).is_none()));
        assert_eq!(as_on_a_clock(&"7.30".into()).as_deref(), Some("7:30"));
        assert!(["7.5", "7.25", "7.4", "8"].iter().all(|&text| as_on_a_clock(&text.into()).is_none()));
    }
}
