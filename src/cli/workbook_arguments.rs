//! The flags of the commands on workbooks.

use std::path::PathBuf;

use chrono::NaiveDate;
use clap::{Args, value_parser};

use super::flags::{Horizon, Page, Search};
use super::values::{absence, date, monday};
use crate::examples::Example;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Views {
    #[command(flatten)]
    pub page: Page,
    /// Write a calendar per person into this folder
    #[arg(long, value_name = "DIR")]
    pub ics: Option<PathBuf>,
    /// Print one JSON object instead of text
    #[arg(long)]
    pub json: bool,
}

/// Taken by the commands that do not search, so that a script can pass the same flags to all.
#[derive(Args)]
pub struct Unused {
    #[arg(long, hide = true)]
    timeout: Option<f64>,
    #[arg(long, hide = true, allow_negative_numbers = true)]
    rand: Option<i64>,
    #[arg(long, hide = true)]
    threads: Option<u16>,
}

#[derive(Args)]
pub struct Template {
    /// The .xlsx or .json file to write, or a folder for CSV files
    #[arg(value_name = "WORKBOOK")]
    pub file: PathBuf,
    /// The first day of its month [default: the first of next month]
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = date)]
    pub start: Option<NaiveDate>,
    /// Number of made-up people
    #[arg(long, value_name = "N", default_value_t = 16, value_parser = value_parser!(u16).range(8..=1000))]
    pub nurses: u16,
    /// Write a fuller made-up ward instead, which shows more rules
    #[arg(long, value_name = "NAME", conflicts_with = "nurses")]
    pub example: Option<Example>,
    /// Print one JSON object instead of text
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    unused: Unused,
}

#[derive(Args)]
pub struct Plan {
    /// An .xlsx, .ods or .json file, or a folder of CSV files
    #[arg(value_name = "WORKBOOK")]
    pub file: PathBuf,
    /// The .xlsx or .json file to write, or a folder for CSV files
    #[arg(long, value_name = "WORKBOOK")]
    pub out: PathBuf,
    /// Plan the period after the workbook's own, which becomes its history
    #[arg(long)]
    pub next: bool,
    /// If no roster keeps the hard rules, write the one that breaks least; the exit code stays 1
    #[arg(long)]
    pub best_effort: bool,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub views: Views,
}

#[derive(Args)]
pub struct Check {
    /// An .xlsx, .ods or .json file, or a folder of CSV files
    #[arg(value_name = "WORKBOOK")]
    pub file: PathBuf,
    #[command(flatten)]
    unused: Unused,
    #[command(flatten)]
    pub views: Views,
}

#[derive(Args)]
pub struct Replan {
    /// A planned workbook
    #[arg(value_name = "WORKBOOK")]
    pub file: PathBuf,
    /// Who is away, and when; may be repeated
    #[arg(long, value_name = "NAME:DATE[..DATE]", value_parser = absence)]
    pub absent: Vec<(String, NaiveDate, NaiveDate)>,
    /// The first day that may change [default: the first of the absences]
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = date, required_unless_present = "absent")]
    pub from: Option<NaiveDate>,
    /// The .xlsx or .json file to write, or a folder for CSV files
    #[arg(long, value_name = "WORKBOOK", required_unless_present = "suggest")]
    pub out: Option<PathBuf>,
    /// Write nothing, and rank who could take each vacated shift
    #[arg(long)]
    pub suggest: bool,
    /// If no repair keeps the hard rules, write the one that breaks least; the exit code stays 1
    #[arg(long)]
    pub best_effort: bool,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub views: Views,
}

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    pub horizon: Horizon,
    /// The Monday on which the first week starts
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = monday)]
    pub start: NaiveDate,
    /// The .xlsx or .json file to write, or a folder for CSV files
    #[arg(long, value_name = "WORKBOOK")]
    pub out: PathBuf,
    /// Print one JSON object instead of text
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    unused: Unused,
}

#[derive(Args)]
pub struct Export {
    /// An .xlsx, .ods or .json file, or a folder of CSV files
    #[arg(value_name = "WORKBOOK")]
    pub file: PathBuf,
    /// The .xlsx or .json file to write, or a folder for CSV files
    #[arg(long, value_name = "WORKBOOK")]
    pub out: PathBuf,
    /// Print one JSON object instead of text
    #[arg(long)]
    pub json: bool,
}
