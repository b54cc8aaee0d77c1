//! Some weeks of a long roster as a ward of their own, which is small enough for the search over whole rows.

use std::ops::Range;

use crate::model::{
    Anchor, Count, Crew, Demand, Duties, Duty, Nurse, Past, Pattern, Row, Rule, Slot, Topic, WEEK, Ward,
    Weight, Wish,
};
use crate::score::{counted, successor};

/// Rosters cost the same in it as in the whole ward, up to a constant, unless a run or a pattern reaches right across a
/// margin, or a squared total is already missed outside it. So whatever is found must be checked in the whole ward.
pub struct Excerpt {
    pub ward: Ward,
    pub rows: Vec<Row>,
    /// Those of the whole ward.
    pub days: Range<usize>,
}

impl Excerpt {
    /// The weeks are free. A week on either side is pinned, so that runs and patterns see what they lead into.
    pub fn new(ward: &Ward, rows: &[Row], weeks: Range<usize>) -> Self {
        let free = weeks.start * WEEK..ward.days().min(weeks.end * WEEK);
        let days = free.start.saturating_sub(WEEK)..ward.days().min(free.end + WEEK);
        let cut = Cut { days: days.clone(), free };
        let whole = |slot: Slot| ward.demand[Slot { day: slot.day + days.start, ..slot }];
        let crews = ward.crews.iter().filter(|crew| cut.free.contains(&crew.day));
        let ward = Ward {
            nurses: ward.nurses.iter().zip(rows).map(|(nurse, row)| cut.nurse(nurse, row)).collect(),
            demand: Demand::from_fn(days.len(), ward.shifts.len(), ward.skills.len(), whole),
            crews: crews.map(|crew| Crew { day: crew.day - days.start, ..crew.clone() }).collect(),
            ..ward.without_nurses()
        };
        Self { ward, rows: rows.iter().map(|row| row[days.clone()].to_vec()).collect(), days }
    }
}

struct Cut {
    days: Range<usize>,
    free: Range<usize>,
}

impl Cut {
    fn nurse(&self, nurse: &Nurse, row: &[Duty]) -> Nurse {
        let first = self.days.start;
        let past = Past { assignments: 0, weekends: 0, ..successor(&nurse.past, &row[..first]) };
        let pin = |day: usize| Wish {
            topic: Topic::Fixed,
            day,
            avoid: Duties::ANY - Duties::only(row[day]),
            weight: Weight::Hard,
        };
        let pins = self.days.clone().filter(|day| !self.free.contains(day)).map(pin);
        let wishes = nurse.wishes.iter().copied().filter(|wish| self.free.contains(&wish.day)).chain(pins);
        let rule = |rule: &Rule| match rule {
            Rule::Count(count) => {
                let own = self.count(count)?;
                let outside =
                    counted(count, &nurse.past, row) - counted(&own, &past, &row[self.days.clone()]);
                Some(Rule::Count(self.reduced(own, outside)))
            }
            Rule::Streak(streak) => {
                let mut streak = streak.clone();
                let open =
                    row[..first].iter().rev().take_while(|&&duty| streak.duties.contains(duty)).count();
                let since = if open == first { -1 } else { (first - open) as isize };
                streak.lifted.retain(|day| (since..self.days.end as isize).contains(day));
                streak.lifted.iter_mut().for_each(|day| *day = (*day - first as isize).max(-1));
                streak.lifted.dedup();
                Some(Rule::Streak(streak))
            }
        };
        Nurse {
            name: nurse.name.clone(),
            skills: nurse.skills.clone(),
            rules: nurse.rules.iter().filter_map(rule).filter(Rule::is_active).collect(),
            wishes: wishes.map(|wish| Wish { day: wish.day - first, ..wish }).collect(),
            past,
        }
    }

    /// On the excerpt's days, with its limits as they were. `None` if no free day bears on it.
    fn count(&self, count: &Count) -> Option<Count> {
        let Range { start: first, end } = self.days;
        let period = match &count.period {
            Some(days) if *days.end() < self.free.start || *days.start() >= self.free.end => return None,
            Some(days) => Some(first.max(*days.start()) - first..=(end - 1).min(*days.end()) - first),
            None => None,
        };
        let moved = |pattern: &Pattern| match pattern.anchor {
            Anchor::EndsOn(day) => self
                .days
                .contains(&day)
                .then(|| Pattern { anchor: Anchor::EndsOn(day - first), ..pattern.clone() }),
            _ => Some(pattern.clone()),
        };
        let patterns: Vec<Pattern> = count.patterns.iter().filter_map(moved).collect();
        (!patterns.is_empty()).then_some(Count { patterns, period, running: None, ..*count })
    }

    /// With the limits that are left once so much is counted outside.
    fn reduced(&self, mut count: Count, outside: u32) -> Count {
        count.limits.iter_mut().for_each(|limit| limit.bound = limit.bound.saturating_sub(outside));
        count.limits.min.take_if(|min| min.bound == 0);
        let most = |pattern: &Pattern| match pattern.anchor {
            Anchor::Anywhere => pattern.amount * self.days.len() as u32,
            Anchor::Weekly(_) => pattern.amount * self.days.len().div_ceil(WEEK) as u32,
            Anchor::EndsOn(_) => pattern.amount,
        };
        let most = count.patterns.iter().map(most).fold(0, u32::saturating_add);
        count.limits.max.take_if(|max| max.bound >= most);
        count
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::columns::staff;
    use crate::model::Runs;
    use crate::score::score;
    use crate::testing::{random_rows, real_ward, rng, row_cost};

    #[test]
    fn a_change_costs_the_same_in_an_excerpt_as_in_the_whole() {
        let (mut compared, mut equal) = (0, 0);
        for seed in 0..300 {
            let rng = &mut rng(seed);
            let mut ward = real_ward(rng, 2, 40, 2, false);
            ward.demand.covers_mut().iter_mut().for_each(|cover| cover.minimum = 0);
            for nurse in &mut ward.nurses {
                nurse.rules.retain(|rule| rule.limits().is_linear());
                nurse.rules.retain(|rule| {
                    rule.streak().is_none_or(|streak| !matches!(streak.runs, Runs::Weekends(_)))
                });
            }
            let (old, other) = (random_rows(&ward, rng), random_rows(&ward, rng));
            let week = seed as usize % 5;
            let (excerpt, free) =
                (Excerpt::new(&ward, &old, week..week + 2), week * WEEK..40.min((week + 2) * WEEK));
            let mut new = old.clone();
            new.iter_mut()
                .zip(&other)
                .for_each(|(row, other)| row[free.clone()].copy_from_slice(&other[free.clone()]));
            let within: Vec<Row> = new.iter().map(|row| row[excerpt.days.clone()].to_vec()).collect();
            for nurse in 0..2 {
                let is_legal = row_cost(&ward, nurse, &new[nurse]).is_some();
                assert_eq!(row_cost(&excerpt.ward, nurse, &within[nurse]).is_some(), is_legal, "seed {seed}");
            }
            let cost = |ward: &Ward, rows: &[Row]| score(ward, &staff(ward, rows)).total();
            let change = cost(&excerpt.ward, &within) - cost(&excerpt.ward, &excerpt.rows);
            compared += 1;
            equal += usize::from(change == cost(&ward, &new) - cost(&ward, &old));
        }
        // The others have a run that reaches across a margin.
        assert!(10 * equal > 9 * compared, "{equal} of {compared}");
    }
}
