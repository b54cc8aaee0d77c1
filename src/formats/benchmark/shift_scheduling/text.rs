//! The text form: sections of comma-separated lines.

use indexmap::IndexMap;
use itertools::Itertools;

use super::{Cap, DAY_MINUTES, Frame, LONGEST_RUN, MOST_MINUTES, Terms, day_off};
use crate::formats::tree::{Node, named};
use crate::formats::{MOST_KINDS, MOST_NURSES, MOST_WEEKS, Mistake, Parsed, limit_values};
use crate::model::{Cover, Demand, Duties, Limits, SATURDAY, Slot, Topic, WEEK, Ward, Weight, Wish, duty_of};

const REQUEST: &[&str] = &["employee", "day", "shift", "weight"];
/// Each section with the fields of its lines. The last field of `DAYS_OFF` repeats.
const SECTIONS: [(&str, &[&str]); 7] = [
    ("HORIZON", &["days"]),
    ("SHIFTS", &["id", "minutes", "next"]),
    (
        "STAFF",
        &[
            "id",
            "caps",
            "max minutes",
            "min minutes",
            "max shifts in a row",
            "min shifts in a row",
            "min days off in a row",
            "max weekends",
        ],
    ),
    ("DAYS_OFF", &["employee", "day"]),
    ("SHIFT_ON_REQUESTS", REQUEST),
    ("SHIFT_OFF_REQUESTS", REQUEST),
    ("COVER", &["day", "shift", "demand", "under weight", "over weight"]),
];

pub fn is_of(source: &str) -> bool {
    source.to_ascii_uppercase().contains("SECTION_")
}

pub fn read(source: &str, name: &str) -> Parsed<Ward> {
    limit_values(source, |line| line.split([',', '|']).count())?;
    let root = sections(source)?;
    let lines = |section: &str| root.items(&format!("SECTION_{section}"), "line");
    let horizon = root.field("SECTION_HORIZON")?.field("line")?.field("days")?;
    let days = horizon.number()? as usize;
    if !(1..=MOST_WEEKS * WEEK).contains(&days) {
        return Err(horizon.unexpected(format_args!("1 to {} days", MOST_WEEKS * WEEK)));
    }
    let shifts =
        named(root.field("SECTION_SHIFTS")?, lines("SHIFTS")?, "shift type", 1..=MOST_KINDS, |line| {
            Ok((line.field("id")?, line.field("minutes")?.number_up_to(DAY_MINUTES)?))
        })?;
    let banned = |line: &Node| {
        parts(line.field("next")?).map(|next| next.among(&shifts, "shift type").map(duty_of)).collect()
    };
    let forbidden: Vec<Duties> = lines("SHIFTS")?.iter().map(banned).collect::<Parsed<_>>()?;
    let frame = Frame { days, saturday: SATURDAY, minutes: shifts.values().copied().collect() };
    let mut staff =
        named(root.field("SECTION_STAFF")?, lines("STAFF")?, "employee", 1..=MOST_NURSES, |line| {
            let id = line.field("id")?;
            Ok((id, terms(line, &shifts, &forbidden)?.nurse(&id.text, &frame)))
        })?;
    for line in lines("DAYS_OFF")? {
        let nurse = line.field("employee")?.among(&staff, "employee")?;
        for day in line.all("day") {
            staff[nurse].wishes.push(day_off(day.index(days)?));
        }
    }
    for (section, topic) in [("SHIFT_ON_REQUESTS", Topic::ShiftOn), ("SHIFT_OFF_REQUESTS", Topic::ShiftOff)] {
        for line in lines(section)? {
            let nurse = line.field("employee")?.among(&staff, "employee")?;
            let shift = Duties::shift(line.field("shift")?.among(&shifts, "shift type")?);
            let avoid = if topic == Topic::ShiftOn { Duties::ANY - shift } else { shift };
            let (day, weight) =
                (line.field("day")?.index(days)?, Weight::Soft(line.field("weight")?.number()?));
            staff[nurse].wishes.push(Wish { topic, day, avoid, weight });
        }
    }
    let demand = demand(&root.field("SECTION_COVER")?.children, &shifts, days)?;
    Ok(super::ward(name, shifts.into_keys().collect(), staff.into_values().collect(), demand))
}

/// A node per section, under it one per line, and under that one per field.
fn sections(source: &str) -> Parsed<Node> {
    let mut root = Node::branch("", 1, Vec::new());
    let mut fields: &[&str] = &[];
    for (number, text) in (1..)
        .zip(source.lines().map(str::trim))
        .filter(|(_, text)| !text.is_empty() && !text.starts_with('#'))
    {
        let mut values = text.split(',').map(str::trim).collect_vec();
        if let Some(name) = values[0].to_uppercase().strip_prefix("SECTION_") {
            let known = SECTIONS.iter().find(|section| section.0 == name);
            let unknown =
                || Node::leaf("", number, name).unknown("section", SECTIONS.iter().map(|section| section.0));
            fields = known.ok_or_else(unknown)?.1;
            root.children.push(Node::branch(&format!("SECTION_{name}"), number, Vec::new()));
            continue;
        }
        let Some(section) = root.children.last_mut() else {
            return Err(Mistake::new(number, "expected SECTION_HORIZON before this line"));
        };
        // A spreadsheet pads lines with commas, and an empty list of shifts may lack its own.
        while values.last() == Some(&"") {
            values.pop();
        }
        if fields.last() == Some(&"next") && values.len() + 1 == fields.len() {
            values.push("");
        }
        if values.is_empty() {
            continue;
        }
        if values.len() != fields.len() && section.name != "SECTION_DAYS_OFF" {
            let (names, found) = (fields.join(", "), values.len());
            return Err(Mistake::new(
                number,
                format_args!("expected {} values ({names}), found {found}", fields.len()),
            ));
        }
        let leaves = values
            .iter()
            .enumerate()
            .map(|(place, value)| Node::leaf(fields[place.min(fields.len() - 1)], number, value));
        section.children.push(Node::branch("line", number, leaves.collect()));
    }
    Ok(root)
}

fn parts(list: &Node) -> impl Iterator<Item = Node> {
    list.text
        .split('|')
        .filter(|part| !part.trim().is_empty())
        .map(|part| Node::leaf(&list.name, list.line, part))
}

fn terms(line: &Node, shifts: &IndexMap<String, u32>, forbidden: &[Duties]) -> Parsed<Terms> {
    let range = |what: &str, largest: u32| {
        let (min, max) = (
            line.field(&format!("min {what}"))?.number_up_to(largest)?,
            line.field(&format!("max {what}"))?.number_up_to(largest)?,
        );
        match min <= max {
            true => Ok(Limits::between(min, max, Weight::Hard)),
            false => {
                Err(line.mistake(format_args!("the minimum {min} of {what} is above its maximum {max}")))
            }
        }
    };
    let cap = |cap: Node| {
        let (shift, most) =
            cap.text.split_once('=').ok_or_else(|| cap.unexpected("a shift and a number, such as D=14,"))?;
        let shift = Node::leaf("caps", cap.line, shift).among(shifts, "shift type")?;
        Ok(Cap { duties: Duties::shift(shift), most: Node::leaf("caps", cap.line, most).number()? })
    };
    Ok(Terms {
        minutes: range("minutes", MOST_MINUTES)?,
        work: range("shifts in a row", LONGEST_RUN)?,
        rest: Limits::at_least(line.field("min days off in a row")?.number()?, Weight::Hard),
        weekends: Some(line.field("max weekends")?.number()?),
        caps: parts(line.field("caps")?).map(cap).collect::<Parsed<_>>()?,
        forbidden: forbidden.to_vec(),
    })
}

fn demand(lines: &[Node], shifts: &IndexMap<String, u32>, days: usize) -> Parsed<Demand> {
    let mut demand = Demand::from_fn(days, shifts.len(), 1, |_| Cover::NONE);
    for line in lines {
        let slot = Slot {
            day: line.field("day")?.index(days)?,
            shift: line.field("shift")?.among(shifts, "shift type")?,
            skill: 0,
        };
        let number = |name| line.field(name)?.number();
        let cover = Cover {
            minimum: 0,
            optimal: number("demand")?,
            under: number("under weight")?,
            over: Weight::Soft(number("over weight")?),
        };
        if std::mem::replace(&mut demand[slot], cover) != Cover::NONE {
            return Err(line.mistake("duplicate cover: this day and shift are listed twice"));
        }
    }
    Ok(demand)
}
