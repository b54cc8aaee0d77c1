"""One's own weekly method, under the competition's protocol."""

import itertools

import pytest
import wardplan
from support import TINY, command_json
from wardplan import Assignment, Instance, Stage


def extended(stage: Stage) -> list[Assignment]:
    return stage.solve(method="extended-ip", iterations=50, seed=1).assignments


@pytest.mark.parametrize("method", ["extended-ip", "lookahead"])
def test_a_policy_that_asks_a_method_gets_that_methods_roster(ward30: Instance, method: str) -> None:
    own = wardplan.simulate(ward30, lambda stage: stage.solve(method, iterations=2, seed=1).assignments, name="own")
    built_in = wardplan.solve(ward30, method, iterations=2, seed=1)
    assert own.assignments == built_in.assignments
    assert own.total == built_in.total == wardplan.evaluate(ward30, own.assignments).total
    assert (own.method, own.status, own.complete) == ("own", "feasible", True)


def test_a_stage_has_its_own_week_and_the_history_so_far(tiny: Instance) -> None:
    stages: list[Stage] = []

    def policy(stage: Stage) -> list[Assignment]:
        stages.append(stage)
        return extended(stage)

    solution = wardplan.simulate(tiny, policy)
    assert [(stage.index, stage.weeks_after, stage.days) for stage in stages] == [(0, 1, 7), (1, 0, 7)]
    assert [stage.weeks for stage in stages] == [[week] for week in tiny.weeks]
    assert stages[0].history == tiny.history
    for before, after in zip(*(stage.history["nurseHistory"] for stage in stages), strict=True):
        worked = sum(each.nurse == after["nurse"] and each.day < 7 for each in solution.assignments)
        assert after["numberOfAssignments"] == before["numberOfAssignments"] + worked


def test_a_week_that_breaks_a_hard_rule_ends_the_simulation(tiny: Instance) -> None:
    with pytest.raises(wardplan.NoRosterError, match=r"week 1 is refused.*\n  week 1 Mon: .* needs 1, has 0"):
        wardplan.simulate(tiny, lambda stage: [] if stage.index else extended(stage))


def test_a_policys_mistakes_are_told(tiny: Instance) -> None:
    with pytest.raises(wardplan.InputError, match=r"week 0: assignments\[0\]: expected a day from 0 to 6"):
        wardplan.simulate(tiny, lambda stage: [("A", 7, "Day", "Nurse")])
    with pytest.raises(wardplan.InputError, match="`lafo` needs all weeks at once"):
        wardplan.simulate(tiny, lambda stage: stage.solve("lafo").assignments)
    with pytest.raises(wardplan.InputError, match="such as `solution.assignments`"):
        wardplan.simulate(tiny, lambda stage: stage.solve(iterations=1))  # type: ignore[arg-type, return-value]
    with pytest.raises(ZeroDivisionError):
        wardplan.simulate(tiny, lambda stage: [("A", 1 // stage.index, "Day", "Nurse")])


def test_a_comparison_is_that_of_the_command(tiny: Instance) -> None:
    own, expected = wardplan.compare(tiny, iterations=3).to_dict(), command_json(f"compare {TINY} --iterations 3")
    for run in itertools.chain(own["runs"], expected["runs"]):
        del run["seconds"]
    assert own == expected


def test_a_policy_stands_in_a_comparison(tiny: Instance) -> None:
    comparison = wardplan.compare(tiny, [extended, "branch-and-price"], iterations=10_000)
    own, best = comparison.solutions["extended"], comparison.solutions["branch-and-price"]
    assert comparison.lower_bound == best.total
    assert comparison.to_dict()["runs"][0]["price_of_uncertainty"] == own.total - best.total
    assert "extended" in str(comparison) and "extended" in comparison.to_html()


def test_a_comparison_checks_its_input_before_any_method_runs(tiny: Instance) -> None:
    def policy(stage: Stage) -> list[Assignment]:
        raise AssertionError("it ran")

    with pytest.raises(wardplan.InputError, match="unknown method"):
        wardplan.compare(tiny, [policy, "magic"])
    with pytest.raises(wardplan.InputError, match="two methods are called `policy`"):
        wardplan.compare(tiny, [policy, policy])
    with pytest.raises(wardplan.InputError, match="expected all 2 week files"):
        wardplan.compare(Instance.from_dict(tiny.scenario, tiny.history, tiny.weeks[:1]), [policy])
