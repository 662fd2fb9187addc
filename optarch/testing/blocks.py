"""What the searches rely on in a kind of block."""

import json
import pickle
from collections.abc import Callable
from operator import methodcaller
from typing import Any

import numpy as np

from optarch.blocks.base import Block, Child
from optarch.kinds.registry import build_block
from optarch.numerics.arrays import Floats, Ints, row_keys
from optarch.numerics.probability import failure
from optarch.problem.loading import Source, load
from optarch.problem.problem import Problem
from optarch.simulation.counting import count_failures, interval
from optarch.simulation.trial import CannotSimulateError
from optarch.specs.base import rewrite, walk
from optarch.testing.searches import check_proofs, require
from optarch.units.unit import Fallible

_MOST_ROWS = 40
_MOST_UNITS = 8
_RUNS = 20_000
_BEYOND_CHANCE = 1 - 1e-7


def check_blocks(problem: Source, *, simulate: bool = True) -> None:
    """Hold each block of a small problem to the contract of a kind, and to its own promises.

    The checks use the measures that the problem's objectives and constraints name. They list every
    design, so keep the counts small. Simulation can tell a wrong formula only if units fail often.

    Args:
        problem: Anything that `load` takes.
        simulate: Whether to hold the formulas to the kind's simulator, if it has one.

    Raises:
        AssertionError: It names the block, and what does not hold.

    Example:
        >>> fans = {"count": "1..3", "reliability": 0.8, "cost": 5}
        >>> check_blocks({"blocks": {"fans": fans}, "objectives": ["max reliability", "min cost"]})
    """
    problem = load(problem)
    checks: list[Callable[[Block[Any], Ints], None]] = [
        _check_options,
        _check_designs,
        _check_batches,
        _check_totals,
        _check_monotone,
        *([_check_simulator] if simulate else []),
    ]
    check_proofs(problem)
    # A block that names one of the problem's decisions is whole only once they are taken.
    for member in problem.system.given([each.size - 1 for each in problem.decisions]).members:
        options = member.block.options()
        rows = options[np.random.default_rng(0).permutation(len(options))[:_MOST_ROWS]]
        for check in checks:
            try:
                check(member.block, rows)
            except AssertionError as error:
                raise AssertionError(f"{member.name}: {error}") from None
    _check_copies(problem)


def _losses(block: Block[Any], rows: Ints, beside: float | list[float] = 0.1) -> Floats:
    """A column a measure, where the other blocks spend `beside`."""
    totals = block.spend(rows) + beside
    return np.column_stack([measure.of(block, rows, totals) for measure in block.site.measures])


def _no_more(first: Floats, second: Floats) -> bool:
    return bool(((first <= second) | np.isclose(first, second, rtol=1e-9, atol=0)).all())


def _check_options(block: Block[Any], rows: Ints) -> None:
    options, rng = block.options(), np.random.default_rng(0)
    shape = (block.option_count, len(block.sizes))
    require(options.shape == shape, f"options() has the shape {options.shape}, not {shape}")
    require(((options >= 0) & (options < block.sizes)).all(), "an option lies outside `sizes`")
    require(np.array_equal(block.make_valid(options), options), "make_valid changes an option")
    if not block.sizes:
        return
    keys = row_keys(options)
    require(len(np.unique(keys)) == len(keys), "options() repeats a row")
    cells = rng.integers(block.sizes, size=(200, len(block.sizes)))
    given = cells.copy()
    require(np.isin(row_keys(block.make_valid(cells)), keys).all(), "make_valid gives no option")
    require(np.array_equal(cells, given), "make_valid changes its argument")
    if (moved := block.moves(rows, rng)) is not None:
        require(np.isin(row_keys(block.make_valid(moved)), keys).all(), "moves gives no option")


def _check_designs(block: Block[Any], rows: Ints) -> None:
    resources = block.site.resources
    for row, spend in zip(rows.tolist(), block.spend(rows), strict=True):
        design = json.loads(json.dumps(block.design(row)))
        require(block.row(design) == row, f"the design {design} does not read back as its row")
        require(block.describe(row), f"describe says nothing of {design}")
        json.dumps(block.details(row, spend[None]), allow_nan=False)
        listed = sum((unit.spend(resources, n) for _, n, unit in block.items(row)), 0 * spend)
        require(
            np.allclose(listed, spend),
            f"the items of {design} add up to {listed}, but its spend is {spend}",
        )


def _check_batches(block: Block[Any], rows: Ints) -> None:
    fresh, batch = build_block(block.spec, block.site), _losses(block, rows)
    singles = np.vstack([_losses(fresh, row[None]) for row in rows])
    probabilities = [measure.is_probability for measure in block.site.measures]
    require((batch[:, probabilities] >= 0).all(), "a log loss is negative, or no number")
    require(np.allclose(batch, singles, rtol=1e-11, atol=0), "a batch differs from its single rows")
    require(not len(_losses(block, rows[:0])), "a batch of no rows is not empty")


def _check_totals(block: Block[Any], rows: Ints) -> None:
    usual = _losses(block, rows)
    unread = [0.1 if index in block.reads else 9 for index in range(len(block.site.resources))]
    require(
        np.array_equal(usual, _losses(block, rows, unread)),
        "it depends on a total that is not in `reads`",
    )
    for more in (0.35, 0.8, 2.5) if block.reads and block.promises.rises_with_totals else ():
        require(
            _no_more(usual, _losses(block, rows, more)),
            "it promises rises_with_totals, but a greater total helps",
        )


def _check_monotone(block: Block[Any], rows: Ints) -> None:
    if not block.promises.monotone:
        return
    probabilities = [measure.is_probability for measure in block.site.measures]
    usual = _losses(block, rows)[:, probabilities]
    units = [at for at, spec in walk(block.spec) if isinstance(spec, Fallible)]
    for at in units[:_MOST_UNITS]:
        for better in (methodcaller("failing", 0.5), methodcaller("repairing", 0.5)):
            other = build_block(rewrite(block.spec, {at: better}), block.site)
            require(
                _no_more(_losses(other, rows)[:, probabilities], usual),
                f"it promises to be monotone, but a better unit at {at} does harm",
            )


def _check_simulator(block: Block[Any], rows: Ints) -> None:
    rng, totals = np.random.default_rng(0), block.spend(rows) + 0.1
    for measure in (each for each in block.site.measures if each.is_probability):
        chances = failure(measure.of(block, rows, totals))
        # The design whose outcome is least certain tells most.
        index = int(np.argmax(chances * (1 - chances)))
        row = rows[index].tolist()
        try:
            tally = count_failures([Child("", block, row)], totals[[index]], measure, rng, _RUNS)
        except CannotSimulateError:
            continue
        low, high = interval(*tally, _BEYOND_CHANCE)
        require(
            low <= chances[index] <= high,
            f"for the {measure.name} of {block.design(row)}, the formula fails with a chance of "
            f"{chances[index]:.4g}, but {tally.failures:,} of {tally.runs:,} simulated runs fail",
        )


def _check_copies(problem: Problem) -> None:
    genes = problem.sample(20)
    expected = problem.evaluate(genes)
    again = np.array([problem.encode(problem.decode(row)) for row in genes])
    # Workers get a problem by cloudpickle, which can also carry a kind defined in a notebook.
    import cloudpickle

    copy = pickle.loads(cloudpickle.dumps(problem))
    require(copy.fingerprint == problem.fingerprint, "a pickled copy is another problem")
    for what, found in (
        ("a pickled copy", copy.evaluate(genes)),
        ("genes", problem.evaluate(again)),
    ):
        for name, values in expected.items():
            same = np.allclose(found[name], values, rtol=1e-11, atol=0, equal_nan=True)
            require(same, f"the {name} changes on the way through {what}")
