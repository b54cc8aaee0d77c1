//! Removing the stored results of the formulas that an edit has outdated. Excel calculates them anew when the file
//! asks for it, but LibreOffice and file previews would go on showing last month's totals.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::package::Package;
use super::references::{Owner, rewrite};
use super::rows::edit_where;
use super::workbook::Workbook;
use crate::formats::sheets::grid::Place;
use crate::formats::sheets::{Area, Attempt, Sheet, xlsx_reader};

/// Each pass follows any chain of formulas that runs in one direction, so real workbooks need a few.
const MOST_PASSES: usize = 50;

/// The file that the sheets were written into, without the results that depend on their changes.
pub fn without_outdated(bytes: Vec<u8>, sheets: &[Sheet]) -> Attempt<Vec<u8>> {
    if sheets.iter().all(|sheet| sheet.formulas.is_empty()) {
        return Ok(bytes);
    }
    let mut package = Package::open(&bytes)?;
    let workbook = Workbook::read(&mut package)?;
    // Only the file has the formulas as they are after the insertions.
    let written = xlsx_reader::read(&bytes)?;
    let mut pending = named(&mut package, &workbook, &written)?;
    for sheet in &written {
        let cells = sheet.formulas.iter();
        pending.extend(
            cells.map(|(&place, text)| Dependent::on(text, &sheet.name, Target::Cell(&sheet.name, place))),
        );
    }
    let mut changed = Changed::by(sheets);
    let mut outdated: BTreeMap<&str, HashSet<Place>> = BTreeMap::new();
    for target in changed.spread(pending) {
        if let Target::Cell(sheet, place) = target {
            outdated.entry(sheet).or_default().insert(place);
        }
    }
    for (sheet, places) in outdated {
        package.edit(&workbook.part_of(sheet)?, |worksheet| {
            edit_where(worksheet, "v>", |place, cell| {
                if places.contains(&place) && cell.child("f").is_some() {
                    cell.edit_children(|children| children.retain(|child| !child.is("v")));
                    cell.unset(&["t", "vm"]);
                }
            })
        })?;
    }
    package.bytes()
}

/// The defined names and the tables, through which formulas can depend on cells too.
fn named<'a>(package: &mut Package, workbook: &Workbook, sheets: &[Sheet]) -> Attempt<Vec<Dependent<'a>>> {
    let defined = workbook.names().into_iter();
    let mut named: Vec<_> = defined
        .filter_map(|name| Some(Dependent::on(&name.text()?, "", Target::Name(name.get("name")?))))
        .collect();
    for sheet in sheets {
        for part in package.linked(&workbook.part_of(&sheet.name)?, "table")? {
            let table = package.read(&part)?;
            let (area, name) = (table.get("ref"), table.get("displayName"));
            named.extend(
                area.zip(name).map(|(area, name)| Dependent::on(&area, &sheet.name, Target::Name(name))),
            );
        }
    }
    Ok(named)
}

enum Target<'a> {
    Cell(&'a str, Place),
    Name(String),
}

/// Something that is calculated, and what from. Sheets and names are in lower case.
struct Dependent<'a> {
    target: Target<'a>,
    areas: Vec<(String, Area)>,
    formula: String,
}

impl<'a> Dependent<'a> {
    fn on(formula: &str, home: &str, target: Target<'a>) -> Self {
        let mut areas = Vec::new();
        rewrite(formula, |owner, reference| {
            match owner {
                Owner::Unnamed => areas.push((home.to_lowercase(), reference.area())),
                Owner::Named(sheet) => areas.push((sheet.to_lowercase(), reference.area())),
                Owner::Other => {}
            }
            reference
        });
        Self { target, areas, formula: formula.to_lowercase() }
    }

    /// The words outside its texts, but for the names of sheets and functions.
    fn words(&self) -> impl Iterator<Item = &str> {
        let is_separator = |c: char| !c.is_alphanumeric() && !"_.\\".contains(c);
        let pieces =
            self.formula.split('"').step_by(2).flat_map(move |code| code.split_inclusive(is_separator));
        pieces
            .filter(|piece| !piece.ends_with(['!', '\'', '(']))
            .map(move |piece| piece.trim_end_matches(is_separator))
    }
}

#[derive(Default)]
struct Changed {
    /// The rows, by sheet and column.
    cells: HashMap<String, BTreeMap<usize, BTreeSet<usize>>>,
    /// Those that were written whole.
    sheets: HashSet<String>,
    names: HashSet<String>,
}

impl Changed {
    fn by(sheets: &[Sheet]) -> Self {
        let mut changed = Self::default();
        for sheet in sheets {
            let Some(edits) = &sheet.edits else {
                changed.sheets.insert(sheet.name.to_lowercase());
                continue;
            };
            let values = edits.cells.iter().filter(|(_, change)| change.of_value);
            values.for_each(|(&place, _)| changed.add(&Target::Cell(&sheet.name, place)));
        }
        changed
    }

    fn add(&mut self, target: &Target) {
        match target {
            Target::Name(name) => self.names.insert(name.to_lowercase()),
            Target::Cell(sheet, (row, column)) => {
                self.cells.entry(sheet.to_lowercase()).or_default().entry(*column).or_default().insert(*row)
            }
        };
    }

    fn reaches(&self, dependent: &Dependent) -> bool {
        let is_changed = |(sheet, area): &(String, Area)| {
            let mut columns =
                self.cells.get(sheet).into_iter().flat_map(|all| all.range(area.columns.clone()));
            self.sheets.contains(sheet)
                || columns.any(|(_, rows)| rows.range(area.rows.clone()).next().is_some())
        };
        dependent.areas.iter().any(is_changed) || dependent.words().any(|word| self.names.contains(word))
    }

    /// Adds whatever depends on the changes, however indirectly, and returns it.
    fn spread<'a>(&mut self, mut pending: Vec<Dependent<'a>>) -> Vec<Target<'a>> {
        let mut reached = Vec::new();
        for _ in 0..MOST_PASSES {
            let known = reached.len();
            for dependent in std::mem::take(&mut pending).into_iter().rev() {
                if self.reaches(&dependent) {
                    self.add(&dependent.target);
                    reached.push(dependent.target);
                } else {
                    pending.push(dependent);
                }
            }
            if reached.len() == known {
                break;
            }
        }
        reached
    }
}
