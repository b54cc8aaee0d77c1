//! The methods of Legrain, Omer and Rosat, whose columns are rotations: runs of working days.

mod alns;
mod contract;
mod master;
mod pricing;
mod search;

use itertools::Itertools;

use self::contract::Contract;
use self::master::Master;
use self::search::Search;
use super::start::{DRAFT, Incumbent, Start, refusal};
use crate::error::Result;
use crate::methods::draft::descend;
use crate::methods::{Parameter, Settings, Solved};
use crate::model::{Duties, Row, WEEK, Ward};
use crate::run::{Budget, Run, fork};

const C: Parameter = Parameter {
    name: "c",
    default: 0.1,
    range: 0.0..=1.0,
    meaning: "threshold of the diving heuristic, per shift",
};
const CONTROL: Parameter = Parameter {
    name: "control",
    default: 0.0,
    range: 0.0..=104.0,
    meaning: "weeks of the control horizon; 0 means 3 of up to 4 weeks, else all",
};
const DESTROYED: Parameter = Parameter {
    name: "destroyed",
    default: 48.0,
    range: 1.0..=1e6,
    meaning: "nurse-weeks destroyed at a time",
};
pub const TREE_PARAMETERS: &[Parameter] = &[C, DRAFT];
pub const ROLLING_PARAMETERS: &[Parameter] = &[C, CONTROL, DRAFT];
pub const ALNS_PARAMETERS: &[Parameter] = &[C, CONTROL, DESTROYED, DRAFT];

/// Section 6.2.1: a search ends after so many runs of the diving heuristic that gain nothing.
const PATIENCE: usize = 2;

const FINISH_SHARE: f64 = 0.1;
const MOST_FINISH_SECONDS: f64 = 2.0;

/// What all three methods work on.
struct Staff<'a> {
    ward: &'a Ward,
    contracts: Vec<Contract>,
    settings: &'a Settings,
}

/// `rotations`, section 4. An iteration is a node.
pub fn branch_and_price(
    ward: &Ward,
    given: Option<&[Row]>,
    settings: &Settings,
    run: &mut Run,
) -> Result<Solved> {
    improving(ward, given, settings, run, |staff, best, run| {
        by_parts(staff, best, run.budget.clone(), run, |mut master, best, budget, run| {
            let search = Search {
                whole_days: ward.days(),
                patience: usize::MAX,
                threshold: settings.get(&C),
                budget: before_finish(&budget),
            };
            let bound = search.run(&mut master, best.cost as f64, &mut fork(&mut run.rng), |rows| {
                _ = best.offer(rows, run)
            });
            finish(&mut master, best, run);
            bound
        })
    })
}

/// `rolling-horizon`, section 5.3. An iteration is a node of each step's tree.
pub fn rolling_horizon(
    ward: &Ward,
    given: Option<&[Row]>,
    settings: &Settings,
    run: &mut Run,
) -> Result<Solved> {
    improving(ward, given, settings, run, |staff, best, run| {
        by_parts(staff, best, run.budget.clone(), run, roll)
    })
}

/// `alns`, section 5. An iteration is one repair.
pub fn alns(ward: &Ward, given: Option<&[Row]>, settings: &Settings, run: &mut Run) -> Result<Solved> {
    improving(ward, given, settings, run, |staff, best, run| {
        by_parts(
            staff,
            best,
            run.budget.with_time(|left| 0.6 * left).with_iterations(alns::NODES),
            run,
            roll,
        );
        let repair = alns::Repair {
            nurse_weeks: settings.get(&DESTROYED) as usize,
            lengths: alns::LENGTHS,
            nodes: alns::NODES,
        };
        alns::improve(staff, best, repair, &run.budget.clone(), run);
    })
}

fn improving(
    ward: &Ward,
    given: Option<&[Row]>,
    settings: &Settings,
    run: &mut Run,
    improve: impl FnOnce(&Staff, &mut Incumbent, &mut Run),
) -> Result<Solved> {
    let contracts = ward.nurses.iter().map(|nurse| Contract::of(ward, nurse)).try_collect();
    let contracts = contracts.map_err(|topic| refusal(settings.method.name, topic))?;
    let start = Start::new(ward, given, settings, run)?;
    let mut best = Incumbent::new(ward, &start, run);
    let staff = Staff { ward: &start.ward, contracts, settings };
    if settings.get(&DRAFT) > 0.0 {
        alns::warm_up(&staff, &mut best, run);
    }
    improve(&staff, &mut best, run);
    Ok(best.solved())
}

/// Searches each independent part of the ward while the others stay. A search returns its lower bound.
fn by_parts(
    staff: &Staff,
    best: &mut Incumbent,
    budget: Budget,
    run: &mut Run,
    search: impl Fn(Master, &mut Incumbent, Budget, &mut Run) -> f64,
) {
    let ward = staff.ward;
    let parts = ward.parts().into_iter().map(|part| part.nurses).filter(|nurses| !nurses.is_empty());
    let (mut nurses_left, mut gap) = (ward.nurses.len(), 0);
    for nurses in parts.sorted_by_key(Vec::len) {
        // The simplex method's time grows faster than the nurses do.
        let share = (nurses.len() as f64 / nurses_left as f64).powf(1.5);
        nurses_left -= nurses.len();
        let scope = nurses.into_iter().map(|nurse| (nurse, vec![Duties::first(ward.duties()); ward.days()]));
        let budget = budget.with_time(|left| share * left);
        let master = Master::new(staff, &best.rows, scope.collect(), &budget);
        let bound = master.map_or(0.0, |master| search(master, best, budget, run));
        gap += (best.cost - ward.cost_above(bound.min(best.cost as f64))).max(0);
    }
    best.bound = (best.cost - gap).max(0);
}

/// Leaves some of the time to [`finish`].
fn before_finish(budget: &Budget) -> Budget {
    budget.with_time(|left| left - (FINISH_SHARE * left).min(MOST_FINISH_SECONDS))
}

/// Makes a roster of the fractional solution at which a search ended, so that one that was cut off is not in vain.
fn finish(master: &mut Master, best: &mut Incumbent, run: &Run) {
    let Some(rows) = master.rounded().filter(|_| !run.budget.is_over()) else { return };
    // The descent refuses only a ward too large to price, and then the search's own rosters stand.
    if let Ok(rows) = descend(master.staff.ward, &rows, &run.budget) {
        best.offer(&rows, run);
    }
}

/// Past weeks are fixed, those of the control horizon are made whole, and the later ones stay fractional.
fn roll(mut master: Master, best: &mut Incumbent, budget: Budget, run: &mut Run) -> f64 {
    let staff = master.staff;
    let (ward, weeks) = (staff.ward, staff.ward.weeks());
    let control = match staff.settings.get(&CONTROL) as usize {
        0 if weeks <= 4 => 3,
        0 => weeks,
        control => control,
    };
    let steps = weeks.saturating_sub(control) + 1;
    let (mut rng, mut first_bound) = (fork(&mut run.rng), None);
    for step in 0..steps {
        let whole_days = ward.days().min((step + control) * WEEK);
        let share = if step + 1 == steps { 1.0 } else { 1.3 / (steps - step) as f64 };
        let search = Search {
            whole_days,
            patience: PATIENCE,
            threshold: staff.settings.get(&C),
            budget: before_finish(&budget.with_time(|left| share * left)),
        };
        let mut found = None;
        let bound = search.run(&mut master, f64::INFINITY, &mut rng, |rows| found = Some(rows.to_vec()));
        first_bound.get_or_insert(bound);
        finish(&mut master, best, run);
        // A step that finds nothing fixes nothing, and the next one tries with more days.
        let Some(rows) = found else { continue };
        best.offer(&rows, run);
        for (nurse, allowed) in &mut master.scope {
            (0..ward.days().min((step + 1) * WEEK))
                .for_each(|day| allowed[day] = Duties::only(rows[*nurse][day]));
        }
    }
    first_bound.unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use super::master::Relaxation;
    use super::*;
    use crate::formats::inrc2::Syntax;
    use crate::stages::generate::generate;
    use crate::testing::run;

    #[test]
    fn a_program_of_some_nurses_and_days_gives_a_roster_the_evaluators_cost() {
        let mut settings = Settings::of("rotations", None).unwrap();
        settings.set("draft", 0.0).unwrap();
        for seed in 0..4 {
            let ward = generate("w", 10, 3, Syntax::Text, seed).ward();
            let check = |staff: &Staff, best: &mut Incumbent, run: &mut Run| {
                let own =
                    |nurse: usize| best.rows[nurse].iter().map(|&duty| Duties::only(duty)).collect_vec();
                let pinned = (2..8).map(|nurse| (nurse, own(nurse))).collect_vec();
                let mut scope = pinned.clone();
                scope
                    .iter_mut()
                    .for_each(|(_, days)| days[WEEK..2 * WEEK].fill(Duties::first(ward.duties())));
                let mut master = Master::new(staff, &best.rows, scope, &run.budget).unwrap();
                let Relaxation::Solved(optimum) = master.solve(&pinned, &run.budget) else {
                    panic!("seed {seed}")
                };
                assert!((optimum.objective - best.cost as f64).abs() < 1e-3, "seed {seed}");
            };
            improving(&ward, None, &settings, &mut run(1, seed), check).unwrap();
        }
    }

    #[test]
    fn a_fractional_solution_is_finished_into_a_sensible_roster() {
        let mut settings = Settings::of("rotations", None).unwrap();
        settings.set("draft", 0.0).unwrap();
        for seed in 0..3 {
            let ward = generate("w", 10, 2, Syntax::Text, seed).ward();
            let check = |staff: &Staff, best: &mut Incumbent, run: &mut Run| {
                let (before, free) = (best.cost, vec![Duties::first(ward.duties()); ward.days()]);
                let scope = (0..ward.nurses.len()).map(|nurse| (nurse, free.clone())).collect_vec();
                let mut master = Master::new(staff, &best.rows, scope.clone(), &run.budget).unwrap();
                assert!(matches!(master.solve(&scope, &run.budget), Relaxation::Solved(_)));
                finish(&mut master, best, run);
                assert!(2 * best.cost < before, "seed {seed}: {before} to {}", best.cost);
            };
            improving(&ward, None, &settings, &mut run(1, seed), check).unwrap();
        }
    }
}
