"""Evaluation over a table of the places' states, which is quickest where those are few.

Given the state of the places, the services are independent. So each way to place a service is
worked out once, for all states, and a batch of designs only multiplies those vectors.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optarch.kinds.deployment.layout import Grid, Layout
from optarch.kinds.deployment.odds import Odds, Sides, Term, Weights
from optarch.kinds.deployment.places import Tree
from optarch.kinds.deployment.sweep import Cell, Sweep
from optarch.numerics.arrays import Bools, Floats, Ints, chunks
from optarch.numerics.limits import check_clock

_CELLS_AT_ONCE = 1_000_000
_MOST_KEPT = 8_000_000  # weights of placements, in one table


class States(NamedTuple):
    """States of the places, each indexed by [spot, state]. The first has nothing failed.

    A spot that is down with its supports neither `works` nor has `failed`: its own state is moot.
    """

    up: Bools
    works: Bools
    failed: Bools


@lru_cache(maxsize=32)
def states_of(tree: Tree, fallible: tuple[bool, ...], faults: int, most: int) -> States | None:
    """The states with so many `faults` at most; None if there are more than `most`.

    A state that has them all stands for those with further faults too, as if these were spared.
    So the weights add up to 1, and a deployment without `not` comes out no worse than it is.
    """
    states = States(*np.zeros((3, tree.size, 1), dtype=bool))
    counts = np.zeros(1, dtype=np.int64)
    for spot in tree.order:
        states.up[spot] = tree.is_supported(spot, states.up)
        split = np.flatnonzero(states.up[spot] & (counts < faults) & fallible[spot])
        if len(counts) + len(split) > most:
            return None
        states = States(*(np.hstack([each, each[:, split]]) for each in states))
        states.works[spot, split] = states.failed[spot, len(counts) :] = True
        states.up[spot, len(counts) :] = False
        counts = np.concatenate([counts, counts[split] + 1])
    return states


def numbered(keys: Sequence[Ints]) -> tuple[Ints, Ints]:
    """As `distinct_rows`, for columns of small numbers. Kinds are numbered in sorted order."""
    code, span = np.zeros(len(keys[0]), dtype=np.int64), 1
    for key in keys:
        if span > 2**40:
            code, span = np.unique(code, return_inverse=True)[1], len(code)
        size = int(key.max(initial=0)) + 1
        code, span = code * size + key, span * size
    if span > 4 * len(code):
        _, first, kinds = np.unique(code, return_index=True, return_inverse=True)
        return first, kinds
    first = np.full(span, -1)
    first[code] = np.arange(len(code))
    return first[first >= 0], (np.cumsum(first >= 0) - 1)[code]


class StateTable:
    """The states of the places under some odds, and the placements that were worked out on them."""

    def __init__(self, layout: Layout, states: States, odds: Odds) -> None:
        self.layout, self.states, self.odds = layout, states, odds
        own = np.where(states.failed, odds.spots.down[:, None], odds.surely)
        self.weights = odds.times.reduce(np.where(states.works, odds.spots.up[:, None], own))
        self.size = len(self.weights)
        self._up = np.vstack([states.up, np.ones(self.size)]).astype(np.float32)
        self._known: dict[tuple[int, float, bytes], Sides] = {}

    def service(self, number: int, own: Grid, needs: Floats) -> Sides:
        """[placement, state]: the weights of a service, from its slice of a grid and its needs."""
        if len(self._known) * 2 * self.size > _MOST_KEPT:
            self._known.clear()
        keys = [(number, *each) for each in zip(needs.tolist(), map(bytes, own), strict=True)]
        new = np.array([index for index, key in enumerate(keys) if key not in self._known])
        for some in chunks(len(new), self.size * own.shape[1], _CELLS_AT_ONCE):
            sides = self._work_out(number, own[new[some]], needs[new[some]])
            for index, up, down in zip(new[some].tolist(), *sides, strict=True):
                self._known[keys[index]] = Sides(up, down)
        return Sides(*map(np.array, zip(*(self._known[key] for key in keys), strict=True)))

    def _work_out(self, number: int, own: Grid, needs: Floats) -> Sides:
        layout, first_part = self.layout, self.layout.services[number].parts.start
        alive = (np.moveaxis(own, 1, 0) @ self._up).astype(np.int64).reshape(own.shape[1], -1)
        first, kinds = numbered(
            [*alive, np.unique(needs, return_inverse=True)[1].repeat(self.size)]
        )
        cells = [
            Cell(layout.nowhere, part, counts)
            for part, counts in enumerate(alive[:, first], start=first_part)
            if counts.any()
        ]
        each = np.broadcast_to(needs[first // self.size, None], (len(first), len(layout.services)))
        sides = Sweep(layout, [Term.of(number)], cells, each).run(self.odds)
        return Sides(*(side[kinds].reshape(len(own), self.size) for side in sides))

    def sides(self, terms: Sequence[Term], grid: Grid, needs: Floats) -> Sides:
        """The weight of each design being up, and of being down.

        The terms that change least often from design to design go first, and share their work.
        """
        odds, slices = self.odds, [pool.parts for pool in self.layout.services]
        used = np.asarray(grid.any(axis=0))
        kinds = []
        for term in terms:
            keys = [np.unique(needs[:, s], return_inverse=True)[1] for s in term.services]
            for service in term.services:
                keys += list(grid[:, slices[service]][:, used[slices[service]]].T)
            kinds.append(numbered(keys))
        placed = [any(used[slices[s], :-1].any() for s in term.services) for term in terms]
        changes = [np.count_nonzero(np.diff(kind)) for _, kind in kinds]
        order = sorted(range(len(terms)), key=lambda index: (not placed[index], changes[index]))
        varying = [kinds[index] for index in order if placed[index]]
        heads = len(numbered([kind for _, kind in varying[:-1]])[0]) if len(varying) > 1 else 1
        cells = self.size * max([heads, *(len(first) for first, _ in varying)])
        if cells > _CELLS_AT_ONCE and len(grid) > 1:
            step = max(1, len(grid) // (cells // _CELLS_AT_ONCE + 1))
            each = [self.sides(terms, grid[at], needs[at]) for at in chunks(len(grid), 1, step)]
            return Sides(*map(np.concatenate, zip(*each, strict=True)))
        check_clock()
        held, head = self.weights[None], np.zeros(len(grid), dtype=np.int64)
        up, down, left = (
            odds.full(len(grid), odds.surely),
            odds.full(len(grid), odds.never),
            len(varying),
        )
        for index in order:
            term, (first, kind) = terms[index], kinds[index]
            own = [self.service(s, grid[first, slices[s]], needs[first, s]) for s in term.services]
            sides = own[0] if term.is_plain else term.sides(odds, own)
            if not placed[index]:  # It is the same in every state.
                down = odds.plus(down, odds.times(up, sides.down[kind, 0]))
                up = odds.times(up, sides.up[kind, 0])
                continue
            some, pair = numbered([head, kind])
            down = odds.plus(down, self._dot(held, sides.down, head[some], kind[some])[pair])
            if left := left - 1:
                held, head = odds.times(held[head[some]], sides.up[kind[some]]), pair
            else:
                up = self._dot(held, sides.up, head[some], kind[some])[pair]
        return Sides(up, down)

    def _dot(self, left: Weights, right: Weights, lefts: Ints, rights: Ints) -> Weights:
        """For each pair of a row of `left` and one of `right`, their product over all states."""
        odds = self.odds
        if odds.plus is np.add and len(left) * len(right) <= 30 * len(lefts):
            product: Weights = (left @ right.T)[lefts, rights]
            return product
        return np.concatenate(
            [
                odds.total(odds.times(left[lefts[some]], right[rights[some]]), 1)
                for some in chunks(len(lefts), self.size, 100_000)
            ]
        )
