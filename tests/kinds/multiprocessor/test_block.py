import numpy as np
import pytest

import optarch
from optarch.kinds.multiprocessor.model import Group
from optarch.kinds.multiprocessor.table import throughputs
from optarch.numerics.counts import Counts
from tests import reference
from tests.kinds.checks import RANGES_OF_NINES, assert_agrees, assert_design_agrees, refusal
from tests.kinds.samples import Sampler, load_quietly, problem_of

BUS = {"name": "bus", "count": "1..3", "mtbf": 20_000, "mttr": 4}
FAST = {"name": "fast", "count": "0..4", "speed": 100, "bus_share": 0.2, "mtbf": 5000, "mttr": 8}
LEAN = {"name": "lean", "count": "0..6", "speed": 40, "bus_share": 0.1, "mtbf": 8000, "mttr": 8}


def computer(*processors, **keys):
    return {"kind": "multiprocessor", "buses": BUS, "processors": list(processors)} | keys


@pytest.mark.parametrize("seed", range(40))
def test_random_multiprocessors_match_the_reference(seed):
    sampler = Sampler(seed, RANGES_OF_NINES[seed % 4], extremes=seed % 3 == 0)
    assert_agrees(problem_of(sampler.multiprocessor()), at=sampler.some(0, 7, 3000))


@pytest.mark.parametrize("channels", [0, 1, 2, 5, 6])
@pytest.mark.parametrize("shares", [(0.2, 0.1, 0), (1e-12, 0.999999, 0.5), (0, 0, 0)])
def test_throughput_is_the_direct_sum(shares, channels):
    kinds = [{"speed": v, "bus_share": s} for v, s in zip((100, 40, 7), shares, strict=True)]
    groups = [
        Group(Counts(0, most), 0, **kind) for most, kind in zip((3, 3, 2), kinds, strict=True)
    ]
    for counts, found in np.ndenumerate(throughputs(groups, channels)):
        assert found == pytest.approx(reference.throughput(kinds, counts, channels), rel=1e-12)


def test_a_crowded_bus_sets_the_throughput():
    found = throughputs([Group(Counts(0, 420), 0, 100, 0.2)], 2)
    expected = reference.throughput([FAST], [420], 2)
    assert found[420] == pytest.approx(expected, rel=1e-11) == 2 * 100 / 0.2


@pytest.mark.parametrize(("demand", "works"), [(280, True), (280.001, False)])
def test_a_demand_may_be_met_exactly(demand, works):
    block = computer(FAST, LEAN, buses=BUS | {"count": 4}, demand=demand)
    found = assert_design_agrees(block, {"bus": 4, "fast": 2, "lean": 2})
    assert (found["availability"] > 0) == works


def test_a_slow_processor_can_lower_the_throughput_and_the_result_says_so():
    hog = LEAN | {"speed": 1, "bus_share": 0.9}
    block = computer(FAST, hog, demand=95)
    alone, beside = (assert_design_agrees(block, {"bus": 1, "fast": 1, "lean": n}) for n in (0, 1))
    assert beside["availability"] < 0.01 < 0.99 < alone["availability"]
    result = optarch.evaluate(load_quietly(problem_of(block)), {"b0": {"bus": 1, "fast": 1}})
    assert "upper bound" in result.notes[0]


@pytest.mark.parametrize("keys", [{}, {"demand": 0}])
def test_one_processor_at_least_must_work(keys):
    assert assert_design_agrees(computer(FAST, **keys), {"bus": 2})["availability"] == 0


def test_ten_thousand_processors():
    cells = {"name": "cell", "count": 10_000, "need": 9700, "mtbf": 5000, "mttr": 80}
    block = computer(cells, buses={"name": "bus", "count": 1, "reliability": 1})
    found = assert_design_agrees(block, {"bus": 1, "cell": 10_000})
    assert 0 < found["unavailability"] < 1e-20


def test_three_hundred_nines():
    sure = {"failure_probability": 1e-100, "count": "3..4"}
    block = computer(sure | {"name": "cpu", "speed": 1}, buses=sure | {"name": "bus"}, demand=2)
    found = assert_design_agrees(block, {"bus": 3, "cpu": 4})
    assert found["unreliability"] == pytest.approx(5e-300, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("block", "message"),
    [
        (computer(FAST | {"name": "bus"}), "two groups are named 'bus'"),
        (computer(FAST, memory=BUS), "two groups are named 'bus'"),
        (computer(BUS | {"name": "cpu"}, demand=1), "'cpu' has no speed"),
        (computer(FAST | {"bus_share": 1}), "leaves no time to work"),
        ({"kind": "multiprocessor", "processors": [FAST]}, "'buses' is missing"),
    ],
)
def test_bad_multiprocessors_are_refused(block, message):
    assert message in refusal(block)


def test_there_is_no_model_for_mission_repair():
    assert "'b0' is a multiprocessor" in refusal(computer(FAST), mission_repair=True)


def test_a_design_keeps_to_the_counts():
    assert "0 x 'bus', but its count is 1..3" in refusal(computer(FAST), {"fast": 1})
