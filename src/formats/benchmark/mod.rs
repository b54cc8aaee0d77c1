//! The families of instances that fit in one file: INRC-I, shift scheduling, and pattern-based XML.

mod dated;
mod inrc1;
mod patterns;
mod rosters;
mod shift_scheduling;
#[cfg(test)]
mod tests;

use std::path::Path;

use chrono::NaiveDate;
use itertools::iproduct;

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

const EXPECTED: &str = "expected a `SchedulingPeriod` in XML, or a text with SECTION_HORIZON or SCHEDULING_PERIOD; \
    INRC-II files go with --sce, --his and --weeks";

fn parse(source: &str, name: &str) -> Parsed<(Family, Ward, Option<NaiveDate>)> {
    let root = if source.trim_start().starts_with('<') {
        markup::from_xml(source)?
    } else if inrc1::text::is_of(source) {
        inrc1::text::parse(source)?
    } else if shift_scheduling::text::is_of(source) {
        return Ok((Family::ShiftScheduling, shift_scheduling::text::read(source, name)?, None));
    } else {
        return Err(Mistake::new(1, EXPECTED));
    };
    let (family, period) = (family_of(&root)?, dated::Period::read(&root)?);
    let ward = match family {
        Family::Inrc1 => inrc1::read(&root, &period)?,
        Family::ShiftScheduling => shift_scheduling::xml::read(&root, &period, name)?,
        Family::Patterns => patterns::read(&root, &period, name)?,
    };
    root.require_all_read()?;
    Ok((family, ward, Some(period.start)))
}

fn family_of(root: &Node) -> Parsed<Family> {
    /// Some of the rules that schema 2.4 has by name, and schema 3.0 spells as patterns.
    const NAMED_RULES: [&str; 5] = [
        "MaxShiftsPerDay",
        "MaxNumAssignments",
        "MaxConsecutiveWorkingDays",
        "MaxHoursWorked",
        "MaxShiftTypes",
    ];
    let older = |mark: &Node| {
        mark.mistake(format_args!(
            "`{}` belongs to the older schema 2.4 of Curtois, which is not supported; use the instance in schema 3.0",
            mark.name
        ))
    };
    if !root.name.eq_ignore_ascii_case("SchedulingPeriod") {
        return Err(root.mistake(EXPECTED));
    }
    if let Some(weights) = root.all("MasterWeights").next() {
        return Err(older(weights));
    }
    let contracts = root.items("Contracts", "Contract")?;
    if inrc1::is_of(contracts) {
        return Ok(Family::Inrc1);
    }
    match iproduct!(contracts, NAMED_RULES).find_map(|(contract, rule)| contract.all(rule).next()) {
        Some(rule) => Err(older(rule)),
        None if shift_scheduling::xml::is_of(root, contracts) => Ok(Family::ShiftScheduling),
        None => Ok(Family::Patterns),
    }
}
