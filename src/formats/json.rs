//! A ward's description as a JSON file.

use std::path::Path;

use serde::Deserialize;
use serde_json::{Value, json};

use super::limit_values;
use crate::description::{Description, VERSION};
use crate::error::{Error, Result, quoted};

pub fn is_named(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json")) && !path.is_dir()
}

/// The name is for messages only.
pub fn read(name: &Path, text: &str) -> Result<Description> {
    #[derive(Deserialize)]
    struct Versioned {
        version: Option<Value>,
    }
    limit_values(text, |line| line.matches(',').count()).map_err(|mistake| mistake.in_file(name))?;
    // A later version is named as such, before any of its new keys is.
    match serde_json::from_str::<Versioned>(text).map(|found| found.version) {
        Ok(Some(version)) if version != VERSION => {
            let found = quoted(&version.to_string());
            Err(Error::in_file(
                name,
                format_args!("has format version {found}, but this program reads version {VERSION}"),
            ))
        }
        _ => serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(text))
            .map_err(|cause| Error::in_file(name, cause))
            .and_then(|description| {
                serde_json::from_str::<serde::de::IgnoredAny>(text)
                    .map_err(|cause| Error::in_file(name, cause))?;
                Ok(description)
            }),
    }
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
