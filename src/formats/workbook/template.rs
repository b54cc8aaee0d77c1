//! A small made-up ward to start from.

use std::path::Path;

use chrono::{Days, NaiveDate, NaiveTime};

use super::layout::{CONTRACTS, DEMAND, EXCEPTIONS, PATTERNS, REQUESTS, SHIFTS, STAFF};
use super::weights::Name;
use super::{Workbook, settings, weights};
use crate::error::Result;
use crate::formats::sheets::{Book, Layout, Sheet, Value};
use crate::model::Weight;

const NAMES: [&str; 16] = [
    "Amara", "Ben", "Chloé", "Dev", "Elif", "Femi", "Grace", "Hugo", "Ines", "Jonas", "Kira", "Liam", "Mei",
    "Noor", "Owen", "Priya",
];

/// Rows typed with `|` between the cells.
fn typed(layout: &Layout, rows: &[&str]) -> Sheet {
    let value = |text: &str| {
        let time = NaiveTime::parse_from_str(text, "%H:%M").map(Value::Time);
        text.parse().map(Value::Number).unwrap_or(time.unwrap_or(text.into()))
    };
    layout.sheet(rows.iter().map(|row| row.split('|').map(value).collect()))
}

/// A month from `start`. Demand grows with the number of people.
pub fn write(path: &Path, start: NaiveDate, people: usize) -> Result<Workbook> {
    let name = |index: usize| -> Value {
        let (name, round) = (NAMES[index % people % NAMES.len()], index % people / NAMES.len());
        Value::Text(if round == 0 { name.into() } else { format!("{name} {}", round + 1) })
    };
    let date = |day| Value::Date(start + Days::new(day));
    let scaled = |count: usize| Value::from((count * people / NAMES.len()) as u32);
    let staff = (0..people).map(|index| {
        let contract = if index % 8 < 5 { "Full time" } else { "Part time" };
        vec![name(index), contract.into(), if index % 3 == 0 { "Senior".into() } else { Value::Empty }]
    });
    let demand = [
        ("Early", "Senior", "required", 1, 1),
        ("Early", "", "required", 2, 1),
        ("Early", "", "wanted", 3, 2),
        ("Late", "", "required", 2, 2),
        ("Late", "", "wanted", 3, 2),
        ("Night", "", "required", 2, 2),
    ];
    let demand = demand.map(|(shift, skill, level, weekday, weekend)| {
        let days = [weekday, weekday, weekday, weekday, weekday, weekend, weekend].map(scaled);
        [shift.into()].into_iter().chain(days).chain([level.into(), skill.into()]).collect()
    });
    let requests = [
        (1, "leave", 7, 13, ""),
        (4, "off", 4, 5, ""),
        (6, "leave", 17, 21, ""),
        (7, "off", 10, 16, "Night"),
        (10, "work", 2, 3, "Late"),
        (13, "off", 22, 22, ""),
    ];
    let requests = (0..people).step_by(NAMES.len()).flat_map(|first| {
        requests.map(|(person, kind, from, to, shift)| {
            vec![name(first + person), kind.into(), date(from), date(to), shift.into()]
        })
    });
    let book = Book::new(vec![
        settings::sheet("Example ward (made up)", start, settings::month_end(start), 11.into()),
        STAFF.sheet(staff),
        typed(
            &CONTRACTS,
            &["Full time|4 weeks|136|152||||2|2|5|2|4|yes", "Part time|4 weeks|80|96||||2|2|4|2|6|yes"],
        ),
        typed(&SHIFTS, &["Early|07:00|15:00|E", "Late|14:00|22:00|L", "Night|21:30|07:30|N|||2|4"]),
        DEMAND.sheet(demand),
        EXCEPTIONS.sheet([vec![date(14), "Early".into(), Value::Empty, Value::Empty, scaled(3), scaled(4)]]),
        REQUESTS.sheet(requests),
        weights::sheet(&[(Name::Surplus, Weight::Soft(5))]),
        typed(&PATTERNS, &["Night, off, Early|20", "Night, off, off|10|Fri"]),
    ]);
    Workbook::create(book, path)
}
