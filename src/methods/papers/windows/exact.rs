//! `window-ip`: rounds of cuts at the root, then branch and bound on HiGHS (sections 3 and 4).

use crate::error::Result;
use crate::methods::papers::formulations::cuts;
use crate::methods::papers::formulations::windows::{Borders, Formulation};
use crate::methods::papers::on_columns::COLUMNS;
use crate::methods::papers::start::{DRAFT, Incumbent};
use crate::methods::{Figure, Parameter, Settings, Solved};
use crate::mip::{Manner, Simplex, Sum};
use crate::model::{Duties, Row, Ward};
use crate::run::{Budget, Run};

const ROUNDS: Parameter =
    Parameter { name: "rounds", default: 100.0, range: 0.0..=1e6, meaning: "most rounds of cuts" };
const ROOT: Parameter = Parameter {
    name: "root",
    default: 0.3,
    range: 0.01..=1.0,
    meaning: "most of the time that the root may take",
};
const JOINED: Parameter = Parameter {
    name: "joined",
    default: 1.0,
    range: 0.0..=1.0,
    meaning: "1 branches on a sparse model that implies every cut; 0 on the paper's, with the cuts that bind",
};
const VND: Parameter = Parameter {
    name: "vnd",
    default: 0.3,
    range: 0.0..=1.0,
    meaning: "most of the time that `mip-vnd` may take to find the first roster",
};
pub const PARAMETERS: &[Parameter] = &[ROUNDS, ROOT, JOINED, VND, COLUMNS, DRAFT];

/// An iteration is a node of the tree.
pub fn solve(ward: &Ward, given: Option<&[Row]>, settings: &Settings, run: &mut Run) -> Result<Solved> {
    let start = super::start(ward, given, settings, run)?;
    let mut best = Incumbent::new(ward, &start, run);
    if settings.get(&VND) > 0.0 {
        super::descent::improve(
            &mut best,
            settings,
            run.budget.with_time(|left| settings.get(&VND) * left),
            run,
        )?;
    }
    let whole = |borders, budget: &Budget| Formulation::new(&start.ward, borders, |_, _| Duties::ANY, budget);
    let Some(mut model) = whole(Borders::Printed, &run.budget) else { return Ok(best.solved()) };
    let budget = run.budget.with_time(|left| settings.get(&ROOT) * left);
    let bounds = cut_root(&mut model, ward.days(), settings.get(&ROUNDS) as usize, &budget);
    best.bound = ward.cost_above(bounds.last().copied().unwrap_or(0.0));
    if settings.get(&JOINED) > 0.0 {
        model = whole(Borders::Joined, &run.budget).unwrap_or(model);
    }
    let dived =
        model.program.plunge(best.cost as f64, &mut run.step(run.budget.with_time(|left| 0.5 * left)));
    best.bound = best.bound.max(ward.cost_above(dived.bound.unwrap_or(0.0)));
    dived.point.iter().for_each(|point| _ = best.offer(&model.rows(point), run));
    model.suggest(&best.rows);
    let mut search = run.step(run.budget.clone());
    let answer = std::mem::take(&mut model.program).solve_watched(Manner::Thorough, &mut search, |answer| {
        answer.point.iter().for_each(|point| _ = best.offer(&model.rows(point), run));
    });
    best.bound = best.bound.max(ward.cost_above(answer.bound.unwrap_or(0.0)));
    answer.point.iter().for_each(|point| _ = best.offer(&model.rows(point), run));
    let figure = |key, label, bound: Option<&f64>| {
        bound.map(|bound| Figure { key, label, value: (bound * 100.0 + 1e-4).floor() / 100.0 })
    };
    let figures = [
        figure("bound_before_cuts", "the bound before the cuts", bounds.first()),
        figure("bound_after_cuts", "the bound after them", bounds.last()),
    ];
    Ok(Solved { figures: figures.into_iter().flatten().collect(), ..best.solved() })
}

/// Returns the value of the linear program before the first round and after each. The cuts that bind in the end
/// are added to the model.
fn cut_root(model: &mut Formulation, days: usize, rounds: usize, budget: &Budget) -> Vec<f64> {
    let mut simplex = Simplex::relaxing(&model.program);
    let (mut bounds, mut added, mut duals) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(point) = simplex.solve(budget) {
        bounds.push(point.objective);
        let known = added.len();
        for cut in model
            .claims
            .iter()
            .filter(|_| bounds.len() <= rounds)
            .flat_map(|claims| cuts::separate(claims, days, &point, budget))
        {
            added.push((simplex.add_row(f64::NEG_INFINITY, cut.bound, cut.terms.iter().copied()), cut));
        }
        duals = point.duals;
        if added.len() == known {
            break;
        }
    }
    for (_, cut) in added.into_iter().filter(|(row, _)| duals.get(*row).is_some_and(|dual| dual.abs() > 1e-9))
    {
        model
            .program
            .at_most(cut.terms.into_iter().map(|(var, factor)| Sum::from(var) * factor).sum(), cut.bound);
    }
    bounds
}
