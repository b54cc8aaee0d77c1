//! Who could take a shift that an absence has vacated.

use itertools::{Itertools, iproduct};

use super::repair::vacated;
use super::scored;
use crate::compile::Compiled;
use crate::model::{Cost, Duty, Ward};
use crate::score::{Cause, Fault, Score, Violation};

pub struct Vacancy {
    pub nurse: usize,
    pub day: usize,
    pub duty: Duty,
    /// The cheapest first.
    pub candidates: Vec<Candidate>,
}

pub struct Candidate {
    pub nurse: usize,
    /// What she has on that day now.
    pub instead_of: Duty,
    /// How the penalty changes, against leaving the shift unfilled.
    pub cost: Cost,
    /// The soft rules that it breaks anew.
    pub breaks: Vec<Violation>,
}

/// Each choice is costed by itself. None breaks a hard rule or takes away required cover.
pub fn vacancies(real: &Compiled, from: usize) -> Vec<Vacancy> {
    let before = real.published();
    let mut rows = vacated(&real.ward, before.clone(), from);
    let unfilled = scored(real, &rows).score;
    // Nobody stands in on a study day.
    let is_vacated = |&(day, nurse): &(usize, usize)| {
        rows[nurse][day] != before[nurse][day] && real.demanded[day].contains(before[nurse][day])
    };
    let cells = iproduct!(from..real.period.known_days, 0..rows.len()).filter(is_vacated).collect_vec();
    let vacancy = |(day, absent): (usize, usize)| {
        let mut vacancy = Vacancy { nurse: absent, day, duty: before[absent][day], candidates: Vec::new() };
        let was_missing = missing(&real.ward, &unfilled, &vacancy);
        for nurse in (0..rows.len()).filter(|&nurse| real.diaries[nurse].is_available(real.period.date(day)))
        {
            let instead_of = std::mem::replace(&mut rows[nurse][day], vacancy.duty);
            let filled = (instead_of != vacancy.duty).then(|| scored(real, &rows).score);
            rows[nurse][day] = instead_of;
            let Some(filled) = filled else { continue };
            let is_new =
                |violation: &&Violation| !unfilled.violations.iter().any(|old| old.is_as_bad_as(violation));
            let breaks = filled.violations.iter().filter(is_new).cloned().collect_vec();
            let helps =
                missing(&real.ward, &filled, &vacancy) < was_missing || was_missing == Missing::default();
            if helps && !breaks.iter().any(Violation::is_hard) {
                vacancy.candidates.push(Candidate {
                    nurse,
                    instead_of,
                    cost: filled.total() - unfilled.total(),
                    breaks,
                });
            }
        }
        let order = |candidate: &Candidate| (candidate.cost, candidate.nurse);
        vacancy.candidates.sort_by_key(order);
        vacancy
    };
    cells.into_iter().map(vacancy).collect()
}

/// People that are lacking where the absent one would have counted.
#[derive(Default, PartialEq, PartialOrd)]
struct Missing {
    required: u32,
    wanted: u32,
}

fn missing(ward: &Ward, score: &Score, vacancy: &Vacancy) -> Missing {
    let concerns = |violation: &&Violation| match (violation.cause, &violation.fault) {
        (_, &Fault::Cover { post, staffed, wanted }) => {
            staffed < wanted && ward.duties_covering(post.shift).contains(vacancy.duty)
        }
        (Cause::Crew(crew), _) => ward.crews[crew]
            .terms
            .iter()
            .any(|term| term.nurse == vacancy.nurse && term.duties.contains(vacancy.duty)),
        _ => false,
    };
    let own = || {
        score.violations.iter().filter(|violation| *violation.days.start() == vacancy.day).filter(concerns)
    };
    let units = |is_hard: bool| {
        own().filter(|violation| violation.is_hard() == is_hard).map(|violation| violation.units).sum()
    };
    Missing { required: units(true), wanted: units(false) }
}
