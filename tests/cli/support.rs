use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const WARDPLAN: &str = env!("CARGO_BIN_EXE_wardplan");
pub const TINY: &str = "--sce sce.txt --his his.txt --weeks week0.txt week1.txt";
pub const TINY_WEEK: &str = "--sce sce.txt --his his.txt --week week0.txt --sol sol.txt";
pub const WARD30: &str = "--sce ROOT/scenarios/ward30.txt --his ROOT/histories/ward30.txt --weeks \
    ROOT/weeks/ward30-0.txt ROOT/weeks/ward30-1.txt ROOT/weeks/ward30-2.txt ROOT/weeks/ward30-3.txt";

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn shared() -> PathBuf {
    std::env::var_os("WARDPLAN_SHARED").expect("WARDPLAN_SHARED names the folder of public data").into()
}

/// An empty folder with a copy of the tiny ward.
pub struct Desk(TempDir);

pub struct Reply {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Desk {
    pub fn new() -> Self {
        let desk = Self(tempfile::Builder::new().prefix("a desk ").tempdir().unwrap());
        for (from, to) in [
            ("scenarios/tiny.txt", "sce.txt"),
            ("histories/tiny.txt", "his.txt"),
            ("weeks/tiny-0.txt", "week0.txt"),
            ("weeks/tiny-1.txt", "week1.txt"),
        ] {
            fs::copy(root().join(from), desk.path(to)).unwrap();
        }
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.path(name).exists()
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn edit(&self, name: &str, from: &str, to: &str) {
        let text = self.read(name);
        assert!(text.contains(from), "{name} has no `{from}`");
        self.write(name, text.replacen(from, to, 1));
    }

    /// The rows of a CSV file that the program wrote.
    pub fn rows(&self, name: &str) -> Vec<Vec<String>> {
        let mut reader =
            csv::ReaderBuilder::new().has_headers(false).flexible(true).from_path(self.path(name)).unwrap();
        reader.deserialize().map(Result::unwrap).collect()
    }

    pub fn write_rows(&self, name: &str, rows: &[Vec<String>], delimiter: u8) {
        let mut writer =
            csv::WriterBuilder::new().flexible(true).delimiter(delimiter).from_path(self.path(name)).unwrap();
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
    }

    pub fn append(&self, name: &str, lines: &str) {
        self.write(name, self.read(name) + lines);
    }

    /// The template for January 2027 as a folder of CSV files, `ward`.
    pub fn with_template() -> Self {
        let desk = Self::new();
        desk.run("template ward --start 2027-01-01").ends(0);
        desk
    }

    /// A folder of `tests/cases`, as `ward`.
    pub fn with_case(name: &str) -> Self {
        let desk = Self::new();
        fs::create_dir(desk.path("ward")).unwrap();
        for file in fs::read_dir(root().join("tests/cases").join(name)).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), desk.path("ward").join(file.file_name())).unwrap();
        }
        desk
    }

    /// A person's cells in a folder's Roster sheet, up to the totals and with spaces between them.
    pub fn roster_of(&self, folder: &str, name: &str) -> String {
        let rows = self.rows(&format!("{folder}/Roster.csv"));
        let end = rows.iter().find_map(|row| row.iter().position(|cell| cell == "Shifts")).unwrap();
        rows.iter().find(|row| row[0] == name).unwrap()[1..end].join(" ")
    }

    /// The line is cut at spaces; `ROOT/` and `SHARED/` stand for those folders.
    pub fn command(&self, program: impl AsRef<Path>, line: &str) -> Command {
        let word = |word: &str| match word.split_once('/') {
            Some(("ROOT", rest)) => root().join(rest),
            Some(("SHARED", rest)) => shared().join(rest),
            _ => word.into(),
        };
        let mut command = Command::new(program.as_ref());
        command
            .args(line.split_whitespace().map(word))
            .current_dir(self.0.path())
            .env_remove("WARDPLAN_METHOD");
        command
    }

    pub fn run(&self, line: &str) -> Reply {
        reply(&mut self.command(WARDPLAN, line))
    }

    /// The JSON of a command that must succeed.
    pub fn json(&self, line: &str) -> Value {
        self.run(&format!("{line} --json")).ends(0).json()
    }
}

pub fn reply(command: &mut Command) -> Reply {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Reply { code: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

impl Reply {
    #[track_caller]
    pub fn ends(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.stderr.contains(text) || self.stdout.contains(text),
            "no `{text}` in:\n{}\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

pub fn sols(folder: &str, weeks: usize) -> String {
    (0..weeks).map(|week| format!("{folder}/sol-week{week}.txt ")).collect()
}

pub fn total(result: &Value) -> i64 {
    result["total"].as_i64().unwrap()
}
