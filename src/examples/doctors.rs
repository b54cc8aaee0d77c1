//! Doctors' days, with one of them on call each night and a public holiday.

use serde_json::{Value, json};

use super::{Month, demand, name};

const DOCTORS: usize = 12;

pub fn ward(month: Month) -> Value {
    let staff = (0..DOCTORS).map(|index| {
        let grade = if index % 3 == 0 { "Consultant" } else { "Registrar" };
        json!({"name": name(index), "contract": "Doctors", "skills": grade, "fte": if index % 6 == 5 { 0.8 } else { 1.0 }})
    });
    json!({
        "settings": {"ward": "Doctors with on-calls (made up)", "least_weekly_rest_hours": 24},
        "staff": staff.collect::<Value>(),
        "contracts": [{"contract": "Doctors", "per": "week", "min_hours": 32, "max_hours": 44, "max_days_in_a_row": 6}],
        "shifts": [
            {"shift": "Day", "start": "08:00", "end": "17:00", "code": "D"},
            {"shift": "On call", "start": "17:00", "end": "08:00", "code": "OC", "hours": 4, "night": false, "not_followed_by": ["Day", "On call", "Day and call"]},
            {"shift": "Day and call", "start": "08:00", "end": "08:00", "code": "DC", "hours": 13, "night": false, "covers": ["Day", "On call"], "not_followed_by": ["Day", "On call", "Day and call"]},
        ],
        "codes": [{"code": "AL", "means": "leave"}, {"code": "SL", "means": "away", "hours": 9}],
        "demand": [
            demand(json!({"shift": "Day", "level": "required", "holiday": 2}), 7, 2),
            demand(json!({"shift": "Day", "level": "wanted", "holiday": 2}), 9, 2),
            demand(json!({"shift": "Day", "level": "at most", "holiday": 2}), 10, 2),
            demand(json!({"shift": "Day", "level": "required", "among": "Consultant", "holiday": 1}), 2, 1),
            demand(json!({"shift": "On call", "level": "required"}), 1, 1),
            demand(json!({"shift": "On call", "level": "at most"}), 1, 1),
        ],
        "holidays": [{"date": month.date(17), "name": "A made-up holiday"}],
        "requests": [
            {"name": name(4), "request": "AL", "from": month.date(7), "to": month.date(11)},
            {"name": name(8), "request": "SL", "from": month.date(22), "to": month.date(23)},
            {"name": name(5), "request": "off", "on": "Fri", "weight": 50},
        ],
        "limits": [
            {"what": ["On call", "Day and call"], "max": 3, "per": "period"},
            {"what": ["On call", "Day and call"], "max": 1, "per": "any 4 days"},
            {"what": "weekends", "max": 1, "per": "any 14 days", "weight": 30},
        ],
        "rules": {"fairness": 10},
    })
}
