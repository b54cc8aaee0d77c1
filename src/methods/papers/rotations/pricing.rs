//! Section 4.2: the rotations of negative reduced cost, as shortest paths with two resources.

use itertools::Itertools;

use super::contract::{Contract, Resources};
use crate::model::{Duties, Duty, OFF, Row, SATURDAY, WEEK};

const NEGATIVE: f64 = -1e-5;

/// What the master pays for each part of a rotation: equation (2).
pub struct Duals<'a> {
    /// For leaving the work node of a day, and for reaching the rest node of one.
    pub start: &'a dyn Fn(usize) -> f64,
    pub end: &'a dyn Fn(usize) -> f64,
    pub shift: &'a dyn Fn(usize, Duty) -> f64,
    pub weekend: f64,
}

pub struct Rotation {
    pub first_day: usize,
    pub duties: Row,
    pub cost: f64,
}

struct Label {
    run: Resources,
    cost: f64,
    reduced: f64,
    /// Among the labels of the day before.
    parent: Option<usize>,
}

/// Whether working on `day` makes its weekend a working one.
pub fn opens_weekend(day: usize, is_first_day: bool) -> bool {
    day % WEEK == SATURDAY || (day % WEEK == SATURDAY + 1 && is_first_day)
}

/// The best rotation that ends on each day, as far as it is negative.
pub fn rotations(contract: &Contract, allowed: &[Duties], duals: &Duals) -> Vec<Rotation> {
    let may_rest = |day: Option<usize>| {
        day.and_then(|day| allowed.get(day)).is_none_or(|duties| !(*duties & Duties::REST).is_empty())
    };
    let mut labels: Vec<Vec<Label>> = Vec::new();
    let mut ends = Vec::new();
    for (day, &duties) in allowed.iter().enumerate() {
        let fresh = Label {
            run: if day == 0 { contract.carried } else { Resources::default() },
            cost: 0.0,
            reduced: -(duals.start)(day),
            parent: None,
        };
        let open = labels.last().into_iter().flatten().enumerate().map(|(index, label)| (Some(index), label));
        let mut next: Vec<Label> = Vec::new();
        for (parent, from) in open.chain(may_rest(day.checked_sub(1)).then_some((None, &fresh))) {
            let weekend = if opens_weekend(day, parent.is_none()) { duals.weekend } else { 0.0 };
            for duty in (duties & Duties::WORK).iter() {
                let Some((run, cost)) = contract.extend(from.run, day, duty) else { continue };
                let label = Label {
                    run,
                    cost: from.cost + cost,
                    reduced: from.reduced + cost - weekend - (duals.shift)(day, duty),
                    parent,
                };
                // With soft limits on both sides, a label dominates only those with the same resources.
                match next.iter_mut().find(|rival| rival.run == run) {
                    Some(rival) if label.reduced < rival.reduced => *rival = label,
                    Some(_) => {}
                    None => next.push(label),
                }
            }
        }
        let closed = next.iter().enumerate().map(|(index, label)| {
            (label.reduced + contract.close(label.run, day + 1) - (duals.end)(day + 1), day, index)
        });
        ends.extend(
            closed
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .filter(|end| end.0 < NEGATIVE && may_rest(Some(day + 1))),
        );
        labels.push(next);
    }
    let rotation = |(_, day, index): (f64, usize, usize)| {
        let path = std::iter::successors(Some((day, index)), |&(day, index)| {
            labels[day][index].parent.map(|parent| (day - 1, parent))
        });
        let mut duties = path.map(|(day, index)| labels[day][index].run.duty).collect_vec();
        duties.reverse();
        let last = &labels[day][index];
        Rotation {
            first_day: day + 1 - duties.len(),
            duties,
            cost: last.cost + contract.close(last.run, day + 1),
        }
    };
    ends.into_iter().map(rotation).collect()
}

/// For each first day and shift type, the rotations of that type alone whose runs break no limit.
pub fn plain_rotations(contract: &Contract, allowed: &[Duties]) -> Vec<Rotation> {
    let may_rest = |day: usize| allowed.get(day).is_none_or(|duties| duties.contains(OFF));
    let mut found = Vec::new();
    for first_day in (0..allowed.len()).filter(|&day| day == 0 || may_rest(day - 1)) {
        for duty in (allowed[first_day] & Duties::WORK).iter() {
            let (mut run, mut cost, mut wishes) =
                (if first_day == 0 { contract.carried } else { Resources::default() }, 0.0, 0.0);
            for day in (first_day..allowed.len()).take(WEEK).take_while(|&day| allowed[day].contains(duty)) {
                let Some((next, step)) = contract.extend(run, day, duty) else { break };
                (run, cost, wishes) = (next, cost + step, wishes + contract.wishes[day][usize::from(duty)]);
                if may_rest(day + 1) && cost + contract.close(run, day + 1) == wishes {
                    found.push(Rotation { first_day, duties: vec![duty; day + 1 - first_day], cost });
                }
            }
        }
    }
    found
}
