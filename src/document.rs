//! A real ward with the file that it came from: the door between the formats and all that works on the ward.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::compile::{Compiled, compile};
use crate::description::Description;
use crate::error::{Error, Result};
use crate::formats::sheets::Book;
use crate::formats::workbook::{Flaw, Workbook};
use crate::formats::{files, json};
use crate::planning;
use crate::report::{View, figures};
use crate::stages::Outcome;

const MOST_SHOWN: usize = 100;

pub struct Document {
    /// For messages.
    pub name: PathBuf,
    /// Unless it came from JSON, or from no file.
    workbook: Option<Workbook>,
    pub real: Compiled,
}

/// A ward as it was read, before it is checked.
pub struct Source {
    name: PathBuf,
    workbook: Option<Workbook>,
    pub description: Description,
}

impl Source {
    pub fn read(path: &Path) -> Result<Self> {
        match path.is_dir() {
            true => Ok(Self::of_book(path, Book::read(path)?)),
            false => Self::of_bytes(path, files::read_bytes(path)?),
        }
    }

    pub fn of_bytes(name: &Path, bytes: Vec<u8>) -> Result<Self> {
        if json::is_named(name) || bytes.trim_ascii_start().starts_with(b"{") {
            let description = json::read(name, &files::decode(name, &bytes)?)?;
            return Ok(Self { name: name.into(), workbook: None, description });
        }
        Ok(Self::of_book(name, Book::from_bytes(name, bytes)?))
    }

    pub fn of(name: &Path, description: Description) -> Self {
        Self { name: name.into(), workbook: None, description }
    }

    /// Fails if a cell or a sheet could not be read. The description may still have mistakes.
    pub fn require_readable(self) -> Result<Self> {
        match self.workbook.as_ref().filter(|workbook| !workbook.flaws.is_empty()) {
            Some(workbook) => {
                let of_reader = refusal(&self.name, &workbook.flaws);
                Err(self.into_document().err().unwrap_or(of_reader))
            }
            None => Ok(self),
        }
    }

    /// What the reader left alone.
    pub fn notes(&self) -> &[String] {
        self.workbook.as_ref().map_or(&[], |workbook| &workbook.notes)
    }

    /// The file with another description, to be written.
    pub fn with(&self, description: Description) -> Result<Document> {
        let description = Description { schema: self.description.schema.clone(), ..description };
        Ok(Document { workbook: self.workbook.clone(), ..Document::of(&self.name, description)? })
    }

    fn of_book(name: &Path, book: Book) -> Self {
        let workbook = Workbook::read(book);
        Self { name: name.into(), description: workbook.description.clone(), workbook: Some(workbook) }
    }

    /// What the reader and the compiler find wrong is told together.
    fn compile(self, since: chrono::NaiveDate) -> Result<Document> {
        let Self { name, workbook, description } = self;
        let mut flaws = workbook.as_ref().map_or(Vec::new(), |workbook| workbook.flaws.clone());
        if workbook.as_ref().is_none_or(|workbook| workbook.is_whole) {
            let origins = description.origins.clone();
            match compile(description, since) {
                Ok(real) if flaws.is_empty() => return Ok(Document { name, workbook, real }),
                Ok(_) => {}
                Err(mistakes) => {
                    // A cell that could not be read holds a stand-in, of which the compiler complains in vain.
                    let unread: HashSet<Option<String>> =
                        flaws.iter().map(|flaw| flaw.address.clone()).collect();
                    let found = mistakes.into_iter().map(|mistake| Flaw {
                        address: Some(origins.address(mistake.place)),
                        message: mistake.message,
                    });
                    flaws.extend(found.filter(|flaw| !unread.contains(&flaw.address)));
                }
            }
        }
        Err(refusal(&name, &flaws))
    }

    fn into_document(self) -> Result<Document> {
        let start = self.description.settings.start;
        self.compile(start)
    }
}

fn refusal(name: &Path, flaws: &[Flaw]) -> Error {
    let line = |flaw: &Flaw| flaw.address.iter().chain([&flaw.message]).join(": ");
    let more = if flaws.len() > MOST_SHOWN { "\n  and more" } else { "" };
    match flaws {
        [flaw] => Error::in_file(name, line(flaw)),
        _ => Error::in_file(
            name,
            format_args!(
                "has these mistakes:\n  {}{more}",
                flaws.iter().take(MOST_SHOWN).map(line).join("\n  ")
            ),
        ),
    }
}

impl Document {
    /// An `.xlsx`, `.ods` or `.json` file, or a folder of CSV files.
    pub fn read(path: &Path) -> Result<Self> {
        Source::read(path)?.into_document()
    }

    /// The same, moved on to the period that follows. Its own period may still name people who have left.
    pub fn read_next(path: &Path) -> Result<Self> {
        let source = Source::read(path)?;
        let end = source.description.settings.end;
        source.compile(end.succ_opt().unwrap_or(end))?.next_period()
    }

    pub fn of(name: &Path, description: Description) -> Result<Self> {
        Source::of(name, description).into_document()
    }

    /// The same file with another description in it.
    pub fn revised(&self, description: Description) -> Result<Self> {
        match &self.workbook {
            Some(workbook) => {
                let mut revised =
                    Source::of_book(&self.name, workbook.revised(&description, None)).into_document()?;
                // How the file was read is still news, though writing has since settled some of it.
                if let Some(own) = &mut revised.workbook {
                    own.notes = workbook.notes.clone();
                }
                Ok(revised)
            }
            None => Self::of(&self.name, description),
        }
    }

    pub fn next_period(&self) -> Result<Self> {
        self.revised(planning::next_period(&self.real))
    }

    /// What was left alone, or may not mean what was intended.
    pub fn notes(&self) -> Vec<String> {
        self.real
            .notes
            .iter()
            .chain(self.workbook.iter().flat_map(|workbook| &workbook.notes))
            .cloned()
            .collect()
    }

    pub fn view<'a>(&'a self, outcome: &'a Outcome) -> View<'a> {
        View::of_real(outcome, &self.real)
    }

    /// Finds whatever would stop [`Document::write`], so that a long search does not end in a lost roster.
    pub fn check_writable(&self, path: &Path) -> Result<()> {
        if json::is_named(path) { files::prepare(path) } else { self.book(None).check_writable(path) }
    }

    /// With the roster filled from an outcome, if there is one. The name says the format. The result is a note for
    /// each thing that could not be carried over.
    pub fn write(&self, path: &Path, outcome: Option<&Outcome>) -> Result<Vec<String>> {
        if !json::is_named(path) {
            return self.book(outcome).write(path);
        }
        files::write(path, &json::text(&self.description(outcome)))?;
        let has_more = self
            .workbook
            .iter()
            .flat_map(|workbook| &workbook.notes)
            .any(|note| note.starts_with("Left alone"));
        Ok(has_more
            .then(|| format!("{} holds the ward, but not what was left alone", path.display()))
            .into_iter()
            .collect())
    }

    pub fn description(&self, outcome: Option<&Outcome>) -> Description {
        outcome
            .map_or_else(|| self.real.description.clone(), |outcome| self.real.filled(&outcome.roster.rows()))
    }

    pub fn book(&self, outcome: Option<&Outcome>) -> Book {
        let (description, figures) =
            (self.description(outcome), outcome.map(|outcome| figures(&self.view(outcome))));
        match &self.workbook {
            Some(workbook) => workbook.revised(&description, figures.as_ref()),
            None => Workbook::blank().revised(&description, figures.as_ref()),
        }
    }
}
