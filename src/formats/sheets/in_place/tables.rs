//! Excel's tables and filters. It takes a file for damaged unless a table lists every one of its columns, under the
//! very text that its heading has.

use super::package::Package;
use super::references::area_of;
use super::xml::Element;
use crate::formats::sheets::grid::{Axis, Insertion};
use crate::formats::sheets::{Area, Attempt, Sheet, Value};

fn area(element: &Element) -> Option<Area> {
    area_of(&element.get("ref")?)
}

/// Lists the columns that are inserted inside a table, as yet without names.
pub fn make_room(table: &mut Element, insertion: Insertion) {
    let Some(Area { columns, .. }) = area(table).filter(|_| table.is("table")) else { return };
    if insertion.range(Axis::Columns, &columns).len() == columns.len() {
        return;
    }
    table.edit("tableColumns", |list| {
        list.set("count", columns.len() + insertion.count);
        list.edit_children(|entries| {
            let last = entries.iter().filter_map(|entry| entry.number("id")).max().unwrap_or(0);
            let new =
                (1..=insertion.count).map(|number| Element::new("tableColumn").with("id", last + number));
            let gap = (insertion.before - columns.start).min(entries.len());
            entries.splice(gap..gap, new);
        });
    });
}

/// A filter counts its columns from its own first.
pub fn move_filters(filter: &mut Element, insertion: Insertion) {
    let Some(first) = area(filter).map(|area| area.columns.start) else { return };
    let moved =
        |offset| insertion.index(Axis::Columns, first + offset) - insertion.index(Axis::Columns, first);
    filter.edit("filterColumn", |column| {
        column.number("colId").into_iter().for_each(|offset| column.set("colId", moved(offset)));
    });
}

/// Names the new and the renamed columns of the sheet's tables, and turns their headings into that text.
pub fn settle_headings(package: &mut Package, worksheet: &str, sheet: &mut Sheet) -> Attempt<()> {
    for part in package.linked(worksheet, "table")? {
        package.edit(&part, |table| {
            let Some(area) = area(table) else { return };
            let header = Some(area.rows.start).filter(|_| !table.has("headerRowCount", "0"));
            let mut entries = table.list("tableColumns");
            for (index, column) in area.columns.enumerate().take(entries.len()) {
                if entries[index].get("name").is_some()
                    && !header.is_some_and(|row| is_changed(sheet, row, column))
                {
                    continue;
                }
                entries[index].unset(&["name"]);
                let heading = header.map(|row| sheet.get(row, column).to_string()).unwrap_or_default();
                let name = unique(&heading.replace(char::is_control, " "), &entries);
                entries[index].set("name", &name);
                header.into_iter().for_each(|row| sheet.set(row, column, Value::Text(name.clone())));
                table.edit("tableColumns", |list| list.set_children(entries.clone()));
            }
        })?;
    }
    Ok(())
}

fn is_changed(sheet: &Sheet, row: usize, column: usize) -> bool {
    sheet.edits.iter().filter_map(|edits| edits.cells.get(&(row, column))).any(|change| change.of_value)
}

/// Numbered as Excel would.
fn unique(heading: &str, entries: &[Element]) -> String {
    let stem = if heading.is_empty() { "Column" } else { heading };
    let names = entries.iter().filter_map(|entry| entry.get("name"));
    let taken: Vec<String> = names.map(|name| name.to_lowercase()).collect();
    let mut candidates = [stem.to_owned()].into_iter().chain((2..).map(|number| format!("{stem}{number}")));
    candidates.find(|name| !taken.contains(&name.to_lowercase())).unwrap_or_default()
}
