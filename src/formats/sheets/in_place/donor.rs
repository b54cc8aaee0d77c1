//! A sheet as it would be written anew, in a file of its own. What we add to a user's file is taken from there, so
//! that one writer decides how everything looks.

use std::collections::HashMap;

use super::package::Package;
use super::rows::{edit_cells, edit_rows};
use super::styles::Styles;
use super::workbook::Workbook;
use super::xml::Element;
use crate::formats::sheets::xlsx_writer::{self, Epoch};
use crate::formats::sheets::{Attempt, Sheet};

pub struct Donor {
    pub worksheet: Element,
    pub styles: Styles,
    texts: Vec<Element>,
}

impl Donor {
    pub fn of(sheet: &Sheet, epoch: Epoch) -> Attempt<Self> {
        let bytes = xlsx_writer::bytes(std::slice::from_ref(sheet), epoch)?;
        let mut package = Package::open(&bytes)?;
        let workbook = Workbook::read(&mut package)?.part;
        let mut read =
            |kind| package.linked(&workbook, kind)?.pop().map(|part| package.read(&part)).transpose();
        let worksheet = read("worksheet")?.ok_or("a sheet was not written")?;
        let texts = read("sharedStrings")?.map_or_else(Vec::new, |list| list.children());
        Ok(Self { worksheet, texts, styles: Styles::read(&mut package, &workbook)? })
    }

    /// Puts a cell's text into the cell, so that the user's list of texts need not change.
    pub fn inline_text(&self, cell: &mut Element) {
        let text = || self.texts.get(cell.child("v")?.text()?.parse::<usize>().ok()?);
        if let Some(text) = text().filter(|_| cell.has("t", "s")) {
            cell.set("t", "inlineStr");
            cell.set_children([Element::new("is").holding(text.children())]);
        }
    }

    /// Points a rule of a conditional format at the same colours in the user's file.
    pub fn adopt_rule(&self, rule: &mut Element, styles: &mut Styles) {
        if let Some(index) = rule.number("dxfId") {
            rule.set("dxfId", styles.intern("dxfs", self.styles.entry("dxfs", index)));
        }
    }

    /// The whole worksheet, for the file that has these styles.
    pub fn whole(&self, styles: &mut Styles) -> Element {
        let mut worksheet = self.worksheet.clone();
        let mut adopted = HashMap::new();
        let mut adopt = |cell: &mut Element| {
            self.inline_text(cell);
            if let Some(index) = cell.number("s") {
                cell.set(
                    "s",
                    adopted.entry(index).or_insert_with(|| styles.index_of(self.styles.format(index))),
                );
            }
        };
        edit_rows(&mut worksheet, |rows| {
            for (&index, row) in rows {
                edit_cells(row, index, |cells| cells.values_mut().for_each(&mut adopt));
            }
        });
        worksheet.edit("conditionalFormatting", |rules| {
            rules.edit("cfRule", |rule| self.adopt_rule(rule, styles))
        });
        worksheet
    }
}
