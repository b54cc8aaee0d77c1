"""Scored rosters. Every figure comes from the Rust evaluator."""

from __future__ import annotations

import json
import operator
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from . import _native, _views
from ._documents import Document, StrPath
from ._errors import InputError

if TYPE_CHECKING:
    import pandas

    from ._instance import Instance

Assignments: TypeAlias = Iterable[Sequence[Any] | Mapping[str, Any]]


class Assignment(NamedTuple):
    """A nurse's shift on one day, counted from 0. The skill may be left out where the instance has only one."""

    nurse: str
    day: int
    shift: str
    skill: str = ""


class Violation(NamedTuple):
    """One broken rule. `nurse` is `None` for a fault in the cover, and a hard rule has no cost."""

    rule: str
    hard: bool
    nurse: str | None
    first_day: int
    last_day: int
    when: str
    what: str
    cost: int
    rule_name: str | None
    """What a real ward calls the rule."""


def checked(assignments: Assignments) -> list[Assignment]:
    """Takes tuples or dicts of the right types. Rust checks the names."""
    if not isinstance(assignments, Iterable):
        raise InputError(f"expected assignments, such as `solution.assignments`, found {assignments!r}")
    return [_checked(index, item) for index, item in enumerate(assignments)]


def _checked(index: int, item: Sequence[Any] | Mapping[str, Any]) -> Assignment:
    try:
        nurse, day, shift, skill = Assignment(**item) if isinstance(item, Mapping) else Assignment(*item)
        if all(isinstance(name, str) for name in (nurse, shift, skill)) and 0 <= operator.index(day) < 2**31:
            return Assignment(nurse, day, shift, skill)
    except TypeError:
        pass
    raise InputError(f"assignments[{index}]: expected a nurse, a day from 0, a shift and a skill, found {item!r}")


class Scored:
    """What the evaluator and the method say about a roster."""

    total: int
    """The penalty of all soft rules."""
    costs: dict[str, int]
    """The penalty by rule."""
    feasible: bool
    """Whether the roster keeps every hard rule."""
    status: Literal["optimal", "feasible", "unknown", "infeasible"]
    """What is known; for a weekly method, about its worst week under its own objective."""
    lower_bound: int | None
    """No feasible roster costs less. Only static methods have one."""
    violations: list[Violation]
    """Broken hard rules first."""
    method: str | None
    seconds: float | None
    interrupted: bool
    """Whether Ctrl-C cut the search short."""

    def __init__(self, text: str, interrupted: bool) -> None:
        self._result: Document = json.loads(text)
        self.total = self._result["total"]
        self.costs = self._result["costs"]
        self.feasible = self._result["feasible"]
        self.status = self._result["status"]
        self.lower_bound = self._result.get("lower_bound")
        self.violations = [Violation(*map(each.get, Violation._fields)) for each in self._result["violations"]]
        self.method = self._result.get("method")
        self.seconds = self._result.get("seconds")
        self.interrupted = interrupted

    def to_dict(self) -> Document:
        """What `--json` prints, with the status and the violations."""
        return self._result

    def _fault(self) -> str | None:
        """Why a search has not given a roster that can be used."""
        if self.feasible:
            return None
        first, proof = self.violations[0], "no roster keeps every hard rule"
        finding = proof if self.status == "infeasible" else "no feasible roster was found within the budget"
        return f"{finding}; see the `violations` of the best one, such as {first.when}: {first.what}"

    def _remarks(self) -> list[str]:
        verdict = self.status if self.feasible else "BREAKS A HARD RULE"
        bound = [] if self.lower_bound is None else [f"lower bound {self.lower_bound}"]
        return [verdict, f"total {self.total}", *bound, *(["interrupted"] if self.interrupted else [])]

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {', '.join(self._remarks())}>"


class Solution(Scored):
    """A scored roster of an instance. `print` shows it as the command line does, and a notebook as a page."""

    instance: Instance
    weeks: int
    """The weeks that the roster has: fewer than the instance's if a weekly run was stopped."""
    complete: bool
    """Whether it reaches the end of the horizon. Only then are the nurses' totals charged."""

    def __init__(self, native: _native.Solution, instance: Instance, interrupted: bool = False) -> None:
        """Not for callers: see `solve`, `simulate` and `evaluate`."""
        super().__init__(native.to_json(), interrupted)
        self._native = native
        self.instance = instance
        self.weeks = self._result["weeks"]
        self.complete = self._result["complete"]

    @cached_property
    def assignments(self) -> list[Assignment]:
        """By nurse, then day."""
        return [Assignment(*row) for row in self._native.assignments()]

    def write(self, path: StrPath) -> None:
        """Writes a feasible roster in its family's format: a folder like `--outDir` for INRC-II, else one file."""
        self._native.write(path)

    def to_frame(self) -> pandas.DataFrame:
        """A row for each assignment."""
        return _views.frame(self.assignments, Assignment._fields)

    def to_html(self) -> str:
        """The self-contained page that `--html` writes."""
        return self._native.to_html()

    def _repr_html_(self) -> str:
        return _views.embedded(self.to_html(), len(self.instance.nurses))

    def _remarks(self) -> list[str]:
        return super()._remarks() + ([] if self.complete else ["horizon not complete"])

    def __str__(self) -> str:
        return self._native.to_text()

    def __getstate__(self) -> Document:
        # The attribute may have been edited, and the roster must still fit the figures.
        return {**self.__dict__, "_native": self._native.assignments()}

    def __setstate__(self, state: Document) -> None:
        self.__dict__.update(state, _native=state["instance"]._native.evaluate(state["_native"]))


class Comparison:
    """Weekly and static solutions of one instance. `print` shows the table, and a notebook the page."""

    solutions: dict[str, Solution]
    """By method, in the order in which they ran."""
    lower_bound: int | None
    """The best of the static methods' bounds."""

    def __init__(self, native: _native.Comparison, solutions: dict[str, Solution]) -> None:
        """Not for callers: see `compare`."""
        self._result: Document = json.loads(native.to_json())
        self._text, self._page = native.to_text(), native.to_html()
        self.solutions = solutions
        self.lower_bound = self._result["lower_bound"]

    def to_dict(self) -> Document:
        """What `compare --json` prints."""
        return self._result

    def to_frame(self) -> pandas.DataFrame:
        """A row for each method, with its total, its price of uncertainty and its cost by rule."""
        keys = ("method", "mode", "status", "total", "price_of_uncertainty", "seconds")
        rows = ({key: run[key] for key in keys} | run["costs"] for run in self._result["runs"])
        return _views.frame(rows).set_index("method")

    def to_html(self) -> str:
        """The self-contained page that `compare --html` writes."""
        return self._page

    def _repr_html_(self) -> str:
        return _views.embedded(self._page, rows=30)

    def __repr__(self) -> str:
        return self._text
