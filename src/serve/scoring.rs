//! What the evaluator found, arranged around the grid: totals beside it, cover under it, and the broken rules.

use std::cmp::Reverse;

use itertools::Itertools;
use serde_json::{Value, json};

use super::form::links;
use crate::description::RuleName;
use crate::model::{OFF, Unit};
use crate::report::View;
use crate::report::summary::{TOTALS, cover, cover_label, workload};
use crate::score::{Cause, Fault, Violation};

/// `is_blank` takes a nurse and a day.
pub fn of(view: &View, is_blank: &dyn Fn(usize, usize) -> bool) -> Value {
    let (score, nurses) = (&view.outcome.score, 0..view.outcome.ward.nurses.len());
    let rows = cover(view);
    let settled = score.violations.iter().filter(|violation| !may_pass(view, violation, is_blank));
    let faults = settled.sorted_by_key(|violation| (!violation.is_hard(), Reverse(violation.cost()))).map(|violation| {
        let label = cover_label(view, violation);
        json!({
            "is_hard": violation.is_hard(), "cost": violation.cost(), "rule": view.rule(violation),
            "what": view.what(violation), "people": view.people(violation),
            "first": violation.days.start(), "last": violation.days.end(), "is_total": violation.is_total(),
            "cover": rows.iter().position(|row| Some(&row.label) == label.as_ref()),
            "links": view.real.map(|real| links(&real.description, &view.places(violation))),
        })
    });
    // A competition's shifts have no hours.
    let shown = TOTALS.iter().positions(|&rule| rule != RuleName::Hours || view.real.is_some()).collect_vec();
    let totals = nurses.map(|nurse| {
        let load = workload(view, nurse);
        let (values, texts) = (load.totals(), load.texts());
        shown.iter().map(|&total| json!({"value": values[total], "text": texts[total]})).collect::<Value>()
    });
    let cover = rows.iter().map(|row| {
        json!({"label": row.label, "days": row.days.iter().map(|day| [day.staffed, day.wanted]).collect_vec()})
    });
    json!({
        "total": score.total(), "costs": view.costs(), "faults": faults.collect::<Value>(),
        "total_names": shown.iter().map(|&total| TOTALS[total].label()).collect_vec(),
        "totals": totals.collect::<Value>(), "cover": cover.collect::<Value>(),
    })
}

/// The evaluator takes a blank for a day off. What filling the blanks may yet cure is not listed as broken.
fn may_pass(view: &View, violation: &Violation, is_blank: &dyn Fn(usize, usize) -> bool) -> bool {
    let ward = &view.outcome.ward;
    let (is_excess, reach) = match violation.fault {
        Fault::Cover { staffed, wanted, .. } => (staffed > wanted, 0),
        Fault::Crew { sum, bound } => (sum > bound as i32 && only_adds(view, violation), 0),
        Fault::Total { count, bound, .. } => (count > bound && counts_work(view, violation), 0),
        Fault::Streak { duties, length, bound, .. } => (length > bound && !duties.contains(OFF), 1),
        _ => (false, 0),
    };
    let days =
        violation.days.start().saturating_sub(reach)..=(violation.days.end() + reach).min(ward.days() - 1);
    let has_blank = |nurse| days.clone().any(|day| is_blank(nurse, day));
    !is_excess && violation.nurse.map_or_else(|| (0..ward.nurses.len()).any(has_blank), has_blank)
}

/// Whether no day off adds to the total, as one does to the refused requests.
fn counts_work(view: &View, violation: &Violation) -> bool {
    let (Cause::Rule(rule), Some(nurse)) = (violation.cause, violation.nurse) else { return false };
    view.outcome.ward.nurses[nurse].rules[rule].count().is_some_and(|count| {
        let mut steps = count.patterns.iter().flat_map(|pattern| &pattern.steps);
        count.unit == Unit::Weekend || steps.all(|step| !step.contains(OFF))
    })
}

/// Whether nobody who joins the crew lowers its sum, as a mentor does.
fn only_adds(view: &View, violation: &Violation) -> bool {
    matches!(violation.cause, Cause::Crew(crew) if view.outcome.ward.crews[crew].terms.iter().all(|term| term.amount > 0))
}
