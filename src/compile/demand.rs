//! Demand and its exceptions, as posts to fill and as crews to count.

use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;

use super::checker::Checker;
use super::period::weekday;
use super::staff::Staff;
use super::{Because, Context, Gist, Period, Reason, Reasons, Shifts, weight_of};
use crate::description::{self, Exception, Level, Part, Place, RuleName, key};
use crate::model::size::LARGEST_NUMBER;
use crate::model::{ANYONE, Cover, Crew, Demand, Duties, Limits, Slot, Term, Topic, Weight, shift_of};

pub const REQUIRED_COVER: &str = "Required cover";
const WEEKDAY_FIELDS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/// Whom a row counts. Rows with the same subject give its levels.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Subject {
    shifts: Duties,
    /// None for anyone.
    skill: Option<usize>,
    among: Option<Vec<usize>>,
}

#[derive(Clone, Copy)]
struct Number {
    people: u32,
    place: Place,
    /// The row's own.
    weight: Option<description::Weight>,
}

#[derive(Clone, Copy, Default)]
struct Levels {
    /// Whether a row names the subject on this day, be it with a blank.
    is_named: bool,
    numbers: [Option<Number>; 3],
}

impl Levels {
    fn of(&self, level: Level) -> Option<Number> {
        self.numbers[level as usize]
    }
}

struct Need {
    /// Such as `Night among Senior`.
    label: Arc<str>,
    days: Vec<Levels>,
}

pub struct Needs(IndexMap<Subject, Need>);

/// The fields that Demand and Exceptions have in common.
struct Row<'a> {
    part: Part,
    index: usize,
    shifts: &'a [String],
    skill: Option<&'a String>,
    among: &'a [String],
}

impl Subject {
    /// The shift of a subject whose people each fill a post of their own.
    fn post(&self) -> Option<usize> {
        self.shifts.single().and_then(shift_of).filter(|_| self.among.is_none())
    }

    fn people(&self, staff: &Staff) -> Vec<usize> {
        let has_skill =
            |&nurse: &usize| self.skill.is_none_or(|skill| staff.members[nurse].skills.contains(&skill));
        let is_among =
            |nurse: &usize| self.among.as_ref().is_none_or(|among| among.binary_search(nurse).is_ok());
        (0..staff.members.len()).filter(has_skill).filter(is_among).collect()
    }
}

impl Needs {
    pub fn resolve(checker: &Checker, period: &Period, shifts: &Shifts, staff: &mut Staff) -> Self {
        let mut needs = Self(IndexMap::new());
        let mut seen = std::collections::HashSet::new();
        for (index, demand) in checker.description.demand.iter().enumerate() {
            let description::Demand { shift, skill, among, .. } = demand;
            let row = Row { part: Part::DEMAND, index, shifts: shift, skill: skill.as_ref(), among };
            let Some(need) = needs.entry(checker, &row, period, shifts, staff) else { continue };
            if !levels_of(demand).iter().all(|&level| seen.insert((need, level))) {
                let cause = "duplicate demand: an earlier row has this shift, skill and level";
                checker.complain(Part::DEMAND.item(index)("shift"), cause);
            }
            needs.0[need].add_weekly(checker, index, demand, period);
        }
        for (index, exception) in checker.description.exceptions.iter().enumerate() {
            let Exception { shift, skill, among, .. } = exception;
            let row = Row { part: Part::EXCEPTIONS, index, shifts: shift, skill: skill.as_ref(), among };
            if let Some(need) = needs.entry(checker, &row, period, shifts, staff) {
                needs.0[need].add_exception(checker, index, exception, period);
            }
        }
        let is_for_anyone = |(subject, need): (&Subject, &Need)| {
            subject.post().is_some()
                && subject.skill.is_none()
                && need.days.iter().any(|day| day.asks_for_people())
        };
        if needs.0.iter().any(is_for_anyone) {
            staff.skills.add(ANYONE);
        }
        needs
    }

    /// The index of a row's subject.
    fn entry(
        &mut self,
        checker: &Checker,
        row: &Row,
        period: &Period,
        shifts: &Shifts,
        staff: &Staff,
    ) -> Option<usize> {
        let at = row.part.item(row.index);
        if row.shifts.is_empty() {
            checker.complain(at("shift"), "`Shift` is empty");
        }
        let listed = shifts.listed(checker, at("shift"), row.shifts);
        let named_skill = row.skill.filter(|skill| !["", "any", ANYONE].contains(&key(skill).as_str()));
        let skill =
            named_skill.map(|skill| checker.find(at("skill"), &staff.skills, skill).ok_or(())).transpose();
        let among = (!row.among.is_empty()).then(|| staff.who(checker, at("among"), row.among));
        let subject = Subject { shifts: listed, skill: skill.ok()?, among };
        if let Some(known) = self.0.get_index_of(&subject) {
            return Some(known);
        }
        let people = if subject.post().is_some() { 1 } else { staff.members.len() };
        if listed.is_empty() || !checker.has_room(at("shift"), people * period.days) {
            return None;
        }
        let as_skill =
            subject.skill.map_or(String::new(), |skill| format!(" as {}", staff.skills.all[skill]));
        let among =
            if row.among.is_empty() { String::new() } else { format!(" among {}", row.among.join(", ")) };
        let label = format!("{}{as_skill}{among}", shifts.named(listed, " + ")).into();
        Some(self.0.insert_full(subject, Need { label, days: vec![Levels::default(); period.days] }).0)
    }

    /// An exception that asks for nobody looks as if it closed the shift, but it replaces one row only.
    pub fn note_open_rows(&self, context: &Context) {
        for (subject, need) in &self.0 {
            for (day, levels) in need.days.iter().enumerate() {
                let is_closing = |number: &Number| {
                    number.people == 0 && matches!(number.place, Place::Field { part: Part::EXCEPTIONS, .. })
                };
                let Some(closing) = levels.of(Level::Required).filter(|number| {
                    is_closing(number) && subject.skill.is_none() && subject.among.is_none()
                }) else {
                    continue;
                };
                let still_asks = |need: &Need| {
                    [Level::Required, Level::Wanted]
                        .into_iter()
                        .filter_map(|level| need.days[day].of(level))
                        .any(|number| {
                            number.people > 0
                                && matches!(number.place, Place::Field { part: Part::DEMAND, .. })
                        })
                };
                for (_, other) in
                    self.0.iter().filter(|(other, need)| other.shifts == subject.shifts && still_asks(need))
                {
                    context.checker.note(
                        closing.place,
                        format_args!("the Demand sheet still asks for {} on these days", other.label),
                    );
                }
            }
        }
    }

    /// By day: the shifts that a row names, themselves or through what they cover.
    pub fn demanded(&self, context: &Context) -> Vec<Duties> {
        let named = |day: usize| {
            let subjects = self.0.iter().filter(|(_, need)| need.days[day].is_named);
            subjects.fold(Duties::NONE, |all, (subject, _)| all | subject.shifts)
        };
        (0..context.period.days).map(|day| context.shifts.with_stand_ins(named(day))).collect()
    }

    pub fn demand(&self, context: &Context, reasons: &mut Reasons) -> Demand {
        let (days, skills) = (context.period.days, &context.staff.skills);
        let mut demand = Demand::from_fn(days, context.shifts.kinds.len(), skills.len(), |_| Cover::NONE);
        let over = context.weight(RuleName::OverCover).unwrap_or(Weight::FREE);
        for (subject, need) in &self.0 {
            let Some((shift, skill)) = subject.post().zip(subject.skill.or(skills.get(ANYONE))) else {
                continue;
            };
            for (day, levels) in need.days.iter().enumerate().filter(|(_, levels)| levels.is_named) {
                // Only a shift with posts can have too many: a study day or a long day has none.
                if need.days.iter().any(Levels::asks_for_people) {
                    (0..skills.len()).for_each(|skill| demand[Slot { day, shift, skill }].over = over);
                }
                let slot = Slot { day, shift, skill };
                let (required, wanted) = (levels.of(Level::Required), levels.of(Level::Wanted));
                let optimal = [wanted, required].into_iter().flatten().max_by_key(|number| number.people);
                let under = wanted_weight(context, wanted).unwrap_or(Weight::FREE);
                let minimum = if under == Weight::Hard { optimal } else { required };
                let people = |number: Option<Number>| number.map_or(0, |number| number.people);
                let cover = &mut demand[slot];
                (cover.minimum, cover.optimal, cover.under) =
                    (people(minimum), people(optimal), under.soft().unwrap_or(0));
                reasons.minimum.extend(minimum.map(|number| (slot, number.place)));
                reasons.optimal.extend(optimal.map(|number| (slot, number.place)));
            }
        }
        demand
    }

    /// The upper limits, and all levels of the subjects that are no posts.
    pub fn crews(&self, context: &Context) -> Vec<Because<Crew>> {
        let mut crews = Vec::new();
        for (subject, need) in &self.0 {
            let duties = context.shifts.with_stand_ins(subject.shifts);
            let people = subject.people(context.staff);
            let terms = people.into_iter().map(|nurse| Term { nurse, duties, amount: 1 }).collect_vec();
            for (day, levels) in need.days.iter().enumerate() {
                let mut add = |rule, topic, number: Number, limits| {
                    let reason = Reason::new(rule, [number.place]).with(Gist::Cover(need.label.clone()));
                    crews.push(reason.of(Crew { topic, day, terms: terms.clone(), limits }));
                };
                if let Some(most) = levels.of(Level::AtMost)
                    && let Some(weight) = most.weight.map_or(Some(Weight::Hard), weight_of)
                {
                    add("Most cover", Topic::MaximumCoverage, most, Limits::at_most(most.people, weight));
                }
                let least =
                    |level| levels.of(level).filter(|number| subject.post().is_none() && number.people > 0);
                if let Some(required) = least(Level::Required) {
                    add(
                        REQUIRED_COVER,
                        Topic::MinimumCoverage,
                        required,
                        Limits::at_least(required.people, Weight::Hard),
                    );
                }
                if let Some(wanted) = least(Level::Wanted)
                    && let Some(weight) = wanted_weight(context, Some(wanted))
                {
                    let topic =
                        if weight == Weight::Hard { Topic::MinimumCoverage } else { Topic::OptimalCoverage };
                    add(
                        RuleName::WantedCover.label(),
                        topic,
                        wanted,
                        Limits::at_least(wanted.people, weight),
                    );
                }
            }
        }
        crews
    }
}

fn levels_of(row: &description::Demand) -> Vec<Level> {
    match row.level.unwrap_or_default() {
        Level::Exactly => vec![Level::Required, Level::AtMost],
        level => vec![level],
    }
}

fn wanted_weight(context: &Context, wanted: Option<Number>) -> Option<Weight> {
    wanted.and_then(|wanted| wanted.weight).map_or(context.weight(RuleName::WantedCover), weight_of)
}

impl Levels {
    fn asks_for_people(&self) -> bool {
        self.of(Level::Required).or(self.of(Level::Wanted)).is_some()
    }
}

impl Need {
    fn add_weekly(&mut self, checker: &Checker, index: usize, row: &description::Demand, period: &Period) {
        let (at, own, weekdays) = (Part::DEMAND.item(index), levels_of(row), row.weekdays());
        checker.weight(at("weight"), row.weight);
        if own.contains(&Level::Required)
            && row.weight.is_some_and(|weight| weight != description::Weight::Hard)
        {
            checker.complain(at("weight"), "required cover is always hard; cover with a weight is `wanted`");
        }
        for (field, people) in WEEKDAY_FIELDS.into_iter().zip(weekdays).chain([("holiday", row.holiday)]) {
            checker.number(at(field), people, LARGEST_NUMBER);
        }
        for (levels, date) in self.days.iter_mut().zip(period.dates()) {
            let (field, people) = match row.holiday.filter(|_| period.holidays.contains(&date)) {
                Some(people) => ("holiday", Some(people)),
                None => (WEEKDAY_FIELDS[weekday(date)], weekdays[weekday(date)]),
            };
            levels.is_named = true;
            let number = people.map(|people| Number { people, place: at(field), weight: row.weight });
            own.iter().for_each(|&level| levels.numbers[level as usize] = number);
        }
    }

    fn add_exception(&mut self, checker: &Checker, index: usize, row: &Exception, period: &Period) {
        let (at, last) = (Part::EXCEPTIONS.item(index), row.to.unwrap_or(row.date));
        let given = [("required", row.required), ("wanted", row.wanted), ("at_most", row.at_most)];
        given.iter().for_each(|&(field, people)| checker.number(at(field), people, LARGEST_NUMBER));
        if given.iter().all(|(_, people)| people.is_none()) {
            checker.complain(at("required"), "`Required` is empty, and so are `Wanted` and `At most`");
        }
        checker.order(at("to"), Some(row.date), row.to);
        checker.note_if_bygone(at("date"), last, period.earliest);
        for day in period.days_of(row.date, last) {
            let levels = &mut self.days[day];
            levels.is_named = true;
            for (number, (field, people)) in levels.numbers.iter_mut().zip(given) {
                let weight = number.and_then(|number| number.weight);
                *number = people.map(|people| Number { people, place: at(field), weight }).or(*number);
            }
            let kept = levels.of(Level::Required).filter(|_| row.required.is_none());
            if let Some(kept) = kept.filter(|kept| row.wanted.is_some_and(|wanted| wanted < kept.people)) {
                checker.note(
                    at("required"),
                    format_args!("this is blank, so the weekday's {} are still required", kept.people),
                );
            }
        }
    }
}
