//! Several methods on one instance, side by side.

use itertools::Itertools;
use serde_json::{Value, json};

use super::{json, terminal};
use crate::methods::Mode;
use crate::model::Cost;
use crate::stages::Outcome;

/// Feasible outcomes of whole horizons, each with its origin. Never empty.
pub struct Comparison(pub Vec<Outcome>);

pub fn method(outcome: &Outcome) -> &str {
    outcome.origin.as_ref().map_or("", |origin| &origin.method)
}

pub fn mode(outcome: &Outcome) -> Option<Mode> {
    outcome.origin.as_ref().map(|origin| origin.mode)
}

impl Comparison {
    pub fn lower_bound(&self) -> Option<Cost> {
        self.0.iter().filter_map(Outcome::bound).max()
    }

    pub fn best(&self, wanted: Mode) -> Option<&Outcome> {
        self.0
            .iter()
            .filter(|outcome| mode(outcome) == Some(wanted))
            .min_by_key(|outcome| outcome.score.total())
    }

    /// What a weekly run costs more than the best run that knew all weeks.
    pub fn price_of_uncertainty(&self, outcome: &Outcome) -> Option<Cost> {
        let known = self.best(Mode::Static).filter(|_| mode(outcome) == Some(Mode::MultiStage))?;
        Some(outcome.score.total() - known.score.total())
    }

    /// A label and a cell per run: first the rules, then the total, then what is known about the runs.
    pub fn rows(&self) -> Vec<Vec<String>> {
        let row = |label: &str, cell: &dyn Fn(&Outcome) -> Option<String>| {
            [label.to_owned()]
                .into_iter()
                .chain(self.0.iter().map(|run| cell(run).unwrap_or("-".into())))
                .collect_vec()
        };
        let topics = self.0[0].ward.soft_topics.iter();
        let mut rows = topics
            .map(|&topic| row(topic.label(), &|run| Some(run.score.cost(topic).to_string())))
            .collect_vec();
        rows.push(row("Total", &|run| Some(run.score.total().to_string())));
        rows.push(row("Seconds", &|run| Some(format!("{:.1}", run.seconds()))));
        if let Some(bound) = self.lower_bound() {
            rows.push(row(&format!("Above the bound of {bound}"), &|run| {
                Some(terminal::gap(run.score.total(), bound))
            }));
        }
        if self.0.iter().any(|run| self.price_of_uncertainty(run).is_some()) {
            rows.push(row("Price of not knowing the future", &|run| {
                Some(self.price_of_uncertainty(run)?.to_string())
            }));
        }
        rows
    }

    pub fn table(&self) -> String {
        let header = [self.0[0].ward.name.as_str()]
            .into_iter()
            .chain(self.0.iter().map(|run| method(run) as &str))
            .map(String::from);
        let modes =
            [""].into_iter().chain(self.0.iter().filter_map(|run| Some(mode(run)?.name()))).map(String::from);
        terminal::table(header.collect(), [modes.collect()].into_iter().chain(self.rows()), 1)
    }

    pub fn json(&self) -> Value {
        let runs = self.0.iter().map(|outcome| {
            let mut run = json::result(outcome);
            run["price_of_uncertainty"] = self.price_of_uncertainty(outcome).into();
            run
        });
        json!({"lower_bound": self.lower_bound(), "runs": runs.collect_vec()})
    }
}
