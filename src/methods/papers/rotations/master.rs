//! Formulation (1): a unit of flow per nurse through rotations and rests, with totals and cover on top.

use std::collections::HashSet;

use itertools::{Itertools, iproduct};

use super::Staff;
use super::contract::{Contract, weight};
use super::pricing::{Duals, Rotation, opens_weekend, plain_rotations, rotations};
use crate::columns;
use crate::mip::{Optimum, Simplex, Var};
use crate::model::{Duties, Duty, Limits, OFF, Row, Ward, shift_of};
use crate::run::Budget;
use crate::score::{Violation, score};

/// The free nurses, each with the duties left to her on each day.
pub type Scope = Vec<(usize, Vec<Duties>)>;

/// The cost of the artificial variables, which keep every restricted program feasible.
pub const PROHIBITIVE: f64 = 1e5;
const ANY: f64 = f64::INFINITY;

/// A rotation or a rest.
pub struct Arc {
    /// The index in the scope.
    pub member: usize,
    pub first_day: usize,
    pub duties: Row,
    pub var: Var,
    is_open: bool,
}

/// The indices of one nurse's rows.
struct Rows {
    /// (1b) and (1c), by day. The flow starts at the first work node, and ends anywhere after the last day.
    rest: usize,
    work: usize,
    /// (1e) to (1g).
    assignments: usize,
    weekends: usize,
    group: usize,
}

pub struct Master<'a> {
    pub staff: &'a Staff<'a>,
    /// Arcs exist only within the scope first given.
    pub scope: Scope,
    /// The rows of the nurses who are not in it.
    pub fixed: Vec<Row>,
    pub arcs: Vec<Arc>,
    known: HashSet<(usize, usize, Row)>,
    simplex: Simplex,
    members: Vec<Rows>,
    /// (1j), by group, day and shift. A day on which no member has a choice has no such rows, and a constant cost.
    supply: Vec<Option<usize>>,
    artificial: Vec<Var>,
    fixed_cost: f64,
    /// The values of the last restricted program that was solved. Arcs made since then have none.
    latest: Option<Optimum>,
}

/// The outcome of column generation.
pub enum Relaxation {
    Solved(Optimum),
    Infeasible,
    OutOfTime,
}

impl<'a> Master<'a> {
    /// The scope allows the duties of `rows`, which are feasible. `None` if the budget ends first.
    pub fn new(staff: &'a Staff<'a>, rows: &[Row], scope: Scope, budget: &Budget) -> Option<Self> {
        let ward = staff.ward;
        let free: HashSet<usize> = scope.iter().map(|&(nurse, _)| nurse).collect();
        let is_fixed = |nurse: &usize| !free.contains(nurse);
        let has_choice = |day: usize| scope.iter().any(|(_, allowed)| allowed[day].single().is_none());
        let is_open = (0..ward.days()).map(has_choice).collect_vec();
        let is_constant = |violation: &Violation| match violation.nurse {
            Some(nurse) => is_fixed(&nurse),
            None => !is_open[*violation.days.start()],
        };
        let violations = score(ward, &columns::staff(ward, rows)).violations.into_iter().filter(is_constant);
        let (arcs, known, members, supply, artificial) = Default::default();
        let fixed_cost = violations.map(|violation| violation.cost() as f64).sum();
        let mut master = Self {
            staff,
            scope: Vec::new(),
            fixed: rows.to_vec(),
            arcs,
            known,
            simplex: Simplex::new(),
            members,
            supply,
            artificial,
            fixed_cost,
            latest: None,
        };
        let groups = ward.groups();
        for (group, day, shift) in iproduct!(&groups, 0..ward.days(), 0..ward.shifts.len()) {
            let busy = group
                .nurses
                .iter()
                .filter(|&nurse| is_fixed(nurse) && shift_of(rows[*nurse][day]) == Some(shift))
                .count() as f64;
            master.supply.push(is_open[day].then(|| master.simplex.add_row(-busy, -busy, [])));
        }
        master.add_cover(ward, &is_open);
        master.scope = scope;
        for member in 0..master.scope.len() {
            if budget.is_over() {
                return None;
            }
            let nurse = master.scope[member].0;
            master.add_member(
                member,
                groups.iter().position(|group| group.nurses.contains(&nurse)).unwrap_or(0),
            );
            master.seed(member);
        }
        Some(master)
    }

    fn supply_row(&self, group: usize, day: usize, shift: usize) -> Option<usize> {
        self.supply[(group * self.staff.ward.days() + day) * self.staff.ward.shifts.len() + shift]
    }

    /// (1h) and (1i) as one row with slacks, and the allocation variables.
    fn add_cover(&mut self, ward: &Ward, is_open: &[bool]) {
        let groups = ward.groups();
        for slot in ward.demand.slots().filter(|slot| is_open[slot.day]) {
            let cover = ward.demand[slot];
            let row = self.simplex.add_row(cover.optimal.into(), cover.optimal.into(), []);
            self.simplex.add_column(cover.under.into(), (cover.optimal - cover.minimum).into(), [(row, 1.0)]);
            self.artificial.push(self.simplex.add_column(PROHIBITIVE, ANY, [(row, 1.0)]));
            let surplus =
                self.simplex.add_column(cover.over.soft().map_or(PROHIBITIVE, f64::from), ANY, [(row, -1.0)]);
            self.artificial.extend(cover.over.soft().is_none().then_some(surplus));
            for group in groups.iter().positions(|group| group.skills.contains(&slot.skill)) {
                let supply = self.supply_row(group, slot.day, slot.shift).map(|supply| (supply, -1.0));
                self.simplex.add_column(0.0, ANY, supply.into_iter().chain([(row, 1.0)]));
            }
        }
    }

    /// A row that holds a total, with a variable for each stretch of its cost.
    fn add_total(&mut self, limits: Limits, carried: u32) -> usize {
        let (least, most) =
            (limits.min.map_or(-ANY, |min| min.bound.into()), limits.max.map_or(ANY, |max| max.bound.into()));
        let row = self.simplex.add_row(least - f64::from(carried), most - f64::from(carried), []);
        for (limit, factor) in [(limits.min, 1.0), (limits.max, -1.0)] {
            limit
                .into_iter()
                .for_each(|limit| _ = self.simplex.add_column(weight(limit), ANY, [(row, factor)]));
        }
        row
    }

    fn add_member(&mut self, member: usize, group: usize) {
        let (nurse, days) = (self.scope[member].0, self.staff.ward.days());
        let (contract, past) = (&self.staff.contracts[nurse], &self.staff.ward.nurses[nurse].past);
        let mut nodes = |source: f64| {
            (0..days)
                .map(|day| if day == 0 { source } else { 0.0 })
                .map(|out| self.simplex.add_row(out, out, []))
                .collect_vec()[0]
        };
        let (rest, work) = (nodes(0.0), nodes(1.0));
        let (assignments, weekends) = (
            self.add_total(contract.assignments, past.assignments),
            self.add_total(contract.weekends, past.weekends),
        );
        self.artificial.push(self.simplex.add_column(PROHIBITIVE * days as f64, ANY, [(work, 1.0)]));
        self.members.push(Rows { rest, work, assignments, weekends, group });
        let rested = past.streak(Duties::REST);
        for first_day in 0..days {
            let (before, tail) = if first_day == 0 { (rested, work) } else { (0, rest + first_day) };
            let mut cost = if first_day == 0 { contract.close(contract.carried, 0) } else { 0.0 };
            // Longer rests go on along the arcs between work nodes.
            for end in first_day + 1..=days.min(first_day + contract.rest.ceiling() as usize) {
                let length = before + (end - first_day) as u32;
                cost += contract.rest.reaching(length) + contract.wishes[end - 1][usize::from(OFF)];
                self.add_rest(
                    member,
                    tail,
                    first_day..end,
                    cost + if end < days { contract.rest.ending(length) } else { 0.0 },
                );
            }
            if first_day > 0 {
                self.add_rest(
                    member,
                    work + first_day,
                    first_day..first_day + 1,
                    contract.rest.reaching(u32::MAX) + contract.wishes[first_day][usize::from(OFF)],
                );
            }
        }
    }

    /// The rotations of one shift type that cost nothing but wishes. They spare the first, slowest rounds.
    fn seed(&mut self, member: usize) {
        let (nurse, allowed) = &self.scope[member];
        for rotation in plain_rotations(&self.staff.contracts[*nurse], allowed) {
            self.add_rotation(member, rotation);
        }
    }

    fn add_rest(&mut self, member: usize, tail: usize, days: std::ops::Range<usize>, cost: f64) {
        if self.scope[member].1[days.clone()].iter().all(|duties| duties.contains(OFF)) {
            let head =
                (days.end < self.staff.ward.days()).then_some((self.members[member].work + days.end, -1.0));
            let var = self.simplex.add_column(cost, ANY, [(tail, 1.0)].into_iter().chain(head));
            self.arcs.push(Arc {
                member,
                first_day: days.start,
                duties: vec![OFF; days.len()],
                var,
                is_open: true,
            });
        }
    }

    /// What a rotation from the first day pays for cutting the past's rest short.
    fn first_day_cost(&self, member: usize) -> f64 {
        let nurse = self.scope[member].0;
        self.staff.contracts[nurse].rest.ending(self.staff.ward.nurses[nurse].past.streak(Duties::REST))
    }

    fn add_rotation(&mut self, member: usize, Rotation { first_day, duties, cost }: Rotation) {
        if !self.known.insert((member, first_day, duties.clone())) {
            return;
        }
        let (rows, end) = (&self.members[member], first_day + duties.len());
        let weekends = (first_day..end).filter(|&day| opens_weekend(day, day == first_day)).count();
        let mut entries = vec![
            (rows.work + first_day, 1.0),
            (rows.assignments, duties.len() as f64),
            (rows.weekends, weekends as f64),
        ];
        entries.extend((end < self.staff.ward.days()).then_some((rows.rest + end, -1.0)));
        entries.extend((first_day..).zip(&duties).filter_map(|(day, &duty)| {
            Some((self.supply_row(rows.group, day, usize::from(duty) - 1)?, 1.0))
        }));
        let var = self.simplex.add_column(
            cost + if first_day == 0 { self.first_day_cost(member) } else { 0.0 },
            ANY,
            entries,
        );
        self.arcs.push(Arc { member, first_day, duties, var, is_open: true });
    }

    fn price(&self, member: usize, contract: &Contract, allowed: &[Duties], duals: &[f64]) -> Vec<Rotation> {
        let rows = &self.members[member];
        let start =
            |day: usize| duals[rows.work + day] - if day == 0 { self.first_day_cost(member) } else { 0.0 };
        let end = |day: usize| if day < allowed.len() { -duals[rows.rest + day] } else { 0.0 };
        let shift = |day, duty: Duty| {
            let supply = self.supply_row(rows.group, day, usize::from(duty) - 1);
            duals[rows.assignments] + supply.map_or(0.0, |row| duals[row])
        };
        rotations(
            contract,
            allowed,
            &Duals { start: &start, end: &end, shift: &shift, weekend: duals[rows.weekends] },
        )
    }

    /// Whole rows from the last program solved: each nurse follows her flow along its widest arcs. They keep her own
    /// hard rules, since rotations do and a rest follows each, but may miss the minimum cover.
    pub fn rounded(&mut self) -> Option<Vec<Row>> {
        let latest = self.latest.take()?;
        let used =
            self.arcs.iter().filter_map(|arc| Some((arc, latest.get(arc.var).filter(|&value| value > 0.0)?)));
        let leaving = used.into_group_map_by(|(arc, _)| (arc.member, arc.first_day));
        let mut rows = self.fixed.clone();
        for (member, &(nurse, _)) in self.scope.iter().enumerate() {
            let mut row = Row::new();
            while row.len() < self.staff.ward.days() {
                let may_work = row.last().is_none_or(|&duty| duty == OFF);
                let arcs = leaving.get(&(member, row.len())).into_iter().flatten();
                let widest = arcs
                    .filter(|(arc, _)| may_work || arc.duties[0] == OFF)
                    .max_by(|a, b| a.1.total_cmp(&b.1));
                row.extend(widest.map_or(&[OFF][..], |(arc, _)| &arc.duties));
            }
            rows[nurse] = row;
        }
        Some(rows)
    }

    /// Section 4.1, within a narrower scope.
    pub fn solve(&mut self, scope: &Scope, budget: &Budget) -> Relaxation {
        let changed = self.arcs.iter_mut().filter_map(|arc| {
            let fits = arc
                .duties
                .iter()
                .zip(&scope[arc.member].1[arc.first_day..])
                .all(|(&duty, allowed)| allowed.contains(duty));
            (std::mem::replace(&mut arc.is_open, fits) != fits)
                .then_some((arc.var, 0.0..=if fits { ANY } else { 0.0 }))
        });
        self.simplex.set_ranges(changed);
        self.simplex.use_primal(false);
        loop {
            let Some(optimum) = self.simplex.solve(budget) else { return Relaxation::OutOfTime };
            let known = self.arcs.len();
            self.latest = Some(optimum.clone());
            for (member, (nurse, allowed)) in scope.iter().enumerate() {
                if budget.is_over() {
                    return Relaxation::OutOfTime;
                }
                for rotation in self.price(member, &self.staff.contracts[*nurse], allowed, &optimum.duals) {
                    self.add_rotation(member, rotation);
                }
            }
            if self.arcs.len() == known {
                return match self.artificial.iter().any(|&var| optimum.value(var) > 1e-6) {
                    true => Relaxation::Infeasible,
                    false => Relaxation::Solved(Optimum {
                        objective: optimum.objective + self.fixed_cost,
                        ..optimum
                    }),
                };
            }
            self.simplex.use_primal(true);
        }
    }
}
