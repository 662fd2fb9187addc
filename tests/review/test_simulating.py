import pickle
import random

import numpy as np
import pytest
from scipy.stats import binom, poisson

import optarch
from optarch.kinds import registry
from optarch.kinds.pool.block import Pool
from optarch.simulation import counting, walks
from optarch.simulation.counting import interval
from tests.kinds.samples import Sampler, load_quietly, problem_of

PUMPS = {"parts": [{"name": "pump", "mtbf": 400, "mttr": 20, "cost": 1}], "count": "1..3"}
ONE, TWO = ({"b0": {"pump": count}} for count in (1, 2))


@pytest.fixture
def _little_work(monkeypatch):
    monkeypatch.setattr(counting, "WORK", 200_000)
    monkeypatch.setattr(counting, "_BATCH", 20_000)
    monkeypatch.setattr(walks, "_MOST_SETTLING_WORK", 200_000)


@pytest.mark.parametrize(("hits", "runs"), [(1, 2), (7, 50), (400, 1000)])
def test_an_interval_leaves_half_a_percent_on_each_side(hits, runs):
    low, high = interval(hits, runs)
    assert (binom.sf(hits - 1, runs, low), binom.cdf(hits, runs, high)) == pytest.approx(
        [0.005] * 2
    )


@pytest.mark.parametrize("hits", [0, 3, 999, 1000])
def test_intervals_hold_for_a_trillion_runs(hits):
    low, high = np.multiply(interval(hits, 10**12), 1e12)
    assert poisson.cdf(hits, high) == pytest.approx(0.005, rel=1e-4)
    assert poisson.sf(hits - 1, low) == pytest.approx(0.005 if hits else 1, rel=1e-4)


@pytest.mark.usefixtures("_little_work")
@pytest.mark.parametrize("mttr", [20, 0.2])
def test_intervals_cover_the_formula_with_many_failures_or_few(mttr, monkeypatch):
    monkeypatch.setattr(counting, "WORK", 30_000)
    monkeypatch.setattr(counting, "_BATCH", 3000)
    block = PUMPS | {"parts": [PUMPS["parts"][0] | {"mttr": mttr}]}
    problem = load_quietly(problem_of(block, measures=["availability"]))
    found = [optarch.simulate(problem, TWO, seed=seed).estimates for seed in range(200)]
    assert sum(not each["availability"].agrees for each in found) <= 6


@pytest.mark.parametrize("failure", [0, 1e-30, 1])
def test_failures_too_rare_to_count_are_called_so(failure):
    block = {"parts": [{"name": "a", "failure_probability": failure}], "count": 1}
    found = optarch.simulate(load_quietly(problem_of(block, measures=["reliability"])), runs=1000)
    for each in found.estimates.values():
        assert each.agrees
        assert each.low <= each.formula <= each.high
        assert each.high - each.low == pytest.approx(1 - 0.005 ** (1 / 1000))
    assert ("too rare to count: none in 1,000 runs" in "".join(found.notes)) == (failure < 1)


def test_a_wrong_formula_is_shown_up(monkeypatch):
    right = Pool.compute
    monkeypatch.setattr(Pool, "compute", lambda *arguments: 1.05 * right(*arguments))
    found = optarch.simulate(problem_of(PUMPS), ONE, runs=200_000)
    assert not any(each.agrees for each in found.estimates.values())
    assert "too far outside the interval for chance" in found.notes[0]


def test_a_near_miss_is_put_down_to_chance():
    problem = load_quietly(problem_of(PUMPS, measures=["reliability"]))
    found = (optarch.simulate(problem, ONE, seed=seed, runs=2000) for seed in range(1000))
    missed = next(each for each in found if not each.estimates["reliability"].agrees)
    assert "lies just outside the interval" in missed.notes[0]


@pytest.mark.parametrize(
    ("own", "given", "origin", "pumps"),
    [(TWO, ONE, "given", 1), (TWO, None, "problem", 2), (None, None, "solve", 3)],
)
def test_the_design_is_the_given_one_else_the_problems_else_the_best(own, given, origin, pumps):
    found = optarch.simulate(problem_of(PUMPS, design=own), given, runs=10)
    assert (found.origin, found.design["b0"]) == (origin, {"pump": pumps})
    metrics = optarch.evaluate(problem_of(PUMPS), found.design).designs[0].metrics
    assert all(each.formula == metrics[name] for name, each in found.estimates.items())


@pytest.mark.usefixtures("_little_work")
def test_one_seed_gives_one_answer_and_leaves_global_state_alone():
    def state():
        return pickle.dumps((random.getstate(), np.random.get_state()))  # noqa: NPY002

    before = state()
    first, again, other = (
        optarch.simulate(problem_of(PUMPS), TWO, seed=seed).to_dict() for seed in (1, 1, 2)
    )
    assert first == again
    assert first["estimates"] != other["estimates"]
    assert state() == before


def test_a_layered_blocks_availability_is_left_out_or_refused():
    block = {"kind": "choice", "options": {"app": Sampler(0).layered()}}
    found = optarch.simulate(load_quietly(problem_of(block)), runs=10)
    assert list(found.estimates) == ["reliability", "unreliability"]
    assert "Availability cannot be simulated for 'app'" in found.notes[-1]
    with pytest.raises(optarch.InputError, match="is a score, and no share of time"):
        optarch.simulate(load_quietly(problem_of(block, measures=["availability"])))


def test_a_kind_with_no_simulator_is_refused_by_name(monkeypatch):
    monkeypatch.setitem(registry._kinds, "rack", type("Rack", (Pool,), {}))
    with pytest.raises(optarch.InputError, match="for 'b0': the kind 'rack' has no simulator"):
        optarch.simulate(problem_of(PUMPS | {"kind": "rack"}), ONE)


@pytest.mark.usefixtures("_little_work")
def test_a_chain_that_is_too_stiff_is_refused():
    moves = [["a", "b", 3600], ["b", "a", 3600], ["b", "c", 1e-4], ["c", "a", 1e-3]]
    with pytest.raises(
        optarch.InputError, match=r"a single run of it takes too many.*its long run"
    ):
        optarch.simulate(problem_of({"kind": "markov", "transitions": moves, "down": "c"}))


@pytest.mark.usefixtures("_little_work")
def test_more_runs_than_the_work_allows_are_cut_short_in_words():
    found = optarch.simulate(problem_of(PUMPS, measures=["reliability"]), ONE, runs=10**12)
    assert (
        f"allowed {found.estimates['reliability'].runs:,} of the 1,000,000,000,000"
        in found.notes[0]
    )


def test_a_spread_with_no_fixes_to_spread_is_pointed_out():
    assert "is unused" in optarch.simulate(problem_of(PUMPS), ONE, runs=10, fix_spread=1).notes[-1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"seed": -1}, "the seed cannot be -1"),
        ({"runs": 0}, "the number of runs cannot be 0"),
        ({"runs": 10**13}, "over the limit"),
        ({"fix_spread": float("nan")}, "the spread of fixes cannot be nan"),
        ({"design": [ONE, TWO]}, "2 designs were given"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(optarch.InputError, match=message):
        optarch.simulate(problem_of(PUMPS), **arguments)
