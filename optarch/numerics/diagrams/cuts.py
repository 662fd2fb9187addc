"""The minimal cuts of a diagram: counted without listing them, and listed by their chances.

A cut is a set of failed events that takes the structure down while all the others work. So a
negated event is in no minimal cut.
"""

import math
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from typing import Any

import numpy as np

from optarch.numerics.arrays import Floats
from optarch.numerics.diagrams import kernels, sweeps
from optarch.numerics.diagrams.compiling import run_loop
from optarch.numerics.diagrams.diagram import Diagram
from optarch.numerics.diagrams.tables import Table
from optarch.numerics.limits import check_clock, check_memory

_IMPOSSIBLE = 1e4  # stands for -ln 0, and is more than -ln of any float


class MinimalCuts:
    """All minimal cuts, as a zero-suppressed diagram.

    Node 0 has no set, node 1 the empty set, and the next nodes one event each. Any later node has
    the sets of its low branch, and each union of a set of its picker with one of its high branch.
    """

    def __init__(self, diagram: Diagram) -> None:
        first, self._first = diagram.first, diagram.first
        rest, other = np.ones(len(diagram.picker)), np.zeros(len(diagram.picker))
        rest[0], other[0] = 0, 1
        arrays = diagram.picker, diagram.low, diagram.high
        run_loop(sweeps.chances, 5e-7 * len(rest), *arrays, first, rest, other)
        # The sets of an inner module are those that change it from its state when all works.
        roots = diagram.starts[1:] - 1
        turned = ((rest[roots] == 0) & (roots != diagram.root)).repeat(np.diff(diagram.starts))
        picker, low, high = (each[first:] for each in arrays)
        low, high = (np.where(n > 1, n - first + 2, n ^ ~turned) for n in (low, high))
        stays, changes = np.where(rest[picker] > 0, [high, low], [low, high])
        # A picker's nodes stand together, deepest first. A constant may stand for several inputs.
        edges = np.flatnonzero((np.diff(picker, prepend=-1) != 0) | (picker < 2))
        levels = len(edges) - np.searchsorted(edges, np.arange(len(picker)), side="right")
        program = np.column_stack([levels, stays, changes]).astype(np.int32)
        table = Table(kernels.minimal_sets, program, np.zeros((0, 3), np.int32), 2 * len(edges))
        table.advance()
        level, low, high, heads = table.harvest((roots - first + 2).astype(np.int32))
        low, high, heads = (np.where(n > 1, n + first - 2, n) for n in (low, high, heads))
        sets_of = np.arange(len(diagram.picker))
        sets_of[:2], sets_of[roots] = 0, heads
        self._picker, self._low, self._high = sets_of[picker[edges]][::-1][level], low, high
        self._root = int(sets_of[diagram.root]) if diagram.root > 1 else 1 - diagram.root
        starts = np.flatnonzero(np.diff(level, prepend=-1)).tolist()
        self._layers = list(map(slice, starts, [*starts[1:], len(level)]))

    def _fold(self, leaves: list[Any], dtype: type, either: np.ufunc, both: np.ufunc) -> Any:
        """A value for each node, from those of the terminals and the events."""
        values: Any = np.empty(self._first + len(self._low), dtype=dtype)
        values[: self._first] = leaves
        inner = values[self._first :]
        for layer in self._layers:
            check_clock()
            unions = both(values[self._picker[layer]], values[self._high[layer]])
            inner[layer] = either(values[self._low[layer]], unions)
        return values

    def by_size(self) -> dict[int, int]:
        """How many cuts there are of each size."""
        events = self._first - 2
        total = self._fold([0, 1, *[1] * events], object, np.add, np.multiply)[self._root]
        if not total:
            return {}
        sizes = self._fold([-np.inf, 0, *[1] * events], float, np.maximum, np.add)
        # One long integer holds a polynomial, with so many bits for the count of each size.
        bits, largest = int(total).bit_length(), int(sizes[self._root])
        check_memory(40 * len(sizes) + np.maximum(sizes, 0).sum() * bits / 7)
        packed = self._fold([0, 1, *[1 << bits] * events], object, np.add, np.multiply)[self._root]
        counts = {size: packed >> size * bits & (1 << bits) - 1 for size in range(largest + 1)}
        return {size: number for size, number in counts.items() if number}

    def likeliest(self, chances: Floats) -> Iterator[list[int]]:
        """The events of each cut, in falling order of the product of their chances to fail."""
        with np.errstate(divide="ignore"):
            weights = np.minimum(-np.log(chances), _IMPOSSIBLE)
        least = self._fold([np.inf, 0, *weights], float, np.minimum, np.add).data
        picker, low, high = self._picker.data, self._low.data, self._high.data
        # An entry has its least weight, the nodes still to be chosen from, and the events so far.
        ages = count(step=-1)
        queue: list[Any] = [(least[self._root], 0, (self._root, None), None)]
        while queue and queue[0][0] < math.inf:
            check_clock()
            check_memory(300 * len(queue))
            weight, _, waiting, chosen = heappop(queue)
            while waiting:
                node, waiting = waiting
                if node >= self._first:
                    at = node - self._first
                    (best, onward), (worse, other) = sorted(
                        [
                            (least[low[at]], (low[at], waiting)),
                            (
                                least[picker[at]] + least[high[at]],
                                (picker[at], (high[at], waiting)),
                            ),
                        ],
                        key=lambda way: way[0],
                    )
                    if worse < math.inf:
                        heappush(queue, (weight + (worse - best), next(ages), other, chosen))
                    waiting = onward
                elif node > 1:
                    chosen = (node - 2, chosen)
            events = []
            while chosen:
                event, chosen = chosen
                events.append(event)
            yield events
