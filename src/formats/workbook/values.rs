//! From a cell to a value of the description's JSON form, and back.

use std::collections::HashSet;

use chrono::NaiveTime;
use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::dates::Dates;
use super::findings::{Cell, Findings, text_of};
use super::layout::Kind;
use super::numbers;
use crate::description::{Day, Names, Per, Time, key};
use crate::error::quoted;
use crate::formats::sheets::Value;
use crate::model::size::LARGEST_NUMBER;
use crate::model::{SATURDAY, WEEK};

const SEPARATORS: [char; 4] = [',', ';', '|', '\n'];

pub struct Reader<'a> {
    pub findings: &'a Findings,
    pub dates: Dates,
    /// The keys of the people, contracts and shifts, any of which may hold a comma.
    pub names: HashSet<String>,
}

impl Reader<'_> {
    /// `None` for a blank, and for a mistake, which is noted. `dates` are those of the cell's row.
    pub fn read(&self, cell: Cell, kind: Kind, dates: &[Cell]) -> Option<Json> {
        if cell.is_blank() {
            return (kind == Kind::Balance).then(|| json!(0.0));
        }
        self.parse(cell, kind, dates).map_err(|cause| self.findings.complain(cell, cause)).ok()
    }

    fn parse(&self, cell: Cell, kind: Kind, dates: &[Cell]) -> Result<Json, String> {
        let (value, text) = (cell.value(), cell.text());
        if let Value::Unreadable(what) = value {
            return Err(format!("expected a value, found {what}"));
        }
        let may_be_large =
            matches!(kind, Kind::Whole | Kind::Number | Kind::Hours | Kind::Balance | Kind::Weight);
        if let Some([large, small]) = numbers::two_readings(value).filter(|_| may_be_large) {
            return Err(format!("the number {} is ambiguous: write {large} or {small}", quoted(&text)));
        }
        let expected = |what: &str| format!("expected {what}, found {}", quoted(&text));
        let whole_number = || format!("a whole number from 0 to {LARGEST_NUMBER}");
        Ok(match kind {
            Kind::Text | Kind::Name => json!(text),
            Kind::Names => json!(self.names_in(&value.to_string())),
            Kind::Words => json!(parts(&value.to_string(), &SEPARATORS)),
            Kind::Whole => json!(whole(value).ok_or_else(|| expected(&whole_number()))?),
            Kind::Number => json!(numbers::number(value).ok_or_else(|| expected("a number"))?),
            Kind::Share => {
                json!(numbers::share(value).ok_or_else(|| expected("a share such as 0.8 or 80%"))?)
            }
            Kind::Hours | Kind::DayHours | Kind::Balance => {
                let hours = numbers::hours(value)
                    .ok_or_else(|| expected("a number, or hours such as 7.5 or 7:30"))?;
                if let Some(clock) = numbers::as_on_a_clock(value).filter(|_| kind != Kind::Balance) {
                    let advice = format_args!("for hours and minutes, write {clock}");
                    self.findings
                        .note_at(cell, format_args!("{} is read as {hours} hours; {advice}", quoted(&text)));
                }
                json!(hours)
            }
            Kind::Date => json!(self.dates.read(cell, dates, self.findings)?),
            Kind::Time => json!(Time(numbers::time(value).ok_or_else(|| expected("a time such as 07:30"))?)),
            Kind::Flag => json!(flag(&key(&text)).ok_or_else(|| expected("yes or no"))?),
            Kind::Weight => match key(&text).as_str() {
                word @ ("hard" | "off") => json!(word),
                _ => json!(
                    whole(value).ok_or_else(|| expected(&format!("{}, or hard or off", whole_number())))?
                ),
            },
            Kind::Per => json!(
                Per::try_from(text.clone()).map_err(|cause| format!("{cause}, found {}", quoted(&text)))?
            ),
            Kind::Weekday => json!(Day::named(&text).ok_or_else(|| expected("a weekday such as Sat"))?),
            Kind::Days => {
                json!(days(&key(&text)).ok_or_else(|| expected("days such as Wed, Mon-Fri or holidays"))?)
            }
            Kind::Choice(choices) => {
                let mut words = Names::of("word", choices.iter().map(|spellings| spellings[0]));
                for (index, spellings) in choices.iter().enumerate() {
                    spellings.iter().for_each(|spelling| _ = words.alias(spelling, index));
                }
                json!(words.all[words.find(&text)?])
            }
        })
    }

    /// The longest run of parts that is a name comes first, so that `Lee, Ann` stays one person.
    fn names_in(&self, text: &str) -> Vec<String> {
        const MOST_PARTS: usize = 6;
        let is_name = |text: &str| self.names.contains(&key(text));
        let (mut names, mut rest) = (Vec::new(), text);
        while !rest.is_empty() {
            let ends = rest
                .match_indices(SEPARATORS)
                .map(|found| found.0)
                .chain([rest.len()])
                .take(MOST_PARTS)
                .collect_vec();
            let end = ends.iter().copied().rfind(|&end| is_name(&rest[..end])).unwrap_or(ends[0]);
            let name = text_of(&rest[..end].into());
            let joined = parts(&name.replace(" and ", "+").replace(" or ", "+"), &['+', '/', '&']);
            match !is_name(&name)
                && joined.iter().all(|part| is_name(part))
                && (name.is_empty() || joined.len() > 1)
            {
                true => names.extend(joined),
                false => names.push(name),
            }
            rest = rest.get(end + 1..).unwrap_or_default();
        }
        names
    }
}

fn parts(text: &str, separators: &[char]) -> Vec<String> {
    text.split(separators).map(|part| text_of(&part.into())).filter(|part| !part.is_empty()).collect()
}

fn whole(value: &Value) -> Option<u32> {
    let is_whole = |number: &f64| number.fract() == 0.0 && (0.0..=LARGEST_NUMBER.into()).contains(number);
    numbers::number(value).filter(is_whole).map(|number| number as u32)
}

fn flag(word: &str) -> Option<bool> {
    match word {
        "yes" | "y" | "true" | "1" | "✓" => Some(true),
        "no" | "n" | "false" | "0" => Some(false),
        _ => None,
    }
}

fn days(text: &str) -> Option<Vec<Day>> {
    let text = text.replace('–', "-").replace(" to ", "-").replace(" -", "-").replace("- ", "-");
    let words = text.split([',', ';', '|', '/', '&', '+', ' ']);
    let mut days = Vec::new();
    for word in words.filter(|word| !["", "and", "or", "every", "public", "bank"].contains(word)) {
        match (word.trim_end_matches('s'), word.split_once('-')) {
            ("holiday", _) => days.push(Day::Holidays),
            ("weekday", _) => days.extend(&Day::WEEKDAYS[..SATURDAY]),
            ("weekend", _) => days.extend(&Day::WEEKDAYS[SATURDAY..]),
            (_, Some((first, last))) => {
                let (first, last) = (Day::named(first)?.weekday()?, Day::named(last)?.weekday()?);
                days.extend(Day::WEEKDAYS.iter().cycle().skip(first).take((last + WEEK - first) % WEEK + 1));
            }
            _ => days.push(Day::named(word)?),
        }
    }
    (!days.is_empty()).then_some(days)
}

/// Takes the place of a required value that is wrong, so that the rest of its row can still be checked.
pub fn stand_in(kind: Kind) -> Json {
    match kind {
        Kind::Names | Kind::Words => json!([]),
        Kind::Date => json!("2000-01-01"),
        Kind::Time => json!("00:00"),
        Kind::Weight => json!("off"),
        Kind::Choice(choices) => json!(choices[0][0]),
        _ => json!(""),
    }
}

/// What a cell holds for a value.
pub fn typed(value: &Json, kind: Kind) -> Value {
    match (value, kind) {
        (Json::Bool(is_so), _) => if *is_so { "yes" } else { "no" }.into(),
        (Json::Number(number), _) => number.as_f64().map_or(Value::Empty, Value::Number),
        (Json::String(text), Kind::Date) => text.parse().map_or(Value::Empty, Value::Date),
        (Json::String(text), Kind::Time) => {
            NaiveTime::parse_from_str(text, "%H:%M").map_or(Value::Empty, Value::Time)
        }
        (Json::String(text), _) => text.as_str().into(),
        (Json::Array(items), _) => items.iter().filter_map(Json::as_str).join(", ").as_str().into(),
        _ => Value::Empty,
    }
}
