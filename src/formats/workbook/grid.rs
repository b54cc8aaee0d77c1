//! The Roster sheet: names down, dates across.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use itertools::Itertools;

use super::layout::ROSTER;
use super::shifts::{OFF_WORDS, Shifts};
use crate::formats::sheets::{Book, Mistakes, Names, Sheet, Table, key};
use crate::model::{Duties, Duty, OFF, Stretch, duty_of};

/// The rows that start with this, and the columns with these headings, are written anew each time.
pub const COVER_MARK: &str = "Cover: ";
pub const TOTALS: [&str; 4] = ["Shifts", "Hours", "Nights", "Weekends"];

#[derive(Default)]
pub struct Grid {
    /// By nurse: each filled cell, with its address.
    pub entries: Vec<BTreeMap<NaiveDate, (Duty, String)>>,
    /// The rest of the sheet, which is kept: its header row, its columns and its rows, with whose they are.
    pub old: Sheet,
    pub header: usize,
    pub dates: BTreeMap<NaiveDate, usize>,
    pub own_columns: Vec<usize>,
    pub rows: Vec<(usize, Option<usize>)>,
}

impl Grid {
    pub fn read(book: &Book, shifts: &Shifts, people: &Names, mistakes: &Mistakes) -> Self {
        let entries = vec![BTreeMap::new(); people.len()];
        let Some(table) = Table::find(book, &ROSTER, mistakes) else {
            let name = book.position(ROSTER.sheet).map_or(ROSTER.sheet, |index| &book.sheets[index].name);
            return Self {
                entries,
                old: Sheet::new(name, ROSTER.sheet([]).rows),
                header: 1,
                own_columns: vec![0],
                ..Self::default()
            };
        };
        let mut grid = Self { entries, old: table.sheet.clone(), header: table.header, ..Self::default() };
        for column in 0..table.sheet.rows.iter().skip(table.header).map(Vec::len).max().unwrap_or(0) {
            let cell = table.at(table.header, column);
            if !cell.looks_like_date() {
                grid.own_columns.extend((!TOTALS.map(key).contains(&key(&cell.text()))).then_some(column));
            } else if let Some(date) = cell.date().filter(|&date| grid.dates.insert(date, column).is_some()) {
                cell.complain(format_args!("{date} has two columns"));
            }
        }
        let name_column = ROSTER.column(table.sheet, "Name").unwrap_or(0);
        for row in (table.header + 1..table.sheet.rows.len()).take_while(|_| !mistakes.are_many()) {
            let name = table.at(row, name_column);
            if key(&name.text()).starts_with(&key(COVER_MARK))
                || (0..table.sheet.rows[row].len()).all(|column| table.at(row, column).is_blank())
            {
                continue;
            }
            // A row without shifts may be a heading, or that of someone who has left.
            let has_shifts = grid.dates.values().any(|&column| !table.at(row, column).is_blank());
            let nurse = if has_shifts { name.among(people) } else { people.find(&name.text()).ok() };
            if nurse.is_some() && grid.rows.iter().any(|known| known.1 == nurse) {
                name.complain("this person has two rows");
            }
            grid.rows.push((row, nurse));
            for (&date, cell) in grid
                .dates
                .iter()
                .map(|(date, &column)| (date, table.at(row, column)))
                .filter(|(_, cell)| !cell.is_blank())
            {
                if name.is_blank() {
                    name.complain("this row has shifts but no name");
                }
                let duty = if OFF_WORDS.contains(&key(&cell.text()).as_str()) {
                    Some(OFF)
                } else {
                    cell.among(&shifts.names).map(duty_of)
                };
                nurse
                    .zip(duty)
                    .into_iter()
                    .for_each(|(nurse, duty)| _ = grid.entries[nurse].insert(date, (duty, cell.address())));
            }
        }
        grid
    }

    pub fn entry(&self, nurse: usize, date: NaiveDate) -> Option<&(Duty, String)> {
        self.entries[nurse].get(&date)
    }

    /// The unbroken run of columns before `start`, from her first filled cell on. Blanks after that are days off.
    pub fn history(&self, nurse: usize, start: NaiveDate) -> Vec<Stretch> {
        let dates = std::iter::successors(start.pred_opt(), NaiveDate::pred_opt)
            .take_while(|date| self.dates.contains_key(date))
            .collect_vec();
        let duties = dates
            .iter()
            .rev()
            .map(|&date| self.entry(nurse, date))
            .skip_while(Option::is_none)
            .map(|entry| entry.map_or(OFF, |entry| entry.0));
        duties
            .dedup_with_count()
            .map(|(days, duty)| Stretch { duties: Duties::only(duty), days: days as u32 })
            .collect()
    }
}
