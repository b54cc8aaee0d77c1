//! The weekly integer programs of Mischek (2016), formulated by weekly patterns.
//!
//! The column engine solves the linear program and dives for a start. HiGHS then chooses among the patterns
//! of small reduced cost. That is a proof once every pattern within the gap has been on offer.

use super::opening::{self, Piece};
use super::{Settings, Solved, Stage, extensions};

use crate::error::Result;
use crate::mip::patterns;
use crate::model::{Cost, Row, Ward};
use crate::run::Run;

/// Per nurse.
const FIRST_PATTERNS: usize = 15;

/// The most patterns that HiGHS is given at once.
const MOST_PATTERNS: usize = 30_000;

/// A slack below this is as good as none.
const LEAST_SLACK: f64 = 1e-3;

/// Breaking ties is not worth a long search.
const LEAN_NODES: u64 = 1;

pub fn basic(stage: &Stage, _: &Settings, run: &mut Run) -> Result<Solved> {
    let objective = extensions::basic(stage);
    if stage.weeks_after == 0 {
        return solve(&objective, None, run);
    }
    // Many weeks are optimal. One without needless shifts leaves more of the totals to later weeks.
    let lean = solve(
        &extensions::lean(stage),
        None,
        &mut run.step(run.budget.with_time(|left| 0.3 * left).at_most(LEAN_NODES)),
    )?;
    solve(&objective, Some(&lean.roster.rows()), run)
}

pub fn extended(stage: &Stage, settings: &Settings, run: &mut Run) -> Result<Solved> {
    solve(&extensions::extended(stage, settings), None, run)
}

fn solve(objective: &Ward, start: Option<&[Row]>, run: &mut Run) -> Result<Solved> {
    let mut pieces = opening::open(objective, start, run)?;
    let count = pieces.len();
    for (index, piece) in pieces.iter_mut().enumerate() {
        close_gap(piece, &mut run.step(run.budget.with_time(|left| left / (count - index) as f64)));
    }
    // The bound is one on this week's objective, not on the cost of a roster.
    Ok(Solved { bound: None, ..opening::close(objective, &pieces) })
}

/// Offers HiGHS ever more patterns, until the piece is proved optimal.
fn close_gap(piece: &mut Piece, run: &mut Run) {
    let problem = piece.problem().clone();
    let relaxed = piece.root.price();
    piece.bound = piece.bound.max(problem.round_up(relaxed));
    let mut most = FIRST_PATTERNS * piece.nurses.len();
    while !piece.is_optimal() && !run.budget.is_over() {
        let needed = (piece.cutoff() - relaxed).max(LEAST_SLACK);
        let (slack, rows) = widest_offer(piece, needed, most);
        let cost = |nurse, row: &Row| problem.row_cost(nurse, row);

        let (rows, is_best) = patterns::choose(&problem.ward, rows, cost, &piece.rows, run);

        piece.offer(rows);
        if !is_best {
            return;
        }
        // A roster with a pattern that was not on offer costs more than the relaxation plus the slack.
        let beyond: Cost = if slack >= needed { piece.cost } else { problem.round_up(relaxed + slack) };
        piece.bound = piece.bound.max(piece.cost.min(beyond));
        if most >= MOST_PATTERNS {
            return;
        }
        most = (most * 4).min(MOST_PATTERNS);
    }
}

/// The patterns within the largest slack, up to `slack`, that yields at most `most` of them.
fn widest_offer(piece: &mut Piece, mut slack: f64, most: usize) -> (f64, Vec<Vec<Row>>) {
    while slack >= LEAST_SLACK {
        if let Some(rows) = piece.root.rows_within(slack as f32, most) {
            return (slack, rows);
        }
        slack *= if slack > 1.0 { 0.7 } else { 0.1 };
    }
    // Even ties are too many. The columns of the linear program are then the best guess, but prove nothing.
    piece.root.rows_within(0.0, most).map_or((-1.0, piece.root.columns()), |rows| (0.0, rows))
}
