import math

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from optarch.growth.estimates import time_to_find
from optarch.growth.fitting import fit
from tests.growth.reference import LOGS, counted, fitted, mean, timed

NTDS = LOGS / "ntds.csv"
POISSON_MODELS = ["goel-okumoto", "delayed-s-shaped", "weibull", "musa-okumoto"]


@pytest.mark.parametrize("model", POISSON_MODELS)
def test_forecasts_follow_the_mean_function(model):
    (found,) = fit(NTDS, models=model, horizon=20, target_intensity=0.001, confidence=0.9).fits
    m = mean(model, found.parameters)
    assert found.chance_of_no_failure == pytest.approx(math.exp(m(250) - m(270)))
    assert float(mp.diff(m, 250 + found.testing_to_target)) == pytest.approx(0.001)
    assert found.forecast.mean == pytest.approx([float(m(t)) for t in found.forecast.time])
    further = stats.poisson(float(m(375) - m(250))).ppf([0.025, 0.975])
    assert [found.forecast.low[-1], found.forecast.high[-1]] == list(26 + further)
    if model == "musa-okumoto":
        assert found.time_to_clear is found.remaining_faults is None
    else:
        left = found.parameters["faults"] - m(250 + found.testing_to_clear)
        assert math.exp(-left) == pytest.approx(0.9)


def test_a_target_already_met_needs_no_testing():
    assert {found.testing_to_target for found in fit(NTDS, target_intensity=1).fits} == {0}


def test_a_rising_intensity_must_pass_its_peak_to_stay_under_the_target(tmp_path):
    log = tmp_path / "early.csv"
    log.write_text("\n".join(NTDS.read_text().splitlines()[:21]))
    (found,) = fit(log, models="delayed-s-shaped", target_intensity=0.32).fits
    assert found.intensity < 0.32
    assert 105 + found.testing_to_target > 1 / found.parameters["rate"]
    assert "still rising" in " ".join(found.notes)


def test_jelinski_moranda_forecasts():
    (found,) = fit(NTDS, models="jelinski-moranda", horizon=20, target_intensity=0.001).fits
    faults, rate = found.parameters.values()
    left = faults - 26
    assert found.chance_of_no_failure == pytest.approx(math.exp(-left * rate * 20))
    assert left * rate * math.exp(-rate * found.testing_to_target) == pytest.approx(0.001)
    assert (1 - math.exp(-rate * found.time_to_clear)) ** faults == pytest.approx(0.99)
    assert (1 - math.exp(-rate * found.testing_to_clear)) ** left == pytest.approx(0.99)
    finds = np.random.default_rng(0).exponential(1 / rate, (40_000, 31))
    time, _, low, high = (column[60] for column in found.forecast)
    assert [low, high] == list(np.quantile((finds <= time).sum(axis=1), [0.025, 0.975]))


def test_the_erratum_of_mostovoy_and_burzueva():
    assert time_to_find(195.994, 0.26, 0.99) == pytest.approx(37.993, abs=5e-4)
    assert time_to_find(195.994, 0.26, 0.672) == pytest.approx(23.857, abs=0.02)


def test_laplace_on_times_and_on_counts():
    times = np.loadtxt(NTDS, skiprows=1).cumsum()
    result = fit(NTDS, models="goel-okumoto")
    assert result.laplace.statistic == pytest.approx(
        (times[:-1].mean() - 125) * math.sqrt(300) / 250
    )
    assert result.trend == "growth"
    counts = np.array([2, 3, 7, 9, 14])
    score = (counts @ np.arange(5) - 2 * counts.sum()) / math.sqrt(24 / 12 * counts.sum())
    result = fitted(counted(counts), [])
    assert result.laplace[1:] == pytest.approx((score, 2 * stats.norm.sf(score)))
    assert result.trend == "decay"
    assert fitted(timed([5]), []).trend == "unknown"


def test_goodness_of_fit_against_scipy():
    (found,) = fit(NTDS, models="goel-okumoto").fits
    scale = 1 / found.parameters["rate"]
    law = stats.truncexpon(250 / scale, scale=scale)
    expected = stats.kstest(np.loadtxt(NTDS, skiprows=1).cumsum(), law.cdf)
    assert found.goodness_of_fit.statistic == pytest.approx(expected.statistic)
    assert found.goodness_of_fit.p_value == pytest.approx(expected.pvalue, abs=0.02)

    counts = [60, 20, 45, 10, 25, 9]
    (found,) = fitted(counted(counts), ["goel-okumoto"]).fits
    due = np.diff([float(mean(found.model, found.parameters)(t)) for t in range(7)])
    assert found.goodness_of_fit[1:] == pytest.approx(tuple(stats.chisquare(counts, due, ddof=1)))
    assert "a poor fit" in found.notes[0]
