"""The `network` kind: independent blocks that are up together as a structure says."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from optarch.blocks.base import Block, Child, Site
from optarch.blocks.composite import Composite
from optarch.blocks.outline import Outline
from optarch.blocks.promises import Promises, passed_on
from optarch.blocks.shortcuts import Coherent, Shortcut
from optarch.kinds.network.keys import NetworkSpec, inner_site
from optarch.kinds.network.outline import structure_outline
from optarch.kinds.registry import build_block
from optarch.measures.base import Measure
from optarch.measures.outages import FaultsTolerated, long_run
from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.numerics.diagrams.building import construction_of
from optarch.numerics.diagrams.corners import Corners
from optarch.numerics.diagrams.diagram import Diagram, Wiring
from optarch.numerics.diagrams.structure import Structure

CORNERS_FROM = 200
"""From so many nodes on, a tree with few blocks evaluates large batches by its corners."""
STATE_AT_THE_END = (
    "With `not`, a failure can bring the system back up. Reliability is then the chance to be up "
    "at the mission's end, and not throughout it."
)


class Network(Composite[NetworkSpec]):
    """Its children are its blocks, and then the fixed events of a tree."""

    spec_type = NetworkSpec
    simulator = "optarch.kinds.network.simulator:sampler"
    realm = "mixed"
    assumptions = "A network's blocks fail independently, and it finds a working path at once."

    def __init__(
        self, spec: NetworkSpec, site: Site, blocks: Mapping[str, Block[Any]] | None = None
    ) -> None:
        """A network that is the whole problem is given its `blocks`, built on `inner_site`."""
        self._home = inner_site(site)
        if blocks is None:
            blocks = {
                name: build_block(block, self._home.within("blocks", name))
                for name, block in spec.blocks.items()
            }
        super().__init__(spec, site if site.at else site.within(spec.form), blocks)
        self.refuse_mission_repair("a network", "write it as a markov block")
        self.logic = spec.structure()
        self._construction = construction_of(self.logic)
        self._fixed: dict[Measure, Floats] = {}
        self._corners: dict[Measure, Corners] = {}

    @property
    def diagram(self) -> Diagram:
        """It is made when first needed, so that a search's clock can stop that."""
        return self._construction.finish()

    @cached_property
    def _events(self) -> list[Child]:
        if self.spec.tree is None:
            return []
        from optarch.kinds.network.events import Event

        return [
            Child(name, Event(unit, self._home.within("tree", "events", name)), [])
            for name, unit in self.spec.tree.events.items()
        ]

    def declare(self) -> Promises:
        inner = passed_on((member.block.promises for member in self.members), shortcut=True)
        coherent = not self.logic.has_negation
        rises = not self.reads or (coherent and inner.rises_with_totals)
        # A better block can raise a network's failure rate, so no option may be dropped for that.
        searchable = all(
            each.is_probability or (coherent and isinstance(each, FaultsTolerated))
            for each in self.site.measures
        )
        return Promises(inner.monotone and coherent, rises, rises and searchable, True)

    def losses(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        """A row for each design, and a column for each child."""
        return self._with_fixed(self._member_losses(rows, measure, totals), measure)

    def _member_losses(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        each = [measure.of(member.block, rows[:, member.cells], totals) for member in self.members]
        return np.reshape(each, (len(each), len(rows))).T

    def _with_fixed(self, losses: Floats, measure: Measure) -> Floats:
        if losses.shape[1] == len(self.logic.events):
            return losses
        return np.hstack([losses, np.tile(self.fixed_losses(measure), (len(losses), 1))])

    def fixed_losses(self, measure: Measure) -> Floats:
        """The losses of a tree's own events."""
        if measure not in self._fixed:
            row, totals = np.zeros((1, 0), dtype=np.int64), np.zeros((1, len(self.site.resources)))
            units: dict[int, Block[Any]] = {id(each.spec): each for _, each, _ in self._events}
            losses = {key: measure.of(event, row, totals)[0] for key, event in units.items()}
            self._fixed[measure] = np.array([losses[id(each.spec)] for _, each, _ in self._events])
        return self._fixed[measure]

    def compute(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        losses, count = self._member_losses(rows, measure, totals), len(self.members)
        if (
            self.spec.tree
            and 1 < 2**count <= len(rows)
            and len(self.diagram.picker) >= CORNERS_FROM
        ):
            if measure not in self._corners:
                self._corners[measure] = Corners(self.diagram, self.fixed_losses(measure))
            return self._corners[measure].log_loss(losses)
        return self.combine(losses, measure)

    def combine(self, log_losses: Floats, measure: Measure) -> Floats:
        """The columns of a tree's own events may be left out."""
        found = np.empty(len(log_losses))
        for some in chunks(len(found), len(self.logic.events)):
            found[some] = self.diagram.log_loss(self._with_fixed(log_losses[some], measure))
        return found

    def failure_rate(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        if self.logic.has_negation:
            self.spec.check(measure)
        rates = self.losses(rows, measure, totals)
        return self.diagram.failure_rate(self.losses(rows, long_run(measure), totals), rates)

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        return self.diagram.smallest_cut(1 - self.losses(rows, measure, totals))

    def structure(
        self, row: Sequence[int], measure: Measure, totals: Floats
    ) -> tuple[Structure, Floats]:
        return self.logic, self.losses(np.array([row], dtype=np.int64), measure.ungraded, totals)[0]

    def options(self) -> Ints:
        return super().options() if self.members else np.zeros((1, 0), dtype=np.int64)

    def make_valid(self, rows: Ints) -> Ints:
        return super().make_valid(rows) if self.members else rows

    def leaves(self) -> Iterator[tuple[int, Block[Any]]]:
        return super().leaves() if self.members else iter([(0, self)])

    def children(self, row: Sequence[int]) -> list[Child]:
        return super().children(row) + self._events

    def describe(self, row: Sequence[int]) -> str:
        count = len(self.logic.events) - len(self.members)
        events = f"{count:,} basic event{'s' * (count > 1)} as in the tree" if count else ""
        return "\n".join(filter(None, [super().describe(row), events]))

    def notes(self, row: Sequence[int]) -> list[str]:
        told = self.logic.has_negation and any(m.over_mission for m in self.site.measures)
        return [*super().notes(row), *[STATE_AT_THE_END] * told]

    def outline(self, row: Sequence[int]) -> Outline:
        children = self.children(row)

        def box(event: int) -> Outline:
            name, block, own = children[event]
            return Outline(name, block.describe(own))

        return structure_outline(self.logic, box)

    def find_shortcut(self) -> Shortcut | None:
        measures = self._home.measures
        fixed = np.column_stack([self.fixed_losses(measure) for measure in measures])
        counts = tuple(not measure.is_probability for measure in measures)
        return Coherent(
            [member.block for member in self.members],
            Wiring(self.logic, self.diagram, fixed, counts),
        )
