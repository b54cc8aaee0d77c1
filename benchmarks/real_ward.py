#!/usr/bin/env python3
"""Plan a real ward with wardplan and with OR-Tools CP-SAT, one after the other on the same core.

The ward is read in its JSON form, as `wardplan export` writes it. The CP-SAT model is exact for the parts of that form
which it knows, and the script refuses any other. Both rosters are scored by `wardplan check`.
"""

from __future__ import annotations

import argparse
import copy
import itertools
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

ROOT = Path(__file__).resolve().parent.parent
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
DAY = 24 * 60
WEIGHTS = {"hours": 4, "weekends": 30, "days_in_a_row": 30, "wanted_cover": 30, "night_before_leave": 30}
# By part of the ward, the keys that the model knows.
KNOWN = {
    "settings": {"ward", "start", "end", "least_rest_hours"},
    "staff": {"name", "contract", "skills", "fte", "from"},
    "contracts": {
        "contract",
        "per",
        "min_hours",
        "max_hours",
        "max_weekends",
        "min_days_in_a_row",
        "max_days_in_a_row",
    },
    "shifts": {"shift", "start", "end", "code", "hours", "night", "covers"},
    "codes": {"code", "means", "hours"},
    "demand": {"shift", "level", "skill", "among", *WEEKDAYS},
    "limits": {"who", "what", "on", "min", "max", "per", "weight"},
    "pairs": {"name", "with", "rule", "weight"},
    "requests": {"name", "request", "on", "weight"},
    "rules": {"successions"},
    "roster": {"name", "cells"},
}

Json = dict[str, Any]
Weight = int | str


def require(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"the CP-SAT model does not know {what}")


def listed(row: Json, key: str) -> list[str]:
    value = row.get(key, [])
    return [value] if isinstance(value, str) else list(value)


def multiplied(ward: Json, copies: int) -> Json:
    """The ward with so many times its people, their pairs, requests and cells, and its demand."""
    people = {person["name"] for person in ward["staff"]}

    def renamed(value: Any, suffix: str) -> Any:
        if isinstance(value, list):
            return [renamed(item, suffix) for item in value]
        return value + suffix if isinstance(value, str) and value in people else value

    ward = copy.deepcopy(ward)
    for part in ["staff", "pairs", "requests", "roster"]:
        suffixes = ["", *(f" ({number})" for number in range(2, copies + 1))]
        rows = itertools.product(suffixes, ward.get(part, []))
        ward[part] = [{key: renamed(value, suffix) for key, value in row.items()} for suffix, row in rows]
    for row in ward["demand"]:
        row.update({day: copies * row[day] for day in WEEKDAYS if day in row})
    return ward


@dataclass
class Shift:
    code: str
    # In minutes, the first two from the midnight at which its day begins.
    start: int
    end: int
    paid: int
    covers: list[str]

    @staticmethod
    def of(row: Json) -> Shift:
        start, end = (60 * int(row[key][:2]) + int(row[key][3:]) for key in ["start", "end"])
        end += DAY * (end <= start)
        paid = round(60 * row["hours"]) if "hours" in row else end - start
        return Shift(row.get("code") or row["shift"], start, end, paid, [row["shift"], *listed(row, "covers")])


class Model:
    def __init__(self, ward: Json) -> None:
        for part, rows in ward.items():
            for row in [rows] if isinstance(rows, dict) else rows if isinstance(rows, list) else []:
                for key in row:
                    require(key in KNOWN.get(part, ()), f"`{key}` in `{part}`")
        require(ward.get("rules", {}).get("successions", "hard") == "hard", "weighted successions")
        self.ward, self.model = ward, cp_model.CpModel()
        first, last = (date.fromisoformat(ward["settings"][key]) for key in ["start", "end"])
        self.dates = [(first + timedelta(day)).isoformat() for day in range((last - first).days + 1)]
        self.days = range(len(self.dates))
        require(first.weekday() == 0 and last.weekday() == 6, "a period of other than whole weeks")
        self.shifts = {row["shift"]: Shift.of(row) for row in ward["shifts"]}
        self.step = math.gcd(60, *(shift.paid for shift in self.shifts.values()))
        self.people = {person["name"]: person for person in ward["staff"]}
        self.on = {cell: self.flag() for cell in itertools.product(self.people, self.days, self.shifts)}
        self.costs: list[cp_model.LinearExprT] = []
        for name in self.people:
            Person(self, name).add()
        self.add_demand()
        for pair in ward.get("pairs", []):
            self.add_pair(pair)
        self.model.minimize(sum(self.costs))

    def flag(self) -> cp_model.IntVar:
        return self.model.new_bool_var("")

    def limit(self, excess: cp_model.LinearExprT, weight: Weight) -> None:
        """Charges for each unit by which the expression is above zero."""
        if isinstance(weight, str):
            require(weight == "hard", f"the weight `{weight}`")
            self.model.add(excess <= 0)
        else:
            units = self.model.new_int_var(0, DAY * len(self.days), "")
            self.model.add(units >= excess)
            self.costs.append(weight * units)

    def who(self, row: Json, key: str) -> list[str]:
        names = set(listed(row, key))
        labels = {name: {name, person["contract"], *listed(person, "skills")} for name, person in self.people.items()}
        return [name for name in self.people if not names or names & labels[name]]

    def present(self, name: str, day: int, shift: str) -> cp_model.LinearExprT:
        return sum(self.on[name, day, own] for own, kind in self.shifts.items() if shift in kind.covers)

    def add_demand(self) -> None:
        require(len({row["skill"] for row in self.ward["demand"] if "skill" in row}) < 2, "posts of several skills")
        for row, day in itertools.product(self.ward["demand"], self.days):
            level, number = row.get("level", "required"), row.get(WEEKDAYS[day % 7])
            require(len(listed(row, "shift")) == 1, "demand for several shifts together")
            require(level == "at most" or ("skill" in row) != ("among" in row), "posts for anyone")
            people = set(self.who(row, "skill")) & set(self.who(row, "among"))
            staffed = sum(self.present(name, day, listed(row, "shift")[0]) for name in self.people if name in people)
            if number is not None:
                excess = staffed - number if level == "at most" else number - staffed
                self.limit(excess, WEIGHTS["wanted_cover"] if level == "wanted" else "hard")

    def add_pair(self, row: Json) -> None:
        require(row.get("weight", "hard") == "hard", "weighted pairs")
        for name, day, shift in itertools.product(self.who(row, "name"), self.days, self.shifts):
            others = [other for other in self.who(row, "with") if other != name]
            if row["rule"] == "together":
                self.model.add(self.on[name, day, shift] <= sum(self.on[other, day, shift] for other in others))
            else:
                for other in others:
                    self.model.add(self.present(name, day, shift) + self.present(other, day, shift) <= 1)

    def filled(self, solver: cp_model.CpSolver) -> Json:
        """The ward with the solver's roster in its cells."""
        cells = {name: dict.fromkeys(self.dates, "-") for name in self.people}
        for (name, day, shift), flag in self.on.items():
            if solver.value(flag):
                cells[name][self.dates[day]] = self.shifts[shift].code
        for row in self.ward.get("roster", []):
            cells[row["name"]] |= {day: code for day, code in row["cells"].items() if code}
        return self.ward | {"roster": [{"name": name, "cells": own} for name, own in cells.items()]}


class Person:
    """The rules of one person."""

    def __init__(self, whole: Model, name: str) -> None:
        self.whole, self.model, self.name, self.row = whole, whole.model, name, whole.people[name]
        ward = whole.ward
        self.contract = next(row for row in ward["contracts"] if row["contract"] == self.row["contract"])
        self.on = [{shift: whole.on[name, day, shift] for shift in whole.shifts} for day in whole.days]
        self.works = [whole.flag() for _ in whole.days]
        self.in_post = [day >= self.row.get("from", "") for day in whole.dates]
        codes = {row["code"]: row for row in ward.get("codes", [])}
        self.leave: list[int] = []
        # The minutes of each day of work away from the ward.
        self.away: dict[int, int] = {}
        for row in (row for row in ward.get("roster", []) if row["name"] == name):
            for day, text in ((day, text) for day, text in row["cells"].items() if text):
                require(day in whole.dates and text in codes, "a history, or filled shifts")
                code, index = codes[text], whole.dates.index(day)
                if code["means"] == "away" and "hours" in code:
                    self.away[index] = round(60 * code["hours"])
                else:
                    require(code["means"] == "leave" and "hours" not in code and index % 7 < 5, f"{text} on {day}")
                    self.leave.append(index)
        self.weekends = {saturday: whole.flag() for saturday in whole.days[5::7]}

    def add(self) -> None:
        whole = self.whole
        for day, (works, on) in enumerate(zip(self.works, self.on, strict=True)):
            self.model.add(works == sum(on.values()) + (day in self.away))
            if day in self.leave or not self.in_post[day]:
                self.model.add(works == 0)
            if day + 1 in self.leave:
                nights = (on[name] for name, shift in whole.shifts.items() if shift.end > DAY)
                whole.costs.append(WEIGHTS["night_before_leave"] * sum(nights))
        for saturday, weekend in self.weekends.items():
            self.model.add_max_equality(weekend, self.works[saturday : saturday + 2])
        for row in (row for row in whole.ward.get("requests", []) if self.name in whole.who(row, "name")):
            require(row["request"] == "off", f"the request `{row['request']}`")
            for day in (day for day in self.days_on(row) if day not in self.away):
                whole.limit(self.works[day], row.get("weight", 10))
        for row in (row for row in whole.ward.get("limits", []) if self.name in whole.who(row, "who")):
            self.add_limit(row)
        self.add_rest()
        self.add_totals()
        self.add_runs()

    def days_on(self, row: Json) -> list[int]:
        weekdays = [WEEKDAYS.index(day.lower()) for day in listed(row, "on")] or range(7)
        return [day for day in self.whole.days if day % 7 in weekdays]

    def steps(self, days: list[int]) -> cp_model.LinearExprT:
        """Her time on the ward."""
        shifts, step = self.whole.shifts, self.whole.step
        return sum(shifts[name].paid // step * flag for day in days for name, flag in self.on[day].items())

    def add_rest(self) -> None:
        least = round(60 * self.whole.ward["settings"].get("least_rest_hours", 0))
        require(least <= DAY, "a rest that reaches across a day off")

        def choices(day: int) -> list[tuple[int, int, cp_model.IntVar]]:
            if day in self.away:
                return [(9 * 60, 9 * 60 + self.away[day], self.works[day])]
            return [(shift.start, shift.end, self.on[day][name]) for name, shift in self.whole.shifts.items()]

        for day in self.whole.days[1:]:
            for _, end, flag in choices(day - 1):
                too_soon = (later for start, _, later in choices(day) if DAY + start - end < least)
                self.model.add_at_most_one([flag, *too_soon])

    def add_totals(self) -> None:
        """Those of her contract, scaled to her time in post and rounded outwards."""
        whole, contract, rounding = self.whole, self.contract, 1e-6
        per = contract.get("per", "period")
        require(per == "period" or per.endswith(("week", "weeks")), f"a contract per {per}")
        span = len(whole.days) if per == "period" else 7 if per == "week" else 7 * int(per.split()[0])
        share = self.row.get("fte", 1) / span
        weight = math.ceil(WEIGHTS["hours"] * whole.step / 60)
        for sign, key in [(-1, "min_hours"), (1, "max_hours")]:
            if key in contract:
                due = 60 * contract[key] * share * (sum(self.in_post) - 7 / 5 * len(self.leave))
                bound = math.ceil(sign * max(due - sum(self.away.values()), 0) / whole.step - rounding)
                whole.limit(sign * self.steps(list(whole.days)) - bound, weight)
        if "max_weekends" in contract:
            most = math.ceil(contract["max_weekends"] * share * sum(self.in_post) - rounding)
            whole.limit(sum(self.weekends.values()) - most, WEIGHTS["weekends"])

    def add_runs(self) -> None:
        works, weight = self.works, WEIGHTS["days_in_a_row"]
        least, most = self.contract.get("min_days_in_a_row", 0), self.contract.get("max_days_in_a_row", len(works))
        for day in self.whole.days:
            if day >= most:
                self.whole.limit(sum(works[day - most : day + 1]) - most, weight)
            # A run that ends before this day. One that is still open on the last day is never too short.
            for length in range(1, min(least, day + 1)):
                eve = works[day - length - 1] if day > length else 0
                self.whole.limit(
                    sum(works[day - length : day]) - eve - works[day] - length + 1, weight * (least - length)
                )

    def add_limit(self, row: Json) -> None:
        whole, what, per = self.whole, listed(row, "what"), row.get("per", "period")
        weight, days = row.get("weight", "hard"), len(whole.days)
        require(per == "period" or "min" not in row, f"a minimum per {per}")
        require(per in ["period", "week"] or per.startswith("any "), f"a limit per {per}")
        length = days if per == "period" else 7 if per == "week" else int(per.split()[1])
        firsts = range(0, days - length + 1, 1 if per.startswith("any ") else length)
        counts = [day for day in self.days_on(row) if what != ["weekends"] or day in self.weekends]
        for window in sorted({tuple(day for day in counts if first <= day < first + length) for first in firsts}):
            total: cp_model.LinearExprT
            if what == ["hours"]:
                require(weight == "hard", "a weighted limit on hours")
                total = whole.step * self.steps(list(window)) + sum(self.away.get(day, 0) for day in window)
            elif what == ["weekends"]:
                total = sum(self.weekends[day] for day in window)
            elif what == ["shifts"]:
                total = sum(self.works[day] for day in window)
            else:
                require(set(what) <= set(whole.shifts), f"a limit on {what}")
                total = sum(self.on[day][shift] for day in window for shift in what)
            for sign, key in [(-1, "min"), (1, "max")]:
                if key in row:
                    whole.limit(sign * (total - round(row[key] * (60 if what == ["hours"] else 1))), weight)


def wardplan(binary: Path, *arguments: object) -> Json:
    done = subprocess.run(
        [binary.resolve(), *map(str, arguments), "--json"], capture_output=True, text=True, check=False
    )
    if not done.stdout:
        sys.exit(done.stderr)
    result: Json = json.loads(done.stdout)
    return result


def run_cpsat(ward: Json, seconds: float, binary: Path, folder: Path) -> str:
    model, solver = Model(ward), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    # With fewer workers CP-SAT leaves out its neighbourhood searches. They share the one core.
    solver.parameters.num_workers = 8
    if solver.solve(model.model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return "none | -"
    (folder / "cpsat.json").write_text(json.dumps(model.filled(solver)))
    scored = wardplan(binary, "check", folder / "cpsat.json")
    # Until it is optimal, a solution may carry more slack than its roster needs.
    if not scored["feasible"] or not solver.best_objective_bound <= scored["total"] <= solver.objective_value:
        sys.exit(f"CP-SAT's objective is {solver.objective_value}, but `check` says {scored}")
    return f"{scored['total']} | {math.ceil(solver.best_objective_bound)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ward", type=Path, help="its JSON form")
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 2], help="sizes, in multiples of the ward")
    parser.add_argument("--timeout", type=float, default=10, help="seconds for each copy")
    parser.add_argument("--patience", type=float, default=1, help="CP-SAT gets so many times as long")
    parser.add_argument("--wardplan", type=Path, default=ROOT / "target/release/wardplan")
    options = parser.parse_args()
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    print("| people | solver | cost | bound | seconds | CPU seconds |\n|---:|---|---:|---:|---:|---:|")
    for copies in options.copies:
        ward, seconds = multiplied(json.loads(options.ward.read_text()), copies), copies * options.timeout
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "ward.json").write_text(json.dumps(ward))
            for solver in ["wardplan", "CP-SAT"]:
                began, used = time.monotonic(), sum(os.times()[:4])
                if solver == "wardplan":
                    line = ["plan", folder / "ward.json", "--out", folder / "planned.json", "--timeout", seconds]
                    planned = wardplan(options.wardplan, *line, "--threads", 1)
                    result = f"{planned['total']} | {planned['lower_bound']}" if planned["feasible"] else "none | -"
                else:
                    result = run_cpsat(ward, options.patience * seconds, options.wardplan, folder)
                times = f"{time.monotonic() - began:.1f} | {sum(os.times()[:4]) - used:.1f}"
                print(f"| {len(ward['staff'])} | {solver} | {result} | {times} |", flush=True)


if __name__ == "__main__":
    main()
