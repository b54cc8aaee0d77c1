//! `week-?.txt` where the shell leaves it as it is, as those of Windows do.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use glob::{MatchOptions, Pattern};
use itertools::Itertools;

use crate::error::{Error, Result};

/// The flags that take several paths. So does `merge`, without a flag.
const LISTS: [&str; 3] = ["--weeks", "--sols", "--initial"];

/// Replaces each pattern in a list of paths by what it matches.
pub fn expand(words: Vec<OsString>) -> Result<Vec<OsString>> {
    let mut expanded = Vec::new();
    let mut is_in_list = false;
    for (index, word) in words.into_iter().flat_map(parted).enumerate() {
        match word.to_str() {
            Some(flag) if flag.starts_with("--") => is_in_list = LISTS.contains(&flag),
            Some("merge") if index == 1 => is_in_list = true,
            Some(text) if is_in_list && is_pattern(text) => {
                expanded.extend(matches(text)?.into_iter().map(OsString::from));
                continue;
            }
            _ => (),
        }
        expanded.push(word);
    }
    Ok(expanded)
}

/// `--weeks=PATTERN` as two words, and any other as it is.
fn parted(word: OsString) -> Vec<OsString> {
    match word.to_str().and_then(|text| text.split_once('=')) {
        Some((flag, text)) if LISTS.contains(&flag) && is_pattern(text) => vec![flag.into(), text.into()],
        _ => vec![word],
    }
}

fn is_pattern(text: &str) -> bool {
    text.contains(['*', '?']) && !Path::new(text).exists()
}

/// Only `*` and `?` are special: a folder may well be called `ward [old]`.
fn matches(text: &str) -> Result<Vec<PathBuf>> {
    let literal = |c: char| if "[]".contains(c) { Pattern::escape(&c.to_string()) } else { c.into() };
    let pattern: String = text.chars().dedup_by(|a, b| (*a, *b) == ('*', '*')).map(literal).collect();
    let options = MatchOptions {
        case_sensitive: !cfg!(windows),
        require_literal_leading_dot: true,
        ..MatchOptions::new()
    };
    let refused = |cause: &dyn std::fmt::Display| Error::in_file(Path::new(text), cause);
    let found = glob::glob_with(&pattern, options).map_err(|cause| refused(&cause))?;
    let mut paths: Vec<PathBuf> = found.try_collect().map_err(|cause| refused(&cause))?;
    if paths.is_empty() {
        return Err(refused(&"no file matches this pattern"));
    }
    paths.sort_by_cached_key(|path| in_counting_order(path));
    Ok(paths)
}

/// A key under which `week-2` comes before `week-10`.
fn in_counting_order(path: &Path) -> String {
    let text = path.to_string_lossy();
    let runs = text.chars().chunk_by(char::is_ascii_digit);
    let padded = runs.into_iter().map(|(is_number, run)| match String::from_iter(run) {
        number if is_number => format!("{number:0>20}"),
        other => other,
    });
    padded.collect()
}
