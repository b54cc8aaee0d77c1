//! A ward compiled for the engine. It never changes during a search.

use std::sync::Arc;

use indexmap::IndexSet;
use itertools::Itertools;

use super::cells::Cells;
use super::skills::cover_cost;
use crate::error::{Error, Result};
use crate::model::{Cost, Demand, Duties, Duty, Row, Ward, Weight};
use crate::pricing::{Automaton, Cap, Position, Span, Start};

/// What a unit of a broken hard rule counts for when rosters are compared: more than all soft rules.
pub const BROKEN: Cost = 1 << 36;

/// The most values in the pricing tables that are alive at once on one thread: 1 GB.
const MOST_VALUES: usize = 1 << 28;
const MOST_CELLS: usize = 20_000_000;

pub struct Problem {
    pub ward: Ward,
    /// The days to decide. Any later ones are planned once for each sampled future.
    pub known_days: usize,
    pub futures: usize,
    /// Every roster costs a multiple of this.
    pub cost_step: Cost,
    pub(super) cells: Cells,
    pub(super) nurses: Vec<Candidate>,
    /// The later days of each class of nurses. A class has the same rules and skills, and so the same futures.
    pub(super) outlooks: Vec<Span>,
}

/// A nurse as the engine sees her.
pub(super) struct Candidate {
    pub start: Start,
    /// By known day, then duty.
    pub wishes: Vec<f32>,
    /// Her known days under the hard wishes alone.
    pub span: Arc<Span>,
    pub channel: usize,
    pub class: usize,
}

impl Problem {
    pub fn new(ward: Ward) -> Result<Self> {
        Self::with_futures(ward, &[])
    }

    /// Each future is a demand for the ward's last days. It replaces the ward's demand and wishes there.
    pub fn with_futures(ward: Ward, futures: &[Demand]) -> Result<Self> {
        if ward.nurses.len().max(ward.skills.len() + ward.groups().len()) * ward.days() * ward.duties()
            > MOST_CELLS
        {
            return Err(Error::input(format_args!(
                "nurses × days × (shift types + 1) is above the limit of {MOST_CELLS}"
            )));
        }
        // Tolls know nothing of futures.
        let starts = if futures.is_empty() {
            Automaton::of_ward(&ward)?
        } else {
            Automaton::within(&ward, f64::INFINITY)?
        };
        Self::compile(ward, futures, starts)
    }

    /// With a toll on every cap, however small the ward.
    #[cfg(test)]
    pub fn pricing_caps(ward: Ward) -> Result<Self> {
        let starts = Automaton::within(&ward, 0.0)?;
        Self::compile(ward, &[], starts)
    }

    fn compile(ward: Ward, futures: &[Demand], starts: Vec<Start>) -> Result<Self> {
        let later_days = futures.first().map_or(0, Demand::days);
        let known_days = ward.days() - later_days;
        let cells = Cells::new(&ward, known_days, futures);
        let mut classes = IndexSet::new();
        let mut nurses = Vec::new();
        let all = Duties::first(ward.duties());
        for (nurse, start) in ward.nurses.iter().zip(starts) {
            let mut wishes = vec![0.0; known_days * ward.duties()];
            let mut allowed = vec![all; known_days];
            for wish in nurse.wishes.iter().filter(|wish| wish.day < known_days) {
                match wish.weight {
                    Weight::Hard => allowed[wish.day] = allowed[wish.day] - wish.avoid,
                    Weight::Soft(weight) | Weight::Squared(weight) => {
                        (wish.avoid & all).iter().for_each(|duty| {
                            wishes[wish.day * ward.duties() + usize::from(duty)] += weight as f32
                        })
                    }
                }
            }
            let span = Arc::new(Span::new(start.automaton.clone(), 0, allowed, &[start.position]));
            let channel = cells.channel_of(&nurse.skills);
            let class = classes.insert_full((Arc::as_ptr(&start.automaton), channel)).0;
            nurses.push(Candidate { start, wishes, span, channel, class });
        }
        let outlook = |class| {
            let alike = nurses.iter().filter(|nurse| nurse.class == class).collect_vec();
            let starts = alike.iter().flat_map(|nurse| nurse.span.ends()).collect_vec();
            Span::new(alike[0].start.automaton.clone(), known_days, vec![all; later_days], &starts)
        };
        let outlooks = (0..classes.len()).filter(|_| !futures.is_empty()).map(outlook).collect_vec();
        let sizes = nurses.iter().map(|nurse| nurse.span.size());
        if sizes.chain(outlooks.iter().map(|span| span.size() * futures.len())).any(|size| size > MOST_VALUES)
        {
            return Err(Error::input(
                "pricing this ward needs more than the limit of 1 GB; shorten the horizon",
            ));
        }
        Ok(Self {
            known_days,
            futures: futures.len(),
            cost_step: ward.cost_step(),
            cells,
            nurses,
            outlooks,
            ward,
        })
    }

    /// The same problem with a smaller automaton for each nurse.
    pub(super) fn with_starts(&self, starts: Vec<Start>) -> Self {
        let nurses = self.nurses.iter().zip(starts).map(|(nurse, start)| Candidate {
            span: Arc::new(Span::new(
                start.automaton.clone(),
                0,
                nurse.span.allowed.clone(),
                &[start.position],
            )),
            start,
            wishes: nurse.wishes.clone(),
            ..*nurse
        });
        Self {
            ward: self.ward.clone(),
            cells: self.cells.clone(),
            nurses: nurses.collect(),
            outlooks: Vec::new(),
            ..*self
        }
    }

    /// The weight of a segment of the timeline: 0 is the known days, the others are the futures.
    pub(super) fn likelihood(&self, segment: usize) -> f32 {
        if segment == 0 { 1.0 } else { 1.0 / self.futures.max(1) as f32 }
    }

    /// Where a duty leads and what it costs, wishes included; `None` if a hard rule or wish forbids it.
    pub fn step(&self, nurse: usize, day: usize, from: Position, duty: Duty) -> Option<(Position, Cost)> {
        let Candidate { start, wishes, span, .. } = &self.nurses[nurse];
        (start.automaton.layers[day].legal[from.node as usize] & span.allowed[day]).contains(duty).then(
            || {
                let (to, cost) = start.automaton.step(day, from, duty);
                (to, cost as Cost + wishes[day * self.ward.duties() + usize::from(duty)] as Cost)
            },
        )
    }

    pub fn start(&self, nurse: usize) -> &Start {
        &self.nurses[nurse].start
    }

    /// The cost of a legal row over the whole horizon.
    pub fn row_cost(&self, nurse: usize, row: &[Duty]) -> Cost {
        let Candidate { start, wishes, .. } = &self.nurses[nurse];
        let (mut position, mut total) = (start.position, start.cost);
        for (day, &duty) in row.iter().enumerate() {
            let (next, cost) = start.automaton.step(day, position, duty);
            total += cost as Cost + wishes[day * self.ward.duties() + usize::from(duty)] as Cost;
            position = next;
        }
        let keeps_caps = self.caps(nurse).iter().all(|cap| cap.excess(row) <= 0);
        total + start.automaton.tally.total(position.count).filter(|_| keeps_caps).unwrap_or(BROKEN)
    }

    pub(super) fn caps(&self, nurse: usize) -> &[Cap] {
        &self.nurses[nurse].start.automaton.caps
    }

    /// What a duty on a known day costs a nurse in wishes, less what it earns her.
    pub(super) fn net_costs<'a>(
        &'a self,
        nurse: usize,
        quotes: &'a [f32],
    ) -> impl Fn(usize, Duty) -> f64 + 'a {
        let Candidate { wishes, channel, .. } = &self.nurses[nurse];
        let (quotes, duties) = (&quotes[self.cells.first(*channel, 0)..], self.ward.duties());
        move |day, duty| {
            let cell = day * duties + usize::from(duty);
            f64::from(wishes[cell]) - f64::from(quotes[cell])
        }
    }

    /// The cost of a roster of legal rows: the fast twin of the evaluator.
    pub fn cost(&self, rows: &[Row]) -> Cost {
        let own: Cost = rows.iter().enumerate().map(|(nurse, row)| self.row_cost(nurse, row)).sum();
        own + self.known_cover_cost(rows)
    }

    pub fn known_cover_cost(&self, rows: &[Row]) -> Cost {
        cover_cost(&self.ward, self.known_days, rows)
    }

    pub fn typical_weight(&self) -> f64 {
        self.cells.typical_weight.into()
    }

    /// The least cost that a roster can have, given a bound.
    pub fn round_up(&self, bound: f64) -> Cost {
        (bound.clamp(0.0, BROKEN as f64) / self.cost_step as f64).ceil() as Cost * self.cost_step
    }

    /// The duties that her hard rules and wishes leave a nurse on each known day.
    pub fn allowed(&self, nurse: usize) -> &[Duties] {
        &self.nurses[nurse].span.allowed
    }
}
