//! The transitions of a sieved automaton as a list.
//!
//! A sieve leaves each node a few duties that no processor can predict. A pass over a list needs no branch, and neither
//! does cutting the list down when a dive fixes a day.

use super::graph::Transition;
use super::{Automaton, Position};
use crate::model::{Duties, Duty};

/// The transitions are listed up to so many nodes times duties, which takes about half a megabyte.
const MOST_LISTED: usize = 60_000;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Step {
    pub from: u32,
    pub to: u32,
    pub cost: f32,
    pub duty: Duty,
    /// Whether it is the first from its node.
    pub is_first: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Steps {
    /// By day, then node.
    list: Vec<Step>,
    /// Where those of each day begin, and where the last end.
    firsts: Vec<usize>,
    /// In any layer of the automaton.
    pub most_nodes: usize,
}

impl Steps {
    /// All legal transitions, if the automaton is a small sieved one.
    pub fn of(automaton: &Automaton) -> Option<Self> {
        let nodes = || automaton.layers.iter().map(|layer| layer.legal.len());
        if automaton.corridor.is_none() || nodes().sum::<usize>() * automaton.duties > MOST_LISTED {
            return None;
        }
        let (mut list, mut firsts) = (Vec::new(), vec![0]);
        for layer in automaton.layers.iter() {
            for (from, legal) in (0..).zip(&layer.legal) {
                list.extend(legal.iter().enumerate().map(|(index, duty)| {
                    let Transition { to, cost } =
                        layer.transitions[from as usize * automaton.duties + usize::from(duty)];
                    Step { from, to, cost, duty, is_first: index == 0 }
                }));
            }
            firsts.push(list.len());
        }
        Some(Self { list, firsts, most_nodes: nodes().fold(1, usize::max) })
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn on(&self, day: usize) -> &[Step] {
        &self.list[self.firsts[day]..self.firsts[day + 1]]
    }

    pub fn leaving(&self, day: usize, node: u32) -> impl Iterator<Item = &Step> {
        let steps = self.on(day);
        let later = &steps[steps.partition_point(|step| step.from < node)..];
        later.iter().take_while(move |step| step.from == node)
    }

    /// Those that lie on a whole path of allowed duties from one of the starts.
    pub fn narrowed(&self, allowed: &[Duties], starts: &[Position]) -> Self {
        let mut steps = self.leading_to_the_end(allowed);
        steps.keep_reached(starts);
        steps
    }

    /// They fill the end of the list.
    fn leading_to_the_end(&self, allowed: &[Duties]) -> Self {
        let mut free = self.list.len();
        let (mut list, mut firsts) = (vec![Step::default(); free + 1], vec![free + 1; allowed.len() + 1]);
        let (mut leads_on, mut earlier) = (vec![true; self.most_nodes], vec![false; self.most_nodes]);
        for (day, allowed) in allowed.iter().enumerate().rev() {
            earlier.fill(false);
            for &step in self.on(day).iter().rev() {
                let stays = allowed.contains(step.duty) & leads_on[step.to as usize];
                earlier[step.from as usize] |= stays;
                list[free] = step;
                free -= usize::from(stays);
            }
            firsts[day] = free + 1;
            std::mem::swap(&mut leads_on, &mut earlier);
        }
        Self { list, firsts, ..*self }
    }

    fn keep_reached(&mut self, starts: &[Position]) {
        let (mut is_reached, mut later) = (vec![false; self.most_nodes], vec![false; self.most_nodes]);
        starts.iter().for_each(|start| is_reached[start.node as usize] = true);
        let (days, mut kept) = (self.firsts.len() - 1, 0);
        for day in 0..days {
            later.fill(false);
            let mut last = u32::MAX;
            for index in std::mem::replace(&mut self.firsts[day], kept)..self.firsts[day + 1] {
                let step = self.list[index];
                let stays = is_reached[step.from as usize];
                later[step.to as usize] |= stays;
                self.list[kept] = Step { is_first: step.from != last, ..step };
                (kept, last) = (kept + usize::from(stays), step.from);
            }
            std::mem::swap(&mut is_reached, &mut later);
        }
        self.firsts[days] = kept;
        self.list.truncate(kept);
    }
}
