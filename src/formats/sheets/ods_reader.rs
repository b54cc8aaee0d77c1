//! Reading an `.ods` file as a stream. A few bytes of it can repeat a cell a billion times, so each cell is checked
//! against the limits before it takes any memory.

use std::collections::HashSet;
use std::io::{BufRead, BufReader};

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::grid::{Axis, Place};
use super::limits::{MOST_COLUMNS, MOST_ROWS, Room};
use super::value::{SECONDS_A_DAY, Stored};
use super::{Area, Attempt, Sheet, Value, packed};

/// As many characters as a cell of an `.xlsx` file can hold.
const LONGEST_GAP: usize = 32_767;

pub fn read(bytes: &[u8]) -> Attempt<Vec<Sheet>> {
    let mut archive = packed::open(bytes)?;
    let mut stream = Stream::new(BufReader::new(archive.by_name("content.xml")?));
    let (mut sheets, mut room) = (Vec::new(), Room::new());
    let (mut style, mut hiding_styles) = (None, HashSet::new());
    loop {
        let tag = match stream.next()? {
            Event::Start(tag) => tag,
            Event::End(end) if end.local_name().as_ref() == "document-content" => return Ok(sheets),
            _ => continue,
        };
        match tag.local_name().as_ref() {
            "style" => style = attribute(&tag, "style:name"),
            "table-properties" if attribute(&tag, "table:display").as_deref() == Some("false") => {
                hiding_styles.extend(style.take());
            }
            "table" => {
                let mut sheet = Sheet::new(&attribute(&tag, "table:name").unwrap_or_default(), Vec::new());
                sheet.is_hidden =
                    attribute(&tag, "table:style-name").is_some_and(|own| hiding_styles.contains(&own));
                read_table(&mut stream, &mut sheet, &mut room)?;
                sheets.push(sheet);
            }
            _ => {}
        }
    }
}

struct Stream<R> {
    reader: quick_xml::Reader<R>,
    buffer: Vec<u8>,
}

impl<R: BufRead> Stream<R> {
    fn new(source: R) -> Self {
        let mut reader = quick_xml::Reader::from_reader(source);
        reader.config_mut().expand_empty_elements = true;
        Self { reader, buffer: Vec::new() }
    }

    fn next(&mut self) -> Attempt<Event<'static>> {
        self.buffer.clear();
        match self.reader.read_event_into(&mut self.buffer)? {
            Event::Eof => Err("its content is cut short".into()),
            event => Ok(event.into_owned()),
        }
    }

    fn skip(&mut self, tag: &BytesStart) -> Attempt<()> {
        self.reader.read_to_end_into(tag.name(), &mut self.buffer)?;
        Ok(())
    }

    /// The paragraphs of a cell, without its comments and drawings.
    fn text_of_cell(&mut self) -> Attempt<String> {
        let (mut text, mut depth, mut paragraphs) = (String::new(), 0, 0);
        loop {
            match self.next()? {
                Event::Start(tag) if !tag.name().as_ref().starts_with("text:") => self.skip(&tag)?,
                Event::Start(tag) => {
                    depth += 1;
                    match tag.local_name().as_ref() {
                        "p" if paragraphs == 0 => paragraphs += 1,
                        "p" | "line-break" => text.push('\n'),
                        "tab" => text.push('\t'),
                        "s" => {
                            text +=
                                &" ".repeat(count(&tag, "text:c").min(LONGEST_GAP.saturating_sub(text.len())))
                        }
                        _ => {}
                    }
                }
                Event::Text(part) if depth > 0 => text += &part.xml10_content(),
                Event::CData(part) => text += &part.xml10_content(),
                Event::GeneralRef(entity) => text += &unescape(&format!("&{};", &*entity))?,
                Event::End(_) if depth == 0 => return Ok(text),
                Event::End(_) => depth -= 1,
                _ => {}
            }
        }
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag.try_get_attribute(name).ok()??;
    Some(unescape(&found.value).ok()?.into_owned())
}

/// An attribute that says how many, which is 1 unless stated.
fn count(tag: &BytesStart, name: &str) -> usize {
    let stated = attribute(tag, name).and_then(|text| text.parse::<u64>().ok());
    stated.map_or(1, |count| count.clamp(1, u32::MAX.into()) as usize)
}

fn read_table(stream: &mut Stream<impl BufRead>, sheet: &mut Sheet, room: &mut Room) -> Attempt<()> {
    let (mut rows, mut columns) = (0..0, 0..0);
    let next = |end: usize, count: usize| end..end.saturating_add(count);
    loop {
        let tag = match stream.next()? {
            Event::Start(tag) => tag,
            Event::End(end) if end.local_name().as_ref() == "table" => return Ok(()),
            _ => continue,
        };
        let is_hidden = || attribute(&tag, "table:visibility").is_some_and(|state| state != "visible");
        match tag.local_name().as_ref() {
            "table-column" => {
                columns = next(columns.end, count(&tag, "table:number-columns-repeated"));
                let hidden = columns.clone().take_while(|&column| column < MOST_COLUMNS);
                sheet.hidden.extend(
                    is_hidden().then_some(hidden).into_iter().flatten().map(|column| (Axis::Columns, column)),
                );
            }
            "table-row" => {
                (rows, columns) = (next(rows.end, count(&tag, "table:number-rows-repeated")), 0..0);
                let hidden = rows.clone().take_while(|&row| row < MOST_ROWS);
                sheet
                    .hidden
                    .extend(is_hidden().then_some(hidden).into_iter().flatten().map(|row| (Axis::Rows, row)));
            }
            "table-cell" | "covered-table-cell" => {
                columns = next(columns.end, count(&tag, "table:number-columns-repeated"));
                let cell = Repeated::of(&tag, stream.text_of_cell()?);
                if !cell.is_blank() {
                    let area = Area { rows: rows.clone(), columns: columns.clone() };
                    area.places().try_for_each(|place| cell.load(sheet, place, room))?;
                }
            }
            "shapes" => stream.skip(&tag)?,
            _ => {}
        }
    }
}

/// A cell that stands for any number of equal ones.
struct Repeated {
    stored: Stored,
    formula: Option<String>,
    /// The rows and the columns that it is merged over.
    span: (usize, usize),
}

impl Repeated {
    fn of(tag: &BytesStart, text: String) -> Self {
        let get = |name| attribute(tag, name);
        let formula =
            get("table:formula").map(|text| text.split_once('=').map_or(&*text, |cut| cut.1).to_owned());
        let number =
            get("office:value").and_then(|text| text.parse().ok()).filter(|number: &f64| number.is_finite());
        let stored = match (get("office:value-type").as_deref(), &formula) {
            _ if get("calcext:value-type").as_deref() == Some("error") => Some(Stored::Error(text.clone())),
            (Some("float" | "percentage" | "currency"), _) => number.map(Value::Number).map(Stored::Plain),
            (Some("date"), _) => get("office:date-value").as_deref().map(iso_8601),
            (Some("time"), _) => get("office:time-value").as_deref().map(iso_8601),
            (Some("boolean"), _) => get("office:boolean-value").map(|word| Stored::Boolean(word == "true")),
            (None, Some(formula)) if text.is_empty() => Some(Stored::Uncalculated(formula.clone())),
            _ => get("office:string-value").map(|text| Stored::Plain(text.as_str().into())),
        };
        Self {
            stored: stored.unwrap_or(Stored::Plain(text.as_str().into())),
            formula,
            span: (count(tag, "table:number-rows-spanned"), count(tag, "table:number-columns-spanned")),
        }
    }

    fn is_blank(&self) -> bool {
        self.stored == Stored::Plain(Value::Empty) && self.formula.is_none() && self.span == (1, 1)
    }

    fn load(&self, sheet: &mut Sheet, (row, column): Place, room: &mut Room) -> Attempt<()> {
        room.load(sheet, (row, column), self.stored.clone())?;
        if let Some(formula) = &self.formula {
            room.load_formula(sheet, (row, column), formula.clone())?;
        }
        if self.span != (1, 1) {
            room.load_merged(
                sheet,
                Area { rows: row..row + self.span.0, columns: column..column + self.span.1 },
            )?;
        }
        Ok(())
    }
}

/// A date, a moment, a time or a duration. Anything else stays text.
pub fn iso_8601(text: &str) -> Stored {
    let moment =
        NaiveDateTime::parse_and_remainder(text, "%Y-%m-%dT%H:%M:%S").map(|found| Stored::moment(found.0));
    let date = || NaiveDate::parse_and_remainder(text, "%Y-%m-%d").map(|found| Value::Date(found.0));
    let time = || NaiveTime::parse_and_remainder(text, "%H:%M:%S").map(|found| Value::Time(found.0));
    (moment.ok().or(seconds_of(text).map(Stored::time)))
        .unwrap_or_else(|| Stored::Plain(date().or(time()).unwrap_or(text.into())))
}

/// Of a duration such as `PT152H30M00S`.
fn seconds_of(text: &str) -> Option<f64> {
    let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
    let (mut rest, mut seconds) = (text.strip_prefix('P')?, 0.0);
    for (unit, length) in [('D', SECONDS_A_DAY), ('H', 3600.0), ('M', 60.0), ('S', 1.0)] {
        if let Some((number, after)) = rest.split_once(unit) {
            seconds += length * number.trim_start_matches('T').parse::<f64>().ok()?;
            rest = after;
        }
    }
    rest.is_empty().then_some(sign * seconds)
}
