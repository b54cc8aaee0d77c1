//! Writing the changed cells into a worksheet.

use std::collections::{HashMap, HashSet};
use std::mem::{Discriminant, discriminant};

use itertools::Itertools;

use super::columns::columns;
use super::donor::Donor;
use super::references::area_of;
use super::rows::{self, Indexed, edit_cells, edit_rows};
use super::styles::Styles;
use super::xml::Element;
use crate::formats::sheets::grid::{Place, name_of};
use crate::formats::sheets::sheet::{Change, Edits};
use crate::formats::sheets::{Sheet, Style, Value};

pub fn write(worksheet: &mut Element, sheet: &Sheet, edits: &Edits, donor: &Donor, styles: &mut Styles) {
    let (columns, donor_rows) = (columns(worksheet), rows::rows(&donor.worksheet));
    let mut stylist = Stylist { sheet, donor, styles, known: HashMap::new() };
    edit_rows(worksheet, |rows| {
        for (index, changes) in &edits.cells.iter().chunk_by(|(place, _)| place.0) {
            let row = rows.entry(index).or_insert_with(|| Element::new("row"));
            let row_style = row.number("s").filter(|_| row.flag("customFormat"));
            let mut donated = donor_rows.get(&index).map_or_else(Indexed::new, rows::cells);
            edit_cells(row, index, |cells| {
                for (&place, &change) in changes {
                    let mut ours = donated.remove(&place.1).unwrap_or(Element::new("c"));
                    // A cell that the file does not list shows the style of its row, or else of its column.
                    let theirs = match cells.get(&place.1) {
                        Some(cell) => Some(cell.number("s").unwrap_or(0)),
                        None => row_style
                            .or_else(|| columns.get(&place.1)?.number("style").filter(|&style| style > 0)),
                    };
                    let style = stylist.style(place, change, theirs, ours.number("s").unwrap_or(0));
                    donor.inline_text(&mut ours);
                    let kept = cells.remove(&place.1).filter(|_| !change.of_value);
                    cells.insert(place.1, kept.unwrap_or(ours).with("s", style));
                }
            });
        }
    });
    drop_split_areas(worksheet, sheet);
    worksheet.edit("dimension", |extent| extent.update("ref", |area| grown(area, edits)));
}

struct Stylist<'a> {
    sheet: &'a Sheet,
    donor: &'a Donor,
    styles: &'a mut Styles,
    /// The outcome for each case that has come up.
    known: HashMap<Case, usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Case {
    /// Indices in the user's styles and in the donor's.
    theirs: Option<usize>,
    ours: usize,
    style: Option<Style>,
    kind: Discriminant<Value>,
}

impl Stylist<'_> {
    /// A cell keeps its format unless a style was asked for, or the new value needs another number format.
    fn style(&mut self, place: Place, change: Change, theirs: Option<usize>, ours: usize) -> usize {
        let value = self.sheet.get(place.0, place.1);
        let style = self.sheet.look.styles.get(&place).copied().filter(|_| change.of_style);
        let case = Case { theirs, ours, style, kind: discriminant(value) };
        *self.known.entry(case).or_insert_with(|| {
            let (mut base, donated) =
                (self.styles.format(theirs.unwrap_or(0)), self.donor.styles.format(ours));
            let format = match (theirs, style) {
                (Some(index), None) if base.number.suits(value) => return index,
                (Some(_), None) => {
                    base.number = donated.number;
                    base
                }
                _ => donated.over(&base, matches!(style, None | Some(Style::Duty(..)))),
            };
            self.styles.index_of(format)
        })
    }
}

fn drop_split_areas(worksheet: &mut Element, sheet: &Sheet) {
    let listed = worksheet.list("mergeCells");
    if listed.len() == sheet.merged.len() {
        return;
    }
    let corners: HashSet<Place> = sheet.merged.iter().map(|area| area.corner()).collect();
    let stays = |entry: &Element| {
        entry.get("ref").and_then(|area| area_of(&area)).is_some_and(|area| corners.contains(&area.corner()))
    };
    let kept = listed.into_iter().filter(stays).collect_vec();
    worksheet.edit("mergeCells", |list| *list = list.clone().with("count", kept.len()).holding(kept.clone()));
    // The schema has no empty list.
    worksheet.edit_children(|children| children.retain(|child| !child.is("mergeCells") || !kept.is_empty()));
}

/// Some programs read no cell outside the extent that a sheet states.
fn grown(extent: &str, edits: &Edits) -> String {
    let last = area_of(extent).map_or((0, 0), |area| (area.rows.end - 1, area.columns.end - 1));
    let last = edits.cells.keys().fold(last, |last, place| (last.0.max(place.0), last.1.max(place.1)));
    format!("A1:{}", name_of(last))
}
