#!/usr/bin/env python3
"""Keep the INRC-II rosters that beat the best known cost in records/, and write them out as solution files."""

from __future__ import annotations

import argparse
import csv
from dataclasses import dataclass
from pathlib import Path

RECORDS = Path(__file__).resolve().parent.parent / "records"
VERSION = "wardplan-record 1"
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
# The competition's datasets have no other shifts and skills, so their initials are enough.
SHIFTS = {"E": "Early", "D": "Day", "L": "Late", "N": "Night"}
SKILLS = {"h": "HeadNurse", "n": "Nurse", "c": "Caretaker", "t": "Trainee"}
OFF = ".."


@dataclass
class Record:
    instance: str
    cost: int
    # By nurse, week and day: the initials of a shift and a skill, or OFF.
    rows: dict[str, list[list[str]]]

    @staticmethod
    def read(path: Path) -> Record:
        version, cost, *lines = path.read_text().splitlines()
        if version != VERSION:
            raise SystemExit(f"{path}:1: expected `{VERSION}`, found `{version}`")
        rows = {
            nurse: [[week[at : at + 2] for at in range(0, len(week), 2)] for week in weeks]
            for nurse, *weeks in map(str.split, lines)
        }
        return Record(path.stem, int(cost.removeprefix("cost ")), rows)

    @staticmethod
    def of_solutions(instance: str, cost: int, folder: Path) -> Record:
        weeks = range(len(instance.split("-")))
        rows: dict[str, list[list[str]]] = {}
        for week in weeks:
            assignments = (folder / f"sol-week{week}.txt").read_text().split("ASSIGNMENTS")[1].splitlines()[1:]
            for nurse, day, shift, skill in map(str.split, filter(None, assignments)):
                row = rows.setdefault(nurse, [[OFF] * len(DAYS) for _ in weeks])
                row[week][DAYS.index(day)] = shift[0] + skill[0].lower()
        return Record(instance, cost, rows)

    def write(self, path: Path) -> None:
        lines = [f"{nurse:<7} {' '.join(map(''.join, weeks))}" for nurse, weeks in self.rows.items()]
        path.write_text("\n".join([VERSION, f"cost {self.cost}", *lines, ""]))

    def solution(self, week: int) -> str:
        lines = [
            f"{nurse} {day} {SHIFTS[cell[0]]} {SKILLS[cell[1]]}"
            for nurse, weeks in self.rows.items()
            for day, cell in zip(DAYS, weeks[week], strict=True)
            if cell != OFF
        ]
        dataset = self.instance.split("_")[0]
        return "\n".join(["SOLUTION", f"{week} {dataset}", "", f"ASSIGNMENTS = {len(lines)}", *lines, ""])


def keep(folder: Path) -> None:
    for run in csv.DictReader((folder / "results.csv").read_text().splitlines()):
        instance, is_inrc2 = run["instance"], "-" in run["instance"]
        if not (is_inrc2 and run["total"] and run["best_static"]):
            continue
        path, cost = RECORDS / f"{instance}.txt", int(run["total"])
        if cost < (Record.read(path).cost if path.exists() else float(run["best_static"])):
            Record.of_solutions(instance, cost, folder / run["folder"]).write(path)
            print(f"{instance}: {cost}")


def expand(folder: Path) -> None:
    for record in map(Record.read, sorted(RECORDS.glob("*.txt"))):
        (folder / record.instance).mkdir(parents=True, exist_ok=True)
        for week in range(len(record.instance.split("-"))):
            (folder / record.instance / f"sol-week{week}.txt").write_text(record.solution(week))
        print(f"{record.instance}: {record.cost}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "action",
        choices=["expand", "keep"],
        help="`expand` writes each record's solution files into the folder; "
        "`keep` takes new records from a folder that `wardplan bench` wrote as text",
    )
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    try:
        {"expand": expand, "keep": keep}[options.action](options.folder)
    except OSError as error:
        raise SystemExit(error) from error


if __name__ == "__main__":
    main()
