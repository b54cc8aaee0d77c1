//! A workbook: its sheets, and the file that they came from.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use super::csv_folder::{self, Output};
use super::packed::{self, Kind};
use super::xlsx_writer::{self, Epoch};
use super::{Sheet, in_place, key, losses, ods_reader, xlsx_reader};
use crate::error::{Error, Result};
use crate::formats::files::{self, open_elsewhere};

#[derive(Clone, Default)]
pub struct Book {
    pub sheets: Vec<Sheet>,
    source: Option<Source>,
}

#[derive(Clone)]
struct Source {
    kind: Kind,
    bytes: Arc<[u8]>,
}

impl Book {
    pub fn new(sheets: Vec<Sheet>) -> Self {
        Self { sheets, source: None }
    }

    pub fn read(path: &Path) -> Result<Self> {
        match path.is_dir() {
            true => csv_folder::read(path).map(Self::new),
            false => Self::from_bytes(path, files::read_bytes(path)?),
        }
    }

    /// An `.xlsx` or `.ods` file. The name is for messages only.
    pub fn from_bytes(name: &Path, bytes: Vec<u8>) -> Result<Self> {
        if !bytes.starts_with(b"PK") {
            let expected = "expected an .xlsx or .ods workbook without a password, or a folder of CSV files";
            return Err(Error::in_file(name, expected));
        }
        let unreadable = |cause| Error::in_file(name, format_args!("cannot be read as a workbook: {cause}"));
        let kind = packed::kind(&bytes).map_err(unreadable)?;
        let sheets = if kind == Kind::Xlsx { xlsx_reader::read(&bytes) } else { ods_reader::read(&bytes) };
        Ok(Self { sheets: sheets.map_err(unreadable)?, source: Some(Source { kind, bytes: bytes.into() }) })
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.sheets.iter().position(|sheet| key(&sheet.name) == key(name))
    }

    /// Fails for a name that promises another format.
    pub fn is_folder(path: &Path) -> Result<bool> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match extension.as_str() {
            _ if path.is_dir() => Ok(true),
            "xlsx" => Ok(false),
            "ods" | "xls" | "xlsm" | "csv" | "html" | "ics" | "pdf" => {
                Err(Error::in_file(path, "expected the name of an .xlsx file, or of a folder for CSV files"))
            }
            _ => Ok(true),
        }
    }

    /// Finds whatever would stop [`Book::write`], so that a long search does not end in a lost roster.
    pub fn check_writable(&self, path: &Path) -> Result<()> {
        if Self::is_folder(path)? {
            return Output::of(&self.sheets, path)?.check();
        }
        files::prepare(path)?;
        if let Some(Source { kind: Kind::Xlsx, bytes }) = &self.source {
            in_place::check(bytes).map_err(|cause| Error::in_file(path, unwritable(cause)))?;
        }
        self.to_xlsx().map(drop).map_err(|cause| Error::in_file(path, cause))
    }

    /// Writes an `.xlsx` file if the name says so, and else a folder of CSV files. The result is a note for each
    /// thing that could not be carried over.
    pub fn write(&self, path: &Path) -> Result<Vec<String>> {
        if Self::is_folder(path)? {
            let notes = Output::of(&self.sheets, path)?.write()?;
            return Ok(self.source.iter().flat_map(|_| losses::in_csv(&self.sheets)).chain(notes).collect());
        }
        files::write(path, &self.to_xlsx().map_err(|cause| Error::in_file(path, cause))?)?;
        Ok(self.losses_in_xlsx().into_iter().chain(open_elsewhere::note(path)).collect())
    }

    /// If it was read from an `.xlsx` file, that file with the edits. Its sheets keep their order, and new ones follow.
    pub fn to_xlsx(&self) -> Result<Vec<u8>> {
        let bytes = match &self.source {
            Some(Source { kind: Kind::Xlsx, bytes }) => in_place::bytes(bytes, &self.sheets),
            _ => xlsx_writer::bytes(&self.sheets, Epoch::Of1900),
        };
        bytes.map_err(unwritable)
    }

    /// The notes that go with [`Book::to_xlsx`].
    pub fn losses_in_xlsx(&self) -> Vec<String> {
        match &self.source {
            Some(Source { kind: Kind::Xlsx, bytes }) => {
                losses::in_place(&self.sheets, in_place::has_macros(bytes))
            }
            Some(_) => [losses::from_ods(&self.sheets), losses::renamed(&self.sheets)].concat(),
            None => losses::renamed(&self.sheets),
        }
    }
}

fn unwritable(cause: impl Display) -> Error {
    Error::input(format_args!("cannot be written: {cause}"))
}
