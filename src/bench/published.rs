//! The sets of instances and the costs that others have reported for them. `published/README.md` has the sources.

use std::collections::HashMap;
use std::sync::LazyLock;

const TABLES: [&str; 3] = [
    include_str!("published/inrc2_bounds.csv"),
    include_str!("published/inrc2_multistage.csv"),
    include_str!("published/inrc2_static.csv"),
];

/// Each row by its column names.
static ROWS: LazyLock<Vec<HashMap<String, String>>> = LazyLock::new(|| {
    TABLES
        .iter()
        .flat_map(|table| csv::Reader::from_reader(table.as_bytes()).into_deserialize().flatten())
        .collect()
});

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Set {
    /// The 28 instances of the competition's first round, for tuning.
    Late,
    /// The 60 instances of its final.
    Hidden,
}

impl Set {
    pub fn instances(self) -> Vec<String> {
        let name = match self {
            Self::Late => "late",
            Self::Hidden => "hidden",
        };
        let rows = ROWS.iter().filter(|row| row.get("set").is_some_and(|set| set == name));
        rows.map(|row| row["instance"].clone()).collect()
    }
}

pub fn figure(instance: &str, column: &str) -> Option<f64> {
    ROWS.iter().filter(|row| row["instance"] == instance).find_map(|row| row.get(column)?.parse().ok())
}

/// The column with the results that a method's own paper reports.
pub fn column_of(method: &str, parameters: &str) -> Option<&'static str> {
    match (method, parameters) {
        ("basic-ip", _) => Some("basic_ip"),
        ("extended-ip", _) => Some("extended_ip"),
        ("lafo" | "lafo-mip", _) => Some("lafo_mean"),
        ("mip", "model=rp1") => Some("rp1"),
        ("mip", "model=rp2" | "model=m0") => Some("rp2"),
        _ => None,
    }
}
