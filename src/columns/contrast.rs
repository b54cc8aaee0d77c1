//! How a nurse's columns differ from her first, laid out so that one pass prices eight of them.
//!
//! They agree on most days, and a step needs only the differences of their reduced costs.

use std::iter::once;

use multiversion::multiversion;

use super::column::{Column, Market};

const LANES: usize = 8;

#[derive(Clone, Default)]
pub struct Contrast {
    /// By block of columns after the first. They come in pairs, so that no addition waits for the one before.
    blocks: Vec<Vec<[Difference; 2]>>,
}

/// A cell in which some column of a block differs from the first column.
#[derive(Clone, Copy, Default)]
struct Difference {
    cell: u32,
    /// By column: 1 if it works there and the first does not, and -1 the other way round.
    signs: [i8; LANES],
}

/// Room to compare the columns of one channel.
pub struct Marks {
    /// By cell, a bit for each column that works there. All are clear between two uses.
    columns: Vec<u16>,
    cells: Vec<u32>,
}

impl Marks {
    pub fn new(cells: usize) -> Self {
        Self { columns: vec![0; cells], cells: Vec::new() }
    }

    /// Both loops write always and advance sometimes, as a branch could not be predicted.
    fn compare(&mut self, first: &Column, block: &[Column], differences: &mut Vec<[Difference; 2]>) {
        let columns = || once(first).chain(block);
        self.cells.resize(columns().map(|column| column.cells().len()).sum(), 0);
        let mut marked = 0;
        for (bit, column) in columns().enumerate() {
            for &cell in column.cells() {
                self.cells[marked] = cell;
                marked += usize::from(self.columns[cell as usize] == 0);
                self.columns[cell as usize] |= 1 << bit;
            }
        }
        differences.clear();
        differences.resize(marked.div_ceil(2), Default::default());
        let (all, mut found) = ((2 << block.len()) - 1, 0);
        for &cell in &self.cells[..marked] {
            let mark = std::mem::take(&mut self.columns[cell as usize]);
            let signs = std::array::from_fn(|lane| (mark >> (lane + 1) & 1) as i8 - (mark & 1) as i8);
            differences.as_flattened_mut()[found] = Difference { cell, signs };
            found += usize::from(mark != all);
        }
        differences.truncate(found.div_ceil(2));
    }
}

impl Contrast {
    pub fn set(&mut self, columns: &[Column], marks: &mut Marks) {
        let Some((first, others)) = columns.split_first() else { return };
        self.blocks.resize_with(others.len().div_ceil(LANES), Vec::new);
        for (differences, block) in self.blocks.iter_mut().zip(others.chunks(LANES)) {
            marks.compare(first, block, differences);
        }
    }

    /// Gives the columns that it was set for their reduced costs, up to a constant. The plain twin is
    /// [`Column::reduced_cost`].
    pub fn reprice(&self, columns: &mut [Column], market: &Market) {
        reprice_in_cover(self, columns, market.prices);
        if !market.quotas.is_empty() {
            columns.iter_mut().for_each(|column| column.reduced_cost -= column.earned_in(market.quotas));
        }
    }
}

#[multiversion(targets = "simd")]
fn reprice_in_cover(contrast: &Contrast, columns: &mut [Column], prices: &[f32]) {
    let Some((first, others)) = columns.split_first_mut() else { return };
    first.reduced_cost = first.cost;
    for (block, differences) in others.chunks_mut(LANES).zip(&contrast.blocks) {
        let mut sums = [[0.0_f32; LANES]; 2];
        for pair in differences {
            for (sums, Difference { cell, signs }) in sums.iter_mut().zip(pair) {
                let price = prices[*cell as usize];
                sums.iter_mut().zip(signs).for_each(|(sum, &sign)| *sum += price * f32::from(sign));
            }
        }
        let earned: [f32; LANES] = std::array::from_fn(|lane| sums[0][lane] + sums[1][lane]);
        block.iter_mut().zip(earned).for_each(|(column, earned)| column.reduced_cost = column.cost - earned);
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use rand::RngExt;

    use super::*;
    use crate::columns::Problem;
    use crate::testing::{random_rows, real_ward, rng};

    #[test]
    fn reduced_costs_differ_as_the_plain_ones_do() {
        let mut contrast = Contrast::default();
        for seed in 0..100 {
            let rng = &mut rng(seed);
            let ward = real_ward(rng, 3, 2 + seed as usize % 12, 3, false);
            let problem = Problem::new(ward.clone()).unwrap();
            let column = |_| {
                let row = random_rows(&ward, rng).swap_remove(0);
                Column::new(&problem, 0, 0, row, rng.random_range(0..50) as f32)
            };
            let mut columns = (0..=seed % 20).map(column).collect_vec();
            let mut draw = |count| (0..count).map(|_| rng.random_range(-30..30) as f32).collect_vec();
            let (prices, quotas) = (&mut draw(problem.cells.per_channel), &mut draw(problem.cells.quotas));
            let plain = columns.iter().map(|column| column.reduced_cost(prices, quotas)).collect_vec();
            let mut marks = Marks::new(prices.len());
            contrast.set(&columns, &mut marks);
            contrast.reprice(&mut columns, &Market { prices, quotas, penalty: 1.0, future_likelihood: 1.0 });
            let errors = columns.iter().zip(plain).map(|(column, plain)| column.reduced_cost - plain);
            assert!(errors.collect_vec().iter().all_equal(), "seed {seed}");
            assert!(marks.columns.iter().all(|&mark| mark == 0), "seed {seed}");
        }
    }
}
