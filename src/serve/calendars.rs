//! Everybody's calendar in one archive.

use std::fs;
use std::io::{self, Cursor, Write};

use itertools::Itertools;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::error::{Error, Result};
use crate::report::ics::{self, Calendars};

/// The editions are written over one another, so that the last one cancels the shifts that have gone.
pub fn archive(editions: &[Calendars]) -> Result<Vec<u8>> {
    let failed = |cause: io::Error| Error::input(format_args!("The calendars cannot be packed: {cause}"));
    let folder = tempfile::tempdir().map_err(failed)?;
    editions.iter().try_for_each(|calendars| ics::write(folder.path(), calendars))?;
    let pack = || {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for entry in fs::read_dir(folder.path())?.flatten().sorted_by_key(|entry| entry.file_name()) {
            archive.start_file(entry.file_name().to_string_lossy(), SimpleFileOptions::default())?;
            archive.write_all(&fs::read(entry.path())?)?;
        }
        Ok(archive.finish()?.into_inner())
    };
    pack().map_err(failed)
}
