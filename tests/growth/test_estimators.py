import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import curve_fit

from optarch.growth.fitting import fit
from tests.growth.reference import LOGS, MEANS, by_model, counted, fitted, log_likelihood, timed

# (log-likelihood, remaining faults, intensity; 0 for none), by maximum likelihood at 50 digits
KNOWN = {
    ("ntds", 250): {
        "jelinski-moranda": (-81.8957924448, 5.21587157347, 0.0357254499299),
        "goel-okumoto": (-82.690150402, 7.99350301824, 0.0462836719763),
        "delayed-s-shaped": (-80.9179785073, 1.49154375627, 0.022802458645),
        "musa-okumoto": (-83.0873783565, 0, 0.0627843335582),
        "weibull": (-81.4089060171, 1.52521895668, 0.0252530331192),
    },
    ("sys1", 91208): {
        "jelinski-moranda": (-973.751871829, 5.00706582791, 0.000178138942926),
        "goel-okumoto": (-975.363737894, 5.93313490835, 0.000206522854622),
        "delayed-s-shaped": (-1035.73123974, 0.815778025465, 5.68091724038e-05),
        "musa-okumoto": (-968.951040448, 0, 0.000445089355066),
        "weibull": (-967.115636536, 30.1177653573, 0.0003878504678),
    },
    ("sys3", 77537): {
        "jelinski-moranda": (-301.626645702, 0.0, 0.0),
        "goel-okumoto": (-304.086551862, 0.311684543583, 1.9341423861e-05),
        "delayed-s-shaped": (-329.285273243, 0.0190631029286, 2.23399677638e-06),
        "musa-okumoto": (-297.439493246, 0, 0.000106256220932),
        "weibull": (-298.397431071, 2.98597297053, 6.31578707627e-05),
    },
    ("tohma", 111): {
        "jelinski-moranda": (-359.877725411, 16.2947371105, 0.50181047857),
        "goel-okumoto": (-359.877725411, 16.2947371105, 0.50181047857),
        "delayed-s-shaped": (-320.014214261, 2.04164899848, 0.123905826095),
        "musa-okumoto": (-412.64615752, 0, 1.80315875586),
        "weibull": (-316.259886222, 0.70337812723, 0.0623353955642),
    },
}
NTDS = np.loadtxt(LOGS / "ntds.csv", skiprows=1).cumsum()
COUNTS = [41, 29, 24, 17, 15, 10, 9, 6]  # invented


def converged(result):
    return {found.model for found in result.fits if found.converged}


@pytest.mark.parametrize(("name", "end"), KNOWN)
def test_published_logs(name, end):
    result = fit(LOGS / f"{name}.csv", end=end)
    for found in result.fits:
        figures = found.log_likelihood, found.remaining_faults or 0, found.intensity
        assert figures == pytest.approx(KNOWN[name, end][found.model], rel=1e-6, abs=0)
    ranks = [found.aic for found in result.fits]
    assert len(ranks) == 5
    assert ranks == sorted(ranks)


def test_published_jelinski_moranda_parameters():
    (found,) = fitted(timed(NTDS), ["jelinski-moranda"]).fits
    assert found.parameters == pytest.approx({"faults": 31.2, "rate": 0.00685}, rel=1e-3)
    assert not found.aic_comparable


@pytest.mark.parametrize("model", MEANS)
@pytest.mark.parametrize(
    "log",
    [
        timed([1, 2, 2, 2, 5, 9, 9, 14, 17, 21, 40, 40], 41),
        counted([9, 0, 14, 3, 0, 4, 2], [1, 1.5, 4, 5, 5.5, 9, 14], 15),
    ],
    ids=["ties", "uneven periods"],
)
def test_the_estimate_is_the_peak_of_the_literal_likelihood(model, log):
    (found,) = fitted(log, [model]).fits
    top = log_likelihood(model, found.parameters, log)
    assert found.log_likelihood == pytest.approx(float(top), rel=1e-12)
    for name, value in found.parameters.items():
        for factor in (1 - 1e-6, 1 + 1e-6):
            assert log_likelihood(model, found.parameters | {name: value * factor}, log) < top


@pytest.mark.parametrize("scale", [1e-30, 1 / 3600, 86400e3, 1e30])
def test_the_unit_of_time_changes_nothing(scale):
    plain, scaled = fitted(timed(NTDS, 300)), fitted(timed(NTDS * scale, 300 * scale))
    for one, other in zip(plain.fits, scaled.fits, strict=True):
        assert (other.remaining_faults or 0) == pytest.approx(one.remaining_faults or 0, rel=1e-8)
        assert other.remaining_faults_interval == one.remaining_faults_interval
        rates = np.array([other.intensity, *other.intensity_interval]) * scale
        assert rates == pytest.approx([one.intensity, *one.intensity_interval], rel=1e-6)
        assert other.testing_to_target / scale == pytest.approx(one.testing_to_target, rel=1e-7)


@pytest.mark.parametrize(
    ("log", "finite"),
    [
        (timed(NTDS[:20]), {"delayed-s-shaped"}),
        (timed(np.arange(1, 31) * 0.1), {"delayed-s-shaped", "weibull"}),
        (counted([5] * 12), {"delayed-s-shaped"}),
        (counted([1, 4, 9, 16, 25, 36]), set()),
        (counted([30, 0, 0, 0]), set()),
        (counted([0, 0, 0, 30]), set()),
        (counted([0, 0, 0]), set()),
        (counted([30]), set()),
        (timed([3, 50], 400), set()),
        (timed([0, 0, 0], 10), set()),
    ],
)
def test_no_figure_is_given_without_a_finite_estimate(log, finite):
    result = fitted(log)
    assert converged(result) == finite
    assert result.best == ("constant-rate" if log.failures else None)
    assert result.constant_rate.intensity == log.failures / log.end
    for found in result.fits[len(finite) :]:
        assert found.parameters is found.intensity is found.log_likelihood is None
        assert found.notes[0].startswith(("no finite estimate", "too little data"))


@pytest.mark.parametrize("log", [timed([4, 4, 4, 4], 20), counted([0, 9, 5, 0, 0, 0])])
def test_weibull_has_no_finite_shape_for_a_step(log):
    assert converged(fitted(log, ["goel-okumoto", "weibull"])) == {"goel-okumoto"}


@pytest.mark.parametrize(("shift", "finite"), [(-1e-4, True), (0, False), (1e-4, False)])
def test_goel_okumoto_is_finite_just_when_the_mean_time_is_in_the_first_half(shift, finite):
    (found,) = fitted(timed((np.arange(50) + 0.5) / 50 + shift, 1), ["goel-okumoto"]).fits
    assert found.converged == finite
    if finite:  # the mean of a cut-off exponential is 1/2 - k/12 for a small k
        assert found.parameters["rate"] == pytest.approx(-12 * shift, rel=1e-4)
        assert found.remaining_faults_interval.high == np.inf


def test_musa_okumoto_finds_a_peak_beyond_a_dip():
    log = timed([1e-6, 2e-6, 3e-6, 0.85, 0.9, 0.95, 1])
    fits = by_model(result := fitted(log))
    assert not fits["goel-okumoto"].converged
    assert fits["musa-okumoto"].log_likelihood > result.constant_rate.log_likelihood + 1


def test_a_failure_at_time_zero():
    log = timed([0, *NTDS])
    fits = by_model(fitted(log))
    nearby = by_model(fitted(timed([1e-9, *NTDS])))
    for model in ("jelinski-moranda", "goel-okumoto", "musa-okumoto"):
        assert fits[model].intensity == pytest.approx(nearby[model].intensity, rel=1e-6)
    for model in ("delayed-s-shaped", "weibull"):
        assert "time 0" in fits[model].notes[0]


def test_an_estimate_on_its_bound_has_converged_and_says_so():
    (found,) = fit(LOGS / "sys3.csv", end=77537, models="jelinski-moranda").fits
    assert found.converged
    assert found.parameters["faults"] == 38
    assert "no faults left" in found.notes[0]
    assert found.intensity_interval.low == 0 < found.intensity_interval.high


def test_a_tail_is_as_good_as_empty_periods():
    for estimator, models in [("mle", MEANS), ("least-squares", ["jelinski-moranda"])]:
        tail = fitted(counted(COUNTS, end=11), models, estimator)
        zeros = fitted(counted([*COUNTS, 0, 0, 0]), models, estimator)
        for one, other in zip(tail.fits, zeros.fits, strict=True):
            assert one.parameters == pytest.approx(other.parameters)


def test_least_squares_against_scipy():
    ends = np.array([1, 2, 3, 5, 6, 8, 9, 10.0])
    widths = np.diff(ends, prepend=0)
    (found,) = fitted(counted(COUNTS, ends), ["jelinski-moranda"], "least-squares").fits
    (faults, rate), _ = curve_fit(
        lambda t, n, k: n * k * widths * np.exp(-k * t), ends, COUNTS, [200, 0.3], ftol=1e-14
    )
    assert found.parameters == pytest.approx({"faults": faults, "rate": rate}, rel=1e-6)
    assert found.remaining_faults == pytest.approx(faults * np.exp(-rate * 10), rel=1e-5)
    assert found.intensity == pytest.approx(rate * found.remaining_faults, rel=1e-6)


@pytest.mark.parametrize("counts", [[5, 5, 5, 5], [1, 2, 4, 8], [9, 0, 0, 0]])
def test_least_squares_with_no_finite_estimate(counts):
    assert not converged(fitted(counted(counts), ["jelinski-moranda"], "least-squares"))


@settings(max_examples=30, derandomize=True, deadline=None)
@given(
    st.lists(st.integers(0, 40), min_size=1, max_size=12),
    st.booleans(),
    st.sampled_from([0, 1, 1e6]),
)
def test_any_log_gives_a_sound_document(cells, as_counts, tail):
    if as_counts:
        log = counted(cells, end=len(cells) + tail)
    else:
        log = timed(np.cumsum(cells), sum(cells) + tail or 1)
    result = fitted(log)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["format"] == 1
    for found in result.fits:
        if found.converged:
            assert found.intensity_interval.low <= found.intensity <= found.intensity_interval.high
        if found.converged and found.model in ("goel-okumoto", "weibull", "musa-okumoto"):
            assert found.log_likelihood >= result.constant_rate.log_likelihood - 1e-9
