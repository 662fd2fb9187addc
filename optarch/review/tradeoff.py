"""The front of a review: its axes, its knee, and the steps along it."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.dominance import nondominated
from optarch.numerics.probability import failure
from optarch.problem.goals.base import Goals
from optarch.problem.problem import Problem
from optarch.results.corners import corners
from optarch.results.result import Result
from optarch.review.designs import Candidate, Change

_MOST_STEPS = 100
_STEPS_OF_A_LONG_FRONT = 40
_LEAST_BULGE = 0.01  # of the front's extent; a straighter front has no knee


class Step(NamedTuple):
    """A design of the front, and what it changes from the step before."""

    position: int
    design: Candidate
    changes: list[Change]


def axes(goals: Goals) -> list[tuple[int, int]]:
    """The objectives' columns and signs: the one to draw across, the one upwards, the others."""
    aims = list(dict(reversed(goals.aims)).items())[::-1]
    up = max(aims, key=lambda aim: _rank(goals, aim[0]))
    up = up if _rank(goals, up[0]) else aims[-1]
    others = [aim for aim in aims if aim != up] or [up]
    others.sort(key=lambda aim: _rank(goals, aim[0]))
    return [others[0], up, *others[1:]]


def _rank(goals: Goals, column: int) -> int:
    """2 for a probability, 1 for another measure of dependability, and 0 for a price."""
    columns = goals.columns
    if (name := columns.names[column]) in columns.probabilities:
        return 2
    return int(name not in (*columns.resources, *columns.own, *columns.formulas))


def knee(front: Result) -> int | None:
    """The index of the design that bulges most from the front, if one does.

    With each objective scaled to 0 (best) ... 1 (worst), and probabilities counted in nines, it
    has the least mean. For two objectives that is the farthest from the line between the ends.
    The measures together weigh as much as the rest, or two prices would outvote one measure.
    """
    if len(front.rows) < 3:
        return None
    aims = axes(goals := front.problem.goals)
    scores = np.column_stack([s * _placed(front.problem, front.values, c) for c, s in aims])
    varies = np.ptp(scores, axis=0) > 0
    if varies.sum() < 2:
        return None
    scores = scores[:, varies]
    scaled = (scores - scores.min(axis=0)) / np.ptp(scores, axis=0)
    measured = np.array([_rank(goals, column) > 0 for column, _ in aims])[varies]
    means = np.average(scaled, 1, 1 / np.where(measured, measured.sum(), (~measured).sum()))
    ends = scaled.argmin(axis=0)
    return int(means.argmin()) if means.min() < means[ends].min() - _LEAST_BULGE else None


def _placed(problem: Problem, values: Floats, column: int) -> Floats:
    columns, own = problem.goals.columns, values[:, column]
    if columns.names[column] not in columns.probabilities:
        finite = own[np.isfinite(own)]
        own = np.clip(own, finite.min(initial=0), finite.max(initial=0))
        is_timed = columns.dimensions.get(columns.names[column]) and own.min() > 0
        return np.log10(own) if is_timed else own
    down = failure(own)
    never = down[down > 0].min(initial=1) / 10  # a design that never fails: one nine further
    return np.log10(np.where(down > 0, down, never))


def staircase(front: Result) -> Ints:
    """The designs that are best in the two objectives drawn, cheapest first."""
    columns, signs = zip(*axes(front.problem.goals)[:2], strict=True)
    scores = front.values[:, columns] * signs
    kept = nondominated(scores)
    return kept[np.argsort(scores[kept, 0], kind="stable")]


def steps(front: Result, marked: Iterable[Candidate]) -> list[Step]:
    """The staircase; if it is long, its marked designs and its corners."""
    stairs = staircase(front)
    kept = np.full(len(stairs), len(stairs) <= _MOST_STEPS)
    goals = front.problem.goals
    drawn = tuple(goals.objectives[goals.aims.index(aim)] for aim in axes(goals)[:2])
    plane = replace(goals, objectives=drawn)
    kept[corners(plane, front.values[stairs], _STEPS_OF_A_LONG_FRONT)] = True
    for design in marked:
        kept |= np.isin(stairs, design.places_in(front))
    indices = stairs[kept].tolist()
    designs = [Candidate.of(front, index) for index in indices]
    changes = [[], *(now.changes_from(was) for was, now in pairwise(designs))]
    return list(map(Step, indices, designs, changes))


def evenly(count: int, most: int) -> Ints:
    """At most `most` of range(count), evenly spaced, with both ends."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
