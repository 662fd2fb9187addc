"""Importance measures against a listing of every state."""

import math
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import optarch
from tests.review.problems import EXAMPLES, pool

BRIDGE = [["a", "b"], ["c", "d"], ["a", "e", "d"], ["c", "e", "b"]]


def importance(blocks):
    problem = {"blocks": blocks, "objectives": ["max reliability"]}
    return optarch.report(problem, draws=0).importance.set_index("block")


def unit(down):
    return pool(1, failure_probability=down)


def exact_failure(downs):
    """A bridge, whose e is a network of x and y side by side, in series with s."""
    total = Fraction(0)
    for states in product([False, True], repeat=len(downs)):
        up = dict(zip(downs, states, strict=True))
        chance = math.prod(1 - downs[name] if up[name] else downs[name] for name in downs)
        up["e"] = up["x"] or up["y"]
        total += chance * (not (up["s"] and any(all(map(up.get, path)) for path in BRIDGE)))
    return total


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.lists(st.floats(-3, -0.1), min_size=7, max_size=7))
def test_nested_blocks_agree_with_every_state_listed(powers):
    downs = {name: 10**power for name, power in zip("abcdxys", powers, strict=True)}
    inner = {
        "kind": "network",
        "paths": [["x"], ["y"]],
        "blocks": {n: unit(downs[n]) for n in "xy"},
    }
    links = {name: unit(downs[name]) for name in "abcd"} | {"e": inner}
    bridge = {"kind": "network", "paths": BRIDGE, "blocks": links}
    found = importance({"net": bridge, "s": unit(downs["s"])})
    exact = {name: Fraction(down) for name, down in downs.items()}
    paths = {"s": "s", "a": "net / a", "d": "net / d", "x": "net / e / x"}
    for name, path in paths.items():
        now, if_up, if_down = (exact_failure(exact | {name: q}) for q in (exact[name], 0, 1))
        assert found.birnbaum[path] == pytest.approx(float(if_down - if_up), rel=1e-6, abs=0)
        assert found.achievement_worth[path] == pytest.approx(float(if_down / now), rel=1e-9)
        assert found.reduction_worth[path] == pytest.approx(float(now / if_up), rel=1e-9)
    assert found.failure_share[found.realm != ""].sum() == pytest.approx(1)


def test_a_block_that_fails_far_less_than_another_keeps_its_digits():
    found = importance({"weak": unit(0.25), "strong": unit(1e-30)})
    assert found.reduction_worth["weak"] == pytest.approx(0.25e30, rel=1e-9)
    assert found.birnbaum.tolist() == pytest.approx([1, 0.75])


def test_reduction_worth_is_infinite_where_a_perfect_block_ends_all_failures():
    side_by_side = {"paths": [["a"], ["b"]], "blocks": {"a": unit(0.1), "b": unit(0.2)}}
    found = importance({"net": {"kind": "network", **side_by_side}})
    assert found.reduction_worth.tolist() == [math.inf] * 3
    assert found.achievement_worth.tolist() == pytest.approx([50, 10, 5])


def test_achievement_worth_is_infinite_in_a_system_that_never_fails():
    found = importance({"a": unit(0)}).loc["a"]
    assert (found.achievement_worth, found.reduction_worth) == (math.inf, 1)


def test_a_choice_counts_as_the_option_that_it_takes():
    options = {
        "relay": unit(0.5),
        "code": {"kind": "software", "versions": [{"name": "v", "reliability": 0.81}]},
    }
    found = importance({"pick": {"kind": "choice", "options": options}, "box": unit(0.1)})
    shares = found[found.realm != ""].groupby("realm").failure_share.sum()
    assert shares.to_dict() == pytest.approx({"software": 2 / 3, "hardware": 1 / 3})


def test_a_layered_component_counts_only_as_often_as_it_is_used():
    problem = optarch.load(EXAMPLES / "layered-application.yaml")
    found = optarch.report(problem, draws=0).importance.query("measure == 'reliability'")
    system, kernel, driver, planner = found.failure_probability
    assert 1 - system == pytest.approx((1 - kernel) * (1 - driver / 2) * (1 - planner / 2))
    assert found.birnbaum.iloc[2] == pytest.approx((1 - kernel) * (1 - planner / 2) / 2)
