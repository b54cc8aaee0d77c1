//! Long days and nights, with a cap on the hours of any seven days.

use serde_json::{Value, json};

use super::{Month, demand, name};

const NURSES: usize = 18;

pub fn ward(month: Month) -> Value {
    let staff = (0..NURSES).map(|index| {
        let carried = [0.0, 0.0, 11.5, 0.0, -11.5, 0.0][index % 6];
        let skills = (index % 5 % 2 == 0).then_some("Charge");
        json!({"name": name(index), "contract": "37.5 hours", "skills": skills, "fte": if index % 4 == 3 { 0.6 } else { 1.0 }, "hours_carried": carried})
    });
    let cover = |shift: &str, level: &str, weekday, weekend| {
        demand(json!({"shift": shift, "level": level}), weekday, weekend)
    };
    let in_charge =
        |shift: &str| demand(json!({"shift": shift, "among": "Charge", "level": "required"}), 1, 1);
    json!({
        "settings": {"ward": "Twelve-hour shifts (made up)", "least_rest_hours": 11},
        "staff": staff.collect::<Value>(),
        "contracts": [{"contract": "37.5 hours", "per": "4 weeks", "min_hours": 138, "max_hours": 155, "max_days_in_a_row": 3, "min_days_off_in_a_row": 2}],
        "shifts": [
            {"shift": "Day", "start": "07:00", "end": "19:30", "code": "D", "hours": 11.5},
            {"shift": "Night", "start": "19:00", "end": "07:30", "code": "N", "hours": 11.5, "min_in_a_row": 2},
        ],
        "codes": [{"code": "AL", "means": "leave"}, {"code": "X", "means": "off"}],
        "demand": [
            cover("Day", "required", 3, 3),
            cover("Day", "wanted", 5, 4),
            cover("Night", "required", 2, 2),
            cover("Night", "wanted", 3, 3),
            cover("Night", "at most", 3, 3),
            in_charge("Day"),
            in_charge("Night"),
        ],
        "requests": [
            {"name": name(2), "request": "AL", "from": month.date(14), "to": month.date(20)},
            {"name": name(9), "request": "off", "shift": "Night", "weight": "hard"},
            {"name": name(12), "request": "off", "from": month.date(5), "to": month.date(6)},
        ],
        "limits": [
            {"what": "hours", "max": 48, "per": "any 7 days"},
            {"what": "weekends", "max": 3, "per": "any 28 days", "weight": 30},
        ],
        "patterns": [{"pattern": ["Night", "off", "Day"], "weight": "hard"}],
        "rules": {"days_in_a_row": "hard", "fairness": 10},
    })
}
