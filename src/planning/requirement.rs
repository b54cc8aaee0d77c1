//! The hard requirements of a ward, one by one, so that some can be picked out or let go.

use itertools::Itertools;

use crate::compile::{Compiled, REQUIRED_COVER, Reason, Reasons};
use crate::description::{Place, RuleName};
use crate::model::{Limits, Nurse, Slot, Ward, Weight};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Requirement {
    Minimum(Slot),
    NoSurplus,
    Crew(usize),
    Rule { nurse: usize, rule: usize },
    Wish { nurse: usize, wish: usize },
}

/// The days of known demand, with the filled cells as hard wishes.
pub struct Requirements {
    pub ward: Ward,
    pub reasons: Reasons,
}

fn is_hard(limits: &Limits) -> bool {
    limits.iter().any(|limit| limit.weight == Weight::Hard)
}

impl Requirements {
    pub fn of(real: &Compiled) -> Self {
        let (ward, reasons) = real.pinned();
        Self { ward: ward.until(real.period.known_days), reasons }
    }

    pub fn all(&self) -> impl Iterator<Item = Requirement> {
        let ward = &self.ward;
        let minima =
            ward.demand.slots().filter(|&slot| ward.demand[slot].minimum > 0).map(Requirement::Minimum);
        let surplus = ward
            .demand
            .covers()
            .iter()
            .any(|cover| cover.over == Weight::Hard)
            .then_some(Requirement::NoSurplus);
        let crews = ward.crews.iter().positions(|crew| is_hard(&crew.limits)).map(Requirement::Crew);
        let own = ward.nurses.iter().enumerate().flat_map(|(nurse, own)| {
            let wishes = own.wishes.iter().positions(|wish| wish.weight == Weight::Hard);
            let rules = own.rules.iter().positions(|rule| is_hard(rule.limits()));
            wishes
                .map(move |wish| Requirement::Wish { nurse, wish })
                .chain(rules.map(move |rule| Requirement::Rule { nurse, rule }))
        });
        minima.chain(surplus).chain(crews).chain(own)
    }

    pub fn reason(&self, requirement: Requirement) -> Option<&Reason> {
        match requirement {
            Requirement::Minimum(_) | Requirement::NoSurplus => None,
            Requirement::Crew(crew) => Some(&self.reasons.crews[crew]),
            Requirement::Rule { nurse, rule } => Some(&self.reasons.rules[nurse][rule]),
            Requirement::Wish { nurse, wish } => Some(&self.reasons.wishes[nurse][wish]),
        }
    }

    /// Its name for the manager.
    pub fn rule(&self, requirement: Requirement) -> &'static str {
        let of_posts =
            if requirement == Requirement::NoSurplus { RuleName::OverCover.label() } else { REQUIRED_COVER };
        self.reason(requirement).map_or(of_posts, |reason| reason.rule)
    }

    pub fn places(&self, requirement: Requirement) -> Vec<Place> {
        match requirement {
            Requirement::Minimum(slot) => self.reasons.minimum.get(&slot).copied().into_iter().collect(),
            Requirement::NoSurplus => vec![Place::Rule(RuleName::OverCover)],
            _ => self.reason(requirement).map_or(Vec::new(), |reason| reason.places.to_vec()),
        }
    }

    /// Unless it concerns many.
    pub fn day(&self, requirement: Requirement) -> Option<usize> {
        match requirement {
            Requirement::Minimum(slot) => Some(slot.day),
            Requirement::Crew(crew) => Some(self.ward.crews[crew].day),
            Requirement::Wish { nurse, wish } => Some(self.ward.nurses[nurse].wishes[wish].day),
            Requirement::NoSurplus | Requirement::Rule { .. } => None,
        }
    }

    /// The ward that asks for these and nothing else.
    pub fn only(&self, requirements: &[Requirement]) -> Ward {
        let mut ward = self.ward.without_nurses();
        let bare = |nurse: &Nurse| Nurse {
            name: nurse.name.clone(),
            skills: nurse.skills.clone(),
            rules: Vec::new(),
            wishes: Vec::new(),
            past: nurse.past.clone(),
        };
        ward.nurses = self.ward.nurses.iter().map(bare).collect();
        let keeps_maxima = requirements.contains(&Requirement::NoSurplus);
        for cover in ward.demand.covers_mut() {
            let over = if keeps_maxima && cover.over == Weight::Hard { Weight::Hard } else { Weight::FREE };
            (cover.minimum, cover.under, cover.over) = (0, 0, over);
        }
        for &requirement in requirements {
            match requirement {
                Requirement::Minimum(slot) => ward.demand[slot].minimum = self.ward.demand[slot].minimum,
                Requirement::Crew(crew) => ward.crews.push(self.ward.crews[crew].clone()),
                Requirement::Rule { nurse, rule } => {
                    ward.nurses[nurse].rules.push(self.ward.nurses[nurse].rules[rule].clone())
                }
                Requirement::Wish { nurse, wish } => {
                    ward.nurses[nurse].wishes.push(self.ward.nurses[nurse].wishes[wish])
                }
                Requirement::NoSurplus => {}
            }
        }
        ward
    }
}
