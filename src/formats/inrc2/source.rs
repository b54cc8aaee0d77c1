//! Where a document comes from: a file, or the memory of a program that uses the library.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::formats::files;

pub trait Source {
    /// What messages call it.
    fn name(&self) -> &Path;

    fn text(&self) -> Result<String>;
}

impl<P: AsRef<Path> + ?Sized> Source for P {
    fn name(&self) -> &Path {
        self.as_ref()
    }

    fn text(&self) -> Result<String> {
        files::read(self.as_ref())
    }
}

pub struct Text<'a> {
    name: PathBuf,
    text: &'a str,
}

impl<'a> Text<'a> {
    pub fn new(name: impl Into<PathBuf>, text: &'a str) -> Self {
        Self { name: name.into(), text }
    }
}

impl Source for Text<'_> {
    fn name(&self) -> &Path {
        &self.name
    }

    fn text(&self) -> Result<String> {
        files::decode(&self.name, self.text.as_bytes())
    }
}
