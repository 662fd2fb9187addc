import math

import mpmath
import numpy as np
import pytest

from optarch.kinds.pool.standby import Standby
from tests.numerics.chains import exact_distribution, exact_steady_state


def standby_log_loss(units, *chain, time, first_failure):
    return Standby(*chain).log_loss(units, time, first_failure=first_failure)


def relative(expected):
    return pytest.approx(float(expected), rel=1e-9, abs=0)


def unreliability(*pool, time):
    return -math.expm1(-standby_log_loss(*pool, time=time, first_failure=True))


def unavailability(*pool, time=None):
    return -math.expm1(-standby_log_loss(*pool, time=time, first_failure=False))


@pytest.mark.parametrize(("crews", "dormancy"), [(1, 0), (2, 0.3), (5, 1)])
def test_against_the_chain_written_out(crews, dormancy):
    pool = (5, 2, 1e-5, 0.25, crews, dormancy)
    rates = np.zeros((6, 6))
    for working in range(1, 6):
        rates[5 - working, 6 - working] = 1e-5 * (min(working, 2) + dormancy * max(working - 2, 0))
        rates[6 - working, 5 - working] = 0.25 * min(6 - working, crews)
    assert unavailability(*pool) == relative(exact_steady_state(rates)[4:].sum())
    assert unavailability(*pool, time=3) == relative(exact_distribution(rates, 3)[4:].sum())
    rates[4:] = 0
    assert unreliability(*pool, time=8760) == relative(exact_distribution(rates, 8760)[4])


@pytest.mark.parametrize("time", [None, 20])
def test_ten_thousand_hot_units_with_a_crew_each_are_binomial(time):
    down = 1e-3 / 0.101 * (1 if time is None else -math.expm1(-0.101 * time))
    expected = mpmath.betainc(301, 9700, 0, down, regularized=True)
    assert unavailability(10_000, 9700, 1e-3, 0.1, 10_000, 1, time=time) == relative(expected)


def test_cold_spares_without_repair_are_erlang():
    expected = mpmath.gammainc(10_000, 0, 9000, regularized=True)
    assert unreliability(10_000, 1, 1, 0, 1, 0, time=9000) == relative(expected)


def test_a_chance_just_within_floats_is_not_dropped():
    expected = mpmath.gammainc(160, 0, 1, regularized=True)
    assert unreliability(160, 1, 1, 0, 1, 0, time=1) == relative(expected)
    assert unreliability(300, 1, 1, 0, 1, 0, time=1) == 0


def test_edges():
    assert unavailability(1, 2, 1e-3, 1, 1, 1) == 1
    assert unavailability(3, 2, 1e-3, 0, 1, 1) == 1
    assert unavailability(3, 2, 0, 0, 1, 1) == 0
    assert unavailability(3, 2, 1e-3, math.inf, 1, 1) == 0
    assert unreliability(10_000, 1, 1e-6, 1, 1, 0, time=1e5) == 0
    assert unreliability(2, 2, 1e-3, math.inf, 1, 1, time=5) == relative(-math.expm1(-0.01))
