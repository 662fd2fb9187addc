import math

import pytest

from optarch.growth import rates
from optarch.growth.fitting import fit
from optarch.growth.rates import fitted_rate
from optarch.inputs.errors import InputError, InputWarning
from tests.growth.reference import LOGS

NTDS = LOGS / "ntds.csv"


@pytest.fixture
def steady(tmp_path):
    path = tmp_path / "steady.csv"
    path.write_text("interval (min)\n" + "30\n" * 40)
    return path


@pytest.mark.parametrize("name", ["ntds", "sys1", "sys3", "tohma"])
def test_the_default_is_what_fit_calls_best(name):
    result, found = fit(LOGS / f"{name}.csv"), fitted_rate(LOGS / f"{name}.csv")
    best = next(each for each in result.fits if each.model == result.best)
    assert found[:2] == (pytest.approx(best.intensity), best.model)
    assert best.aic == min(each.aic for each in result.fits if each.aic_comparable)
    assert f"{found.model}, the best by AIC" in found.note


@pytest.mark.parametrize("model", ["goel-okumoto", "jelinski-moranda"])
def test_times_are_hours_whatever_the_unit_of_the_log(model):
    (daily,) = fit(NTDS, models=model, end=260).fits
    found = fitted_rate(NTDS, model=model, unit="d", end=260 * 24.0, extra_testing=100 * 24.0)
    later = daily.intensity * math.exp(-100 * daily.parameters["rate"])
    assert found.rate == pytest.approx(later / 24)


def test_a_rate_of_zero_is_refused():
    with pytest.raises(InputError, match=r"no faults left.*musa-okumoto"):
        fitted_rate(LOGS / "sys3.csv", model="jelinski-moranda", end=77537.0)
    with pytest.raises(InputError, match="zero after so much extra_testing"):
        fitted_rate(NTDS, model="goel-okumoto", extra_testing=1e9)


def test_a_log_with_no_failure_is_refused(tmp_path):
    (tmp_path / "quiet.csv").write_text("count\n0\n0\n0\n")
    with pytest.raises(InputError, match=r"quiet.csv.*no failure"):
        fitted_rate(tmp_path / "quiet.csv")


def test_without_growth_the_constant_rate_is_used_with_a_warning(steady):
    with pytest.warns(InputWarning, match="constant rate.*extra_testing does not lower"):
        assert fitted_rate(steady, extra_testing=100)[:2] == (pytest.approx(2), "constant-rate")
    assert fitted_rate(steady, model="constant-rate").rate == pytest.approx(2)
    with pytest.raises(InputError, match="goel-okumoto has no finite estimate"):
        fitted_rate(steady, model="goel-okumoto")


def test_a_far_forecast_is_warned_of():
    with pytest.warns(InputWarning, match="longer than the log"):
        fitted_rate(NTDS, extra_testing=251)


def test_a_shared_log_is_read_once_until_it_changes(tmp_path, monkeypatch):
    reads, read = [], rates.read_failure_log
    monkeypatch.setattr(rates, "read_failure_log", lambda p, **k: reads.append(p) or read(p, **k))
    path = tmp_path / "shared.csv"
    path.write_text(NTDS.read_text())
    before = [fitted_rate(path, extra_testing=hours).rate for hours in (0, 10, 20)]
    assert len(reads) == 1
    path.write_text(NTDS.read_text() + "300\n")
    assert fitted_rate(path).rate < before[0]
