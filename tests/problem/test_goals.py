"""Tolerances and ties, as users meet them."""

import pytest

import optarch


def problem(parts, objectives, *constraints):
    """One unit, of one of the parts: each is (failure probability, cost, weight)."""
    keys = ("failure_probability", "cost", "weight")
    units = [dict(zip(keys, p, strict=True), name=str(i)) for i, p in enumerate(parts)]
    return {
        "resources": ["cost", "weight"],
        "blocks": {"x": {"count": 1, "parts": units}},
        "objectives": objectives,
        "constraints": constraints,
    }


def picks(result):
    return [int(*each.design["x"]) for each in result.designs]


@pytest.mark.parametrize(
    "limit", ["unreliability <= 1e-12", "reliability >= 0.999999999999", "cost <= 7"]
)
@pytest.mark.parametrize(("over", "status"), [(5e-10, "optimal"), (2e-9, "infeasible")])
def test_a_limit_is_met_within_a_billionth_of_its_failure_side(limit, over, status):
    part = (1e-12 * (1 + over), 7 * (1 + over), 1)
    assert optarch.solve(problem([part], ["min weight"], limit)).status == status


def test_ties_go_by_the_objectives_then_by_the_resources_in_order():
    parts = [(0.1, 3, 1), (0.1 * (1 + 1e-13), 2, 5), (0.1, 2, 6), (0.2, 1, 1)]
    assert picks(optarch.solve(problem(parts, ["max reliability"]))) == [1]
    assert picks(optarch.solve(problem(parts, ["max reliability", "min weight"]))) == [0]


def test_rounding_puts_no_dominated_design_on_a_front():
    parts = [(0.1 * (1 - 1e-13), 3, 1), (0.1, 2, 1), (0.1 * (1 - 1e-10), 4, 1)]
    assert picks(optarch.front(problem(parts, ["max reliability", "min cost"]))) == [2, 1]


def test_designs_are_told_apart_where_reliability_rounds_to_one():
    parts = [(1e-30, 1, 1), (1e-31, 2, 1)]
    assert picks(optarch.front(problem(parts, ["min cost", "max reliability"]))) == [0, 1]


@pytest.mark.filterwarnings("ignore::optarch.InputWarning")
def test_a_design_that_can_never_work_is_infeasible():
    assert picks(optarch.solve(problem([(1, 0, 1), (0.5, 9, 1)], ["min cost"]))) == [1]
    hopeless = optarch.solve(problem([(1, 1, 1)], ["min cost"]))
    assert hopeless.status == "infeasible"
    assert "No design works at all" in hopeless.notes[0]
