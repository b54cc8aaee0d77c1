//! The Shifts sheet.

use chrono::NaiveDate;
use itertools::Itertools;

use super::Settings;
use super::contracts::Bounds;
use super::layout::SHIFTS;
use super::weights::{Name, Weights};
use crate::formats::sheets::{Book, Mistakes, Names, Table, key};
use crate::formats::{MOST_KINDS, quoted};
use crate::model::{Clock, Count, Duties, Limits, Rule, Runs, Streak, Topic, duty_of};

/// The ways to write a day off. The first is ours.
pub const OFF_WORDS: [&str; 5] = ["-", "off", "leave", "sick", "–"];
const RESERVED: [&str; 2] = ["work", "any"];

pub struct Shifts {
    /// Codes are other spellings of the names.
    pub names: Names,
    pub codes: Vec<String>,
    pub clocks: Vec<Clock>,
    /// Per shift, those that may not follow it, and the cell that says so.
    not_next: Vec<(Duties, String)>,
    runs: Vec<Bounds>,
}

impl Shifts {
    pub fn read(book: &Book, mistakes: &Mistakes) -> Self {
        let (codes, clocks, not_next, runs) = Default::default();
        let mut shifts = Self { names: Names::new("shift", MOST_KINDS), codes, clocks, not_next, runs };
        let Some(table) = Table::find(book, &SHIFTS, mistakes) else {
            shifts.names.is_complete = false;
            return shifts;
        };
        let lines =
            table.lines().filter(|line| line.get("Shift").define(&mut shifts.names).is_some()).collect_vec();
        for (index, line) in lines.iter().enumerate() {
            let code = if line.get("Code").is_blank() { line.get("Shift") } else { line.get("Code") };
            for cell in [line.get("Shift"), code]
                .iter()
                .filter(|cell| OFF_WORDS.iter().chain(&RESERVED).contains(&key(&cell.text()).as_str()))
            {
                cell.complain(format_args!(
                    "{} is a reserved word and cannot name a shift",
                    quoted(&cell.text())
                ));
            }
            if !shifts.names.alias(&code.text(), index) {
                code.complain(format_args!("{} already stands for another shift", quoted(&code.text())));
            }
            let [start, end] =
                ["Start", "End"].map(|heading| line.get(heading).required().time().unwrap_or_default());
            let (from, to) = Clock { start, end, minutes: 0 }.on(NaiveDate::default());
            let minutes = line
                .get("Hours")
                .decimal(24)
                .map_or((to - from).num_minutes() as u32, |hours| (hours * 60.0).round() as u32);
            shifts.clocks.push(Clock { start, end, minutes });
            shifts.codes.push(code.text());
            shifts.runs.push(Bounds::of_days(line, "Min in a row", "Max in a row"));
        }
        for cell in lines.iter().map(|line| line.get("Not followed by")) {
            let banned = cell
                .list()
                .iter()
                .filter_map(|part| cell.part_among(part, &shifts.names))
                .map(duty_of)
                .collect();
            shifts.not_next.push((banned, cell.address()));
        }
        if lines.is_empty() {
            table.at(table.header + 1, 0).complain("expected at least one shift");
        }
        shifts
    }

    pub fn nights(&self) -> Duties {
        self.clocks.iter().positions(Clock::is_night).map(duty_of).collect()
    }

    /// The rules that hold for everyone, each with its cells.
    pub fn rules(&self, settings: &Settings, weights: &Weights) -> Vec<(Rule, String)> {
        let mut rules = Vec::new();
        if let (Some(weight), source) = weights.get(Name::Successions) {
            // Shifts that overlap never follow each other.
            let least = settings.least_rest.as_ref().map_or(0, |rest| rest.0);
            let too_soon = |first: &Clock| {
                self.clocks
                    .iter()
                    .positions(|next| first.rest_before(next) < least)
                    .map(duty_of)
                    .collect::<Duties>()
            };
            let next = self
                .clocks
                .iter()
                .zip(&self.not_next)
                .map(|(clock, named)| too_soon(clock) | named.0)
                .collect_vec();
            let cells = self.not_next.iter().filter(|named| !named.0.is_empty()).map(|named| &named.1);
            let cells =
                cells.chain(settings.least_rest.iter().map(|rest| &rest.1)).chain([&source]).join(", ");
            rules.push((Rule::Count(Count::successions(&next, weight)), cells));
        }
        for (shift, bounds) in self.runs.iter().enumerate() {
            let streak = |limits: Limits| {
                Streak::rule(Topic::Consecutive, Duties::shift(shift), limits, Runs::Ongoing)
            };
            rules.push(bounds.rule(weights.get(Name::SameShift), (1.0, 1.0), streak));
        }
        rules
    }
}
