//! The instances of the first International Nurse Rostering Competition (2010).

mod contract;
pub mod text;

use indexmap::IndexMap;
use itertools::Itertools;

use self::contract::Contract;
use super::dated::{COMMON, Period, preferred};
use crate::formats::tree::{Node, named};
use crate::formats::{LONGEST_PATTERN, MOST_KINDS, MOST_NURSES, Parsed};
use crate::model::{
    ANYONE, Anchor, Count, Cover, Duties, Nurse, Past, Pattern, Rule, Shortfall, Topic, WEEK, Ward, Weight,
    duty_of,
};

const HARD_TOPICS: &[Topic] = &[Topic::MinimumCoverage, Topic::Surplus, Topic::SingleAssignment];
const SOFT_TOPICS: &[Topic] = &[
    Topic::TotalAssignments,
    Topic::Consecutive,
    Topic::DaysOff,
    Topic::ConsecutiveWeekends,
    Topic::CompleteWeekends,
    Topic::WeekendShifts,
    Topic::Skill,
    Topic::Patterns,
    Topic::ShiftOn,
    Topic::ShiftOff,
];

pub fn is_of(contracts: &[Node]) -> bool {
    contracts
        .iter()
        .any(|contract| contract.has("WeekendDefinition") || contract.has("SingleAssignmentPerDay"))
}

pub fn read(root: &Node, period: &Period) -> Parsed<Ward> {
    root.only(&[&COMMON[..], &["Skills", "Patterns"]].concat())?;
    let skills =
        named(root, root.items("Skills", "Skill")?, "skill", 0..=MOST_KINDS, |skill| Ok((skill, ())))?;
    let skills_of = |owner: &Node| -> Parsed<Vec<usize>> {
        owner.items("Skills", "Skill")?.iter().map(|skill| skill.among(&skills, "skill")).collect()
    };
    let shifts = named(root, root.items("ShiftTypes", "Shift")?, "shift type", 1..=MOST_KINDS, |shift| {
        Ok((
            shift.only(&["ID", "StartTime", "EndTime", "Description", "Skills"])?.field("ID")?,
            skills_of(shift)?,
        ))
    })?;
    let patterns = named(root, root.items("Patterns", "Pattern")?, "pattern", 0..=MOST_NURSES, |pattern| {
        Ok((pattern.field("ID")?, unwanted(pattern, &shifts, period)?))
    })?;
    let contracts =
        named(root, root.items("Contracts", "Contract")?, "contract", 1..=MOST_NURSES, |contract| {
            Ok((contract.field("ID")?, Contract::read(contract, period, shifts.len(), &patterns)?))
        })?;
    let staff = named(root, root.items("Employees", "Employee")?, "employee", 1..=MOST_NURSES, |employee| {
        let contract = employee.only(&["ID", "ContractID", "Name", "Skills"])?.field("ContractID")?;
        let (contract, own) = (&contracts[contract.among(&contracts, "contract")?], skills_of(employee)?);
        let foreign = shifts.values().positions(|needed| needed.iter().any(|skill| !own.contains(skill)));
        Ok((employee.field("ID")?, contract.rules_for(foreign.map(duty_of).collect())))
    })?;
    let wishes = period.wishes(root, &shifts, &staff)?;
    let nurse =
        |((name, rules), wishes)| Nurse { name, skills: vec![0], rules, wishes, past: Past::default() };
    let exactly = |count| Cover { minimum: count, optimal: count, under: 0, over: Weight::Hard };
    Ok(Ward {
        name: root.field("ID")?.identifier()?.into(),
        demand: period.demand(root, &shifts, exactly(0), |entry| preferred(entry).map(exactly))?,
        shifts: shifts.into_keys().collect(),
        skills: vec![ANYONE.into()],
        nurses: staff.into_iter().zip(wishes).map(nurse).collect(),
        shortfall: Shortfall::PerNurse,
        crews: Vec::new(),
        stand_ins: Vec::new(),
        hard_topics: HARD_TOPICS,
        soft_topics: SOFT_TOPICS,
    })
}

fn unwanted<T>(node: &Node, shifts: &IndexMap<String, T>, period: &Period) -> Parsed<Rule> {
    let entries = node.only(&["ID", "weight", "PatternEntries"])?.items("PatternEntries", "PatternEntry")?;
    if !(1..=LONGEST_PATTERN).contains(&entries.len()) {
        return Err(node.mistake(format_args!("expected a pattern of 1 to {LONGEST_PATTERN} entries")));
    }
    let (mut steps, mut anchor) = (Vec::new(), Anchor::Anywhere);
    for (place, entry) in entries.iter().enumerate() {
        if let Some(index) = entry.only(&["index", "ShiftType", "Day"])?.optional("index")?
            && index.number()? as usize != place
        {
            return Err(index.unexpected(place));
        }
        let (shift, day) = (entry.field("ShiftType")?, entry.field("Day")?);
        steps.push(match shift.text.to_lowercase().as_str() {
            "any" => Duties::WORK,
            "none" => Duties::REST,
            _ => Duties::shift(shift.among(shifts, "shift type")?),
        });
        if !day.text.eq_ignore_ascii_case("Any") {
            let own = Anchor::Weekly((period.first(day.weekday()?) + WEEK - place % WEEK) % WEEK);
            if ![Anchor::Anywhere, own].contains(&std::mem::replace(&mut anchor, own)) {
                return Err(day.mistake("the days of this pattern do not follow each other"));
            }
        }
    }
    // To the official evaluator, a free day before working days means that any of them is worked.
    let is_free_then_work = anchor != Anchor::Anywhere
        && steps[0] == Duties::REST
        && steps[1..].iter().all(|&step| step == Duties::WORK)
        && steps.len() > 1;
    let first_worked = |first: usize| {
        let step = move |place: usize| match place.cmp(&first) {
            std::cmp::Ordering::Less => Duties::REST,
            std::cmp::Ordering::Equal => Duties::WORK,
            std::cmp::Ordering::Greater => Duties::ANY,
        };
        Pattern::new((0..steps.len()).map(step), anchor)
    };
    let patterns = match is_free_then_work {
        true => (1..steps.len()).map(first_worked).collect(),
        false => vec![Pattern::new(steps.clone(), anchor)],
    };
    Ok(Rule::Count(Count::unwanted(Topic::Patterns, patterns, Weight::Soft(node.field("weight")?.number()?))))
}
