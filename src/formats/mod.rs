//! Files in and out. Nothing past this border knows which format a ward came from.

pub mod custom;
pub mod files;
pub mod inrc2;
mod tree;

use std::fmt::Display;
use std::path::Path;

use crate::error::Error;

/// A mistake at a line of the file being read.
#[derive(Debug)]
struct Mistake {
    line: usize,
    message: String,
}

type Parsed<T> = Result<T, Mistake>;

impl Mistake {
    fn new(line: usize, message: impl Display) -> Self {
        Self { line, message: message.to_string() }
    }

    fn in_file(self, path: &Path) -> Error {
        Error::input(format_args!("{}:{}: {}", path.display(), self.line, self.message))
    }
}

/// Text from a file, made short and harmless for a message.
fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String =
        text.chars().take(LONGEST).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    if text.chars().count() > LONGEST { format!("`{shown}...`") } else { format!("`{shown}`") }
}

/// The known name that `found` is probably a misspelling of.
fn nearest<'a>(found: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let found: String = found.chars().take(100).flat_map(char::to_lowercase).collect();
    let distances = known.into_iter().map(|name| (strsim::osa_distance(&found, &name.to_lowercase()), name));
    let (distance, name) = distances.min_by_key(|&(distance, _)| distance)?;
    (distance <= found.chars().count().div_ceil(3)).then_some(name)
}
