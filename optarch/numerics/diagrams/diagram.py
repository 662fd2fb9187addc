"""A structure's binary decision diagram, and the figures that are read from it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.numerics.diagrams import sweeps
from optarch.numerics.diagrams.compiling import compiled, worth_compiling
from optarch.numerics.diagrams.structure import Structure
from optarch.numerics.diagrams.tables import Indices
from optarch.numerics.limits import check_clock
from optarch.numerics.probability import failure, log_loss_of, success

_CELLS = 2_000_000
_LANES = 16
# Seconds for a node as plain Python: for one design, for a batch, and for each design in a batch.
_SCALAR, _VECTOR, _LANE = 5e-7, 5e-6, 5e-9


@dataclass(frozen=True, eq=False)
class Diagram:
    """The diagrams of all modules in one list of nodes, each node after those that it uses.

    Node 0 is down, node 1 is up, and the events follow. Any later node n is `high[n]` while
    `picker[n]` is up, and else `low[n]`; a picker is an event, or the root of an inner module.
    Module m has the nodes from `starts[m]` to `starts[m + 1]`, of which the last is its root.

    The methods take a row for each design and a column for each event.
    """

    picker: Indices
    low: Indices
    high: Indices
    starts: Ints
    root: int

    @property
    def first(self) -> int:
        """The first node after the events."""
        return int(self.starts[0])

    def log_loss(self, log_losses: Floats) -> Floats:
        """-ln of the chance to be up. Both that chance and its complement keep their precision."""
        up, down = np.empty((2, len(log_losses)))
        works, fails = success(log_losses), failure(log_losses)
        if self._compiles(len(up)):
            lanes = max(1, min(_LANES, len(up), 8 * _CELLS // len(self.picker)))
            sides = np.zeros((len(self.picker), 2, lanes))
            sides[0, 1] = sides[1, 0] = 1
            for rows in chunks(len(up), 1, lanes):
                check_clock()
                count = len(up[rows])
                sides[2 : self.first, 0, :count] = works[rows].T
                sides[2 : self.first, 1, :count] = fails[rows].T
                self._run(compiled(sweeps.chances_abreast), sides.reshape(len(sides), -1))
                up[rows], down[rows] = sides[self.root, :, :count]
        else:
            for rows in chunks(len(up), len(self.picker), _CELLS):
                ups, downs = self._listed(0, 1, works[rows]), self._listed(1, 0, fails[rows])
                self._run_plainly(sweeps.chances, ups, downs)
                up[rows], down[rows] = ups[self.root], downs[self.root]
        return log_loss_of(up, down)

    def birnbaum(self, log_losses: Floats) -> Floats:
        """For each event, the chance to be up if it works, less that chance if it does not."""
        found = np.empty(log_losses.shape)

        def each(rows: Any, make: Callable[..., Any], run: Callable[..., None]) -> None:
            up, down = make(0, 1, success(log_losses[rows])), make(1, 0, failure(log_losses[rows]))
            slope = make(0, 0, np.zeros_like(log_losses[rows]))
            slope[self.root] = slope[self.root] + 1
            run(sweeps.chances, up, down)
            run(sweeps.slopes, up, down, slope)
            found[rows] = np.transpose(slope[2 : self.first])

        self._for_batches(len(found), each)
        return found

    def failure_rate(self, log_losses: Floats, rates: Floats) -> Floats:
        """Outages for each hour up, from those of the events. No repair may cause an outage."""
        weights = success(log_losses) * np.maximum(self.birnbaum(log_losses), 0)
        outages = (weights * np.where(weights > 0, rates, 0)).sum(axis=1)
        up = success(self.log_loss(log_losses))
        rate: Floats = np.divide(outages, up, out=np.full(len(up), np.inf), where=up > 0)
        return rate

    def smallest_cut(self, cuts: Floats) -> Floats:
        """The fewest failed units that take it down, from that number for each event."""
        found = np.empty(len(cuts))

        def each(rows: Any, make: Callable[..., Any], run: Callable[..., None]) -> None:
            up = make(np.inf, 0, np.where(cuts[rows] > 0, 0, np.inf))
            down = make(0, np.inf, cuts[rows])
            run(sweeps.distances, up, down)
            found[rows] = down[self.root]

        self._for_batches(len(found), each)
        return found

    def _compiles(self, designs: int) -> bool:
        """Whether compiled loops are in order. A large batch of a small diagram needs none."""
        nodes = len(self.picker) - self.first
        if nodes < min(designs, 1000):
            return False
        return worth_compiling(nodes * (_SCALAR if designs == 1 else _VECTOR + designs * _LANE))

    def _for_batches(self, designs: int, work: Callable[..., None]) -> None:
        """Call `work` with some designs, a maker of their nodes' values, and a runner of sweeps."""
        if not self._compiles(designs):
            for rows in chunks(designs, len(self.picker), _CELLS):
                work(rows, self._listed, self._run_plainly)
            return
        for row in range(designs):
            check_clock()
            work(row, self._arrayed, lambda sweep, *values: self._run(compiled(sweep), *values))

    def _listed(self, down: float, up: float, events: Floats) -> list[Any]:
        given = events[0].tolist() if len(events) == 1 else list(np.ascontiguousarray(events.T))
        return [down, up, *given, *[0.0] * (len(self.picker) - self.first)]

    def _arrayed(self, down: float, up: float, events: Floats) -> Floats:
        values = np.zeros(len(self.picker))
        values[:2], values[2 : self.first] = (down, up), events
        return values

    def _run(self, sweep: Callable[..., None], *values: Any) -> None:
        sweep(self.picker, self.low, self.high, self.first, *values)

    def _run_plainly(self, sweep: Callable[..., None], *values: Any) -> None:
        check_clock()
        sweep(self.picker.data, self.low.data, self.high.data, self.first, *values)


class Wiring(NamedTuple):
    """A structure whose first events are blocks to be designed, as a search is given it."""

    structure: Structure
    diagram: Diagram
    fixed: Floats
    """The losses of the further events: a row for each, and a column for each measure."""
    counts: tuple[bool, ...]
    """For each measure, whether its loss is 1 less the smallest cut, and not a log loss."""
