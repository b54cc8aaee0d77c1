//! The commands on workbooks.

use std::path::{Path, PathBuf};

use chrono::{Datelike, Local, Months};
use itertools::Itertools;
use serde_json::{Value, json};

use super::console::{Progress, show};
use super::flags::Search;
use super::jobs::prepare_outputs;
use super::workbook_arguments::{Check, Convert, Plan, Replan, Template, Views};
use crate::error::{Error, Result};
use crate::formats::files;
use crate::formats::sheets::Book;
use crate::formats::workbook::{self, Workbook};
use crate::methods::{Mode, Settings, Status};
use crate::model::{Row, shift_of};
use crate::planning::repair::{is_ahead, repair};
use crate::planning::{self, conflict, suggest};
use crate::report::{self, Calendar, ics, json, manager, roster_page, terminal, words};
use crate::run::Effort;
use crate::stages::{Job, Outcome};

/// The default time of `replan`: somebody is waiting on the phone.
const REPAIR_SECONDS: f64 = 1.5;

pub fn template(Template { file, start, nurses, json, .. }: &Template) -> Result<()> {
    refuse_existing(file)?;
    let next_month = Local::now().date_naive().with_day(1).unwrap_or_default() + Months::new(1);
    announce(&workbook::template::write(file, start.unwrap_or(next_month), (*nurses).into())?, file, *json)
}

pub fn convert(Convert { horizon, start, out, json, .. }: &Convert) -> Result<()> {
    let instance = horizon.read()?;
    prepare(out, None, &horizon.files())?;
    announce(
        &workbook::convert::write(out, &instance, *start, &words::shift_labels(&instance.ward()))?,
        out,
        *json,
    )
}

fn refuse_existing(path: &Path) -> Result<()> {
    let is_taken = path.read_dir().map_or(path.exists(), |mut entries| entries.next().is_some());
    if is_taken { Err(Error::in_file(path, "exists already; choose another name")) } else { Ok(()) }
}

fn announce(Workbook { ward, settings, .. }: &Workbook, path: &Path, as_json: bool) -> Result<()> {
    let (people, start, end) = (ward.nurses.len(), settings.start, settings.date(settings.days - 1));
    match as_json {
        true => show(format_args!(
            "{}\n",
            json!({"workbook": path.to_string_lossy(), "nurses": people, "start": start.to_string(), "end": end.to_string()})
        )),
        false => show(format_args!(
            "Wrote {}: {people} people, {start} to {end}. Edit it, then run `wardplan plan`.\n",
            path.display()
        )),
    }
}

/// Checks that the outputs can be written, and that none is an input or lies in one.
fn prepare(out: &Path, views: Option<&Views>, inputs: &[PathBuf]) -> Result<()> {
    let file = if Book::is_folder(out)? { out.join("Roster.csv") } else { out.to_owned() };
    views.iter().flat_map(|views| &views.ics).try_for_each(|folder| ics::check_writable(folder))?;
    let inputs = inputs.iter().flat_map(|input| [input.clone(), input.join("Roster.csv")]).collect_vec();
    prepare_outputs([&file].into_iter().chain(views.and_then(|views| views.page.html.as_ref())), &inputs)
}

fn job(search: &Search) -> Result<Job> {
    search.limits.job(Settings::of(Mode::Static.default_method(), None)?, search.rand)
}

fn calendar(workbook: &Workbook) -> Calendar {
    Calendar { first_week: 0, start: Some(workbook.settings.start) }
}

pub fn plan(Plan { file, out, next, best_effort, search, views }: &Plan) -> Result<()> {
    let (job, workbook) = (job(search)?, Workbook::read(file)?);
    let workbook = if *next { workbook.next_period()? } else { workbook };
    prepare(out, Some(views), std::slice::from_ref(file))?;
    workbook.check_writable(out)?;
    let mut outcome = Progress::watch(&job, &workbook.ward, |job| planning::plan(&workbook, job)).0?;
    let (calendar, is_feasible) = (calendar(&workbook), outcome.score.is_feasible());
    if is_feasible || *best_effort {
        save(&workbook, &outcome, Some(out), views)?;
    }
    if is_feasible {
        let text = format!("{}\n{}", terminal::grid(&outcome, &calendar), terminal::costs(&outcome));
        return present(&outcome, &calendar, views, text, None);
    }
    let (ward, sources) = workbook.pinned();
    let conflicting = conflict::find(&ward.until(workbook.settings.known_days), &outcome.score, &job);
    let (lines, entries) = manager::conflict(&ward, &calendar, &sources, &conflicting);
    let finding = match conflicting.is_empty() {
        true => "no roster that keeps the hard rules was found in time; allow more with --timeout".into(),
        false => format!("no roster exists, because these cannot all hold:{lines}"),
    };
    outcome
        .origin
        .iter_mut()
        .filter(|_| !conflicting.is_empty())
        .for_each(|origin| origin.statuses = vec![Status::Infeasible]);
    let text = if *best_effort { terminal::violations(&outcome, &calendar) } else { String::new() };
    present(&outcome, &calendar, views, text, Some(("conflicts", entries)))?;
    Err(Error::no_roster(finding + advice(*best_effort)))
}

fn advice(best_effort: bool) -> &'static str {
    match best_effort {
        true => "\nThe roster that breaks least was written.",
        false => "\n--best-effort writes the roster that breaks least.",
    }
}

pub fn check(Check { file, views, .. }: &Check) -> Result<()> {
    let workbook = Workbook::read(file)?;
    prepare_outputs(&views.page.html, &[file])?;
    views.ics.iter().try_for_each(|folder| ics::check_writable(folder))?;
    let (outcome, calendar) =
        (planning::scored(&workbook, &planning::published(&workbook)), calendar(&workbook));
    save(&workbook, &outcome, None, views)?;
    let text = format!("{}\n{}", terminal::violations(&outcome, &calendar), terminal::costs(&outcome));
    present(&outcome, &calendar, views, text, None)?;
    outcome.require_feasible()
}

pub fn replan(arguments: &Replan) -> Result<()> {
    let Replan { file, out, suggest, best_effort, search, views, .. } = arguments;
    let job = job(search)?;
    let job = Job { effort: job.effort.or(Some(Effort::Seconds(REPAIR_SECONDS))), ..job };
    let (workbook, from) = with_absences(arguments)?;
    let calendar = calendar(&workbook);
    let Some(out) = out.as_ref().filter(|_| !suggest) else {
        let (text, entries) =
            manager::suggestions(&workbook.ward, &calendar, &suggest::vacancies(&workbook, from));
        return if views.json {
            show(format_args!("{}\n", json!({"suggestions": entries})))
        } else {
            show(text)
        };
    };
    prepare(out, Some(views), std::slice::from_ref(file))?;
    workbook.check_writable(out)?;
    let (outcome, changes) = repair(&workbook, from, &job)?;
    let broken =
        outcome.score.violations.iter().filter(|violation| violation.is_hard() && is_ahead(violation, from));
    let broken = broken
        .map(|violation| format!("\n  {}", words::sentence(&outcome.ward, &calendar, violation)))
        .join("");
    if broken.is_empty() || *best_effort {
        save(&workbook, &outcome, Some(out), views)?;
    }
    let (text, entries) = manager::changes(&workbook.ward, &calendar, &changes);
    let text = if broken.is_empty() || *best_effort {
        format!("{text}\n The penalty is now {}.\n", outcome.score.total())
    } else {
        String::new()
    };
    present(&outcome, &calendar, views, text, Some(("changes", entries)))?;
    match broken.is_empty() {
        true => Ok(()),
        false => Err(Error::no_roster(format_args!(
            "no repair that keeps the hard rules was found; the best one breaks{broken}{}",
            advice(*best_effort)
        ))),
    }
}

/// The workbook with the absences as leave, and the first day that may change.
fn with_absences(Replan { file, absent, from, .. }: &Replan) -> Result<(Workbook, usize)> {
    let workbook = Workbook::read(file)?;
    let absences: Vec<_> = absent
        .iter()
        .map(|(name, from, to)| Ok::<_, Error>((workbook.person(name)?, *from, *to)))
        .try_collect()?;
    let (first, last) = (workbook.settings.start, workbook.settings.date(workbook.settings.known_days - 1));
    let earliest = absences.iter().map(|absence| absence.1).min();
    if let Some(date) =
        absences.iter().map(|absence| absence.1).chain(*from).find(|date| !(first..=last).contains(date))
    {
        return Err(Error::in_file(
            file,
            format_args!("{date} lies outside its planned days, {first} to {last}"),
        ));
    }
    if let Some((earliest, from)) = earliest.zip(*from).filter(|(earliest, from)| earliest < from) {
        return Err(Error::input(format_args!(
            "an absence starts on {earliest}, but days before --from {from} are left alone"
        )));
    }
    if (0..workbook.ward.nurses.len())
        .cartesian_product(0..workbook.settings.known_days)
        .all(|(nurse, day)| workbook.cell(nurse, day).is_none())
    {
        return Err(Error::in_file(file, "has no roster yet; run `wardplan plan` first"));
    }
    let day = (from.or(earliest).unwrap_or(first) - first).num_days() as usize;
    Ok((workbook.with_absences(&absences)?, day))
}

fn save(workbook: &Workbook, outcome: &Outcome, out: Option<&PathBuf>, views: &Views) -> Result<()> {
    let (rows, calendar) = (outcome.roster.rows(), calendar(workbook));
    if let Some(path) = out {
        let notes = workbook.write(path, &rows, &report::figures(outcome, &calendar, &workbook.clocks))?;
        notes.iter().for_each(|note| eprintln!("note: {note}"));
    }
    views
        .page
        .html
        .iter()
        .try_for_each(|path| files::write(path, &roster_page(outcome, &calendar, &workbook.clocks)))?;
    views.ics.iter().try_for_each(|folder| ics::write(folder, &calendars(workbook, &rows)))
}

/// A shift that the workbook has, and the rows do not, is cancelled.
fn calendars(workbook: &Workbook, rows: &[Row]) -> ics::Calendars {
    let Workbook { settings, ward, clocks, .. } = workbook;
    let event = |nurse: usize, day: usize| {
        let planned = shift_of(rows[nurse][day]);
        let shift = planned.or(workbook.cell(nurse, day).and_then(shift_of))?;
        let (date, title) = (settings.date(day), format!("{} shift", ward.shifts[shift]));
        let (start, end) = clocks[shift].on(date);
        Some(ics::Event { date, times: Some(start..end), title, is_cancelled: planned.is_none() })
    };
    let person = |nurse: usize| ics::Person {
        name: ward.nurses[nurse].name.clone(),
        events: (0..rows[nurse].len()).filter_map(|day| event(nurse, day)).collect(),
    };
    ics::Calendars {
        ward: ward.name.clone(),
        zone: settings.zone,
        period: settings.start..=settings.date(settings.known_days - 1),
        people: (0..rows.len()).map(person).collect(),
    }
}

fn present(
    outcome: &Outcome,
    calendar: &Calendar,
    views: &Views,
    text: String,
    extra: Option<(&str, Value)>,
) -> Result<()> {
    if !views.json {
        return show(text);
    }
    let mut result = json::detailed(outcome, calendar);
    extra.into_iter().for_each(|(key, value)| result[key] = value);
    show(format_args!("{result}\n"))
}
