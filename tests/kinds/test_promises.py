"""Promises are never inherited, and the conformance checks catch those that are false."""

import itertools
import math

import numpy as np
import pytest

import optarch
from optarch.kinds import registry
from optarch.kinds.pool.block import Pool
from optarch.testing import check_blocks

COVERAGE = 0.99
FAILS = {"frail": 0.4, "plain": 0.3, "fair": 0.2, "good": 0.05, "best": 0.002}


class Covered(Pool):
    """A pool in which one failure in a hundred takes all down, so that more units can do harm."""

    def compute(self, rows, measure, totals):
        fails = -np.expm1(-np.array([part.log_loss(measure) for part in self.parts]))
        none_uncovered = ((1 - (1 - COVERAGE) * fails) ** rows).prod(axis=1)
        return -np.log(none_uncovered - ((COVERAGE * fails) ** rows).prod(axis=1))


class Boastful(Covered):
    def declare(self):
        return optarch.Promises(shortcut=True)


class Contrary(Pool):
    def declare(self):
        return optarch.Promises(monotone=True)

    def compute(self, rows, measure, totals):
        return 1 / super().compute(rows, measure, totals)


class Careless(Pool):
    def simulate(self, row, measure, runs, rng):
        return self.parts[0].draw(measure, runs, rng)


@pytest.fixture(autouse=True)
def _kinds(monkeypatch):
    monkeypatch.setattr(registry, "_kinds", dict(registry._kinds))
    for kind in (Covered, Boastful, Contrary, Careless):
        optarch.register_block(kind.__name__.lower(), kind)


def problem(kind, count, fails=FAILS, **keys):
    parts = [
        {"name": name, "failure_probability": chance, "cost": 1 + index}
        for index, (name, chance) in enumerate(fails.items())
    ]
    block = {"kind": kind, "count": count, "parts": parts}
    return {"blocks": {"units": block}, "objectives": ["min unreliability"]} | keys


def test_a_subclass_does_not_inherit_its_bases_proof():
    loaded = optarch.load(problem("covered", "1..12"))
    block = loaded.system.members[0].block
    assert block.option_count > 5_000
    assert block.promises == optarch.Promises()
    best = min(
        1 - math.prod(1 - (1 - COVERAGE) * q for q in mix) + math.prod(COVERAGE * q for q in mix)
        for count in range(1, 13)
        for mix in itertools.combinations_with_replacement(FAILS.values(), count)
    )
    result = optarch.solve(loaded)
    assert result.status == "optimal"
    assert result.designs[0].metrics["unreliability"] == pytest.approx(best, rel=1e-9)


def test_a_setting_that_a_kind_does_not_declare_is_refused():
    block = {"kind": "covered", "parts": [{"name": "u", "mtbf": 1000, "mttr": 5}]}
    document = {"blocks": {"units": block}, "objectives": "max reliability", "mission_time": 100}
    with pytest.raises(optarch.InputError, match="no model for mission_repair"):
        optarch.load(document | {"mission_repair": True})


def test_a_subclass_does_not_inherit_its_bases_simulator():
    with pytest.raises(optarch.InputError, match="no simulator"):
        optarch.simulate(problem("covered", "2..2"))


def test_an_honest_kind_passes():
    check_blocks(problem("covered", "1..4"))


@pytest.mark.parametrize(
    ("kind", "words"),
    [("boastful", "optimal|nothing as good"), ("contrary", "monotone"), ("careless", "simulated")],
)
def test_a_false_promise_or_simulator_is_caught(kind, words):
    # To a plain pool, a good unit and a poor one beat two middling ones; with coverage they lose.
    parts = [
        {"name": name, "failure_probability": chance, "cost": cost}
        for name, chance, cost in [("a", 0.001, 5), ("b", 0.5, 1), ("c", 0.03, 3), ("d", 0.8, 0)]
    ]
    document = problem(kind, 2, objectives=["min unreliability", "min cost"])
    document["blocks"]["units"]["parts"] = parts
    with pytest.raises(AssertionError, match=words):
        check_blocks(document)
