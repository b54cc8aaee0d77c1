//! Why a real ward has no roster, and what would give it one, with the cells that are concerned.

use indexmap::IndexMap;
use itertools::Itertools;
use serde_json::{Value, json};

use super::own_words::{self, amount, rounded};
use super::{Calendar, words};
use crate::compile::{Compiled, Gist};
use crate::description::{Part, Place};
use crate::model::{ANYONE, Duties, OFF, Post, Rule, Topic};
use crate::planning::{Measure, Obstacle, Remedy, Requirement, Shortage};
use crate::score::{Fault, Violation};

const MOST_LINES: usize = 40;
/// A line names so many people or days, and counts the rest.
const MOST_NAMED: usize = 4;

/// A sentence, and the places that it is about.
pub struct Finding {
    pub places: Vec<Place>,
    pub what: String,
}

pub struct Explanation {
    /// They cannot all hold. Empty if that could not be proved of any.
    pub conflicts: Vec<Finding>,
    /// Each would give a roster by itself.
    pub remedies: Vec<Finding>,
}

impl Explanation {
    pub fn of(real: &Compiled, obstacle: &Obstacle) -> Self {
        let teller = Teller { real, obstacle, calendar: Calendar::of(real) };
        let counted = obstacle.shortages.iter().flat_map(|shortage| {
            [teller.shortage(shortage)]
                .into_iter()
                .chain(shortage.bars.iter().map(|&bar| teller.requirement(bar)))
        });
        let conflicts = counted
            .chain(obstacle.conflict.iter().map(|&requirement| teller.requirement(requirement)))
            .collect();
        Self { conflicts, remedies: obstacle.remedies.iter().map(|remedy| teller.remedy(remedy)).collect() }
    }

    pub fn text(&self, real: &Compiled) -> String {
        if self.conflicts.is_empty() {
            return "no roster that keeps the hard rules was found in time, nor shown to be impossible; allow more with --timeout".into();
        }
        // People who are held by the same cells, or the days of one leave, share a line.
        let cells = |finding: &Finding| real.description.origins.ranges(&finding.places);
        let mut groups: IndexMap<String, Vec<&Finding>> = IndexMap::new();
        self.conflicts.iter().for_each(|finding| groups.entry(cells(finding)).or_default().push(finding));
        let lines = groups.iter().take(MOST_LINES).map(|(cells, own)| match own.len() - 1 {
            0 => line(cells, &own[0].what),
            more => line(cells, &format!("{} (and {more} more like it)", own[0].what)),
        });
        let more = if groups.len() > MOST_LINES { "\n  and more" } else { "" };
        let remedies = self.remedies.iter().map(|finding| line(&cells(finding), &finding.what)).join("");
        let lead = if remedies.is_empty() { "" } else { "\nEach of these would give a roster:" };
        format!("no roster exists, because these cannot all hold:{}{more}{lead}{remedies}", lines.format(""))
    }

    pub fn json(findings: &[Finding], real: &Compiled) -> Value {
        findings
            .iter()
            .map(|finding| json!({"cells": real.cells(&finding.places), "what": finding.what}))
            .collect()
    }
}

fn line(cells: &str, what: &str) -> String {
    if cells.is_empty() { format!("\n  {what}") } else { format!("\n  {cells}: {what}") }
}

fn some_of(items: impl IntoIterator<Item = String>, joint: &str) -> String {
    let items = items.into_iter().unique().collect_vec();
    let more = (items.len() > MOST_NAMED).then(|| format!("and {} more", items.len() - MOST_NAMED));
    items.into_iter().take(MOST_NAMED).chain(more).join(joint)
}

struct Teller<'a> {
    real: &'a Compiled,
    obstacle: &'a Obstacle,
    calendar: Calendar,
}

impl Teller<'_> {
    fn places(&self, requirements: &[Requirement]) -> Vec<Place> {
        requirements
            .iter()
            .flat_map(|&requirement| self.obstacle.requirements.places(requirement))
            .unique()
            .collect()
    }

    fn name(&self, nurse: usize) -> &str {
        &self.real.people.all[nurse]
    }

    fn shortage(&self, shortage: &Shortage) -> Finding {
        let &Shortage { measure, needed, allowed, .. } = shortage;
        let in_units = |count: u64| count as f64 / if measure == Measure::Minutes { 60.0 } else { 1.0 };
        let is_period = shortage.days.clone().count() == self.obstacle.requirements.ward.days();
        let when = if is_period && self.real.period.days > 1 {
            String::new()
        } else {
            format!("{}, ", self.calendar.days(&shortage.days))
        };
        let limits = self.places(&shortage.limits);
        let supply = match &limits.iter().filter_map(|&place| limit_name(place)).unique().collect_vec()[..] {
            _ if limits.is_empty() && shortage.days.start() == shortage.days.end() => {
                "the people who are there can give".into()
            }
            _ if limits.is_empty() => "the days on which people are there allow".into(),
            [one] => format!("{one} allows"),
            [] => "the hard rules allow".into(),
            several => format!("{} allow", several.join(" and ")),
        };
        let verb = if in_units(needed) == 1.0 { "is" } else { "are" };
        let what = format!(
            "{when}{} {verb} needed and {supply} {}",
            amount(in_units(needed), &self.noun(shortage)),
            rounded(in_units(allowed))
        );
        let asked = self
            .places(&shortage.asked)
            .into_iter()
            .sorted_by_key(|&place| self.real.description.address(place));
        Finding { places: asked.chain(limits).collect(), what }
    }

    fn noun(&self, shortage: &Shortage) -> String {
        let (ward, shifts) = (&self.obstacle.requirements.ward, shortage.shifts);
        let crew = shortage.asked.iter().find_map(|&asked| self.obstacle.requirements.reason(asked));
        let post = shortage
            .skill
            .map(|skill| &ward.skills[skill])
            .filter(|skill| ward.skills.len() > 1 && *skill != ANYONE);
        let post = post.map_or(String::new(), |skill| format!(" as {skill}"));
        match (shortage.measure, crew.map(|reason| &reason.gist)) {
            (Measure::Minutes, _) => "hours".into(),
            (Measure::Weekends, _) => format!("working weekends{post}"),
            (_, Some(Gist::Cover(label))) => format!("shifts of {label}"),
            _ if shifts == self.real.shifts.nights() => format!("nights{post}"),
            _ if shifts.len() == 1 => format!("{} shifts{post}", words::duties(ward, shifts)),
            _ => format!("shifts{post}"),
        }
    }

    fn requirement(&self, requirement: Requirement) -> Finding {
        let (requirements, ward) = (&self.obstacle.requirements, &self.obstacle.requirements.ward);
        let gist = requirements.reason(requirement).map_or(&Gist::Plain, |reason| &reason.gist);
        let what = match (requirement, gist) {
            (Requirement::Minimum(slot), _) => {
                let qualified = ward.nurses.iter().filter(|nurse| nurse.skills.contains(&slot.skill)).count();
                let post = words::post(ward, Post { shift: slot.shift, skill: slot.skill });
                format!("{post} needs {} of the {qualified} who can do it", ward.demand[slot].minimum)
            }
            (Requirement::NoSurplus, _) => "nobody may work beyond the wanted cover".into(),
            (Requirement::Crew(_), Gist::Pair { asked, .. }) => asked.to_string(),
            (Requirement::Crew(crew), gist) => {
                let (crew, label) =
                    (&ward.crews[crew], if let Gist::Cover(label) = gist { label } else { "the cover" });
                match (crew.limits.min, crew.limits.max) {
                    (Some(min), _) => {
                        format!("{label} needs {} of the {} who can do it", min.bound, crew.terms.len())
                    }
                    (_, max) => format!("{label} allows {}", max.map_or(0, |max| max.bound)),
                }
            }
            (Requirement::Rule { nurse, rule }, gist) => {
                format!(
                    "{} {} ({})",
                    self.name(nurse),
                    self.rule(&ward.nurses[nurse].rules[rule], gist),
                    requirements.rule(requirement)
                )
            }
            (Requirement::Wish { nurse, wish }, gist) => {
                let wish = ward.nurses[nurse].wishes[wish];
                let what = match gist {
                    Gist::Absent(meaning) => format!("is {}", own_words::absence(*meaning)),
                    Gist::OutOfPost => "is not in post".into(),
                    Gist::Undemanded => format!(
                        "may not have {}, which no row of demand names",
                        words::duties(ward, wish.avoid)
                    ),
                    _ if wish.topic == Topic::Fixed => {
                        format!("is pinned to {}", words::duties(ward, Duties::ANY - wish.avoid))
                    }
                    _ if wish.avoid.contains(OFF) => {
                        format!("must have {}", words::duties(ward, Duties::ANY - wish.avoid))
                    }
                    _ => format!("may not have {}", words::duties(ward, wish.avoid)),
                };
                format!("{} {what}", self.name(nurse))
            }
        };
        let day = requirements
            .day(requirement)
            .map_or(String::new(), |day| format!("{}, ", self.calendar.day(day)));
        Finding { places: requirements.places(requirement), what: day + &what }
    }

    fn rule(&self, rule: &Rule, gist: &Gist) -> String {
        match (gist, rule) {
            (Gist::Total(total), _) => {
                format!("must have {} {} {}", own_words::range(total), total.noun, own_words::dates(total))
                    .trim_end()
                    .into()
            }
            (Gist::WeeklyRest { hours, monday }, _) => {
                format!("must rest for {} in the week of {monday}", amount(*hours, "hours"))
            }
            (Gist::Succession, _) => "must have rest between shifts".into(),
            (_, Rule::Streak(streak)) => {
                let sides = [("at least", streak.limits.min), ("at most", streak.limits.max)];
                let range = sides
                    .into_iter()
                    .filter_map(|(side, limit)| Some(format!("{side} {}", limit?.bound)))
                    .join(" and ");
                format!(
                    "must have runs of {range} days of {}",
                    words::duties(&self.real.ward, streak.duties).replace("off", "rest")
                )
            }
            _ => "must keep this hard rule".into(),
        }
    }

    fn remedy(&self, Remedy { breaks }: &Remedy) -> Finding {
        let reasons = &self.obstacle.requirements.reasons;
        let places =
            breaks.iter().flat_map(|violation| own_words::places(reasons, violation)).unique().collect();
        let cell = |violation: &Violation| {
            let who = match (&violation.fault, reasons.of(violation).map(|reason| &reason.gist)) {
                (Fault::Cover { post, .. }, _) => Some(words::post(&self.real.ward, *post)),
                (_, Some(Gist::Cover(label) | Gist::Pair { broken: label, .. })) => Some(label.to_string()),
                _ => violation.nurse.map(|nurse| self.name(nurse).to_owned()),
            };
            let who = who.map_or(String::new(), |who| who + " on ");
            who + &self.calendar.days(&violation.days)
        };
        let (cells, count) = (|| some_of(breaks.iter().map(cell), ", "), breaks.len() as f64);
        let units = f64::from(breaks.iter().map(|violation| violation.units).sum::<u32>());
        let what = match (breaks[0].topic, reasons.of(&breaks[0]).map(|reason| &reason.gist)) {
            (Topic::MinimumCoverage, _) => format!("{} left unfilled: {}", amount(units, "shifts"), cells()),
            (Topic::Leave, _) => format!("{} of leave moved: {}", amount(count, "days"), cells()),
            (Topic::Fixed, _) => format!("{} cleared: {}", words::counted(count as u64, "cell"), cells()),
            (Topic::Preferences, _) => format!("{} refused: {}", amount(count, "days of requests"), cells()),
            (_, Some(Gist::Total(_))) => self.easing(breaks),
            _ => format!(
                "{} to {}: {}",
                words::counted(count as u64, "exception"),
                own_words::rule(reasons, &breaks[0]),
                cells()
            ),
        };
        Finding { places, what }
    }

    /// Such as `1 more night for 2 people (Ann, Bob)`.
    fn easing(&self, breaks: &[Violation]) -> String {
        let reasons = &self.obstacle.requirements.reasons;
        let of_person = |(nurse, own): (Option<usize>, Vec<&Violation>)| {
            let total = reasons.of(own[0])?.total()?;
            let is_under = matches!(own[0].fault, Fault::Total { count, bound, .. } if count < bound);
            // The windows of one limit overlap, so the worst of them says by how much it is missed.
            let units = own.iter().map(|violation| violation.units);
            let units = if matches!(own[0].fault, Fault::Total { .. }) { units.max()? } else { units.sum() };
            let noun = format!("{} {}", if is_under { "fewer" } else { "more" }, total.noun);
            Some((amount(f64::from(units) * total.scale, &noun), nurse?))
        };
        let people =
            breaks.iter().into_group_map_by(|violation| violation.nurse).into_iter().filter_map(of_person);
        let groups = people.sorted().chunk_by(|(easing, _)| easing.clone());
        let mut parts = groups.into_iter().map(|(easing, people)| {
            match &people.map(|(_, nurse)| self.name(nurse).to_owned()).collect_vec()[..] {
                [one] => format!("{easing} for {one}"),
                names => {
                    format!("{easing} for {} people ({})", names.len(), some_of(names.iter().cloned(), ", "))
                }
            }
        });
        parts.join(", and ")
    }
}

/// The heading of a contract's total, or the sheet of a limit.
fn limit_name(place: Place) -> Option<String> {
    match place {
        Place::Field { part: Part::CONTRACTS, field, .. } => {
            Some(format!("Max {}", field.strip_prefix("max_")?))
        }
        Place::Field { part: Part::LIMITS, .. } => Some("Limits".into()),
        _ => None,
    }
}
