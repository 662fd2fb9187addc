"""A block with decisions: a variant for each setting of them."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from optarch.blocks.base import Block, BlockSpec, Design, Site
from optarch.blocks.outline import Outline
from optarch.blocks.promises import Promises, passed_on
from optarch.blocks.shortcuts import Alternatives, Shortcut
from optarch.blocks.templates import CountedSpec, DecidedSpec
from optarch.inputs.errors import InputError, raise_all
from optarch.kinds.varying.base import SIMULATOR, Group, Varying, alike_rows, some_rows
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.limits import OutOfReachError
from optarch.specs.base import walk
from optarch.specs.decisions import Decision, read_cells, values_of

Cells: TypeAlias = tuple[int, ...]

MOST_VARIANTS = 20_000
"""Up to this many settings of one block's decisions can be listed."""
_ALL_CHECKED = 300  # With more settings, a variant is made only when a search comes to it.
_SPOT_CHECKS = 48


class Decided(Varying[DecidedSpec]):
    """A row holds a cell for each decision, then the variant's row, filled up with zeros.

    If the decisions are the problem's, the cells are copies that the system keeps in step, and
    they do not stand in the block's design.
    """

    simulator = SIMULATOR

    def __init__(self, spec: DecidedSpec, site: Site) -> None:
        super().__init__(spec, site)
        self.own, self.start = spec.decisions, len(spec.decisions)
        self._matter = [not spec.used.isdisjoint(each.dimensions) for each in self.own]
        self.setting_count = math.prod(each.size for each in self.own)
        self.sizes = ()
        self.take_after(self.variant((0,) * self.start))
        self._shaping = self._shaping_decisions()
        self._samples = {key: self.variant(key) for key in self._settings(self._shaping)}
        blocks = list(self._samples.values())
        widest = itertools.zip_longest(*(block.sizes for block in blocks), fillvalue=1)
        self.sizes = (*(each.size for each in self.own), *map(max, widest))
        repeats = self.setting_count // len(blocks)
        self.option_count = repeats * sum(block.option_count for block in blocks)
        self.reads = frozenset().union(*(block.reads for block in blocks))
        if not spec.shared:
            self._refuse_clashes()

    def _shaping_decisions(self) -> list[bool]:
        """Which decisions may change the block's options, and not only their figures."""
        varied = [each.size for each, used in zip(self.own, self._matter, strict=True) if used]
        if math.prod(varied) <= _ALL_CHECKED:
            return self._matter
        shaping = []
        for index, decision in enumerate(self.own):
            cells = set(np.linspace(0, decision.size - 1, _SPOT_CHECKS, dtype=int).tolist())
            keys = ((0,) * index + (cell,) + (0,) * (self.start - index - 1) for cell in cells)
            blocks = [self.given(key) for key in sorted(keys)]
            shaping.append(len({(b.sizes, b.option_count, b.reads) for b in blocks}) > 1)
        self.given([each.size - 1 for each in self.own])
        sizes = [each.size for each, shapes in zip(self.own, shaping, strict=True) if shapes]
        if math.prod(sizes) > MOST_VARIANTS:
            cause = (
                f"the decisions give its counts more settings than the limit of {MOST_VARIANTS:,}"
            )
            raise self.site.error(cause, "Give them fewer values.")
        return shaping

    def _settings(self, varied: Sequence[bool]) -> Iterator[Cells]:
        sizes = (each.size if vary else 1 for each, vary in zip(self.own, varied, strict=True))
        return itertools.product(*map(range, sizes))

    def _refuse_clashes(self) -> None:
        """A decision stands in the design beside the block's other keys."""
        taken = {getattr(spec, "name", None) for at, spec in walk(self.spec) if len(at) <= 2 and at}
        for block in dict.fromkeys([self.first, *list(self._samples.values())[-1:]]):
            for design in map(block.design, some_rows(block, 8).tolist()):
                taken.update(design if isinstance(design, Mapping) else ())
        taken.update(at[1] for at, _ in walk(self.spec) if len(at) == 2)
        raise_all([self._clash(each) for each in self.own if each.name in taken])

    def _clash(self, decision: Decision) -> InputError:
        cause = f"the decision {decision.name!r} has the name of something else in this block"
        return self.site.error(cause, "Rename one of them.", "decide", decision.name)

    def given(self, cells: Sequence[int]) -> Block[Any]:
        """The variant for a setting. Decisions that no formula of the block names do not count."""
        return self.variant(_only(cells, self._matter))

    def option_count_for(self, cells: Sequence[int]) -> int:
        """How many options the variant for a setting has, without making it."""
        return self._samples[_only(cells, self._shaping)].option_count

    def make(self, key: Cells) -> Block[Any]:
        block = self.built(partial(self._read, key))
        room = self.sizes[self.start :]
        fits = len(block.sizes) <= len(room) and all(map(int.__le__, block.sizes, room))
        if self.sizes and not (fits and block.reads <= self.reads):
            cause = "the block has other counts here than at the values that were tried first"
            raise self.site.error(cause, "Let only decisions with few values set a count.")
        return block

    def _read(self, key: Cells) -> BlockSpec:
        spec = self.spec.given(key, self.site.reading) if any(key) else self.spec.first
        if isinstance(spec, CountedSpec) and self.is_passing(key):
            return spec.model_copy(update={"passing": True})
        return spec

    def is_passing(self, key: Cells) -> bool:
        return not all(0 <= cell < each.size for cell, each in zip(key, self.own, strict=True))

    def spelt(self, key: Cells) -> str:
        pairs = zip(self.own, key, self._matter, strict=True)
        return ", ".join(decision.spelt(cell) for decision, cell, used in pairs if used)

    def groups(self, rows: Ints, scenario: str | None) -> Iterator[Group]:
        for some, key in alike_rows(rows[:, : self.start] * self._matter):
            block = self.variant(key)
            yield Group(some, key, block, rows[some, self.start : self.start + len(block.sizes)])

    def lift(self, cells: Sequence[int] | Ints, rows: Ints) -> Ints:
        """A variant's rows as this block's."""
        lifted = np.zeros((len(rows), len(self.sizes)), dtype=np.int64)
        lifted[:, : self.start], lifted[:, self.start : self.start + rows.shape[1]] = cells, rows
        return lifted

    def _listed(self) -> list[Cells]:
        if self.setting_count > MOST_VARIANTS:
            raise OutOfReachError("a block's decisions have too many settings to list")
        return list(self._settings([True] * self.start))

    def options(self) -> Ints:
        return np.vstack([self.lift(key, self.given(key).options()) for key in self._listed()])

    def declare(self) -> Promises:
        if self._shaping != self._matter or self.continuous:  # Some variants are yet to be made.
            return Promises(shortcut=True, mission_repair=True)
        return passed_on((block.promises for block in self._samples.values()), shortcut=True)

    def find_shortcut(self) -> Shortcut | None:
        if self.setting_count > MOST_VARIANTS:
            return None
        keys = self._listed()
        return Alternatives(list(map(self.given, keys)), lambda i, rows: self.lift(keys[i], rows))

    @property
    def continuous(self) -> bool:
        return any(each.continuous for each in self.own)

    def make_valid(self, rows: Ints) -> Ints:
        rows = rows.copy()
        for index, decision in enumerate(self.own):
            rows[:, index] = decision.nearest(rows[:, index])
        mended = np.empty_like(rows)
        for some, _, block, own in self.groups(rows, None):
            valid = block.make_valid(_within(own, block))
            mended[some] = self.lift(rows[some, : self.start], valid)
        return mended

    def moves(self, rows: Ints, rng: np.random.Generator) -> Ints | None:
        moved = np.empty_like(rows)
        for some, _, block, own in self.groups(rows, None):
            if (steps := block.moves(own, rng)) is None:
                return None
            moved[some] = self.lift(rows[some, : self.start], steps)
        # Now and then a decision changes in place of the rest.
        some = np.flatnonzero(rng.random(len(rows)) < 0.25 * (not self.spec.shared))
        other, picks = rows[some], rng.integers(self.start, size=len(some))
        other[np.arange(len(some)), picks] = rng.integers(np.array(self.sizes)[picks])
        moved[some] = self.make_valid(other)
        return moved

    @property
    def decision_dimensions(self) -> Mapping[str, float]:
        if self.spec.shared:
            return self.first.decision_dimensions
        return {name: power for each in self.own for name, power in each.dimensions.items()}

    def decisions(self, rows: Ints) -> dict[str, Floats]:
        if not self.spec.shared:
            return values_of(self.own, rows)
        found = {name: np.empty(len(rows)) for name in self.decision_dimensions}
        for some, _, block, own in self.groups(rows, None):
            for name, values in block.decisions(own).items():
                found[name][some] = values
        return found

    def row(self, design: object) -> list[int]:
        if self.spec.shared:
            raise TypeError("a block that names a problem's decision is read by its system")
        cells, rest = read_cells(self.own, design)
        block = self.given(cells)
        if not rest and block.option_count == 1:
            own = block.options()
        else:
            own = np.array([block.row(rest)], dtype=np.int64)
        row: list[int] = self.lift(cells, own)[0].tolist()
        return row

    def design(self, row: Sequence[int]) -> Design:
        block, own = self.step(row)
        design = block.design(own)
        if self.spec.shared:
            return design
        rest = dict(design) if isinstance(design, Mapping) else {"count": design}
        raise_all([self._clash(each) for each in self.own if each.name in rest])
        return rest | {d.name: d.written(cell) for d, cell in zip(self.own, row, strict=False)}

    def describe(self, row: Sequence[int]) -> str:
        words = super().describe(row)
        if self.spec.shared:
            return words
        taken = ", ".join(d.spelt(cell) for d, cell in zip(self.own, row, strict=False))
        return f"{taken}\n{words}" if "\n" in words else f"{words}, {taken}"

    def outline(self, row: Sequence[int]) -> Outline:
        outline = super().outline(row)
        if self.spec.shared:
            return outline
        taken = [d.spelt(cell) for d, cell in zip(self.own, row, strict=False)]
        return outline._replace(note=", ".join(filter(None, [outline.note, *taken])))


def _only(cells: Sequence[int], kept: Sequence[bool]) -> Cells:
    return tuple(cell if keep else 0 for cell, keep in zip(cells, kept, strict=True))


def _within(rows: Ints, block: Block[Any]) -> Ints:
    """Rows cut down to a variant's sizes. A continuous decision's exact number is left alone."""
    sizes = np.array(block.sizes, dtype=np.int64)
    return np.where(rows < 2**32, np.minimum(rows, sizes - 1), rows)
