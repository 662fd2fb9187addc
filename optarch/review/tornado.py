"""What a design's figures would be if one quantity at a time were wrong."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from optarch.inputs.errors import KeyPath
from optarch.numerics.arrays import Floats
from optarch.numerics.probability import failure
from optarch.problem.goals.base import Goals
from optarch.review.designs import Candidate
from optarch.review.importance import Importance
from optarch.search.doubt.draws import Draws
from optarch.search.doubt.sampling import AT_THE_FACTOR
from optarch.search.doubt.sources import Source
from optarch.search.doubt.usage import in_use

MOST_BARS = 12
_THINNEST_BAR = 0.002  # of the widest


class Swing(NamedTuple):
    """A metric with one figure divided (`low`), and multiplied, by `factor`.

    For a probability these are of its failure side.
    """

    measure: str
    unit: str
    figure: str  # failures, repair time or parameter
    factor: float
    low: float
    high: float

    @property
    def width(self) -> float:
        """In powers of e, as the chart draws it."""
        if min(self.low, self.high) < 0:
            return abs(self.high - self.low) / max(abs(self.low), abs(self.high))
        low, high = (math.log(min(max(end, 1e-300), 1e300)) for end in (self.low, self.high))
        return abs(high - low)


class Tornado(NamedTuple):
    swings: list[Swing]
    """For each metric in turn, the widest first."""
    unsolved: list[str]
    """What could not be changed so far, since the problem then has no solution."""
    left_out: int = 0
    """How many figures of the blocks that fail least were not varied."""

    def widest(self, measure: str) -> list[Swing]:
        """Those that are worth a bar."""
        own = [swing for swing in self.swings if swing.measure == measure][:MOST_BARS]
        return [swing for swing in own if swing.width >= _THINNEST_BAR * own[0].width]


def figures(goals: Goals, values: Floats) -> dict[str, Floats]:
    """The metrics that studies follow, from values along the last axis.

    They are those of the goals and all probabilities, which go by their failure sides.
    """
    columns, found = goals.columns, {}
    for name in dict.fromkeys([*goals.named, *columns.probabilities]):
        own = values[..., columns.index(name)]
        found[name] = failure(own) if name in columns.probabilities else own
    return found


def tornado(
    design: Candidate, sources: Sequence[Source], importance: Sequence[Importance], most: int
) -> Tornado:
    """Vary the parameters, and the figures of the blocks that fail most: `most` sources in all."""
    used, blame = in_use(design.problem, design.row.tolist()), dict[str, float]()
    for each in importance:
        blame[each.block] = max(blame.get(each.block, 0), each.failure_share)
    own = [each for each in sources if each.parameter or not used.keys().isdisjoint(each.places)]
    own.sort(key=lambda s: -2 if s.parameter else -sum(blame.get(name, 0) for name in s.blocks))
    if not (varied := own[:most]):
        return Tornado([], [], len(own))
    normal = AT_THE_FACTOR * np.kron(np.eye(len(varied)), [[-1], [1]])
    sampled = Draws(design.problem, varied, normal, exact=True).of(design.row[None])
    solved, goals = sampled.solved.reshape(-1, 2).all(axis=1), design.problem.goals
    labels, nominal, swings = [_label(s, used) for s in varied], figures(goals, design.values), []
    for name, ends in figures(goals, sampled.values[:, 0]).items():
        pairs = ends.reshape(-1, 2)
        moved = solved & ~np.isclose(pairs, nominal[name], rtol=1e-9, atol=0).all(axis=1)
        found = (
            Swing(name, labels[at], varied[at].figure, varied[at].error_factor, *pairs[at].tolist())
            for at in np.flatnonzero(moved & ~np.isnan(pairs).any(axis=1))
        )
        swings += sorted(found, key=lambda swing: -swing.width)
    unsolved = dict.fromkeys(labels[at] for at in np.flatnonzero(~solved))
    return Tornado(swings, list(unsolved), len(own) - len(varied))


def _label(source: Source, used: Mapping[KeyPath, str]) -> str:
    if source.parameter:
        return source.parameter
    first, *others = (used[at] for at in source.places if at in used)
    return first + (f" (and {len(others)} more like it)" if others else "")
