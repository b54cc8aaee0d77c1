//! What the manager asks the solver. An answer changes nothing until she accepts it.

use std::collections::HashSet;

use chrono::NaiveDate;
use itertools::{Itertools, iproduct};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::edit::{Entry, type_in};
use super::form::{Cell, Form, Reading, blanks, is_blank, links};
use super::refusal::{Verdict, invalid};
use super::task::Window;
use crate::compile::Compiled;
use crate::description::key;
use crate::document::Document;
use crate::formats::workbook::Tables;
use crate::model::{Duty, OFF, Row, duty_of};
use crate::planning::force::{Forced, Held, force, hold};
use crate::planning::repair::{self, Absence, Repair};
use crate::planning::{self, Obstacle, suggest};
use crate::report::{Explanation, Finding, View};
use crate::run::Effort;
use crate::stages::Job;

#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "ask", rename_all = "snake_case")]
pub enum Question {
    /// The blanks, or these cells whatever they hold.
    Plan {
        cells: Option<Vec<Cell>>,
        #[serde(default)]
        best_effort: bool,
    },
    /// The fewest changes that keep the hard rules.
    Mend,
    /// Who could step in, given those who were chosen already.
    StandIns {
        absence: SickCall,
        chosen: Vec<Cell>,
    },
    Repair {
        absence: SickCall,
    },
    WhyNot {
        cell: Cell,
        code: String,
    },
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct SickCall {
    person: usize,
    from: NaiveDate,
    to: NaiveDate,
}

pub struct Answer {
    /// The ward as it would be.
    pub proposal: Option<Reading>,
    /// What the page says about it.
    pub told: Value,
}

impl Question {
    pub fn answer(&self, now: &Reading, job: Job, window: &Window<Reading>) -> Verdict<Answer> {
        let real = now.real()?;
        if !matches!(self, Self::Plan { .. }) && blanks(real) > 0 {
            return Err(invalid("This needs a whole roster. Fill the blanks first."));
        }
        // Somebody is waiting on the phone.
        let effort = job.effort.filter(|effort| matches!(effort, Effort::Iterations(_)));
        let brief = Job { effort: effort.or(Some(Effort::Seconds(repair::SECONDS))), ..job.clone() };
        window.begin("Looking for the fewest changes", None);
        match self {
            Self::Plan { cells, best_effort } => {
                plan(now, cells.as_deref(), &Job { best_effort: *best_effort, ..job }, window)
            }
            Self::Mend => mend(now, 0, &brief),
            Self::StandIns { absence, chosen } => {
                window.begin("Looking for stand-ins", None);
                stand_ins(now, *absence, chosen)
            }
            Self::Repair { absence } => {
                let (sick, from) = fall_sick(now, *absence)?;
                mend(&sick, from, &brief)
            }
            Self::WhyNot { cell, code } => why_not(now, *cell, code, &brief),
        }
    }
}

fn plan(now: &Reading, cells: Option<&[Cell]>, job: &Job, window: &Window<Reading>) -> Verdict<Answer> {
    let before = now.real()?;
    let cleared = clear(now, before, cells.unwrap_or_default())?;
    let real = cleared.real()?;
    let chosen: Option<HashSet<Cell>> = cells.map(|cells| cells.iter().copied().collect());
    let wanted = |cell| chosen.as_ref().is_none_or(|chosen| chosen.contains(&cell));
    let is_open =
        |(person, day)| is_blank(real, person, day) && wanted(Cell { person, date: real.period.date(day) });
    if !iproduct!(0..real.people.len(), 0..real.period.known_days).any(is_open) {
        return Err(invalid("There is nothing to plan: these cells are all kept."));
    }
    let seconds =
        if let Effort::Seconds(seconds) = job.effort_for((&real.ward).into()) { Some(seconds) } else { None };
    window.begin("Planning", seconds);
    let filled = |rows: &[Row]| cleared.filled(real, rows, &wanted).read();
    let known = (blanks(before) == 0).then(|| before.published());
    let plan = planning::plan_in_stages(real, job, known.as_deref(), &|rows| window.show(filled(rows)))?;
    let proposal = (plan.obstacle.is_none() || job.best_effort).then(|| filled(&plan.outcome.roster.rows()));
    let mut told = plan.obstacle.map_or(json!({}), |obstacle| explained(real, &obstacle));
    // The bound is that of a whole roster.
    if proposal.as_ref().and_then(|proposal| proposal.real.as_ref()).is_some_and(|real| blanks(real) == 0) {
        told["bound"] = plan.outcome.bound().into();
    }
    Ok(Answer { proposal, told })
}

/// Clears what the solver could have put there. Locked cells, absences and the ward's own codes stay.
fn clear(now: &Reading, real: &Compiled, cells: &[Cell]) -> Verdict<Reading> {
    let own: HashSet<String> = now.description.codes.iter().map(|code| key(&code.code)).collect();
    let texts = super::board::typed(&now.description);
    let is_free = |cell: &Cell| {
        let text = texts.get(cell.person).copied().flatten().and_then(|texts| texts.get(&cell.date));
        text.is_some_and(|text| !own.contains(&key(text)))
            && day_of(real, *cell).is_ok_and(|day| {
                let diary = &real.diaries[cell.person];
                let is_absent = diary.absence(cell.date).is_some() && diary.typed(cell.date) == Some(OFF);
                !is_absent
                    && diary
                        .typed(cell.date)
                        .is_some_and(|duty| duty == OFF || real.demanded[day].contains(duty))
            })
            && !now.is_locked(*cell)
    };
    let entries = cells.iter().copied().filter(is_free).map(|cell| Entry { cell, text: String::new() });
    type_in(now, &entries.collect_vec())
}

fn day_of(real: &Compiled, Cell { person, date }: Cell) -> Verdict<usize> {
    let day = usize::try_from(real.period.day(date)).ok();
    day.filter(|&day| day < real.period.known_days && person < real.people.len())
        .ok_or_else(|| invalid("This cell lies outside the planned days."))
}

fn explained(real: &Compiled, obstacle: &Obstacle) -> Value {
    let Explanation { conflicts, remedies } = Explanation::of(real, obstacle);
    let listed = |findings: &[Finding]| -> Value {
        findings
            .iter()
            .map(|it| json!({"what": it.what, "links": links(&real.description, &it.places)}))
            .collect()
    };
    json!({"obstacle": {"conflicts": listed(&conflicts), "remedies": listed(&remedies)}})
}

/// The ward in which the locked cells from a day on are hard rules.
fn with_locks(now: &Reading, from: usize) -> Verdict<Compiled> {
    let mut real = Document::of("the ward".as_ref(), now.real()?.description.clone())?.real;
    let rows = real.published();
    for (nurse, day) in iproduct!(0..rows.len(), from..real.period.known_days) {
        if now.is_locked(Cell { person: nurse, date: real.period.date(day) }) {
            hold(&mut real, Held { nurse, day, duty: rows[nurse][day] });
        }
    }
    Ok(real)
}

fn repaired(now: &Reading, real: &Compiled, repair: &Repair) -> Answer {
    let proposal = now.filled(real, &repair.outcome.roster.rows(), &|_| true).read();
    Answer { proposal: Some(proposal), told: json!({"is_fewest": repair.is_fewest}) }
}

fn mend(now: &Reading, from: usize, job: &Job) -> Verdict<Answer> {
    let real = with_locks(now, from)?;
    Ok(repaired(now, &real, &repair::repair(&real, from, job)?))
}

/// The ward with the absence as a request, which lifts the locks on its days, and the first day that may change.
fn fall_sick(now: &Reading, SickCall { person, from, to }: SickCall) -> Verdict<(Reading, usize)> {
    let (real, name) = (now.real()?, now.name(person)?);
    day_of(real, Cell { person, date: from })?;
    if to < from {
        return Err(invalid("The last day of the absence lies before its first."));
    }
    let (description, first) = repair::prepare(real, &[Absence { name: name.into(), from, to }], None)?;
    let mut form = Form { tables: Tables::of(&description), ..now.form.clone() };
    form.locks.entry(key(name)).and_modify(|dates| dates.retain(|date| !(from..=to).contains(date)));
    form.locks.retain(|_, dates| !dates.is_empty());
    let sick = form.read();
    match sick.slips.first() {
        Some(slip) => Err(invalid(&slip.message)),
        None => Ok((sick, first)),
    }
}

/// Each chosen person takes the absent one's shift on her date. The others are ranked with those choices made.
fn stand_ins(now: &Reading, absence: SickCall, chosen: &[Cell]) -> Verdict<Answer> {
    let (sick, from) = fall_sick(now, absence)?;
    let mut rows = sick.real()?.published();
    for &cell in chosen {
        let day = day_of(sick.real()?, cell)?;
        if sick.is_locked(cell) {
            return Err(invalid("That cell is locked."));
        }
        rows[cell.person][day] = std::mem::replace(&mut rows[absence.person][day], OFF);
    }
    let partly = sick.filled(sick.real()?, &rows, &|_| true).read();
    let real = partly.real()?;
    let outcome = planning::check(real);
    let view = View::of_real(&outcome, real);
    let own = suggest::vacancies(real, from).into_iter().filter(|vacancy| vacancy.nurse == absence.person);
    let vacancies = own.map(|vacancy| {
        let cell = |person| Cell { person, date: real.period.date(vacancy.day) };
        let free = vacancy.candidates.iter().filter(|candidate| !partly.is_locked(cell(candidate.nurse)));
        let candidates = free.map(|it| {
            let breaks = it.breaks.iter().map(|violation| view.what(violation)).collect_vec();
            json!({"cell": cell(it.nurse), "now": name_of(real, it.instead_of), "cost": it.cost, "breaks": breaks})
        });
        json!({"cell": cell(vacancy.nurse), "shift": name_of(real, vacancy.duty), "candidates": candidates.collect::<Value>()})
    });
    let told = json!({"vacancies": vacancies.collect::<Value>()});
    let rows = repair::vacated(&real.ward, rows, from);
    Ok(Answer {
        proposal: Some(partly.filled(real, &rows, &|cell| cell.person == absence.person).read()),
        told,
    })
}

fn name_of(real: &Compiled, duty: Duty) -> &str {
    real.shifts.kind(duty).map_or("off", |kind| &kind.name)
}

fn why_not(now: &Reading, cell: Cell, code: &str, job: &Job) -> Verdict<Answer> {
    let mut real = with_locks(now, 0)?;
    let duty = if code == "-" { OFF } else { duty_of(real.shifts.names.find(code).map_err(invalid)?) };
    let held = Held { nurse: cell.person, day: day_of(&real, cell)?, duty };
    Ok(match force(&mut real, held, job)? {
        Forced::Possible(repair) => repaired(now, &real, &repair),
        Forced::Forbidden(obstacle) => Answer { proposal: None, told: explained(&real, &obstacle) },
    })
}
