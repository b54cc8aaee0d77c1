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
use super::start::{Incumbent, Start, refusal};
use crate::error::Result;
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
pub const TREE_PARAMETERS: &[Parameter] = &[C];
pub const ROLLING_PARAMETERS: &[Parameter] = &[C, CONTROL];
pub const ALNS_PARAMETERS: &[Parameter] = &[C, CONTROL, DESTROYED];

/// Section 6.2.1: a search ends after so many runs of the diving heuristic that gain nothing.
const PATIENCE: usize = 2;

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
            let search =
                Search { whole_days: ward.days(), patience: usize::MAX, threshold: settings.get(&C), budget };
            search
                .run(&mut master, best.cost as f64, &mut fork(&mut run.rng), |rows| _ = best.offer(rows, run))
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
        alns::improve(staff, best, run);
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
    let start = Start::new(ward, given, run)?;
    let mut best = Incumbent::new(ward, &start, run);
    improve(&Staff { ward: &start.ward, contracts, settings }, &mut best, run);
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
        let master = Master::new(staff, &best.rows, scope.collect());
        let bound = search(master, best, budget.with_time(|left| share * left), run);
        gap += (best.cost - ward.cost_above(bound.min(best.cost as f64))).max(0);
    }
    best.bound = (best.cost - gap).max(0);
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
            budget: budget.with_time(|left| share * left),
        };
        let mut found = None;
        let bound = search.run(&mut master, f64::INFINITY, &mut rng, |rows| found = Some(rows.to_vec()));
        first_bound.get_or_insert(bound);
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
