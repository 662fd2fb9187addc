"""The tree of places, with every copy written out as a *spot*: zone1, zone1.host1, ..."""

from collections.abc import Mapping
from functools import cached_property, lru_cache
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from optarch.formulas import Formula
from optarch.formulas.tree import Not, walk
from optarch.inputs.errors import InputError
from optarch.inputs.limits import MOST_DEPTH
from optarch.kinds.deployment.keys import Place
from optarch.numerics.arrays import Bools, Ints

MOST_SPOTS = 2_000
"""Copies of places in one deployment."""


class Shape(NamedTuple):
    """The keys of a place that decide the tree."""

    name: str
    copies: int | None
    within: str | None
    needs: Formula | None


class Siblings(NamedTuple):
    """The copies of one place: each run of `copies` subtrees of `size` spots begins at a start."""

    starts: Ints
    copies: int
    size: int
    depth: int


class Tree:
    """Spots are numbered in pre-order, so a subtree is a slice, and copies stand side by side.

    Example:
        >>> tree = Tree((Shape("zone", 2, None, None), Shape("host", None, "zone", None)))
        >>> tree.names, tree.parents
        (['zone1', 'zone1.host', 'zone2', 'zone2.host'], [-1, 0, -1, 2])
    """

    def __init__(self, shapes: tuple[Shape, ...]) -> None:
        self.shapes = shapes
        self.names: list[str] = []
        self.parents: list[int] = []
        self.depths: list[int] = []
        self._places: list[int] = []
        self._firsts: list[int] = []  # the spots that are the first of their copies
        self._grow(-1, None, 0)
        self.size = len(self.names)
        self.places: Ints = np.array(self._places, dtype=np.int64)
        """For each spot, the number of the place that it is a copy of."""
        self.within: Bools = np.eye(self.size, dtype=bool)
        """[j, i]: whether spot j is spot i, or stands in it at any depth."""
        for spot, parent in enumerate(self.parents):
            if parent >= 0:
                self.within[spot] |= self.within[parent]
        self.needed = [self._resolve(spot) for spot in range(self.size)]
        """For each spot, the spot that each name in its `needs` stands for."""
        self.supports = [
            sorted({parent, *needed.values()} - {-1})
            for parent, needed in zip(self.parents, self.needed, strict=True)
        ]
        self.order = list(TopologicalSorter(dict(enumerate(self.supports))).static_order())
        """The spots, each after those that it is in or needs."""
        self.buys: Bools = np.eye(self.size, dtype=bool)
        """[j, i]: whether a replica on spot j makes the design buy spot i."""
        for spot in self.order:
            self.buys[spot] |= self.buys[self.supports[spot]].any(axis=0)
        self.numbers = {name: spot for spot, name in enumerate(self.names)}
        for spot, name in enumerate(self.names):
            if self.numbers[name] != spot:
                at = "places", shapes[self.places[spot]].name
                raise InputError(f"two places are called {name!r}", "Rename one.", at=at)

    def _grow(self, parent: int, within: str | None, depth: int) -> None:
        prefix = f"{self.names[parent]}." if parent >= 0 else ""
        for place, shape in enumerate(self.shapes):
            for copy in range(shape.copies or 1) if shape.within == within else ():
                if len(self.names) == MOST_SPOTS or depth == MOST_DEPTH:
                    cause = f"a deployment may have {MOST_SPOTS:,} places, {MOST_DEPTH} deep"
                    raise InputError(cause, "Give fewer copies.", at=("places", shape.name))
                self._firsts += [] if copy else [len(self.names)]
                self.names.append(f"{prefix}{shape.name}{copy + 1 if shape.copies else ''}")
                self.parents.append(parent)
                self.depths.append(depth)
                self._places.append(place)
                self._grow(len(self.names) - 1, shape.name, depth + 1)

    def _resolve(self, spot: int) -> dict[str, int]:
        """A needed place is single: there is one in all, or one in the copy that `spot` is in."""
        shape, found = self.shapes[self.places[spot]], {}
        for name in shape.needs.names if shape.needs else ():
            place = [each.name for each in self.shapes].index(name)
            spots = np.flatnonzero(self.places == place)
            shared = (self.within[spots] & self.within[spot]).sum(axis=1)
            nearest = spots[shared == shared.max()]
            if len(nearest) > 1 or (self.shapes[place].copies or 1) > 1:
                cause = f"`needs` takes single places, and there are {len(spots)} of {name!r}"
                cure = f"Give each a name of its own, or write `in: {name}`."
                raise InputError(cause, cure, at=("places", shape.name, "needs"))
            found[name] = int(nearest[0])
        return found

    @cached_property
    def has_negation(self) -> bool:
        """Whether the repair of one place can take another down."""
        return any(shape.needs and has_negation(shape.needs) for shape in self.shapes)

    @cached_property
    def siblings(self) -> list[Siblings]:
        """The places that have several copies, the deepest first."""
        firsts, found = np.array(self._firsts), []
        for place, shape in enumerate(self.shapes):
            if shape.copies and shape.copies > 1:
                starts = firsts[self.places[firsts] == place]
                size = int(self.within[:, starts[0]].sum())
                found.append(Siblings(starts, shape.copies, size, self.depths[starts[0]]))
        return sorted(found, key=lambda each: -each.depth)

    def is_supported(self, spot: int, up: Mapping[int, Bools] | Bools) -> Bools:
        """Whether what a spot is in and needs is up, given `up[i]` for each of its `supports`."""
        parent, needs = self.parents[spot], self.shapes[self.places[spot]].needs
        supported = np.asarray(up[parent] if parent >= 0 else True)
        if needs:
            holds = needs.evaluate({name: up[each] for name, each in self.needed[spot].items()})
            supported = supported & (holds != 0)
        return supported


def has_negation(test: Formula) -> bool:
    """Whether a test uses `not`."""
    return any(isinstance(node, Not) for node in walk(test.root))


def tree_of(places: Mapping[str, Place]) -> Tree:
    """The tree of these places. Deployments that differ only in their figures share one."""
    return _tree(tuple(Shape(name, p.copies, p.within, p.needs) for name, p in places.items()))


_tree = lru_cache(maxsize=16)(Tree)
