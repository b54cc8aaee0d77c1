//! The command line: arguments, progress, signals and exit codes.

mod arguments;
mod benchmarks;
mod console;
mod flags;
mod jobs;
mod quirks;
mod rostering;
mod serve;
mod tools;
mod validate;
mod values;
mod wildcards;
mod workbook_arguments;
mod workbooks;

use std::ffi::OsString;

use arguments::{Cli, Command};
use clap::Parser;

use crate::error::{Error, ErrorKind};

/// Runs the `wardplan` command with these arguments, the first of which is the program's name.
///
/// Returns the exit code: 0 when done, 1 when there is no feasible roster, 2 for bad input or usage.
pub fn run_command_line(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let words = match wildcards::expand(quirks::normalise(arguments)) {
        Ok(words) => words,
        Err(error) => return failed(&error),
    };
    let command = match Cli::try_parse_from(words) {
        Ok(cli) => cli.command,
        Err(usage) => {
            let _ = usage.print();
            return usage.exit_code() as u8;
        }
    };
    let result = match command {
        Command::Solve(arguments) => rostering::solve(&arguments),
        Command::Simulate(arguments) => rostering::simulate(&arguments),
        Command::Static(arguments) => rostering::solve_static(&arguments),
        Command::Compare(arguments) => rostering::compare(&arguments),
        Command::Validate(arguments) => validate::validate(&arguments),
        Command::History(arguments) => tools::history(&arguments),
        Command::Generate(arguments) => tools::generate(&arguments),
        Command::Bench(arguments) => benchmarks::bench(&arguments),
        Command::Merge(arguments) => benchmarks::merge(&arguments),
        Command::Template(arguments) => workbooks::template(&arguments),
        Command::Plan(arguments) => workbooks::plan(&arguments),
        Command::Check(arguments) => workbooks::check(&arguments),
        Command::Replan(arguments) => workbooks::replan(&arguments),
        Command::Serve(arguments) => serve::serve(&arguments),
        Command::Convert(arguments) => workbooks::convert(&arguments),
        Command::Export(arguments) => workbooks::export(&arguments),
        Command::Schema => console::show(crate::formats::json::schema()),
        Command::Methods => tools::methods(),
        Command::Completions { shell } => tools::completions(shell),
    };
    result.map_or_else(|error| failed(&error), |()| 0)
}

fn failed(error: &Error) -> u8 {
    console::tell(format_args!("error: {error}"));
    match error.kind() {
        ErrorKind::NoRoster => 1,
        ErrorKind::Input => 2,
    }
}
