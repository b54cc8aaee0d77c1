"""Paths and JSON documents, as they cross into Rust."""

import datetime
import json
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

StrPath: TypeAlias = str | os.PathLike[str]
Document: TypeAlias = dict[str, Any]
Date: TypeAlias = datetime.date | str


def listed(paths: StrPath | Iterable[StrPath]) -> list[StrPath]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def dumped(document: Mapping[str, Any]) -> str:
    """With a line for each value, so that the line in a message points at one."""
    return json.dumps(_plain(document), indent=1)


def iso_date(date: Date) -> str:
    """Rust checks the text."""
    return str(_plain(date))


def _plain(value: object) -> object:
    """Turns dates, times, NumPy's numbers and any mapping into what JSON has for them, in keys as well."""
    match value:
        case str() | bool() | None:
            return value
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
            return {_plain(key): _plain(item) for key, item in value.items()}
        case list() | tuple():
            return [_plain(item) for item in value]
    raise TypeError(f"expected a value that JSON can hold, found {value!r}")
