"""A network's modules as tables of their own best designs, so that a search sees few blocks.

A structure's chance to be up is linear in each module's. So only a module's most dependable
designs for their spend can win, and with negation also its least dependable ones.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.diagrams.diagram import Diagram
from optarch.numerics.diagrams.layers import Layers, module_layers
from optarch.numerics.dominance import nondominated
from optarch.numerics.probability import failure, log_loss_of, success
from optarch.search.exact.bounds import NEVER, Bounds
from optarch.search.exact.sweep import Partial, Trail, gathered, pairs_within
from optarch.search.exact.work_limit import WorkLimit

MOST_MODULE_PAIRS = 60_000_000
"""With more pairs of a partial design and an option, a module is searched within its parent."""
MOST_RUN_PAIRS = 300_000
"""The same for a run of steps that turns out to be a module, as in paths and links."""
RUNS_FROM = 13
"""A diagram of fewer steps is quicker to search than to look through for such runs."""
_MOST_RUN_WIDTH = 500
_MOST_KEYS = 7
_UNCOMPARED_COST = 100  # what a pair counts for where dominance is slow, or out of the question


@dataclass(frozen=True, eq=False)
class Part:
    """Options of a block or a module: resources, then log losses. `picks` index its `inner`."""

    values: Floats
    inner: Sequence["Part"] = ()
    picks: Ints = field(default_factory=lambda: np.zeros((0, 0), dtype=np.int64))


class Steps(NamedTuple):
    layers: Layers
    parts: list[Part]


def traced(parts: Sequence[Part], picks: Ints) -> dict[Part, Ints]:
    """The options that the innermost parts take, from a column of picks for each of these."""
    found, waiting = {}, list(zip(parts, picks.T, strict=True))
    while waiting:
        part, taken = waiting.pop()
        if part.inner:
            waiting += zip(part.inner, part.picks[taken].T, strict=True)
        else:
            found[part] = taken
    return found


class Tabulator:
    def __init__(
        self, bounds: Bounds, measures: int, monotone: bool, work_limit: WorkLimit
    ) -> None:
        self._bounds, self._work_limit = bounds.for_part().on_resources(), work_limit
        self._resources, self._measures = bounds.resources, measures
        self._aims = list(itertools.product([True, False][: 2 - monotone], repeat=measures))
        """For each measure, whether more is better."""

    def steps(self, diagram: Diagram, blocks: Sequence[Part], fixed: Floats) -> Steps:
        """The steps of the whole structure, with each module that has a table as one of them."""
        known: dict[int, Part | Steps] = dict(enumerate(blocks, 2))
        constants = np.vstack([np.full((2, self._measures), [[NEVER], [0]]), fixed])
        for node, losses in zip(
            [0, 1, *range(2 + len(blocks), diagram.first)], constants, strict=True
        ):
            known[node] = Part(
                np.concatenate([np.zeros(self._resources), np.minimum(losses, NEVER)])[None]
            )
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
                known[root] = self._table(steps, MOST_MODULE_PAIRS) or steps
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
                        if table := self._table(Steps(found[0], parts[run]), MOST_RUN_PAIRS):
                            opened, parts[run] = found[1], [table]
                        too_large.add(key)
                first += 1
        return Steps(opened, parts)

    def _table(self, steps: Steps, most_pairs: float) -> Part | None:
        """The module's designs that may win; None if finding them takes too many pairs."""
        values, picks = [], []
        for aim in self._aims:
            if (found := self._front(steps, aim, most_pairs)) is None:
                return None
            values.append(found[0])
            picks.append(found[1])
        kept = np.unique(np.vstack(values), axis=0, return_index=True)[1]
        return Part(np.vstack(values)[kept], tuple(steps.parts), np.vstack(picks)[kept])

    def _front(
        self, steps: Steps, aim: Sequence[bool], most_pairs: float
    ) -> tuple[Floats, Ints] | None:
        """A partial design is its spend, and for each measure its chance to be at each node."""
        (layers, parts), resources, trail = steps, self._resources, Trail(self._work_limit)
        start = np.eye(len(layers.if_up[0]))[layers.start]
        states = np.concatenate([np.zeros(resources), *[start] * self._measures])[None]
        for step, part in enumerate(parts):
            sets = layers.worse_sets[step]
            sides = [] if sets is None else [sets if more else 1 - sets for more in aim]
            keys = len(self._bounds.compared) + sum(side.shape[1] for side in sides)
            sides = sides if keys <= _MOST_KEYS else []
            pairs = len(states) * len(part.values)
            width = len(layers.if_up[step])
            if pairs * (1 if sides and keys <= 3 else max(width, _UNCOMPARED_COST)) > most_pairs:
                return None
            merged = self._merged(layers, step, states, part.values, sides)
            trail.add(merged)
            if not len(states := merged.values):
                return np.zeros((0, part.values.shape[1])), np.zeros(
                    (0, len(parts)), dtype=np.int64
                )
        losses = log_loss_of(states[:, resources + 1 :: 2], states[:, resources::2])
        values = np.hstack([states[:, :resources], np.minimum(losses, NEVER)])
        return values, trail.picks(np.arange(len(states)))

    def _merged(
        self, layers: Layers, step: int, states: Floats, options: Floats, sides: list[Floats]
    ) -> Partial:
        resources = self._resources
        chances = states[:, resources:].reshape(len(states), self._measures, -1)
        if_up, if_down = layers.moves(step, chances)
        up, down = success(options[:, resources:, None]), failure(options[:, resources:, None])
        counts, found = np.full(len(states), len(options)), list[Partial]()
        for parents, picks in pairs_within(counts, int(counts.sum()), if_up[0].size):
            self._work_limit.count(len(parents) + 1_000)
            spend = states[parents, :resources] + options[picks, :resources]
            fits = np.flatnonzero(self._bounds.affords(spend))
            parents, picks = parents[fits], picks[fits]
            onward = if_up[parents] * up[picks] + if_down[parents] * down[picks]
            values = np.hstack([spend[fits], onward.reshape(len(fits), if_up[0].size)])
            found.append(self._sifted(Partial(parents, picks, values), sides))
        return found[0] if len(found) == 1 else self._sifted(gathered(found), sides)

    def _sifted(self, partial: Partial, sides: list[Floats]) -> Partial:
        if not sides or len(partial.picks) < 2:
            return partial
        spend, chances = np.hsplit(partial.values, [self._resources])
        signs = self._bounds.weights[self._bounds.compared, : self._resources]
        each = np.hsplit(chances, self._measures)
        # The last bits go, since the noise in sums of decimals would hide equal spends.
        amounts = ((spend @ signs.T).view(np.int64) + 64 & -128).view(float)
        keys = np.hstack([amounts, *(own @ side for own, side in zip(each, sides, strict=True))])
        return partial.only(nondominated(keys))


def _innermost(parts: Sequence[Part]) -> set[Part]:
    found = list(parts)
    for part in found:
        found += part.inner
    return set(found)
