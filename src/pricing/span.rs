//! The part of an automaton that one pricing problem can reach.

use std::sync::Arc;

use itertools::Itertools;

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
}

/// What can be reached between two days.
#[derive(Clone, Debug, Default)]
pub(super) struct Border {
    /// Ascending.
    pub nodes: Vec<u32>,
    /// The counts whose values are computed. Outside them a value is linear in the count.
    pub low: i32,
    pub high: i32,
    /// The counts whose values are stored: those above, and all that the day before steps to.
    pub first: i32,
    pub width: usize,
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
        let mut span = Self { automaton, first_day, allowed, borders: Vec::new() };
        span.find_nodes(starts);
        span.find_counts(starts, None);
        span
    }

    /// The same whole horizon with exact values only for the counts within `reach` of a guide, which has one for each
    /// border. The others are overestimated. So a table takes time linear in the days, and its rows keep near the guide.
    pub fn along(&self, start: Position, guide: &[i32], reach: i32) -> Self {
        let mut span = self.clone();
        span.find_counts(&[start], Some((guide, reach)));
        span
    }

    /// Also narrows the allowed duties to those that are legal somewhere.
    fn find_nodes(&mut self, starts: &[Position]) {
        let automaton = &self.automaton;
        let mut nodes = starts.iter().map(|start| start.node).sorted().dedup().collect_vec();
        let mut reached: Vec<u64> = Vec::new();
        for (day, allowed) in (self.first_day..).zip(&mut self.allowed) {
            let layer = &automaton.layers[day];
            reached.resize(automaton.nodes(day + 1).div_ceil(64), 0);
            let mut used = Duties::NONE;
            for &node in &nodes {
                let duties = layer.legal[node as usize] & *allowed;
                used = used | duties;
                for duty in duties.iter() {
                    let to = layer.transitions[node as usize * automaton.duties + usize::from(duty)].to;
                    reached[to as usize / 64] |= 1 << (to % 64);
                }
            }
            *allowed = used;
            let next = drain_bits(&mut reached);
            self.borders.push(Border { nodes: std::mem::replace(&mut nodes, next), ..Border::default() });
        }
        self.borders.push(Border { nodes, ..Border::default() });
    }

    /// A count matters if it can be reached, and the days left can still take it across a bend of the cost.
    fn find_counts(&mut self, starts: &[Position], corridor: Option<(&[i32], i32)>) {
        let tally = &self.automaton.tally;
        let gains = self.allowed.iter().map(|&duties| tally.reach(duties)).collect_vec();
        let days_after = (self.automaton.layers.len() - self.first_day - gains.len()) as i32;
        let (least, most) = tally.reach(Duties::first(self.automaton.duties));
        let (mut floor, mut ceiling) = tally.bends();
        floor -= most * days_after + gains.iter().map(|gain| gain.1).sum::<i32>();
        ceiling -= least * days_after + gains.iter().map(|gain| gain.0).sum::<i32>();
        let (mut from, mut to) =
            starts.iter().map(|start| start.count).minmax().into_option().unwrap_or((0, 0));
        let gains = gains.into_iter().chain([(0, 0)]);
        for (day, (border, (least, most))) in self.borders.iter_mut().zip(gains).enumerate() {
            (border.low, border.high) = (from.clamp(floor, ceiling), to.clamp(floor, ceiling));
            if let Some((guide, reach)) = corridor {
                let centre = guide[day].clamp(border.low, border.high);
                (border.low, border.high) = (border.low.max(centre - reach), border.high.min(centre + reach));
            }
            border.first = from.min(border.low);
            border.width = (to.max(border.high) - border.first + 1) as usize;
            (from, to) = (border.low + least, border.high + most);
            (floor, ceiling) = (floor + most, ceiling + least);
        }
    }

    /// The nodes after the last day, each with the least and the greatest count that matters there.
    pub fn ends(&self) -> impl Iterator<Item = Position> {
        let last = &self.borders[self.allowed.len()];
        last.nodes.iter().flat_map(|&node| [last.low, last.high].map(|count| Position { node, count }))
    }

    /// The number of values in a table for this span.
    pub fn size(&self) -> usize {
        (self.first_day..)
            .zip(&self.borders)
            .map(|(day, border)| self.automaton.nodes(day) * border.width)
            .sum()
    }
}

fn drain_bits(words: &mut [u64]) -> Vec<u32> {
    let mut members = Vec::with_capacity(words.iter().map(|word| word.count_ones() as usize).sum());
    for (base, word) in (0..).step_by(64).zip(words) {
        while *word != 0 {
            members.push(base + word.trailing_zeros());
            *word &= *word - 1;
        }
    }
    members
}
