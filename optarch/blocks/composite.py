"""Blocks made of other blocks."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from optarch.blocks.base import Block, Child, Design, Item, S, Site, entries
from optarch.blocks.outline import Outline
from optarch.inputs.errors import InputError, raise_all, under
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints, cartesian


class Member:
    """A named block, and the cells of a longer row that are its own."""

    def __init__(self, name: str, block: Block[Any], cells: slice) -> None:
        self.name, self.block, self.cells = name, block, cells


def line_up(blocks: Mapping[str, Block[Any]], start: int = 0) -> list[Member]:
    edges = accumulate((len(block.sizes) for block in blocks.values()), initial=start)
    return [
        Member(name, block, slice(*ends))
        for (name, block), ends in zip(blocks.items(), pairwise(edges), strict=True)
    ]


class Composite(Block[S]):
    """A block that has all of its members. Its row is theirs, side by side."""

    def __init__(self, spec: S, site: Site, blocks: Mapping[str, Block[Any]]) -> None:
        super().__init__(spec, site)
        self.members = line_up(blocks)
        self.sizes = tuple(size for block in blocks.values() for size in block.sizes)
        self.option_count = math.prod(block.option_count for block in blocks.values())
        self.reads = frozenset().union(*(block.reads for block in blocks.values()))

    def options(self) -> Ints:
        return cartesian([member.block.options() for member in self.members])

    def make_valid(self, rows: Ints) -> Ints:
        return np.hstack(
            [member.block.make_valid(rows[:, member.cells]) for member in self.members]
        )

    def row(self, design: object) -> list[int]:
        given = entries(design, [member.name for member in self.members], "block")
        row, errors = [], []
        for member in self.members:
            try:
                row += read_member(member, given)
            except InputError as error:
                errors.append(error)
        raise_all(errors)
        return row

    def design(self, row: Sequence[int]) -> Design:
        return {member.name: member.block.design(row[member.cells]) for member in self.members}

    def describe(self, row: Sequence[int]) -> str:
        return "\n".join(labelled(m.name, m.block.describe(row[m.cells])) for m in self.members)

    def outline(self, row: Sequence[int]) -> Outline:
        return Outline(members=tuple(map(framed, self.children(row))))

    def children(self, row: Sequence[int]) -> list[Child]:
        return [Child(member.name, member.block, row[member.cells]) for member in self.members]

    def items(self, row: Sequence[int]) -> list[Item]:
        return [
            item._replace(name=f"{member.name}: {item.name}")
            for member in self.members
            for item in member.block.items(row[member.cells])
        ]

    def notes(self, row: Sequence[int]) -> list[str]:
        notes = (note for m in self.members for note in m.block.notes(row[m.cells]))
        return list(dict.fromkeys(notes))

    def is_score(self, row: Sequence[int]) -> bool:
        return any(member.block.is_score(row[member.cells]) for member in self.members)

    def leaves(self) -> Iterator[tuple[int, Block[Any]]]:
        return member_leaves(self.members)

    def spend(self, rows: Ints) -> Floats:
        spend = np.zeros((len(rows), len(self.site.resources)))
        for member in self.members:
            spend += member.block.spend(rows[:, member.cells])
        return spend

    def compute(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        return self.combine(self.member_log_losses(rows, measure, totals), measure)

    def member_log_losses(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        """A row a design, a column a member."""
        each = [m.block.log_loss(rows[:, m.cells], measure, totals) for m in self.members]
        return np.column_stack(each)


def member_leaves(members: Sequence[Member]) -> Iterator[tuple[int, Block[Any]]]:
    for member in members:
        for start, leaf in member.block.leaves():
            yield member.cells.start + start, leaf


def read_member(member: Member, given: Mapping[str, Any]) -> list[int]:
    """A member's row from its parent's design, where one with nothing to decide may be absent."""
    design = given.get(member.name)
    if design in (None, {}) and member.block.option_count == 1:
        only: list[int] = member.block.options()[0].tolist()
        return only
    if member.name not in given:
        raise InputError(f"the design says nothing of {member.name!r}", "Add that block to it.")
    return under(member.name, member.block.row, {} if design is None else design)


def framed(child: Child) -> Outline:
    """A block's diagram under its name."""
    return Outline(child.name, members=(child.block.outline(child.row),))


def labelled(name: str, words: str) -> str:
    """A description under a name, indented if it has several lines."""
    return f"{name}:\n  " + words.replace("\n", "\n  ") if "\n" in words else f"{name}: {words}"
