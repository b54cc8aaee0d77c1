//! Which of a nurse's rules become states, and which are priced as totals.
//!
//! Her rules fall into factors, each with a small graph of its own. These are multiplied in one by one, and a factor
//! that would make the product too large is left out. Nurses share a product for as long as their factors agree.

use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::graph::{Frame, Graph, Layer, Link, unroll};
use super::machine::Machine;
use super::measure::Measures;
use super::tally::Tally;
use super::{Automaton, Position, Start, Totals};
use crate::error::{Error, Result};
use crate::model::{Anchor, Count, Nurse, Rule, Ward};

/// The size past which an automaton would take hundreds of megabytes.
const MOST_STATES: usize = 100_000;
const MOST_TRANSITIONS: usize = 8_000_000;

/// A product has up to so many times more transitions before its states are merged.
const BEFORE_MERGING: f64 = 3.0;

/// A tally is fine if a shift adds more than this to it, as where shifts differ by odd minutes.
const FINE: i32 = 16;

/// The most vector steps that pricing one nurse may take, once a factor of each kind is part of her automaton.
#[derive(Clone, Copy)]
pub struct Allowance {
    patterns: f64,
    weekends: f64,
    days: f64,
}

impl Allowance {
    /// Every count but the tally is priced.
    #[cfg(test)]
    pub const NOTHING: Self = Self { patterns: 0.0, weekends: 0.0, days: 0.0 };
    #[cfg(test)]
    pub const EVERYTHING: Self = Self { patterns: 1e12, weekends: 1e12, days: 1e12 };
    /// For an integer program, in which a sum is just one more row.
    pub const PATTERNS: Self = Self { patterns: 1e6, weekends: 0.0, days: 0.0 };

    /// The worse a toll stands in for a factor, the more its states may cost.
    pub fn of(ward: &Ward) -> Self {
        /// Pricing all nurses once then takes some 30 ms.
        const ALL_NURSES: f64 = 1.5e7;
        let share = ALL_NURSES / ward.nurses.len() as f64;
        let weekends = if ward.weeks() <= 16 { share.max(1e6) } else { share };
        Self { patterns: share.max(1e7), weekends, days: share * 0.1 }
    }
}

/// In the order in which factors are multiplied in: first those that most nurses share.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Kind {
    Streak,
    /// Counts of patterns of several days, which no toll on single days can stand in for.
    Patterns,
    LiftedStreak,
    /// A toll on days only approximates these.
    Weekends,
    Days,
}

/// One streak, all unwanted patterns that hold on any week, or the counts of the same patterns.
#[derive(PartialEq, Eq, Hash)]
struct Factor<'a> {
    kind: Kind,
    rules: Vec<&'a Rule>,
}

/// One nurse's rules on their way into an automaton.
struct Draft<'a> {
    nurse: &'a Nurse,
    tally: Tally,
    /// The next one last.
    factors: Vec<Factor<'a>>,
    layers: Arc<[Arc<Layer>]>,
    entry: Link,
    priced: Vec<&'a Count>,
}

/// The starts of all nurses.
pub fn compile(ward: &Ward, allowance: Allowance) -> Result<Vec<Start>> {
    let (days, duties) = (ward.days(), ward.duties());
    let frame = Frame { days, duties, most_states: MOST_STATES, most_transitions: MOST_TRANSITIONS };
    let free = Graph::free(frame, 1);
    let mut drafts = ward.nurses.iter().map(|nurse| Draft::new(nurse, ward, &free)).collect_vec();
    while drafts.iter().any(|draft| !draft.factors.is_empty()) {
        let mut alike: IndexMap<_, Vec<&mut Draft>, FxBuildHasher> = IndexMap::default();
        for draft in &mut drafts {
            if let Some(factor) = draft.factors.pop() {
                alike.entry((draft.layers.as_ptr(), factor)).or_default().push(draft);
            }
        }
        for ((_, factor), drafts) in alike {
            multiply(drafts, &factor, frame, allowance)?;
        }
    }
    let (mut automata, mut measures) = (FxHashMap::default(), Measures::new(days, duties));
    let start = |Draft { nurse, tally, layers, entry, priced, .. }| {
        let no_row = || Error::no_roster(format_args!("no row keeps the hard rules of {}", nurse.name));
        let (node, cost) = entry.ok_or_else(no_row)?;
        let position = Position { node, count: tally.carried(&nurse.past) };
        let automaton = automata
            .entry((layers.as_ptr(), tally.clone()))
            .or_insert_with(|| Arc::new(Automaton { duties, layers, tally, corridor: None }));
        let totals = Arc::new(Totals::new(&priced, &nurse.past, &mut measures));
        Ok(Start { automaton: automaton.clone(), position, cost, totals })
    };
    drafts.into_iter().map(start).collect()
}

/// Gives a factor to nurses who have the same layers so far: as states if they can afford it, else as totals.
fn multiply<'a>(
    drafts: Vec<&mut Draft<'a>>,
    factor: &Factor<'a>,
    frame: Frame,
    allowance: Allowance,
) -> Result<()> {
    let work = match factor.kind {
        Kind::Streak | Kind::LiftedStreak => f64::INFINITY,
        Kind::Patterns => allowance.patterns,
        Kind::Weekends => allowance.weekends,
        Kind::Days => allowance.days,
    };
    let vectors = drafts.iter().map(|draft| draft.tally.vectors()).fold(1.0, f64::max);
    // Successions and their like must not give way to a wide tally.
    let transitions = if factor.kind == Kind::Patterns { work / vectors.min(4.0) } else { work / vectors };
    match product(&drafts, factor, frame, transitions) {
        Some(Graph { layers, entries }) => {
            for (draft, entry) in drafts.into_iter().zip(entries) {
                (draft.layers, draft.entry) = (layers.clone(), entry);
            }
        }
        None if work.is_infinite() => {
            return Err(Error::input(format_args!(
                "the limits on consecutive days of {} need more than the limit of {MOST_STATES} states or \
                 {MOST_TRANSITIONS} transitions; lower them, or shorten the horizon",
                drafts[0].nurse.name
            )));
        }
        None => {
            for draft in drafts {
                draft.priced.extend(factor.rules.iter().filter_map(|rule| rule.count()));
            }
        }
    }
    Ok(())
}

/// `None` if it has more than so many legal transitions.
fn product(drafts: &[&mut Draft], factor: &Factor, frame: Frame, transitions: f64) -> Option<Graph> {
    let so_far =
        Graph { layers: drafts[0].layers.clone(), entries: drafts.iter().map(|draft| draft.entry).collect() };
    let growth = transitions / so_far.legal_transitions().max(1) as f64;
    if growth < 1.0 {
        return None;
    }
    let frame = Frame {
        most_transitions: frame.most_transitions.min((BEFORE_MERGING * transitions) as usize),
        ..frame
    };
    // A machine is slow to unroll, so one that is bound to be too large is given up early.
    let most_states = match factor.kind {
        Kind::Weekends | Kind::Days => frame.most_states.min((8.0 * growth) as usize),
        _ => frame.most_states,
    };
    let pasts = drafts.iter().map(|draft| &draft.nurse.past).collect_vec();
    let machine = Machine::new(&factor.rules, frame.days, &pasts);
    let starts = pasts.iter().map(|past| machine.start(past)).collect();
    let own = unroll(&machine, starts, Frame { most_states, ..frame })?;
    so_far.times(&own, frame).filter(|product| product.legal_transitions() as f64 <= transitions)
}

impl<'a> Draft<'a> {
    fn new(nurse: &'a Nurse, ward: &Ward, free: &Graph) -> Self {
        let active = nurse.rules.iter().filter(|rule| rule.is_active()).collect_vec();
        let (tally, others) = match Tally::split_off(&active, ward.duties()) {
            (tally, _) if is_too_wide(&tally, ward) => (Tally::none(ward.duties()), active),
            split => split,
        };
        let mut factors = factors(others);
        factors.reverse();
        Self {
            nurse,
            tally,
            factors,
            layers: free.layers.clone(),
            entry: free.entries[0],
            priced: Vec::new(),
        }
    }
}

fn is_too_wide(tally: &Tally, ward: &Ward) -> bool {
    /// In vectors times days: a month in steps of five minutes, and a year in steps of half an hour.
    const MOST: (f64, f64) = (2_000.0, 50_000.0);
    let is_fine = tally.amounts.iter().any(|&amount| amount > 2 * FINE);
    tally.vectors() * ward.days() as f64 > if is_fine { MOST.0 } else { MOST.1 }
}

fn factors(rules: Vec<&Rule>) -> Vec<Factor<'_>> {
    let mut factors = Vec::new();
    let mut families: IndexMap<_, Vec<&Rule>, FxBuildHasher> = IndexMap::default();
    for rule in rules {
        match rule {
            Rule::Streak(streak) => {
                let kind = if streak.lifted.is_empty() { Kind::Streak } else { Kind::LiftedStreak };
                factors.push(Factor { kind, rules: vec![rule] });
            }
            Rule::Count(count) => {
                let family = (!is_general_ban(count)).then_some((&count.patterns, count.period.is_some()));
                families.entry(family).or_default().push(rule);
            }
        }
    }
    let bans = families.shift_remove(&None).map(|rules| Factor { kind: Kind::Patterns, rules });
    factors.extend(families.into_values().map(|rules| Factor { kind: kind_of_counts(&rules), rules }));
    // Of counts, the tightest have the fewest states and bind most often.
    let bound = |factor: &Factor| factor.rules[0].count().and_then(|count| Some(count.limits.max?.bound));
    factors.sort_by_key(|factor| (factor.kind, bound(factor)));
    bans.into_iter().chain(factors).collect()
}

/// Whether the count is of unwanted patterns, and names no date.
fn is_general_ban(count: &Count) -> bool {
    let is_dated = count.patterns.iter().any(|pattern| matches!(pattern.anchor, Anchor::EndsOn(_)));
    count.is_unwanted() && count.period.is_none() && !is_dated
}

fn kind_of_counts(rules: &[&Rule]) -> Kind {
    let counts = || rules.iter().filter_map(|rule| rule.count());
    let is_daily = |count: &Count| count.patterns.iter().all(|pattern| pattern.steps.len() == 1);
    if counts().all(Count::is_unwanted) {
        Kind::Patterns
    } else if counts().all(is_daily) {
        Kind::Days
    } else if counts()
        .all(|count| super::measure::saturday(&count.patterns).is_some() && count.period.is_none())
    {
        Kind::Weekends
    } else {
        Kind::Patterns
    }
}
