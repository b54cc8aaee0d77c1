//! A reader of rows unrolled over the days, with all states merged that have the same future.

use std::hash::Hash;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::model::{Cost, Duties, Duty, WEEK};

type IndexSet<T> = indexmap::IndexSet<T, FxBuildHasher>;

/// Reads a row day by day, and charges as it goes. `None` stands for a broken hard rule.
pub trait Reader {
    type State: Clone + Ord + Hash;
    /// Days that are equal in this have the same steps.
    type Day: Eq + Hash;

    fn day(&self, day: usize) -> Self::Day;
    fn step(&self, state: &Self::State, day: &Self::Day, duty: Duty) -> Option<(Self::State, Cost)>;
    fn finish(&self, state: &Self::State) -> Option<Cost>;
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

/// A state or node, and what it costs to get there. `None` where a hard rule forbids it.
pub type Link = Option<(u32, Cost)>;

pub struct Graph {
    /// One per day. After the last day there is a single node, 0.
    pub layers: Arc<[Arc<Layer>]>,
    /// One for each state that it was unrolled from.
    pub entries: Vec<Link>,
}

/// The days and duties of a graph, and the size at which unrolling gives up.
#[derive(Clone, Copy)]
pub struct Frame {
    pub days: usize,
    pub duties: usize,
    pub most_states: usize,
    pub most_transitions: usize,
}

/// One day's links, by state and then duty, into the states of the front `next`.
struct Advance {
    links: Vec<Link>,
    next: usize,
}

/// `None` if the graph outgrows its frame.
pub fn unroll<R: Reader>(reader: &R, starts: Vec<Option<(R::State, Cost)>>, frame: Frame) -> Option<Graph> {
    // A front is the states between two days. Most repeat weekly, so a year takes little more work than a month.
    let (first, entries) = numbered(starts);
    let mut fronts = IndexSet::from_iter([first]);
    let mut known = FxHashMap::default();
    let (mut advances, mut schedule) = (Vec::new(), Vec::new());
    let (mut front, mut transitions) = (0, 0);
    for day in 0..frame.days {
        transitions += fronts[front].len() * frame.duties;
        if transitions > frame.most_transitions || fronts[front].len() > frame.most_states {
            return None;
        }
        let index = *known.entry((reader.day(day), front)).or_insert_with_key(|(day, _)| {
            let choices = fronts[front].iter().cartesian_product(0..frame.duties as Duty);
            let (next, links) = numbered(choices.map(|(state, duty)| reader.step(state, day, duty)));
            advances.push(Advance { links, next: fronts.insert_full(next).0 });
            advances.len() - 1
        });
        schedule.push(index);
        front = advances[index].next;
    }
    let ends = fronts[front].iter().map(|state| reader.finish(state).map(|cost| (0, cost))).collect();
    Some(minimised(&advances, &schedule, ends, &entries, frame.duties))
}

/// The distinct states in order, and the steps as links to them.
fn numbered<S: Ord + Hash>(steps: impl IntoIterator<Item = Option<(S, Cost)>>) -> (Vec<S>, Vec<Link>) {
    let mut seen = IndexSet::default();
    let mut link = |(state, cost)| (seen.insert_full(state).0 as u32, cost);
    let mut links = steps.into_iter().map(|step| step.map(&mut link)).collect_vec();
    let sorted = seen.into_iter().zip(0..).sorted_unstable().collect_vec();
    let mut numbers = vec![0; sorted.len()];
    (0..).zip(&sorted).for_each(|(number, &(_, found))| numbers[found] = number);
    links.iter_mut().flatten().for_each(|(state, _)| *state = numbers[*state as usize]);
    (sorted.into_iter().map(|(state, _)| state).collect(), links)
}

/// Merges states from the last day back. `ends` links each of the last states to the final node.
fn minimised(
    advances: &[Advance],
    schedule: &[usize],
    ends: Vec<Link>,
    entries: &[Link],
    duties: usize,
) -> Graph {
    // A view links each state of a front to its node.
    let mut views = IndexSet::from_iter([ends]);
    let mut known = FxHashMap::default();
    let mut layers: Vec<Arc<Layer>> = Vec::new();
    let (mut view, mut unavoidable) = (0, 0);
    for &advance in schedule.iter().rev() {
        let (layer, earlier, least) = known.entry((advance, view)).or_insert_with(|| {
            let (layer, mut nodes) = merged(&advances[advance].links, &views[view], duties);
            let least = take_least(&mut nodes).unwrap_or(0);
            let twin = layers.iter().rev().take(WEEK).find(|later| ***later == layer).cloned();
            (twin.unwrap_or_else(|| Arc::new(layer)), views.insert_full(nodes).0, least)
        });
        layers.push(layer.clone());
        (view, unavoidable) = (*earlier, unavoidable + *least);
    }
    let entry = |&link: &Link| follow(link, &views[view]).map(|(node, cost)| (node, cost + unavoidable));
    Graph { layers: layers.into_iter().rev().collect(), entries: entries.iter().map(entry).collect() }
}

/// One day's layer, and the node of each state before it.
///
/// A cost that all of a state's transitions share moves to the day before, which makes more states equal.
fn merged(links: &[Link], later: &[Link], duties: usize) -> (Layer, Vec<Link>) {
    let mut links = links.iter().map(|&link| follow(link, later)).collect_vec();
    let mut distinct: IndexSet<&[Link]> = IndexSet::default();
    let mut nodes = Vec::new();
    for own in links.chunks_mut(duties) {
        nodes.push(take_least(own).map(|shared| (distinct.insert_full(own).0 as u32, shared)));
    }
    let legal = |own: &&[Link]| own.iter().positions(Option::is_some).map(|duty| duty as Duty).collect();
    let transition =
        |link: &Link| link.map(|(to, cost)| Transition { to, cost: cost as f32 }).unwrap_or_default();
    let layer = Layer {
        legal: distinct.iter().map(legal).collect(),
        transitions: distinct.iter().copied().flatten().map(transition).collect(),
    };
    (layer, nodes)
}

/// Takes the least cost off all links, and returns it.
fn take_least(links: &mut [Link]) -> Option<Cost> {
    let least = links.iter().flatten().map(|&(_, cost)| cost).min()?;
    links.iter_mut().flatten().for_each(|(_, cost)| *cost -= least);
    Some(least)
}

fn follow(link: Link, nodes: &[Link]) -> Link {
    let (state, cost) = link?;
    nodes[state as usize].map(|(node, pushed)| (node, cost + pushed))
}

impl Graph {
    /// The graph of no rules.
    pub fn free(frame: Frame, entries: usize) -> Self {
        let transitions = vec![Transition::default(); frame.duties];
        let layer = Arc::new(Layer { legal: vec![Duties::first(frame.duties)], transitions });
        Self { layers: vec![layer; frame.days].into(), entries: vec![Some((0, 0)); entries] }
    }

    /// The graph of both graphs' rules. Their entries correspond.
    pub fn times(&self, other: &Self, frame: Frame) -> Option<Self> {
        let starts = self.entries.iter().zip(&other.entries).map(|(&a, &b)| paired(a, b)).collect();
        unroll(&Product { graphs: [self, other], duties: frame.duties }, starts, frame)
    }

    pub fn legal_transitions(&self) -> usize {
        self.layers.iter().flat_map(|layer| &layer.legal).map(|duties| duties.len()).sum()
    }
}

fn paired(a: Link, b: Link) -> Option<([u32; 2], Cost)> {
    a.zip(b).map(|((a, first), (b, second))| ([a, b], first + second))
}

struct Product<'a> {
    graphs: [&'a Graph; 2],
    duties: usize,
}

/// A layer that is compared by its address.
struct Shared<'a>(&'a Layer);

impl PartialEq for Shared<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Shared<'_> {}

impl Hash for Shared<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl<'a> Reader for Product<'a> {
    type State = [u32; 2];
    type Day = [Shared<'a>; 2];

    fn day(&self, day: usize) -> Self::Day {
        self.graphs.map(|graph| Shared(&graph.layers[day]))
    }

    fn step(&self, nodes: &[u32; 2], layers: &Self::Day, duty: Duty) -> Option<([u32; 2], Cost)> {
        let link = |side: usize| {
            let (layer, node) = (layers[side].0, nodes[side] as usize);
            let Transition { to, cost } = layer.transitions[node * self.duties + usize::from(duty)];
            layer.legal[node].contains(duty).then_some((to, cost as Cost))
        };
        paired(link(0), link(1))
    }

    fn finish(&self, _: &[u32; 2]) -> Option<Cost> {
        Some(0)
    }
}
