//! The ways to make a roster.

mod branch_and_price;
mod draft;
mod extensions;
mod lafo;
mod lookahead;
mod opening;
mod papers;
mod pseudo_costs;
mod settings;
mod table;
#[cfg(test)]
mod tests;
mod tree;
mod weekly_ip;

pub use lookahead::solve_known_days;
pub use papers::formulations::compact::{Model, formulate};
pub use settings::{Parameter, Settings};
pub use table::METHODS;

use crate::error::Result;
use crate::model::{Cost, Demand, Roster, Row, Ward};
use crate::run::Run;

/// All that a weekly method may know.
pub struct Stage {
    /// This week, with the totals that fall due when the horizon ends.
    pub ward: Ward,
    pub weeks_before: usize,
    pub weeks_after: usize,
    /// The demand of earlier weeks, as far as it is remembered.
    pub seen: Vec<Demand>,
}

/// What a method knows about its roster. Ordered from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Status {
    /// No roster is cheaper under the method's objective.
    Optimal,
    /// The roster keeps every hard rule.
    Feasible,
    /// No feasible roster was found, but there may be one.
    Unknown,
    /// It is proved that no roster keeps every hard rule.
    Infeasible,
}

impl Status {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Unknown => "unknown",
            Self::Infeasible => "infeasible",
        }
    }
}

pub struct Solved {
    /// Where no roster is feasible, one with the least shortfall found.
    pub roster: Roster,
    pub status: Status,
    /// No feasible roster of the ward costs less.
    pub bound: Option<Cost>,
    pub figures: Vec<Figure>,
}

/// Something that only one method reports, such as the objective value of a model that leaves rules out.
#[derive(Clone)]
pub struct Figure {
    /// In JSON.
    pub key: &'static str,
    pub label: &'static str,
    pub value: f64,
}

pub type WeeklySolver = fn(&Stage, &Settings, &mut Run) -> Result<Solved>;

/// It may be given a start whose rows keep the nurses' own hard rules, and then ends no worse.
pub type StaticSolver = fn(&Ward, Option<&[Row]>, &Settings, &mut Run) -> Result<Solved>;

#[derive(Clone, Copy)]
pub enum Solver {
    Weekly(WeeklySolver),
    Static(StaticSolver),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    MultiStage,
    Static,
}

impl Mode {
    pub fn name(self) -> &'static str {
        match self {
            Self::MultiStage => "multi-stage",
            Self::Static => "static",
        }
    }

    pub fn default_method(self) -> &'static str {
        match self {
            Self::MultiStage => "lookahead",
            Self::Static => "lafo",
        }
    }
}

pub struct Method {
    pub name: &'static str,
    pub summary: &'static str,
    pub source: &'static str,
    pub parameters: &'static [Parameter],
    /// The wards that it applies to.
    pub wards: &'static str,
    pub solver: Solver,
}

impl Method {
    pub fn mode(&self) -> Mode {
        match self.solver {
            Solver::Weekly(_) => Mode::MultiStage,
            Solver::Static(_) => Mode::Static,
        }
    }
}
