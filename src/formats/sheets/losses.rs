//! Notes on what an output does not carry over from the file that was read.

use itertools::Itertools;

use super::{Sheet, xlsx_writer};
use crate::formats::quoted;

/// So many things are named in a note, and the rest are counted.
const MOST_NAMED: usize = 5;

pub fn in_csv(sheets: &[Sheet]) -> Vec<String> {
    let general = "CSV files hold values only: formatting, comments and charts are not carried over, and hidden \
        rows and columns are shown.";
    let hidden = names(sheets, |sheet| sheet.is_hidden)
        .map(|names| format!("Hidden sheets are files like any other: {names}."));
    let merged = names(sheets, |sheet| !sheet.merged.is_empty())
        .map(|names| format!("Merged cells were split, and each has the value, in {names}."));
    [Some(general.into()), formulas(sheets), hidden, merged].into_iter().flatten().collect()
}

pub fn from_ods(sheets: &[Sheet]) -> Vec<String> {
    let general = "The formatting, comments and charts of an .ods file are not carried over. To keep them, save it \
        as .xlsx first.";
    [general.into()].into_iter().chain(formulas(sheets)).collect()
}

/// Of a file that is written anew.
pub fn renamed(sheets: &[Sheet]) -> Vec<String> {
    let changed =
        sheets.iter().zip(xlsx_writer::sheet_names(sheets)).filter(|(sheet, name)| sheet.name != *name);
    let note = |(sheet, name): (&Sheet, String)| {
        format!(
            "Excel does not allow the sheet name {}, so it is now {}.",
            quoted(&sheet.name),
            quoted(&name)
        )
    };
    changed.map(note).collect()
}

/// Of a file that is edited in place.
pub fn in_place(sheets: &[Sheet], has_macros: bool) -> Vec<String> {
    let replaced = sheets.iter().flat_map(|sheet| {
        let changes =
            sheet.edits.iter().flat_map(|edits| &edits.cells).filter(|(_, change)| change.of_formula);
        changes.map(|(&(row, column), _)| sheet.address(row, column))
    });
    let formulas =
        listed(replaced.collect()).map(|cells| format!("Values have replaced the formulas in {cells}."));
    let macros = has_macros.then(|| "An .xlsx file cannot hold macros, so they are not carried over.".into());
    formulas.into_iter().chain(macros).collect()
}

fn formulas(sheets: &[Sheet]) -> Option<String> {
    let names = names(sheets, |sheet| !sheet.formulas.is_empty())?;
    Some(format!("The formulas in {names} were written as their last results."))
}

fn names(sheets: &[Sheet], is_concerned: impl Fn(&Sheet) -> bool) -> Option<String> {
    listed(
        sheets
            .iter()
            .filter(|sheet| is_concerned(sheet))
            .map(|sheet| quoted(&sheet.name).to_string())
            .collect(),
    )
}

fn listed(items: Vec<String>) -> Option<String> {
    let named = items.iter().take(MOST_NAMED).join(", ");
    match items.len() {
        0 => None,
        1..=MOST_NAMED => Some(named),
        count => Some(format!("{named} and {} more", count - MOST_NAMED)),
    }
}
