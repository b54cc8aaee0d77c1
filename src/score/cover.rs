//! Violations that concern posts: cover, skills, and two shifts on one day.

use super::nurse::refusal;
use super::{Cause, Fault, Violation};
use crate::model::{Assignment, Post, Roster, Shortfall, Topic, Ward, Weight, duty_of};

pub fn violations(ward: &Ward, roster: &Roster, shortfall: Shortfall) -> Vec<Violation> {
    let mut found = staffing(ward, roster, shortfall);
    let hard = |topic, a: Assignment, fault| Violation {
        topic,
        cause: Cause::Posts,
        nurse: Some(a.nurse),
        days: a.day..=a.day,
        units: 1,
        weight: Weight::Hard,
        fault,
    };
    for a in roster.assignments().filter(|a| !ward.nurses[a.nurse].skills.contains(&a.post.skill)) {
        found.push(hard(Topic::Skill, a, Fault::Unqualified(a.post)));
    }
    for &a in roster.doubles() {
        found.push(hard(Topic::SingleAssignment, a, Fault::SecondShift(a.post)));
        let wishes = ward.nurses[a.nurse].wishes.iter().enumerate().filter(|(_, wish)| wish.day == a.day);
        found.extend(wishes.filter_map(|(index, wish)| refusal(a.nurse, index, wish, duty_of(a.post.shift))));
    }
    found.retain(Violation::matters);
    found
}

fn staffing(ward: &Ward, roster: &Roster, shortfall: Shortfall) -> Vec<Violation> {
    let staffed = roster.staffing();
    let mut found = Vec::new();
    for slot in ward.demand.slots() {
        let cover = ward.demand[slot];
        let staffed = staffed(slot);
        let miss = |topic, wanted: u32, weight| Violation {
            topic,
            cause: Cause::Posts,
            nurse: None,
            days: slot.day..=slot.day,
            units: wanted.abs_diff(staffed),
            weight,
            fault: Fault::Cover { post: Post { shift: slot.shift, skill: slot.skill }, staffed, wanted },
        };
        if staffed < cover.minimum {
            let broken = miss(Topic::MinimumCoverage, cover.minimum, Weight::Hard);
            if shortfall == Shortfall::PerSlot {
                found.push(Violation { units: 1, ..broken });
                continue;
            }
            found.push(broken);
        }
        if staffed < cover.optimal {
            found.push(miss(Topic::OptimalCoverage, cover.optimal, Weight::Soft(cover.under)));
        }
        if staffed > cover.optimal {
            found.push(miss(Topic::Surplus, cover.optimal, cover.over));
        }
    }
    found
}
