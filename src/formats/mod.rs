//! Files in and out. Nothing past this border knows which format a ward came from.

pub mod benchmark;
pub mod convert;
pub mod custom;
pub mod files;
pub mod inrc2;
pub mod json;
mod markup;
pub mod sheets;
mod tree;
pub mod workbook;

use std::fmt::Display;
use std::path::Path;

use crate::error::{Error, quoted};
use crate::model::size::{LARGEST_NUMBER, LONGEST_NAME, LONGEST_PATTERN};
pub use crate::model::size::{MOST_KINDS, MOST_NURSES, MOST_WEEKS};

/// In one file. A value may take two bytes there, but takes some two hundred once it is parsed.
const MOST_VALUES: usize = 1_000_000;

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
        Error::at_line(path, self.line, self.message)
    }
}

/// Refuses a file that would fill the memory, given a rough count of the values in a line.
fn limit_values(source: &str, values_in: impl Fn(&str) -> usize) -> Parsed<()> {
    let mut values = 0;
    for (number, line) in (1..).zip(source.lines()) {
        values += values_in(line);
        if values > MOST_VALUES {
            return Err(Mistake::new(
                number,
                format_args!("past the limit of {MOST_VALUES} values in a file"),
            ));
        }
    }
    Ok(())
}

/// The known name that `found` is probably a misspelling of.
fn nearest<'a>(found: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let found: String = found.chars().take(100).flat_map(char::to_lowercase).collect();
    let distances = known.into_iter().map(|name| (strsim::osa_distance(&found, &name.to_lowercase()), name));
    let (distance, name) = distances.min_by_key(|&(distance, _)| distance)?;
    (distance <= found.chars().count().div_ceil(3)).then_some(name)
}

/// What to tell someone who wrote a name that is not among the known ones.
pub fn unknown(what: &str, found: &str, known: &[&str]) -> String {
    let hint = match nearest(found, known.iter().copied()) {
        Some(name) => format!("did you mean `{name}`?"),
        None if known.is_empty() => "none is defined".into(),
        None if known.len() <= 8 => format!("expected one of {}", known.join(", ")),
        None => format!("expected one of {}, ...", known[..8].join(", ")),
    };
    format!("unknown {what} {}; {hint}", quoted(found))
}

/// Text as it stands in an XML element or attribute.
fn xml_escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
