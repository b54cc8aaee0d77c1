"""A real ward, and what its manager asks of it."""

from __future__ import annotations

import datetime
import json
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, cast

from . import _native, _views
from ._documents import Date, Document, StrPath, dumped, iso_date
from ._errors import InputError, warn_of_input
from ._results import Scored
from ._search import Callback, Search, announced

if TYPE_CHECKING:
    import pandas

Absences: TypeAlias = Iterable[tuple[str, Date] | tuple[str, Date, Date]]

# Of the JSON form, for a ward that names none. It stays when a later one comes, so that code keeps its meaning.
_VERSION = 2
_METHOD = "lafo"


class Duty(NamedTuple):
    """A person's shift on one date."""

    name: str
    date: datetime.date
    shift: str


class Change(NamedTuple):
    """A cell that a repair has changed. A day without a shift is `off`."""

    name: str
    date: datetime.date
    before: str
    after: str


class Candidate(NamedTuple):
    """Somebody who could step in. `cost` is against leaving the shift unfilled, and `breaks` has soft rules only."""

    name: str
    instead_of: str
    cost: int
    breaks: list[str]


class Vacancy(NamedTuple):
    """A shift that an absence vacates, with its candidates from the cheapest on."""

    absent: str
    date: datetime.date
    shift: str
    candidates: list[Candidate]


class Ward:
    """A real ward: its people, shifts, demand and rules, and its roster as far as it is filled.

    It never changes. `replace`, `next_period` and a plan's `ward` give new ones.
    """

    def __init__(self, **parts: Any) -> None:
        """Takes the parts of the JSON form, such as `settings` and `staff`. Dates and times may be Python's own."""
        self._native = _native.Ward.parse(dumped({"version": _VERSION, **parts}))
        warn_of_input(self.notes)

    @classmethod
    def _of(cls, native: _native.Ward) -> Ward:
        ward = cls.__new__(cls)
        ward._native = native
        return ward

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Ward:
        """From the JSON form, as `to_dict` gives it."""
        return cls(**document)

    @classmethod
    def read(cls, path: StrPath, *, next_period: bool = False) -> Ward:
        """Reads an `.xlsx`, `.ods` or `.json` file, or a folder of CSV files. `next_period` is `plan --next`."""
        ward = cls._of(_native.Ward.read_next(path) if next_period else _native.Ward.read(path))
        warn_of_input(ward.notes)
        return ward

    def replace(self, **parts: Any) -> Ward:
        """With these parts of the JSON form in place of its own. A workbook's own sheets and formats are kept."""
        return self._derived(self._native.revised(dumped(self.to_dict() | parts)))

    def next_period(self) -> Ward:
        """The period that follows, with this one's roster as its history."""
        return self._derived(self._native.next_period())

    def _derived(self, native: _native.Ward) -> Ward:
        known = self.notes
        warn_of_input([note for note in native.notes() if note not in known])
        return self._of(native)

    @property
    def start(self) -> datetime.date:
        return datetime.date.fromisoformat(self.to_dict()["settings"]["start"])

    @property
    def end(self) -> datetime.date:
        return datetime.date.fromisoformat(self.to_dict()["settings"]["end"])

    @property
    def people(self) -> list[str]:
        return [person["name"] for person in self.to_dict()["staff"]]

    @property
    def notes(self) -> list[str]:
        """What was left alone, or may not mean what was intended."""
        return self._native.notes()

    def to_dict(self) -> Document:
        """A new copy of the JSON form."""
        return cast(Document, json.loads(self._native.to_json()))

    def write(self, path: StrPath) -> None:
        """Writes an `.xlsx` or `.json` file, or else a folder of CSV files."""
        warn_of_input(self._native.write(path))

    def check(self) -> Plan:
        """Scores the roster as it is filled."""
        return Plan(self._native.check())

    def plan(
        self,
        *,
        timeout: float | None = None,
        iterations: int | None = None,
        seed: int = 0,
        threads: int = 1,
        progress: Callback | None = None,
    ) -> Plan:
        """Fills the roster's blank cells. The arguments and Ctrl-C work as in `solve`, and `timeout` is for all of it.

        Where no roster keeps the hard rules, the plan breaks few of them, and a `RosterWarning` gives its `obstacle`.
        """
        search = Search(_METHOD, timeout, iterations, seed, threads, None, progress)
        return announced(Plan(*self._native.plan(search.solver, search.tell)))

    def replan(
        self,
        absent: Absences = (),
        *,
        start: Date | None = None,
        timeout: float | None = None,
        iterations: int | None = None,
        seed: int = 0,
        threads: int = 1,
    ) -> Plan:
        """Repairs a planned roster with the fewest changes.

        Args:
            absent: Each has a name and a date, or a name, a first and a last date. They become sick leave.
            start: The first day that may change, by default the first of the absences.
        """
        search = Search(_METHOD, timeout, iterations, seed, threads, None, None)
        return announced(Plan(*self._native.replan(*_question(absent, start), search.solver, search.tell)))

    def suggest(self, absent: Absences = (), *, start: Date | None = None) -> list[Vacancy]:
        """Ranks those who could take each vacated shift without another change. The arguments are `replan`'s."""
        return [
            Vacancy(
                each["absent"],
                datetime.date.fromisoformat(each["date"]),
                each["shift"],
                [Candidate(*map(candidate.get, Candidate._fields)) for candidate in each["candidates"]],
            )
            for each in json.loads(self._native.suggest(*_question(absent, start)))
        ]

    def _repr_html_(self) -> str:
        return self.check()._repr_html_()

    def __repr__(self) -> str:
        return f"<Ward: {len(self.people)} people, {self.start} to {self.end}>"

    def __getstate__(self) -> str:
        return self._native.to_json()

    def __setstate__(self, text: str) -> None:
        self._native = _native.Ward.parse(text)


def _question(absent: Absences, start: Date | None) -> tuple[list[tuple[str, str, str]], str | None]:
    absences = [_absence(index, item) for index, item in enumerate(absent)]
    if not absences and start is None:
        raise InputError("expected an absence, or the first day that may change as `start`")
    return absences, None if start is None else iso_date(start)


def _absence(index: int, item: Sequence[Any]) -> tuple[str, str, str]:
    match item:
        case [str(name), day]:
            return name, iso_date(day), iso_date(day)
        case [str(name), first, last]:
            return name, iso_date(first), iso_date(last)
    raise InputError(f"absent[{index}]: expected a tuple of a name and one or two dates, found {item!r}")


class Plan(Scored):
    """A real ward's scored roster. `print` shows it as a table, and a notebook as a page."""

    obstacle: str | None
    """Why the roster cannot be used, with the cells that conflict or the hard rules that it breaks."""
    changes: list[Change]
    """What `replan` has changed."""

    def __init__(self, native: _native.Plan, interrupted: bool = False) -> None:
        """Not for callers: see `Ward.plan`, `Ward.replan` and `Ward.check`."""
        super().__init__(native.to_json(), interrupted)
        self._native = native
        self.obstacle = native.obstacle()
        self.changes = [
            Change(each["name"], datetime.date.fromisoformat(each["date"]), each["from"], each["to"])
            for each in self._result.get("changes", [])
        ]

    @cached_property
    def ward(self) -> Ward:
        """The ward with this roster filled in: to repair it, to move on, or to write it in spite of an obstacle."""
        return Ward._of(self._native.ward())

    @cached_property
    def assignments(self) -> list[Duty]:
        """By person, then date."""
        start = datetime.date.fromisoformat(self._result["read"]["start"])
        return [Duty(name, start + datetime.timedelta(day), shift) for name, day, shift in self._native.assignments()]

    def write(self, path: StrPath) -> None:
        """As `Ward.write`, with the roster and its figures. An obstacle raises `NoRosterError`."""
        warn_of_input(self._native.write(path))

    def write_calendars(self, folder: StrPath) -> None:
        """Writes an iCalendar file for each person. An obstacle raises `NoRosterError`."""
        self._native.write_calendars(folder)

    def to_frame(self) -> pandas.DataFrame:
        """A row for each assignment."""
        return _views.frame(self.assignments, Duty._fields)

    def to_html(self) -> str:
        """The self-contained page that `--html` writes."""
        return self._native.to_html()

    def _repr_html_(self) -> str:
        return _views.embedded(self.to_html(), len(self._result["people"]))

    def _fault(self) -> str | None:
        return self.obstacle

    def __str__(self) -> str:
        return self._native.to_text()

    def __getstate__(self) -> Document:
        return {**self.__dict__, "_native": Ward._of(self._native.ward())}

    def __setstate__(self, state: Document) -> None:
        self.__dict__.update(state, _native=state["_native"]._native.check())
