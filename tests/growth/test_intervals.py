import numpy as np
import pytest
from scipy import stats
from scipy.special import xlogy

from experiments.growth_coverage import coverage
from optarch.growth.intervals import constant_interval
from tests.growth.reference import LOGS, fitted, timed

TIMES = np.loadtxt(LOGS / "ntds.csv", skiprows=1).cumsum()
END, COUNT = TIMES[-1], len(TIMES)
RATES = np.geomspace(1e-4, 0.05, 1500)[:, None]


def span_near_the_top(values, log_likelihoods):
    near = log_likelihoods >= log_likelihoods.max() - stats.chi2.ppf(0.95, 1) / 2
    kept = np.broadcast_to(values, near.shape)[near]
    return kept.min(), kept.max()


def test_goel_okumoto_intensity_against_a_grid():
    faults = np.geomspace(10, 5000, 1500)
    surface = COUNT * np.log(faults * RATES) - RATES * TIMES.sum() + faults * np.expm1(-RATES * END)
    (found,) = fitted(timed(TIMES), ["goel-okumoto"]).fits
    expected = span_near_the_top(faults * RATES * np.exp(-RATES * END), surface)
    assert found.intensity_interval == pytest.approx(expected, rel=5e-3)


def test_jelinski_moranda_against_a_grid():
    left = np.geomspace(0.1, 400, 3000)
    orders = xlogy(COUNT + left, COUNT + left) - xlogy(left, left)
    surface = orders + COUNT * np.log(RATES) - RATES * (TIMES.sum() + left * END)
    (found,) = fitted(timed(TIMES), ["jelinski-moranda"]).fits
    assert found.remaining_faults_interval == pytest.approx(
        span_near_the_top(left, surface), abs=0.8
    )
    expected = span_near_the_top(left * RATES, surface)
    assert found.intensity_interval == pytest.approx(expected, rel=5e-3)


def test_weibull_intensity_against_a_grid():
    faults, scale, shape = np.ix_(
        np.linspace(15, 60, 90), np.geomspace(60, 400, 160), np.linspace(0.7, 2.2, 120)
    )
    law = stats.weibull_min(shape, scale=scale)
    surface = COUNT * np.log(faults) + sum(map(law.logpdf, TIMES)) - faults * law.cdf(END)
    (found,) = fitted(timed(TIMES), ["weibull"]).fits
    expected = span_near_the_top(faults * law.pdf(END), surface)
    assert found.intensity_interval == pytest.approx(expected, rel=2e-2)


@pytest.mark.parametrize(
    ("model", "form"), [("goel-okumoto", "counts"), ("jelinski-moranda", "times")]
)
def test_intervals_cover_the_truth(model, form):
    _, faults, intensity = coverage(model, 100, form, runs=120)
    assert 0.89 < faults < 1
    assert 0.89 < intensity < 1


def test_the_constant_rate_has_exact_tails():
    low, high = constant_interval(7, 20.0)
    assert stats.poisson.sf(6, low * 20) == pytest.approx(0.025)
    assert stats.poisson.cdf(7, high * 20) == pytest.approx(0.025)
    assert constant_interval(0, 20.0) == pytest.approx((0, -np.log(0.025) / 20))
