//! One sheet, which remembers what was done to it so that the same can be done to its file.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::iter::repeat_n;

use super::grid::{Area, Axis, Insertion, Place, name_of};
use super::value::Stored;
use super::{Look, Style, Value};

#[derive(Clone, Default)]
pub struct Sheet {
    pub name: String,
    /// To be changed through [`Sheet::set`] only.
    pub rows: Vec<Vec<Value>>,
    /// The formulas that the file has. Their results are the values.
    pub formulas: BTreeMap<Place, String>,
    pub merged: Vec<Area>,
    pub is_hidden: bool,
    /// A sheet that is kept from an `.xlsx` file keeps its own look instead, apart from [`Sheet::set_style`],
    /// [`Sheet::set_width`], and the heading, drop-downs and colours that it got from here earlier.
    pub look: Look,
    /// The cells that hold more than their value.
    pub(super) stored: BTreeMap<Place, Stored>,
    /// The rows and the columns that an `.ods` file hides.
    pub(super) hidden: Vec<(Axis, usize)>,
    /// `None` unless the sheet comes from an `.xlsx` file.
    pub(super) edits: Option<Edits>,
}

/// Places are as they are after all the insertions.
#[derive(Clone, Default)]
pub struct Edits {
    pub insertions: Vec<Insertion>,
    pub cells: BTreeMap<Place, Change>,
    pub widths: BTreeSet<usize>,
}

#[derive(Clone, Copy, Default)]
pub struct Change {
    pub of_value: bool,
    pub of_style: bool,
    /// The value has replaced a formula.
    pub of_formula: bool,
}

impl Edits {
    pub fn is_empty(&self) -> bool {
        self.insertions.is_empty() && self.cells.is_empty() && self.widths.is_empty()
    }

    /// Neighbouring insertions are joined, since each costs a pass over the file.
    fn note(&mut self, insertion: Insertion) {
        insertion.rekey(&mut self.cells);
        self.widths = self.widths.iter().map(|&column| insertion.index(Axis::Columns, column)).collect();
        match self.insertions.last_mut() {
            Some(last)
                if last.axis == insertion.axis
                    && (last.before..=last.before + last.count).contains(&insertion.before) =>
            {
                last.count += insertion.count
            }
            _ => self.insertions.push(insertion),
        }
    }
}

impl Sheet {
    pub fn new(name: &str, rows: Vec<Vec<Value>>) -> Self {
        Self { name: name.into(), rows, ..Self::default() }
    }

    /// Such as `Staff!B4`.
    pub fn address(&self, row: usize, column: usize) -> String {
        format!("{}!{}", self.name, name_of((row, column)))
    }

    pub fn get(&self, row: usize, column: usize) -> &Value {
        self.rows.get(row).and_then(|cells| cells.get(column)).unwrap_or(&Value::Empty)
    }

    /// The same, but every cell of a merged area has the area's value.
    pub fn shown(&self, row: usize, column: usize) -> &Value {
        let area = self.merged.iter().find(|area| area.contains(row, column));
        let (row, column) = area.map_or((row, column), Area::corner);
        self.get(row, column)
    }

    /// The sheet as [`Sheet::shown`] has it, unless its merged areas overlap.
    pub fn spread(&self) -> Option<Cow<'_, Self>> {
        let (mut sheet, width) = (Cow::Borrowed(self), self.width());
        let mut room = self.rows.len() * width;
        for area in
            self.merged.iter().filter(|area| *self.get(area.rows.start, area.columns.start) != Value::Empty)
        {
            let rows = area.rows.start..area.rows.end.min(self.rows.len());
            let used = Area { rows, columns: area.columns.start..area.columns.end.min(width) };
            room = room.checked_sub(used.rows.len() * used.columns.len())?;
            let value = self.get(area.rows.start, area.columns.start);
            used.places().for_each(|place| sheet.to_mut().put(place, value.clone()));
        }
        Some(sheet)
    }

    /// Whether it is written back into an `.xlsx` file, where it has a look already.
    pub fn has_own_look(&self) -> bool {
        self.edits.is_some()
    }

    /// A cell that shows the value already is left alone, with its formula. Otherwise a merged area around it is
    /// split first, and its other cells keep what they showed.
    pub fn set(&mut self, row: usize, column: usize, value: Value) {
        if *self.shown(row, column) == value {
            return;
        }
        if let Some(index) = self.merged.iter().position(|area| area.contains(row, column)) {
            let shown = self.shown(row, column).clone();
            let area = self.merged.remove(index);
            self.in_use(&area).places().skip(1).for_each(|place| self.change(place, shown.clone()));
        }
        self.change((row, column), value);
    }

    pub fn set_style(&mut self, row: usize, column: usize, style: Style) {
        self.look.styles.insert((row, column), style);
        if let Some(edits) = &mut self.edits {
            edits.cells.entry((row, column)).or_default().of_style = true;
        }
    }

    /// In characters; 0 hides the column.
    pub fn set_width(&mut self, column: usize, width: f64) {
        self.look.widths.insert(column, width);
        if let Some(edits) = &mut self.edits {
            edits.widths.insert(column);
        }
    }

    /// The new rows are empty, and formatted like the one above them.
    pub fn insert_rows(&mut self, before: usize, count: usize) {
        if before < self.rows.len() {
            self.rows.splice(before..before, repeat_n(Vec::new(), count));
        }
        self.make_way(Insertion { axis: Axis::Rows, before, count });
    }

    /// The new columns are empty, and formatted like the one to their left.
    pub fn insert_columns(&mut self, before: usize, count: usize) {
        for cells in self.rows.iter_mut().filter(|cells| before < cells.len()) {
            cells.splice(before..before, repeat_n(Value::Empty, count));
        }
        self.make_way(Insertion { axis: Axis::Columns, before, count });
    }

    pub fn width(&self) -> usize {
        self.rows.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// All that the cell holds.
    pub(super) fn stored(&self, (row, column): Place) -> Stored {
        let stored = self.stored.get(&(row, column)).cloned();
        stored.unwrap_or_else(|| Stored::Plain(self.get(row, column).clone()))
    }

    /// Fills a cell without noting an edit.
    pub(super) fn put(&mut self, (row, column): Place, value: Value) {
        self.rows.resize_with(self.rows.len().max(row + 1), Vec::new);
        let cells = &mut self.rows[row];
        cells.resize(cells.len().max(column + 1), Value::Empty);
        cells[column] = value;
    }

    /// The part of an area that has something below it or to its right. People merge whole rows and columns.
    pub(super) fn in_use(&self, Area { rows, columns }: &Area) -> Area {
        Area {
            rows: rows.start..rows.end.min(self.rows.len()),
            columns: columns.start..columns.end.min(self.width()),
        }
    }

    fn change(&mut self, place: Place, value: Value) {
        self.put(place, value);
        let had_formula = self.formulas.remove(&place).is_some();
        self.stored.remove(&place);
        if let Some(edits) = &mut self.edits {
            let change = edits.cells.entry(place).or_default();
            change.of_value = true;
            change.of_formula |= had_formula;
        }
    }

    /// Moves everything but the values.
    fn make_way(&mut self, insertion: Insertion) {
        insertion.rekey(&mut self.formulas);
        insertion.rekey(&mut self.stored);
        self.merged.iter_mut().for_each(|area| *area = insertion.area(area));
        self.hidden.iter_mut().for_each(|(axis, index)| *index = insertion.index(*axis, *index));
        self.look.make_way(insertion);
        if let Some(edits) = self.edits.as_mut().filter(|_| insertion.count > 0) {
            edits.note(insertion);
        }
    }
}
