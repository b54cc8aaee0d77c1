//! The optional rule that spreads nights, weekends and refused wishes in proportion to contract.
//!
//! Each person's fair share of a burden is her part of what the period asks for, less what she has borne beyond
//! her part in the history. A count outside the whole numbers around that share is charged.

use itertools::{Itertools, izip};

use super::Settings;
use super::contracts::leave_days;
use crate::model::{
    Anchor, Count, Duties, Limits, Nurse, Pattern, Rule, SATURDAY, Topic, Unit, WEEK, Ward, Weight, shift_of,
};

/// The days of history that count.
pub const MEMORY: usize = 364;

/// By nurse. `sizes` are those of the contracts, and `refused` the wishes refused in the history.
pub fn rules(
    ward: &Ward,
    settings: &Settings,
    nights: Duties,
    sizes: &[Option<f64>],
    refused: &[usize],
    weight: Weight,
) -> Vec<Vec<Rule>> {
    let largest = sizes.iter().flatten().copied().reduce(f64::max).unwrap_or(1.0);
    let sizes = sizes.iter().map(|size| size.unwrap_or(largest)).collect_vec();
    let saturday = settings.first(SATURDAY);
    let remembered = ward.nurses.iter().map(remembered).collect_vec();
    let wanted = |day: usize, duties: Duties| -> f64 {
        let shifts =
            (duties & Duties::first(ward.duties())).iter().filter_map(shift_of).filter(|_| day < ward.days());
        shifts.flat_map(|shift| ward.demand.of_shift(day, shift)).map(|cover| f64::from(cover.optimal)).sum()
    };
    let shares = |asked: f64, is_able: &dyn Fn(&Nurse) -> bool, borne: &dyn Fn(usize) -> usize| {
        let people =
            izip!(&ward.nurses, &sizes, &remembered).enumerate().map(|(index, (nurse, size, past))| {
                let size = if is_able(nurse) { *size } else { 0.0 };
                Person {
                    now: size * (ward.days() - leave_days(&nurse.wishes)) as f64,
                    before: size * past.len() as f64,
                    borne: borne(index) as f64,
                }
            });
        fair_shares(asked, &people.collect_vec())
    };
    let works_nights = |nurse: &Nurse| {
        let is_barred = nurse.rules.iter().any(|rule| {
            rule.topic() == Topic::ShiftTotals && rule.limits().max.is_some_and(|max| max.bound == 0)
        });
        let mut slots = ward
            .demand
            .slots()
            .filter(|slot| Duties::shift(slot.shift).is_within(nights) && nurse.skills.contains(&slot.skill));
        !is_barred && slots.any(|slot| ward.demand[slot].optimal > 0)
    };
    let night_shares =
        shares((0..ward.days()).map(|day| wanted(day, nights)).sum(), &works_nights, &|nurse| {
            remembered[nurse].iter().filter(|duties| duties.is_within(nights)).count()
        });
    let weekends = (saturday..ward.days())
        .step_by(WEEK)
        .map(|day| wanted(day, Duties::WORK).max(wanted(day + 1, Duties::WORK)));
    let works_weekends = |nurse: &Nurse| {
        !nurse.rules.iter().any(|rule| {
            rule.topic() == Topic::WorkingWeekends && rule.limits().max.is_some_and(|max| max.bound == 0)
        })
    };
    let weekend_shares = shares(weekends.sum(), &works_weekends, &|nurse| {
        // The history runs backwards, so each week of it begins with a Sunday.
        let weeks =
            remembered[nurse].get((2 * WEEK - 2 - saturday) % WEEK..).unwrap_or_default().chunks(WEEK);
        weeks.filter(|week| week.iter().take(2).any(|duties| duties.is_within(Duties::WORK))).count()
    });
    let refusal_shares = shares(0.0, &|_| true, &|nurse| refused[nurse]);
    let around =
        |share: f64| Limits::between(share.max(0.0).floor() as u32, share.max(0.0).ceil() as u32, weight);
    let rules = izip!(&ward.nurses, night_shares, weekend_shares, refusal_shares).map(
        |(nurse, night_share, weekend_share, refusal_share)| {
            let wishes = nurse
                .wishes
                .iter()
                .filter(|wish| wish.topic == Topic::Preferences && wish.weight != Weight::FREE);
            let refusals =
                wishes.map(|wish| Pattern::new([wish.avoid], Anchor::EndsOn(wish.day))).collect_vec();
            // Nobody knows how many wishes must be refused, so each may lose one, unless she has lost more than her part.
            let allowance = Limits::at_most((refusal_share > -0.5).into(), weight);
            let counts = [
                works_nights(nurse).then(|| Count::days(Topic::Fairness, nights, around(night_share))),
                works_weekends(nurse).then(|| Count {
                    topic: Topic::Fairness,
                    ..Count::weekends(saturday, around(weekend_share + f64::from(nurse.past.weekends)))
                }),
                (!refusals.is_empty()).then(|| Count {
                    unit: Unit::RefusedRequest,
                    ..Count::new(Topic::Fairness, refusals, allowance)
                }),
            ];
            counts.into_iter().flatten().map(Rule::Count).collect()
        },
    );
    rules.collect()
}

/// Her history, from the eve of the period backwards.
fn remembered(nurse: &Nurse) -> Vec<Duties> {
    nurse
        .past
        .stretches
        .iter()
        .rev()
        .flat_map(|stretch| std::iter::repeat_n(stretch.duties, stretch.days as usize))
        .take(MEMORY)
        .collect()
}

struct Person {
    /// Her contract's size times her days, in the period and in the history.
    now: f64,
    before: f64,
    borne: f64,
}

fn fair_shares(asked: f64, people: &[Person]) -> Vec<f64> {
    let total = |of: fn(&Person) -> f64| people.iter().map(of).sum::<f64>().max(f64::EPSILON);
    let (now, before, borne) = (total(|p| p.now), total(|p| p.before), total(|p| p.borne));
    people
        .iter()
        .map(|person| asked * person.now / now + borne * person.before / before - person.borne)
        .collect()
}
