//! The XML form, in schema 3.0. A limit without a weight is hard, and these instances have no others.

use chrono::{NaiveTime, Timelike};
use indexmap::IndexMap;
use itertools::Itertools;

use super::{Cap, DAY_MINUTES, Frame, LONGEST_RUN, MOST_MINUTES, Terms, day_off};
use crate::formats::benchmark::dated::{COMMON, Period};
use crate::formats::tree::{Node, named};
use crate::formats::{MOST_KINDS, MOST_NURSES, Parsed};
use crate::model::{Cover, Duties, Limit, Limits, SATURDAY, WEEK, Ward, Weight, duty_of};

/// The rules of a contract that the pattern-based family does not have.
const RULES: [&str; 6] = ["MinRestTime", "MaxSeq", "MinSeq", "MaxTot", "Workload", "ValidShifts"];

/// In minutes.
struct Hours {
    start: u32,
    length: u32,
}

/// What a contract may refer to.
struct Setting<'a> {
    period: &'a Period,
    shifts: &'a IndexMap<String, Hours>,
}

/// The pattern-based family weighs its cover in one place, and this one in each `Cover`.
pub fn is_of(root: &Node, contracts: &[Node]) -> bool {
    !root.has("CoverWeights") && contracts.iter().any(|contract| RULES.iter().any(|rule| contract.has(rule)))
}

pub fn read(root: &Node, period: &Period, name: &str) -> Parsed<Ward> {
    root.only(&[&COMMON[..], &["FixedAssignments"]].concat())?;
    let shifts = named(root, root.items("ShiftTypes", "Shift")?, "shift type", 1..=MOST_KINDS, shift_type)?;
    let setting = Setting { period, shifts: &shifts };
    let contracts =
        named(root, root.items("Contracts", "Contract")?, "contract", 1..=MOST_NURSES, |contract| {
            let mut terms = Terms::default();
            setting.add_contract(contract, &mut terms)?;
            Ok((contract.field("ID")?, terms))
        })?;
    let minutes = shifts.values().map(|hours| hours.length).collect();
    let frame = Frame { days: period.days, saturday: period.first(SATURDAY), minutes };
    let mut staff =
        named(root, root.items("Employees", "Employee")?, "employee", 1..=MOST_NURSES, |employee| {
            let (id, mut terms) =
                (employee.only(&["ID", "Name", "ContractID"])?.field("ID")?, Terms::default());
            for contract in employee.all("ContractID") {
                terms.tighten(&contracts[contract.among(&contracts, "contract")?]);
            }
            Ok((id, terms.nurse(&id.text, &frame)))
        })?;
    for fixed in period.fixed_assignments(root, &staff)? {
        if fixed.shift.text != "-" {
            return Err(fixed.shift.unexpected("`-`, as only days off can be fixed in this family,"));
        }
        staff[fixed.nurse].wishes.extend(fixed.day.map(day_off));
    }
    let requests = period.wishes(root, &shifts, &staff)?;
    staff.values_mut().zip(requests).for_each(|(nurse, requests)| nurse.wishes.extend(requests));
    let demand = period.demand(root, &shifts, Cover::NONE, cover)?;
    Ok(super::ward(name, shifts.into_keys().collect(), staff.into_values().collect(), demand))
}

fn shift_type(node: &Node) -> Parsed<(&Node, Hours)> {
    let start = node.only(&["ID", "Name", "Label", "Color", "StartTime", "Duration"])?.field("StartTime")?;
    let time =
        ["%H:%M", "%H:%M:00"].iter().find_map(|form| NaiveTime::parse_from_str(&start.text, form).ok());
    let start = time.ok_or_else(|| start.unexpected("a time as HH:MM"))?.num_seconds_from_midnight() / 60;
    Ok((node.field("ID")?, Hours { start, length: node.field("Duration")?.number_up_to(DAY_MINUTES)? }))
}

fn cover(entry: &Node) -> Parsed<Cover> {
    let (min, max) = (entry.only(&["Shift", "Min", "Max"])?.optional("Min")?, entry.optional("Max")?);
    let optimal = min.or(max).ok_or_else(|| entry.mistake("`Min` or `Max` is missing here"))?.number()?;
    if let Some(max) = max
        && max.number()? != optimal
    {
        return Err(max.unexpected(format_args!("{optimal}, since a range of cover is not supported,")));
    }
    let weight = |limit: Option<&Node>| limit.map_or(Ok(0), |limit| limit.field("weight")?.number());
    Ok(Cover { minimum: 0, optimal, under: weight(min)?, over: Weight::Soft(weight(max)?) })
}

impl Setting<'_> {
    fn add_contract(&self, contract: &Node, terms: &mut Terms) -> Parsed<()> {
        contract.only(&[&RULES[..], &["ID", "Label", "Patterns"]].concat())?;
        for node in contract.all("MinRestTime") {
            terms.tighten(&Terms { forbidden: self.too_soon(node.only(&["label"])?)?, ..Terms::default() });
        }
        for (name, limits) in [("MinSeq", Limits::at_least as fn(_, _) -> _), ("MaxSeq", Limits::at_most)] {
            for node in contract.all(name) {
                let shift = node.only(&["label", "value", "shift"])?.field("shift")?;
                let run = match shift.text.as_str() {
                    "$" => &mut terms.work,
                    "-" => &mut terms.rest,
                    _ => return Err(shift.unexpected("`$` or `-`")),
                };
                tighten(run, limits(node.field("value")?.number_up_to(LONGEST_RUN)?, Weight::Hard));
            }
        }
        for node in contract.all("ValidShifts") {
            let valid = self.listed(node.only(&["label", "shift"])?.field("shift")?)?;
            let others = (0..self.shifts.len()).map(Duties::shift).filter(|shift| !shift.is_within(valid));
            terms.caps.extend(others.map(|duties| Cap { duties, most: 0 }));
        }
        for node in contract.all("MaxTot") {
            let duties = self.listed(node.only(&["label", "value", "shift"])?.field("shift")?)?;
            terms.caps.push(Cap { duties, most: node.field("value")?.number()? });
        }
        for node in contract.items("Workload", "TimeUnits")? {
            let (min, max) = (node.only(&["Min", "Max"])?.optional("Min")?, node.optional("Max")?);
            let limits = Limits { min: min.map(limit).transpose()?, max: max.map(limit).transpose()? };
            tighten(&mut terms.minutes, limits);
        }
        for node in contract.items("Patterns", "Match")? {
            terms.tighten(&Terms { weekends: Some(self.weekends(node)?), ..Terms::default() });
        }
        Ok(())
    }

    /// Per shift, those of the next day that would start before the rest is over.
    fn too_soon(&self, rest: &Node) -> Parsed<Vec<Duties>> {
        let minutes = rest.number()?;
        let before = |first: &Hours, days: u32| -> Duties {
            let rested = first.start + first.length + minutes;
            self.shifts
                .values()
                .positions(|next| days * DAY_MINUTES + next.start < rested)
                .map(duty_of)
                .collect()
        };
        if self.shifts.values().any(|first| !before(first, 2).is_empty()) {
            return Err(rest.mistake("a `MinRestTime` that reaches past the next day is not supported"));
        }
        Ok(self.shifts.values().map(|first| before(first, 1)).collect())
    }

    /// Shifts between commas, or `$` for all.
    fn listed(&self, list: &Node) -> Parsed<Duties> {
        let names = list.text.split(',').map(|name| Node::leaf(&list.name, list.line, name));
        names.filter(|name| !name.text.is_empty()).try_fold(Duties::NONE, |duties, name| {
            Ok(match name.text.as_str() {
                "$" => Duties::WORK,
                _ => duties | Duties::shift(name.among(self.shifts, "shift type")?),
            })
        })
    }

    /// The most working weekends, which a file spells as a limit on the three ways to work one.
    fn weekends(&self, rule: &Node) -> Parsed<u32> {
        let mut ways = Vec::new();
        for pattern in rule.only(&["Max", "Pattern"])?.all("Pattern") {
            let first = pattern.only(&["StartDay", "Shift"])?.field("StartDay")?.weekday()?;
            ways.push((first, pattern.all("Shift").map(|shift| &shift.text).join("")));
        }
        ways.sort();
        // No pattern matches a Saturday whose Sunday is past the end, but the rule on weekends would count it.
        let ends_on_saturday = (self.period.days - 1) % WEEK == self.period.first(SATURDAY);
        if ends_on_saturday || ways != ["$$", "$-", "-$"].map(|days| (SATURDAY, days.to_owned())) {
            return Err(
                rule.mistake("the only `Match` supported in this family is that of whole working weekends")
            );
        }
        Ok(limit(rule.field("Max")?)?.bound)
    }
}

fn limit(node: &Node) -> Parsed<Limit> {
    let bound = node.only(&["Count", "Label"])?.field("Count")?.number_up_to(MOST_MINUTES)?;
    Ok(Limit { bound, weight: Weight::Hard })
}

/// Of two hard limits, only the stricter matters.
fn tighten(limits: &mut Limits, other: Limits) {
    limits.min = limits.min.into_iter().chain(other.min).max_by_key(|limit| limit.bound);
    limits.max = limits.max.into_iter().chain(other.max).min_by_key(|limit| limit.bound);
}

impl Terms {
    fn tighten(&mut self, other: &Self) {
        tighten(&mut self.minutes, other.minutes);
        tighten(&mut self.work, other.work);
        tighten(&mut self.rest, other.rest);
        self.weekends = self.weekends.into_iter().chain(other.weekends).min();
        let caps = self.caps.iter().chain(&other.caps).sorted_by_key(|cap| (cap.duties, cap.most));
        self.caps = caps.dedup_by(|a, b| a.duties == b.duties).copied().collect();
        let forbidden = self.forbidden.iter().copied().zip_longest(other.forbidden.iter().copied());
        self.forbidden = forbidden.map(|banned| banned.reduce(|a, b| a | b)).collect();
    }
}
