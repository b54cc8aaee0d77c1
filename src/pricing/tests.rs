use itertools::Itertools;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::*;
use crate::model::{Cost, Duties, Duty, Row, Ward};
use crate::run::Rng;
use crate::testing::{all_rows, real_ward, rng, row_cost, ward};

/// One nurse without wishes, which are not part of an automaton.
fn lone_nurse(rng: &mut Rng, days: usize, shifts: usize) -> Ward {
    without_wishes(ward(rng, 1, days, shifts, true))
}

fn without_wishes(mut ward: Ward) -> Ward {
    ward.nurses[0].wishes.clear();
    ward
}

fn start_of(ward: &Ward, allowance: Allowance) -> Option<Start> {
    compile(ward, allowance).ok()?.pop()
}

fn path_cost(start: &Start, row: &[Duty]) -> Option<Cost> {
    if !start.accepts(row) {
        return None;
    }
    let (end, cost) =
        row.iter().enumerate().fold((start.position, start.cost), |(from, sum), (day, &duty)| {
            let (to, cost) = start.automaton.step(day, from, duty);
            (to, sum + cost as Cost)
        });
    Some(cost + start.automaton.tally.total(end.count)? + start.totals.cost(row)?)
}

struct Priced {
    start: Start,
    span: Span,
    allowed: Vec<Duties>,
    prices: Vec<Vec<f64>>,
}

impl Priced {
    /// Prices are eighths, so that every sum is exact.
    fn new(ward: &Ward, rng: &mut Rng, bans: f64, table: &mut Table) -> Option<Self> {
        Self::of(start_of(ward, Allowance::EVERYTHING)?, ward, rng, bans, table)
    }

    fn of(start: Start, ward: &Ward, rng: &mut Rng, bans: f64, table: &mut Table) -> Option<Self> {
        let duties = 0..ward.duties() as Duty;
        let allowed = (0..ward.days())
            .map(|_| duties.clone().filter(|_| !rng.random_bool(bans)).collect())
            .collect_vec();
        let day = |_| duties.clone().map(|_| f64::from(rng.random_range(-320..80)) / 8.0).collect();
        let prices: Vec<Vec<f64>> = (0..ward.days()).map(day).collect();
        let span = Span::new(start.automaton.clone(), 0, allowed.clone(), &[start.position]);
        table.fill(
            &span,
            |day, duty| prices[day][usize::from(duty)],
            |end| start.automaton.tally.cost(end.count),
        );
        Some(Self { start, span, allowed, prices })
    }

    fn least(&self, table: &Table) -> f64 {
        self.start.cost as f64 + table.offset() + f64::from(table.value(&self.span, self.start.position))
    }

    fn evaluated(&self, ward: &Ward, row: &[Duty]) -> Option<f64> {
        let paid: f64 = row.iter().enumerate().map(|(day, &duty)| self.prices[day][usize::from(duty)]).sum();
        row_cost(ward, 0, row).map(|cost| cost as f64 + paid)
    }
}

#[test]
fn every_pattern_costs_what_the_evaluator_says() {
    for seed in 0..300 {
        let ward = match seed {
            ..150 => lone_nurse(&mut rng(seed), 7, 2),
            150..280 => without_wishes(real_ward(&mut rng(seed), 1, 7, 2, true)),
            _ => without_wishes(real_ward(&mut rng(seed), 1, 15, 1, true)),
        };
        let starts = [Allowance::EVERYTHING, Allowance::NOTHING].map(|allowance| start_of(&ward, allowance));
        for row in all_rows(&ward).step_by(if seed < 280 { 1 } else { 7 }) {
            let costs = starts.each_ref().map(|start| path_cost(start.as_ref()?, &row));
            assert_eq!(costs, [row_cost(&ward, 0, &row); 2], "seed {seed}, {row:?}");
        }
    }
}

#[test]
fn a_wide_beam_finds_the_cheapest_row_and_a_narrow_one_a_bound() {
    let (mut table, mut raised) = (Table::default(), 0);
    for seed in 0..200 {
        let rng = &mut rng(seed);
        let ward = without_wishes(real_ward(rng, 1, 7, 2, true));
        let Some(start) = start_of(&ward, Allowance::NOTHING) else { continue };
        let priced = Priced::of(start, &ward, rng, 0.1, &mut table).unwrap();
        let is_allowed =
            |row: &Vec<Duty>| row.iter().zip(&priced.allowed).all(|(&duty, own)| own.contains(duty));
        let costs = all_rows(&ward).filter(is_allowed).filter_map(|row| priced.evaluated(&ward, &row));
        let least = costs.fold(f64::INFINITY, f64::min);
        let tolls = Tolls::zero(&priced.start.totals);
        let [narrow, wide] =
            [2, 3000].map(|width| beam(&table, &priced.span, &priced.start, &tolls, width, f32::INFINITY));
        let full = |value: f32| priced.start.cost as f64 + table.offset() + f64::from(value);
        assert!(full(narrow.bound) <= least && full(wide.bound) == least, "seed {seed}");
        let found = wide.path.map_or(Some(f64::INFINITY), |path| priced.evaluated(&ward, &path.row));
        assert_eq!(found, Some(least), "seed {seed}");
        raised += usize::from(priced.least(&table) < least);
    }
    assert!(raised > 100);
}

#[test]
fn the_vector_table_agrees_with_its_plain_twin_and_the_evaluator() {
    // One table for all, as in a search: what earlier fills left behind must not matter.
    let mut table = Table::default();
    let mut rows = 0;
    for seed in 0..300 {
        let rng = &mut rng(seed);
        let ward = lone_nurse(rng, [5, 14, 28, 90][seed as usize % 4], 1 + seed as usize % 3);
        let Some(priced) = Priced::new(&ward, rng, [0.0, 0.1][seed as usize / 4 % 2], &mut table) else {
            continue;
        };
        let plain = plain::cheapest(&priced.start, &priced.allowed, |day, duty| {
            priced.prices[day][usize::from(duty)]
        });
        assert_eq!(priced.least(&table), plain, "seed {seed}");
        let path = table.cheapest(&priced.span, priced.start.position);
        assert_eq!(
            path.as_ref().map_or(Some(f64::INFINITY), |path| priced.evaluated(&ward, &path.row)),
            Some(plain)
        );
        rows += usize::from(path.is_some());
    }
    assert!(rows > 150);
}

#[test]
fn listing_and_sieving_miss_no_row_within_the_slack() {
    let mut table = Table::default();
    for seed in 0..100 {
        let rng = &mut rng(seed);
        let ward = lone_nurse(rng, 7, 2);
        let Some(priced) = Priced::new(&ward, rng, 0.0, &mut table) else { continue };
        let limit = priced.least(&table) + 40.0;
        let expected =
            all_rows(&ward).filter(|row| priced.evaluated(&ward, row).is_some_and(|cost| cost <= limit));
        let expected = expected.collect_vec();
        let listed = table.within(&priced.span, priced.start.position, 40.0, usize::MAX).unwrap();
        assert_eq!(listed.into_iter().sorted().collect_vec(), expected, "seed {seed}");
        let Some(kept) = all_rows(&ward).find(|row| row_cost(&ward, 0, row).is_some()) else { continue };
        let sieved = sieve(&table, &priced.span, &priced.start, 40.0, &kept);
        for row in expected.iter().chain([&kept]) {
            assert_eq!(path_cost(&sieved, row), row_cost(&ward, 0, row), "seed {seed}, {row:?}");
        }
    }
}

#[test]
fn a_sieved_table_has_the_value_of_the_whole_wherever_a_kept_row_is_cheapest() {
    let (mut table, mut compared, mut narrowed) = (Table::default(), 0, 0);
    for seed in 0..300 {
        let rng = &mut rng(seed);
        let ward = lone_nurse(rng, [14, 28, 56][seed as usize % 3], 2);
        let Some(priced) = Priced::new(&ward, rng, 0.0, &mut table) else { continue };
        let Some(rows) = table.within(&priced.span, priced.start.position, 12.0, 5000) else { continue };
        let Some(row) = rows.choose(rng) else { continue };
        let sieved = sieve(&table, &priced.span, &priced.start, 12.0, &[]);
        // The row is still allowed, so the cheapest one is within the slack too.
        let pin = |&duty: &Duty| if rng.random_bool(0.5) { Duties::only(duty) } else { Duties::first(3) };
        let allowed = row.iter().map(pin).collect_vec();
        let price = |day: usize, duty: Duty| priced.prices[day][usize::from(duty)];
        let free =
            Span::new(sieved.automaton.clone(), 0, vec![Duties::first(3); row.len()], &[sieved.position]);
        let span = free.narrowed(allowed.clone(), sieved.position);
        table.fill(&span, price, |end| sieved.automaton.tally.cost(end.count));
        let found = priced.evaluated(&ward, &table.cheapest(&span, sieved.position).unwrap().row);
        let value = sieved.cost as f64 + table.offset() + f64::from(table.value(&span, sieved.position));
        let plain = plain::cheapest(&priced.start, &allowed, price);
        assert_eq!((value, found), (plain, Some(plain)), "seed {seed}");
        let lanes = |span: &Span| span.borders.iter().map(|border| border.high - border.low).sum::<i32>();
        let whole = Span::new(priced.start.automaton.clone(), 0, allowed, &[priced.start.position]);
        (compared, narrowed) = (compared + 1, narrowed + usize::from(lanes(&span) < lanes(&whole)));
    }
    assert!(compared > 100 && narrowed > 30, "{narrowed} of {compared}");
}

#[test]
fn listed_steps_keep_exactly_the_rows_that_are_still_allowed() {
    let (mut table, mut alive, mut dead) = (Table::default(), 0, 0);
    for seed in 0..300 {
        let rng = &mut rng(seed);
        let ward = lone_nurse(rng, 7, 2);
        let Some(priced) = Priced::new(&ward, rng, 0.0, &mut table) else { continue };
        if table.value(&priced.span, priced.start.position).is_infinite() {
            continue;
        }
        let sieved = sieve(&table, &priced.span, &priced.start, 25.0, &[]);
        let mut allowed = vec![Duties::first(3); 7];
        let mut span = Span::new(sieved.automaton.clone(), 0, allowed.clone(), &[sieved.position]);
        for _ in 0..4 {
            let day = rng.random_range(0..7);
            allowed[day] = allowed[day] - Duties::only(rng.random_range(0..3));
            span = span.narrowed(allowed.clone(), sieved.position);
            let all = allowed.iter().map(|duties| duties.iter().collect_vec()).multi_cartesian_product();
            let plain = all.filter(|row| sieved.accepts(row)).sorted().collect_vec();
            let steps = span.steps.as_ref().unwrap();
            let longer = |paths: Vec<(Row, u32)>, day| {
                let on = |(row, node): (Row, u32)| {
                    steps.leaving(day, node).map(move |step| ([&row[..], &[step.duty]].concat(), step.to))
                };
                let (count, paths) = (paths.len(), paths.into_iter().flat_map(on).collect_vec());
                assert!(paths.len() >= count || plain.is_empty(), "seed {seed}: a step leads nowhere");
                paths
            };
            let paths = (0..7).fold(vec![(Row::new(), sieved.position.node)], longer);
            assert_eq!(paths.into_iter().map(|(row, _)| row).sorted().collect_vec(), plain, "seed {seed}");
            if plain.is_empty() {
                table.fill(&span, |_, _| 0.0, |_| 0.0);
                assert_eq!(table.value(&span, sieved.position), f32::INFINITY, "seed {seed}");
                assert!(table.cheapest(&span, sieved.position).is_none(), "seed {seed}");
            }
            (alive, dead) = (alive + usize::from(!plain.is_empty()), dead + usize::from(plain.is_empty()));
        }
    }
    assert!(alive > 200 && dead > 50, "{alive} and {dead}");
}
