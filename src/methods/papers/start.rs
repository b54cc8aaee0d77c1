//! A first roster for the methods that improve one.

use crate::columns::staff;
use crate::error::{Error, Result};
use crate::methods::draft::{descend, draft};
use crate::methods::opening::with_minima_of;
use crate::methods::{Parameter, Settings, Solved, Status};
use crate::mip::shortfall;
use crate::model::{Cost, Row, Topic, Ward};
use crate::run::Run;
use crate::score::score;

pub const DRAFT: Parameter = Parameter {
    name: "draft",
    default: 1.0,
    range: 0.0..=1.0,
    meaning: "1 starts from wardplan's quick first roster; 0 starts as published, and needs much more time",
};

/// Rows that keep the hard rules.
pub struct Start {
    /// With the minimum cover lowered, if it cannot be met.
    pub ward: Ward,
    pub rows: Vec<Row>,
    status: Status,
}

/// The evaluator's cost of the rows with their best skills, if they are feasible.
pub fn cost_of(ward: &Ward, rows: &[Row]) -> Option<Cost> {
    let score = score(ward, &staff(ward, rows));
    score.total_if_feasible()
}

/// The error of a method that cannot take one of a ward's rules.
pub fn refusal(method: &str, topic: Topic) -> Error {
    refusal_of(method, &topic.label().to_lowercase())
}

fn refusal_of(method: &str, rule: &str) -> Error {
    Error::input(format_args!("`{method}` cannot take this ward's rule on {rule}; `lafo` takes every rule"))
}

/// In the papers, only the cover of each shift and skill ties nurses together.
fn require_plain_cover(method: &str, ward: &Ward) -> Result<()> {
    match (ward.crews.first(), ward.stand_ins.first()) {
        (Some(crew), _) => Err(refusal(method, crew.topic)),
        (_, Some(_)) => Err(refusal_of(method, "shifts that cover other shifts")),
        (None, None) => Ok(()),
    }
}

impl Start {
    /// For a paper that starts from the hard rules alone.
    pub fn new(ward: &Ward, given: Option<&[Row]>, settings: &Settings, run: &mut Run) -> Result<Self> {
        Self::with_construction(ward, given, settings, run, |_| Ok(None))
    }

    /// The given rows if they are feasible. Else the draft, or without it the paper's own construction
    /// if that ends in time.
    pub fn with_construction(
        ward: &Ward,
        given: Option<&[Row]>,
        settings: &Settings,
        run: &mut Run,
        construct: impl FnOnce(&mut Run) -> Result<Option<Vec<Row>>>,
    ) -> Result<Self> {
        require_plain_cover(settings.method.name, ward)?;
        let is_feasible = |rows: &[Row]| cost_of(ward, rows).is_some();
        let drafts = settings.get(&DRAFT) > 0.0;
        let first = match given.filter(|rows| is_feasible(rows)) {
            Some(rows) => Some(rows.to_vec()),
            None if drafts => Some(draft(ward, &run.budget)?),
            None => match construct(run)? {
                // The program on the hard rules would overrun a budget that the construction has used up.
                None if run.budget.is_over() => Some(draft(ward, &run.budget)?),
                rows => rows,
            },
        };
        if let Some(rows) = first.filter(|rows| is_feasible(rows)) {
            return Ok(Self { ward: ward.clone(), rows, status: Status::Feasible });
        }
        let mut start = Self::of_hard_rules(ward, run)?;
        if drafts {
            start.rows = descend(&start.ward, &start.rows, &run.budget)?;
        }
        Ok(start)
    }

    /// Settles whether the minimum cover can be met.
    fn of_hard_rules(ward: &Ward, run: &mut Run) -> Result<Self> {
        let (rows, is_least) = shortfall::least(ward, &mut run.step(run.budget.with_grace()))?;
        let status = match (cost_of(ward, &rows), is_least) {
            (Some(_), _) => Status::Feasible,
            (None, true) => Status::Infeasible,
            (None, false) => Status::Unknown,
        };
        Ok(Self { ward: with_minima_of(ward, &rows), rows, status })
    }

    /// The result of a search from this start. A bound of 0 says nothing, and is reported only where it is met.
    pub fn solved(&self, ward: &Ward, rows: &[Row], bound: Cost) -> Solved {
        let is_optimal = cost_of(ward, rows).is_some_and(|cost| cost <= bound);
        Solved {
            roster: staff(ward, rows),
            status: if is_optimal { Status::Optimal } else { self.status },
            bound: (self.status == Status::Feasible && (bound > 0 || is_optimal)).then_some(bound),
            figures: Vec::new(),
        }
    }
}

/// The cheapest rows so far. The listener hears of each.
pub struct Incumbent<'a> {
    ward: &'a Ward,
    pub start: &'a Start,
    pub rows: Vec<Row>,
    pub cost: Cost,
    pub bound: Cost,
}

impl<'a> Incumbent<'a> {
    pub fn new(ward: &'a Ward, start: &'a Start, run: &Run) -> Self {
        let mut best = Self { ward, start, rows: start.rows.clone(), cost: Cost::MAX, bound: 0 };
        best.offer(&start.rows, run);
        best
    }

    /// Keeps rows that are no dearer, so that a search drifts along a plateau. Tells whether they were cheaper.
    pub fn offer(&mut self, rows: &[Row], run: &Run) -> bool {
        let Some(cost) = cost_of(&self.start.ward, rows).filter(|&cost| cost <= self.cost) else {
            return false;
        };
        let is_cheaper = cost < self.cost;
        (self.rows, self.cost) = (rows.to_vec(), cost);
        if is_cheaper {
            crate::methods::opening::announce(self.ward, &self.solved(), run);
        }
        is_cheaper
    }

    pub fn is_optimal(&self) -> bool {
        self.cost <= self.bound
    }

    pub fn solved(&self) -> Solved {
        self.start.solved(self.ward, &self.rows, self.bound.min(self.cost))
    }
}
