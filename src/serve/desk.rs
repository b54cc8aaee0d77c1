//! The open ward: its edits with undo and redo, the solver's proposal, and the ways out.

use std::sync::Arc;

use itertools::Itertools;
use serde_json::{Value, json};

use super::drafts::{self, Draft};
use super::edit::Edit;
use super::form::{Form, Reading, blanks};
use super::origin::Origin;
use super::questions::{Answer, Question};
use super::refusal::{Verdict, invalid};
use super::task::Task;
use super::{board, calendars, references};
use crate::description::Settings;
use crate::document::Document;
use crate::formats::workbook::Outline;
use crate::planning;
use crate::report::ics::Calendars;
use crate::report::{View, roster_page};
use crate::stages::{Job, Outcome};

/// Undo goes back as many steps as hold so many cells together, within these bounds.
const REMEMBERED_CELLS: usize = 1_000_000;
const STEPS: [usize; 2] = [10, 200];

pub struct Desk {
    origin: Origin,
    now: Arc<Reading>,
    /// As it was last read or saved.
    saved: Form,
    past: Vec<Form>,
    undone: Vec<Form>,
    asking: Option<Asking>,
    /// As they stood at the opening and at each download.
    calendars: Vec<Calendars>,
    /// About the draft that was found, or the last saving.
    news: Vec<String>,
    job: Job,
}

struct Asking {
    question: Question,
    task: Task<Answer, Reading>,
    /// Once the task has ended.
    answer: Option<Verdict<Answer>>,
}

impl Desk {
    pub fn new(mut origin: Origin, draft: Option<Draft>, job: &Job) -> Self {
        let saved = Form::of(&origin.source.description);
        let calendars =
            saved.clone().read().real.iter().map(|real| Calendars::of(real, &real.published())).collect();
        let (mut form, mut past, mut news) = (saved.clone(), Vec::new(), Vec::new());
        match draft {
            Some(draft) if draft.is_saved && origin.path.is_some() => form = saved.with_locks_of(&draft.form),
            Some(draft) => {
                news.push("Your unsaved work from last time is back.".into());
                if origin.path.is_some() && origin.fingerprint != draft.fingerprint {
                    news.push(format!("{} has changed since then. Undo shows it as it is now.", origin.name));
                    origin.fingerprint = draft.fingerprint;
                }
                past.extend((!saved.tables.rows("staff").is_empty()).then(|| saved.clone()));
                form = draft.form;
            }
            None => {}
        }
        let now = Arc::new(form.read());
        Self { origin, now, saved, past, undone: Vec::new(), asking: None, calendars, news, job: job.clone() }
    }

    pub fn has_file(&self) -> bool {
        self.origin.path.is_some()
    }

    pub fn upload(&self) -> Option<&[u8]> {
        self.origin.upload.as_deref()
    }

    /// Unless there is nothing to lose.
    pub fn draft(&self) -> Option<Draft> {
        let is_saved = self.now.form.is_like(&self.saved);
        (!is_saved || !self.now.form.locks.is_empty()).then(|| Draft {
            version: drafts::VERSION,
            name: self.origin.name.clone(),
            fingerprint: self.origin.fingerprint.clone(),
            is_saved,
            form: self.now.form.clone(),
        })
    }

    fn proposal(&self) -> Option<&Reading> {
        self.asking.as_ref()?.answer.as_ref()?.as_ref().ok()?.proposal.as_ref()
    }

    fn running(&self) -> Option<&Task<Answer, Reading>> {
        self.asking.as_ref().filter(|asking| asking.answer.is_none()).map(|asking| &asking.task)
    }

    /// A proposal is made for the ward as it stands.
    fn require_idle(&self) -> Verdict<()> {
        match (self.running(), self.proposal()) {
            (Some(_), _) => Err(invalid("The solver is at work. Stop it first.")),
            (_, Some(_)) => Err(invalid("Accept or discard the proposal first.")),
            _ => Ok(()),
        }
    }

    fn step_to(&mut self, next: Reading) {
        if next.form == self.now.form {
            return;
        }
        let cells: usize = next.form.roster.iter().map(|row| row.cells.len()).sum();
        let steps = (REMEMBERED_CELLS / cells.max(1)).clamp(STEPS[0], STEPS[1]);
        self.past.push(std::mem::replace(&mut self.now, Arc::new(next)).form.clone());
        self.past.drain(..self.past.len().saturating_sub(steps));
        self.undone.clear();
        self.news.clear();
    }

    pub fn edit(&mut self, edit: &Edit) -> Verdict<()> {
        self.require_idle()?;
        self.step_to(edit.apply(&self.now)?);
        // An explanation stays while it is acted on, unless the rows that it leads to have moved.
        if matches!(edit, Edit::RemoveRow { .. } | Edit::NextPeriod) {
            self.discard();
        }
        Ok(())
    }

    pub fn undo(&mut self) -> Verdict<()> {
        self.require_idle()?;
        let form = self.past.pop().ok_or_else(|| invalid("There is nothing to undo."))?;
        let left = self.turn_to(form);
        self.undone.push(left);
        Ok(())
    }

    pub fn redo(&mut self) -> Verdict<()> {
        self.require_idle()?;
        let form = self.undone.pop().ok_or_else(|| invalid("There is nothing to redo."))?;
        let left = self.turn_to(form);
        self.past.push(left);
        Ok(())
    }

    fn turn_to(&mut self, form: Form) -> Form {
        self.discard();
        std::mem::replace(&mut self.now, Arc::new(form.read())).form.clone()
    }

    /// It takes the place of any earlier question.
    pub fn ask(&mut self, question: Question) -> Verdict<()> {
        self.now.real()?;
        let (now, asked) = (self.now.clone(), question.clone());
        let task = Task::start(&self.job, move |job, window| asked.answer(&now, job, window))?;
        self.asking = Some(Asking { question, task, answer: None });
        Ok(())
    }

    pub fn catch_up(&mut self) {
        if let Some(asking) = self.asking.as_mut().filter(|asking| asking.answer.is_none()) {
            asking.answer = asking.task.result();
        }
    }

    pub fn stop(&self) {
        self.running().into_iter().for_each(Task::stop);
    }

    pub fn progress(&self) -> Value {
        self.running().map_or(Value::Null, Task::progress)
    }

    pub fn accept(&mut self) -> Verdict<()> {
        let form = self.proposal().ok_or_else(|| invalid("There is no proposal."))?.form.clone();
        self.step_to(form.read());
        self.discard();
        Ok(())
    }

    pub fn discard(&mut self) {
        self.asking = None;
    }

    /// With the roster's figures if it is whole. Otherwise its blanks stay blank.
    fn document(&self) -> Verdict<(Document, Option<Outcome>)> {
        self.require_idle()?;
        let document = self.origin.source.with(self.now.real()?.description.clone())?;
        let outcome = (blanks(&document.real) == 0).then(|| planning::check(&document.real));
        Ok((document, outcome))
    }

    pub fn copy(&self) -> Verdict<Vec<u8>> {
        let (document, outcome) = self.document()?;
        Ok(self.origin.copy(&document, outcome.as_ref())?)
    }

    /// Where there is no file to write, the page has downloaded a copy.
    pub fn save(&mut self, overwrites: bool) -> Verdict<()> {
        let (document, outcome) = self.document()?;
        self.news = match self.origin.destination().map(std::path::Path::to_owned) {
            Some(path) => {
                if !overwrites {
                    self.origin.require_unchanged()?;
                }
                let notes = document.write(&path, outcome.as_ref())?;
                self.origin = Origin::of_file(&path)?;
                notes
            }
            None if self.origin.copy_name().ends_with(".xlsx") => document.book(None).losses_in_xlsx(),
            None => Vec::new(),
        };
        self.saved = self.now.form.clone();
        Ok(())
    }

    /// Takes the file as it is on disk now. Undo brings the edits back.
    pub fn reread(&mut self) -> Verdict<()> {
        self.require_idle()?;
        self.origin =
            Origin::of_file(self.origin.path.as_ref().ok_or_else(|| invalid("There is no file."))?)?;
        self.saved = Form::of(&self.origin.source.description);
        self.step_to(self.saved.with_locks_of(&self.now.form).read());
        self.discard();
        Ok(())
    }

    pub fn page(&self) -> Verdict<String> {
        let real = self.now.real()?;
        Ok(roster_page(&View::of_real(&planning::check(real), real)))
    }

    pub fn calendars(&mut self) -> Verdict<Vec<u8>> {
        self.require_idle()?;
        let real = self.now.real()?;
        let latest = Calendars::of(real, &real.published());
        self.calendars.retain(|earlier| earlier.period == latest.period && earlier.ward == latest.ward);
        self.calendars.push(latest);
        Ok(calendars::archive(&self.calendars)?)
    }

    pub fn state(&self) -> Value {
        let (now, settings) = (&*self.now, &self.now.description.settings);
        let glimpse = self.running().and_then(Task::glimpse);
        let proposal = self.proposal().or(glimpse.as_deref());
        let notes = now.real.iter().flat_map(|real| &real.notes).chain(self.origin.source.notes());
        let mut state = json!({
            "title": settings.ward, "period": period(settings),
            "file": self.origin.name, "copy_name": self.origin.copy_name(), "has_file": self.has_file(),
            "saves_in_place": self.origin.destination().is_some(), "is_saved": now.form.is_like(&self.saved),
            "can_undo": !self.past.is_empty(), "can_redo": !self.undone.is_empty(),
            "news": self.news, "notes": notes.collect_vec(), "slips": now.slips, "is_proposal": proposal.is_some(),
        });
        state["tables"] = Outline::all().iter().map(|outline| table(&now.form, outline)).collect();
        state["board"] = board::of(proposal.unwrap_or(now), proposal.map(|_| now));
        if let Some(Asking { question, answer: Some(answer), .. }) = &self.asking {
            state["answer"] =
                answer.as_ref().map_or_else(|it| json!({"failure": it.message}), |it| it.told.clone());
            state["answer"]["question"] = json!(question);
            let whole = now.real.as_ref().filter(|real| proposal.is_some() && blanks(real) == 0);
            state["answer"]["total_before"] = whole.map(|real| planning::check(real).score.total()).into();
        }
        state
    }
}

fn period(Settings { start, end, .. }: &Settings) -> String {
    format!("{} to {}", start.format("%-d %b %Y"), end.format("%-d %b %Y"))
}

fn table(form: &Form, outline: &Outline) -> Value {
    let mut table = json!(outline);
    table["rows"] = form.tables.texts(outline).into();
    let offers =
        outline.fields.iter().map(|field| references::offers(&form.tables, outline.sheet, &field.field));
    table["offers"] = offers.collect();
    table
}
