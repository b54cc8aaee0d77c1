//! A calendar per person. An event's id depends on the ward, the person and the date alone, so that importing a
//! newer file updates it.

use std::path::Path;

use chrono::{NaiveDateTime, TimeDelta, TimeZone, Utc};
use chrono_tz::Tz;
use icalendar::{Calendar, CalendarDateTime, Component, Event, EventLike, EventStatus};
use itertools::Itertools;

use crate::error::Result;
use crate::formats::files;
use crate::formats::sheets::key;
use crate::formats::workbook::Workbook;
use crate::model::{Row, shift_of};

/// Seconds from 1970 to 2020. The seconds since then number the revisions of an event.
const EPOCH: i64 = 1_577_836_800;

/// A shift that the workbook or the folder's older file has, and the rows do not, is cancelled.
pub fn write(folder: &Path, workbook: &Workbook, rows: &[Row]) -> Result<()> {
    let (settings, ward, now) = (&workbook.settings, &workbook.ward, Utc::now());
    let stems = ward.nurses.iter().map(|nurse| file_stem(&nurse.name)).collect_vec();
    let namesakes = stems.iter().counts_by(|stem| key(stem));
    for (index, (nurse, row)) in ward.nurses.iter().zip(rows).enumerate() {
        let [of_ward, of_nurse] = [&ward.name, &nurse.name].map(|name| crc32fast::hash(key(name).as_bytes()));
        let suffix =
            if namesakes[&key(&stems[index])] > 1 { format!("-{of_nurse:08x}") } else { String::new() };
        let path = folder.join(format!("{}{suffix}.ics", stems[index]));
        let older = files::read(&path).unwrap_or_default();
        let mut calendar = Calendar::new();
        calendar.name(&format!("{}: {}", ward.name, nurse.name));
        for (day, &duty) in row.iter().enumerate() {
            let id = format!("{}-{of_nurse:08x}-{of_ward:08x}@wardplan", settings.date(day));
            let former = || workbook.cell(index, day).and_then(shift_of).or(older.contains(&id).then_some(0));
            let Some(shift) = shift_of(duty).or_else(former) else { continue };
            let (start, end) = workbook.clocks[shift].on(settings.date(day));
            let (summary, status) = match shift_of(duty) {
                Some(_) => (format!("{} shift, {}", ward.shifts[shift], ward.name), EventStatus::Confirmed),
                None => (format!("Cancelled shift, {}", ward.name), EventStatus::Cancelled),
            };
            let mut event = Event::new();
            event
                .uid(&id)
                .summary(&summary)
                .status(status)
                .timestamp(now)
                .sequence((now.timestamp() - EPOCH).max(0) as u32);
            calendar.push(event.starts(moment(start, settings.zone)).ends(moment(end, settings.zone)).done());
        }
        files::write(&path, &calendar.to_string())?;
    }
    Ok(())
}

/// Nothing in it can lead out of the folder, or be too long for a file name.
fn file_stem(name: &str) -> String {
    name.chars().take(50).map(|c| if c.is_alphanumeric() { c } else { '_' }).collect()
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
