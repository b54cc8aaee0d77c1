//! A calendar per person. An event's id depends on the ward, the person and the date alone, so that importing a
//! newer file updates it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use chrono::{NaiveDate, NaiveDateTime, TimeDelta, TimeZone, Utc};
use chrono_tz::Tz;
use icalendar::{Calendar, CalendarDateTime, Component, EventLike, EventStatus};
use itertools::Itertools;

use crate::compile::Compiled;
use crate::description::key;
use crate::error::{Error, Result};
use crate::formats::files;
use crate::formats::sheets::portable;
use crate::model::{Duty, Row};

/// Seconds from 1970 to 2020. The seconds since then number the revisions of an event.
const EPOCH: i64 = 1_577_836_800;
/// The property that most programs take a calendar's name from, rather than from the standard's `NAME`.
const COMMON_NAME: &str = "X-WR-CALNAME";
const DOMAIN: &str = "@wardplan";
/// RFC 5545, 3.6, wants a component in every calendar. This one adds nothing to a diary.
const NO_EVENTS: &str = "BEGIN:VTIMEZONE\r\nTZID:UTC\r\nBEGIN:STANDARD\r\nDTSTART:19700101T000000\r\n\
    TZOFFSETFROM:+0000\r\nTZOFFSETTO:+0000\r\nEND:STANDARD\r\nEND:VTIMEZONE\r\nEND:VCALENDAR";

pub struct Calendars {
    pub ward: String,
    pub zone: Option<Tz>,
    /// The days about which these calendars say everything.
    pub period: RangeInclusive<NaiveDate>,
    pub people: Vec<Person>,
}

pub struct Person {
    pub name: String,
    pub events: Vec<Event>,
}

pub struct Event {
    pub date: NaiveDate,
    /// In local time. Without them it lasts all day.
    pub times: Option<Range<NaiveDateTime>>,
    pub title: String,
    pub is_cancelled: bool,
}

impl Calendars {
    /// A shift that the ward's roster has, and the rows do not, is cancelled.
    pub fn of(real: &Compiled, rows: &[Row]) -> Self {
        let event = |nurse: usize, (&duty, date): (&Duty, NaiveDate)| {
            let planned = real.shifts.kind(duty);
            let kind = planned.or(real.diaries[nurse].typed(date).and_then(|duty| real.shifts.kind(duty)))?;
            let (start, end) = kind.clock.on(date);
            let title = if kind.is_away { kind.name.clone() } else { format!("{} shift", kind.name) };
            Some(Event {
                date,
                times: (!kind.is_away).then_some(start..end),
                title,
                is_cancelled: planned.is_none(),
            })
        };
        let person = |(nurse, row): (usize, &Row)| Person {
            name: real.people.all[nurse].clone(),
            events: row.iter().zip(real.period.dates()).filter_map(|cell| event(nurse, cell)).collect(),
        };
        Self {
            ward: real.ward.name.clone(),
            zone: real.zone,
            period: real.period.start..=real.period.date(real.period.known_days - 1),
            people: rows.iter().enumerate().map(person).collect(),
        }
    }
}

/// What one file holds.
#[derive(Default)]
struct Diary {
    name: String,
    /// By id, which starts with the date.
    events: BTreeMap<String, icalendar::Event>,
}

pub fn check_writable(folder: &Path) -> Result<()> {
    let probe = fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder));
    probe.map(drop).map_err(|cause| Error::in_file(folder, format_args!("cannot be written: {cause}")))
}

/// Brings the folder up to date. What its older files have in the period and the calendars do not is cancelled, also
/// for someone who has left. Their events of other periods and wards stay.
pub fn write(folder: &Path, calendars: &Calendars) -> Result<()> {
    let mut diaries = older_diaries(folder);
    let mut changed = BTreeSet::new();
    for (path, diary) in &mut diaries {
        for (_, event) in diary.events.iter_mut().filter(|(id, _)| calendars.covers(id)) {
            calendars.revise(event, None);
            changed.insert(path.clone());
        }
    }
    for (person, file) in calendars.people.iter().zip(file_names(&calendars.people)) {
        let is_hers =
            |path: &Path| key(&path.file_name().unwrap_or_default().to_string_lossy()) == key(&file);
        if !diaries.keys().any(|path| is_hers(path)) {
            diaries.insert(folder.join(&file), Diary::default());
        }
        // Her file had another name if a namesake has come or gone since.
        let owner = calendars.owner(person);
        for (path, diary) in &mut diaries {
            if is_hers(path) || diary.events.keys().any(|id| id.ends_with(&owner)) {
                calendars.enter(person, diary);
                changed.insert(path.clone());
            }
        }
    }
    files::write_all(&changed.iter().map(|path| (path, diaries[path].text())).collect_vec())
}

impl Calendars {
    /// How the ids of a person's events end.
    fn owner(&self, person: &Person) -> String {
        format!("-{}-{}{DOMAIN}", hash(&person.name), hash(&self.ward))
    }

    fn covers(&self, id: &str) -> bool {
        id.ends_with(&format!("-{}{DOMAIN}", hash(&self.ward)))
            && NaiveDate::parse_and_remainder(id, "%Y-%m-%d")
                .is_ok_and(|(date, _)| self.period.contains(&date))
    }

    fn enter(&self, person: &Person, diary: &mut Diary) {
        diary.name = one_line(&format!("{}: {}", self.ward, person.name));
        for (date, events) in person.events.iter().into_group_map_by(|event| event.date) {
            for (index, event) in events.into_iter().enumerate() {
                let later = if index == 0 { String::new() } else { format!("-{}", index + 1) };
                let id = format!("{date}{later}{}", self.owner(person));
                let entry = diary.events.entry(id.clone()).or_default().uid(&id);
                match &event.times {
                    Some(times) => {
                        entry.starts(moment(times.start, self.zone)).ends(moment(times.end, self.zone))
                    }
                    None => entry.starts(date).ends(date + TimeDelta::days(1)),
                };
                self.revise(entry, (!event.is_cancelled).then_some(&event.title));
            }
        }
    }

    /// Confirms the event under a title, or cancels it.
    fn revise(&self, event: &mut icalendar::Event, title: Option<&str>) {
        let now = Utc::now();
        // A program that imports the event ignores it unless this number has grown.
        let next = event.get_sequence().map_or(0, |earlier| earlier.saturating_add(1));
        event
            .summary(&one_line(&format!("{}, {}", title.unwrap_or("Cancelled shift"), self.ward)))
            .status(if title.is_some() { EventStatus::Confirmed } else { EventStatus::Cancelled })
            .timestamp(now)
            .sequence(next.max((now.timestamp() - EPOCH).max(0) as u32));
    }
}

impl Diary {
    /// `None` for a file that we did not write.
    fn read(path: &Path) -> Option<Self> {
        let calendar: Calendar = files::read(path).ok()?.parse().ok()?;
        let with_id = |event: &icalendar::Event| {
            event.get_uid().filter(|id| id.ends_with(DOMAIN)).map(|id| (id.to_owned(), event.clone()))
        };
        let events = calendar.components.iter().filter_map(|component| component.as_event());
        let name = calendar.property_value(COMMON_NAME).unwrap_or_default();
        Some(Self { name: name.into(), events: events.map(with_id).collect::<Option<_>>()? })
    }

    fn text(&self) -> String {
        let mut calendar = Calendar::new();
        calendar.append_property(("NAME", escaped(&self.name).as_str()));
        calendar.append_property((COMMON_NAME, self.name.as_str()));
        calendar.extend(self.events.values().cloned());
        let text = calendar.to_string();
        match text.rsplit_once("END:VCALENDAR") {
            Some((start, end)) if self.events.is_empty() => [start, NO_EVENTS, end].concat(),
            _ => text,
        }
    }
}

fn older_diaries(folder: &Path) -> BTreeMap<PathBuf, Diary> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    paths
        .filter(|path| path.is_file() && path.extension().is_some_and(|extension| extension == "ics"))
        .filter_map(|path| Diary::read(&path).map(|diary| (path, diary)))
        .collect()
}

/// By person. Names that would share a file get a suffix.
fn file_names(people: &[Person]) -> Vec<String> {
    let stem = |person: &Person| portable(&person.name.replace(|c: char| !c.is_alphanumeric(), "_"));
    let namesakes = people.iter().counts_by(|person| key(&stem(person)));
    let file_name = |person| match namesakes[&key(&stem(person))] {
        1 => format!("{}.ics", stem(person)),
        _ => format!("{}-{}.ics", stem(person), hash(&person.name)),
    };
    people.iter().map(file_name).collect()
}

fn hash(name: &str) -> String {
    format!("{:08x}", crc32fast::hash(key(name).as_bytes()))
}

fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// As TEXT (RFC 5545, 3.3.11). The library does this for other properties, but not for `NAME`.
fn escaped(text: &str) -> String {
    text.replace('\\', r"\\").replace(';', r"\;").replace(',', r"\,")
}

/// In UTC if the zone is known. A time that the clocks skip counts from before the jump, and one that they repeat
/// is its first occurrence, as in RFC 5545.
fn moment(local: NaiveDateTime, zone: Option<Tz>) -> CalendarDateTime {
    let hour = TimeDelta::hours(1);
    let instant = zone.and_then(|zone| {
        zone.from_local_datetime(&local)
            .earliest()
            .or_else(|| Some(zone.from_local_datetime(&(local - hour)).earliest()? + hour))
    });
    instant.map_or(local.into(), |instant| instant.with_timezone(&Utc).into())
}
