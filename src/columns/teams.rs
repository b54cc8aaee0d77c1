//! The members of a master problem by channel, which is the unit of work for a thread in a sweep.

use std::cmp::Reverse;

use itertools::Itertools;

use super::Problem;
use super::cells::Cells;
use super::member::Member;
use super::mix::Mix;
use crate::run::Workers;

pub struct Teams<'a> {
    /// By channel.
    mixes: Vec<Vec<&'a mut Mix>>,
    cells: &'a Cells,
    workers: &'a Workers,
}

impl<'a> Teams<'a> {
    pub fn new(problem: &'a Problem, members: &'a mut [Member], workers: &'a Workers) -> Self {
        let mut mixes = (0..problem.cells.channels()).map(|_| Vec::new()).collect_vec();
        for member in members {
            mixes[problem.nurses[member.nurse].channel].push(&mut member.mix);
        }
        Self { mixes, cells: &problem.cells, workers }
    }

    /// Lets each team work on the values of its channel, and on those of the quotas. Without quotas, no two teams touch
    /// the same value, and they work side by side.
    pub fn each(
        &mut self,
        values: &mut [f32],
        work: impl Fn(&mut [&mut Mix], &mut [f32], &mut [f32]) + Sync,
    ) {
        let (quotas, channels) = values.split_at_mut(self.cells.quotas);
        let teams = self.mixes.iter_mut().zip(channels.chunks_mut(self.cells.per_channel));
        let teams = teams.filter(|(team, _)| !team.is_empty());
        if quotas.is_empty() && self.workers.count() > 1 {
            let lots = lots(teams.collect(), self.workers.count(), |(team, _)| team.len());
            self.workers
                .map(lots, |lot| lot.into_iter().for_each(|(team, values)| work(team, values, &mut [])));
        } else {
            teams.for_each(|(team, values)| work(team, values, quotas));
        }
    }
}

/// Nearly equal lots, the largest first. A thread then mostly gets the teams that are still in its cache.
fn lots<T>(mut teams: Vec<T>, count: usize, size: impl Fn(&T) -> usize) -> Vec<Vec<T>> {
    teams.sort_by_key(|team| Reverse(size(team)));
    let mut lots = (0..count.min(teams.len())).map(|_| Vec::new()).collect_vec();
    for team in teams {
        if let Some(lightest) = lots.iter_mut().min_by_key(|lot| lot.iter().map(&size).sum::<usize>()) {
            lightest.push(team);
        }
    }
    lots
}
