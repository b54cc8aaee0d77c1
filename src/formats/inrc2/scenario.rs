//! The scenario: what stays the same over all weeks.

use std::ops::RangeInclusive;
use std::path::Path;

use indexmap::IndexMap;
use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::{Kind, Source, Syntax, Warn, name_at};
use crate::error::Result;
use crate::formats::tree::{self, Node};
use crate::formats::{MOST_KINDS, MOST_NURSES, MOST_WEEKS, Parsed, quoted};
use crate::model::{Duties, shift_of};

/// The ranges of a shift type and a contract: the stem of their JSON keys, and their XML element.
pub(super) const RANGES: [(&str, &str); 4] = [
    ("NumberOfConsecutiveAssignments", "NumberOfConsecutiveAssignments"),
    ("NumberOfAssignments", "NumberOfAssignments"),
    ("NumberOfConsecutiveWorkingDays", "ConsecutiveWorkingDays"),
    ("NumberOfConsecutiveDaysOff", "ConsecutiveDaysOff"),
];

#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    pub id: String,
    pub weeks: usize,
    pub skills: IndexMap<String, ()>,
    /// With the limits on a run of each.
    pub shifts: IndexMap<String, Range>,
    /// Per shift, those that may not follow it.
    pub forbidden: Vec<Duties>,
    pub contracts: IndexMap<String, Contract>,
    pub nurses: IndexMap<String, Employee>,
    pub syntax: Syntax,
}

/// A minimum and a maximum.
pub type Range = (u32, u32);

#[derive(Clone, Debug, PartialEq)]
pub struct Contract {
    pub assignments: Range,
    pub work: Range,
    pub rest: Range,
    pub weekends: u32,
    pub complete_weekends: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Employee {
    pub contract: usize,
    pub skills: Vec<usize>,
}

impl Scenario {
    pub fn read(source: &(impl Source + ?Sized), warn: Warn) -> Result<Self> {
        super::read(source, Kind::Scenario, warn, Self::from_tree)
    }

    fn from_tree(root: &Node, syntax: Syntax) -> Parsed<Self> {
        let id = root.field("id")?.identifier()?.to_owned();
        let weeks = root.field("numberOfWeeks")?;
        if !(1..=MOST_WEEKS).contains(&(weeks.number()? as usize)) {
            return Err(weeks.unexpected(format_args!("1 to {} weeks", MOST_WEEKS)));
        }
        let skills = named(root, "skills", "skill", 1..=MOST_KINDS, |skill| Ok((skill, ())))?;
        let shifts = named(root, "shiftTypes", "shift type", 1..=MOST_KINDS, shift_type)?;
        let mut forbidden = vec![Duties::NONE; shifts.len()];
        for succession in root.list("forbiddenShiftTypeSuccessions")? {
            let first = succession.field("precedingShiftType")?.among(&shifts, "shift type")?;
            for next in succession.list("succeedingShiftTypes")? {
                forbidden[first] = forbidden[first] | Duties::shift(next.among(&shifts, "shift type")?);
            }
        }
        let contracts = named(root, "contracts", "contract", 1..=MOST_NURSES, contract)?;
        let nurses = named(root, "nurses", "nurse", 1..=MOST_NURSES, |nurse| {
            let id = nurse.field("id")?;
            let contract = nurse.field("contract")?.among(&contracts, "contract")?;
            let own: Vec<usize> =
                nurse.list("skills")?.iter().map(|skill| skill.among(&skills, "skill")).try_collect()?;
            if own.is_empty() {
                return Err(id.mistake(format_args!(
                    "nurse {} has no skill; expected at least one",
                    quoted(&id.text)
                )));
            }
            Ok((id, Employee { contract, skills: own.into_iter().sorted().dedup().collect() }))
        })?;
        Ok(Self { id, weeks: weeks.number()? as usize, skills, shifts, forbidden, contracts, nurses, syntax })
    }

    /// Checks that another file belongs to this scenario.
    pub(super) fn claim(&self, root: &Node) -> Parsed<()> {
        let id = root.field("scenario")?;
        if id.text == self.id {
            return Ok(());
        }
        let found = quoted(&id.text);
        Err(id.mistake(format_args!(
            "this file is of scenario {found}, but the scenario file is `{}`",
            self.id
        )))
    }

    /// A shift type, or `None` for the keyword that may stand in its place.
    pub(super) fn shift_or(&self, node: &Node, keyword: &str) -> Parsed<Option<usize>> {
        match self.shifts.get_index_of(&node.text) {
            None if !node.text.eq_ignore_ascii_case(keyword) => {
                Err(node.unknown("shift type", self.shifts.keys().map(String::as_str).chain([keyword])))
            }
            shift => Ok(shift),
        }
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        super::write(path, Kind::Scenario, self, &self.to_json())
    }

    pub fn to_json(&self) -> Value {
        let shift_types = self.shifts.iter().map(|(id, &run)| with_ranges(id, &RANGES[..1], &[run]));
        let successions = self.shifts.keys().zip(&self.forbidden).map(|(first, next)| {
            let next =
                next.iter().filter_map(shift_of).map(|shift| name_at(&self.shifts, shift)).collect_vec();
            json!({"precedingShiftType": first, "succeedingShiftTypes": next})
        });
        let contracts = self.contracts.iter().map(|(id, contract)| {
            let mut fields =
                with_ranges(id, &RANGES[1..], &[contract.assignments, contract.work, contract.rest]);
            fields["maximumNumberOfWorkingWeekends"] = contract.weekends.into();
            fields["completeWeekends"] = u32::from(contract.complete_weekends).into();
            fields
        });
        let nurses = self.nurses.iter().map(|(id, nurse)| {
            let skills = nurse.skills.iter().map(|&skill| name_at(&self.skills, skill)).collect_vec();
            json!({"id": id, "contract": name_at(&self.contracts, nurse.contract), "skills": skills})
        });
        json!({
            "id": self.id,
            "numberOfWeeks": self.weeks,
            "skills": self.skills.keys().collect_vec(),
            "shiftTypes": shift_types.collect_vec(),
            "forbiddenShiftTypeSuccessions": successions.collect_vec(),
            "contracts": contracts.collect_vec(),
            "nurses": nurses.collect_vec(),
        })
    }
}

fn named<'a, T>(
    root: &'a Node,
    list: &str,
    what: &str,
    size: RangeInclusive<usize>,
    read: impl Fn(&'a Node) -> Parsed<(&'a Node, T)>,
) -> Parsed<IndexMap<String, T>> {
    tree::named(root.field(list)?, root.list(list)?, what, size, read)
}

fn shift_type(node: &Node) -> Parsed<(&Node, Range)> {
    let id = node.field("id")?;
    if ["any", "none"].contains(&id.text.to_lowercase().as_str()) {
        return Err(
            id.mistake(format_args!("{} is a reserved word and cannot name a shift type", quoted(&id.text)))
        );
    }
    Ok((id, range(node, RANGES[0], "consecutive assignments")?))
}

fn contract(node: &Node) -> Parsed<(&Node, Contract)> {
    let contract = Contract {
        assignments: range(node, RANGES[1], "assignments")?,
        work: range(node, RANGES[2], "consecutive working days")?,
        rest: range(node, RANGES[3], "consecutive days off")?,
        weekends: node.field("maximumNumberOfWorkingWeekends")?.number()?,
        complete_weekends: node.field("completeWeekends")?.flag()?,
    };
    Ok((node.field("id")?, contract))
}

fn range(owner: &Node, (stem, element): (&str, &str), what: &str) -> Parsed<Range> {
    let end = |end: &str| match owner.has(element) {
        true => owner.field(element)?.field(end),
        false => owner.field(&format!("{end}{stem}")),
    };
    let (min, max) = (end("minimum")?.number()?, end("maximum")?.number()?);
    if min > max {
        let id = quoted(&owner.field("id")?.text);
        return Err(end("minimum")?
            .mistake(format_args!("the minimum {min} of {what} of {id} is above its maximum {max}")));
    }
    Ok((min, max))
}

fn with_ranges(id: &str, names: &[(&str, &str)], ranges: &[Range]) -> Value {
    let mut fields = Map::from_iter([("id".to_owned(), id.into())]);
    for ((stem, _), &(min, max)) in names.iter().zip(ranges) {
        fields.insert(format!("minimum{stem}"), min.into());
        fields.insert(format!("maximum{stem}"), max.into());
    }
    fields.into()
}
