import numpy as np
import pytest
from scipy import stats

from optarch.simulation.trial import TooMuchWorkError, Trial, failed_runs, first_events


def trial(runs=0, allowed=1e6):
    return Trial(runs, np.random.default_rng(0), allowed)


@pytest.mark.parametrize(("copies", "rate"), [(5000, 2.0), (50_000, 0.02), (10**16, 1e-13)])
def test_first_events_are_those_of_independent_exponential_waits(copies, rate):
    hit, times = first_events(trial(), copies, rate, 3)
    share = -np.expm1(-3 * rate)
    assert len(hit) == pytest.approx(copies * share, abs=4 * (copies * share * (1 - share)) ** 0.5)
    assert (np.diff(hit, prepend=-1, append=copies) > 0).all()
    assert stats.kstest(hit / copies, "uniform").pvalue > 0.001
    assert stats.kstest(-np.expm1(-rate * times) / share, "uniform").pvalue > 0.001


@pytest.mark.parametrize(("rate", "expected"), [(0, []), (1e-320, []), (np.inf, [0, 1, 2])])
def test_events_that_never_or_always_come(rate, expected):
    assert first_events(trial(), 3, rate, 1)[0].tolist() == expected


def test_work_is_refused_before_memory_is_taken():
    with pytest.raises(TooMuchWorkError):
        first_events(trial(), 10**15, 1, 1)


def test_runs_that_lost_nothing_are_judged_too():
    losses = [np.array([1, 1, 3]), np.array([3, 4])]
    assert failed_runs(trial(6), losses, lambda lost: lost.sum(axis=1) < 2).tolist() == [1, 3]
    assert failed_runs(trial(6), losses, lambda lost: lost[:, 1] > 0).tolist() == [0, 1, 2, 5]
