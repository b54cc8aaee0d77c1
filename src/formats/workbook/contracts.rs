//! The Contracts sheet.

use itertools::Itertools;

use super::Settings;
use super::layout::{CONTRACTS, PER};
use super::shifts::Shifts;
use super::weights::{Name, Weights};
use crate::formats::sheets::{Book, Cell, Line, Mistakes, Names, Table};
use crate::formats::{LARGEST_NUMBER, MOST_NURSES};
use crate::model::{
    Count, Duties, Limit, Limits, Rule, Runs, SATURDAY, Streak, Topic, WEEK, Weight, Wish,
    greatest_common_divisor,
};

/// A minimum and a maximum as typed, with their cells.
pub struct Bounds {
    min: Option<f64>,
    max: Option<f64>,
    cells: String,
}

impl Bounds {
    fn read(min: Cell, max: Cell, number: impl Fn(&Cell) -> Option<f64>) -> Self {
        let cells = [min, max].iter().filter(|cell| !cell.is_blank()).map(Cell::address).join(", ");
        let bounds = Self { min: number(&min), max: number(&max), cells };
        if let Some((least, most)) = bounds.min.zip(bounds.max).filter(|(least, most)| least > most) {
            min.complain(format_args!("the minimum {least} is above its maximum {most}"));
        }
        bounds
    }

    pub fn of_days(line: &Line, min: &str, max: &str) -> Self {
        Self::read(line.get(min), line.get(max), |cell| cell.whole().map(f64::from))
    }

    fn of_total(line: &Line, min: &str, max: &str) -> Self {
        Self::read(line.get(min), line.get(max), |cell| cell.decimal(LARGEST_NUMBER))
    }

    /// The rule with each bound scaled by its factor and rounded outwards; it has no limits if it is off.
    pub fn rule(
        &self,
        (weight, source): (Option<Weight>, String),
        factors: (f64, f64),
        rule: impl FnOnce(Limits) -> Rule,
    ) -> (Rule, String) {
        const ROUNDING: f64 = 1e-6;
        let limit = |bound: Option<f64>| Some(Limit { bound: bound?.min(1e7) as u32, weight: weight? });
        let min = limit(self.min.map(|min| (min * factors.0 + ROUNDING).floor()));
        let max = limit(self.max.map(|max| (max * factors.1 - ROUNDING).ceil()));
        (rule(Limits { min, max }), format!("{}, {source}", self.cells))
    }
}

pub struct Contract {
    /// The days to which its totals refer, unless that is the period.
    per: Option<usize>,
    hours: Bounds,
    shifts: Bounds,
    nights: Bounds,
    weekends: Bounds,
    work: Bounds,
    rest: Bounds,
    /// The cell that asks for them.
    whole_weekends: Option<String>,
}

impl Contract {
    pub fn read_all(book: &Book, mistakes: &Mistakes) -> (Names, Vec<Self>) {
        let (table, mut names) =
            (Table::find(book, &CONTRACTS, mistakes), Names::new("contract", MOST_NURSES));
        names.is_complete = table.is_some();
        let lines = table.iter().flat_map(Table::lines);
        let contracts = lines
            .filter_map(|line| line.get("Contract").define(&mut names).map(|_| Self::read(&line)))
            .collect();
        (names, contracts)
    }

    fn read(line: &Line) -> Self {
        let whole = line.get("Whole weekends");
        Self {
            per: line
                .get("Per")
                .among(&Names::of("span", PER))
                .and_then(|per| [Some(WEEK), Some(4 * WEEK), None][per]),
            hours: Bounds::of_total(line, "Min hours", "Max hours"),
            shifts: Bounds::of_total(line, "Min shifts", "Max shifts"),
            nights: Bounds::of_total(line, "", "Max nights"),
            weekends: Bounds::of_total(line, "", "Max weekends"),
            work: Bounds::of_days(line, "Min days in a row", "Max days in a row"),
            rest: Bounds::of_days(line, "Min days off in a row", "Max days off in a row"),
            whole_weekends: whole.flag().filter(|&is_wanted| is_wanted).map(|_| whole.address()),
        }
    }

    /// About the shifts that it asks for in a day of a period of `days`, if it says.
    pub fn size(&self, days: usize) -> Option<f64> {
        const SHIFT_HOURS: f64 = 8.0;
        let most = |bounds: &Bounds| bounds.max.or(bounds.min);
        let shifts = most(&self.hours).map(|hours| hours / SHIFT_HOURS).or(most(&self.shifts))?;
        Some(shifts / self.per.unwrap_or(days) as f64)
    }

    /// A person's rules, each with its cells. Her leave lowers the least totals, and lifts the most days off in a row.
    pub fn rules(
        &self,
        settings: &Settings,
        shifts: &Shifts,
        weights: &Weights,
        wishes: &[Wish],
    ) -> Vec<(Rule, String)> {
        let leave = leave_days(wishes);
        let per = self.per.unwrap_or(settings.days) as f64;
        let factors = ((settings.days - leave) as f64 / per, settings.days as f64 / per);
        let step = greatest_common_divisor(shifts.clocks.iter().map(|clock| clock.minutes).chain([60]));
        let (per_hour, source) = weights.get(Name::Hours);
        let per_step = per_hour.map(|weight| {
            weight.soft().map_or(Weight::Hard, |weight| Weight::Soft((weight * step).div_ceil(60)))
        });
        let steps = f64::from(60 / step);
        let saturday = settings.first(SATURDAY);
        let streak = |topic, duties| move |limits| Streak::rule(topic, duties, limits, Runs::Ongoing);
        let rest = |limits: Limits| Limits { max: limits.max.filter(|_| leave == 0), ..limits };
        let mut rules = vec![
            self.hours.rule((per_step, source), (factors.0 * steps, factors.1 * steps), |limits| {
                Rule::Count(Count::time(shifts.clocks.iter().map(|clock| clock.minutes / step), step, limits))
            }),
            self.shifts
                .rule(weights.get(Name::Shifts), factors, |limits| Rule::Count(Count::assignments(limits))),
            self.nights.rule(weights.get(Name::Nights), factors, |limits| {
                Rule::Count(Count::days(Topic::ShiftTotals, shifts.nights(), limits))
            }),
            self.weekends.rule(weights.get(Name::Weekends), factors, |limits| {
                Rule::Count(Count::weekends(saturday, limits))
            }),
            self.work.rule(
                weights.get(Name::DaysInARow),
                (1.0, 1.0),
                streak(Topic::Consecutive, Duties::WORK),
            ),
            self.rest.rule(weights.get(Name::DaysOffInARow), (1.0, 1.0), |limits| {
                streak(Topic::DaysOff, Duties::REST)(rest(limits))
            }),
        ];
        if let ((Some(weight), source), Some(cell)) = (weights.get(Name::WholeWeekends), &self.whole_weekends)
        {
            rules.push((Rule::Count(Count::split_weekends(saturday, weight)), format!("{cell}, {source}")));
        }
        rules
    }
}

pub fn leave_days(wishes: &[Wish]) -> usize {
    wishes.iter().filter(|wish| wish.topic == Topic::Leave).map(|wish| wish.day).unique().count()
}
