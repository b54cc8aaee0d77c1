"""The module gives what the command line gives."""

import copy
import json
import pickle
import sys
from pathlib import Path
from typing import Any

import pytest
import wardplan
from support import ROOT, TINY, command, command_json, edit, read
from wardplan import Instance


@pytest.mark.parametrize(("verb", "method"), [("simulate", "lookahead"), ("static", "lafo")])
def test_a_solution_is_that_of_the_command(tiny: Instance, verb: str, method: str) -> None:
    solution = wardplan.solve(tiny, method=method, iterations=5, seed=3)
    result = command_json(f"{verb} {TINY} --outDir out --iterations 5 --rand 3")
    assert (solution.total, solution.costs, solution.status) == (result["total"], result["costs"], result["status"])
    assert solution.lower_bound == result.get("lower_bound")
    assert solution.total == sum(violation.cost for violation in solution.violations) > 0
    assert tiny.read_solution(["out/sol-week0.txt", "out/sol-week1.txt"]).assignments == solution.assignments

    solution.write("own")
    for name in ("sol-week0.txt", "sol-week1.txt", "history-week1.txt", "Validator-results.txt"):
        assert Path("own", name).read_text() == Path("out", name).read_text()


def test_writing_over_a_run_leaves_nothing_to_resume(tiny: Instance) -> None:
    line = f"simulate {TINY} --outDir out --iterations 1"
    command_json(line)
    wardplan.solve(tiny, "lafo", iterations=1).write("out")
    assert "has no readable run.json" in command(f"{line} --resume").stderr


def test_parameters_reach_the_method(ward30: Instance) -> None:
    week = Instance.from_dict(ward30.scenario, ward30.history, ward30.weeks[:1])
    changed = wardplan.solve(week, "extended-ip", iterations=1, params={"s8": 100})
    files = "--sce scenarios/ward30.txt --his histories/ward30.txt --week weeks/ward30-0.txt --sol sol.txt"
    expected = command_json(f"solve {files} --method extended-ip --iterations 1 --param s8=100")
    assert changed.costs == expected["costs"] != wardplan.solve(week, "extended-ip", iterations=1).costs


@pytest.mark.parametrize("name", ["inrc1.xml", "shifts.txt", "patterns.xml"])
def test_the_other_families_load_with_one_call(name: str) -> None:
    Path(name).write_bytes((ROOT / "tests/wards" / name).read_bytes())
    instance = Instance.read(name)
    solution = wardplan.solve(instance, iterations=5)
    solution.write("roster.xml")
    assert solution.method == "lafo"
    assert solution.total == command_json(f"validate --instance {name} --sols roster.xml")["total"]
    assert instance.read_solution("roster.xml").assignments == solution.assignments
    assert wardplan.evaluate(instance, [each[:3] for each in solution.assignments]).total == solution.total
    assert pickle.loads(pickle.dumps(solution)).assignments == solution.assignments
    with pytest.raises(wardplan.InputError, match="needs the weeks of INRC-II"):
        wardplan.compare(instance)


def test_an_instance_is_built_from_the_competitions_json(tiny: Instance) -> None:
    weeks = copy.deepcopy(tiny.weeks)
    assert Instance.from_dict(tiny.scenario, tiny.history, weeks).weeks == tiny.weeks
    solution = wardplan.solve(tiny, iterations=1)
    busy = solution.assignments[0]
    assert (busy.nurse, busy.day) == ("A", 0)
    weeks[0]["shiftOffRequests"].append({"nurse": "A", "shiftType": "Any", "day": "Monday"})
    stricter = Instance.from_dict(tiny.scenario, tiny.history, weeks)
    assert wardplan.evaluate(stricter, solution.assignments).total == solution.total + 10


def test_a_mistake_in_a_dict_is_placed(tiny: Instance) -> None:
    weeks = copy.deepcopy(tiny.weeks)
    weeks[1]["shiftOffRequests"][0]["nurse"] = "Nobody"
    line = json.dumps(weeks[1], indent=1).split("Nobody")[0].count("\n") + 1
    with pytest.raises(wardplan.InputError, match=rf"^weeks\[1\]:{line}: unknown nurse `Nobody`"):
        Instance.from_dict(tiny.scenario, tiny.history, weeks)
    with pytest.warns(wardplan.InputWarning, match="colour.*ignored") as caught:
        Instance.from_dict(tiny.scenario | {"colour": "red"}, tiny.history, tiny.weeks)
    assert caught[0].filename == __file__


def test_bad_files_raise_the_commands_message() -> None:
    edit("weeks/tiny-1.txt", "B Any", "Q Any")
    with pytest.raises(wardplan.InputError) as caught:
        read("tiny")
    assert command(f"validate {TINY}").stderr == f"error: {caught.value}\n"
    assert isinstance(caught.value, wardplan.Error) and isinstance(caught.value, ValueError)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "magic"}, "unknown method `magic`"),
        ({"params": {"colour": 1}}, "has no parameter `colour`"),
        ({"timeout": 0}, "seconds above 0"),
        ({"timeout": float("nan")}, "seconds above 0"),
        ({"timeout": float("inf")}, "seconds above 0"),
        ({"iterations": -1}, "1 or more"),
        ({"threads": 100_000}, "1 to 256"),
    ],
)
def test_bad_settings_are_refused(tiny: Instance, options: dict[str, Any], message: str) -> None:
    with pytest.raises(wardplan.InputError, match=message):
        wardplan.solve(tiny, **options)


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        (("Z", 0, "Day", "Nurse"), "unknown nurse `Z`"),
        (("A", 14, "Day", "Nurse"), "expected a day from 0 to 13, found 14"),
        (("A", 0, "Nihgt", "Nurse"), "did you mean `Night`"),
        (("A", 0, "Day"), "unknown skill"),
        (("A", -1, "Day", "Nurse"), "a day from 0"),
        (("A", "Mon", "Day", "Nurse"), "a day from 0"),
        ({"who": "A"}, "expected a nurse"),
        (None, "expected a nurse"),
    ],
)
def test_bad_assignments_are_refused(tiny: Instance, assignment: Any, message: str) -> None:
    with pytest.raises(wardplan.InputError, match=rf"^assignments\[1\]: .*{message}"):
        wardplan.evaluate(tiny, [{"nurse": "A", "day": 3, "shift": "Day", "skill": "Nurse"}, assignment])


def test_a_broken_roster_is_scored_but_not_written(tiny: Instance) -> None:
    solution = wardplan.evaluate(
        tiny, [("D", 0, "Day", "Charge"), ("A", 1, "Day", "Nurse"), ("A", 1, "Night", "Nurse")]
    )
    assert not solution.feasible and "BREAKS A HARD RULE" in repr(solution)
    assert {each.nurse for each in solution.violations if each.hard} == {None, "A", "D"}
    with pytest.raises(wardplan.NoRosterError, match="not written"):
        solution.write("out")
    assert not Path("out").exists()


def test_an_impossible_week_comes_with_a_warning() -> None:
    edit("weeks/tiny-0.txt", "Day Charge (1,1)", "Day Charge (3,3)")
    with pytest.warns(wardplan.RosterWarning, match="no roster keeps every hard rule.*Day as Charge needs 3"):
        solution = wardplan.solve(read("tiny"), iterations=1)
    assert (solution.status, solution.feasible) == ("infeasible", False)


def test_results_survive_pickling(tiny: Instance) -> None:
    comparison = wardplan.compare(tiny, iterations=2)
    again = pickle.loads(pickle.dumps(comparison))
    assert str(again) == str(comparison)
    first, second = comparison.solutions["lafo"], again.solutions["lafo"]
    assert (second.to_dict(), second.assignments) == (first.to_dict(), first.assignments)
    assert wardplan.solve(second.instance, "lafo", iterations=2).assignments == first.assignments


def test_results_turn_into_frames(tiny: Instance) -> None:
    comparison = wardplan.compare(tiny, iterations=2)
    solution = comparison.solutions["lookahead"]
    frame = solution.to_frame()
    assert list(frame.columns) == ["nurse", "day", "shift", "skill"]
    assert wardplan.evaluate(tiny, frame.itertuples(index=False)).total == solution.total
    assert comparison.to_frame().loc["lookahead", "total"] == solution.total


def test_a_frame_without_pandas_says_what_is_missing(tiny: Instance, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        wardplan.evaluate(tiny, []).to_frame()


def test_a_notebook_gets_the_page_with_names_as_text(tiny: Instance) -> None:
    documents = json.dumps([tiny.scenario, tiny.history, tiny.weeks]).replace('"A"', '"<b>\\"A"')
    solution = wardplan.solve(Instance.from_dict(*json.loads(documents)), iterations=1)
    assert "&lt;b&gt;" in solution.to_html() and '<b>"A' not in solution.to_html()
    shown = solution._repr_html_()
    assert shown.count("<") == 2 and "&amp;lt;b&amp;gt;" in shown
