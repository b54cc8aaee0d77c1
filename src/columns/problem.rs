//! A ward compiled for the engine. It never changes during a search.

use std::sync::Arc;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::cells::Cells;
use super::crews::Crews;
use super::skills::cover_cost;
use crate::error::{Error, Result};
use crate::model::{Cost, Demand, Duties, Duty, Nurse, Row, Ward};
use crate::pricing::{Allowance, Position, Span, Start, compile};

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
    pub crews: Crews,
    pub(super) nurses: Vec<Candidate>,
    /// The later days of each class of nurses. A class has the same automaton, skills and later leave, and so the same futures.
    pub(super) recourses: Vec<Span>,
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

    /// Each future is a demand for the ward's last days. It replaces the ward's demand, crews and soft wishes there.
    pub fn with_futures(ward: Ward, futures: &[Demand]) -> Result<Self> {
        if ward.nurses.len().max(ward.skills.len() + ward.groups().len()) * ward.days() * ward.duties()
            > MOST_CELLS
        {
            return Err(Error::input(format_args!(
                "nurses × days × (shift types + 1) is above the limit of {MOST_CELLS}"
            )));
        }
        let starts = compile(&ward, Allowance::of(&ward))?;
        Self::assemble(ward, futures, starts)
    }

    /// With as many counts as possible priced as totals, however small the ward.
    #[cfg(test)]
    pub fn pricing_totals(ward: Ward) -> Result<Self> {
        let starts = compile(&ward, Allowance::NOTHING)?;
        Self::assemble(ward, &[], starts)
    }

    fn assemble(ward: Ward, futures: &[Demand], starts: Vec<Start>) -> Result<Self> {
        let known_days = ward.days() - futures.first().map_or(0, Demand::days);
        let crews = Crews::new(&ward, known_days);
        let cells = Cells::new(&ward, known_days, futures, &crews.quotas);
        let mut classes = IndexSet::new();
        let (mut nurses, mut spans) = (Vec::new(), FxHashMap::default());
        for (nurse, mut start) in ward.nurses.iter().zip(starts) {
            let (mut allowed, mut wishes) = wishes_of(nurse, &ward);
            if !futures.is_empty() {
                start.totals =
                    Arc::new(start.totals.until(known_days, &allowed, cells.typical_weight as u32));
            }
            wishes.truncate(known_days * ward.duties());
            let (later, channel) = (allowed.split_off(known_days), cells.channel_of(&nurse.skills));
            let span = spans.entry((Arc::as_ptr(&start.automaton), start.position, allowed));
            let span = Arc::clone(span.or_insert_with_key(|(_, position, allowed)| {
                Arc::new(Span::new(start.automaton.clone(), 0, allowed.clone(), &[*position]))
            }));
            let class = classes.insert_full((Arc::as_ptr(&start.automaton), channel, later)).0;
            nurses.push(Candidate { start, wishes, span, channel, class });
        }
        let recourse = |class: usize| {
            let alike = nurses.iter().filter(|nurse| nurse.class == class).collect_vec();
            let starts = alike.iter().flat_map(|nurse| nurse.span.ends()).collect_vec();
            Span::new(alike[0].start.automaton.clone(), known_days, classes[class].2.clone(), &starts)
        };
        let recourses = (0..classes.len()).filter(|_| !futures.is_empty()).map(recourse).collect_vec();
        let sizes = nurses.iter().map(|nurse| nurse.span.size());
        if sizes
            .chain(recourses.iter().map(|span| span.size() * futures.len()))
            .any(|size| size > MOST_VALUES)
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
            crews,
            nurses,
            recourses,
            ward,
        })
    }

    /// The same problem with a smaller automaton for each nurse.
    pub(super) fn with_starts(&self, starts: Vec<Start>) -> Self {
        let nurses = self.nurses.iter().zip(starts).map(|(nurse, start)| Candidate {
            span: match Arc::ptr_eq(&start.automaton, &nurse.start.automaton) {
                true => nurse.span.clone(),
                false => Arc::new(Span::new(
                    start.automaton.clone(),
                    0,
                    nurse.span.allowed.clone(),
                    &[start.position],
                )),
            },
            start,
            wishes: nurse.wishes.clone(),
            ..*nurse
        });
        Self {
            ward: self.ward.clone(),
            cells: self.cells.clone(),
            crews: self.crews.clone(),
            nurses: nurses.collect(),
            recourses: Vec::new(),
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
        let totals = start.automaton.tally.total(position.count).zip(start.totals.cost(row));
        total + totals.map_or(BROKEN, |(tally, others)| tally + others)
    }

    /// By known day, then duty: what it costs a nurse in wishes, less what it earns her.
    pub(super) fn net_costs(&self, nurse: usize, duals: &[f32], costs: &mut Vec<f64>) {
        let Candidate { wishes, channel, .. } = &self.nurses[nurse];
        let (own, duties) = (&duals[self.cells.first(*channel, 0)..], self.ward.duties());
        costs.clear();
        costs.extend(wishes.iter().zip(own).map(|(&wish, &dual)| f64::from(wish) - f64::from(dual)));
        for duty in (0..duties).filter(|&duty| self.cells.covered(duty as Duty).len() > 1) {
            for first in (0..costs.len()).step_by(duties) {
                costs[first + duty] =
                    f64::from(wishes[first + duty]) - self.cells.earnings(&own[first..], duty as Duty);
            }
        }
        for tie in self.crews.ties(nurse) {
            let earned = f64::from(tie.amount) * f64::from(duals[tie.quota]);
            tie.duties.iter().for_each(|duty| costs[tie.day * duties + usize::from(duty)] -= earned);
        }
    }

    /// The cost of a roster of legal rows: the fast twin of the evaluator.
    pub fn cost(&self, rows: &[Row]) -> Cost {
        let own: Cost = rows.iter().enumerate().map(|(nurse, row)| self.row_cost(nurse, row)).sum();
        own + self.known_cover_cost(rows)
    }

    /// That of the crews included.
    pub fn known_cover_cost(&self, rows: &[Row]) -> Cost {
        cover_cost(&self.ward, self.known_days, rows) + self.crews.cost(&self.crews.sums(rows))
    }

    /// Whether pricing leaves anyone's rules to tolls.
    pub fn has_totals(&self) -> bool {
        self.nurses.iter().any(|nurse| !nurse.start.totals.is_empty())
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

/// The duties that her hard wishes allow on each day, and by day and duty the cost of her soft ones.
fn wishes_of(nurse: &Nurse, ward: &Ward) -> (Vec<Duties>, Vec<f32>) {
    let all = Duties::first(ward.duties());
    let (mut allowed, mut costs) = (vec![all; ward.days()], vec![0.0; ward.days() * ward.duties()]);
    for wish in nurse.wishes.iter().filter(|wish| wish.day < ward.days()) {
        match wish.weight.soft() {
            None => allowed[wish.day] = allowed[wish.day] - wish.avoid,
            Some(weight) => (wish.avoid & all)
                .iter()
                .for_each(|duty| costs[wish.day * ward.duties() + usize::from(duty)] += weight as f32),
        }
    }
    (allowed, costs)
}
