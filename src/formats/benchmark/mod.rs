//! The families of instances that fit in one file: INRC-I, shift scheduling, and pattern-based XML.

mod dated;
mod inrc1;
mod inrc1_contract;
mod patterns;
mod rosters;
mod shift_scheduling;

use std::path::Path;

use chrono::NaiveDate;

use super::tree::Node;
use super::{Mistake, Parsed, files, markup};
use crate::error::Result;
use crate::model::Ward;

pub struct Benchmark {
    pub ward: Ward,
    /// The date of the first day. Without one it is a Monday.
    pub start: Option<NaiveDate>,
    family: Family,
    /// The instance's file, as a roster names it.
    file: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    Inrc1,
    ShiftScheduling,
    Patterns,
}

impl Benchmark {
    /// Recognises the family from the content.
    pub fn read(path: &Path) -> Result<Self> {
        let source = files::read(path)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let (family, ward, start) = parse(&source, &name).map_err(|mistake| mistake.in_file(path))?;
        Ok(Self { ward, start, family, file: path.file_name().unwrap_or_default().to_string_lossy().into() })
    }
}

fn parse(source: &str, name: &str) -> Parsed<(Family, Ward, Option<NaiveDate>)> {
    const EXPECTED: &str = "expected an INRC-I or pattern-based `SchedulingPeriod`, or a text with SECTION_HORIZON; \
        INRC-II files go with --sce, --his and --weeks";
    if !source.trim_start().starts_with('<') {
        if !source.to_ascii_uppercase().contains("SECTION_") {
            return Err(Mistake::new(1, EXPECTED));
        }
        return Ok((Family::ShiftScheduling, shift_scheduling::read(source, name)?, None));
    }
    let root = markup::from_xml(source)?;
    if !root.name.eq_ignore_ascii_case("SchedulingPeriod") {
        return Err(root.mistake(EXPECTED));
    }
    let period = dated::Period::read(&root)?;
    let is_of_inrc1 =
        |contract: &Node| contract.has("WeekendDefinition") || contract.has("SingleAssignmentPerDay");
    match root.items("Contracts", "Contract")?.iter().any(is_of_inrc1) {
        true => Ok((Family::Inrc1, inrc1::read(&root, &period)?, Some(period.start))),
        false => Ok((Family::Patterns, patterns::read(&root, &period, name)?, Some(period.start))),
    }
}
