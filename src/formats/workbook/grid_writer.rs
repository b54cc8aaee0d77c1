//! The Roster sheet as it is written: coloured, with totals beside it and cover under it.

use std::collections::BTreeSet;
use std::ops::Range;

use chrono::{Datelike, NaiveDate};
use itertools::Itertools;

use super::Workbook;
use super::grid::{COVER_MARK, Grid, TOTALS};
use super::layout::ROSTER;
use super::shifts::OFF_WORDS;
use crate::formats::sheets::{Choices, Sheet, Style, Value};
use crate::model::{Row, SATURDAY, Topic, WEEK, shift_of};

/// The fills of day shifts, and the fill and ink of nights and of days off.
const FILLS: [u32; 6] = [0xFDF0B0, 0xF8C9A0, 0xBFE8D6, 0xBFE0F5, 0xE6C8DC, 0xD9D2A8];
const NIGHT: (u32, u32) = (0x33507A, 0xFFFFFF);
const FREE: (u32, u32) = (0xFFFFFF, 0x808080);

/// What stands beside and under a planned roster.
#[derive(Default)]
pub struct Figures {
    /// By nurse, in the order of `TOTALS`.
    pub totals: Vec<[f64; 4]>,
    /// A label, and by day the people that there are and that are wanted.
    pub cover: Vec<(String, Vec<(u32, u32)>)>,
}

impl Grid {
    /// The sheet with the first days of the period filled from `planned`, and all else as it was.
    pub fn sheet(&self, workbook: &Workbook, planned: &[Row], figures: &Figures) -> Sheet {
        let (settings, header) = (&workbook.settings, self.header);
        let dates: BTreeSet<NaiveDate> =
            self.dates.keys().copied().chain((0..settings.days).map(|day| settings.date(day))).collect();
        let first_date = self.dates.values().copied().min().unwrap_or(usize::MAX);
        let name_column = ROSTER.column(&self.old, "Name").unwrap_or(0);
        let (left, right): (Vec<usize>, Vec<usize>) =
            self.own_columns.iter().partition(|&&column| column < first_date || column == name_column);
        let (days, totals) = (left.len()..left.len() + dates.len(), left.len() + dates.len());
        let own = || (0..).zip(&left).chain((totals + TOTALS.len()..).zip(&right));
        let name_at = left.iter().position(|&column| column == name_column).unwrap_or(0);
        let mut sheet = Sheet::new(&self.old.name, self.old.rows[..header].to_vec());
        let put = |sheet: &mut Sheet, row, column, value, style| {
            sheet.set(row, column, value);
            sheet.look.styles.insert((row, column), style);
        };
        own().for_each(|(column, &old)| {
            put(&mut sheet, header, column, self.old.get(header, old).clone(), Style::Header)
        });
        (totals..)
            .zip(TOTALS)
            .for_each(|(column, heading)| put(&mut sheet, header, column, heading.into(), Style::Header));
        for (column, &date) in days.clone().zip(&dates) {
            let style = Style::Day {
                is_weekend: date.weekday().num_days_from_monday() as usize >= SATURDAY,
                is_past: date < settings.start,
            };
            put(&mut sheet, header, column, Value::Date(date), style);
            // Of the history, only the last week is shown.
            let longest = workbook.codes.iter().map(|code| code.chars().count()).max().unwrap_or(0);
            sheet.look.widths.insert(
                column,
                if (settings.start - date).num_days() > WEEK as i64 {
                    0.0
                } else {
                    (longest + 1).clamp(4, 20) as f64
                },
            );
        }
        let newcomers =
            (0..self.entries.len()).filter(|&nurse| self.rows.iter().all(|known| known.1 != Some(nurse)));
        let people =
            self.rows.iter().copied().chain(newcomers.map(|nurse| (usize::MAX, Some(nurse)))).collect_vec();
        for (row, &(old_row, nurse)) in (header + 1..).zip(&people) {
            own().for_each(|(column, &old)| sheet.set(row, column, self.old.get(old_row, old).clone()));
            let Some(nurse) = nurse else { continue };
            sheet.set(row, name_at, workbook.ward.nurses[nurse].name.as_str().into());
            for (column, &date) in days.clone().zip(&dates) {
                let day = usize::try_from((date - settings.start).num_days()).ok();
                let old = self.entry(nurse, date).map(|entry| entry.0);
                let duty = day.and_then(|day| planned.get(nurse)?.get(day).copied()).or(old);
                let is_leave = workbook.ward.nurses[nurse]
                    .wishes
                    .iter()
                    .any(|wish| Some(wish.day) == day && wish.topic == Topic::Leave);
                let value = match duty.map(shift_of) {
                    None => Value::Empty,
                    Some(Some(shift)) => workbook.codes[shift].as_str().into(),
                    Some(None) if old == duty => self.old.get(old_row, self.dates[&date]).clone(),
                    Some(None) => OFF_WORDS[if is_leave { 2 } else { 0 }].into(),
                };
                let (fill, ink) = duty.and_then(shift_of).map_or(FREE, |shift| colours(workbook, shift));
                put(&mut sheet, row, column, value, Style::Duty(fill, ink));
            }
            for (column, &total) in (totals..).zip(figures.totals.get(nurse).into_iter().flatten()) {
                put(&mut sheet, row, column, Value::Number(total), Style::Figure { is_short: false });
            }
        }
        let first_day = days.start + dates.range(..settings.start).count();
        for (row, (label, cover)) in (header + people.len() + 2..).zip(&figures.cover) {
            put(&mut sheet, row, name_at, Value::Text(format!("{COVER_MARK}{label}")), Style::Note);
            for (column, &(staffed, wanted)) in (first_day..).zip(cover) {
                put(
                    &mut sheet,
                    row,
                    column,
                    Value::Text(format!("{staffed} of {wanted}")),
                    Style::Figure { is_short: staffed < wanted },
                );
            }
        }
        dress(&mut sheet, workbook, header + 1..header + 1 + people.len(), days);
        sheet
    }
}

fn colours(workbook: &Workbook, shift: usize) -> (u32, u32) {
    if workbook.clocks[shift].is_night() { NIGHT } else { (FILLS[shift % FILLS.len()], 0) }
}

fn dress(sheet: &mut Sheet, workbook: &Workbook, rows: Range<usize>, columns: Range<usize>) {
    let (settings, look) = (&workbook.settings, &mut sheet.look);
    look.styles.extend((0..rows.start - 1).map(|row| ((row, 0), Style::Note)));
    look.frozen = (rows.start, columns.start);
    look.heading =
        Some(format!("{}, {} to {}", settings.name, settings.start, settings.date(settings.days - 1)));
    let words = workbook.codes.iter().cloned().chain([OFF_WORDS[0].into()]);
    look.choices = vec![(
        rows.clone(),
        columns.clone(),
        Choices::Words(words.clone().filter(|word| !word.contains([',', '"'])).collect()),
    )];
    let inks = (0..workbook.codes.len()).map(|shift| colours(workbook, shift)).chain([FREE]);
    look.colours =
        words.zip(inks).chain([(String::new(), FREE)]).map(|(word, (fill, ink))| (word, fill, ink)).collect();
    look.coloured = (rows, columns);
}
