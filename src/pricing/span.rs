//! The part of an automaton that one pricing problem can reach.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use itertools::Itertools;

use super::graph::Transition;
use super::steps::{Step, Steps};
use super::{Automaton, Position};
use crate::model::Duties;

/// Some consecutive days, the duties allowed on each, and the positions that they lead to.
#[derive(Clone, Debug)]
pub struct Span {
    pub automaton: Arc<Automaton>,
    pub first_day: usize,
    pub allowed: Vec<Duties>,
    /// One before each day, and one after the last.
    pub(super) borders: Vec<Border>,
    /// Those of all borders.
    nodes: Vec<u32>,
    /// Those of a small sieved automaton. The nodes are then only those on a whole path.
    pub(super) steps: Option<Steps>,
}

/// What can be reached between two days.
#[derive(Clone, Debug, Default)]
pub(super) struct Border {
    nodes: Range<usize>,
    /// The counts whose values are computed. Outside them a value is linear in the count.
    pub low: i32,
    pub high: i32,
    /// The counts whose values are stored: those above, and all that the day before steps to.
    pub first: i32,
    pub width: usize,
    /// The values of all nodes of its layer.
    pub size: usize,
}

impl Border {
    /// Where the value of a stored count lies.
    pub fn index(&self, node: u32, count: i32) -> usize {
        node as usize * self.width + (count - self.first) as usize
    }

    /// Where the value of the nearest computed count lies.
    pub fn nearest(&self, position: Position) -> usize {
        self.index(position.node, position.count.max(self.low).min(self.high))
    }
}

impl Span {
    pub fn new(
        automaton: Arc<Automaton>,
        first_day: usize,
        allowed: Vec<Duties>,
        starts: &[Position],
    ) -> Self {
        let is_whole = allowed.len() == automaton.layers.len();
        let steps = Steps::of(&automaton).filter(|_| is_whole);
        Self::of_steps(automaton, first_day, allowed, starts, steps.as_ref())
    }

    /// The same days from one of its starts, with no duty that it does not allow. This is faster than a new span.
    pub fn narrowed(&self, allowed: Vec<Duties>, start: Position) -> Self {
        Self::of_steps(self.automaton.clone(), self.first_day, allowed, &[start], self.steps.as_ref())
    }

    fn of_steps(
        automaton: Arc<Automaton>,
        first_day: usize,
        allowed: Vec<Duties>,
        starts: &[Position],
        steps: Option<&Steps>,
    ) -> Self {
        let borders = Vec::with_capacity(allowed.len() + 1);
        let mut span = Self { automaton, first_day, allowed, borders, nodes: Vec::new(), steps: None };
        match steps {
            Some(steps) => span.adopt(steps.narrowed(&span.allowed, starts)),
            None => span.find_nodes(starts),
        }
        let automaton = span.automaton.clone();
        span.find_counts(starts, |day| Some(automaton.corridor.as_ref()?[first_day + day].clone()));
        span
    }

    /// Ascending.
    pub(super) fn nodes(&self, border: &Border) -> &[u32] {
        &self.nodes[border.nodes.clone()]
    }

    /// The allowed transitions from a node, read from the automaton.
    pub(super) fn leaving(&self, day: usize, from: u32) -> impl Iterator<Item = Step> {
        let (layer, duties) = (&self.automaton.layers[self.first_day + day], self.automaton.duties);
        (layer.legal[from as usize] & self.allowed[day]).iter().map(move |duty| {
            let Transition { to, cost } = layer.transitions[from as usize * duties + usize::from(duty)];
            Step { from, to, cost, duty, is_first: false }
        })
    }

    /// The same whole horizon with exact values only for the counts within `reach` of a guide, which has one for each
    /// border. The others are overestimated. So a table takes time linear in the days, and its rows keep near the guide.
    pub fn along(&self, start: Position, guide: &[i32], reach: i32) -> Self {
        let mut span = self.clone();
        span.find_counts(&[start], |day| Some(guide[day] - reach..=guide[day] + reach));
        span
    }

    /// Also narrows the allowed duties to those that are legal somewhere.
    fn find_nodes(&mut self, starts: &[Position]) {
        let Self { automaton, nodes, borders, .. } = self;
        nodes.extend(starts.iter().map(|start| start.node).sorted().dedup());
        let (mut first, mut reached) = (0, Vec::<u64>::new());
        for (day, allowed) in (self.first_day..).zip(&mut self.allowed) {
            let layer = &automaton.layers[day];
            reached.resize(automaton.nodes(day + 1).div_ceil(64), 0);
            let mut used = Duties::NONE;
            for &from in &nodes[first..] {
                let duties = layer.legal[from as usize] & *allowed;
                used = used | duties;
                for duty in duties.iter() {
                    let to = layer.transitions[from as usize * automaton.duties + usize::from(duty)].to;
                    reached[to as usize / 64] |= 1 << (to % 64);
                }
            }
            *allowed = used;
            borders.push(Border { nodes: first..nodes.len(), ..Border::default() });
            first = nodes.len();
            drain_bits(&mut reached, nodes);
        }
        borders.push(Border { nodes: first..nodes.len(), ..Border::default() });
    }

    /// The same from the steps of the whole horizon, after which there is the single node 0.
    fn adopt(&mut self, steps: Steps) {
        self.nodes.resize(steps.len() + 1, 0);
        let mut count = 0;
        for (day, allowed) in self.allowed.iter_mut().enumerate() {
            let first = count;
            *allowed = Duties::NONE;
            for step in steps.on(day) {
                *allowed = *allowed | Duties::only(step.duty);
                self.nodes[count] = step.from;
                count += usize::from(step.is_first);
            }
            self.borders.push(Border { nodes: first..count, ..Border::default() });
        }
        self.nodes.truncate(count);
        self.nodes.push(0);
        self.borders.push(Border { nodes: count..count + 1, ..Border::default() });
        self.steps = Some(steps);
    }

    /// Whether the steps show that no row is left.
    pub(super) fn is_dead_end(&self) -> bool {
        self.borders[0].nodes.is_empty()
    }

    /// A count matters if it can be reached, and the days left can still take it across a bend of the cost.
    /// Outside a corridor values are overestimated.
    fn find_counts(&mut self, starts: &[Position], corridor: impl Fn(usize) -> Option<RangeInclusive<i32>>) {
        let tally = &self.automaton.tally;
        let gains = self.allowed.iter().map(|&duties| tally.reach(duties)).collect_vec();
        let days_after = (self.automaton.layers.len() - self.first_day - gains.len()) as i32;
        let (least, most) = tally.reach(Duties::first(self.automaton.duties));
        let (mut floor, mut ceiling) = tally.bends();
        floor -= most * days_after + gains.iter().map(|gain| gain.1).sum::<i32>();
        ceiling -= least * days_after + gains.iter().map(|gain| gain.0).sum::<i32>();
        let (mut from, mut to) =
            starts.iter().map(|start| start.count).minmax().into_option().unwrap_or((0, 0));
        let nodes = |day| {
            self.steps
                .as_ref()
                .map_or_else(|| self.automaton.nodes(self.first_day + day), |steps| steps.most_nodes)
        };
        let gains = gains.into_iter().chain([(0, 0)]);
        for (day, (border, (least, most))) in self.borders.iter_mut().zip(gains).enumerate() {
            (border.low, border.high) = (from.clamp(floor, ceiling), to.clamp(floor, ceiling));
            if let Some(counts) = corridor(day).filter(|counts| !counts.is_empty()) {
                let nearest = |count: &i32| *count.clamp(&border.low, &border.high);
                (border.low, border.high) = (nearest(counts.start()), nearest(counts.end()));
            }
            border.first = from.min(border.low);
            border.width = (to.max(border.high) - border.first + 1) as usize;
            border.size = border.width * nodes(day);
            (from, to) = (border.low + least, border.high + most);
            (floor, ceiling) = (floor + most, ceiling + least);
        }
    }

    /// The nodes after the last day, each with the least and the greatest count that matters there.
    pub fn ends(&self) -> impl Iterator<Item = Position> {
        let last = &self.borders[self.allowed.len()];
        self.nodes(last).iter().flat_map(|&node| [last.low, last.high].map(|count| Position { node, count }))
    }

    /// The number of values in a table for this span.
    pub fn size(&self) -> usize {
        self.borders.iter().map(|border| border.size).sum()
    }
}

fn drain_bits(words: &mut [u64], members: &mut Vec<u32>) {
    for (base, word) in (0..).step_by(64).zip(words) {
        while *word != 0 {
            members.push(base + word.trailing_zeros());
            *word &= *word - 1;
        }
    }
}
