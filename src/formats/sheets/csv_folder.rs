//! A workbook as a folder with a CSV file per sheet.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::file_name::distinct;
use super::limits::Room;
use super::{Sheet, csv_text, key, portable};
use crate::error::{Error, Result};
use crate::formats::files::{self, open_elsewhere};
use crate::formats::quoted;

pub fn read(folder: &Path) -> Result<Vec<Sheet>> {
    let mut room = Room::new();
    let sheet = |path: PathBuf| {
        csv_text::parse(&stem(&path), &files::read(&path)?, &mut room)
            .map_err(|cause| Error::in_file(&path, cause))
    };
    sheet_files(folder)?.into_iter().map(sheet).collect()
}

/// The files that count as sheets. Spreadsheet programs leave hidden ones beside those that they have open.
fn sheet_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)
        .map_err(|cause| Error::in_file(folder, format_args!("cannot be read: {cause}")))?;
    let paths = entries.flatten().map(|entry| entry.path()).filter(|path| {
        let is_csv = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
        is_csv && !stem(path).starts_with(['.', '~'])
    });
    Ok(paths.sorted().collect())
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// What writing some sheets does to a folder.
pub struct Output<'a> {
    sheets: &'a [Sheet],
    /// By sheet.
    paths: Vec<PathBuf>,
    /// The other files there, which would be read as sheets of the result.
    stale: Vec<PathBuf>,
}

impl<'a> Output<'a> {
    pub fn of(sheets: &'a [Sheet], folder: &Path) -> Result<Self> {
        let mut stale = if folder.is_dir() { sheet_files(folder)? } else { Vec::new() };
        let found = stale.len();
        let path = |name: String| match stale.iter().position(|path| key(&stem(path)) == key(&name)) {
            Some(index) => stale.remove(index),
            None => folder.join(format!("{name}.csv")),
        };
        let paths =
            distinct(sheets.iter().map(|sheet| portable(&sheet.name))).into_iter().map(path).collect();
        match stale.first() {
            // It is no earlier output then, and its files are not ours to rename.
            Some(other) if stale.len() == found => Err(Error::in_file(
                other,
                "would be read as a sheet of the result; remove it, or choose another folder",
            )),
            _ => Ok(Self { sheets, paths, stale }),
        }
    }

    pub fn check(&self) -> Result<()> {
        self.paths.iter().chain(&self.stale).try_for_each(|path| open_elsewhere::check(path))?;
        self.paths.iter().try_for_each(|path| files::prepare(path))
    }

    /// The result is a note for each file that was renamed, or is open in a program.
    pub fn write(&self) -> Result<Vec<String>> {
        self.check()?;
        let mut notes = self.paths.iter().filter_map(|path| open_elsewhere::note(path)).collect_vec();
        let mut contents = Vec::new();
        for (sheet, path) in self.sheets.iter().zip(&self.paths) {
            let bytes = csv_text::bytes(sheet);
            contents.push((
                path,
                bytes.map_err(|cause| Error::in_file(path, format_args!("cannot be written: {cause}")))?,
            ));
            if key(&stem(path)) != key(&sheet.name) {
                notes.push(format!("The sheet {} was written as {}.", quoted(&sheet.name), path.display()));
            }
        }
        files::write_all(&contents)?;
        for path in &self.stale {
            let (old, new) = (path.display(), set_aside(path)?);
            notes.push(format!(
                "{old} is not a sheet of this workbook, so it was renamed to {}.",
                new.display()
            ));
        }
        Ok(notes)
    }
}

/// Renames a file so that it is no longer read, and no earlier one is lost.
fn set_aside(path: &Path) -> Result<PathBuf> {
    let endings = ["csv.old".to_owned()].into_iter().chain((2..).map(|number| format!("csv.old{number}")));
    let free =
        endings.map(|ending| path.with_extension(ending)).find(|name| name.symlink_metadata().is_err());
    let free = free.unwrap_or_default();
    fs::rename(path, &free)
        .map_err(|cause| Error::in_file(path, format_args!("cannot be renamed: {cause}")))?;
    Ok(free)
}
