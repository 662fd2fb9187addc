"""The measures of a deployment's designs: grids in, losses out."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from optarch.kinds.deployment.layout import Grid, Layout
from optarch.kinds.deployment.odds import Odds, Sides, terms_of
from optarch.kinds.deployment.places import has_negation
from optarch.kinds.deployment.states import States, StateTable, states_of
from optarch.kinds.deployment.sweep import Sweep, cells_of
from optarch.measures.base import Measure
from optarch.measures.outages import FailureRate, long_run
from optarch.numerics.arrays import Floats, chunks
from optarch.numerics.probability import failure, log_loss_of, success
from optarch.units.unit import Unit

MOST_STATES = 5_000
"""With up to this many states of the places, a table of them is quicker than a sweep."""
MOST_SHARED_WIDTH = 1_000
"""Designs share one sweep while it holds no more states than this for each."""
_STEP = 1e-10  # relative to the quickest change of a unit, so its square is lost in rounding
_MOST_MEASURES = 64
_STATES_AT_ONCE = 100_000


class Model:
    """Evaluates exactly, by whichever of the table and the sweep is quicker."""

    def __init__(self, layout: Layout) -> None:
        self.layout, works = layout, layout.spec.works
        self.terms = terms_of(works, tuple(layout.spec.services))
        self.has_negation = layout.tree.has_negation or bool(works and has_negation(works))
        self._odds: dict[Measure, tuple[Odds, float]] = {}
        self._tables: dict[tuple[Measure, int], StateTable] = {}

    def figures(self, figure: Callable[[Unit], float]) -> list[Floats]:
        """A figure of each spot, each part's replica, and each part's common (0 without one)."""
        parts = [part.unit for part in self.layout.parts]
        return [
            np.array([figure(place) for place in self.layout.places])[self.layout.tree.places],
            np.array([figure(part) for part in parts]),
            np.array([figure(part.common) if part.common else 0.0 for part in parts]),
        ]

    def odds(self, measure: Measure) -> tuple[Odds, float]:
        """The units' weights under a measure, and the imaginary step if it is a failure rate."""
        if len(self._odds) > _MOST_MEASURES:  # A curve asks about many times, each once.
            self._odds.clear()
            self._tables.clear()
        if measure not in self._odds:
            self._odds[measure] = self._weigh(measure)
        return self._odds[measure]

    def _weigh(self, measure: Measure) -> tuple[Odds, float]:
        if measure.is_probability:
            losses = self.figures(lambda unit: unit.log_loss(measure))
            spots, replicas, commons = (Sides(success(each), failure(each)) for each in losses)
            return Odds(spots, replicas, commons), 0.0
        if isinstance(measure, FailureRate):
            losses = self.figures(lambda unit: unit.log_loss(long_run(measure)))
            rates = self.figures(lambda unit: unit.long_run_rate)
            step = _STEP / self.relaxation_rates(measure).max(initial=1.0)
            spots, replicas, commons = (
                Sides(up - 1j * step * up * rate, down + 1j * step * up * rate)
                for up, down, rate in zip(
                    map(success, losses), map(failure, losses), rates, strict=True
                )
            )
            return Odds(spots, replicas, commons), step
        spots, replicas, commons = (
            Sides(np.zeros(len(each)), np.where(each > 0, 1.0, np.inf))
            for each in self.figures(lambda unit: float(unit.can_fail))
        )
        return Odds(spots, replicas, commons, np.minimum, np.add, np.inf, 0.0), 0.0

    def relaxation_rates(self, measure: Measure) -> Floats:
        """The failure rate plus the repair rate of each unit that can fail."""
        rates = np.concatenate(self.figures(lambda unit: unit.long_run_rate))
        losses = np.concatenate(self.figures(lambda unit: unit.log_loss(long_run(measure))))
        return np.asarray(rates[losses > 0] / failure(losses[losses > 0]))

    def states(self, faults: int, most: int) -> States | None:
        """The states of the places with so many faults at most, unless they are over `most`."""
        tree = self.layout.tree
        used = tree.buys[self.layout.most.any(axis=0)].any(axis=0)
        fallible = np.array([place.can_fail for place in self.layout.places])[tree.places]
        return states_of(tree, tuple((used & fallible).tolist()), faults, most)

    @cached_property
    def all_states(self) -> States | None:
        """Every state of the places, if they are few enough to tabulate."""
        return self.states(self.layout.tree.size, MOST_STATES)

    def table(self, measure: Measure, states: States) -> StateTable:
        """The table of these states under a measure. It keeps what it has worked out."""
        odds, _ = self.odds(measure)
        if (key := (measure, id(states))) not in self._tables:
            self._tables[key] = StateTable(self.layout, states, odds)
        return self._tables[key]

    def sides(self, grid: Grid, needs: Floats, measure: Measure) -> Sides:
        """The weights of each design being up and down."""
        terms, (odds, _) = self.terms, self.odds(measure)
        if len(grid) > 1 and self.all_states is not None:
            return self.table(measure, self.all_states).sides(terms, grid, needs)
        width = Sweep(self.layout, terms, cells_of(grid), needs).width if len(grid) > 1 else 1.0
        together = int(_STATES_AT_ONCE / width) + 1 if width <= MOST_SHARED_WIDTH else 1
        found = []
        for some in chunks(len(grid), 1, together):
            sweep = Sweep(self.layout, terms, cells_of(grid[some]), needs[some])
            sweep.narrow()
            found.append(sweep.run(odds))
        return Sides(*map(np.concatenate, zip(*found, strict=True)))

    def loss(self, sides: Sides, measure: Measure) -> Floats:
        """The measure's loss, from what `sides` gave."""
        if measure.is_probability:
            return log_loss_of(*sides)
        if not isinstance(measure, FailureRate):
            return np.asarray(1 - sides.down)
        up = sides.up.real
        flow = np.abs(np.where(up > 0.5, sides.down.imag, sides.up.imag)) / self.odds(measure)[1]
        return np.asarray(np.divide(flow, up, out=np.full(len(up), np.inf), where=up > 0))
