//! A nurse's rules as a machine that reads her row day by day and charges as it goes.

use crate::model::{Cost, Duty, Limit, Limits, Past, Pattern, Rule};

pub struct Machine<'a> {
    rules: Vec<&'a Rule>,
    /// Per rule, the value past which its counter no longer matters.
    caps: Vec<u32>,
    /// The patterns of all rules, each with the index of its rule.
    patterns: Vec<(usize, &'a Pattern)>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    /// Per rule, the length of the open run or the count so far.
    counters: Vec<u32>,
    /// The patterns under way, with the number of steps seen. Sorted.
    partial: Vec<(u32, u32)>,
}

impl<'a> Machine<'a> {
    pub fn new(rules: Vec<&'a Rule>, days: usize, pasts: &[&Past]) -> Self {
        let cap = |rule: &&Rule| {
            let longest = rule.streak().map_or(u32::MAX, |streak| {
                days as u32 + pasts.iter().map(|past| past.streak(streak.duties)).max().unwrap_or(0)
            });
            let Limits { min, max } = rule.limits();
            let bounds = min.iter().chain(max.iter().filter(|max| max.bound < longest));
            bounds.map(|limit| limit.bound).max().unwrap_or(0)
        };
        let counts = rules.iter().enumerate().filter_map(|(index, rule)| Some((index, rule.count()?)));
        let patterns =
            counts.flat_map(|(index, count)| count.patterns.iter().map(move |p| (index, p))).collect();
        Self { caps: rules.iter().map(cap).collect(), patterns, rules }
    }

    /// The state on the eve of the first day, and the cost of totals that are already too high.
    pub fn start(&self, past: &Past) -> Option<(State, Cost)> {
        let mut state = State { counters: Vec::new(), partial: Vec::new() };
        let mut cost = 0;
        for (rule, &cap) in self.rules.iter().zip(&self.caps) {
            let carried = match rule {
                Rule::Streak(streak) => past.streak(streak.duties),
                Rule::Count(count) => {
                    cost += excess(count.limits.max, 0, past.total(count.running))?;
                    past.total(count.running)
                }
            };
            state.counters.push(carried.min(cap));
        }
        for (index, (_, pattern)) in self.patterns.iter().enumerate() {
            let began = |&seen: &usize| {
                pattern.may_start(-(seen as isize))
                    && (0..seen).all(|step| past.was(seen - step, pattern.steps[step]))
            };
            state
                .partial
                .extend((1..pattern.steps.len()).filter(began).map(|seen| (index as u32, seen as u32)));
        }
        Some((state, cost))
    }

    /// The patterns that may start on a day. Days that agree in this have the same transitions.
    pub fn openings(&self, day: usize) -> Vec<u32> {
        (0..self.patterns.len() as u32)
            .filter(|&p| self.patterns[p as usize].1.may_start(day as isize))
            .collect()
    }

    /// The state after one more day and its cost, or `None` if the duty breaks a hard rule.
    pub fn step(&self, state: &State, openings: &[u32], duty: Duty) -> Option<(State, Cost)> {
        let mut next = State { counters: state.counters.clone(), partial: Vec::new() };
        let mut cost = 0;
        for (index, seen) in state.partial.iter().copied().chain(openings.iter().map(|&index| (index, 0))) {
            let (rule, pattern) = self.patterns[index as usize];
            if !pattern.steps[seen as usize].contains(duty) {
                continue;
            }
            if seen as usize + 1 < pattern.steps.len() {
                next.partial.push((index, seen + 1));
            } else {
                cost += self.raise(rule, &mut next.counters[rule], pattern.amount)?;
            }
        }
        next.partial.sort_unstable();
        for (index, (rule, length)) in self.rules.iter().zip(&mut next.counters).enumerate() {
            match rule.streak() {
                Some(streak) if streak.duties.contains(duty) => cost += self.raise(index, length, 1)?,
                Some(streak) if *length > 0 => cost += shortfall(streak.limits.min, std::mem::take(length))?,
                _ => {}
            }
        }
        Some((next, cost))
    }

    /// The cost of the counts that end too low.
    pub fn finish(&self, state: &State) -> Option<Cost> {
        let counts =
            self.rules.iter().zip(&state.counters).filter_map(|(rule, &value)| Some((rule.count()?, value)));
        counts.map(|(count, value)| shortfall(count.limits.min, value)).sum()
    }

    fn raise(&self, rule: usize, counter: &mut u32, amount: u32) -> Option<Cost> {
        let cost = excess(self.rules[rule].limits().max, *counter, *counter + amount);
        *counter = (*counter + amount).min(self.caps[rule]);
        cost
    }
}

/// The cost of the part of a rise that lies past the maximum.
fn excess(max: Option<Limit>, from: u32, to: u32) -> Option<Cost> {
    max.map_or(Some(0), |max| max.weight.times(to.saturating_sub(from.max(max.bound))))
}

fn shortfall(min: Option<Limit>, value: u32) -> Option<Cost> {
    min.map_or(Some(0), |min| min.weight.times(min.bound.saturating_sub(value)))
}
