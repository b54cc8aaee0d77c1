//! A row with its way through the automaton, so that a change to a few days is costed without walking it all.

use super::{BROKEN, Problem};
use crate::model::{Cost, Duty, Row};
use crate::pricing::Position;

/// A day and its new duty.
pub type Edit = (usize, Duty);

#[derive(Clone)]
pub struct Walk {
    nurse: usize,
    pub row: Row,
    pub cost: Cost,
    /// Before each day, and after the last.
    positions: Vec<Position>,
    /// The cost of the days before each position.
    spent: Vec<Cost>,
    /// Those of her totals.
    sums: Vec<u32>,
}

impl Walk {
    /// `None` if the row breaks a hard rule.
    pub fn new(problem: &Problem, nurse: usize, row: Row) -> Option<Self> {
        let (mut positions, mut spent) = (vec![problem.nurses[nurse].start.position], vec![0]);
        for (day, &duty) in row.iter().enumerate() {
            let (next, cost) = problem.step(nurse, day, positions[day], duty)?;
            positions.push(next);
            spent.push(spent[day] + cost);
        }
        let cost = problem.row_cost(nurse, &row);
        let sums = problem.start(nurse).totals.sums(&row).collect();
        (cost < BROKEN).then_some(Self { nurse, row, cost, positions, spent, sums })
    }

    /// One for each row of a roster.
    pub fn all(problem: &Problem, rows: &[Row]) -> Option<Vec<Self>> {
        rows.iter().enumerate().map(|(nurse, row)| Self::new(problem, nurse, row.clone())).collect()
    }

    /// What the edits, in order of day, would add to the cost; `None` if they break a hard rule.
    pub fn delta(&self, problem: &Problem, edits: &[Edit]) -> Option<Cost> {
        let days = self.row.len();
        let (mut delta, mut gained, mut left) = (0, 0, edits);
        while let Some(&(first, _)) = left.first() {
            let (mut day, mut position) = (first, self.positions[first]);
            // Once the new row is back at the old one's node, they agree until the next edit.
            while day == first || (day < days && position.node != self.positions[day].node) {
                let edit = left.first().filter(|edit| edit.0 == day);
                left = &left[usize::from(edit.is_some())..];
                let (next, cost) =
                    problem.step(self.nurse, day, position, edit.map_or(self.row[day], |edit| edit.1))?;
                (day, position, delta) = (day + 1, next, delta + cost);
            }
            delta -= self.spent[day] - self.spent[first];
            gained += position.count - self.positions[day].count;
        }
        let (tally, total) = (&problem.nurses[self.nurse].start.automaton.tally, self.positions[days].count);
        if gained != 0 {
            delta += tally.total(total + gained)? - tally.total(total)?;
        }
        Some(delta + self.delta_of_totals(problem, edits)?)
    }

    fn delta_of_totals(&self, problem: &Problem, edits: &[Edit]) -> Option<Cost> {
        let (Some(&(first, _)), Some(&(last, _))) = (edits.first(), edits.last()) else { return Some(0) };
        let totals = &problem.start(self.nurse).totals;
        let old = |day: usize| self.row[day];
        let new = |day: usize| edits.iter().find(|edit| edit.0 == day).map_or(self.row[day], |edit| edit.1);
        let mut delta = 0;
        for (total, &before) in totals.list.iter().zip(&self.sums) {
            let mut sum = before;
            for day in total.days.start.max(first)..total.days.end.min(last + 1 + total.measure.memory) {
                sum = sum + total.gain(day, &totals.past, new) - total.gain(day, &totals.past, old);
            }
            if sum != before {
                delta += total.cost(sum)? - total.cost(before)?;
            }
        }
        Some(delta)
    }

    /// The edits must have a delta.
    pub fn apply(&mut self, problem: &Problem, edits: &[Edit]) {
        *self = Self::new(problem, self.nurse, self.edited(edits)).expect("the edits keep the hard rules");
    }

    fn edited(&self, edits: &[Edit]) -> Row {
        let mut row = self.row.clone();
        edits.iter().for_each(|&(day, duty)| row[day] = duty);
        row
    }
}
