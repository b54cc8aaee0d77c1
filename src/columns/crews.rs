//! The crews as the engine sees them: each limit is one more row of the master problem, with a price of its own.

use super::BROKEN;
use crate::model::{Cost, Duties, Duty, Row, Ward, Weight};

/// One limit of a crew.
#[derive(Clone, Copy)]
pub struct Quota {
    /// 1 for a maximum and −1 for a minimum.
    pub sign: i32,
    pub bound: i32,
    pub weight: Weight,
}

impl Quota {
    /// By how much a sum misses it.
    pub fn miss(&self, sum: i32) -> u32 {
        (self.sign * (sum - self.bound)).max(0) as u32
    }

    pub fn cost(&self, sum: i32) -> Cost {
        self.weight.times(self.miss(sum)).unwrap_or(BROKEN * Cost::from(self.miss(sum)))
    }
}

/// What a nurse adds to a quota's sum if she has one of the duties on the day.
#[derive(Clone, Copy)]
pub struct Tie {
    pub quota: usize,
    pub day: usize,
    pub duties: Duties,
    pub amount: i32,
}

#[derive(Clone)]
pub struct Crews {
    /// In order of day.
    pub quotas: Vec<Quota>,
    /// By nurse, in order of quota.
    ties: Vec<Vec<Tie>>,
}

impl Crews {
    /// The limits on the first days that a roster can miss.
    pub fn new(ward: &Ward, days: usize) -> Self {
        let mut crews = Self { quotas: Vec::new(), ties: vec![Vec::new(); ward.nurses.len()] };
        let mut in_order: Vec<_> = ward.crews.iter().filter(|crew| crew.day < days).collect();
        in_order.sort_by_key(|crew| crew.day);
        for crew in in_order {
            for (sign, limit) in [(-1, crew.limits.min), (1, crew.limits.max)] {
                let Some(limit) = limit.filter(|limit| limit.weight != Weight::FREE) else { continue };
                let quota = Quota { sign, bound: limit.bound as i32, weight: limit.weight };
                let worst =
                    crew.terms.iter().map(|term| term.amount).filter(|amount| sign * amount > 0).sum();
                if quota.miss(worst) == 0 {
                    continue;
                }
                for term in &crew.terms {
                    let duties = term.duties & Duties::first(ward.duties());
                    let tie = Tie { quota: crews.quotas.len(), day: crew.day, duties, amount: term.amount };
                    crews.ties[term.nurse].push(tie);
                }
                crews.quotas.push(quota);
            }
        }
        crews
    }

    pub fn ties(&self, nurse: usize) -> &[Tie] {
        &self.ties[nurse]
    }

    pub fn ties_on(&self, nurse: usize, day: usize) -> impl Iterator<Item = &Tie> {
        let ties = &self.ties[nurse];
        ties[ties.partition_point(|tie| tie.day < day)..].iter().take_while(move |tie| tie.day == day)
    }

    /// Those that a row counts in.
    pub fn ties_in(&self, nurse: usize, row: &[Duty]) -> impl Iterator<Item = &Tie> {
        self.ties[nurse].iter().filter(|tie| tie.duties.contains(row[tie.day]))
    }

    /// By quota.
    pub fn sums(&self, rows: &[Row]) -> Vec<i32> {
        let mut sums = vec![0; self.quotas.len()];
        for (nurse, row) in rows.iter().enumerate() {
            self.ties_in(nurse, row).for_each(|tie| sums[tie.quota] += tie.amount);
        }
        sums
    }

    pub fn cost(&self, sums: &[i32]) -> Cost {
        let costs = self.quotas.iter().zip(sums).map(|(quota, &sum)| quota.cost(sum));
        costs.fold(0, |total, cost| (total + cost).min(Cost::MAX / 4))
    }

    /// Changes one of a nurse's duties in the sums, and returns what that adds to their cost.
    pub fn change(&self, sums: &mut [i32], nurse: usize, day: usize, from: Duty, to: Duty) -> Cost {
        let mut delta = 0;
        for tie in self.ties_on(nurse, day) {
            let (quota, sum) = (&self.quotas[tie.quota], &mut sums[tie.quota]);
            delta -= quota.cost(*sum);
            *sum += tie.amount * (i32::from(tie.duties.contains(to)) - i32::from(tie.duties.contains(from)));
            delta += quota.cost(*sum);
        }
        delta
    }
}
