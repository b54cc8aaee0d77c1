//! The rule that spreads nights, weekends, holidays and refused wishes in proportion to contract.
//!
//! Each person's fair share of a burden is her part of what the period asks of people like her, less what she has borne beyond
//! her part in the history. A count outside the whole numbers around that share is charged.

use itertools::Itertools;

use super::contract::{self, plain};
use super::period::weekday;
use super::requests::{Ask, Request};
use super::shares::{Bearer, Load, share_out};
use super::{Because, Context, Gist, Reason, Total};
use crate::description::RuleName;
use crate::model::{
    Anchor, Count, Crew, Duties, Duty, Limits, Nurse, OFF, Pattern, Rule, SATURDAY, Topic, Unit, WEEK, Ward,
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
        let asked = (0..self.ward.days()).flat_map(|day| self.loads(day, nights)).collect();
        let most = |nurse| {
            self.most(nurse, self.ward.days(), |unit| matches!(unit, Unit::Day(own) if nights.is_within(own)))
        };
        let count = |share| Count::days(Topic::Fairness, nights, self.around(share));
        self.shares(asked, is_able, borne, most).into_iter().map(|share| share.map(count)).collect()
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
        let busier = |weekend: &[usize]| {
            let loads = weekend.iter().map(|&day| self.loads(day, Duties::WORK));
            loads
                .max_by_key(|loads| loads.iter().map(|load| load.amount as u64).sum::<u64>())
                .unwrap_or_default()
        };
        let asked = days.chunk_by(|a, b| b - a < WEEK - 1).flat_map(busier).collect();
        let count = |nurse: usize, share: f64| {
            let limits = self.around(share + f64::from(self.ward.nurses[nurse].past.weekends));
            Count {
                topic: Topic::Fairness,
                ..contract::weekends(period, &self.context.diaries[nurse], limits)
            }
        };
        let most = |nurse| self.most(nurse, period.weekends(), |unit| unit == Unit::Weekend);
        let shares = self.shares(asked, is_able, borne, most).into_iter().enumerate();
        shares.map(|(nurse, share)| Some(count(nurse, share?))).collect()
    }

    fn holidays(&self) -> Vec<Option<Count>> {
        let period = self.context.period;
        let is_holiday = |day: isize| period.holidays.contains(&period.date_at(day));
        let days = (0..self.ward.days()).filter(|&day| is_holiday(day as isize)).collect_vec();
        let is_able = |nurse| days.iter().any(|&day| self.can_fill(nurse, day, Duties::WORK));
        let borne =
            |nurse| self.remembered(nurse).filter(|&(day, duty)| duty != OFF && is_holiday(day)).count();
        let asked = days.iter().flat_map(|&day| self.loads(day, Duties::WORK)).collect();
        let patterns =
            days.iter().map(|&day| Pattern::new([Duties::WORK], Anchor::EndsOn(day))).collect_vec();
        let count = |share: f64| Count::new(Topic::Fairness, patterns.clone(), self.around(share));
        self.shares(asked, is_able, borne, |_| days.len()).into_iter().map(|share| share.map(count)).collect()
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
        let count = |(nurse, owed): (&Nurse, f64)| {
            let wishes = nurse
                .wishes
                .iter()
                .filter(|wish| wish.topic == Topic::Preferences && wish.weight != Weight::FREE);
            let patterns =
                wishes.map(|wish| Pattern::new([wish.avoid], Anchor::EndsOn(wish.day))).collect_vec();
            let allowance = Limits::at_most((owed > -0.5).into(), self.weight);
            let count =
                Count { unit: Unit::RefusedRequest, ..Count::new(Topic::Fairness, patterns, allowance) };
            (!count.patterns.is_empty()).then_some(count)
        };
        self.ward.nurses.iter().zip(self.owed(&vec![true; self.sizes.len()], borne)).map(count).collect()
    }

    fn around(&self, share: f64) -> Limits {
        const ROUNDING: f64 = 1e-3;
        Limits::between((share + ROUNDING).floor() as u32, (share - ROUNDING).ceil() as u32, self.weight)
    }

    /// The days of her history that count, with their duties.
    fn remembered(&self, nurse: usize) -> impl Iterator<Item = (isize, Duty)> {
        let diary = &self.context.diaries[nurse];
        (-(MEMORY as isize)..0).filter_map(|day| Some((day, diary.before(day)?)))
    }

    /// What a day asks for on these shifts, and of whom. A crew's people fill posts, so it only narrows who fills them.
    fn loads(&self, day: usize, duties: Duties) -> Vec<Load> {
        let shifts = (duties & Duties::first(self.ward.duties())).iter().filter_map(shift_of);
        let posts = shifts.flat_map(|shift| {
            self.ward.demand.of_shift(day, shift).iter().enumerate().map(move |post| (shift, post))
        });
        let posts = posts.filter(|(_, (_, cover))| cover.optimal > 0).map(|(shift, (skill, cover))| {
            let people = self.ward.nurses.iter().positions(|nurse| nurse.skills.contains(&skill)).collect();
            (Duties::shift(shift), Load { amount: cover.optimal.into(), people })
        });
        let mut loads = posts.collect_vec();
        let crews =
            self.crews(day).filter(|crew| crew.terms.iter().all(|term| term.duties.is_within(duties)));
        for crew in crews.sorted_by_key(|crew| crew.terms.len()) {
            let (Some(min), Some(first)) = (crew.limits.min, crew.terms.first()) else { continue };
            let people = crew.terms.iter().map(|term| term.nurse).collect_vec();
            let is_within =
                |load: &Load| load.people.iter().all(|person| people.binary_search(person).is_ok());
            let same_shift =
                loads.iter_mut().filter(|(own, _)| own.is_within(first.duties)).map(|(_, load)| load);
            let (narrower, wider): (Vec<_>, Vec<_>) = same_shift.partition(|load| is_within(load));
            let amount =
                (f64::from(min.bound) - narrower.iter().map(|load| load.amount).sum::<f64>()).max(0.0);
            let mut left = amount;
            for load in wider
                .into_iter()
                .filter(|load| people.iter().any(|person| load.people.binary_search(person).is_ok()))
            {
                let filled = left.min(load.amount);
                (load.amount, left) = (load.amount - filled, left - filled);
            }
            loads.push((first.duties, Load { amount, people }));
        }
        loads.into_iter().map(|(_, load)| load).filter(|load| load.amount > 0.0).collect()
    }

    /// The lowest of her hard maxima over the period on something, or else all that there is.
    fn most(&self, nurse: usize, all: usize, counts: impl Fn(Unit) -> bool) -> usize {
        let is_whole = |count: &Count| {
            count.period.as_ref().is_none_or(|days| days.clone().count() == self.ward.days())
                && (count.unit == Unit::Weekend
                    || count.patterns.iter().all(|pattern| pattern.anchor == Anchor::Anywhere))
        };
        let own = self.ward.nurses[nurse]
            .rules
            .iter()
            .filter_map(Rule::count)
            .filter(|count| counts(count.unit) && is_whole(count));
        own.filter_map(|count| count.limits.max)
            .filter(|max| max.weight == Weight::Hard)
            .map(|max| max.bound as usize)
            .fold(all, usize::min)
    }

    /// Those that ask for people on a day.
    fn crews(&self, day: usize) -> impl Iterator<Item = &Crew> {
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

    /// By nurse; none for someone who cannot bear the burden, and for all if nothing says how large it is.
    fn shares(
        &self,
        mut asked: Vec<Load>,
        is_able: impl Fn(usize) -> bool,
        borne: impl Fn(usize) -> usize,
        most: impl Fn(usize) -> usize,
    ) -> Vec<Option<f64>> {
        let able = (0..self.sizes.len()).map(|nurse| !asked.is_empty() && is_able(nurse)).collect_vec();
        asked.iter_mut().for_each(|load| load.people.retain(|&person| able[person]));
        let bearer = |(nurse, owed): (usize, f64)| {
            let days = self
                .context
                .period
                .dates()
                .filter(|&date| self.context.diaries[nurse].is_available(date))
                .count();
            Bearer { size: self.sizes[nurse] * days as f64, owed, most: most(nurse).min(days) as f64 }
        };
        let shares =
            share_out(asked, &self.owed(&able, borne).into_iter().enumerate().map(bearer).collect_vec());
        shares.into_iter().zip(able).map(|(share, is_able)| is_able.then_some(share)).collect()
    }

    /// By nurse: her part of what the able ones have borne in the history, less what she has borne herself.
    fn owed(&self, able: &[bool], borne: impl Fn(usize) -> usize) -> Vec<f64> {
        let of_able = |value: &dyn Fn(usize) -> f64| {
            (0..able.len()).map(|nurse| if able[nurse] { value(nurse) } else { 0.0 }).collect_vec()
        };
        let sizes = of_able(&|nurse| self.sizes[nurse] * self.remembered(nurse).count() as f64);
        let borne = of_able(&|nurse| borne(nurse) as f64);
        let rate = borne.iter().sum::<f64>() / sizes.iter().sum::<f64>().max(f64::EPSILON);
        sizes.iter().zip(borne).map(|(size, borne)| rate * size - borne).collect()
    }
}

fn allows_none(count: &Count) -> bool {
    count.limits.max.is_some_and(|max| max.bound == 0)
}
