//! What the two XML families share: a period of dates, cover by weekday and date, and requests.

use chrono::{Datelike, NaiveDate};
use indexmap::IndexMap;

use crate::formats::tree::Node;
use crate::formats::{MOST_WEEKS, Parsed};
use crate::model::{Cover, Demand, Duties, Slot, Topic, WEEK, Weight, Wish, days_until};

/// The children of a `SchedulingPeriod` that both families may have.
pub const COMMON: [&str; 13] = [
    "ID",
    "noNamespaceSchemaLocation",
    "schemaLocation",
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

    /// The first day that is this weekday.
    pub fn first(&self, weekday: usize) -> usize {
        days_until(weekday, self.start)
    }

    /// `cover` is given the preferred number of a slot, if the file has one. A date's replaces its weekday's.
    pub fn demand<T>(
        &self,
        root: &Node,
        shifts: &IndexMap<String, T>,
        cover: impl Fn(Option<u32>) -> Cover,
    ) -> Parsed<Demand> {
        let mut demand = Demand::from_fn(self.days, shifts.len(), 1, |_| cover(None));
        let requirements = root.field("CoverRequirements")?.only(&["DayOfWeekCover", "DateSpecificCover"])?;
        let mut set = |node: &Node, days: Vec<usize>| -> Parsed<()> {
            for entry in node.all("Cover") {
                let shift =
                    entry.only(&["Shift", "Preferred"])?.field("Shift")?.among(shifts, "shift type")?;
                let preferred = entry.field("Preferred")?.number()?;
                days.iter().for_each(|&day| demand[Slot { day, shift, skill: 0 }] = cover(Some(preferred)));
            }
            Ok(())
        };
        for node in requirements.all("DayOfWeekCover") {
            let weekday = node.only(&["Day", "Cover"])?.field("Day")?.weekday()?;
            set(node, (self.first(weekday)..self.days).step_by(WEEK).collect())?;
        }
        for node in requirements.all("DateSpecificCover") {
            set(node, self.day(node.only(&["Date", "Cover"])?.field("Date")?)?.into_iter().collect())?;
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
            let fields = ["weight", "EmployeeID", "Date", "ShiftTypeID"];
            for request in root.items(&format!("{kind}Requests"), kind)? {
                let duties = match kind.starts_with("Shift") {
                    true => Duties::shift(
                        request.only(&fields)?.field("ShiftTypeID")?.among(shifts, "shift type")?,
                    ),
                    false => request.only(&fields[..3]).map(|_| Duties::WORK)?,
                };
                let (topic, avoid) = if kind.ends_with("On") {
                    (Topic::ShiftOn, Duties::ANY - duties)
                } else {
                    (Topic::ShiftOff, duties)
                };
                let weight = Weight::Soft(request.field("weight")?.number()?);
                let day = self.day(request.field("Date")?)?;
                let own = &mut wishes[request.field("EmployeeID")?.among(staff, "employee")?];
                own.extend(day.map(|day| Wish { topic, day, avoid, weight }));
            }
        }
        Ok(wishes)
    }
}
