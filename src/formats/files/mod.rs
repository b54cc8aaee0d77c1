//! Reading text however it was saved, and writing it so that no reader sees half a file.

mod destination;
pub mod open_elsewhere;
mod writing;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
pub use writing::{are_same, is_replaceable, prepare, remove_drafts, remove_stale, write, write_all};

use crate::error::{Error, Result};

const LARGEST_FILE_MB: u64 = 16;

/// The file's text, with `\n` for every kind of line ending.
pub fn read(path: &Path) -> Result<String> {
    decode(path, &read_bytes(path)?)
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    read_from(path, File::open(path).map_err(|cause| unreadable(path, cause))?)
}

fn unreadable(path: &Path, cause: std::io::Error) -> Error {
    Error::in_file(path, format_args!("cannot be read: {cause}"))
}

/// The same from any source, with the same limit. The path is for messages only.
pub fn read_from(path: &Path, source: impl Read) -> Result<Vec<u8>> {
    let largest = LARGEST_FILE_MB << 20;
    let mut bytes = Vec::new();
    source.take(largest + 1).read_to_end(&mut bytes).map_err(|cause| unreadable(path, cause))?;
    if bytes.len() as u64 > largest {
        return Err(Error::in_file(path, format_args!("is larger than the limit of {LARGEST_FILE_MB} MB")));
    }
    Ok(bytes)
}

pub fn decode(path: &Path, bytes: &[u8]) -> Result<String> {
    if bytes.starts_with(b"PK\x03\x04") {
        return Err(Error::in_file(path, "is not valid text, but a workbook or another ZIP archive"));
    }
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

#[cfg(test)]
mod tests {
    use std::fs;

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
        assert!(read_back(b"PK\x03\x04\0\0").unwrap_err().to_string().contains("but a workbook"));
        assert!(read_back(b"%PDF\0\0").unwrap_err().to_string().contains("not valid UTF-8 text"));
        assert!(read_back(&vec![b' '; 17 << 20]).unwrap_err().to_string().contains("limit of 16 MB"));
    }
}
