//! The text form of INRC-I, parsed into the tree that the XML form gives.

use itertools::Itertools;

use crate::formats::tree::Node;
use crate::formats::{Mistake, Parsed, limit_values, quoted};

const HEADINGS: [&str; 12] = [
    "SCHEDULING_PERIOD",
    "SKILLS",
    "SHIFT_TYPES",
    "CONTRACTS",
    "PATTERNS",
    "EMPLOYEES",
    "DAY_OF_WEEK_COVER",
    "DATE_SPECIFIC_COVER",
    "DAY_OFF_REQUESTS",
    "DAY_ON_REQUESTS",
    "SHIFT_OFF_REQUESTS",
    "SHIFT_ON_REQUESTS",
];

/// A contract's limits in their order, each written as `(on|weight|value)`.
const LIMITS: [&str; 9] = [
    "MaxNumAssignments",
    "MinNumAssignments",
    "MaxConsecutiveWorkingDays",
    "MinConsecutiveWorkingDays",
    "MaxConsecutiveFreeDays",
    "MinConsecutiveFreeDays",
    "MaxConsecutiveWorkingWeekends",
    "MinConsecutiveWorkingWeekends",
    "MaxWorkingWeekendsInFourWeeks",
];

/// The rules that follow the definition of the weekend, each written as `(on|weight)`.
const SWITCHES: [&str; 5] = [
    "CompleteWeekends",
    "IdenticalShiftTypesDuringWeekend",
    "NoNightShiftBeforeFreeWeekend",
    "TwoFreeDaysAfterNightShifts",
    "AlternativeSkillCategory",
];

pub fn is_of(source: &str) -> bool {
    lines(source).next().is_some_and(|line| line.heading().is_some())
}

pub fn parse(source: &str) -> Parsed<Node> {
    limit_values(source, |line| line.split([',', '|', ' ']).count())?;
    let (mut fields, mut cover) = (Vec::new(), Vec::new());
    for section in sections(source)? {
        let list = |name, read: fn(&Line) -> Parsed<Node>| {
            Ok(Node::branch(name, section.line, section.lines.iter().map(read).try_collect()?))
        };
        match section.heading {
            "SCHEDULING_PERIOD" => {
                for line in &section.lines {
                    fields.extend(line.record("", &["ID", "StartDate", "EndDate"])?.children);
                }
            }
            "SKILLS" => fields.push(list("Skills", |line| Ok(line.leaf("Skill", line.text)))?),
            "SHIFT_TYPES" => fields.push(list("ShiftTypes", shift_type)?),
            "CONTRACTS" => fields.push(list("Contracts", contract)?),
            "PATTERNS" => fields.push(list("Patterns", pattern)?),
            "EMPLOYEES" => fields.push(list("Employees", employee)?),
            "DAY_OF_WEEK_COVER" => {
                cover.extend(list("", |line| demand(line, "DayOfWeekCover", "Day"))?.children)
            }
            "DATE_SPECIFIC_COVER" => {
                cover.extend(list("", |line| demand(line, "DateSpecificCover", "Date"))?.children)
            }
            "DAY_OFF_REQUESTS" => fields.push(list("DayOffRequests", |line| day_request(line, "DayOff"))?),
            "DAY_ON_REQUESTS" => fields.push(list("DayOnRequests", |line| day_request(line, "DayOn"))?),
            "SHIFT_OFF_REQUESTS" => {
                fields.push(list("ShiftOffRequests", |line| shift_request(line, "ShiftOff"))?)
            }
            _ => fields.push(list("ShiftOnRequests", |line| shift_request(line, "ShiftOn"))?),
        }
    }
    fields.push(Node::branch("CoverRequirements", 1, cover));
    Ok(Node::branch("SchedulingPeriod", 1, fields))
}

struct Section<'a> {
    heading: &'static str,
    line: usize,
    /// The number of lines, as the heading gives it.
    announced: &'a str,
    lines: Vec<Line<'a>>,
}

/// Every heading must be there with as many lines as it announces, or a file that was cut off would pass.
fn sections(source: &str) -> Parsed<Vec<Section<'_>>> {
    let mut sections: Vec<Section> = Vec::new();
    for line in lines(source) {
        match (line.heading(), sections.last_mut()) {
            (Some((heading, announced)), _) => {
                sections.push(Section { heading, line: line.number, announced, lines: Vec::new() })
            }
            (None, Some(section)) => section.lines.push(line),
            (None, None) => return Err(line.unexpected(HEADINGS[0])),
        }
    }
    if let Some(missing) = HEADINGS.iter().find(|&&name| sections.iter().all(|own| own.heading != name)) {
        return Err(Mistake::new(source.lines().count(), format_args!("the section {missing} is missing")));
    }
    for Section { heading, line, announced, lines } in &sections {
        if !announced.is_empty() && Node::leaf(heading, *line, announced).line_count()? != lines.len() {
            let found = lines.len();
            return Err(Mistake::new(
                *line,
                format_args!("{heading} announces {announced} lines, found {found}"),
            ));
        }
    }
    Ok(sections)
}

/// Without its closing semicolon.
struct Line<'a> {
    number: usize,
    text: &'a str,
}

fn lines(source: &str) -> impl Iterator<Item = Line<'_>> {
    let lines = (1..).zip(source.lines()).map(|(number, text)| Line { number, text: text.trim() });
    lines
        .map(|line| Line { text: line.text.trim_end_matches(';').trim_end(), ..line })
        .filter(|line| !line.text.is_empty() && !line.text.starts_with("//"))
}

impl<'a> Line<'a> {
    /// With the number after it. `EMPLOYEES` is published without its equals sign.
    fn heading(&self) -> Option<(&'static str, &'a str)> {
        let (word, rest) = self.text.split_once(['=', ' ', '\t']).unwrap_or((self.text, ""));
        let heading = HEADINGS.into_iter().find(|heading| heading.eq_ignore_ascii_case(word))?;
        Some((heading, rest.trim_start_matches(['=', ' ', '\t']))).filter(|_| !rest.contains(','))
    }

    fn unexpected(&self, expected: &str) -> Mistake {
        Mistake::new(self.number, format_args!("expected {expected}, found {}", quoted(self.text)))
    }

    fn leaf(&self, name: &str, text: &str) -> Node {
        Node::leaf(name, self.number, text)
    }

    fn values(&self, shape: &[&str]) -> Parsed<Vec<&'a str>> {
        let values = self.text.split(',').map(str::trim).collect_vec();
        if values.len() != shape.len() {
            return Err(self.unexpected(&format!("{} values ({})", shape.len(), shape.join(", "))));
        }
        Ok(values)
    }

    fn named(&self, name: &str, fields: &[&str], values: &[&str]) -> Node {
        let leaves = fields.iter().zip(values).map(|(field, value)| self.leaf(field, value));
        Node::branch(name, self.number, leaves.collect())
    }

    /// A value for each field.
    fn record(&self, name: &str, fields: &[&str]) -> Parsed<Node> {
        Ok(self.named(name, fields, &self.values(fields)?))
    }

    /// The same, followed by a count and that many skills.
    fn record_with_skills(&self, name: &str, fields: &[&str]) -> Parsed<Node> {
        let values = self.values(&[fields, &["number of skills", "skills"]].concat())?;
        let mut record = self.named(name, fields, &values);
        record.children.push(self.list("Skills", "Skill", values[fields.len()], values[fields.len() + 1])?);
        Ok(record)
    }

    fn list(&self, name: &str, item: &str, count: &str, words: &str) -> Parsed<Node> {
        self.counted(name, count, words.split_whitespace().map(|word| self.leaf(item, word)).collect())
    }

    fn counted(&self, name: &str, count: &str, items: Vec<Node>) -> Parsed<Node> {
        let count = self.leaf(name, count);
        if count.line_count()? != items.len() {
            return Err(count.unexpected(format_args!("{}, the number that are listed,", items.len())));
        }
        Ok(Node::branch(name, self.number, items))
    }

    /// The values of `(a|b)`.
    fn group<'b, const N: usize>(&self, name: &str, text: &'b str) -> Parsed<[&'b str; N]> {
        let inner = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        inner.and_then(|inner| inner.split('|').collect_array()).ok_or_else(|| {
            self.leaf(name, text).unexpected(format_args!("{N} values between `|`, in brackets,"))
        })
    }
}

fn shift_type(line: &Line) -> Parsed<Node> {
    line.record_with_skills("Shift", &["ID", "Description", "StartTime", "EndTime"])
}

fn employee(line: &Line) -> Parsed<Node> {
    line.record_with_skills("Employee", &["ID", "Name", "ContractID"])
}

fn contract(line: &Line) -> Parsed<Node> {
    let opening = ["ID", "Description", "SingleAssignmentPerDay"];
    let closing = ["number of patterns", "patterns"];
    let names = [&opening[..], &LIMITS, &["WeekendDefinition"], &SWITCHES, &closing].concat();
    let values = line.values(&names)?;
    let field = |(&name, &text): (&&str, &&str)| -> Parsed<Node> {
        let (value, attributes) = if LIMITS.contains(&name) {
            let [on, weight, value] = line.group(name, text)?;
            (value, vec![line.leaf("on", on), line.leaf("weight", weight)])
        } else if SWITCHES.contains(&name) || name == "SingleAssignmentPerDay" {
            let [on, weight] = line.group(name, text)?;
            (on, vec![line.leaf("weight", weight)])
        } else {
            (text, Vec::new())
        };
        Ok(Node { children: attributes, ..line.leaf(name, value) })
    };
    let (rules, patterns) = values.split_at(values.len() - closing.len());
    let mut fields: Vec<Node> = names.iter().zip(rules).map(field).try_collect()?;
    fields.push(line.list("UnwantedPatterns", "Pattern", patterns[0], patterns[1])?);
    Ok(Node::branch("Contract", line.number, fields))
}

/// `0, 1, 2 (L|Any) (D|Any)`
fn pattern(line: &Line) -> Parsed<Node> {
    let values = line.values(&["ID", "weight", "number of days, then the days"])?;
    let mut words = values[2].split_whitespace();
    let count = words.next().unwrap_or_default();
    let entry =
        |word| Ok(line.named("PatternEntry", &["ShiftType", "Day"], &line.group::<2>("PatternEntry", word)?));
    let mut pattern = line.named("Pattern", &["ID", "weight"], &values);
    pattern.children.push(line.counted("PatternEntries", count, words.map(entry).collect::<Parsed<_>>()?)?);
    Ok(pattern)
}

fn demand(line: &Line, name: &str, when: &str) -> Parsed<Node> {
    let values = line.values(&[when, "Shift", "Preferred"])?;
    let cover = line.named("Cover", &["Shift", "Preferred"], &values[1..]);
    Ok(Node::branch(name, line.number, vec![line.leaf(when, values[0]), cover]))
}

fn day_request(line: &Line, name: &str) -> Parsed<Node> {
    line.record(name, &["EmployeeID", "Date", "weight"])
}

fn shift_request(line: &Line, name: &str) -> Parsed<Node> {
    line.record(name, &["EmployeeID", "Date", "ShiftTypeID", "weight"])
}
