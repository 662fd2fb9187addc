"""The `choice` kind: one of several blocks, whichever the design takes."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from optarch.blocks.base import Block, Child, Design, Item, Site, entries
from optarch.blocks.composite import Member, framed, labelled, line_up, member_leaves, read_member
from optarch.blocks.fixed import FixedBlock
from optarch.blocks.outline import Outline
from optarch.blocks.promises import Promises, passed_on
from optarch.blocks.shortcuts import Alternatives, Shortcut
from optarch.inputs.errors import InputError
from optarch.kinds.choice.keys import ChoiceSpec
from optarch.kinds.registry import build_block
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints


class Choice(Block[ChoiceSpec]):
    """A row holds the number of the option taken, then every option's row.

    The rows of the options not taken have one fixed value, so that each design has one row.
    """

    spec_type = ChoiceSpec
    simulator = "optarch.kinds.choice.simulator:sampler"
    realm = "mixed"
    grades_service = True

    def __init__(self, spec: ChoiceSpec, site: Site) -> None:
        super().__init__(spec, site)
        blocks = {
            name: build_block(block, site.within("options", name))
            for name, block in spec.options.items()
        }
        self.members = line_up(blocks, start=1)
        self.sizes = (len(blocks), *(size for block in blocks.values() for size in block.sizes))
        self.option_count = sum(block.option_count for block in blocks.values())
        self.reads = frozenset().union(*(block.reads for block in blocks.values()))
        self._idle = np.zeros((1, len(self.sizes)), dtype=np.int64)
        for member in self.members:
            self._idle[:, member.cells] = member.block.make_valid(self._idle[:, member.cells])

    def declare(self) -> Promises:
        return passed_on((member.block.promises for member in self.members), shortcut=True)

    def lift(self, option: int, rows: Ints) -> Ints:
        """An option's rows as the choice's."""
        lifted = self._idle.repeat(len(rows), axis=0)
        lifted[:, 0], lifted[:, self.members[option].cells] = option, rows
        return lifted

    def taken(self, row: Sequence[int]) -> tuple[Member, Sequence[int]]:
        member = self.members[row[0]]
        return member, row[member.cells]

    def _by_option(self, rows: Ints) -> Iterator[tuple[int, Ints, Block[Any], Ints]]:
        for option in np.unique(rows[:, 0]).tolist():
            some, member = np.flatnonzero(rows[:, 0] == option), self.members[option]
            yield option, some, member.block, rows[some, member.cells]

    def options(self) -> Ints:
        return np.vstack([self.lift(i, m.block.options()) for i, m in enumerate(self.members)])

    def make_valid(self, rows: Ints) -> Ints:
        mended = np.empty_like(rows)
        for option, some, block, own in self._by_option(rows):
            mended[some] = self.lift(option, block.make_valid(own))
        return mended

    def row(self, design: object) -> list[int]:
        names = [member.name for member in self.members]
        given = entries({design: {}} if isinstance(design, str) else design, names, "option")
        if len(given) != 1:
            cure = f"Write, say, {{{names[0]}: its design}}."
            raise InputError(f"a choice takes one option, not {len(given)}", cure)
        option = names.index(next(iter(given)))
        own = np.array([read_member(self.members[option], given)], dtype=np.int64)
        row: list[int] = self.lift(option, own)[0].tolist()
        return row

    def design(self, row: Sequence[int]) -> Design:
        member, own = self.taken(row)
        return {member.name: member.block.design(own)}

    def describe(self, row: Sequence[int]) -> str:
        member, own = self.taken(row)
        if isinstance(member.block, FixedBlock):
            return member.name
        return labelled(member.name, member.block.describe(own))

    def outline(self, row: Sequence[int]) -> Outline:
        return framed(*self.children(row))

    def children(self, row: Sequence[int]) -> list[Child]:
        member, own = self.taken(row)
        return [Child(member.name, member.block, own)]

    def items(self, row: Sequence[int]) -> list[Item]:
        member, own = self.taken(row)
        return member.block.items(own)

    def details(self, row: Sequence[int], totals: Floats) -> dict[str, Any]:
        member, own = self.taken(row)
        return member.block.details(own, totals)

    def notes(self, row: Sequence[int]) -> list[str]:
        member, own = self.taken(row)
        return member.block.notes(own)

    def is_score(self, row: Sequence[int]) -> bool:
        member, own = self.taken(row)
        return member.block.is_score(own)

    def leaves(self) -> Iterator[tuple[int, Block[Any]]]:
        return member_leaves(self.members)

    def spend(self, rows: Ints) -> Floats:
        spend = np.empty((len(rows), len(self.site.resources)))
        for _, some, block, own in self._by_option(rows):
            spend[some] = block.spend(own)
        return spend

    def compute(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        result = np.empty(len(rows))
        for _, some, block, own in self._by_option(rows):
            result[some] = measure.of(block, own, totals[some])
        return result

    def failure_rate(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        return self.compute(rows, measure, totals)

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        return 1 - self.compute(rows, measure, totals)

    def states(self, row: Sequence[int], measure: Measure, totals: Floats) -> dict[str, Any]:
        member, own = self.taken(row)
        return member.block.states(own, measure, totals)

    def find_shortcut(self) -> Shortcut | None:
        return Alternatives([member.block for member in self.members], self.lift)
