//! What a cell of the roster can say besides a shift: our words for days off and absences, and the ward's own.

use std::collections::HashSet;
use std::sync::Arc;

use chrono::{NaiveTime, TimeDelta};

use super::checker::Checker;
use super::shifts::{Kind, Shifts, minutes};
use crate::description::{self, Meaning, Names, Part, key};
use crate::error::quoted;
use crate::model::size::{MOST_KINDS, MOST_NURSES};
use crate::model::{Clock, Duties, Duty, OFF, duty_of};

pub const DAY_OFF: &str = "-";

/// A shift or a code of the ward's own comes before these. The first of each meaning is the one that is written.
const BUILT_IN: [(Meaning, &[&str]); 3] = [
    (Meaning::Off, &[DAY_OFF, "off", "–", "—", "day off"]),
    (Meaning::Leave, &["leave", "annual leave", "vacation"]),
    (Meaning::Sick, &["sick", "sick leave", "sickness"]),
];
const RESERVED: [&str; 7] = [DAY_OFF, "–", "off", "leave", "sick", "work", "any"];

pub fn is_built_in(text: &str) -> bool {
    BUILT_IN.iter().any(|(_, words)| words.contains(&key(text).as_str()))
}

pub fn is_reserved(text: &str) -> bool {
    RESERVED.contains(&key(text).as_str())
}

#[derive(Clone)]
pub struct Code {
    pub text: Arc<str>,
    pub meaning: Meaning,
    pub minutes: Option<u32>,
    /// The day off, unless it means work away.
    pub duty: Duty,
}

pub struct Codes {
    names: Names,
    all: Vec<Code>,
}

impl Codes {
    /// Each code for work away that is in use becomes a shift of the model, so that it counts as work.
    pub fn resolve(checker: &Checker, shifts: &mut Shifts) -> Self {
        let description = checker.description;
        let mut codes = Self { names: Names::new("code"), all: Vec::new() };
        checker.fits(Part::CODES.item(MOST_NURSES)("code"), description.codes.len(), MOST_NURSES, "codes");
        let cells = description.roster.iter().flat_map(|row| row.cells.values());
        let texts: HashSet<&String> =
            cells.chain(description.requests.iter().map(|row| &row.request)).collect();
        let used: HashSet<String> = texts.into_iter().map(|text| key(text)).collect();
        for (index, code) in description.codes.iter().enumerate() {
            check(checker, index, code, shifts);
            let place = Part::CODES.item(index)("code");
            checker.define(place, &mut codes.names, &code.code);
            let is_shift = code.means == Meaning::Away
                && used.contains(&key(&code.code))
                && checker.fits(place, shifts.kinds.len() + 1, MOST_KINDS, "shifts and codes for work away");
            let duty = if is_shift { duty_of(shifts.kinds.len()) } else { OFF };
            shifts.kinds.extend(is_shift.then(|| away(code)));
            let text = code.code.as_str().into();
            codes.all.push(Code { text, meaning: code.means, minutes: code.hours.map(minutes), duty });
        }
        for (meaning, words) in BUILT_IN {
            let index = codes.names.push(words[0]);
            words.iter().for_each(|word| _ = codes.names.alias(word, index));
            codes.all.push(Code { text: words[0].into(), meaning, minutes: None, duty: OFF });
        }
        codes
    }

    pub fn get(&self, text: &str) -> Option<&Code> {
        self.names.get(text).map(|index| &self.all[index])
    }

    /// What to tell someone whose cell is neither a shift nor a code.
    pub fn unknown(&self, text: &str, shifts: &Shifts) -> String {
        let found = format!("unknown shift {}", quoted(text));
        if let Some(meant) = self.names.meant_by(text).or(shifts.names.meant_by(text)) {
            return format!("{found}; did you mean `{meant}`?");
        }
        format!(
            "{found}; a day without a shift is `-`, `off`, `leave` or `sick`, and a code of your own goes in the Codes sheet"
        )
    }
}

fn check(checker: &Checker, index: usize, code: &description::Code, shifts: &Shifts) {
    let (at, text) = (Part::CODES.item(index), key(&code.code));
    checker.number(at("hours"), code.hours, 24);
    if shifts.names.get(&text).is_some() {
        checker.complain(at("code"), format_args!("{} already stands for a shift", quoted(&code.code)));
    }
    let keeps_meaning =
        BUILT_IN.iter().any(|(meaning, words)| *meaning == code.means && words.contains(&&*text));
    if is_reserved(&text) && !keeps_meaning {
        checker.complain(
            at("code"),
            format_args!("{} is a reserved word with another meaning", quoted(&code.code)),
        );
    }
    if code.means != Meaning::Away && code.start.or(code.end).is_some() {
        checker.complain(at(if code.start.is_some() { "start" } else { "end" }), "only work away has times");
    }
    if code.means == Meaning::Off && code.hours.is_some_and(|hours| hours > 0.0) {
        checker.complain(at("hours"), "a day off has no hours; paid time off is `leave`");
    }
}

/// Without times of its own, it is taken to start at nine.
fn away(code: &description::Code) -> Kind {
    const USUAL_MINUTES: u32 = 8 * 60;
    let start = code.start.map_or(NaiveTime::MIN + TimeDelta::hours(9), |start| start.0);
    let minutes = code.hours.map_or(USUAL_MINUTES, minutes);
    let end = code.end.map_or(start + TimeDelta::minutes(minutes.clamp(1, 14 * 60).into()), |end| end.0);
    Kind {
        name: code.code.clone(),
        code: code.code.clone(),
        clock: Clock { start, end, minutes },
        is_night: false,
        is_away: true,
        is_usual_day: code.hours.is_none(),
        not_next: Duties::NONE,
        covers: Duties::NONE,
    }
}
