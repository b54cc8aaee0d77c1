//! The two methods of Santos, Toffolo, Gomes and Ribas, on their formulation by windows.

pub mod descent;
pub mod exact;

use super::formulations::windows::{MOST_DAYS, unsupported};
use super::start::{Start, refusal};
use crate::columns::{Problem, Walk};
use crate::error::{Error, Result};
use crate::methods::Settings;
use crate::model::{OFF, Row, Ward, duty_of};
use crate::run::{Budget, Run};

fn start(ward: &Ward, given: Option<&[Row]>, settings: &Settings, run: &mut Run) -> Result<Start> {
    let method = settings.method.name;
    if let Some(topic) = unsupported(ward) {
        return Err(refusal(method, topic));
    }
    if ward.days() > MOST_DAYS {
        return Err(Error::input(format_args!("`{method}` takes up to {MOST_DAYS} days; `lafo` takes more")));
    }
    Start::with_construction(ward, given, settings, run, |run| {
        Ok(greedy(&Problem::new(ward.clone())?, &run.budget))
    })
}

/// Section 5.1: each unit of demand in turn goes to the nurse to whom it adds least.
/// `None` also if the budget ends first.
fn greedy(problem: &Problem, budget: &Budget) -> Option<Vec<Row>> {
    let ward = &problem.ward;
    let mut walks = Walk::all(problem, &vec![vec![OFF; ward.days()]; ward.nurses.len()])?;
    for slot in ward.demand.slots() {
        if budget.is_over() {
            return None;
        }
        let edit = [(slot.day, duty_of(slot.shift))];
        for _ in 0..(ward.demand[slot].optimal as usize).min(walks.len()) {
            let free = walks
                .iter_mut()
                .zip(&ward.nurses)
                .filter(|(walk, nurse)| walk.row[slot.day] == OFF && nurse.skills.contains(&slot.skill));
            let cheapest = free
                .filter_map(|(walk, _)| Some((walk.delta(problem, &edit)?, walk)))
                .min_by_key(|option| option.0);
            cheapest.into_iter().for_each(|(_, walk)| walk.apply(problem, &edit));
        }
    }
    Some(walks.into_iter().map(|walk| walk.row).collect())
}
