//! The rules' machine unrolled over the days, with all states merged that have the same future.

use std::collections::HashMap;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use itertools::{Either, Itertools};

use super::Cap;
use super::machine::{Day, Machine, State};
use super::tally::Tally;
use crate::error::{Error, Result};
use crate::model::{Cost, Duties, Duty, Past, Rule, WEEK, Ward};

/// The size past which an automaton would take hundreds of megabytes.
const MOST_STATES: usize = 100_000;
const MOST_TRANSITIONS: usize = 8_000_000;

/// Caps become states as long as pricing all nurses once takes at most so many vector steps: some 30 ms.
const AFFORDABLE: f64 = 1.5e7;

/// Every path through the layers that keeps the caps is a legal row. Its transitions and its tally add up to the row's cost.
#[derive(Debug)]
pub struct Automaton {
    pub duties: usize,
    /// One per day. After the last day there is a single node, 0.
    pub layers: Vec<Arc<Layer>>,
    pub tally: Tally,
    pub caps: Vec<Cap>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Layer {
    /// Per node, the duties that break no hard rule.
    pub legal: Vec<Duties>,
    /// By node, then duty.
    pub transitions: Vec<Transition>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transition {
    pub to: u32,
    /// Never negative.
    pub cost: f32,
}

/// Where a nurse stands between two days.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Position {
    pub node: u32,
    pub count: i32,
}

/// One nurse's way into an automaton, which she shares with all who have the same rules.
#[derive(Clone, Debug)]
pub struct Start {
    pub automaton: Arc<Automaton>,
    pub position: Position,
    /// What every row of hers costs on top of its path.
    pub cost: Cost,
}

impl Start {
    pub fn accepts(&self, row: &[Duty]) -> bool {
        let next = |position: Position, (day, &duty): (usize, &Duty)| {
            let is_legal = self.automaton.layers[day].legal[position.node as usize].contains(duty);
            is_legal.then(|| self.automaton.step(day, position, duty).0)
        };
        row.iter().enumerate().try_fold(self.position, next).is_some()
    }
}

/// A state or node, and what it costs to get there. `None` where a hard rule forbids it.
type Link = Option<(u32, Cost)>;

impl Automaton {
    /// The starts of all nurses. Caps stay out of the states where these would make pricing slow.
    pub fn of_ward(ward: &Ward) -> Result<Vec<Start>> {
        Self::within(ward, AFFORDABLE / ward.nurses.len() as f64)
    }

    /// The same with a limit on the work of pricing one nurse. If that is infinite, there are no caps.
    pub fn within(ward: &Ward, work: f64) -> Result<Vec<Start>> {
        let mut alike: IndexMap<&[Rule], Vec<usize>> = IndexMap::new();
        for (index, nurse) in ward.nurses.iter().enumerate() {
            alike.entry(&nurse.rules).or_default().push(index);
        }
        let mut starts = vec![None; ward.nurses.len()];
        for (rules, nurses) in alike {
            let pasts = nurses.iter().map(|&nurse| &ward.nurses[nurse].past).collect_vec();
            let built = Self::with_affordable_caps(rules, ward, &pasts, work).ok_or_else(|| {
                Error::input(format_args!(
                    "the rules of {} need more than the limit of {MOST_STATES} states or {MOST_TRANSITIONS} \
                     transitions; lower the limits on consecutive days, or shorten the horizon",
                    ward.nurses[nurses[0]].name
                ))
            })?;
            nurses.iter().zip(built).for_each(|(&nurse, start)| starts[nurse] = start);
        }
        let no_row = |name| Error::no_roster(format_args!("no row keeps the hard rules of {name}"));
        starts
            .into_iter()
            .zip(&ward.nurses)
            .map(|(start, nurse)| start.ok_or_else(|| no_row(&nurse.name)))
            .collect()
    }

    fn with_affordable_caps(
        rules: &[Rule],
        ward: &Ward,
        pasts: &[&Past],
        work: f64,
    ) -> Option<Vec<Option<Start>>> {
        let (tally, others) = Tally::split_off(rules, ward.duties());
        let (capped, mut stated): (Vec<_>, Vec<_>) =
            others.into_iter().partition_map(|rule| match Cap::of(rule, ward.days(), pasts) {
                Some(cap) => Either::Left((rule, cap)),
                None => Either::Right(rule),
            });
        // Weekends first, since a toll on days only approximates them; then the tightest.
        let capped = capped.into_iter().sorted_by_key(|(_, cap)| (cap.is_of_days(), cap.bound));
        let (capped, mut caps): (Vec<_>, Vec<_>) = capped.unzip();
        let lean = Self::build(stated.clone(), tally.clone(), caps.clone(), ward, pasts)?;
        let mut needed = lean.iter().flatten().next().map_or(0.0, |start| start.automaton.work());
        let affordable = caps.iter().take_while(|cap| {
            needed *= f64::from(cap.bound + 1);
            needed <= work
        });
        match affordable.count() {
            0 => Some(lean),
            count => {
                stated.extend(&capped[..count]);
                Self::build(stated, tally, caps.split_off(count), ward, pasts)
            }
        }
    }

    /// About the vector steps of one pricing pass.
    fn work(&self) -> f64 {
        let transitions: usize =
            self.layers.iter().flat_map(|layer| &layer.legal).map(|duties| duties.iter().count()).sum();
        transitions as f64 * (f64::from(self.tally.bends().1) / 32.0).max(1.0)
    }

    /// A start for each past that has a legal row, or `None` if the automaton is too large.
    fn build(
        others: Vec<&Rule>,
        tally: Tally,
        caps: Vec<Cap>,
        ward: &Ward,
        pasts: &[&Past],
    ) -> Option<Vec<Option<Start>>> {
        let (days, duties) = (ward.days(), ward.duties());
        let mut explorer = Explorer::new(Machine::new(others, days, pasts), duties);
        let entries = pasts.iter().map(|past| explorer.link(explorer.machine.start(past))).collect_vec();
        let mut reached = vec![entries.iter().flatten().map(|&(state, _)| state).unique().collect_vec()];
        let mut transitions = 0;
        for day in 0..days {
            transitions += reached[day].len() * duties;
            if transitions > MOST_TRANSITIONS || explorer.states.len() > MOST_STATES {
                return None;
            }
            reached.push(explorer.advance(day, &reached[day]));
        }
        let (layers, nodes) = explorer.minimise(&reached);
        let automaton = Arc::new(Self { duties, layers, tally, caps });
        let start = |(entry, past): (Link, &&Past)| {
            let (node, cost) = follow(entry, &nodes)?;
            let position = Position { node, count: automaton.tally.carried(past) };
            Some(Start { automaton: automaton.clone(), position, cost })
        };
        Some(entries.into_iter().zip(pasts).map(start).collect())
    }

    pub fn nodes(&self, day: usize) -> usize {
        self.layers.get(day).map_or(1, |layer| layer.legal.len())
    }

    /// The position after a legal duty, and the cost of the transition.
    pub fn step(&self, day: usize, from: Position, duty: Duty) -> (Position, f32) {
        let Transition { to, cost } =
            self.layers[day].transitions[from.node as usize * self.duties + usize::from(duty)];
        (Position { node: to, count: from.count + self.tally.amounts[usize::from(duty)] }, cost)
    }
}

fn follow(link: Link, nodes: &[Link]) -> Link {
    let (state, cost) = link?;
    nodes[state as usize].map(|(node, pushed)| (node, cost + pushed))
}

/// Numbers the machine's states, and remembers their transitions for each kind of day.
struct Explorer<'a> {
    machine: Machine<'a>,
    duties: usize,
    states: IndexSet<State>,
    kinds: IndexSet<Day>,
    kind_of_day: Vec<usize>,
    links: HashMap<(usize, u32), Vec<Link>>,
}

impl<'a> Explorer<'a> {
    fn new(machine: Machine<'a>, duties: usize) -> Self {
        let (states, kinds, kind_of_day, links) = Default::default();
        Self { machine, duties, states, kinds, kind_of_day, links }
    }

    fn link(&mut self, step: Option<(State, Cost)>) -> Link {
        step.map(|(state, cost)| (self.states.insert_full(state).0 as u32, cost))
    }

    /// The states that one more day leads to.
    fn advance(&mut self, day: usize, from: &[u32]) -> Vec<u32> {
        let kind = self.kinds.insert_full(self.machine.day(day)).0;
        self.kind_of_day.push(kind);
        let mut reached = Vec::new();
        for &state in from {
            if !self.links.contains_key(&(kind, state)) {
                let links = (0..self.duties as Duty)
                    .map(|duty| {
                        self.link(self.machine.step(&self.states[state as usize], &self.kinds[kind], duty))
                    })
                    .collect();
                self.links.insert((kind, state), links);
            }
            reached.extend(self.links[&(kind, state)].iter().flatten().map(|&(to, _)| to));
        }
        reached.sort_unstable();
        reached.dedup();
        reached
    }

    /// Merges states from the last day back, and returns the layers with the node of each first state.
    ///
    /// A cost that all of a state's transitions share moves to the day before, which makes more states equal.
    fn minimise(&self, reached: &[Vec<u32>]) -> (Vec<Arc<Layer>>, Vec<Link>) {
        let mut nodes =
            self.states.iter().map(|state| self.machine.finish(state).map(|cost| (0, cost))).collect_vec();
        let mut layers: Vec<Arc<Layer>> = Vec::new();
        for (states, &kind) in reached.iter().zip(&self.kind_of_day).rev() {
            let mut distinct: IndexSet<Vec<Link>> = IndexSet::new();
            let mut earlier = vec![None; nodes.len()];
            for &state in states {
                let mut links =
                    self.links[&(kind, state)].iter().map(|&link| follow(link, &nodes)).collect_vec();
                if let Some(shared) = links.iter().flatten().map(|&(_, cost)| cost).min() {
                    links.iter_mut().flatten().for_each(|(_, cost)| *cost -= shared);
                    earlier[state as usize] = Some((distinct.insert_full(links).0 as u32, shared));
                }
            }
            let legal = |links: &Vec<Link>| {
                links.iter().positions(Option::is_some).map(|duty| duty as Duty).collect()
            };
            let transition = |link: &Link| link.map(|(to, cost)| Transition { to, cost: cost as f32 });
            let layer = Layer {
                legal: distinct.iter().map(legal).collect(),
                transitions: distinct
                    .iter()
                    .flatten()
                    .map(|link| transition(link).unwrap_or_default())
                    .collect(),
            };
            // Most layers repeat weekly, and a year of them would otherwise fill the memory.
            let twin = layers.iter().rev().take(WEEK).find(|later| ***later == layer).cloned();
            layers.push(twin.unwrap_or_else(|| Arc::new(layer)));
            nodes = earlier;
        }
        layers.reverse();
        (layers, nodes)
    }
}
