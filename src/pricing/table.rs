//! The cheapest way to finish a span from each position, and the rows read off from that.

use std::hint::select_unpredictable;

use itertools::Either;

use super::kernel::{self, Day, OVERHANG};
use super::span::Border;
use super::steps::Step;
use super::tally::beyond;
use super::{Position, Span};
use crate::model::{Duty, OFF, Row};

/// Buffers that are filled again and again. Every query needs the span of the last fill.
#[derive(Default)]
pub struct Table {
    /// Per border, by node, then count.
    values: Vec<Vec<f32>>,
    /// By day, then duty, less each day's least. No term of a value is negative, so its error is relative.
    costs: Vec<f32>,
    /// The sum of each day's least cost.
    offset: f64,
    slopes: (f32, f32),
}

#[derive(Clone, Debug)]
pub struct Path {
    pub row: Row,
    /// Of the transitions alone.
    pub cost: f32,
    pub end: Position,
}

impl Table {
    /// `cost` is what a duty costs on a day of the span, beyond the rules. `ending` values the positions
    /// after the last day, and is never negative.
    pub fn fill(&mut self, span: &Span, cost: impl Fn(usize, Duty) -> f64, ending: impl Fn(Position) -> f32) {
        let automaton = &span.automaton;
        let days = span.allowed.len();
        self.set_costs(span, cost);
        self.slopes = automaton.tally.slopes();
        self.values.resize_with(self.values.len().max(days + 1), Vec::new);
        for (day, border) in span.borders.iter().enumerate().rev() {
            let (values, later) = self.values[day..].split_first_mut().expect("there is a buffer per border");
            values.resize(values.len().max(border.size + OVERHANG), 0.0);
            if day == days {
                for (&node, count) in itertools::iproduct!(span.nodes(border), border.low..=border.high) {
                    values[border.index(node, count)] = ending(Position { node, count });
                }
            } else {
                let today = Day {
                    layer: &automaton.layers[span.first_day + day],
                    allowed: span.allowed[day],
                    costs: &self.costs[day * automaton.duties..][..automaton.duties],
                    amounts: &automaton.tally.amounts,
                    nodes: span.nodes(border),
                    steps: span.steps.as_ref().map(|steps| steps.on(day)),
                    before: border,
                    after: &span.borders[day + 1],
                };
                kernel::relax(&today, &later[0], values);
            }
            extend_linearly(border, span.nodes(border), self.slopes, values);
        }
    }

    /// Takes the mean of some tables of the span. It then has values for the starts, but no rows.
    pub fn fill_with_mean(&mut self, span: &Span, tables: &[Self]) {
        let size = span.borders[0].size;
        self.values.resize_with(self.values.len().max(1), Vec::new);
        let (means, share) = (&mut self.values[0], (tables.len() as f32).recip());
        means.clear();
        means.resize(size, 0.0);
        for table in tables {
            means.iter_mut().zip(&table.values[0]).for_each(|(mean, value)| *mean += share * value);
        }
        self.slopes = span.automaton.tally.slopes();
    }

    fn set_costs(&mut self, span: &Span, cost: impl Fn(usize, Duty) -> f64) {
        let duties = span.automaton.duties;
        self.costs.resize(span.allowed.len() * duties, 0.0);
        self.offset = 0.0;
        for (day, allowed) in span.allowed.iter().enumerate() {
            let value = |duty| {
                select_unpredictable(
                    allowed.contains(duty),
                    cost(day, duty).to_bits(),
                    f64::INFINITY.to_bits(),
                )
            };
            let least = (0..duties as Duty)
                .map(value)
                .map(f64::from_bits)
                .fold(f64::INFINITY, |a, b| if b < a { b } else { a });
            let least = if least.is_finite() { least } else { 0.0 };
            for (duty, stored) in self.costs[day * duties..][..duties].iter_mut().enumerate() {
                *stored = (cost(day, duty as Duty) - least) as f32;
            }
            self.offset += least;
        }
    }

    /// What every row costs on top of its value.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// The value of the cheapest row from a start; infinite if there is none.
    pub fn value(&self, span: &Span, start: Position) -> f32 {
        if span.is_dead_end() { f32::INFINITY } else { self.value_at(span, 0, start) }
    }

    #[inline(always)]
    fn value_at(&self, span: &Span, day: usize, position: Position) -> f32 {
        let border = &span.borders[day];
        let stored = self.values[day][border.nearest(position)];
        stored
            + beyond(self.slopes.0, border.low - position.count)
            + beyond(self.slopes.1, position.count - border.high)
    }

    pub(super) fn choices(&self, span: &Span, day: usize, from: Position) -> impl Iterator<Item = Choice> {
        match &span.steps {
            Some(steps) => Either::Left(
                steps.leaving(day, from.node).map(move |step| self.choice(span, day, from, step)),
            ),
            None => Either::Right(
                span.leaving(day, from.node).map(move |step| self.choice(span, day, from, &step)),
            ),
        }
    }

    #[inline(always)]
    fn choice(&self, span: &Span, day: usize, from: Position, step: &Step) -> Choice {
        let (automaton, duty) = (&span.automaton, usize::from(step.duty));
        let to = Position { node: step.to, count: from.count + automaton.tally.amounts[duty] };
        let paid = step.cost + self.costs[day * automaton.duties + duty];
        Choice { duty: step.duty, to, cost: step.cost, paid, value: paid + self.value_at(span, day + 1, to) }
    }

    /// The cheapest row from a start.
    pub fn cheapest(&self, span: &Span, start: Position) -> Option<Path> {
        match &span.steps {
            Some(steps) => self.cheapest_by(span, start, |day, node| steps.leaving(day, node).copied()),
            None => self.cheapest_by(span, start, |day, node| span.leaving(day, node)),
        }
    }

    fn cheapest_by<I: Iterator<Item = Step>>(
        &self,
        span: &Span,
        start: Position,
        leaving: impl Fn(usize, u32) -> I,
    ) -> Option<Path> {
        let mut path = Path { row: Vec::with_capacity(span.allowed.len()), cost: 0.0, end: start };
        for day in 0..span.allowed.len() {
            // The cost goes as its bits, since only whole numbers are selected without a branch.
            let (mut least, mut best) = (f32::INFINITY, (OFF, 0, 0));
            for step in leaving(day, path.end.node) {
                let value = self.choice(span, day, path.end, &step).value;
                best = select_unpredictable(value < least, (step.duty, step.to, step.cost.to_bits()), best);
                least = if value < least { value } else { least };
            }
            if least.is_infinite() {
                return None;
            }
            let (duty, node, cost) = best;
            path.row.push(duty);
            path.cost += f32::from_bits(cost);
            path.end =
                Position { node, count: path.end.count + span.automaton.tally.amounts[usize::from(duty)] };
        }
        Some(path)
    }

    /// The duties that lose at most `slack` against the best one, with where they lead and the slack left.
    pub(super) fn detours(
        &self,
        span: &Span,
        day: usize,
        from: Position,
        slack: f32,
    ) -> impl Iterator<Item = (Duty, Position, f32)> {
        let best = self.value_at(span, day, from);
        let all = self
            .choices(span, day, from)
            .map(move |choice| (choice.duty, choice.to, slack - (choice.value - best)));
        all.filter(|&(_, _, left)| left >= 0.0)
    }

    /// Every row that is at most `slack` dearer than the cheapest, or `None` if there are more than `most`.
    pub fn within(&self, span: &Span, start: Position, slack: f32, most: usize) -> Option<Vec<Row>> {
        let mut rows = Vec::new();
        let mut open = vec![(Row::new(), start, slack)];
        while let Some((row, position, slack)) = open.pop() {
            if row.len() == span.allowed.len() {
                rows.push(row);
                if rows.len() > most {
                    return None;
                }
                continue;
            }
            let next = self.detours(span, row.len(), position, slack);
            open.extend(next.map(|(duty, to, left)| ([&row[..], &[duty]].concat(), to, left)));
        }
        Some(rows)
    }
}

pub(super) struct Choice {
    pub duty: Duty,
    pub to: Position,
    /// Of the transition.
    pub cost: f32,
    /// With that of the duty.
    pub paid: f32,
    /// With that of the cheapest way on.
    pub value: f32,
}

/// Fills the stored counts that lie outside the computed ones.
fn extend_linearly(border: &Border, nodes: &[u32], (below, above): (f32, f32), values: &mut [f32]) {
    let mut extend = |from: i32, to: i32, cost: f32| {
        for &node in nodes {
            values[border.index(node, to)] = values[border.index(node, from)] + cost;
        }
    };
    for count in border.first..border.low {
        extend(border.low, count, beyond(below, border.low - count));
    }
    for count in border.high + 1..border.first + border.width as i32 {
        extend(border.high, count, beyond(above, count - border.high));
    }
}
