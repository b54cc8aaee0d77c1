//! Rest by the clock: between any two shifts, and one long rest in each week.

use std::iter::repeat_n;

use chrono::{NaiveTime, Timelike};
use itertools::Itertools;

use super::shifts::minutes;
use super::{Because, Context, Diary, Gist, Kind, Reason};
use crate::description::{Part, Place, RuleName};
use crate::model::{Anchor, Count, Duties, Limits, OFF, Pattern, Rule, Topic, WEEK};

const DAY: isize = 24 * 60;

/// In minutes from the midnight at which its day begins.
fn start(kind: &Kind) -> isize {
    since_midnight(kind.clock.start)
}

fn end(kind: &Kind) -> isize {
    since_midnight(kind.clock.end) + if kind.clock.end <= kind.clock.start { DAY } else { 0 }
}

fn since_midnight(time: NaiveTime) -> isize {
    time.num_seconds_from_midnight() as isize / 60
}

/// Shifts that overlap never follow each other, and the least rest reaches across days off.
pub fn successions(context: &Context) -> Option<Because<Rule>> {
    let (shifts, hours) = (context.shifts, context.description.settings.least_rest_hours);
    let least = hours.map_or(0, minutes) as isize;
    let too_soon = |first: &Kind, days_off: usize| {
        shifts.such_that(|next| (days_off as isize + 1) * DAY + start(next) - end(first) < least)
    };
    let next = shifts.kinds.iter().map(|first| too_soon(first, 0) | first.not_next).collect_vec();
    let mut count = Count::successions(&next, context.weight(RuleName::Successions)?);
    for (shift, first) in shifts.kinds.iter().enumerate() {
        for days_off in (1..).take_while(|&days_off| !too_soon(first, days_off).is_empty()) {
            let steps = [Duties::shift(shift)].into_iter().chain(repeat_n(Duties::REST, days_off));
            count.patterns.push(Pattern::new(steps.chain([too_soon(first, days_off)]), Anchor::Anywhere));
        }
    }
    let named = shifts.kinds.iter().positions(|kind| !kind.not_next.is_empty());
    let places = named.map(|shift| Part::SHIFTS.item(shift)("not_followed_by"));
    let places = places.chain(hours.map(|_| Place::Setting("least_rest_hours")));
    Some(Reason::weighted(RuleName::Successions, places).with(Gist::Succession).of(Rule::Count(count)))
}

/// A way to have the weekly rest: duties from a day of the week on, where −1 is the Sunday before it.
struct Way {
    first: isize,
    steps: Vec<Duties>,
}

/// The rest lies wholly within a Monday to Sunday. Days that are not known are taken to be days off.
pub fn weekly(context: &Context, nurse: usize) -> Vec<Because<Rule>> {
    let hours = context.description.settings.least_weekly_rest_hours.filter(|&hours| hours > 0.0);
    let Some((hours, weight)) = hours.zip(context.weight(RuleName::WeeklyRest)) else { return Vec::new() };
    let (period, ways) = (context.period, ways(context, minutes(hours) as isize));
    let reason = Reason::weighted(RuleName::WeeklyRest, [Place::Setting("least_weekly_rest_hours")]);
    let rule = |monday: isize| {
        let mut patterns = Vec::new();
        for way in &ways {
            match planned_part(way, monday, &context.diaries[nurse], period.days) {
                Some(pattern) if pattern.steps.is_empty() => return None,
                pattern => patterns.extend(pattern),
            }
        }
        let days =
            (monday - 1).max(0) as usize..=((monday + WEEK as isize - 1) as usize).min(period.days - 1);
        // With no way left, it is the history that has missed the rest.
        let count = Count::new(Topic::WeeklyRest, patterns, Limits::at_least(1, weight));
        let reason = reason.with(Gist::WeeklyRest { hours, monday: period.date_at(monday) });
        (!count.patterns.is_empty()).then(|| reason.of(Rule::Count(Count { period: Some(days), ..count })))
    };
    let first_monday = -(super::period::weekday(period.start) as isize);
    (first_monday..period.days as isize).step_by(WEEK).filter_map(rule).collect()
}

/// One for each day and each time at which a rest can begin.
fn ways(context: &Context, least: isize) -> Vec<Way> {
    let shifts = context.shifts;
    let mut ways = Vec::new();
    for first in -1..WEEK as isize {
        // What ends before Monday begins is as good as a day off.
        let is_eve = first == -1;
        let ends =
            shifts.kinds.iter().map(end).chain(is_eve.then_some(DAY)).filter(|&end| !is_eve || end >= DAY);
        for ended in ends.sorted().dedup() {
            let until = first * DAY + ended + least;
            if until > WEEK as isize * DAY {
                continue;
            }
            let before = shifts.such_that(|kind| end(kind) <= ended)
                | if is_eve { Duties::REST } else { Duties::NONE };
            let free = |day: isize| Duties::REST | shifts.such_that(|kind| day * DAY + start(kind) >= until);
            let after = (first + 1..).take_while(|day| day * DAY < until).map(free);
            ways.push(Way { first, steps: [before].into_iter().chain(after).collect() });
        }
    }
    ways
}

/// Its steps in the period, unless a day outside rules it out.
fn planned_part(way: &Way, monday: isize, diary: &Diary, days: usize) -> Option<Pattern> {
    let dated = way.steps.iter().copied().zip(monday + way.first..);
    let (inside, outside): (Vec<_>, Vec<_>) = dated.partition(|(_, day)| (0..days as isize).contains(day));
    let fits = |&(step, day): &(Duties, isize)| step.contains(diary.before(day).unwrap_or(OFF));
    let last = inside.last().map_or(0, |&(_, day)| day as usize);
    outside.iter().all(fits).then(|| Pattern::new(inside.iter().map(|&(step, _)| step), Anchor::EndsOn(last)))
}
