"""The moves of a local search: the ways to change one block of a design."""

import numpy as np

from optarch.numerics.arrays import Ints, distinct_rows, spread
from optarch.search.evolution.run import Run
from optarch.search.evolution.variations import variations


class Moves:
    """By block and move. Move 0 leaves a block as it is, and the `pinned` gene never moves.

    A choice that is too large to list keeps its option, unless there are `donors`. It is then one
    block, which may also become what it is in any of those designs.
    """

    def __init__(
        self,
        run: Run,
        design: Ints,
        reach: int,
        pinned: int | None = None,
        donors: Ints | None = None,
    ) -> None:
        space, self._design = run.space, design
        movable = space.active(design[None])[0] & (space.sizes > 1)
        unlisted = [each for each in space.unlisted if movable[each.genes].any()]
        for each in unlisted:
            movable[each.genes] = False
        movable[space.selectors if pinned is None else [*space.selectors, pinned]] = False
        lone, left = np.flatnonzero(movable), run.budget - run.evaluations
        reach = min(reach, max(2, left // (1 + 3 * (len(lone) + len(unlisted)))))  # some to act on
        self._targets = design[:, None].repeat(1 + reach, axis=1)
        numbers = (space.starts + design)[lone, None]
        self._targets[lone, 1:] = space.neighbours.of(numbers, np.arange(reach))
        self._blocks = np.zeros(len(design), dtype=np.int64)  # whose move each gene follows
        self._blocks[lone] = 1 + np.arange(len(lone))
        self.counts: list[int] = [0, *np.minimum(space.sizes[lone] - 1, reach).tolist()]
        """How many moves each block has. Block 0 holds the genes that stay."""
        for leaf, own, taste in unlisted:
            self._add_block(own, variations(run.rng, leaf, design[own], reach, taste))
        if donors is not None:
            others = np.vstack([design, self.genes(self.singles(*self.all())), donors])
            for own in space.choices:
                firsts = np.sort(distinct_rows(others[:, own])[0])
                self._add_block(own, others[firsts[1:], own])

    def _add_block(self, own: slice, rows: Ints) -> None:
        for block in self._blocks[own].tolist():
            self.counts[block] = 0
        if (more := 1 + len(rows) - self._targets.shape[1]) > 0:
            self._targets = np.hstack([self._targets, self._design[:, None].repeat(more, axis=1)])
        self._targets[own, 1 : 1 + len(rows)], self._blocks[own] = rows.T, len(self.counts)
        self.counts.append(len(rows))

    def all(self) -> tuple[Ints, Ints]:
        """The block and the number of every move that changes something."""
        blocks, ranks = spread(np.array(self.counts))
        return blocks, 1 + ranks

    def singles(self, blocks: Ints, numbers: Ints) -> Ints:
        """Rows of moves that each change just one block."""
        moves = np.zeros((len(blocks), len(self.counts)), dtype=np.int64)
        moves[np.arange(len(blocks)), blocks] = numbers
        return moves

    def genes(self, moves: Ints) -> Ints:
        """The design after each row of moves, which has a column a block."""
        firsts = np.arange(len(self._design)) * self._targets.shape[1]
        genes: Ints = self._targets.take(moves.take(self._blocks, axis=1) + firsts)
        return genes
