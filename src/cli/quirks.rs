//! The official simulator's way of calling a solver.

use std::ffi::OsString;

/// The simulator names no subcommand, puts literal quotes around every path, and cuts the line at each space.
pub fn normalise(arguments: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let arguments: Vec<OsString> = arguments.into_iter().collect();
    let mut words = Vec::new();
    let mut rest = &arguments[..];
    while !rest.is_empty() {
        let (word, length) = quoted(rest).unwrap_or((rest[0].clone(), 1));
        words.push(word);
        rest = &rest[length..];
    }
    let is_option = |word: &OsString| {
        word.as_encoded_bytes().starts_with(b"--") && word != "--help" && word != "--version"
    };
    if words.get(1).is_some_and(is_option) {
        words.insert(1, "solve".into());
    }
    words
}

/// The text between the quotes, if the first word opens some, and the number of words that it spans.
fn quoted(words: &[OsString]) -> Option<(OsString, usize)> {
    let mut text = words[0].to_str()?.strip_prefix('"')?.to_owned();
    let mut length = 1;
    while !text.ends_with('"') {
        text = text + " " + words.get(length)?.to_str()?;
        length += 1;
    }
    text.pop();
    Some((text.into(), length))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(line: &str) -> Vec<OsString> {
        normalise(line.split(' ').map(OsString::from))
    }

    #[test]
    fn quoted_paths_are_joined_and_solve_is_implied() {
        assert_eq!(
            words(r#"x --sce "/a b/c d" --his "/h""#),
            ["x", "solve", "--sce", "/a b/c d", "--his", "/h"]
        );
    }

    #[test]
    fn other_lines_stay_as_they_are() {
        assert_eq!(words("x --help"), ["x", "--help"]);
        assert_eq!(words(r#"x solve --sce "open"#), ["x", "solve", "--sce", "\"open"]);
    }
}
