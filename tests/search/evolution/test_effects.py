"""The effects that `hybrid` infers from the tables, against evaluating every move."""

import numpy as np
import pytest

import optarch
from experiments import invented_problems as invented
from optarch.search.evolution.hybrid.descent import descend, moves_from
from optarch.search.evolution.hybrid.effects import can_infer, inferred_effects, measured_effects
from optarch.search.evolution.run.run import Run
from optarch.search.evolution.run.space import SearchSpace
from optarch.search.request import Request
from tests.conftest import ROOT
from tests.search.exact.small_problems import small_problem


def run_on(problem, box="grey"):
    space = SearchSpace(optarch.load(problem), box)
    space.count = 10**9  # A small space would end the run once it was used up.
    return Run(space, Request("solve", budget=10**6))


def both_ways(run):
    """The inferred effects of a random design's moves, the measured ones, and the share spent."""
    starts = run.evaluate(run.sample(20))
    centre = starts[starts.values[:, : run.goals.columns.additive].sum(axis=1).argmin()]
    moves = moves_from(run, centre, 16)
    singles = moves.singles(*moves.all())
    inferred, seen = inferred_effects(run, centre, singles)
    width = run.goals.columns.additive
    measured = measured_effects(run, centre, singles)[0]
    return inferred[:, :width], measured[:, :width], len(seen) / max(len(singles), 1)


def twelve_nines():
    parts = [{"name": f"p{i}", "failure_probability": 10.0**-i, "cost": i} for i in (4, 5, 6)]
    return {"blocks": {name: {"parts": parts, "count": "3..9"} for name in "abc"}}


@pytest.mark.parametrize(
    "problem",
    [
        ROOT / "problems" / "fyffe.yaml",
        ROOT / "problems" / "feng" / "s9-10x4.yaml",
        optarch.generate("mesh", 12, seed=11),  # A link may be left out altogether.
        invented.network_choices(2, seed=11),
        twelve_nines() | {"objectives": ["max reliability"], "constraints": ["cost <= 60"]},
    ],
    ids=["series", "network", "mesh", "choices of networks", "twelve nines"],
)
def test_a_few_evaluations_give_the_effect_of_every_move(problem):
    inferred, measured, share = both_ways(run_on(problem))
    rounding = 1e-14 * np.abs(measured[np.isfinite(measured[:, -1]), -1]).max()
    np.testing.assert_allclose(inferred, measured, rtol=1e-6, atol=rounding)
    assert share < 0.35


def test_what_is_inferred_is_what_is_measured_on_problems_that_mix_the_kinds():
    runs = [run for seed in range(60) if can_infer(run := run_on(small_problem(seed, 1500)[0]))]
    assert len(runs) > 10
    for run in runs:
        inferred, measured, _ = both_ways(run)
        finite = np.isfinite(measured)
        np.testing.assert_allclose(inferred[finite], measured[finite], rtol=1e-5, atol=1e-12)


def test_a_block_whose_moves_lie_off_its_line_has_them_all_evaluated():
    run = run_on(ROOT / "problems" / "fyffe.yaml")
    run.space.table.values[:, 0] **= 2
    inferred, measured, share = both_ways(run)
    np.testing.assert_allclose(inferred, measured, rtol=1e-6)
    assert share > 0.9


def test_nothing_is_inferred_where_the_tables_do_not_tell_all():
    plain = optarch.generate("series", 4, seed=11)
    assert can_infer(run_on(plain))
    assert not can_infer(run_on(plain, "black"))
    assert not can_infer(run_on(invented.hidden_weight(4, seed=11)[0]))
    assert not can_infer(run_on(optarch.generate("deceptive", 6, seed=11)))
    assert not can_infer(run_on(optarch.generate("hardware-software", 4, seed=11)))


def test_a_design_far_over_the_limits_is_mended_in_a_few_steps():
    run = run_on(ROOT / "problems" / "feng" / "s9-10x4.yaml")
    end = descend(run, run.evaluate(run.sizes - 1), 16)
    assert end.violation[0] == 0
    assert run.evaluations < 1000
