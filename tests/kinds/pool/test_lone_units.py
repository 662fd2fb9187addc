"""Lone units, lists of counts, quorums and owned units."""

import random
from itertools import product

import numpy as np
import pytest

import optarch
from optarch.numerics.compositions import Compositions
from optarch.numerics.counts import Counts
from tests.kinds.single import near, problem_of, refusal

UNIT = {"availability": 0.9, "cost": 10}


def metrics(keys, design, **top):
    return optarch.evaluate(problem_of(keys, **top), {"it": design}).designs[0].metrics


def test_a_lone_unit_is_a_pool_of_that_one_part():
    keys = {"count": "1..4", "need": 2, "common_cause": 0.1}
    assert metrics(keys | UNIT, 3) == metrics(keys | {"parts": [UNIT | {"name": "a"}]}, {"a": 3})
    assert metrics(keys | UNIT, {"count": 3}) == metrics(keys | UNIT, 3)
    assert optarch.solve(problem_of(UNIT)).designs[0].design == {"it": 1}


@pytest.mark.parametrize(
    ("need", "count", "up"),
    [("majority", 3, 0.972), ("majority", 4, 0.9477), ("all", 3, 0.729), ("all", 0, 0)],
)
def test_a_quorum_follows_the_units_bought(need, count, up):
    assert metrics(UNIT | {"count": "0..4", "need": need}, count)["availability"] == near(up)


def test_owned_units_are_free_of_the_first_resource_only():
    keys = UNIT | {"count": "1..3", "owned": 2, "mass": 1}
    found = [metrics(keys, count, resources=["cost", "mass"]) for count in (1, 3)]
    assert [(each["cost"], each["mass"]) for each in found] == [(0, 1), (10, 3)]


@pytest.mark.parametrize("name", ["age", "owned", "gamma", "program", "coverage", "switch", "all"])
def test_a_resource_keeps_the_name_of_a_newer_key(name):
    part, top = UNIT | {name: 2}, {"resources": ["cost", name]}
    expected = {"cost": 20, name: 4, "availability": near(0.99), "unavailability": near(0.01)}
    assert metrics({"parts": [part | {"name": "a"}]}, {"a": 2}, **top) == expected
    assert metrics(part | {"count": 2}, 2, **top) == expected
    assert problem_of(part, **top).fingerprint != problem_of(part | {name: 3}, **top).fingerprint


def test_a_resource_named_all_is_still_the_need():
    keys = UNIT | {"count": 2, "need": "all", "all": 0.5}
    assert metrics(keys, 2, resources=["cost", "all"])["availability"] == near(0.99)


def test_a_list_of_counts_is_another_problem_than_its_range():
    listed, whole, span = (problem_of(UNIT | {"count": c}) for c in ([1, 3], [1, 2, 3], "1..3"))
    assert listed.fingerprint != whole.fingerprint == span.fingerprint


@pytest.mark.parametrize(
    ("keys", "design", "words"),
    [
        (UNIT | {"count": [1, 3]}, 2, "count is [1, 3]"),
        (UNIT | {"count": []}, 1, "the list is empty"),
        (UNIT | {"need": "majorty"}, 1, "Did you mean 'majority'"),
        ({"mtbf": 5, "parts": [UNIT | {"name": "a"}]}, 1, "'mtbf' stands beside `parts`"),
        ({"count": 2}, 1, "'parts' is missing"),
    ],
)
def test_mistakes_are_named(keys, design, words):
    assert words in refusal(keys, design=design)


@pytest.mark.parametrize("seed", range(40))
def test_counts_with_gaps_match_a_plain_listing(seed):
    rng = random.Random(seed)
    lists = [sorted(rng.sample(range(5), rng.randint(1, 4))) for _ in range(rng.randint(1, 3))]
    totals, mix = rng.sample(range(9), 4), seed % 3 > 0
    counts = Compositions([Counts.of(each) for each in lists], Counts.of(totals), mix)
    rows = {r for r in product(*lists) if sum(r) in totals and (mix or sum(map(bool, r)) < 2)}
    assert counts.size() == len(rows)
    if rows:
        assert sorted(map(tuple, counts.listed().tolist())) == sorted(rows)
        cells = list(product(range(5), repeat=len(lists)))
        for before, after in zip(cells, counts.nearest(np.array(cells)).tolist(), strict=True):
            assert tuple(after) == before if before in rows else tuple(after) in rows
