"""Orders of a module's variables. The size of its diagram depends on little else."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from operator import or_
from typing import Any

import numpy as np

from optarch.numerics.diagrams.modules import Shape
from optarch.numerics.diagrams.structure import unsigned
from optarch.numerics.diagrams.traversal import post_order
from optarch.numerics.limits import check_clock

_MOST_BITS = 500_000_000  # for the sets of variables under all gates
_MOST_RANKED = 50  # a gate with more inputs ranks them once, and not anew after each
_PULLS = 20


def likely_orders(shape: Shape) -> Iterator[tuple[int, ...]]:
    """Orders that keep related variables together. Each is far the best for some trees."""
    count = shape.variables
    inputs = [list[int]()] * count + [list(map(unsigned, gate.inputs)) for gate in shape.gates]
    if all(each < count for below in inputs[:-1] for each in below):
        yield from _along_paths([inputs[gate] or [gate] for gate in inputs[-1]], count)
        yield tuple(range(count))
    sizes = [1.0] * count
    for below in inputs[count:]:
        sizes.append(min(sum(sizes[each] for each in below), 1e300))
    uses = Counter(each for below in inputs for each in below)

    def depth_first(ranked: Callable[[list[int]], Any]) -> tuple[int, ...]:
        check_clock()
        nodes = post_order([len(inputs) - 1], lambda node: ranked(inputs[node]))
        return tuple(node for node in nodes if node < count)

    largest_first = depth_first(lambda below: sorted(below, key=lambda node: -sizes[node]))
    yield _pulled_together(inputs, largest_first)
    if count * len(inputs) <= _MOST_BITS:
        yield depth_first(_Familiar(inputs, count, uses).first)
    yield depth_first(lambda below: sorted(below, key=lambda node: (-uses[node], sizes[node])))
    yield largest_first


class _Familiar:
    """Leads a walk to the input that has the least share of variables not yet met."""

    def __init__(self, inputs: Sequence[Sequence[int]], count: int, uses: Counter[int]) -> None:
        self._uses, self._unmet = uses, (1 << count) - 1
        self._under = [1 << variable for variable in range(count)]
        for below in inputs[count:]:
            self._under.append(reduce(or_, (self._under[each] for each in below)))

    def _rank(self, node: int) -> tuple[float, int, int]:
        size = self._under[node].bit_count()
        return (self._under[node] & self._unmet).bit_count() / size, size, -self._uses[node]

    def first(self, below: list[int]) -> Iterator[int]:
        left = sorted(below, key=self._rank, reverse=True)
        while left:
            node = left.pop()
            if self._under[node] & self._unmet:
                yield node
                self._unmet &= ~self._under[node]
                if len(left) <= _MOST_RANKED:
                    left.sort(key=self._rank, reverse=True)


def _pulled_together(inputs: Sequence[Sequence[int]], start: Sequence[int]) -> tuple[int, ...]:
    """FORCE, of Aloul, Markov and Sakallah: each node moves to the middle of its gates."""
    count, places = len(start), np.zeros(len(inputs))
    places[list(start)] = np.arange(count)
    for gate in range(count, len(inputs)):
        places[gate] = sum(places[each] for each in inputs[gate]) / len(inputs[gate])
    gates, nodes = np.transpose(
        [
            (gate, node)
            for gate, below in enumerate(inputs[count:])
            for node in (gate + count, *below)
        ]
    )
    for _ in range(_PULLS):
        middles = np.bincount(gates, places[nodes]) / np.bincount(gates)
        pulled = np.bincount(nodes, middles[gates]) / np.bincount(nodes)
        places[np.argsort(pulled, kind="stable")] = np.arange(len(places))
    return tuple(np.argsort(places[:count]).tolist())


def _along_paths(paths: Sequence[Sequence[int]], count: int) -> Iterator[tuple[int, ...]]:
    """Paths are mostly written from one end to the other, which tells where each block stands."""
    uses = Counter(block for path in paths for block in path)
    along, earliest = [0.0] * count, [count] * count
    for path in paths:
        for place, block in enumerate(path):
            along[block] += (place + 0.5) / len(path) / uses[block]
            earliest[block] = min(earliest[block], place)
    yield tuple(sorted(range(count), key=lambda block: (earliest[block], along[block])))
    yield tuple(sorted(range(count), key=along.__getitem__))
