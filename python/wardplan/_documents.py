"""Paths and JSON documents, as they cross into Rust."""

import datetime
import json
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

StrPath: TypeAlias = str | os.PathLike[str]
Document: TypeAlias = dict[str, Any]


def listed(paths: StrPath | Iterable[StrPath]) -> list[StrPath]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def dumped(document: Mapping[str, Any]) -> str:
    """With a line for each value, so that the line in a message points at one."""
    return json.dumps(document, indent=1, default=_plain)


def _plain(value: object) -> object:
    """What JSON has for a date, a time, one of NumPy's numbers or another kind of mapping."""
    match value:
        case datetime.datetime() if value.time() == datetime.time():
            return value.date().isoformat()
        case datetime.date():
            return value.isoformat()
        case datetime.time():
            return value.strftime("%H:%M")
        case numbers.Integral():
            return int(value)
        case numbers.Real():
            return float(value)
        case Mapping():
            return dict(value)
    raise TypeError(f"expected a value that JSON can hold, found {value!r}")
