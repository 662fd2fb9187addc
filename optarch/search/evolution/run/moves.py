"""The moves of a local search: the ways to change one block of a design."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from optarch.numerics.arrays import Ints, distinct_rows, spread
from optarch.search.evolution.run.space import SearchSpace
from optarch.search.evolution.run.variations import variations

_LEAPS = 12


class Moves:
    """Up to `reach` moves for each block. Move 0 leaves a block as it is.

    The `pinned` genes never move.
    """

    def __init__(
        self,
        space: SearchSpace,
        rng: np.random.Generator,
        design: Ints,
        reach: int,
        pinned: Iterable[int] = (),
    ) -> None:
        self._design, self.block_evaluations = design, 0
        movable = space.active(design[None])[0] & (space.sizes > 1)
        movable[list(pinned)] = False
        unlisted = [each for each in space.unlisted if movable[each.genes].any()]
        for each in unlisted:
            movable[each.genes] = False
        lone = np.flatnonzero(movable)
        self._targets = design[:, None].repeat(1 + reach, axis=1)
        ranks = np.arange(reach)
        self._targets[lone, 1:] = space.neighbours.of(rng, lone[:, None], design[lone, None], ranks)
        self._blocks = np.zeros(len(design), dtype=np.int64)  # whose move each gene follows
        self._blocks[lone] = 1 + np.arange(len(lone))
        self.counts: list[int] = [0, *np.minimum(space.sizes[lone] - 1, reach).tolist()]
        """How many moves each block has. Block 0 holds the genes that stay."""
        evaluating = space.box == "grey" and space.tabled
        for each in unlisted:
            rows, evaluations = variations(rng, each, design, reach, evaluating)
            self._add_block(np.arange(len(design))[each.genes], rows)
            self.block_evaluations += evaluations

    def add_leaps(self, genes: Ints, sizes: Ints) -> None:
        """Let genes that are each a block also take values from all over their ranges."""
        self._targets = np.hstack([self._targets, self._design[:, None].repeat(_LEAPS, axis=1)])
        for gene in genes[self._blocks[genes] > 0].tolist():
            block = self._blocks[gene]
            near = self._targets[gene, : 1 + self.counts[block]].tolist()
            leaps = [value for value in _ladder(int(sizes[gene])) if value not in near]
            self._targets[gene, len(near) : len(near) + len(leaps)] = leaps
            self.counts[block] += len(leaps)

    def join(self, groups: Iterable[Ints], donors: Ints) -> "Moves":
        """Make each group of genes one block, which may also become what it is in any donor."""
        for group in groups:
            rows, blocks = [self._design[None, group]], self._blocks[group]
            for block in set(blocks.tolist()):
                moved = self._targets[group, 1 : 1 + self.counts[block]].T
                rows.append(np.where(blocks == block, moved, rows[0]))
            every = np.vstack([*rows, donors[:, group]])
            self._add_block(group, every[np.sort(distinct_rows(every)[0])[1:]])
        return self

    def _add_block(self, genes: Ints, rows: Ints) -> None:
        for block in self._blocks[genes].tolist():
            self.counts[block] = 0
        if (more := 1 + len(rows) - self._targets.shape[1]) > 0:
            self._targets = np.hstack([self._targets, self._design[:, None].repeat(more, axis=1)])
        self._targets[genes, 1 : 1 + len(rows)], self._blocks[genes] = rows.T, len(self.counts)
        self.counts.append(len(rows))

    def all(self) -> tuple[Ints, Ints]:
        """The block and the number of every move that changes something."""
        blocks, ranks = spread(np.array(self.counts))
        return blocks, 1 + ranks

    def singles(self, blocks: Ints, numbers: Ints) -> Ints:
        """The designs after each of some moves alone."""
        moved = self._blocks == blocks[:, None]
        return np.where(moved, self._targets.T[numbers], self._design)

    def genes(self, moves: Ints) -> Ints:
        """The design after each row of moves, which has a column a block."""
        firsts = np.arange(len(self._design)) * self._targets.shape[1]
        genes: Ints = self._targets.take(moves.take(self._blocks, axis=1) + firsts)
        return genes


@cache
def _ladder(size: int) -> list[int]:
    """A few of a gene's values. Most are cheap ones, since the limits seldom allow the dear."""
    return sorted({round(rung) - 1 for rung in np.geomspace(1, size, _LEAPS)})
