//! An INRC-II instance as a real ward in which every roster costs the same.

use std::iter::repeat_n;

use chrono::{Days, NaiveDate, NaiveTime};
use itertools::iproduct;

use super::inrc2::Instance;
use crate::description::{
    Contract, Demand, Description, Exception, Level, List, Per, Person, Request, RosterRow, Settings, Shift,
    Time, VERSION,
};
use crate::error::Result;
use crate::model::{Duties, Nurse, OFF, Slot, WEEK, Ward, shift_of};

/// `start` is a Monday, and `codes` are the shifts'.
pub fn describe(instance: &Instance, start: NaiveDate, codes: &[String]) -> Result<Description> {
    instance.require_whole_horizon()?;
    let ward = &instance.ward();
    let end = start + Days::new(ward.days() as u64 - 1);
    Ok(Description {
        version: VERSION,
        settings: Settings { ward: Some(instance.scenario.id.clone()), start, end, ..Settings::default() },
        staff: staff(instance, ward),
        contracts: contracts(instance),
        shifts: shifts(instance, ward, codes),
        demand: demand(ward),
        exceptions: exceptions(ward, start),
        requests: requests(ward, start),
        roster: ward.nurses.iter().map(|nurse| history(ward, nurse, start, codes)).collect(),
        ..Description::default()
    })
}

fn named(names: &[String], indices: impl IntoIterator<Item = usize>) -> List<String> {
    List(indices.into_iter().map(|index| names[index].clone()).collect())
}

fn staff(Instance { scenario, .. }: &Instance, ward: &Ward) -> Vec<Person> {
    let people = ward.nurses.iter().zip(scenario.nurses.values()).map(|(nurse, employee)| Person {
        name: nurse.name.clone(),
        contract: scenario.contracts.keys()[employee.contract].clone(),
        skills: named(&ward.skills, nurse.skills.iter().copied()),
        shifts_so_far: Some(nurse.past.assignments).filter(|&count| count > 0),
        weekends_so_far: Some(nurse.past.weekends).filter(|&count| count > 0),
        ..Person::default()
    });
    people.collect()
}

fn contracts(instance: &Instance) -> Vec<Contract> {
    let contracts = instance.scenario.contracts.iter().map(|(name, terms)| Contract {
        contract: name.clone(),
        per: Some(Per::Period),
        min_shifts: Some(terms.assignments.0.into()),
        max_shifts: Some(terms.assignments.1.into()),
        max_weekends: Some(terms.weekends.into()),
        min_days_in_a_row: Some(terms.work.0),
        max_days_in_a_row: Some(terms.work.1),
        min_days_off_in_a_row: Some(terms.rest.0),
        max_days_off_in_a_row: Some(terms.rest.1),
        whole_weekends: Some(terms.complete_weekends),
        ..Contract::default()
    });
    contracts.collect()
}

/// The competition has no clock times, so usual ones are made up from the names. No two overlap on following days.
fn shifts(Instance { scenario, .. }: &Instance, ward: &Ward, codes: &[String]) -> Vec<Shift> {
    const FIRST_HOURS: [(&str, u32); 3] = [("early", 6), ("late", 14), ("night", 22)];
    let time = |hour: u32| Time(NaiveTime::from_hms_opt(hour % 24, 0, 0).unwrap_or_default());
    let shifts = scenario.shifts.iter().enumerate().map(|(index, (name, run))| {
        let hour =
            FIRST_HOURS.iter().find(|known| name.to_lowercase().contains(known.0)).map_or(8, |known| known.1);
        Shift {
            shift: name.clone(),
            start: time(hour),
            end: time(hour + 8),
            code: Some(codes[index].clone()),
            not_followed_by: named(&ward.shifts, scenario.forbidden[index].iter().filter_map(shift_of)),
            min_in_a_row: Some(run.0),
            max_in_a_row: Some(run.1),
            ..Shift::default()
        }
    });
    shifts.collect()
}

fn people(ward: &Ward, slot: Slot) -> [u32; 2] {
    [ward.demand[slot].minimum, ward.demand[slot].optimal]
}

/// The first week's. Later weeks are exceptions to it.
fn demand(ward: &Ward) -> Vec<Demand> {
    let is_held = |slot: &Slot| {
        ward.nurses.iter().any(|nurse| nurse.skills.contains(&slot.skill))
            || (0..ward.days()).any(|day| ward.demand[Slot { day, ..*slot }].optimal > 0)
    };
    let posts = ward.demand.slots().filter(|slot| slot.day == 0).filter(is_held);
    let rows = iproduct!(posts, [Level::Required, Level::Wanted]).map(|(slot, level)| {
        let [mon, tue, wed, thu, fri, sat, sun] =
            std::array::from_fn(|day| Some(people(ward, Slot { day, ..slot })[level as usize]));
        let (shift, skill) = (named(&ward.shifts, [slot.shift]), Some(ward.skills[slot.skill].clone()));
        Demand { shift, mon, tue, wed, thu, fri, sat, sun, level: Some(level), skill, ..Demand::default() }
    });
    rows.collect()
}

fn exceptions(ward: &Ward, start: NaiveDate) -> Vec<Exception> {
    let differs = |&slot: &Slot| people(ward, slot) != people(ward, Slot { day: slot.day % WEEK, ..slot });
    let rows = ward.demand.slots().filter(differs).map(|slot| Exception {
        date: start + Days::new(slot.day as u64),
        shift: named(&ward.shifts, [slot.shift]),
        skill: Some(ward.skills[slot.skill].clone()),
        required: Some(ward.demand[slot].minimum),
        wanted: Some(ward.demand[slot].optimal),
        ..Exception::default()
    });
    rows.collect()
}

fn requests(ward: &Ward, start: NaiveDate) -> Vec<Request> {
    let wishes = ward.nurses.iter().flat_map(|nurse| iproduct!([nurse], &nurse.wishes));
    let rows = wishes.map(|(nurse, wish)| Request {
        name: nurse.name.as_str().into(),
        request: "off".into(),
        from: Some(start + Days::new(wish.day as u64)),
        shift: named(
            &ward.shifts,
            wish.avoid.iter().filter_map(shift_of).filter(|_| wish.avoid != Duties::WORK),
        ),
        ..Request::default()
    });
    rows.collect()
}

/// Days that give a nurse the open runs of her history. Of a run, only what its limits can tell apart is kept.
fn history(ward: &Ward, nurse: &Nurse, start: NaiveDate, codes: &[String]) -> RosterRow {
    let limits = nurse.rules.iter().filter_map(|rule| rule.streak()).flat_map(|streak| streak.limits.iter());
    let longest = limits.map(|limit| limit.bound).max().unwrap_or(0).clamp(1, 1000);
    let latest_first = nurse.past.stretches.iter().rev().flat_map(|stretch| {
        let duty = (stretch.duties & Duties::first(ward.duties())).iter().next().unwrap_or(OFF + 1);
        repeat_n(
            shift_of(duty).map_or("-".into(), |shift| codes[shift].clone()),
            stretch.days.min(longest) as usize,
        )
    });
    RosterRow {
        name: nurse.name.clone(),
        cells: (1..).map(|ago| start - Days::new(ago)).zip(latest_first).collect(),
    }
}
