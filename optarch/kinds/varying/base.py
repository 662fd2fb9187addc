"""What the blocks that pick among variants have in common."""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from optarch.blocks.base import Block, BlockSpec, Child, Design, Item, Site
from optarch.blocks.outline import Outline
from optarch.blocks.templates import BlockTemplate, explained
from optarch.inputs.errors import InputError, InputErrors
from optarch.kinds.registry import build_block
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints, distinct_rows
from optarch.numerics.diagrams.structure import Structure
from optarch.numerics.limits import check_clock

T = TypeVar("T", bound=BlockTemplate)
SIMULATOR = "optarch.kinds.varying.simulator:sampler"
_MOST_KEPT, _MOST_PASSING = 20_000, 100


class Group(NamedTuple):
    """The rows at the indices `some`, as rows of the one variant that they all take."""

    some: Ints | slice
    key: Hashable
    block: Block[Any]
    rows: Ints


class Varying(Block[T]):
    """Passes every question on to the variant that a row and a scenario pick."""

    grades_service = True

    def __init__(self, spec: T, site: Site) -> None:
        super().__init__(spec, site)
        self._variants: dict[Hashable, Block[Any]] = {}
        self._passing: dict[Hashable, Block[Any]] = {}

    @abstractmethod
    def groups(self, rows: Ints, scenario: str | None) -> Iterator[Group]:
        """The rows, by the variant that they take."""

    @abstractmethod
    def make(self, key: Any) -> Block[Any]:
        """Read and build one variant."""

    @abstractmethod
    def spelt(self, key: Any) -> str:
        """What sets a variant apart, for an error to tell."""

    def variant(self, key: Hashable) -> Block[Any]:
        """The variant under a key, which is made when it is first needed."""
        kept, most = (
            (self._passing, _MOST_PASSING) if self.is_passing(key) else (self._variants, _MOST_KEPT)
        )
        if key not in kept:
            check_clock()
            if len(kept) >= most:
                del kept[next(iter(kept))]
            try:
                kept[key] = self.make(key)
            except InputError as error:
                raise self._explained(error, key) from None
        return kept[key]

    def is_passing(self, key: Any) -> bool:
        """Whether a variant is one of endlessly many, and so unlikely to be needed for long."""
        return False

    def built(self, read: Callable[[], BlockSpec], site: Site | None = None) -> Block[Any]:
        """The block of the spec that `read` gives."""
        try:
            spec = read()
        except InputError as error:
            raise self.site.reading.placed(error.under(*self.site.at)) from None
        return build_block(spec, site or self.site)

    def take_after(self, first: Block[Any]) -> None:
        """Take from one variant what all have alike, and the design review tells."""
        self.first = first
        vars(self).update(realm=first.realm, assumptions=first.assumptions)

    def _explained(self, error: InputError, key: Hashable) -> InputError:
        at, place = self.site.at, self.site.reading.place(self.site.at)
        faults = (one if one.place or one.at else one.under(*at) for one in error.errors)
        return explained(InputErrors(faults).placed(place), self.spelt(key))

    def pick(self, row: Sequence[int], scenario: str | None = None) -> tuple[Block[Any], Any]:
        block, own = self.step(row, scenario)
        return block.pick(own, scenario)

    def step(self, row: Sequence[int], scenario: str | None = None) -> tuple[Block[Any], list[int]]:
        """The variant that one row takes, which may vary again, and its row."""
        group = next(self.groups(np.array([row], dtype=np.int64), scenario))
        return group.block, group.rows[0].tolist()

    def _asked(self, method: str, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        answers = np.empty(len(rows))
        for some, key, block, own in self.measured_groups(rows, measure.scenario):
            try:
                answers[some] = getattr(block, method)(own, measure, self.totals_for(totals[some]))
            except InputError as error:
                raise self._explained(error, key) from None
        return answers

    def measured_groups(self, rows: Ints, scenario: str | None) -> Iterator[Group]:
        """Groups whose variants have the right losses, if not the right prices."""
        return self.groups(rows, scenario)

    def totals_for(self, totals: Floats) -> Floats:
        """The totals as the variants of `measured_groups` take them."""
        return totals

    def compute(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        return self._asked("log_loss", rows, measure, totals)

    def failure_rate(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        return self._asked("failure_rate", rows, measure, totals)

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        return self._asked("smallest_cut", rows, measure, totals)

    def spend(self, rows: Ints) -> Floats:
        spend = np.empty((len(rows), len(self.site.resources)))
        for some, _, block, own in self.groups(rows, None):
            spend[some] = block.spend(own)
        return spend

    def combine(self, log_losses: Floats, measure: Measure) -> Floats:
        return self.first.combine(log_losses, measure)

    def states(self, row: Sequence[int], measure: Measure, totals: Floats) -> dict[str, Any]:
        block, own = self.step(row, measure.scenario)
        return block.states(own, measure, totals)

    def structure(
        self, row: Sequence[int], measure: Measure, totals: Floats
    ) -> tuple[Structure, Floats] | None:
        block, own = self.step(row, measure.scenario)
        return block.structure(own, measure, totals)

    def details(self, row: Sequence[int], totals: Floats) -> dict[str, Any]:
        block, own = self.step(row)
        return block.details(own, totals)

    def items(self, row: Sequence[int]) -> list[Item]:
        block, own = self.step(row)
        return block.items(own)

    def describe(self, row: Sequence[int]) -> str:
        block, own = self.step(row)
        return block.describe(own)

    def outline(self, row: Sequence[int]) -> Outline:
        block, own = self.step(row)
        return block.outline(own)

    def children(self, row: Sequence[int]) -> list[Child]:
        block, own = self.step(row)
        return block.children(own)

    def notes(self, row: Sequence[int]) -> list[str]:
        block, own = self.step(row)
        return block.notes(own)

    def is_score(self, row: Sequence[int]) -> bool:
        block, own = self.step(row)
        return block.is_score(own)


class SameOptions(Varying[T]):
    """Its variants all have the options of the first, and differ only in their figures."""

    def options(self) -> Ints:
        return self.first.options()

    def make_valid(self, rows: Ints) -> Ints:
        return self.first.make_valid(rows)

    def moves(self, rows: Ints, rng: np.random.Generator) -> Ints | None:
        return self.first.moves(rows, rng)

    def row(self, design: object) -> list[int]:
        return self.first.row(design)

    def design(self, row: Sequence[int]) -> Design:
        return self.first.design(row)


def alike_rows(keys: Ints) -> Iterator[tuple[Ints | slice, tuple[int, ...]]]:
    """The indices of each set of equal rows, with that row."""
    if not len(keys):
        return
    if len(keys) == 1 or (keys == keys[0]).all():
        yield slice(None), tuple(keys[0].tolist())
        return
    firsts, kinds = distinct_rows(keys)
    sets = np.split(np.argsort(kinds, kind="stable"), np.bincount(kinds).cumsum()[:-1])
    yield from zip(sets, map(tuple, keys[firsts].tolist()), strict=True)


def some_rows(block: Block[Any], count: int) -> Ints:
    """Valid rows for a spot check, the same each time: the least, the greatest, and random ones."""
    sizes = np.array(block.sizes, dtype=np.int64)
    drawn = np.random.default_rng(0).integers(sizes, size=(count, len(sizes)))
    return block.make_valid(np.vstack([0 * sizes, sizes - 1, drawn]))
