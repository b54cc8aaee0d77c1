//! The solutions of several methods, side by side.

use std::fmt::{self, Display};

use super::{Instance, Solution};
use crate::error::{Error, Result};
use crate::formats::inrc2;
use crate::report::{Calendar, comparison, comparison_page};

const PURPOSE: &str = "a comparison";

/// Weekly and static solutions of one INRC-II instance. It displays as `wardplan compare` prints it.
pub struct Comparison {
    instance: inrc2::Instance,
    calendar: Calendar,
    runs: comparison::Comparison,
}

impl Comparison {
    /// An empty one. The instance must reach the end of its horizon.
    pub fn new(instance: &Instance) -> Result<Self> {
        let (calendar, instance) = (instance.family.calendar(), instance.family.weeks(PURPOSE)?.clone());
        instance.require_whole_horizon()?;
        Ok(Self { instance, calendar, runs: comparison::Comparison(Vec::new()) })
    }

    /// The solution must come from a solver or a simulation, have all weeks, and be feasible.
    pub fn add(&mut self, solution: &Solution) -> Result<()> {
        let Some(origin) = &solution.outcome.origin else {
            return Err(Error::input("a roster that was only evaluated has no method to compare"));
        };
        let method = &origin.method;
        if *solution.family.weeks(PURPOSE)? != self.instance {
            return Err(Error::input(format_args!("{method}: its roster is of another instance")));
        }
        solution.require_feasible(format_args!("{method}: its roster cannot be compared"))?;
        let (done, asked) = (solution.outcome.weeks(), self.instance.weeks.len());
        if done < asked {
            return Err(Error::no_roster(format_args!(
                "{method}: interrupted after {done} of {asked} weeks"
            )));
        }
        self.runs.0.push(solution.outcome.clone());
        Ok(())
    }

    /// The object that `compare --json` prints.
    pub fn to_json(&self) -> String {
        self.runs.json().to_string()
    }

    /// The self-contained page that `compare --html` writes, or nothing while there is no solution.
    pub fn to_html(&self) -> String {
        if self.runs.0.is_empty() { String::new() } else { comparison_page(&self.runs, &self.calendar) }
    }
}

impl Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.runs.0.is_empty() { Ok(()) } else { f.write_str(&self.runs.table()) }
    }
}
