//! Made-up wards to start from.

mod doctors;
mod students;
mod template;
mod twelve_hours;

use chrono::{Days, Months, NaiveDate};
use serde_json::{Value, json};

use crate::description::{Description, VERSION};

const NAMES: [&str; 16] = [
    "Amara", "Ben", "Chloé", "Dev", "Elif", "Femi", "Grace", "Hugo", "Ines", "Jonas", "Kira", "Liam", "Mei",
    "Noor", "Owen", "Priya",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Example {
    /// Three shifts, with students and their mentors
    #[value(alias = "three-shifts")]
    Students,
    /// Twelve-hour days and nights, with a cap on the hours of any week
    #[value(alias = "twelve-hours", alias = "twelve-hour-shifts")]
    TwelveHour,
    /// Doctors with on-calls and public holidays
    #[value(alias = "on-call", alias = "on-calls")]
    Doctors,
}

impl Example {
    /// A month from `start`.
    pub fn describe(self, start: NaiveDate) -> Description {
        let month = Month { start };
        month.describe(match self {
            Self::Students => students::ward(month),
            Self::TwelveHour => twelve_hours::ward(month),
            Self::Doctors => doctors::ward(month),
        })
    }
}

/// The plain ward, for a month from `start`. Its demand grows with the number of people.
pub fn template(start: NaiveDate, people: usize) -> Description {
    let month = Month { start };
    month.describe(template::ward(month, people))
}

#[derive(Clone, Copy)]
struct Month {
    start: NaiveDate,
}

impl Month {
    fn date(self, day: u64) -> NaiveDate {
        self.start + Days::new(day)
    }

    /// `ward` is the JSON form without its version and its period.
    fn describe(self, mut ward: Value) -> Description {
        ward["version"] = VERSION.into();
        ward["settings"]["start"] = json!(self.start);
        ward["settings"]["end"] = json!(self.start + Months::new(1) - Days::new(1));
        serde_json::from_value(ward).expect("the examples are in the JSON form")
    }
}

fn name(index: usize) -> String {
    match (NAMES[index % NAMES.len()], index / NAMES.len()) {
        (name, 0) => name.into(),
        (name, round) => format!("{name} {}", round + 1),
    }
}

/// A row of demand with one number for Monday to Friday and one for the weekend.
fn demand(mut row: Value, weekday: usize, weekend: usize) -> Value {
    ["mon", "tue", "wed", "thu", "fri"].into_iter().for_each(|day| row[day] = weekday.into());
    ["sat", "sun"].into_iter().for_each(|day| row[day] = weekend.into());
    row
}
