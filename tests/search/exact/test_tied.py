"""The search of tied blocks, and each of its bounds, against brute force."""

import itertools
import math

import numpy as np
import pytest

import optarch
from optarch.blocks.promises import Promises
from optarch.blocks.shortcuts import Carrier
from optarch.kinds.pool.block import Pool
from optarch.numerics.arrays import cartesian
from optarch.numerics.likely_states import likely_capacities, likely_states
from optarch.search.exact import work_limit
from optarch.search.exact.engine import prove
from optarch.search.exact.tied import levels
from optarch.search.exact.tied.allowance import Allowance, Axis
from optarch.search.exact.tied.rest import Rest
from optarch.search.exact.tied.shortfall import Shortfall
from optarch.search.request import Request
from optarch.testing.searches import check_proofs, every_shortcut
from tests.conftest import ROOT
from tests.search.exact.test_brute_force import check_front, check_gap, check_solve
from tests.search.exact.tied_problems import tied_problem


@pytest.mark.parametrize("seed", range(45))
def test_a_proof_agrees_with_brute_force(seed, monkeypatch):
    problem = tied_problem(seed, most_designs=8_000)
    values = problem.row_values(problem.system.options())
    monkeypatch.setattr(levels, "INTERVALS", 40)
    monkeypatch.setattr(levels, "MOST_POINTS", 4_000 if seed % 3 else 0)
    with every_shortcut():
        check_solve(problem, values)
        check_front(problem, values)
        for work in (30_000, 90_000) if seed % 2 else ():
            monkeypatch.setattr(work_limit, "MOST_WORK", work)
            check_gap(problem, values)


@pytest.mark.parametrize("seed", range(10))
def test_likely_states_are_those_above_the_threshold(seed):
    rng = np.random.default_rng(seed)
    counts, losses = rng.integers(0, 5, (6, 4)), 10.0 ** rng.uniform(-5, 0, 4)
    least, capacities = 10.0 ** rng.uniform(-12, -1, 6), rng.integers(1, 4, 4) * 1.0
    owners, working, chances, omitted = likely_states(counts, losses, least)
    merged = likely_capacities(counts, losses, 0 * least, capacities, np.array([1, 0, 0, 0]))
    for design, row in enumerate(counts):
        states = np.array(list(np.ndindex(*row + 1)))
        ways = np.vectorize(math.comb)(row, states)
        each = (ways * np.exp(-losses * states) * (-np.expm1(-losses)) ** (row - states)).prod(1)
        likely = each > least[design]
        assert sorted(working[owners == design].tolist()) == states[likely].tolist()
        assert sorted(chances[owners == design]) == pytest.approx(sorted(each[likely]), rel=1e-12)
        assert omitted[design] == pytest.approx(each[~likely].sum(), rel=1e-12, abs=0)
        short = merged.chances[(merged.owners == design) & (merged.carried < 5)].sum()
        assert short == pytest.approx(each[(states @ capacities < 5) | (states[:, 0] < 1)].sum())


@pytest.mark.parametrize("seed", range(10))
def test_the_bound_on_the_rest_lies_under_every_design(seed):
    rng = np.random.default_rng(seed)
    tables = [np.column_stack([rng.integers(0, 9, (5, 2)), rng.random(5) ** 9]) for _ in range(4)]
    prices, loads, losses = np.vstack(tables).T
    rest = Rest(prices, loads, losses, np.arange(0, 20, 5), rng.uniform(0.2, 3))
    designs = np.array([sum(picks) for picks in itertools.product(*tables)])
    bounds = rest.least_loss(np.arange(33.0), np.arange(33.0))
    at = designs[:, 1].astype(int), designs[:, 0].astype(int)
    assert (bounds[at] <= designs[:, 2] * (1 + 1e-12)).all()
    assert bounds[-1, -1] == pytest.approx(designs[:, 2].min(), rel=1e-12)


@pytest.mark.parametrize("seed", range(100, 130))
def test_no_start_of_a_design_within_its_allowance_is_dropped(seed):
    """The allowance is just what a few designs need, so the bounds have no room to hide in."""
    rng, system = np.random.default_rng(seed), tied_problem(seed, most_designs=10**9).system
    block = next(member.block for member in system.members if member.name == "computer")
    if not isinstance(carrier := block.shortcut(), Carrier) or len(block.reads) != 1:
        return
    rows = cartesian([counts[:, None] for counts in carrier.counts])
    rows = block.make_valid(rows[rng.integers(len(rows), size=60)])
    most = (rows @ carrier.capacities).max() - carrier.demand.fixed
    steps, measure = np.linspace(0, max(most, 1), 12), rng.choice(system.site.measures)
    level = rng.integers(12, size=len(rows))
    losses = measure.of(block, rows, np.outer(steps[level], np.eye(3)[min(block.reads)]))
    rows, level, losses = (each[np.isfinite(losses)] for each in (rows, level, losses))
    prices = [carrier.price_list.of(*cell)[:, 0] for cell in enumerate(carrier.counts)]
    axis = Axis(0, (sum(map(max, prices)) + 1) / 50, 50)
    allowed = np.full((12, 50), -np.inf)
    np.maximum.at(allowed, (level, axis.cells(block.spend(rows)[:, 0])), losses * (1 + 1e-9))
    allowed = np.maximum.accumulate(allowed[:, ::-1], axis=1)[:, ::-1]
    shortfall = Shortfall(carrier, measure, work_limit.WorkLimit(Request("solve")))
    order = np.lexsort((rng.random(len(prices)), carrier.capacities > 0)).tolist()
    amounts = (carrier.demand.fixed + steps) * (1 - 1e-9)
    allowance = Allowance(shortfall, prices, axis, allowed, amounts, order)
    for depth in range(len(order)):
        fixed = np.isin(np.arange(len(order)), order[: depth + 1])
        for some, stairs in shortfall.staircases(rows * fixed, fixed, np.zeros(len(rows))):
            spent = block.spend(rows[some] * fixed)[:, 0]
            assert allowance.judge(depth, stairs, spent)[0].all()


def test_a_reader_that_promises_nothing_is_still_proved(monkeypatch):
    """This pool is most reliable at one load in the middle, so less load is not always better."""

    def compute(self, rows, measure, totals):
        return (1 + (totals[:, 1] - 5) ** 2 * bool(self.reads)) * 0.1 / rows.sum(axis=1)

    monkeypatch.setattr(Pool, "compute", compute)
    monkeypatch.setattr(Pool, "declare", lambda self: Promises())
    parts = [{"name": f"p{n}", "reliability": 0.9, "cost": n, "load": n} for n in (1, 2, 3)]
    reader = {"need": "load", "count": "1..3", "reliability": 0.9, "cost": 1}
    blocks = {name: {"parts": parts, "count": "1..2"} for name in "ab"} | {"reader": reader}
    problem = optarch.load(
        {"resources": ["cost", "load"], "blocks": blocks}, objectives="max reliability"
    )
    check_proofs(problem)
    assert optarch.solve(problem).designs[0].metrics["load"] == 5


def test_the_bundled_computer_of_real_size_is_proved_in_both_forms():
    path = ROOT / "problems" / "flight-computer.yaml"
    best = optarch.solve(path, "exact")
    metrics = best.designs[0].metrics
    limit = f"unavailability <= {metrics['unavailability']!r}"
    cheapest = optarch.solve(optarch.load(path, objectives="min cost", constraints=limit), "exact")
    assert (best.status, cheapest.status) == ("optimal", "optimal")
    assert cheapest.designs[0].metrics == metrics


def test_a_search_that_cannot_list_its_blocks_still_gives_a_design(monkeypatch):
    monkeypatch.setattr(work_limit, "MOST_WORK", 1)
    problem = optarch.load(optarch.generate("series", 10, parts=20))
    result = prove(problem, Request("solve"))
    assert (result.status, result.designs[0].feasible) == ("feasible", True)
