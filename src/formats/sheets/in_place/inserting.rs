//! Inserting rows or columns as a spreadsheet does: whatever in the file points at a cell follows it.

use itertools::Itertools;

use super::columns::edit_columns;
use super::package::Package;
use super::references::{Owner, rewrite};
use super::rows::{Indexed, edit_cells, edit_rows};
use super::workbook::{Workbook, are_same};
use super::xml::Element;
use super::{formulas, tables};
use crate::formats::sheets::Attempt;
use crate::formats::sheets::grid::{Axis, Insertion};

/// The elements whose text is a formula, in sheets, charts, tables, names and form controls.
const FORMULAS: [&str; 9] = [
    "f",
    "formula",
    "formula1",
    "formula2",
    "definedName",
    "calculatedColumnFormula",
    "totalsRowFormula",
    "FmlaLink",
    "FmlaRange",
];
/// The attributes that hold one.
const FORMULA_ATTRIBUTES: [&str; 4] = ["location", "textlink", "fmlaLink", "fmlaRange"];
/// The attributes that hold places in their own sheet.
const PLACE_ATTRIBUTES: [&str; 6] = ["ref", "sqref", "activeCell", "topLeftCell", "r1", "r2"];
/// The kinds of part that lie on a sheet.
const ATTACHED: [&str; 7] =
    ["table", "comments", "threadedComment", "drawing", "vmlDrawing", "pivotTable", "ctrlProp"];

pub fn insert(package: &mut Package, sheet: &str, insertion: Insertion) -> Attempt<()> {
    let own = Workbook::read(package)?.part_of(sheet)?;
    let follower = Follower { sheet, insertion };
    package.edit(&own, |worksheet| {
        formulas::unshare(worksheet, |_| true);
        worksheet.visit(&mut |element| follower.on_own_sheet(element));
        move_cells(worksheet, insertion);
    })?;
    let links = package.links(&own)?.into_iter().filter(|link| ATTACHED.contains(&link.kind.as_str()));
    let attached = links.map(|link| link.part).filter(|part| package.has(part)).unique().collect_vec();
    for part in &attached {
        let moved = package.edit(part, |root| {
            tables::make_room(root, insertion);
            root.visit(&mut |element| follower.on_own_sheet(element));
        });
        // Old drawings need not be well-formed. They hold only the boxes of comments and controls.
        moved.or_else(|cause| if part.ends_with(".vml") { Ok(()) } else { Err(cause) })?;
    }
    for part in package.parts() {
        let is_done = attached.iter().chain([&own]).any(|done| done.eq_ignore_ascii_case(&part));
        if !is_done && may_refer(&part) && package.text(&part)?.contains(clue(&part)) {
            package.edit(&part, |root| {
                formulas::unshare(root, |formula| formula.contains('!'));
                root.visit(&mut |element| follower.elsewhere(element));
            })?;
        }
    }
    Ok(())
}

/// Whether a part is of a kind that can refer to cells of other sheets.
pub fn may_refer(part: &str) -> bool {
    let folders =
        ["worksheets/", "charts/", "tables/", "drawings/", "ctrlProps/", "pivotCacheDefinition", "workbook"];
    part.ends_with(".xml") && folders.iter().any(|folder| part.contains(folder))
}

/// What a part has in it if it refers to another sheet.
fn clue(part: &str) -> &'static str {
    if part.contains("pivotCache") { "worksheetSource" } else { "!" }
}

struct Follower<'a> {
    sheet: &'a str,
    insertion: Insertion,
}

impl Follower<'_> {
    fn is_owner(&self, owner: &Owner, is_at_home: bool) -> bool {
        match owner {
            Owner::Unnamed => is_at_home,
            Owner::Named(name) => are_same(name, self.sheet),
            Owner::Other => false,
        }
    }

    fn moved(&self, formula: &str, is_at_home: bool) -> String {
        rewrite(formula, |owner, reference| {
            if self.is_owner(owner, is_at_home) { reference.moved(self.insertion) } else { reference }
        })
    }

    fn stretched(&self, areas: &str) -> String {
        rewrite(areas, |_, reference| reference.stretched(self.insertion))
    }

    fn follow_formulas(&self, element: &mut Element, is_at_home: bool) {
        let moved = |formula: &str| self.moved(formula, is_at_home);
        if FORMULAS.contains(&element.name()) {
            element.update_text(moved);
        } else if element.is("cfvo") {
            element.update("val", moved);
        }
        FORMULA_ATTRIBUTES.iter().for_each(|name| element.update(name, moved));
    }

    /// The result says whether anything in the element may have to follow as well.
    fn elsewhere(&self, element: &mut Element) -> bool {
        self.follow_formulas(element, false);
        let is_source = element.get("sheet").is_some_and(|name| are_same(&name, self.sheet));
        if element.is("worksheetSource") && is_source && element.link_attribute().is_none() {
            element.update("ref", |area| self.moved(area, true));
        }
        element.mentions("!") || element.mentions("worksheetSource")
    }

    fn on_own_sheet(&self, element: &mut Element) -> bool {
        self.follow_formulas(element, true);
        match element.name() {
            "conditionalFormatting" | "dataValidation" => {
                element.update("sqref", |areas| self.stretched(areas))
            }
            // A sparkline is in one cell, so its `sqref` must not stretch.
            "sparkline" => {
                element.edit("f", |source| source.update_text(|formula| self.moved(formula, true)));
                element.edit("sqref", |place| place.update_text(|cell| self.moved(cell, true)));
                return false;
            }
            // Newer kinds of conditional format and validation state their areas in an element.
            "sqref" => element.update_text(|areas| self.stretched(areas)),
            "pane" => self.move_split(element),
            "rowBreaks" => self.move_breaks(element, Axis::Rows),
            "colBreaks" => self.move_breaks(element, Axis::Columns),
            "twoCellAnchor" | "oneCellAnchor" | "anchor" => self.move_anchor(element),
            "ClientData" => self.move_comment_box(element),
            "autoFilter" => tables::move_filters(element, self.insertion),
            _ => {}
        }
        if !["conditionalFormatting", "dataValidation"].contains(&element.name()) {
            PLACE_ATTRIBUTES.iter().for_each(|name| element.update(name, |areas| self.moved(areas, true)));
        }
        // Most rows hold no formula.
        !element.is("row") || element.mentions("<f") || element.mentions(":f")
    }

    /// A number of rows or columns from the sheet's edge, which grows if the insertion is among them.
    fn grown(&self, axis: Axis, count: &str) -> String {
        count.parse().map_or(count.into(), |count: u32| {
            self.insertion.range(axis, &(0..count as usize)).end.to_string()
        })
    }

    fn move_split(&self, pane: &mut Element) {
        if pane.get("state").is_some_and(|state| state.starts_with("frozen")) {
            pane.update("xSplit", |count| self.grown(Axis::Columns, count));
            pane.update("ySplit", |count| self.grown(Axis::Rows, count));
        }
    }

    fn move_breaks(&self, breaks: &mut Element, axis: Axis) {
        breaks.edit("brk", |page| page.update("id", |count| self.grown(axis, count)));
    }

    /// How far something moves that starts at this index along the insertion's axis.
    fn distance(&self, index: Option<String>) -> usize {
        let is_after =
            |index: String| index.trim().parse().is_ok_and(|index: usize| index >= self.insertion.before);
        if index.is_some_and(is_after) { self.insertion.count } else { 0 }
    }

    /// A picture or a chart moves with its top left corner, and keeps its size in cells.
    fn move_anchor(&self, anchor: &mut Element) {
        let name = if self.insertion.axis == Axis::Rows { "row" } else { "col" };
        let distance = self.distance(anchor.child("from").and_then(|corner| corner.child(name)?.text()));
        for corner in ["from", "to"] {
            anchor.edit(corner, |corner| {
                corner.edit(name, |index| index.update_text(|text| added(text, distance)))
            });
        }
    }

    /// Its anchor lists the left column, top row, right column and bottom row, each followed by an offset.
    fn move_comment_box(&self, data: &mut Element) {
        let (name, first) = if self.insertion.axis == Axis::Rows { ("Row", 2) } else { ("Column", 0) };
        let corner = || data.child("Anchor")?.text()?.split(',').nth(first).map(String::from);
        let distance = self.distance(data.child(name).and_then(|cell| cell.text()).or_else(corner));
        let distances = || (0..).map(|position| if position % 4 == first { distance } else { 0 });
        let moved =
            |list: &str| list.split(',').zip(distances()).map(|(text, more)| added(text, more)).join(", ");
        data.edit("Anchor", |anchor| anchor.update_text(moved));
        data.edit(name, |cell| cell.update_text(|text| added(text, distance)));
    }
}

fn added(number: &str, more: usize) -> String {
    number.trim().parse().map_or(number.into(), |number: u32| (number as usize + more).to_string())
}

fn move_cells(worksheet: &mut Element, insertion: Insertion) {
    let formatted_like = |cell: &Element| Some(Element::new("c").with("s", cell.get("s")?));
    let shown = |line: &Element| {
        let mut line = line.clone();
        line.unset(&["hidden", "collapsed"]);
        Some(line)
    };
    edit_rows(worksheet, |rows| match insertion.axis {
        Axis::Columns => {
            for (&index, row) in rows {
                edit_cells(row, index, |cells| open_gap(cells, insertion, formatted_like));
            }
        }
        Axis::Rows => {
            open_gap(rows, insertion, |above| {
                let mut row = shown(above)?;
                edit_cells(&mut row, 0, |cells| {
                    *cells = cells
                        .iter()
                        .filter_map(|(&column, cell)| Some((column, formatted_like(cell)?)))
                        .collect();
                });
                Some(row)
            });
            // Cells state their rows too.
            rows.range_mut(insertion.before..).for_each(|(&index, row)| edit_cells(row, index, |_| {}));
        }
    });
    if insertion.axis == Axis::Columns {
        edit_columns(worksheet, |columns| open_gap(columns, insertion, shown));
    }
}

/// Moves what follows the insertion, and fills the gap with what `filler` makes of the element before it.
fn open_gap(line: &mut Indexed, insertion: Insertion, filler: impl Fn(&Element) -> Option<Element>) {
    let Insertion { before, count, .. } = insertion;
    let after = line.split_off(&before);
    if let Some(filler) = before.checked_sub(1).and_then(|last| filler(line.get(&last)?)) {
        line.extend((before..before + count).map(|index| (index, filler.clone())));
    }
    line.extend(after.into_iter().map(|(index, element)| (index + count, element)));
}
