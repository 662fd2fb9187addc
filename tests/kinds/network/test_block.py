import math

import pytest

import optarch
from tests.kinds.checks import RANGES_OF_NINES, assert_agrees, assert_chance, refusal
from tests.kinds.samples import Sampler, load_quietly, problem_of
from tests.reference import exact, mp

BRIDGE = ["ab", "cd", "aed", "ceb"]


def network(paths, failure):
    unit = {"parts": [{"name": "unit", "failure_probability": failure}], "count": 1}
    blocks = {name: unit for path in paths for name in path}
    return {"kind": "network", "blocks": blocks, "paths": [list(path) for path in paths]}


def assert_reliability(block, up):
    found = optarch.evaluate(load_quietly(problem_of(block, measures=["reliability"])))
    assert_chance(found.designs[0].metrics, "reliability", up)


def bridge(p):
    return 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5


@pytest.mark.parametrize("seed", range(24))
def test_random_networks_match_the_enumeration_of_states(seed):
    sampler = Sampler(seed, RANGES_OF_NINES[seed % 4], extremes=seed % 3 == 0)
    block = sampler.network(("pool", "network"), 3) if seed % 2 else sampler.network(most=7)
    assert_agrees(problem_of(block), at=7 if seed % 2 else None)


@pytest.mark.parametrize("failure", [0, 1e-150, 1e-9, 0.1, 0.999999, 1])
def test_the_bridge(failure):
    assert_reliability(network(BRIDGE, failure), bridge(1 - exact(failure)))


@pytest.mark.parametrize("failure", [1e-20, 0.2])
def test_thirty_blocks_as_six_bridges_in_series(failure):
    paths = [[]]
    for stage in range(6):
        paths = [[*path, *(f"{n}{stage}" for n in way)] for path in paths for way in BRIDGE]
    assert_reliability(network(paths, failure), bridge(1 - exact(failure)) ** 6)


@pytest.mark.parametrize(("lines", "failure"), [(1, 1e-12), (4, 1e-70), (1000, 0.6)])
def test_a_thousand_blocks_on_parallel_lines(lines, failure):
    length = 1000 // lines
    paths = [[f"n{line}-{place}" for place in range(length)] for line in range(lines)]
    assert_reliability(network(paths, failure), 1 - (1 - (1 - exact(failure)) ** length) ** lines)


def test_a_thousand_blocks_of_which_any_two_neighbours_will_do():
    failure = exact(0.7)
    after_down, after_up = mp.mpf(1), mp.mpf(0)  # the chances that no pair has worked so far
    for _ in range(1000):
        after_down, after_up = (after_down + after_up) * failure, after_down * (1 - failure)
    paths = [[f"n{index}", f"n{index + 1}"] for index in range(999)]
    assert_reliability(network(paths, 0.7), 1 - after_down - after_up)


def test_repeated_and_needless_paths_change_nothing():
    assert_reliability(network(["aa", "ab", "a"], 0.1), exact(0.9))


def test_its_efficiency_is_its_availability():
    block = Sampler(0).network(["duplex"])
    problem = load_quietly(problem_of(block, measures=["availability", "efficiency"]))
    found = problem.evaluate(problem.sample(1))
    assert math.isclose(found["inefficiency"][0], found["unavailability"][0])


def test_a_block_on_no_path_is_pointed_out():
    with pytest.warns(optarch.InputWarning, match="'b' is on no path"):
        optarch.load(problem_of(network(["ab"], 0.1) | {"paths": [["a"]]}))


@pytest.mark.parametrize(
    ("paths", "message"),
    [([["a", "z"]], "paths[0]: unknown block 'z'"), ([], "too few entries"), ([[]], "too few")],
)
def test_bad_paths_are_refused(paths, message):
    assert message in refusal(network(["ab"], 0.1) | {"paths": paths})


def test_with_rates_there_is_no_model_for_mission_repair():
    block = Sampler(0).network(["standby"])
    assert "'b0' is a network" in refusal(block, mission_repair=True)
