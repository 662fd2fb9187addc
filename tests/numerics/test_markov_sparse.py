import numpy as np
import pytest
from numpy.testing import assert_allclose

from optarch.numerics import markov, markov_dense, markov_sparse, markov_transient
from optarch.numerics.chain import Chain, UnsolvedError
from optarch.numerics.markov_sparse import Elimination
from tests.numerics.chains import chain_of, close, joint, line, side_by_side, stiff_rates

PARTS = {
    "grid": [line(40, 1e-6, 1.0), line(40, 1e-9, 3600.0)],
    "stiff": [stiff_rates(6, seed) for seed in range(4)],
    "cube": [line(2, 10.0 ** -(3 + k % 3), 0.1 * (k + 1)) for k in range(10)],
}


def steady(name):
    chain, states = side_by_side(PARTS[name])
    return chain, joint([markov_dense.steady_state(part) for part in PARTS[name]], states)


@pytest.mark.parametrize("name", PARTS)
def test_steady_state_of_independent_parts(name):
    chain, expected = steady(name)
    assert_allclose(markov.steady_state(chain), expected, **close(1e-12))


def test_iteration_takes_over_where_elimination_does_not_fit(monkeypatch):
    monkeypatch.setattr(markov_sparse, "LIGHT_BYTES", 0)
    monkeypatch.setattr(markov_sparse, "MOST_BYTES", 0)
    chain, expected = steady("cube")
    assert_allclose(markov.steady_state(chain), expected, **close(1e-9))


def test_what_does_not_converge_is_refused(monkeypatch):
    for limit, value in [("LIGHT_BYTES", 0), ("MOST_BYTES", 0), ("MOST_WORK", 1e7)]:
        monkeypatch.setattr(markov_sparse, limit, value)
    chain, _ = steady("stiff")
    with pytest.raises(UnsolvedError, match="does not converge"):
        markov.steady_state(chain)
    with pytest.raises(UnsolvedError, match="nine digits"):
        markov.availability_log_losses(chain, np.arange(chain.size) > 900, [1e6])


@pytest.mark.parametrize("shape", ["star", "tree", "random", "full"])
def test_elimination_of_any_graph_equals_the_dense_one(shape):
    rng, states = np.random.default_rng(0), np.arange(500)
    links = rng.random((500, 500)) < {"random": 0.004, "full": 1}.get(shape, 0)
    if shape in ("star", "tree"):
        links[states, states // 2 if shape == "tree" else 7] = True
        links |= links.T
    chain = chain_of(links * 10 ** rng.uniform(-6, 3, links.shape))
    exits, start = 10 ** rng.uniform(-12, -6, 500), rng.random(500)
    solve = Elimination(500, chain.sources, chain.targets).solver(chain.rates, exits)
    assert_allclose(solve(start), start @ markov_dense.sojourn_times(chain.dense(), exits), 1e-12)


def test_trees_and_stars_stay_sparse():
    states = np.arange(1, 20_000)
    for parents in (states // 2, 0 * states):
        assert Elimination(20_000, states, parents).peak_bytes < 1e8


@pytest.mark.parametrize("name", PARTS)
def test_transients_of_independent_parts(name):
    times = [0, 1e-3, 2, 900, 1000, 1e6]
    chain, states = side_by_side(PARTS[name])
    down = states.sum(0) >= 0.6 * states.sum(0).max()
    if name == "grid":
        down = states.sum(0) >= 9
    expected = [
        markov_dense.down_log_loss(
            joint([markov_dense.distribution_at(part, time) for part in PARTS[name]], states), down
        )
        for time in times
    ]
    assert_allclose(markov.availability_log_losses(chain, down, times), expected, **close(1e-9))


@pytest.mark.parametrize("name", PARTS)
def test_sparse_reliability_equals_the_dense_one(name):
    chain, states = side_by_side(
        [part[:12, :12] for part in PARTS[name]][: 7 if name == "cube" else 2]
    )
    down, times = states.sum(0) >= 5, np.array([0.5, 3e3, 1e8])
    stopped = chain.stopped_at(down)
    found = markov_transient.log_losses_at(
        stopped, np.arange(stopped.size) == stopped.size - 1, times
    )
    assert_allclose(found, markov.reliability_log_losses(chain, down, times), **close(1e-9))


def test_mean_time_along_a_long_line():
    steps = np.arange(5000)
    chain = Chain.of(5001, steps, steps + 1, 1 + steps)
    mean = markov.mean_time_to_failure(chain, np.arange(5001) == 5000)
    assert mean == pytest.approx((1 / (1 + steps)).sum(), 1e-12)
