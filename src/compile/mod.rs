//! From a ward's description to the model. All policy lives here: what leave is worth, how totals scale, what is fair.
//!
//! Names are resolved first, with every mistake noted. Only a description without mistakes is turned into rules.

mod checker;
mod codes;
mod contract;
mod demand;
mod diary;
mod fairness;
mod limits;
mod pairs;
mod patterns;
mod period;
mod reason;
mod requests;
mod rest;
mod shares;
mod shifts;
mod staff;
#[cfg(test)]
mod tests;

use chrono::NaiveDate;
use chrono_tz::{TZ_VARIANTS, Tz};
pub use contract::Due;
pub use demand::REQUIRED_COVER;
pub use diary::Diary;
use itertools::Itertools;
pub use period::Period;
pub use reason::{Because, Gist, Reason, Reasons, Total};
pub use shifts::{Kind, Shifts};

use self::checker::Checker;
use self::codes::{Codes, DAY_OFF};
use self::demand::Needs;
use self::requests::Request;
use self::staff::Staff;
use crate::description::{self, Description, Mistake, Names, Place, RuleName};
use crate::model::{Duties, Duty, Nurse, OFF, Past, Row, Rule, Shortfall, Topic, Ward, Weight, Wish};

/// The keys of a result's `hard` and `costs`.
const HARD_TOPICS: &[Topic] = &[
    Topic::MinimumCoverage,
    Topic::Leave,
    Topic::Fixed,
    Topic::Succession,
    Topic::WorkingTime,
    Topic::TotalAssignments,
    Topic::ShiftTotals,
    Topic::Consecutive,
    Topic::DaysOff,
    Topic::WorkingWeekends,
    Topic::CompleteWeekends,
    Topic::Patterns,
    Topic::Preferences,
    Topic::Surplus,
    Topic::Fairness,
    Topic::MaximumCoverage,
    Topic::Limits,
    Topic::Pairs,
    Topic::NightBeforeLeave,
    Topic::WeeklyRest,
];
const SOFT_TOPICS: &[Topic] = &[
    Topic::OptimalCoverage,
    Topic::Surplus,
    Topic::WorkingTime,
    Topic::TotalAssignments,
    Topic::ShiftTotals,
    Topic::Consecutive,
    Topic::DaysOff,
    Topic::WorkingWeekends,
    Topic::CompleteWeekends,
    Topic::Succession,
    Topic::Patterns,
    Topic::Preferences,
    Topic::Fairness,
    Topic::MaximumCoverage,
    Topic::Limits,
    Topic::Pairs,
    Topic::NightBeforeLeave,
    Topic::WeeklyRest,
];

/// A description with its model, and the way back from each rule of the model to what was typed.
pub struct Compiled {
    pub description: Description,
    pub period: Period,
    pub zone: Option<Tz>,
    /// The whole period, without the roster's pins. Wishes and crews ascend by day, so cutting it keeps their indices.
    pub ward: Ward,
    pub reasons: Reasons,
    pub shifts: Shifts,
    pub people: Names,
    /// By nurse.
    pub diaries: Vec<Diary>,
    pub hours_due: Vec<Due>,
    /// By day: the shifts that the solver may choose.
    pub demanded: Vec<Duties>,
    /// What was left out, or may not mean what was intended.
    pub notes: Vec<String>,
}

/// What every rule is made from.
struct Context<'a> {
    /// For notes alone: the mistakes have all been found.
    checker: &'a Checker<'a>,
    description: &'a Description,
    period: &'a Period,
    shifts: &'a Shifts,
    staff: &'a Staff,
    diaries: &'a [Diary],
}

impl Context<'_> {
    /// Unless the rule is off.
    fn weight(&self, rule: RuleName) -> Option<Weight> {
        weight_of(self.description.rules.get(&rule).copied().unwrap_or(rule.usual_weight()))
    }
}

fn weight_of(weight: description::Weight) -> Option<Weight> {
    match weight {
        description::Weight::Off | description::Weight::Points(0) => None,
        description::Weight::Points(points) => Some(Weight::Soft(points)),
        description::Weight::Hard => Some(Weight::Hard),
    }
}

/// Rows that lie wholly before `since`, which is usually the start, may name people who are no longer on the staff.
pub fn compile(description: Description, since: NaiveDate) -> Result<Compiled, Vec<Mistake>> {
    let checker = &Checker::new(&description, since);
    let period = Period::resolve(checker);
    let zone = resolve_settings(checker);
    let mut shifts = Shifts::resolve(checker);
    let mut staff = Staff::resolve(checker);
    checker.stop_if_too_large()?;
    let codes = Codes::resolve(checker, &mut shifts);
    checker.stop_if_too_large()?;
    let needs = Needs::resolve(checker, &period, &shifts, &mut staff);
    let requests = Request::resolve_all(checker, &period, &shifts, &codes, &staff);
    let limits = limits::resolve(checker, &period, &shifts, &staff);
    let pairs = pairs::resolve(checker, &period, &shifts, &staff);
    let patterns = patterns::resolve(checker, &period, &shifts, &staff);
    checker.stop_if_too_large()?;
    let diaries = Diary::resolve_all(checker, &period, &shifts, &codes, &staff, &requests);
    checker.stop_if_mistaken()?;

    let context = &Context {
        checker,
        description: &description,
        period: &period,
        shifts: &shifts,
        staff: &staff,
        diaries: &diaries,
    };
    needs.note_open_rows(context);
    let demanded = needs.demanded(context);
    let mut reasons = Reasons::default();
    let demand = needs.demand(context, &mut reasons);
    let crews = needs.crews(context).into_iter().chain(pairs::crews(context, &pairs, &demanded));
    let (crews, crew_reasons) = crews.sorted_by_key(|crew| crew.it.day).map(Because::split).unzip();
    reasons.crews = crew_reasons;
    let of_everyone = rest::successions(context).into_iter().chain(shifts.runs(context)).collect_vec();
    let mut nurses = Vec::new();
    for nurse in 0..staff.members.len() {
        let rules = [
            contract::rules(context, nurse),
            of_everyone.clone(),
            patterns::rules(context, &patterns, nurse),
            limits::rules(context, &limits, nurse),
            rest::weekly(context, nurse),
        ];
        let wishes = requests::wishes(context, &requests, &demanded, nurse);
        nurses.push(assemble(context, nurse, rules.concat(), wishes, &mut reasons));
    }
    let mut ward = Ward {
        name: description.settings.ward.as_deref().unwrap_or("Ward").chars().take(100).collect(),
        shifts: shifts.kinds.iter().map(|kind| kind.name.clone()).collect(),
        skills: staff.skills.all.clone(),
        nurses,
        demand,
        shortfall: Shortfall::PerNurse,
        crews,
        stand_ins: shifts.stand_ins(),
        hard_topics: HARD_TOPICS,
        soft_topics: SOFT_TOPICS,
    };
    for (nurse, rules) in fairness::rules(context, &ward, &requests).into_iter().enumerate() {
        for Because { it, reason } in rules {
            ward.nurses[nurse].rules.push(it);
            reasons.rules[nurse].push(reason);
        }
    }
    let hours_due = (0..diaries.len()).map(|nurse| contract::hours_due(context, nurse)).collect();
    let (people, notes) = (staff.people, checker.notes());
    Ok(Compiled {
        description,
        period,
        zone,
        ward,
        reasons,
        shifts,
        people,
        diaries,
        hours_due,
        demanded,
        notes,
    })
}

fn resolve_settings(checker: &Checker) -> Option<Tz> {
    const HOURS_IN_A_WEEK: u32 = 168;
    let Description { settings, rules, .. } = checker.description;
    checker.number(Place::Setting("least_rest_hours"), settings.least_rest_hours, HOURS_IN_A_WEEK);
    checker.number(
        Place::Setting("least_weekly_rest_hours"),
        settings.least_weekly_rest_hours,
        HOURS_IN_A_WEEK,
    );
    rules.iter().for_each(|(&rule, &weight)| checker.weight(Place::Rule(rule), Some(weight)));
    let zones = Names::of("time zone", TZ_VARIANTS.iter().map(|zone| zone.name()));
    let zone = checker.find(Place::Setting("time_zone"), &zones, settings.time_zone.as_ref()?)?;
    zones.all[zone].parse().ok()
}

fn assemble(
    context: &Context,
    nurse: usize,
    rules: Vec<Because<Rule>>,
    wishes: Vec<Because<Wish>>,
    reasons: &mut Reasons,
) -> Nurse {
    let person = &context.description.staff[nurse];
    let (rules, of_rules) = rules.into_iter().filter(|rule| rule.it.is_active()).map(Because::split).unzip();
    let (wishes, of_wishes) =
        wishes.into_iter().sorted_by_key(|wish| wish.it.day).map(Because::split).unzip();
    reasons.rules.push(of_rules);
    reasons.wishes.push(of_wishes);
    let past = Past {
        assignments: person.shifts_so_far.unwrap_or(0),
        weekends: person.weekends_so_far.unwrap_or(0),
        stretches: context.diaries[nurse].stretches(),
    };
    Nurse {
        name: context.staff.people.all[nurse].clone(),
        skills: context.staff.posts(nurse),
        rules,
        wishes,
        past,
    }
}

impl Compiled {
    /// The ward in which every filled cell is a hard wish.
    pub fn pinned(&self) -> (Ward, Reasons) {
        let (mut ward, mut reasons) = (self.ward.clone(), self.reasons.clone());
        for (nurse, diary) in self.diaries.iter().enumerate() {
            let pins = (0..self.period.days).filter_map(|day| diary.pin(&self.period, day));
            let own =
                std::mem::take(&mut ward.nurses[nurse].wishes).into_iter().zip(&self.reasons.wishes[nurse]);
            let all = own.map(|(it, reason)| Because { it, reason: reason.clone() }).chain(pins);
            (ward.nurses[nurse].wishes, reasons.wishes[nurse]) =
                all.sorted_by_key(|wish| wish.it.day).map(Because::split).unzip();
        }
        (ward, reasons)
    }

    /// The roster on the days of known demand. A blank is a day off, unless a request sends her away.
    pub fn published(&self) -> Vec<Row> {
        let duty =
            |diary: &Diary, date| diary.typed(date).or(diary.mark(date).map(|mark| mark.duty)).unwrap_or(OFF);
        let dates = || self.period.dates().take(self.period.known_days);
        self.diaries.iter().map(|diary| dates().map(|date| duty(diary, date)).collect()).collect()
    }

    /// What a cell of the roster says for this duty: its code, or why she is not there.
    pub fn code(&self, nurse: usize, day: usize, duty: Duty) -> &str {
        match self.shifts.kind(duty) {
            Some(kind) => &kind.code,
            None => self.diaries[nurse].absence(self.period.date(day)).map_or(DAY_OFF, |mark| &mark.code),
        }
    }

    /// The description with its first days filled from `rows`. A word that was typed for a day off stays.
    pub fn filled(&self, rows: &[Row]) -> Description {
        let mut description = self.description.clone();
        for (nurse, (row, diary)) in rows.iter().zip(&self.diaries).enumerate() {
            let cells = description.cells_of(&self.people.all[nurse]);
            for (day, (&duty, date)) in row.iter().zip(self.period.dates()).enumerate() {
                let says_why = diary.absence(date).is_none() || diary.has_typed_absence(date);
                if duty != OFF || diary.typed(date) != Some(OFF) || !says_why {
                    cells.insert(date, self.code(nurse, day, duty).into());
                }
            }
        }
        description
    }

    /// The hours that she works on these first days, on the ward and away.
    pub fn hours(&self, nurse: usize, row: &[Duty]) -> f64 {
        let minutes = row.iter().map(|&duty| self.diaries[nurse].minutes(&self.shifts, duty));
        f64::from(minutes.sum::<u32>()) / 60.0
    }

    /// The addresses of some places, each once.
    pub fn cells(&self, places: &[Place]) -> String {
        places.iter().map(|&place| self.description.address(place)).unique().join(", ")
    }
}
