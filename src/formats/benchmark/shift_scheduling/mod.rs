//! The shift scheduling benchmark of Curtois and Qu. Its text and its XML form give the same ward.

pub mod text;
pub mod xml;

use crate::formats::MOST_WEEKS;
use crate::model::{
    ANYONE, Count, Demand, Duties, Limits, Nurse, Past, Rule, Runs, Shortfall, Streak, Topic, WEEK, Ward,
    Weight, Wish,
};

const HARD_TOPICS: &[Topic] = &[
    Topic::SingleAssignment,
    Topic::Succession,
    Topic::Leave,
    Topic::ShiftTotals,
    Topic::WorkingTime,
    Topic::Consecutive,
    Topic::DaysOff,
    Topic::WorkingWeekends,
];
const SOFT_TOPICS: &[Topic] = &[Topic::ShiftOn, Topic::ShiftOff, Topic::OptimalCoverage, Topic::Surplus];

const DAY_MINUTES: u32 = 24 * 60;
// Files write "no limit" as a large number.
const MOST_MINUTES: u32 = 10 * (MOST_WEEKS * WEEK) as u32 * DAY_MINUTES;
const LONGEST_RUN: u32 = 100 * (MOST_WEEKS * WEEK) as u32;

/// The limits on one employee. All of them are hard.
#[derive(Clone, Default)]
struct Terms {
    minutes: Limits,
    /// Of a run of work, and of one of days off.
    work: Limits,
    rest: Limits,
    weekends: Option<u32>,
    caps: Vec<Cap>,
    /// Per shift, those that may not follow it.
    forbidden: Vec<Duties>,
}

/// The most days with one of some duties.
#[derive(Clone, Copy)]
struct Cap {
    duties: Duties,
    most: u32,
}

/// What an employee's terms refer to.
struct Frame {
    days: usize,
    /// The first one.
    saturday: usize,
    /// By shift.
    minutes: Vec<u32>,
}

impl Terms {
    /// A limit that cannot be reached is left out.
    fn nurse(&self, name: &str, frame: &Frame) -> Nurse {
        let hard = |most| Limits::at_most(most, Weight::Hard);
        let mut rules = vec![
            Rule::Count(Count::time(frame.minutes.iter().copied(), 1, self.minutes)),
            Rule::Count(Count::successions(&self.forbidden, Weight::Hard)),
            Streak::rule(Topic::Consecutive, Duties::WORK, self.work, Runs::Inner),
            Streak::rule(Topic::DaysOff, Duties::REST, self.rest, Runs::Inner),
        ];
        rules.retain(Rule::is_active);
        if let Some(most) = self.weekends.filter(|&most| (most as usize) < frame.days.div_ceil(WEEK)) {
            rules.push(Rule::Count(Count::weekends(frame.saturday, hard(most))));
        }
        for cap in self.caps.iter().filter(|cap| (cap.most as usize) < frame.days) {
            rules.push(Rule::Count(Count::days(Topic::ShiftTotals, cap.duties, hard(cap.most))));
        }
        Nurse { name: name.into(), skills: vec![0], rules, wishes: Vec::new(), past: Past::default() }
    }
}

fn day_off(day: usize) -> Wish {
    Wish { topic: Topic::Leave, day, avoid: Duties::WORK, weight: Weight::Hard }
}

fn ward(name: &str, shifts: Vec<String>, nurses: Vec<Nurse>, demand: Demand) -> Ward {
    Ward {
        name: name.into(),
        demand,
        shifts,
        skills: vec![ANYONE.into()],
        nurses,
        shortfall: Shortfall::PerNurse,
        crews: Vec::new(),
        stand_ins: Vec::new(),
        hard_topics: HARD_TOPICS,
        soft_topics: SOFT_TOPICS,
    }
}
