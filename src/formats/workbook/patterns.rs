//! The Patterns sheet: unwanted runs of days, typed as words.

use super::Settings;
use super::layout::PATTERNS;
use super::shifts::{OFF_WORDS, Shifts};
use super::weights::weight;
use crate::formats::LONGEST_PATTERN;
use crate::formats::sheets::{Book, Cell, Line, Mistakes, Names, Table, key};
use crate::model::{Anchor, Count, Duties, Pattern, Rule, Topic, Weight};

/// Each rule with its cell, and the one contract that it is for, if any.
pub fn read(
    book: &Book,
    settings: &Settings,
    shifts: &Shifts,
    contracts: &Names,
    mistakes: &Mistakes,
) -> Vec<(Option<usize>, (Rule, String))> {
    let rule = |line: Line| {
        let (cell, weight) = (line.get("Pattern").required(), weight(line.get("Weight").required()));
        let anchor = line
            .get("Starts on")
            .weekday()
            .map_or(Anchor::Anywhere, |weekday| Anchor::Weekly(settings.first(weekday)));
        let (contract, days) = (line.get("Contract").among(contracts), cell.list());
        cell.read(format_args!("a pattern of 1 to {LONGEST_PATTERN} days"), |_| {
            (1..=LONGEST_PATTERN).contains(&days.len()).then_some(())
        })?;
        let pattern = Pattern::new(days.iter().map(|day| duties(&cell, &key(day), shifts)), anchor);
        let count =
            Count::unwanted(Topic::Patterns, vec![pattern], weight.filter(|&weight| weight != Weight::FREE)?);
        Some((contract, (Rule::Count(count), cell.address())))
    };
    Table::find(book, &PATTERNS, mistakes).iter().flat_map(Table::lines).filter_map(rule).collect()
}

fn duties(cell: &Cell, text: &str, shifts: &Shifts) -> Duties {
    match (text, text.strip_prefix("not "), text.split_once(" or ")) {
        _ if shifts.names.find(text).is_ok() => shifts.names.find(text).map_or(Duties::NONE, Duties::shift),
        (_, Some(rest), _) if text.len() < 1000 => Duties::ANY - duties(cell, rest, shifts),
        (_, _, Some((one, others))) if text.len() < 1000 => {
            duties(cell, one, shifts) | duties(cell, others, shifts)
        }
        ("work", ..) => Duties::WORK,
        ("any", ..) => Duties::ANY,
        _ if OFF_WORDS.contains(&text) => Duties::REST,
        _ => cell.part_among(text, &shifts.names).map_or(Duties::NONE, Duties::shift),
    }
}
