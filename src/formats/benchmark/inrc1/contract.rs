//! An INRC-I contract as rules, charged as the competition's evaluator does.

use indexmap::IndexMap;
use itertools::{Itertools, iproduct, repeat_n};

use crate::formats::Parsed;
use crate::formats::benchmark::dated::Period;
use crate::formats::tree::Node;
use crate::model::{
    Anchor, Count, Duties, Limit, Limits, Pattern, Rule, Runs, Streak, Topic, Weekend, Weight,
};

const FIELDS: [&str; 19] = [
    "ID",
    "Description",
    "SingleAssignmentPerDay",
    "MaxNumAssignments",
    "MinNumAssignments",
    "MaxConsecutiveWorkingDays",
    "MinConsecutiveWorkingDays",
    "MaxConsecutiveFreeDays",
    "MinConsecutiveFreeDays",
    "MaxConsecutiveWorkingWeekends",
    "MinConsecutiveWorkingWeekends",
    "WeekendDefinition",
    "CompleteWeekends",
    "IdenticalShiftTypesDuringWeekend",
    "AlternativeSkillCategory",
    "UnwantedPatterns",
    // The official evaluator never charges these three.
    "MaxWorkingWeekendsInFourWeeks",
    "NoNightShiftBeforeFreeWeekend",
    "TwoFreeDaysAfterNightShifts",
];

/// Each with its first weekday and its length.
const WEEKENDS: [(&str, usize, usize); 4] = [
    ("SaturdaySunday", 5, 2),
    ("FridaySaturdaySunday", 4, 3),
    ("SaturdaySundayMonday", 5, 3),
    ("FridaySaturdaySundayMonday", 4, 4),
];

pub struct Contract {
    rules: Vec<Rule>,
    /// The weight of a shift for which the nurse lacks a skill.
    foreign_shift: Option<Weight>,
}

impl Contract {
    pub fn read(
        node: &Node,
        period: &Period,
        shifts: usize,
        patterns: &IndexMap<String, Rule>,
    ) -> Parsed<Self> {
        let definition = node.only(&FIELDS)?.field("WeekendDefinition")?;
        let known = WEEKENDS.iter().find(|known| definition.text.eq_ignore_ascii_case(known.0));
        let &(_, weekday, days) =
            known.ok_or_else(|| definition.unknown("weekend", WEEKENDS.iter().map(|known| known.0)))?;
        let weekend = Weekend { first: period.first(weekday), days };
        let limits = |stem: &str| -> Parsed<Limits> {
            Ok(Limits { min: limit(node, &format!("Min{stem}"))?, max: limit(node, &format!("Max{stem}"))? })
        };
        // These are checked like the others, though a second shift is always hard and the rest are never charged.
        limit(node, "MaxWorkingWeekendsInFourWeeks")?;
        for name in ["SingleAssignmentPerDay", "NoNightShiftBeforeFreeWeekend", "TwoFreeDaysAfterNightShifts"]
        {
            switch(node, name)?;
        }
        let mut rules = vec![
            Rule::Count(Count::assignments(limits("NumAssignments")?)),
            Streak::rule(Topic::Consecutive, Duties::WORK, limits("ConsecutiveWorkingDays")?, Runs::Whole),
            Streak::rule(Topic::DaysOff, Duties::REST, limits("ConsecutiveFreeDays")?, Runs::Whole),
            Streak::rule(
                Topic::ConsecutiveWeekends,
                Duties::WORK,
                limits("ConsecutiveWorkingWeekends")?,
                Runs::Weekends(weekend),
            ),
        ];
        rules.retain(Rule::is_active);
        if let Some(weight) = switch(node, "CompleteWeekends")? {
            rules.push(Rule::Count(Count::unwanted(Topic::CompleteWeekends, incomplete(weekend), weight)));
        }
        if let Some(weight) = switch(node, "IdenticalShiftTypesDuringWeekend")? {
            rules.push(Rule::Count(Count::unwanted(Topic::WeekendShifts, mixed(weekend, shifts), weight)));
        }
        for id in node.items("UnwantedPatterns", "Pattern")? {
            rules.push(patterns[id.among(patterns, "pattern")?].clone());
        }
        Ok(Self { rules, foreign_shift: switch(node, "AlternativeSkillCategory")? })
    }

    /// For a nurse who lacks the skills of some shifts.
    pub fn rules_for(&self, foreign: Duties) -> Vec<Rule> {
        let rule = |weight| Rule::Count(Count::days(Topic::Skill, foreign, Limits::at_most(0, weight)));
        self.rules
            .iter()
            .cloned()
            .chain(self.foreign_shift.filter(|_| !foreign.is_empty()).map(rule))
            .collect()
    }
}

fn weight(node: &Node) -> Parsed<Option<Weight>> {
    let weight = node.optional("weight")?.map_or(Ok(1), Node::number)?;
    Ok((weight > 0).then_some(Weight::Soft(weight)))
}

fn limit(contract: &Node, name: &str) -> Parsed<Option<Limit>> {
    let Some(node) = contract.optional(name)? else { return Ok(None) };
    let (is_on, bound) =
        (node.only(&["on", "weight"])?.optional("on")?.map_or(Ok(true), Node::flag)?, node.number()?);
    Ok(weight(node)?.filter(|_| is_on).map(|weight| Limit { bound, weight }))
}

/// The weight of a rule that is switched on.
fn switch(contract: &Node, name: &str) -> Parsed<Option<Weight>> {
    let Some(node) = contract.optional(name)? else { return Ok(None) };
    if node.only(&["weight"])?.flag()? { weight(node) } else { Ok(None) }
}

/// Every way to have `duties` on some of a weekend's days and not on all.
fn partial(weekend: Weekend, duties: Duties) -> impl Iterator<Item = Vec<Duties>> {
    let all = repeat_n([duties, Duties::ANY - duties], weekend.days).multi_cartesian_product();
    all.filter(|steps| !steps.iter().all_equal())
}

/// Each run of work costs the days that it lacks of the whole weekend.
fn incomplete(weekend: Weekend) -> Vec<Pattern> {
    let pattern = |steps: Vec<Duties>| {
        let runs = steps.split(|&step| step != Duties::WORK).filter(|run| !run.is_empty());
        let amount = runs.map(|run| (weekend.days - run.len()) as u32).sum();
        Pattern { steps, anchor: Anchor::Weekly(weekend.first), amount }
    };
    partial(weekend, Duties::WORK).map(pattern).collect()
}

/// Each shift type that is worked costs the days of the weekend on which it is not.
fn mixed(weekend: Weekend, shifts: usize) -> Vec<Pattern> {
    let pattern = |(shift, steps): (Duties, Vec<Duties>)| {
        let amount = steps.iter().filter(|&&step| step != shift).count() as u32;
        Pattern { steps, anchor: Anchor::Weekly(weekend.first), amount }
    };
    (0..shifts)
        .map(Duties::shift)
        .flat_map(|shift| iproduct!([shift], partial(weekend, shift).collect_vec()))
        .map(pattern)
        .collect()
}
