"""The diagram of `Links`, by a sweep that takes the vertices away one by one.

A vertex that works leaves an arc from each vertex before it to each one after it. All that matters
of the past is then the arcs among the *frontier*: the vertices left that have lost a neighbour.
A state is that matrix of arcs, as the bits of one integer.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from heapq import heappop, heappush

import numpy as np

from optarch.numerics.arrays import Ints
from optarch.numerics.diagrams.structure import SINK, SOURCE, Links, unsigned
from optarch.numerics.diagrams.tables import Nodes
from optarch.numerics.diagrams.traversal import reached_from
from optarch.numerics.limits import check_clock, check_memory

_STATES_A_SLICE = 50_000
_DOWN, _UP = -1, -2  # states that no matrix is


def links_diagram(gate: Links) -> Nodes:
    """The diagram of a gate whose inputs are variables, each a different one."""
    after = _between_blocks(gate)
    if SINK in after[SOURCE] or not after[SOURCE]:
        none = np.zeros(0, dtype=np.int32)
        return Nodes(none, none, none, int(SINK in after[SOURCE]))
    before = _reversed(after)
    around = {v: (after[v] | before[v]) - {SOURCE, SINK} for v in sorted(after) if v >= 0}
    orders = [
        order
        for start in (after[SOURCE], before[SINK])
        for order in (_greedy(around, start), _breadth_first(around, start))
    ]
    widths = [_frontier_sizes(around, order) for order in orders]
    best = min(range(len(orders)), key=lambda at: sum(3**width for width in widths[at]))
    steps = _Sweep(after, around, max(widths[best]) + 3).steps(orders[best])
    return _reduced(steps, [gate.inputs[vertex] for vertex in orders[best]])


def _reversed(after: dict[int, set[int]]) -> dict[int, set[int]]:
    before = defaultdict(set)
    for tail, heads in after.items():
        for head in heads:
            before[head].add(tail)
    return before


def _between_blocks(gate: Links) -> dict[int, set[int]]:
    """The heads of each vertex's arcs, without the junctions and what is on no way through."""
    direct, blocks = defaultdict(list), len(gate.inputs)
    for tail, head in gate.arcs:
        direct[tail].append(head)
    after: dict[int, set[int]] = {SINK: set()}
    for tail in (SOURCE, *range(blocks)):
        check_clock()
        found = reached_from(
            direct[tail], lambda vertex: direct[vertex] if vertex >= blocks else ()
        )
        after[tail] = {head for head in found if head < blocks} - {tail, SOURCE}
    useful = {*reached_from([SOURCE], after.__getitem__)}
    useful &= {*reached_from([SINK], _reversed(after).__getitem__)}
    return {tail: after[tail] & useful for tail in useful | {SOURCE}}


def _breadth_first(around: dict[int, set[int]], start: set[int]) -> list[int]:
    return reached_from(sorted(start), lambda vertex: sorted(around[vertex]))


def _greedy(around: dict[int, set[int]], start: set[int]) -> list[int]:
    """Always the vertex that widens the frontier least, and of those the longest known."""
    growth = {vertex: len(others) for vertex, others in around.items()}
    known = {vertex: age for age, vertex in enumerate(sorted(start))}
    queue = sorted((growth[vertex], age, vertex) for vertex, age in known.items())
    order: dict[int, None] = {}
    touched: set[int] = set()
    while queue:
        if (vertex := heappop(queue)[2]) in order:
            continue
        check_clock()
        order[vertex] = None
        for new in sorted((around[vertex] | {vertex}) - touched):
            touched.add(new)
            known.setdefault(new, len(known))
            for other in (new, *around[new]):
                growth[other] -= 1
                if other in known:
                    heappush(queue, (growth[other], known[other], other))
    return list(order)


def _frontier_sizes(around: dict[int, set[int]], order: Sequence[int]) -> list[int]:
    touched: set[int] = set()
    sizes = []
    for done, vertex in enumerate(order, 1):
        touched |= around[vertex] | {vertex}
        sizes.append(len(touched) - done)
    return sizes


class _Sweep:
    """Bit `tail * width + head` is the arc between two slots. Slot 0 is the source, 1 the sink."""

    def __init__(self, after: dict[int, set[int]], around: dict[int, set[int]], width: int) -> None:
        self._after, self._around, self._width = after, around, width
        self._slots = {SOURCE: 0, SINK: 1}
        self._free = list(range(width - 1, 1, -1))
        self._row = (1 << width) - 1
        self._column = sum(1 << slot * width for slot in range(width))
        self._loops = sum(1 << slot * (width + 1) for slot in range(width))

    def steps(self, order: Sequence[int]) -> list[Ints]:
        """For each vertex, where each state goes if it is down and if it is up, by number."""
        states, steps, held = [0], [], 0
        unseen, unfed = set(order), set(self._after[SOURCE])
        for vertex in order:
            new = sorted(unseen & (self._around[vertex] | {vertex}))
            unseen.difference_update(new)
            unfed.difference_update(new)
            arcs, slot = self._admit(new), self._slots.pop(vertex)
            self._free.append(slot)
            numbers, moves = {_DOWN: 0, _UP: 1}, []
            for start in range(0, len(states), _STATES_A_SLICE):
                check_clock()
                check_memory(80 * held + (len(states) + len(numbers)) * (150 + self._width**2 / 7))
                onward = self._without(states[start : start + _STATES_A_SLICE], arcs, slot, unfed)
                moves += [numbers.setdefault(state, len(numbers)) for state in onward]
            steps.append(np.array(moves, dtype=np.int64).reshape(-1, 2))
            states, held = list(numbers)[2:], held + len(states)
        return steps

    def _admit(self, new: Iterable[int]) -> int:
        """Give vertices their slots, and return their arcs with the frontier."""
        slots, arcs = self._slots, 0
        for vertex in new:
            slots[vertex] = self._free.pop()
            for other in slots:
                for tail, head in ((vertex, other), (other, vertex)):
                    if head in self._after[tail]:
                        arcs |= 1 << slots[tail] * self._width + slots[head]
        return arcs

    def _without(self, states: list[int], arcs: int, slot: int, unfed: set[int]) -> Iterable[int]:
        row, column, offset = self._row, self._column, slot * self._width
        others = ~(row << offset | column << slot | self._loops)
        later_rows, later_columns = column - 1, row - 2
        for earlier in states:
            state = earlier | arcs
            bridges = (state >> slot & column) * (state >> offset & row)
            for onward in (state & others, (state | bridges) & others):
                if onward & 2:
                    yield _UP
                elif (fed := onward & row) or unfed:
                    # No way needs an arc into what the source feeds, or out of what feeds the sink.
                    yield onward & ~(later_rows * fed | (onward >> 1 & column) * later_columns)
                else:
                    yield _DOWN


def _reduced(steps: list[Ints], literals: Sequence[int]) -> Nodes:
    numbers, count, layers = np.arange(2), 2, []
    for moves, literal in zip(reversed(steps), reversed(literals), strict=True):
        check_clock()
        low, high = numbers[moves].T if literal >= 0 else numbers[moves].T[::-1]
        splits = low != high
        pairs, which = np.unique((low << 32 | high)[splits], return_inverse=True)
        layers.append([np.full(len(pairs), unsigned(literal)), pairs >> 32, pairs & 2**32 - 1])
        low[splits] = count + which
        numbers, count = np.concatenate([[0, 1], low]), count + len(pairs)
    variable, low, high = (
        np.concatenate(each, dtype=np.int32) for each in zip(*layers, strict=True)
    )
    return Nodes(variable, low, high, int(numbers[2]))
