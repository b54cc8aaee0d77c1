//! A scored roster with the words for it: a real ward's own names and codes, or else the model's.

use itertools::Itertools;

use super::{Calendar, own_words, words};
use crate::compile::Compiled;
use crate::description::{Place, RuleName};
use crate::model::{Cost, OFF, Topic, duty_of, shift_of};
use crate::score::{Cause, Violation};
use crate::stages::Outcome;

#[derive(Clone, Copy)]
pub struct View<'a> {
    pub outcome: &'a Outcome,
    pub calendar: Calendar,
    pub real: Option<&'a Compiled>,
}

/// A code of the roster.
pub struct Sign {
    pub code: String,
    pub name: String,
    /// Such as `07:00 to 15:00`.
    pub times: Option<String>,
}

impl Sign {
    pub fn meaning(&self) -> String {
        [&self.name].into_iter().chain(&self.times).join(", ")
    }
}

impl<'a> View<'a> {
    pub fn new(outcome: &'a Outcome, calendar: &Calendar) -> Self {
        Self { outcome, calendar: *calendar, real: None }
    }

    pub fn of_real(outcome: &'a Outcome, real: &'a Compiled) -> Self {
        Self { outcome, calendar: Calendar::of(real), real: Some(real) }
    }

    pub fn rule(&self, violation: &Violation) -> &'static str {
        self.real.map_or(violation.topic.label(), |real| own_words::rule(&real.reasons, violation))
    }

    pub fn what(&self, violation: &Violation) -> String {
        match self.real {
            Some(real) => own_words::violation(&self.outcome.ward, &real.reasons, violation),
            None => words::violation(&self.outcome.ward, violation),
        }
    }

    pub fn when(&self, violation: &Violation) -> String {
        match self.real {
            Some(real) => own_words::when(&self.calendar, &real.reasons, violation),
            None => self.calendar.days(&violation.days),
        }
    }

    /// The violation with its days, its nurse and its rule.
    pub fn sentence(&self, violation: &Violation) -> String {
        let who = violation
            .nurse
            .map_or(String::new(), |nurse| format!(", {}", self.outcome.ward.nurses[nurse].name));
        let rule = if self.real.is_some() {
            self.rule(violation).into()
        } else {
            self.rule(violation).to_lowercase()
        };
        let cells =
            self.real.map(|real| real.cells(&self.places(violation))).filter(|cells| !cells.is_empty());
        let source = [rule].into_iter().chain(cells.filter(|_| violation.is_hard())).join(": ");
        format!("{}{who}: {} ({source})", self.when(violation), self.what(violation))
    }

    /// Where a real ward states the rule.
    pub fn places(&self, violation: &Violation) -> Vec<Place> {
        self.real.map_or(Vec::new(), |real| own_words::places(&real.reasons, violation))
    }

    /// Those whose cells break it: its nurse, or the people of a pair or above an upper limit.
    pub fn people(&self, violation: &Violation) -> Vec<usize> {
        let Outcome { ward, roster, .. } = self.outcome;
        match violation.cause {
            Cause::Crew(crew) if ward.crews[crew].limits.max.is_some() => {
                let duty =
                    |nurse| roster.post(nurse, ward.crews[crew].day).map_or(OFF, |post| duty_of(post.shift));
                let present = ward.crews[crew]
                    .terms
                    .iter()
                    .filter(|term| term.amount > 0 && term.duties.contains(duty(term.nurse)));
                present.map(|term| term.nurse).collect()
            }
            _ => violation.nurse.into_iter().collect(),
        }
    }

    /// By rule. A real ward lists only those that cost something, in the order of its Rules sheet.
    pub fn costs(&self) -> Vec<(&'static str, Cost)> {
        let Outcome { ward, score, .. } = self.outcome;
        if self.real.is_none() {
            return ward.soft_topics.iter().map(|&topic| (Topic::label(topic), score.cost(topic))).collect();
        }
        let costs = score
            .violations
            .iter()
            .map(|violation| (self.rule(violation), violation.cost()))
            .into_grouping_map()
            .sum();
        let order =
            |name: &str| RuleName::ALL.iter().position(|rule| rule.label() == name).unwrap_or(usize::MAX);
        costs
            .into_iter()
            .filter(|&(_, cost)| cost > 0)
            .sorted_by_key(|&(name, _)| (order(name), name))
            .collect()
    }

    /// By shift.
    pub fn shift_signs(&self) -> Vec<Sign> {
        let ward = &self.outcome.ward;
        let Some(real) = self.real else {
            let signs = words::shift_labels(ward).into_iter().zip(&ward.shifts);
            return signs.map(|(code, name)| Sign { code, name: name.clone(), times: None }).collect();
        };
        let signs = real.shifts.kinds.iter().map(|kind| Sign {
            code: kind.code.clone(),
            name: if kind.is_away { "work away".into() } else { kind.name.clone() },
            times: (!kind.is_away).then(|| {
                format!("{} to {}", kind.clock.start.format("%H:%M"), kind.clock.end.format("%H:%M"))
            }),
        });
        signs.collect()
    }

    /// The code of her absence on a day without a shift.
    pub fn absence(&self, nurse: usize, day: usize) -> Option<Sign> {
        let real = self.real.filter(|_| self.outcome.roster.post(nurse, day).is_none())?;
        let mark = real.diaries[nurse].absence(real.period.date(day))?;
        Some(Sign { code: mark.code.to_string(), name: own_words::absence(mark.meaning).into(), times: None })
    }

    /// Those that the roster has.
    pub fn absence_signs(&self) -> Vec<Sign> {
        let ward = &self.outcome.ward;
        let cells = itertools::iproduct!(0..ward.nurses.len(), 0..ward.days());
        cells
            .filter_map(|(nurse, day)| self.absence(nurse, day))
            .unique_by(|sign| sign.code.clone())
            .collect()
    }

    pub fn is_night(&self, shift: usize) -> bool {
        let name = self.outcome.ward.shifts[shift].to_lowercase();
        let by_name = name.contains("night") || name.trim_end_matches(char::is_numeric) == "n";
        self.real.map_or(by_name, |real| real.shifts.kinds[shift].is_night)
    }

    pub fn shifts_of(&self, nurse: usize) -> impl Iterator<Item = usize> + use<> {
        self.outcome.roster.row(nurse).into_iter().filter_map(shift_of)
    }
}
