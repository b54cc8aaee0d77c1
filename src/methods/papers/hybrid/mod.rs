//! `hybrid-vns`: neighbourhood descent with an integer program as the shake (Rahimian, Akartunali and Levine).

mod descent;
mod greedy;
mod ruin;

use self::ruin::Ruin;
use super::formulations::compact::{Model, formulate_within};
use super::start::{DRAFT, Incumbent, Start, refusal};
use crate::columns::{Problem, staff};
use crate::error::Result;
use crate::methods::{Parameter, Settings, Solved};
use crate::mip::{Answer, Manner};
use crate::model::{Row, Topic, Ward};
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
pub const PARAMETERS: &[Parameter] = &[VNS, MOVES, STL, DRAFT];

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
        recreate(&mut best, |nurse, day| ruined[nurse][day], Manner::Brief, budget, run);
        ruin.adapt(search.seconds().is_none() || search.elapsed() - began < 0.9 * limit);
        iteration += 1;
    }
    if !best.is_optimal() && !run.budget.is_over() {
        let last = recreate(&mut best, |_, _| true, Manner::Thorough, run.budget.clone(), run);
        best.bound = ward.cost_above(last.bound.unwrap_or(0.0));
    }
    Ok(best.solved())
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
