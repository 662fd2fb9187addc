"""The shipped conformance checks, over every registered kind."""

import random
from functools import cache

import numpy as np
import pytest

from optarch.blocks.shortcuts import Shortlist, Sum
from optarch.numerics.arrays import cartesian
from optarch.numerics.dominance import nondominated_within
from optarch.testing import check_blocks
from tests.differential import problems
from tests.kinds.samples import Sampler, load_quietly, problem_of


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("kind", problems.KINDS)
def test_a_kind_conforms(kind, seed):
    rng = random.Random(seed)
    measures = ["availability"] + ["reliability", "efficiency"] * (kind != "safety")
    while True:
        document = problem_of(problems.block(rng, kind, depth=1), measures=measures)
        problem = load_quietly(document | {"objectives": [*document["objectives"], "min cost"]})
        if problem.system.option_count <= problems.MOST_DESIGNS:
            break
    # tests/simulation holds each simulator to its formulas at length.
    check_blocks(problem, simulate=seed < 2)


@cache
def sample(kind, seed):
    """A problem and its block of this kind. A kind that `Sampler` cannot make fails here."""
    sampler = Sampler(seed, (0.3, 3), extremes=seed % 3 == 2)
    measures = ["reliability", "availability", "efficiency"]
    problem = load_quietly(problem_of(getattr(sampler, kind)(), measures=measures))
    return problem, block_of(problem)


def block_of(problem):
    return problem.system.members[1].block


def log_losses(block, rows, extra=0.1):
    totals = block.spend(rows) + extra
    return np.column_stack([block.log_loss(rows, each, totals) for each in block.site.measures])


def no_more(first, second):
    return (first <= second * (1 + 1e-9)).all()


def structured(shape):
    blocks = (
        sample(kind, seed)[1]
        for kind in ("pool", "multiprocessor", "layered")
        for seed in range(30)
    )
    found = [(block, block.shortcut()) for block in blocks]
    found = [(block, shortcut) for block, shortcut in found if isinstance(shortcut, shape)]
    assert len(found) > 5
    return found


def assert_keeps_the_front(block, kept):
    """Each option is matched or beaten by one that was kept."""
    every, best = (
        np.hstack([block.spend(r), log_losses(block, r)]) for r in (block.options(), kept)
    )
    assert (best[:, None] <= every * (1 + 1e-9)).all(axis=2).any(axis=0).all()


def test_a_sums_terms_give_the_options_their_spend_and_floors():
    for block, shortcut in structured(Sum):
        terms = shortcut.terms
        rows = cartesian([term.rows for term in terms])
        picks = cartesian([np.arange(len(term.rows))[:, None] for term in terms])
        spend, floors, dominance_keys = (
            sum(getattr(term, key)[pick] for term, pick in zip(terms, picks.T, strict=True))
            for key in ("spend", "floors", "dominance_keys")
        )
        assert np.array_equal(rows, block.options())
        np.testing.assert_allclose(spend, block.spend(rows))
        assert no_more(floors, log_losses(block, rows))
        kept = Unlimited().undominated(spend, dominance_keys, np.zeros(len(rows), dtype=int))
        assert_keeps_the_front(block, rows[kept])


class Unlimited:
    def affordable(self, spend):
        return np.arange(len(spend))

    def undominated(self, spend, dominance_keys, groups):
        return nondominated_within(np.hstack([spend, dominance_keys]), groups)


def test_a_shortlist_keeps_the_front():
    for block, shortcut in structured(Shortlist):
        assert_keeps_the_front(block, shortcut.build(Unlimited()))
