//! The text syntax, parsed into the tree that the JSON files give.

use std::iter::Peekable;

use itertools::Itertools;

use super::Kind;
use super::scenario::RANGES;
use crate::formats::tree::Node;
use crate::formats::{Mistake, Parsed, limit_values, quoted};
use crate::model::WEEKDAYS;

const OPENINGS: [(&str, Kind); 4] = [
    ("SCENARIO", Kind::Scenario),
    ("WEEK_DATA", Kind::Week),
    ("HISTORY", Kind::History),
    ("SOLUTION", Kind::Solution),
];

pub const HISTORY_FIELDS: [&str; 7] = [
    "nurse",
    "numberOfAssignments",
    "numberOfWorkingWeekends",
    "lastAssignedShiftType",
    "numberOfConsecutiveAssignments",
    "numberOfConsecutiveWorkingDays",
    "numberOfConsecutiveDaysOff",
];
pub const REQUEST_FIELDS: [&str; 3] = ["nurse", "shiftType", "day"];
const ASSIGNMENT_FIELDS: [&str; 4] = ["nurse", "day", "shiftType", "skill"];

pub fn is_separator(c: char) -> bool {
    c.is_whitespace() || "(),=".contains(c)
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_separator).filter(|word| !word.is_empty())
}

/// Parses the file as the kind that its first word names, so that a mix-up of files gets its own message.
pub fn parse(source: &str, expected: Kind) -> Parsed<Node> {
    limit_values(source, |line| words(line).count())?;
    let lines = (1..).zip(source.lines()).map(|(number, text)| Line {
        number,
        text: text.trim(),
        words: words(text).collect(),
    });
    let lines: Box<dyn Iterator<Item = Line>> = Box::new(lines.filter(|line| !line.words.is_empty()));
    let mut reader = Reader { lines: lines.peekable(), last: 1 };
    let named = OPENINGS.into_iter().find(|(keyword, _)| reader.is_at(keyword));
    let fields = match named.map_or(expected, |(_, kind)| kind) {
        Kind::Scenario => reader.scenario(),
        Kind::Week => reader.week(),
        Kind::History => reader.history(),
        Kind::Solution => reader.solution(),
    };
    Ok(Node::branch("", 1, fields?))
}

struct Line<'a> {
    number: usize,
    text: &'a str,
    words: Vec<&'a str>,
}

impl Line<'_> {
    fn unexpected(&self, expected: &str) -> Mistake {
        Mistake::new(self.number, format_args!("expected {expected}, found {}", quoted(self.text)))
    }

    fn leaves(&self, names: &[impl AsRef<str>]) -> Vec<Node> {
        names
            .iter()
            .zip(&self.words)
            .map(|(name, word)| Node::leaf(name.as_ref(), self.number, word))
            .collect()
    }

    /// A word for each name.
    fn record(&self, names: &[impl AsRef<str>], shape: &str) -> Parsed<Node> {
        if self.words.len() != names.len() {
            return Err(self.unexpected(shape));
        }
        Ok(Node::branch("", self.number, self.leaves(names)))
    }

    /// A word for each name, then a count and that many items of a list.
    fn record_with_list(&self, names: &[&str], list: &str, shape: &str) -> Parsed<Node> {
        let items = match self.words.get(names.len()..) {
            Some([count, items @ ..]) if count.parse() == Ok(items.len()) => items,
            _ => return Err(self.unexpected(shape)),
        };
        let mut fields = self.leaves(names);
        fields.push(Node::branch(
            list,
            self.number,
            items.iter().map(|item| Node::leaf(list, self.number, item)).collect(),
        ));
        Ok(Node::branch("", self.number, fields))
    }
}

struct Reader<'a> {
    lines: Peekable<Box<dyn Iterator<Item = Line<'a>> + 'a>>,
    /// The number of the last line taken.
    last: usize,
}

impl<'a> Reader<'a> {
    fn scenario(&mut self) -> Parsed<Vec<Node>> {
        let ends = |ranges: &[(&str, &str)]| {
            ranges
                .iter()
                .flat_map(|(stem, _)| [format!("minimum{stem}"), format!("maximum{stem}")])
                .collect_vec()
        };
        let shift_fields = [vec!["id".to_owned()], ends(&RANGES[..1])].concat();
        let weekend_fields =
            ["maximumNumberOfWorkingWeekends", "completeWeekends"].map(String::from).to_vec();
        let contract_fields = [vec!["id".to_owned()], ends(&RANGES[1..]), weekend_fields].concat();
        const SUCCESSIONS: &str = "FORBIDDEN_SHIFT_TYPES_SUCCESSIONS";
        Ok(vec![
            self.setting("SCENARIO", "id")?,
            self.setting("WEEKS", "numberOfWeeks")?,
            self.counted("SKILLS", "skills", Some("SHIFT_TYPES"), |line| {
                Ok(line.record(&["skill"], "one skill name")?.children.remove(0))
            })?,
            self.counted("SHIFT_TYPES", "shiftTypes", Some(SUCCESSIONS), |line| {
                line.record(&shift_fields, "a shift type as `name (min,max)`")
            })?,
            self.section(SUCCESSIONS, "forbiddenShiftTypeSuccessions", Some("CONTRACTS"), |line| {
                let shape = "a shift type, a count and that many shift types";
                line.record_with_list(&["precedingShiftType"], "succeedingShiftTypes", shape)
            })?,
            self.counted("CONTRACTS", "contracts", Some("NURSES"), |line| {
                line.record(
                    &contract_fields,
                    "a contract as `name (min,max) (min,max) (min,max) weekends complete`",
                )
            })?,
            self.counted("NURSES", "nurses", None, |line| {
                line.record_with_list(
                    &["id", "contract"],
                    "skills",
                    "a nurse, her contract, a count and that many skills",
                )
            })?,
        ])
    }

    fn week(&mut self) -> Parsed<Vec<Node>> {
        self.heading("WEEK_DATA", 1)?;
        let mut fields = self.record(&["scenario"], "the scenario's id")?;
        fields.push(self.section("REQUIREMENTS", "requirements", Some("SHIFT_OFF_REQUESTS"), |line| {
            let names =
                ["shiftType", "skill"].into_iter().chain(["minimum", "optimal"].repeat(WEEKDAYS.len()));
            let mut record =
                line.record(&names.collect_vec(), "a shift type, a skill and seven `(min,opt)`")?;
            let mut numbers = record.children.split_off(2).into_iter();
            let day = |day| {
                Node::branch(&format!("requirementOn{day}"), line.number, numbers.by_ref().take(2).collect())
            };
            record.children.extend(WEEKDAYS.map(day));
            Ok(record)
        })?);
        fields.push(self.counted("SHIFT_OFF_REQUESTS", "shiftOffRequests", None, |line| {
            line.record(&REQUEST_FIELDS, "a request as `nurse shift day`")
        })?);
        Ok(fields)
    }

    fn history(&mut self) -> Parsed<Vec<Node>> {
        self.heading("HISTORY", 1)?;
        let mut fields = self.record(&["week", "scenario"], "the week's index and the scenario's id")?;
        fields.push(self.section("NURSE_HISTORY", "nurseHistory", None, |line| {
            line.record(&HISTORY_FIELDS, "a nurse, two totals, her last shift and three streaks")
        })?);
        Ok(fields)
    }

    /// Exactly the announced number of assignments is read, as the official tools do.
    fn solution(&mut self) -> Parsed<Vec<Node>> {
        self.heading("SOLUTION", 1)?;
        let mut fields = self.record(&["week", "scenario"], "the week's index and the scenario's id")?;
        let announced = self.setting("ASSIGNMENTS", "ASSIGNMENTS")?;
        let count = announced.line_count()?;
        let mut assignments = Vec::new();
        for index in 1..=count {
            let shape = format!("assignment {index} of {count} as `nurse day shift skill`");
            assignments.push(self.next(&shape)?.record(&ASSIGNMENT_FIELDS, &shape)?);
        }
        fields.push(Node::branch("assignments", announced.line, assignments));
        let extra = self.lines.next().filter(|line| line.words.len() == ASSIGNMENT_FIELDS.len());
        fields.extend(extra.map(|line| Node::leaf("ignored", line.number, "")));
        Ok(fields)
    }

    fn is_at(&mut self, keyword: &str) -> bool {
        self.lines
            .peek()
            .is_some_and(|line| line.words.len() <= 2 && line.words[0].eq_ignore_ascii_case(keyword))
    }

    fn next(&mut self, expected: &str) -> Parsed<Line<'a>> {
        let line = self.lines.next();
        let line = line.ok_or_else(|| {
            Mistake::new(self.last, format_args!("expected {expected}, found the end of the file"))
        })?;
        self.last = line.number;
        Ok(line)
    }

    fn record(&mut self, names: &[&str], shape: &str) -> Parsed<Vec<Node>> {
        Ok(self.next(shape)?.record(names, shape)?.children)
    }

    fn heading(&mut self, keyword: &str, words: usize) -> Parsed<Line<'a>> {
        let shape = if words == 1 { format!("`{keyword}`") } else { format!("`{keyword} = ...`") };
        let is_right = self.is_at(keyword);
        let line = self.next(&shape)?;
        if is_right && line.words.len() == words { Ok(line) } else { Err(line.unexpected(&shape)) }
    }

    /// `KEYWORD = value`
    fn setting(&mut self, keyword: &str, name: &str) -> Parsed<Node> {
        let line = self.heading(keyword, 2)?;
        Ok(Node::leaf(name, line.number, line.words[1]))
    }

    /// A bare heading and the lines up to the next one.
    fn section(
        &mut self,
        keyword: &str,
        name: &str,
        until: Option<&str>,
        item: impl Fn(&Line) -> Parsed<Node>,
    ) -> Parsed<Node> {
        let line = self.heading(keyword, 1)?.number;
        Ok(Node::branch(name, line, self.items(until, item)?))
    }

    /// A heading with a count, and that many lines.
    fn counted(
        &mut self,
        keyword: &str,
        name: &str,
        until: Option<&str>,
        item: impl Fn(&Line) -> Parsed<Node>,
    ) -> Parsed<Node> {
        let announced = self.setting(keyword, keyword)?;
        let (count, items) = (announced.line_count()?, self.items(until, item)?);
        if items.len() != count {
            return Err(announced
                .mistake(format_args!("{keyword} announces {count} lines, but {} follow", items.len())));
        }
        Ok(Node::branch(name, announced.line, items))
    }

    fn items(&mut self, until: Option<&str>, item: impl Fn(&Line) -> Parsed<Node>) -> Parsed<Vec<Node>> {
        let mut items = Vec::new();
        while self.lines.peek().is_some() && !until.is_some_and(|keyword| self.is_at(keyword)) {
            let line = self.next("another line")?;
            let is_misspelt_heading =
                |keyword: &&str| crate::formats::nearest(line.words[0], [*keyword]).is_some();
            items.push(item(&line).map_err(|mistake| match until.filter(is_misspelt_heading) {
                Some(keyword) => line.unexpected(&format!("`{keyword}`")),
                None => mistake,
            })?);
        }
        Ok(items)
    }
}
