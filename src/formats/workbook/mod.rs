//! A ward manager's workbook: staff, contracts, shifts, demand, requests, rules and the roster, on real dates.

mod contracts;
pub mod convert;
mod demand;
mod fairness;
mod grid;
mod grid_writer;
mod layout;
mod patterns;
mod requests;
mod settings;
mod shifts;
mod staff;
pub mod template;
mod weights;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use chrono::{Days, NaiveDate};
pub use grid_writer::Figures;
pub use settings::Settings;

use self::contracts::Contract;
use self::grid::Grid;
use self::layout::{REQUESTS, STAFF};
use self::shifts::Shifts;
use self::staff::Staff;
use self::weights::Weights;
use super::sheets::{Book, Mistakes, Names, Value};
use crate::error::{Error, Result};
use crate::model::{
    ANYONE, Clock, Duties, Duty, Nurse, Past, Row, Shortfall, Slot, Topic, Ward, Weight, Wish,
};

const HARD_TOPICS: &[Topic] = &[
    Topic::MinimumCoverage,
    Topic::Leave,
    Topic::Fixed,
    Topic::Succession,
    Topic::WorkingTime,
    Topic::TotalAssignments,
    Topic::ShiftTotals,
    Topic::Consecutive,
    Topic::DaysOff,
    Topic::WorkingWeekends,
    Topic::CompleteWeekends,
    Topic::Patterns,
    Topic::Preferences,
    Topic::Surplus,
    Topic::Fairness,
];
const SOFT_TOPICS: &[Topic] = &[
    Topic::OptimalCoverage,
    Topic::Surplus,
    Topic::WorkingTime,
    Topic::TotalAssignments,
    Topic::ShiftTotals,
    Topic::Consecutive,
    Topic::DaysOff,
    Topic::WorkingWeekends,
    Topic::CompleteWeekends,
    Topic::Succession,
    Topic::Patterns,
    Topic::Preferences,
    Topic::Fairness,
];

pub struct Workbook {
    path: PathBuf,
    book: Book,
    pub settings: Settings,
    /// The whole period, without the roster's pins.
    pub ward: Ward,
    pub sources: Sources,
    /// By shift.
    pub clocks: Vec<Clock>,
    pub codes: Vec<String>,
    people: Names,
    grid: Grid,
}

/// The cells behind the ward's rules.
#[derive(Clone, Default)]
pub struct Sources {
    pub minimum: HashMap<Slot, String>,
    pub surplus: String,
    /// By nurse, in the order of her rules and of her wishes.
    pub rules: Vec<Vec<String>>,
    pub wishes: Vec<Vec<String>>,
}

impl Workbook {
    pub fn read(path: &Path) -> Result<Self> {
        Self::of(Book::read(path)?, path)
    }

    /// Every sheet is read even after a mistake, so that all are told at once.
    fn of(book: Book, path: &Path) -> Result<Self> {
        let mistakes = &Mistakes::default();
        let settings = Settings::read(&book, mistakes);
        let weights = Weights::read(&book, mistakes);
        let shifts = Shifts::read(&book, mistakes);
        let (contract_names, contracts) = Contract::read_all(&book, mistakes);
        let mut staff = Staff::read(&book, &contract_names, mistakes);
        let (demand, minimum) =
            demand::read(&book, &settings, &shifts, &mut staff.skills, &weights, mistakes);
        let requests = requests::read(&book, &shifts, &staff.people, &weights, mistakes);
        let patterns = patterns::read(&book, &settings, &shifts, &contract_names, mistakes);
        let grid = Grid::read(&book, &shifts, &staff.people, mistakes);
        mistakes.check(path)?;

        let is_unskilled = staff.nurses.iter().any(|(nurse, _)| nurse.skills.is_empty());
        let anyone = staff.skills.find(ANYONE).ok().or(is_unskilled.then(|| staff.skills.add(ANYONE)));
        let mut sources =
            Sources { minimum, surplus: weights.get(weights::Name::Surplus).1, ..Sources::default() };
        let (mut nurses, mut sizes) = (Vec::new(), Vec::new());
        for (index, (nurse, contract)) in staff.nurses.into_iter().enumerate() {
            let (wishes, wish_sources) = requests::wishes(&requests, index, &settings);
            let own = patterns
                .iter()
                .filter(|pattern| pattern.0.is_none_or(|only| only == contract))
                .map(|pattern| pattern.1.clone());
            let rules = contracts[contract]
                .rules(&settings, &shifts, &weights, &wishes)
                .into_iter()
                .chain(shifts.rules(&settings, &weights))
                .chain(own);
            let (rules, rule_sources) = rules.filter(|(rule, _)| rule.is_active()).unzip();
            let skills = itertools::sorted(
                nurse.skills.iter().copied().chain(anyone.filter(|skill| !nurse.skills.contains(skill))),
            )
            .collect();
            let past = Past { stretches: grid.history(index, settings.start), ..nurse.past };
            nurses.push(Nurse { name: nurse.name, skills, rules, wishes, past });
            sizes.push(contracts[contract].size(settings.days));
            sources.rules.push(rule_sources);
            sources.wishes.push(wish_sources);
        }
        let mut ward = Ward {
            name: settings.name.clone(),
            demand: demand(staff.skills.len()),
            shifts: shifts.names.all.clone(),
            skills: staff.skills.all,
            nurses,
            shortfall: Shortfall::PerNurse,
            crews: Vec::new(),
            stand_ins: Vec::new(),
            hard_topics: HARD_TOPICS,
            soft_topics: SOFT_TOPICS,
        };
        if let (Some(weight), source) = weights.get(weights::Name::Fairness) {
            let remembered = (settings.start - Days::new(fairness::MEMORY as u64), settings.start);
            let refused: Vec<_> = (0..sizes.len())
                .map(|nurse| requests::refused(&requests, nurse, &grid, remembered))
                .collect();
            for (index, rules) in fairness::rules(&ward, &settings, shifts.nights(), &sizes, &refused, weight)
                .into_iter()
                .enumerate()
            {
                sources.rules[index].extend(rules.iter().map(|_| source.clone()));
                ward.nurses[index].rules.extend(rules);
            }
        }
        let Shifts { clocks, codes, .. } = shifts;
        Ok(Self {
            path: path.into(),
            book,
            settings,
            ward,
            sources,
            clocks,
            codes,
            people: staff.people,
            grid,
        })
    }

    /// What the roster holds for a day of the period.
    pub fn cell(&self, nurse: usize, day: usize) -> Option<Duty> {
        self.grid.entry(nurse, self.settings.date(day)).map(|entry| entry.0)
    }

    /// The ward in which every filled cell is a hard wish.
    pub fn pinned(&self) -> (Ward, Sources) {
        let (mut ward, mut sources) = (self.ward.clone(), self.sources.clone());
        for (nurse, day) in itertools::iproduct!(0..ward.nurses.len(), 0..ward.days()) {
            if let Some((duty, address)) = self.grid.entry(nurse, self.settings.date(day)) {
                ward.nurses[nurse].wishes.push(Wish {
                    topic: Topic::Fixed,
                    day,
                    avoid: Duties::ANY - Duties::only(*duty),
                    weight: Weight::Hard,
                });
                sources.wishes[nurse].push(address.clone());
            }
        }
        (ward, sources)
    }

    pub fn person(&self, name: &str) -> Result<usize> {
        self.people.find(name).map_err(|cause| Error::in_file(&self.path, cause))
    }

    /// The same workbook, moved on to the period that follows.
    pub fn next_period(mut self) -> Result<Self> {
        self.settings.move_on(&mut self.book);
        let sheet = self
            .book
            .position(STAFF.sheet)
            .map(|index| &mut self.book.sheets[index])
            .expect("the sheet is required");
        for column in ["Shifts so far", "Weekends so far"]
            .map(|heading| STAFF.column(sheet, heading))
            .into_iter()
            .flatten()
        {
            (STAFF.header(sheet).unwrap_or(0) + 1..sheet.rows.len())
                .for_each(|row| sheet.set(row, column, Value::Empty));
        }
        Self::of(self.book, &self.path)
    }

    /// The same workbook with a row of sick leave for each absence.
    pub fn with_absences(mut self, absences: &[(usize, NaiveDate, NaiveDate)]) -> Result<Self> {
        for &(nurse, from, to) in absences {
            let name = self.ward.nurses[nurse].name.as_str().into();
            REQUESTS.append(
                &mut self.book,
                &[
                    ("Name", name),
                    ("Request", "sick".into()),
                    ("From", Value::Date(from)),
                    ("To", Value::Date(to)),
                ],
            );
        }
        Self::of(self.book, &self.path)
    }

    pub fn check_writable(&self, path: &Path) -> Result<()> {
        self.book.check_writable(path)
    }

    /// Writes all its sheets, with the roster's first days filled from `rows`.
    pub fn write(&self, path: &Path, rows: &[Row], figures: &Figures) -> Result<Vec<String>> {
        let mut book = self.book.clone();
        let roster = self.grid.sheet(self, rows, figures);
        book.sheets.retain(|sheet| sheet.name != roster.name);
        book.sheets.push(roster);
        layout::dress(&mut book);
        book.write(path)
    }

    /// Writes a workbook that was made rather than read, with an empty roster after any history.
    fn create(book: Book, path: &Path) -> Result<Self> {
        let workbook = Self::of(book, path)?;
        workbook.write(path, &[], &Figures::default())?;
        Ok(workbook)
    }
}
