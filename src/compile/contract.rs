//! A contract as one person's rules: scaled to the period, to her FTE and her time in post, and less her absences.

use itertools::Itertools;

use super::checker::Checker;
use super::diary::PAID_DAYS;
use super::shifts::minutes;
use super::{Because, Context, Diary, Gist, Period, Reason, Shifts, Total};
use crate::description::{self, Contract, Description, Part, Per, Person, Place, RuleName, key};
use crate::model::size::LARGEST_NUMBER;
use crate::model::{
    Anchor, Count, Duties, Limit, Limits, OFF, Pattern, Rule, Runs, SATURDAY, Streak, Topic, WEEK, Weight,
    greatest_common_divisor,
};

/// The least and the most of something that is due in the period. Either may be negative.
#[derive(Clone, Copy, Default)]
pub struct Due {
    pub min: Option<f64>,
    pub max: Option<f64>,
}

impl Due {
    fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self { min: self.min.map(&change), max: self.max.map(&change) }
    }

    /// How far an amount lies above the most (+) or below the least (−).
    pub fn balance(self, amount: f64) -> f64 {
        self.max.map_or(0.0, |max| (amount - max).max(0.0))
            + self.min.map_or(0.0, |min| (amount - min).min(0.0))
    }

    /// In whole units, rounded outwards.
    fn limits(self, weight: Option<Weight>) -> Limits {
        const ROUNDING: f64 = 1e-6;
        let whole = |bound: f64| bound.min(1e7) as u32;
        let min = self.min.map(|min| whole((min + ROUNDING).floor()));
        whole_limits(min, self.max.map(|max| whole((max - ROUNDING).ceil())), weight)
    }
}

pub fn check(checker: &Checker, index: usize, contract: &Contract) {
    let (at, c) = (Part::CONTRACTS.item(index), contract);
    checker.bounds([at("min_hours"), at("max_hours")], c.min_hours, c.max_hours);
    checker.bounds([at("min_shifts"), at("max_shifts")], c.min_shifts, c.max_shifts);
    checker.number(at("hours_tolerance"), c.hours_tolerance, LARGEST_NUMBER);
    if c.hours_tolerance.is_some() && c.min_hours.or(c.max_hours).is_none() {
        checker.complain(at("hours_tolerance"), "a tolerance needs `Min hours` or `Max hours`");
    }
    checker.number(at("max_nights"), c.max_nights, LARGEST_NUMBER);
    checker.number(at("max_weekends"), c.max_weekends, LARGEST_NUMBER);
    checker.bounds(
        [at("min_days_in_a_row"), at("max_days_in_a_row")],
        c.min_days_in_a_row,
        c.max_days_in_a_row,
    );
    let of_rest = [at("min_days_off_in_a_row"), at("max_days_off_in_a_row")];
    checker.bounds(of_rest, c.min_days_off_in_a_row, c.max_days_off_in_a_row);
    note_if_taken_for_a_cap(checker, index, contract);
    note_if_per_looks_wrong(checker, index, contract);
    if let Some(per @ Per::AnyDays(_)) = c.per {
        checker.complain(
            at("per"),
            format_args!("a contract's totals are averages; a limit in {per} is a row of Limits"),
        );
    }
}

/// A hard maximum per week reads like a cap on each week, which it is not.
fn note_if_taken_for_a_cap(checker: &Checker, index: usize, contract: &Contract) {
    let Description { settings, rules, limits, .. } = checker.description;
    let is_weekly =
        contract.per == Some(Per::Weeks(1)) && (settings.end - settings.start).num_days() >= WEEK as i64;
    let maxima = [
        (RuleName::Hours, "max_hours", contract.max_hours),
        (RuleName::Shifts, "max_shifts", contract.max_shifts),
    ];
    for (rule, field, _) in maxima.into_iter().filter(|(_, _, max)| is_weekly && max.is_some()) {
        let has_cap =
            limits.iter().flat_map(|limit| limit.what.iter()).any(|what| key(what) == key(rule.label()));
        if rules.get(&rule) == Some(&description::Weight::Hard) && !has_cap {
            let cause = "this is an average over the period; a cap on each week is a row of Limits";
            checker.note(Part::CONTRACTS.item(index)(field), cause);
        }
    }
}

/// Hours that were meant for a week but hold for a month, or the other way round.
fn note_if_per_looks_wrong(checker: &Checker, index: usize, contract: &Contract) {
    const LONGEST_USUAL_WEEK: f64 = 60.0;
    const LONGEST_WEEK: f64 = 100.0;
    let (settings, at) = (&checker.description.settings, Part::CONTRACTS.item(index));
    let days = (settings.end - settings.start).num_days() + 1;
    let contracts = checker.description.contracts.iter();
    let largest = contracts.filter_map(|other| other.max_hours.or(other.min_hours)).fold(0.0, f64::max);
    let Some(hours) = contract.max_hours.or(contract.min_hours) else { return };
    let place = at(if contract.max_hours.is_some() { "max_hours" } else { "min_hours" });
    match contract.per {
        None if days >= 3 * WEEK as i64
            && hours == largest
            && (1.0..=LONGEST_USUAL_WEEK).contains(&hours) =>
        {
            checker
                .note(place, format_args!("`Per` is blank, so these {hours} hours are for all {days} days"))
        }
        Some(Per::Weeks(1)) if hours > LONGEST_WEEK => {
            checker.note(place, format_args!("these {hours} hours are for one week, as `Per` says"))
        }
        _ => {}
    }
}

/// None at all if the rule is off.
pub fn whole_limits(min: Option<u32>, max: Option<u32>, weight: Option<Weight>) -> Limits {
    let limit = |bound: Option<u32>| Some(Limit { bound: bound?, weight: weight? });
    Limits { min: limit(min), max: limit(max) }
}

/// The places of those values that are there.
pub fn given<T, const N: usize>(values: [(&Option<T>, Place); N]) -> Vec<Place> {
    values.into_iter().filter(|(value, _)| value.is_some()).map(|(_, place)| place).collect()
}

/// The weight of a step of so many minutes, given that of an hour. Costs are whole numbers, so it is rounded up.
pub fn per_step(context: &Context, place: Place, per_hour: Weight, step: u32) -> Weight {
    let Some(weight) = per_hour.soft() else { return Weight::Hard };
    let (rounded, steps) = ((weight * step).div_ceil(60), 60 / step);
    if rounded * steps != weight {
        let cause =
            format_args!("hours are counted in steps of {step} minutes, which each cost a whole number");
        context.checker.note(
            place,
            format_args!("an hour costs {} rather than {weight}, since {cause}", rounded * steps),
        );
    }
    Weight::Soft(rounded)
}

/// A fifth of her contract week, or the middle length of a shift if the contract has no hours.
pub fn usual_minutes(contract: Option<&Contract>, person: &Person, period: &Period, shifts: &Shifts) -> u32 {
    let weekly = contract.and_then(|contract| {
        let hours = contract.max_hours.or(contract.min_hours)? * person.fte.unwrap_or(1.0);
        Some(hours * period.spans(contract.per.unwrap_or_default()) * WEEK as f64 / period.days as f64)
    });
    let middle = shifts.lengths().sorted().nth(shifts.names.len() / 2).unwrap_or(0);
    weekly.map_or(middle, |hours| minutes((hours / PAID_DAYS as f64).min(24.0)))
}

/// Her hours on the ward and away, after her absences and what she carries.
pub fn hours_due(context: &Context, nurse: usize) -> Due {
    Terms::of(context, nurse).hours_due()
}

pub fn rules(context: &Context, nurse: usize) -> Vec<Because<Rule>> {
    let terms = Terms::of(context, nurse);
    let rules = [terms.hours(), terms.shifts(), terms.nights(), terms.weekends(), terms.work(), terms.rest()];
    rules.into_iter().chain(terms.tolerance()).chain(terms.whole_weekends()).collect()
}

/// The working weekends of the period. An opening Sunday is one, whatever its Saturday was.
pub fn weekends(period: &Period, diary: &Diary, limits: Limits) -> Count {
    let mut count = Count::weekends(period.first(SATURDAY), limits);
    // After a known day off, the pattern of a Sunday alone counts it already.
    if period.opens_on_sunday() && diary.before(-1) != Some(OFF) {
        count.patterns.push(Pattern::new([Duties::WORK], Anchor::EndsOn(0)));
    }
    count
}

struct Terms<'a> {
    context: &'a Context<'a>,
    contract: &'a Contract,
    index: usize,
    person: &'a Person,
    diary: &'a Diary,
}

impl<'a> Terms<'a> {
    fn of(context: &'a Context, nurse: usize) -> Self {
        let (description, index) = (context.description, context.staff.members[nurse].contract);
        let (contract, person) = (&description.contracts[index], &description.staff[nurse]);
        Self { context, contract, index, person, diary: &context.diaries[nurse] }
    }

    fn at(&self, field: &'static str) -> Place {
        Part::CONTRACTS.item(self.index)(field)
    }

    /// What a total is multiplied by, if she is absent for so many paid days.
    fn factor(&self, paid_days: usize) -> f64 {
        let period = self.context.period;
        let in_post = period.dates().filter(|date| self.diary.in_post.contains(date)).count() as f64;
        let days = in_post - (paid_days * WEEK) as f64 / PAID_DAYS as f64;
        self.person.fte.unwrap_or(1.0) * period.spans(self.contract.per.unwrap_or_default()) * days
            / period.days as f64
    }

    fn absences(&self) -> impl Iterator<Item = &super::diary::Mark> {
        self.context.period.dates().filter_map(|date| self.diary.absence(date))
    }

    /// Nothing is owed by someone who is not there on any day.
    fn if_there(&self, due: Due) -> Due {
        let is_there = self.context.period.dates().any(|date| self.diary.is_available(date));
        if is_there { due } else { Due { min: None, max: None } }
    }

    fn hours_due(&self) -> Due {
        let factor =
            self.factor(self.absences().filter(|mark| mark.is_paid && mark.minutes.is_none()).count());
        let credited = f64::from(self.absences().filter_map(|mark| mark.minutes).sum::<u32>()) / 60.0;
        let carried = self.person.hours_carried.unwrap_or(0.0);
        let due = Due { min: self.contract.min_hours, max: self.contract.max_hours };
        self.if_there(due.map(|hours| hours * factor - credited - carried))
    }

    fn total(&self, rule: RuleName, places: Vec<Place>, count: Count, total: Total) -> Because<Rule> {
        with_total(Reason::weighted(rule, places), count, total)
    }

    fn hours(&self) -> Because<Rule> {
        let c = self.contract;
        let places = given([(&c.min_hours, self.at("min_hours")), (&c.max_hours, self.at("max_hours"))]);
        let weight = self.context.weight(RuleName::Hours).filter(|_| !places.is_empty());
        self.working_time(self.hours_due(), weight, Reason::weighted(RuleName::Hours, places))
    }

    /// The hard limits around the weighted ones.
    fn tolerance(&self) -> Option<Because<Rule>> {
        let (due, hours) = (self.hours_due(), self.contract.hours_tolerance?);
        let due = Due { min: due.min.map(|min| min - hours), max: due.max.map(|max| max + hours) };
        Some(self.working_time(
            due,
            Some(Weight::Hard),
            Reason::new("Hours tolerance", [self.at("hours_tolerance")]),
        ))
    }

    fn working_time(&self, due: Due, per_hour: Option<Weight>, reason: Reason) -> Because<Rule> {
        let Context { shifts, period, .. } = self.context;
        let step = greatest_common_divisor(shifts.lengths().chain([60]));
        let away =
            f64::from(period.dates().map(|date| self.diary.minutes_away(shifts, date)).sum::<u32>()) / 60.0;
        let weight =
            per_hour.map(|weight| per_step(self.context, Place::Rule(RuleName::Hours), weight, step));
        let limits = due.map(|hours| (hours - away) * f64::from(60 / step)).limits(weight);
        let count = Count::time(shifts.lengths().map(|minutes| minutes / step), step, limits);
        with_total(reason, count, Total { scale: f64::from(step) / 60.0, already: away, ..plain("hours") })
    }

    fn shifts(&self) -> Because<Rule> {
        let (c, factor) = (self.contract, self.factor(self.absences().filter(|mark| mark.is_paid).count()));
        let due = self.if_there(Due { min: c.min_shifts, max: c.max_shifts }.map(|shifts| shifts * factor));
        let count = Count::assignments(due.limits(self.context.weight(RuleName::Shifts)));
        let places = given([(&c.min_shifts, self.at("min_shifts")), (&c.max_shifts, self.at("max_shifts"))]);
        self.total(RuleName::Shifts, places, count, plain("shifts"))
    }

    fn nights(&self) -> Because<Rule> {
        let due = Due { min: None, max: self.contract.max_nights }.map(|nights| nights * self.factor(0));
        let limits = due.limits(self.context.weight(RuleName::Nights));
        let count = Count::days(Topic::ShiftTotals, self.context.shifts.nights(), limits);
        self.total(RuleName::Nights, vec![self.at("max_nights")], count, plain("nights"))
    }

    /// A total per some weeks is scaled by the weekends that the period has, not by its days.
    fn weekends(&self) -> Because<Rule> {
        let period = self.context.period;
        let by_weekends = match self.contract.per {
            Some(Per::Days(_) | Per::Weeks(_)) => (period.weekends() * WEEK) as f64 / period.days as f64,
            _ => 1.0,
        };
        let due = Due { min: None, max: self.contract.max_weekends }
            .map(|most| most * self.factor(0) * by_weekends);
        let count = weekends(period, self.diary, due.limits(self.context.weight(RuleName::Weekends)));
        self.total(RuleName::Weekends, vec![self.at("max_weekends")], count, plain("working weekends"))
    }

    fn work(&self) -> Because<Rule> {
        let Contract { min_days_in_a_row: min, max_days_in_a_row: max, .. } = self.contract;
        let limits = whole_limits(*min, *max, self.context.weight(RuleName::DaysInARow));
        let places = given([(min, self.at("min_days_in_a_row")), (max, self.at("max_days_in_a_row"))]);
        let streak = Streak::rule(Topic::Consecutive, Duties::WORK, limits, Runs::Ongoing);
        Reason::weighted(RuleName::DaysInARow, places).of(streak)
    }

    /// A run of days off is not too long if she is absent, or not in post, on one of them.
    fn rest(&self) -> Because<Rule> {
        let (period, Contract { min_days_off_in_a_row: min, max_days_off_in_a_row: max, .. }) =
            (self.context.period, self.contract);
        let limits = whole_limits(*min, *max, self.context.weight(RuleName::DaysOffInARow));
        let is_lifted = |day: &isize| !self.diary.is_available(period.date_at(*day));
        let open_run = (1..).map(|ago: isize| -ago).take_while(|&day| self.diary.before(day) == Some(OFF));
        let in_past = open_run.chain([-1]).any(|day| is_lifted(&day)).then_some(-1);
        let lifted = in_past.into_iter().chain((0..period.days as isize).filter(is_lifted));
        let lifted = lifted.filter(|_| limits.max.is_some()).collect();
        let streak =
            Streak { topic: Topic::DaysOff, duties: Duties::REST, limits, runs: Runs::Ongoing, lifted };
        let places =
            given([(min, self.at("min_days_off_in_a_row")), (max, self.at("max_days_off_in_a_row"))]);
        Reason::weighted(RuleName::DaysOffInARow, places).of(Rule::Streak(streak))
    }

    fn whole_weekends(&self) -> Option<Because<Rule>> {
        let weight = self
            .context
            .weight(RuleName::WholeWeekends)
            .filter(|_| self.contract.whole_weekends == Some(true))?;
        let count = Count::split_weekends(self.context.period.first(SATURDAY), weight);
        Some(Reason::weighted(RuleName::WholeWeekends, [self.at("whole_weekends")]).of(Rule::Count(count)))
    }
}

fn with_total(reason: Reason, count: Count, total: Total) -> Because<Rule> {
    let shown =
        |limit: Option<Limit>| limit.map(|limit| f64::from(limit.bound) * total.scale + total.already);
    let total = Total { min: shown(count.limits.min), max: shown(count.limits.max), ..total };
    reason.with(Gist::Total(Box::new(total))).of(Rule::Count(count))
}

/// A total over the period, whose units are the model's.
pub fn plain(noun: &str) -> Total {
    Total { noun: noun.into(), scale: 1.0, already: 0.0, min: None, max: None, dates: None }
}
