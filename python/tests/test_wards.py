"""A real ward gives what the command line gives."""

import datetime
import json
import pickle
import signal
import zipfile
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import pytest
import wardplan
from support import ENDLESS, command, command_json
from wardplan import Change, Duty, Ward

MONDAY, TUESDAY, WEDNESDAY = (datetime.date(2027, 1, day) for day in (4, 5, 6))


def clinic(**parts: Any) -> Ward:
    """Three days for one person each. Ben would rather not work at all."""
    usual = {
        "settings": {"start": MONDAY, "end": "2027-01-10"},
        "staff": [{"name": name, "contract": "Any"} for name in ("Ana", "Ben")],
        "contracts": [{"contract": "Any"}],
        "shifts": [{"shift": "Day", "start": datetime.time(8), "end": "16:00"}],
        "demand": [{"shift": "Day", "mon": 1, "tue": 1, "wed": 1}],
        "requests": [{"name": "Ben", "request": "off", "weight": 7}],
    }
    return Ward(**usual | parts)


@pytest.fixture
def template() -> Ward:
    command_json("template ward.xlsx --start 2027-01-01")
    return Ward.read("ward.xlsx")


def without(result: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in result.items() if key not in keys}


def test_a_ward_built_in_code_is_planned_and_repaired() -> None:
    plan = clinic().plan(iterations=5)
    assert (plan.total, plan.status, plan.obstacle) == (0, "optimal", None)
    assert plan.assignments == [Duty("Ana", day, "Day") for day in (MONDAY, TUESDAY, WEDNESDAY)]

    ((absent, date, shift, (candidate,)),) = plan.ward.suggest([("Ana", TUESDAY)])
    # His wish, less the 30 for a person who is missing.
    assert (absent, date, shift, candidate.name, candidate.cost) == ("Ana", TUESDAY, "Day", "Ben", 7 - 30)
    mended = plan.ward.replan([("Ana", "2027-01-05")], iterations=5)
    assert mended.changes == [Change("Ana", TUESDAY, "Day", "off"), Change("Ben", TUESDAY, "off", "Day")]
    assert mended.total == mended.ward.check().total == 7
    assert "2 changes" in str(mended)
    assert [(each.nurse, each.rule_name, each.cost) for each in mended.violations] == [("Ben", "Requests", 7)]


def test_a_plan_is_that_of_the_command(template: Ward) -> None:
    plan = template.plan(iterations=3, seed=2)
    expected = command_json("plan ward.xlsx --out theirs.xlsx --ics theirs-ics --iterations 3 --rand 2")
    assert without(plan.to_dict(), "seconds") == without(expected, "seconds")
    assert Ward.read("theirs.xlsx").check().assignments == plan.assignments

    plan.write_calendars("ics")
    assert sorted(path.name for path in Path("ics").iterdir()) == sorted(p.name for p in Path("theirs-ics").iterdir())
    for name in ("own.xlsx", "own.json", "own"):
        with pytest.warns(wardplan.InputWarning, match="values only") if name == "own" else nullcontext():
            plan.write(name)
        checked = Ward.read(name).check()
        assert checked.assignments == plan.assignments and checked.total == plan.total
        assert without(checked.to_dict(), "status") == command_json(f"check {name}")


def test_a_repair_and_the_next_period_are_those_of_the_command(template: Ward) -> None:
    plan = template.plan(iterations=1)
    plan.write("january.xlsx")
    absent, line = [("Dev", "2027-01-12", "2027-01-18")], "replan january.xlsx --absent Dev:2027-01-12..2027-01-18"
    ranked = [[each["name"] for each in v["candidates"]] for v in command_json(f"{line} --suggest")["suggestions"]]
    assert [[each.name for each in vacancy.candidates] for vacancy in plan.ward.suggest(absent)] == ranked != []
    mended = plan.ward.replan(absent, start="2027-01-11", iterations=2)
    expected = command_json(f"{line} --from 2027-01-11 --out mended.xlsx --iterations 2")
    assert mended.to_dict()["changes"] == expected["changes"] != []

    february = plan.ward.next_period()
    assert (february.start, february.end) == (datetime.date(2027, 2, 1), datetime.date(2027, 2, 28))
    assert february.to_dict() == Ward.read("january.xlsx", next_period=True).to_dict()
    expected = command_json("plan january.xlsx --next --out february.xlsx --iterations 1")
    assert february.plan(iterations=1).costs == expected["costs"]


def test_a_dict_is_the_json_form(template: Ward) -> None:
    command_json("export ward.xlsx --out ward.json")
    document = json.loads(Path("ward.json").read_text(encoding="utf-8"))
    assert template.to_dict() == document == Ward.from_dict(document).to_dict()
    pinned = clinic(roster=[{"name": "Ben", "cells": {MONDAY: "Day"}}]).plan(iterations=5)
    assert Duty("Ben", MONDAY, "Day") in pinned.assignments and pinned.total == 7


def test_replacing_a_part_keeps_the_users_own_sheets() -> None:
    clinic().write("sheets")
    Path("sheets/Phones.csv").write_text("Ana,extension 12\n")
    with pytest.warns(wardplan.InputWarning, match="Phones"):
        ward = Ward.read("sheets")
    changed = ward.replace(requests=[{"name": "Ana", "request": "leave", "from": MONDAY, "to": WEDNESDAY}])
    plan = changed.plan(iterations=5)
    assert {duty.name for duty in plan.assignments} == {"Ben"} and ward.to_dict() != changed.to_dict()
    plan.write("planned.xlsx")
    assert b'"Phones"' in zipfile.ZipFile("planned.xlsx").read("xl/workbook.xml")


def test_an_impossible_ward_is_explained_and_not_written() -> None:
    ward = clinic(demand=[{"shift": "Day", "mon": 3}])
    with pytest.warns(wardplan.RosterWarning, match=r"demand\[0\]\.mon"):
        plan = ward.plan(iterations=5)
    assert (plan.feasible, plan.status) == (False, "infeasible") and plan.to_dict()["conflicts"]
    ward.write("ward.json")
    assert f"error: {plan.obstacle}\n" in command("plan ward.json --out out.json --iterations 5").stderr
    for write in (plan.write, plan.write_calendars, ward.check().write):
        with pytest.raises(wardplan.NoRosterError):
            write("out")
    assert not Path("out").exists()
    plan.ward.write("out")
    assert Ward.read("out").check().assignments == [Duty("Ana", MONDAY, "Day"), Duty("Ben", MONDAY, "Day")]


def test_a_repair_that_breaks_a_hard_rule_is_not_written() -> None:
    planned = clinic().plan(iterations=5).ward
    with pytest.warns(wardplan.RosterWarning, match="no repair that keeps the hard rules"):
        mended = planned.replan([("Ana", MONDAY), ("Ben", MONDAY)], iterations=5)
    with pytest.raises(wardplan.NoRosterError, match="no repair"):
        mended.write("mended.xlsx")


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"staff": [{"name": "Ana", "contract": "Anny"}]}, r"staff\[0\]\.contract: .*`Any`"),
        ({"staf": []}, "unknown field `staf`"),
        ({"demand": [{"shift": "Day", "mon": -1}]}, r"demand\[0\]\.mon"),
        ({"demand": [{"shift": "Day", "mon": float("nan")}]}, r"demand\[0\]\.mon"),
        ({"version": 99}, "version"),
    ],
)
def test_a_mistake_in_code_is_placed(parts: dict[str, Any], message: str) -> None:
    with pytest.raises(wardplan.InputError, match=message):
        clinic(**parts)
    with pytest.raises(wardplan.InputError, match=message):
        clinic().replace(**parts)


@pytest.mark.parametrize(
    ("absent", "message"),
    [
        ([], "expected an absence"),
        (("Ana", MONDAY), r"absent\[0\]: expected a tuple"),
        ([("Anna", MONDAY)], "did you mean `Ana`"),
        ([("Ana", "5 January")], "expected a date as YYYY-MM-DD"),
        ([("Ana", "2028-01-05")], "outside its planned days"),
        ([("Ana", TUESDAY, MONDAY)], "before"),
    ],
)
def test_bad_absences_are_refused(absent: Any, message: str) -> None:
    planned = clinic().plan(iterations=1).ward
    for ask in (planned.suggest, planned.replan):
        with pytest.raises(wardplan.InputError, match=message):
            ask(absent)


def test_a_bad_file_raises_the_commands_message() -> None:
    Path("ward.xlsx").write_text("not a workbook")
    with pytest.raises(wardplan.InputError) as caught:
        Ward.read("ward.xlsx")
    assert command("check ward.xlsx").stderr == f"error: {caught.value}\n"
    with pytest.raises(TypeError, match="a `Ward` has `plan`"):
        wardplan.solve(clinic())  # type: ignore[arg-type]


def test_a_name_of_the_wrong_kind_is_refused() -> None:
    clinic().write("ward.xlsx")
    with pytest.raises(wardplan.InputError, match="but a workbook"):
        wardplan.Instance.read("ward.xlsx")
    for name in ("ward.html", "ward.ics", "ward.pdf"):
        with pytest.raises(wardplan.InputError, match="expected the name of an .xlsx file"):
            clinic().write(name)
        assert not Path(name).exists()


def test_ctrl_c_keeps_the_best_plan() -> None:
    def ctrl_c(progress: wardplan.Progress) -> None:
        if progress.total is not None:
            signal.raise_signal(signal.SIGINT)

    command_json("template large.json --nurses 40 --start 2027-01-01")
    # With fairness, a silent search without it would come first.
    ward = Ward.read("large.json").replace(rules={})
    with pytest.warns(wardplan.RosterWarning, match="interrupted"):
        plan = ward.plan(iterations=ENDLESS, progress=ctrl_c)
    assert plan.interrupted and plan.feasible and plan.total == plan.ward.check().total


def test_a_plan_goes_into_pandas_a_notebook_and_a_pickle() -> None:
    plan = clinic().plan(iterations=5)
    assert plan.to_frame().pivot(index="name", columns="date", values="shift").at["Ana", TUESDAY] == "Day"
    assert "Ana" in plan._repr_html_() and "Ana" in plan.ward._repr_html_()
    copy = pickle.loads(pickle.dumps(plan))
    assert (copy.assignments, copy.to_dict()) == (plan.assignments, plan.to_dict())
    assert repr(pickle.loads(pickle.dumps(plan.ward))) == "<Ward: 2 people, 2027-01-04 to 2027-01-10>"
