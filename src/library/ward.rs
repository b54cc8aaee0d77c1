//! A real ward, and what its manager asks of it.

use std::fmt::{self, Display};
use std::path::Path;
use std::sync::Arc;

use chrono::NaiveDate;
use itertools::Itertools;

use super::{Plan, Solver};
use crate::document::Document;
use crate::error::Result;
use crate::formats::json;
use crate::planning::{self, repair, suggest};
use crate::report::manager::{self, Told};
use crate::run::Effort;
use crate::stages::Job;

/// What messages call a ward that came from no file.
const NAMELESS: &str = "ward";

/// A real ward: its people, shifts, demand and rules, and its roster as far as it is filled.
///
/// It never changes. What would change it gives a new one.
///
/// ```
/// use serde_json::json;
/// use wardplan::{Absence, Solver, Ward};
///
/// let description = json!({
///     "version": 2,
///     "settings": {"start": "2027-01-04", "end": "2027-01-10"},
///     "staff": [{"name": "Ana", "contract": "Part"}, {"name": "Ben", "contract": "Part"}],
///     "contracts": [{"contract": "Part", "max_shifts": 2}],
///     "shifts": [{"shift": "Day", "start": "08:00", "end": "16:00"}],
///     "demand": [{"shift": "Day", "mon": 1, "tue": 1, "wed": 1}],
///     "rules": {"over_cover": 1},
/// });
/// let solver = Solver::new("lafo")?.iterations(5);
/// let plan = Ward::parse(&description.to_string())?.plan(&solver)?;
/// assert_eq!(plan.assignments().count(), 3);
///
/// let (monday, sunday) = ("2027-01-04".parse()?, "2027-01-10".parse()?);
/// let mended = plan.ward()?.replan(&[Absence::new("Ana", monday, sunday)], None, &solver)?;
/// assert!(mended.assignments().all(|work| work.nurse == "Ben"));
///
/// // A weekly method takes INRC-II alone.
/// assert!(plan.ward()?.plan(&Solver::new("lookahead")?).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Ward {
    pub(super) document: Arc<Document>,
}

/// Days on which somebody is unexpectedly away. They become sick leave.
#[derive(Clone)]
pub struct Absence(repair::Absence);

impl Absence {
    /// Both days are part of it.
    pub fn new(name: &str, first: NaiveDate, last: NaiveDate) -> Self {
        Self(repair::Absence { name: name.into(), from: first, to: last })
    }
}

/// Who could take each shift that absences vacate. It displays as `replan --suggest` prints it.
pub struct Suggestions(Told);

impl Suggestions {
    /// The list that `replan --suggest --json` prints under `suggestions`.
    pub fn to_json(&self) -> String {
        self.0.json.to_string()
    }
}

impl Display for Suggestions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.text)
    }
}

impl Ward {
    /// Reads an `.xlsx`, `.ods` or `.json` file, or a folder of CSV files.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Document::read(path.as_ref()).map(Self::new)
    }

    /// The same, moved on as by [`Ward::next_period`]. The file's own period may still name people who have left.
    pub fn read_next(path: impl AsRef<Path>) -> Result<Self> {
        Document::read_next(path.as_ref()).map(Self::new)
    }

    /// From the text of the JSON form.
    pub fn parse(text: &str) -> Result<Self> {
        let name = Path::new(NAMELESS);
        Document::of(name, json::read(name, text)?).map(Self::new)
    }

    /// The same, but in this ward's workbook, so that writing it keeps the user's own sheets and formats.
    pub fn revised(&self, text: &str) -> Result<Self> {
        self.document.revised(json::read(Path::new(NAMELESS), text)?).map(Self::new)
    }

    /// The period that follows, with this one's roster as its history.
    pub fn next_period(&self) -> Result<Self> {
        self.document.next_period().map(Self::new)
    }

    pub(super) fn new(document: Document) -> Self {
        Self { document: Arc::new(document) }
    }

    /// What was left alone, or may not mean what was intended.
    pub fn notes(&self) -> Vec<String> {
        self.document.notes()
    }

    /// The JSON form.
    pub fn to_json(&self) -> String {
        json::text(&self.document.real.description)
    }

    /// Writes an `.xlsx` or `.json` file, or else a folder of CSV files. Returns notes on what was not carried over.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        self.document.write(path.as_ref(), None)
    }

    /// Scores the roster as it is filled.
    pub fn check(&self) -> Plan {
        Plan::checked(self.clone(), planning::check(&self.document.real))
    }

    /// Fills the roster's blank cells with a static method, for which the command line takes `lafo`.
    ///
    /// Where no roster keeps the hard rules, the plan breaks few of them, and [`Plan::obstacle`] says why.
    pub fn plan(&self, solver: &Solver) -> Result<Plan> {
        let Document { name, real, .. } = &*self.document;
        let plan = planning::plan(real, &solver.static_job(real.ward.weeks())?);
        Ok(Plan::planned(self.clone(), plan.map_err(|error| error.about(name))?))
    }

    /// Repairs a planned roster with the fewest changes. Days before `from` stay, by default those before the absences.
    pub fn replan(&self, absences: &[Absence], from: Option<NaiveDate>, solver: &Solver) -> Result<Plan> {
        let job = solver.static_job(self.document.real.ward.weeks())?;
        let job = Job { effort: job.effort.or(Some(Effort::Seconds(repair::SECONDS))), ..job };
        let (ward, from) = self.with_absences(absences, from)?;
        let repair = repair::repair(&ward.document.real, from, &job);
        Ok(Plan::repaired(ward, repair.map_err(|error| error.about(&self.document.name))?))
    }

    /// Ranks those who could take each vacated shift without another change.
    pub fn suggest(&self, absences: &[Absence], from: Option<NaiveDate>) -> Result<Suggestions> {
        let (ward, from) = self.with_absences(absences, from)?;
        let real = &ward.document.real;
        Ok(Suggestions(manager::suggestions(real, &suggest::vacancies(real, from))))
    }

    /// With the first day that may change.
    fn with_absences(&self, absences: &[Absence], from: Option<NaiveDate>) -> Result<(Self, usize)> {
        let absences = absences.iter().map(|absence| absence.0.clone()).collect_vec();
        let prepared = repair::prepare(&self.document.real, &absences, from);
        let (description, from) = prepared.map_err(|error| error.about(&self.document.name))?;
        Ok((Self::new(self.document.revised(description)?), from))
    }
}
