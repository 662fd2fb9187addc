"""A network's modules as tables of their own best designs, so that a search sees few blocks.

A structure's chance to be up is linear in each module's. So only a module's most dependable
designs for their spend can win, and with negation also its least dependable ones.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.diagrams.diagram import Wiring
from optarch.numerics.diagrams.layers import Layers, module_layers
from optarch.search.exact.bounds import NEVER, Bounds, clipped
from optarch.search.exact.network.merge import Merge
from optarch.search.exact.work_limit import WorkLimit

MOST_MODULE_PAIRS = 60_000_000
"""With more pairs of a partial design and an option, a module is searched within its parent."""
MOST_RUN_PAIRS = 300_000
"""The same for a run of steps that turns out to be a module, as in paths and links."""
RUNS_FROM = 13
"""A diagram of fewer steps is quicker to search than to look through for such runs."""
_MOST_RUN_WIDTH = 500


@dataclass(frozen=True, eq=False)
class Part:
    """Options of a block or a module: resources, then log losses. `picks` index its `inner`."""

    values: Floats
    inner: Sequence["Part"] = ()
    picks: Ints = field(default_factory=lambda: np.zeros((0, 0), dtype=np.int64))


class Steps(NamedTuple):
    layers: Layers
    parts: list[Part]


def rows_of(blocks: Mapping[Part, Ints], parts: Sequence[Part], picks: Ints) -> Ints:
    """A network's rows, from the rows of its `blocks` and a column of picks for each of `parts`."""
    found, waiting = {}, list(zip(parts, picks.T, strict=True))
    while waiting:
        part, taken = waiting.pop()
        if part.inner:
            waiting += zip(part.inner, part.picks[taken].T, strict=True)
        else:
            found[part] = taken
    return np.hstack([rows[found[part]] for part, rows in blocks.items()])


class Tabulator:
    def __init__(self, wiring: Wiring, bounds: Bounds, work_limit: WorkLimit) -> None:
        self._wiring, self._resources, self._work_limit = wiring, bounds.resources, work_limit
        directions = [True, False] if wiring.structure.has_negation else [True]
        self._merges = [
            Merge(bounds, wiring.counts, aim, work_limit)
            for aim in itertools.product(directions, repeat=len(wiring.counts))
        ]

    def steps(self, blocks: Sequence[Part]) -> Steps:
        """The steps of the whole structure, with each module that has a table as one of them."""
        _, diagram, fixed, counts = self._wiring
        known: dict[int, Part | Steps] = dict(enumerate(blocks, 2))
        terminals = np.where(counts, [[1.0], [-NEVER]], [[NEVER], [0.0]])
        losses = clipped(np.vstack([terminals, fixed]))
        constants = np.hstack([np.zeros((len(losses), self._resources)), losses])[:, None]
        nodes = [0, 1, *range(2 + len(blocks), diagram.first)]
        known |= zip(nodes, map(Part, constants), strict=True)
        whole = Steps(Layers((), (), diagram.root), [])
        for module, root in enumerate((diagram.starts[1:] - 1).tolist()):
            self._work_limit.report("modules", module / len(diagram.starts))
            layers, pickers = module_layers(diagram, module)
            inner = [known[picker] for picker in pickers]
            steps = self._joined(layers, inner)
            if root == diagram.root:
                whole = steps
            elif any(isinstance(each, Steps) for each in inner):
                known[root] = steps
            else:
                known[root] = self.table(steps) or steps
        # A block that the structure does not depend on must still be bought.
        seen = _innermost(whole.parts)
        idle = [part for part in blocks if part not in seen]
        return Steps(whole.layers.with_idle(len(idle)), whole.parts + idle)

    def _joined(self, layers: Layers, inner: Sequence[Part | Steps]) -> Steps:
        opened = layers.opened([e.layers if isinstance(e, Steps) else None for e in inner])
        parts = [part for e in inner for part in (e.parts if isinstance(e, Steps) else [e])]
        if len(parts) < RUNS_FROM or max(map(len, opened.if_up)) > _MOST_RUN_WIDTH:
            return Steps(opened, parts)
        too_large: set[tuple[Part, ...]] = set()
        count = 0
        while count != (count := len(parts)):
            first = 0
            while first < len(parts) - 1:
                self._work_limit.count(1_000)
                if (found := opened.module_from(first)) and len(found[1].if_up) > 1:
                    run = slice(first, first + len(found[0].if_up))
                    if (key := tuple(parts[run])) not in too_large:
                        if table := self.table(Steps(found[0], parts[run]), MOST_RUN_PAIRS):
                            opened, parts[run] = found[1], [table]
                        too_large.add(key)
                first += 1
        return Steps(opened, parts)

    def table(self, steps: Steps, most_pairs: float | None = None) -> Part | None:
        """A module's designs that may win; None if finding them takes too many pairs."""
        fronts, options = [], [part.values for part in steps.parts]
        for merge in self._merges:
            if (
                front := merge.front(steps.layers, options, most_pairs or MOST_MODULE_PAIRS)
            ) is None:
                return None
            fronts.append(front)
        values, picks = map(np.vstack, zip(*fronts, strict=True))
        if len(fronts) > 1:
            kept = np.unique(values, axis=0, return_index=True)[1]
            values, picks = values[kept], picks[kept]
        return Part(values, tuple(steps.parts), picks)


def _innermost(parts: Sequence[Part]) -> set[Part]:
    found = list(parts)
    for part in found:
        found += part.inner
    return set(found)
