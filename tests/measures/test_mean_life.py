import math

import numpy as np
import pytest

from optarch.measures.mean_life import mean_life


def life(log_loss):
    with np.errstate(all="ignore"):
        lives, grid = mean_life(lambda some, t: np.full(len(some), log_loss(np.float64(t))), 1)
        on_grid = grid.weights @ np.exp(-np.array([log_loss(t) for t in grid.times]))
    return lives[0], on_grid


@pytest.mark.parametrize("scale", [1e-4, 3.0, 25_000.0, 7e13])
@pytest.mark.parametrize("shape", [0.3, 1, 3.5, 25])
def test_the_mean_of_a_weibull_life(scale, shape):
    wanted = scale * math.gamma(1 + 1 / shape)
    assert life(lambda t: (t / scale) ** shape) == pytest.approx((wanted, wanted), rel=1e-8)


def test_a_life_that_may_end_at_once_or_early():
    assert life(lambda t: 0.5 + t / 100)[0] == pytest.approx(100 * math.exp(-0.5), rel=1e-8)
    mixed = life(lambda t: -np.log(0.5 * np.exp(-t / 10) + 0.5 * np.exp(-t / 1e6)))
    assert mixed[0] == pytest.approx(500_005, rel=1e-8)


def test_what_never_works_and_what_never_fails():
    assert life(lambda t: math.inf)[0] == 0
    assert life(lambda t: 0.0)[0] == math.inf
