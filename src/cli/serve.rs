//! The command that shows a ward in the browser.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use serde_json::json;

use super::console::{show, warn};
use super::flags::Search;
use crate::error::Result;
use crate::formats::inrc2::Instance;
use crate::methods::{Mode, Settings};
use crate::serve::{Server, Session};

#[derive(Args)]
pub struct Serve {
    /// An .xlsx, .ods or .json file, or a folder of CSV files [default: a start page with the examples]
    #[arg(value_name = "WORKBOOK", conflicts_with_all = ["sce", "his", "weeks"])]
    file: Option<PathBuf>,
    /// Instead of a workbook: the scenario file of an INRC-II instance
    #[arg(long, value_name = "FILE", requires_all = ["his", "weeks"])]
    sce: Option<PathBuf>,
    /// Its history file
    #[arg(long, value_name = "FILE", requires = "sce")]
    his: Option<PathBuf>,
    /// Its week files, in order
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "sce")]
    weeks: Vec<PathBuf>,
    /// The port on 127.0.0.1; 0 picks a free one
    #[arg(long, value_name = "N", default_value_t = 0)]
    port: u16,
    /// Print the link, but open no browser
    #[arg(long)]
    no_open: bool,
    /// Print one line of JSON with the `url`
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    search: Search,
}

pub fn serve(Serve { file, sce, his, weeks, port, no_open, json, search }: &Serve) -> Result<()> {
    let job = search.limits.job(Settings::of(Mode::Static.default_method(), None)?, search.rand)?;
    let session = match (file, sce.as_ref().zip(his.as_ref())) {
        (Some(file), _) => Session::of_file(file, &job)?,
        (_, Some((sce, his))) => {
            Session::of_instance(Instance::read_and_warn(sce, his, weeks, &warn)?, &job)?
        }
        _ => Session::without_file(&job),
    };
    let server = Server::start(session, *port)?;
    let url = server.url();
    match json {
        true => show(format_args!("{}\n", json!({"url": url})))?,
        false => show(format_args!("Open {url}\nKeep this window open while you work; Ctrl-C ends it.\n"))?,
    }
    if !no_open && let Err(cause) = open::that_detached(&url) {
        warn(format_args!("no browser could be started ({cause}); open the link yourself"));
    }
    while !job.is_stopped() {
        std::thread::sleep(Duration::from_millis(50));
    }
    Ok(())
}
