//! One nurse's unit of flow, on the few arcs of her network that pricing has chosen.
//!
//! The steps are those of bush-based traffic assignment: wherever the dearest path in use parts from the cheapest,
//! flow moves from one stretch to the other.

use std::cell::RefCell;

use itertools::Itertools;

use super::network::Network;
use crate::columns::Problem;
use crate::model::{Duties, Duty, Row};

/// Steps go this much further than the curvature suggests, which speeds convergence.
const OVERSHOOT: f32 = 1.5;

/// An arc goes after so many rounds without flow.
const PATIENCE: u8 = 3;

/// Less flow than this is rounding error.
const TRACE: f32 = 1e-4;

thread_local! {
    /// By node. A pass from the last day back writes each before it reads it.
    static LABELS: RefCell<Vec<Label>> = RefCell::default();
    static PASSAGES: RefCell<Vec<Passage>> = RefCell::default();
}

/// The cheapest way on from a node, and the dearest in use, each with its first arc.
#[derive(Clone, Copy, Default)]
struct Label {
    least: f32,
    most: f32,
    by_least: u32,
    by_most: u32,
}

/// What passes through a node while arcs are taken away.
#[derive(Clone, Copy, Default)]
struct Passage {
    /// The flow that leaves it, and the part of that which still gets to the end.
    leaving: f32,
    surviving: f32,
    arriving: f32,
    has_way_on: bool,
}

#[derive(Clone, Copy)]
struct Arc {
    from: u32,
    to: u32,
    day: u32,
    duty: Duty,
    /// The rounds for which it has had no flow.
    idle: u8,
    cost: f32,
    flow: f32,
    /// Where its terms in the cover and the quotas begin, where those in her sides begin, and where they end.
    terms: [u32; 3],
}

#[derive(Clone, Copy)]
struct Term {
    row: u32,
    amount: f32,
}

pub struct Bush {
    pub network: Network,
    pub allowed: Vec<Duties>,
    source: u32,
    /// By node, then duty. Each leads to the last node, or to one that has an arc.
    arcs: Vec<Arc>,
    terms: Vec<Term>,
    /// By side: its price, and what the present step would add to its sum.
    tolls: Vec<f32>,
    changes: Vec<f32>,
}

impl Bush {
    pub fn new(problem: &Problem, network: Network, row: &[Duty]) -> Self {
        let nurse = network.nurse;
        let mut bush = Self {
            allowed: problem.allowed(nurse).to_vec(),
            source: problem.start(nurse).position.node,
            arcs: Vec::new(),
            terms: Vec::new(),
            tolls: vec![0.0; network.sides.len()],
            changes: vec![0.0; network.sides.len()],
            network,
        };
        bush.add_path(problem, row);
        bush.arcs.iter_mut().for_each(|arc| arc.flow = 1.0);
        bush
    }

    /// Drops idle arcs and adds her cheapest path. Returns her term of the Lagrangian bound.
    pub fn price(&mut self, problem: &Problem, duals: &[f32]) -> f64 {
        self.arcs.iter_mut().for_each(|arc| arc.idle = if arc.flow > TRACE { 0 } else { arc.idle + 1 });
        self.retain(|arc| arc.idle <= PATIENCE);
        let mut terms = Vec::with_capacity(self.terms.len());
        for arc in &mut self.arcs {
            let ([first, _, end], moved) = (arc.terms, terms.len() as u32);
            terms.extend_from_slice(&self.terms[first as usize..end as usize]);
            arc.terms = arc.terms.map(|index| index - first + moved);
        }
        self.terms = terms;
        let (row, value) = self.network.cheapest(problem, duals, &self.allowed);
        self.add_path(problem, &row);
        value
    }

    fn add_path(&mut self, problem: &Problem, row: &[Duty]) {
        let Self { network, arcs, terms, .. } = self;
        let (nurse, cells, known) = (network.nurse, &problem.cells, arcs.len());
        let first_cell = cells.first(problem.nurses[nurse].channel, 0);
        let (mut position, mut index) = (problem.start(nurse).position, 0);
        for (day, &duty) in row.iter().enumerate() {
            let (next, cost) = problem.step(nurse, day, position, duty).expect("the path is legal");
            let node = std::mem::replace(&mut position, next).node;
            let from = network.first_node[day] + node;
            index += arcs[index..known].iter().take_while(|arc| (arc.from, arc.duty) < (from, duty)).count();
            if index < known && (arcs[index].from, arcs[index].duty) == (from, duty) {
                arcs[index].idle = 0;
                continue;
            }
            let term = |row: usize, amount: f32| Term { row: row as u32, amount };
            let (first, today) = (terms.len() as u32, first_cell + day * problem.ward.duties());
            terms.extend(cells.covered(duty).iter().map(|&duty| term(today + usize::from(duty), 1.0)));
            let ties = problem.crews.ties_on(nurse, day).filter(|tie| tie.duties.contains(duty));
            terms.extend(ties.map(|tie| term(tie.quota, tie.amount as f32)));
            let own = terms.len() as u32;
            terms.extend(
                network.amounts(problem, day, node, duty).map(|(side, amount)| term(side, amount as f32)),
            );
            let (to, terms) = (network.first_node[day + 1] + next.node, [first, own, terms.len() as u32]);
            arcs.push(Arc { from, to, day: day as u32, duty, idle: 0, cost: cost as f32, flow: 0.0, terms });
        }
        arcs.sort_by_key(|arc| (arc.from, arc.duty));
    }

    /// Keeps some arcs, and the flow that uses no others, scaled up to a whole unit. This also clears the drift of
    /// rounding. Some flow must be left.
    fn retain(&mut self, keep: impl Fn(&Arc) -> bool) {
        PASSAGES.with_borrow_mut(|nodes| {
            let count = self.network.nodes();
            nodes.resize(nodes.len().max(count), Passage::default());
            nodes[count - 1] = Passage { leaving: 1.0, surviving: 1.0, arriving: 0.0, has_way_on: true };
            for arcs in self.arcs.chunk_by_mut(|a, b| a.from == b.from).rev() {
                let mut passage = Passage::default();
                for arc in arcs.iter_mut() {
                    let next = nodes[arc.to as usize];
                    let (flow, stays) =
                        (if arc.flow > TRACE { arc.flow } else { 0.0 }, keep(arc) && next.has_way_on);
                    arc.flow = if stays && next.surviving > 0.0 {
                        flow * next.surviving / next.leaving
                    } else {
                        0.0
                    };
                    arc.idle = if stays { arc.idle } else { u8::MAX };
                    passage.leaving += flow;
                    passage.surviving += arc.flow;
                    passage.has_way_on |= stays;
                }
                nodes[arcs[0].from as usize] = passage;
            }
            self.arcs.retain(|arc| arc.idle < u8::MAX);
            nodes[self.source as usize].arriving = 1.0;
            for arc in self.arcs.iter_mut().filter(|arc| arc.flow > 0.0) {
                let from = nodes[arc.from as usize];
                arc.flow *= from.arriving / from.surviving;
                nodes[arc.to as usize].arriving += arc.flow;
            }
        });
    }

    /// Also sums up her sides anew.
    pub fn add_supply(&mut self, supply: &mut [f32]) {
        self.network.sides.iter_mut().for_each(|side| side.sum = 0.0);
        for arc in self.arcs.iter().filter(|arc| arc.flow > 0.0) {
            let (shared, own) = arc.terms(&self.terms);
            shared.iter().for_each(|term| supply[term.row as usize] += arc.flow * term.amount);
            own.iter().for_each(|term| self.network.sides[term.row as usize].sum += arc.flow * term.amount);
        }
    }

    /// One step in each place where her dearest path in use parts from her cheapest.
    pub fn improve(&mut self, prices: &mut [f32], penalty: f32) {
        for (side, toll) in self.network.sides.iter_mut().zip(&mut self.tolls) {
            side.update(penalty);
            *toll = side.price(penalty);
        }
        LABELS.with_borrow_mut(|labels| {
            self.label(prices, labels);
            let (last, mut stretch) = (self.network.nodes() - 1, Vec::new());
            let [mut dear, mut cheap] = [self.source as usize; 2];
            while dear != last {
                let pair = [labels[dear].by_most as usize, labels[cheap].by_least as usize];
                [dear, cheap] = pair.map(|arc| self.arcs[arc].to as usize);
                if pair[0] != pair[1] {
                    stretch.push(pair);
                    if dear == cheap {
                        self.shift(&stretch, prices, penalty);
                        stretch.clear();
                    }
                }
            }
        });
    }

    fn label(&self, prices: &[f32], labels: &mut Vec<Label>) {
        let count = self.network.nodes();
        labels.resize(labels.len().max(count), Label::default());
        labels[count - 1] = Label::default();
        let (mut node, mut label) = (u32::MAX, Label::default());
        for (index, arc) in self.arcs.iter().enumerate().rev() {
            let (index, cost, next) = (index as u32, self.reduced_cost(arc, prices), labels[arc.to as usize]);
            if arc.from != node {
                node = arc.from;
                label =
                    Label { least: f32::INFINITY, most: f32::NEG_INFINITY, by_least: index, by_most: index };
            }
            let (least, most) =
                (cost + next.least, if arc.flow > TRACE { cost + next.most } else { f32::NEG_INFINITY });
            (label.least, label.by_least) =
                if least < label.least { (least, index) } else { (label.least, label.by_least) };
            (label.most, label.by_most) =
                if most > label.most { (most, index) } else { (label.most, label.by_most) };
            labels[node as usize] = label;
        }
    }

    #[inline(always)]
    fn reduced_cost(&self, arc: &Arc, prices: &[f32]) -> f32 {
        let (shared, own) = arc.terms(&self.terms);
        let sum = |terms: &[Term], prices: &[f32]| {
            terms.iter().fold(0.0, |sum, term| sum + term.amount * prices[term.row as usize])
        };
        arc.cost - sum(shared, prices) + sum(own, &self.tolls)
    }

    /// Equation 6 of `docs/engine.md`, from the first arc of each day's pair to the second.
    fn shift(&mut self, stretch: &[[usize; 2]], prices: &mut [f32], penalty: f32) {
        let gain = |&[from, to]: &[usize; 2]| {
            self.reduced_cost(&self.arcs[from], prices) - self.reduced_cost(&self.arcs[to], prices)
        };
        let gain: f32 = stretch.iter().map(gain).sum();
        if gain <= 0.0 {
            return;
        }
        let Self { arcs, terms, changes, tolls, network, .. } = self;
        let signed = || stretch.iter().flat_map(|&[from, to]| [(from, -1.0), (to, 1.0)]);
        let (mut distance, mut available) = (0.01, 1.0_f32);
        for pair in stretch {
            let [from, to] = pair.map(|arc| &arcs[arc]);
            available = available.min(from.flow);
            for (arc, sign) in [(from, -1.0), (to, 1.0)] {
                let (shared, own) = arc.terms(terms);
                if from.duty != to.duty {
                    distance += shared.iter().map(|term| term.amount * term.amount).sum::<f32>();
                }
                own.iter().for_each(|term| changes[term.row as usize] += sign * term.amount);
            }
        }
        for term in signed().flat_map(|(arc, _)| arcs[arc].terms(terms).1) {
            let change = std::mem::take(&mut changes[term.row as usize]);
            // A side with room to spare does not resist.
            distance += if tolls[term.row as usize] > 0.0 { change * change } else { 0.0 };
        }
        let step = (OVERSHOOT * gain / (penalty * distance)).min(available);
        for (arc, sign) in signed() {
            arcs[arc].flow += sign * step;
            let (shared, own) = arcs[arc].terms(terms);
            shared.iter().for_each(|term| prices[term.row as usize] -= penalty * sign * step * term.amount);
            for term in own {
                let side = &mut network.sides[term.row as usize];
                side.sum += sign * step * term.amount;
                tolls[term.row as usize] = side.price(penalty);
            }
        }
    }

    /// That of her rules and wishes.
    pub fn cost(&self, problem: &Problem) -> f64 {
        let of_arcs = self.arcs.iter().map(|arc| f64::from(arc.flow * arc.cost));
        let of_sides = self.network.sides.iter().map(|side| side.cost());
        problem.start(self.network.nurse).cost as f64 + of_arcs.chain(of_sides).sum::<f64>()
    }

    /// By day, then duty.
    pub fn shares(&self, duties: usize) -> Vec<f32> {
        let mut shares = vec![0.0; self.allowed.len() * duties];
        self.arcs
            .iter()
            .for_each(|arc| shares[arc.day as usize * duties + usize::from(arc.duty)] += arc.flow);
        shares
    }

    fn arcs_of(&self, day: usize) -> impl Iterator<Item = &Arc> {
        let later = &self.arcs[self.arcs.partition_point(|arc| (arc.day as usize) < day)..];
        later.iter().take_while(move |arc| arc.day as usize == day)
    }

    pub fn share(&self, day: usize, duty: Duty) -> f32 {
        self.arcs_of(day).filter(|arc| arc.duty == duty).map(|arc| arc.flow).sum()
    }

    /// Unless next to no flow takes the duty.
    pub fn fix(&mut self, day: usize, duty: Duty) {
        if self.share(day, duty) > 100.0 * TRACE {
            self.allowed[day] = Duties::only(duty);
            if self.arcs_of(day).any(|arc| arc.duty != duty) {
                self.retain(|arc| arc.day as usize != day || arc.duty == duty);
            }
        }
    }

    /// The path that takes the fullest arc at each node.
    pub fn heaviest(&self) -> Row {
        let mut node = self.source;
        let step = |day| {
            let arc =
                self.arcs_of(day).filter(|arc| arc.from == node).max_by(|a, b| a.flow.total_cmp(&b.flow));
            let arc = arc.expect("every arc leads on");
            node = arc.to;
            arc.duty
        };
        (0..self.allowed.len()).map(step).collect_vec()
    }
}

impl Arc {
    /// Those in the cover and the quotas, and those in her sides.
    #[inline(always)]
    fn terms<'a>(&self, all: &'a [Term]) -> (&'a [Term], &'a [Term]) {
        let [first, own, end] = self.terms.map(|index| index as usize);
        all[first..end].split_at(own - first)
    }
}
