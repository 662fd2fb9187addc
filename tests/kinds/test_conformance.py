"""What the searches rely on, checked for every registered kind."""

import json
import pickle
from functools import cache

import numpy as np
import pytest

from optarch.blocks.shortcuts import Shortlist, Sum
from optarch.kinds.registry import block_class, kind_names
from optarch.numerics.arrays import cartesian
from optarch.numerics.dominance import nondominated_within
from optarch.problem.problem import Problem
from optarch.specs.base import rewrite, walk
from optarch.units.unit import Fallible
from tests.kinds.samples import Sampler, load_quietly, problem_of

SEEDS = range(6)
MOST_ROWS = 40
# Kinds that other tests register at run time are theirs to check.
KINDS = [kind for kind in kind_names() if block_class(kind).__module__.startswith("optarch.")]
every_kind = pytest.mark.parametrize(("kind", "seed"), [(k, s) for k in KINDS for s in SEEDS])


@cache
def sample(kind, seed):
    """A problem and its block of this kind. A kind that `Sampler` cannot make fails here."""
    sampler = Sampler(seed, (0.3, 3), extremes=seed % 3 == 2)
    measures = ["reliability", "availability", "efficiency"]
    problem = load_quietly(problem_of(getattr(sampler, kind)(), measures=measures))
    return problem, block_of(problem)


def block_of(problem):
    return problem.system.members[1].block


def some_options(block):
    options = block.options()
    return options[np.random.default_rng(0).permutation(len(options))[:MOST_ROWS]]


def log_losses(block, rows, extra=0.1):
    totals = block.spend(rows) + extra
    return np.column_stack([block.log_loss(rows, each, totals) for each in block.site.measures])


def no_more(first, second):
    return (first <= second * (1 + 1e-9)).all()


@every_kind
def test_options_are_distinct_counted_and_left_alone_by_repair(kind, seed):
    _, block = sample(kind, seed)
    options = block.options()
    assert options.shape == (block.option_count, len(block.sizes))
    assert len(set(map(tuple, options.tolist()))) == len(options)
    assert ((options >= 0) & (options < block.sizes)).all()
    assert np.array_equal(block.make_valid(options), options)


@every_kind
def test_any_cells_are_repaired_into_an_option(kind, seed):
    _, block = sample(kind, seed)
    cells = (np.random.default_rng(seed).random((200, len(block.sizes))) * block.sizes).astype(int)
    given = cells.copy()
    assert set(map(tuple, block.make_valid(cells).tolist())) <= set(
        map(tuple, block.options().tolist())
    )
    assert np.array_equal(cells, given)


@every_kind
def test_designs_and_genes_round_trip(kind, seed):
    problem, block = sample(kind, seed)
    for row in some_options(block).tolist():
        design = json.loads(json.dumps(block.design(row)))
        assert block.row(design) == row
        assert problem.decode(problem.encode({"b0": design}))["b0"] == design


@every_kind
def test_the_parts_list_adds_up_and_details_are_json(kind, seed):
    _, block = sample(kind, seed)
    rows = some_options(block)
    for row, spend in zip(rows.tolist(), block.spend(rows), strict=True):
        lines = [
            np.multiply(n, unit.spend(block.site.resources)) for _, n, unit in block.items(row)
        ]
        assert sum(lines, np.zeros(2)) == pytest.approx(spend)
        assert block.describe(row)
        json.dumps(block.details(row, spend[None]), allow_nan=False)


@every_kind
def test_a_batch_equals_single_rows(kind, seed):
    problem, block = sample(kind, seed)
    rows = some_options(block)
    fresh = block_of(Problem(problem.spec, problem.goals, problem.reading))
    singles = np.vstack([log_losses(fresh, row[None]) for row in rows])
    assert (singles >= 0).all()
    np.testing.assert_allclose(log_losses(block, rows), singles, rtol=1e-12)
    assert log_losses(block, rows[:0]).shape == (0, 3)


@every_kind
def test_a_better_part_never_lowers_a_monotone_block(kind, seed):
    problem, block = sample(kind, seed)
    rows = some_options(block)
    parts = [(at, spec) for at, spec in walk(problem.spec) if isinstance(spec, Fallible)]
    assert len(parts) > 1
    for at, part in parts[1:9] if block.promises.monotone else ():
        for better in (part.failing(0.5), part.repairing(0.5)):
            other = Problem(rewrite(problem.spec, {at: better}), problem.goals, problem.reading)
            assert no_more(log_losses(block_of(other), rows), log_losses(block, rows)), at


@every_kind
def test_a_greater_total_never_helps_and_matters_only_if_read(kind, seed):
    _, block = sample(kind, seed)
    rows = some_options(block)
    unread = [0.1 if index in block.reads else 9 for index in range(2)]
    assert no_more(log_losses(block, rows), log_losses(block, rows, 0.8))
    assert np.array_equal(log_losses(block, rows), log_losses(block, rows, unread))


@every_kind
def test_a_problem_survives_pickling(kind, seed):
    problem, _ = sample(kind, seed)
    genes = problem.sample(20)
    expected = problem.evaluate(genes)
    copy = pickle.loads(pickle.dumps(problem))
    assert copy.fingerprint == problem.fingerprint
    np.testing.assert_equal(copy.evaluate(genes), expected)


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
