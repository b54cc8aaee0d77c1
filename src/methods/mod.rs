//! The ways to make a roster, and the table that lists them.

mod branch_and_price;
mod extensions;
mod lafo;
mod lookahead;
mod opening;
mod settings;
#[cfg(test)]
mod tests;
mod tree;
mod weekly_ip;
mod whole_mip;

pub use settings::{Parameter, Settings};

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
    /// The objective value of a compact model, which may leave rules out.
    pub objective: Option<Cost>,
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

pub static METHODS: &[Method] = &[
    Method {
        name: "lookahead",
        summary: "The extended IP's week, improved against sampled futures",
        source: "wardplan",
        parameters: lookahead::PARAMETERS,
        solver: Solver::Weekly(lookahead::solve),
    },
    Method {
        name: "extended-ip",
        summary: "The weekly integer program with S6*, S7*, S8* and S10*",
        source: "Mischek 2016, section 5.2",
        parameters: extensions::PARAMETERS,
        solver: Solver::Weekly(weekly_ip::extended),
    },
    Method {
        name: "basic-ip",
        summary: "The weekly integer program",
        source: "Mischek 2016, section 5.1",
        parameters: &[],
        solver: Solver::Weekly(weekly_ip::basic),
    },
    Method {
        name: "lafo",
        summary: "Late acceptance fix-and-optimize on the column engine",
        source: "wardplan, after Portella 2021",
        parameters: lafo::turns::PARAMETERS,
        solver: Solver::Static(lafo::turns::solve),
    },
    Method {
        name: "lafo-mip",
        summary: "Late acceptance fix-and-optimize on model M3",
        source: "Portella 2021, figure 4.1",
        parameters: lafo::blocks::PARAMETERS,
        solver: Solver::Static(lafo::blocks::solve),
    },
    Method {
        name: "mip",
        summary: "One compact model of the whole horizon, on HiGHS",
        source: "Portella 2021, sections 3.2 and 5.2",
        parameters: &[],
        solver: Solver::Static(whole_mip::solve),
    },
    Method {
        name: "branch-and-price",
        summary: "Exact search on the column engine",
        source: "wardplan",
        parameters: &[],
        solver: Solver::Static(branch_and_price::solve),
    },
];
