//! The files of the Second International Nurse Rostering Competition, as text, JSON and XML.
//!
//! Every syntax is parsed into one tree with the JSON files' keys, and written from one JSON value.

mod history;
mod instance;
mod scenario;
mod solution;
mod source;
#[cfg(test)]
mod tests;
mod text_reader;
mod text_writer;
mod week;
mod xml_writer;

use std::path::Path;

use indexmap::IndexMap;
use serde_json::Value;

pub use history::History;
pub use instance::Instance;
pub use scenario::{Contract, Employee, Range, Scenario};

pub use solution::Solution;
pub use source::{Source, Text};
pub use week::{Request, Week};

use super::tree::Node;
use super::{Mistake, Parsed, files, markup};
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Syntax {
    #[value(name = "txt")]
    Text,
    Json,
    Xml,
}

impl Syntax {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Text => "txt",
            Self::Json => "json",
            Self::Xml => "xml",
        }
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        [Self::Text, Self::Json, Self::Xml]
            .into_iter()
            .find(|syntax| extension.eq_ignore_ascii_case(syntax.extension()))
    }

    fn of_content(source: &str) -> Self {
        match source.trim_start().chars().next() {
            Some('{' | '[') => Self::Json,
            Some('<') => Self::Xml,
            _ => Self::Text,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Scenario,
    Week,
    History,
    Solution,
}

impl Kind {
    fn of(root: &Node) -> Option<Self> {
        let marks = [
            ("nurses", Self::Scenario),
            ("requirements", Self::Week),
            ("nurseHistory", Self::History),
            ("nursesHistory", Self::History),
            ("assignments", Self::Solution),
        ];
        marks.into_iter().find(|(field, _)| root.has(field)).map(|(_, kind)| kind)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Scenario => "scenario",
            Self::Week => "week",
            Self::History => "history",
            Self::Solution => "solution",
        }
    }
}

fn parse(source: &str, expected: Kind) -> Parsed<Node> {
    match Syntax::of_content(source) {
        Syntax::Text => text_reader::parse(source, expected),
        Syntax::Json => markup::from_json(source),
        Syntax::Xml => markup::from_xml(source),
    }
}

/// Whether the file has the shape of a scenario, a week or a history.
pub fn is_input(path: &Path) -> bool {
    let root = files::read(path).ok().and_then(|source| parse(&source, Kind::Solution).ok());
    root.and_then(|root| Kind::of(&root)).is_some_and(|kind| kind != Kind::Solution)
}

/// Hears of the first key or element in a file that means nothing to us. The competition's tools pass over those, so
/// files may have them.
pub type Warn<'a> = &'a dyn Fn(Error);

fn read<T>(
    document: &(impl Source + ?Sized),
    kind: Kind,
    warn: Warn,
    check: impl FnOnce(&Node, Syntax) -> Parsed<T>,
) -> Result<T> {
    let (path, source) = (document.name(), document.text()?);
    let (syntax, root) = (Syntax::of_content(&source), parse(&source, kind));
    let checked = root.and_then(|root| match Kind::of(&root).filter(|&found| found != kind) {
        Some(found) => {
            Err(root.mistake(format_args!("expected a {} file, found a {} file", kind.name(), found.name())))
        }
        None => check(&root, syntax).inspect(|_| {
            if let Err(Mistake { line, message }) = root.require_all_read() {
                warn(Error::at_line(path, line, format_args!("{message}, and is ignored")));
            }
        }),
    });
    checked.map_err(|mistake| mistake.in_file(path))
}

/// Writes in the syntax that the file's extension names, or else in the scenario's.
fn write(path: &Path, kind: Kind, scenario: &Scenario, document: &Value) -> Result<()> {
    let text = match scenario.syntax_for(path)? {
        Syntax::Text => text_writer::write(kind, document),
        Syntax::Json => format!("{document:#}\n"),
        Syntax::Xml => xml_writer::write(kind, document),
    };
    files::write(path, &text)
}

impl Scenario {
    /// Fails if the file could not hold the scenario's names.
    pub fn syntax_for(&self, path: &Path) -> Result<Syntax> {
        let syntax = Syntax::of_path(path).unwrap_or(self.syntax);
        let mut names = [&self.id]
            .into_iter()
            .chain(self.skills.keys())
            .chain(self.shifts.keys())
            .chain(self.nurses.keys());
        match names.find(|name| syntax == Syntax::Text && name.contains(text_reader::is_separator)) {
            Some(name) => Err(Error::in_file(
                path,
                format_args!("a text file cannot hold the name `{name}`; use .json"),
            )),
            None => Ok(syntax),
        }
    }
}

fn name_at<T>(things: &IndexMap<String, T>, index: usize) -> &str {
    things.get_index(index).map_or("", |(name, _)| name)
}
