//! A week under search, with the two kinds of move and what each would cost.

use itertools::{Itertools, iproduct};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::columns::{Edit, Problem, Walk};
use crate::model::{Cost, Duty, OFF, Post, Row, Slot, Ward, duty_of};
use crate::run::{Budget, Rng};

const LONGEST_SWAP: usize = 4;
/// The chance of a day off in a random start.
const REST: f64 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Move {
    Change {
        nurse: usize,
        day: usize,
        post: Option<Post>,
    },
    /// The first nurse has the lower index.
    Swap {
        nurses: (usize, usize),
        day: usize,
        length: usize,
    },
}

pub struct Board<'a> {
    /// It has no hard rule but the minimum cover.
    problem: &'a Problem,
    understaffed: Cost,
    /// By nurse and day.
    pub posts: Vec<Vec<Option<Post>>>,
    pub walks: Vec<Walk>,
    /// In the order of the demand's slots.
    staffed: Vec<u32>,
    /// The first day and the length of each block that can be swapped.
    blocks: Vec<(usize, usize)>,
    /// By pair of nurses, then block. A swap leaves the cover alone, so its delta lasts until either row changes.
    swaps: Vec<Vec<Option<Cost>>>,
    pub cost: Cost,
}

fn duty(post: Option<Post>) -> Duty {
    post.map_or(OFF, |post| duty_of(post.shift))
}

impl<'a> Board<'a> {
    /// Random shifts and skills, but none beyond the optimal cover. `None` if the budget ends first.
    pub fn random(problem: &'a Problem, understaffed: Cost, budget: &Budget, rng: &mut Rng) -> Option<Self> {
        let ward = &problem.ward;
        let (nurses, days) = (ward.nurses.len(), ward.days());
        let blocks =
            iproduct!(0..days, 1..=LONGEST_SWAP).filter(|(day, length)| day + length <= days).collect();
        let (posts, staffed) = (vec![vec![None; days]; nurses], vec![0; ward.demand.covers().len()]);
        let mut board = Self {
            problem,
            understaffed,
            posts,
            walks: Vec::new(),
            staffed,
            blocks,
            swaps: Vec::new(),
            cost: 0,
        };
        for (nurse, day) in iproduct!(0..nurses, 0..days) {
            let skill = *ward.nurses[nurse].skills.choose(rng).expect("a nurse has a skill");
            let post = Post { shift: rng.random_range(0..ward.shifts.len()), skill };
            let slot = board.slot(day, post);
            if !rng.random_bool(REST) && board.staffed[slot] < ward.demand.covers()[slot].optimal {
                board.posts[nurse][day] = Some(post);
                board.staffed[slot] += 1;
            }
        }
        let walk = |(nurse, posts): (usize, &Vec<_>)| {
            Walk::new(problem, nurse, posts.iter().copied().map(duty).collect())
        };
        board.walks =
            board.posts.iter().enumerate().map(walk).collect::<Option<_>>().expect("no rule is hard");
        board.cost = board.walks.iter().map(|walk| walk.cost).sum::<Cost>()
            + (0..board.staffed.len()).map(|slot| board.cover_cost(slot, 0)).sum::<Cost>();
        board.swaps = (0..nurses)
            .flat_map(|b| (0..b).map(move |a| (a, b)))
            .map(|pair| (!budget.is_over()).then(|| board.swap_deltas(pair)))
            .collect::<Option<_>>()?;
        Some(board)
    }

    pub fn ward(&self) -> &'a Ward {
        &self.problem.ward
    }

    pub fn rows(&self) -> Vec<Row> {
        self.walks.iter().map(|walk| walk.row.clone()).collect()
    }

    fn slot(&self, day: usize, post: Post) -> usize {
        self.ward().demand.position(Slot { day, shift: post.shift, skill: post.skill })
    }

    /// With so many more nurses in the slot.
    fn cover_cost(&self, slot: usize, more: i32) -> Cost {
        let (cover, staffed) =
            (self.ward().demand.covers()[slot], self.staffed[slot].saturating_add_signed(more));
        self.understaffed * Cost::from(cover.minimum.saturating_sub(staffed))
            + Cost::from(cover.under) * Cost::from(cover.optimal.saturating_sub(staffed))
            + cover.over.times(staffed.saturating_sub(cover.optimal)).unwrap_or(0)
    }

    /// The slots whose cover costs something.
    pub fn faulty_slots(&self) -> Vec<Slot> {
        self.ward()
            .demand
            .slots()
            .enumerate()
            .filter(|&(index, _)| self.cover_cost(index, 0) > 0)
            .map(|(_, slot)| slot)
            .collect()
    }

    /// Every change of one cell, with its delta.
    pub fn changes(&self, nurse: usize, day: usize) -> impl Iterator<Item = (Move, Cost)> {
        let old = self.posts[nurse][day];
        let gain = move |post: Option<Post>, more| {
            post.map_or(0, |post| {
                self.cover_cost(self.slot(day, post), more) - self.cover_cost(self.slot(day, post), 0)
            })
        };
        let posts = iproduct!(0..self.ward().shifts.len(), &self.ward().nurses[nurse].skills);
        let posts = posts.map(|(shift, &skill)| Some(Post { shift, skill })).chain([None]);
        posts.filter(move |&post| post != old).filter_map(move |post| {
            let own = self.walks[nurse].delta(self.problem, &[(day, duty(post))])?;
            Some((Move::Change { nurse, day, post }, own + gain(old, -1) + gain(post, 1)))
        })
    }

    /// Every swap between two nurses, with its delta.
    pub fn swaps(&self, a: usize, b: usize) -> impl Iterator<Item = (Move, Cost)> {
        let nurses = (a.min(b), a.max(b));
        let deltas = self.blocks.iter().zip(&self.swaps[pair_index(nurses)]);
        deltas.filter_map(move |(&(day, length), &delta)| Some((Move::Swap { nurses, day, length }, delta?)))
    }

    /// A block that starts or ends with equal cells is left out: a shorter one does the same.
    fn swap_deltas(&self, (a, b): (usize, usize)) -> Vec<Option<Cost>> {
        let take = |nurse: usize, other: usize, day: usize, length: usize| {
            let mut edits = [(0, OFF); LONGEST_SWAP];
            for (edit, day) in edits.iter_mut().zip(day..day + length) {
                let post = self.posts[other][day];
                if post.is_some_and(|post| !self.ward().nurses[nurse].skills.contains(&post.skill)) {
                    return None;
                }
                *edit = (day, duty(post));
            }
            self.walks[nurse].delta(self.problem, &edits[..length])
        };
        let differ = |day: usize| self.posts[a][day] != self.posts[b][day];
        let delta = |&(day, length): &(usize, usize)| {
            (differ(day) && differ(day + length - 1)).then_some(())?;
            Some(take(a, b, day, length)? + take(b, a, day, length)?)
        };
        self.blocks.iter().map(delta).collect()
    }

    pub fn apply(&mut self, (step, delta): (Move, Cost)) {
        self.cost += delta;
        let moved = match step {
            Move::Change { nurse, day, post } => {
                for (post, more) in [(self.posts[nurse][day], -1), (post, 1)] {
                    if let Some(slot) = post.map(|post| self.slot(day, post)) {
                        self.staffed[slot] = self.staffed[slot].saturating_add_signed(more);
                    }
                }
                self.posts[nurse][day] = post;
                vec![nurse]
            }
            Move::Swap { nurses: (a, b), day, length } => {
                let (lower, higher) = self.posts.split_at_mut(b);
                lower[a][day..day + length].swap_with_slice(&mut higher[0][day..day + length]);
                vec![a, b]
            }
        };
        for &nurse in &moved {
            let edits: Vec<Edit> = self.posts[nurse].iter().copied().map(duty).enumerate().collect_vec();
            self.walks[nurse].apply(self.problem, &edits);
        }
        for (&nurse, other) in iproduct!(&moved, 0..self.posts.len()).filter(|(nurse, other)| *nurse != other)
        {
            let pair = (nurse.min(other), nurse.max(other));
            self.swaps[pair_index(pair)] = self.swap_deltas(pair);
        }
    }
}

fn pair_index((lower, higher): (usize, usize)) -> usize {
    higher * (higher - 1) / 2 + lower
}

#[cfg(test)]
mod tests {
    use rand::seq::IteratorRandom;

    use super::*;
    use crate::model::{Assignment, Roster, Topic, Weight};
    use crate::score::score;
    use crate::testing::{rng, ward};

    #[test]
    fn every_delta_is_the_evaluators() {
        for seed in 0..30 {
            let rng = &mut rng(seed);
            let mut ward = ward(rng, 5, 7, 2, false);
            ward.reweigh(|weight| if weight == Weight::Hard { Weight::Soft(1000) } else { weight });
            let problem = Problem::new(ward.clone()).unwrap();
            let mut board = Board::random(&problem, 3000, &Budget::endless(), rng).unwrap();
            for _ in 0..100 {
                let (nurse, day) = (rng.random_range(0..4), rng.random_range(0..7));
                let step = board.changes(nurse, day).chain(board.swaps(nurse, 4)).choose(rng).unwrap();
                board.apply(step);
                let mut roster = Roster::empty(5, 7);
                for (nurse, day) in iproduct!(0..5, 0..7) {
                    board.posts[nurse][day]
                        .into_iter()
                        .for_each(|post| roster.assign(Assignment { nurse, day, post }));
                }
                let score = score(&ward, &roster);
                assert_eq!(score.broken(Topic::Skill), 0);
                assert_eq!(
                    board.cost,
                    score.total() + 3000 * score.broken(Topic::MinimumCoverage) as Cost,
                    "{step:?}"
                );
            }
        }
    }
}
