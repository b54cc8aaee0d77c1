//! Repairing a published roster with the fewest changes.
//!
//! The first search knows the hard rules and the changes alone, so no weight can buy a change. The second looks among
//! the repairs that are as small for the lowest penalty.

mod cut;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Instant;

use chrono::NaiveDate;
use itertools::iproduct;

use super::{LAST_RESORT, check, scored, soften, softened, with_share};
use crate::columns::staff;
use crate::compile::{Compiled, Diary};
use crate::description::{Description, Request};
use crate::error::{Error, ErrorKind, Result};
use crate::methods::Status;
use crate::model::{Duties, Duty, Limit, Limits, OFF, Row, Rule, Topic, Ward, Weight, Wish};
use crate::score::{Cause, Fault, Violation, score};
use crate::stages::{Job, Outcome, solve_ward};

/// The default time: somebody is waiting on the phone.
pub const SECONDS: f64 = 1.5;
/// What a change weighs, and a person missing from the wanted cover that the published roster had. So that cover is
/// restored if three changes do it.
const CHANGE: u32 = 2;
const WANTED: u32 = 7;
/// The ward's own weights are scaled down to this. In the second search, the two above are multiplied by that.
const HEAVIEST: u32 = 100;
const PRIORITY: u32 = 1500;

#[derive(Clone)]
pub struct Absence {
    pub name: String,
    pub from: NaiveDate,
    pub to: NaiveDate,
}

pub struct Change {
    pub nurse: usize,
    pub day: usize,
    pub from: Duty,
    pub to: Duty,
}

pub struct Repair {
    pub outcome: Outcome,
    pub changes: Vec<Change>,
    /// Whether it is proved that fewer changes will not do.
    pub is_fewest: bool,
    /// The hard rules that it breaks anew, or that lie wholly in the days that it could change.
    pub broken: Vec<Violation>,
    /// Those that were broken before, in days that it could not change.
    pub inherited: Vec<Violation>,
}

/// The description with the absences as sick leave, and the first day that may change.
pub fn prepare(
    real: &Compiled,
    absences: &[Absence],
    from: Option<NaiveDate>,
) -> Result<(Description, usize)> {
    let (period, mut description) = (&real.period, real.description.clone());
    let (first, last) = (period.start, period.date(period.known_days - 1));
    let starts = || absences.iter().map(|absence| absence.from);
    if let Some(date) = starts().chain(from).find(|date| !(first..=last).contains(date)) {
        return Err(Error::input(format_args!("{date} lies outside its planned days, {first} to {last}")));
    }
    if let Some((earliest, from)) = starts().min().zip(from).filter(|(earliest, from)| earliest < from) {
        return Err(Error::input(format_args!(
            "an absence starts on {earliest}, but days before --from {from} are left alone"
        )));
    }
    let is_filled = |(diary, day): (&Diary, usize)| diary.typed(period.date(day)).is_some();
    if !iproduct!(&real.diaries, 0..period.known_days).any(is_filled) {
        return Err(Error::input("has no roster yet; run `wardplan plan` first"));
    }
    for Absence { name, from, to } in absences {
        let name = real.people.all[real.people.find(name).map_err(Error::input)?].as_str().into();
        description.requests.push(Request {
            name,
            request: "sick".into(),
            from: Some(*from),
            to: Some(*to),
            ..Request::default()
        });
    }
    Ok((description, period.day(from.or(starts().min()).unwrap_or(first)) as usize))
}

/// The ward holds the absences, and still the published roster. Days before `from` stay as they are.
pub fn repair(real: &Compiled, from: usize, job: &Job) -> Result<Repair> {
    let (started, before) = (Instant::now(), check(real));
    let published = before.roster.rows();
    let job = Job { listener: Arc::new(|_| ()), ..job.clone() };
    let is_inherited = |violation: &Violation| violation.is_hard() && *violation.days.start() < from;
    let inherited: Vec<&Violation> =
        before.score.violations.iter().filter(|violation| is_inherited(violation)).collect();
    let ahead = |ward: &Ward| cut::after(ward, &published, from);
    let kept: Vec<Row> =
        vacated(&before.ward, published.clone(), from).iter().map(|row| row[from..].to_vec()).collect();
    let earlier: Vec<Row> = published.iter().map(|row| row[from..].to_vec()).collect();
    let attempt = |ward: Ward| Search { ward, kept: &kept, earlier: &earlier }.run(&job);

    let strict = scaled(before.ward.clone());
    let mut found = attempt(ahead(&strict));
    let open: Vec<&Violation> =
        inherited.iter().copied().filter(|violation| violation.days.end() + 1 >= from).collect();
    let forgiving = forgiven(strict, &open);
    if open.iter().any(|violation| matches!(violation.cause, Cause::Rule(_)))
        && !found.as_ref().is_ok_and(|found| found.outcome.score.is_feasible())
    {
        found = attempt(ahead(&forgiving));
    }
    let mut found = match found {
        Err(error) if error.kind() == ErrorKind::NoRoster => attempt(softened(ahead(&forgiving)))?,
        other => other?,
    };

    let joined =
        published.iter().zip(found.outcome.roster.rows()).map(|(row, rest)| [&row[..from], &rest].concat());
    let after: Vec<Row> = joined.collect();
    let outcome = scored(real, &after);
    let hard = outcome.score.violations.iter().filter(|violation| violation.is_hard()).cloned();
    let (inherited, broken): (Vec<_>, Vec<_>) =
        hard.partition(|new| inherited.iter().any(|old| is_no_worse(new, old)));
    let cells = iproduct!(from..real.period.known_days, 0..after.len());
    let changes =
        cells.map(|(day, nurse)| Change { nurse, day, from: published[nurse][day], to: after[nurse][day] });
    // The bound and the proof concern the number of changes, not the penalty.
    let status = if outcome.score.is_feasible() { Status::Feasible } else { Status::Unknown };
    if let Some(origin) = &mut found.outcome.origin {
        (origin.statuses, origin.bound, origin.seconds) =
            (vec![status], None, started.elapsed().as_secs_f64());
    }
    Ok(Repair {
        outcome: Outcome { origin: found.outcome.origin, ..outcome },
        changes: changes.filter(|change| change.from != change.to).collect(),
        is_fewest: found.is_fewest && broken.is_empty(),
        broken,
        inherited,
    })
}

/// The published rows without the shifts that fall on an absence, from a day on.
pub fn vacated(ward: &Ward, mut rows: Vec<Row>, from: usize) -> Vec<Row> {
    for (nurse, row) in ward.nurses.iter().zip(&mut rows) {
        let leave = nurse.wishes.iter().filter(|wish| wish.topic == Topic::Leave && wish.day >= from);
        leave.for_each(|wish| row.get_mut(wish.day).into_iter().for_each(|duty| *duty = OFF));
    }
    rows
}

/// Whether a violation is an old one, perhaps ended sooner.
fn is_no_worse(new: &Violation, old: &Violation) -> bool {
    let identity = |violation: &Violation| {
        let (post, bound) = match violation.fault {
            Fault::Cover { post, .. } => (Some(post), None),
            Fault::Streak { bound, .. } | Fault::Total { bound, .. } | Fault::Crew { bound, .. } => {
                (None, Some(bound))
            }
            _ => (None, None),
        };
        (violation.cause, violation.topic, violation.nurse, *violation.days.start(), post, bound)
    };
    identity(new) == identity(old) && new.units <= old.units
}

/// With no weight above [`HEAVIEST`], so that none is taken for a last resort.
fn scaled(mut ward: Ward) -> Ward {
    let largest = u64::from(ward.weights().fold(HEAVIEST, u32::max));
    let lighter =
        |weight: u32| Weight::Soft((u64::from(weight) * u64::from(HEAVIEST)).div_ceil(largest) as u32);
    ward.reweigh(|weight| weight.soft().map_or(weight, lighter));
    ward
}

/// The hard rules, and those that may be broken as a last resort.
fn without_penalties(mut ward: Ward) -> Ward {
    ward.reweigh(|weight| if [Weight::Hard, LAST_RESORT].contains(&weight) { weight } else { Weight::FREE });
    let drop_free = |limits: &mut Limits| {
        limits.min.take_if(|min| min.weight == Weight::FREE);
        limits.max.take_if(|max| max.weight == Weight::FREE);
        limits.iter().next().is_some()
    };
    for nurse in &mut ward.nurses {
        nurse.rules.retain_mut(|rule| drop_free(rule.limits_mut()));
        nurse.wishes.retain(|wish| wish.weight != Weight::FREE);
    }
    ward.crews.retain_mut(|crew| drop_free(&mut crew.limits));
    ward
}

/// A total that was already missed may stay as it was. Another such rule may be broken as a last resort.
fn forgiven(mut ward: Ward, inherited: &[&Violation]) -> Ward {
    for violation in inherited {
        let (Cause::Rule(rule), Some(nurse)) = (violation.cause, violation.nurse) else { continue };
        let rule: &mut Rule = &mut ward.nurses[nurse].rules[rule];
        match violation.fault {
            Fault::Total { count, bound, .. } => {
                let limits = rule.limits_mut();
                let missed = if count < bound { &mut limits.min } else { &mut limits.max };
                *missed = Some(Limit { bound: count, weight: Weight::Hard });
            }
            _ => rule.limits_mut().iter_mut().for_each(|limit| soften(&mut limit.weight)),
        }
    }
    ward
}

/// Over the days that may change.
struct Search<'a> {
    ward: Ward,
    /// The published rows, with and without the shifts that absences take away.
    earlier: &'a [Row],
    kept: &'a [Row],
}

struct Found {
    outcome: Outcome,
    is_fewest: bool,
}

impl Search<'_> {
    fn run(&self, job: &Job) -> Result<Found> {
        let fewest = self.with_changes(without_penalties(self.ward.clone()), 1);
        let first = solve_ward(fewest.clone(), &with_share(job, &fewest, 0.6), None)?;
        let is_fewest = first.origin.as_ref().is_some_and(|origin| origin.status() == Status::Optimal);
        let Some(least) = first.cost().filter(|&cost| cost > 0) else {
            return Ok(Found { outcome: first, is_fewest });
        };

        let cheapest = self.with_changes(self.ward.clone(), PRIORITY);
        let start = staff(&cheapest, &first.roster.rows());
        let second = solve_ward(cheapest, &with_share(job, &fewest, 0.4), Some(&start))?;
        let is_as_small = score(&fewest, &staff(&fewest, &second.roster.rows()))
            .total_if_feasible()
            .is_some_and(|cost| cost <= least);
        Ok(Found { outcome: if is_as_small { second } else { first }, is_fewest })
    }

    fn with_changes(&self, mut ward: Ward, factor: u32) -> Ward {
        let staffed = staff(&self.ward, self.earlier).staffing();
        for slot in ward.demand.slots().filter(|&slot| self.ward.demand[slot].under > 0) {
            let (cover, had) = (&mut ward.demand[slot], staffed(slot));
            // Under a hard upper limit, the wanted number is also the most, and cannot be lowered.
            if had >= cover.optimal || cover.over != Weight::Hard {
                (cover.optimal, cover.under) = (cover.optimal.min(had).max(cover.minimum), WANTED * factor);
            }
        }
        for mut crew in self.ward.crews.iter().filter(|crew| crew.topic == Topic::OptimalCoverage).cloned() {
            let had = crew.sum(|nurse| self.earlier[nurse][crew.day]) as u32;
            crew.limits.min = crew
                .limits
                .min
                .map(|min| Limit { bound: min.bound.min(had), weight: Weight::Soft(WANTED * factor) });
            ward.crews.push(crew);
        }
        for (nurse, row) in ward.nurses.iter_mut().zip(self.kept) {
            let weight = Weight::Soft(CHANGE * factor);
            let keep = |(day, &duty)| Wish {
                topic: Topic::Guidance,
                day,
                avoid: Duties::ANY - Duties::only(duty),
                weight,
            };
            nurse.wishes.extend(row.iter().enumerate().map(keep));
        }
        ward
    }
}
