//! What the XML families share: a period of dates, cover by weekday and date, and requests.

use std::collections::HashSet;

use chrono::{Datelike, NaiveDate};
use indexmap::IndexMap;

use crate::formats::tree::Node;
use crate::formats::{MOST_WEEKS, Parsed};
use crate::model::{Cover, Demand, Duties, Slot, Topic, WEEK, Weight, Wish, days_until};

/// The children of a `SchedulingPeriod` that every family may have.
pub const COMMON: [&str; 11] = [
    "ID",
    "StartDate",
    "EndDate",
    "ShiftTypes",
    "Contracts",
    "Employees",
    "CoverRequirements",
    "DayOffRequests",
    "DayOnRequests",
    "ShiftOffRequests",
    "ShiftOnRequests",
];

pub struct Period {
    pub start: NaiveDate,
    pub days: usize,
}

/// An entry of `FixedAssignments`.
pub struct Fixed<'a> {
    pub nurse: usize,
    /// `None` outside the period.
    pub day: Option<usize>,
    pub shift: &'a Node,
}

/// The number of a `Cover` that has just one.
pub fn preferred(entry: &Node) -> Parsed<u32> {
    entry.only(&["Shift", "Preferred"])?.field("Preferred")?.number()
}

fn date(node: &Node) -> Parsed<NaiveDate> {
    let date = NaiveDate::parse_from_str(&node.text, "%Y-%m-%d").ok();
    date.filter(|date| (1000..=9000).contains(&date.year()))
        .ok_or_else(|| node.unexpected("a date as YYYY-MM-DD"))
}

impl Period {
    pub fn read(root: &Node) -> Parsed<Self> {
        let (start, end) = (date(root.field("StartDate")?)?, root.field("EndDate")?);
        match usize::try_from((date(end)? - start).num_days() + 1) {
            Ok(days) if (1..=MOST_WEEKS * WEEK).contains(&days) => Ok(Self { start, days }),
            _ => Err(end
                .unexpected(format_args!("a date from {start} on, within the limit of {MOST_WEEKS} weeks,"))),
        }
    }

    /// The day of a date, if it lies in the period.
    pub fn day(&self, node: &Node) -> Parsed<Option<usize>> {
        Ok(usize::try_from((date(node)? - self.start).num_days()).ok().filter(|&day| day < self.days))
    }

    /// The day that an entry gives as a `Date`, or by its number as a `Day`.
    fn day_of(&self, entry: &Node) -> Parsed<Option<usize>> {
        match entry.either("Date", "Day")? {
            date if entry.has("Date") => self.day(date),
            number => number.index(self.days).map(Some),
        }
    }

    /// The first day that is this weekday.
    pub fn first(&self, weekday: usize) -> usize {
        days_until(weekday, self.start)
    }

    /// `cover` reads one `Cover`, and a slot without one gets `unlisted`. A date's replaces its weekday's.
    pub fn demand<T>(
        &self,
        root: &Node,
        shifts: &IndexMap<String, T>,
        unlisted: Cover,
        cover: impl Fn(&Node) -> Parsed<Cover>,
    ) -> Parsed<Demand> {
        let mut demand = Demand::from_fn(self.days, shifts.len(), 1, |_| unlisted);
        let requirements = root.field("CoverRequirements")?.only(&["DayOfWeekCover", "DateSpecificCover"])?;
        let mut set = |node: &Node, days: Vec<usize>, listed: &mut HashSet<Slot>| -> Parsed<()> {
            for entry in node.all("Cover") {
                let (cover, shift) = (cover(entry)?, entry.field("Shift")?.among(shifts, "shift type")?);
                for slot in days.iter().map(|&day| Slot { day, shift, skill: 0 }) {
                    if !listed.insert(slot) {
                        return Err(entry.mistake("duplicate cover: this day and shift are listed twice"));
                    }
                    demand[slot] = cover;
                }
            }
            Ok(())
        };
        let (mut by_weekday, mut by_date) = Default::default();
        for node in requirements.all("DayOfWeekCover") {
            let weekday = node.only(&["Day", "Cover"])?.field("Day")?.weekday()?;
            set(node, (self.first(weekday)..self.days).step_by(WEEK).collect(), &mut by_weekday)?;
        }
        for node in requirements.all("DateSpecificCover") {
            let day = self.day_of(node.only(&["Date", "Day", "Cover"])?)?;
            set(node, day.into_iter().collect(), &mut by_date)?;
        }
        Ok(demand)
    }

    /// By employee. A request for a date outside the period has no effect.
    pub fn wishes<S, E>(
        &self,
        root: &Node,
        shifts: &IndexMap<String, S>,
        staff: &IndexMap<String, E>,
    ) -> Parsed<Vec<Vec<Wish>>> {
        let mut wishes = vec![Vec::new(); staff.len()];
        for kind in ["DayOff", "DayOn", "ShiftOff", "ShiftOn"] {
            let fields = ["weight", "EmployeeID", "Date", "Day", "ShiftTypeID", "Shift"];
            for request in root.items(&format!("{kind}Requests"), kind)? {
                let duties = match kind.starts_with("Shift") {
                    true => Duties::shift(
                        request.only(&fields)?.either("ShiftTypeID", "Shift")?.among(shifts, "shift type")?,
                    ),
                    false => request.only(&fields[..4]).map(|_| Duties::WORK)?,
                };
                let (topic, avoid) = if kind.ends_with("On") {
                    (Topic::ShiftOn, Duties::ANY - duties)
                } else {
                    (Topic::ShiftOff, duties)
                };
                let weight = Weight::Soft(request.field("weight")?.number()?);
                let day = self.day_of(request)?;
                let own = &mut wishes[request.field("EmployeeID")?.among(staff, "employee")?];
                own.extend(day.map(|day| Wish { topic, day, avoid, weight }));
            }
        }
        Ok(wishes)
    }

    pub fn fixed_assignments<'a, E>(
        &self,
        root: &'a Node,
        staff: &IndexMap<String, E>,
    ) -> Parsed<Vec<Fixed<'a>>> {
        let mut fixed = Vec::new();
        for employee in root.items("FixedAssignments", "Employee")? {
            let nurse =
                employee.only(&["EmployeeID", "Assign"])?.field("EmployeeID")?.among(staff, "employee")?;
            for assign in employee.all("Assign") {
                let shift = assign.only(&["Shift", "Date", "Day"])?.field("Shift")?;
                fixed.push(Fixed { nurse, day: self.day_of(assign)?, shift });
            }
        }
        Ok(fixed)
    }
}
