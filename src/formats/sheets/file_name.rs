//! File names that every system can hold, since a folder is often copied from one to another.

use std::collections::HashSet;

use super::key;

/// In characters. Most file systems allow 255 bytes, and a character has up to four.
const LONGEST: usize = 50;

/// The name with `_` for whatever Windows forbids, leads out of the folder, or hides the file.
pub fn portable(name: &str) -> String {
    let is_forbidden = |(index, c): (usize, char)| {
        c.is_control() || r#"<>:"/\|?*"#.contains(c) || (index == 0 && ['.', '~'].contains(&c))
    };
    let characters = name.chars().take(LONGEST).enumerate();
    let mut name: String = characters.map(|entry| if is_forbidden(entry) { '_' } else { entry.1 }).collect();
    // Windows takes a name for a device whatever follows its first dot.
    let stem = name.split('.').next().unwrap_or_default().trim_end();
    if stem.is_empty() || is_device(&stem.to_uppercase()) {
        name.insert(stem.len(), '_');
    }
    name
}

/// The names, with a number on each that an earlier one has taken. Letter case does not tell names apart.
pub fn distinct(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut taken = HashSet::new();
    let free = |name: String| {
        // The number replaces the end of a long name, which may be as long as it can be.
        let stem: String = name.chars().take(25).collect();
        let mut candidates = [name].into_iter().chain((2..).map(|number| format!("{stem} ({number})")));
        candidates.find(|name| taken.insert(key(name))).unwrap_or_default()
    };
    names.map(free).collect()
}

fn is_device(stem: &str) -> bool {
    let port = ["COM", "LPT"].iter().find_map(|kind| stem.strip_prefix(kind));
    ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&stem)
        || port.is_some_and(|number| number.chars().count() == 1 && "0123456789¹²³".contains(number))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_some_system_refuses_is_changed() {
        for (name, expected) in [
            ("Con", "Con_"),
            ("aux.old", "aux_.old"),
            ("LPT1", "LPT1_"),
            ("Connie", "Connie"),
            ("Com10", "Com10"),
            ("../a?b", "_._a_b"),
            ("Zoë's pay, 2027", "Zoë's pay, 2027"),
            ("", "_"),
        ] {
            assert_eq!(portable(name), expected);
        }
    }
}
