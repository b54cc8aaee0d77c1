//! Moving a ward on to the period that follows.

use crate::compile::Compiled;
use crate::description::Description;

/// The period's roster becomes history, and the hours that it leaves over or short are carried.
pub fn next_period(real: &Compiled) -> Description {
    let (mut description, period) = (real.description.clone(), &real.period);
    let settings = &mut description.settings;
    (settings.start, settings.end) = (period.date(period.days), period.next_end());
    settings.demand_known_until = None;
    for (nurse, (person, row)) in description.staff.iter_mut().zip(real.published()).enumerate() {
        (person.shifts_so_far, person.weekends_so_far) = (None, None);
        let due = real.hours_due[nurse];
        let is_planned =
            row.len() == period.days && period.dates().any(|date| real.diaries[nurse].typed(date).is_some());
        if person.hours_carried.is_some() && due.min.or(due.max).is_some() && is_planned {
            person.hours_carried = Some((100.0 * due.balance(real.hours(nurse, &row))).round() / 100.0 + 0.0);
        }
    }
    // A day on which every cell is blank belongs to the history too.
    let cells = description.cells_of(&real.people.all[0]);
    period.dates().for_each(|date| _ = cells.entry(date).or_default());
    description
}
