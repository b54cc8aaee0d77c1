//! The linear program over the columns of the nurses who are free to move: equation 1.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use super::column::Market;
use super::contrast::Marks;
use super::dive::Relaxation;
use super::member::{self, Member};
use super::prices::Prices;
use super::problem::Problem;
use super::regrets::Regrets;
use super::teams::Teams;
use crate::model::{Cost, Duties, Duty, Row};
use crate::run::{Budget, Workers};

/// The width of the search for rows that keep a nurse's totals: in a round, and where the bound is what counts.
const WIDTH: usize = 8;
const WIDTH_FOR_BOUND: usize = 256;

/// A nurse, and the duties that she may have on each known day.
type Scope = (usize, Vec<Duties>);

/// An open cell to branch on: the nurse takes the duty on that day, or does not.
#[derive(Clone, Copy)]
pub struct Split {
    pub nurse: usize,
    pub day: usize,
    pub duty: Duty,
    /// Of her mix that takes it.
    pub share: f32,
}

#[derive(Clone)]
pub struct Master {
    pub problem: Arc<Problem>,
    pub prices: Prices,
    /// Sorted by class.
    pub(super) members: Vec<Member>,
    /// What the other nurses supply and cost.
    fixed_supply: Vec<f32>,
    fixed_cost: f64,
    workers: Workers,
    /// Once it is over, a round on a large ward is broken off, and has no bound.
    pub deadline: Budget,
    /// Whether members whose pricing finds nothing new sit out some rounds. These then have no bound.
    pub is_lazy: bool,
    /// Nurse-days priced so far: a measure of time that is the same in every run.
    pub work: f64,
}

impl Master {
    /// Everyone is free.
    pub fn whole(problem: &Arc<Problem>, workers: Workers) -> Self {
        let scopes =
            (0..problem.nurses.len()).map(|nurse| (nurse, problem.allowed(nurse).to_vec())).collect();
        Self { workers, ..Self::around(problem, &[], scopes, Prices::zero(&problem.cells)) }
    }

    /// Some nurses are free on some days, and the rest of a roster stays. Runs on the caller's thread.
    pub fn window(
        problem: &Arc<Problem>,
        rows: &[Row],
        nurses: &[usize],
        windows: &[Range<usize>],
        prices: Prices,
    ) -> Self {
        let scope = |&nurse: &usize| {
            let mut allowed = rows[nurse].iter().map(|&duty| Duties::only(duty)).collect_vec();
            for days in windows {
                allowed[days.clone()].copy_from_slice(&problem.allowed(nurse)[days.clone()]);
            }
            (nurse, allowed)
        };
        let mut master = Self::around(problem, rows, nurses.iter().map(scope).collect(), prices);
        master.adopt(rows);
        master
    }

    /// Gives the members who have totals their legal rows as columns, as pricing may not find one.
    pub fn adopt(&mut self, rows: &[Row]) {
        let problem = &self.problem;
        for member in self.members.iter_mut().filter(|member| !problem.start(member.nurse).totals.is_empty())
        {
            member.adopt(problem, &rows[member.nurse]);
        }
    }

    /// The nurses without a scope keep their rows.
    fn around(problem: &Arc<Problem>, rows: &[Row], scopes: Vec<Scope>, prices: Prices) -> Self {
        let mut is_fixed = vec![true; problem.nurses.len()];
        scopes.iter().for_each(|&(nurse, _)| is_fixed[nurse] = false);
        let (mut fixed_supply, mut fixed_cost) = (vec![0.0; problem.cells.len()], 0.0);
        for (nurse, row) in rows.iter().enumerate().filter(|&(nurse, _)| is_fixed[nurse]) {
            let first = problem.cells.first(problem.nurses[nurse].channel, 0);
            problem.cells.of_row(row, 0).for_each(|cell| fixed_supply[first + cell] += 1.0);
            problem.crews.ties_in(nurse, row).for_each(|tie| fixed_supply[tie.quota] += tie.amount as f32);
            fixed_cost += problem.row_cost(nurse, row) as f64;
        }
        let members = scopes.into_iter().map(|(nurse, allowed)| Member::new(problem, nurse, allowed));
        let members = members.update(|member| {
            prices.tolls.get(member.nurse).into_iter().for_each(|tolls| member.tolls.clone_from(tolls));
        });
        let members = members.sorted_by_key(|member| problem.nurses[member.nurse].class).collect();
        Self {
            problem: problem.clone(),
            prices,
            members,
            fixed_supply,
            fixed_cost,
            workers: Workers::default(),
            deadline: Budget::endless(),
            is_lazy: false,
            work: 0.0,
        }
    }

    /// Prices every member once, then rebalances the columns `sweeps` times. See "One round" in `docs/engine.md`.
    ///
    /// Returns a lower bound on every roster within the members' scopes; infinite if one has no legal row.
    pub fn round(&mut self, sweeps: usize) -> f64 {
        let bound = self.price_within(WIDTH);
        self.work += (self.members.len() * self.problem.known_days) as f64;
        let (problem, mut supply) = (&*self.problem, self.fixed_supply.clone());
        let cells = &problem.cells;
        let mut teams = Teams::new(problem, &mut self.members, &self.workers);
        teams.each(&mut supply, |team, supply, of_quotas| {
            let mut marks = Marks::new(cells.per_channel);
            for mix in team {
                mix.add_supply(supply, of_quotas);
                mix.prepare(&mut marks);
            }
        });
        self.prices.set_supply(cells, supply);
        let (penalty, future_likelihood) = (self.prices.penalty.value, problem.likelihood(1));
        for _ in (0..sweeps).take_while(|_| !self.deadline.is_over()) {
            self.prices.update(cells);
            teams.each(&mut self.prices.current, |team, prices, quotas| {
                let mut market = Market { prices, quotas, penalty, future_likelihood };
                team.iter_mut().for_each(|mix| mix.improve(&mut market));
            });
        }
        self.prices.raise_ceiling(cells);
        bound
    }

    /// Gives every member her cheapest columns, and returns the Lagrangian bound of the prices as they stand.
    pub fn price(&mut self) -> f64 {
        self.price_within(WIDTH_FOR_BOUND)
    }

    /// The prices as they stand, with each nurse's least reduced cost. For a whole problem without futures.
    pub fn regrets(&mut self) -> Regrets {
        let (problem, duals) = (&self.problem, self.prices.duals(&self.problem.cells));
        let members = self.members.iter_mut().sorted_by_key(|member| member.nurse).collect();
        let least = |member| member::price(std::slice::from_mut(member), problem, &duals, WIDTH);
        Regrets::new(self.workers.map(members, least), duals)
    }

    /// By member: what her fixed cells cost her.
    pub(super) fn losses(&mut self) -> Vec<f64> {
        let (problem, duals) = (&self.problem, self.prices.duals(&self.problem.cells));
        self.work += (self.members.len() * problem.known_days) as f64;
        self.workers
            .map(self.members.iter_mut().collect(), |member: &mut Member| member.loss(problem, &duals))
    }

    /// Equation 2.
    fn price_within(&mut self, width: usize) -> f64 {
        /// Covers the rounding of the double-precision sums below.
        const MARGIN: f64 = 1e-4;
        let problem = &*self.problem;
        let duals = self.prices.duals(&problem.cells);
        let class = |member: &Member| problem.nurses[member.nurse].class;
        let batches = self.members.chunk_by_mut(|a, b| problem.futures > 0 && class(a) == class(b)).collect();
        let price = |batch: &mut [Member]| match batch {
            [member] if self.is_lazy && member.rest > 0 => {
                member.rest -= 1;
                f64::NEG_INFINITY
            }
            _ if self.deadline.is_over() => f64::NEG_INFINITY,
            _ => member::price(batch, problem, &duals, width),
        };
        let own: f64 = self.workers.map(batches, price).iter().sum();
        let paid: f64 =
            self.fixed_supply.iter().zip(&duals).map(|(&n, &dual)| f64::from(n) * f64::from(dual)).sum();
        let cover = problem.cells.bound(&duals, problem.likelihood(1).into());
        own + cover + self.fixed_cost - paid - MARGIN
    }

    /// Makes one round, and up to `count` in all while there is time.
    pub fn rounds(&mut self, count: usize, sweeps: usize, budget: &Budget) {
        (0..count).take_while(|&round| round == 0 || !budget.is_over()).for_each(|_| _ = self.round(sweeps));
    }

    pub fn rounds_made(&self) -> f64 {
        self.work / (self.members.len() * self.problem.known_days).max(1) as f64
    }

    /// The gap between bound and estimate at which the linear program counts as solved.
    pub fn tolerance(&self) -> f64 {
        0.001 * self.problem.typical_weight() * self.members.len() as f64
    }

    /// From a cold start, makes rounds until the linear program is solved, and returns its bound.
    pub fn converge(&mut self, budget: &Budget) -> f64 {
        // Futures make a sweep dear, and are too uncertain to be worth the last digits.
        let (rounds, sweeps) = if self.problem.futures > 0 { (100, 20) } else { (400, 60) };
        let (mut best, mut close) = (f64::NEG_INFINITY, 0);
        for round in 1..=rounds {
            // While there are few columns, many sweeps would only drive the prices to extremes.
            best = best.max(self.round(sweeps.min(2 * round)));
            close = if (self.estimate() - best).abs() < self.tolerance() { close + 1 } else { 0 };
            if close == 3 || best == f64::INFINITY || budget.is_over() {
                break;
            }
        }
        if self.problem.futures == 0 && self.problem.has_totals() && !budget.is_over() {
            best = best.max(self.price());
        }
        self.prices.remove_ceiling();
        let members = self.members.iter().sorted_by_key(|member| member.nurse);
        if self.members.len() == self.problem.nurses.len() {
            self.prices.tolls = members.map(|member| member.tolls.clone()).collect();
        }
        best
    }

    /// After a change of scope, makes rounds until the bound passes `cutoff`, or more rounds would not lift it
    /// to a higher multiple of the cost step than it has reached or `known`. Returns the bound.
    pub fn settle(&mut self, known: Cost, cutoff: f64, budget: &Budget) -> f64 {
        const SWEEPS: usize = 30;
        /// Only one round in so many prices everyone, and so is sure to have a bound.
        const FULL_EVERY: usize = 3;
        let tolerance = 0.005 * self.problem.typical_weight();
        let mut best = f64::NEG_INFINITY;
        for round in 1..=40 {
            self.is_lazy = round % FULL_EVERY != 0;
            best = best.max(self.round(SWEEPS));
            self.is_lazy = false;
            let level = self.problem.round_up(best).max(known) as f64;
            if best > cutoff
                || budget.is_over()
                || (round >= FULL_EVERY && self.estimate() < level + tolerance)
            {
                break;
            }
        }
        best
    }

    /// Per nurse, the rows that can be part of a roster costing at most `slack` more than [`Self::price`].
    /// `None` if they number more than `most` in all.
    pub fn rows_within(&mut self, slack: f32, mut most: usize) -> Option<Vec<Vec<Row>>> {
        let duals = self.prices.duals(&self.problem.cells);
        let mut rows = vec![Vec::new(); self.problem.nurses.len()];
        for member in &mut self.members {
            rows[member.nurse] = member.rows_within(&self.problem, &duals, slack, most)?;
            most -= rows[member.nurse].len();
        }
        Some(rows)
    }

    /// This master of a whole problem without futures, on the rows within `slack` of each nurse's least reduced
    /// cost and those of `kept`, which may be empty. Pricing is then much faster, but bounds hold for these rows only.
    pub fn sieved(&mut self, slack: f64, kept: &[Row]) -> Self {
        let (problem, duals) = (&self.problem, self.prices.duals(&self.problem.cells));
        let members = self.members.iter_mut().sorted_by_key(|member| member.nurse).collect();
        let starts = self.workers.map(members, |member: &mut Member| {
            if self.deadline.is_over() {
                return problem.start(member.nurse).clone();
            }
            // Totals may rule out every row within the slack, and she must keep a legal one.
            let own = member.favourite().filter(|_| !problem.start(member.nurse).totals.is_empty());
            let kept = kept.get(member.nurse).or(own).cloned().unwrap_or_default();
            member.sieve(problem, &duals, slack as f32, &kept)
        });
        let sieved = Arc::new(problem.with_starts(starts));
        let mut master = Self {
            prices: self.prices.clone(),
            deadline: self.deadline.clone(),
            ..Self::whole(&sieved, self.workers.clone())
        };
        for (member, old) in master.members.iter_mut().zip(&self.members) {
            (member.mix, member.tolls) = (old.mix.clone(), old.tolls.clone());
            member.mix.retain(|row| sieved.nurses[old.nurse].start.accepts(row));
        }
        master
    }

    /// Narrows or widens the choice of some members. Their columns stay where they are still allowed.
    pub fn rescope(&mut self, scopes: &[Scope]) {
        for (nurse, allowed) in scopes {
            if let Some(member) = self.members.iter_mut().find(|member| member.nurse == *nurse) {
                member.rescope(&self.problem, allowed);
            }
        }
    }

    /// There is none only if no day is open.
    pub fn splits(&self) -> impl Iterator<Item = Split> {
        let duties = self.problem.ward.duties();
        self.members.iter().flat_map(move |member| {
            let shares = member.shares(duties);
            let open =
                member.open_days().flat_map(|(day, allowed)| allowed.iter().map(move |duty| (day, duty)));
            open.map(move |(day, duty)| Split {
                nurse: member.nurse,
                day,
                duty,
                share: shares[day * duties + usize::from(duty)].min(1.0),
            })
        })
    }

    /// Writes each member's heaviest column into a roster's rows.
    pub fn round_into(&self, rows: &mut [Row]) {
        for member in &self.members {
            if let Some(row) = member.favourite() {
                rows[member.nurse].clone_from(row);
            }
        }
    }

    /// Per nurse, the known days of her columns.
    pub fn columns(&self) -> Vec<Vec<Row>> {
        let members = self.members.iter().sorted_by_key(|member| member.nurse);
        members.map(|member| member.mix.heads().map(|column| column.row.clone()).collect()).collect()
    }

    /// The value of the linear program, as the augmented Lagrangian sees it.
    /// Its error is of second order, where that of the bound is of first.
    pub fn estimate(&self) -> f64 {
        let cells = &self.problem.cells;
        self.estimate_without_known_cover() + self.prices.smoothed_cost(cells, cells.known())
    }

    pub fn estimate_without_known_cover(&self) -> f64 {
        let (cells, likelihood) = (&self.problem.cells, self.problem.likelihood(1));
        let own = |member: &Member| {
            f64::from(member.mix.cost(likelihood)) + self.problem.nurses[member.nurse].start.cost as f64
        };
        self.members.iter().map(own).sum::<f64>()
            + f64::from(likelihood) * self.prices.smoothed_cost(cells, cells.later())
    }
}

impl Relaxation for Master {
    /// It is low because steps get much faster as cells are fixed.
    fn steps_left(&self, _: f32) -> f64 {
        0.3
    }

    fn shortest_stride(&self) -> f32 {
        0.3
    }

    fn round(&mut self, sweeps: usize) -> f64 {
        Master::round(self, sweeps)
    }

    fn duties(&self) -> usize {
        self.problem.ward.duties()
    }

    fn members(&self) -> usize {
        self.members.len()
    }

    fn allowed(&self, member: usize) -> &[Duties] {
        &self.members[member].allowed
    }

    fn shares(&self, member: usize) -> Vec<f32> {
        self.members[member].shares(self.duties())
    }

    fn share(&self, member: usize, day: usize, duty: Duty) -> f32 {
        let columns = self.members[member].mix.heads().filter(|column| column.row[day] == duty);
        columns.map(|column| column.weight).sum()
    }

    fn fix(&mut self, member: usize, day: usize, duty: Duty) {
        self.members[member].restrict(day, Duties::only(duty));
    }

    /// In a future the cover may well stay short.
    fn is_breached(&self) -> bool {
        /// In nurses.
        const NOTICEABLE: f32 = 0.1;
        self.problem.futures == 0 && self.prices.breach(&self.problem.cells) >= NOTICEABLE
    }
}
