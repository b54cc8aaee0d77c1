//! The sets of instances and the costs that others have reported for them. `published/README.md` has the sources.

use std::collections::HashMap;
use std::sync::LazyLock;

const TABLES: [&str; 5] = [
    include_str!("published/inrc2_best.csv"),
    include_str!("published/inrc2_multistage.csv"),
    include_str!("published/inrc2_static.csv"),
    include_str!("published/inrc2_rotations.csv"),
    include_str!("published/other_families.csv"),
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
    /// The 40 of those two sets on which exact methods compete.
    Standard,
    /// The 60 instances of the first competition.
    Inrc1,
    /// Instance1 to 24 of Curtois and Qu.
    ShiftScheduling,
    /// ORTEC01 to 12, but for the malformed 09 and 10.
    Ortec,
}

impl Set {
    /// Whether its instances are those of INRC-II.
    pub fn has_weeks(self) -> bool {
        matches!(self, Self::Late | Self::Hidden | Self::Standard)
    }

    /// Those of the forms in which its single files are published, the usual one first.
    pub fn extensions(self) -> [&'static str; 2] {
        match self {
            Self::ShiftScheduling => ["txt", "ros"],
            Self::Ortec => ["xml", "ros"],
            _ => ["xml", "txt"],
        }
    }

    pub fn instances(self) -> Vec<String> {
        let name = match self {
            Self::Late => "late",
            Self::Hidden => "hidden",
            Self::Standard => "standard",
            Self::Inrc1 => "inrc1",
            Self::ShiftScheduling => "shift-scheduling",
            Self::Ortec => "ortec",
        };
        let rows = ROWS.iter().filter(|row| row.get("set").is_some_and(|set| set == name));
        rows.map(|row| row["instance"].clone()).collect()
    }
}

pub fn figure(instance: &str, column: &str) -> Option<f64> {
    ROWS.iter().filter(|row| row["instance"] == instance).find_map(|row| row.get(column)?.parse().ok())
}

/// What the method's own paper reports; on the other families, what the family's paper does.
pub fn paper(instance: &str, method: &str, parameters: &str) -> Option<f64> {
    figure(instance, "paper").or_else(|| figure(instance, column_of(method, parameters)?))
}

fn column_of(method: &str, parameters: &str) -> Option<&'static str> {
    match (method, parameters) {
        ("local-search", _) => Some("local_search"),
        ("rotations" | "rolling-horizon" | "alns", _) => Some("alns"),
        ("basic-ip", _) => Some("basic_ip"),
        ("extended-ip", _) => Some("extended_ip"),
        ("lafo" | "lafo-mip", _) => Some("lafo_mean"),
        ("mip", "model=rp1") => Some("rp1"),
        ("mip", "model=rp2" | "model=m0") => Some("rp2"),
        _ => None,
    }
}
