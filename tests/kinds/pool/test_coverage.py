"""Coverage, failover and outages, against every state of the units written out."""

import math
import random
from itertools import product

import mpmath as mp
import numpy as np
import pytest

import optarch
from optarch.measures.outages import FailureRate, FaultsTolerated
from optarch.measures.probabilities import Availability, Reliability
from optarch.numerics.dominance import nondominated_within
from tests.kinds.pool.samples import sample
from tests.kinds.samples import load_quietly
from tests.kinds.single import near, refusal
from tests.numerics.chains import exact_distribution

pytestmark = pytest.mark.filterwarnings("ignore::optarch.InputWarning")


@pytest.fixture(autouse=True)
def many_digits():
    with mp.workdps(120):
        yield


def built(keys, objectives=("max availability",), **top):
    document = {"resources": ["cost", "load"], "mission_time": 100, "objectives": objectives}
    other = {"reliability": 1, "cost": 0, "load": 0}
    return load_quietly(document | {"blocks": {"it": keys, "other": other}} | top)


def loss(keys, row, measure, **top):
    block = built(keys, ["max reliability"], **top).system.members[0].block
    return measure.of(block, np.array([row]), np.zeros((1, 2)))[0]


def down(keys, row, measure, **top):
    return -math.expm1(-loss(keys, row, measure, **top))


def mixed_pool(seed):
    rng = random.Random(seed)
    parts = [
        {"name": name, "mtbf": 10 ** rng.uniform(2, 9), "mttr": rng.choice([1, 30])}
        | {"capacity": rng.choice([1, 2, 5])}
        for name in "abc"
    ]
    row = [rng.randint(1, 2), rng.randint(0, 2), rng.randint(0, 2)]
    units = [part for part, count in zip(parts, row, strict=True) for _ in range(count)]
    keys = {
        "parts": parts,
        "need": rng.randint(1, sum(unit["capacity"] for unit in units)),
        "coverage": rng.choice([0, 0.5, 0.75, 1]),
        "failover": rng.choice([0, 0.01]),
    }
    return keys | rng.choice([{}, {"recovery": 0}, {"recovery": 3}]), row, units


def capacity(units, working):
    return sum(unit["capacity"] for unit, works in zip(units, working, strict=True) if works)


@pytest.mark.parametrize("seed", range(25))
def test_reliability_sums_the_states_with_no_uncovered_failure(seed):
    keys, row, units = mixed_pool(seed)
    chances = [mp.exp(-100 / mp.mpf(unit["mtbf"])) for unit in units]
    up = mp.fsum(
        mp.fprod(p if w else keys["coverage"] * (1 - p) for p, w in zip(chances, s, strict=True))
        for s in product([0, 1], repeat=len(units))
        if capacity(units, s) >= keys["need"]
    )
    assert down(keys, row, Reliability(100)) == near(float(1 - up))


@pytest.mark.parametrize("seed", range(40))
def test_the_long_run_counts_each_failure_of_each_state(seed):
    keys, row, units = mixed_pool(seed)
    c, need = mp.mpf(keys["coverage"]), keys["need"]
    chances = [1 / (1 + mp.mpf(unit["mttr"]) / unit["mtbf"]) for unit in units]
    up = stopped = outages = 0
    cut = len(units)
    for state in product([0, 1], repeat=len(units)):
        if capacity(units, state) < need:
            cut = min(cut, state.count(0))
            continue
        chance = mp.fprod(p if w else 1 - p for p, w in zip(chances, state, strict=True))
        up += chance
        for unit in (unit for unit, works in zip(units, state, strict=True) if works):
            flow, recovery = chance / unit["mtbf"], keys.get("recovery", unit["mttr"])
            if capacity(units, state) - unit["capacity"] < need:
                outages += flow
            else:
                stopped += flow * (c * keys["failover"] + (1 - c) * recovery)
                outages += flow * (c * (keys["failover"] > 0) + (1 - c) * (recovery > 0))
    assert down(keys, row, Availability()) == near(float(1 - up / (1 + stopped)))
    assert loss(keys, row, FailureRate()) == near(float(outages / up))
    assert loss(keys, row, FaultsTolerated()) == 1 - cut


@pytest.mark.parametrize("repaired", [False, True])
@pytest.mark.parametrize("dormancy", [0, 1e-9, 0.3, 1])
@pytest.mark.parametrize(("mtbf", "coverage"), [(60, 0.75), (1e7, 1), (1e5, 0.5), (900, 0)])
def test_spares_follow_the_chain_written_out(mtbf, coverage, dormancy, repaired):
    keys = {"count": 7, "need": 2, "crews": 2, "dormancy": dormancy, "coverage": coverage}
    keys |= {"common_cause": 1e-30, "mtbf": mtbf, "mttr": 4}
    rates = np.zeros((7, 7))
    for failed in range(6):
        rate = (2 + dormancy * (5 - failed)) / mtbf
        rates[failed, failed + 1] += coverage * rate
        rates[failed, 6] += (1 - coverage) * rate
        rates[failed, failed - 1] += repaired * min(failed, 2) / 4
    expected = exact_distribution(rates, 100)[6] + 1e-30 * 100 / mtbf
    assert down(keys, [7], Reliability(100, repaired), mission_repair=repaired) == near(expected)


def test_a_broken_switch_leaves_no_spares():
    keys = {"count": 3, "dormancy": 0, "switch": 0.9, "coverage": 0.8, "mtbf": 100}
    expected = math.exp(-1) * (1 + 0.9 * (0.8 + 0.8**2 / 2))
    assert 1 - down(keys, [3], Reliability(100)) == near(expected)


def test_two_processors_are_best_where_each_failure_stops_them():
    keys = {"count": "1..8", "crews": 1, "coverage": "98%", "failover": "10 s", "recovery": "5 min"}
    [best] = optarch.solve(built(keys | {"mtbf": 6000, "mttr": 1})).designs
    assert best.design["it"] == 2


def test_a_pool_that_needs_nothing_never_fails():
    keys = {"count": 3, "need": 0, "common_cause": 0.5, "coverage": 0.5, "mtbf": 10, "mttr": 1}
    assert [loss(keys, [3], m) for m in (Reliability(9), Availability(), FailureRate())] == [0] * 3


def test_a_wide_pool_matches_its_binomial():
    parts = [{"name": name, "reliability": 0.9} for name in "abc"]
    expected = mp.betainc(101, 400, 0, mp.mpf("0.1"), regularized=True)
    keys = {"parts": parts, "count": 500, "need": 400}
    assert down(keys, [150, 250, 100], Reliability(1)) == near(float(expected))


class Unlimited:
    def affordable(self, spend):
        return np.arange(len(spend))

    def undominated(self, spend, dominance_keys, groups):
        return nondominated_within(np.hstack([spend, dominance_keys]), groups)


def shortlist_keeps_the_front(seed):
    """Whether the pool had a shortlist. Equal prices leave the whole choice to its keys."""
    rng = random.Random(seed)
    while len((keys := sample(rng)).get("parts", ())) < 3 or "mix" in keys:
        pass
    keys["parts"] = [part | {"cost": 1, "load": 0, "owned": 0} for part in keys["parts"]]
    aims = ["max reliability", "max availability", "max availability"]
    aims = rng.sample([*aims, "min failure_rate", "max faults_tolerated"], rng.randint(1, 2))
    try:
        block = built(keys, sorted(set(aims))).system.members[0].block
    except optarch.InputError:
        return False
    shortcut = block.shortcut()
    if (shortcut := getattr(shortcut, "otherwise", shortcut)) is None:
        return False
    totals = np.array([0, rng.choice([0, 1, 2.5])])

    def table(rows):
        each = [m.of(block, rows, totals + 0 * block.spend(rows)) for m in block.site.measures]
        return np.column_stack([block.spend(rows), *each])

    every, kept = table(block.options()), table(shortcut.build(Unlimited()))[:, None]
    no_worse = (kept <= every) | np.isclose(kept, every, rtol=1e-11, atol=0)
    assert no_worse.all(axis=2).any(axis=0).all(), (seed, keys, aims)
    return True


def test_shortlists_keep_the_front(monkeypatch):
    monkeypatch.setattr("optarch.kinds.pool.shortlist.FEWEST_FOR_FLOORS", 0)
    assert sum(map(shortlist_keeps_the_front, range(60))) > 20


@pytest.mark.parametrize("aim", ["min failure_rate", "max availability", "max reliability"])
def test_floors_drop_most_mixes_and_none_that_could_win(aim):
    rng = random.Random(1)
    parts = [
        {"name": name, "mtbf": rng.randint(2000, 9000), "mttr": rng.randint(2, 20)}
        | {"cost": rng.randint(1, 9), "capacity": rng.choice([1, 2])}
        for name in "abcdef"
    ]
    keys = {"parts": parts, "count": "1..10", "need": 3, "coverage": 0.7, "common_cause": 0.01}
    block = built(keys, [aim]).system.members[0].block
    [measure] = [m for m in block.site.measures if m.name in aim]
    every, kept = block.options(), block.shortcut().build(Unlimited())

    def front(rows):
        table = np.column_stack([block.spend(rows), measure.of(block, rows, block.spend(rows))])
        return np.unique(table[nondominated_within(table, np.zeros(len(rows), int))], axis=0)

    assert len(kept) < len(every) / 2
    np.testing.assert_allclose(front(kept), front(every), rtol=1e-12)


def test_a_long_catalogue_comes_down_to_the_parts_that_none_beats():
    parts = [{"name": f"p{i}", "reliability": 0.9 - i / 1000, "cost": 5 + i} for i in range(300)]
    parts[150] |= {"cost": 1}
    kept = built({"parts": parts, "need": 2}).system.members[0].block.shortcut().build(Unlimited())
    assert np.flatnonzero(kept.any(axis=0)).tolist() == [0, 150]


RATED = {"count": "1..3", "mtbf": 1000, "mttr": 1}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (RATED | {"switch": 0.9}, "those of 'it' all run"),
        (RATED | {"switch": 0.9, "dormancy": 0}, "switch of 'it' has a model for reliability"),
        ({"count": 2, "availability": 0.9, "failover": 1}, "failover follows each failure"),
        (RATED | {"need": "majority", "capacity": 2}, "counts units"),
    ],
)
def test_keys_without_a_model_are_refused(keys, words):
    assert words in refusal(keys)


def test_a_curve_that_has_no_model_is_left_out():
    result = optarch.evaluate(built(RATED | {"coverage": 0.9}), {"it": 2}, at=[1])
    assert "availability" not in result.designs[0].curves
    assert "in the long run only" in result.notes[0]


def test_unused_repair_times_are_pointed_out():
    document = {"mission_time": 100, "blocks": {"it": RATED}, "objectives": ["max reliability"]}
    with pytest.warns(optarch.InputWarning, match="blocks.it: .* 'mission_repair: true'"):
        optarch.load(document)
    both = optarch.load(document, constraints=["availability >= 0.5"])
    assert "mission_repair" in optarch.evaluate(both, {"it": 2}).notes[0]
    assert not optarch.evaluate(both, {"it": 1}).notes
