//! The groups of flags that several commands share. Scripts rely on these spellings.

use std::path::PathBuf;

use chrono::NaiveDate;
use clap::{Args, value_parser};

use super::values::{monday, parameter, seconds};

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

/// INRC-II files, or one file of another family.
#[derive(Args)]
pub struct Source {
    /// Scenario file
    #[arg(long, value_name = "FILE", required_unless_present = "instance")]
    pub sce: Option<PathBuf>,
    /// History file: the state before the first week
    #[arg(long, value_name = "FILE", required_unless_present = "instance")]
    pub his: Option<PathBuf>,
    /// Week files, in order
    #[arg(long, value_name = "FILE", num_args = 1.., required_unless_present = "instance")]
    pub weeks: Vec<PathBuf>,
    /// Instead of these: an INRC-I, shift scheduling or ORTEC instance
    #[arg(long, value_name = "FILE", conflicts_with_all = ["sce", "his", "weeks"])]
    pub instance: Option<PathBuf>,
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
    /// Seconds per week; for `static`, `plan` and `replan`, for the whole run [default: 1 + 0.3 × (nurses − 20) a week, at least 1]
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
pub struct Page {
    /// Write the roster and its violations as one self-contained page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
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
