//! Names as people type them.

use indexmap::IndexMap;
use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use crate::error::quoted;

/// What names are compared by: letter case, spacing and the way an accent is encoded do not count.
pub fn key(text: &str) -> String {
    text.nfkc().collect::<String>().to_lowercase().split_whitespace().join(" ")
}

/// Whether `found` is so close to a name that it was surely meant. Short codes and opposites never are.
pub fn is_misspelling(found: &str, meant: &str) -> bool {
    const OPPOSITES: [[&str; 2]; 3] = [["min", "max"], ["least", "most"], ["on", "off"]];
    const NEGATIONS: [&str; 4] = ["no ", "not ", "non", "un"];
    let (found, meant) = (key(found), key(meant));
    let has = |text: &str, word: &str| text.split(' ').any(|own| own == word);
    let swaps = |[a, b]: [&str; 2]| (has(&found, a) && has(&meant, b)) || (has(&found, b) && has(&meant, a));
    let negates = |prefix: &str| found.starts_with(prefix) != meant.starts_with(prefix);
    let length = found.chars().count().max(meant.chars().count());
    (4..=200).contains(&length)
        && !OPPOSITES.into_iter().any(swaps)
        && !NEGATIONS.into_iter().any(negates)
        && strsim::osa_distance(&found, &meant) <= length.div_ceil(6)
}

/// Things that are referred to by name.
#[derive(Clone)]
pub struct Names {
    /// Such as `shift`.
    pub what: &'static str,
    pub all: Vec<String>,
    spellings: IndexMap<String, Spelling>,
}

#[derive(Clone)]
struct Spelling {
    index: usize,
    text: String,
}

impl Names {
    pub fn new(what: &'static str) -> Self {
        Self { what, all: Vec::new(), spellings: IndexMap::new() }
    }

    pub fn of<'a>(what: &'static str, words: impl IntoIterator<Item = &'a str>) -> Self {
        let mut names = Self::new(what);
        words.into_iter().for_each(|word| _ = names.add(word));
        names
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// The index of the name, which is added if it is new.
    pub fn add(&mut self, name: &str) -> usize {
        self.get(name).unwrap_or_else(|| self.push(name))
    }

    /// Adds a thing even if its name is taken, in which case the name keeps standing for the earlier one.
    pub fn push(&mut self, name: &str) -> usize {
        self.alias(name, self.all.len());
        self.all.push(name.into());
        self.all.len() - 1
    }

    /// Lets another spelling stand for a thing; `false` if it already stands for another.
    pub fn alias(&mut self, spelling: &str, index: usize) -> bool {
        self.spellings.entry(key(spelling)).or_insert(Spelling { index, text: spelling.into() }).index
            == index
    }

    pub fn get(&self, name: &str) -> Option<usize> {
        self.spellings.get(&key(name)).map(|known| known.index)
    }

    /// The spelling that a name which is not known was probably meant to be.
    pub fn meant_by(&self, name: &str) -> Option<&str> {
        let close = self.spellings.iter().filter(|(spelling, _)| is_misspelling(name, spelling));
        let nearest = close.min_by_key(|(spelling, _)| strsim::osa_distance(&key(name), spelling));
        nearest.map(|(_, known)| known.text.as_str())
    }

    /// The error says what was expected.
    pub fn find(&self, name: &str) -> Result<usize, String> {
        const MOST_LISTED: usize = 16;
        self.get(name).ok_or_else(|| {
            let listed = self.all.iter().filter(|name| !name.is_empty()).take(MOST_LISTED).join(", ");
            let hint = match self.meant_by(name) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None if listed.is_empty() => "none is defined".into(),
                None if self.len() <= MOST_LISTED => format!("expected one of {listed}"),
                None => format!("expected one of {listed}, ..."),
            };
            format!("unknown {} {}; {hint}", self.what, quoted(name))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hint_never_proposes_the_opposite() {
        for (found, meant) in [("Benn", "Ben"), ("Nihgt", "Night"), ("Max huors", "Max hours")] {
            assert!(is_misspelling(found, meant), "{found}");
        }
        for (found, meant) in [
            ("Min nights", "Max nights"),
            ("DO", "D"),
            ("no work", "work"),
            ("unwanted", "wanted"),
            ("not required", "required"),
            ("days on in a row", "days off in a row"),
        ] {
            assert!(!is_misspelling(found, meant), "{found}");
        }
    }
}
