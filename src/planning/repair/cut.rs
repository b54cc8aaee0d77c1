//! A ward from some day on, with the days before it as its past. What they have broken binds nobody.

use crate::model::{
    Anchor, Count, Demand, Duties, Duty, Nurse, Past, Pattern, Row, Rule, Slot, Streak, Stretch, WEEK, Ward,
    Wish,
};

/// The ward's runs go on from the past, as those of a real ward do.
pub fn after(ward: &Ward, rows: &[Row], from: usize) -> Ward {
    let later = |slot: Slot| ward.demand[Slot { day: slot.day + from, ..slot }];
    let mut cut = ward.without_nurses();
    cut.demand = Demand::from_fn(ward.days() - from, ward.shifts.len(), ward.skills.len(), later);
    cut.crews = ward.crews.iter().filter(|crew| crew.day >= from).cloned().collect();
    cut.crews.iter_mut().for_each(|crew| crew.day -= from);
    cut.nurses = ward
        .nurses
        .iter()
        .zip(rows)
        .map(|(nurse, row)| nurse_after(nurse, &row[..from], ward.days()))
        .collect();
    cut
}

fn nurse_after(nurse: &Nurse, done: &[Duty], days: usize) -> Nurse {
    let from = done.len();
    let runs = done
        .chunk_by(|a, b| a == b)
        .map(|run| Stretch { duties: Duties::only(run[0]), days: run.len() as u32 });
    let past =
        Past { stretches: nurse.past.stretches.iter().copied().chain(runs).collect(), ..Past::default() };
    let rules = nurse.rules.iter().filter_map(|rule| match rule {
        Rule::Streak(streak) => Some(Rule::Streak(streak_after(streak, &past, from))),
        Rule::Count(count) => {
            count_after(count, nurse.past.total(count.running), &past, from, days).map(Rule::Count)
        }
    });
    let wishes =
        nurse.wishes.iter().filter_map(|wish| Some(Wish { day: wish.day.checked_sub(from)?, ..*wish }));
    Nurse {
        name: nurse.name.clone(),
        skills: nurse.skills.clone(),
        rules: rules.collect(),
        wishes: wishes.collect(),
        past,
    }
}

fn streak_after(streak: &Streak, past: &Past, from: usize) -> Streak {
    let open_run = -(past.streak(streak.duties) as isize);
    let days = streak.lifted.iter().map(|day| day - from as isize).filter(|&day| day >= open_run);
    let mut lifted: Vec<isize> = days.map(|day| day.max(-1)).collect();
    lifted.dedup();
    Streak { lifted, ..streak.clone() }
}

/// `carried` is what counted before the first day, and `past` ends on the eve of `from`. `None` if the count is over.
fn count_after(count: &Count, carried: u32, past: &Past, from: usize, days: usize) -> Option<Count> {
    let period = count.period.clone().unwrap_or(0..=days - 1);
    let (mut already, mut patterns) = (carried, Vec::new());
    let last_day = period.end().checked_sub(from)?;
    for pattern in &count.patterns {
        let length = pattern.steps.len();
        // The occurrences that begin before the cut: those that have ended count, and the others become shorter.
        for last in 0..(from + length - 1).min(days) {
            let first = last as isize + 1 - length as isize;
            let behind = length.min((from as isize - first) as usize);
            let has_begun = (0..behind)
                .all(|step| past.was((from as isize - first) as usize - step, pattern.steps[step]));
            match last.checked_sub(from) {
                _ if !has_begun || !count.admits(pattern, first) => {}
                None => already += pattern.amount,
                Some(last) if count.period.is_some() => patterns.push(Pattern {
                    steps: pattern.steps[behind..].into(),
                    anchor: Anchor::EndsOn(last),
                    ..*pattern
                }),
                // Without a period, the count looks into the past by itself.
                Some(_) => {}
            }
        }
        let anchor = match pattern.anchor {
            Anchor::Anywhere => Some(Anchor::Anywhere),
            Anchor::Weekly(first) => Some(Anchor::Weekly((first + WEEK - from % WEEK) % WEEK)),
            Anchor::EndsOn(last) => last.checked_sub(from).map(Anchor::EndsOn),
        };
        patterns.extend(anchor.map(|anchor| Pattern { anchor, ..pattern.clone() }));
    }
    let mut limits = count.limits;
    limits.iter_mut().for_each(|limit| limit.bound = limit.bound.saturating_sub(already));
    limits.min.take_if(|min| min.bound == 0);
    let period = count.period.as_ref().map(|period| period.start().saturating_sub(from)..=last_day);
    let is_open = !patterns.is_empty() && limits.iter().next().is_some();
    is_open.then_some(Count { patterns, limits, period, running: None, ..*count })
}
