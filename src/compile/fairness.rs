//! The rule that spreads nights, weekends, holidays and refused wishes in proportion to contract.
//!
//! Each person's fair share of a burden is her part of what the period asks for, less what she has borne beyond
//! her part in the history. A count outside the whole numbers around that share is charged.

use itertools::Itertools;

use super::contract::{self, plain};
use super::period::weekday;
use super::requests::{Ask, Request};
use super::{Because, Context, Gist, Reason, Total};
use crate::description::RuleName;
use crate::model::{
    Anchor, Count, Duties, Duty, Limits, Nurse, OFF, Pattern, Rule, SATURDAY, Topic, Unit, WEEK, Ward,
    Weight, shift_of,
};

/// The days of history that count.
const MEMORY: usize = 364;

/// By nurse. `ward` has all other rules.
pub fn rules(context: &Context, ward: &Ward, requests: &[Request]) -> Vec<Vec<Because<Rule>>> {
    let mut rules = vec![Vec::new(); ward.nurses.len()];
    let Some(weight) = context.weight(RuleName::Fairness) else { return rules };
    let fairness = Fairness { context, ward, weight, sizes: sizes(context) };
    let burdens = [
        ("nights", fairness.nights()),
        ("working weekends", fairness.weekends()),
        ("holidays worked", fairness.holidays()),
        ("refused requests", fairness.refusals(requests)),
    ];
    let reason = Reason::weighted(RuleName::Fairness, []);
    for (noun, counts) in burdens {
        for (own, count) in rules.iter_mut().zip(counts) {
            let Some(count) = count else { continue };
            let [min, max] =
                [count.limits.min, count.limits.max].map(|limit| limit.map(|limit| limit.bound.into()));
            own.push(
                reason.with(Gist::Total(Box::new(Total { min, max, ..plain(noun) }))).of(Rule::Count(count)),
            );
        }
    }
    rules
}

/// By nurse, about the shifts that her contract asks for. One that does not say is as large as the largest.
fn sizes(context: &Context) -> Vec<f64> {
    const SHIFT_HOURS: f64 = 8.0;
    let size = |index: usize| {
        let contract = &context.description.contracts[index];
        let hours = contract.max_hours.or(contract.min_hours).map(|hours| hours / SHIFT_HOURS);
        Some(
            hours.or(contract.max_shifts).or(contract.min_shifts)?
                * context.period.spans(contract.per.unwrap_or_default()),
        )
    };
    let sizes = context.staff.members.iter().map(|member| size(member.contract)).collect_vec();
    let largest = sizes.iter().flatten().copied().reduce(f64::max).unwrap_or(1.0);
    let people = sizes.iter().zip(&context.description.staff);
    people.map(|(size, person)| size.unwrap_or(largest) * person.fte.unwrap_or(1.0)).collect()
}

struct Fairness<'a> {
    context: &'a Context<'a>,
    ward: &'a Ward,
    weight: Weight,
    sizes: Vec<f64>,
}

impl Fairness<'_> {
    fn nights(&self) -> Vec<Option<Count>> {
        let nights = self.context.shifts.nights();
        let is_able = |nurse: usize| (0..self.ward.days()).any(|day| self.can_fill(nurse, day, nights));
        let borne = |nurse| self.remembered(nurse).filter(|&(_, duty)| nights.contains(duty)).count();
        let asked = (0..self.ward.days()).map(|day| self.wanted(day, nights)).sum();
        let count = |share| Count::days(Topic::Fairness, nights, self.around(share));
        self.shares(asked, is_able, borne).into_iter().map(|share| share.map(count)).collect()
    }

    fn weekends(&self) -> Vec<Option<Count>> {
        let period = self.context.period;
        let days = (0..self.ward.days()).filter(|&day| weekday(period.date(day)) >= SATURDAY).collect_vec();
        let is_barred = |nurse: usize| {
            let mut counts = self.ward.nurses[nurse].rules.iter().filter_map(Rule::count);
            counts.any(|count| count.unit == Unit::Weekend && allows_none(count))
        };
        let is_able =
            |nurse| !is_barred(nurse) && days.iter().any(|&day| self.can_fill(nurse, day, Duties::WORK));
        let borne = |nurse| {
            let worked = self.remembered(nurse).filter(|&(_, duty)| duty != OFF);
            let weekdays = worked.map(|(day, _)| (day, weekday(period.date_at(day))));
            weekdays
                .filter(|&(_, weekday)| weekday >= SATURDAY)
                .map(|(day, weekday)| day - weekday as isize)
                .dedup()
                .count()
        };
        let most_wanted =
            |weekend: &[usize]| weekend.iter().map(|&day| self.wanted(day, Duties::WORK)).fold(0.0, f64::max);
        let asked = days.chunk_by(|a, b| b - a < WEEK - 1).map(most_wanted).sum();
        let count = |nurse: usize, share: f64| {
            let limits = self.around(share + f64::from(self.ward.nurses[nurse].past.weekends));
            Count {
                topic: Topic::Fairness,
                ..contract::weekends(period, &self.context.diaries[nurse], limits)
            }
        };
        let shares = self.shares(asked, is_able, borne).into_iter().enumerate();
        shares.map(|(nurse, share)| Some(count(nurse, share?))).collect()
    }

    fn holidays(&self) -> Vec<Option<Count>> {
        let period = self.context.period;
        let is_holiday = |day: isize| period.holidays.contains(&period.date_at(day));
        let days = (0..self.ward.days()).filter(|&day| is_holiday(day as isize)).collect_vec();
        let is_able = |nurse| days.iter().any(|&day| self.can_fill(nurse, day, Duties::WORK));
        let borne =
            |nurse| self.remembered(nurse).filter(|&(day, duty)| duty != OFF && is_holiday(day)).count();
        let asked = days.iter().map(|&day| self.wanted(day, Duties::WORK)).sum();
        let patterns =
            days.iter().map(|&day| Pattern::new([Duties::WORK], Anchor::EndsOn(day))).collect_vec();
        let count = |share: f64| {
            Count::new(Topic::Fairness, patterns.clone(), self.around(share.min(patterns.len() as f64)))
        };
        self.shares(asked, is_able, borne).into_iter().map(|share| share.map(count)).collect()
    }

    /// Nobody knows how many wishes must be refused, so each may lose one, unless she has lost more than her part.
    fn refusals(&self, requests: &[Request]) -> Vec<Option<Count>> {
        let period = self.context.period;
        let refused = |nurse: usize, request: &Request| {
            let Ask::Wish { avoid, .. } = request.ask else { return 0 };
            let past =
                request.dates.iter().filter(|&&date| (-(MEMORY as isize)..0).contains(&period.day(date)));
            past.filter(|&&date| {
                self.context.diaries[nurse].typed(date).is_some_and(|duty| avoid.contains(duty))
            })
            .count()
        };
        let borne = |nurse: usize| {
            let own = requests.iter().filter(|request| request.people.binary_search(&nurse).is_ok());
            own.map(|request| refused(nurse, request)).sum()
        };
        let count = |(nurse, share): (&Nurse, Option<f64>)| {
            let wishes = nurse
                .wishes
                .iter()
                .filter(|wish| wish.topic == Topic::Preferences && wish.weight != Weight::FREE);
            let patterns =
                wishes.map(|wish| Pattern::new([wish.avoid], Anchor::EndsOn(wish.day))).collect_vec();
            let allowance = Limits::at_most((share? > -0.5).into(), self.weight);
            let count =
                Count { unit: Unit::RefusedRequest, ..Count::new(Topic::Fairness, patterns, allowance) };
            (!count.patterns.is_empty()).then_some(count)
        };
        self.ward.nurses.iter().zip(self.shares(0.0, |_| true, borne)).map(count).collect()
    }

    fn around(&self, share: f64) -> Limits {
        const ROUNDING: f64 = 1e-9;
        Limits::between((share + ROUNDING).floor() as u32, (share - ROUNDING).ceil() as u32, self.weight)
    }

    /// The days of her history that count, with their duties.
    fn remembered(&self, nurse: usize) -> impl Iterator<Item = (isize, Duty)> {
        let diary = &self.context.diaries[nurse];
        (-(MEMORY as isize)..0).filter_map(|day| Some((day, diary.before(day)?)))
    }

    /// The people that a day asks for on these shifts.
    fn wanted(&self, day: usize, duties: Duties) -> f64 {
        let shifts = (duties & Duties::first(self.ward.duties())).iter().filter_map(shift_of);
        let posts: u32 =
            shifts.flat_map(|shift| self.ward.demand.of_shift(day, shift)).map(|cover| cover.optimal).sum();
        let crews =
            self.crews(day).filter(|crew| crew.terms.iter().all(|term| term.duties.is_within(duties)));
        crews.filter_map(|crew| crew.limits.min).map(|min| min.bound).fold(posts, u32::max).into()
    }

    /// Those that ask for people on a day.
    fn crews(&self, day: usize) -> impl Iterator<Item = &crate::model::Crew> {
        let from_day = &self.ward.crews[self.ward.crews.partition_point(|crew| crew.day < day)..];
        from_day.iter().take_while(move |crew| crew.day == day).filter(|crew| crew.limits.min.is_some())
    }

    /// Whether she could be one of the people that a day asks for on these shifts.
    fn can_fill(&self, index: usize, day: usize, duties: Duties) -> bool {
        let nurse = &self.ward.nurses[index];
        let hard = nurse.wishes.iter().filter(|wish| wish.day == day && wish.weight == Weight::Hard);
        let never = nurse.rules.iter().filter_map(Rule::count).filter(|count| allows_none(count));
        let never = never
            .flat_map(|count| count.patterns.iter().filter(|pattern| count.admits(pattern, day as isize)));
        let barred = hard
            .map(|wish| wish.avoid)
            .chain(never.filter_map(|pattern| pattern.steps.iter().copied().exactly_one().ok()));
        let open = barred.fold(duties & Duties::first(self.ward.duties()), |open, barred| open - barred);
        let has_post = |shift| {
            nurse.skills.iter().any(|&skill| self.ward.demand.of_shift(day, shift)[skill].optimal > 0)
        };
        let covered =
            self.ward.stand_ins.iter().filter(|stand_in| Duties::shift(stand_in.shift).is_within(open));
        let mut terms = self.crews(day).flat_map(|crew| &crew.terms);
        open.iter().filter_map(shift_of).chain(covered.map(|stand_in| stand_in.covers)).any(has_post)
            || terms.any(|term| term.nurse == index && !(term.duties & open).is_empty())
    }

    /// By nurse; none for someone who cannot bear the burden.
    fn shares(
        &self,
        asked: f64,
        is_able: impl Fn(usize) -> bool,
        borne: impl Fn(usize) -> usize,
    ) -> Vec<Option<f64>> {
        let bearer = |nurse: usize| {
            let days =
                self.context.period.dates().filter(|&date| self.context.diaries[nurse].is_available(date));
            is_able(nurse).then(|| Bearer {
                now: self.sizes[nurse] * days.count() as f64,
                before: self.sizes[nurse] * self.remembered(nurse).count() as f64,
                borne: borne(nurse) as f64,
            })
        };
        let bearers = (0..self.sizes.len()).map(bearer).collect_vec();
        let total = |of: fn(&Bearer) -> f64| bearers.iter().flatten().map(of).sum::<f64>().max(f64::EPSILON);
        let (now, before, borne) = (total(|one| one.now), total(|one| one.before), total(|one| one.borne));
        let share = |one: &Bearer| asked * one.now / now + borne * one.before / before - one.borne;
        bearers.iter().map(|one| one.as_ref().map(share)).collect()
    }
}

fn allows_none(count: &Count) -> bool {
    count.limits.max.is_some_and(|max| max.bound == 0)
}

struct Bearer {
    /// Her contract's size times her days, in the period and in the history.
    now: f64,
    before: f64,
    borne: f64,
}
