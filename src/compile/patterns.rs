//! Unwanted runs of days, typed as words.

use super::checker::Checker;
use super::codes::is_built_in;
use super::staff::Staff;
use super::{Because, Context, Period, Reason, Shifts, weight_of};
use crate::description::{self, Part, Place, key};
use crate::model::size::LONGEST_PATTERN;
use crate::model::{Anchor, Count, Duties, Pattern, Rule, Topic};

pub struct Unwanted {
    /// The one contract that it is for, if any.
    contract: Option<usize>,
    rule: Because<Rule>,
}

pub fn resolve(checker: &Checker, period: &Period, shifts: &Shifts, staff: &Staff) -> Vec<Unwanted> {
    let resolve = |(index, row): (usize, &description::Pattern)| {
        let at = Part::PATTERNS.item(index);
        checker.weight(at("weight"), Some(row.weight));
        let contract =
            row.contract.as_ref().and_then(|name| checker.find(at("contract"), &staff.contracts, name));
        let anchor = match row.starts_on.map(|day| day.weekday()) {
            None => Anchor::Anywhere,
            Some(Some(weekday)) => Anchor::Weekly(period.first(weekday)),
            Some(None) => {
                checker.complain(at("starts_on"), "expected a weekday such as Sat");
                return None;
            }
        };
        if !(1..=LONGEST_PATTERN).contains(&row.pattern.len()) {
            checker
                .complain(at("pattern"), format_args!("expected a pattern of 1 to {LONGEST_PATTERN} days"));
            return None;
        }
        let steps = row.pattern.iter().map(|day| duties(checker, at("pattern"), &key(day), shifts));
        let count =
            Count::unwanted(Topic::Patterns, vec![Pattern::new(steps, anchor)], weight_of(row.weight)?);
        let has_room = checker.has_room(at("pattern"), staff.members.len() * period.days);
        has_room.then(|| Unwanted {
            contract,
            rule: Reason::new("Patterns", [at("pattern")]).of(Rule::Count(count)),
        })
    };
    checker.description.patterns.iter().enumerate().filter_map(resolve).collect()
}

fn duties(checker: &Checker, place: Place, text: &str, shifts: &Shifts) -> Duties {
    /// Of a text that is taken apart, which bounds the depth of doing so.
    const LONGEST: usize = 1000;
    let of = |part| duties(checker, place, part, shifts);
    match (shifts.names.get(text), text.strip_prefix("not "), text.split_once(" or ")) {
        (Some(shift), ..) => Duties::shift(shift),
        (_, Some(rest), _) if text.len() < LONGEST => Duties::ANY - of(rest),
        (_, _, Some((one, others))) if text.len() < LONGEST => of(one) | of(others),
        _ if text == "work" => Duties::WORK,
        _ if text == "any" => Duties::ANY,
        _ if is_built_in(text) => {
            if !["-", "–", "—", "off", "day off"].contains(&text) {
                checker
                    .note(place, format_args!("in a pattern, `{text}` stands for any day without a shift"));
            }
            Duties::REST
        }
        _ => checker.find(place, &shifts.names, text).map_or(Duties::NONE, Duties::shift),
    }
}

pub fn rules(context: &Context, patterns: &[Unwanted], nurse: usize) -> Vec<Because<Rule>> {
    let contract = context.staff.members[nurse].contract;
    let own = patterns.iter().filter(|pattern| pattern.contract.is_none_or(|only| only == contract));
    own.map(|pattern| pattern.rule.clone()).collect()
}
