//! A nurse whose row is open in a master problem, and the pricing of her next columns.

use std::cell::RefCell;
use std::sync::Arc;

use super::column::Column;
use super::mix::Mix;
use super::problem::{Candidate, Problem};
use crate::model::{Duties, Duty, Row};
use crate::pricing::{Path, Position, Span, Start, Table, Tolls, beam, sieve};

/// A row must gain this much to be worth looking for.
const NEGLIGIBLE: f32 = 0.01;

/// A member whose cheapest row gains less than so many typical weights may sit out so many rounds.
const SLIGHT: f64 = 0.01;
const REST: u8 = 2;

const WIDTH_IF_STUCK: usize = 64;

#[derive(Clone)]
pub struct Member {
    pub nurse: usize,
    pub allowed: Vec<Duties>,
    pub mix: Mix,
    pub tolls: Tolls,
    /// By how much her totals raised her last bound above the table's value.
    lift: f32,
    /// The rounds that she may sit out, as her last pricing found nothing new.
    pub rest: u8,
    /// It holds all rows that she is allowed. If it holds more, it is narrowed when next needed.
    span: Arc<Span>,
    is_span_wider: bool,
}

#[derive(Default)]
struct Tables {
    known: Table,
    futures: Vec<Table>,
    /// Their mean, on the day after the known ones.
    expected: Table,
    /// By known day, then duty.
    costs: Vec<f64>,
}

thread_local! {
    static TABLES: RefCell<Tables> = RefCell::default();
}

/// Gives each member her cheapest columns, and returns a lower bound on the sum of their reduced costs.
/// With futures the members are of one class, which shares the tables of the later days.
/// `width` is that of the search for a row that keeps her totals.
pub fn price(members: &mut [Member], problem: &Problem, duals: &[f32], width: usize) -> f64 {
    TABLES.with_borrow_mut(|tables| {
        let first = &problem.nurses[members[0].nurse];
        tables.futures.resize_with(problem.futures, Table::default);
        for (segment, table) in (1..).zip(&mut tables.futures) {
            let duals = &duals[problem.cells.first(first.channel, segment)..];
            let cost = |day, duty| -problem.cells.earnings(&duals[day * problem.ward.duties()..], duty);
            table.fill(&problem.recourses[first.class], cost, |end| {
                first.start.automaton.tally.cost(end.count)
            });
        }
        if let Some(recourse) = problem.recourses.get(first.class) {
            tables.expected.fill_with_mean(recourse, &tables.futures);
        }
        members.iter_mut().map(|member| member.price(problem, duals, width, tables)).sum()
    })
}

impl Member {
    pub fn new(problem: &Problem, nurse: usize, allowed: Vec<Duties>) -> Self {
        let span = problem.nurses[nurse].span.clone();
        let is_span_wider = allowed != span.allowed;
        let tolls = Tolls::zero(&problem.nurses[nurse].start.totals);
        Self { nurse, allowed, mix: Mix::default(), tolls, lift: 0.0, rest: 0, span, is_span_wider }
    }

    pub fn restrict(&mut self, day: usize, duties: Duties) {
        self.allowed[day] = self.allowed[day] & duties;
        self.is_span_wider = true;
        if self.mix.heads().any(|column| !duties.contains(column.row[day])) {
            self.mix.retain(|row| duties.contains(row[day]));
            self.rest = 0;
        }
    }

    pub fn rescope(&mut self, problem: &Problem, allowed: &[Duties]) {
        if self.allowed == allowed {
            return;
        }
        (self.allowed, self.rest) = (allowed.to_vec(), 0);
        (self.span, self.is_span_wider) = (problem.nurses[self.nurse].span.clone(), true);
        self.mix.retain(|row| row.iter().zip(allowed).all(|(&duty, allowed)| allowed.contains(duty)));
    }

    /// The days on which she still has a choice.
    pub fn open_days(&self) -> impl Iterator<Item = (usize, Duties)> {
        self.allowed.iter().copied().enumerate().filter(|(_, allowed)| allowed.single().is_none())
    }

    /// The share of each known day and duty in her mix.
    pub fn shares(&self, duties: usize) -> Vec<f32> {
        let mut shares = vec![0.0; self.allowed.len() * duties];
        for column in self.mix.heads().filter(|column| column.weight > 0.0) {
            let days = column.row.iter().enumerate();
            days.for_each(|(day, &duty)| shares[day * duties + usize::from(duty)] += column.weight);
        }
        shares
    }

    /// The known days of her heaviest column.
    pub fn favourite(&self) -> Option<&Row> {
        self.mix.heads().max_by(|a, b| a.weight.total_cmp(&b.weight)).map(|column| &column.row)
    }

    /// Her rows whose reduced cost is within `slack` of the least, unless there are more than `most`.
    pub fn rows_within(
        &mut self,
        problem: &Problem,
        duals: &[f32],
        slack: f32,
        most: usize,
    ) -> Option<Vec<Row>> {
        self.with_table(problem, duals, slack, |table, span, start, slack| {
            let mut rows = table.within(span, start.position, slack, most)?;
            rows.retain(|row| start.totals.cost(row).is_some());
            Some(rows)
        })
    }

    /// Her start in an automaton of those rows and the row `kept`.
    pub fn sieve(&mut self, problem: &Problem, duals: &[f32], slack: f32, kept: &[Duty]) -> Start {
        self.with_table(problem, duals, slack, |table, span, start, slack| {
            sieve(table, span, start, slack, kept)
        })
    }

    /// What her fixed cells cost under the duals: by how much the cheapest of all her rows beats her columns.
    /// It is divided by the root of the cells that stand in its way, as those who are nearly right are best freed.
    pub fn loss(&mut self, problem: &Problem, duals: &[f32]) -> f64 {
        let Candidate { start, span: whole, .. } = &problem.nurses[self.nurse];
        if self.allowed == whole.allowed {
            return 0.0;
        }
        let (path, least) = TABLES.with_borrow_mut(|tables| {
            self.fill_for(whole, problem, duals, tables);
            let least = f64::from(tables.known.value(whole, start.position)) + tables.known.offset();
            (tables.known.cheapest(whole, start.position), least - self.tolls.refund(&start.totals))
        });
        let days = path.iter().flat_map(|path| path.row.iter().zip(&self.allowed));
        match days.filter(|&(&duty, allowed)| !allowed.contains(duty)).count() {
            0 => 0.0,
            barred => (f64::from(self.least_reduced_cost(problem, duals)) - least) / (barred as f64).sqrt(),
        }
    }

    /// Frees all her cells.
    pub fn release(&mut self, problem: &Problem) {
        let whole = &problem.nurses[self.nurse].span;
        (self.allowed, self.rest) = (whole.allowed.clone(), 0);
        (self.span, self.is_span_wider) = (whole.clone(), false);
    }

    /// Widens the slack by her lift and the rounding error, so that no row is missed.
    fn with_table<T>(
        &mut self,
        problem: &Problem,
        duals: &[f32],
        slack: f32,
        read: impl FnOnce(&Table, &Span, &Start, f32) -> T,
    ) -> T {
        TABLES.with_borrow_mut(|tables| {
            let (span, start) = (self.fill(problem, duals, tables), &problem.nurses[self.nurse].start);
            let slack = slack + self.lift;
            let error =
                4.0 * rounding_error(problem) as f32 * (tables.known.value(&span, start.position) + slack);
            read(&tables.known, &span, start, slack + error)
        })
    }

    fn fill(&mut self, problem: &Problem, duals: &[f32], tables: &mut Tables) -> Arc<Span> {
        if std::mem::take(&mut self.is_span_wider) {
            self.span =
                Arc::new(self.span.narrowed(self.allowed.clone(), problem.start(self.nurse).position));
        }
        self.fill_for(&self.span, problem, duals, tables);
        self.span.clone()
    }

    fn fill_for(&self, span: &Span, problem: &Problem, duals: &[f32], tables: &mut Tables) {
        let Candidate { start, class, .. } = &problem.nurses[self.nurse];
        let (Tables { known, expected, costs, .. }, duties) = (tables, problem.ward.duties());
        problem.net_costs(self.nurse, duals, costs);
        self.tolls.charge(&start.totals, costs, duties);
        let cost = |day, duty: Duty| costs[day * duties + usize::from(duty)];
        known.fill(span, cost, |end| match problem.recourses.get(*class) {
            Some(recourse) => expected.value(recourse, end),
            None => start.automaton.tally.cost(end.count),
        });
    }

    fn price(&mut self, problem: &Problem, duals: &[f32], width: usize, tables: &mut Tables) -> f64 {
        let start = &problem.nurses[self.nurse].start;
        self.tolls.adjust(&start.totals, problem.typical_weight());
        let span = self.fill(problem, duals, tables);
        let Some(path) = tables.known.cheapest(&span, start.position) else { return f64::INFINITY };
        let value = tables.known.value(&span, start.position);
        let later: f64 = tables.futures.iter().map(|table| table.offset() / problem.futures as f64).sum();
        // What a row's reduced cost has on top of its value and its residue.
        let offset = tables.known.offset() + later - self.tolls.refund(&start.totals);
        let residue = self.tolls.observe(&start.totals, &path.row) as f32;
        self.mix.prune();
        let gain = self.least_reduced_cost(problem, duals) - (value + offset as f32);
        self.rest = if f64::from(gain) < SLIGHT * problem.typical_weight() { REST } else { 0 };
        let mut paths = [residue.is_finite().then_some(path), None];
        self.lift = 0.0;
        if residue > NEGLIGIBLE {
            let cutoff = (value + residue).min(self.least_reduced_cost(problem, duals) - offset as f32);
            // Without a column she is not part of the problem at all, so that is worth a wider search.
            let width = if cutoff.is_finite() || self.favourite().is_some() {
                width
            } else {
                width.max(WIDTH_IF_STUCK)
            };
            let found = beam(&tables.known, &span, start, &self.tolls, width, cutoff);
            paths[1] = found.path;
            self.lift = (found.bound * (1.0 - rounding_error(problem) as f32) - value).max(0.0);
        }
        for path in paths.into_iter().flatten() {
            let end = self.add_head(problem, path);
            self.continue_branches(problem, duals, &tables.futures, end);
        }
        self.mix.normalise();
        start.cost as f64 + f64::from(value + self.lift) * (1.0 - rounding_error(problem)) + offset
    }

    /// Of her columns; infinite with futures, where a column is only part of a row.
    fn least_reduced_cost(&self, problem: &Problem, duals: &[f32]) -> f32 {
        let own = &duals[problem.cells.channel(problem.nurses[self.nurse].channel)];
        let whole = self.mix.heads().filter(|_| problem.futures == 0);
        whole.map(|column| column.reduced_cost(own, duals)).fold(f32::INFINITY, f32::min)
    }

    /// Adds a column for the known days, and returns its branch.
    fn add_head(&mut self, problem: &Problem, Path { row, cost, end }: Path) -> Position {
        let (nurse, duties) = (&problem.nurses[self.nurse], problem.ward.duties());
        let wishes: f32 =
            row.iter().enumerate().map(|(day, &duty)| nurse.wishes[day * duties + usize::from(duty)]).sum();
        let (end, total) = match problem.futures {
            0 => (Position::default(), nurse.start.automaton.tally.cost(end.count)),
            _ => (end, 0.0),
        };
        let others = nurse.start.totals.cost(&row).expect("the row keeps her hard totals") as f32;
        let head = Column::new(problem, self.nurse, 0, row, cost + wishes + total + others);
        self.mix.branch(end, 1 + problem.futures).pools[0].insert(head);
        end
    }

    /// Adds a legal row as a column, in a problem without futures.
    pub fn adopt(&mut self, problem: &Problem, row: &Row) {
        let nurse = &problem.nurses[self.nurse];
        let cost = (problem.row_cost(self.nurse, row) - nurse.start.cost) as f32;
        let head = Column::new(problem, self.nurse, 0, row.clone(), cost);
        self.mix.branch(Position::default(), 1).pools[0].insert(head);
        self.mix.normalise();
    }

    /// Adds the cheapest continuation in each future to the best branch and to those in use.
    fn continue_branches(&mut self, problem: &Problem, duals: &[f32], tables: &[Table], best: Position) {
        let Candidate { start, channel, class, .. } = &problem.nurses[self.nurse];
        let Some(recourse) = problem.recourses.get(*class) else { return };
        let duals = &duals[problem.cells.channel(*channel)];
        for branch in
            self.mix.branches.iter_mut().filter(|branch| branch.end == best || branch.weight() > 0.0)
        {
            for ((segment, pool), table) in branch.pools.iter_mut().enumerate().skip(1).zip(tables) {
                let least = table.value(recourse, branch.end) + table.offset() as f32;
                if pool.0.iter().all(|column| column.reduced_cost(duals, &[]) > least + NEGLIGIBLE)
                    && let Some(Path { row, cost, end }) = table.cheapest(recourse, branch.end)
                {
                    let cost = cost + start.automaton.tally.cost(end.count);
                    pool.insert(Column::new(problem, self.nurse, segment, row, cost));
                }
            }
        }
    }
}

/// The relative error of a table's value. Its terms are never negative, and each passes through at most two
/// roundings a day (its sum, and a linear extension) and a few of its own, of half an epsilon each.
fn rounding_error(problem: &Problem) -> f64 {
    (problem.ward.days() + problem.futures + 4) as f64 * f64::from(f32::EPSILON)
}
