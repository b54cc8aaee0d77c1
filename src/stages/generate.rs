//! Made-up wards, from a seed.

use indexmap::IndexMap;
use itertools::{Itertools, iproduct};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::formats::inrc2::{Contract, Employee, History, Instance, Range, Request, Scenario, Syntax, Week};
use crate::model::{Demand, Duties, Past, SATURDAY, Stretch, WEEK};
use crate::run::Rng;

/// Each shift with the limits on its runs and its share of the demand. None may follow a later one.
const SHIFTS: [(&str, Range, f64); 4] =
    [("Early", (2, 5), 0.30), ("Day", (2, 5), 0.24), ("Late", (2, 4), 0.26), ("Night", (3, 4), 0.20)];

const SKILLS: [&str; 4] = ["Charge", "Registered", "Assistant", "Student"];

/// Each grade with its skills, the first of which is its own, and its share of the staff.
const GRADES: [(&str, &[usize], f64); 4] =
    [("CN", &[0, 1], 0.15), ("RN", &[1, 2], 0.40), ("HA", &[2], 0.30), ("ST", &[3], 0.15)];

/// The least and the most.
type PerWeek = (f64, f64);

/// Each contract with its shifts per week, runs of work and of rest, and share of working weekends.
const CONTRACTS: [(&str, PerWeek, Range, Range, f64); 3] = [
    ("FullTime", (4.0, 5.0), (3, 5), (2, 3), 0.5),
    ("PartTime", (2.75, 3.75), (3, 5), (2, 4), 0.5),
    ("HalfTime", (1.75, 2.75), (2, 4), (3, 5), 0.4),
];

/// The optimal cover as a share of what the contracts allow. It is tight, so that planning ahead matters.
const LOAD: f64 = 0.92;
const WEEKEND_DEMAND: f64 = 0.75;
const REQUESTS_PER_NURSE: f64 = 0.8;

#[derive(Clone, Copy)]
pub struct Size {
    pub nurses: usize,
    pub weeks: usize,
    /// At least four. More are variants of those.
    pub shifts: usize,
    /// At least four. Each further four make a department, whose registered nurses also assist in the next.
    pub skills: usize,
}

/// With four shift types and four skills.
#[cfg(test)]
pub fn generate(id: &str, nurses: usize, weeks: usize, syntax: Syntax, seed: u64) -> Instance {
    generate_sized(id, Size { nurses, weeks, shifts: SHIFTS.len(), skills: SKILLS.len() }, syntax, seed)
}

pub fn generate_sized(id: &str, size: Size, syntax: Syntax, seed: u64) -> Instance {
    let rng = &mut Rng::seed_from_u64(seed);
    let scenario = scenario(id, size, syntax, rng);
    let pasts = scenario.nurses.values().map(|nurse| past(&scenario, nurse, rng)).collect();
    let weeks = (0..size.weeks).map(|_| week(&scenario, rng)).collect();
    Instance { scenario, history: History { week: 0, pasts }, weeks }
}

/// The shifts that are variants of the same one of `SHIFTS` as this, and the index of that.
fn kind_of(shift: usize, shifts: usize) -> (std::ops::Range<usize>, usize) {
    let kind = shift * SHIFTS.len() / shifts;
    let first = |kind: usize| (kind * shifts).div_ceil(SHIFTS.len());
    (first(kind)..first(kind + 1), kind)
}

/// `Early`, `Early2`, `Early3` and so on.
fn numbered(name: &str, index: usize) -> String {
    if index == 0 { name.into() } else { format!("{name}{}", index + 1) }
}

fn scenario(id: &str, size: Size, syntax: Syntax, rng: &mut Rng) -> Scenario {
    let Size { nurses, weeks, shifts, .. } = size;
    let over_horizon = |per_week: f64| (per_week * weeks as f64).round() as u32;
    let contracts = CONTRACTS.map(|(name, (least, most), work, rest, weekends)| {
        let (assignments, weekends) = ((over_horizon(least), over_horizon(most)), over_horizon(weekends));
        (name.to_owned(), Contract { assignments, work, rest, weekends, complete_weekends: true })
    });
    let staff = (0..nurses).map(|index| {
        let (grade, skills, _) = GRADES[grade_of(index, nurses)];
        let contract = *[0, 0, 0, 1, 1, 2].choose(rng).unwrap_or(&0);
        let departments = size.skills.div_ceil(SKILLS.len());
        let helping = (grade == "RN").then(|| (index + 1, skills[1]));
        let places = skills.iter().map(|&skill| (index, skill)).chain(helping);
        let skills = places.map(|(index, skill)| (index % departments * SKILLS.len() + skill) % size.skills);
        (format!("{grade}_{index}"), Employee { contract, skills: skills.unique().collect() })
    });
    let shift = |shift| {
        let (variants, kind) = kind_of(shift, shifts);
        (numbered(SHIFTS[kind].0, shift - variants.start), SHIFTS[kind].1)
    };
    Scenario {
        id: id.to_owned(),
        weeks,
        skills: (0..size.skills)
            .map(|skill| (numbered(SKILLS[skill % SKILLS.len()], skill / SKILLS.len()), ()))
            .collect(),
        shifts: (0..shifts).map(shift).collect(),
        forbidden: (0..shifts)
            .map(|shift| Duties::first(kind_of(shift, shifts).0.start + 1) - Duties::REST)
            .collect(),
        contracts: IndexMap::from(contracts),
        nurses: staff.collect(),
        syntax,
    }
}

fn grade_of(nurse: usize, nurses: usize) -> usize {
    let mut place = (nurse as f64 + 0.5) / nurses as f64;
    let reached = GRADES.iter().position(|&(_, _, share)| {
        place -= share;
        place < 0.0
    });
    reached.unwrap_or(GRADES.len() - 1)
}

fn past(scenario: &Scenario, nurse: &Employee, rng: &mut Rng) -> Past {
    let (contract, shifts) = (&scenario.contracts[nurse.contract], scenario.shifts.len());
    let stretch = match rng.random_range(0..2 * shifts) {
        shift if shift < shifts => Stretch {
            duties: Duties::shift(shift),
            days: rng.random_range(1..=contract.work.1.min(scenario.shifts[shift].1)),
        },
        _ => Stretch { duties: Duties::REST, days: rng.random_range(1..=contract.rest.1) },
    };
    Past { stretches: vec![stretch], ..Past::default() }
}

fn week(scenario: &Scenario, rng: &mut Rng) -> Week {
    let (shifts, mut capacity) = (scenario.shifts.len(), vec![0.0; scenario.skills.len()]);
    for nurse in scenario.nurses.values() {
        capacity[nurse.skills[0]] += CONTRACTS[nurse.contract].1.1;
    }
    let weekday = LOAD / (SATURDAY as f64 + 2.0 * WEEKEND_DEMAND);
    let demand = Demand::from_fn(WEEK, shifts, capacity.len(), |slot| {
        let day = if slot.day < SATURDAY { weekday } else { weekday * WEEKEND_DEMAND };
        let (variants, kind) = kind_of(slot.shift, shifts);
        let mean = capacity[slot.skill] * day * SHIFTS[kind].2 / variants.len() as f64;
        let optimal = (mean * rng.random_range(0.75..1.25) + rng.random::<f64>()) as u32;
        // A minimum stays below the mean, so that even a small grade can always meet it.
        Week::cover(optimal.min((mean * rng.random_range(0.6..1.0)) as u32), optimal)
    });
    let mut cells = iproduct!(0..scenario.nurses.len(), 0..WEEK).collect_vec();
    cells.retain(|_| rng.random_bool(REQUESTS_PER_NURSE / WEEK as f64));
    let request = |(nurse, day)| {
        let shift = Some(rng.random_range(0..2 * shifts)).filter(|&shift| shift < shifts);
        Request { nurse, day, shift }
    };
    Week { demand, requests: cells.into_iter().map(request).collect() }
}
