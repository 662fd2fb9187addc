import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from optarch.kinds.maintained import model as maintained
from optarch.kinds.maintained.model import Cause, Maintenance
from optarch.numerics.chain import UnsolvedError
from optarch.numerics.probability import failure

HARDWARE = Cause(1e-4, 0.25)


def unavailability(model, time, mean):
    return float(failure(model.availability_log_loss(time, mean=mean)))


def integrated(model, time, fragments):
    """Unavailability at `time` and its mean, from the forward equations."""
    rate, repair = model.software
    rates = np.maximum(0, rate - model.step * np.arange(fragments))

    def change(_, state):
        up, fixing, broken = state[1:].reshape(3, -1)
        breaking = HARDWARE.failure_rate * up - HARDWARE.repair_rate * broken
        entering = np.append(0, repair * fixing[:-1])
        flows = entering - rates * up - breaking, rates * up - repair * fixing, breaking
        return np.concatenate([[fixing.sum() + broken.sum()], *flows])

    start = np.eye(1, 1 + 3 * fragments, 1)[0]
    end = solve_ivp(change, (0, time), start, "DOP853", [time], rtol=1e-10, atol=1e-15).y[:, 0]
    return end[1 + fragments :].sum(), end[0] / time


@pytest.mark.parametrize("step", [0.02, 0.007, 4e-4, 0, -1e-4, -0.01])
def test_against_the_forward_equations(step):
    model = Maintenance(Cause(0.1, 0.5), (HARDWARE,), step)
    point, mean = integrated(model, 600, 450)
    assert unavailability(model, 600, False) == pytest.approx(point, 1e-7)
    assert unavailability(model, 600, True) == pytest.approx(mean, 1e-7)


def test_every_one_of_many_defects_costs_one_repair():
    model = Maintenance(Cause(20.0, 10.0), (), 1e-3)
    assert unavailability(model, 1e5, True) == pytest.approx(20_000 * 0.1 / 1e5, 1e-7)


def test_a_hundred_thousand_harmful_fixes_follow_their_mean():
    # With so many fixes the time to the i-th is all but certain: i/μ + ln(1 + i|Δ|/λ)/|Δ|.
    model = Maintenance(Cause(10.0, 60.0), (), -1e-4)
    time = 1e5 / 60 + math.log(2) / 1e-4
    assert unavailability(model, time, True) == pytest.approx(1e5 / 60 / time, 1e-5)


def test_a_tiny_unavailability_long_after_the_last_fix():
    # Repairs are all but instant, so the 100 defects are found independently.
    model = Maintenance(Cause(0.1, 1e9), (), 1e-3)
    expected = 0.1 * math.exp(-50) / 1e9
    assert unavailability(model, 5e4, False) == pytest.approx(expected, rel=1e-7, abs=0)


def test_too_many_fixes_are_refused():
    model = Maintenance(Cause(1e4, 1e6), (), -1.0)
    with pytest.raises(UnsolvedError, match=f"{maintained.MOST_FRAGMENTS:,} fixes"):
        model.availability_log_loss(1e5, mean=True)
