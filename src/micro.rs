//! Micro-benchmarks of the hot loops, on made-up wards: `cargo bench --features micro`.

use std::sync::Arc;

use divan::Bencher;
use rand::{RngExt, SeedableRng};

use crate::columns::{Master, Problem, staff};
use crate::formats::inrc2::Syntax;
use crate::model::{Duties, Duty, Row};
use crate::pricing::{Span, Table, plain};
use crate::run::{Budget, Rng, Workers};
use crate::score::score;
use crate::stages::generate::{Size, generate_sized};

fn problem(nurses: usize, weeks: usize) -> Arc<Problem> {
    let instance = generate_sized("micro", Size { nurses, weeks, shifts: 4, skills: 4 }, Syntax::Text, 0);
    Arc::new(Problem::new(instance.ward()).expect("a made-up ward is within the limits"))
}

fn random_costs(problem: &Problem) -> impl Fn(usize, Duty) -> f64 + use<> {
    let (mut rng, duties) = (Rng::seed_from_u64(0), problem.ward.duties());
    let costs: Vec<f64> = (0..problem.ward.days() * duties).map(|_| rng.random_range(-30.0..0.0)).collect();
    move |day, duty| costs[day * duties + usize::from(duty)]
}

/// Each nurse's heaviest column in the linear program of 100 nurses and eight weeks.
fn rounded() -> (Arc<Problem>, Vec<Row>) {
    let problem = problem(100, 8);
    let (mut master, mut rows) = (Master::whole(&problem, Workers::default()), vec![Row::new(); 100]);
    master.rounds(20, 20, &Budget::endless());
    master.round_into(&mut rows);
    (problem, rows)
}

/// One nurse's cheapest row, by weeks.
#[divan::bench(args = [4, 8], min_time = 0.3)]
fn pricing(bencher: Bencher, weeks: usize) {
    let problem = problem(1, weeks);
    let (start, cost, mut table) = (problem.start(0), random_costs(&problem), Table::default());
    let span = Span::new(start.automaton.clone(), 0, problem.allowed(0).to_vec(), &[start.position]);
    bencher.bench_local(|| {
        table.fill(&span, &cost, |end| start.automaton.tally.cost(end.count));
        table.cheapest(&span, start.position)
    });
}

#[divan::bench(args = [4, 8], min_time = 0.3)]
fn pricing_plain(bencher: Bencher, weeks: usize) {
    let problem = problem(1, weeks);
    let (allowed, cost): (&[Duties], _) = (problem.allowed(0), random_costs(&problem));
    bencher.bench_local(|| plain::cheapest(problem.start(0), allowed, &cost));
}

/// Pricing and 20 sweeps over eight weeks, by nurses. The constant is the number of threads.
#[divan::bench(consts = [1, 2], args = [100, 300, 1000], sample_count = 30)]
fn master_round<const THREADS: usize>(bencher: Bencher, nurses: usize) {
    let workers = Workers::new(THREADS).expect("threads can be started");
    let mut master = Master::whole(&problem(nurses, 8), workers.clone());
    master.rounds(20, 20, &Budget::endless());
    bencher.bench_local(|| workers.enter(|| master.round(20)));
}

#[divan::bench(min_time = 0.3)]
fn evaluator(bencher: Bencher) {
    let (problem, rows) = rounded();
    bencher.bench_local(|| score(&problem.ward, &staff(&problem.ward, &rows)).total());
}

#[divan::bench(min_time = 0.3)]
fn evaluator_fast(bencher: Bencher) {
    let (problem, rows) = rounded();
    bencher.bench_local(|| problem.cost(&rows));
}
