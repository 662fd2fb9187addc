import math

import numpy as np
import pytest

from optarch.growth.peaks import crossing, highest_peak, nearest_peak


@pytest.mark.parametrize("start", [-40, -3, 1.3, 1.4, 25])
@pytest.mark.parametrize(
    "hill", [lambda x: -x * x, lambda x: -abs(x), lambda x: x - math.exp(x), lambda x: -(x**6)]
)
def test_the_nearest_peak_from_anywhere(hill, start):
    peak = nearest_peak(lambda x: hill(x - 1.3), start, (-30, 30), 1e-7)
    assert peak.at == pytest.approx(1.3, abs=1e-6)


def test_a_slope_leads_to_its_limit():
    assert nearest_peak(math.atan, 0, (-5, 5), 1e-7).at == 5
    assert nearest_peak(lambda x: -x, 0, (-5, 5), 1e-7).at == -5


def test_the_highest_of_several_peaks_or_else_an_end():
    grid = np.linspace(0, 16, 33)
    peak = highest_peak(lambda x: math.sin(x) + x / 10, grid, 1e-9)
    assert peak.at == pytest.approx(4 * math.pi + math.acos(-0.1), abs=1e-8)
    assert highest_peak(lambda x: 1e-10 * math.sin(x), grid, 1e-9).at == 0


def test_a_crossing_on_either_side_or_none():
    assert crossing(lambda x: 9 - x * x, 0, -100, 1e-12) == pytest.approx(-3)
    assert crossing(lambda x: 9 - x * x, 0, 2, 1e-12) is None
