"""A design that is clearly cheaper than the best, and nearly as good."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from optarch.blocks.composite import Member
from optarch.inputs.errors import InputError
from optarch.numerics.arrays import Floats, Ints, distinct_rows
from optarch.numerics.limits import OutOfReachError
from optarch.problem.goals.base import LEEWAY, Constraint, Goals, Objective
from optarch.problem.metrics.columns import complement_of, probability_of
from optarch.problem.problem import Problem

NEARLY = 0.05
"""The share by which the first objective, or its failure side, may be worse."""
CLEARLY = 0.05
"""The share of the price that must be saved."""
_MOST_BLOCKS = 60  # of more, no few steps save so much
_MOST_STEPS, _MOST_TRIED = 8, 40
_FEW_OPTIONS, _MOST_CELLS = 200, 100

QuickProof: TypeAlias = Callable[[Problem], Ints | None]
"""Gives the rows of a problem's best design, or None if that cannot be proved quickly."""


class NearTie(NamedTuple):
    """A cheaper design beside the best one.

    Attributes:
        row: The design.
        values: Its values.
        resource: What it is cheaper in.
        saves: How much of that it saves.
        worse_by: The share by which its first objective, or the failure side of that, is worse.
    """

    row: Ints
    values: Floats
    resource: str
    saves: float
    worse_by: float


def near_tie(
    problem: Problem, row: Ints, values: Floats, prove: QuickProof | None = None
) -> NearTie | None:
    """A feasible near tie of this design, or None if none is found.

    Where `prove` succeeds, it is the cheapest there is. Otherwise a few units are dropped or
    swapped, so a near tie that lies further off is missed.
    """
    goals, price = problem.goals, _price(problem.goals)
    if price is None or problem.continuous or problem.system.option_count == 1:
        return None
    best = float(_figure(goals, values[None])[0])
    if not (0 < best < np.inf and values[price] > 0):
        return None
    try:
        most = (1 - CLEARLY) * values[price]
        rows = prove(_cheapest_near(problem, best, price, most)) if prove else None
        if rows is None:
            rows = _by_steps(problem, row, best, price)[None]
        found = problem.row_values(rows)
    except (InputError, OutOfReachError):
        return None
    if not len(rows) or found[0, price] > most * (1 + LEEWAY):
        return None
    saves = float(f"{values[price] - found[0, price]:.12g}")
    worse_by = float(_worse_by(goals, found, best)[0])
    return NearTie(rows[0], found[0], goals.columns.resources[price], saves, worse_by)


def _cheapest_near(problem: Problem, best: float, price: int, most: float) -> Problem:
    goals, aim = problem.goals, problem.goals.objectives[0]
    metric, limit = aim.metric, best * (1 + aim.sign * NEARLY)
    if probability_of(metric):
        metric, limit = complement_of(metric), min(limit, 1.0)
    resource = goals.columns.resources[price]
    near = Constraint.of(metric, "<=" if aim.sign > 0 else ">=", repr(limit))
    constraints = (*goals.constraints, near, Constraint(resource, "<=", float(most)))
    objectives = (Objective("min", resource), *goals.objectives)
    return problem.with_goals(replace(goals, objectives=objectives, constraints=constraints))


def _by_steps(problem: Problem, row: Ints, best: float, price: int) -> Ints:
    for _ in range(_MOST_STEPS if len(problem.system.named) <= _MOST_BLOCKS else 0):
        rows = _cheaper_steps(problem, row, price)
        found = problem.row_values(rows)
        worse = _worse_by(problem.goals, found, best)
        near = np.flatnonzero(problem.goals.feasible(found) & (worse <= NEARLY))
        if not len(near):
            break
        row = rows[near[np.lexsort([worse[near], found[near, price]])[0]]]
    return row


def _worse_by(goals: Goals, values: Floats, best: float) -> Floats:
    return goals.aims[0][1] * (_figure(goals, values) / best - 1)


def _price(goals: Goals) -> int | None:
    """The resource to save: none unless the first objective is a built-in measure."""
    columns, aim = goals.columns, goals.objectives[0].metric
    if aim in (*columns.resources, *columns.formulas) or columns.own or not columns.resources:
        return None
    named = [(column, sign) for column, sign in goals.aims if column < len(columns.resources)]
    column, sign = next(iter(named), (0, 1))
    return column if sign > 0 else None


def _figure(goals: Goals, values: Floats) -> Floats:
    column = goals.aims[0][0]
    is_probability = goals.columns.names[column] in goals.columns.probabilities
    return -np.expm1(-values[:, column]) if is_probability else values[:, column]


def _cheaper_steps(problem: Problem, row: Ints, price: int) -> Ints:
    """Cheaper designs that differ in one block. Each block's smallest changes come first."""
    system, steps = problem.system, list[tuple[int, Ints]]()
    for member in system.named:
        own = _steps(member, row[member.cells])
        rows = np.tile(row, (len(own), 1))
        rows[:, member.cells] = own
        if system.own:
            rows = system.make_valid(rows)
        spend = member.block.spend(np.vstack([row[member.cells], rows[:, member.cells]]))[:, price]
        distance = np.abs(rows - row).sum(axis=1)
        order = np.lexsort([spend[1:], distance])
        steps += enumerate(rows[order[spend[1:][order] < spend[0]]])
    steps.sort(key=lambda step: step[0])
    return np.array([step for _, step in steps[:_MOST_TRIED]], dtype=np.int64).reshape(-1, len(row))


def _steps(member: Member, row: Ints) -> Ints:
    block = member.block
    if block.option_count <= _FEW_OPTIONS:
        return block.options()
    if len(row) > _MOST_CELLS:
        own = block.moves(np.tile(row, (_MOST_CELLS, 1)), np.random.default_rng(0))
        if own is not None:
            return own[distinct_rows(own)[0]]
    units = np.eye(len(row), dtype=np.int64)
    fewer = row - units[row > 0][:_MOST_CELLS]
    moved = (fewer[:, None] + units[:_MOST_CELLS]).reshape(-1, len(row))
    steps = np.vstack([row[None], fewer, row * (1 - units[row > 0]), moved[: _MOST_CELLS * 4]])
    return np.unique(block.make_valid(np.minimum(steps, np.array(block.sizes) - 1)), axis=0)
