"""Progress, other threads, Ctrl-C and the interpreter's exit. The searches here end only if they are stopped."""

import json
import signal
import subprocess
import threading
from collections.abc import Callable
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import wardplan
from support import COMMAND, ENDLESS, read, script
from wardplan import Assignment, Instance, Progress, Stage

WARD100 = "--sce scenarios/ward100.txt --his histories/ward100.txt --weeks " + " ".join(
    f"weeks/ward100-{week}.txt" for week in range(8)
)


def ctrl_c_when(is_time: Callable[[Progress], bool]) -> Callable[[Progress], None]:
    return lambda progress: signal.raise_signal(signal.SIGINT) if is_time(progress) else None


def test_progress_arrives_on_the_callers_thread(tiny: Instance) -> None:
    heard: list[tuple[int | None, threading.Thread]] = []
    wardplan.solve(tiny, iterations=1, threads=2, progress=lambda p: heard.append((p.week, threading.current_thread())))
    assert heard == [(0, threading.main_thread()), (1, threading.main_thread())]


def test_progress_ends_at_the_solution(ward30: Instance) -> None:
    heard: list[Progress] = []
    solution = wardplan.solve(ward30, "lafo", iterations=3, progress=heard.append)
    totals = [progress.total for progress in heard if progress.total is not None]
    assert totals == sorted(totals, reverse=True)
    assert (heard[-1].total, heard[-1].lower_bound) == (solution.total, solution.lower_bound)


def test_the_callback_may_end_the_search_or_fail() -> None:
    def enough(progress: Progress) -> None:
        if progress.total is not None:
            raise StopIteration

    solution = wardplan.solve(read("ward100"), "mip", iterations=ENDLESS, progress=enough)
    assert solution.feasible and not solution.interrupted
    with pytest.raises(ZeroDivisionError):
        wardplan.solve(read("ward100"), "mip", iterations=ENDLESS, progress=lambda progress: 1 / 0)


def test_ctrl_c_from_another_thread_keeps_the_best_roster() -> None:
    """That thread can only run if the solve has let go of the GIL."""
    has_roster = threading.Event()

    def user() -> None:
        has_roster.wait()
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=user, daemon=True).start()
    with pytest.warns(wardplan.RosterWarning, match="interrupted"):
        solution = wardplan.solve(read("ward100"), "mip", iterations=ENDLESS, progress=lambda _: has_roster.set())
    assert solution.interrupted and solution.feasible and solution.complete
    assert solution.total == wardplan.evaluate(solution.instance, solution.assignments).total


def test_ctrl_c_in_a_weekly_run_keeps_the_weeks_so_far() -> None:
    with pytest.warns(wardplan.RosterWarning, match="horizon not complete"):
        solution = wardplan.solve(read("ward100"), timeout=1000, progress=ctrl_c_when(lambda p: p.week == 0))
    assert solution.interrupted and not solution.complete and solution.weeks < 8


def test_ctrl_c_within_a_policy_ends_the_simulation(tiny: Instance) -> None:
    def policy(stage: Stage) -> list[Assignment]:
        return stage.solve(iterations=1, progress=ctrl_c_when(lambda progress: progress.week == 1)).assignments

    with pytest.warns(wardplan.RosterWarning, match="interrupted"):
        solution = wardplan.simulate(tiny, policy)
    assert (solution.weeks, solution.complete, solution.interrupted) == (1, False, True)


def test_ctrl_c_ends_a_comparison_with_the_methods_that_have_finished(tiny: Instance) -> None:
    with pytest.warns(wardplan.RosterWarning, match="after 2 of 4 methods"):
        comparison = wardplan.compare(tiny, iterations=1, progress=ctrl_c_when(lambda p: p.method == "lookahead"))
    assert list(comparison.solutions) == ["basic-ip", "extended-ip"]
    with pytest.raises(KeyboardInterrupt):
        wardplan.compare(tiny, iterations=1, progress=ctrl_c_when(lambda progress: True))


@pytest.mark.parametrize("start", ["work()", "threading.Thread(target=work, daemon=True).start(); time.sleep(2)"])
def test_the_interpreter_exits_while_highs_still_runs(start: str) -> None:
    reply = script(f"""
import atexit, sys, threading, time, wardplan
weeks = [f"weeks/ward100-{{week}}.txt" for week in range(8)]
instance = wardplan.Instance.read("scenarios/ward100.txt", "histories/ward100.txt", weeks)
work = lambda: wardplan.solve(instance, "mip", timeout=3, progress=lambda progress: None)
atexit.register(print, "goodbye")
{start}
sys.exit(7)
""")
    assert (reply.returncode, reply.stdout, reply.stderr) == (7, "goodbye\n", "")


def test_the_command_keeps_its_best_roster_on_ctrl_c() -> None:
    line = f"static {WARD100} --method mip --iterations {ENDLESS} --outDir out"
    with subprocess.Popen([COMMAND, *line.split()], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stderr is not None and b"cost" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        _, stderr = process.communicate()
    assert process.returncode == 0 and b"KeyboardInterrupt" not in stderr
    assert Path("out/sol-week7.txt").exists()


def test_the_command_serves_its_page_until_ctrl_c() -> None:
    with subprocess.Popen([COMMAND, "serve", "--no-open", "--json"], stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout is not None
            link = urlsplit(json.loads(process.stdout.readline())["url"])
            with closing(HTTPConnection(link.netloc, timeout=60)) as connection:
                connection.request("GET", link._replace(scheme="", netloc="", fragment="").geturl())
                page = connection.getresponse().read()
        finally:
            process.send_signal(signal.SIGINT)
    assert process.returncode == 0 and b"<script" in page
