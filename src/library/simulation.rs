//! The competition's protocol, for a weekly method that is not ours.

use std::time::Instant;

use super::instance::Family;
use super::{Assignment, Instance, Solution};
use crate::error::{Error, Result};
use crate::formats::inrc2::{self, History};
use crate::methods::{Mode, Status};
use crate::model::Roster;
use crate::stages::{Origin, Outcome};

/// Shows an INRC-II instance one week at a time, and takes a roster for each before it shows the next.
///
/// ```
/// use wardplan::{Instance, Simulation, Solver};
///
/// let weeks = ["weeks/tiny-0.txt", "weeks/tiny-1.txt"];
/// let instance = Instance::read("scenarios/tiny.txt", "histories/tiny.txt", &weeks)?;
/// let solver = Solver::new("lookahead")?.iterations(5);
///
/// let mut simulation = Simulation::new(&instance, "my method")?;
/// while let Some(stage) = simulation.stage() {
///     simulation.commit(solver.solve(&stage)?.assignments())?;
/// }
/// assert_eq!(simulation.solution()?.total(), solver.solve(&instance)?.total());
/// # Ok::<(), wardplan::Error>(())
/// ```
pub struct Simulation {
    instance: Instance,
    weeks: inrc2::Instance,
    method: String,
    started: Instant,
    /// Of the weeks that have been committed, and what follows from them.
    rosters: Vec<Roster>,
    history: History,
}

impl Simulation {
    /// `method` is the name under which the results are shown.
    pub fn new(instance: &Instance, method: &str) -> Result<Self> {
        let weeks = instance.family.weeks("a simulation")?.clone();
        Ok(Self {
            instance: instance.clone(),
            history: weeks.history.clone(),
            weeks,
            method: method.into(),
            started: Instant::now(),
            rosters: Vec::new(),
        })
    }

    /// The week that is due, as an instance of its own whose days count from 0. It holds no later week.
    ///
    /// A weekly method solves it as it would in a run of all weeks, so it remembers the demand of earlier ones.
    pub fn stage(&self) -> Option<Instance> {
        let (earlier, rest) = self.weeks.weeks.split_at(self.rosters.len());
        let week = inrc2::Instance {
            scenario: self.weeks.scenario.clone(),
            history: self.history.clone(),
            weeks: vec![rest.first()?.clone()],
        };
        let seen = earlier.iter().map(|week| week.demand.clone()).collect();
        Some(Instance::new(Family::Stage { week, seen }))
    }

    /// Fixes the roster of the week that is due. One that breaks a hard rule is refused, and the week stays due.
    pub fn commit<'a>(&mut self, assignments: impl IntoIterator<Item = Assignment<'a>>) -> Result<()> {
        let stage = self.stage().ok_or_else(|| Error::input("every week has its roster already"))?;
        let week = self.history.week;
        let solution = stage
            .evaluate(assignments)
            .map_err(|cause| Error::input(format_args!("week {week}: {cause}")))?;
        solution.require_feasible(format_args!("the roster of week {week} is refused"))?;
        self.history = self.history.after(&solution.outcome.roster);
        self.rosters.push(solution.outcome.roster);
        Ok(())
    }

    /// The weeks that have been committed, scored as one roster.
    pub fn solution(&self) -> Result<Solution> {
        if self.rosters.is_empty() {
            return Err(Error::no_roster("no week has a roster yet"));
        }
        let origin = Origin {
            method: self.method.clone(),
            mode: Mode::MultiStage,
            seconds: self.started.elapsed().as_secs_f64(),
            statuses: vec![Status::Feasible; self.rosters.len()],
            bound: None,
            figures: Vec::new(),
        };
        let outcome = Outcome::of_weeks(&self.weeks, &self.rosters);
        Ok(self.instance.solution(Outcome { origin: Some(origin), ..outcome }))
    }
}
