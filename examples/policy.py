"""A home-made weekly policy beside the built-in methods: `python examples/policy.py [ITERATIONS]`."""

import sys
from pathlib import Path

import wardplan

ROOT = Path(__file__).resolve().parent.parent
ITERATIONS = int(sys.argv[1]) if len(sys.argv) > 1 else 10


def same_again(stage: wardplan.Stage) -> list[wardplan.Assignment]:
    """Plans the rest of the horizon as if each week had this week's demand, and keeps the plan's first week."""
    guess = {**stage.week, "shiftOffRequests": []}
    future = wardplan.Instance.from_dict(stage.scenario, stage.history, [stage.week] + [guess] * stage.weeks_after)
    plan = wardplan.solve(future, "lafo", iterations=ITERATIONS)
    return [assignment for assignment in plan.assignments if assignment.day < 7]


weeks = sorted(ROOT.glob("weeks/ward30-?.txt"))
instance = wardplan.Instance.read(ROOT / "scenarios/ward30.txt", ROOT / "histories/ward30.txt", weeks)
print(wardplan.compare(instance, ["basic-ip", "extended-ip", "lookahead", same_again, "lafo"], iterations=ITERATIONS))
