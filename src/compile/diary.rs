//! One person's dates: her cells in the roster, her absences and what they are worth, and her history.

use std::collections::{BTreeMap, HashSet};
use std::ops::RangeInclusive;
use std::sync::Arc;

use chrono::NaiveDate;
use itertools::Itertools;

use super::checker::Checker;
use super::codes::{Code, Codes};
use super::period::weekday;
use super::requests::{Ask, Request};
use super::staff::{Member, Staff};
use super::{Because, Period, Reason, Shifts, contract};
use crate::description::{Meaning, Part, Person, Place, RosterRow};
use crate::model::{Duties, Duty, OFF, SATURDAY, Stretch, Topic, WEEK, Weight, Wish, duty_of};

/// The paid days of a week of absence.
pub const PAID_DAYS: usize = 5;

pub struct Diary {
    pub in_post: RangeInclusive<NaiveDate>,
    /// Oldest first, up to the eve of the period.
    pub history: Vec<Duty>,
    /// What a day away is worth if its code does not say.
    usual_minutes: u32,
    /// The index of her row in the roster.
    row: Option<usize>,
    typed: BTreeMap<NaiveDate, Duty>,
    typed_absences: HashSet<NaiveDate>,
    marks: BTreeMap<NaiveDate, Mark>,
}

/// A day of absence or of work away, whether a request or the roster says so.
pub struct Mark {
    pub meaning: Meaning,
    pub code: Arc<str>,
    pub duty: Duty,
    pub place: Place,
    /// The code's own worth.
    pub(super) minutes: Option<u32>,
    /// Whether it is one of the days of an absence that are worth a fifth of a week.
    pub(super) is_paid: bool,
}

impl Diary {
    /// By nurse.
    pub(super) fn resolve_all(
        checker: &Checker,
        period: &Period,
        shifts: &Shifts,
        codes: &Codes,
        staff: &Staff,
        requests: &[Request],
    ) -> Vec<Self> {
        let description = checker.description;
        let blank = |(person, member): (&Person, &Member)| Self {
            in_post: person.from.unwrap_or(NaiveDate::MIN)..=person.to.unwrap_or(NaiveDate::MAX),
            history: Vec::new(),
            usual_minutes: contract::usual_minutes(
                description.contracts.get(member.contract),
                person,
                period,
                shifts,
            ),
            row: None,
            typed: BTreeMap::new(),
            typed_absences: HashSet::new(),
            marks: BTreeMap::new(),
        };
        let mut diaries = description.staff.iter().zip(&staff.members).map(blank).collect_vec();
        for request in requests {
            let Ask::Mark(code) = &request.ask else { continue };
            for (&nurse, &date) in itertools::iproduct!(&request.people, &request.dates) {
                diaries[nurse].add_mark(date, code, request.place);
            }
        }
        for (index, row) in description.roster.iter().enumerate() {
            let Some(nurse) = owner(checker, index, row, staff) else { continue };
            if diaries[nurse].row.replace(index).is_some() {
                checker.complain(Part::ROSTER.item(index)("name"), "this person has two rows");
            }
            diaries[nurse].read_cells(checker, index, row, shifts, codes);
        }
        note_later_cells(checker, period);
        let first = first_of_history(checker, period);
        for diary in &mut diaries {
            diary.pay_absences();
            let typed =
                first.iter_days().take_while(|&date| date < period.start).map(|date| diary.typed(date));
            // From her first filled cell on, a blank is a day off.
            diary.history = typed.skip_while(Option::is_none).map(|duty| duty.unwrap_or(OFF)).collect();
        }
        diaries
    }

    fn read_cells(
        &mut self,
        checker: &Checker,
        index: usize,
        row: &RosterRow,
        shifts: &Shifts,
        codes: &Codes,
    ) {
        for (&date, text) in row.cells.iter().filter(|(_, text)| !text.trim().is_empty()) {
            let place = Place::Roster { index, date };
            let date = checker.date(place, date);
            if let Some(shift) = shifts.names.get(text) {
                self.typed.insert(date, duty_of(shift));
            } else if let Some(code) = codes.get(text) {
                self.typed.insert(date, code.duty);
                self.typed_absences.extend(code.meaning.is_absence().then_some(date));
                self.add_mark(date, code, place);
            } else if !checker.has_had_enough() {
                checker.complain(place, codes.unknown(text, shifts));
            }
        }
    }

    /// An absence comes before work away, and a code with hours before one without.
    fn add_mark(&mut self, date: NaiveDate, code: &Code, place: Place) {
        let rank = |meaning: Meaning, minutes: Option<u32>| (meaning.is_absence(), minutes.is_some());
        let outranks = |old: &Mark| rank(code.meaning, code.minutes) > rank(old.meaning, old.minutes);
        if code.meaning != Meaning::Off && self.marks.get(&date).is_none_or(outranks) {
            let Code { ref text, meaning, minutes, duty } = *code;
            self.marks
                .insert(date, Mark { meaning, code: text.clone(), duty, place, minutes, is_paid: false });
        }
    }

    /// Five of each seven days of an unbroken absence are paid, and up to five of the rest. Weekdays are taken
    /// first, so that an absence which straddles two periods gives each its part.
    fn pay_absences(&mut self) {
        let absent = self.marks.iter().filter(|(_, mark)| mark.meaning.is_absence()).map(|(&date, _)| date);
        let absent = absent.collect_vec();
        let weeks = absent.chunk_by(|a, b| a.succ_opt() == Some(*b)).flat_map(|absence| absence.chunks(WEEK));
        for week in weeks {
            for date in week.iter().sorted_by_key(|&&date| weekday(date) >= SATURDAY).take(PAID_DAYS) {
                self.marks.entry(*date).and_modify(|mark| mark.is_paid = true);
            }
        }
    }

    /// What her cell holds, if it is filled.
    pub fn typed(&self, date: NaiveDate) -> Option<Duty> {
        self.typed.get(&date).copied()
    }

    pub(super) fn has_typed_absence(&self, date: NaiveDate) -> bool {
        self.typed_absences.contains(&date)
    }

    pub fn mark(&self, date: NaiveDate) -> Option<&Mark> {
        self.marks.get(&date).filter(|_| self.in_post.contains(&date))
    }

    /// Leave or sickness.
    pub fn absence(&self, date: NaiveDate) -> Option<&Mark> {
        self.mark(date).filter(|mark| mark.meaning.is_absence())
    }

    /// Whether she is in post and not absent.
    pub fn is_available(&self, date: NaiveDate) -> bool {
        self.in_post.contains(&date) && self.absence(date).is_none()
    }

    /// Her duty on a day before the period, if it is known.
    pub fn before(&self, day: isize) -> Option<Duty> {
        self.history.get(self.history.len().checked_add_signed(day)?).copied()
    }

    pub fn minutes(&self, shifts: &Shifts, duty: Duty) -> u32 {
        shifts
            .kind(duty)
            .map_or(0, |kind| if kind.is_usual_day { self.usual_minutes } else { kind.clock.minutes })
    }

    /// Those of her work away on a date.
    pub fn minutes_away(&self, shifts: &Shifts, date: NaiveDate) -> u32 {
        self.mark(date).map_or(0, |mark| self.minutes(shifts, mark.duty))
    }

    pub(super) fn stretches(&self) -> Vec<Stretch> {
        let runs = self.history.iter().dedup_with_count();
        runs.map(|(days, &duty)| Stretch { duties: Duties::only(duty), days: days as u32 }).collect()
    }

    /// The hard wish that keeps a filled cell.
    pub fn pin(&self, period: &Period, day: usize) -> Option<Because<Wish>> {
        let date = period.date(day);
        let avoid = Duties::ANY - Duties::only(self.typed(date)?);
        let reason = Reason::new("Filled cells", [Place::Roster { index: self.row?, date }]);
        Some(reason.of(Wish { topic: Topic::Fixed, day, avoid, weight: Weight::Hard }))
    }
}

/// A row that lies wholly in the past may be that of someone who has left, unless it looks like a misspelling.
fn owner(checker: &Checker, index: usize, row: &RosterRow, staff: &Staff) -> Option<usize> {
    let place = Part::ROSTER.item(index)("name");
    let is_past = row.cells.range(checker.since..).all(|(_, text)| text.trim().is_empty());
    let has_row = |name: &str| {
        let mut rows = checker.description.roster.iter();
        rows.any(|row| !row.cells.is_empty() && staff.people.get(&row.name) == staff.people.get(name))
    };
    if is_past
        && staff.people.get(&row.name).is_none()
        && staff.people.meant_by(&row.name).is_none_or(has_row)
    {
        checker.note(
            place,
            format_args!("{} is not in Staff; the row lies in the past, and is left alone", row.name),
        );
        return None;
    }
    checker.find(place, &staff.people, &row.name)
}

fn note_later_cells(checker: &Checker, period: &Period) {
    let later = checker.description.roster.iter().enumerate().flat_map(|(index, row)| {
        let cells = row.cells.range(period.date(period.days)..);
        cells.filter(|(_, text)| !text.trim().is_empty()).map(move |(&date, _)| (date, index))
    });
    if let Some((date, index)) = later.min() {
        let cause = format_args!("the cells from {date} on lie after the period, and no rule looks at them");
        checker.note(Place::Roster { index, date }, cause);
    }
}

/// The history is the unbroken run of the roster's dates that ends on the eve of the period.
fn first_of_history(checker: &Checker, period: &Period) -> NaiveDate {
    let rows = checker.description.roster.iter().enumerate();
    let cells = rows.flat_map(|(index, row)| row.cells.keys().map(move |&date| (index, date)));
    let dates: HashSet<NaiveDate> = cells.clone().map(|(_, date)| date).collect();
    let run =
        std::iter::successors(Some(period.start), |date| date.pred_opt().filter(|eve| dates.contains(eve)));
    let first = run.last().unwrap_or(period.start);
    if let Some((index, date)) = cells.filter(|&(_, date)| date < first).max_by_key(|&(_, date)| date) {
        let gap = format_args!("the roster has a gap from here to {first}");
        checker.note(
            Place::Roster { index, date },
            format_args!("{gap}, so the days up to {date} are no history"),
        );
    }
    first
}
