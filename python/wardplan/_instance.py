"""An instance of one of the benchmark families."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any, cast

from . import _native
from ._documents import Document, StrPath, dumped, listed
from ._errors import warn_of_input
from ._results import Solution


class Instance:
    """An INRC-II scenario with a history and the weeks that follow it, or an instance of another family.

    Its attributes are copies: changing them does not change the instance. `from_dict` makes a new one.
    """

    def __init__(self, native: _native.Instance, file: str | None = None) -> None:
        """Not for callers: see `read` and `from_dict`."""
        self._native = native
        self._file = file
        warn_of_input(native.warnings())

    @staticmethod
    def read(
        scenario: StrPath, history: StrPath | None = None, weeks: StrPath | Iterable[StrPath] | None = None
    ) -> Instance:
        """Reads INRC-II's files, with the weeks in order, or the one file of INRC-I, shift scheduling or ORTEC."""
        if history is None and weeks is None:
            return Instance(_native.Instance.read_file(scenario), os.path.abspath(scenario))
        if history is None or weeks is None:
            raise TypeError("expected a scenario, a history and weeks, or the one file of another family")
        return Instance(_native.Instance.read(scenario, history, listed(weeks)))

    @staticmethod
    def from_dict(
        scenario: Mapping[str, Any], history: Mapping[str, Any], weeks: Iterable[Mapping[str, Any]]
    ) -> Instance:
        """An INRC-II instance from what the competition's JSON files hold."""
        return Instance(_native.Instance.parse(dumped(scenario), dumped(history), [dumped(week) for week in weeks]))

    def read_solution(self, paths: StrPath | Iterable[StrPath]) -> Solution:
        """Reads and scores solution files: one per week for INRC-II, and one in all for the other families."""
        native = self._native.read_solution(listed(paths))
        warn_of_input(native.warnings())
        return Solution(native, self)

    @property
    def name(self) -> str:
        return cast(str, self._data["name"])

    @property
    def days(self) -> int:
        return cast(int, self._data["days"])

    @property
    def nurses(self) -> list[str]:
        return list(self._data["nurses"])

    @property
    def shifts(self) -> list[str]:
        return list(self._data["shifts"])

    @property
    def skills(self) -> list[str]:
        return list(self._data["skills"])

    @property
    def scenario(self) -> Document:
        """Contracts, nurses, shift types and skills, as in the competition's JSON file."""
        return cast(Document, self._of_inrc2("scenario"))

    @property
    def history(self) -> Document:
        """Each nurse's totals and streaks before the first week, as in the competition's JSON file."""
        return cast(Document, self._of_inrc2("history"))

    @property
    def weeks(self) -> list[Document]:
        """Each week's requirements and requests, as in the competition's JSON files."""
        return cast(list[Document], self._of_inrc2("weeks"))

    @cached_property
    def _data(self) -> Document:
        return cast(Document, json.loads(self._native.to_json()))

    def _of_inrc2(self, key: str) -> object:
        if key not in self._data:
            raise AttributeError(f"`{self.name}` is not of INRC-II, so it has no {key}")
        return self._data[key]

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}: {len(self.nurses)} nurses, {self.days} days>"

    def __reduce__(self) -> tuple[Callable[..., Instance], tuple[object, ...]]:
        if self._file is not None:
            return Instance.read, (self._file,)
        unchanged = json.loads(self._native.to_json())
        return Instance.from_dict, (unchanged["scenario"], unchanged["history"], unchanged["weeks"])
