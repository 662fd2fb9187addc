"""Valid designs from any cells, and the random neighbours of valid ones."""

from collections.abc import Sequence
from functools import cached_property
from random import Random

import numpy as np

from optarch.kinds.deployment.families import canonical, families
from optarch.kinds.deployment.layout import Grid, Layout
from optarch.kinds.deployment.moves import step
from optarch.kinds.deployment.packing import Packing, Placed, Rules
from optarch.numerics.arrays import Ints
from optarch.numerics.limits import check_clock

_GREEDY_TRIES = 30


class Mender:
    """Every design that it gives is valid, and represents its family."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout

    @cached_property
    def rules(self) -> Rules:
        """The layout's limits."""
        return Rules(self.layout)

    @cached_property
    def smallest(self) -> list[Placed] | None:
        """Some valid design with few replicas; None if it is proved that there is none."""
        layout, random = self.layout, Random(0)
        parts = np.arange(len(layout.parts)).repeat(self._nearest_mixes(layout.empty())[0]).tolist()
        for _ in range(_GREEDY_TRIES):
            if (design := Packing(self.rules, random)).settle(parts):
                return design.replicas
        if self._overfull():
            return None
        return next((_replicas(grid[0]) for grid in families(layout)), None)

    def _overfull(self) -> bool:
        """Whether the fewest replicas need more room than there is, which spares a long search."""
        layout = self.layout
        for limit in layout.limits:
            least = sum(
                pool.mixes.total[0] * limit.uses[pool.parts].min() for pool in layout.services
            )
            if least > layout.holds(limit)[np.array(layout.tree.parents) < 0].sum():
                return True
        return False

    def _nearest_mixes(self, grid: Grid) -> Ints:
        counts = grid.sum(axis=2)
        for pool in self.layout.services:
            counts[:, pool.parts] = pool.mixes.nearest(counts[:, pool.parts])
        return np.asarray(counts)

    def mended(self, grid: Grid) -> Grid:
        """A valid design near each, which depends on that design alone; empty if there is none."""
        broken = np.flatnonzero(~self.layout.is_valid(grid))
        if len(broken) and self.smallest is None:
            return np.zeros_like(grid)
        grid = grid.copy()
        for index, counts in zip(broken, self._nearest_mixes(grid[broken]).tolist(), strict=True):
            check_clock()
            design = self._mend(_replicas(grid[index]), counts, Random(grid[index].tobytes()))
            _write(design, grid[index])
        return canonical(self.layout, grid)

    def _mend(self, given: list[Placed], counts: list[int], random: Random) -> Packing:
        random.shuffle(given)
        services = list(range(len(self.layout.services)))
        design = Packing(self.rules, random)
        if self._fill(design, services, given, counts):
            return design
        # There is no room for all of it. Start from what is valid, and take over what fits.
        design = self._packed(self.smallest or [], random)
        for service in random.sample(services, len(services)):
            changed = design.copy()
            changed.remove(changed.of(service))
            if self._fill(changed, [service], given, counts):
                design = changed
        return design

    def _fill(
        self, design: Packing, services: Sequence[int], given: list[Placed], counts: list[int]
    ) -> bool:
        """Give the services their counts, on the given spots as far as those have room."""
        missing = [n * (s in services) for n, s in zip(counts, self.rules.service_of, strict=True)]
        for part, spot in given:
            if missing[part] and design.add(part, spot):
                missing[part] -= 1
        return design.settle([part for part, count in enumerate(missing) for _ in range(count)])

    def _packed(self, replicas: Sequence[Placed], random: Random) -> Packing:
        design = Packing(self.rules, random)
        design.extend(replicas)
        return design

    def completed(self, grid: Grid) -> Grid:
        """Valid designs from partial ones, with greedy spots for the replicas that wait."""
        random, whole = Random(0), np.empty_like(grid)
        for before, after in zip(grid, whole, strict=True):
            check_clock()
            design = self._packed(_replicas(before[:, :-1]), random)
            design.settle([part for part, _ in _replicas(before[:, -1:])])
            _write(design, after)
        return self.mended(whole)

    def neighbours(self, grid: Grid, rng: np.random.Generator) -> Grid:
        """For each valid design, one that is a random move away."""
        if self.smallest is None:
            return grid
        random, moved = Random(int(rng.integers(2**63))), np.empty_like(grid)
        for before, after in zip(grid, moved, strict=True):
            check_clock()
            step(design := self._packed(_replicas(before), random))
            _write(design, after)
        return canonical(self.layout, moved)


def _replicas(counts: Grid) -> list[Placed]:
    parts, spots = np.nonzero(counts)
    copies = counts[parts, spots]
    return list(zip(parts.repeat(copies).tolist(), spots.repeat(copies).tolist(), strict=True))


def _write(design: Packing, counts: Grid) -> None:
    counts[:] = 0
    for placed in design.replicas:
        counts[placed] += 1
