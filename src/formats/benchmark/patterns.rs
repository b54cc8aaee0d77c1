//! The pattern-based XML of the ORTEC instances: every rule limits the matches of some patterns.

use indexmap::IndexMap;
use itertools::{Itertools, iproduct};

use super::dated::{COMMON, Period, preferred};
use crate::formats::tree::{Node, named};
use crate::formats::{LONGEST_PATTERN, MOST_KINDS, MOST_NURSES, Parsed};
use crate::model::{
    ANYONE, Anchor, Count, Cover, Duties, Limit, Limits, Nurse, Past, Pattern, Rule, Shortfall, Topic, Unit,
    Ward, Weight, Wish, duty_of,
};

const HARD_TOPICS: &[Topic] = &[Topic::SingleAssignment, Topic::Fixed];
const SOFT_TOPICS: &[Topic] = &[
    Topic::TotalAssignments,
    Topic::PeriodTotals,
    Topic::Patterns,
    Topic::ShiftOn,
    Topic::ShiftOff,
    Topic::OptimalCoverage,
    Topic::Surplus,
];
/// Squares of larger counts could overflow a cost.
const LARGEST_COUNT: u32 = 1000;

/// The names that a pattern may use.
struct Vocabulary<'a> {
    period: &'a Period,
    /// With whether a solver may assign each.
    shifts: IndexMap<String, bool>,
    groups: IndexMap<String, Duties>,
}

pub fn read(root: &Node, period: &Period, name: &str) -> Parsed<Ward> {
    root.only(&[&COMMON[..], &["ShiftGroups", "CoverWeights", "FixedAssignments"]].concat())?;
    let words = Vocabulary::read(root, period)?;
    let contracts =
        named(root, root.items("Contracts", "Contract")?, "contract", 0..=MOST_NURSES, |contract| {
            let matches = contract.only(&["ID", "Label", "Patterns"])?.items("Patterns", "Match")?;
            Ok((
                contract.field("ID")?,
                matches.iter().map(|node| words.rule(node)).collect::<Parsed<Vec<_>>>()?,
            ))
        })?;
    let staff = named(root, root.items("Employees", "Employee")?, "employee", 1..=MOST_NURSES, |employee| {
        let ids = employee.only(&["ID", "Name", "ContractID"])?.all("ContractID");
        let rules: Vec<_> =
            ids.map(|id| Ok(contracts[id.among(&contracts, "contract")?].clone())).try_collect()?;
        Ok((employee.field("ID")?, rules.concat()))
    })?;
    let mut wishes = period.wishes(root, &words.shifts, &staff)?;
    words.fix(root, &staff, &mut wishes)?;
    let weights = root.field("CoverWeights")?.only(&["PrefUnderStaffing", "PrefOverStaffing"])?;
    let (under, over) =
        (weights.field("PrefUnderStaffing")?.number()?, weights.field("PrefOverStaffing")?.number()?);
    let cover = |optimal| Cover { minimum: 0, optimal, under, over: Weight::Soft(over) };
    let nurse =
        |((name, rules), wishes)| Nurse { name, skills: vec![0], rules, wishes, past: Past::default() };
    Ok(Ward {
        name: name.into(),
        demand: period.demand(root, &words.shifts, Cover::NONE, |entry| preferred(entry).map(cover))?,
        shifts: words.shifts.into_keys().collect(),
        skills: vec![ANYONE.into()],
        nurses: staff.into_iter().zip(wishes).map(nurse).collect(),
        shortfall: Shortfall::PerNurse,
        crews: Vec::new(),
        stand_ins: Vec::new(),
        hard_topics: HARD_TOPICS,
        soft_topics: SOFT_TOPICS,
    })
}

impl<'a> Vocabulary<'a> {
    fn read(root: &Node, period: &'a Period) -> Parsed<Self> {
        let shifts =
            named(root, root.items("ShiftTypes", "Shift")?, "shift type", 1..=MOST_KINDS, |shift| {
                shift.only(&["ID", "Label", "Color", "Name", "StartTime", "EndTime", "AutoAllocate"])?;
                Ok((shift.field("ID")?, shift.optional("AutoAllocate")?.map_or(Ok(true), Node::flag)?))
            })?;
        let groups =
            named(root, root.items("ShiftGroups", "ShiftGroup")?, "shift group", 0..=MOST_NURSES, |group| {
                let members = group
                    .only(&["ID", "Shift"])?
                    .all("Shift")
                    .map(|shift| shift.among(&shifts, "shift type").map(duty_of));
                Ok((group.field("ID")?, members.collect::<Parsed<Duties>>()?))
            })?;
        Ok(Self { period, shifts, groups })
    }

    fn duties(&self, node: &Node) -> Parsed<Duties> {
        Ok(match node.text.as_str() {
            "-" => Duties::REST,
            "$" => Duties::WORK,
            "*" => Duties::ANY,
            _ => Duties::shift(node.among(&self.shifts, "shift type")?),
        })
    }

    fn rule(&self, node: &Node) -> Parsed<Rule> {
        node.only(&["Max", "Min", "RegionStart", "RegionEnd", "Pattern"])?;
        let day = |name| node.optional(name)?.map(|day| day.index(self.period.days)).transpose();
        let (first, last) = (day("RegionStart")?, day("RegionEnd")?);
        let period = first.or(last).map(|_| first.unwrap_or(0)..=last.unwrap_or(self.period.days - 1));
        if period.as_ref().is_some_and(|days| days.is_empty()) {
            return Err(node.mistake("the region ends before it starts"));
        }
        let patterns: Vec<Pattern> =
            node.all("Pattern").map(|pattern| self.pattern(pattern)).try_collect()?;
        let unit = match &patterns[..] {
            [Pattern { steps, anchor: Anchor::Anywhere, .. }] if steps.len() == 1 => Unit::Day(steps[0]),
            _ => Unit::Occurrence,
        };
        let limits = Limits { min: limit(node, "Min")?, max: limit(node, "Max")? };
        let count = Count { unit, period, ..Count::new(Topic::Patterns, patterns, limits) };
        let topic = match count.period {
            _ if count.is_unwanted() => Topic::Patterns,
            Some(_) => Topic::PeriodTotals,
            None => Topic::TotalAssignments,
        };
        Ok(Rule::Count(Count { topic, ..count }))
    }

    fn pattern(&self, node: &Node) -> Parsed<Pattern> {
        let mut steps = Vec::new();
        for child in node.only(&["Start", "StartDay", "Shift", "NotShift", "ShiftGroup"])?.every() {
            match child.name.to_lowercase().as_str() {
                "shift" => steps.push(self.duties(child)?),
                "notshift" => steps.push(Duties::ANY - self.duties(child)?),
                "shiftgroup" => steps.push(self.groups[child.among(&self.groups, "shift group")?]),
                _ => {}
            }
        }
        if !(1..=LONGEST_PATTERN).contains(&steps.len()) {
            return Err(node.mistake(format_args!("expected a pattern of 1 to {LONGEST_PATTERN} days")));
        }
        let anchor = match (node.optional("Start")?, node.optional("StartDay")?) {
            (Some(_), Some(both)) => {
                return Err(both.mistake("a pattern has `Start` or `StartDay`, not both"));
            }
            (Some(day), None) => Anchor::EndsOn(day.index(self.period.days)? + steps.len() - 1),
            (None, Some(weekday)) => Anchor::Weekly(self.period.first(weekday.weekday()?)),
            (None, None) => Anchor::Anywhere,
        };
        Ok(Pattern::new(steps, anchor))
    }

    /// Adds the fixed assignments, and bans from all other days the shifts that only these may have.
    fn fix<T>(&self, root: &Node, staff: &IndexMap<String, T>, wishes: &mut [Vec<Wish>]) -> Parsed<()> {
        let hard = |day, avoid| Wish { topic: Topic::Fixed, day, avoid, weight: Weight::Hard };
        for fixed in self.period.fixed_assignments(root, staff)? {
            let duties = self.duties(fixed.shift)?;
            wishes[fixed.nurse].extend(fixed.day.map(|day| hard(day, Duties::ANY - duties)));
        }
        let reserved: Duties = self.shifts.values().positions(|&is_free| !is_free).map(duty_of).collect();
        for (nurse, day) in iproduct!(0..staff.len(), 0..self.period.days).filter(|_| !reserved.is_empty()) {
            if !wishes[nurse].iter().any(|wish| wish.topic == Topic::Fixed && wish.day == day) {
                wishes[nurse].push(hard(day, reserved));
            }
        }
        Ok(())
    }
}

fn limit(rule: &Node, name: &str) -> Parsed<Option<Limit>> {
    let Some(node) = rule.optional(name)? else { return Ok(None) };
    let weight = node.only(&["Count", "Weight", "Label"])?.field("Weight")?.only(&["function"])?;
    let weight = match weight.optional("function")? {
        Some(function) if function.text.eq_ignore_ascii_case("Quadratic") => {
            Weight::Squared(weight.number()?)
        }
        Some(function) if !function.text.eq_ignore_ascii_case("Linear") => {
            return Err(function.unexpected("Linear or Quadratic"));
        }
        _ => Weight::Soft(weight.number()?),
    };
    Ok(Some(Limit { bound: node.field("Count")?.number_up_to(LARGEST_COUNT)?, weight }))
}
