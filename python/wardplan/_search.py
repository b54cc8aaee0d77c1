"""What every search takes besides its subject, and what Ctrl-C does to it."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeAlias, TypeVar

from . import _native
from ._errors import InputWarning, RosterWarning, warn
from ._results import Scored


class Progress(NamedTuple):
    """How far a solve has come. A weekly method tells when it begins a week, a static one when it improves."""

    method: str
    seconds: float
    week: int | None
    total: int | None
    lower_bound: int | None


Callback: TypeAlias = Callable[[Progress], object]
ScoredT = TypeVar("ScoredT", bound=Scored)


class Search:
    """A method with its budget and its callback."""

    def __init__(
        self,
        method: str,
        timeout: float | None,
        iterations: int | None,
        seed: int,
        threads: int,
        params: Mapping[str, float] | None,
        progress: Callback | None,
        is_per_week: bool = False,
    ) -> None:
        parameters = list((params or {}).items())
        self.solver = _native.Solver(method, timeout, is_per_week, iterations, seed, threads, parameters)
        self._method, self._progress = method, progress
        if timeout is not None and iterations is not None:
            warn(InputWarning("`iterations` turns the clock off, so `timeout` has no effect"))

    def tell(self, seconds: float, week: int | None, total: int | None, lower_bound: int | None) -> None:
        if self._progress is not None:
            self._progress(Progress(self._method, seconds, week, total, lower_bound))


_is_step = ContextVar("is_step", default=False)


@contextmanager
def steps() -> Iterator[None]:
    """Within this, an interrupted search raises `KeyboardInterrupt`, so that Ctrl-C ends the whole loop."""
    token = _is_step.set(True)
    try:
        yield
    finally:
        _is_step.reset(token)


def announced(result: ScoredT) -> ScoredT:
    """Says what is amiss with the result of a search."""
    if result.interrupted and _is_step.get():
        raise KeyboardInterrupt
    if result.interrupted:
        warn(RosterWarning(f"interrupted; the best roster so far is kept: {result!r}"))
    if (fault := result._fault()) is not None:
        warn(RosterWarning(fault))
    return result
