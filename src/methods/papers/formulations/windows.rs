//! The formulation of Santos, Toffolo, Gomes and Ribas (section 3): a binary for every window of work or rest.
//!
//! Numbers are the paper's equations.

use std::ops::Range;

use itertools::Itertools;

use super::schedule::Schedule;
use crate::mip::cover::Supply;
use crate::mip::{Point, Program, Sum, Var};
use crate::model::{Cost, Duties, Duty, Limits, Nurse, OFF, Row, Rule, Runs, Topic, Ward, shift_of};
use crate::run::Budget;
use crate::score::row_violations;

/// Days are bits of a word.
pub const MOST_DAYS: usize = 127;

/// A binary of one nurse, and what its being 1 says about her row.
#[derive(Clone, Copy)]
pub struct Claim {
    pub var: Var,
    pub works: u128,
    pub rests: u128,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Shift {
        day: usize,
        duty: Duty,
    },
    /// A whole run, from `start` to before `end`.
    Window {
        start: usize,
        end: usize,
        is_work: bool,
    },
}

impl Claim {
    /// Whether no row has both.
    pub fn conflicts(&self, other: &Self) -> bool {
        let is_second_shift = matches!((self.kind, other.kind), (Kind::Shift { day, duty }, Kind::Shift { day: on, duty: second }) if day == on && duty != second);
        is_second_shift || self.works & other.rests != 0 || self.rests & other.works != 0
    }

    pub fn holds(&self, row: &[Duty]) -> bool {
        let worked = row.iter().rev().fold(0, |days, &duty| days << 1 | u128::from(duty != OFF));
        match self.kind {
            Kind::Shift { day, duty } => row[day] == duty,
            Kind::Window { .. } => self.works & !worked == 0 && self.rests & worked == 0,
        }
    }
}

/// How the windows of work and of rest are tied to each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Borders {
    /// Only through the shifts, as in the paper.
    Printed,
    /// One starts exactly where the other ends. These rows are clique cuts, less the rows (7).
    Joined,
}

/// Runs of days or of weekends, each with its binary.
type Windows = Vec<(Range<usize>, Var)>;

pub struct Formulation {
    pub program: Program,
    /// By nurse.
    pub claims: Vec<Vec<Claim>>,
    /// The duty of each cell in which no claim is 1.
    blank: Vec<Row>,
}

/// The first rule that the formulation has no place for.
pub fn unsupported(ward: &Ward) -> Option<Topic> {
    let mut streaks = ward.nurses.iter().flat_map(|nurse| &nurse.rules).filter_map(Rule::streak);
    let found = streaks.find(|streak| match streak.runs {
        Runs::Whole => ![Duties::WORK, Duties::REST].contains(&streak.duties),
        Runs::Weekends(_) => false,
        Runs::Ongoing | Runs::Inner => true,
    });
    found.map(|streak| streak.topic)
}

impl Formulation {
    /// Has variables only for the duties allowed to each nurse on each day, and the windows that fit them.
    /// `None` if the budget ends first.
    pub fn new(
        ward: &Ward,
        borders: Borders,
        allowed: impl Fn(usize, usize) -> Duties,
        budget: &Budget,
    ) -> Option<Self> {
        let (mut program, mut supply) = (Program::default(), Supply::new(ward));
        let (mut claims, mut blank) = (Vec::new(), Vec::new());
        for (index, nurse) in ward.nurses.iter().enumerate() {
            if budget.is_over() {
                return None;
            }
            let allowed =
                (0..ward.days()).map(|day| allowed(index, day) & Duties::first(ward.duties())).collect_vec();
            let mut own = Vec::new();
            let mut shifts = vec![vec![Sum::default(); ward.shifts.len()]; ward.days()];
            for (day, duties) in allowed.iter().enumerate() {
                for (duty, shift) in duties.iter().filter_map(|duty| Some((duty, shift_of(duty)?))) {
                    shifts[day][shift] = duties.single().map_or_else(
                        || {
                            let var = program.binary(0.0);
                            own.push(Claim {
                                var,
                                works: 1 << day,
                                rests: 0,
                                kind: Kind::Shift { day, duty },
                            });
                            var.into()
                        },
                        |_| 1.0.into(),
                    );
                    supply.add(index, day, duty, shifts[day][shift].clone());
                }
            }
            let schedule = Schedule { nurse, shifts };
            let [work, rest] = add_windows(&mut program, ward, nurse, &allowed, &mut own);
            let marks =
                |duties| (0..ward.days()).map(|day| schedule.does(day as isize, duties)).collect_vec();
            match borders {
                Borders::Printed => {
                    tile(&mut program, &marks(Duties::WORK), &work);
                    tile(&mut program, &marks(Duties::REST), &rest);
                }
                Borders::Joined => join(&mut program, &marks(Duties::WORK), &work, &rest),
            }
            add_other_rules(&mut program, &schedule, (borders == Borders::Joined).then_some(&rest));
            claims.push(own);
            blank.push(allowed.iter().map(|duties| duties.single().unwrap_or(OFF)).collect());
        }
        supply.meet_demand(&mut program, crate::mip::cover::Leniency::NONE);
        Some(Self { program, claims, blank })
    }

    pub fn suggest(&mut self, rows: &[Row]) {
        for (claims, row) in self.claims.iter().zip(rows) {
            claims.iter().for_each(|claim| self.program.suggest(claim.var, claim.holds(row).into()));
        }
    }

    pub fn rows(&self, point: &Point) -> Vec<Row> {
        let mut rows = self.blank.clone();
        for (claims, row) in self.claims.iter().zip(&mut rows) {
            for claim in claims.iter().filter(|claim| point.count(claim.var) == 1) {
                if let Kind::Shift { day, duty } = claim.kind {
                    row[day] = duty;
                }
            }
        }
        rows
    }
}

fn run_cost(limits: Limits, length: usize) -> Option<Cost> {
    Some(
        limits.min.map_or(Some(0), |min| min.shortfall(length as u32))?
            + limits.max.map_or(Some(0), |max| max.excess(length as u32))?,
    )
}

fn is_in_windows(rule: &Rule) -> bool {
    rule.topic() == Topic::CompleteWeekends && rule.count().is_some_and(|count| count.is_unwanted())
}

fn bits(days: Range<usize>) -> u128 {
    (1 << days.end) - (1 << days.start)
}

/// The variables w and r at their costs σ and τ.
fn add_windows(
    program: &mut Program,
    ward: &Ward,
    nurse: &Nurse,
    allowed: &[Duties],
    claims: &mut Vec<Claim>,
) -> [Windows; 2] {
    let days = allowed.len();
    let rules = nurse.rules.iter().filter(|rule| is_in_windows(rule)).cloned().collect();
    let weekender =
        Nurse { rules, name: String::new(), skills: vec![0], wishes: Vec::new(), past: Default::default() };
    let weekends = Ward { nurses: vec![weekender], ..ward.without_nurses() };
    let can = |duties: Duties| {
        (0..days).filter(|&day| !(allowed[day] & duties).is_empty()).fold(0, |all: u128, day| all | 1 << day)
    };
    let (can_work, can_rest) = (can(Duties::WORK), can(Duties::REST));
    [(Duties::WORK, true), (Duties::REST, false)].map(|(duties, is_work)| {
        let mut windows = Vec::new();
        for [start, end] in (0..=days).array_combinations() {
            let inside = bits(start..end);
            let around = bits(start.saturating_sub(1)..days.min(end + 1)) - inside;
            let (works, rests) = if is_work { (inside, around) } else { (around, inside) };
            if works & !can_work != 0 || rests & !can_rest != 0 {
                continue;
            }
            let streaks = nurse
                .rules
                .iter()
                .filter_map(Rule::streak)
                .filter(|streak| streak.runs == Runs::Whole && streak.duties == duties);
            let alone = (0..days).map(|day| Duty::from((start..end).contains(&day))).collect_vec();
            let splits = if is_work { row_violations(&weekends, 0, &alone) } else { Vec::new() };
            let splits = splits.into_iter().map(|split| split.weight.times(split.units));
            let Some(cost) = streaks
                .map(|streak| run_cost(streak.limits, end - start))
                .chain(splits)
                .sum::<Option<Cost>>()
            else {
                continue;
            };
            let var = program.binary(cost as f64);
            claims.push(Claim { var, works, rests, kind: Kind::Window { start, end, is_work } });
            windows.push((start..end, var));
        }
        windows
    })
}

/// Before each link: the windows that start there, and those that have just ended.
fn at_borders(windows: &Windows, links: usize) -> impl Iterator<Item = (Sum, Sum)> {
    let (mut starting, mut ending) = (vec![Sum::default(); links], vec![Sum::default(); links + 1]);
    for (links, var) in windows {
        starting[links.start] += *var;
        ending[links.end] += *var;
    }
    starting.into_iter().zip(ending)
}

fn rise(marks: &[Sum], link: usize) -> Sum {
    marks[link].clone() - link.checked_sub(1).map_or(Sum::default(), |before| marks[before].clone())
}

/// Makes the chosen windows the runs of marked links: (5), (6), (8) and (9), which imply (2) and (7); or (18) to
/// (20). Each equation has the one before it taken away, which leaves the same polytope with far fewer entries.
fn tile(program: &mut Program, marks: &[Sum], windows: &Windows) {
    for (link, (starts, ends)) in at_borders(windows, marks.len()).enumerate() {
        program.equal(starts.clone() - ends.clone() - rise(marks, link), 0.0);
        program.at_most(starts + ends, 1.0);
    }
}

/// Makes the windows a path through the days, of work on the marked ones.
fn join(program: &mut Program, marks: &[Sum], work: &Windows, rest: &Windows) {
    let borders = at_borders(work, marks.len()).zip(at_borders(rest, marks.len()));
    for (day, ((work_starts, work_ends), (rest_starts, rest_ends))) in borders.enumerate() {
        program.equal(work_starts.clone() - work_ends.clone() - rise(marks, day), 0.0);
        if day == 0 {
            program.equal(work_starts + rest_starts, 1.0);
        } else {
            program.equal(work_starts - rest_ends, 0.0);
            program.equal(rest_starts - work_ends, 0.0);
        }
    }
}

/// Wishes, totals and patterns, and the variables y and z. Given the windows of `rest`, a weekend is free exactly
/// if one of them covers it.
fn add_other_rules(program: &mut Program, schedule: &Schedule, rest: Option<&Windows>) {
    schedule.add_wishes(program);
    for rule in schedule.nurse.rules.iter().filter(|rule| !is_in_windows(rule)) {
        match rule {
            Rule::Count(count) if rest.is_some() => schedule.add_tabulated(program, count),
            Rule::Count(count) => schedule.add_count(program, count),
            Rule::Streak(streak) if streak.runs != Runs::Whole => {
                let marks = match rest.filter(|_| streak.duties == Duties::WORK) {
                    Some(rest) => {
                        let is_worked = |days: Range<usize>| {
                            let covering =
                                rest.iter().filter(|(own, _)| own.start <= days.start && days.end <= own.end);
                            let worked = program.continuous(0.0);
                            program.equal(covering.map(|window| window.1).sum::<Sum>() + worked, 1.0);
                            worked.into()
                        };
                        streak.links(schedule.shifts.len()).into_iter().map(is_worked).collect()
                    }
                    None => schedule.links(program, streak),
                };
                let runs = (0..=marks.len()).array_combinations();
                let windows = runs.filter_map(|[start, end]| {
                    Some((start..end, program.binary(run_cost(streak.limits, end - start)? as f64)))
                });
                let windows = windows.collect_vec();
                tile(program, &marks, &windows);
            }
            Rule::Streak(_) => {}
        }
    }
}
