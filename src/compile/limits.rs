//! Limits on what a person does in each week, month, or run of days. They are never scaled or rounded.

use std::ops::RangeInclusive;
use std::sync::Arc;

use chrono::Datelike;
use itertools::{Itertools, iproduct};

use super::checker::Checker;
use super::contract::{given, per_step, whole_limits};
use super::period::weekday;
use super::shifts::minutes;
use super::staff::Staff;
use super::{Because, Context, Diary, Gist, Period, Reason, Shifts, Total, weight_of};
use crate::description::{self, Day, Part, Per, Place, key};
use crate::error::quoted;
use crate::model::{
    Anchor, Count, Duties, OFF, Pattern, Rule, SATURDAY, Topic, Unit, WEEK, Weight, greatest_common_divisor,
};

const WORDS: &str = "hours, shifts, nights, weekends, days off, or shifts by name";

pub struct Limit {
    index: usize,
    people: Vec<usize>,
    measure: Measure,
    noun: Arc<str>,
}

#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Hours,
    Days(Duties),
    Weekends,
}

/// Days of the period, or before it if negative.
type Days = RangeInclusive<isize>;

pub fn resolve(checker: &Checker, period: &Period, shifts: &Shifts, staff: &Staff) -> Vec<Limit> {
    let resolve = |(index, row): (usize, &description::Limit)| {
        let at = Part::LIMITS.item(index);
        let people = staff.who(checker, at("who"), &row.who);
        let (measure, noun) = measure(checker, index, row, shifts);
        check(checker, index, row, measure, period);
        let on = row.on.iter().map(|day| format!("{day:?}").replace("Holidays", "holidays")).join(", ");
        let noun = if on.is_empty() { noun } else { format!("{noun} on {on}") };
        let has_room = checker.has_room(at("what"), people.len() * period.days);
        has_room.then(|| Limit { index, people, measure, noun: noun.into() })
    };
    checker.description.limits.iter().enumerate().filter_map(resolve).collect()
}

fn measure(checker: &Checker, index: usize, row: &description::Limit, shifts: &Shifts) -> (Measure, String) {
    let place = Part::LIMITS.item(index)("what");
    let word = row.what.iter().exactly_one().ok().filter(|word| shifts.names.get(word).is_none());
    let (measure, noun) = match word.map(|word| key(word)).as_deref() {
        Some("hours" | "hour") => (Measure::Hours, "hours"),
        Some("shifts" | "shift" | "work" | "working days") => (Measure::Days(Duties::WORK), "shifts"),
        Some("nights" | "night" | "night shifts") => (Measure::Days(shifts.nights()), "nights"),
        Some("weekends" | "weekend") => (Measure::Weekends, "working weekends"),
        Some("days off" | "day off" | "off" | "rest days") => (Measure::Days(Duties::REST), "days off"),
        Some(other) if shifts.names.meant_by(other).is_none() => {
            checker.complain(place, format_args!("expected {WORDS}, found {}", quoted(other)));
            (Measure::Hours, "")
        }
        _ => {
            if row.what.is_empty() {
                checker.complain(place, format_args!("`What` is empty; expected {WORDS}"));
            }
            let listed = shifts.listed(checker, place, &row.what);
            shifts.note_stand_ins(checker, place, listed);
            return (Measure::Days(listed), format!("{} shifts", shifts.named(listed, " or ")));
        }
    };
    if measure == Measure::Days(Duties::NONE) {
        checker.note(place, "no shift counts as a night");
    }
    (measure, noun.into())
}

fn check(checker: &Checker, index: usize, row: &description::Limit, measure: Measure, period: &Period) {
    let at = Part::LIMITS.item(index);
    checker.bounds([at("min"), at("max")], row.min, row.max);
    checker.weight(at("weight"), row.weight);
    if row.min.or(row.max).is_none() {
        checker.complain(at("max"), "`Min` and `Max` are both empty");
    }
    for (field, bound) in [("min", row.min), ("max", row.max)] {
        if let Some(bound) = bound.filter(|bound| measure != Measure::Hours && bound.fract() != 0.0) {
            checker.complain(at(field), format_args!("expected a whole number, found {bound}"));
        }
    }
    if measure == Measure::Weekends && !row.on.is_empty() {
        checker.complain(at("on"), "weekends are counted whole; to count Saturdays, write `shifts` on `Sat`");
    }
    if row.on.contains(&Day::Holidays) && period.holidays.is_empty() {
        checker.note(at("on"), "the Holidays sheet has no dates");
    }
    let unanchored = |days| format!("it is not known when those begin; write `any {days} days`");
    match row.per.unwrap_or_default() {
        Per::Period | Per::Weeks(1) | Per::Months(1) | Per::AnyDays(_) => {}
        Per::Days(7) => {
            checker.complain(at("per"), "write `week` for each Monday to Sunday, or `any 7 days`")
        }
        Per::Days(days) => checker.complain(at("per"), unanchored(days)),
        Per::Weeks(weeks) => checker.complain(at("per"), unanchored(7 * weeks)),
        _ => checker.complain(at("per"), "expected period, week, month or such as any 28 days"),
    }
}

pub fn rules(context: &Context, limits: &[Limit], nurse: usize) -> Vec<Because<Rule>> {
    let mut rules = Vec::new();
    for limit in limits.iter().filter(|limit| limit.people.binary_search(&nurse).is_ok()) {
        let (row, at) = (&context.description.limits[limit.index], Part::LIMITS.item(limit.index));
        let Some(weight) = row.weight.map_or(Some(Weight::Hard), weight_of) else { continue };
        let reason = Reason::new("Limits", given([(&row.min, at("min")), (&row.max, at("max"))]));
        let own = Own { context, limit, row, nurse, diary: &context.diaries[nurse], weight, reason };
        let windows = own.windows().into_iter().filter_map(|window| Some((own.counted(&window)?, window)));
        let distinct = windows.unique_by(|(counted, _)| counted.clone());
        rules.extend(distinct.filter_map(|(counted, window)| own.rule(&window, &counted)));
    }
    rules
}

/// One row as it holds for one person.
struct Own<'a> {
    context: &'a Context<'a>,
    limit: &'a Limit,
    row: &'a description::Limit,
    nurse: usize,
    diary: &'a Diary,
    weight: Weight,
    reason: Reason,
}

impl Own<'_> {
    fn per(&self) -> Per {
        self.row.per.unwrap_or_default()
    }

    fn slides(&self) -> bool {
        matches!(self.per(), Per::AnyDays(_))
    }

    fn first_known(&self) -> isize {
        -(self.diary.history.len() as isize)
    }

    fn weekday(&self, day: isize) -> usize {
        weekday(self.context.period.date_at(day))
    }

    fn is_on(&self, day: isize) -> bool {
        self.context.period.is_on(self.context.period.date_at(day), &self.row.on)
    }

    /// Each window that has a day of the period.
    fn windows(&self) -> Vec<Days> {
        let (period, last) = (self.context.period, self.context.period.days as isize - 1);
        let around = |day: isize| match self.per() {
            Per::Period => 0..=last,
            Per::Days(_) | Per::Weeks(_) => {
                day - self.weekday(day) as isize..=day + (WEEK - 1 - self.weekday(day)) as isize
            }
            Per::AnyDays(days) => day + 1 - days as isize..=day,
            Per::Months(_) | Per::Year => {
                let date = period.date_at(day);
                day - date.day0() as isize..=day + isize::from(date.num_days_in_month()) - date.day() as isize
            }
        };
        // A sliding window that begins before what is known says nothing that the first whole one does not.
        let opens_in_weekend = self.limit.measure == Measure::Weekends && period.opens_on_sunday();
        let first = self.first_known().min(-isize::from(opens_in_weekend));
        let matters = |window: &Days| !self.slides() || *window.start() >= first || *window.end() == last;
        (0..=last).map(around).dedup().filter(matters).collect()
    }

    /// From the first to the last day of a window that counts. In a sliding window a weekend goes with its
    /// Saturday, so that any 14 days hold exactly two.
    fn counted(&self, window: &Days) -> Option<Days> {
        let by_saturday = self.limit.measure == Measure::Weekends && self.slides();
        let counts = |&day: &isize| if by_saturday { self.weekday(day) == SATURDAY } else { self.is_on(day) };
        Some(window.clone().find(counts)?..=window.clone().rfind(counts)? + isize::from(by_saturday))
    }

    fn rule(&self, window: &Days, counted: &Days) -> Option<Because<Rule>> {
        let period = self.context.period;
        let last = usize::try_from(*counted.end()).ok()?.min(period.days - 1);
        let planned = (*counted.start()).max(0) as usize..=last;
        if planned.is_empty() {
            return None;
        }
        let step = self.step();
        let in_units =
            |bound: f64| if self.limit.measure == Measure::Hours { minutes(bound) } else { bound as u32 };
        let (already, patterns) = (self.already(counted), self.patterns(counted, &planned, step));
        let largest = patterns.iter().map(|pattern| pattern.amount).max().unwrap_or(0);
        let days = || planned.clone().filter(|&day| self.is_on(day as isize));
        let absent = days().filter(|&day| !self.diary.is_available(period.date(day))).count() as u32;
        // Days of absence are days off for a minimum, but do not use up a maximum.
        let spared = if self.limit.measure == Measure::Days(Duties::REST) { absent } else { 0 };
        let max = self.row.max.map(|max| (in_units(max) + spared).saturating_sub(already) / step);
        self.note_gaps(window, counted);
        let min = self.row.min.map(|min| in_units(min).saturating_sub(already).div_ceil(step));
        let reachable = largest * (days().count() as u32 + spared - absent);
        let min = min.filter(|&min| min > 0 && self.is_due(window, min <= reachable, reachable > 0));
        let max = max.filter(|&max| max < largest * days().count() as u32);
        let (unit, weight) = match self.limit.measure {
            Measure::Hours => {
                (Unit::Minutes(step), per_step(self.context, self.at("weight"), self.weight, step))
            }
            Measure::Days(duties) => (Unit::Day(duties), self.weight),
            Measure::Weekends => (Unit::Weekend, self.weight),
        };
        let is_period = self.per() == Per::Period;
        let count = Count::new(Topic::Limits, patterns, whole_limits(min, max, Some(weight)));
        let count = Count { unit, period: (!is_period).then_some(planned), ..count };
        let (shown, scale) = (if self.slides() { counted } else { window }, 1.0 / f64::from(in_units(1.0)));
        let total = Total {
            noun: self.limit.noun.clone(),
            scale: f64::from(step) * scale,
            already: (f64::from(already) - f64::from(spared * u32::from(min.is_none()))) * scale,
            min: self.row.min,
            max: self.row.max,
            dates: (!is_period).then(|| period.date_at(*shown.start())..=period.date_at(*shown.end())),
        };
        Some(self.reason.with(Gist::Total(Box::new(total))).of(Rule::Count(count)))
    }

    fn at(&self, field: &'static str) -> Place {
        Part::LIMITS.item(self.limit.index)(field)
    }

    /// Names the two things that no choice of shifts can mend, and that the rule therefore leaves out.
    fn note_gaps(&self, window: &Days, counted: &Days) {
        let (Context { checker, period, .. }, per) = (self.context, self.per());
        if self.row.min.is_some_and(|min| min > 0.0) && !self.slides() && !self.is_known(window) {
            checker.note(
                self.at("min"),
                format_args!("the minimum is not asked of a {per} that the roster holds only in part"),
            );
        }
        let planned = (*counted.start()).max(0)..=*counted.end();
        if self.limit.measure == Measure::Hours
            && self.row.max.is_some_and(|max| self.already(&planned) > minutes(max))
        {
            let first = period.date_at(*planned.start());
            let name = &self.context.staff.people.all[self.nurse];
            checker.note(
                self.at("max"),
                format_args!("{name} passes this with work away alone, from {first} on"),
            );
        }
    }

    fn is_known(&self, window: &Days) -> bool {
        *window.start() >= self.first_known() && *window.end() < self.context.period.days as isize
    }

    /// Whether a minimum holds in a window. It needs all its days known and in post, and a day that she can work.
    /// One that the history or an absence has put out of reach is only asked of a whole planned week, month or period.
    fn is_due(&self, window: &Days, is_reachable: bool, can_work: bool) -> bool {
        let period = self.context.period;
        let is_in_post = [window.start(), window.end()]
            .iter()
            .all(|&&day| self.diary.in_post.contains(&period.date_at(day)));
        let is_firm = !self.slides() && *window.start() >= 0;
        self.is_known(window)
            && (is_in_post || self.per() == Per::Period)
            && can_work
            && (is_reachable || is_firm)
    }

    /// The minutes of a unit of hours: the most that divide an hour, every shift, and bounds in quarter hours.
    fn step(&self) -> u32 {
        let bounds =
            [self.row.min, self.row.max].into_iter().flatten().map(minutes).filter(|bound| bound % 15 == 0);
        match self.limit.measure {
            Measure::Hours => {
                greatest_common_divisor(self.context.shifts.lengths().chain(bounds).chain([60]))
            }
            _ => 1,
        }
    }

    /// What the history adds, and for hours the work away. Hours are in minutes.
    fn already(&self, counted: &Days) -> u32 {
        let (Context { period, shifts, .. }, diary) = (self.context, self.diary);
        let days = || counted.clone().filter(|&day| self.is_on(day));
        let past = || days().take_while(|&day| day < 0).filter_map(|day| Some((day, diary.before(day)?)));
        match self.limit.measure {
            Measure::Hours => {
                let planned = days().filter(|day| (0..period.days as isize).contains(day));
                let away = planned.map(|day| diary.minutes_away(shifts, period.date_at(day)));
                past().map(|(_, duty)| diary.minutes(shifts, duty)).chain(away).sum()
            }
            Measure::Days(duties) => past().filter(|&(_, duty)| duties.contains(duty)).count() as u32,
            Measure::Weekends => {
                let worked = past().filter(|&(day, duty)| duty != OFF && self.weekday(day) >= SATURDAY);
                worked.map(|(day, _)| day - self.weekday(day) as isize).dedup().count() as u32
            }
        }
    }

    fn patterns(&self, counted: &Days, planned: &RangeInclusive<usize>, step: u32) -> Vec<Pattern> {
        let Context { period, shifts, .. } = self.context;
        let amounts = match self.limit.measure {
            Measure::Hours => {
                let paid = shifts.lengths().enumerate().filter(|&(_, minutes)| minutes > 0);
                paid.map(|(shift, minutes)| (Duties::shift(shift), minutes / step)).collect()
            }
            Measure::Days(duties) => vec![(duties, 1)],
            Measure::Weekends => return self.weekend_patterns(counted, *planned.start()),
        };
        let weekdays = self.row.on.iter().filter_map(|day| day.weekday()).sorted().dedup().collect_vec();
        let holidays = planned.clone().filter(|&day| {
            !self.row.on.is_empty()
                && self.is_on(day as isize)
                && !weekdays.contains(&self.weekday(day as isize))
        });
        let anchors = weekdays.iter().map(|&weekday| Anchor::Weekly(period.first(weekday)));
        let anchors = anchors
            .chain(holidays.map(Anchor::EndsOn))
            .chain(self.row.on.is_empty().then_some(Anchor::Anywhere));
        iproduct!(anchors, &amounts)
            .map(|(anchor, &(duties, amount))| Pattern { amount, ..Pattern::new([duties], anchor) })
            .collect()
    }

    fn weekend_patterns(&self, counted: &Days, first: usize) -> Vec<Pattern> {
        let mut patterns = Count::weekends(self.context.period.first(SATURDAY), Default::default()).patterns;
        let saturday = first as isize - 1;
        let eve = self.diary.before(saturday).filter(|_| first == 0);
        // A first day that is a Sunday needs a pattern of its own, unless its weekend is counted in another way.
        let is_counted = match self.per() {
            Per::Period => eve == Some(OFF),
            _ => counted.contains(&saturday) && eve.is_some_and(|duty| duty != OFF),
        };
        if self.weekday(saturday) == SATURDAY && !is_counted {
            patterns.push(Pattern::new([Duties::WORK], Anchor::EndsOn(first)));
        }
        patterns
    }
}
