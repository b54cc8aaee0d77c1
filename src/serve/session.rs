//! What the server has open, and the revision by which tabs take turns.

use std::path::Path;

use chrono::{Datelike, Local, Months, NaiveDate};
use clap::ValueEnum;
use serde::Deserialize;
use serde_json::{Value, json};

use super::contest::Contest;
use super::desk::Desk;
use super::drafts::Drafts;
use super::origin::Origin;
use super::refusal::{Ground, Verdict, invalid};
use crate::error::Result;
use crate::examples::{self, Example};
use crate::formats::inrc2::Instance;
use crate::stages::Job;

/// The example that is none of [`Example`].
const PLAIN: &str = "plain";

pub struct Session {
    open: Open,
    /// Unless an instance is open, which is never edited.
    drafts: Option<Drafts>,
    /// It grows with every change.
    revision: u64,
    job: Job,
}

enum Open {
    Nothing,
    Ward(Box<Desk>),
    Instance(Box<Contest>),
}

#[derive(Deserialize)]
pub struct ChosenExample {
    example: String,
    start: NaiveDate,
    /// Of the plain ward.
    people: usize,
}

impl Session {
    fn new(open: Open, drafts: Option<Drafts>, job: &Job) -> Self {
        Self { open, drafts, revision: 0, job: job.clone() }
    }

    pub fn of_file(path: &Path, job: &Job) -> Result<Self> {
        let origin = Origin::of_file(path)?;
        let (drafts, draft) = Drafts::beside(path);
        Ok(Self::new(Open::Ward(Box::new(Desk::new(origin, draft, job))), Some(drafts), job))
    }

    /// The start page, or the ward that was left unsaved in this folder.
    pub fn without_file(job: &Job) -> Self {
        let (drafts, draft) = Drafts::of_start_page();
        let desk = draft.map(|draft| {
            let origin = drafts.upload().and_then(|bytes| Origin::of_upload(&draft.name, bytes).ok());
            let origin = origin.filter(|origin| origin.fingerprint == draft.fingerprint);
            Desk::new(
                origin.unwrap_or_else(|| Origin::made_up(&draft.name, Default::default())),
                Some(draft),
                job,
            )
        });
        Self::new(desk.map_or(Open::Nothing, |desk| Open::Ward(Box::new(desk))), Some(drafts), job)
    }

    pub fn of_instance(instance: Instance, job: &Job) -> Result<Self> {
        instance.require_whole_horizon()?;
        Ok(Self::new(Open::Instance(Box::new(Contest::new(instance, job))), None, job))
    }

    pub(super) fn desk(&mut self) -> Verdict<&mut Desk> {
        if let Open::Ward(desk) = &mut self.open { Ok(desk) } else { Err(invalid("No ward is open.")) }
    }

    pub(super) fn contest(&mut self) -> Verdict<&mut Contest> {
        if let Open::Instance(contest) = &mut self.open {
            Ok(contest)
        } else {
            Err(invalid("No instance is open."))
        }
    }

    /// Only a page that shows the latest state may change it. The draft is on disk before the page hears back.
    pub(super) fn change(
        &mut self,
        seen: Option<u64>,
        change: impl FnOnce(&mut Self) -> Verdict<()>,
    ) -> Verdict<()> {
        if seen != Some(self.revision) {
            return Err(Ground::Stale.because("The ward was changed in another tab."));
        }
        change(self)?;
        self.revision += 1;
        match (&mut self.drafts, &self.open) {
            (Some(drafts), Open::Ward(desk)) => drafts.keep(desk.draft(), desk.upload()),
            (Some(drafts), _) => drafts.keep(None, None),
            (None, _) => {}
        }
        Ok(())
    }

    pub(super) fn open_example(
        &mut self,
        ChosenExample { example, start, people }: ChosenExample,
    ) -> Verdict<()> {
        if !(1901..2200).contains(&start.year()) || !(8..=1000).contains(&people) {
            return Err(invalid("Choose a start between 1901 and 2199, and from 8 to 1000 people."));
        }
        let description = match example.as_str() {
            PLAIN => examples::template(start, people),
            name => Example::from_str(name, false).map_err(invalid)?.describe(start),
        };
        self.open_ward(Origin::made_up("ward.xlsx", description))
    }

    pub(super) fn open_upload(&mut self, name: &str, bytes: Vec<u8>) -> Verdict<()> {
        self.open_ward(Origin::of_upload(name, bytes)?)
    }

    fn open_ward(&mut self, origin: Origin) -> Verdict<()> {
        let Open::Nothing = self.open else { return Err(invalid("Close the open ward first.")) };
        self.open = Open::Ward(Box::new(Desk::new(origin, None, &self.job)));
        Ok(())
    }

    pub(super) fn close(&mut self) -> Verdict<()> {
        if self.desk()?.has_file() {
            return Err(invalid("This server shows the file that it was started with."));
        }
        self.open = Open::Nothing;
        Ok(())
    }

    /// Takes in what a search has finished since the last request.
    pub(super) fn catch_up(&mut self) {
        match &mut self.open {
            Open::Nothing => {}
            Open::Ward(desk) => desk.catch_up(),
            Open::Instance(contest) => contest.catch_up(),
        }
    }

    pub(super) fn stop(&self) {
        match &self.open {
            Open::Nothing => {}
            Open::Ward(desk) => desk.stop(),
            Open::Instance(contest) => contest.stop(),
        }
    }

    pub(super) fn progress(&self) -> Value {
        match &self.open {
            Open::Nothing => Value::Null,
            Open::Ward(desk) => desk.progress(),
            Open::Instance(contest) => contest.progress(),
        }
    }

    pub(super) fn state(&self) -> Value {
        let warning = self.drafts.as_ref().and_then(|drafts| drafts.warning.as_ref());
        let mut state = json!({"revision": self.revision, "warning": warning, "progress": self.progress()});
        match &self.open {
            Open::Nothing => state["start"] = start_page(),
            Open::Ward(desk) => state["ward"] = desk.state(),
            Open::Instance(contest) => state["contest"] = contest.state(),
        }
        state
    }

    /// Stops any search, and tidies the folder of drafts.
    pub(super) fn end(&mut self) {
        (self.open, self.drafts) = (Open::Nothing, None);
    }
}

fn start_page() -> Value {
    let fuller = Example::value_variants().iter().filter_map(Example::to_possible_value);
    let fuller = fuller.map(
        |value| json!({"example": value.get_name(), "about": value.get_help().map(|help| help.to_string())}),
    );
    let plain = json!({"example": PLAIN, "about": "A plain ward with three shifts, of any size"});
    let next_month = Local::now().date_naive().with_day(1).unwrap_or_default() + Months::new(1);
    let examples: Value = [plain].into_iter().chain(fuller).collect();
    json!({"examples": examples, "date": next_month})
}
