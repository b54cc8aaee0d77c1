//! The sheets without a workbook, for editing them cell by cell. Cells are read as a workbook's are.
//!
//! A row is an object of the JSON form. A text that cannot be read stays in its cell, so that it can be mended there.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json, json};

use super::dates::Dates;
use super::findings::{Cell, Findings};
use super::layout::{Column, Kind, LISTS, Layout, Need, RULES, SETTINGS, column};
use super::settings::{self, remark_on};
use super::values::{Reader, stand_in, typed};
use crate::description::{Day, Description, RuleName, VERSION, key};
use crate::formats::sheets::Sheet;

/// The key of a cell's text that could not be read. The cause stands beside it.
const UNREAD: &str = "unread";

type Row = Map<String, Json>;

/// By the key of a sheet in the JSON form. Settings and Rules have one row, with a field for each name.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Tables(BTreeMap<String, Vec<Row>>);

/// A cell of the tables.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Spot {
    pub sheet: String,
    pub row: usize,
    pub field: String,
}

/// What a table looks like.
#[derive(Serialize)]
pub struct Outline {
    pub sheet: &'static str,
    pub title: &'static str,
    pub note: &'static str,
    pub is_list: bool,
    pub fields: Vec<Field>,
}

#[derive(Serialize)]
pub struct Field {
    pub field: String,
    pub heading: &'static str,
    pub remark: &'static str,
    /// Such as `number` or `date`.
    pub shape: &'static str,
    /// Words that it may hold.
    pub words: Vec<String>,
    #[serde(skip)]
    column: Column,
}

impl Field {
    fn new(column: Column, remark: &'static str) -> Self {
        let weekdays = || Day::WEEKDAYS.iter().map(|day| format!("{day:?}"));
        let owned = |words: &[&str]| words.iter().map(|&word| word.into()).collect_vec();
        let (shape, words) = match column.kind {
            Kind::Text | Kind::Name => ("text", Vec::new()),
            Kind::Names | Kind::Words => ("list", Vec::new()),
            Kind::Whole | Kind::Number | Kind::Share | Kind::Hours | Kind::DayHours | Kind::Balance => {
                ("number", Vec::new())
            }
            Kind::Date => ("date", Vec::new()),
            Kind::Time => ("time", Vec::new()),
            Kind::Flag => ("word", owned(&["yes", "no"])),
            Kind::Weight => ("word", owned(&["hard", "off"])),
            Kind::Per => ("word", owned(&["period", "week", "4 weeks", "month"])),
            Kind::Weekday => ("word", weekdays().collect()),
            Kind::Days => ("list", weekdays().chain(owned(&["Mon-Fri", "weekends", "holidays"])).collect()),
            Kind::Choice(choices) => ("word", choices.iter().map(|spellings| spellings[0].into()).collect()),
        };
        Self { field: column.field(), heading: column.heading, remark, shape, words, column }
    }

    fn text_in(&self, row: &Row) -> String {
        row.get(&self.field).map_or(String::new(), |value| match value[UNREAD].as_str() {
            Some(text) => text.into(),
            None => typed(value, self.column.kind).to_string(),
        })
    }
}

impl Outline {
    pub fn all() -> Vec<Self> {
        let of = |sheet, layout: &Layout, is_list, fields| Self {
            sheet,
            title: layout.sheet,
            note: layout.note,
            is_list,
            fields,
        };
        let settings = settings::ALL.iter().filter(|setting| setting.is_described());
        let settings = settings.map(|setting| Field::new(setting.column, setting.remark));
        let rules = RuleName::ALL.map(|rule| Field::new(column(rule.label(), Kind::Weight), remark_on(rule)));
        let lists = LISTS.map(|(part, layout)| {
            of(part.0, layout, true, layout.columns.iter().map(|&column| Field::new(column, "")).collect())
        });
        [of("settings", &SETTINGS, false, settings.collect())]
            .into_iter()
            .chain(lists)
            .chain([of("rules", &RULES, false, rules.into())])
            .collect()
    }
}

impl Tables {
    /// Every rule shows its weight, the usual ones too.
    pub fn of(description: &Description) -> Self {
        let mut description = description.clone();
        for rule in RuleName::ALL {
            description.rules.entry(rule).or_insert(rule.usual_weight());
        }
        let whole = json!(description);
        let rows = |outline: Outline| {
            let part = &whole[outline.sheet];
            let items = part.as_array().map_or(std::slice::from_ref(part), Vec::as_slice);
            (outline.sheet.into(), items.iter().filter_map(Json::as_object).cloned().collect())
        };
        Self(Outline::all().into_iter().map(rows).collect())
    }

    pub fn rows(&self, sheet: &str) -> &[Row] {
        self.0.get(sheet).map_or(&[], Vec::as_slice)
    }

    /// The values of a column.
    pub fn column_mut(&mut self, sheet: &str, field: &str) -> impl Iterator<Item = &mut Json> {
        self.0.get_mut(sheet).into_iter().flatten().filter_map(move |row| row.get_mut(field))
    }

    /// By row and field, as they would be typed.
    pub fn texts(&self, outline: &Outline) -> Vec<Vec<String>> {
        let texts = |row| outline.fields.iter().map(|field| field.text_in(row)).collect();
        self.rows(outline.sheet).iter().map(texts).collect()
    }

    /// `None` if there is no such list.
    pub fn add_row(&mut self, sheet: &str) -> Option<()> {
        LISTS.iter().find(|(part, _)| part.0 == sheet)?;
        self.0.entry(sheet.into()).or_default().push(Row::new());
        Some(())
    }

    /// `None` if there is no such row in a list.
    pub fn remove_row(&mut self, sheet: &str, row: usize) -> Option<Row> {
        LISTS.iter().find(|(part, _)| part.0 == sheet)?;
        self.0.get_mut(sheet).filter(|rows| row < rows.len()).map(|rows| rows.remove(row))
    }

    /// `None` if there is no such cell.
    pub fn enter(&mut self, spot: &Spot, text: &str) -> Option<()> {
        let outline = Outline::all().into_iter().find(|outline| outline.sheet == spot.sheet)?;
        let field = outline.fields.iter().find(|field| field.field == spot.field)?;
        let value = self.value_of(text, field.column.kind);
        let row = self.0.get_mut(&spot.sheet)?.get_mut(spot.row)?;
        match value {
            Some(value) => row.insert(spot.field.clone(), value),
            None => row.shift_remove(&spot.field),
        };
        Some(())
    }

    fn value_of(&self, text: &str, kind: Kind) -> Option<Json> {
        let date = |field| self.rows("settings").first()?.get(field)?.as_str()?.parse().ok();
        let mut dates = Dates::default();
        dates.period = date("start").zip(date("end")).map(|(start, end)| start..=end);
        let names = LISTS.iter().flat_map(|(part, layout)| {
            let naming = layout.columns.iter().filter(|column| column.kind == Kind::Name);
            naming.flat_map(|column| {
                self.rows(part.0).iter().filter_map(|row| row.get(&column.field())?.as_str().map(key))
            })
        });
        let (findings, sheet) = (Findings::default(), Sheet::new("", vec![vec![text.into()]]));
        let reader = Reader { findings: &findings, dates, names: names.collect() };
        let value = reader.read(Cell::at(&sheet, 0, 0), kind, &[]);
        match findings.finish().0.pop() {
            Some(flaw) => Some(json!({UNREAD: text, "cause": flaw.message})),
            None => value,
        }
    }

    /// The description without a roster, and the cells that are unread or must not be blank. Those hold stand-ins.
    pub fn read(&self) -> serde_json::Result<(Description, Vec<(Spot, String)>)> {
        let (mut whole, mut flaws) = (json!({"version": VERSION}), Vec::new());
        for Outline { sheet, is_list, fields, .. } in Outline::all() {
            let mut rows = self.rows(sheet).to_vec();
            for (index, row) in rows.iter_mut().enumerate() {
                for Field { field, column, .. } in &fields {
                    let cause = match row.get(field) {
                        Some(value) => value["cause"].as_str().map(String::from),
                        None => {
                            (column.need == Need::Value).then(|| format!("`{}` is empty", column.heading))
                        }
                    };
                    let Some(cause) = cause else { continue };
                    flaws.push((Spot { sheet: sheet.into(), row: index, field: field.clone() }, cause));
                    match column.need {
                        Need::Value => row.insert(field.clone(), stand_in(column.kind)),
                        _ => row.shift_remove(field),
                    };
                }
            }
            whole[sheet] = if is_list { rows.into() } else { rows.pop().into() };
        }
        Ok((serde_json::from_value(whole)?, flaws))
    }
}

#[cfg(test)]
mod tests {
    use chrono::NaiveDate;
    use clap::ValueEnum;

    use super::*;
    use crate::examples::Example;

    fn start() -> NaiveDate {
        NaiveDate::from_ymd_opt(2027, 1, 1).unwrap()
    }

    #[test]
    fn typing_every_cell_again_gives_the_same_ward() {
        for example in Example::value_variants() {
            let tables = Tables::of(&example.describe(start()));
            let mut again = tables.clone();
            for outline in Outline::all() {
                for (row, texts) in tables.texts(&outline).into_iter().enumerate() {
                    for (field, text) in outline.fields.iter().zip(texts).filter(|(_, text)| !text.is_empty())
                    {
                        let spot = Spot { sheet: outline.sheet.into(), row, field: field.field.clone() };
                        again.enter(&spot, &text).unwrap();
                    }
                }
            }
            let ((before, _), (after, flaws)) = (tables.read().unwrap(), again.read().unwrap());
            assert!(flaws.is_empty());
            assert_eq!(json!(before), json!(after));
        }
    }

    #[test]
    fn an_unread_text_stays_in_its_cell_with_the_cause() {
        let mut tables = Tables::of(&Example::Students.describe(start()));
        let spot = Spot { sheet: "shifts".into(), row: 1, field: "start".into() };
        tables.enter(&spot, "soon").unwrap();
        let outline = Outline::all().into_iter().find(|outline| outline.sheet == "shifts").unwrap();
        assert_eq!(tables.texts(&outline)[1][1], "soon");
        let flaws = tables.read().unwrap().1;
        assert!(flaws == [(spot, "expected a time such as 07:30, found `soon`".into())]);
    }
}
