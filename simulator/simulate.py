#!/usr/bin/env python3
"""Run any INRC-II solver week by week, as the competition's simulator does.

The solver is started once per week as a process of its own. Its roster is checked, the history is
written, and the validator's report follows the last week. wardplan does the checking.

Exit codes: 0 done, 1 a week has no acceptable solution, 2 bad input or usage.
"""

from __future__ import annotations

import argparse
import glob
import io
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
IS_WINDOWS = os.name == "nt"


class Stop(Exception):
    """Ends the simulation with a message and an exit code."""

    def __init__(self, message: str, code: int) -> None:
        super().__init__(message.strip().removeprefix("error: "))
        self.code = code


def absolute(text: str) -> Path:
    return Path(text).absolute()


def matches(text: str) -> list[Path]:
    """Expands `*` and `?` where the shell has not. As in wardplan, `week-2` comes before `week-10`."""
    if os.path.exists(text) or not re.search(r"[*?]", text):
        return [absolute(text)]
    found = glob.glob(text.replace("[", "[[]"))
    if not found:
        raise argparse.ArgumentTypeError(f"{text}: no file matches this pattern")
    found.sort(key=lambda path: re.sub(r"[0-9]+", lambda number: number[0].zfill(20), path))
    return [absolute(path) for path in found]


def split(command: str) -> list[str]:
    """On Windows a backslash is part of a path, and escapes nothing."""
    return shlex.split(command.replace("\\", "\\\\") if IS_WINDOWS else command)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sce", type=absolute, required=True, help="scenario file")
    parser.add_argument("--his", type=absolute, required=True, help="initial history file")
    parser.add_argument("--weeks", type=matches, nargs="+", required=True, help="week files, in order")
    parser.add_argument("--solver", help="the solver, with any words that come before its flags [default: wardplan]")
    parser.add_argument("--runDir", type=absolute, default=".", help="the solver's working directory")
    parser.add_argument("--outDir", type=absolute, default=".", help="folder for the output files")
    parser.add_argument("--cus", action="store_true", help="pass a custom file from week to week")
    parser.add_argument("--rand", type=int, nargs="+", default=[], help="one seed, or one per week")
    parser.add_argument("--timeout", type=float, help="seconds per week; passed on and reported, not enforced")
    parser.add_argument("--wardplan", help="the checking program [default: this project's build, else from PATH]")
    arguments = parser.parse_args()
    arguments.weeks = [path for paths in arguments.weeks for path in paths]
    if len(arguments.rand) not in (0, 1, len(arguments.weeks)):
        parser.error(f"--rand takes 1 or {len(arguments.weeks)} seeds, found {len(arguments.rand)}")
    return arguments


def find_program(name: str, *folders: Path) -> str | None:
    """The absolute path of a program in one of the folders, or on PATH."""
    places = [*(str(folder / name) for folder in folders), name]
    # Before Python 3.12, `which` adds no extension to a name with a folder.
    endings = (".exe", "") if IS_WINDOWS else ("",)
    found = next(filter(None, (shutil.which(place + ending) for place in places for ending in endings)), None)
    return found and os.path.abspath(found)


class Simulation:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments = arguments
        self.out: Path = arguments.outDir
        named = arguments.wardplan
        checker = find_program(named) if named else find_program("wardplan", ROOT / "target" / "release")
        if checker is None:
            raise Stop("wardplan was not found; run `make build` or give --wardplan", 2)
        self.checker = checker
        self.solver = self.solver_command(arguments.solver or checker)

    def solver_command(self, text: str) -> list[str]:
        folders = (self.arguments.runDir, Path.cwd())
        # A path with spaces needs no quotes as long as it stands alone.
        words = [text] if find_program(text, *folders) else split(text)
        program = find_program(words[0], *folders) if words else None
        if program is None and words == ["wardplan", *words[1:]]:
            program = self.checker
        if program is None:
            raise Stop(f"the solver `{text}` was not found or is not executable", 2)
        return [program, *words[1:]]

    def check(self, command: str, history: Path, *flags: str | Path) -> subprocess.CompletedProcess[str]:
        words = [self.checker, command, "--sce", self.arguments.sce, "--his", history, *flags]
        return subprocess.run(words, capture_output=True, encoding="utf-8", check=False)

    def first_week(self) -> int:
        """Checks the input files, so that a mistake in them is not blamed on the solver."""
        result = self.check("validate", self.arguments.his, "--weeks", *self.arguments.weeks, "--json")
        if result.returncode != 0:
            raise Stop(result.stderr, 2)
        return int(json.loads(result.stdout)["first_week"])

    def file(self, stem: str, week: int) -> Path:
        return self.out / f"{stem}-week{week}{self.arguments.sce.suffix}"

    def clear(self, weeks: range) -> None:
        """Removes what an earlier run left, or its solutions would pass for new ones."""
        self.out.mkdir(parents=True, exist_ok=True)
        for name in ("Validator-results.txt", "run.json"):
            (self.out / name).unlink(missing_ok=True)
        for week in weeks:
            others = [self.out / f"custom-week{week}", self.out / f"result-week{week}.txt"]
            for path in [self.file("sol", week), self.file("history", week), *others]:
                path.unlink(missing_ok=True)

    def solver_flags(self, step: int, week: int, history: Path) -> list[str]:
        arguments = self.arguments
        flags = {"--sce": arguments.sce, "--his": history, "--week": arguments.weeks[step]}
        if arguments.cus and week > 0:
            flags["--cusIn"] = self.out / f"custom-week{week - 1}"
        if arguments.cus:
            flags["--cusOut"] = self.out / f"custom-week{week}"
        if arguments.rand:
            flags["--rand"] = arguments.rand[step % len(arguments.rand)]
        flags["--sol"] = self.file("sol", week)
        if arguments.timeout is not None:
            flags["--timeout"] = arguments.timeout
        return [str(word) for flag in flags.items() for word in flag]

    def run_solver(self, week: int, flags: list[str]) -> None:
        """The exit code is only reported: as in the competition, the solution file alone counts."""
        log = self.out / f"result-week{week}.txt"
        before, started = os.times(), time.monotonic()
        with log.open("wb") as output:
            process = subprocess.run(self.solver + flags, cwd=self.arguments.runDir, stdout=output, check=False)
        after, real = os.times(), time.monotonic() - started
        user, system = after.children_user - before.children_user, after.children_system - before.children_system
        # Windows does not tell the CPU time of a child.
        times = {"real": real} if IS_WINDOWS else {"real": real, "user": user, "sys": system}
        spent, clock = (real, "real") if IS_WINDOWS else (user + system, "CPU")
        print(log.read_text(encoding="utf-8", errors="replace"), end="")
        with log.open("a", encoding="utf-8") as timing:
            timing.writelines(f"{name} {seconds:.2f}\n" for name, seconds in times.items())
        timeout = self.arguments.timeout
        late = f", over the {timeout} s allowed" if timeout is not None and spent > timeout else ""
        print(f"week {week}: {spent:.2f} s of {clock} time{late}; exit code {process.returncode}\n", flush=True)

    def accept(self, week: int, history: Path, demand: Path) -> None:
        """Checks the week's solution and writes the history that follows."""
        solution = self.file("sol", week)
        if not solution.exists():
            raise Stop(f"week {week}: the solver wrote no {solution}", 1)
        result = self.check("validate", history, "--weeks", demand, "--sols", solution)
        if result.returncode != 0:
            broken = [line for line in result.stdout.splitlines() if line.endswith("HARD")]
            raise Stop("\n".join([f"week {week}: {result.stderr.strip().removeprefix('error: ')}", *broken]), 1)
        result = self.check("history", history, "--sol", solution, "--hisOut", self.file("history", week))
        if result.returncode != 0:
            raise Stop(result.stderr, 2)

    def report(self, weeks: range) -> None:
        solutions = [self.file("sol", week) for week in weeks]
        result = self.check("validate", self.arguments.his, "--weeks", *self.arguments.weeks, "--sols", *solutions)
        if result.returncode != 0:
            raise Stop(result.stderr, 1)
        # The official report ends with the total; wardplan's list of violations follows it.
        text = result.stdout[: result.stdout.index("\n", result.stdout.index("\nTotal cost: ") + 1) + 1]
        draft = self.out / ".Validator-results.txt"
        draft.write_text(text, encoding="utf-8")
        draft.replace(self.out / "Validator-results.txt")
        print(text, end="")

    def run(self) -> None:
        first = self.first_week()
        weeks = range(first, first + len(self.arguments.weeks))
        self.clear(weeks)
        history = self.arguments.his
        for step, week in enumerate(weeks):
            self.run_solver(week, self.solver_flags(step, week, history))
            self.accept(week, history, self.arguments.weeks[step])
            history = self.file("history", week)
        self.report(weeks)


def main() -> int:
    # A code page of Windows may lack the letters of a name.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        Simulation(parse_arguments()).run()
    except (Stop, OSError, ValueError) as failure:
        print(f"error: {failure}", file=sys.stderr)
        return failure.code if isinstance(failure, Stop) else 2
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
