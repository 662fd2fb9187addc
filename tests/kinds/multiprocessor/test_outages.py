"""Failure rates, cuts, states and large designs, against a list of every state."""

import itertools
import math
import random

import numpy as np
import pytest

import optarch
from optarch.kinds.multiprocessor import contention, throughput
from optarch.kinds.multiprocessor.model import Group
from optarch.kinds.multiprocessor.table import throughputs
from optarch.measures.outages import FailureRate, FaultsTolerated
from optarch.measures.probabilities import Availability, Reliability
from optarch.numerics.counts import Counts
from optarch.numerics.limits import OutOfReachError
from optarch.testing.searches import every_shortcut
from tests import reference


def machine(seed, types=3, most=2):
    """A multiprocessor of fixed counts, as a file writes it."""
    rng = random.Random(seed)
    scale, shares = rng.choice([1e-7, 1e-4, 1e-2]), rng.choice([[0], [0.1, 0.3], [0, 0.2, 0.9]])

    def group(name, **keys):
        rate = scale * rng.choice([0, 1, 1, 2, 5])
        return {"name": name, "failure_rate": rate, "mttr": rng.choice([2, 9]), "cost": 1} | keys

    processors = [
        group(f"cpu{i}", count=rng.randint(not i, most), speed=rng.choice([1, 5, 7]))
        | {"bus_share": rng.choice(shares), "need": int(rng.random() < 0.15)}
        for i in range(types)
    ]
    capacity = sum(each["count"] * each["speed"] for each in processors)
    return {
        "kind": "multiprocessor",
        "processors": processors,
        "buses": group("bus", count=rng.randint(1, 3), need=rng.choice([0, 1, 1])),
        "memory": group("ram", count=rng.randint(2, 3), need=rng.choice([1, 2])),
    } | rng.choice([{}, *({"demand": share * capacity} for share in (0, 0.2, 0.4, 0.6))])


def built(raw):
    document = {"blocks": {"m": raw}, "mission_time": 20, "objectives": ["max availability"]}
    block = optarch.load(document).system.members[0].block
    return block, block.options(), np.zeros((1, 1))


def every_state(raw):
    """The groups, and each state's chance, throughput and whether it is up."""
    groups, states = [raw["buses"], raw["memory"], *raw["processors"]], {}
    for state in itertools.product(*(range(group["count"] + 1) for group in groups)):
        chance = 1.0
        for group, working in zip(groups, state, strict=True):
            odds, count = group["failure_rate"] * group["mttr"], group["count"]
            chance *= math.comb(count, working) * odds ** (count - working) / (1 + odds) ** count
        carried = float(reference.throughput(raw["processors"], state[2:], min(state[:2])))
        needs = all(n >= group["need"] for n, group in zip(state, groups, strict=True))
        up = needs and any(state[2:]) and carried >= raw.get("demand", 0) * (1 - 1e-9)
        states[state] = chance, carried, up
    return groups, states


@pytest.mark.parametrize("seed", range(30))
def test_outages_cuts_and_states_match_a_list_of_all_states(seed):
    raw = machine(seed)
    (groups, states), (block, rows, totals) = every_state(raw), built(raw)
    flow, cut = 0.0, math.inf
    for state, (chance, _, up) in states.items():
        if chance and not up:
            cut = min(cut, rows.sum() - sum(state))
        for index, (group, working) in enumerate(zip(groups, state, strict=True)):
            repairs = (group["count"] - working) / group["mttr"]
            for step, rate in ((-1, working * group["failure_rate"]), (1, repairs)):
                after = (*state[:index], working + step, *state[index + 1 :])
                flow += chance * rate * bool(up and rate and not states[after][2])
    available = sum(chance for chance, _, up in states.values() if up)
    rate = block.failure_rate(rows, FailureRate(), totals)[0]
    assert rate == pytest.approx(flow / available if available else math.inf, rel=1e-9, abs=0)
    assert block.smallest_cut(rows, FaultsTolerated(), totals)[0] == cut
    found = block.states(rows[0].tolist(), Availability(), totals)
    mean = sum(chance * carried for chance, carried, _ in states.values())
    assert found["mean_performance"] == pytest.approx(mean, rel=1e-9)
    buses = np.bincount([state[0] for state in states], [each[0] for each in states.values()])
    assert found["working"]["bus"] == pytest.approx(buses, rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(25))
def test_leaving_out_unlikely_states_keeps_every_digit(seed, monkeypatch):
    raw = machine(seed, types=5, most=5)
    raw["demand"] = raw.get("demand", 9)
    raw["processors"][0]["bus_share"] = 0.15
    for measure in (Availability(), Reliability(20)):
        with every_shortcut():
            block, rows, totals = built(raw)
            quick = block.compute(rows, measure, totals)
        monkeypatch.setattr(contention, "ALWAYS_SUMMED", math.inf)
        monkeypatch.setattr(throughput, "ALWAYS_TABULATED", math.inf)
        assert quick == pytest.approx(
            built(raw)[0].compute(rows, measure, totals), rel=1e-11, abs=0
        )


def groups_of(most, *shares):
    return [Group(Counts(0, most), 0, 10.0 * (i + 1), share) for i, share in enumerate(shares)]


def test_polynomials_give_the_throughput_of_the_table_and_its_bounds_hold(monkeypatch):
    monkeypatch.setattr(throughput, "ALWAYS_TABULATED", 0)
    groups = groups_of(4, 0.05, 0, 0.3, 0.9)
    every, states = throughput.Throughput(groups, 3), np.array(list(np.ndindex(5, 5, 5, 5)))
    for channels in np.arange(4)[:, None]:
        table = throughputs(groups, int(channels[0])).ravel()
        assert every.at(states, channels.repeat(len(states))) == pytest.approx(table, rel=1e-12)
        assert (table <= every.ceilings(states[-1], channels)).all()
        assert (states @ every.least_speeds(states[-1], channels)[0] <= table * (1 + 1e-12)).all()


@pytest.mark.skipif(np.finfo(np.longdouble).maxexp <= 1024, reason="no extended floats here")
def test_hundreds_of_processors_from_a_vast_catalogue():
    vast = throughput.Throughput(groups_of(9999, 0.01, 0.02), 4)
    found = vast.at(np.array([[150, 90]]), np.array([4]))
    assert found == pytest.approx(throughputs(groups_of(150, 0.01, 0.02), 4)[150, 90], rel=1e-11)
    with pytest.raises(OutOfReachError, match="too many for one bus"):
        vast.at(np.array([[9000, 9000]]), np.array([4]))
