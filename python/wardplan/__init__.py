"""A nurse rostering solver: week by week or whole horizons, with proven bounds.

`Instance` reads the benchmark families, which `solve`, `simulate`, `evaluate` and `compare` work on. `Ward` is a real
ward, from a workbook or from code, to plan, check and repair.
"""

from ._errors import Error, InputError, InputWarning, NoRosterError, RosterWarning
from ._instance import Instance
from ._native import VERSION
from ._results import Assignment, Comparison, Solution, Violation
from ._search import Progress
from ._solving import Policy, Stage, compare, evaluate, simulate, solve
from ._ward import Candidate, Change, Duty, Plan, Vacancy, Ward

__version__ = VERSION

__all__ = [
    "Assignment",
    "Candidate",
    "Change",
    "Comparison",
    "Duty",
    "Error",
    "InputError",
    "InputWarning",
    "Instance",
    "NoRosterError",
    "Plan",
    "Policy",
    "Progress",
    "RosterWarning",
    "Solution",
    "Stage",
    "Vacancy",
    "Violation",
    "Ward",
    "compare",
    "evaluate",
    "simulate",
    "solve",
]
