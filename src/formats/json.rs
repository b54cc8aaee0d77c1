//! A ward's description as a JSON file.

use std::path::Path;

use serde_json::{Value, json};

use super::limit_values;
use crate::description::{Description, VERSION};
use crate::error::{Error, Result, quoted};

pub fn is_named(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json")) && !path.is_dir()
}

/// The name is for messages only.
pub fn read(name: &Path, text: &str) -> Result<Description> {
    limit_values(text, |line| line.matches(',').count()).map_err(|mistake| mistake.in_file(name))?;
    let mut parser = serde_json::Deserializer::from_str(text);
    let tidied =
        tidy(serde_path_to_error::deserialize(&mut parser).map_err(|cause| Error::in_file(name, cause))?);
    parser.end().map_err(|cause| Error::in_file(name, cause))?;
    // A later version is named as such, before any of its new keys is.
    if let Some(version) = tidied.get("version").filter(|&version| version != VERSION) {
        let found = quoted(&version.to_string());
        let cause = format_args!("has format version {found}, but this program reads version {VERSION}");
        return Err(Error::in_file(name, cause));
    }
    // Only the text gives lines and shows a key that is there twice. But data frames write 3 as 3.0.
    let read = match serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(text)) {
        Err(cause) if cause.to_string().contains("floating point") => {
            serde_path_to_error::deserialize(tidied)
        }
        read => read,
    };
    read.map_err(|cause| Error::in_file(name, in_plain_words(cause.to_string())))
}

/// Replaces Rust's names for numbers, and what chrono says of a date.
fn in_plain_words(message: String) -> String {
    const DATE: &str = "expected a date such as 2027-01-31";
    let words = [
        ("expected f64", "expected a number"),
        ("expected u32", "expected a whole number from 0"),
        ("input contains invalid characters", DATE),
        ("input is out of range", DATE),
        ("premature end of input", DATE),
        ("trailing input", DATE),
    ];
    words.into_iter().fold(message, |message, (own, plain)| message.replace(own, plain))
}

/// Whole numbers lose their decimals, as people would type them.
pub fn tidy(value: Value) -> Value {
    match value {
        Value::Array(items) => items.into_iter().map(tidy).collect(),
        Value::Object(fields) => fields.into_iter().map(|(key, value)| (key, tidy(value))).collect(),
        _ => value.as_f64().filter(|number| number.fract() == 0.0).map_or(value, |whole| json!(whole as i64)),
    }
}

pub fn value(description: &Description) -> Value {
    tidy(json!(description))
}

/// Each item of a list has a line, like a row of a sheet.
pub fn text(description: &Description) -> String {
    let part = |(key, value): (&String, &Value)| match value.as_array().filter(|items| !items.is_empty()) {
        Some(items) => format!("  \"{key}\": [\n    {}\n  ]", itertools::join(items, ",\n    ")),
        None => format!("  \"{key}\": {value}"),
    };
    format!(
        "{{\n{}\n}}\n",
        itertools::join(value(description).as_object().into_iter().flatten().map(part), ",\n")
    )
}

pub fn schema() -> String {
    format!("{:#}\n", schemars::schema_for!(Description).as_value())
}
