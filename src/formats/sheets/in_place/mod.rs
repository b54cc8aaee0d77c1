//! Writing a book back into the `.xlsx` file that it came from.
//!
//! Libraries that load and save a whole workbook drop what they do not model, such as array formulas and sparklines.
//! Here only the XML that an edit concerns is changed, and every other part of the archive is copied byte for byte.
//! The formats are those of ECMA-376, part 1 (SpreadsheetML) and part 2 (the package).

mod aids;
mod cells;
mod columns;
mod donor;
mod formulas;
mod inserting;
mod package;
mod references;
mod results;
mod rows;
mod styles;
mod tables;
#[cfg(test)]
mod tests;
mod workbook;
mod xml;

use self::donor::Donor;
use self::package::Package;
use self::styles::Styles;
use self::workbook::Workbook;
use super::{Attempt, Sheet};

pub fn bytes(original: &[u8], sheets: &[Sheet]) -> Attempt<Vec<u8>> {
    let mut package = Package::open(original)?;
    // Insertions come first, since all else is stated in the places that they lead to.
    for sheet in sheets {
        for &insertion in sheet.edits.iter().flat_map(|edits| &edits.insertions) {
            inserting::insert(&mut package, &sheet.name, insertion)?;
        }
    }
    let mut workbook = Workbook::read(&mut package)?;
    let mut styles = Styles::read(&mut package, &workbook.part)?;
    for sheet in sheets {
        match &sheet.edits {
            Some(edits) if edits.is_empty() => {}
            Some(_) => edit(&mut package, &workbook, &mut styles, sheet.clone())?,
            None => {
                let donor = Donor::of(sheet, workbook.epoch())?;
                workbook.put_sheet(&mut package, sheet, donor.whole(&mut styles))?;
            }
        }
    }
    styles.write(&mut package);
    workbook.write(&mut package)?;
    results::without_outdated(package.bytes()?, sheets)
}

/// Fails if a part that an edit may have to change is damaged. Reading the values does not look at them all.
pub fn check(original: &[u8]) -> Attempt<()> {
    let mut package = Package::open(original)?;
    let has_comments = |part: &str| part.to_lowercase().contains("comment") && part.ends_with(".xml");
    let is_editable = |part: &String| inserting::may_refer(part) || has_comments(part);
    package.parts().into_iter().filter(is_editable).try_for_each(|part| package.read(&part).map(drop))
}

/// Whether the file has macros, which an `.xlsx` file cannot hold.
pub fn has_macros(original: &[u8]) -> bool {
    Package::open(original).is_ok_and(|package| package.parts().iter().any(|part| workbook::is_macro(part)))
}

fn edit(package: &mut Package, workbook: &Workbook, styles: &mut Styles, mut sheet: Sheet) -> Attempt<()> {
    let part = workbook.part_of(&sheet.name)?;
    tables::settle_headings(package, &part, &mut sheet)?;
    let donor = Donor::of(&sheet, workbook.epoch())?;
    let edits = sheet.edits.take().unwrap_or_default();
    let mut worksheet = package.read(&part)?;
    formulas::release(&mut worksheet, &edits);
    cells::write(&mut worksheet, &sheet, &edits, &donor, styles);
    columns::resize(&mut worksheet, &edits.widths, &donor.worksheet);
    aids::renew(&mut worksheet, &donor, styles);
    package.put(&part, &worksheet);
    Ok(())
}
