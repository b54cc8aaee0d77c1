//! The grid as the page draws it: days across, people down, and what stands in each cell.

use std::collections::{BTreeMap, HashMap};

use chrono::{Datelike, NaiveDate};
use itertools::Itertools;
use serde::Serialize;
use serde_json::{Value, json};

use super::form::{Reading, blanks, is_blank};
use super::scoring;
use crate::compile::Compiled;
use crate::description::{Description, key};
use crate::model::size::MOST_WEEKS;
use crate::model::{Duties, Duty, OFF, SATURDAY, Topic, WEEK, shift_of};
use crate::planning;
use crate::report::{View, words};

/// The days of history that are shown.
const HISTORY: usize = 3;
/// The page has so many tints for shifts.
const TINTS: usize = 5;

#[derive(Default, Serialize)]
struct Shown {
    text: String,
    /// Such as `night`, `leave` or `blank`.
    look: String,
    /// Whether it comes from a request, or from her time in post, rather than from the cell.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    is_implied: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    is_locked: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    wish: Option<String>,
    /// In a proposal, what it holds now.
    #[serde(skip_serializing_if = "Option::is_none")]
    was: Option<String>,
}

/// The last days of the history, and the period.
pub fn dates(description: &Description) -> Vec<NaiveDate> {
    let (start, end) = (description.settings.start, description.settings.end);
    if !(0..(MOST_WEEKS * WEEK) as i64).contains(&(end - start).num_days()) {
        return Vec::new();
    }
    let is_known = |date: &NaiveDate| description.roster.iter().any(|row| row.cells.contains_key(date));
    let back = std::iter::successors(Some(start), |date| date.pred_opt().filter(is_known));
    let first = back.take(HISTORY + 1).last().unwrap_or(start);
    first.iter_days().take_while(|&date| date <= end).collect()
}

/// By person.
pub fn typed(description: &Description) -> Vec<Option<&BTreeMap<NaiveDate, String>>> {
    let rows: HashMap<_, _> = description.roster.iter().map(|row| (key(&row.name), &row.cells)).collect();
    description.staff.iter().map(|person| rows.get(&key(&person.name)).copied()).collect()
}

pub fn look_of_shift(shift: usize, is_night: bool) -> String {
    if is_night { "night".into() } else { format!("s{}", shift % TINTS) }
}

fn look(real: &Compiled, duty: Duty) -> String {
    match real.shifts.kind(duty).zip(shift_of(duty)) {
        Some((kind, _)) if kind.is_away => "away".into(),
        Some((kind, shift)) => look_of_shift(shift, kind.is_night),
        None => "off".into(),
    }
}

/// `text` is what was typed.
fn shown(real: &Compiled, nurse: usize, date: NaiveDate, text: &str) -> Shown {
    let (diary, mark) = (&real.diaries[nurse], real.diaries[nurse].mark(date));
    let plain = |text: &str, look: &str| Shown { text: text.into(), look: look.into(), ..Shown::default() };
    match (diary.typed(date), mark) {
        (Some(duty), _) if duty != OFF => {
            plain(real.shifts.kind(duty).map_or(text, |kind| &kind.code), &look(real, duty))
        }
        (typed, Some(mark)) if typed.is_none() || mark.meaning.is_absence() => {
            let look = if mark.meaning.is_absence() { "leave" } else { "away" };
            Shown { is_implied: typed.is_none(), ..plain(&mark.code, look) }
        }
        (Some(_), _) => plain(text, "off"),
        (None, _) if !diary.in_post.contains(&date) => Shown { is_implied: true, ..plain("", "gone") },
        (None, _) => plain("", "blank"),
    }
}

fn cells(reading: &Reading, dates: &[NaiveDate]) -> Vec<Vec<Shown>> {
    let rows = reading.description.staff.iter().zip(typed(&reading.description)).enumerate();
    let rows = rows.map(|(nurse, (person, texts))| {
        let locks = reading.form.locks_of(&person.name);
        let cell = |date: &NaiveDate| {
            let text = texts.and_then(|texts| texts.get(date)).map_or("", String::as_str);
            let shown = match &reading.real {
                Some(real) => shown(real, nurse, *date, text),
                None => Shown { text: text.into(), look: "unread".into(), ..Shown::default() },
            };
            Shown { is_locked: locks.is_some_and(|dates| dates.contains(date)), ..shown }
        };
        dates.iter().map(cell).collect()
    });
    rows.collect()
}

/// `period` starts with the period's first day.
fn add_wishes(real: &Compiled, nurse: usize, period: &mut [Shown]) {
    for wish in real.ward.nurses[nurse].wishes.iter().filter(|wish| wish.topic == Topic::Preferences) {
        let words = match wish.avoid.contains(OFF) {
            true => format!("Asks for {}", words::duties(&real.ward, Duties::ANY - wish.avoid)),
            false if wish.avoid == Duties::WORK => "Asks for the day off".into(),
            false => format!("Asks not to have {}", words::duties(&real.ward, wish.avoid)),
        };
        let cell = &mut period[wish.day];
        cell.wish = Some(cell.wish.take().into_iter().chain([words]).join(". "));
    }
}

/// With `before`, the cells that differ from it say so.
pub fn of(reading: &Reading, before: Option<&Reading>) -> Value {
    let (description, dates) = (&reading.description, dates(&reading.description));
    let history = dates.iter().take_while(|&&date| date < description.settings.start).count();
    let mut rows = cells(reading, &dates);
    let earlier = before.map(|before| cells(before, &dates)).unwrap_or_default();
    for (cell, old) in rows.iter_mut().flatten().zip(earlier.into_iter().flatten()) {
        cell.was = Some(old.text).filter(|text| *text != cell.text);
    }
    let days = dates.iter().map(|&date| {
        let holiday = description.holidays.iter().find(|holiday| holiday.date == date);
        json!({
            "date": date, "name": date.format("%a %-d %b").to_string(), "weekday": date.weekday().to_string()[..2],
            "number": date.day(), "is_weekend": date.weekday().num_days_from_monday() as usize >= SATURDAY,
            "holiday": holiday.map(|holiday| holiday.name.as_deref().unwrap_or("Public holiday")),
        })
    });
    let people = description.staff.iter().map(|person| {
        json!({"name": person.name, "about": ([&person.contract].into_iter().chain(person.skills.iter()).join(", "))})
    });
    let mut board =
        json!({"days": days.collect::<Value>(), "history": history, "people": people.collect::<Value>()});
    if let Some(real) = &reading.real {
        rows.iter_mut().enumerate().for_each(|(nurse, row)| add_wishes(real, nurse, &mut row[history..]));
        let outcome = planning::check(real);
        let view = View::of_real(&outcome, real);
        board["score"] = scoring::of(&view, &|nurse, day| is_blank(real, nurse, day));
        board["blanks"] = blanks(real).into();
        board["signs"] = signs(&view, description);
    }
    board["cells"] = json!(rows);
    board
}

/// What can be typed.
fn signs(view: &View, description: &Description) -> Value {
    let sign = |code: &str, name: &str, look: &str| json!({"code": code, "name": name, "look": look});
    let shifts =
        view.shift_signs().into_iter().take(description.shifts.len()).enumerate().map(|(shift, it)| {
            let mut sign = sign(&it.code, &it.name, &look_of_shift(shift, view.is_night(shift)));
            (sign["times"], sign["is_duty"]) = (it.times.into(), true.into());
            sign
        });
    let off = json!({"code": "-", "name": "Day off", "look": "off", "is_duty": true});
    let own = description.codes.iter().map(|code| {
        let means = format!("{:?}", code.means);
        sign(&code.code, &means, &if code.means.is_absence() { "leave".into() } else { means.to_lowercase() })
    });
    let built_in = [sign("leave", "Leave", "leave"), sign("sick", "Sick", "leave")];
    shifts.chain([off]).chain(own).chain(built_in).unique_by(|sign| sign["code"].to_string()).collect()
}
