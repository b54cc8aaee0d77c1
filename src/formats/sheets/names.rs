//! Names as cells use them.

use indexmap::IndexMap;
use itertools::Itertools;

use super::key;
use crate::formats::unknown;

/// Things that cells refer to by name.
#[derive(Clone)]
pub struct Names {
    pub(super) what: &'static str,
    pub(super) most: usize,
    pub all: Vec<String>,
    /// By key: the index of the thing, and the spelling.
    spellings: IndexMap<String, (usize, String)>,
    /// Where their sheet could not be read, no reference to them counts as a further mistake.
    pub is_complete: bool,
}

impl Names {
    pub fn new(what: &'static str, most: usize) -> Self {
        Self { what, most, all: Vec::new(), spellings: IndexMap::new(), is_complete: true }
    }

    pub fn of<'a>(what: &'static str, words: impl IntoIterator<Item = &'a str>) -> Self {
        let mut names = Self::new(what, usize::MAX);
        words.into_iter().for_each(|word| _ = names.add(word));
        names
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// The index of the name, which is added if it is new.
    pub fn add(&mut self, name: &str) -> usize {
        let index = self.spellings.entry(key(name)).or_insert((self.all.len(), name.into())).0;
        self.all.extend((index == self.all.len()).then(|| name.into()));
        index
    }

    /// Lets another spelling stand for a thing; `false` if it already stands for another.
    pub fn alias(&mut self, spelling: &str, index: usize) -> bool {
        self.spellings.entry(key(spelling)).or_insert((index, spelling.into())).0 == index
    }

    pub fn find(&self, name: &str) -> Result<usize, String> {
        let known = || self.spellings.values().map(|known| known.1.as_str()).collect_vec();
        self.spellings.get(&key(name)).map(|known| known.0).ok_or_else(|| unknown(self.what, name, &known()))
    }
}
