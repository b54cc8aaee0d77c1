//! The commands and their flags. Scripts rely on these spellings.

use std::path::PathBuf;

use chrono::{Datelike, NaiveDate, Weekday};
use clap::{Args, Parser, Subcommand, value_parser};

use crate::bench::Set;
use crate::formats::inrc2::{Scenario, Syntax};
use crate::mip::compact::Model;

#[derive(Parser)]
#[command(name = "wardplan", version, about)]
#[command(
    after_help = "The flags of `solve` also work without a command, as the competition's simulator gives them.\n\
                        Exit codes: 0 done, 1 no feasible roster, 2 bad input or usage."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Roster one week
    Solve(Solve),
    /// Roster week after week, without knowing the next
    Simulate(Simulate),
    /// Roster all weeks at once, with a lower bound
    Static(Static),
    /// Set weekly methods beside the static one
    Compare(Compare),
    /// Score solution files and list every violation
    Validate(Validate),
    /// Write the history that follows a week's solution
    History(History),
    /// Make up a ward
    Generate(Generate),
    /// Run a method on the competition's instances
    Bench(Bench),
    /// List the methods and their parameters
    Methods,
}

#[derive(Args)]
pub struct Beginning {
    /// Scenario file
    #[arg(long, value_name = "FILE")]
    pub sce: PathBuf,
    /// History file: the state before the first week
    #[arg(long, value_name = "FILE")]
    pub his: PathBuf,
}

#[derive(Args)]
pub struct Horizon {
    #[command(flatten)]
    pub beginning: Beginning,
    /// Week files, in order
    #[arg(long, value_name = "FILE", num_args = 1.., required = true)]
    pub weeks: Vec<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Method")]
pub struct Choice {
    /// See `wardplan methods` [default: WARDPLAN_METHOD, else lookahead; lafo for `static`]
    #[arg(long, value_name = "NAME")]
    pub method: Option<String>,
    /// Set one of the method's parameters; may be repeated
    #[arg(long = "param", value_name = "NAME=VALUE", value_parser = parameter)]
    pub parameters: Vec<(String, f64)>,
}

#[derive(Args)]
#[command(next_help_heading = "Budget")]
pub struct Limits {
    /// Seconds per week; for `static`, for the whole run [default: 1 + 0.3 × (nurses − 20) a week, at least 1]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<f64>,
    /// A budget of work that replaces the clock: the same --rand and --threads give the same roster
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    pub iterations: Option<u64>,
    /// Threads for one run
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=256))]
    pub threads: u16,
}

#[derive(Args)]
pub struct Search {
    #[command(flatten)]
    pub limits: Limits,
    /// Random seed
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    pub rand: i64,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct View {
    /// Print real dates: the first week given starts on this Monday
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = monday)]
    pub start: Option<NaiveDate>,
    /// Print one JSON object instead of text
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Rostering {
    /// If the minimum cover cannot be met, write the roster with the least shortfall; the exit code stays 1
    #[arg(long)]
    pub best_effort: bool,
    #[command(flatten)]
    pub choice: Choice,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub view: View,
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub beginning: Beginning,
    /// Week file
    #[arg(long, value_name = "FILE")]
    pub week: PathBuf,
    /// Solution file to write
    #[arg(long, value_name = "FILE")]
    pub sol: PathBuf,
    /// The custom file of the week before
    #[arg(long = "cusIn", value_name = "FILE")]
    pub custom_in: Option<PathBuf>,
    /// Custom file to write for the next week
    #[arg(long = "cusOut", value_name = "FILE")]
    pub custom_out: Option<PathBuf>,
    /// History file to write for the next week
    #[arg(long = "hisOut", value_name = "FILE")]
    pub history_out: Option<PathBuf>,
    #[command(flatten)]
    pub rostering: Rostering,
}

#[derive(Args)]
pub struct Simulate {
    #[command(flatten)]
    pub horizon: Horizon,
    /// Folder for the solutions, the histories and the validator's report
    #[arg(long = "outDir", value_name = "DIR")]
    pub out: PathBuf,
    /// Keep the weeks that an interrupted run left in the folder
    #[arg(long)]
    pub resume: bool,
    #[command(flatten)]
    pub rostering: Rostering,
}

#[derive(Args)]
pub struct Static {
    #[command(flatten)]
    pub horizon: Horizon,
    /// Folder for the solutions, the histories and the validator's report
    #[arg(long = "outDir", value_name = "DIR")]
    pub out: PathBuf,
    /// Solution files to start from, one per week
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pub initial: Vec<PathBuf>,
    /// Write cost, bound and gap over time as CSV
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// The model of `--method mip` [default: m3]
    #[arg(long)]
    pub model: Option<Model>,
    /// Write the model of `--method mip` as MPS before solving it
    #[arg(long, value_name = "FILE")]
    pub export: Option<PathBuf>,
    #[command(flatten)]
    pub rostering: Rostering,
}

#[derive(Args)]
pub struct Compare {
    #[command(flatten)]
    pub horizon: Horizon,
    /// Folder for each method's files
    #[arg(long = "outDir", value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Weekly and static methods; a static one gets the time of all weeks
    #[arg(long, value_name = "NAME", num_args = 1.., value_delimiter = ',', default_value = "basic-ip,extended-ip,lookahead,lafo")]
    pub methods: Vec<String>,
    /// Write the comparison as one self-contained page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub view: View,
}

#[derive(Args)]
pub struct Validate {
    #[command(flatten)]
    pub horizon: Horizon,
    /// Solution files, one per week; without them, only the other files are checked
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pub sols: Vec<PathBuf>,
    #[command(flatten)]
    pub view: View,
}

#[derive(Args)]
pub struct History {
    #[command(flatten)]
    pub beginning: Beginning,
    /// The week's solution file
    #[arg(long, value_name = "FILE")]
    pub sol: PathBuf,
    /// History file to write
    #[arg(long = "hisOut", value_name = "FILE")]
    pub history_out: PathBuf,
}

#[derive(Args)]
pub struct Generate {
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = value_parser!(u16).range(1..=Scenario::MOST_NURSES as i64))]
    /// Number of nurses
    pub nurses: u16,
    /// Number of weeks
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = value_parser!(u16).range(1..=Scenario::MOST_WEEKS as i64))]
    pub weeks: u16,
    /// Random seed
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    pub rand: i64,
    /// The scenario's id and the files' name [default: ward<nurses>]
    #[arg(long, value_parser = plain_name)]
    pub name: Option<String>,
    /// Syntax of the files
    #[arg(long, default_value = "txt")]
    pub format: Syntax,
    /// Folder that gets scenarios/, histories/ and weeks/
    #[arg(long = "outDir", value_name = "DIR")]
    pub out: PathBuf,
}

#[derive(Args)]
pub struct Bench {
    /// The instances to run
    pub set: Set,
    /// Folder with the competition's datasets, such as n035w4/
    #[arg(long, value_name = "DIR")]
    pub data: PathBuf,
    /// Folder for results.csv and the rosters; runs that it already holds are not repeated
    #[arg(long = "outDir", value_name = "DIR")]
    pub out: PathBuf,
    /// Only the instances whose name contains one of these
    #[arg(long, value_name = "TEXT", num_args = 1.., value_delimiter = ',')]
    pub only: Vec<String>,
    /// Runs at a time [default: as many as fit the cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Random seeds: one run per instance and seed
    #[arg(long, value_name = "N", num_args = 1.., value_delimiter = ',', default_value = "0", allow_negative_numbers = true)]
    pub rand: Vec<i64>,
    /// Print one JSON object instead of text
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub choice: Choice,
    /// The model of `--method mip` [default: m3]
    #[arg(long)]
    pub model: Option<Model>,
    #[command(flatten)]
    pub limits: Limits,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds: &f64| seconds.is_finite() && *seconds > 0.0)
        .ok_or("expected seconds above 0")
}

fn parameter(text: &str) -> Result<(String, f64), &'static str> {
    let parsed = text
        .split_once('=')
        .and_then(|(name, value)| Some((name.trim().to_owned(), value.trim().parse().ok()?)));
    parsed.ok_or("expected a name and a number, such as s8=11.9")
}

fn monday(text: &str) -> Result<NaiveDate, String> {
    let date =
        NaiveDate::parse_from_str(text, "%Y-%m-%d").ok().filter(|date| (1000..=9999).contains(&date.year()));
    let date = date.ok_or("expected a date as YYYY-MM-DD")?;
    match date.weekday() {
        Weekday::Mon => Ok(date),
        _ => Err(format!(
            "{date} is a {}, but weeks start on Monday, such as {}",
            date.format("%A"),
            date.week(Weekday::Mon).first_day()
        )),
    }
}

fn plain_name(text: &str) -> Result<String, &'static str> {
    let is_plain =
        (1..=60).contains(&text.len()) && text.chars().all(|c| c.is_alphanumeric() || "-_".contains(c));
    is_plain.then(|| text.to_owned()).ok_or("expected up to 60 letters, digits, `-` and `_`")
}
