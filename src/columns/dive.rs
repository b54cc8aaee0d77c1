//! From a mix of columns to one row per nurse: fix the surest cells, solve again, repeat.

use rand::RngExt;

use super::Master;
use crate::model::{Duties, Duty, OFF};
use crate::run::{Budget, Rng};

/// A cell with less doubt than this counts as settled.
const SETTLED: f32 = 0.01;

/// Days off rank as if they had this much more doubt: fixing a shift decides more.
const REST_HANDICAP: f32 = 0.2;

/// While the cover misses a hard limit by this many nurses, a dive waits for up to so many more rounds.
const BREACH: f32 = 0.1;
const MOST_WAITS: usize = 10;
/// The least doubt that a step removes.
const SHORTEST_STRIDE: f32 = 0.3;
/// A dive has about this many steps of the present duration left, divided by its stride.
/// It is low because steps get much faster as cells are fixed.
const STEPS_LEFT: f64 = 0.3;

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
    master: &mut Master,
    mut pace: Pace,
    cutoff: f64,
    [hurry, deadline]: [&Budget; 2],
    rng: &mut Rng,
) -> bool {
    let (shortest, mut last_step) = (pace.stride, hurry.elapsed());
    while fix_surest(master, pace, rng) {
        if let Some(left) = hurry.seconds_left().filter(|&left| pace.keeps_time && left > 0.0) {
            let step = hurry.elapsed() - std::mem::replace(&mut last_step, hurry.elapsed());
            pace.stride = (STEPS_LEFT * step / left).clamp(shortest.into(), 0.1) as f32;
        }
        if hurry.is_over() {
            pace = Pace { stride: 2.0 * pace.stride, rounds: 1, ..pace };
        }
        if (0..pace.rounds).any(|_| deadline.is_over() || master.round(pace.sweeps) > cutoff) {
            return false;
        }
        // Cells that are fixed while the cover is broken tend to keep it so. In a future it may well be.
        let waits = if master.problem.futures == 0 { MOST_WAITS } else { 0 };
        for _ in 0..waits {
            if master.prices.breach(&master.problem.cells) < BREACH || hurry.is_over() {
                break;
            }
            if master.round(pace.sweeps) > cutoff {
                return false;
            }
        }
    }
    true
}

fn open_cells(master: &Master) -> Vec<Cell> {
    let duties = master.problem.ward.duties();
    let mut cells = Vec::new();
    for (index, member) in master.members.iter().enumerate() {
        let shares = member.shares(duties);
        for (day, allowed) in member.open_days() {
            let doubts = allowed.iter().map(|duty| (duty, 1.0 - shares[day * duties + usize::from(duty)]));
            let likeliest = doubts.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, doubt)| doubt < 1.0);
            cells.extend(likeliest.map(|(duty, doubt)| Cell { member: index, day, duty, doubt }));
        }
    }
    cells
}

/// Fixes the cells with the least doubt; `false` if nothing was in doubt.
fn fix_surest(master: &mut Master, pace: Pace, rng: &mut Rng) -> bool {
    let (settled, mut doubtful): (Vec<_>, Vec<_>) =
        open_cells(master).into_iter().partition(|cell| cell.doubt < SETTLED);
    for cell in settled.iter().filter(|_| rng.random::<f32>() < pace.freezing) {
        master.members[cell.member].restrict(cell.day, Duties::only(cell.duty));
    }

    doubtful.sort_by_cached_key(|cell| {
        let handicap = if cell.duty == OFF { REST_HANDICAP } else { 0.0 };
        // Positive floats sort as their bits do.
        (cell.doubt + handicap + pace.noise * rng.random::<f32>()).to_bits()
    });
    let mut left = (pace.stride * doubtful.iter().map(|cell| cell.doubt).sum::<f32>()).max(SHORTEST_STRIDE);
    for &Cell { member, day, duty, doubt } in &doubtful {
        let member = &mut master.members[member];
        // An earlier cell of this step may have decided this one, either way.
        let share: f32 =
            member.mix.heads().filter(|column| column.row[day] == duty).map(|column| column.weight).sum();
        if share > 0.5 * (1.0 - doubt) {
            member.restrict(day, Duties::only(duty));
            left -= 1.0 - share;
        }
        if left < 0.0 {
            break;
        }
    }
    !doubtful.is_empty()
}

/// The cell to branch on, as a nurse, a day and a duty: that whose share is nearest to a half, days off first.
/// `None` only if no day is open.
pub fn most_doubtful(master: &Master) -> Option<(usize, usize, Duty)> {
    const SHIFT_HANDICAP: f32 = 0.1;
    let duties = master.problem.ward.duties();
    let cells = master.members.iter().flat_map(|member| {
        let shares = member.shares(duties);
        let open = member.open_days().flat_map(|(day, allowed)| allowed.iter().map(move |duty| (day, duty)));
        open.map(move |(day, duty)| {
            let certainty = (shares[day * duties + usize::from(duty)] - 0.5).abs();
            let handicap = if duty == OFF && certainty < 0.5 - SETTLED { 0.0 } else { SHIFT_HANDICAP };
            (certainty + handicap, (member.nurse, day, duty))
        })
    });
    cells.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cell)| cell)
}
