import math
import random
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

from optarch.numerics.probability import failure
from optarch.units.program import model as program
from optarch.units.program.model import Flow
from tests.numerics.chains import chain_of

SHARES = np.array([[0.2, 0.8, 0], [0.3, 0, 0.7], [1, 0, 0]])
FLOW = Flow(
    chain_of(SHARES),
    run_times=np.array([0.3, 0.05, 0.6]),
    faults=np.array([0.02, 0.01, 0.1]),
    recovery_times=np.array([0.5, 1.0, 1.5]),
    deadlines=np.array([1.0, 1.0, 2.0]),
    fixed=False,
)


def unreliability_by_steps(flow, time):
    """The delay equations solved exactly: one copy of the states for each hour of delay."""
    faults, recoveries = flow.faults / flow.run_times, 1 / flow.recovery_times
    now = np.zeros((7, 7))  # running, recovering, failed
    now[:3, :3] = SHARES / flow.run_times[:, None]
    now[:3, 3:6], now[3:6, :3] = np.diag(faults), np.diag(recoveries)
    now -= np.diag(now.sum(1))
    hours = math.ceil(time)
    system = np.kron(np.eye(hours), now)
    for module, deadline in enumerate(flow.deadlines):
        late = np.zeros((7, 7))
        fatal = faults[module] * math.exp(-deadline * recoveries[module])
        late[module, [3 + module, 6]] = -fatal, fatal
        system += np.kron(np.eye(hours, k=int(deadline)), late)
    state, step = expm(system * (time - hours + 1))[0], expm(system)
    failed = 0
    for delay in reversed(range(hours)):
        failed += state[7 * delay + 6]
        state = state @ step
    return failed


@pytest.mark.parametrize("scale", [1e-9, 1, 30])
@pytest.mark.parametrize("time", [1.000001, 1.5, 2, 2.001, 3, 4, 9.3, 60])
def test_survival_against_the_delay_equations(time, scale):
    flow = replace(FLOW, faults=FLOW.faults * scale)
    expected = unreliability_by_steps(flow, time)
    assert_allclose(failure(flow.log_loss_at(time)), expected, 1e-7 if time >= 60 else 1e-4)


def test_nothing_fails_up_to_the_first_deadline():
    assert FLOW.log_loss_at(0) == FLOW.log_loss_at(1.0) == 0


def lifetime(flow, rng):
    time, module = 0.0, 0
    while True:
        run = flow.run_times[module] * (1 if flow.fixed else rng.expovariate(1))
        fault = rng.expovariate(flow.faults[module] / flow.run_times[module])
        time += min(run, fault)
        if run < fault:
            module = rng.choices(range(3), SHARES[module])[0]
            continue
        recovery = rng.expovariate(1 / flow.recovery_times[module])
        time += min(recovery, flow.deadlines[module])
        if recovery > flow.deadlines[module]:
            return time, module


@pytest.mark.parametrize("fixed", [False, True])
def test_against_simulation(fixed):
    flow, rng = replace(FLOW, faults=FLOW.faults * 20, fixed=fixed), random.Random(1)
    times, modules = np.array([lifetime(flow, rng) for _ in range(20_000)]).T
    assert flow.lifetime.mttf == pytest.approx(times.mean(), 0.02)
    assert_allclose(flow.lifetime.shares, np.bincount(modules.astype(int)) / 20_000, atol=0.01)
    assert failure(flow.log_loss_at(4)) == pytest.approx((times < 4).mean(), abs=0.01)
    repairs = np.random.default_rng(0).exponential(2, (5000, 4))
    repaired = (times.reshape(5000, 4) + repairs).cumsum(1)
    down = ((repaired - repairs < 5) & (repaired > 5)).any(1).mean()
    assert failure(flow.log_loss_at(5, 0.5)) == pytest.approx(down, abs=0.015)


def test_fixed_runs_in_a_loop_without_recovery():
    loop = chain_of(np.array([[0, 1.0], [1, 0]]))
    flow = Flow(loop, np.array([1, 2.0]), np.array([1e-6, 0]), np.ones(2), np.zeros(2), True)
    assert flow.log_loss_at(300.5) == pytest.approx(100.5e-6, 1e-6)


def test_availability_settles_at_its_long_run_value():
    mttf = FLOW.lifetime.mttf
    assert failure(FLOW.log_loss_at(2000, 0.25)) == pytest.approx(4 / (mttf + 4), 1e-7)


def test_sparse_and_dense_agree(monkeypatch):
    dense = FLOW.log_loss_at(70)
    monkeypatch.setattr(program, "_MOST_DENSE_MODULES", 0)
    assert FLOW.log_loss_at(70) == pytest.approx(dense, 1e-9)


def test_reliability_stays_above_zero_and_falls():
    log_losses = [FLOW.log_loss_at(time) for time in np.geomspace(100, 1e5, 30)]
    assert (np.diff(log_losses) >= 0).all()
    assert log_losses[-1] == pytest.approx(1e5 / FLOW.lifetime.mttf, 0.2)
