//! Where the open ward came from, and saving it there.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::refusal::{Ground, Verdict};
use crate::description::Description;
use crate::document::{Document, Source};
use crate::error::Result;
use crate::formats::sheets::{Book, portable};
use crate::formats::{files, json};
use crate::stages::Outcome;

pub struct Origin {
    pub name: String,
    pub source: Source,
    /// Of the contents that the ward is based on.
    pub fingerprint: String,
    /// Only the command line gives one.
    pub path: Option<PathBuf>,
    pub upload: Option<Vec<u8>>,
}

fn fingerprint(bytes: &[u8]) -> String {
    format!("{}-{:08x}", bytes.len(), crc32fast::hash(bytes))
}

/// Of a file, or of a folder's CSV files. Empty for what cannot be read.
fn fingerprint_on_disk(path: &Path) -> String {
    let of_file = |path: &Path| files::read_bytes(path).map_or(String::new(), |bytes| fingerprint(&bytes));
    let Ok(entries) = fs::read_dir(path) else { return of_file(path) };
    let is_sheet =
        |path: &PathBuf| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
    let sheets = entries.flatten().map(|entry| entry.path()).filter(is_sheet).sorted();
    fingerprint(sheets.map(|sheet| of_file(&sheet)).join(" ").as_bytes())
}

impl Origin {
    pub fn of_file(path: &Path) -> Result<Self> {
        // Taken first, so that a change during the reading counts as a later one.
        let fingerprint = fingerprint_on_disk(path);
        let source = Source::read(path)?.require_readable()?;
        let name = path.file_name().unwrap_or("ward".as_ref()).to_string_lossy().into();
        Ok(Self { name, source, fingerprint, path: Some(path.into()), upload: None })
    }

    /// The name is only ever shown, and offered to the browser for a download.
    pub fn of_upload(name: &str, bytes: Vec<u8>) -> Result<Self> {
        let last = name.rsplit(['/', '\\']).next().unwrap_or_default();
        let (stem, extension) = last.rsplit_once('.').unwrap_or((last, "xlsx"));
        let name = format!("{}.{}", portable(stem), portable(extension));
        let source = Source::of_bytes(name.as_ref(), bytes.clone())?.require_readable()?;
        Ok(Self { name, source, fingerprint: fingerprint(&bytes), path: None, upload: Some(bytes) })
    }

    pub fn made_up(name: &str, description: Description) -> Self {
        let source = Source::of(name.as_ref(), description);
        Self { name: name.into(), source, fingerprint: String::new(), path: None, upload: None }
    }

    /// Unless it has no path, or a format that is only read.
    pub fn destination(&self) -> Option<&Path> {
        self.path
            .as_deref()
            .filter(|path| path.is_dir() || self.is_json() || Book::is_folder(path).is_ok_and(|is| !is))
    }

    fn is_json(&self) -> bool {
        self.name.to_lowercase().ends_with(".json")
    }

    /// What a download is called.
    pub fn copy_name(&self) -> String {
        let stem = self.name.rsplit_once('.').map_or(&*self.name, |(stem, _)| stem);
        format!("{stem}.{}", if self.is_json() { "json" } else { "xlsx" })
    }

    pub fn copy(&self, document: &Document, outcome: Option<&Outcome>) -> Result<Vec<u8>> {
        match self.is_json() {
            true => Ok(json::text(&document.description(outcome)).into()),
            false => document.book(outcome).to_xlsx(),
        }
    }

    pub fn require_unchanged(&self) -> Verdict<()> {
        match self.path.as_ref().is_none_or(|path| fingerprint_on_disk(path) == self.fingerprint) {
            true => Ok(()),
            false => Err(Ground::Changed
                .because(format_args!("{} has changed on disk since it was opened.", self.name))),
        }
    }
}
