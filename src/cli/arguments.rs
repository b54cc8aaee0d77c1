//! The commands and their flags. Scripts rely on these spellings.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, value_parser};

use super::flags::{Beginning, Choice, Horizon, Limits, Page, Rostering, Search, Source, View};
use super::serve::Serve;
use super::values::{plain_name, shard};
use super::workbook_arguments::{Check, Convert, Export, Plan, Replan, Template};
use crate::bench::Set;
use crate::formats::inrc2::Syntax;
use crate::formats::{MOST_KINDS, MOST_NURSES, MOST_WEEKS};
use crate::methods::Model;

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
    /// Write a workbook with a small made-up ward, to fill in
    Template(Template),
    /// Fill the roster of a workbook
    Plan(Plan),
    /// Score the roster of a workbook, and say what it breaks
    Check(Check),
    /// Repair the roster of a workbook after an absence, with the fewest changes
    Replan(Replan),
    /// See a roster in the browser, change it, and let the solver finish it
    Serve(Serve),
    /// Turn an INRC-II instance into a workbook
    Convert(Convert),
    /// Write a ward in another format, as it is: a workbook as JSON, or the other way round
    Export(Export),
    /// Print the JSON Schema of a ward's JSON form
    Schema,
    /// Make up a ward in INRC-II's files
    Generate(Generate),
    /// Run a method on a set of public instances
    Bench(Bench),
    /// Join the results of several `bench` folders
    Merge(Merge),
    /// List the methods and their parameters
    Methods,
    /// Print the completions for a shell
    Completions { shell: clap_complete::Shell },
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
    pub page: Page,
    #[command(flatten)]
    pub rostering: Rostering,
}

#[derive(Args)]
pub struct Static {
    #[command(flatten)]
    pub source: Source,
    /// Folder for the solutions, the histories and the validator's report
    #[arg(
        long = "outDir",
        value_name = "DIR",
        required_unless_present = "instance",
        conflicts_with = "instance"
    )]
    pub out: Option<PathBuf>,
    /// With --instance: the solution file to write
    #[arg(long, value_name = "FILE", required_unless_present = "sce", conflicts_with = "sce")]
    pub sol: Option<PathBuf>,
    #[command(flatten)]
    pub page: Page,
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
    pub source: Source,
    #[command(flatten)]
    pub page: Page,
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
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = value_parser!(u16).range(1..=MOST_NURSES as i64))]
    /// Number of nurses
    pub nurses: u16,
    /// Number of weeks
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = value_parser!(u16).range(1..=MOST_WEEKS as i64))]
    pub weeks: u16,
    /// Number of shift types
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = value_parser!(u16).range(4..=MOST_KINDS as i64))]
    pub shifts: u16,
    /// Number of skills
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = value_parser!(u16).range(4..=MOST_KINDS as i64))]
    pub skills: u16,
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
    /// Folder with the set's files; for INRC-II, with its datasets, such as n035w4/
    #[arg(long, value_name = "DIR")]
    pub data: PathBuf,
    /// Folder for results.csv and the rosters; runs that it already holds are not repeated
    #[arg(long = "outDir", value_name = "DIR")]
    pub out: PathBuf,
    /// Only the instances whose name contains one of these
    #[arg(long, value_name = "TEXT", num_args = 1.., value_delimiter = ',')]
    pub only: Vec<String>,
    /// Only every Nth run, from the Ith on, counted from 1: one task of a job array
    #[arg(long, value_name = "I/N", value_parser = shard, default_value = "1/1")]
    pub shard: (usize, usize),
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

#[derive(Args)]
pub struct Merge {
    /// Folders that `bench` wrote
    #[arg(value_name = "DIR", required = true)]
    pub folders: Vec<PathBuf>,
    /// Folder for all their rows and rosters; what it holds already is kept
    #[arg(long = "outDir", value_name = "DIR")]
    pub out: PathBuf,
    /// Print one JSON object instead of text
    #[arg(long)]
    pub json: bool,
}
