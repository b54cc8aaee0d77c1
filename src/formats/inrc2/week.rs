//! One week's demand and requests.

use std::collections::HashSet;
use std::path::Path;

use itertools::{Itertools, iproduct};
use serde_json::{Value, json};

use super::{Kind, Scenario, Source, Warn, name_at};
use crate::error::Result;
use crate::formats::Parsed;
use crate::formats::tree::Node;
use crate::model::{Cover, Demand, Slot, WEEK, WEEKDAYS, Weight};

#[derive(Clone, Debug, PartialEq)]
pub struct Week {
    pub demand: Demand,
    pub requests: Vec<Request>,
}

/// A nurse would rather not work a shift, or the whole day.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Request {
    pub nurse: usize,
    pub day: usize,
    pub shift: Option<usize>,
}

impl Week {
    /// S1 charges 30 for each nurse missing from the optimal cover.
    pub fn cover(minimum: u32, optimal: u32) -> Cover {
        Cover { minimum, optimal, under: 30, over: Weight::FREE }
    }

    pub fn read(source: &(impl Source + ?Sized), scenario: &Scenario, warn: Warn) -> Result<Self> {
        super::read(source, Kind::Week, warn, |root, _| {
            scenario.claim(root)?;
            let demand = demand(root.list("requirements")?, scenario)?;
            let requests =
                root.list("shiftOffRequests")?.iter().map(|node| request(node, scenario)).try_collect()?;
            Ok(Self { demand, requests })
        })
    }

    pub fn write(&self, path: &Path, scenario: &Scenario) -> Result<()> {
        super::write(path, Kind::Week, scenario, &self.to_json(scenario))
    }

    pub fn to_json(&self, scenario: &Scenario) -> Value {
        let posts = iproduct!(scenario.shifts.keys().enumerate(), scenario.skills.keys().enumerate());
        let requirements = posts.map(|((shift, shift_type), (skill, skill_name))| {
            let mut fields = json!({"shiftType": shift_type, "skill": skill_name});
            for (day, name) in WEEKDAYS.iter().enumerate() {
                let Cover { minimum, optimal, .. } = self.demand[Slot { day, shift, skill }];
                fields[format!("requirementOn{name}")] = json!({"minimum": minimum, "optimal": optimal});
            }
            fields
        });
        let requests = self.requests.iter().map(|request| {
            let shift = request.shift.map_or("Any", |shift| name_at(&scenario.shifts, shift));
            json!({"nurse": name_at(&scenario.nurses, request.nurse), "shiftType": shift, "day": WEEKDAYS[request.day]})
        });
        json!({
            "scenario": scenario.id,
            "requirements": requirements.collect_vec(),
            "shiftOffRequests": requests.collect_vec(),
        })
    }
}

/// A shift and skill without a requirement needs nobody.
fn demand(requirements: &[Node], scenario: &Scenario) -> Parsed<Demand> {
    let mut demand =
        Demand::from_fn(WEEK, scenario.shifts.len(), scenario.skills.len(), |_| Week::cover(0, 0));
    let mut seen = HashSet::new();
    for requirement in requirements {
        let shift = requirement.field("shiftType")?.among(&scenario.shifts, "shift type")?;
        let skill = requirement.field("skill")?.among(&scenario.skills, "skill")?;
        let post = format!("{} {}", name_at(&scenario.shifts, shift), name_at(&scenario.skills, skill));
        if !seen.insert((shift, skill)) {
            return Err(requirement.mistake(format_args!("duplicate requirement for {post}")));
        }
        for (day, name) in WEEKDAYS.iter().enumerate() {
            let node = requirement.field(&format!("requirementOn{name}"))?;
            let (minimum, optimal) = (node.field("minimum")?.number()?, node.field("optimal")?.number()?);
            if minimum > optimal {
                let message =
                    format!("the minimum {minimum} of {post} on {name} is above its optimal cover {optimal}");
                return Err(node.mistake(message));
            }
            demand[Slot { day, shift, skill }] = Week::cover(minimum, optimal);
        }
    }
    Ok(demand)
}

fn request(node: &Node, scenario: &Scenario) -> Parsed<Request> {
    let nurse = node.field("nurse")?.among(&scenario.nurses, "nurse")?;
    let shift = scenario.shift_or(node.field("shiftType")?, "Any")?;
    Ok(Request { nurse, day: node.field("day")?.weekday()?, shift })
}
