"""How the design fares along the parameters that matter most, and where another is better."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby
from typing import NamedTuple

import numpy as np

from optarch.inputs.errors import InputError
from optarch.review.designs import Candidate, Change
from optarch.review.searcher import Searcher
from optarch.review.tornado import figures, tornado
from optarch.search.doubt.sources import Source, parameter_sources, varied

POINTS = 7
MOST_SWEEPS = 2
_MOST_TRIED = 12
_CERTAIN_FACTOR = 2.0  # how far a parameter with no error factor is varied


class Point(NamedTuple):
    """The design at one value of a parameter.

    `better` has what the best design there changes. It is None if nothing was searched for, or if
    no design is feasible.
    """

    value: float
    figure: float
    feasible: bool
    better: list[Change] | None


class Sweep(NamedTuple):
    """A metric of the design along a parameter. A probability goes by its failure side."""

    parameter: str
    dimension: float
    given: float
    metric: str
    points: list[Point]
    searched: bool

    def stretches(self) -> Iterator[tuple[float, float, Point]]:
        """The first and last value of each run of points with one outcome, and its first point."""
        for _, run in groupby(self.points, lambda point: (point.feasible, point.better)):
            first, *others = run
            yield first.value, (others or [first])[-1].value, first


def sweeps(design: Candidate, searcher: Searcher | None) -> list[Sweep]:
    """Along the parameters that move the design's figures most. `searcher` finds the best there."""
    parameters = design.problem.parameters
    stated = {name: factor for name, factor in parameters.error_factors.items() if factor > 1}
    names = [name for name in {**stated, **parameters.values} if parameters.values[name] > 0]
    factors = {name: stated.get(name, _CERTAIN_FACTOR) for name in names[:_MOST_TRIED]}
    sources = {each.parameter: each for each in parameter_sources(design.problem, factors)}
    metrics: dict[str, str] = {}
    for swing in tornado(design, list(sources.values()), [], _MOST_TRIED).swings:
        metrics.setdefault(swing.unit, swing.measure)
    searcher = searcher and searcher.repeated(POINTS * MOST_SWEEPS)
    return [
        Sweep(
            name,
            parameters.dimensions[name],
            parameters.values[name],
            metric,
            list(_points(design, sources[name], metric, searcher)),
            searcher is not None,
        )
        for name, metric in list(metrics.items())[:MOST_SWEEPS]
    ]


def _points(
    design: Candidate, source: Source, metric: str, searcher: Searcher | None
) -> Iterator[Point]:
    for factor in (source.error_factor ** np.linspace(-1, 1, POINTS)).tolist():
        with suppress(InputError):  # A value that a key does not allow is left out.
            problem, better = varied(design.problem, {source: factor}), None
            rows = np.vstack([design.row, *(searcher.best(problem).rows if searcher else ())])
            values, goals = problem.row_values(rows), problem.goals
            if searcher and len(best := goals.best(values)):
                other = Candidate(design.problem, rows[best[0]], values[best[0]])
                better = other.changes_from(design)
            value = factor * design.problem.parameters.values[source.parameter]
            figure = float(figures(goals, values[0])[metric])
            yield Point(value, figure, bool(goals.feasible(values)[0]), better)
