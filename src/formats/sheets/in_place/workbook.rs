//! The part that lists a file's sheets and names.

use super::package::{Link, Package};
use super::xml::Element;
use crate::formats::sheets::xlsx_writer::Epoch;
use crate::formats::sheets::{Attempt, Sheet};

const BEFORE_CALCULATION: [&str; 4] = ["sheets", "functionGroups", "externalReferences", "definedNames"];
const PRINT_TITLES: &str = "_xlnm.Print_Titles";

pub struct Workbook {
    pub part: String,
    root: Element,
    links: Vec<Link>,
}

pub fn is_macro(part: &str) -> bool {
    part.contains("vbaProject") && part.ends_with(".bin")
}

/// As spreadsheets compare the names of sheets.
pub fn are_same(name: &str, other: &str) -> bool {
    name.to_lowercase() == other.to_lowercase()
}

impl Workbook {
    pub fn read(package: &mut Package) -> Attempt<Self> {
        let part = package.linked("", "officeDocument")?.pop().unwrap_or("xl/workbook.xml".into());
        Ok(Self { root: package.read(&part)?, links: package.links(&part)?, part })
    }

    pub fn epoch(&self) -> Epoch {
        let is_1904 = self.root.child("workbookPr").is_some_and(|settings| settings.flag("date1904"));
        if is_1904 { Epoch::Of1904 } else { Epoch::Of1900 }
    }

    pub fn names(&self) -> Vec<Element> {
        self.root.list("definedNames")
    }

    pub fn part_of(&self, sheet: &str) -> Attempt<String> {
        let link = self.position(sheet).and_then(|index| {
            let entry = &self.root.list("sheets")[index];
            let id = entry.get(&entry.link_attribute()?)?;
            self.links.iter().find(|link| link.id == id && link.kind == "worksheet")
        });
        Ok(link.ok_or(format!("`{sheet}` is not a sheet of cells in the file that was read"))?.part.clone())
    }

    /// Replaces the sheet of that name, or adds one at the end.
    pub fn put_sheet(&mut self, package: &mut Package, sheet: &Sheet, mut worksheet: Element) -> Attempt<()> {
        worksheet.set("xmlns", self.root.get("xmlns").unwrap_or_default());
        if let Some(index) = self.position(&sheet.name) {
            let part = self.part_of(&sheet.name)?;
            let views = package.read(&part)?.list("sheetViews");
            select(&mut worksheet, views.iter().any(|view| view.flag("tabSelected")));
            package.put(&part, &worksheet);
            package.unlink(&part);
            self.set_print_titles(index, sheet);
        } else {
            select(&mut worksheet, false);
            let link = package.add(&self.part, "worksheet", &worksheet)?;
            let index = self.list_sheet(sheet, &link.id)?;
            self.links.push(link);
            self.set_print_titles(index, sheet);
        }
        Ok(())
    }

    /// The stored results of formulas are out of date now, and so is the order of calculation.
    pub fn write(mut self, package: &mut Package) -> Attempt<()> {
        self.root.require("calcPr", &BEFORE_CALCULATION);
        self.root.edit("calcPr", |settings| settings.set("fullCalcOnLoad", 1));
        package.put(&self.part, &self.root);
        let macros = package.parts().into_iter().filter(|part| is_macro(part));
        for part in package.linked(&self.part, "calcChain")?.into_iter().chain(macros) {
            package.remove(&self.part, &part)?;
        }
        // Excel refuses an .xlsx file that says that it is a template, or has macros.
        package.declare(&self.part, "sheet.main")
    }

    fn position(&self, sheet: &str) -> Option<usize> {
        let names = self.root.list("sheets").into_iter().map(|entry| entry.get("name").unwrap_or_default());
        names.into_iter().position(|name| are_same(&name, sheet))
    }

    /// The result is its position.
    fn list_sheet(&mut self, sheet: &Sheet, link: &str) -> Attempt<usize> {
        let entries = self.root.list("sheets");
        // A copy has whatever prefixes and namespaces this file uses.
        let mut entry = entries.first().ok_or("it has no sheets")?.clone();
        entry.set("name", &sheet.name);
        entry.set(
            "sheetId",
            entries.iter().filter_map(|entry| entry.number("sheetId")).max().unwrap_or(0) + 1,
        );
        entry.set(&entry.link_attribute().ok_or("its list of sheets is damaged")?, link);
        entry.set("state", if sheet.is_hidden { "hidden" } else { "visible" });
        self.root.edit("sheets", |list| list.edit_children(|entries| entries.push(entry.clone())));
        Ok(entries.len())
    }

    /// The last frozen row is printed on every page.
    fn set_print_titles(&mut self, index: usize, sheet: &Sheet) {
        let row = sheet.look.frozen.0;
        if row == 0 {
            return;
        }
        let mut titles = Element::new("definedName").with("name", PRINT_TITLES).with("localSheetId", index);
        titles.set_text(&format!("'{}'!${row}:${row}", sheet.name.replace('\'', "''")));
        self.root.require("definedNames", &BEFORE_CALCULATION);
        self.root.edit("definedNames", |list| {
            list.edit_children(|names| {
                names.retain(|name| {
                    !name.has("name", PRINT_TITLES) || name.number("localSheetId") != Some(index)
                });
                names.push(titles.clone());
            })
        });
    }
}

/// With two sheets selected, whatever is typed into one goes into both.
fn select(worksheet: &mut Element, is_selected: bool) {
    worksheet.edit("sheetViews", |views| {
        views.edit("sheetView", |view| view.set("tabSelected", u8::from(is_selected)))
    });
}
