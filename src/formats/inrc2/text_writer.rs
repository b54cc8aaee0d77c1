//! A document in the text syntax.

use itertools::Itertools;
use serde_json::Value;

use super::Kind;
use super::solution::BEST_EFFORT;
use super::text_reader::HISTORY_FIELDS;

/// A solution's assignments come as finished lines.
pub fn write(kind: Kind, document: &Value) -> String {
    let stage = || fields(document, &["week", "scenario"]);
    let sections = match kind {
        Kind::Scenario => vec![
            format!("SCENARIO = {}", word(&document["id"])),
            format!("WEEKS = {}", document["numberOfWeeks"]),
            counted("SKILLS", &document["skills"], word),
            counted("SHIFT_TYPES", &document["shiftTypes"], with_ranges),
            section("FORBIDDEN_SHIFT_TYPES_SUCCESSIONS", &document["forbiddenShiftTypeSuccessions"], words),
            counted("CONTRACTS", &document["contracts"], with_ranges),
            counted("NURSES", &document["nurses"], words),
        ],
        Kind::Week => vec![
            format!("WEEK_DATA\n{}", word(&document["scenario"])),
            section("REQUIREMENTS", &document["requirements"], words),
            counted("SHIFT_OFF_REQUESTS", &document["shiftOffRequests"], |request| {
                format!("{} {:.3}", fields(request, &["nurse", "shiftType"]), word(&request["day"]))
            }),
        ],
        Kind::History => vec![
            format!("HISTORY\n{}", stage()),
            section("NURSE_HISTORY", &document["nurseHistory"], |entry| fields(entry, &HISTORY_FIELDS)),
        ],
        Kind::Solution => {
            vec![format!("SOLUTION\n{}", stage()), counted("ASSIGNMENTS", &document["assignments"], word)]
        }
    };
    sections.into_iter().chain(document.get(BEST_EFFORT).map(word)).join("\n\n") + "\n"
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn section(heading: &str, list: &Value, line: impl Fn(&Value) -> String) -> String {
    [heading.to_owned()].into_iter().chain(items(list).iter().map(line)).join("\n")
}

fn counted(keyword: &str, list: &Value, line: impl Fn(&Value) -> String) -> String {
    section(&format!("{keyword} = {}", items(list).len()), list, line)
}

/// A list is led by its length, and an object is a bracketed pair.
fn word(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => [items.len().to_string()].into_iter().chain(items.iter().map(word)).join(" "),
        Value::Object(pair) => format!("({})", pair.values().join(",")),
        other => other.to_string(),
    }
}

fn fields(record: &Value, names: &[&str]) -> String {
    names.iter().map(|&name| word(&record[name])).join(" ")
}

fn words(record: &Value) -> String {
    record.as_object().into_iter().flatten().map(|(_, value)| word(value)).join(" ")
}

/// Brackets each minimum with the maximum that follows it.
fn with_ranges(record: &Value) -> String {
    let mut members = record.as_object().into_iter().flatten();
    std::iter::from_fn(|| match members.next()? {
        (key, min) if key.starts_with("minimum") => Some(format!("({min},{})", members.next()?.1)),
        (_, value) => Some(word(value)),
    })
    .join(" ")
}
