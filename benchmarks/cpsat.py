#!/usr/bin/env python3
"""Solve an INRC-II instance with OR-Tools CP-SAT, all weeks at once.

The model is exact: a roster's least objective is its cost. Each better roster is printed as `seconds,cost`, and the
last is written as solution files.
"""

from __future__ import annotations

import argparse
import itertools
import re
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ortools.sat.python import cp_model

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
COVER, SHIFT_RUN, WORK_RUN, REST_RUN, REQUEST, SPLIT_WEEKEND, TOTAL, WEEKEND = 30, 15, 30, 30, 10, 30, 20, 30

Limits = tuple[int, int]


class Words:
    """The words of one of the competition's text files, without its punctuation."""

    def __init__(self, path: Path) -> None:
        self.left: Iterator[str] = iter(re.findall(r"[^\s(),=]+", path.read_text()))

    def word(self) -> str:
        return next(self.left)

    def number(self) -> int:
        return int(self.word())

    def limits(self) -> Limits:
        return self.number(), self.number()

    def listed(self) -> list[str]:
        return [self.word() for _ in range(self.number())]

    def after(self, keyword: str) -> Words:
        next(word for word in self.left if word == keyword)
        return self


@dataclass
class Contract:
    total: Limits
    work: Limits
    rest: Limits
    weekends: int
    complete_weekends: int


@dataclass
class Nurse:
    contract: Contract
    skills: list[str]
    # Her history.
    assignments: int = 0
    weekends: int = 0
    last_shift: str = "None"
    same: int = 0
    worked: int = 0
    rested: int = 0
    requests: list[tuple[str, int]] = field(default_factory=list)


class Ward:
    def __init__(self, scenario: Path, history: Path, weeks: list[Path]) -> None:
        words = Words(scenario)
        self.name = words.after("SCENARIO").word()
        skills = words.after("SKILLS").listed()
        self.shifts = {words.word(): words.limits() for _ in range(words.after("SHIFT_TYPES").number())}
        words.after("FORBIDDEN_SHIFT_TYPES_SUCCESSIONS")
        self.forbidden = {words.word(): words.listed() for _ in self.shifts}
        contracts = {
            words.word(): Contract(words.limits(), words.limits(), words.limits(), words.number(), words.number())
            for _ in range(words.after("CONTRACTS").number())
        }
        self.nurses = {
            words.word(): Nurse(contracts[words.word()], words.listed()) for _ in range(words.after("NURSES").number())
        }
        words = Words(history).after("NURSE_HISTORY")
        for _ in self.nurses:
            nurse = self.nurses[words.word()]
            nurse.assignments, nurse.weekends, nurse.last_shift = words.number(), words.number(), words.word()
            nurse.same, nurse.worked, nurse.rested = words.number(), words.number(), words.number()
        self.days = 7 * len(weeks)
        self.demand: dict[tuple[int, str, str], Limits] = {}
        for monday, path in zip(range(0, self.days, 7), weeks, strict=True):
            words = Words(path).after("REQUIREMENTS")
            for _ in range(len(self.shifts) * len(skills)):
                shift, skill = words.word(), words.word()
                self.demand |= {(monday + day, shift, skill): words.limits() for day in range(7)}
            for _ in range(words.after("SHIFT_OFF_REQUESTS").number()):
                self.nurses[words.word()].requests.append((words.word(), monday + DAYS.index(words.word())))


class Model:
    def __init__(self, ward: Ward) -> None:
        self.ward = ward
        self.model = cp_model.CpModel()
        self.costs: list[cp_model.LinearExpr] = []
        self.posts = {
            (name, day, shift, skill): self.flag()
            for name, nurse in ward.nurses.items()
            for day, shift, skill in itertools.product(range(ward.days), ward.shifts, nurse.skills)
        }
        for name in ward.nurses:
            self.add_nurse(name)
        for slot, (minimum, optimal) in ward.demand.items():
            staffed = sum(self.posts.get((name, *slot), 0) for name in ward.nurses)
            self.model.add(staffed + self.slack(COVER, optimal - minimum) >= optimal)
        self.model.minimize(sum(self.costs))

    def flag(self) -> cp_model.IntVar:
        return self.model.new_bool_var("")

    def slack(self, weight: int, most: int = 1) -> cp_model.IntVar:
        units = self.model.new_int_var(0, most, "")
        self.costs.append(weight * units)
        return units

    def add_nurse(self, name: str) -> None:
        ward, model, nurse = self.ward, self.model, self.ward.nurses[name]
        contract, days = nurse.contract, range(ward.days)
        on = {shift: [self.flag() for _ in days] for shift in ward.shifts}
        works = [self.flag() for _ in days]
        for day in days:
            model.add_exactly_one([~works[day], *(marks[day] for marks in on.values())])
            for shift, marks in on.items():
                model.add(sum(self.posts[name, day, shift, skill] for skill in nurse.skills) == marks[day])
                if day > 0:
                    model.add_at_most_one([marks[day - 1], *(on[later][day] for later in ward.forbidden[shift])])
        for shift in ward.forbidden.get(nurse.last_shift, []):
            model.add(on[shift][0] == 0)
        for shift, limits in ward.shifts.items():
            self.add_runs(on[shift], nurse.same if shift == nurse.last_shift else 0, limits, SHIFT_RUN)
        self.add_runs(works, nurse.worked, contract.work, WORK_RUN)
        self.add_runs([~mark for mark in works], nurse.rested, contract.rest, REST_RUN)
        self.costs += [REQUEST * on.get(shift, works)[day] for shift, day in nurse.requests]

        weekends = []
        for saturday, sunday in zip(works[5::7], works[6::7], strict=True):
            weekends.append(self.flag())
            model.add_max_equality(weekends[-1], [saturday, sunday])
            if contract.complete_weekends:
                self.costs.append(SPLIT_WEEKEND * (2 * weekends[-1] - saturday - sunday))
        total, most = nurse.assignments + sum(works), nurse.assignments + ward.days
        model.add(total + self.slack(TOTAL, contract.total[0]) >= contract.total[0])
        model.add(total - self.slack(TOTAL, most) <= contract.total[1])
        model.add(nurse.weekends + sum(weekends) - self.slack(WEEKEND, most) <= contract.weekends)

    def add_runs(self, marks: list[cp_model.LiteralT], carried: int, limits: Limits, weight: int) -> None:
        """Charges for runs of marked days, the first of which continues one of `carried` days."""
        least, most = limits
        row = [False, *[True] * carried, *marks]
        first = 1 + carried
        unmarked = [not mark if isinstance(mark, bool) else ~mark for mark in row]
        for day in range(first, len(row)):
            if day > most:
                self.model.add_bool_or([*unmarked[day - most : day + 1], self.slack(weight)])
            # A run that ends before this day. One that is still open on the last day is never too short.
            for length in range(1, min(least, day)):
                others = [row[day - length - 1], *unmarked[day - length : day], row[day]]
                self.model.add_bool_or([*others, self.slack(weight * (least - length))])

    def write(self, solver: cp_model.CpSolver, folder: Path) -> None:
        chosen = [post for post, flag in self.posts.items() if solver.value(flag)]
        for week in range(self.ward.days // 7):
            lines = [
                f"{name} {DAYS[day % 7]} {shift} {skill}" for name, day, shift, skill in chosen if day // 7 == week
            ]
            head = ["SOLUTION", f"{week} {self.ward.name}", "", f"ASSIGNMENTS = {len(lines)}"]
            (folder / f"sol-week{week}.txt").write_text("\n".join([*head, *lines, ""]))


class Trace(cp_model.CpSolverSolutionCallback):
    def __init__(self) -> None:
        super().__init__()
        self.started = time.monotonic()

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def on_solution_callback(self) -> None:
        print(f"{self.elapsed():.3f},{round(self.objective_value)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sce", type=Path, required=True)
    parser.add_argument("--his", type=Path, required=True)
    parser.add_argument("--weeks", type=Path, nargs="+", required=True)
    parser.add_argument("--outDir", type=Path, required=True)
    parser.add_argument("--timeout", type=float, required=True)
    arguments = parser.parse_args()
    trace = Trace()
    model = Model(Ward(arguments.sce, arguments.his, arguments.weeks))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(arguments.timeout - trace.elapsed(), 0)
    # With fewer workers CP-SAT leaves out its neighbourhood searches. They share whatever cores it is given.
    solver.parameters.num_workers = 8
    if solver.solve(model.model, trace) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        arguments.outDir.mkdir(parents=True, exist_ok=True)
        model.write(solver, arguments.outDir)


if __name__ == "__main__":
    main()
