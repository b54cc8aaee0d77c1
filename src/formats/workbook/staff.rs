//! The Staff sheet.

use itertools::Itertools;

use super::grid::COVER_MARK;
use super::layout::STAFF;
use crate::formats::sheets::{Book, Mistakes, Names, Table, key};
use crate::formats::{MOST_KINDS, MOST_NURSES};
use crate::model::{Nurse, Past};

pub struct Staff {
    pub people: Names,
    pub skills: Names,
    /// Still without rules and wishes, each with her contract.
    pub nurses: Vec<(Nurse, usize)>,
}

impl Staff {
    pub fn read(book: &Book, contracts: &Names, mistakes: &Mistakes) -> Self {
        let mut staff = Self {
            people: Names::new("person", MOST_NURSES),
            skills: Names::new("skill", MOST_KINDS),
            nurses: Vec::new(),
        };
        let Some(table) = Table::find(book, &STAFF, mistakes) else {
            (staff.people.is_complete, staff.skills.is_complete) = (false, false);
            return staff;
        };
        for line in table.lines() {
            let contract = line.get("Contract").required().among(contracts);
            let skills =
                line.get("Skills").list().iter().map(|skill| staff.skills.add(skill)).unique().collect();
            if staff.skills.len() > MOST_KINDS {
                line.get("Skills")
                    .complain(format_args!("there are more than the limit of {MOST_KINDS} skills"));
            }
            let [assignments, weekends] =
                ["Shifts so far", "Weekends so far"].map(|heading| line.get(heading).whole().unwrap_or(0));
            if key(&line.get("Name").text()).starts_with(&key(COVER_MARK)) {
                line.get("Name").complain(format_args!("a name cannot start with `{COVER_MARK}`"));
            }
            if let Some(index) = line.get("Name").define(&mut staff.people) {
                let (name, past) =
                    (staff.people.all[index].clone(), Past { assignments, weekends, stretches: Vec::new() });
                staff.nurses.push((
                    Nurse { name, skills, rules: Vec::new(), wishes: Vec::new(), past },
                    contract.unwrap_or(0),
                ));
            }
        }
        if table.lines().next().is_none() {
            table.at(table.header + 1, 0).complain("expected at least one person");
        }
        staff
    }
}
