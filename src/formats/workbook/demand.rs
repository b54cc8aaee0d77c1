//! The Demand and Exceptions sheets.

use std::collections::{HashMap, HashSet};

use super::Settings;
use super::layout::{DEMAND, EXCEPTIONS, LEVELS};
use super::requests::dates;
use super::shifts::Shifts;
use super::weights::{Name, Weights};
use crate::formats::sheets::{Book, Line, Mistakes, Names, Table, key};
use crate::model::{ANYONE, Cover, Demand, Slot, WEEK, WEEKDAYS, Weight};

/// By level: the number, and its cell.
type Levels = [Option<(u32, String)>; 2];

/// The demand for a given number of skills, which is settled later; and the cell behind each minimum.
pub fn read(
    book: &Book,
    settings: &Settings,
    shifts: &Shifts,
    skills: &mut Names,
    weights: &Weights,
    mistakes: &Mistakes,
) -> (impl Fn(usize) -> Demand + use<>, HashMap<Slot, String>) {
    let mut post = |line: &Line| {
        let (shift, skill) = (line.get("Shift").required().among(&shifts.names), line.get("Skill"));
        let skill = if ["", "any", ANYONE].contains(&key(&skill.text()).as_str()) {
            Some(skills.add(ANYONE))
        } else {
            skill.among(skills)
        };
        shift.zip(skill)
    };
    let (mut levels, mut seen): (HashMap<Slot, Levels>, _) = (HashMap::new(), HashSet::new());
    for line in Table::find(book, &DEMAND, mistakes).iter().flat_map(Table::lines) {
        let level = line.get("Level").among(&Names::of("level", LEVELS)).unwrap_or(0);
        let numbers = WEEKDAYS
            .map(|day| line.get(&day[..3]))
            .map(|cell| cell.whole().map(|number| (number, cell.address())));
        let Some((shift, skill)) = post(&line) else { continue };
        if !seen.insert((shift, skill, level)) {
            line.get("Shift").complain("duplicate demand: an earlier row has this shift, skill and level");
        }
        for (weekday, number) in numbers.iter().enumerate() {
            for day in (settings.first(weekday)..settings.days).step_by(WEEK) {
                levels.entry(Slot { day, shift, skill }).or_default()[level] = number.clone();
            }
        }
    }
    for line in Table::find(book, &EXCEPTIONS, mistakes).iter().flat_map(Table::lines) {
        let numbers = ["Required", "Wanted"]
            .map(|heading| line.get(heading))
            .map(|cell| cell.whole().map(|number| (number, cell.address())));
        if line.get("Wanted").is_blank() {
            line.get("Required").required();
        }
        let (Some((from, to)), Some((shift, skill))) = (dates(&line, "Date"), post(&line)) else { continue };
        levels.extend(settings.days_of(from, to).map(|day| (Slot { day, shift, skill }, numbers.clone())));
    }
    let (under, over) = (
        weights.get(Name::WantedCover).0.unwrap_or(Weight::FREE),
        weights.get(Name::Surplus).0.unwrap_or(Weight::FREE),
    );
    let (mut covers, mut sources) = (HashMap::new(), HashMap::new());
    for (slot, [required, wanted]) in levels {
        let optimal = required.clone().max(wanted).unwrap_or_default();
        let (minimum, source) =
            if under == Weight::Hard { optimal.clone() } else { required.unwrap_or_default() };
        covers.insert(slot, Cover { minimum, optimal: optimal.0, under: under.soft().unwrap_or(0), over });
        sources.insert(slot, source);
    }
    let (days, shifts, unwanted) = (settings.days, shifts.names.len(), Cover { over, ..Cover::NONE });
    (
        move |skills| {
            Demand::from_fn(days, shifts, skills, |slot| covers.get(&slot).copied().unwrap_or(unwanted))
        },
        sources,
    )
}
