//! Reading text however it was saved, and writing it so that no reader sees half a file.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use tempfile::TempPath;

use crate::error::{Error, Result};

const LARGEST_FILE_MB: u64 = 16;
/// How the name of a file starts while it is being written.
const DRAFT: &str = ".wardplan-draft-";

/// The file's text, with `\n` for every kind of line ending.
pub fn read(path: &Path) -> Result<String> {
    decode(path, &read_bytes(path)?)
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let largest = LARGEST_FILE_MB << 20;
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(largest + 1).read_to_end(&mut bytes))
        .map_err(|cause| Error::in_file(path, format_args!("cannot be read: {cause}")))?;
    if bytes.len() as u64 > largest {
        return Err(Error::in_file(path, format_args!("is larger than the limit of {LARGEST_FILE_MB} MB")));
    }
    Ok(bytes)
}

fn decode(path: &Path, bytes: &[u8]) -> Result<String> {
    let (text, encoding, damaged) = encoding_of(bytes).decode(bytes);
    if damaged || text.contains('\0') {
        return Err(Error::in_file(
            path,
            format_args!("is not valid {} text; save it as UTF-8", encoding.name()),
        ));
    }
    // Old Windows tools end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

/// The encoding to assume where there is no byte-order mark.
fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => declared_encoding(bytes).unwrap_or(WINDOWS_1252),
    }
}

/// The code page that an XML declaration names.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let labels = declaration.split(|byte| b"\"'".contains(byte));
    labels.filter_map(Encoding::for_label).find(|encoding| encoding.output_encoding() != UTF_8)
}

/// Replaces the file in one step, and creates its folder if need be.
pub fn write(path: &Path, content: &(impl AsRef<[u8]> + ?Sized)) -> Result<()> {
    write_all(&[(path, content)])
}

/// The same for files that belong together: none is replaced until all have been written in full.
pub fn write_all(files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> Result<()> {
    let failed = |path: &Path, cause| Error::in_file(path, format_args!("cannot be written: {cause}"));
    let mut drafts = Vec::new();
    for (path, bytes) in files {
        drafts.extend(draft(path.as_ref(), bytes.as_ref()).map_err(|cause| failed(path.as_ref(), cause))?);
    }
    drafts
        .into_iter()
        .try_for_each(|(draft, path)| draft.persist(&path).map_err(|cause| failed(&path, cause.error)))
}

/// A hidden file with the bytes, and the path that it is to replace.
fn draft(path: &Path, bytes: &[u8]) -> io::Result<Option<(TempPath, PathBuf)>> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A pipe or a device is written to, never replaced.
        return fs::write(path, bytes).map(|()| None);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    fs::create_dir_all(folder)?;
    let mut draft = tempfile::Builder::new().prefix(DRAFT).make_in(folder, |path| File::create_new(path))?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    Ok(Some((draft.into_temp_path(), path)))
}

/// Removes the drafts of a run that was killed while it wrote into this folder.
pub fn remove_drafts(folder: &Path) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let drafts = entries.filter(|entry| entry.file_name().as_encoded_bytes().starts_with(DRAFT.as_bytes()));
    drafts.for_each(|draft| _ = fs::remove_file(draft.path()));
}

/// Checks that the file can be written later, so that a long run does not end in a lost roster.
pub fn prepare(path: &Path) -> Result<()> {
    let check = || match fs::metadata(path) {
        Ok(metadata) if metadata.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(metadata) if !metadata.is_file() => Ok(()),
        _ => {
            let path = std::path::absolute(path)?;
            let folder = path.parent().unwrap_or(&path);
            fs::create_dir_all(folder)?;
            tempfile::tempfile_in(folder).map(drop)
        }
    };
    check().map_err(|cause: io::Error| Error::in_file(path, format_args!("cannot be written: {cause}")))
}

/// Removes an earlier run's output, so that it is not taken for this run's. One of the `inputs` stays.
pub fn remove_stale(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    if !inputs.iter().any(|input| are_same(input.as_ref(), path))
        && fs::symlink_metadata(path).is_ok_and(|metadata| metadata.is_file())
    {
        fs::remove_file(path)
            .map_err(|cause| Error::in_file(path, format_args!("cannot be replaced: {cause}")))?;
    }
    Ok(())
}

pub fn are_same(a: &Path, b: &Path) -> bool {
    let resolved = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    resolved(a) == resolved(b) && fs::metadata(a).map_or(true, |metadata| metadata.is_file())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_back(bytes: &[u8]) -> Result<String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(file.path(), bytes).unwrap();
        read(file.path())
    }

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let utf16 =
            |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
        for bytes in [
            "Zoë\nb".as_bytes().to_vec(),
            "\u{feff}Zoë\r\nb".as_bytes().to_vec(),
            b"Zo\xeb\rb".to_vec(),
            utf16("\u{feff}Zoë\r\nb", u16::to_le_bytes),
            utf16("\u{feff}Zoë\nb", u16::to_be_bytes),
            utf16("Zoë\nb", u16::to_le_bytes),
        ] {
            assert_eq!(read_back(&bytes).unwrap(), "Zoë\nb");
        }
    }

    #[test]
    fn a_declared_code_page_is_followed() {
        let text = read_back(b"<?xml version='1.0' encoding='ISO-8859-2'?><a>\xa3ucja</a>").unwrap();
        assert!(text.ends_with("<a>Łucja</a>"));
    }

    #[test]
    fn binary_and_oversized_files_are_refused() {
        assert!(read_back(b"PK\x03\x04\0\0").unwrap_err().to_string().contains("not valid"));
        assert!(read_back(&vec![b' '; 17 << 20]).unwrap_err().to_string().contains("limit of 16 MB"));
    }
}
