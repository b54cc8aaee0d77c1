//! The rows of a worksheet and the cells of a row, by index. A file need not state their places.

use std::collections::BTreeMap;

use super::references::{COLUMNS, ROWS, area_of};
use super::xml::Element;
use crate::formats::sheets::grid::{Place, name_of};

pub type Indexed = BTreeMap<usize, Element>;

fn indexed(elements: Vec<Element>, stated: impl Fn(&Element) -> Option<usize>) -> Indexed {
    let mut next = 0;
    let place = |element| {
        let index = stated(&element).unwrap_or(next);
        next = index + 1;
        (index, element)
    };
    elements.into_iter().map(place).collect()
}

pub fn rows(worksheet: &Element) -> Indexed {
    indexed(worksheet.list("sheetData"), |row| row.number("r")?.checked_sub(1))
}

pub fn cells(row: &Element) -> Indexed {
    let cells = row.children().into_iter().filter(|child| child.is("c")).collect();
    indexed(cells, |cell| Some(area_of(&cell.get("r")?)?.columns.start))
}

/// What is pushed off the sheet can only be formatting, since values that far out are refused when they are read.
pub fn edit_rows(worksheet: &mut Element, change: impl FnOnce(&mut Indexed)) {
    let mut rows = rows(worksheet);
    change(&mut rows);
    let mut rows =
        rows.into_iter().take_while(|row| row.0 < ROWS).map(|(index, row)| row.with("r", index + 1));
    worksheet.edit("sheetData", |data| data.set_children(&mut rows));
}

pub fn edit_cells(row: &mut Element, index: usize, change: impl FnOnce(&mut Indexed)) {
    let mut cells = cells(row);
    change(&mut cells);
    let cells = cells.into_iter().take_while(|cell| cell.0 < COLUMNS);
    row.set_children(cells.map(|(column, cell)| cell.with("r", name_of((index, column)))));
    // This optional hint at the row's extent may no longer be true.
    row.unset(&["spans"]);
}

/// Changes the cells whose XML has the clue in it.
pub fn edit_where(worksheet: &mut Element, clue: &str, mut change: impl FnMut(Place, &mut Element)) {
    if !worksheet.mentions(clue) {
        return;
    }
    edit_rows(worksheet, |rows| {
        for (&index, row) in rows.iter_mut().filter(|(_, row)| row.mentions(clue)) {
            edit_cells(row, index, |cells| {
                let found = cells.iter_mut().filter(|(_, cell)| cell.mentions(clue));
                found.for_each(|(&column, cell)| change((index, column), cell));
            });
        }
    });
}
