"""The `deployment` kind: services whose replicas run on places, and fail with them."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from optarch.blocks.base import Block, Design, Item, Site
from optarch.blocks.outline import Outline
from optarch.blocks.promises import Promises
from optarch.blocks.shortcuts import Shortcut
from optarch.inputs.errors import InputError
from optarch.kinds.deployment.designs import read_design, write_design
from optarch.kinds.deployment.events import structure_of
from optarch.kinds.deployment.families import estimated_families, families
from optarch.kinds.deployment.keys import DeploymentSpec
from optarch.kinds.deployment.layout import Grid, Layout
from optarch.kinds.deployment.mending import Mender
from optarch.kinds.deployment.model import Model
from optarch.kinds.deployment.pictures import diagram, grid_data, grid_text, part_label
from optarch.measures.base import Measure
from optarch.measures.outages import FailureRate
from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.numerics.diagrams.structure import Structure
from optarch.numerics.limits import check_memory
from optarch.units.unit import log_losses

MOST_COUNTED = 8_000
"""Partial and whole designs that are looked at to count the options. Past that it is estimated."""
MOST_MIXES = 100_000
"""Mixes of parts in one service that the exact search goes through."""
_LEAST_ESTIMATE = 50_001  # An estimate must not pass for the length of a short list.
_CELLS_AT_ONCE = 4_000_000


class Deployment(Block[DeploymentSpec]):
    """A row holds how many replicas of each part run on each spot. See `Layout`.

    If no design fits the places, its one option is to buy nothing and be down. That makes it
    infeasible, and not an error: a decision around it may well have other values that fit.
    """

    spec_type = DeploymentSpec
    simulator = "optarch.kinds.deployment.simulator:sampler"
    realm = "mixed"
    assumptions = (
        "Places, replicas and commons fail independently. "
        "Replicas never move, and take over from each other at once."
    )

    def __init__(self, spec: DeploymentSpec, site: Site) -> None:
        super().__init__(spec, site)
        try:
            self.layout = Layout(spec, site.resources)
            self.model = Model(self.layout)
        except InputError as error:
            raise site.error(error.cause, error.cure, *error.at) from None
        self.mender = Mender(self.layout)
        self.sizes = self.layout.sizes
        self.limited = frozenset(name for place in self.layout.places for name in place.room)
        self.reads = frozenset(r for pool in self.layout.services for r in pool.need.resources)
        if any(isinstance(measure, FailureRate) for measure in site.measures):
            self._refuse_negation()

    def _refuse_negation(self) -> None:
        if self.model.has_negation:
            cause = "with `not`, a repair can cause an outage, so there is no failure_rate or mtbf"
            raise self.site.error(cause, "Leave that metric out, or write the test without `not`.")

    def declare(self) -> Promises:
        coherent = not self.model.has_negation
        return Promises(monotone=coherent, rises_with_totals=coherent, shortcut=True)

    @cached_property
    def _few_options(self) -> Ints | None:
        """All options, if it is quick to list them."""
        left = MOST_COUNTED

        def count(seen: int) -> None:
            nonlocal left
            if (left := left - seen) < 0:
                raise OverflowError

        if estimated_families(self.layout) > 1_000 * MOST_COUNTED:
            return None
        if any(pool.mixes.size() > MOST_COUNTED for pool in self.layout.services):
            return None
        try:
            return self._joined([self.layout.rows(grid) for grid in families(self.layout, count)])
        except OverflowError:
            return None

    @cached_property
    def option_count(self) -> int:  # type: ignore[override]
        """How many families there are. A large number is an estimate."""
        if self._few_options is not None:
            return len(self._few_options)
        return max(estimated_families(self.layout), _LEAST_ESTIMATE)

    def options(self) -> Ints:
        if self._few_options is not None:
            return self._few_options
        found, cells = [], 0
        for grid in families(self.layout):
            found.append(self.layout.rows(grid))
            check_memory(24 * (cells := cells + found[-1].size))
        return self._joined(found)

    def _joined(self, batches: list[Ints]) -> Ints:
        return np.vstack(batches or [self.layout.rows(self.layout.empty())])

    def _batches(self, rows: Ints) -> list[slice]:
        return list(chunks(len(rows), self.layout.most.size, _CELLS_AT_ONCE))

    def find_shortcut(self) -> Shortcut | None:
        from optarch.kinds.deployment.branching import Branching

        if self.option_count == 1 or self.reads:
            return None
        if any(pool.mixes.size() > MOST_MIXES for pool in self.layout.services):
            return None
        return Branching(self.model, self.site.measures).search()

    def make_valid(self, rows: Ints) -> Ints:
        valid = np.empty_like(rows)
        for some in self._batches(rows):
            valid[some] = self.layout.rows(self.mender.mended(self.layout.grid(rows[some])))
        return valid

    def moves(self, rows: Ints, rng: np.random.Generator) -> Ints:
        return self.layout.rows(self.mender.neighbours(self.layout.grid(rows), rng))

    def grid_of(self, row: Sequence[int]) -> Grid:
        """One row as a grid of one design."""
        return self.layout.grid(np.array([row], dtype=np.int64))

    @cached_property
    def _may_be_empty(self) -> bool:
        return bool(self.layout.is_valid(self.layout.empty())[0])

    def _is_void(self, row: Sequence[int]) -> bool:
        """Whether the row stands for there being no design that fits."""
        return not (any(row) or self._may_be_empty) and self.mender.smallest is None

    def row(self, design: object) -> list[int]:
        if design == self.design(nothing := [0] * len(self.sizes)) and self._is_void(nothing):
            return nothing
        row: list[int] = self.layout.rows(read_design(self.layout, design))[0].tolist()
        return row

    def design(self, row: Sequence[int]) -> Design:
        return write_design(self.layout, self.grid_of(row))

    def spend(self, rows: Ints) -> Floats:
        spend = np.empty((len(rows), len(self.site.resources)))
        for some in self._batches(rows):
            spend[some] = self.layout.spend(self.layout.grid(rows[some]))
        return spend

    def compute(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        losses = np.empty(len(rows))
        for some in self._batches(rows):
            grid = self.layout.grid(rows[some])
            sides = self.model.sides(grid, self.layout.needs(grid, totals[some]), measure)
            losses[some] = self.model.loss(sides, measure)
        if not self._may_be_empty:
            losses[~rows.any(axis=1)] = np.inf if measure.adds_up else 1.0
        return losses

    def failure_rate(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        self._refuse_negation()
        return self.compute(rows, measure, totals)

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        return 1 - self.compute(rows, measure, totals)

    def structure(
        self, row: Sequence[int], measure: Measure, totals: Floats
    ) -> tuple[Structure, Floats] | None:
        if self._is_void(row):
            return None
        grid = self.grid_of(row)
        structure, units = structure_of(self.layout, grid, self.layout.needs(grid, totals))
        return structure, log_losses(units, measure.ungraded)

    def quantities(self, rows: Ints) -> list[tuple[Item, Ints]]:
        layout, lines = self.layout, []
        lines += [Item(name, 1, place) for name, place in self.spec.places.items()]
        for name, service, unit in layout.parts:
            pool = layout.services[service]
            lines.append(Item(name if pool.lone else f"{pool.name}: {name}", 1, unit))
        shared = {
            part: each.unit.common for part, each in enumerate(layout.parts) if each.unit.common
        }
        lines += [Item(f"{part_label(layout, p)}.common", 1, unit) for p, unit in shared.items()]
        counts = np.empty((len(rows), len(lines)), dtype=np.int64)
        for some in self._batches(rows):
            grid = layout.grid(rows[some])
            replicas, copies = grid.sum(axis=2), layout.copies(layout.bought(grid))
            counts[some] = np.hstack([copies, replicas, np.sign(replicas[:, list(shared)])])
        return list(zip(lines, counts.T, strict=True))

    def items(self, row: Sequence[int]) -> list[Item]:
        lines = self.quantities(np.array([row], dtype=np.int64))
        return [item._replace(quantity=int(count[0])) for item, count in lines if count[0]]

    def describe(self, row: Sequence[int]) -> str:
        return grid_text(self.layout, self.grid_of(row))

    def outline(self, row: Sequence[int]) -> Outline:
        return diagram(self.layout, self.grid_of(row))

    def details(self, row: Sequence[int], totals: Floats) -> dict[str, Any]:
        return {"grid": grid_data(self.layout, self.grid_of(row))}

    def notes(self, row: Sequence[int]) -> list[str]:
        if self._is_void(row):
            return [
                f"No design of {self.site.at[-1]!r} fits its room and per_place, so it is down."
            ]
        if self.model.has_negation and any(m.over_mission for m in self.site.measures):
            return ["With `not`, a deployment's reliability is its state at the mission's end."]
        return []
