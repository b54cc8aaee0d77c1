//! From a mix of columns to one row per nurse: fix the surest cells, solve again, repeat.
//! See "The dive" in `docs/engine.md`.

use rand::RngExt;

use crate::model::{Duties, Duty, OFF};
use crate::run::{Budget, Rng};

/// A cell with less doubt than this counts as settled.
const SETTLED: f32 = 0.01;

/// Days off rank as if they had this much more doubt: fixing a shift decides more.
const REST_HANDICAP: f32 = 0.2;

/// While the cover misses a hard limit, a dive waits for up to so many more rounds.
const MOST_WAITS: usize = 10;

/// A linear program to dive into. Its members are the nurses who are free to move.
pub trait Relaxation {
    /// A dive has about this many steps of the present duration left, divided by its stride.
    fn steps_left(&self, doubt: f32) -> f64;
    /// The least doubt that a step removes.
    fn shortest_stride(&self) -> f32;

    /// Prices every member once, then makes so many sweeps. Returns a lower bound on every roster that is still allowed.
    fn round(&mut self, sweeps: usize) -> f64;
    fn duties(&self) -> usize;
    fn members(&self) -> usize;
    /// By known day.
    fn allowed(&self, member: usize) -> &[Duties];
    /// By known day, then duty.
    fn shares(&self, member: usize) -> Vec<f32>;
    fn share(&self, member: usize, day: usize, duty: Duty) -> f32;
    fn fix(&mut self, member: usize, day: usize, duty: Duty);
    /// Whether the cover misses a hard limit, so that it is too early to fix more.
    fn is_breached(&self) -> bool;
}

#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// The part of all the doubt left that one step removes. So steps shrink as choices become final.
    pub stride: f32,
    /// Whether strides lengthen as far as it takes to end in time, rather than only when time is up.
    pub keeps_time: bool,
    /// The chance that a step fixes a settled cell. Fixed cells make pricing fast; open ones leave room for repairs.
    pub freezing: f32,
    /// Rounds after each step.
    pub rounds: usize,
    pub sweeps: usize,
    /// The most that chance adds to a cell's doubt when cells are ranked.
    pub noise: f32,
}

/// A member's likeliest duty on an open day.
struct Cell {
    member: usize,
    day: usize,
    duty: Duty,
    /// 1 less the duty's share.
    doubt: f32,
}

/// Dives until the known days are decided, and returns `false` if it gave up: when the bound passed `cutoff`, or
/// at the deadline. Once `hurry` is over each stride doubles, so that the dive ends within a few rounds.
pub fn dive(
    master: &mut impl Relaxation,
    mut pace: Pace,
    cutoff: f64,
    [hurry, deadline]: [&Budget; 2],
    rng: &mut Rng,
) -> bool {
    let (shortest, mut last_step) = (pace.stride, hurry.elapsed());
    while let Some(doubt) = fix_surest(master, pace, rng) {
        if let Some(left) = hurry.seconds_left().filter(|&left| pace.keeps_time && left > 0.0) {
            let step = hurry.elapsed() - std::mem::replace(&mut last_step, hurry.elapsed());
            pace.stride = (master.steps_left(doubt) * step / left).clamp(shortest.into(), 0.1) as f32;
        }
        if hurry.is_over() {
            pace = Pace { stride: 2.0 * pace.stride, rounds: 1, ..pace };
        }
        if (0..pace.rounds).any(|_| deadline.is_over() || master.round(pace.sweeps) > cutoff) {
            return false;
        }
        // Cells that are fixed while the cover is broken tend to keep it so.
        for _ in 0..MOST_WAITS {
            if !master.is_breached() || hurry.is_over() {
                break;
            }
            if master.round(pace.sweeps) > cutoff {
                return false;
            }
        }
    }
    true
}

fn open_cells(master: &impl Relaxation) -> Vec<Cell> {
    let duties = master.duties();
    let mut cells = Vec::new();
    for member in 0..master.members() {
        let shares = master.shares(member);
        for (day, allowed) in master.allowed(member).iter().enumerate().filter(|(_, duties)| duties.len() > 1)
        {
            let doubts = allowed.iter().map(|duty| (duty, 1.0 - shares[day * duties + usize::from(duty)]));
            let likeliest = doubts.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, doubt)| doubt < 1.0);
            cells.extend(likeliest.map(|(duty, doubt)| Cell { member, day, duty, doubt }));
        }
    }
    cells
}

/// Fixes the cells with the least doubt; returns the sum of all doubts, unless there were none.
pub(super) fn fix_surest(master: &mut impl Relaxation, pace: Pace, rng: &mut Rng) -> Option<f32> {
    let (settled, mut doubtful): (Vec<_>, Vec<_>) =
        open_cells(master).into_iter().partition(|cell| cell.doubt < SETTLED);
    for cell in settled.iter().filter(|_| rng.random::<f32>() < pace.freezing) {
        master.fix(cell.member, cell.day, cell.duty);
    }

    doubtful.sort_by_cached_key(|cell| {
        let handicap = if cell.duty == OFF { REST_HANDICAP } else { 0.0 };
        // Positive floats sort as their bits do.
        (cell.doubt + handicap + pace.noise * rng.random::<f32>()).to_bits()
    });
    let all = doubtful.iter().map(|cell| cell.doubt).sum::<f32>();
    let mut left = (pace.stride * all).max(master.shortest_stride());
    for &Cell { member, day, duty, doubt } in &doubtful {
        // An earlier cell of this step may have decided this one, either way.
        let share = master.share(member, day, duty);
        if share > 0.5 * (1.0 - doubt) {
            master.fix(member, day, duty);
            left -= 1.0 - share;
        }
        if left < 0.0 {
            break;
        }
    }
    (!doubtful.is_empty()).then_some(all)
}
