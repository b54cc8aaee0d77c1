//! A document in the XML syntax: the JSON keys capitalised, with the exceptions of the official schemas.

use serde_json::{Value, json};

use super::Kind;
use super::scenario::RANGES;
use super::solution::BEST_EFFORT;

pub fn write(kind: Kind, document: &Value) -> String {
    let root = match kind {
        Kind::Scenario => "Scenario",
        Kind::Week => "WeekData",
        Kind::History => "History",
        Kind::Solution => "Solution",
    };
    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    if let Some(mark) = document.get(BEST_EFFORT) {
        xml += &format!("<!-- {} -->\n", escaped(mark));
    }
    element(&mut xml, root, document, 0);
    xml
}

fn element(xml: &mut String, name: &str, value: &Value, depth: usize) {
    let indent = "  ".repeat(depth);
    let id = value.get("id").map_or(String::new(), |id| format!(" Id=\"{}\"", escaped(id)));
    if value.is_array() || value.is_object() {
        *xml += &format!("{indent}<{name}{id}>\n");
        children(name, value).iter().for_each(|(name, child)| element(xml, name, child, depth + 1));
        *xml += &format!("{indent}</{name}>\n");
    } else {
        *xml += &format!("{indent}<{name}>{}</{name}>\n", escaped(value));
    }
}

fn children(parent: &str, value: &Value) -> Vec<(String, Value)> {
    if let Value::Array(items) = value {
        let name = match parent {
            "ForbiddenShiftTypeSuccessions" => "ShiftTypeSuccession",
            "SucceedingShiftTypes" => "ShiftType",
            "NursesHistory" => "NurseHistory",
            plural => plural.trim_end_matches('s'),
        };
        return items.iter().map(|item| (name.to_owned(), item.clone())).collect();
    }
    let range = |key: &str, end| RANGES.into_iter().find(|(stem, _)| key.strip_prefix(end) == Some(stem));
    let member = |(key, member): (&String, &Value)| match (key.as_str(), range(key, "minimum")) {
        (_, Some((stem, name))) => {
            Some((name.to_owned(), json!({"minimum": member, "maximum": value[format!("maximum{stem}")]})))
        }
        _ if key == "id" || key == BEST_EFFORT || range(key, "maximum").is_some() => None,
        ("nurseHistory", _) => Some(("NursesHistory".to_owned(), member.clone())),
        _ => Some((key[..1].to_uppercase() + &key[1..], member.clone())),
    };
    value.as_object().into_iter().flatten().filter_map(member).collect()
}

fn escaped(value: &Value) -> String {
    crate::formats::xml_escaped(&value.as_str().map_or_else(|| value.to_string(), str::to_owned))
}
