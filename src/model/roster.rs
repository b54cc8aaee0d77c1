//! Who works when, and as what.

use itertools::Itertools;

use super::{OFF, Row, Slot, duty_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Post {
    pub shift: usize,
    pub skill: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Assignment {
    pub nurse: usize,
    pub day: usize,
    pub post: Post,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Roster {
    /// By nurse and day.
    cells: Vec<Vec<Option<Post>>>,
    /// Assignments that a later one on the same day pushed out. Only a roster from a file has any.
    doubles: Vec<Assignment>,
    /// The posts on other shifts that nurses fill as stand-ins.
    further: Vec<Assignment>,
}

impl Roster {
    pub fn empty(nurses: usize, days: usize) -> Self {
        Self { cells: vec![vec![None; days]; nurses], doubles: Vec::new(), further: Vec::new() }
    }

    pub fn assign(&mut self, assignment: Assignment) {
        let Assignment { nurse, day, post } = assignment;
        if let Some(post) = self.cells[nurse][day].replace(post) {
            self.doubles.push(Assignment { nurse, day, post });
        }
    }

    /// Lets a nurse count in a post of a shift that her own [stands in for](super::StandIn).
    pub fn stand_in(&mut self, assignment: Assignment) {
        self.further.push(assignment);
    }

    pub fn days(&self) -> usize {
        self.cells.first().map_or(0, Vec::len)
    }

    pub fn post(&self, nurse: usize, day: usize) -> Option<Post> {
        self.cells[nurse][day]
    }

    pub fn row(&self, nurse: usize) -> Row {
        self.cells[nurse].iter().map(|cell| cell.map_or(OFF, |post| duty_of(post.shift))).collect()
    }

    pub fn rows(&self) -> Vec<Row> {
        (0..self.cells.len()).map(|nurse| self.row(nurse)).collect()
    }

    pub fn doubles(&self) -> &[Assignment] {
        &self.doubles
    }

    /// Every assignment, the doubles first.
    pub fn assignments(&self) -> impl Iterator<Item = Assignment> {
        let kept = self.cells.iter().enumerate().flat_map(|(nurse, cells)| {
            cells
                .iter()
                .enumerate()
                .filter_map(move |(day, cell)| cell.map(|post| Assignment { nurse, day, post }))
        });
        self.doubles.iter().copied().chain(kept)
    }

    /// Tells the number of nurses in a slot.
    pub fn staffing(&self) -> impl Fn(Slot) -> u32 + use<> {
        let filled = self.assignments().chain(self.further.iter().copied());
        let counts = filled.counts_by(|a| Slot { day: a.day, shift: a.post.shift, skill: a.post.skill });
        move |slot| counts.get(&slot).map_or(0, |&count| count as u32)
    }

    /// The rosters of consecutive periods as one.
    pub fn joined(nurses: usize, periods: &[Self]) -> Self {
        let mut joined = Self::empty(nurses, periods.iter().map(Self::days).sum());
        let mut first = 0;
        for period in periods {
            period.assignments().for_each(|a| joined.assign(Assignment { day: first + a.day, ..a }));
            first += period.days();
        }
        joined
    }

    /// Consecutive periods of `days` each.
    pub fn split(&self, days: usize) -> Vec<Self> {
        let mut periods = vec![Self::empty(self.cells.len(), days); self.days() / days];
        self.assignments().for_each(|a| periods[a.day / days].assign(Assignment { day: a.day % days, ..a }));
        periods
    }
}
