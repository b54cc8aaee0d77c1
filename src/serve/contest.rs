//! An INRC-II instance: the static roster with its bound, and then the weekly methods, week by week.

use std::sync::Arc;

use itertools::Itertools;
use serde_json::{Value, json};

use super::board::look_of_shift;
use super::refusal::Verdict;
use super::scoring;
use super::task::{Task, Window};
use crate::formats::inrc2::Instance;
use crate::methods::{Mode, Settings};
use crate::model::WEEK;
use crate::report::comparison::{Comparison, method};
use crate::report::{Calendar, View};
use crate::run::{Effort, Grace};
use crate::stages::{Job, Outcome, simulate_watched};

/// Those of `compare`. The static one comes first, so that the others are seen beside it.
const METHODS: [&str; 4] = ["lafo", "basic-ip", "extended-ip", "lookahead"];

pub struct Contest {
    instance: Arc<Instance>,
    job: Job,
    /// It shows the outcomes so far, in the order of the methods.
    task: Option<Task<(), Vec<Outcome>>>,
    ending: Option<Verdict<()>>,
}

impl Contest {
    pub fn new(instance: Instance, job: &Job) -> Self {
        Self { instance: Arc::new(instance), job: job.clone(), task: None, ending: None }
    }

    pub fn start(&mut self) -> Verdict<()> {
        let instance = self.instance.clone();
        self.task = Some(Task::start(&self.job, move |job, window| run(&instance, &job, window))?);
        self.ending = None;
        Ok(())
    }

    pub fn catch_up(&mut self) {
        if self.ending.is_none() {
            self.ending = self.task.as_mut().and_then(Task::result);
        }
    }

    pub fn stop(&self) {
        self.task.iter().for_each(Task::stop);
    }

    pub fn progress(&self) -> Value {
        self.task.as_ref().filter(|_| self.ending.is_none()).map_or(Value::Null, Task::progress)
    }

    pub fn state(&self) -> Value {
        let outcomes = self.task.as_ref().and_then(Task::glimpse).unwrap_or_default();
        let (ward, weeks) = (self.instance.ward(), self.instance.weeks.len());
        let runs = METHODS.iter().enumerate().map(|(index, name)| {
            let outcome = outcomes.get(index);
            let board = outcome.map(|outcome| self.board(outcome));
            json!({"method": name, "weeks": outcome.map_or(0, Outcome::weeks), "board": board})
        });
        let is_whole = |it: &&Outcome| it.origin.is_some() && it.weeks() == weeks && it.cost().is_some();
        let whole = Comparison(outcomes.iter().filter(is_whole).cloned().collect());
        let table = (!whole.0.is_empty())
            .then(|| json!({"methods": whole.0.iter().map(method).collect_vec(), "rows": whole.rows()}));
        json!({
            "title": ward.name, "nurses": ward.nurses.len(), "weeks": weeks, "runs": runs.collect::<Value>(),
            "bound": whole.lower_bound(), "table": table,
            "failure": self.ending.as_ref().and_then(|ending| Some(&ending.as_ref().err()?.message)),
        })
    }

    /// The weeks that are not fixed yet are blank.
    fn board(&self, outcome: &Outcome) -> Value {
        let calendar = Calendar { first_week: self.instance.history.week, start: None };
        let (view, days) = (View::new(outcome, &calendar), 0..self.instance.weeks.len() * WEEK);
        let signs = view.shift_signs();
        let cell = |nurse, day| match (day < outcome.ward.days()).then(|| outcome.roster.post(nurse, day)) {
            Some(Some(post)) => {
                json!({"text": signs[post.shift].code, "look": look_of_shift(post.shift, view.is_night(post.shift))})
            }
            Some(None) => json!({"text": "-", "look": "off"}),
            None => json!({"text": "", "look": "blank"}),
        };
        let nurses = &outcome.ward.nurses;
        let cells =
            (0..nurses.len()).map(|nurse| days.clone().map(|day| cell(nurse, day)).collect::<Value>());
        let headings = days.clone().map(|day| {
            let weekday = calendar.weekday(day);
            json!({"name": calendar.day(day), "weekday": weekday[..2], "number": day + 1, "is_weekend": weekday.starts_with('S')})
        });
        json!({
            "days": headings.collect::<Value>(), "history": 0, "cells": cells.collect::<Value>(),
            "people": nurses.iter().map(|nurse| json!({"name": nurse.name, "about": ""})).collect::<Value>(),
            "score": scoring::of(&view, &|_, _| false),
        })
    }
}

fn run(instance: &Instance, job: &Job, window: &Window<Vec<Outcome>>) -> Verdict<()> {
    let mut outcomes = Vec::new();
    for name in METHODS.into_iter().take_while(|_| !job.is_stopped()) {
        let job = Job { settings: Settings::of(name, None)?, grace: Grace::default(), ..job.clone() };
        let job = job.per_week(instance.weeks.len());
        let seconds = match job.effort_for(instance.into()) {
            Effort::Seconds(seconds) => Some(seconds * job.solves(instance.into()) as f64),
            Effort::Iterations(_) => None,
        };
        window.begin(name, seconds);
        let outcome = match job.mode() {
            Mode::Static => job.solve(instance, None)?,
            // One week's costs say nothing of the horizon's.
            Mode::MultiStage => simulate_watched(
                instance,
                &Job { listener: Arc::new(|_| ()), ..job },
                None,
                false,
                &|weeks| {
                    window.show([&outcomes[..], &[Outcome::of_weeks(instance, weeks)]].concat());
                },
            )?,
        };
        outcomes.push(outcome);
        window.show(outcomes.clone());
    }
    Ok(())
}
