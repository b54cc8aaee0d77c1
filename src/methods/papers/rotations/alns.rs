//! Sections 5.1 and 5.2: destroy part of the roster, chosen by roulette wheel, and repair it by branch and price.

use itertools::Itertools;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::master::Master;
use super::search::Search;
use super::{C, PATIENCE, Staff};
use crate::methods::papers::start::Incumbent;
use crate::model::{Duties, OFF, Row, WEEK};
use crate::run::{Budget, Rng, Run, fork};

/// The most nodes of one repair.
pub const NODES: u64 = 40;

/// How much is destroyed at a time, and how long its repair is searched for.
#[derive(Clone, Copy)]
pub struct Repair {
    pub nurse_weeks: usize,
    /// The weeks in a row that may be freed.
    pub lengths: &'static [usize],
    pub nodes: u64,
}

/// Those of the paper.
pub const LENGTHS: &[usize] = &[2, 4, 8];

/// One dive into a program of a single week, which gains more in a second than longer ones do.
const QUICK: Repair = Repair { nurse_weeks: 20, lengths: &[1], nodes: 1 };
/// How often the warm-up frees each week of a nurse, on average.
const SWEEPS: usize = 8;

/// Options with their values π, which start at 5 and grow by 1 with each success.
struct Wheel<T> {
    options: Vec<(T, u32)>,
    last: usize,
}

impl<T> Wheel<T> {
    fn new(options: impl IntoIterator<Item = T>) -> Self {
        Self { options: options.into_iter().map(|option| (option, 5)).collect(), last: 0 }
    }

    fn spin(&mut self, rng: &mut Rng) -> &mut T {
        let indices = (0..self.options.len()).collect_vec();
        self.last =
            *indices.choose_weighted(rng, |&index| self.options[index].1).expect("a wheel has an option");
        &mut self.options[self.last].0
    }

    fn reward(&mut self) -> &mut T {
        self.options[self.last].1 += 1;
        &mut self.options[self.last].0
    }
}

/// Quick repairs, in a number that is linear in the ward. The whole ward's program gives nothing for many seconds.
pub fn warm_up(staff: &Staff, best: &mut Incumbent, run: &mut Run) {
    let repairs = SWEEPS * staff.ward.nurses.len() * staff.ward.weeks() / QUICK.nurse_weeks;
    improve(staff, best, QUICK, &run.budget.at_most(repairs as u64), run);
}

pub fn improve(staff: &Staff, best: &mut Incumbent, repair: Repair, budget: &Budget, run: &mut Run) {
    let (ward, days) = (staff.ward, staff.ward.days());
    let everyone = 0..ward.nurses.len();
    let firsts = everyone.clone().unique_by(|&nurse| &ward.nurses[nurse].rules);
    let contracts = firsts
        .map(|first| ward.nurses.iter().positions(|nurse| nurse.rules == ward.nurses[first].rules).collect());
    // D_Random, D_Type and D_Contract: each is a wheel of the sets that it draws nurses from.
    let mut operators = Wheel::new([
        Wheel::new([everyone.collect_vec()]),
        Wheel::new(ward.groups().into_iter().map(|group| group.nurses)),
        Wheel::new(contracts),
    ]);
    let mut lengths = Wheel::new(repair.lengths.iter().map(|&weeks| weeks.min(ward.weeks())).dedup());
    let mut done = 0;
    while budget.allows(done) && !best.is_optimal() {
        let weeks = *lengths.spin(&mut run.rng);
        let count = (repair.nurse_weeks / weeks).max(1);
        let nurses = draw(operators.spin(&mut run.rng).spin(&mut run.rng), count, &best.rows, &mut run.rng);
        let first = WEEK * run.rng.random_range(0..=ward.weeks() - weeks);
        let scope = nurses.into_iter().map(|nurse| {
            let cell = |day| {
                if (first..first + weeks * WEEK).contains(&day) {
                    Duties::first(ward.duties())
                } else {
                    Duties::only(best.rows[nurse][day])
                }
            };
            (nurse, (0..days).map(cell).collect())
        });
        let Some(mut master) = Master::new(staff, &best.rows, scope.collect(), budget) else { return };
        let budget = budget.with_iterations(repair.nodes).at_most(repair.nodes);
        let (before, search) = (
            best.cost,
            Search { whole_days: days, patience: PATIENCE, threshold: staff.settings.get(&C), budget },
        );
        search.run(&mut master, before as f64, &mut fork(&mut run.rng), |rows| _ = best.offer(rows, run));
        if best.cost < before {
            operators.reward().reward();
            lengths.reward();
        }
        done += 1;
    }
}

/// A nurse whose number of shifts lies more than one from the mean is twice as likely to be drawn.
fn draw(nurses: &[usize], count: usize, rows: &[Row], rng: &mut Rng) -> Vec<usize> {
    let load = |nurse: usize| rows[nurse].iter().filter(|&&duty| duty != OFF).count() as f64;
    let mean = (0..rows.len()).map(load).sum::<f64>() / rows.len() as f64;
    let keys = nurses.iter().map(|&nurse| {
        (rng.random::<f64>().powi(if (load(nurse) - mean).abs() > 1.0 { 1 } else { 2 }), nurse)
    });
    keys.sorted_by(|a, b| b.0.total_cmp(&a.0)).take(count).map(|(_, nurse)| nurse).collect()
}
