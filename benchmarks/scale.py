#!/usr/bin/env python3
"""Measure wardplan on large made-up wards and long horizons, and print the results as Markdown tables."""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Result:
    cost: int | None
    bound: int | None
    # Of the whole process, with reading and writing.
    seconds: float
    megabytes: int


def row(*cells: object) -> None:
    words = ("-" if cell is None else f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"| {' | '.join(words)} |", flush=True)


def header(*titles: str) -> None:
    print()
    row(*titles)
    print("|---" + "|---:" * (len(titles) - 1) + "|")


class Bench:
    def __init__(self, wardplan: Path, folder: Path, long_sets: Path | None) -> None:
        self.wardplan, self.folder, self.long_sets = wardplan, folder, long_sets

    def ward(self, nurses: int, weeks: int, shifts: int = 4, skills: int = 4) -> list[str]:
        size = f"--nurses {nurses} --weeks {weeks} --shifts {shifts} --skills {skills}".split()
        command = [str(self.wardplan), "generate", *size, "--outDir", Path(tempfile.mkdtemp(dir=self.folder)).name]
        return subprocess.check_output(command, cwd=self.folder, text=True).split()

    def run(self, files: list[str], line: str) -> Result:
        output = ["--sol", "sol.txt"] if line.startswith("solve") else ["--outDir", "out"]
        command = [str(self.wardplan), *line.split(), *files, *output, "--json"]
        with tempfile.TemporaryFile() as reply:
            started = time.monotonic()
            process = subprocess.Popen(command, cwd=self.folder, stdout=reply, stderr=subprocess.DEVNULL)
            _, process.returncode, usage = os.wait4(process.pid, 0)
            seconds = time.monotonic() - started
            reply.seek(0)
            result = json.load(reply) if process.returncode == 0 else {}
        return Result(result.get("total"), result.get("lower_bound"), seconds, usage.ru_maxrss // 1024)

    def nurses(self) -> None:
        header("nurses", "cost", "bound", "seconds", "MB")
        for nurses in (100, 300, 1000):
            result = self.run(self.ward(nurses, 8), "static --timeout 120" if nurses == 1000 else "static --timeout 20")
            row(nurses, result.cost, result.bound, result.seconds, result.megabytes)

    def variety(self) -> None:
        header("method", "cost", "bound", "seconds", "MB")
        files = self.ward(100, 4, shifts=30, skills=20)
        for line in ("simulate --method extended-ip --timeout 10", "simulate --timeout 10", "static --timeout 40"):
            result = self.run(files, line)
            row(f"`{line}`", result.cost, result.bound, result.seconds, result.megabytes)

    def deadlines(self) -> None:
        limits = (0.5, 2)
        header("nurses", *(f"`{command}`, {limit} s" for command in ("solve", "static") for limit in limits))
        for nurses in (30, 120, 300, 1000):
            files = self.ward(nurses, 8)
            commands = (([*files[:4], "--week", files[5]], "solve"), (files, "static"))
            results = [self.run(own, f"{command} --timeout {limit}") for own, command in commands for limit in limits]
            row(nurses, *(None if result.cost is None else result.seconds for result in results))

    def threads(self) -> None:
        header("job", "seconds, one thread", "two", "speed-up", "cost, one thread", "two")
        for nurses, weeks, line in (
            (100, 8, "static --iterations 800 --param branching=0"),
            (300, 8, "static --iterations 1"),
            (100, 4, "simulate --iterations 2 --param futures=12"),
        ):
            files = self.ward(nurses, weeks)
            one, two = (self.run(files, f"{line} --threads {threads}") for threads in (1, 2))
            row(f"{nurses} nurses, `{line}`", one.seconds, two.seconds, one.seconds / two.seconds, one.cost, two.cost)

    def long(self) -> None:
        """Each dataset with history 0 and its first weeks in order, at two seconds a week."""
        if self.long_sets is None:
            raise SystemExit("`long` needs --long-sets")
        header("dataset", "`extended-ip`", "`lookahead`", "`lafo`", "its bound")
        for folder in sorted(self.long_sets.glob("n*w*")):
            name, weeks = folder.name, int(folder.name.split("w")[1])
            files = ["--sce", f"{folder}/Sc-{name}.json", "--his", f"{folder}/H0-{name}-0.json", "--weeks"]
            files += [f"{folder}/WD-{name}-{week}.json" for week in range(weeks)]
            lines = (
                "simulate --method extended-ip --timeout 2",
                "simulate --timeout 2",
                f"static --timeout {2 * weeks}",
            )
            results = [self.run(files, line) for line in lines]
            row(name, *(result.cost for result in results), results[-1].bound)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", choices=["nurses", "variety", "deadlines", "threads", "long"])
    parser.add_argument("--long-sets", type=Path, help="folder of the 16- and 32-week datasets, as JSON")
    parser.add_argument("--wardplan", type=Path, default=ROOT / "target/release/wardplan")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.wardplan.absolute(), Path(folder), options.long_sets and options.long_sets.absolute())
        for table in options.tables:
            getattr(bench, table)()


if __name__ == "__main__":
    main()
