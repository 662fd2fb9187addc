import math

import pytest

import optarch
from tests.kinds.checks import RANGES_OF_NINES, assert_agrees, assert_design_agrees, refusal
from tests.kinds.samples import Sampler, load_quietly, problem_of

FAN = {"name": "fan", "mtbf": 5000, "mttr": 8}
PUMP = {"name": "pump", "mtbf": 900, "mttr": 30}


def plain(name, failure, **keys):
    return {"name": name, "failure_probability": failure} | keys


@pytest.mark.parametrize("seed", range(48))
def test_random_pools_match_the_reference(seed):
    sampler = Sampler(seed, RANGES_OF_NINES[seed % 4], extremes=seed % 3 == 0)
    assert_agrees(problem_of(sampler.pool(), sampler.pool()), at=sampler.some(0, 1e-6, 7, 3000))


@pytest.mark.parametrize(("count", "need", "expected"), [(3, 1, 1e-300), (4, 2, 4e-300)])
def test_three_hundred_nines(count, need, expected):
    found = assert_design_agrees({"parts": [plain("a", 1e-100)], "need": need}, {"a": count})
    assert found["unreliability"] == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(("failure", "need"), [(0.01, 9800), (0.5, 3300), (0.5, 6000)])
def test_ten_thousand_units(failure, need):
    block = {"parts": [plain("a", failure)], "count": 10_000, "need": need}
    problem = problem_of(block, measures=["reliability"])
    found = optarch.evaluate(load_quietly(problem)).designs[0].metrics
    assert 0 < min(found["reliability"], found["unreliability"]) < 1e-15
    assert_design_agrees(block, {"a": 10_000})


def test_a_large_weighted_mix():
    parts = [plain("a", 0.02, capacity=0.3), plain("b", 0.1, capacity=0.7), plain("c", 0.3)]
    block = {"parts": parts, "count": "1..100", "need": 21.7}
    assert_design_agrees(block, {"a": 40, "b": 25, "c": 12})


@pytest.mark.parametrize(("need", "expected"), [(0.8, 0.72), (0.80000000001, 0.72), (0.80001, 0)])
def test_decimal_capacities_meet_a_need_exactly(need, expected):
    assert 0.1 + 0.7 < 0.8
    parts = [plain("a", 0.1, capacity=0.1), plain("b", 0.2, capacity=0.7)]
    found = assert_design_agrees({"parts": parts, "need": need}, {"a": 1, "b": 1})
    assert found["reliability"] == pytest.approx(expected)


@pytest.mark.parametrize(("need", "expected"), [(1, 0), (0, 1)])
def test_an_empty_pool_works_only_if_nothing_is_needed(need, expected):
    found = assert_design_agrees({"parts": [FAN], "count": "0..2", "need": need}, {})
    assert found["reliability"] == found["availability"] == expected


def test_a_need_grows_with_the_designs_own_load():
    block = {"parts": [plain("a", 0.1, load=0.45)], "need": "load"}
    found = [assert_design_agrees(block, {"a": n})["unreliability"] for n in (2, 3)]
    assert found == pytest.approx([0.1**2, 0.1**3 + 3 * 0.9 * 0.1**2])


def test_common_cause_takes_the_best_type_in_use_and_spares_a_single_unit():
    block = {"parts": [FAN, PUMP], "common_cause": 0.1}
    found = [
        assert_design_agrees(block, design)["reliability"]
        for design in ({"pump": 1}, {"pump": 1, "fan": 1})
    ]
    both_lost = math.expm1(-0.9 * 100 / 900) * math.expm1(-0.9 * 100 / 5000)
    assert found == pytest.approx([math.exp(-100 / 900), (1 - both_lost) * math.exp(-10 / 5000)])


@pytest.mark.parametrize("need", [1, 2, "load"])
def test_hot_spares_with_a_crew_each_are_independent_units(need):
    block = {"parts": [PUMP | {"load": 0.5}], "need": need, "dormancy": 1}
    assert_design_agrees(block, {"pump": 4}, at=40)


def test_cold_spares_follow_the_poisson_law():
    problem = load_quietly(problem_of({"parts": [PUMP], "count": 3, "dormancy": 0}))
    x = 100 / 900
    found = optarch.evaluate(problem).designs[0].metrics["unreliability"]
    assert found == pytest.approx(1 - math.exp(-x) * (1 + x + x * x / 2), rel=1e-9)


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ({"parts": []}, "the list is empty"),
        ({"parts": [FAN, FAN]}, "'fan' is repeated"),
        ({"parts": [FAN | {"count": 9}]}, "no design fits both the pool's count (1..8)"),
        ({"parts": [FAN | {"count": 1}, PUMP | {"count": 1}], "mix": False}, "with mix: false"),
        ({"parts": [FAN | {"capacity": 0}]}, "above 0"),
        ({"parts": [FAN], "need": "lode"}, "Did you mean 'load'?"),
        ({"parts": [FAN], "need": -1}, "out of range"),
        ({"parts": [FAN], "count": "1..10001"}, "limit of 10,000"),
        ({"parts": [FAN], "crews": 0}, "with 0 crews nothing is repaired"),
        ({"parts": [FAN, PUMP], "crews": 1}, "'b0' is a mixed pool"),
        ({"parts": [FAN | {"capacity": 2}], "dormancy": 0}, "a pool with capacities"),
        ({"parts": [plain("a", 0.1)], "crews": 1}, "need rates, not a plain probability"),
    ],
)
def test_bad_pools_are_refused(block, message):
    assert message in refusal(block)


def test_a_mixed_pool_has_no_model_for_mission_repair():
    assert "'b0' is a mixed pool" in refusal({"parts": [FAN, PUMP]}, mission_repair=True)


@pytest.mark.parametrize(
    ("design", "message"),
    [
        ({"fen": 1}, "unknown name 'fen'"),
        ({"fan": 1.5}, "1.5 is no count"),
        ({"fan": 9}, "its count is 0..8"),
        ({}, "the design has 0 units"),
        ({"fan": 1, "pump": 1}, "mix is false"),
        ([1], "a design is a mapping"),
    ],
)
def test_bad_designs_are_refused(design, message):
    assert message in refusal({"parts": [FAN, PUMP], "mix": False}, design)
