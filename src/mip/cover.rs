//! The cover rows that the formulations share.

use itertools::{Itertools, iproduct};

use super::{Program, Sum};
use crate::model::{Cover, Duty, Group, Ward, Weight, shift_of};

/// Who works on each day and shift, per group of equally skilled nurses.
pub struct Supply<'a> {
    ward: &'a Ward,
    groups: Vec<Group>,
    group_of: Vec<usize>,
    /// By day, then shift, then group.
    sums: Vec<Sum>,
}

impl<'a> Supply<'a> {
    pub fn new(ward: &'a Ward) -> Self {
        let groups = ward.groups();
        let mut group_of = vec![0; ward.nurses.len()];
        for (index, group) in groups.iter().enumerate() {
            group.nurses.iter().for_each(|&nurse| group_of[nurse] = index);
        }
        let sums = vec![Sum::default(); ward.days() * ward.shifts.len() * groups.len()];
        Self { ward, groups, group_of, sums }
    }

    pub fn add(&mut self, nurse: usize, day: usize, duty: Duty, amount: impl Into<Sum>) {
        if let Some(shift) = shift_of(duty) {
            self.sums[(day * self.ward.shifts.len() + shift) * self.groups.len() + self.group_of[nurse]] +=
                amount;
        }
    }

    /// Allocates each group to its skills. That is a transportation problem, so it needs no integers.
    pub fn meet_demand(self, program: &mut Program, below_minimum: Weight) {
        let mut sums = self.sums.into_iter();
        for (day, shift) in iproduct!(0..self.ward.days(), 0..self.ward.shifts.len()) {
            let mut staffed = vec![Sum::default(); self.ward.skills.len()];
            for (group, supply) in self.groups.iter().zip(&mut sums) {
                if let [only] = group.skills[..] {
                    staffed[only] += supply;
                    continue;
                }
                let shares = group.skills.iter().map(|_| program.continuous(0.0)).collect_vec();
                group.skills.iter().zip(&shares).for_each(|(&skill, &share)| staffed[skill] += share);
                program.equal(supply - shares.into_iter().sum::<Sum>(), 0.0);
            }
            for (staffed, cover) in staffed.into_iter().zip(self.ward.demand.of_shift(day, shift)) {
                require(program, staffed, cover, below_minimum);
            }
        }
    }
}

/// The rows of one slot.
pub fn require(program: &mut Program, staffed: Sum, cover: &Cover, below_minimum: Weight) {
    let missing = |wanted: u32| Sum::from(f64::from(wanted)) - staffed.clone();
    program.penalise(missing(cover.minimum), below_minimum);
    if cover.optimal > cover.minimum || below_minimum != Weight::Hard {
        program.penalise(missing(cover.optimal), Weight::Soft(cover.under));
    }
    program.penalise(missing(cover.optimal) * -1.0, cover.over);
}
