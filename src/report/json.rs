//! Results for scripts. Keys may be added, but never renamed or removed.

use serde_json::{Map, Value, json};

use super::View;
use crate::methods::{Figure, Mode};
use crate::model::Topic;
use crate::stages::Outcome;

pub fn result(outcome: &Outcome) -> Value {
    let Outcome { ward, score, origin, .. } = outcome;
    let by_topic = |topics: &[Topic], value: &dyn Fn(Topic) -> Value| -> Map<String, Value> {
        topics.iter().map(|&topic| (topic.key().to_owned(), value(topic))).collect()
    };
    let mut object = json!({
        "feasible": score.is_feasible(),
        "hard": by_topic(ward.hard_topics, &|topic| score.broken(topic).into()),
        "costs": by_topic(ward.soft_topics, &|topic| score.cost(topic).into()),
        "total": score.total(),
        "weeks": outcome.weeks(),
        "complete": outcome.weeks_after == 0,
    });
    let Some(origin) = origin else { return object };
    object["method"] = origin.method.as_str().into();
    object["mode"] = origin.mode.name().into();
    object["seconds"] = ((origin.seconds * 1000.0).round() / 1000.0).into();
    object["status"] = origin.status().name().into();
    match origin.mode {
        Mode::MultiStage => {
            object["week_status"] = origin.statuses.iter().map(|status| status.name()).collect()
        }
        Mode::Static => object["lower_bound"] = origin.bound.into(),
    }
    for Figure { key, value, .. } in &origin.figures {
        object[key] = if value.fract() == 0.0 { (*value as i64).into() } else { (*value).into() };
    }
    object
}

fn violations(view: &View) -> Value {
    let entries = view.outcome.score.violations.iter().map(|violation| {
        let mut entry = json!({
            "rule": violation.topic.key(),
            "hard": violation.is_hard(),
            "nurse": violation.nurse.map(|nurse| &view.outcome.ward.nurses[nurse].name),
            "first_day": violation.days.start(),
            "last_day": violation.days.end(),
            "when": view.when(violation),
            "what": view.what(violation),
            "cost": violation.cost(),
        });
        if view.real.is_some() {
            entry["rule_name"] = view.rule(violation).into();
        }
        entry
    });
    entries.collect()
}

/// The result with every violation.
pub fn detailed(view: &View) -> Value {
    let mut result = result(view.outcome);
    result["violations"] = violations(view);
    result
}
