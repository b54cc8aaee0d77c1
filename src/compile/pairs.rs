//! People who work together or apart, as crews.

use std::ops::Range;

use itertools::{Itertools, iproduct};

use super::checker::Checker;
use super::staff::Staff;
use super::{Because, Context, Gist, Period, Reason, Shifts, weight_of};
use crate::description::{self, Pairing, Part};
use crate::model::{Crew, Duties, Limits, Term, Topic, Weight};

pub struct Pair {
    index: usize,
    names: Vec<usize>,
    with: Vec<usize>,
    shifts: Duties,
    days: Range<usize>,
}

pub fn resolve(checker: &Checker, period: &Period, shifts: &Shifts, staff: &Staff) -> Vec<Pair> {
    let resolve = |(index, row): (usize, &description::Pair)| {
        let at = Part::PAIRS.item(index);
        checker.order(at("to"), row.from, row.to);
        checker.weight(at("weight"), row.weight);
        if row.to.is_some_and(|to| to < checker.since && to < period.start) {
            checker.note_if_bygone(at("to"), row.to?, period.earliest);
            return None;
        }
        if row.name.is_empty() {
            checker.complain(at("name"), "`Name` is empty; write `everybody` if that is meant");
        }
        let (names, with) =
            (staff.who(checker, at("name"), &row.name), staff.who(checker, at("with"), &row.with));
        if names.len() == 1 && names == with {
            checker.complain(at("with"), "a pair needs two people");
        }
        let listed =
            if row.shift.is_empty() { Duties::WORK } else { shifts.listed(checker, at("shift"), &row.shift) };
        let days = period.days_of(row.from.unwrap_or(period.start), row.to.unwrap_or(period.end()));
        let has_room =
            checker.has_room(at("name"), names.len() * with.len() * days.len() * shifts.names.len());
        has_room.then_some(Pair { index, names, with, shifts: listed, days })
    };
    checker.description.pairs.iter().enumerate().filter_map(resolve).collect()
}

/// `demanded` holds the shifts of each day. Nobody needs a mentor on a study day.
pub fn crews(context: &Context, pairs: &[Pair], demanded: &[Duties]) -> Vec<Because<Crew>> {
    let mut crews = Vec::new();
    for pair in pairs {
        let row = &context.description.pairs[pair.index];
        let Some(weight) = row.weight.map_or(Some(Weight::Hard), weight_of) else { continue };
        let reason = Reason::new("Pairs", [Part::PAIRS.item(pair.index)("rule")]);
        for day in pair.days.clone() {
            let shifts = pair.shifts & demanded[day];
            let ties = match row.rule {
                Pairing::Together => together(context, pair, shifts),
                Pairing::Apart => apart(context, pair, shifts),
            };
            crews.extend(ties.into_iter().map(|Tie { terms, most, gist }| {
                reason.with(gist).of(Crew {
                    topic: Topic::Pairs,
                    day,
                    terms,
                    limits: Limits::at_most(most, weight),
                })
            }));
        }
    }
    crews
}

struct Tie {
    terms: Vec<Term>,
    most: u32,
    gist: Gist,
}

fn together(context: &Context, pair: &Pair, shifts: Duties) -> Vec<Tie> {
    let with = &context.description.pairs[pair.index].with;
    let with = if with.is_empty() { "anyone".into() } else { with.join(" or ") };
    let tie = |(&nurse, duty): (&usize, _)| {
        let (duties, name) = (Duties::only(duty), &context.staff.people.all[nurse]);
        let others = pair.with.iter().filter(|&&other| other != nurse);
        let others = others.map(|&nurse| Term { nurse, duties, amount: -1 });
        let gist = Gist::Pair {
            broken: format!("{name} works {} without {with}", context.shifts.named(duties, "")).into(),
            asked: format!("{name} works only with {with}").into(),
        };
        Tie { terms: [Term { nurse, duties, amount: 1 }].into_iter().chain(others).collect(), most: 0, gist }
    };
    iproduct!(&pair.names, shifts.iter().collect_vec()).map(tie).collect()
}

/// A long day shares each shift that it covers.
fn apart(context: &Context, pair: &Pair, shifts: Duties) -> Vec<Tie> {
    let meetings =
        shifts.iter().map(|duty| (duty, context.shifts.with_stand_ins(Duties::only(duty)))).collect_vec();
    let is_part_of_another = |&&(duty, duties): &&(u8, Duties)| {
        meetings.iter().any(|&(other, wider)| other != duty && duties.is_within(wider))
    };
    let widest = meetings.iter().filter(|meeting| !is_part_of_another(meeting));
    let twos =
        iproduct!(&pair.names, &pair.with).filter(|(a, b)| a != b).map(|(&a, &b)| [a.min(b), a.max(b)]);
    let tie = |(two, &(duty, duties)): ([usize; 2], &(u8, Duties))| {
        let [one, other] = two.map(|nurse| &context.staff.people.all[nurse]);
        let gist = Gist::Pair {
            broken: format!("{one} and {other} share {}", context.shifts.named(Duties::only(duty), ""))
                .into(),
            asked: format!("{one} and {other} never share a shift").into(),
        };
        Tie { terms: two.map(|nurse| Term { nurse, duties, amount: 1 }).into(), most: 1, gist }
    };
    iproduct!(twos.unique(), widest).map(tie).collect()
}
