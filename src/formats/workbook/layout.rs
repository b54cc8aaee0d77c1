//! The sheets of a workbook and their columns, with the other names that people give them.

use super::Version;
use crate::description::Part;

/// What a column holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Text,
    /// A name that this row defines, and lists elsewhere may hold.
    Name,
    /// A list of such names, or of skills.
    Names,
    /// Any other list.
    Words,
    Whole,
    Number,
    /// Such as 0.8 or 80%.
    Share,
    Hours,
    /// At most a day's.
    DayHours,
    /// Hours ahead or owed. A blank is 0, so that the next period fills it in.
    Balance,
    Date,
    Time,
    Flag,
    Weight,
    Per,
    Weekday,
    /// Weekdays and holidays.
    Days,
    /// One of some words, each with its other spellings.
    Choice(&'static [&'static [&'static str]]),
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Need {
    Nothing,
    /// The column must be there, but its cells may be blank.
    Heading,
    Value,
}

#[derive(Clone, Copy)]
pub struct Column {
    pub heading: &'static str,
    pub kind: Kind,
    pub need: Need,
    /// In an earlier workbook, a column of this name is the user's own.
    pub since: Version,
    pub synonyms: &'static [&'static str],
}

pub const fn column(heading: &'static str, kind: Kind) -> Column {
    Column { heading, kind, need: Need::Nothing, since: Version::One, synonyms: &[] }
}

impl Column {
    pub const fn filled(self) -> Self {
        Self { need: Need::Value, ..self }
    }

    const fn present(self) -> Self {
        Self { need: Need::Heading, ..self }
    }

    pub const fn or(self, synonyms: &'static [&'static str]) -> Self {
        Self { synonyms, ..self }
    }

    /// New in version 2, and unlike what people add for themselves.
    const fn added(self) -> Self {
        Self { since: Version::Unstated, ..self }
    }

    /// New in version 2, and something that people may have kept for themselves.
    const fn claimed(self) -> Self {
        Self { since: Version::Two, ..self }
    }

    /// Its key in the description.
    pub fn field(&self) -> String {
        self.heading.to_lowercase().replace(' ', "_")
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Presence {
    Required,
    Optional,
    /// New in version 2. From this version on it is read if its headings are ours.
    New(Version),
}

pub struct Layout {
    pub sheet: &'static str,
    pub synonyms: &'static [&'static str],
    pub presence: Presence,
    /// Stands above the header. Its first words never change, since they tell it from a title of the user's.
    pub note: &'static str,
    pub columns: &'static [Column],
}

pub const NAME: &[&str] =
    &["names", "person", "nurse", "staff", "employee", "staff name", "employee name", "full name"];
const FROM: &[&str] =
    &["start", "start date", "from date", "date from", "first day", "begin", "date", "starts"];
const TO: &[&str] =
    &["until", "till", "end", "end date", "to date", "date to", "last day", "through", "ends"];
const SHIFT: &[&str] = &["shifts", "shift name", "shift type"];
const WEIGHT: Column = column("Weight", Kind::Weight).or(&["penalty"]);

const LEVELS: &[&[&str]] = &[
    &["required", "min", "minimum", "at least", "needed"],
    &["wanted", "ideal", "optimal", "preferred", "desired"],
    &["at most", "max", "maximum", "most"],
    &["exactly", "exact"],
];
const MEANINGS: &[&[&str]] = &[
    &["off", "day off", "rest"],
    &["leave", "annual leave", "vacation"],
    &["sick", "sickness", "sick leave"],
    &["away", "study", "training"],
];
const PAIRINGS: &[&[&str]] =
    &[&["together", "always together"], &["apart", "never together", "not together", "separate"]];

pub const SETTINGS: Layout = Layout {
    sheet: "Settings",
    synonyms: &["setup", "options"],
    presence: Presence::Required,
    note: "Set the period here. Days before it, in the Roster sheet, are its history.",
    columns: &[column("Setting", Kind::Text).filled(), column("Value", Kind::Text).present()],
};
pub const STAFF: Layout = Layout {
    sheet: "Staff",
    synonyms: &["people", "nurses", "employees", "team", "personnel", "staff list"],
    presence: Presence::Required,
    note: "One row per person. Separate skills with commas. FTE is her share of the contract; From and To are her time in post.",
    columns: &[
        column("Name", Kind::Name).filled().or(NAME),
        column("Contract", Kind::Text).filled().or(&["contract type"]),
        column("Skills", Kind::Words).or(&["skill"]),
        column("Shifts so far", Kind::Whole),
        column("Weekends so far", Kind::Whole),
        column("FTE", Kind::Share).claimed().or(&["wte"]),
        column("From", Kind::Date).claimed().or(&["start", "start date", "first day", "joins", "starts"]),
        column("To", Kind::Date).claimed().or(&[
            "until",
            "end",
            "end date",
            "last day",
            "leaves",
            "leaving date",
        ]),
        column("Hours carried", Kind::Balance).added(),
    ],
};
pub const CONTRACTS: Layout = Layout {
    sheet: "Contracts",
    synonyms: &["contract types"],
    presence: Presence::Required,
    note: "Totals are per week, fortnight, 4 weeks, month, year or period, and are averages over the period. A cap for each week is a row of Limits.",
    columns: &[
        column("Contract", Kind::Name).filled().or(&["name", "contract type"]),
        column("Per", Kind::Per),
        column("Min hours", Kind::Hours),
        column("Max hours", Kind::Hours),
        column("Min shifts", Kind::Number),
        column("Max shifts", Kind::Number),
        column("Max nights", Kind::Number).or(&["max night shifts"]),
        column("Max weekends", Kind::Number).or(&["max working weekends"]),
        column("Min days in a row", Kind::Whole).or(&["min consecutive days", "min consecutive shifts"]),
        column("Max days in a row", Kind::Whole).or(&["max consecutive days", "max consecutive shifts"]),
        column("Min days off in a row", Kind::Whole).or(&["min consecutive days off"]),
        column("Max days off in a row", Kind::Whole).or(&["max consecutive days off"]),
        column("Whole weekends", Kind::Flag).or(&["complete weekends"]),
        column("Hours tolerance", Kind::Hours).added(),
    ],
};
pub const SHIFTS: Layout = Layout {
    sheet: "Shifts",
    synonyms: &["shift types"],
    presence: Presence::Required,
    note: "Code is what the roster shows. Fill in Hours if fewer count than the clock says. Covers lists the shifts that a long day stands in for.",
    columns: &[
        column("Shift", Kind::Name).filled().or(&["name", "shift name", "shift type"]),
        column("Start", Kind::Time).filled().or(&["start time", "starts", "begin", "from"]),
        column("End", Kind::Time).filled().or(&["end time", "ends", "finish", "to", "until"]),
        column("Code", Kind::Name).or(&["abbreviation"]),
        column("Hours", Kind::DayHours).or(&["paid hours"]),
        column("Not followed by", Kind::Names),
        column("Min in a row", Kind::Whole),
        column("Max in a row", Kind::Whole),
        column("Night", Kind::Flag).added(),
        column("Covers", Kind::Names).added(),
    ],
};
const CODES: Layout = Layout {
    sheet: "Codes",
    synonyms: &[],
    presence: Presence::New(Version::One),
    note: "Your own codes for the Roster and for Requests. Each means off, leave, sick or away, which is paid work off the ward.",
    columns: &[
        column("Code", Kind::Text).filled(),
        column("Means", Kind::Choice(MEANINGS)).filled().or(&["meaning"]),
        column("Hours", Kind::DayHours).or(&["paid hours"]),
        column("Start", Kind::Time),
        column("End", Kind::Time),
    ],
};
const DEMAND: Layout = Layout {
    sheet: "Demand",
    synonyms: &["cover", "coverage", "staffing", "requirements", "staffing levels"],
    presence: Presence::Required,
    note: "Required cover must be met; wanted cover is the ideal. A row without a skill asks for anyone, on top of the rows with one. Among counts people whatever post they fill.",
    columns: &[
        column("Shift", Kind::Names).filled().or(SHIFT),
        column("Mon", Kind::Whole).present().or(&["monday", "mo"]),
        column("Tue", Kind::Whole).present().or(&["tuesday", "tues", "tu"]),
        column("Wed", Kind::Whole).present().or(&["wednesday", "weds", "we"]),
        column("Thu", Kind::Whole).present().or(&["thursday", "thur", "thurs", "th"]),
        column("Fri", Kind::Whole).present().or(&["friday", "fr"]),
        column("Sat", Kind::Whole).present().or(&["saturday", "sa"]),
        column("Sun", Kind::Whole).present().or(&["sunday", "su"]),
        column("Level", Kind::Choice(LEVELS)),
        column("Skill", Kind::Text).or(&["skills"]),
        column("Among", Kind::Names).added(),
        column("Holiday", Kind::Whole).added().or(&["holidays", "public holiday", "bank holiday"]),
        WEIGHT.claimed(),
    ],
};
const EXCEPTIONS: Layout = Layout {
    sheet: "Exceptions",
    synonyms: &["demand exceptions"],
    presence: Presence::Optional,
    note: "Demand that replaces the weekday's on a date, or on every day up to the date in To. A blank level keeps the weekday's.",
    columns: &[
        column("Date", Kind::Date).filled().or(&["from", "start", "start date", "day"]),
        column("Shift", Kind::Names).filled().or(SHIFT),
        column("To", Kind::Date).or(TO),
        column("Skill", Kind::Text).or(&["skills"]),
        column("Required", Kind::Whole).or(&["min"]),
        column("Wanted", Kind::Whole).or(&["ideal", "optimal"]),
        column("At most", Kind::Whole).added().or(&["max"]),
        column("Among", Kind::Names).added(),
    ],
};
const HOLIDAYS: Layout = Layout {
    sheet: "Holidays",
    synonyms: &["public holidays", "bank holidays"],
    presence: Presence::New(Version::Two),
    note: "Public holidays take the Holiday column of Demand, and Fairness shares them out.",
    columns: &[column("Date", Kind::Date).filled(), column("Name", Kind::Text).or(&["holiday"])],
};
pub const REQUESTS: Layout = Layout {
    sheet: "Requests",
    synonyms: &[
        "leave",
        "annual leave",
        "vacation",
        "vacations",
        "absences",
        "absence",
        "sickness",
        "sick leave",
        "time off",
        "wishes",
        "preferences",
    ],
    presence: Presence::Optional,
    note: "Leave and sick are always kept. Off and work are wishes: for the whole day, or for the shift named. Without dates, a row holds on the weekdays in On.",
    columns: &[
        column("Name", Kind::Names).present().or(&["who", "names", "person", "nurse", "staff", "employee"]),
        column("Request", Kind::Text).filled().or(&["type", "kind", "request type", "leave type", "what"]),
        column("From", Kind::Date).or(FROM),
        column("To", Kind::Date).or(TO),
        column("Shift", Kind::Names).or(SHIFT),
        WEIGHT,
        column("On", Kind::Days).added().or(&["weekday", "weekdays"]),
    ],
};
const LIMITS: Layout = Layout {
    sheet: "Limits",
    synonyms: &[],
    presence: Presence::New(Version::One),
    note: "For each person of Who; blank is everybody. What is hours, shifts, nights, weekends, days off or shifts by name. Per is period, week, month or such as any 7 days.",
    columns: &[
        column("Who", Kind::Names).or(&["name", "person"]),
        column("What", Kind::Names).filled(),
        column("On", Kind::Days).or(&["weekday", "weekdays"]),
        column("Min", Kind::Hours).or(&["at least"]),
        column("Max", Kind::Hours).or(&["at most"]),
        column("Per", Kind::Per),
        WEIGHT,
    ],
};
const PAIRS: Layout = Layout {
    sheet: "Pairs",
    synonyms: &[],
    presence: Presence::New(Version::One),
    note: "Together: whenever Name works, someone of With has the same shift. Apart: they never share one. Without a weight it is hard.",
    columns: &[
        column("Name", Kind::Names).filled().or(&["who", "person"]),
        column("With", Kind::Names).present(),
        column("Rule", Kind::Choice(PAIRINGS)).filled(),
        column("Shift", Kind::Names).or(SHIFT),
        column("From", Kind::Date).or(FROM),
        column("To", Kind::Date).or(TO),
        WEIGHT,
    ],
};
pub const RULES: Layout = Layout {
    sheet: "Rules",
    synonyms: &["weights", "penalties"],
    presence: Presence::Optional,
    note: "A weight is the penalty for each unit by which a rule is missed. Write hard to forbid that, or off to drop the rule.",
    columns: &[column("Rule", Kind::Text).filled(), WEIGHT.filled()],
};
const PATTERNS: Layout = Layout {
    sheet: "Patterns",
    synonyms: &["unwanted patterns"],
    presence: Presence::Optional,
    note: "Unwanted runs of days, such as: Night, off, work. A day is a shift, off, work or any; Early or Late and not Night work too.",
    columns: &[
        column("Pattern", Kind::Words).filled(),
        WEIGHT.filled(),
        column("Starts on", Kind::Weekday),
        column("Contract", Kind::Text),
    ],
};
pub const ROSTER: Layout = Layout {
    sheet: "Roster",
    synonyms: &["rota", "schedule", "off duty", "duty roster", "shift plan"],
    presence: Presence::Optional,
    note: "Filled cells are kept, and - is a day off. Clear a cell to have it planned. Totals and cover are as last planned.",
    columns: &[column("Name", Kind::Text).or(NAME)],
};

/// In the order of a new workbook.
pub const SHEETS: [&Layout; 14] = [
    &SETTINGS,
    &STAFF,
    &CONTRACTS,
    &SHIFTS,
    &CODES,
    &DEMAND,
    &EXCEPTIONS,
    &HOLIDAYS,
    &REQUESTS,
    &LIMITS,
    &PAIRS,
    &RULES,
    &PATTERNS,
    &ROSTER,
];

/// The sheets that hold a list of the description, with an item in each row.
pub const LISTS: [(Part, &Layout); 11] = [
    (Part::STAFF, &STAFF),
    (Part::CONTRACTS, &CONTRACTS),
    (Part::SHIFTS, &SHIFTS),
    (Part::CODES, &CODES),
    (Part::DEMAND, &DEMAND),
    (Part::EXCEPTIONS, &EXCEPTIONS),
    (Part::HOLIDAYS, &HOLIDAYS),
    (Part::REQUESTS, &REQUESTS),
    (Part::LIMITS, &LIMITS),
    (Part::PAIRS, &PAIRS),
    (Part::PATTERNS, &PATTERNS),
];

impl Layout {
    pub fn is_note(&self, text: &str) -> bool {
        text.split(' ').take(3).eq(self.note.split(' ').take(3))
    }
}
