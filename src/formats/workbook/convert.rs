//! An INRC-II instance as a workbook in which every roster costs the same.

use std::iter::repeat_n;
use std::path::Path;

use chrono::{Days, NaiveDate, NaiveTime};
use itertools::{Itertools, iproduct};

use super::layout::{CONTRACTS, DEMAND, EXCEPTIONS, LEVELS, PATTERNS, REQUESTS, ROSTER, SHIFTS, STAFF};
use super::shifts::OFF_WORDS;
use super::{Workbook, settings, weights};
use crate::error::Result;
use crate::formats::inrc2::Instance;
use crate::formats::sheets::{Book, Sheet, Value};
use crate::model::{Duties, Nurse, OFF, Slot, WEEK, Ward, shift_of};

/// `start` is a Monday. The competition has no clock times, so usual ones are made up from the shifts' names.
pub fn write(path: &Path, instance: &Instance, start: NaiveDate, codes: &[String]) -> Result<Workbook> {
    instance.require_whole_horizon()?;
    let (scenario, ward) = (&instance.scenario, instance.ward());
    let date = |day: usize| Value::Date(start + Days::new(day as u64));
    let list = |names: &[String], indices: &mut dyn Iterator<Item = usize>| {
        Value::from(indices.map(|index| &names[index]).join(", ").as_str())
    };
    let carried = |count: u32| if count > 0 { count.into() } else { Value::Empty };
    let staff = ward.nurses.iter().zip(scenario.nurses.values()).map(|(nurse, employee)| {
        let (contract, skills) = (
            scenario.contracts.keys()[employee.contract].as_str().into(),
            list(&ward.skills, &mut nurse.skills.iter().copied()),
        );
        vec![
            nurse.name.as_str().into(),
            contract,
            skills,
            carried(nurse.past.assignments),
            carried(nurse.past.weekends),
        ]
    });
    let contracts = scenario.contracts.iter().map(|(name, c)| {
        let totals = [
            name.as_str().into(),
            "period".into(),
            Value::Empty,
            Value::Empty,
            c.assignments.0.into(),
            c.assignments.1.into(),
            Value::Empty,
        ];
        let others = [c.weekends, c.work.0, c.work.1, c.rest.0, c.rest.1].map(Value::from);
        totals
            .into_iter()
            .chain(others)
            .chain([if c.complete_weekends { "yes" } else { "no" }.into()])
            .collect()
    });
    let hours = ward.shifts.iter().map(|name| first_hour(name)).collect_vec();
    // A night would overlap the next morning's shift only if it ended after six.
    let time = |hour: u32| Value::Time(NaiveTime::from_hms_opt(hour % 24, 0, 0).unwrap_or_default());
    let shifts = scenario.shifts.iter().enumerate().map(|(shift, (name, run))| {
        let (banned, code) = (
            list(&ward.shifts, &mut scenario.forbidden[shift].iter().filter_map(shift_of)),
            codes[shift].as_str().into(),
        );
        vec![
            name.as_str().into(),
            time(hours[shift]),
            time(hours[shift] + 8),
            code,
            Value::Empty,
            banned,
            run.0.into(),
            run.1.into(),
        ]
    });
    let post = |slot: Slot| {
        (Value::from(ward.shifts[slot.shift].as_str()), Value::from(ward.skills[slot.skill].as_str()))
    };
    let numbers = |slot: Slot| [ward.demand[slot].minimum, ward.demand[slot].optimal];
    let is_held = |slot: &Slot| {
        ward.nurses.iter().any(|nurse| nurse.skills.contains(&slot.skill))
            || (0..ward.days()).any(|day| numbers(Slot { day, ..*slot })[1] > 0)
    };
    let demand = iproduct!(ward.demand.slots().filter(|slot| slot.day == 0).filter(is_held), 0..2).map(
        |(slot, level)| {
            let days = (0..WEEK).map(|day| numbers(Slot { day, ..slot })[level].into());
            [post(slot).0].into_iter().chain(days).chain([LEVELS[level].into(), post(slot).1]).collect()
        },
    );
    let exceptions =
        ward.demand.slots().filter(|&slot| numbers(slot) != numbers(Slot { day: slot.day % WEEK, ..slot }));
    let exceptions = exceptions.map(|slot| {
        vec![
            date(slot.day),
            post(slot).0,
            Value::Empty,
            post(slot).1,
            numbers(slot)[0].into(),
            numbers(slot)[1].into(),
        ]
    });
    let requests =
        ward.nurses.iter().flat_map(|nurse| iproduct!([nurse], &nurse.wishes)).flat_map(|(nurse, wish)| {
            let shifts = match wish.avoid {
                Duties::WORK => vec![Value::Empty],
                avoid => avoid
                    .iter()
                    .filter_map(shift_of)
                    .map(|shift| ward.shifts[shift].as_str().into())
                    .collect(),
            };
            shifts.into_iter().map(|shift| {
                vec![nurse.name.as_str().into(), "off".into(), date(wish.day), Value::Empty, shift]
            })
        });
    let end = start + Days::new(ward.days() as u64 - 1);
    let book = Book::new(vec![
        settings::sheet(&scenario.id, start, end, Value::Empty),
        STAFF.sheet(staff),
        CONTRACTS.sheet(contracts),
        SHIFTS.sheet(shifts),
        DEMAND.sheet(demand),
        EXCEPTIONS.sheet(exceptions),
        REQUESTS.sheet(requests),
        weights::sheet(&[]),
        PATTERNS.sheet([]),
        history(&ward, start, codes),
    ]);
    Workbook::create(book, path)
}

fn first_hour(name: &str) -> u32 {
    let known = [("early", 6), ("late", 14), ("night", 22)]
        .into_iter()
        .find(|known| name.to_lowercase().contains(known.0));
    known.map_or(8, |known| known.1)
}

/// Days that give each nurse the open runs of her history. Of a run, only what its limits can tell apart is kept.
fn history(ward: &Ward, start: NaiveDate, codes: &[String]) -> Sheet {
    let days = |nurse: &Nurse| {
        let limits =
            nurse.rules.iter().filter_map(|rule| rule.streak()).flat_map(|streak| streak.limits.iter());
        let longest = limits.map(|limit| limit.bound).max().unwrap_or(0).clamp(1, 1000);
        let stretches = nurse.past.stretches.iter().flat_map(|stretch| {
            let duty = (stretch.duties & Duties::first(ward.duties())).iter().next().unwrap_or(OFF + 1);
            repeat_n(
                shift_of(duty).map_or(OFF_WORDS[0], |shift| &codes[shift]).into(),
                stretch.days.min(longest) as usize,
            )
        });
        stretches.collect::<Vec<Value>>()
    };
    let width = ward.nurses.iter().map(|nurse| days(nurse).len()).max().unwrap_or(0);
    let mut sheet = ROSTER.sheet(ward.nurses.iter().map(|nurse| {
        [nurse.name.as_str().into()]
            .into_iter()
            .chain(repeat_n(Value::Empty, width - days(nurse).len()))
            .chain(days(nurse))
            .collect()
    }));
    sheet.rows[1].extend((1..=width as u64).rev().map(|ago| Value::Date(start - Days::new(ago))));
    sheet
}
