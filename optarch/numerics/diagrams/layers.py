"""Diagrams in layers, a step for each variable, as a search over designs walks them."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.diagrams.diagram import Diagram
from optarch.numerics.limits import OutOfReachError, check_clock

MOST_LAYERED = 1_000_000
"""Nodes in all the layers of one diagram."""
_MOST_COMPARED_NODES = 6
_MOST_ORDERED_NODES = 1_000
_MOST_MAPS = 24
_TERMINALS = np.arange(2)


class TooLargeError(OutOfReachError):
    """The layers would hold more than `MOST_LAYERED` nodes."""


@dataclass(frozen=True, eq=False)
class Layers:
    """Step i moves from node n to `if_up[i][n]` or `if_down[i][n]`, as its variable is.

    Each step numbers its own nodes. Node 0 is surely down and node 1 surely up, at every step.
    """

    if_up: tuple[Ints, ...]
    if_down: tuple[Ints, ...]
    start: int

    @property
    def size(self) -> int:
        return sum(map(len, self.if_up))

    def moves(self, step: int, chances: Floats) -> list[Floats]:
        """The chances of the next step's nodes if this variable works, and if it does not.

        Nodes are the last axis.
        """
        following = len(self.if_up[step + 1]) if step + 1 < len(self.if_up) else 2
        flat, moved = chances.reshape(-1, chances.shape[-1]), []
        for onward in (self.if_up[step], self.if_down[step]):
            cells = np.arange(len(flat))[:, None] * following + onward
            sums = np.bincount(cells.ravel(), flat.ravel(), len(flat) * following)
            moved.append(sums.astype(float, copy=False).reshape(*chances.shape[:-1], following))
        return moved

    def nearest(self, step: int, distances: Floats) -> list[Floats]:
        """As `moves`, for rows of the fewest failures that lead to each node."""
        following = len(self.if_up[step + 1]) if step + 1 < len(self.if_up) else 2
        moved = [np.full((following, len(distances)), np.inf) for _ in range(2)]
        for target, onward in zip(moved, self._branches(step), strict=True):
            np.minimum.at(target, onward, distances.T)
        return [each.T for each in moved]

    @cached_property
    def worse_sets(self) -> list[Floats | None]:
        """After each step, a column for each set of nodes that holds all those worse than its own.

        A partial design that is no likelier to be in any of them is no worse, however it goes on.
        None where they are too many to be of use.
        """
        no_better = np.array([[True, True], [False, True]])
        sets: list[Floats | None] = []
        for if_up, if_down in zip(self.if_up[::-1], self.if_down[::-1], strict=True):
            if (count := len(no_better)) <= _MOST_COMPARED_NODES:
                every = np.array(
                    [(1, 0, *rest) for rest in itertools.product((0, 1), repeat=count - 2)]
                )
                closed = ((every @ no_better.T > 0) <= every).all(axis=1)
                sets.append(every[closed].T.astype(float))
            else:
                sets.append(None)
            if len(if_up) > _MOST_ORDERED_NODES:
                break
            no_better = no_better[np.ix_(if_up, if_up)] & no_better[np.ix_(if_down, if_down)]
        return [None] * (len(self.if_up) - len(sets)) + sets[::-1]

    def with_idle(self, steps: int) -> "Layers":
        """These layers, and then steps whose variables change nothing."""
        idle = (_TERMINALS,) * steps
        return Layers(self.if_up + idle, self.if_down + idle, self.start)

    def opened(self, inner: Sequence["Layers | None"]) -> "Layers":
        """The layers in which some steps give way to those of the modules that they look at."""
        steps: list[Sequence[Ints]] = []
        size = 0
        for step, module in enumerate(inner):
            own = (self.if_up[step], self.if_down[step])
            for moves in [own] if module is None else module._within(*own):
                _check_size(size := size + len(moves[0]))
                steps.append(moves)
        return Layers(tuple(s[0] for s in steps), tuple(s[1] for s in steps), self.start)

    def _within(self, if_up: Ints, if_down: Ints) -> Iterator[list[Ints]]:
        """A copy of these steps for each node of an outer step that depends on them."""
        asks, outer = np.flatnonzero(if_up != if_down), max(if_up.max(), if_down.max()) + 1
        _check_size(len(asks) * max(map(len, self.if_up)))
        for step, branches in enumerate(zip(self.if_up, self.if_down, strict=True)):
            width = len(self.if_up[step + 1]) - 2 if step + 1 < len(self.if_up) else 0
            moves = []
            for branch in branches:
                targets = branch[2:] if step else branch[[self.start]]
                onward = outer + np.arange(len(asks))[:, None] * width + targets - 2
                onward[:, targets == 0] = if_down[asks, None]
                onward[:, targets == 1] = if_up[asks, None]
                if step:
                    moves.append(np.concatenate([np.arange(outer), onward.ravel()]))
                else:
                    moves.append(if_up.copy())
                    moves[-1][asks] = onward[:, 0]
            yield moves

    def module_from(self, first: int) -> "tuple[Layers, Layers] | None":
        """The shortest run of steps from here that acts as one, and the whole with it as one.

        Such a run moves the nodes in just one of two ways, whatever its variables are.
        """
        maps, moves, best = [np.arange(len(self.if_up[first]))], [], 0
        for step in range(first, min(len(self.if_up), first + _MOST_MAPS)):
            found: dict[bytes, tuple[int, Ints]] = {}
            onward = [[branch[each] for each in maps] for branch in self._branches(step)]
            moves.append(
                [
                    np.array([found.setdefault(m.tobytes(), (len(found), m))[0] for m in branch])
                    for branch in onward
                ]
            )
            maps, best = [each for _, each in found.values()], moves[-1][0][best]
            if len(maps) > _MOST_MAPS:
                break
            if len(maps) == 2 and step > first:
                up, down = (
                    (*each[:first], maps[side], *each[step + 1 :])
                    for each, side in ((self.if_up, best), (self.if_down, 1 - best))
                )
                return _reduced(moves, _TERMINALS if best else 1 - _TERMINALS), Layers(
                    up, down, self.start
                )
        return None

    def _branches(self, step: int) -> tuple[Ints, Ints]:
        return self.if_up[step], self.if_down[step]


def _reduced(moves: Sequence[Sequence[Ints]], numbers: Ints) -> Layers:
    """Layers without equal nodes, from any moves and the terminal that each last node is."""
    steps = []
    for if_up, if_down in reversed(moves):
        distinct = {(0, 0): 0, (1, 1): 1}
        pairs = zip(numbers[if_up].tolist(), numbers[if_down].tolist(), strict=True)
        numbers = np.array([distinct.setdefault(pair, len(distinct)) for pair in pairs])
        steps.append(np.array(list(distinct)).T)
    steps.reverse()
    return Layers(tuple(s[0] for s in steps), tuple(s[1] for s in steps), int(numbers[0]))


def _check_size(size: int) -> None:
    check_clock()
    if size > MOST_LAYERED:
        raise TooLargeError("a structure's decision diagram is too large to search")


def module_layers(diagram: Diagram, module: int) -> tuple[Layers, list[int]]:
    """A module's layers, and the picker of each step."""
    start, stop = diagram.starts[module : module + 2].tolist()
    edges = [start, *(start + 1 + np.flatnonzero(np.diff(diagram.picker[start:stop]))), stop]
    layer, size = np.array([0, 1, stop - 1]), 0
    steps, pickers = [], []
    for _, first in pairwise(reversed(edges)):
        branches = [
            np.where(layer >= first, each[layer], layer) for each in (diagram.high, diagram.low)
        ]
        layer, moves = np.unique(np.concatenate(branches), return_inverse=True)
        steps.append(moves.reshape(2, -1))
        pickers.append(int(diagram.picker[first]))
        _check_size(size := size + len(layer))
    return Layers(tuple(s[0] for s in steps), tuple(s[1] for s in steps), 2), pickers
