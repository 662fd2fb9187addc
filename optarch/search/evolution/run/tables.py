"""What the grey box tells an optimiser: each block's worthwhile options, from cheap to dear."""

from functools import cached_property
from typing import Any

import numpy as np

from optarch.blocks.base import Block
from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.problem.problem import Problem
from optarch.search.evolution.run.neighbours import Layout, lay_out
from optarch.search.evolution.run.pruning import (
    Preferences,
    likely_totals,
    preferences_of,
    under_totals,
    worthwhile,
)


class Tabulator:
    """Makes the tables of one problem, and counts the evaluations of blocks that they take."""

    def __init__(self, problem: Problem) -> None:
        self._genome, system = problem.genome, problem.system
        self._preferences = preferences_of(problem)
        self._in_series = {id(member.block) for member in system.members}
        # A block's promise is about probabilities, and covers no other measure of its members.
        chances = all(measure.is_probability for measure in system.site.measures)
        self._monotone = np.zeros(len(system.sizes) + 1, dtype=bool)
        for member in system.members:
            self._monotone[member.cells] = chances and member.block.promises.monotone
        self.evaluations = 0

    def preferences(self, block: Block[Any], cells: slice) -> Preferences | None:
        """None unless a better option of the block is known never to make a worse design."""
        known = id(block) in self._in_series or self._monotone[cells.start]
        return self._preferences if known else None

    def layout(self, block: Block[Any], cells: slice, rows: Ints) -> Layout:
        if block.reads:
            options = under_totals(block, rows, self._totals)
        else:
            in_series = id(block) in self._in_series
            options = worthwhile(block, rows, self.preferences(block, cells), in_series)
        self.evaluations += options.evaluations
        return lay_out(options, rows, len(block.site.resources))

    def in_genome(self, cells: slice, rows: Ints, genes: slice) -> Ints:
        """The genome's `genes` for each of some rows of a block that has several."""
        genome = self._genome
        other, picks = genome.rows(np.zeros((1, len(genome.sizes)), dtype=np.int64)), []
        for some in chunks(len(rows), other.shape[1]):
            whole = other.repeat(len(rows[some]), axis=0)
            whole[:, cells] = rows[some]
            picks.append(genome.genes(whole)[:, genes])
        return np.vstack(picks)

    @cached_property
    def _totals(self) -> Floats:
        return likely_totals(self._genome)
