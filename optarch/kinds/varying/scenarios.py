"""A block whose values differ between scenarios: a variant for each, all with the same options."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from optarch.blocks.base import Block, Site
from optarch.blocks.promises import Promises, passed_on
from optarch.blocks.shortcuts import Shortcut
from optarch.blocks.templates import ScenarioSpec
from optarch.inputs.errors import InputError
from optarch.kinds.varying.base import SIMULATOR, Group, SameOptions, some_rows
from optarch.kinds.varying.shortcuts import for_all_scenarios
from optarch.numerics.arrays import Floats, Ints
from optarch.specs.base import walk
from optarch.units.unit import Priced

_SPOT_CHECKS = 30
_CURE = "One design serves every scenario, so let it depend on a parameter that they share."


class ByScenario(SameOptions[ScenarioSpec]):
    """The measure picks the variant. The first scenario's gives the options and their prices."""

    simulator = SIMULATOR

    def __init__(self, spec: ScenarioSpec, site: Site) -> None:
        super().__init__(spec, site)
        self.names = list(spec.source.scope.scenarios)
        self.take_after(first := self.variant(self.names[0]))
        self.sizes, self.option_count = first.sizes, first.option_count
        self._rows = some_rows(first, _SPOT_CHECKS)
        for name in self.names[1:]:
            if error := self._difference(self.variant(name), name):
                raise error
        self.reads = frozenset().union(*(self.variant(name).reads for name in self.names))

    def make(self, key: str | None) -> Block[Any]:
        if key is None:
            own = self.built(lambda: self.spec.first)
            return self.first if self._difference(own, "") else own
        measures = tuple(each for each in self.site.measures if each.scenario == key)
        site = replace(self.site, measures=measures or self.site.measures)
        return self.built(lambda: self.spec.given(key, self.site.reading), site)

    def spelt(self, key: str | None) -> str:
        return "" if key is None else f"the scenario {key!r}"

    def _difference(self, other: Block[Any], name: str) -> InputError | None:
        """The refusal of a variant that differs from the first in what is bought or paid."""
        first, rows, resources = self.first, self._rows, self.site.resources
        between = f"between the scenarios {self.names[0]!r} and {name!r}"
        for (at, ours), (_, theirs) in zip(walk(first.spec), walk(other.spec), strict=False):
            if isinstance(ours, Priced) and isinstance(theirs, Priced):
                prices = zip(
                    resources, ours.list_price(resources), theirs.list_price(resources), strict=True
                )
                if key := next((resource for resource, a, b in prices if a != b), None):
                    return self.site.error(f"{key!r} differs {between}", _CURE, *at, key)
            if getattr(ours, "count", None) != getattr(theirs, "count", None):
                return self.site.error(f"the count differs {between}", _CURE, *at, "count")
        if (other.sizes, other.option_count) != (first.sizes, first.option_count) or (
            (other.make_valid(rows) != rows).any()
        ):
            cause = f"the block's options, or the best order of its versions, differ {between}"
            return self.site.error(cause, _CURE)
        if len(differing := np.flatnonzero((first.spend(rows) != other.spend(rows)).any(axis=0))):
            return self.site.error(f"{resources[differing[0]]!r} differs {between}", _CURE)
        return None

    def groups(self, rows: Ints, scenario: str | None) -> Iterator[Group]:
        yield Group(slice(None), scenario, self.variant(scenario), rows)

    def declare(self) -> Promises:
        return passed_on((self.variant(name).promises for name in self.names), shortcut=True)

    def find_shortcut(self) -> Shortcut | None:
        asked = dict.fromkeys(measure.scenario for measure in self.site.measures)
        return for_all_scenarios(self, {name: self.variant(name) for name in asked})

    def spend(self, rows: Ints) -> Floats:
        return self.first.spend(rows)
