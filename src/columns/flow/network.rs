//! One nurse's automaton as a network without lanes. Each limit on a total is a side constraint with a multiplier.

use std::cell::RefCell;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::columns::Problem;
use crate::columns::prices::RATE;
use crate::model::{Duties, Duty, Row, Weight};
use crate::pricing::{Layer, Tolls};

thread_local! {
    /// The costs by day and duty, and the cheapest way to finish from each node.
    static BUFFERS: RefCell<(Vec<f64>, Vec<f64>)> = RefCell::default();
}

/// A limit on a total, turned into a maximum and scaled so that the largest occurrence counts as 1.
pub struct Side {
    /// Among her totals; `None` for a limit of her tally.
    total: Option<usize>,
    /// What a unit of the total counts as. It is negative for a minimum.
    scale: f64,
    bound: f64,
    /// What a unit of excess costs at least.
    slope: f32,
    multiplier: f32,
    /// Of the flow.
    pub sum: f32,
}

impl Side {
    /// Equation 4 of `docs/engine.md`, for a maximum.
    pub fn price(&self, penalty: f32) -> f32 {
        (self.multiplier + penalty * (self.sum - self.bound as f32)).clamp(0.0, self.slope)
    }

    /// Equation 5.
    pub fn update(&mut self, penalty: f32) {
        self.multiplier += RATE * (self.price(penalty) - self.multiplier);
        // Adding and taking away 1 drops multipliers so small that arithmetic on them would crawl.
        self.multiplier = ((self.multiplier + 1.0) - 1.0).min(self.slope);
    }

    /// What its excess costs, to first order.
    pub fn cost(&self) -> f64 {
        f64::from(self.multiplier) * (f64::from(self.sum) - self.bound)
    }
}

/// A pattern of two days that a side counts, such as a Sunday after a free Saturday.
struct Sequel {
    side: usize,
    amount: f64,
    /// By node: whether every way there ends with the pattern's first step.
    is_begun: Vec<bool>,
    last: Duties,
}

impl Sequel {
    fn is_ended_by(&self, node: u32, duty: Duty) -> bool {
        self.is_begun[node as usize] & self.last.contains(duty)
    }
}

struct Step {
    from: u32,
    to: u32,
    cost: f32,
}

/// A layer's legal transitions by duty. In this order none has to wait for the one before.
pub struct Steps(Vec<Vec<Step>>);

/// The layers that have been put in that order.
#[derive(Default)]
pub struct Layers(FxHashMap<*const Layer, Arc<Steps>>);

impl Layers {
    fn steps(&mut self, layer: &Layer, duties: usize) -> Arc<Steps> {
        let of_duty = |duty: usize| {
            let nodes = layer.legal.iter().positions(|legal| legal.contains(duty as Duty));
            let step = |node: usize| {
                let transition = layer.transitions[node * duties + duty];
                Step { from: node as u32, to: transition.to, cost: transition.cost }
            };
            nodes.map(step).collect()
        };
        self.0.entry(layer).or_insert_with(|| Arc::new(Steps((0..duties).map(of_duty).collect()))).clone()
    }
}

pub struct Network {
    pub nurse: usize,
    /// Nodes are numbered through all days. This has the first before each day, the last node, and their number.
    pub first_node: Vec<u32>,
    pub sides: Vec<Side>,
    /// By day.
    steps: Vec<Arc<Steps>>,
    /// By their second day.
    sequels: Vec<Vec<Sequel>>,
}

impl Network {
    /// A maximum may count too little, and a minimum that would is left out. So the network is a relaxation.
    pub fn new(problem: &Problem, nurse: usize, layers: &mut Layers) -> Self {
        let (start, days) = (problem.start(nurse), problem.known_days);
        let (automaton, tally) = (&start.automaton, &start.automaton.tally);
        let side = |total, sign: i64, unit: u32, bound: i64, weight: Weight| Side {
            total,
            scale: sign as f64 / f64::from(unit),
            bound: (sign * bound) as f64 / f64::from(unit),
            slope: weight
                .soft()
                .map_or(problem.cells.hard, |weight| (weight as f32 * unit as f32).next_down().max(0.0)),
            multiplier: 0.0,
            sum: 0.0,
        };
        let unit = tally.amounts.iter().fold(1, |most, &amount| most.max(amount as u32)) * tally.step;
        let carried = i64::from(start.position.count) * i64::from(tally.step);
        let limits = tally.minima.iter().map(|min| (-1, min)).chain(tally.maxima.iter().map(|max| (1, max)));
        let mut sides = limits
            .map(|(sign, limit)| side(None, sign, unit, i64::from(limit.bound) - carried, limit.weight))
            .collect_vec();
        let mut sequels = (0..days).map(|_| Vec::new()).collect_vec();
        let totals = start.totals.list.iter().enumerate();
        for (index, total) in totals.filter(|(_, total)| total.sign > 0 || total.measure.memory == 0) {
            let side = side(Some(index), total.sign, total.measure.unit, total.bound, total.weight);
            for day in total.days.clone().filter(|&day| day > 0) {
                let patterns = total.measure.ending_on(day, total.earliest).map(|(pattern, _)| pattern);
                sequels[day].extend(patterns.filter(|pattern| pattern.steps.len() == 2).map(|pattern| {
                    Sequel {
                        side: sides.len(),
                        amount: side.scale * f64::from(pattern.amount),
                        is_begun: automaton.reached_only_by(day - 1, pattern.steps[0]),
                        last: pattern.steps[1],
                    }
                }));
            }
            sides.push(side);
        }
        let mut first_node = vec![0];
        (0..=days).for_each(|day| first_node.push(first_node[day] + automaton.nodes(day) as u32));
        let steps = automaton.layers.iter().map(|layer| layers.steps(layer, automaton.duties)).collect();
        Self { nurse, first_node, sides, steps, sequels }
    }

    pub fn nodes(&self) -> usize {
        self.first_node[self.first_node.len() - 1] as usize
    }

    /// What an arc adds to each side that it counts in.
    pub fn amounts(
        &self,
        problem: &Problem,
        day: usize,
        node: u32,
        duty: Duty,
    ) -> impl Iterator<Item = (usize, f64)> {
        let start = problem.start(self.nurse);
        let tally = &start.automaton.tally;
        let daily = self.sides.iter().map(move |side| {
            let units = match side.total.map(|index| &start.totals.list[index]) {
                None => tally.amounts[usize::from(duty)] as u32 * tally.step,
                Some(total) if total.days.contains(&day) => total.measure.daily(day)[usize::from(duty)],
                Some(_) => 0,
            };
            side.scale * f64::from(units)
        });
        let ended = self.sequels[day].iter().filter(move |sequel| sequel.is_ended_by(node, duty));
        daily
            .enumerate()
            .filter(|&(_, amount)| amount != 0.0)
            .chain(ended.map(|sequel| (sequel.side, sequel.amount)))
    }

    /// Her cheapest path under the duals and her multipliers, with her term of the Lagrangian bound.
    pub fn cheapest(&self, problem: &Problem, duals: &[f32], allowed: &[Duties]) -> (Row, f64) {
        BUFFERS.with_borrow_mut(|(costs, values)| {
            let (start, duties) = (problem.start(self.nurse), problem.ward.duties());
            problem.net_costs(self.nurse, duals, costs);
            self.charge(problem, costs);
            values.clear();
            values.resize(self.nodes() - 1, f64::INFINITY);
            values.push(0.0);
            for (day, allowed) in allowed.iter().enumerate().rev() {
                let (earlier, later) = values.split_at_mut(self.first_node[day + 1] as usize);
                let today = &mut earlier[self.first_node[day] as usize..];
                for duty in allowed.iter() {
                    let (steps, cost) =
                        (&self.steps[day].0[usize::from(duty)], costs[day * duties + usize::from(duty)]);
                    match self.sequels[day].is_empty() {
                        true => relax(steps, |_| cost, later, today),
                        false => relax(steps, |node| cost + self.toll(day, node, duty), later, today),
                    }
                }
            }
            let (mut row, mut position) = (Row::new(), start.position);
            for (day, &allowed) in allowed.iter().enumerate() {
                let choices = (start.automaton.layers[day].legal[position.node as usize] & allowed)
                    .iter()
                    .map(|duty| {
                        let (next, cost) = start.automaton.step(day, position, duty);
                        let paid =
                            costs[day * duties + usize::from(duty)] + self.toll(day, position.node, duty);
                        (
                            f64::from(cost) + paid + values[(self.first_node[day + 1] + next.node) as usize],
                            duty,
                            next,
                        )
                    });
                let (_, duty, next) =
                    choices.min_by(|a, b| a.0.total_cmp(&b.0)).expect("her flow has a path");
                row.push(duty);
                position = next;
            }
            let refund: f64 = self.sides.iter().map(|side| f64::from(side.multiplier) * side.bound).sum();
            (row, start.cost as f64 + values[start.position.node as usize] - refund)
        })
    }

    /// Adds the multipliers to costs by day, then duty.
    fn charge(&self, problem: &Problem, costs: &mut [f64]) {
        let (start, duties) = (problem.start(self.nurse), problem.ward.duties());
        let tally = &start.automaton.tally;
        let of_tally = tally.amounts.iter().map(|&amount| amount as u32 * tally.step).collect_vec();
        for side in self.sides.iter().filter(|side| side.multiplier > 0.0) {
            let total = side.total.map(|index| &start.totals.list[index]);
            let price = side.scale * f64::from(side.multiplier);
            for day in total.map_or(0..problem.known_days, |total| total.days.clone()) {
                let amounts = total.map_or(&of_tally[..], |total| total.measure.daily(day));
                let today = costs[day * duties..].iter_mut().zip(amounts);
                today.for_each(|(cost, &amount)| *cost += price * f64::from(amount));
            }
        }
    }

    /// What an arc pays for the patterns that it ends.
    #[inline(always)]
    fn toll(&self, day: usize, node: u32, duty: Duty) -> f64 {
        let toll = |sequel: &Sequel| match sequel.is_ended_by(node, duty) {
            true => sequel.amount * f64::from(self.sides[sequel.side].multiplier),
            false => 0.0,
        };
        self.sequels[day].iter().map(toll).sum()
    }

    /// The multipliers as a master problem over whole rows takes them.
    pub fn tolls(&self, problem: &Problem) -> Tolls {
        let mut tolls = Tolls::zero(&problem.start(self.nurse).totals);
        for side in &self.sides {
            side.total.inspect(|&index| tolls.set(index, side.scale.abs() * f64::from(side.multiplier)));
        }
        tolls
    }
}

/// One duty's part in a day of the backward pass.
#[inline(always)]
fn relax(steps: &[Step], cost: impl Fn(u32) -> f64, later: &[f64], values: &mut [f64]) {
    for step in steps {
        let (value, best) = (
            f64::from(step.cost) + cost(step.from) + later[step.to as usize],
            &mut values[step.from as usize],
        );
        // Unlike `f64::min`, this is a single instruction.
        *best = if *best < value { *best } else { value };
    }
}
