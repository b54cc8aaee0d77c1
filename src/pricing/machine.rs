//! A nurse's rules as a machine that reads her row day by day and charges as it goes.

use super::graph::Reader;
use crate::model::{Cost, Count, Duty, Limit, Limits, Past, Pattern, Rule, Runs, Streak, Weight};

pub struct Machine<'a> {
    /// The first of each strand.
    rules: Vec<&'a Rule>,
    /// Counts that differ only in their periods, which do not overlap, take turns on one counter. So a window that
    /// slides over a year needs no more counters than it has days.
    strands: Vec<Vec<&'a Rule>>,
    days: usize,
    /// Per rule, the value past which its counter no longer matters.
    ceilings: Vec<u32>,
    /// The patterns of all rules, each with its rule and the index of that.
    patterns: Vec<(usize, &'a Count, &'a Pattern)>,
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct State {
    /// One per rule.
    counters: Vec<Counter>,
    /// The patterns under way, with the number of steps seen. Sorted.
    partial: Vec<(u32, u32)>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Counter {
    /// The length of the open run, or the count so far.
    value: u32,
    /// For a run of days: it is exempt from its minimum. For one of weekends: this weekend belongs to it.
    mark: bool,
    /// The open run has a lifted day, and cannot be too long.
    is_lifted: bool,
    /// Its days of excess that a lifted day may still forgive. They are charged if it ends first.
    owed: u8,
}

/// All that the rules ask about a day. Days that agree in it have the same transitions.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Day {
    /// The patterns that may start.
    openings: Vec<u32>,
    /// One per rule.
    places: Vec<Place>,
}

/// Where a day lies in a streak's link, or in a count's period.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Outside,
    Inside,
    Last,
    /// A link of one day, which is lifted.
    Lifted,
    /// The same, with a lifted day still to come.
    BeforeLifted,
}

impl<'a> Machine<'a> {
    pub fn new(rules: &[&'a Rule], days: usize, pasts: &[&Past]) -> Self {
        let mut strands: Vec<Vec<&Rule>> = Vec::new();
        for &rule in rules {
            match strands.iter_mut().find(|strand| can_follow(strand[strand.len() - 1], rule)) {
                Some(strand) => strand.push(rule),
                None => strands.push(vec![rule]),
            }
        }
        let rules: Vec<&Rule> = strands.iter().map(|strand| strand[0]).collect();
        let ceiling = |rule: &&Rule| {
            let longest = rule.streak().map_or(u32::MAX, |streak| {
                days as u32 + pasts.iter().map(|past| streak.carried(past)).max().unwrap_or(0)
            });
            let Limits { min, max } = *rule.limits();
            let of_max = max.filter(|max| max.bound < longest).map_or(0, |max| match max.weight {
                Weight::Squared(_) => u32::MAX,
                _ => max.bound,
            });
            min.map_or(0, |min| min.bound).max(of_max)
        };
        let counts = rules.iter().enumerate().filter_map(|(index, rule)| Some((index, rule.count()?)));
        let patterns =
            counts.flat_map(|(index, count)| count.patterns.iter().map(move |p| (index, count, p))).collect();
        Self { ceilings: rules.iter().map(ceiling).collect(), patterns, rules, strands, days }
    }

    /// The state on the eve of the first day, and the cost of totals that are already too high.
    pub fn start(&self, past: &Past) -> Option<(State, Cost)> {
        let mut state = State { counters: Vec::new(), partial: Vec::new() };
        let mut cost = 0;
        for (rule, &ceiling) in self.rules.iter().zip(&self.ceilings) {
            let (carried, mark) = match rule {
                Rule::Streak(streak) => (streak.carried(past), streak.spares_first()),
                Rule::Count(count) => {
                    cost += rise(count.limits.max, 0, past.total(count.running))?;
                    (past.total(count.running), false)
                }
            };
            let is_lifted = carried > 0 && rule.streak().is_some_and(|streak| streak.lifted.contains(&-1));
            state.counters.push(Counter { value: carried.min(ceiling), mark, is_lifted, owed: 0 });
        }
        for (index, (_, count, pattern)) in (0..).zip(&self.patterns) {
            let began = |&seen: &usize| {
                count.admits(pattern, -(seen as isize))
                    && (0..seen).all(|step| past.was(seen - step, pattern.steps[step]))
            };
            state.partial.extend((1..pattern.steps.len()).filter(began).map(|seen| (index, seen as u32)));
        }
        Some((state, cost))
    }

    /// The rule of a strand whose turn it is, or will be next.
    fn current(&self, strand: usize, day: usize) -> &Rule {
        let rules = &self.strands[strand];
        let has_ended = |rule: &&Rule| period(rule).is_some_and(|days| *days.end() < day);
        rules[rules.partition_point(has_ended).min(rules.len() - 1)]
    }
}

impl Reader for Machine<'_> {
    type State = State;
    type Day = Day;

    fn day(&self, day: usize) -> Day {
        let rules: Vec<&Rule> = (0..self.rules.len()).map(|strand| self.current(strand, day)).collect();
        let place = |rule: &&Rule| {
            let last = match rule {
                Rule::Streak(Streak { runs: Runs::Weekends(weekend), .. }) => {
                    weekend.within(self.days).find(|days| days.contains(&day)).map(|days| days.end - 1)
                }
                Rule::Streak(streak) => {
                    match streak
                        .lifted
                        .iter()
                        .find(|lifted| (day as isize..self.days as isize).contains(lifted))
                    {
                        Some(&next) if next == day as isize => return Place::Lifted,
                        Some(_) => return Place::BeforeLifted,
                        None => Some(day),
                    }
                }
                Rule::Count(count) => {
                    count.period.as_ref().map(|days| *days.end()).filter(|&last| last == day)
                }
            };
            last.map_or(Place::Outside, |last| if last == day { Place::Last } else { Place::Inside })
        };
        let open = (0..).zip(&self.patterns).filter(|(_, (rule, _, pattern))| {
            rules[*rule].count().is_some_and(|count| count.admits(pattern, day as isize))
        });
        Day { openings: open.map(|(index, _)| index).collect(), places: rules.iter().map(place).collect() }
    }

    fn step(&self, state: &State, day: &Day, duty: Duty) -> Option<(State, Cost)> {
        let mut next = State { counters: state.counters.clone(), partial: Vec::new() };
        let mut cost = 0;
        for (index, seen) in state.partial.iter().copied().chain(day.openings.iter().map(|&index| (index, 0)))
        {
            let (rule, _, pattern) = self.patterns[index as usize];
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
        for (index, (counter, &place)) in next.counters.iter_mut().zip(&day.places).enumerate() {
            match (self.rules[index], place) {
                (_, Place::Outside) => {}
                (Rule::Count(count), _) => {
                    cost += shortfall(count.limits.min, std::mem::take(&mut counter.value))?
                }
                (Rule::Streak(streak), _) => cost += self.link(index, streak, counter, place, duty)?,
            }
        }
        Some((next, cost))
    }

    /// The cost of the runs and counts that end too low.
    fn finish(&self, state: &State) -> Option<Cost> {
        let cost = |(rule, &counter): (&&Rule, &Counter)| match rule {
            Rule::Streak(streak) if !streak.spares_last() => end_run(streak, counter),
            Rule::Count(count) if count.period.is_none() => shortfall(count.limits.min, counter.value),
            _ => Some(0),
        };
        self.rules.iter().zip(&state.counters).map(cost).sum()
    }
}

impl Machine<'_> {
    /// One day of a streak's link. On its last, the run grows or ends.
    fn link(
        &self,
        rule: usize,
        streak: &Streak,
        counter: &mut Counter,
        place: Place,
        duty: Duty,
    ) -> Option<Cost> {
        let mut belongs = streak.duties.contains(duty);
        if let Runs::Weekends(_) = streak.runs {
            belongs |= counter.mark;
            counter.mark = belongs && place != Place::Last;
        }
        match (place, belongs) {
            (Place::Outside | Place::Inside, _) => Some(0),
            (_, true) => self.lengthen(rule, counter, place),
            (_, false) => end_run(streak, std::mem::take(counter)),
        }
    }

    /// One more link in a run.
    fn lengthen(&self, rule: usize, counter: &mut Counter, place: Place) -> Option<Cost> {
        let cost = self.raise(rule, counter, 1);
        if place == Place::Lifted || counter.is_lifted {
            (counter.is_lifted, counter.owed) = (true, 0);
            return Some(0);
        }
        if place == Place::BeforeLifted && cost != Some(0) && u32::from(counter.owed) < Streak::FORGIVEN {
            counter.owed += 1;
            return Some(0);
        }
        cost
    }

    fn raise(&self, rule: usize, counter: &mut Counter, amount: u32) -> Option<Cost> {
        let cost = rise(self.rules[rule].limits().max, counter.value, counter.value + amount);
        counter.value = (counter.value + amount).min(self.ceilings[rule]);
        cost
    }
}

fn period(rule: &Rule) -> Option<&std::ops::RangeInclusive<usize>> {
    rule.count()?.period.as_ref()
}

/// Whether a rule can take over the counter of an earlier one.
fn can_follow(earlier: &Rule, later: &Rule) -> bool {
    let (Rule::Count(a), Rule::Count(b)) = (earlier, later) else { return false };
    period(earlier).zip(period(later)).is_some_and(|(earlier, later)| earlier.end() < later.start())
        && (a.limits, &a.patterns, b.running) == (b.limits, &b.patterns, None)
}

fn end_run(streak: &Streak, run: Counter) -> Option<Cost> {
    let owed = streak.limits.max.map_or(Some(0), |max| max.weight.times(run.owed.into()))?;
    Some(owed + shortfall(streak.limits.min.filter(|_| run.value > 0 && !run.mark), run.value)?)
}

/// The cost of the part of a rise that lies past the maximum.
fn rise(max: Option<Limit>, from: u32, to: u32) -> Option<Cost> {
    max.filter(|_| to > from).map_or(Some(0), |max| Some(max.excess(to)? - max.excess(from)?))
}

fn shortfall(min: Option<Limit>, value: u32) -> Option<Cost> {
    min.map_or(Some(0), |min| min.shortfall(value))
}
