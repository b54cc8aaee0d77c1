//! A scenario, a history and some weeks as one ward. The competition's weights enter here.

use std::path::Path;

use indexmap::IndexMap;
use itertools::Itertools;

use super::{Contract, History, Scenario, Solution, Source, Warn, Week};
use crate::error::{Error, Result};
use crate::model::{
    Count, Duties, Limits, Nurse, Rule, Runs, SATURDAY, Shortfall, Streak, Topic, WEEK, Ward, Weight, Wish,
};

// S2 to S7 of the competition's rules.
const SAME_SHIFT: Weight = Weight::Soft(15);
const WORKING_DAYS: Weight = Weight::Soft(30);
const DAYS_OFF: Weight = Weight::Soft(30);
const REQUEST: Weight = Weight::Soft(10);
const SPLIT_WEEKEND: Weight = Weight::Soft(30);
const ASSIGNMENTS: Weight = Weight::Soft(20);
const WEEKENDS: Weight = Weight::Soft(30);

// In the order of the official validator's report.
const HARD_TOPICS: &[Topic] =
    &[Topic::MinimumCoverage, Topic::Skill, Topic::Succession, Topic::SingleAssignment];
const SOFT_TOPICS: &[Topic] = &[
    Topic::TotalAssignments,
    Topic::Consecutive,
    Topic::DaysOff,
    Topic::Preferences,
    Topic::WorkingWeekends,
    Topic::CompleteWeekends,
    Topic::OptimalCoverage,
];

#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub scenario: Scenario,
    pub history: History,
    /// From the history's week on. Never empty.
    pub weeks: Vec<Week>,
}

impl Instance {
    pub fn read(scenario: &Path, history: &Path, weeks: &[impl AsRef<Path>]) -> Result<Self> {
        Self::read_and_warn(scenario, history, weeks, &drop)
    }

    pub fn read_and_warn(
        scenario: &(impl Source + ?Sized),
        history_source: &(impl Source + ?Sized),
        weeks: &[impl Source],
        warn: Warn,
    ) -> Result<Self> {
        let scenario = Scenario::read(scenario, warn)?;
        let history = History::read(history_source, &scenario, warn)?;
        let (given, left) = (weeks.len(), scenario.weeks - history.week);
        if !(1..=left).contains(&given) {
            let message =
                format!("{given} week files are given, but the horizon has {left} from this history on");
            return Err(Error::in_file(history_source.name(), message));
        }
        let weeks = weeks.iter().map(|week| Week::read(week, &scenario, warn)).try_collect()?;
        Ok(Self { scenario, history, weeks })
    }

    /// One solution for each week.
    pub fn read_solutions(&self, paths: &[impl AsRef<Path>], warn: Warn) -> Result<Vec<Solution>> {
        if paths.len() != self.weeks.len() {
            let (weeks, given) = (self.weeks.len(), paths.len());
            return Err(Error::input(format_args!(
                "expected {weeks} solution files, one per week, found {given}"
            )));
        }
        paths
            .iter()
            .zip(self.history.week..)
            .map(|(path, week)| Solution::read(path.as_ref(), &self.scenario, week, warn))
            .collect()
    }

    /// The weeks of the horizon that come after the instance's last.
    pub fn weeks_after(&self) -> usize {
        self.scenario.weeks - self.history.week - self.weeks.len()
    }

    pub fn require_whole_horizon(&self) -> Result<()> {
        let (given, needed) = (self.weeks.len(), self.weeks.len() + self.weeks_after());
        if given < needed {
            return Err(Error::input(format_args!(
                "expected all {needed} week files of the horizon, found {given}"
            )));
        }
        Ok(())
    }

    /// One for the scenario with the history, then one per week. They depend on the content, not its layout.
    pub fn checksums(&self) -> Vec<u32> {
        let fixed = serde_json::json!([self.scenario.to_json(), self.history.to_json(&self.scenario)]);
        let documents = [fixed].into_iter().chain(self.weeks.iter().map(|week| week.to_json(&self.scenario)));
        documents.map(|document| crc32fast::hash(document.to_string().as_bytes())).collect()
    }

    /// The ward that rosters are scored on. Totals count only if the horizon ends with it.
    pub fn ward(&self) -> Ward {
        let ward = self.ward_with_totals();
        if self.weeks_after() == 0 { ward } else { ward.without_running_totals() }
    }

    pub fn ward_with_totals(&self) -> Ward {
        let Self { scenario, history, weeks } = self;
        let mut demand = weeks[0].demand.clone();
        weeks[1..].iter().for_each(|week| demand.append(&week.demand));
        let nurses = itertools::izip!(&scenario.nurses, &history.pasts, self.wishes());
        let nurses = nurses.map(|((name, employee), past, wishes)| Nurse {
            name: name.clone(),
            skills: employee.skills.clone(),
            rules: rules(scenario, &scenario.contracts[employee.contract]),
            wishes,
            past: past.clone(),
        });
        Ward {
            name: scenario.id.clone(),
            shifts: scenario.shifts.keys().cloned().collect(),
            skills: scenario.skills.keys().cloned().collect(),
            nurses: nurses.collect(),
            demand,
            shortfall: Shortfall::PerSlot,
            crews: Vec::new(),
            stand_ins: Vec::new(),
            hard_topics: HARD_TOPICS,
            soft_topics: SOFT_TOPICS,
        }
    }

    /// By nurse. Her requests for one day merge, since an assignment is charged only once.
    fn wishes(&self) -> impl Iterator<Item = Vec<Wish>> {
        let mut avoided: Vec<IndexMap<usize, Duties>> = vec![IndexMap::new(); self.scenario.nurses.len()];
        for (index, week) in self.weeks.iter().enumerate() {
            for request in &week.requests {
                let duties = avoided[request.nurse].entry(index * WEEK + request.day).or_default();
                *duties = *duties | request.shift.map_or(Duties::WORK, Duties::shift);
            }
        }
        avoided.into_iter().map(|days| {
            days.into_iter()
                .map(|(day, avoid)| Wish { topic: Topic::Preferences, day, avoid, weight: REQUEST })
                .collect()
        })
    }
}

fn rules(scenario: &Scenario, contract: &Contract) -> Vec<Rule> {
    let streak = |topic, duties, (min, max), weight| {
        Streak::rule(topic, duties, Limits::between(min, max, weight), Runs::Ongoing)
    };
    let (least, most) = contract.assignments;
    let mut rules = vec![
        Rule::Count(Count::successions(&scenario.forbidden, Weight::Hard)),
        Rule::Count(Count::assignments(Limits::between(least, most, ASSIGNMENTS))),
        Rule::Count(Count::weekends(SATURDAY, Limits::at_most(contract.weekends, WEEKENDS))),
        streak(Topic::Consecutive, Duties::WORK, contract.work, WORKING_DAYS),
        streak(Topic::DaysOff, Duties::REST, contract.rest, DAYS_OFF),
    ];
    let runs = scenario.shifts.values().enumerate();
    rules.extend(runs.map(|(shift, &run)| streak(Topic::Consecutive, Duties::shift(shift), run, SAME_SHIFT)));
    rules.extend(
        contract.complete_weekends.then(|| Rule::Count(Count::split_weekends(SATURDAY, SPLIT_WEEKEND))),
    );
    rules
}
