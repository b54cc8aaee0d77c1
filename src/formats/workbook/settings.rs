//! The two sheets that give a value to each of some names: Settings and Rules.

use serde_json::{Map, Value as Json};

use super::Version;
use super::findings::{Cell, Findings};
use super::layout::{Column, Kind, Need, SETTINGS, column};
use super::numbers;
use super::table::Table;
use super::values::{Reader, stand_in};
use super::written::Order;
use crate::description::{self, Names, Origins, Place, RuleName, VERSION, Weights, key};
use crate::error::quoted;
use crate::formats::sheets::{Book, Sheet, Value};

/// A row of the Settings sheet.
pub struct Setting {
    pub column: Column,
    pub remark: &'static str,
}

pub const DATE_ORDER: &str = "Date order";
pub const FORMAT_VERSION: &str = "Format version";

pub const ALL: [Setting; 9] = [
    Setting { column: column("Ward", Kind::Text).or(&["name", "ward name", "unit"]), remark: "Its name." },
    Setting {
        column: column("Start", Kind::Date).filled().or(&["start date", "from", "first day"]),
        remark: "The first day to plan.",
    },
    Setting {
        column: column("End", Kind::Date).filled().or(&["end date", "to", "until", "last day"]),
        remark: "The last day to plan.",
    },
    Setting {
        column: column("Demand known until", Kind::Date),
        remark: "Optional. Only days up to this one are filled; the later ones are allowed for.",
    },
    Setting {
        column: column("Least rest hours", Kind::Hours).or(&["min rest hours", "minimum rest hours"]),
        remark: "Optional. Between any two shifts of a person.",
    },
    Setting {
        column: column("Time zone", Kind::Text).or(&["timezone"]),
        remark: "Optional, for calendars: such as Europe/London. Without it they hold plain local times.",
    },
    Setting {
        column: column("Least weekly rest hours", Kind::Hours)
            .or(&["min weekly rest hours", "minimum weekly rest hours"]),
        remark: "Optional. One unbroken rest of this length in each Monday to Sunday.",
    },
    Setting {
        column: column(DATE_ORDER, Kind::Text).or(&["date format"]),
        remark: "Optional, for dates such as 03/04/2027: day first or month first.",
    },
    Setting { column: column(FORMAT_VERSION, Kind::Whole), remark: "Leave as it is." },
];

pub fn remark_on(rule: RuleName) -> &'static str {
    match rule {
        RuleName::WantedCover => "Per person missing from the wanted cover.",
        RuleName::OverCover => "Per person beyond it.",
        RuleName::Hours => "Per hour outside a contract's limits.",
        RuleName::Shifts => "Per shift outside them.",
        RuleName::Nights => "Per night shift too many.",
        RuleName::Weekends => "Per working weekend too many.",
        RuleName::WholeWeekends => "Per weekend with just one of its days worked.",
        RuleName::DaysInARow => "Per day by which a run of work is too short or too long.",
        RuleName::DaysOffInARow => "The same for a run of days off.",
        RuleName::SameShiftInARow => "The same for a run of one shift.",
        RuleName::Successions => "Per shift that follows one it may not, or leaves too little rest.",
        RuleName::Requests => "Per day of a refused wish, unless it has a weight of its own.",
        RuleName::Fairness => "Per night, weekend, holiday or refused wish away from a person's fair share.",
        RuleName::NightBeforeLeave => "Per shift that runs past midnight into leave.",
        RuleName::WeeklyRest => "Per week without the rest that Settings asks for.",
    }
}

/// A table whose rows each name something and give its value.
#[derive(Clone, Default)]
pub struct Pairs {
    pub table: Option<Table>,
    /// By name.
    pub rows: Vec<Option<usize>>,
}

impl Pairs {
    fn find(book: &Book, table: Option<Table>, names: &Names, findings: &Findings) -> Self {
        let mut rows = vec![None; names.len()];
        for (table, &row) in table.iter().flat_map(|table| table.rows.iter().map(move |row| (table, row))) {
            let name = Cell::at(&book.sheets[table.sheet], row, table.columns[0].unwrap_or(0));
            match names.find(name.text().trim_end_matches(':')) {
                _ if findings.has_had_enough() => break,
                _ if name.is_blank() => {
                    findings.complain(name, format_args!("`{}` is empty", table.layout.columns[0].heading))
                }
                Ok(index) if rows[index].replace(row).is_some() => {
                    findings.complain(name, format_args!("this {} is given twice", names.what))
                }
                Ok(_) => {}
                Err(cause) => findings.complain(name, cause),
            }
        }
        Self { table, rows }
    }

    pub fn of_settings(book: &Book, findings: &Findings) -> Self {
        let mut names = Names::of("setting", ALL.iter().map(|setting| setting.column.heading));
        for (index, setting) in ALL.iter().enumerate() {
            setting.column.synonyms.iter().for_each(|synonym| _ = names.alias(synonym, index));
        }
        Self::find(book, Table::find(book, &SETTINGS, Version::Two, findings).pop(), &names, findings)
    }

    pub fn of_rules(book: &Book, table: Option<Table>, findings: &Findings) -> Self {
        Self::find(book, table, &Names::of("rule", RuleName::ALL.map(RuleName::label)), findings)
    }

    fn value<'a>(&self, book: &'a Book, index: usize) -> Option<Cell<'a>> {
        let table = self.table.as_ref()?;
        Some(Cell::at(&book.sheets[table.sheet], self.rows[index]?, table.columns[1]?))
    }

    fn setting<'a>(&self, book: &'a Book, heading: &str) -> Option<Cell<'a>> {
        self.value(book, position(heading)).filter(|cell| !cell.is_blank())
    }

    pub fn version(&self, book: &Book, findings: &Findings) -> Version {
        let Some(cell) = self.setting(book, FORMAT_VERSION) else { return Version::Unstated };
        match numbers::number(cell.value()) {
            Some(1.0) => return Version::One,
            Some(2.0) => {}
            _ => findings.complain_of_book(format_args!(
                "{}: the workbook has format version {}, but this program reads versions 1 and {VERSION}",
                cell.address(),
                cell.text()
            )),
        }
        Version::Two
    }

    pub fn date_order(&self, book: &Book, findings: &Findings) -> Option<Order> {
        let cell = self.setting(book, DATE_ORDER)?;
        match key(&cell.text()).chars().next() {
            Some('d') => return Some(Order::DayFirst),
            Some('m') => return Some(Order::MonthFirst),
            Some('y') => {}
            _ => findings.complain(
                cell,
                format_args!("expected day first or month first, found {}", quoted(&cell.text())),
            ),
        }
        None
    }

    pub fn dates<'a>(&self, book: &'a Book) -> Vec<Cell<'a>> {
        let dated = ALL.iter().filter(|setting| setting.column.kind == Kind::Date);
        dated.filter_map(|setting| self.setting(book, setting.column.heading)).collect()
    }

    /// The settings, and whether the period among them is real.
    pub fn settings(
        &self,
        book: &Book,
        reader: &Reader,
        origins: &mut Origins,
    ) -> (description::Settings, bool) {
        let (mut fields, mut has_period) = (Map::new(), true);
        for (index, Setting { column, .. }) in
            ALL.iter().enumerate().filter(|(_, setting)| setting.is_described())
        {
            let cell = self.value(book, index);
            origins.cells.extend(cell.map(|cell| (format!("settings.{}", column.field()), cell.address())));
            let value = cell.and_then(|cell| reader.read(cell, column.kind, &self.dates(book)));
            if column.need == Need::Value && value.is_none() {
                has_period = false;
                match cell {
                    Some(cell) if cell.is_blank() => {
                        reader.findings.complain(cell, format_args!("`{}` is empty", column.heading))
                    }
                    None if self.table.is_some() => reader.findings.complain_of_book(format_args!(
                        "Settings: the setting `{}` is missing",
                        column.heading
                    )),
                    _ => {}
                }
                fields.insert(column.field(), stand_in(column.kind));
            }
            fields.extend(value.map(|value| (column.field(), value)));
        }
        (serde_json::from_value(Json::Object(fields)).unwrap_or_default(), has_period)
    }

    pub fn weights(&self, book: &Book, reader: &Reader, origins: &mut Origins) -> Weights {
        let weight = |(index, rule): (usize, RuleName)| {
            let cell = self.value(book, index)?;
            origins.cells.insert(Place::Rule(rule).to_string(), cell.address());
            if cell.is_blank() {
                reader.findings.complain(cell, "`Weight` is empty");
            }
            Some((rule, reader.read(cell, Kind::Weight, &[])?.try_into().ok()?))
        };
        RuleName::ALL.into_iter().enumerate().filter_map(weight).collect()
    }

    /// The row is added if the name has none.
    pub fn set(&mut self, sheet: &mut Sheet, index: usize, name: &str, value: Value) {
        let Some(table) = &mut self.table else { return };
        let row = *self.rows[index].get_or_insert_with(|| {
            let row = table.add_row(sheet);
            table.set(sheet, row, 0, name.into());
            row
        });
        table.set(sheet, row, 1, value);
    }
}

pub fn position(heading: &str) -> usize {
    ALL.iter().position(|setting| setting.column.heading == heading).unwrap_or(0)
}

impl Setting {
    /// Whether it is about the ward, rather than about how the workbook is read.
    pub fn is_described(&self) -> bool {
        ![DATE_ORDER, FORMAT_VERSION].contains(&self.column.heading)
    }
}
