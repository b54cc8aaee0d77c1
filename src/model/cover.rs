//! How many nurses are wanted, per day, shift and skill.

use std::ops::{Index, IndexMut};

use itertools::iproduct;

use super::Weight;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub day: usize,
    pub shift: usize,
    pub skill: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cover {
    /// Fewer nurses than this break a hard rule. Never above `optimal`.
    pub minimum: u32,
    pub optimal: u32,
    /// The cost of each nurse missing from `optimal`.
    pub under: u32,
    /// The cost of each nurse beyond `optimal`.
    pub over: Weight,
}

impl Cover {
    pub const NONE: Self = Self { minimum: 0, optimal: 0, under: 0, over: Weight::FREE };
}

/// How a report counts a slot that is below its minimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortfall {
    /// Once for each missing nurse, who is also missing from the optimal cover.
    PerNurse,
    /// Once, and not under the optimal cover, as the official validator of INRC-II does.
    PerSlot,
}

/// A cover for every slot of some days.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Demand {
    days: usize,
    shifts: usize,
    skills: usize,
    covers: Vec<Cover>,
}

impl Demand {
    pub fn from_fn(days: usize, shifts: usize, skills: usize, cover: impl FnMut(Slot) -> Cover) -> Self {
        let mut demand = Self { days, shifts, skills, covers: Vec::new() };
        demand.covers = demand.slots().map(cover).collect();
        demand
    }

    pub fn days(&self) -> usize {
        self.days
    }

    pub fn slots(&self) -> impl Iterator<Item = Slot> + use<> {
        iproduct!(0..self.days, 0..self.shifts, 0..self.skills).map(|(day, shift, skill)| Slot {
            day,
            shift,
            skill,
        })
    }

    pub fn covers(&self) -> &[Cover] {
        &self.covers
    }

    pub fn covers_mut(&mut self) -> &mut [Cover] {
        &mut self.covers
    }

    /// The covers of one shift, by skill.
    pub fn of_shift(&self, day: usize, shift: usize) -> &[Cover] {
        &self.covers[self.position(Slot { day, shift, skill: 0 })..][..self.skills]
    }

    pub fn append(&mut self, later: &Self) {
        self.days += later.days;
        self.covers.extend(&later.covers);
    }

    /// The same days for some of the skills, which are numbered anew.
    pub fn of_skills(&self, skills: &[usize]) -> Self {
        Self::from_fn(self.days, self.shifts, skills.len(), |slot| {
            self[Slot { skill: skills[slot.skill], ..slot }]
        })
    }

    /// The index of a slot among [`Self::covers`].
    pub fn position(&self, slot: Slot) -> usize {
        (slot.day * self.shifts + slot.shift) * self.skills + slot.skill
    }
}

impl Index<Slot> for Demand {
    type Output = Cover;
    fn index(&self, slot: Slot) -> &Cover {
        &self.covers[self.position(slot)]
    }
}

impl IndexMut<Slot> for Demand {
    fn index_mut(&mut self, slot: Slot) -> &mut Cover {
        let position = self.position(slot);
        &mut self.covers[position]
    }
}
