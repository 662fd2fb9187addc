"""The recommendation, the front, its knee and steps, and the limits."""

import math
from itertools import product

import numpy as np
import pytest

import optarch
from optarch.review import fronts
from tests.review.problems import EXAMPLES, pool, two_pools


def offers(*pairs):
    """A problem whose front is the given prices and powers of ten."""
    parts = [{"name": f"p{c}", "failure_probability": 10.0**-n, "cost": c} for c, n in pairs]
    return two_pools(blocks={"a": {"count": 1, "parts": parts}}, constraints=[])


def test_the_recommendation_is_what_solve_gives_and_is_compared_with_today():
    problem = optarch.load(two_pools(design={"a": {"unit": 1}, "b": {"unit": 2}}))
    review = optarch.report(problem, draws=0)
    assert review.status == "optimal"
    assert review.recommendation.design == optarch.solve(problem).designs[0].design
    document = review.to_dict()
    assert document["today"]["metrics"]["cost"] == 5
    assert {"block": "a", "before": "1 x unit", "after": "2 x unit"} in document["changes"]


@pytest.mark.parametrize(
    ("objective", "added"), [("max reliability", "min cost"), ("min cost", "max reliability")]
)
def test_a_lone_objective_is_traded_against_another(objective, added):
    front = optarch.report(two_pools(objectives=[objective]), draws=0).front
    assert front.to_dict()["objectives"] == [objective, added]
    assert sorted(front.to_frame().cost) == [3, 4, 5, 6]


def test_the_knee_is_where_the_nines_stop_coming_cheap():
    review = optarch.report(offers((1, 1), (2, 3), (3, 5), (10, 5.5), (20, 6)), draws=0)
    assert review.knee.design == {"a": {"p3": 1}}


@pytest.mark.parametrize("middle", [2, 1.2])
def test_a_straight_or_hollow_front_has_no_knee(middle):
    assert optarch.report(offers((1, 1), (2, middle), (3, 3)), draws=0).knee is None


def test_two_prices_do_not_drag_the_knee_to_the_cheap_end():
    review = optarch.report(EXAMPLES / "taboada-coit.yaml", draws=0)
    assert 1e-7 < review.knee.metrics["unreliability"] < 1e-3
    assert len(review.steps) < 45
    assert review.steps.cost.is_monotonic_increasing
    assert review.steps.reliability.is_monotonic_increasing


def test_each_step_names_what_it_changes():
    steps = optarch.report(two_pools(), draws=0).steps
    assert steps.cost.tolist() == [3, 4, 5, 6]
    assert steps.changes.tolist() == [
        "",
        "a: 1 x unit -> 2 x unit",
        "a: 2 x unit -> 3 x unit",
        "a: 3 x unit -> 2 x unit; b: 1 x unit -> 2 x unit",
    ]


@pytest.mark.parametrize("objectives", [["max reliability"], ["min cost", "max reliability"]])
def test_a_traced_front_is_part_of_the_whole_one(monkeypatch, objectives):
    problem = optarch.load(EXAMPLES / "fyffe.yaml", objectives=objectives)
    monkeypatch.setattr(fronts, "_MOST_BITS", {3: 10})
    traced, whole = (optarch.report(problem, method=m, draws=0).front for m in ("auto", "exact"))
    assert (traced.status, whole.status) == ("feasible", "optimal")
    assert 10 <= len(traced.rows) < len(whole.rows)
    by_cost = whole.to_frame().set_index("cost").unreliability
    some = traced.to_frame()
    assert np.allclose(some.unreliability, by_cost[some.cost], rtol=1e-12, atol=0)
    assert {some.cost.min(), some.cost.max()} == {by_cost.index.min(), by_cost.index.max()}


def test_a_limit_binds_just_where_a_better_design_lies_beyond_it():
    blocks = {"a": pool("1..4", reliability=0.9, cost=10, weight=1)}
    problem = two_pools(blocks=blocks, resources=["cost", "weight"])

    def limits(*constraints):
        return optarch.report(problem | {"constraints": constraints}, draws=0).limits

    near = limits("cost <= 28", "weight <= 9")
    assert near.binds.tolist() == [True, False]
    assert near.eased.tolist() == ["cost <= 30.8", "weight <= 9.9"]
    assert near.eased_unreliability.tolist() == pytest.approx([1e-3, 1e-2])
    far = limits("cost <= 21")
    assert (far.binds[0], far.eased_cost[0]) == (True, 20)
    assert not limits("cost <= 40").binds[0]


@pytest.mark.parametrize("seed", range(6))
def test_what_a_tenth_more_buys_agrees_with_every_design_listed(seed):
    rng = np.random.default_rng(seed)
    downs, prices = rng.uniform(0.05, 0.3, 4), rng.integers(1, 9, (4, 2))
    limits = 2.4 * prices.sum(axis=0)

    def least(most):
        counts = (n for n in product(range(1, 5), repeat=4) if (n @ prices <= most + 1e-9).all())
        return min(1 - math.prod(1 - downs**n) for n in counts)

    blocks = {
        f"b{k}": pool("1..4", failure_probability=down, cost=cost, weight=weight)
        for k, (down, (cost, weight)) in enumerate(
            zip(downs.tolist(), prices.tolist(), strict=True)
        )
    }
    constraints = [f"cost <= {limits[0]}", f"weight <= {limits[1]}"]
    problem = two_pools(blocks=blocks, resources=["cost", "weight"], constraints=constraints)
    found = optarch.report(problem, draws=0).limits
    eased = [least(limits * more) for more in ([1.1, 1], [1, 1.1])]
    assert found.eased_unreliability.tolist() == pytest.approx(eased, rel=1e-9)
    assert found.binds.tolist() == [least(limits * m) < least(limits) for m in ([9, 1], [1, 9])]


@pytest.mark.parametrize("limit", ["reliability >= 0.99999999999905", "unreliability <= 9.5e-13"])
def test_a_limit_on_a_probability_is_eased_on_its_failure_side(limit):
    blocks = {"a": pool("1..4", failure_probability=1e-4, cost=1)}
    problem = two_pools(blocks=blocks, objectives=["min cost"], constraints=[limit])
    review = optarch.report(problem, draws=0)
    assert (review.recommendation.metrics["cost"], review.limits.eased_cost[0]) == (4, 3)
