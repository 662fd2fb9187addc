"""Measures, resources and families against a literal reading of the keys."""

import math
import random

import numpy as np
import pytest

from optarch.kinds.deployment import model
from optarch.kinds.deployment.families import canonical
from optarch.measures.outages import FailureRate, FaultsTolerated
from optarch.measures.probabilities import Availability, Reliability
from optarch.numerics.diagrams.building import diagram_of
from tests.kinds.deployment.literal import Literal
from tests.kinds.deployment.samples import block_of, cloud, sample

WAYS = {"table": (5_000, 0), "shared sweep": (0, 10**6), "own sweep": (0, 0)}


def losses(monkeypatch, raw, rows, measure):
    """A row for each way to evaluate."""
    found = []
    for states, width in WAYS.values():
        monkeypatch.setattr(model, "MOST_STATES", states)
        monkeypatch.setattr(model, "MOST_SHARED_WIDTH", width)
        block = block_of(raw)
        found.append(measure.of(block, rows, block.spend(rows)))
    return np.array(found)


def small_designs(raw, rng, count=3):
    block, literal = block_of(raw), Literal(raw)
    rows = block.options()[rng.choices(range(block.option_count), k=30)]
    replicas = [literal.replicas(block.design(row)) for row in rows.tolist()]
    sizes = np.array([len(literal.units(each)) for each in replicas])
    picked = np.argsort(np.where(sizes <= 9, -sizes, sizes), kind="stable")[:count]
    return block, literal, rows[picked], [replicas[index] for index in picked]


def exactly(value):
    return pytest.approx(float(value), rel=1e-11, abs=0)


@pytest.mark.parametrize("seed", range(24))
def test_every_way_gives_every_measure(monkeypatch, seed):
    rng, rates = random.Random(seed), seed % 2 == 0
    raw = sample(rng, plain=not rates, negation=not rates)
    block, literal, rows, designs = small_designs(raw, rng)
    time = None if rates else 100
    measure = Availability() if rates else Reliability(time)
    downs = -np.expm1(-losses(monkeypatch, raw, rows, measure))
    cuts = 1 - losses(monkeypatch, raw, rows, FaultsTolerated())
    flows = losses(monkeypatch, raw, rows, FailureRate()) if rates else None
    for index, replicas in enumerate(designs):
        down, rate, cut = literal.figures(replicas, time)
        assert downs[:, index].tolist() == [exactly(down)] * 3
        assert cuts[:, index].tolist() == [cut] * 3
        assert not rates or flows[:, index].tolist() == [exactly(rate)] * 3
        assert block.spend(rows)[index].tolist() == literal.spend(replicas)
        structure, events = block.structure(rows[index], measure, np.zeros((1, 2)))
        assert -math.expm1(-diagram_of(structure).log_loss(events[None])[0]) == exactly(down)


@pytest.mark.parametrize("mttr", [1e-9, 1e-40, 1e9])
def test_precision_holds_near_0_and_near_1(monkeypatch, mttr):
    unit = {"mtbf": 1000, "mttr": mttr, "cost": 1, "load": 1}
    raw = {
        "kind": "deployment",
        "places": {"zone": {"copies": 3, **unit}, "host": {"in": "zone", **unit}},
        "services": {"db": {"count": 3, "per_place": 1, **unit}},
    }
    block, literal = block_of(raw), Literal(raw)
    rows = block.options().repeat(2, axis=0)
    down, rate, _ = literal.figures(literal.replicas(block.design(rows[0])))
    for loss in losses(monkeypatch, raw, rows, Availability())[:, 0]:
        assert (-math.expm1(-loss), math.exp(-loss)) == (exactly(down), exactly(1 - down))
    assert losses(monkeypatch, raw, rows, FailureRate())[:, 0].tolist() == [exactly(rate)] * 3


@pytest.mark.parametrize("seed", range(25))
def test_the_options_are_one_design_of_each_family(seed):
    raw = sample(random.Random(seed), most_options=120)
    block, literal = block_of(raw), Literal(raw)
    options = block.options()
    found = [literal.family(literal.replicas(block.design(row))) for row in options.tolist()]
    assert sorted(found) == sorted({literal.family(each) for each in literal.designs()})
    grid = block.layout.grid(options)
    assert np.array_equal(canonical(block.layout, grid), grid)


@pytest.mark.parametrize("seed", range(15))
def test_mending_and_moves_give_only_options(seed):
    block, rng = block_of(sample(random.Random(seed))), np.random.default_rng(seed)
    options = set(map(tuple, block.options().tolist()))
    rows = block.make_valid(rng.integers(block.sizes, size=(30, len(block.sizes))))
    for _ in range(4):
        assert set(map(tuple, rows.tolist())) <= options
        rows = block.moves(rows, rng)


def test_moves_reach_every_family():
    block, rng = block_of(cloud(2, 2, 2)), np.random.default_rng(0)
    rows, seen = block.options()[:1].repeat(40, axis=0), set()
    for _ in range(40):
        seen.update(map(tuple, (rows := block.moves(rows, rng)).tolist()))
    assert seen == set(map(tuple, block.options().tolist()))


def test_sixty_hosts_agree_with_a_decision_diagram():
    block, rng = block_of(cloud(3, 20, 12)), np.random.default_rng(0)
    rows = block.make_valid((rng.random((2, len(block.sizes))) < 0.06).astype(np.int64))
    totals = block.spend(rows)
    for row, loss in zip(rows, block.log_loss(rows, Availability(), totals), strict=True):
        structure, events = block.structure(row, Availability(), totals[:1])
        assert loss == exactly(diagram_of(structure).log_loss(events[None])[0])
