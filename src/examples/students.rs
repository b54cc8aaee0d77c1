//! Three shifts with a Senior on each, and students who work with their mentors.

use serde_json::{Value, json};

use super::{Month, demand, name};

const NURSES: usize = 18;

pub fn ward(month: Month) -> Value {
    let nurses = (0..NURSES).map(|index| {
        let skills = if index % 2 == 0 { json!(["Nurse", "Senior"]) } else { json!(["Nurse"]) };
        let from = (index == 11).then(|| month.date(10));
        json!({"name": name(index), "contract": "Nurses", "skills": skills, "fte": ([1.0, 1.0, 0.8, 1.0, 0.6][index % 5]), "from": from})
    });
    let students =
        ["Quinn", "Rosa"].map(|name| json!({"name": name, "contract": "Placement", "skills": "Student"}));
    let nursing = |shift: &str, level: &str, weekday, weekend| {
        demand(json!({"shift": shift, "skill": "Nurse", "level": level}), weekday, weekend)
    };
    let senior = |shift: &str| demand(json!({"shift": shift, "among": "Senior", "level": "required"}), 1, 1);
    json!({
        "settings": {"ward": "Three shifts with students (made up)", "least_rest_hours": 11, "least_weekly_rest_hours": 35},
        "staff": nurses.chain(students).collect::<Value>(),
        "contracts": [
            {"contract": "Nurses", "per": "4 weeks", "min_hours": 136, "max_hours": 152, "min_days_in_a_row": 2, "max_days_in_a_row": 5},
            {"contract": "Placement", "per": "week", "min_shifts": 3, "max_shifts": 4, "max_days_in_a_row": 4},
        ],
        "shifts": [
            {"shift": "Early", "start": "07:00", "end": "15:00", "code": "E"},
            {"shift": "Late", "start": "14:00", "end": "22:00", "code": "L"},
            {"shift": "Night", "start": "21:30", "end": "07:30", "code": "N", "min_in_a_row": 2, "max_in_a_row": 4},
        ],
        "codes": [{"code": "AL", "means": "leave"}, {"code": "SD", "means": "away", "hours": 7.5}],
        "demand": [
            nursing("Early", "required", 3, 2),
            nursing("Early", "wanted", 4, 3),
            nursing("Late", "required", 2, 2),
            nursing("Late", "wanted", 3, 2),
            nursing("Night", "required", 2, 2),
            demand(json!({"shift": "Night", "level": "at most"}), 2, 2),
            senior("Early"),
            senior("Late"),
            senior("Night"),
        ],
        "requests": [
            {"name": name(1), "request": "AL", "from": month.date(7), "to": month.date(13)},
            {"name": name(4), "request": "SD", "from": month.date(16)},
            {"name": name(7), "request": "off", "on": "Wed", "weight": "hard"},
            {"name": "Student", "request": "off", "on": ["Sat", "Sun"], "weight": "hard"},
        ],
        "limits": [
            {"who": "Student", "what": "nights", "max": 0},
            {"who": "Nurse", "what": "nights", "max": 6, "per": "period"},
            {"what": "weekends", "max": 1, "per": "any 14 days", "weight": 30},
        ],
        "pairs": [
            {"name": "Quinn", "with": [name(0), name(6)], "rule": "together"},
            {"name": "Rosa", "with": [name(8), name(10)], "rule": "together"},
            {"name": name(3), "with": name(5), "rule": "apart", "weight": 50},
        ],
        "rules": {"fairness": 10},
    })
}
