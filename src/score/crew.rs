//! Violations of the rules that tie several nurses together.

use super::{Cause, Fault, Violation};
use crate::model::{Limit, Row, Ward};

pub fn violations(ward: &Ward, rows: &[Row]) -> Vec<Violation> {
    let mut found = Vec::new();
    for (index, crew) in ward.crews.iter().enumerate() {
        let sum = crew.sum(|nurse| rows[nurse][crew.day]);
        let mut miss = |limit: Limit| {
            found.push(Violation {
                topic: crew.topic,
                cause: Cause::Crew(index),
                nurse: None,
                days: crew.day..=crew.day,
                units: sum.abs_diff(limit.bound as i32),
                weight: limit.weight,
                fault: Fault::Crew { sum, bound: limit.bound },
            });
        };
        crew.limits.min.filter(|min| sum < min.bound as i32).into_iter().for_each(&mut miss);
        crew.limits.max.filter(|max| sum > max.bound as i32).into_iter().for_each(&mut miss);
    }
    found.retain(Violation::matters);
    found
}
