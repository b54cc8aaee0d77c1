"""A nurse rostering solver: week by week or whole horizons, with proven bounds.

`Instance` reads the benchmark families, which `solve`, `simulate`, `evaluate` and `compare` work on.
"""

from ._errors import Error, InputError, InputWarning, NoRosterError, RosterWarning
from ._instance import Instance
from ._native import VERSION
from ._results import Assignment, Comparison, Solution, Violation
from ._search import Progress
from ._solving import Policy, Stage, compare, evaluate, simulate, solve

__version__ = VERSION

__all__ = [
    "Assignment",
    "Comparison",
    "Error",
    "InputError",
    "InputWarning",
    "Instance",
    "NoRosterError",
    "Policy",
    "Progress",
    "RosterWarning",
    "Solution",
    "Stage",
    "Violation",
    "compare",
    "evaluate",
    "simulate",
    "solve",
]
