//! A roster under the hard rules alone, with the least shortfall from the minimum cover and the crews.
//!
//! Without soft rules most nurses are interchangeable. Each class of them is one integer flow through its
//! automaton, so the program hardly grows with the number of nurses.

use indexmap::IndexMap;
use itertools::Itertools;

use super::cover::{Leniency, Supply};
use super::program::Point;
use super::{Manner, Program, Sum, Var};
use crate::error::{Error, Result};
use crate::model::{Duties, Duty, Past, Row, Ward, Weight};
use crate::pricing::{Allowance, Start, Total, compile};
use crate::run::Run;

/// A shift is rather left short than given to someone whom a maximum, such as a pair's, rules out.
const LENIENCY: Leniency = Leniency { too_few: Weight::Soft(1), too_many: Weight::Soft(10) };

/// The rows, and whether no roster has less shortfall. It fails only if one nurse's own rules clash, or time runs out.
pub fn least(ward: &Ward, run: &mut Run) -> Result<(Vec<Row>, bool)> {
    let ward = hard_rules_of(ward);
    let starts = compile(&ward, Allowance::PATTERNS)?;
    let mut supply = Supply::new(&ward);
    let mut classes: IndexMap<_, Vec<usize>> = IndexMap::new();
    for (index, nurse) in ward.nurses.iter().enumerate() {
        // A total concerns one nurse, so it cannot be put on a shared flow.
        let Start { automaton, totals, .. } = &starts[index];
        let alone =
            (automaton.tally.amounts.iter().any(|&amount| amount > 0) || !totals.is_empty()).then_some(index);
        let place = (&nurse.skills, supply.part_in_crews(index));
        classes
            .entry((automaton.layers.as_ptr(), &automaton.tally, &nurse.wishes, place, alone))
            .or_default()
            .push(index);
    }
    let mut program = Program::default();
    let flows = classes
        .values()
        .map(|nurses| add_flow(&mut program, &mut supply, &ward, &starts, nurses))
        .collect_vec();
    supply.meet_demand(&mut program, LENIENCY);
    let answer = program.solve(Manner::Thorough, run);
    let none_found = || match answer.is_proved {
        true => Error::no_roster("no roster keeps the nurses' hard rules"),
        false => Error::out_of_time(),
    };
    let point = answer.point.as_ref().ok_or_else(none_found)?;
    let mut rows = vec![Row::new(); ward.nurses.len()];
    for (nurses, flow) in classes.values().zip(&flows) {
        let mut left = flow.iter().map(|day| counts(day, point)).collect_vec();
        for &nurse in nurses {
            rows[nurse] = take_path(&starts[nurse], &mut left).ok_or_else(none_found)?;
        }
    }
    Ok((rows, answer.is_proved))
}

fn hard_rules_of(ward: &Ward) -> Ward {
    let mut ward = ward.clone();
    ward.reweigh(|weight| if weight == Weight::Hard { weight } else { Weight::FREE });
    for cover in ward.demand.covers_mut().iter_mut().filter(|cover| cover.over == Weight::Hard) {
        cover.over = LENIENCY.too_many;
    }
    for nurse in &mut ward.nurses {
        for limits in nurse.rules.iter_mut().map(|rule| rule.limits_mut()) {
            limits.min.take_if(|min| min.weight != Weight::Hard);
            limits.max.take_if(|max| max.weight != Weight::Hard);
        }
        nurse.rules.retain(|rule| rule.is_active());
        nurse.wishes.retain(|wish| wish.weight == Weight::Hard);
    }
    ward
}

/// One day's variables, by node and duty.
type Arcs<T> = IndexMap<(u32, Duty), T>;

fn add_flow(
    program: &mut Program,
    supply: &mut Supply,
    ward: &Ward,
    starts: &[Start],
    nurses: &[usize],
) -> Vec<Arcs<Var>> {
    let (first, automaton) = (nurses[0], &starts[nurses[0]].automaton);
    let mut inflow = vec![Sum::default(); automaton.nodes(0)];
    nurses.iter().for_each(|&nurse| inflow[starts[nurse].position.node as usize] += 1.0);
    let mut total = Sum::from(f64::from(starts[first].position.count));
    let mut flow = Vec::new();
    for (day, layer) in automaton.layers.iter().enumerate() {
        let wishes = ward.nurses[first].wishes.iter().filter(|wish| wish.day == day);
        let banned = wishes.fold(Duties::NONE, |banned, wish| banned | wish.avoid);
        let mut next = vec![Sum::default(); automaton.nodes(day + 1)];
        let mut arcs = Arcs::new();
        for (node, mut balance) in inflow.into_iter().enumerate() {
            for duty in (layer.legal[node] - banned).iter() {
                let var = program.integer(0.0, nurses.len() as f64);
                balance = balance - var;
                next[layer.transitions[node * automaton.duties + usize::from(duty)].to as usize] += var;
                total += Sum::from(var) * f64::from(automaton.tally.amounts[usize::from(duty)]);
                supply.add(first, day, duty, var);
                arcs.insert((node as u32, duty), var);
            }
            program.equal(balance, 0.0);
        }
        flow.push(arcs);
        inflow = next;
    }
    let total = total * f64::from(automaton.tally.step);
    let totals = &starts[first].totals;
    for total in &totals.list {
        let sum = sum_of(program, total, &totals.past, &flow);
        program.at_most((sum - total.bound as f64) * total.sign as f64, 0.0);
    }
    for min in &automaton.tally.minima {
        program.at_most(total.clone() * -1.0, -f64::from(min.bound));
    }
    for max in &automaton.tally.maxima {
        program.at_most(total.clone(), f64::from(max.bound));
    }
    flow
}

fn sum_of(program: &mut Program, total: &Total, past: &Past, flow: &[Arcs<Var>]) -> Sum {
    let does = |day: isize, duties: Duties| match usize::try_from(day) {
        Ok(day) => flow[day].iter().filter(|(arc, _)| duties.contains(arc.1)).map(|(_, &var)| var).sum(),
        Err(_) => Sum::from(f64::from(past.was(day.unsigned_abs(), duties))),
    };
    let mut sum = Sum::default();
    for day in total.days.clone() {
        for (&(_, duty), &var) in &flow[day] {
            sum += Sum::from(var) * f64::from(total.measure.daily(day)[usize::from(duty)]);
        }
        for (pattern, first) in total.measure.ending_on(day, total.earliest) {
            let steps = pattern.steps.iter().zip(first..).map(|(&step, day)| does(day, step));
            sum +=
                steps.fold(Sum::from(1.0), |all, step| program.both(all, step)) * f64::from(pattern.amount);
        }
    }
    sum
}

fn counts(arcs: &Arcs<Var>, point: &Point) -> Arcs<u32> {
    arcs.iter().map(|(&arc, &var)| (arc, point.count(var))).collect()
}

/// Takes one nurse's row out of a flow.
fn take_path(start: &Start, flow: &mut [Arcs<u32>]) -> Option<Row> {
    let mut position = start.position;
    let mut row = Row::new();
    for (day, arcs) in flow.iter_mut().enumerate() {
        let (&(_, duty), left) = arcs.iter_mut().find(|(arc, left)| arc.0 == position.node && **left > 0)?;
        *left -= 1;
        position = start.automaton.step(day, position, duty).0;
        row.push(duty);
    }
    Some(row)
}
