//! A rostering problem: staff, their rules and their past, and the demand on some days.

use indexmap::IndexMap;
use itertools::Itertools;

use super::{
    Cost, Crew, Demand, Duties, Past, Rule, Shortfall, StandIn, Topic, WEEK, Weight, greatest_common_divisor,
};

/// A single week with its history is a ward like any other.
#[derive(Clone, Debug)]
pub struct Ward {
    pub name: String,
    pub shifts: Vec<String>,
    pub skills: Vec<String>,
    pub nurses: Vec<Nurse>,
    pub demand: Demand,
    pub shortfall: Shortfall,
    pub crews: Vec<Crew>,
    pub stand_ins: Vec<StandIn>,
    /// The headings of a report, in order, also those under which nothing is violated.
    pub hard_topics: &'static [Topic],
    pub soft_topics: &'static [Topic],
}

#[derive(Clone, Debug)]
pub struct Nurse {
    pub name: String,
    /// Ascending, and never empty.
    pub skills: Vec<usize>,
    pub rules: Vec<Rule>,
    pub wishes: Vec<Wish>,
    pub past: Past,
}

/// A wish not to have any of some duties on a day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Wish {
    pub topic: Topic,
    pub day: usize,
    pub avoid: Duties,
    pub weight: Weight,
}

/// The nurses who have exactly the same skills.
pub struct Group {
    pub skills: Vec<usize>,
    pub nurses: Vec<usize>,
}

/// Nurses and skills that no other nurse has to do with, as a ward of their own.
pub struct Part {
    pub nurses: Vec<usize>,
    pub skills: Vec<usize>,
    pub ward: Ward,
}

impl Ward {
    pub fn days(&self) -> usize {
        self.demand.days()
    }

    /// Its days in weeks, the last of which may be incomplete.
    pub fn weeks(&self) -> usize {
        self.days().div_ceil(WEEK)
    }

    /// The number of duties: the shifts and the day off.
    pub fn duties(&self) -> usize {
        self.shifts.len() + 1
    }

    /// The duties that count towards the cover of a shift: itself and its stand-ins.
    pub fn duties_covering(&self, shift: usize) -> Duties {
        let stand_ins = self.stand_ins.iter().filter(|stand_in| stand_in.covers == shift);
        stand_ins.fold(Duties::shift(shift), |duties, stand_in| duties | Duties::shift(stand_in.shift))
    }

    pub fn groups(&self) -> Vec<Group> {
        let mut groups: IndexMap<&[usize], Vec<usize>> = IndexMap::new();
        for (index, nurse) in self.nurses.iter().enumerate() {
            groups.entry(&nurse.skills).or_default().push(index);
        }
        groups.into_iter().map(|(skills, nurses)| Group { skills: skills.to_vec(), nurses }).collect()
    }

    /// Independent problems whose costs add up to the ward's. A skill that nobody has is a part without nurses.
    pub fn parts(&self) -> Vec<Part> {
        let mut leader: Vec<usize> = (0..self.skills.len()).collect();
        let by_nurses = self.nurses.iter().flat_map(|nurse| nurse.skills.iter().copied().tuple_windows());
        let by_crews = self
            .crews
            .iter()
            .flat_map(|crew| crew.terms.iter().map(|term| self.nurses[term.nurse].skills[0]).tuple_windows());
        for (a, b) in by_nurses.chain(by_crews) {
            let (kept, merged) = (leader[a], leader[b]);
            leader.iter_mut().filter(|leader| **leader == merged).for_each(|leader| *leader = kept);
        }
        leader.iter().unique().map(|own| self.part(leader.iter().positions(|l| l == own).collect())).collect()
    }

    fn part(&self, skills: Vec<usize>) -> Part {
        let nurses = self.nurses.iter().positions(|nurse| skills.contains(&nurse.skills[0])).collect_vec();
        let renumbered = |nurse: &Nurse| Nurse {
            skills: skills.iter().positions(|skill| nurse.skills.contains(skill)).collect(),
            ..nurse.clone()
        };
        // A crew without anybody in it goes with the first skill.
        let is_own = |crew: &&Crew| {
            skills.contains(&crew.terms.first().map_or(0, |term| self.nurses[term.nurse].skills[0]))
        };
        let crews = self.crews.iter().filter(is_own).cloned().update(|crew| {
            for term in &mut crew.terms {
                term.nurse = nurses.partition_point(|&nurse| nurse < term.nurse);
            }
        });
        let ward = Self {
            name: self.name.clone(),
            shifts: self.shifts.clone(),
            skills: skills.iter().map(|&skill| self.skills[skill].clone()).collect(),
            nurses: nurses.iter().map(|&nurse| renumbered(&self.nurses[nurse])).collect(),
            demand: self.demand.of_skills(&skills),
            crews: crews.collect(),
            stand_ins: self.stand_ins.clone(),
            ..*self
        };
        Part { nurses, skills, ward }
    }

    /// The demand alone. Crews go with the nurses whom they name.
    pub fn without_nurses(&self) -> Self {
        let Self { name, shifts, skills, demand, .. } = self;
        Self {
            name: name.clone(),
            shifts: shifts.clone(),
            skills: skills.clone(),
            nurses: Vec::new(),
            demand: demand.clone(),
            crews: Vec::new(),
            stand_ins: self.stand_ins.clone(),
            ..*self
        }
    }

    /// The first days alone. Totals that go on beyond them cannot be too low yet.
    pub fn until(&self, days: usize) -> Self {
        let demand = Demand::from_fn(days, self.shifts.len(), self.skills.len(), |slot| self.demand[slot]);
        let mut ward = Self { demand, ..self.clone() };
        ward.crews.retain(|crew| crew.day < days);
        for nurse in ward.nurses.iter_mut().filter(|_| days < self.days()) {
            nurse.wishes.retain(|wish| wish.day < days);
            for rule in &mut nurse.rules {
                if let Rule::Count(count) = rule
                    && count.period.as_ref().is_none_or(|period| *period.end() >= days)
                {
                    count.limits.min = None;
                    match &mut count.period {
                        Some(period) if *period.start() < days => *period = *period.start()..=days - 1,
                        Some(_) => count.limits.max = None,
                        None => {}
                    }
                }
            }
        }
        ward
    }

    /// The ward while its planning period goes on: running totals are not due yet.
    pub fn without_running_totals(mut self) -> Self {
        self.nurses.iter_mut().for_each(|nurse| nurse.rules.retain(|rule| rule.running().is_none()));
        self
    }

    /// Replaces the weight of every rule, wish and cover. The cost of missing cover stays soft.
    pub fn reweigh(&mut self, change: impl Fn(Weight) -> Weight) {
        for nurse in &mut self.nurses {
            let limits = nurse.rules.iter_mut().flat_map(|rule| rule.limits_mut().iter_mut());
            limits.for_each(|limit| limit.weight = change(limit.weight));
            nurse.wishes.iter_mut().for_each(|wish| wish.weight = change(wish.weight));
        }
        for limit in self.crews.iter_mut().flat_map(|crew| crew.limits.iter_mut()) {
            limit.weight = change(limit.weight);
        }
        for cover in self.demand.covers_mut() {
            cover.under = change(Weight::Soft(cover.under)).soft().unwrap_or(cover.under);
            cover.over = change(cover.over);
        }
    }

    /// Every soft weight that is not zero.
    pub fn weights(&self) -> impl Iterator<Item = u32> {
        let of_nurses = self.nurses.iter().flat_map(|nurse| {
            let limits = nurse.rules.iter().flat_map(|rule| rule.limits().iter());
            limits.map(|limit| limit.weight).chain(nurse.wishes.iter().map(|wish| wish.weight))
        });
        let of_cover = self.demand.covers().iter().flat_map(|cover| [Weight::Soft(cover.under), cover.over]);
        let of_crews = self.crews.iter().flat_map(|crew| crew.limits.iter()).map(|limit| limit.weight);
        of_nurses.chain(of_cover).chain(of_crews).filter_map(Weight::soft).filter(|&weight| weight > 0)
    }

    /// The least cost that a roster can have, given a simplex method's bound with its tolerances.
    pub fn cost_above(&self, bound: f64) -> Cost {
        (bound.max(0.0) / self.cost_step() as f64 - 0.01).ceil() as Cost * self.cost_step()
    }

    /// The largest number that divides the cost of every roster.
    pub fn cost_step(&self) -> Cost {
        greatest_common_divisor(self.weights()).max(1).into()
    }
}
