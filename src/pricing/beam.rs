//! The cheapest row with its totals counted in: a beam search forwards, guided by a filled table.
//!
//! A label is the beginning of a row. Its promise is what it has cost, plus the table's value of the rest, plus the
//! least residue that each total can still end with. No row that begins so costs less.

use itertools::Itertools;

use super::tolls::Toll;
use super::totals::Total;
use super::{Path, Position, Span, Start, Table, Tolls};
use crate::model::{Duty, Past, Row};

/// Values are on the table's scale, with residues.
pub struct Found {
    /// The cheapest row found below the cutoff.
    pub path: Option<Path>,
    /// No row is cheaper than this.
    pub bound: f32,
}

/// Follows the `width` most promising labels from day to day. The span begins on the first day.
pub fn beam(table: &Table, span: &Span, start: &Start, tolls: &Tolls, width: usize, cutoff: f32) -> Found {
    let mut search = Search::new(span, start, tolls, width, cutoff);
    for day in 0..span.allowed.len() {
        search.advance(table, span, day);
    }
    let best = search.labels.last().and_then(|labels| labels.first());
    Found {
        bound: best.map_or(search.bound, |best| best.promise.min(search.bound)),
        path: best.map(|best| Path { row: search.row(), cost: best.cost, end: best.position }),
    }
}

#[derive(Clone, Copy, Default)]
struct Label {
    position: Position,
    /// Among the labels of the day before.
    parent: u32,
    duty: Duty,
    /// Of the transitions alone.
    cost: f32,
    /// With the duties' costs, and the residues of the totals that have ended.
    spent: f32,
    /// The least residue of the totals under way.
    open: f32,
    promise: f32,
}

/// A total on one of its days.
struct Watch<'a> {
    total: &'a Total,
    toll: &'a Toll,
    /// Where a label keeps its sum.
    slot: usize,
    /// What its later days can add.
    least: u32,
    most: u32,
}

impl Watch<'_> {
    fn least_residue(&self, sum: u32) -> f32 {
        let (a, b) = (self.total.excess(sum + self.least), self.total.excess(sum + self.most));
        self.toll.residue(self.total, self.toll.pivot(self.total).clamp(a.min(b), a.max(b))) as f32
    }

    /// Whether the first sum ends with no more residue than the second, whatever follows.
    fn is_no_worse(&self, first: u32, second: u32) -> bool {
        first == second || (self.toll.price == 0.0 && self.total.excess(first) < self.total.excess(second))
    }
}

struct Search<'a> {
    past: &'a Past,
    /// By day.
    watches: Vec<Vec<Watch<'a>>>,
    slots: usize,
    /// The earlier days that a watched pattern can reach.
    memory: usize,
    width: usize,
    cutoff: f32,
    /// The least promise of a label that was dropped.
    bound: f32,
    /// Before each day so far, the most promising first.
    labels: Vec<Vec<Label>>,
    /// By label of the last day, then slot.
    sums: Vec<u32>,
}

impl<'a> Search<'a> {
    fn new(span: &Span, start: &'a Start, tolls: &'a Tolls, width: usize, cutoff: f32) -> Self {
        let past = &start.totals.past;
        let mut watches = span.allowed.iter().map(|_| Vec::new()).collect_vec();
        // The day from which each slot is free again.
        let mut slots: Vec<usize> = Vec::new();
        let (mut memory, mut certain, mut reaches) = (0, 0.0, Vec::new());
        for (total, toll) in start.totals.list.iter().zip(&tolls.0) {
            reaches.clear();
            reaches.extend(total.days.clone().map(|day| total.reach(day, past, &span.allowed)));
            let (mut least, mut most) =
                reaches.iter().fold((0, 0), |sum, day| (sum.0 + day.0, sum.1 + day.1));
            let residue = |sum| toll.residue(total, total.excess(sum));
            if least == most || residue(least).max(residue(most)) == 0.0 {
                certain += residue(least) as f32;
                continue;
            }
            let slot = slots.iter().position(|&free| free <= total.days.start).unwrap_or(slots.len());
            slots.resize(slots.len().max(slot + 1), 0);
            slots[slot] = total.days.end;
            memory = memory.max(total.measure.memory);
            for (day, reach) in total.days.clone().zip(&reaches) {
                (least, most) = (least - reach.0, most - reach.1);
                watches[day].push(Watch { total, toll, slot, least, most });
            }
        }
        let first = Label { position: start.position, spent: certain, ..Label::default() };
        let (slots, labels) = (slots.len(), vec![vec![first]]);
        Self { past, watches, slots, memory, width, cutoff, bound: cutoff, labels, sums: vec![0; slots] }
    }

    fn advance(&mut self, table: &Table, span: &Span, day: usize) {
        let mut children = Vec::new();
        for (parent, label) in (0..).zip(&self.labels[day]) {
            let steps = table.choices(span, day, label.position).map(|choice| Label {
                position: choice.to,
                parent,
                duty: choice.duty,
                cost: label.cost + choice.cost,
                spent: label.spent + choice.paid,
                open: 0.0,
                // Residues only grow, so this is a floor under the promise.
                promise: label.spent + choice.value + label.open,
            });
            children.extend(steps.filter(|child| child.promise < self.cutoff));
        }
        children.sort_by(|a, b| a.promise.total_cmp(&b.promise));
        // Each with the place of its sums.
        let mut kept: Vec<(Label, usize)> = Vec::new();
        let mut sums = Vec::new();
        for child in children {
            if kept.len() == self.width && kept.last().is_some_and(|(last, _)| last.promise <= child.promise)
            {
                self.bound = self.bound.min(child.promise);
                break;
            }
            let place = sums.len();
            sums.extend_from_slice(&self.sums[child.parent as usize * self.slots..][..self.slots]);
            let child = self.counted(child, day, &mut sums[place..]);
            let is_beaten = kept
                .iter()
                .any(|(rival, at)| self.beats(day, (rival, &sums[*at..]), (&child, &sums[place..])));
            if is_beaten || child.promise >= self.cutoff {
                sums.truncate(place);
                continue;
            }
            kept.insert(kept.partition_point(|(label, _)| label.promise <= child.promise), (child, place));
            if kept.len() > self.width {
                self.bound = kept.pop().map_or(self.bound, |(last, _)| self.bound.min(last.promise));
            }
        }
        self.sums.clear();
        kept.iter().for_each(|&(_, place)| self.sums.extend_from_slice(&sums[place..][..self.slots]));
        self.labels.push(kept.into_iter().map(|(label, _)| label).collect());
    }

    /// Adds the label's day to its parent's sums, and their residues to its promise.
    fn counted(&self, mut label: Label, day: usize, sums: &mut [u32]) -> Label {
        let mut ended = 0.0;
        for watch in &self.watches[day] {
            let sum = &mut sums[watch.slot];
            *sum += watch.total.gain(day, self.past, |wanted| self.duty_on(&label, day, wanted));
            if day + 1 == watch.total.days.end {
                ended += watch.least_residue(std::mem::take(sum));
            } else {
                label.open += watch.least_residue(*sum);
            }
        }
        label.spent += ended;
        label.promise += (ended + label.open - self.labels[day][label.parent as usize].open).max(0.0);
        label
    }

    /// Whether the first label, with its sums, leads to rows at least as cheap as the second does.
    fn beats(&self, day: usize, (a, sums_a): (&Label, &[u32]), (b, sums_b): (&Label, &[u32])) -> bool {
        a.position == b.position
            && a.spent <= b.spent
            && self.watches[day].iter().all(|watch| watch.is_no_worse(sums_a[watch.slot], sums_b[watch.slot]))
            && ((day + 1).saturating_sub(self.memory)..=day)
                .all(|wanted| self.duty_on(a, day, wanted) == self.duty_on(b, day, wanted))
    }

    /// The duty on a day up to `day`, which is the label's last.
    fn duty_on(&self, label: &Label, day: usize, wanted: usize) -> Duty {
        (wanted + 1..=day).rev().fold(label, |label, day| &self.labels[day][label.parent as usize]).duty
    }

    /// That of the most promising label.
    fn row(&self) -> Row {
        let mut index = 0;
        let mut row = Row::new();
        for labels in self.labels[1..].iter().rev() {
            row.push(labels[index].duty);
            index = labels[index].parent as usize;
        }
        row.reverse();
        row
    }
}
