//! The compact models of Portella (2021, section 3.2): a binary per nurse, day, shift and skill.

use std::collections::HashMap;

use itertools::iproduct;

use super::schedule::Schedule;
use super::starts;
use super::streaks::{self, Marks, Minima};
use crate::mip::{Point, Program, Sum, Var, cover};
use crate::model::{Assignment, Duties, OFF, Post, Roster, Row, Rule, Runs, Slot, Ward, Weight, duty_of};
use crate::run::Budget;
use crate::score::row_violations;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Model {
    /// No minimum on consecutive days.
    M0,
    /// Minima by a variable per block of days.
    M1,
    /// Minima by big-M pattern matching.
    M2,
    /// Minima by a variable per start of a run.
    #[default]
    M3,
    /// No limit on consecutive days at all.
    Rp1,
    /// The same as m0.
    Rp2,
    /// m3 without the maxima on consecutive days.
    Rp3,
    /// Minima and maxima by sums over the starts of runs, which is tighter than any of the thesis's models.
    #[value(skip)]
    Tight,
}

impl Model {
    fn minima(self) -> Option<Minima> {
        match self {
            Self::M0 | Self::Rp1 | Self::Rp2 => None,
            Self::M1 => Some(Minima::Blocks),
            Self::M2 => Some(Minima::BigM),
            Self::M3 | Self::Rp3 | Self::Tight => Some(Minima::Starts),
        }
    }

    /// Whether it leaves some limits out.
    pub fn is_relaxed(self) -> bool {
        self.minima().is_none() || !self.has_maxima()
    }

    fn has_maxima(self) -> bool {
        !matches!(self, Self::Rp1 | Self::Rp3)
    }
}

/// Reads a roster off a point.
pub struct Decoder {
    fixed: Vec<Row>,
    choices: Vec<(Assignment, Var)>,
}

impl Decoder {
    pub fn rows(&self, point: &Point) -> Vec<Row> {
        let mut rows = self.fixed.clone();
        let chosen = self.choices.iter().filter(|&&(_, var)| point.count(var) == 1);
        chosen.for_each(|(a, _)| rows[a.nurse][a.day] = duty_of(a.post.shift));
        rows
    }

    /// Gives the solver a roster to start from.
    pub fn suggest(&self, program: &mut Program, roster: &Roster) {
        for &(a, var) in &self.choices {
            program.suggest(var, f64::from(roster.post(a.nurse, a.day) == Some(a.post)));
        }
    }
}

/// The model over the cells that are free. All others are constants, taken from the roster, and so is the cost of
/// a nurse without a free cell.
pub fn formulate(
    ward: &Ward,
    model: Model,
    roster: &Roster,
    is_free: impl Fn(usize, usize) -> bool,
) -> (Program, Decoder) {
    formulate_within(ward, model, roster, is_free, &Budget::endless()).expect("the budget is endless")
}

/// The same, or `None` if the budget ends first. A large ward's model takes many seconds to write down.
pub fn formulate_within(
    ward: &Ward,
    model: Model,
    roster: &Roster,
    is_free: impl Fn(usize, usize) -> bool,
    budget: &Budget,
) -> Option<(Program, Decoder)> {
    let mut program = Program::default();
    let mut decoder = Decoder { fixed: roster.rows(), choices: Vec::new() };
    let mut staffed: HashMap<Slot, Sum> = HashMap::new();
    for (index, nurse) in ward.nurses.iter().enumerate() {
        if budget.is_over() {
            return None;
        }
        let mut shifts = vec![vec![Sum::default(); ward.shifts.len()]; ward.days()];
        for (day, shifts) in shifts.iter_mut().enumerate() {
            let mut work = |post: Post, amount: Sum| {
                shifts[post.shift] += amount.clone();
                *staffed.entry(Slot { day, shift: post.shift, skill: post.skill }).or_default() += amount;
            };
            if !is_free(index, day) {
                roster.post(index, day).into_iter().for_each(|post| work(post, 1.0.into()));
                continue;
            }
            decoder.fixed[index][day] = OFF;
            for (shift, &skill) in iproduct!(0..ward.shifts.len(), &nurse.skills) {
                let (post, var) = (Post { shift, skill }, program.binary(0.0));
                decoder.choices.push((Assignment { nurse: index, day, post }, var));
                work(post, var.into());
            }
            program.at_most(shifts.iter().cloned().sum(), 1.0);
        }
        if (0..ward.days()).any(|day| is_free(index, day)) {
            add_rules(&Schedule { nurse, shifts }, &mut program, model);
        } else {
            let violations = row_violations(ward, index, &decoder.fixed[index]);
            program.charge(violations.iter().map(|violation| violation.cost() as f64).sum());
        }
    }
    for slot in ward.demand.slots() {
        cover::require(
            &mut program,
            staffed.remove(&slot).unwrap_or_default(),
            &ward.demand[slot],
            Weight::Hard,
        );
    }
    Some((program, decoder))
}

fn add_rules(schedule: &Schedule, program: &mut Program, model: Model) {
    schedule.add_wishes(program);
    let mut starts_of: HashMap<Duties, Vec<Sum>> = HashMap::new();
    for rule in &schedule.nurse.rules {
        match rule {
            Rule::Count(count) => schedule.add_count(program, count),
            Rule::Streak(streak) => {
                let marks = Marks {
                    links: schedule.links(program, streak),
                    carried: streak.carried(&schedule.nurse.past),
                    streak,
                };
                if model == Model::Tight {
                    let is_daily = !matches!(streak.runs, Runs::Weekends(_));
                    let own = match starts_of.get(&(Duties::ANY - streak.duties)).filter(|_| is_daily) {
                        Some(others) => starts::between(others, &marks),
                        None => starts::starts(program, &marks),
                    };
                    starts::add_limits(program, &marks, &own);
                    starts_of.extend(is_daily.then_some((streak.duties, own)));
                    continue;
                }
                // A relaxed model drops soft limits only, so that its roster is feasible.
                if let Some(max) =
                    streak.limits.max.filter(|max| model.has_maxima() || max.weight == Weight::Hard)
                {
                    streaks::add_maximum(program, &marks, max);
                }
                if let Some(min) = streak.limits.min {
                    let minima = model.minima().or((min.weight == Weight::Hard).then_some(Minima::Starts));
                    minima.into_iter().for_each(|minima| streaks::add_minimum(program, &marks, min, minima));
                }
            }
        }
    }
}
