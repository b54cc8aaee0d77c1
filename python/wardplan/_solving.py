"""Solving, simulating, scoring and comparing the instances of the benchmark families."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import NoReturn, TypeAlias, cast

from . import _native
from ._documents import Document
from ._errors import InputError, RosterWarning, warn
from ._instance import Instance
from ._results import Assignments, Comparison, Solution, checked
from ._search import Callback, Search, announced, steps


class Stage(Instance):
    """All that a policy may know: an instance of one week, whose days count from 0."""

    @property
    def index(self) -> int:
        """The week's place in the horizon, from 0."""
        return cast(int, self.history["week"])

    @property
    def weeks_after(self) -> int:
        """The weeks of the horizon that follow this one."""
        return cast(int, self.scenario["numberOfWeeks"]) - self.index - 1

    @property
    def week(self) -> Document:
        """The week's requirements and requests, as in the competition's JSON file."""
        return self.weeks[0]

    def solve(
        self,
        method: str = "lookahead",
        *,
        timeout: float | None = None,
        iterations: int | None = None,
        seed: int = 0,
        threads: int = 1,
        params: Mapping[str, float] | None = None,
        progress: Callback | None = None,
    ) -> Solution:
        """Rosters the week with a weekly method, exactly as `solve` would on its way through all weeks."""
        return _solve(self, Search(method, timeout, iterations, seed, threads, params, progress))

    def __reduce__(self) -> NoReturn:
        raise TypeError("a stage cannot be pickled; its scenario, history and week can")


Policy: TypeAlias = Callable[[Stage], Assignments]


def solve(
    instance: Instance,
    method: str | None = None,
    *,
    timeout: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int = 1,
    params: Mapping[str, float] | None = None,
    progress: Callback | None = None,
) -> Solution:
    """Rosters the instance, week by week or all at once as the method does. Other threads run meanwhile.

    Args:
        method: A name that `wardplan methods` lists. The default is `lookahead` for INRC-II, else `lafo`.
        timeout: Seconds per week for a weekly method, and in all for a static one.
        iterations: A budget of work that replaces the clock. The same seed and threads then give the same roster.
        params: Values for the method's parameters.
        progress: Called on this thread. It may raise `StopIteration` to end the search with its best roster.

    Ctrl-C also ends the search with its best roster. That, or a roster that breaks a hard rule because no better one
    was found, comes with a `RosterWarning`.
    """
    _require_instance(instance)
    if method is None:
        method = "lookahead" if instance._file is None else "lafo"
    return _solve(instance, Search(method, timeout, iterations, seed, threads, params, progress))


def _solve(instance: Instance, search: Search) -> Solution:
    native, interrupted = search.solver.solve(instance._native, search.tell)
    return announced(Solution(native, instance, interrupted))


def simulate(instance: Instance, policy: Policy, *, name: str | None = None) -> Solution:
    """Asks the policy for one week's assignments after another, under the competition's protocol.

    A week that breaks a hard rule raises `NoRosterError`. After Ctrl-C, the finished weeks are returned, if any.
    """
    _require_instance(instance)
    simulation = _native.Simulation(instance._native, name or _name_of(policy))
    has_roster = interrupted = False
    try:
        with steps():
            while (stage := simulation.stage()) is not None:
                simulation.commit(checked(policy(Stage(stage))))
                has_roster = True
    except KeyboardInterrupt:
        if not has_roster:
            raise
        interrupted = True
    return announced(Solution(simulation.solution(), instance, interrupted))


def evaluate(instance: Instance, assignments: Assignments) -> Solution:
    """Scores any roster, given as tuples or dicts like `Assignment`. Broken hard rules are among its `violations`."""
    _require_instance(instance)
    return Solution(instance._native.evaluate(checked(assignments)), instance)


def compare(
    instance: Instance,
    methods: Iterable[str | Policy] = ("basic-ip", "extended-ip", "lookahead", "lafo"),
    *,
    timeout: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int = 1,
    progress: Callback | None = None,
) -> Comparison:
    """Runs built-in methods and policies on a whole INRC-II horizon, and sets them side by side.

    The budget is for the built-in methods. `timeout` is per week, and a static method gets the sum. After Ctrl-C, the
    methods that have finished are compared, if any.
    """
    _require_instance(instance)
    runs: dict[str, Search | Policy] = {}
    for method in [methods] if isinstance(methods, str) else methods:
        name = method if isinstance(method, str) else _name_of(method)
        if name in runs:
            raise InputError(f"two methods are called `{name}`; give each policy a `__name__` of its own")
        if isinstance(method, str):
            runs[name] = Search(method, timeout, iterations, seed, threads, None, progress, is_per_week=True)
        else:
            runs[name] = method
    if not runs:
        raise InputError("expected a method to compare, found none")
    native = _native.Comparison(instance._native)
    solutions: dict[str, Solution] = {}
    try:
        with steps():
            for name, run in runs.items():
                solution = _solve(instance, run) if isinstance(run, Search) else simulate(instance, run)
                native.add(solution._native)
                solutions[name] = solution
    except KeyboardInterrupt:
        if not solutions:
            raise
        warn(RosterWarning(f"interrupted after {len(solutions)} of {len(runs)} methods"))
    return Comparison(native, solutions)


def _require_instance(subject: object) -> None:
    if not isinstance(subject, Instance):
        raise TypeError(f"expected an `Instance`, found {subject!r}; a `Ward` has `plan` and `check` of its own")


def _name_of(policy: Policy) -> str:
    return getattr(policy, "__name__", type(policy).__name__)
