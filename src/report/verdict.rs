//! What is said of a real ward's roster, alike through every door.

use itertools::Itertools;
use serde_json::Value;

use super::{Explanation, View, json, manager};
use crate::compile::Compiled;
use crate::planning::Plan;
use crate::planning::repair::Repair;
use crate::stages::Outcome;

pub struct Verdict {
    /// The result for scripts, but for what was read.
    pub json: Value,
    /// Why a search has not given a roster that can be used.
    pub obstacle: Option<String>,
}

impl Verdict {
    pub fn of(real: &Compiled, outcome: &Outcome) -> Self {
        let view = View::of_real(outcome, real);
        let mut json = json::detailed(&view);
        json["people"] = manager::people(&view).json;
        json["hours_by_week"] = manager::hours_by_week(real).json;
        Self { json, obstacle: None }
    }

    pub fn of_plan(real: &Compiled, plan: &Plan) -> Self {
        let mut verdict = Self::of(real, &plan.outcome);
        if let Some(obstacle) = &plan.obstacle {
            let explanation = Explanation::of(real, obstacle);
            verdict.json["conflicts"] = Explanation::json(&explanation.conflicts, real);
            verdict.json["remedies"] = Explanation::json(&explanation.remedies, real);
            verdict.obstacle = Some(explanation.text(real));
        }
        verdict
    }

    pub fn of_repair(real: &Compiled, repair: &Repair) -> Self {
        let mut verdict = Self::of(real, &repair.outcome);
        verdict.json["changes"] = manager::changes(real, &repair.changes).json;
        verdict.json["fewest_changes"] = repair.is_fewest.into();
        let view = View::of_real(&repair.outcome, real);
        let broken = repair.broken.iter().map(|violation| view.sentence(violation)).join("\n  ");
        verdict.obstacle = (!broken.is_empty()).then(|| {
            format!("no repair that keeps the hard rules was found; the best one breaks\n  {broken}")
        });
        verdict
    }
}

/// Completes a result with what was read, and the notes on it.
pub fn with_reading(mut json: Value, real: &Compiled, notes: Vec<String>) -> Value {
    json["read"] = manager::reading(real).json;
    json["notes"] = notes.into();
    json
}
