//! Section 4.3: branching on days, then on shifts, and the diving heuristic.

use itertools::{Itertools, iproduct};
use rand::RngExt;

use super::master::{Master, Relaxation, Scope};
use crate::mip::Optimum;
use crate::model::{Duties, Duty, OFF, Row, SATURDAY, WEEK};
use crate::run::{Budget, Rng};

const WHOLE: f64 = 1e-5;
/// Weekends bear on more rules, so they are branched on sooner.
const WEEKEND_BONUS: f64 = 0.1;

/// The steps of one dive that may be taken back, for a single rotation, when they leave no solution.
const MOST_RETREATS: usize = 10;

pub struct Search {
    /// Only the first so many days are made whole.
    pub whole_days: usize,
    /// It ends after so many runs of the heuristic in a row that find nothing better.
    pub patience: usize,
    /// C of inequality (12).
    pub threshold: f64,
    /// An iteration is a node.
    pub budget: Budget,
}

/// A member, a day, and the duties left to her on it.
type Decision = (usize, usize, Duties);

#[derive(Clone)]
struct Node {
    decisions: Vec<Decision>,
    bound: f64,
}

/// By member, day and duty.
type Shares = Vec<Vec<Vec<f64>>>;

impl Search {
    /// Hands over each solution cheaper than `best` and than the last, and returns a lower bound.
    pub fn run(
        &self,
        master: &mut Master,
        mut best: f64,
        rng: &mut Rng,
        mut found: impl FnMut(&[Row]),
    ) -> f64 {
        let is_whole = self.whole_days == master.staff.ward.days();
        let margin = if is_whole { master.staff.ward.cost_step() as f64 - 0.01 } else { 0.01 };
        let (mut open, mut child) = (vec![Node { decisions: Vec::new(), bound: 0.0 }], None);
        let (mut nodes, mut dives, mut idle) = (0, 0_u32, 0);
        while idle < self.patience && self.budget.allows(nodes) {
            let starts_dive = child.is_none();
            let highest = || {
                open.iter()
                    .position_min_by_key(|node| node.decisions.len())
                    .map(|index| open.swap_remove(index))
            };
            let Some(node) = child.take().or_else(highest) else { break };
            if node.bound > best - margin {
                continue;
            }
            nodes += 1;
            let mut scope = master.scope.clone();
            node.decisions
                .iter()
                .for_each(|&(member, day, duties)| scope[member].1[day] = scope[member].1[day] & duties);
            let optimum = match master.solve(&scope, &self.budget) {
                Relaxation::Solved(optimum) if optimum.objective <= best - margin => optimum,
                Relaxation::OutOfTime => {
                    open.push(node);
                    break;
                }
                _ => continue,
            };
            let (shares, bound) = (shares(master, &optimum), optimum.objective);
            let Some((member, day, duty)) = self.most_balanced(&shares) else {
                best = bound;
                found(&rows(master, &shares));
                continue;
            };
            let mut children = [Duties::only(duty), Duties::ANY - Duties::only(duty)].map(|duties| Node {
                decisions: [&node.decisions[..], &[(member, day, duties)]].concat(),
                bound,
            });
            children.rotate_left(rng.random_range(0..2));
            let [first, second] = children;
            child = Some(first);
            open.push(second);
            if starts_dive && (dives == 0 || dives.is_power_of_two()) {
                idle += 1;
                if let Some((cost, rows)) = self.dive(master, scope, optimum, best - margin) {
                    (best, idle) = (cost, 0);
                    found(&rows);
                }
            }
            dives += u32::from(starts_dive);
        }
        open.iter().chain(&child).map(|node| node.bound).fold(best, f64::min)
    }

    /// Equation (11): a day if any is fractional, else a shift.
    fn most_balanced(&self, shares: &Shares) -> Option<(usize, usize, Duty)> {
        let cells =
            iproduct!(shares.iter().enumerate(), 0..self.whole_days).flat_map(|((member, days), day)| {
                let fractional =
                    (0..).zip(&days[day]).filter(|(_, share)| (WHOLE..1.0 - WHOLE).contains(*share));
                fractional.map(move |(duty, share)| {
                    let imbalance =
                        (share - 0.5).abs() - if day % WEEK >= SATURDAY { WEEKEND_BONUS } else { 0.0 };
                    (f64::from(duty != OFF) + imbalance, (member, day, duty))
                })
            });
        cells.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cell)| cell)
    }

    /// Section 4.3.4: fixes rotations of large value, few per shift at a time, until the solution is whole.
    fn dive(
        &self,
        master: &mut Master,
        mut scope: Scope,
        mut optimum: Optimum,
        cutoff: f64,
    ) -> Option<(f64, Vec<Row>)> {
        let (mut threshold, mut retreats) = (self.threshold, 0);
        loop {
            let shares = shares(master, &optimum);
            if self.most_balanced(&shares).is_none() {
                return Some((optimum.objective, rows(master, &shares)));
            }
            let (began, mut narrower) = (self.budget.elapsed(), scope.clone());
            let fixed = self.fix_rotations(master, &optimum, threshold, &mut narrower);
            match master.solve(&narrower, &self.budget) {
                Relaxation::Solved(next) if next.objective <= cutoff && narrower != scope => {
                    (optimum, scope) = (next, narrower)
                }
                Relaxation::Infeasible if threshold > 0.0 && retreats < MOST_RETREATS => {
                    (threshold, retreats) = (0.0, retreats + 1);
                    continue;
                }
                _ => return None,
            }
            // A dive that would not end in time takes longer steps. Later ones take half as long on average.
            let open = scope
                .iter()
                .flat_map(|(_, days)| &days[..self.whole_days])
                .filter(|duties| duties.single().is_none());
            let needed = (self.budget.elapsed() - began) * open.count() as f64 / fixed as f64;
            let is_late = self.budget.seconds_left().is_some_and(|left| 0.5 * needed > left);
            threshold = if is_late { 1.4 * threshold.max(0.05) } else { 0.8 * threshold }.max(self.threshold);
        }
    }

    /// Returns the number of cells that this decides.
    fn fix_rotations(&self, master: &Master, optimum: &Optimum, threshold: f64, scope: &mut Scope) -> usize {
        let ward = master.staff.ward;
        let rotations =
            master.arcs.iter().filter(|arc| arc.duties[0] != OFF && arc.first_day < self.whole_days);
        let valued = rotations.map(|arc| (arc, optimum.value(arc.var))).filter(|&(_, value)| value > WHOLE);
        let mut doubt = vec![0.0; ward.days() * ward.duties()];
        let (mut has_fixed, mut decided) = (false, 0);
        for (arc, value) in valued.sorted_by(|a, b| b.1.total_cmp(&a.1)) {
            let worked = || (arc.first_day..).zip(arc.duties.iter().copied());
            let around = arc
                .first_day
                .checked_sub(1)
                .into_iter()
                .chain(Some(arc.first_day + arc.duties.len()).filter(|&day| day < ward.days()));
            let cells = worked().chain(around.map(|day| (day, OFF))).collect_vec();
            let allowed = &mut scope[arc.member].1;
            let is_sure = worked()
                .all(|(day, duty)| doubt[day * ward.duties() + usize::from(duty)] + 1.0 - value <= threshold);
            // One fractional rotation is fixed in any case, so that the dive gets on.
            if (is_sure || !has_fixed) && cells.iter().all(|&(day, duty)| allowed[day].contains(duty)) {
                worked()
                    .for_each(|(day, duty)| doubt[day * ward.duties() + usize::from(duty)] += 1.0 - value);
                decided += cells.iter().filter(|&&(day, _)| allowed[day].single().is_none()).count();
                cells.iter().for_each(|&(day, duty)| allowed[day] = Duties::only(duty));
                has_fixed |= value < 1.0 - WHOLE;
            }
        }
        decided
    }
}

fn shares(master: &Master, optimum: &Optimum) -> Shares {
    let ward = master.staff.ward;
    let mut shares = vec![vec![vec![0.0; ward.duties()]; ward.days()]; master.scope.len()];
    for arc in master.arcs.iter().filter(|arc| optimum.value(arc.var) > 0.0) {
        (arc.first_day..)
            .zip(&arc.duties)
            .for_each(|(day, &duty)| shares[arc.member][day][usize::from(duty)] += optimum.value(arc.var));
    }
    shares
}

/// Each cell's likeliest duty.
fn rows(master: &Master, shares: &Shares) -> Vec<Row> {
    let mut rows = master.fixed.clone();
    for ((nurse, _), days) in master.scope.iter().zip(shares) {
        rows[*nurse] = days
            .iter()
            .map(|duties| duties.iter().position_max_by(|a, b| a.total_cmp(b)).unwrap_or(0) as Duty)
            .collect();
    }
    rows
}
