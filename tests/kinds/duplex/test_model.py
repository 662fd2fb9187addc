from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from optarch.kinds.duplex import model as duplex
from optarch.numerics.probability import failure
from tests.numerics.chains import exact_distribution, exact_steady_state

UNITS = ("p1", "p2", "m1", "m2", "s")
FAILURES, REPAIRS = np.array([[2e-7, 3e-6, 5e-5]]), np.array([[0.5, 0.2, 0.1]])
STATES = [{u for u, up in zip(UNITS, ups, strict=True) if up} for ups in product((1, 0), repeat=5)]


def modes(*arguments, **more):
    return duplex.mode_shares(duplex.state_shares(*arguments, **more))


def mission_log_loss(time):
    return duplex.up_log_loss(modes(FAILURES, REPAIRS, time, stays_down=True))


def mode(up):
    whole = ({"p1", "m1"} <= up) + ({"p2", "m2"} <= up)
    if whole:
        return "both" if whole == 2 else "shared" if {"p1", "p2", "s"} <= up else "one"
    return "crossed" if {unit[0] for unit in up} == {"p", "m", "s"} else "down"


def repaired(up):
    exceptions = {("m1",): "p1", ("m2",): "p2", ("p1",): "m1", ("p2",): "m2"}
    return exceptions.get(tuple(up - {"s"})) or next((u for u in UNITS if u not in up), None)


def all_32_states(repairs=REPAIRS):
    rates = np.zeros((32, 32))
    for source, up in enumerate(STATES):
        for unit in up:
            rates[source, STATES.index(up - {unit})] = FAILURES[0, "pms".index(unit[0])]
        if unit := repaired(up):
            rates[source, STATES.index(up | {unit})] = repairs[0, "pms".index(unit[0])]
    return rates


def by_mode(shares):
    modes = np.array([mode(up) for up in STATES])
    return [[shares[modes == name].sum() for name in duplex.MODES]]


def test_steady_state_against_all_32_states():
    expected = by_mode(exact_steady_state(all_32_states()))
    assert_allclose(modes(FAILURES, REPAIRS, None), expected, 1e-12)


def test_transient_against_all_32_states():
    expected = by_mode(exact_distribution(all_32_states(), 3, 40))
    assert_allclose(modes(FAILURES, REPAIRS, 3), expected, 1e-12)


def test_unrepaired_faults_equal_the_chain_without_repair():
    expected = modes(FAILURES, 0 * REPAIRS, 500)
    assert_allclose(modes(0 * FAILURES, REPAIRS, None, 500 * FAILURES), expected, 1e-12)


def test_reliability_with_repair_and_its_mean():
    rates = all_32_states()
    rates[[mode(up) == "down" for up in STATES]] = 0
    expected = by_mode(exact_distribution(rates, 1e4, 40))[0][-1]
    found = mission_log_loss(1e4)
    assert_allclose(failure(found), expected, 1e-11)
    mttf = duplex.mean_time_to_failure(FAILURES, REPAIRS)
    assert_allclose(mission_log_loss(mttf[0]), 1, 1e-8)


@pytest.mark.parametrize("slowdown", [1, 1.1, 2, 30])
@pytest.mark.parametrize("load", [0, 0.01, 0.5, 1.02, 1.9])
def test_no_split_beats_the_best(load, slowdown):
    tried = duplex.extra_response(load, slowdown, np.linspace(0, 1, 2001))[:, 1]
    best = duplex.extra_response(load, slowdown, duplex.best_split(load, slowdown))[1]
    assert best <= tried.min() * (1 + 1e-12)


def test_response_times_are_those_of_the_queues():
    def queue(share, time):
        return share * time / (1 - share * 0.4 * time)

    expected = [2 * queue(0.5, 1), queue(0.7, 1) + queue(0.3, 2), queue(1, 1), queue(1, 2), np.inf]
    assert_allclose(1 + duplex.extra_response(0.4, 2, 0.7), expected)


def test_a_light_load_loses_no_digits():
    one_half = np.array([0, 0, 1, 0, 0])
    lost = duplex.efficiency_log_loss(one_half, duplex.extra_response(1e-12, 1, 0.5))
    assert_allclose(lost, 0.5e-12, 1e-11)
