import math
import subprocess
import sys

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from optarch.numerics import markov, markov_dense
from optarch.numerics.chain import Chain
from tests.numerics.chains import (
    chain_of,
    close,
    exact_distribution,
    exact_steady_state,
    generator,
    line,
    stiff_rates,
)


@pytest.mark.parametrize(("size", "seed"), [(2, 0), (5, 1), (12, 2), (40, 3)])
def test_steady_state_is_right_in_every_state(size, seed):
    rates = stiff_rates(size, seed)
    expected = exact_steady_state(rates)
    assert_allclose(markov.steady_state(chain_of(rates)), expected, **close(1e-13))
    assert_allclose(markov_dense.steady_state(rates), expected, **close(1e-13))


@pytest.mark.parametrize("seed", range(4))
def test_mean_time_to_failure(seed):
    rates, down = stiff_rates(9, seed), np.arange(9) >= 7
    with mpmath.workdps(100):
        expected = float(mpmath.lu_solve(-generator(rates)[:7, :7], [1] * 7)[0])
    assert markov.mean_time_to_failure(chain_of(rates), down) == pytest.approx(expected, 1e-13)
    assert markov_dense.mean_time_to_failure(rates, down) == pytest.approx(expected, 1e-13)


@pytest.mark.parametrize("time", [0, 1e-9, 1, 1e5, 1e9])
@pytest.mark.parametrize("seed", range(3))
def test_stiff_transients_are_right_in_every_state(seed, time):
    rates = stiff_rates(7, seed)
    found = markov_dense.distribution_at(rates, time)
    assert_allclose(found, exact_distribution(rates, time, 160), **close(1e-11))


def test_unreliability_near_1e_300_in_a_stiff_chain():
    rates = line(12, 2e-25, 3600.0)
    rates[-1] = 0
    expected = exact_distribution(rates, 1e10, 400)[-1]
    assert 1e-302 < expected < 1e-290
    found = markov.reliability_log_losses(chain_of(rates), np.arange(12) == 11, [1e10])
    assert_allclose(found, expected, rtol=1e-11)


def test_reliability_near_1e_300():
    found = markov.reliability_log_losses(
        chain_of(line(2, 1.0, 1e9)), np.array([False, True]), [680]
    )
    assert_allclose(found, 680, rtol=1e-13)


def test_the_far_end_of_a_long_chain_at_a_short_time():
    found = markov_dense.distribution_at(line(100, 1.0, 0), 0.1)[98]
    assert_allclose(found, math.exp(-0.1) * 0.1**98 / math.factorial(98), rtol=1e-12)


@pytest.mark.parametrize("time", [1e-3, 10, 1e7])
def test_mean_distribution(time):
    rates = stiff_rates(5, 7)
    with mpmath.workdps(100):
        block = mpmath.zeros(10)
        block[:5, :5], block[:5, 5:] = generator(rates) * time, mpmath.eye(5)
        expected = [float(share) for share in mpmath.expm(block)[0, 5:]]
    assert_allclose(markov_dense.mean_distribution(rates, time), expected, **close(1e-11))


def test_a_batch_equals_its_chains():
    batch = np.array([stiff_rates(40, seed) for seed in range(3)])
    for solve in (markov_dense.steady_state, lambda r: markov_dense.distribution_at(r, 50)):
        assert_allclose(solve(batch), [solve(rates) for rates in batch], **close(1e-11))


@pytest.mark.parametrize("size", [300, 3000])
def test_a_start_too_rare_for_a_float(size):
    shares = markov.steady_state(chain_of(line(size, 100.0, 1.0)))
    assert_allclose(shares[::-1][:150], 0.99 * 0.01 ** np.arange(150), **close(1e-12))


def test_states_that_are_left_for_good_have_no_share():
    chain = Chain.of(3, [0, 1, 2], [1, 2, 1], [5, 1, 3])
    assert_allclose(markov.steady_state(chain), [0, 0.75, 0.25])


def test_a_chain_that_may_never_fail_has_no_mean_time():
    chain = Chain.of(3, [0, 0], [1, 2], [1, 1])
    assert markov.mean_time_to_failure(chain, np.arange(3) == 2) == math.inf


@pytest.mark.parametrize("seed", range(30))
def test_traps_are_one_state_of_each_closed_class(seed):
    links = np.random.default_rng(seed).random((9, 9)) < 0.15
    reach = np.linalg.matrix_power(links | np.eye(9, dtype=bool), 9)
    classes = {tuple(reach[state]) for state in range(9) if reach[reach[state], state].all()}
    assert sorted(tuple(reach[trap]) for trap in chain_of(links).traps()) == sorted(classes)


def test_small_chains_do_not_load_scipy():
    script = (
        "import sys; from optarch.kinds.pool.standby import Standby;"
        "Standby(2, 1e-3, 1, 1, 0).log_loss(4, 5, first_failure=True);"
        "sys.exit('scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
