//! Three shifts, two contracts and a few requests.

use serde_json::{Value, json};

use super::{Month, NAMES, demand};

pub fn ward(month: Month, people: usize) -> Value {
    let name = |index: usize| super::name(index % people);
    let scaled = |count: usize| count * people / NAMES.len();
    let staff = (0..people).map(|index| {
        let contract = if index % 8 < 5 { "Full time" } else { "Part time" };
        json!({"name": name(index), "contract": contract, "skills": (index % 3 == 0).then_some("Senior")})
    });
    let cover = |shift: &str, skill: Option<&str>, level: &str, weekday, weekend| {
        demand(json!({"shift": shift, "skill": skill, "level": level}), scaled(weekday), scaled(weekend))
    };
    let requests = (0..people).step_by(NAMES.len()).flat_map(|first| {
        let request = |person: usize, request: &str, from, to, shift: Option<&str>| {
            json!({"name": name(first + person), "request": request, "from": month.date(from), "to": month.date(to), "shift": shift})
        };
        [
            request(1, "leave", 7, 13, None),
            request(4, "off", 4, 5, None),
            request(6, "leave", 17, 21, None),
            request(7, "off", 10, 16, Some("Night")),
            request(10, "work", 2, 3, Some("Late")),
            request(13, "off", 22, 22, None),
        ]
    });
    let contract = |name: &str, [least, most]: [u32; 2], days_in_a_row: u32, days_off_in_a_row: u32| {
        json!({
            "contract": name, "per": "4 weeks", "min_hours": least, "max_hours": most, "max_weekends": 2,
            "min_days_in_a_row": 2, "max_days_in_a_row": days_in_a_row,
            "min_days_off_in_a_row": 2, "max_days_off_in_a_row": days_off_in_a_row, "whole_weekends": true,
        })
    };
    json!({
        "settings": {"ward": "Example ward (made up)", "least_rest_hours": 11},
        "staff": staff.collect::<Value>(),
        "contracts": [contract("Full time", [136, 152], 5, 4), contract("Part time", [80, 96], 4, 6)],
        "shifts": [
            {"shift": "Early", "start": "07:00", "end": "15:00", "code": "E"},
            {"shift": "Late", "start": "14:00", "end": "22:00", "code": "L"},
            {"shift": "Night", "start": "21:30", "end": "07:30", "code": "N", "min_in_a_row": 2, "max_in_a_row": 4},
        ],
        "codes": [{"code": "AL", "means": "leave"}, {"code": "SD", "means": "away", "hours": 7.5}],
        "demand": [
            cover("Early", Some("Senior"), "required", 1, 1),
            cover("Early", None, "required", 2, 1),
            cover("Early", None, "wanted", 3, 2),
            cover("Late", None, "required", 2, 2),
            cover("Late", None, "wanted", 3, 2),
            cover("Night", None, "required", 2, 2),
        ],
        "exceptions": [{"date": month.date(14), "shift": "Early", "required": scaled(3), "wanted": scaled(4)}],
        "requests": requests.collect::<Value>(),
        "patterns": [
            {"pattern": ["Night", "off", "Early"], "weight": 20},
            {"pattern": ["Night", "off", "off"], "weight": 10, "starts_on": "Fri"},
        ],
        "rules": {"over_cover": 5, "fairness": 10},
    })
}
