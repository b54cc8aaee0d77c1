//! The commands on real wards.

use std::path::{Path, PathBuf};

use chrono::{Datelike, Local, Months};
use itertools::Itertools;
use serde_json::{Value, json};

use super::console::{Progress, show};
use super::flags::Search;
use super::jobs::prepare_outputs;
use super::workbook_arguments::{Check, Convert, Export, Plan, Replan, Template, Views};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::examples;
use crate::formats::sheets::Book;
use crate::formats::{self, files};
use crate::methods::{Mode, Settings};
use crate::planning::repair::{self, Absence};
use crate::planning::{self, suggest};
use crate::report::{Verdict, ics, manager, roster_page, terminal, with_reading, words};
use crate::run::Effort;
use crate::stages::{Job, Outcome};

pub fn template(Template { file, start, nurses, example, json, .. }: &Template) -> Result<()> {
    refuse_existing(file)?;
    let start = start.unwrap_or(Local::now().date_naive().with_day(1).unwrap_or_default() + Months::new(1));
    let description = example
        .map_or_else(|| examples::template(start, (*nurses).into()), |example| example.describe(start));
    create(&Document::of(file, description)?, file, *json)
}

pub fn convert(Convert { horizon, start, out, json, .. }: &Convert) -> Result<()> {
    let instance = horizon.read()?;
    prepare(out, None, &horizon.files())?;
    let description = formats::convert::describe(&instance, *start, &words::shift_labels(&instance.ward()))?;
    create(&Document::of(out, description)?, out, *json)
}

pub fn export(Export { file, out, json }: &Export) -> Result<()> {
    let document = Document::read(file)?;
    prepare(out, None, std::slice::from_ref(file))?;
    let mut answer = Answer::begin(&document, *json)?;
    answer.add_notes(document.write(out, None)?)?;
    answer.object["workbook"] = out.to_string_lossy().into();
    answer.end(format!(" Wrote {}.\n", out.display()))
}

fn refuse_existing(path: &Path) -> Result<()> {
    let is_taken = path.read_dir().map_or(path.exists(), |mut entries| entries.next().is_some());
    if is_taken { Err(Error::in_file(path, "exists already; choose another name")) } else { Ok(()) }
}

fn create(document: &Document, path: &Path, as_json: bool) -> Result<()> {
    let notes = document.write(path, None)?;
    let (people, start, end) =
        (document.real.people.len(), document.real.period.start, document.real.period.end());
    match as_json {
        true => show(format_args!(
            "{}\n",
            json!({"workbook": path.to_string_lossy(), "nurses": people, "start": start, "end": end, "notes": notes})
        )),
        false => show(format_args!(
            "{}Wrote {}: {people} people, {start} to {end}. Edit it, then run `wardplan plan`.\n",
            note_lines(&notes),
            path.display()
        )),
    }
}

/// Checks that the outputs can be written, and that none is an input or lies in one.
fn prepare(out: &Path, views: Option<&Views>, inputs: &[PathBuf]) -> Result<()> {
    let is_folder = !formats::json::is_named(out) && Book::is_folder(out)?;
    let file = if is_folder { out.join("Roster.csv") } else { out.to_owned() };
    views.iter().flat_map(|views| &views.ics).try_for_each(|folder| ics::check_writable(folder))?;
    let inputs = inputs.iter().flat_map(|input| [input.clone(), input.join("Roster.csv")]).collect_vec();
    prepare_outputs([&file].into_iter().chain(views.and_then(|views| views.page.html.as_ref())), &inputs)
}

fn job(search: &Search, best_effort: bool) -> Result<Job> {
    let job = search.limits.job(Settings::of(Mode::Static.default_method(), None)?, search.rand)?;
    Ok(Job { best_effort, ..job })
}

pub fn plan(Plan { file, out, next, best_effort, search, views }: &Plan) -> Result<()> {
    let job = job(search, *best_effort)?;
    let document = if *next { Document::read_next(file)? } else { Document::read(file)? };
    prepare(out, Some(views), std::slice::from_ref(file))?;
    document.check_writable(out)?;
    let (real, mut answer) = (&document.real, Answer::begin(&document, views.json)?);
    let plan = Progress::watch_as("Planning", &job, &real.ward, |job| planning::plan(real, job)).0;
    let plan = plan.map_err(|error| error.about(file))?;
    if plan.obstacle.is_none() || *best_effort {
        answer.add_notes(save(&document, &plan.outcome, Some(out), views)?)?;
    }
    let (view, verdict) = (document.view(&plan.outcome), Verdict::of_plan(real, &plan));
    answer.object = verdict.json;
    let Some(obstacle) = verdict.obstacle else {
        let tables = manager::tables(&view, real);
        return answer.end(format!("{}\n{tables}{}", terminal::grid(&view), terminal::costs(&view)));
    };
    let broken = if *best_effort { terminal::violations(&view) + "\n" } else { String::new() };
    answer.end(broken + &manager::hours_by_week(real).text)?;
    Err(Error::no_roster(obstacle + advice(*best_effort)))
}

fn advice(best_effort: bool) -> &'static str {
    match best_effort {
        true => "\nThe roster that breaks least was written.",
        false => "\n--best-effort writes the roster that breaks least.",
    }
}

pub fn check(Check { file, views, .. }: &Check) -> Result<()> {
    let document = Document::read(file)?;
    prepare_outputs(&views.page.html, &[file])?;
    views.ics.iter().try_for_each(|folder| ics::check_writable(folder))?;
    let (mut answer, outcome) = (Answer::begin(&document, views.json)?, planning::check(&document.real));
    save(&document, &outcome, None, views)?;
    answer.object = Verdict::of(&document.real, &outcome).json;
    let view = document.view(&outcome);
    let tables = manager::tables(&view, &document.real);
    answer.end(format!("{}\n{tables}{}", terminal::violations(&view), terminal::costs(&view)))?;
    outcome.require_feasible()
}

pub fn replan(
    Replan { file, absent, from, out, suggest, best_effort, search, views }: &Replan,
) -> Result<()> {
    let job = job(search, *best_effort)?;
    let job = Job { effort: job.effort.or(Some(Effort::Seconds(repair::SECONDS))), ..job };
    let published = Document::read(file)?;
    let absences = absent.iter().cloned().map(|(name, from, to)| Absence { name, from, to }).collect_vec();
    let (description, from) =
        repair::prepare(&published.real, &absences, *from).map_err(|error| error.about(file))?;
    let document = published.revised(description)?;
    let real = &document.real;
    let Some(out) = out.as_ref().filter(|_| !suggest) else {
        let mut answer = Answer::begin(&document, views.json)?;
        let suggestions = manager::suggestions(real, &suggest::vacancies(real, from));
        answer.object["suggestions"] = suggestions.json;
        return answer.end(suggestions.text);
    };
    prepare(out, Some(views), std::slice::from_ref(file))?;
    document.check_writable(out)?;
    let mut answer = Answer::begin(&document, views.json)?;
    let repair = repair::repair(real, from, &job).map_err(|error| error.about(file))?;
    let is_written = repair.broken.is_empty() || *best_effort;
    if is_written {
        answer.add_notes(save(&document, &repair.outcome, Some(out), views)?)?;
    }
    let verdict = Verdict::of_repair(real, &repair);
    answer.object = verdict.json;
    answer.end(if is_written { manager::repair(real, &repair) } else { String::new() })?;
    verdict.obstacle.map_or(Ok(()), |obstacle| Err(Error::no_roster(obstacle + advice(*best_effort))))
}

/// The result holds the notes on what could not be carried over.
fn save(document: &Document, outcome: &Outcome, out: Option<&PathBuf>, views: &Views) -> Result<Vec<String>> {
    let notes = out.map(|path| document.write(path, Some(outcome))).transpose()?;
    views.page.html.iter().try_for_each(|path| files::write(path, &roster_page(&document.view(outcome))))?;
    views.ics.iter().try_for_each(|folder| {
        ics::write(folder, &ics::Calendars::of(&document.real, &outcome.roster.rows()))
    })?;
    Ok(notes.unwrap_or_default())
}

fn note_lines(notes: &[String]) -> String {
    notes.iter().map(|note| format!(" Note: {}.\n", note.trim_end_matches('.'))).collect()
}

/// What a command prints: text as it goes, or one JSON object at its end.
struct Answer<'a> {
    document: &'a Document,
    as_json: bool,
    object: Value,
    notes: Vec<String>,
}

impl<'a> Answer<'a> {
    /// Says what was read and what was left alone, before any search.
    fn begin(document: &'a Document, as_json: bool) -> Result<Self> {
        let (reading, notes) = (manager::reading(&document.real), document.notes());
        if !as_json {
            show(format_args!("{}{}\n", reading.text, note_lines(&notes)))?;
        }
        Ok(Self { document, as_json, object: json!({}), notes })
    }

    fn add_notes(&mut self, notes: Vec<String>) -> Result<()> {
        if !self.as_json {
            show(note_lines(&notes))?;
        }
        self.notes.extend(notes);
        Ok(())
    }

    fn end(self, text: String) -> Result<()> {
        match self.as_json {
            true => show(format_args!("{}\n", with_reading(self.object, &self.document.real, self.notes))),
            false => show(text),
        }
    }
}
