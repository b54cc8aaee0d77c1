//! Writing a description into a workbook. Only the cells whose values differ are touched.

use std::collections::HashMap;

use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::grid_writer::{self, Figures};
use super::layout::{Kind, LISTS, Layout, Presence, RULES, SETTINGS, SHEETS};
use super::settings::{self, FORMAT_VERSION, Pairs, remark_on};
use super::table::{REMARKS, Table};
use super::values::typed;
use super::{Version, Workbook, looks};
use crate::description::{Description, RuleName, VERSION};
use crate::formats::sheets::{Book, Sheet, Value};

impl Layout {
    /// A new sheet: the note and the header. Settings and Rules have their rows too.
    pub(super) fn blank(&self) -> Sheet {
        let setting = |setting: &settings::Setting| {
            let value = if setting.column.heading == FORMAT_VERSION { VERSION.into() } else { Value::Empty };
            vec![setting.column.heading.into(), value, setting.remark.into()]
        };
        let rule = |rule: &RuleName| {
            vec![
                rule.label().into(),
                typed(&json!(rule.usual_weight()), Kind::Weight),
                remark_on(*rule).into(),
            ]
        };
        let rows = match self.sheet {
            name if name == SETTINGS.sheet => settings::ALL.iter().map(setting).collect(),
            name if name == RULES.sheet => RuleName::ALL.iter().map(rule).collect(),
            _ => Vec::new(),
        };
        let headings =
            self.columns.iter().map(|column| column.heading).chain((!rows.is_empty()).then_some(REMARKS));
        Sheet::new(
            self.sheet,
            [vec![self.note.into()], headings.map(Value::from).collect()].into_iter().chain(rows).collect(),
        )
    }

    /// Adds a new sheet, or fills an empty one. One of the user's own that has the name stays as it is.
    pub(super) fn add_to(&self, book: &mut Book) -> usize {
        let blank = self.blank();
        let is_empty =
            |sheet: &Sheet| (0..sheet.rows.len()).all(|row| super::findings::is_blank_row(sheet, row));
        match self.own_sheet(book) {
            Some(index) if is_empty(&book.sheets[index]) => {
                for (row, values) in blank.rows.into_iter().enumerate() {
                    values
                        .into_iter()
                        .enumerate()
                        .for_each(|(column, value)| book.sheets[index].set(row, column, value));
                }
                index
            }
            _ => {
                book.sheets.push(blank);
                book.sheets.len() - 1
            }
        }
    }
}

impl Workbook {
    /// One with every sheet, and nothing in them.
    pub fn blank() -> Self {
        Self::read(Book::new(SHEETS.iter().map(|layout| layout.blank()).collect()))
    }

    /// The book with another description in it. Without figures, those beside and under the roster stay as they are.
    pub fn revised(&self, description: &Description, figures: Option<&Figures>) -> Book {
        let mut writer = Writer { book: self.book.clone(), needs: Version::One };
        let (before, after) = (json!(self.description), json!(description));
        for ((part, layout), tables) in LISTS.into_iter().zip(&self.lists) {
            let [old, new] =
                [&before, &after].map(|whole| whole[part.0].as_array().map_or(&[][..], Vec::as_slice));
            writer.list(layout, tables.clone(), old, new);
        }
        writer.rules(self.rules.clone(), &self.description, description);
        let mut settings = self.settings.clone();
        for (index, setting) in settings::ALL.iter().enumerate().filter(|(_, setting)| setting.is_described())
        {
            let [old, new] = [&before, &after].map(|whole| &whole["settings"][setting.column.field()]);
            if old != new || !self.is_whole {
                writer.pair(&mut settings, index, setting.column.heading, typed(new, setting.column.kind));
            }
        }
        if writer.needs > self.version {
            writer.pair(&mut settings, settings::position(FORMAT_VERSION), FORMAT_VERSION, VERSION.into());
        }
        let mut book = writer.book;
        grid_writer::write(&mut book, self.grid.clone(), &self.description, description, figures);
        looks::dress(&mut book);
        book
    }
}

struct Writer {
    book: Book,
    /// The version from which all that was written is read.
    needs: Version,
}

impl Writer {
    fn new_table(&mut self, layout: &'static Layout) -> Option<Table> {
        let sheet = layout.add_to(&mut self.book);
        if let Presence::New(since) = layout.presence {
            self.needs = self.needs.max(since);
        }
        Table::in_sheet(&self.book, sheet, layout, Version::Two)
    }

    fn pair(&mut self, pairs: &mut Pairs, index: usize, name: &str, value: Value) {
        if let Some(sheet) = pairs.table.as_ref().map(|table| table.sheet) {
            pairs.set(&mut self.book.sheets[sheet], index, name, value);
        }
    }

    fn rules(&mut self, mut pairs: Pairs, old: &Description, new: &Description) {
        for (index, rule) in RuleName::ALL.into_iter().enumerate() {
            let [before, after] =
                [old, new].map(|ward| ward.rules.get(&rule).copied().unwrap_or(rule.usual_weight()));
            if before == after {
                continue;
            }
            if pairs.table.is_none() {
                pairs.table = self.new_table(&RULES);
                pairs.rows = (0..RuleName::ALL.len())
                    .map(|index| Some(pairs.table.as_ref()?.header + 1 + index))
                    .collect();
            }
            self.pair(&mut pairs, index, rule.label(), typed(&json!(after), Kind::Weight));
        }
    }

    fn list(&mut self, layout: &'static Layout, mut tables: Vec<Table>, old: &[Json], new: &[Json]) {
        let homes = tables
            .iter()
            .enumerate()
            .flat_map(|(index, table)| table.rows.iter().map(move |&row| (index, row)));
        let homes = homes.collect_vec();
        let successors = successors(layout, old, new);
        for (((table, row), before), successor) in homes.into_iter().zip(old).zip(&successors) {
            self.item(&mut tables[table], row, before, successor.map_or(&Json::Null, |index| &new[index]));
        }
        let kept: std::collections::HashSet<usize> = successors.into_iter().flatten().collect();
        for (_, item) in new.iter().enumerate().filter(|(index, _)| !kept.contains(index)) {
            if tables.is_empty() {
                tables.extend(self.new_table(layout));
            }
            let Some(table) = tables.first_mut() else { return };
            let row = table.add_row(&mut self.book.sheets[table.sheet]);
            self.item(table, row, &Json::Null, item);
        }
    }

    fn item(&mut self, table: &mut Table, row: usize, before: &Json, after: &Json) {
        for (index, column) in table.layout.columns.iter().enumerate() {
            let (old, new) = (&before[column.field()], &after[column.field()]);
            if old != new {
                self.needs = self.needs.max(column.since);
                table.set(&mut self.book.sheets[table.sheet], row, index, typed(new, column.kind));
            }
        }
    }
}

/// For each old item, the new one that takes its row, so that the user's own cells stay with whom they concern:
/// an equal one, or one with the same first field, or one in the same place with all the others the same.
fn successors(layout: &Layout, old: &[Json], new: &[Json]) -> Vec<Option<usize>> {
    let fields = layout.columns.iter().map(|column| column.field()).collect_vec();
    let likeness = |item: &Json, fields: &[String]| fields.iter().map(|field| &item[field]).join("\n");
    let (mut successors, mut is_taken) = (vec![None; old.len()], vec![false; new.len()]);
    for compared in [&fields[..], &fields[..1]] {
        let free = new.iter().enumerate().rev().filter(|&(index, _)| !is_taken[index]);
        let mut free: HashMap<String, Vec<usize>> =
            free.map(|(index, item)| (likeness(item, compared), index)).into_group_map();
        for (item, successor) in old.iter().zip(&mut successors).filter(|(_, successor)| successor.is_none())
        {
            *successor = free.get_mut(&likeness(item, compared)).and_then(Vec::pop);
            successor.iter().for_each(|&index| is_taken[index] = true);
        }
    }
    // A new name in another place is another person, whatever they have in common. A place is counted from the last
    // item that was kept. If one of a run has gone, nothing tells which, so none of the run counts as renamed.
    let (mut from, mut to) = (0, 0);
    for run in successors.chunk_by_mut(|a, b| a.is_none() && b.is_none()) {
        match run[0] {
            Some(kept) => to = kept + 1,
            None if is_taken.get(to..to + run.len()).is_some_and(|places| !places.contains(&true)) => {
                for (step, successor) in run.iter_mut().enumerate() {
                    let [before, after] =
                        [&old[from + step], &new[to + step]].map(|it| likeness(it, &fields[1..]));
                    *successor = (before == after).then_some(to + step);
                }
            }
            None => {}
        }
        from += run.len();
    }
    successors
}

#[cfg(test)]
mod tests {
    use super::super::layout::STAFF;
    use super::*;

    #[test]
    fn a_renamed_person_keeps_her_row_unless_a_neighbour_has_gone() {
        let staff =
            |names: &str| names.chars().map(|name| json!({"name": name, "contract": "A"})).collect_vec();
        let after = |names: &str| successors(&STAFF, &staff("abcd"), &staff(names));
        assert_eq!(after("abXd"), [Some(0), Some(1), Some(2), Some(3)]);
        assert_eq!(after("bXd"), [None, Some(0), Some(1), Some(2)]);
        assert_eq!(after("abcXY"), [Some(0), Some(1), Some(2), Some(3)]);
        assert_eq!(after("aXd"), [Some(0), None, None, Some(2)]);
        assert_eq!(after("acdX"), [Some(0), None, Some(1), Some(2)]);
    }
}
