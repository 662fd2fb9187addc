"""A block whose parts' values depend on how many of each are bought."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from optarch.blocks.base import Block, BlockSpec, Site
from optarch.blocks.promises import Promises, passed_on
from optarch.blocks.shortcuts import Shortcut
from optarch.blocks.templates import CountedSpec
from optarch.inputs.errors import InputErrors, KeyPath
from optarch.kinds.registry import build_block
from optarch.kinds.varying.base import SIMULATOR, Group, SameOptions, alike_rows, some_rows
from optarch.kinds.varying.shortcuts import repriced
from optarch.numerics.arrays import Floats, Ints, spread
from optarch.specs.base import walk
from optarch.specs.fields import LARGEST_AMOUNT
from optarch.units.unit import Priced

Bought: TypeAlias = tuple[int, ...]

_ALL_CHECKED = 3000


class ByCount(SameOptions[CountedSpec]):
    """A variant for each set of counts, though prices alone need none.

    Each part that depends on its count has 1 of a further resource, its *mark*. So a variant's
    own `spend` counts the parts, whatever its kind, and their prices are worked out on arrays.
    """

    simulator = SIMULATOR

    def __init__(self, spec: CountedSpec, site: Site) -> None:
        super().__init__(spec, site)
        self.parts, self._marks = spec.parts, tuple(part.mark for part in spec.parts)
        self._marked = replace(site, resources=site.resources + self._marks, fixed_prices=False)
        self.take_after(first := build_block(spec.first, self._marked))
        self.sizes, self.option_count, self.reads = first.sizes, first.option_count, first.reads
        units = self._marked_units(spec.first)
        self._paths = [units[mark][0] for mark in self._marks]
        self._owned = [units[mark][1].owned or 0 for mark in self._marks]
        self._changing = [part.counted or bool(part.errors) for part in self.parts]
        self._prices: list[dict[int, list[float]]] = [{} for _ in self.parts]
        if not spec.passing:
            self._check_every_count()

    def _marked_units(self, spec: BlockSpec) -> dict[str, tuple[KeyPath, Priced]]:
        priced = ((at, each) for at, each in walk(spec) if isinstance(each, Priced))
        return {key: (at, each) for at, each in priced for key in each.__pydantic_extra__}

    def _check_every_count(self) -> None:
        """Refuse now a bad value at any count that a part can have."""
        first = self.first
        if self.option_count <= _ALL_CHECKED:
            rows = first.options()
        else:
            cells, values = spread(np.array(self.sizes))
            rows = np.zeros((len(cells), len(self.sizes)), dtype=np.int64)
            rows[np.arange(len(cells)), cells] = values
            rows = np.vstack([first.make_valid(rows), some_rows(first, 100)])
        if limited := {name for part in self.parts for name in part.prices} & first.limited:
            cause = f"{min(limited)!r} limits what fits here, so it cannot depend on `count`"
            raise self.site.error(cause, "Give one unit's value without it.")
        spend = first.spend(rows)
        counts, items = self._counts(spend), first.items(rows[-1].tolist())
        listed = sum(item.quantity * np.array(item.unit.list_price(self._marks)) for item in items)
        if (counts[-1] != listed).any():
            raise self.without_model("`count` in a formula")
        for index in np.flatnonzero(self._changing).tolist():
            for row in np.unique(counts[:, index], return_index=True)[1]:
                self.variant(tuple((counts[row] * self._changing).tolist()))
        self.priced(spend)

    def _counts(self, spend: Floats) -> Ints:
        return np.rint(spend[:, len(self.site.resources) :]).astype(np.int64)

    def priced(self, spend: Floats) -> Floats:
        """The true resources, from those of `first`, which hold the marks and no discount."""
        counts, true = self._counts(spend), spend[:, : len(self.site.resources)].copy()
        for index, part in enumerate(self.parts):
            if part.prices and len(bought := counts[:, index]):
                table = np.zeros((bought.max() + 1, true.shape[1]))
                seen = np.flatnonzero(np.bincount(bought)[1:]) + 1
                if len(seen):
                    table[seen] = self._spend_of(index, seen.tolist())
                true += table[bought]
        return true

    def _spend_of(self, index: int, counts: list[int]) -> list[list[float]]:
        """What each of these numbers of one part spends on the resources with a discount."""
        known, resources = self._prices[index], self.site.resources
        if len(new := np.array([count for count in counts if count not in known])):
            spend = np.zeros((len(new), len(resources)))
            values: dict[str, Any] = {**self.spec.source.scope, "count": new}
            for name, formula in self.parts[index].prices.items():
                spend[:, resources.index(name)] = formula.evaluate(values, strict=False)
            for count in new[~((spend >= 0) & (spend <= LARGEST_AMOUNT)).all(axis=1)].tolist():
                # Reading the part with that count raises the error, with its place.
                self.variant(tuple(count * (i == index) for i in range(len(self.parts))))
            spend[:, 1:] *= new[:, None]
            spend[:, 0] *= np.maximum(new - self._owned[index], 0)
            known.update(zip(new.tolist(), spend.tolist(), strict=True))
        return [known[count] for count in counts]

    def spend(self, rows: Ints) -> Floats:
        return self.priced(self.first.spend(rows))

    def make(self, key: Bought) -> Block[Any]:
        bought = {part.number: count for part, count in zip(self.parts, key, strict=True)}

        def read() -> BlockSpec:
            spec, parts = self.spec.given(bought, self.site.reading)
            paths = dict(zip(self._marks, self._paths, strict=True))
            faults = [(part, e) for part in parts if bought.get(part.number) for e in part.errors]
            if faults:
                raise InputErrors(error.under(*paths[part.mark]) for part, error in faults)
            return spec

        block = self.built(read)
        if (block.sizes, block.option_count) != (self.sizes, self.option_count):
            raise self.site.error("the counts on offer depend on `count`", "Give them without it.")
        return block

    def spelt(self, key: Bought) -> str:
        counted = [
            n for part, n in zip(self.parts, key, strict=True) if part.counted or part.prices
        ]
        counts = [str(count) for count in counted if count]
        return f"count = {' and '.join(counts)}" if counts else ""

    def groups(self, rows: Ints, scenario: str | None) -> Iterator[Group]:
        for some, key in alike_rows(self._counts(self.first.spend(rows))):
            yield Group(some, key, self.variant(key), rows[some])

    def measured_groups(self, rows: Ints, scenario: str | None) -> Iterator[Group]:
        if not any(self._changing):
            yield Group(slice(None), (0,) * len(self.parts), self.first, rows)
            return
        for some, key in alike_rows(self._counts(self.first.spend(rows)) * self._changing):
            yield Group(some, key, self.variant(key), rows[some])

    def totals_for(self, totals: Floats) -> Floats:
        if any(self._changing):
            return totals
        return np.hstack([totals, np.zeros((len(totals), len(self._marks)))])

    def declare(self) -> Promises:
        if any(part.counted for part in self.parts):  # Some variants are yet to be made.
            return Promises(mission_repair=True)
        return passed_on([self.first.promises], shortcut=True)

    def find_shortcut(self) -> Shortcut | None:
        return repriced(self.first.shortcut(), self.priced)
