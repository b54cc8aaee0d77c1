//! A row as a column of the master problem: the cells and quotas that it counts in, and its weight.

use itertools::{EitherOrBoth, Itertools};

use super::Problem;
use crate::model::{Duty, OFF, Row};

/// The prices that a step reads and moves: those of one channel, and of all quotas.
pub struct Market<'a> {
    pub prices: &'a mut [f32],
    pub quotas: &'a mut [f32],
    pub penalty: f32,
    pub future_likelihood: f32,
}

impl Market<'_> {
    pub fn likelihood(&self, segment: usize) -> f32 {
        if segment == 0 { 1.0 } else { self.future_likelihood }
    }
}

#[derive(Clone)]
pub struct Column {
    pub row: Row,
    pub weight: f32,
    /// The cells that she works in, within her channel. They ascend.
    cells: Box<[u32]>,
    /// The quotas that she counts in, each with the amount. They ascend.
    ties: Box<[(u32, f32)]>,
    /// Whether each shift is one cell, and there are no ties.
    is_plain: bool,
    pub cost: f32,
    /// As of the last look at its pool. Without futures it is right only up to a constant.
    pub reduced_cost: f32,
    /// The rounds for which it has had no weight.
    pub idle: u8,
}

impl Column {
    /// Crews are known only for the first segment.
    pub fn new(problem: &Problem, nurse: usize, segment: usize, row: Row, cost: f32) -> Self {
        let mut cells = Vec::with_capacity(row.len());
        problem.cells.of_row(&row, segment).for_each(|cell| cells.push(cell as u32));
        let ties: Box<[_]> = match segment {
            0 => {
                problem.crews.ties_in(nurse, &row).map(|tie| (tie.quota as u32, tie.amount as f32)).collect()
            }
            _ => Box::default(),
        };
        let is_plain = ties.is_empty() && problem.ward.stand_ins.is_empty();
        Self { row, weight: 0.0, cells: cells.into(), ties, is_plain, cost, reduced_cost: 0.0, idle: 0 }
    }

    pub fn cells(&self) -> &[u32] {
        &self.cells
    }

    /// `prices` are those of her channel.
    pub fn reduced_cost(&self, prices: &[f32], quotas: &[f32]) -> f32 {
        // Four sums, so that no addition waits for the one before.
        let (blocks, rest) = self.cells.as_chunks::<4>();
        let mut sums = [rest.iter().map(|&cell| prices[cell as usize]).sum(), 0.0, 0.0, 0.0];
        for block in blocks {
            sums.iter_mut().zip(block).for_each(|(sum, &cell)| *sum += prices[cell as usize]);
        }
        self.cost - sums.iter().sum::<f32>() - self.earned_in(quotas)
    }

    pub fn earned_in(&self, quotas: &[f32]) -> f32 {
        self.ties.iter().map(|&(quota, amount)| amount * quotas[quota as usize]).sum()
    }

    pub fn gain(&mut self, weight: f32, market: &mut Market) {
        self.weight += weight;
        self.add_to(-market.penalty * weight, market.prices, market.quotas);
    }

    /// Adds a multiple of the column to values for her channel and for the quotas.
    pub fn add_to(&self, factor: f32, cells: &mut [f32], quotas: &mut [f32]) {
        self.cells.iter().for_each(|&cell| cells[cell as usize] += factor);
        self.ties.iter().for_each(|&(quota, amount)| quotas[quota as usize] += factor * amount);
    }

    /// The square of the distance between the two as vectors.
    pub fn distance(&self, other: &Self) -> f32 {
        if self.is_plain && other.is_plain {
            let differs =
                |(&a, &b): (&Duty, &Duty)| u16::from(a != b) * (u16::from(a != OFF) + u16::from(b != OFF));
            return self.row.iter().zip(&other.row).map(differs).sum::<u16>().into();
        }
        let cells =
            self.cells.iter().merge_join_by(&other.cells, |a, b| a.cmp(b)).filter(|cell| !cell.is_both());
        let ties = self.ties.iter().merge_join_by(&other.ties, |a, b| a.0.cmp(&b.0)).map(|tie| match tie {
            EitherOrBoth::Both(..) => 0.0,
            EitherOrBoth::Left((_, amount)) | EitherOrBoth::Right((_, amount)) => amount * amount,
        });
        // Two shifts that stand in for each other are the same vector, and a step must still be finite.
        (cells.count() as f32 + ties.sum::<f32>()).max(0.01)
    }
}
