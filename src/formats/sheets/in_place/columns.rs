//! The widths and styles of columns, which a worksheet states for runs of them.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::references::COLUMNS;
use super::rows::Indexed;
use super::xml::Element;

const BEFORE_COLUMNS: [&str; 4] = ["sheetPr", "dimension", "sheetViews", "sheetFormatPr"];

/// One element per column.
pub fn columns(worksheet: &Element) -> Indexed {
    let mut columns = Indexed::new();
    let lists = worksheet.children().into_iter().filter(|child| child.is("cols"));
    for mut run in lists.flat_map(|list| list.children()).take(COLUMNS) {
        let (first, last) = (run.number("min").unwrap_or(1).max(1), run.number("max").unwrap_or(0));
        run.unset(&["min", "max"]);
        for column in first - 1..last.min(COLUMNS) {
            columns.entry(column).or_insert_with(|| run.clone());
        }
    }
    columns
}

pub fn edit_columns(worksheet: &mut Element, change: impl FnOnce(&mut Indexed)) {
    let mut columns = columns(worksheet);
    change(&mut columns);
    let columns = columns.into_iter().take_while(|column| column.0 < COLUMNS).collect_vec();
    let runs = columns.chunk_by(|left, right| left.0 + 1 == right.0 && left.1 == right.1);
    let runs = runs
        .map(|run| run[0].1.clone().with("min", run[0].0 + 1).with("max", run[0].0 + run.len()))
        .collect_vec();
    worksheet.edit_children(|children| children.retain(|child| !child.is("cols")));
    if !runs.is_empty() {
        worksheet.require("cols", &BEFORE_COLUMNS);
        worksheet.edit("cols", |list| list.set_children(runs.clone()));
    }
}

/// Gives these columns the widths that they have in the donor.
pub fn resize(worksheet: &mut Element, changed: &BTreeSet<usize>, donor: &Element) {
    if changed.is_empty() {
        return;
    }
    edit_columns(worksheet, |own| {
        for (index, wanted) in columns(donor).into_iter().filter(|column| changed.contains(&column.0)) {
            let column = own.entry(index).or_insert_with(|| wanted.clone());
            // A hidden column keeps its width for when it is shown again.
            if wanted.flag("hidden") {
                column.set("hidden", 1);
            } else if let Some(width) = wanted.get("width") {
                column.unset(&["hidden", "bestFit"]);
                column.set("width", width);
                column.set("customWidth", 1);
            }
        }
    });
}
