//! The people, and the names by which groups of them are meant.

use itertools::Itertools;

use super::checker::Checker;
use super::contract;
use crate::description::{Holiday, Names, Part, Person, Place, is_misspelling, key};
use crate::model::ANYONE;
use crate::model::size::{LARGEST_NUMBER, MOST_KINDS, MOST_NURSES};

const EVERYBODY: [&str; 5] = ["all", "everyone", "everybody", "anyone", "all staff"];

pub struct Staff {
    pub people: Names,
    pub skills: Names,
    pub contracts: Names,
    pub members: Vec<Member>,
}

pub struct Member {
    pub contract: usize,
    pub skills: Vec<usize>,
}

impl Staff {
    pub fn resolve(checker: &Checker) -> Self {
        let description = checker.description;
        let [people, skills, contracts] = ["person", "skill", "contract"].map(Names::new);
        let mut staff = Self { people, skills, contracts, members: Vec::new() };
        let (last, last_contract) = (Part::STAFF.item(MOST_NURSES), Part::CONTRACTS.item(MOST_NURSES));
        if !checker.fits(last("name"), description.staff.len(), MOST_NURSES, "people")
            || !checker.fits(last_contract("contract"), description.contracts.len(), MOST_NURSES, "contracts")
        {
            return staff;
        }
        if description.staff.is_empty() {
            checker.complain(Part::STAFF.item(0)("name"), "expected at least one person");
        }
        for (index, contract) in description.contracts.iter().enumerate() {
            checker.define(Part::CONTRACTS.item(index)("contract"), &mut staff.contracts, &contract.contract);
            contract::check(checker, index, contract);
        }
        description.staff.iter().enumerate().for_each(|(index, person)| staff.add(checker, index, person));
        let is_person =
            |holiday: &Holiday| holiday.name.as_ref().is_some_and(|name| staff.people.get(name).is_some());
        if let Some(index) = description.holidays.iter().position(is_person) {
            let cause = "this is read as a public holiday; a person's leave is a row of Requests";
            checker.note(Part::HOLIDAYS.item(index)("name"), cause);
        }
        staff.note_odd_skills(checker);
        if staff.members.iter().any(|member| member.skills.is_empty()) {
            staff.skills.add(ANYONE);
        }
        staff
    }

    fn add(&mut self, checker: &Checker, index: usize, person: &Person) {
        let at = Part::STAFF.item(index);
        checker.define(at("name"), &mut self.people, &person.name);
        checker.number(at("fte"), person.fte, 2);
        checker.number(at("hours_carried"), person.hours_carried.map(f64::abs), LARGEST_NUMBER);
        checker.number(at("shifts_so_far"), person.shifts_so_far, LARGEST_NUMBER);
        checker.number(at("weekends_so_far"), person.weekends_so_far, LARGEST_NUMBER);
        checker.order(at("to"), person.from, person.to);
        person.skills.iter().for_each(|skill| checker.name(at("skills"), skill));
        if person.skills.iter().any(|skill| skill.contains([',', ';', '|'])) {
            checker.complain(at("skills"), "a skill's name cannot hold a comma; list each skill by itself");
        }
        let skills = person.skills.iter().map(|skill| self.skills.add(skill)).unique().collect();
        checker.fits(at("skills"), self.skills.len(), MOST_KINDS, "skills");
        let contract = checker.find(at("contract"), &self.contracts, &person.contract).unwrap_or(0);
        self.members.push(Member { contract, skills });
    }

    /// Any word is a skill, so a mistyped one would quietly take a person out of the rules for the right one.
    fn note_odd_skills(&self, checker: &Checker) {
        let holders =
            |skill: usize| self.members.iter().positions(move |member| member.skills.contains(&skill));
        // `Band 5` and `Team A` differ from their neighbours on purpose.
        let stem = |name: &str| {
            key(name).split(|c: char| !c.is_alphabetic()).filter(|word| word.len() > 2).join(" ")
        };
        for (skill, name) in self.skills.all.iter().enumerate().take(MOST_KINDS) {
            let is_meant = |&(other, meant): &(usize, &String)| {
                let is_part = name.split(['/', '+', '&']).any(|part| key(part) == key(meant));
                let is_near = is_misspelling(name, meant)
                    && stem(name) != stem(meant)
                    && holders(other).count() >= holders(skill).count();
                other != skill && (is_part || is_near)
            };
            if let Some((holder, (_, meant))) =
                holders(skill).next().zip(self.skills.all.iter().enumerate().find(is_meant))
            {
                checker.note(
                    Part::STAFF.item(holder)("skills"),
                    format_args!("`{name}` is taken for another skill than `{meant}`"),
                );
            }
        }
    }

    /// The skills in which she can fill a post, in order.
    pub fn posts(&self, nurse: usize) -> Vec<usize> {
        self.members[nurse].skills.iter().copied().chain(self.skills.get(ANYONE)).sorted().dedup().collect()
    }

    /// The people that a name stands for: a person, or else all who have that skill or that contract. `not` before it
    /// stands for all others.
    pub fn named(&self, name: &str) -> Option<Vec<usize>> {
        if let Some(person) = self.people.get(name) {
            return Some(vec![person]);
        }
        let skill = self.skills.get(name).filter(|_| key(name) != ANYONE);
        let contract = self.contracts.get(name);
        if skill.or(contract).is_none() {
            let name = key(name);
            let others = name
                .strip_prefix("not ")
                .filter(|rest| !rest.starts_with("not "))
                .and_then(|rest| self.named(rest));
            let others = others.or(EVERYBODY.contains(&name.as_str()).then(Vec::new))?;
            return Some(self.everybody().into_iter().filter(|person| !others.contains(person)).collect());
        }
        let belongs = |member: &Member| {
            contract == Some(member.contract) || skill.is_some_and(|skill| member.skills.contains(&skill))
        };
        Some(self.members.iter().positions(belongs).collect())
    }

    fn everybody(&self) -> Vec<usize> {
        (0..self.members.len()).collect()
    }

    /// The people of a who, in order. No name stands for everybody.
    pub fn who(&self, checker: &Checker, place: Place, names: &[String]) -> Vec<usize> {
        if names.is_empty() {
            return self.everybody();
        }
        let people_of = |name: &String| {
            let people = self.named(name);
            match &people {
                None if !checker.has_had_enough() => checker.complain(place, self.unknown(name)),
                Some(people) if people.is_empty() => {
                    checker.note(place, format_args!("nobody has the contract {name}"))
                }
                _ => {}
            }
            people.unwrap_or_default()
        };
        // In a list, `not` takes people away: `Nurse, not Senior`.
        let is_exclusion = |name: &&String| {
            key(name).starts_with("not ")
                && [&self.people, &self.skills, &self.contracts].iter().all(|names| names.get(name).is_none())
        };
        let (exclusions, others): (Vec<_>, Vec<_>) = names.iter().partition(is_exclusion);
        let mut people = if others.is_empty() {
            self.everybody()
        } else {
            others.into_iter().flat_map(people_of).sorted().dedup().collect()
        };
        for remaining in exclusions.into_iter().map(people_of) {
            people.retain(|person| remaining.binary_search(person).is_ok());
        }
        people
    }

    fn unknown(&self, name: &str) -> String {
        let group = [&self.skills, &self.contracts].into_iter().find(|names| names.meant_by(name).is_some());
        match group.filter(|_| self.people.meant_by(name).is_none()) {
            Some(names) => names.find(name).err().unwrap_or_default(),
            None => self.people.find(name).err().unwrap_or_default(),
        }
    }
}
