//! A nurse's rules as the paper has them: those of INRC-II, and no others.

use crate::model::{
    Anchor, Count, Duties, Duty, Limit, Limits, Nurse, OFF, Rule, Running, Runs, SATURDAY, Topic, WEEK, Ward,
    Weight,
};

/// Soft limits on a run.
#[derive(Clone, Copy, Default)]
pub struct Range(pub Limits);

pub fn weight(limit: Limit) -> f64 {
    limit.weight.soft().unwrap_or(0).into()
}

impl Range {
    /// The cost of the day that makes a run this long.
    pub fn reaching(self, length: u32) -> f64 {
        self.0.max.filter(|max| length > max.bound).map_or(0.0, weight)
    }

    /// The cost of ending a run at this length.
    pub fn ending(self, length: u32) -> f64 {
        self.0
            .min
            .filter(|_| length > 0)
            .map_or(0.0, |min| weight(min) * f64::from(min.bound.saturating_sub(length)))
    }

    /// The length past which nothing changes.
    pub fn ceiling(self) -> u32 {
        self.0.iter().map(|limit| limit.bound).max().unwrap_or(0).max(1)
    }
}

/// The open run of work: its last duty, the days on that, and the days in all. Lengths stop at their ceilings.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Resources {
    pub duty: Duty,
    pub same: u32,
    pub worked: u32,
}

#[derive(Default)]
pub struct Contract {
    pub work: Range,
    pub rest: Range,
    /// By duty.
    shifts: Vec<Range>,
    forbidden: Vec<Duties>,
    split_weekend: f64,
    pub assignments: Limits,
    pub weekends: Limits,
    /// By day, then duty.
    pub wishes: Vec<Vec<f64>>,
    /// The run of work that the past leaves open, if any.
    pub carried: Resources,
}

impl Contract {
    /// Fails with the topic of a rule that does not fit.
    pub fn of(ward: &Ward, nurse: &Nurse) -> Result<Self, Topic> {
        let (shifts, forbidden) = (vec![Range::default(); ward.duties()], vec![Duties::NONE; ward.duties()]);
        let mut contract = Self {
            shifts,
            forbidden,
            wishes: vec![vec![0.0; ward.duties()]; ward.days()],
            ..Self::default()
        };
        for rule in &nurse.rules {
            contract.take(rule).ok_or(rule.topic())?;
        }
        for wish in &nurse.wishes {
            let weight = wish.weight.soft().ok_or(wish.topic)?;
            (wish.avoid & Duties::first(ward.duties()))
                .iter()
                .for_each(|duty| contract.wishes[wish.day][usize::from(duty)] += f64::from(weight));
        }
        let duty = nurse.past.last_duty().unwrap_or(OFF);
        let [same, worked] =
            [Duties::only(duty) & Duties::WORK, Duties::WORK].map(|duties| nurse.past.streak(duties));
        contract.carried = contract.capped(Resources { duty, same, worked });
        Ok(contract)
    }

    fn take(&mut self, rule: &Rule) -> Option<()> {
        let limits = *rule.limits();
        let is_soft = limits.iter().all(|limit| matches!(limit.weight, Weight::Soft(_)));
        let place = match rule {
            Rule::Streak(streak) if is_soft && streak.runs == Runs::Ongoing && streak.lifted.is_empty() => {
                match streak.duties {
                    Duties::WORK => &mut self.work.0,
                    Duties::REST => &mut self.rest.0,
                    shift => &mut self.shifts.get_mut(usize::from(shift.single()?))?.0,
                }
            }
            Rule::Count(count) if is_soft && count.running == Some(Running::Assignments) => {
                &mut self.assignments
            }
            Rule::Count(count) if is_soft && *count == Count::weekends(SATURDAY, limits) => {
                &mut self.weekends
            }
            Rule::Count(count)
                if is_soft && *count == Count::split_weekends(SATURDAY, limits.max?.weight) =>
            {
                self.split_weekend += weight(limits.max?);
                return Some(());
            }
            Rule::Count(count) if count.is_unwanted() && !is_soft && count.period.is_none() => {
                return count.patterns.iter().try_for_each(|pattern| match pattern.steps[..] {
                    [first, next]
                        if pattern.anchor == Anchor::Anywhere && (first | next).is_within(Duties::WORK) =>
                    {
                        let banned = self.forbidden.get_mut(usize::from(first.single()?))?;
                        *banned = *banned | next;
                        Some(())
                    }
                    _ => None,
                });
            }
            _ => return None,
        };
        (std::mem::replace(place, limits) == Limits::default()).then_some(())
    }

    fn capped(&self, run: Resources) -> Resources {
        Resources {
            duty: run.duty,
            same: run.same.min(self.shifts[usize::from(run.duty)].ceiling()),
            worked: run.worked.min(self.work.ceiling()),
        }
    }

    /// One more working day and its cost in S2, S4 and S5; `None` if H3 forbids it.
    pub fn extend(&self, run: Resources, day: usize, duty: Duty) -> Option<(Resources, f64)> {
        if self.forbidden[usize::from(run.duty)].contains(duty) {
            return None;
        }
        let (same, changed) = if duty == run.duty {
            (run.same + 1, 0.0)
        } else {
            (1, self.shifts[usize::from(run.duty)].ending(run.same))
        };
        let split = if run.worked == 0 && day % WEEK == SATURDAY + 1 { self.split_weekend } else { 0.0 };
        let runs =
            changed + self.shifts[usize::from(duty)].reaching(same) + self.work.reaching(run.worked + 1);
        Some((
            self.capped(Resources { duty, same, worked: run.worked + 1 }),
            runs + split + self.wishes[day][usize::from(duty)],
        ))
    }

    /// The cost of resting on `day` after this run. Past the horizon there is none.
    pub fn close(&self, run: Resources, day: usize) -> f64 {
        let split = if day % WEEK == SATURDAY + 1 { self.split_weekend } else { 0.0 };
        let cost = self.shifts[usize::from(run.duty)].ending(run.same) + self.work.ending(run.worked) + split;
        if day < self.wishes.len() { cost } else { 0.0 }
    }
}
