//! `hybrid-vns`: neighbourhood descent with an integer program as the shake (Rahimian, Akartunali and Levine).

mod descent;
mod greedy;
mod ruin;

use self::ruin::Ruin;
use super::formulations::compact::{Model, formulate_within};
use super::on_columns::{COLUMNS, Columns, solve_whole};
use super::start::{DRAFT, Incumbent, Start, refusal};
use crate::columns::{Problem, staff};
use crate::error::Result;
use crate::methods::{Figure, Parameter, Settings, Solved};
use crate::mip::{Answer, Manner};
use crate::model::{Duties, Row, Topic, Ward};
use crate::run::{Budget, Run};

const VNS: Parameter = Parameter {
    name: "vns",
    default: 0.7,
    range: 0.0..=1.0,
    meaning: "share of the time before the final integer program",
};
const MOVES: Parameter =
    Parameter { name: "moves", default: 50_000.0, range: 0.0..=1e9, meaning: "most moves in one descent" };
const STL: Parameter =
    Parameter { name: "stl", default: 1.0, range: 0.01..=1e6, meaning: "seconds for each ruin-and-recreate" };
pub const PARAMETERS: &[Parameter] = &[VNS, MOVES, STL, COLUMNS, DRAFT];

/// Stands in for the clock under a budget of iterations.
const NODES_PER_PROGRAM: u64 = 200;

/// Algorithm 1. An iteration is one descent and one shake.
pub fn solve(ward: &Ward, given: Option<&[Row]>, settings: &Settings, run: &mut Run) -> Result<Solved> {
    if ward.skills.len() > 1 {
        return Err(refusal("hybrid-vns", Topic::Skill));
    }
    let problem = Problem::new(ward.clone())?;
    let start = Start::with_construction(ward, given, settings, run, |run| Ok(greedy::rows(&problem, run)))?;
    let mut best = Incumbent::new(ward, &start, run);
    let mut columns = Columns::if_chosen(&start.ward, settings, run)?;
    let search = run.budget.with_time(|left| settings.get(&VNS) * left);
    let (mut ruin, mut iteration) = (Ruin::default(), 0);
    while search.allows(iteration) && !best.is_optimal() {
        best.offer(&descent::descend(&problem, &best.rows, settings.get(&MOVES) as u64, &search), run);
        if search.is_over() {
            break;
        }
        let ruined = ruin.cells(&start.ward, &best.rows, &mut run.rng);
        let (began, limit) = (search.elapsed(), settings.get(&STL));
        let budget = search.with_time(|left| left.min(limit));
        let is_free = |nurse: usize, day: usize| ruined[nurse][day];
        if let Some(columns) = &mut columns {
            let allowed = |nurse, day| {
                if is_free(nurse, day) { Duties::ANY } else { Duties::only(best.rows[nurse][day]) }
            };
            let rows = columns.dive(&best.rows, allowed, best.cost, &mut run.step(budget));
            rows.iter().for_each(|rows| _ = best.offer(rows, run));
        } else {
            recreate(&mut best, is_free, Manner::Brief, budget, run);
        }
        ruin.adapt(search.seconds().is_none() || search.elapsed() - began < 0.9 * limit);
        iteration += 1;
    }
    let searched =
        Figure { key: "cost_after_vns", label: "the cost before the final program", value: best.cost as f64 };
    if !best.is_optimal() && !run.budget.is_over() {
        if columns.is_some() {
            solve_whole(&mut best, run.budget.with_iterations(NODES_PER_PROGRAM), run)?;
        } else {
            let last = recreate(&mut best, |_, _| true, Manner::Thorough, run.budget.clone(), run);
            best.bound = ward.cost_above(last.bound.unwrap_or(0.0));
        }
    }
    Ok(Solved { figures: vec![searched], ..best.solved() })
}

fn recreate(
    best: &mut Incumbent,
    is_free: impl Fn(usize, usize) -> bool,
    manner: Manner,
    budget: Budget,
    run: &mut Run,
) -> Answer {
    let roster = staff(&best.start.ward, &best.rows);
    let model = formulate_within(&best.start.ward, Model::Tight, &roster, is_free, &budget);
    let Some((mut program, decoder)) = model else { return Answer::default() };
    decoder.suggest(&mut program, &roster);
    let answer = program.solve(manner, &mut run.step(budget.with_iterations(NODES_PER_PROGRAM)));
    answer.point.iter().for_each(|point| _ = best.offer(&decoder.rows(point), run));
    answer
}
