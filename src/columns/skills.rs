//! The cheapest way to share the nurses of one shift among the skills.

use super::BROKEN;
use crate::model::{Assignment, Cost, Cover, Post, Roster, Row, Ward, duty_of};

/// The roster with these rows and the best choice of skills.
pub fn staff(ward: &Ward, rows: &[Row]) -> Roster {
    let mut roster = Roster::empty(rows.len(), ward.days());
    for_each_shift(ward, ward.days(), rows, |day, shift, matching| {
        for &(nurse, skill) in &matching.placed {
            let assignment = Assignment { nurse, day, post: Post { shift, skill } };
            if rows[nurse][day] == duty_of(shift) {
                roster.assign(assignment);
            } else {
                roster.stand_in(assignment);
            }
        }
    });
    roster
}

/// The cost of the cover that [`staff`] achieves on the first days.
pub fn cover_cost(ward: &Ward, days: usize, rows: &[Row]) -> Cost {
    let mut total = 0;
    for_each_shift(ward, days, rows, |day, shift, matching| {
        let covers = ward.demand.of_shift(day, shift);
        let costs = covers.iter().zip(&matching.staffed).map(|(cover, &staffed)| cost(cover, staffed));
        // The cap keeps a hopeless demand from overflowing the sum.
        total = costs.fold(total, |total, cost| (total + cost).min(Cost::MAX / 4));
    });
    total
}

fn cost(cover: &Cover, staffed: u32) -> Cost {
    let surplus = staffed.saturating_sub(cover.optimal);
    BROKEN * Cost::from(cover.minimum.saturating_sub(staffed))
        + Cost::from(cover.under) * Cost::from(cover.optimal.saturating_sub(staffed))
        + cover.over.times(surplus).unwrap_or(BROKEN * Cost::from(surplus))
}

pub(super) fn for_each_shift(
    ward: &Ward,
    days: usize,
    rows: &[Row],
    mut visit: impl FnMut(usize, usize, &mut Matching),
) {
    let mut matching = Matching::default();
    for (day, shift) in itertools::iproduct!(0..days, 0..ward.shifts.len()) {
        matching.placed.clear();
        matching.staffed.clear();
        matching.staffed.resize(ward.skills.len(), 0);
        let present = ward.duties_covering(shift);
        for nurse in (0..rows.len()).filter(|&nurse| present.contains(rows[nurse][day])) {
            matching.add(ward, nurse, ward.demand.of_shift(day, shift));
        }
        visit(day, shift, &mut matching);
    }
}

#[derive(Default)]
pub(super) struct Matching {
    /// Nurses with the skill that each fills.
    pub placed: Vec<(usize, usize)>,
    staffed: Vec<u32>,
    search: Vec<Move>,
}

/// The nurse at `placed[mover]` takes up `skill`, once the move `after` has filled her place.
#[derive(Clone, Copy)]
struct Move {
    mover: usize,
    skill: usize,
    after: Option<usize>,
}

impl Matching {
    /// Adds a nurse along the chain of moves that ends at the skill which gains most.
    /// Cover costs are convex, so the matching stays optimal (successive shortest paths).
    fn add(&mut self, ward: &Ward, nurse: usize, covers: &[Cover]) {
        let Self { placed, staffed, search } = self;
        let newcomer = placed.len();
        search.clear();
        search.extend(ward.nurses[nurse].skills.iter().map(|&skill| Move {
            mover: newcomer,
            skill,
            after: None,
        }));
        let change =
            |skill: usize| cost(&covers[skill], staffed[skill] + 1) - cost(&covers[skill], staffed[skill]);
        let least = (0..covers.len()).map(change).min();
        let mut next = 0;
        while next < search.len() && search.iter().all(|known| Some(change(known.skill)) != least) {
            let filled = search[next].skill;
            for (mover, &(other, _)) in placed.iter().enumerate().filter(|(_, place)| place.1 == filled) {
                for &skill in &ward.nurses[other].skills {
                    if search.iter().all(|known| known.skill != skill) {
                        search.push(Move { mover, skill, after: Some(next) });
                    }
                }
                if search.len() == covers.len() {
                    break;
                }
            }
            next += 1;
        }
        let best = *search.iter().min_by_key(|last| change(last.skill)).expect("a nurse has a skill");
        staffed[best.skill] += 1;
        placed.push((nurse, best.skill));
        for step in std::iter::successors(Some(best), |step| step.after.map(|index| search[index])) {
            placed[step.mover].1 = step.skill;
        }
    }
}
