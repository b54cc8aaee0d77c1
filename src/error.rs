//! The one error type: a message for a person, and a kind for a program.

use std::fmt::{self, Display};
use std::path::Path;

/// Why a job could not be done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or a setting is wrong, or a file cannot be read or written.
    Input,
    /// No roster keeps the hard rules, or none was found within the budget.
    NoRoster,
}

/// A failure whose message names the place and the cause.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// More time might have given a roster.
    is_out_of_time: bool,
    names_file: bool,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Whether the input is at fault or the ward has no roster.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self {
            kind: ErrorKind::Input,
            message: message.to_string(),
            is_out_of_time: false,
            names_file: false,
        }
    }

    pub(crate) fn no_roster(message: impl Display) -> Self {
        Self { kind: ErrorKind::NoRoster, ..Self::input(message) }
    }

    pub(crate) fn out_of_time() -> Self {
        Self {
            is_out_of_time: true,
            ..Self::no_roster("no roster was found within the budget; allow more time")
        }
    }

    /// Whether a search that failed so has shown that no roster exists.
    pub(crate) fn is_proof(&self) -> bool {
        self.kind == ErrorKind::NoRoster && !self.is_out_of_time
    }

    pub(crate) fn in_file(path: &Path, message: impl Display) -> Self {
        Self { names_file: true, ..Self::input(format_args!("{}: {message}", path.display())) }
    }

    pub(crate) fn at_line(path: &Path, line: usize, message: impl Display) -> Self {
        Self { names_file: true, ..Self::input(format_args!("{}:{line}: {message}", path.display())) }
    }

    /// Names the ward's file in a method's refusal, since a method knows of no file.
    pub(crate) fn about(self, path: &Path) -> Self {
        if self.kind == ErrorKind::Input && !self.names_file { Self::in_file(path, self) } else { self }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Text from a file, made short and harmless for a message.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String =
        text.chars().take(LONGEST).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    if text.chars().count() > LONGEST { format!("`{shown}...`") } else { format!("`{shown}`") }
}
