use std::fs;
use std::path::{Path, PathBuf};

use rand::RngExt;

use super::*;
use crate::columns::staff;
use crate::stages::Outcome;
use crate::stages::generate::generate;
use crate::testing::{random_rows, rng};

const SYNTAXES: [Syntax; 3] = [Syntax::Text, Syntax::Json, Syntax::Xml];

/// The files of a one-week instance and of a solution.
fn write_all(folder: &Path, instance: &Instance, solution: &Solution) -> [PathBuf; 4] {
    let Instance { scenario, history, weeks } = instance;
    let paths = ["sce", "his", "week", "sol"]
        .map(|name| folder.join(name).with_extension(scenario.syntax.extension()));
    scenario.write(&paths[0]).unwrap();
    history.write(&paths[1], scenario).unwrap();
    weeks[0].write(&paths[2], scenario).unwrap();
    solution.write(&paths[3], scenario, false).unwrap();
    paths
}

fn read_all([sce, his, week, sol]: &[PathBuf; 4]) -> Result<(Instance, Solution)> {
    let instance = Instance::read_and_warn(sce, his, &[week], &|warning| panic!("{warning}"))?;
    let solution = instance.read_solutions(&[sol], &|warning| panic!("{warning}"))?.remove(0);
    Ok((instance, solution))
}

fn sample(nurses: usize, syntax: Syntax, seed: u64) -> (Instance, Solution) {
    let instance = generate("w", nurses, 1, syntax, seed);
    let ward = instance.ward();
    let roster = staff(&ward, &random_rows(&ward, &mut rng(seed)));
    (instance, Solution::new(0, roster))
}

#[test]
fn writing_then_reading_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for (seed, syntax) in itertools::iproduct!(0..5, SYNTAXES) {
        let (mut instance, solution) = sample(9, syntax, seed);
        let odd = if syntax == Syntax::Text { "Zoë<&>\"'" } else { "Zoë <b>&amp; \"(1,2)\" ]]>" };
        instance.scenario.nurses.replace_index(0, odd.into()).unwrap();
        let paths = write_all(folder.path(), &instance, &solution);
        assert_eq!(read_all(&paths).unwrap(), (instance, solution));
    }
}

#[test]
fn damaged_files_are_read_or_refused_with_their_name() {
    let folder = tempfile::tempdir().unwrap();
    let rng = &mut rng(0);
    let mut refused = 0;
    for syntax in SYNTAXES {
        let (instance, solution) = sample(3, syntax, 1);
        let paths = write_all(folder.path(), &instance, &solution);
        for path in paths.iter().cycle().take(800) {
            let original = fs::read(path).unwrap();
            let mut bytes = original.clone();
            let start = rng.random_range(0..bytes.len());
            let end = (start + rng.random_range(0..12)).min(bytes.len());
            let inserts: [&[u8]; 9] = [b"", b"\n", b"-1", b"99999", b"0", b"\xff", b"<", b"\"", b"1e400"];
            bytes.splice(start..end, inserts[rng.random_range(0..inserts.len())].iter().copied());
            fs::write(path, bytes).unwrap();
            match read_all(&paths) {
                Ok((instance, solution)) => {
                    assert_eq!(Outcome::of_weeks(&instance, &[solution.roster]).weeks(), 1)
                }
                Err(error) => {
                    assert!(error.to_string().starts_with(folder.path().to_str().unwrap()), "{error}");
                    refused += 1;
                }
            }
            fs::write(path, original).unwrap();
        }
    }
    assert!(refused > 1500);
}

#[test]
fn deep_nesting_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (open, close) in [("[", "]"), ("<a>", "</a>")] {
        fs::write(file.path(), open.repeat(100_000) + &close.repeat(100_000)).unwrap();
        assert!(Scenario::read(file.path(), &drop).unwrap_err().to_string().contains("limit of 32 levels"));
    }
}

#[test]
fn millions_of_values_are_refused_in_every_syntax() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (opening, value) in [("[", "0,"), ("<a>", "<a/>"), ("SCENARIO", " a"), ("SECTION_COVER\n", "0,")] {
        fs::write(file.path(), opening.to_owned() + &value.repeat(1_000_001)).unwrap();
        let error = match opening.starts_with("SECTION") {
            true => crate::formats::benchmark::Benchmark::read(file.path()).err(),
            false => Scenario::read(file.path(), &drop).err(),
        };
        assert!(error.unwrap().to_string().contains("limit of 1000000 values"), "{opening}");
    }
}

#[test]
fn a_name_with_a_space_is_not_written_as_text() {
    let (mut instance, _) = sample(2, Syntax::Json, 0);
    instance.scenario.nurses.replace_index(0, "A B".into()).unwrap();
    assert!(instance.scenario.syntax_for(Path::new("sol.txt")).unwrap_err().to_string().contains("`A B`"));
    assert_eq!(instance.scenario.syntax_for(Path::new("sol")).unwrap(), Syntax::Json);
}
