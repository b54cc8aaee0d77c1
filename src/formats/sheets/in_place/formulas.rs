//! Formulas that span several cells, and so cannot simply be edited in one.

use std::collections::HashMap;

use super::references::{area_of, rewrite};
use super::rows::edit_where;
use super::xml::Element;
use crate::formats::sheets::sheet::Edits;

/// A file states a filled-down formula once, in its first cell. This gives each cell its own, where the first's text
/// is `concerned`: after an edit they need no longer be copies of each other.
pub fn unshare(worksheet: &mut Element, concerned: impl Fn(&str) -> bool) {
    let mut firsts = HashMap::new();
    edit_where(worksheet, "shared", |place, cell| {
        cell.edit("f", |formula| {
            let Some(group) = formula.number("si").filter(|_| formula.has("t", "shared")) else { return };
            if let Some(text) = formula.text().filter(|text| !text.is_empty() && concerned(text)) {
                firsts.insert(group, (place, text));
            }
            if let Some((first, text)) = firsts.get(&group) {
                formula.set_text(&rewrite(text, |_, reference| reference.copied(*first, place)));
                formula.unset(&["t", "si", "ref"]);
            }
        });
    });
}

/// Frees the cells that get new values. An array formula that covers one of them gives way to its results.
pub fn release(worksheet: &mut Element, edits: &Edits) {
    let replaced = || edits.cells.iter().filter(|(_, change)| change.of_formula).map(|(&place, _)| place);
    if replaced().next().is_none() {
        return;
    }
    unshare(worksheet, |_| true);
    edit_where(worksheet, "array", |_, cell| {
        let area = cell.child("f").and_then(|formula| area_of(&formula.get("ref")?));
        if area.is_some_and(|area| replaced().any(|(row, column)| area.contains(row, column))) {
            cell.edit_children(|children| children.retain(|child| !child.is("f")));
            cell.unset(&["cm"]);
        }
    });
}
