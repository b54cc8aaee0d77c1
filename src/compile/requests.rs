//! Requests, and all else that allows or forbids a person a duty on a day.

use std::ops::RangeInclusive;

use chrono::{Days, NaiveDate, NaiveTime};

use super::checker::Checker;
use super::codes::{Code, Codes};
use super::staff::Staff;
use super::{Because, Context, Gist, Period, Reason, Shifts, weight_of};
use crate::description::{self, Meaning, Names, Part, Place, RuleName, key};
use crate::model::{Duties, OFF, Topic, WEEK, Weight, Wish};

/// An absence is followed so far into the past, and a week past the period, to tell what its days are worth.
const DAYS_BEFORE: u64 = 366;
/// A request so many days after the period has most likely a mistyped year.
const FAR_AHEAD: u64 = 2 * 366;

pub struct Request {
    pub place: Place,
    pub people: Vec<usize>,
    /// In order, as far as they can matter.
    pub dates: Vec<NaiveDate>,
    pub ask: Ask,
    /// It is meant for no day and person in particular, so it gives way to her absences.
    is_standing: bool,
}

pub enum Ask {
    /// An absence, or work away.
    Mark(Code),
    Wish {
        avoid: Duties,
        weight: Option<description::Weight>,
    },
}

impl Request {
    pub fn resolve_all(
        checker: &Checker,
        period: &Period,
        shifts: &Shifts,
        codes: &Codes,
        staff: &Staff,
    ) -> Vec<Self> {
        let resolve = |(index, row): (usize, &description::Request)| {
            let at = Part::REQUESTS.item(index);
            checker.order(at("to"), row.from, row.to);
            checker.weight(at("weight"), row.weight);
            let (span, ask) = (span(row, period), ask(checker, index, row, shifts, codes));
            let has_left = |name: &String| *span.end() < checker.since && staff.named(name).is_none();
            if let Some(name) = row.name.iter().find(|name| has_left(name)) {
                checker
                    .note(at("name"), format_args!("{name} is not in Staff; the request lies in the past"));
                return None;
            }
            checker.note_if_bygone(at("from"), *span.end(), period.earliest);
            if *span.start() > period.end() + Days::new(FAR_AHEAD) {
                checker.note(
                    at("from"),
                    format_args!("this begins on {}, years after the period", span.start()),
                );
            }
            let people = staff.who(checker, at("name"), &row.name);
            let first = *span.start().max(&(period.start - Days::new(DAYS_BEFORE)));
            let last = *span.end().min(&period.date(period.days + WEEK));
            let dates = first.iter_days().take_while(|&date| date <= last);
            let dates: Vec<_> = dates.filter(|&date| period.is_on(date, &row.on)).collect();
            let is_standing = row.from.is_none() || !row.on.is_empty() || people.len() > 1;
            let has_room = checker.has_room(at("request"), people.len() * dates.len());
            has_room.then_some(Self { place: at("request"), people, dates, ask: ask?, is_standing })
        };
        checker.description.requests.iter().enumerate().filter_map(resolve).collect()
    }
}

/// A single date stands for that day, or with weekdays for the time from then on.
fn span(row: &description::Request, period: &Period) -> RangeInclusive<NaiveDate> {
    let open_end = row.from.filter(|_| row.on.is_empty()).unwrap_or(period.end());
    row.from.unwrap_or(period.start)..=row.to.unwrap_or(open_end)
}

fn ask(
    checker: &Checker,
    index: usize,
    row: &description::Request,
    shifts: &Shifts,
    codes: &Codes,
) -> Option<Ask> {
    let at = Part::REQUESTS.item(index);
    let listed =
        if row.shift.is_empty() { Duties::WORK } else { shifts.listed(checker, at("shift"), &row.shift) };
    let wish = |avoid| {
        if row.name.is_empty() {
            checker.note(at("name"), "the request has no name, so it holds for everybody");
        }
        Some(Ask::Wish { avoid, weight: row.weight })
    };
    let text =
        if key(&row.request) == "holiday" && codes.get("holiday").is_none() { "leave" } else { &row.request };
    let Some(code) = codes.get(text) else {
        if ["work", "on"].contains(&key(text).as_str()) {
            return wish(Duties::ANY - listed);
        }
        let kinds = Names::of("request", ["leave", "sick", "off", "work"]);
        let cause = kinds.find(text).err().unwrap_or_default();
        let or_code = if kinds.meant_by(text).is_none() { ", or a code of the Codes sheet" } else { "" };
        checker.complain(at("request"), format_args!("{cause}{or_code}"));
        return None;
    };
    if code.meaning == Meaning::Off {
        // Whoever asks not to have the late shift does not want the long day that covers it.
        return wish(shifts.with_stand_ins(listed));
    }
    if row.name.is_empty() {
        checker.complain(at("name"), "`Name` is empty; write `everybody` if that is meant");
    }
    if row.from.is_none() && row.to.is_none() && row.on.is_empty() {
        checker.note(at("from"), format_args!("{text} has no dates, so it holds for the whole period"));
    }
    if !row.shift.is_empty() {
        checker.note(at("shift"), format_args!("{text} takes the whole day, whatever the shift"));
    }
    if row.weight.is_some_and(|weight| weight != description::Weight::Hard) {
        checker
            .note(at("weight"), format_args!("{text} is always kept, whatever its weight; a wish is `off`"));
    }
    Some(Ask::Mark(code.clone()))
}

/// `demanded` holds, by day, the shifts that the solver may choose.
pub fn wishes(
    context: &Context,
    requests: &[Request],
    demanded: &[Duties],
    nurse: usize,
) -> Vec<Because<Wish>> {
    let mut wishes = asked(context, requests, nurse);
    let mut allowed = demanded.to_vec();
    // Whoever asks for a shift by name may have it, though no demand names it.
    for Wish { day, avoid, .. } in wishes.iter().map(|wish| wish.it).filter(|wish| wish.avoid != Duties::REST)
    {
        if avoid.contains(OFF) {
            allowed[day] = allowed[day] | (Duties::ANY - avoid);
        }
    }
    wishes.extend((0..context.period.days).filter_map(|day| barred(context, nurse, day, allowed[day])));
    wishes.extend((0..context.period.days).filter_map(|day| night_before_leave(context, nurse, day)));
    wishes
}

fn asked(context: &Context, requests: &[Request], nurse: usize) -> Vec<Because<Wish>> {
    let (period, diary) = (context.period, &context.diaries[nurse]);
    let mut wishes = Vec::new();
    for request in requests.iter().filter(|request| request.people.binary_search(&nurse).is_ok()) {
        let Ask::Wish { avoid, weight } = request.ask else { continue };
        let weight = weight.map_or(context.weight(RuleName::Requests), weight_of).unwrap_or(Weight::FREE);
        let reason = Reason::new(RuleName::Requests.label(), [request.place]);
        let gives_way =
            |date| request.is_standing && (!diary.is_available(date) || diary.mark(date).is_some());
        for &date in request.dates.iter().filter(|&&date| (period.start..=period.end()).contains(&date)) {
            let wish = Wish { topic: Topic::Preferences, day: period.day(date) as usize, avoid, weight };
            wishes.extend((!gives_way(date)).then(|| reason.of(wish)));
        }
    }
    wishes
}

/// What no weight can buy on a day: work while she is absent, and a shift that only people may type.
fn barred(context: &Context, nurse: usize, day: usize, allowed: Duties) -> Option<Because<Wish>> {
    let (diary, date) = (&context.diaries[nurse], context.period.date(day));
    let hard = |topic, avoid| Wish { topic, day, avoid, weight: Weight::Hard };
    if !diary.in_post.contains(&date) {
        let place = Part::STAFF.item(nurse)(if date < *diary.in_post.start() { "from" } else { "to" });
        return Some(
            Reason::new("Time in post", [place]).with(Gist::OutOfPost).of(hard(Topic::Leave, Duties::WORK)),
        );
    }
    if let Some(mark) = diary.mark(date) {
        return Some(match mark.meaning {
            Meaning::Away => Reason::new("Work away", [mark.place])
                .of(hard(Topic::Fixed, Duties::ANY - Duties::only(mark.duty))),
            meaning => Reason::new("Leave", [mark.place])
                .with(Gist::Absent(meaning))
                .of(hard(Topic::Leave, Duties::WORK)),
        });
    }
    let undemanded = context.shifts.such_that(|_| true) - allowed;
    if diary.typed(date).is_some_and(|duty| undemanded.contains(duty)) {
        return diary.pin(context.period, day);
    }
    let reason = || Reason::new("Shifts without demand", []).with(Gist::Undemanded);
    (!undemanded.is_empty()).then(|| reason().of(hard(Topic::Fixed, undemanded)))
}

fn night_before_leave(context: &Context, nurse: usize, day: usize) -> Option<Because<Wish>> {
    let (diary, period) = (&context.diaries[nurse], context.period);
    let absence = diary.absence(period.date(day + 1)).filter(|_| diary.is_available(period.date(day)))?;
    let avoid = context
        .shifts
        .such_that(|kind| kind.clock.end <= kind.clock.start && kind.clock.end > NaiveTime::MIN);
    let wish = Wish {
        topic: Topic::NightBeforeLeave,
        day,
        avoid,
        weight: context.weight(RuleName::NightBeforeLeave)?,
    };
    let reason = Reason::weighted(RuleName::NightBeforeLeave, [absence.place]).with(Gist::NightBeforeLeave);
    (!avoid.is_empty()).then(|| reason.of(wish))
}
