//! Solution files: INRC-I's `Solution`, and the `Roster` of the other two families.

use std::path::Path;

use chrono::Days;
use indexmap::IndexMap;
use itertools::Itertools;

use super::dated::Period;
use super::{Benchmark, Family};
use crate::error::Result;
use crate::formats::tree::Node;
use crate::formats::{Parsed, files, markup, quoted, xml_escaped};
use crate::model::{Assignment, Cost, Post, Roster};

fn holds_work(node: &Node) -> bool {
    ["Assign", "Assignment"].iter().any(|name| node.name.eq_ignore_ascii_case(name))
        || node.children.iter().any(holds_work)
}

impl Benchmark {
    pub fn read_roster(&self, path: &Path) -> Result<Roster> {
        let root = markup::from_xml(&files::read(path)?);
        root.and_then(|root| self.roster(&root)).map_err(|mistake| mistake.in_file(path))
    }

    fn roster(&self, root: &Node) -> Parsed<Roster> {
        let expected = if self.family == Family::Inrc1 { "Solution" } else { "Roster" };
        if !root.name.eq_ignore_ascii_case(expected) {
            return Err(root.mistake(format_args!(
                "expected a `{expected}` for this instance, found {}",
                quoted(&root.name)
            )));
        }
        let staff: IndexMap<_, _> = self.ward.nurses.iter().map(|nurse| (nurse.name.clone(), ())).collect();
        let shifts: IndexMap<_, _> = self.ward.shifts.iter().map(|shift| (shift.clone(), ())).collect();
        let mut roster = Roster::empty(staff.len(), self.ward.days());
        let mut assign = |nurse: &Node, entry: &Node, shift: &str| -> Parsed<()> {
            let post = Post { shift: entry.field(shift)?.among(&shifts, "shift type")?, skill: 0 };
            roster.assign(Assignment {
                nurse: nurse.among(&staff, "employee")?,
                day: self.day_of(entry)?,
                post,
            });
            Ok(())
        };
        if self.family == Family::Inrc1 {
            root.only(&["SchedulingPeriodID", "Competitor", "SoftConstraintsPenalty", "Assignment"])?;
            if let Some(id) = root.optional("SchedulingPeriodID")?.filter(|id| id.text != self.ward.name) {
                return Err(id.unexpected(format_args!("`{}`, the instance given,", self.ward.name)));
            }
            root.all("Assignment")
                .try_for_each(|entry| assign(entry.field("Employee")?, entry, "ShiftType"))?;
        }
        for employee in root.all("Employee") {
            let id = employee.only(&["ID", "Assign"])?.field("ID")?;
            employee.all("Assign").try_for_each(|entry| assign(id, entry, "Shift"))?;
        }
        // Other tools add who found the roster, its cost and its violations.
        root.children.iter().filter(|child| !holds_work(child)).for_each(Node::pass_over);
        root.require_all_read()?;
        Ok(roster)
    }

    fn day_of(&self, entry: &Node) -> Parsed<usize> {
        let days = self.ward.days();
        match self.start.filter(|_| !entry.has("Day")) {
            None => entry.field("Day")?.index(days),
            Some(start) => {
                let date = entry.field("Date")?;
                Period { start, days }
                    .day(date)?
                    .ok_or_else(|| date.unexpected(format_args!("one of the {days} days from {start}")))
            }
        }
    }

    /// `cost` is absent for a roster that breaks a hard rule.
    pub fn write_roster(&self, path: &Path, roster: &Roster, cost: Option<Cost>) -> Result<()> {
        let nurse = |index: usize| xml_escaped(&self.ward.nurses[index].name);
        let shift = |a: &Assignment| xml_escaped(&self.ward.shifts[a.post.shift]);
        let body = match self.start.filter(|_| self.family == Family::Inrc1) {
            Some(start) => {
                let mut entries = roster.assignments().sorted_by_key(|a| a.day).map(|a| {
                    let (date, nurse, shift) = (start + Days::new(a.day as u64), nurse(a.nurse), shift(&a));
                    format!("  <Assignment><Date>{date}</Date><Employee>{nurse}</Employee><ShiftType>{shift}</ShiftType></Assignment>\n")
                });
                format!(
                    "<Solution>\n  <SchedulingPeriodID>{}</SchedulingPeriodID>\n  <Competitor>wardplan</Competitor>\n  \
                     <SoftConstraintsPenalty>{}</SoftConstraintsPenalty>\n{}</Solution>",
                    xml_escaped(&self.ward.name),
                    cost.unwrap_or(0),
                    entries.join("")
                )
            }
            None => {
                let by_nurse = roster.assignments().into_group_map_by(|a| a.nurse);
                let mut employees = (0..self.ward.nurses.len()).map(|index| {
                    let own = by_nurse.get(&index).into_iter().flatten();
                    let mut entries = own.map(|a| {
                        format!("    <Assign><Day>{}</Day><Shift>{}</Shift></Assign>\n", a.day, shift(a))
                    });
                    format!("  <Employee ID=\"{}\">\n{}  </Employee>\n", nurse(index), entries.join(""))
                });
                format!(
                    "<Roster xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\" xsi:noNamespaceSchemaLocation=\"Roster.xsd\">\n  \
                     <SchedulingPeriodFile>{}</SchedulingPeriodFile>\n{}</Roster>",
                    xml_escaped(&self.file),
                    employees.join("")
                )
            }
        };
        let mark = if cost.is_none() { "<!-- BEST EFFORT: this roster breaks a hard rule -->\n" } else { "" };
        files::write(path, &format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{mark}{body}\n"))
    }
}
