//! The zip archive that an `.xlsx` or an `.ods` file is.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::Attempt;

const LARGEST_UNPACKED_MB: u64 = 128;

pub type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Xlsx,
    Ods,
}

pub fn open(bytes: &[u8]) -> Attempt<Archive<'_>> {
    Ok(ZipArchive::new(Cursor::new(bytes))?)
}

/// Also unpacks everything once, since the sizes that an archive states need not be true.
pub fn kind(bytes: &[u8]) -> Attempt<Kind> {
    let mut archive = open(bytes)?;
    let mut room = LARGEST_UNPACKED_MB << 20;
    for index in 0..archive.len() {
        let size = io::copy(&mut archive.by_index(index)?.take(room + 1), &mut io::sink())?;
        room = room
            .checked_sub(size)
            .ok_or(format!("unpacked, it is larger than the limit of {LARGEST_UNPACKED_MB} MB"))?;
    }
    let Ok(manifest) = archive.by_name("META-INF/manifest.xml") else {
        return Ok(if archive.index_for_name("content.xml").is_some() { Kind::Ods } else { Kind::Xlsx });
    };
    match io::read_to_string(manifest)?.contains("encryption-data") {
        true => Err("it has a password; save it without one".into()),
        false => Ok(Kind::Ods),
    }
}
