"""Hold a search to brute force."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

import numpy as np

from optarch.numerics.arrays import Floats
from optarch.problem.problem import Problem
from optarch.results.result import Result
from optarch.search.searching import front, solve

MOST_DESIGNS = 200_000
_CLOSE = 1e-10

# The sizes from which each shortcut starts, set so low that the smallest problem takes it.
_FORCED = {
    "kinds.pool.shortlist.FEWEST_FOR_FLOORS": 0,
    "search.exact.tables.ALWAYS_LISTED": 0,
    "search.exact.sweep._FEW": 1,
    "search.exact.sweep._MANY": 4,
    "search.exact.sweep._VALUES_AT_ONCE": 2_000,
    "search.exact.sweep._UNSIFTED": 100,
    "kinds.network.block.CORNERS_FROM": 0,
    "search.exact.network.merge.LATTICE_FROM": 0,
    "search.exact.network.modules.RUNS_FROM": 0,
    "search.exact.network.modules.MOST_MODULE_PAIRS": 40,
    "search.exact.own_search.search.FIRST_SPELL": 4e5,
    "kinds.deployment.model.MOST_STATES": 0,
    "kinds.deployment.branching.MOST_SCREENED": 0,
    "kinds.deployment.branching.MOST_SWEPT": 0,
    "kinds.deployment.branching.MOST_WITH_TWO_FAULTS": 0,
    "search.exact.space._FEW": 1,
    "search.exact.lattice._CELLS_A_PAIR": 1e9,
    "search.exact.lattice._MOST_CELLS": 50_000,
    "search.exact.optimum._FIRST_WIDTH": 1,
    "search.exact.optimum._FIRST_OTHERS": 1,
    "search.proofs.proving.LISTED_FIRST": 0,
    "search.proofs.proving.LARGE": 12,
    "search.proofs.passes.FIRST_WIDTH": 1,
    "search.proofs.passes.FRONT_WIDTH": 3,
    "search.exact.space.ALWAYS_SETTLED": 0,
    "search.exact.tied.blocks.FIRST_WIDTH": 2,
    "kinds.multiprocessor.throughput.ALWAYS_TABULATED": 0,
    "kinds.multiprocessor.contention.ALWAYS_SUMMED": 0,
}


def require(holds: object, message: str) -> None:
    """Like `assert`, which `python -O` would skip."""
    if not holds:
        raise AssertionError(message)


@contextmanager
def every_shortcut() -> Iterator[None]:
    """Make small problems take the paths that are meant for large ones."""
    with ExitStack() as stack:
        for name, value in _FORCED.items():
            stack.enter_context(patch(f"optarch.{name}", value))
        yield


def check_proofs(problem: Problem) -> None:
    """Hold `solve` and `front` to a list of all designs, as shipped and with every shortcut."""
    count = problem.system.option_count
    if count > MOST_DESIGNS:
        raise ValueError(f"{count:,} designs are too many to list; give {MOST_DESIGNS:,} at most")
    values = problem.row_values(problem.system.options())
    values = values[problem.goals.feasible(values)]
    for way in (ExitStack, every_shortcut):
        with way():
            _check_best(solve(problem, "exact"), values)
            _check_front(front(problem, "exact"), values)


def _check_status(result: Result, feasible: Floats) -> None:
    expected = "optimal" if len(feasible) else "infeasible"
    require(
        result.status == expected,
        f"{result.task} says {result.status}, but {len(feasible):,} designs are feasible",
    )
    goals = result.problem.goals
    again = result.problem.row_values(result.rows)
    require(goals.feasible(again).all(), f"{result.task} gives an infeasible design")
    require(
        np.allclose(goals.scores(again), goals.scores(result.values), rtol=_CLOSE, atol=0),
        f"{result.task} reports figures that its designs do not have",
    )


def _check_best(result: Result, feasible: Floats) -> None:
    _check_status(result, feasible)
    rivals = feasible
    for column, sign in result.problem.goals.ranking if len(feasible) else ():
        found, scores = sign * result.values[0, column], sign * rivals[:, column]
        best = scores.min(initial=found)
        require(
            np.isclose(best, found, rtol=_CLOSE, atol=0),
            f"solve calls a design optimal with {sign * found!r} where another has {sign * best!r}",
        )
        # Only designs that surely tie go on, since rounding decides those at the edge of a tie.
        rivals = rivals[(scores <= found) | np.isclose(scores, found, rtol=1e-14, atol=0)]
        rivals = rivals[np.isclose(sign * rivals[:, column], best, rtol=5e-13, atol=0)]


def _check_front(result: Result, feasible: Floats) -> None:
    _check_status(result, feasible)
    goals = result.problem.goals
    found, left = (np.clip(goals.scores(v), -1e300, 1e300) for v in (result.values, feasible))
    for point in found:
        left = left[~(point <= left + _CLOSE * abs(left)).all(axis=1)]
    require(not len(left), f"the front has nothing as good as {left[:1].tolist()}")
    no_worse = (found[:, None] <= found + 1e-13 * abs(found)).all(axis=2)
    require(no_worse.sum() == len(found), "the front holds a dominated design")
