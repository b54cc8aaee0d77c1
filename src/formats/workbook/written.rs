//! A date as it is written, which may leave out its year or month, or leave open which number is the day.

use std::ops::RangeInclusive;

use chrono::{Datelike, Days, Months, NaiveDate};
use itertools::Itertools;

use crate::description::{Day, key};
use crate::formats::sheets::Value;

/// In English, German, French, Spanish, Italian, Dutch and Portuguese, where they differ.
const MONTHS: [&str; 12] = [
    "january januar jänner janvier enero gennaio januari janeiro",
    "february februar février febrero febbraio februari fevereiro",
    "march märz mrz mars marzo maart mrt março",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
];
const WEEKDAYS: &str = "monday tuesday wednesday weds thursday friday saturday sunday \
    montag dienstag mittwoch donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche \
    lunes martes miércoles jueves viernes sábado domingo lunedì martedì mercoledì giovedì venerdì sabato domenica \
    maandag dinsdag woensdag donderdag vrijdag zaterdag zondag segunda terça quarta quinta sexta";
const FILLERS: [&str; 10] = ["st", "nd", "rd", "th", "er", "of", "de", "the", "am", "pm"];
/// The signs for year, month, day and the weekdays in Chinese, Japanese and Korean, where the month comes first.
const SIGNS: &str = "年月日号火水木金土曜星期周週一二三四五六天년월일화수목금토요";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    DayFirst,
    MonthFirst,
}

impl Order {
    pub const BOTH: [Self; 2] = [Self::DayFirst, Self::MonthFirst];

    pub fn words(self) -> &'static str {
        if self == Self::DayFirst { "day first" } else { "month first" }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Written {
    pub year: Option<i32>,
    pub month: Option<u32>,
    pub day: u32,
    /// Whether day and month change places if the month comes first.
    pub is_swappable: bool,
    /// From 0, a Monday. Only English names are held against the date.
    pub weekday: Option<usize>,
}

pub fn month_named(word: &str) -> Option<u32> {
    let is_named =
        |names: &&str| word.chars().count() >= 3 && names.split(' ').any(|name| name.starts_with(word));
    MONTHS.iter().positions(is_named).exactly_one().ok().map(|month| month as u32 + 1)
}

/// Whether a word in small letters is a weekday or the beginning of one.
pub fn is_weekday(word: &str) -> bool {
    let word = word.trim_end_matches('.');
    !word.is_empty()
        && (WEEKDAYS.split(' ').any(|name| name.starts_with(word)) || word.chars().all(|c| SIGNS.contains(c)))
}

/// The runs of a text whose characters all pass a test.
pub fn runs(text: &str, belongs: fn(char) -> bool) -> Vec<&str> {
    text.split(|c| !belongs(c)).filter(|run| !run.is_empty()).collect()
}

impl From<NaiveDate> for Written {
    fn from(date: NaiveDate) -> Self {
        Self { year: Some(date.year()), month: Some(date.month()), day: date.day(), ..Self::default() }
    }
}

impl Written {
    pub fn of(value: &Value) -> Option<Self> {
        const LONGEST: usize = 80;
        let written = match value {
            Value::Date(date) => (*date).into(),
            Value::Number(number @ 1.0..) if number.fract() == 0.0 || *number > 31.0 => {
                Self::of_number(*number as u32)?
            }
            Value::Text(text) if text.len() < LONGEST => Self::of_text(&key(text))?,
            _ => return None,
        };
        let is_possible = |order| {
            let (month, day) = written.month_and_day(order);
            NaiveDate::from_ymd_opt(written.year.unwrap_or(2000), month.unwrap_or(1), day).is_some()
        };
        let is_in_reach = written.year.is_none_or(|year| (1901..=2200).contains(&year));
        (is_in_reach && Order::BOTH.into_iter().any(is_possible)).then_some(written)
    }

    fn of_number(number: u32) -> Option<Self> {
        match number {
            ..=31 => Some(Self { day: number, ..Self::default() }),
            // A date whose cell has lost its format.
            20_000..80_000 => {
                Some((NaiveDate::from_ymd_opt(1899, 12, 30)? + Days::new(number.into())).into())
            }
            _ => NaiveDate::from_ymd_opt(number as i32 / 10_000, number / 100 % 100, number % 100)
                .map(Self::from),
        }
    }

    fn of_text(text: &str) -> Option<Self> {
        let without_time = |word| match (str::contains(word, ':'), str::split_once(word, 't')) {
            (true, date) => date.map_or("", |(date, _)| date),
            _ => word,
        };
        let text = text.split(' ').map(without_time).join(" ");
        let numbers = runs(&text, |c| c.is_ascii_digit());
        let mut words = runs(&text, char::is_alphabetic);
        let named = words.iter().rposition(|word| month_named(word).is_some()).filter(|_| numbers.len() < 3);
        let around_month = named.and_then(|index| text.rsplit_once(words[index]));
        let month = named.and_then(|index| month_named(words.remove(index)));
        // In `8-12 March` and `March 8-12`, 12 is no year.
        let has_digit = |side: &str| side.contains(|c: char| c.is_ascii_digit());
        let is_month_between = around_month.is_some_and(|(left, right)| has_digit(left) && has_digit(right));
        let has_signs = text.contains(|c| SIGNS.contains(c));
        // `W1` is a week rather than a Wednesday.
        let stands_apart = |word: &str| word.len() > 1 || text.contains(' ');
        if !words.iter().all(|word| FILLERS.contains(word) || (is_weekday(word) && stands_apart(word))) {
            return None;
        }
        let weekday = words.iter().find_map(|word| Day::named(word)?.weekday());
        let number = |digits: &str| digits.parse::<u32>().ok();
        let year = |digits: &str| match digits.len() {
            2 => Some(2000 + number(digits)? as i32),
            4 => Some(number(digits)? as i32),
            _ => None,
        };
        let (year, month, day, is_numeric) = match (month, &numbers[..]) {
            (None, [alone]) => return Some(Self { weekday, ..Self::of_number(number(alone)?)? }),
            (Some(month), [day]) => (None, month, day, false),
            (Some(month), [first, day]) if first.len() == 4 => (Some(year(first)?), month, day, false),
            (Some(month), [day, last]) if is_month_between || last.len() == 4 => {
                (Some(year(last)?), month, day, false)
            }
            (None, [month, day]) if has_signs => (None, number(month)?, day, false),
            (None, [day, month]) => (None, number(month)?, day, true),
            (None, [first, month, day]) if first.len() == 4 => {
                (Some(year(first)?), number(month)?, day, false)
            }
            (None, [day, month, last]) => (Some(year(last)?), number(month)?, day, true),
            _ => return None,
        };
        // Dots put the day first wherever they are used; slashes and dashes are used both ways.
        let is_swappable = is_numeric && !text.contains(&format!("{day}."));
        Some(Self { year, month: Some(month), day: number(day)?, is_swappable, weekday })
    }

    fn month_and_day(self, order: Order) -> (Option<u32>, u32) {
        match self.month {
            Some(month) if self.is_swappable && order == Order::MonthFirst => (Some(self.day), month),
            month => (month, self.day),
        }
    }

    /// The dates that it can stand for, in order. One without a year is sought within about a year of the period.
    pub fn dates(self, order: Order, period: &RangeInclusive<NaiveDate>) -> Vec<NaiveDate> {
        let (month, day) = self.month_and_day(order);
        if let Some((year, month)) = self.year.zip(month) {
            return NaiveDate::from_ymd_opt(year, month, day).into_iter().collect();
        }
        let first = period.start().with_day(1).unwrap_or_default() - Months::new(13);
        let months = (0..60).map(|later| first + Months::new(later));
        let near = months.take_while(|&start| start <= *period.end() + Months::new(13));
        let dates = near
            .filter(|start| month.is_none_or(|month| start.month() == month))
            .filter_map(|start| start.with_day(day));
        dates
            .filter(|date| {
                self.weekday.is_none_or(|day| date.weekday().num_days_from_monday() as usize == day)
            })
            .collect()
    }
}

/// The days from a date to a period; 0 within it.
pub fn distance(date: NaiveDate, period: &RangeInclusive<NaiveDate>) -> i64 {
    (*period.start() - date).num_days().max((date - *period.end()).num_days()).max(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_is_read_however_it_is_typed() {
        let date = NaiveDate::from_ymd_opt(2027, 3, 14).unwrap();
        let texts = "2027-03-14|14.3.2027|14/03/27|3/14/2027|Sun 14 Mar 2027|March 14th, 2027|2027-03-14 00:00:00|\
            2027-03-14T00:00:00|14-Mar-27|So 14.03.2027|14. März 2027|2027年3月14日|20270314|46460|Sun 14 Mar|14-Mar|3/14|\
            14.3.|Sun 14|14|dim. 14 mars|14 de marzo de 2027|3月14日(日)";
        for text in texts.split('|') {
            let written = Written::of(&text.into()).expect(text);
            assert!(
                Order::BOTH.iter().any(|&order| written.dates(order, &(date..=date)).contains(&date)),
                "{text}"
            );
        }
        for text in [
            "2027-02-30",
            "soon",
            "Week 1",
            "W1",
            "March 2027",
            "Band 5",
            "2027",
            "07:30",
            "0",
            "8-12 March",
            "Mar 8-12",
        ] {
            assert_eq!(Written::of(&text.into()), None, "{text}");
        }
    }
}
