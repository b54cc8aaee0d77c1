//! Shortages that counting shows, before any search: what some days need, against the most that people can give.
//!
//! Every count of a need is a lower bound and every count of a supply an upper bound, so a shortage is a proof.

use std::ops::{Range, RangeInclusive};

use itertools::{Itertools, iproduct};

use super::{Requirement, Requirements};
use crate::compile::Compiled;
use crate::model::{
    Anchor, Count, Duties, SATURDAY, Slot, Unit, WEEK, Ward, Weekend, Weight, duty_of, shift_of,
};

const MOST_TOLD: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    Shifts,
    Minutes,
    Weekends,
}

pub struct Shortage {
    pub measure: Measure,
    pub shifts: Duties,
    /// The post, if one is meant.
    pub skill: Option<usize>,
    pub days: RangeInclusive<usize>,
    pub needed: u64,
    pub allowed: u64,
    /// The demand that is counted.
    pub asked: Vec<Requirement>,
    /// The hard totals that lower the supply.
    pub limits: Vec<Requirement>,
    /// On a single day, what keeps people away.
    pub bars: Vec<Requirement>,
}

/// Some of the required cover, and who can meet it.
struct Need {
    shifts: Duties,
    skill: Option<usize>,
    /// The shifts and their stand-ins.
    duties: Duties,
    people: Vec<usize>,
    days: Vec<Asked>,
}

#[derive(Clone, Default)]
struct Asked {
    people: u32,
    requirements: Vec<Requirement>,
}

struct Counter<'a> {
    real: &'a Compiled,
    ward: &'a Ward,
    /// By nurse and day: the duties that no hard wish forbids.
    open: Vec<Vec<Duties>>,
}

/// Those of single days first, and one for each stretch of days at most.
pub fn count(real: &Compiled, requirements: &Requirements) -> Vec<Shortage> {
    Counter::new(real, &requirements.ward).all()
}

/// `ward` has some of the real ward's requirements.
pub fn is_short(real: &Compiled, ward: &Ward) -> bool {
    !Counter::new(real, ward).all().is_empty()
}

impl<'a> Counter<'a> {
    fn new(real: &'a Compiled, ward: &'a Ward) -> Self {
        let mut open = vec![vec![Duties::ANY; ward.days()]; ward.nurses.len()];
        for (days, nurse) in open.iter_mut().zip(&ward.nurses) {
            for wish in nurse.wishes.iter().filter(|wish| wish.weight == Weight::Hard) {
                days[wish.day] = days[wish.day] - wish.avoid;
            }
        }
        Self { real, ward, open }
    }

    fn all(&self) -> Vec<Shortage> {
        let (needs, horizon) = (self.needs(), 0..self.ward.days());
        let in_days = |days: Range<usize>| needs.iter().find_map(|need| self.of_shifts(need, days.clone()));
        let mut found = horizon.clone().filter_map(|day| in_days(day..day + 1)).take(MOST_TOLD).collect_vec();
        let of_weekends = || needs.iter().find_map(|need| self.of_weekends(need));
        let mondays = (self.real.period.first(0)..horizon.end).step_by(WEEK);
        let in_a_week = || mondays.clone().find_map(|monday| in_days(monday..horizon.end.min(monday + WEEK)));
        let overall =
            in_days(horizon.clone()).or_else(|| self.of_hours()).or_else(of_weekends).or_else(in_a_week);
        let is_news = |shortage: &Shortage| {
            found.is_empty() || (!shortage.limits.is_empty() && shortage.days.clone().count() > 1)
        };
        found.extend(overall.filter(is_news).into_iter().collect_vec());
        found
    }

    /// The narrowest first: a shift, the nights, all shifts; a post before all posts; then the crews.
    fn needs(&self) -> Vec<Need> {
        let (ward, all) = (self.ward, Duties::first(self.ward.duties()) - Duties::REST);
        let sets = (0..ward.shifts.len()).map(Duties::shift).chain([self.real.shifts.nights(), all]).unique();
        let skills = (0..ward.skills.len()).map(Some).chain((ward.skills.len() > 1).then_some(None));
        let posts = iproduct!(sets.collect_vec(), skills).map(|(shifts, skill)| self.of_posts(shifts, skill));
        let is_asked = |need: &Need| need.days.iter().any(|day| day.people > 0);
        posts.filter(is_asked).chain(self.of_crews()).collect()
    }

    fn of_posts(&self, shifts: Duties, skill: Option<usize>) -> Need {
        let (ward, listed) = (self.ward, shifts.iter().filter_map(shift_of).collect_vec());
        let skills = skill.map_or(0..ward.skills.len(), |skill| skill..skill + 1);
        let covering = listed.iter().map(|&shift| ward.duties_covering(shift)).collect_vec();
        let duties = covering.iter().fold(Duties::NONE, |all, &duties| all | duties);
        // A long day fills a post on each shift that it covers.
        let posts_each = duties
            .iter()
            .map(|duty| covering.iter().filter(|duties| duties.contains(duty)).count() as u32)
            .max();
        let asked = |day: usize| {
            let slots = iproduct!(&listed, skills.clone()).map(|(&shift, skill)| Slot { day, shift, skill });
            let slots = slots.filter(|&slot| ward.demand[slot].minimum > 0).collect_vec();
            let by_shift = slots
                .chunk_by(|a, b| a.shift == b.shift)
                .map(|same| same.iter().map(|&slot| ward.demand[slot].minimum).sum::<u32>());
            let people = by_shift
                .clone()
                .sum::<u32>()
                .div_ceil(posts_each.unwrap_or(1))
                .max(by_shift.max().unwrap_or(0));
            Asked { people, requirements: slots.into_iter().map(Requirement::Minimum).collect() }
        };
        let people = ward
            .nurses
            .iter()
            .positions(|nurse| nurse.skills.iter().any(|own| skills.contains(own)))
            .collect();
        Need { shifts, skill, duties, people, days: (0..ward.days()).map(asked).collect() }
    }

    fn of_crews(&self) -> Vec<Need> {
        let mut needs: indexmap::IndexMap<(Duties, Vec<usize>), Vec<Asked>> = indexmap::IndexMap::new();
        for (index, crew) in self
            .ward
            .crews
            .iter()
            .enumerate()
            .filter(|(_, crew)| crew.terms.iter().all(|term| term.amount == 1))
        {
            let Some(min) = crew.limits.min.filter(|min| min.weight == Weight::Hard) else { continue };
            let duties = crew.terms.iter().fold(Duties::NONE, |all, term| all | term.duties);
            let days = needs.entry((duties, crew.terms.iter().map(|term| term.nurse).collect()));
            let asked = &mut days.or_insert_with(|| vec![Asked::default(); self.ward.days()])[crew.day];
            if min.bound > asked.people {
                *asked = Asked { people: min.bound, requirements: vec![Requirement::Crew(index)] };
            }
        }
        needs
            .into_iter()
            .map(|((duties, people), days)| Need { shifts: duties, skill: None, duties, people, days })
            .collect()
    }

    fn shortage(
        &self,
        need: &Need,
        measure: Measure,
        days: Range<usize>,
        needed: u64,
        supplies: Vec<Supply>,
    ) -> Option<Shortage> {
        let allowed = supplies.iter().map(|supply| supply.most).sum();
        let bars = |&nurse: &usize| {
            let is_barred = days.len() == 1 && (self.open[nurse][days.start] & need.duties).is_empty();
            let wishes = self.ward.nurses[nurse].wishes.iter().enumerate().filter(move |_| is_barred);
            let barring = wishes.filter(|(_, wish)| {
                wish.day == days.start
                    && wish.weight == Weight::Hard
                    && !(wish.avoid & need.duties).is_empty()
            });
            let whole = barring.clone().find(|(_, wish)| need.duties.is_within(wish.avoid));
            whole
                .map_or(barring.collect_vec(), |whole| vec![whole])
                .into_iter()
                .map(move |(wish, _)| Requirement::Wish { nurse, wish })
        };
        (needed > allowed).then(|| Shortage {
            measure,
            shifts: need.shifts,
            skill: need.skill,
            days: days.start..=days.end - 1,
            needed,
            allowed,
            asked: need.days[days.clone()].iter().flat_map(|day| day.requirements.iter().copied()).collect(),
            limits: supplies.into_iter().flat_map(|supply| supply.limits).collect(),
            bars: need.people.iter().flat_map(bars).collect(),
        })
    }

    fn of_shifts(&self, need: &Need, days: Range<usize>) -> Option<Shortage> {
        let needed = need.days[days.clone()].iter().map(|day| u64::from(day.people)).sum::<u64>();
        if needed == 0 {
            return None;
        }
        let supply = |&nurse: &usize| {
            let open = days
                .clone()
                .filter(|&day| need.days[day].people > 0)
                .map(|day| (day, self.open[nurse][day] & need.duties));
            let open = open.filter(|(_, duties)| !duties.is_empty()).collect_vec();
            self.most(nurse, &open, open.len() as u64, |maximum, inside| maximum.days_ruled_out(inside))
        };
        self.shortage(need, Measure::Shifts, days.clone(), needed, need.people.iter().map(supply).collect())
    }

    /// Her hard maxima, each with what her past leaves of it.
    fn maxima(&self, nurse: usize) -> impl Iterator<Item = Maximum<'a>> + use<'a> {
        let own = &self.ward.nurses[nurse];
        own.rules.iter().enumerate().filter_map(move |(rule, own_rule)| {
            let count = own_rule.count()?;
            let max = count.limits.max.filter(|max| max.weight == Weight::Hard)?;
            let room = max.bound.saturating_sub(own.past.total(count.running));
            Some(Maximum { requirement: Requirement::Rule { nurse, rule }, count, room })
        })
    }

    /// What she can give on some days, given all that is open there and what a maximum rules out of the days in its
    /// window. The windows of one limit add up where they are apart.
    fn most<T>(
        &self,
        nurse: usize,
        open: &[(usize, T)],
        all: u64,
        ruled_out: impl Fn(&Maximum, &[(usize, T)]) -> u64,
    ) -> Supply {
        let mut best = Supply { most: all, limits: Vec::new() };
        for (_, windows) in &self.maxima(nurse).chunk_by(|maximum| (maximum.count.topic, maximum.count.unit))
        {
            let (mut supply, mut free_from) = (Supply { most: all, limits: Vec::new() }, 0);
            for maximum in windows {
                let days = maximum.count.period.clone().unwrap_or(0..=self.ward.days());
                let inside = &open[open.partition_point(|open| open.0 < *days.start())
                    ..open.partition_point(|open| open.0 <= *days.end())];
                let lost = if *days.start() >= free_from { ruled_out(&maximum, inside) } else { 0 };
                if lost > 0 {
                    (supply.most, free_from) = (supply.most - lost, days.end() + 1);
                    supply.limits.push(maximum.requirement);
                }
            }
            if supply.most < best.most {
                best = supply;
            }
        }
        best
    }

    fn lowest(&self, nurse: usize, most: u64, room: impl Fn(&Maximum) -> Option<u64>) -> Supply {
        let rooms = self.maxima(nurse).filter(|maximum| maximum.count.period.is_none());
        let lowest = rooms
            .filter_map(|maximum| Some((room(&maximum)?, maximum.requirement)))
            .min_by_key(|found| found.0);
        match lowest.filter(|found| found.0 < most) {
            Some((most, requirement)) => Supply { most, limits: vec![requirement] },
            None => Supply { most, limits: Vec::new() },
        }
    }

    /// With stand-ins, an hour of work may meet more than an hour of demand, so hours are not counted then.
    fn of_hours(&self) -> Option<Shortage> {
        let (ward, need) = (self.ward, self.of_posts(Duties::first(self.ward.duties()) - Duties::REST, None));
        let minutes = |shift: usize| u64::from(self.real.shifts.kinds[shift].clock.minutes);
        let needed =
            ward.demand.slots().map(|slot| u64::from(ward.demand[slot].minimum) * minutes(slot.shift)).sum();
        let supply = |nurse: usize| {
            let longest = |open: &Duties| {
                (0..ward.shifts.len()).filter(|&shift| open.contains(duty_of(shift))).map(minutes).max()
            };
            let open =
                self.open[nurse].iter().map(|open| longest(open).unwrap_or(0)).enumerate().collect_vec();
            let sum = |days: &[(usize, u64)]| days.iter().map(|day| day.1).sum::<u64>();
            self.most(nurse, &open, sum(&open), |maximum, inside| match maximum.count.unit {
                Unit::Minutes(step) if maximum.counts_every_day() => {
                    sum(inside).saturating_sub(u64::from(maximum.room) * u64::from(step))
                }
                _ => 0,
            })
        };
        let supplies = (0..ward.nurses.len()).map(supply).collect();
        self.shortage(&need, Measure::Minutes, 0..ward.days(), needed, supplies)
            .filter(|_| ward.stand_ins.is_empty())
    }

    fn of_weekends(&self, need: &Need) -> Option<Shortage> {
        let weekend = Weekend { first: self.real.period.first(SATURDAY), days: 2 };
        let weekends = weekend.within(self.ward.days()).collect_vec();
        let most_people =
            |days: &Range<usize>| need.days[days.clone()].iter().map(|day| u64::from(day.people)).max();
        let supply = |&nurse: &usize| {
            let is_open = |days: &&Range<usize>| {
                self.open[nurse][(*days).clone()].iter().any(|&open| !(open & need.duties).is_empty())
            };
            let room =
                |maximum: &Maximum| (maximum.count.unit == Unit::Weekend).then_some(maximum.room.into());
            self.lowest(nurse, weekends.iter().filter(is_open).count() as u64, room)
        };
        let (needed, supplies) =
            (weekends.iter().filter_map(most_people).sum(), need.people.iter().map(supply).collect());
        let mut shortage = self.shortage(need, Measure::Weekends, 0..self.ward.days(), needed, supplies)?;
        shortage.asked =
            weekends.into_iter().flatten().flat_map(|day| need.days[day].requirements.clone()).collect();
        Some(shortage)
    }
}

struct Supply {
    most: u64,
    limits: Vec<Requirement>,
}

struct Maximum<'a> {
    requirement: Requirement,
    count: &'a Count,
    room: u32,
}

impl Maximum<'_> {
    fn counts_every_day(&self) -> bool {
        self.count.patterns.iter().all(|pattern| pattern.anchor == Anchor::Anywhere)
    }

    /// How many of some days she must leave out, if she takes those that count least. Longer patterns only add to that.
    fn days_ruled_out(&self, open: &[(usize, Duties)]) -> u64 {
        let amount = |day: usize, duty| {
            let patterns = self
                .count
                .patterns
                .iter()
                .filter(|pattern| matches!(pattern.steps[..], [step] if step.contains(duty)));
            patterns
                .filter(|pattern| self.count.admits(pattern, day as isize))
                .map(|pattern| u64::from(pattern.amount))
                .sum::<u64>()
        };
        let least = open
            .iter()
            .filter_map(|&(day, duties)| duties.iter().map(|duty| amount(day, duty)).min())
            .sorted();
        let sums = least.scan(0, |sum, amount| {
            *sum += amount;
            Some(*sum)
        });
        sums.filter(|&sum| sum > self.room.into()).count() as u64
    }
}
