"""Networks that are up when every block on one path is, as ordered binary decision diagrams."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.numerics.probability import failure, log_loss_of, success

MOST_NODES = 1_000_000
_DOWN, _UP = 0, 1


class TooIntricateError(ValueError):
    """No order that was tried gives a diagram within `MOST_NODES`."""


class Diagram(NamedTuple):
    """Step i looks at block `order[i]`, and moves from node n to `if_up[i][n]` or `if_down[i][n]`.

    Each step numbers its own nodes. Node 0 is surely down and node 1 surely up, at every step.
    """

    order: tuple[int, ...]
    if_up: tuple[Ints, ...]
    if_down: tuple[Ints, ...]
    start: int

    def log_loss(self, log_losses: Floats) -> Floats:
        """-ln P(up) for each row of the blocks' log losses, from sums and products alone."""
        result = np.empty(len(log_losses))
        for rows in chunks(len(log_losses), 2 * max(map(len, self.if_up)), cells=200_000):
            up, down = success(log_losses[rows].T), failure(log_losses[rows].T)
            sides = np.eye(2)[:, :, None]  # [node, ends down or up, row]
            for step, block in reversed(list(enumerate(self.order))):
                sides = (
                    up[block] * sides[self.if_up[step]] + down[block] * sides[self.if_down[step]]
                )
            result[rows] = log_loss_of(sides[self.start, _UP], sides[self.start, _DOWN])
        return result


def build_diagram(paths: Sequence[Sequence[int]], count: int) -> Diagram:
    """The smallest diagram among a few likely orders of the `count` blocks."""
    orders, allowed = _likely_orders(paths, count), sum(map(len, paths)) + 1_000
    # A bad order may need exponentially many nodes, so each gets a small allowance first.
    while True:
        diagrams = []
        for order in orders:
            with suppress(TooIntricateError):
                diagrams.append(_Nodes(count, allowed).diagram(paths, order))
        if diagrams:
            return min(diagrams, key=lambda diagram: sum(map(len, diagram.if_up)))
        if allowed >= MOST_NODES:
            raise TooIntricateError
        allowed = min(6 * allowed, MOST_NODES)


def _likely_orders(paths: Sequence[Sequence[int]], count: int) -> list[tuple[int, ...]]:
    """Diagrams stay narrow when neighbours are looked at together."""
    uses = Counter(block for path in paths for block in path)
    along, earliest = [0.0] * count, [count] * count
    for path in paths:
        for place, block in enumerate(path):
            along[block] += (place + 0.5) / len(path) / uses[block]
            earliest[block] = min(earliest[block], place)
    orders = [
        sorted(range(count), key=lambda block: (earliest[block], along[block])),
        sorted(range(count), key=along.__getitem__),
        list(dict.fromkeys([*uses, *range(count)])),
        list(range(count)),
    ]
    return list(dict.fromkeys(map(tuple, orders)))


class _Nodes:
    """Shared nodes (step, if down, if up) of reduced diagrams in one order."""

    def __init__(self, steps: int, allowed: int) -> None:
        self.table = [(steps, _DOWN, _DOWN), (steps, _UP, _UP)]
        self._allowed = allowed
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._unions: dict[tuple[int, int], int] = {}

    def diagram(self, paths: Sequence[Sequence[int]], order: tuple[int, ...]) -> Diagram:
        step_of = {block: step for step, block in enumerate(order)}
        roots = [
            self._path(steps)
            for steps in sorted(sorted(map(step_of.__getitem__, path)) for path in paths)
        ]
        while len(roots) > 1:
            pairs = zip(roots[::2], [*roots[1::2], _DOWN], strict=False)
            roots = [self._either(first, second) for first, second in pairs]
        layer = list(dict.fromkeys([_DOWN, _UP, roots[0]]))
        start, moves = len(layer) - 1, []
        for step in range(len(order)):
            following = {_DOWN: 0, _UP: 1}
            targets = [
                [following.setdefault(node, len(following)) for node in self._branches(each, step)]
                for each in layer
            ]
            moves.append(np.array(targets).T)
            layer = list(following)
        return Diagram(order, tuple(m[1] for m in moves), tuple(m[0] for m in moves), start)

    def _path(self, steps: Sequence[int]) -> int:
        node = _UP
        for step in reversed(steps):
            node = self._node(step, _DOWN, node)
        return node

    def _node(self, step: int, if_down: int, if_up: int) -> int:
        if if_down == if_up:
            return if_up
        key = (step, if_down, if_up)
        if key not in self._numbers:
            if len(self.table) > self._allowed:
                raise TooIntricateError
            self._numbers[key] = len(self.table)
            self.table.append(key)
        return self._numbers[key]

    def _branches(self, node: int, step: int) -> tuple[int, int]:
        at, if_down, if_up = self.table[node]
        return (if_down, if_up) if at == step else (node, node)

    def _known_union(self, first: int, second: int) -> int | None:
        if _UP in (first, second):
            return _UP
        if first == second or _DOWN in (first, second):
            return max(first, second)
        return self._unions.get((first, second))

    def _either(self, first: int, second: int) -> int:
        """The node that is up when either is; with a stack, as a network may be thousands deep."""
        waiting = [(first, second)]
        while (union := self._known_union(first, second)) is None:
            pair = waiting[-1]
            step = min(self.table[node][0] for node in pair)
            halves = list(zip(*(self._branches(node, step) for node in pair), strict=True))
            if_down, if_up = (self._known_union(*half) for half in halves)
            if if_down is None or if_up is None:
                waiting.append(halves[if_down is not None])
            else:
                self._unions[waiting.pop()] = self._node(step, if_down, if_up)
        return union
