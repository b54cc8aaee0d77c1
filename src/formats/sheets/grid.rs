//! Places in a sheet, and how they move when rows or columns are inserted. All count from 0.

use std::ops::Range;

use itertools::Itertools;

/// A row and a column.
pub type Place = (usize, usize);

/// A column's name.
pub fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", letters(column / 26 - 1)) }
}

/// Such as `B4`.
pub fn name_of((row, column): Place) -> String {
    format!("{}{}", letters(column), row + 1)
}

/// A rectangle of cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Area {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl Area {
    pub fn contains(&self, row: usize, column: usize) -> bool {
        self.rows.contains(&row) && self.columns.contains(&column)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        let meet = |one: &Range<usize>, other: &Range<usize>| one.start < other.end && other.start < one.end;
        meet(&self.rows, &other.rows) && meet(&self.columns, &other.columns)
    }

    /// The top left cell, which holds the value of a merged area.
    pub fn corner(&self) -> Place {
        (self.rows.start, self.columns.start)
    }

    pub fn places(&self) -> impl Iterator<Item = Place> + use<> {
        self.rows.clone().cartesian_product(self.columns.clone())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Rows,
    Columns,
}

#[derive(Clone, Copy, Debug)]
pub struct Insertion {
    pub axis: Axis,
    pub before: usize,
    pub count: usize,
}

impl Insertion {
    /// Where a row or a column ends up.
    pub fn index(self, axis: Axis, index: usize) -> usize {
        if axis == self.axis && index >= self.before { index + self.count } else { index }
    }

    pub fn place(self, (row, column): Place) -> Place {
        (self.index(Axis::Rows, row), self.index(Axis::Columns, column))
    }

    /// It grows if the insertion falls inside it.
    pub fn range(self, axis: Axis, range: &Range<usize>) -> Range<usize> {
        match range.is_empty() {
            true => range.clone(),
            false => self.index(axis, range.start)..self.index(axis, range.end - 1) + 1,
        }
    }

    pub fn area(self, area: &Area) -> Area {
        Area { rows: self.range(Axis::Rows, &area.rows), columns: self.range(Axis::Columns, &area.columns) }
    }

    /// Moves the keys of a map by place.
    pub fn rekey<T, Map>(self, map: &mut Map)
    where
        Map: Default + IntoIterator<Item = (Place, T)> + FromIterator<(Place, T)>,
    {
        *map = std::mem::take(map).into_iter().map(|(place, item)| (self.place(place), item)).collect();
    }
}
