#!/usr/bin/env python3
"""Run wardplan, CP-SAT and NurseScheduler on one instance of each hidden INRC-II dataset, and plot cost against time.

Each run is pinned to one core, and its last roster is scored by `wardplan validate`. Runs that the output folder
holds already are not repeated. Needs Linux, and ortools and matplotlib from PyPI.
"""

from __future__ import annotations

import argparse
import csv
import itertools
import json
import math
import os
import queue
import re
import statistics
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path

from matplotlib import pyplot

ROOT = Path(__file__).resolve().parent.parent
# The first of each dataset.
INSTANCES = [
    "n035w4_0_1-7-1-8",
    "n070w4_0_3-6-5-1",
    "n110w4_0_1-4-2-8",
    "n035w8_0_6-2-9-8-7-7-9-8",
    "n070w8_0_3-3-9-2-3-7-5-2",
    "n110w8_0_2-1-1-7-2-6-4-7",
]
# NurseScheduler can overrun its limit for many minutes.
GRACE_SECONDS = 20
NEAR = 1.01

Trace = list[tuple[float, int]]


@dataclass
class Result:
    trace: Trace
    # Absent unless the solver wrote a feasible roster.
    validated: int | None

    def seconds_to(self, cost: float) -> float | None:
        return next((seconds for seconds, reached in self.trace if reached <= cost), None)


@dataclass
class Run:
    options: argparse.Namespace
    instance: str
    folder: Path
    core: int

    def files(self) -> list[str]:
        dataset, history, weeks = self.instance.split("_")
        folder = self.options.data / dataset
        flags = ["--sce", folder / f"Sc-{dataset}.txt", "--his", folder / f"H0-{dataset}-{history}.txt", "--weeks"]
        return [*map(str, flags), *(str(folder / f"WD-{dataset}-{week}.txt") for week in weeks.split("-"))]

    def execute(self, *command: object) -> str:
        """The command's output, also if it has to be killed."""
        limit = self.options.timeout
        confined = ["timeout", "-s", "KILL", limit + GRACE_SECONDS, "taskset", "-c", self.core]
        words = [*confined, *command, "--timeout", limit]
        with (self.folder / "log.txt").open("w") as log:
            subprocess.run(list(map(str, words)), stdout=log, stderr=subprocess.STDOUT, cwd=self.folder, check=False)
        return (self.folder / "log.txt").read_text(errors="replace")

    def validate(self) -> int | None:
        solutions = map(str, sorted(self.folder.glob("sol-week?.txt")))
        command = [str(self.options.wardplan), "validate", *self.files(), "--json", "--sols", *solutions]
        reply = subprocess.run(command, capture_output=True, check=False)
        return int(json.loads(reply.stdout)["total"]) if reply.returncode == 0 else None


def wardplan(run: Run) -> Trace:
    run.execute(run.options.wardplan, "static", *run.files(), "--outDir", run.folder, "--trace", "trace.csv")
    rows = csv.DictReader((run.folder / "trace.csv").read_text().splitlines())
    return [(float(row["seconds"]), int(row["cost"])) for row in rows if row["cost"]]


def cp_sat(run: Run) -> Trace:
    log = run.execute(sys.executable, ROOT / "benchmarks/cpsat.py", *run.files(), "--outDir", run.folder)
    return [(float(seconds), int(cost)) for seconds, cost in re.findall(r"^([\d.]+),(\d+)$", log, re.MULTILINE)]


def nurse_scheduler(run: Run) -> Trace:
    """It works on the trainees and on the other nurses in turns, and logs the costs of each group apart."""
    dataset, history, weeks = run.instance.split("_")
    log = run.execute(
        *(run.options.scheduler, "--dir", f"{run.options.data}/", "--instance", dataset, "--his", history),
        *("--weeks", weeks, "--sp-type", "ROSTER", "--n-threads", 1),
        *("--param", run.options.scheduler_parameters, "--sol", f"{run.folder}/"),
    )
    trace: Trace = []
    spent = 0.0
    costs = [math.inf, math.inf]
    for group, turn in zip(itertools.cycle((0, 1)), log.split("COMPONENT-WISE SCENARIO")[1:]):
        for seconds, cost in re.findall(r"^TM ([\d.]+): Sol from proc: \d+ +val: ([\d.]+)", turn, re.MULTILINE):
            costs[group] = min(costs[group], float(cost))
            if math.inf not in costs:
                trace.append((spent + float(seconds), round(sum(costs))))
        spent += sum(map(float, re.findall(r"^TM: Running time: ([\d.]+)", turn, re.MULTILINE)))
    return trace


SOLVERS: dict[str, Callable[[Run], Trace]] = {"wardplan": wardplan, "CP-SAT": cp_sat, "NurseScheduler": nurse_scheduler}


def measure(options: argparse.Namespace, cores: queue.Queue[int], instance: str, solver: str) -> Result:
    folder = options.outDir / solver / f"{instance}_{options.timeout}s"
    record = folder / "result.json"
    if not record.exists():
        folder.mkdir(parents=True, exist_ok=True)
        for stale in folder.glob("sol-*"):
            stale.unlink()
        run = Run(options, instance, folder, cores.get())
        try:
            record.write_text(json.dumps(asdict(Result(SOLVERS[solver](run), run.validate()))))
        finally:
            cores.put(run.core)
    return Result(**json.loads(record.read_text()))


def best_known() -> dict[str, int]:
    rows = csv.DictReader((ROOT / "src/bench/published/inrc2_best.csv").read_text().splitlines())
    return {row["instance"]: int(row["best_static"]) for row in rows}


def print_table(results: dict[tuple[str, str], Result], limit: int) -> None:
    print(f"| instance | best known | {' | '.join(f'{solver}: cost | within 1% after' for solver in SOLVERS)} |")
    print("|---" + "|---:" * (1 + 2 * len(SOLVERS)) + "|")
    ratios = []
    for instance in INSTANCES:
        best, cells, times = best_known()[instance], [], []
        for solver in SOLVERS:
            result = results[instance, solver]
            seconds = result.seconds_to(NEAR * best)
            cells += [str(result.validated or "none"), "-" if seconds is None else f"{seconds:.1f} s"]
            times.append(limit if seconds is None else min(seconds, limit))
        print(f"| {instance} | {best} | {' | '.join(cells)} |")
        ratios.append(min(times[1:]) / times[0])
    sooner = statistics.geometric_mean(ratios)
    print(f"\nWithin 1% {sooner:.1f} times sooner than the faster peer, where a miss counts as {limit} s.")


def plot(results: dict[tuple[str, str], Result], limit: int, path: Path) -> None:
    figure, panels = pyplot.subplots(2, 3, figsize=(11, 6), sharex=True, sharey=True, layout="constrained")
    for panel, instance in zip(panels.flat, INSTANCES, strict=True):
        best = best_known()[instance]
        for solver in SOLVERS:
            result = results[instance, solver]
            # Without a roster in the end, a solver's log holds only values of artificial variables.
            trace = result.trace if result.validated else []
            times, excess = [seconds for seconds, _ in trace], [100 * (cost / best - 1) for _, cost in trace]
            panel.step(
                [*times, max([limit, *times])], [*excess, min(excess, default=math.nan)], where="post", label=solver
            )
        panel.axhline(1, color="grey", linestyle=":")
        panel.set(title=instance, xscale="log", xlim=(0.1, 1.2 * limit))
        panel.set_yscale("symlog", linthresh=1)
        panel.set_ylim(-1, 3000)
        panel.set_yticks([0, 1, 10, 100, 1000], ["0", "1", "10", "100", "1000"])
    figure.supxlabel("seconds")
    figure.supylabel("% above the best known cost")
    figure.legend(*panels.flat[0].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(path, dpi=90)


def main() -> None:
    def absolute(text: str) -> Path:
        return Path(text).absolute()

    def existing(text: str) -> Path:
        if not Path(text).exists():
            raise argparse.ArgumentTypeError(f"{text} does not exist")
        return absolute(text)

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=existing, required=True, help="folder of the datasets, as text files")
    parser.add_argument("--scheduler", type=existing, required=True, help="NurseScheduler's staticscheduler")
    parser.add_argument("--scheduler-parameters", type=existing, required=True, help="its parameter file")
    parser.add_argument("--wardplan", type=existing, default=str(ROOT / "target/release/wardplan"))
    parser.add_argument("--outDir", type=absolute, required=True)
    parser.add_argument("--timeout", type=int, default=100, help="seconds for each run")
    options = parser.parse_args()
    cores: queue.Queue[int] = queue.Queue()
    for core in os.sched_getaffinity(0):
        cores.put(core)
    runs = list(itertools.product(INSTANCES, SOLVERS))
    with ThreadPoolExecutor(cores.qsize()) as pool:
        results = dict(zip(runs, pool.map(lambda run: measure(options, cores, *run), runs), strict=True))
    print_table(results, options.timeout)
    plot(results, options.timeout, options.outDir / "peers.png")


if __name__ == "__main__":
    main()
