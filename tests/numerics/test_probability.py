import math

import numpy as np
import pytest

from optarch.numerics import probability
from optarch.numerics.probability import Chance
from tests.reference import mp, working

LOG_LOSSS = [1e-300, 1e-17, 1e-8, 0.3, math.log(2), 2.0, 40.0, 690.0]


def close(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=1e-310)


@pytest.mark.parametrize("log_loss", LOG_LOSSS)
def test_both_sides_of_a_log_loss_keep_their_digits(log_loss):
    up = mp.exp(-mp.mpf(log_loss))
    sides = float(up), float(1 - up)
    assert (probability.success(log_loss), probability.failure(log_loss)) == close(sides)
    assert Chance(*sides).log_loss == close(log_loss)
    assert probability.log_loss_of(*sides) == close(log_loss)
    assert probability.opposite(log_loss) == close(float(-mp.log(1 - up)))


def test_certainty_and_impossibility():
    assert (repr(Chance(1, 0).log_loss), Chance(0, 1).log_loss) == ("0.0", math.inf)
    assert repr(probability.opposite([math.inf, 0]).tolist()) == "[0.0, inf]"


@pytest.mark.parametrize(
    ("count", "log_loss"),
    [(n, h) for n in (0, 1, 7, 300) for h in (0, *LOG_LOSSS, math.inf)] + [(10_000, 0.3)],
)
def test_binomial_matches_the_direct_formula(count, log_loss):
    expected = [float(each) for each in working(count, mp.exp(-mp.mpf(log_loss)))]
    np.testing.assert_allclose(probability.binomial(count, log_loss), expected, 1e-10, 1e-310)


def test_each_tail_is_summed_from_its_own_end():
    fewer, more = probability.tails(probability.binomials(np.array([1, 3]), 1e-30, 4))
    np.testing.assert_allclose(fewer, [[0, 1e-30, 1, 1, 1], [0, 1e-90, 3e-60, 3e-30, 1]])
    np.testing.assert_allclose(more, [[1, 1, 0, 0, 0], [1, 1, 1, 1, 0]])
    _, more = probability.tails(probability.binomials(np.array([2]), 200, 3))
    assert more[0, 2] == close(math.exp(-400))
