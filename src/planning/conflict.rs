//! Why no roster exists: a small set of hard requirements that cannot all hold.

use itertools::Itertools;

use crate::columns::staff;
use crate::formats::workbook::Sources;
use crate::mip::shortfall;
use crate::model::{Slot, Ward, Weight};
use crate::run::{Budget, Effort, Run};
use crate::score::{Fault, Score, score};
use crate::stages::Job;

/// The time for the whole search. Past it, the set is still a conflict, but may not be a small one.
const SECONDS: f64 = 30.0;
/// For each program, where the clock must not decide.
const NODES: u64 = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Requirement {
    Minimum(Slot),
    NoSurplus,
    /// A nurse, and the index of her rule or wish.
    Rule(usize, usize),
    Wish(usize, usize),
}

impl Requirement {
    pub fn cells(self, sources: &Sources) -> &str {
        match self {
            Self::Minimum(slot) => &sources.minimum[&slot],
            Self::NoSurplus => &sources.surplus,
            Self::Rule(nurse, rule) => &sources.rules[nurse][rule],
            Self::Wish(nurse, wish) => &sources.wishes[nurse][wish],
        }
    }
}

/// `best` is the score of the best attempt: what it breaks, and what lies near that, is suspected first.
/// Empty if no conflict could be proved.
pub fn find(ward: &Ward, best: &Score, job: &Job) -> Vec<Requirement> {
    let effort = if let Some(Effort::Iterations(_)) = job.effort {
        Effort::Iterations(NODES)
    } else {
        Effort::Seconds(SECONDS)
    };
    let mut search = Search { ward, run: Run::new(Budget::starting_now(effort, job.stop.clone()), 0) };
    let all =
        requirements(ward).sorted_by_key(|&requirement| distance(ward, best, requirement)).collect_vec();
    // Small sets are quick to test, so the suspects grow until they conflict.
    let sizes = std::iter::successors(Some(8), |&size| (size < all.len()).then_some(4 * size));
    let suspects =
        sizes.map(|size| &all[..size.min(all.len())]).find(|suspects| search.is_impossible(suspects));
    suspects.map_or(Vec::new(), |suspects| search.narrow(&[], false, suspects))
}

fn requirements(ward: &Ward) -> impl Iterator<Item = Requirement> {
    let minima = ward.demand.slots().filter(|&slot| ward.demand[slot].minimum > 0).map(Requirement::Minimum);
    let surplus =
        ward.demand.covers().iter().any(|cover| cover.over == Weight::Hard).then_some(Requirement::NoSurplus);
    let own = ward.nurses.iter().enumerate().flat_map(|(index, nurse)| {
        let rules = nurse
            .rules
            .iter()
            .positions(|rule| rule.limits().iter().any(|limit| limit.weight == Weight::Hard));
        let wishes = nurse.wishes.iter().positions(|wish| wish.weight == Weight::Hard);
        wishes
            .map(move |wish| Requirement::Wish(index, wish))
            .chain(rules.map(move |rule| Requirement::Rule(index, rule)))
    });
    minima.chain(surplus).chain(own)
}

/// How far a requirement lies from the first hard violation.
fn distance(ward: &Ward, best: &Score, requirement: Requirement) -> usize {
    let Some(broken) = best.violations.first() else { return 0 };
    let days =
        |day: usize| 2 * (broken.days.start().saturating_sub(day) + day.saturating_sub(*broken.days.end()));
    let other = |nurse| if broken.nurse.is_some_and(|own| own != nurse) { 2 * ward.days() } else { 0 };
    match requirement {
        Requirement::Minimum(slot) if broken.nurse.is_some() => ward.days() + days(slot.day),
        Requirement::Minimum(slot) => {
            days(slot.day)
                + usize::from(
                    !matches!(broken.fault, Fault::Cover { post, .. } if (post.shift, post.skill) == (slot.shift, slot.skill)),
                )
        }
        Requirement::Wish(nurse, wish) => other(nurse) + days(ward.nurses[nurse].wishes[wish].day),
        Requirement::Rule(nurse, _) => other(nurse) + 3,
        Requirement::NoSurplus => 3,
    }
}

struct Search<'a> {
    ward: &'a Ward,
    run: Run,
}

impl Search<'_> {
    /// QuickXplain (Junker 2004): a minimal part of `suspects` that conflicts together with `kept`.
    fn narrow(
        &mut self,
        kept: &[Requirement],
        has_grown: bool,
        suspects: &[Requirement],
    ) -> Vec<Requirement> {
        if has_grown && self.is_impossible(kept) {
            return Vec::new();
        }
        if suspects.len() <= 1 {
            return suspects.to_vec();
        }
        let (near, far) = suspects.split_at(suspects.len() / 2);
        let of_far = self.narrow(&[kept, near].concat(), true, far);
        let of_near = self.narrow(&[kept, &of_far].concat(), !of_far.is_empty(), near);
        [of_near, of_far].concat()
    }

    /// Whether it is proved that no roster meets just these.
    fn is_impossible(&mut self, requirements: &[Requirement]) -> bool {
        if self.run.budget.is_over() {
            return false;
        }
        let mut ward = self.ward.clone();
        ward.nurses.iter_mut().for_each(|nurse| (nurse.rules, nurse.wishes) = (Vec::new(), Vec::new()));
        let keeps_maxima = requirements.contains(&Requirement::NoSurplus);
        ward.demand.covers_mut().iter_mut().for_each(|cover| {
            (cover.minimum, cover.over) = (0, if keeps_maxima { cover.over } else { Weight::FREE })
        });
        for &requirement in requirements {
            match requirement {
                Requirement::Minimum(slot) => ward.demand[slot].minimum = self.ward.demand[slot].minimum,
                Requirement::Rule(nurse, rule) => {
                    ward.nurses[nurse].rules.push(self.ward.nurses[nurse].rules[rule].clone())
                }
                Requirement::Wish(nurse, wish) => {
                    ward.nurses[nurse].wishes.push(self.ward.nurses[nurse].wishes[wish])
                }
                Requirement::NoSurplus => {}
            }
        }
        match shortfall::least(&ward, &mut self.run) {
            Ok((rows, is_least)) => is_least && !score(&ward, &staff(&ward, &rows)).is_feasible(),
            Err(error) => error.is_proof(),
        }
    }
}
