"""The `layered` kind: software components on levels, whose failures propagate."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from optarch.blocks.base import Site
from optarch.blocks.composite import Composite
from optarch.blocks.promises import Promises, passed_on
from optarch.blocks.shortcuts import Shortcut, Sum, Term
from optarch.kinds.layered.keys import LayeredSpec
from optarch.kinds.layered.model import (
    availability_log_loss,
    reach_times,
    up_and_down,
    use_log_losses,
)
from optarch.kinds.software.block import Software
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.probability import failure

_MOST_OPTIONS = 50_000  # of one component, for the block to be searched as a sum


def _level(name: str) -> str:
    """One spelling for a level that is a number, since 1 and 1.0 are the same level."""
    try:
        return repr(float(name))
    except ValueError:
        return name


class Layered(Composite[LayeredSpec]):
    spec_type = LayeredSpec
    simulator = "optarch.kinds.layered.simulator:sampler"
    realm = "software"
    assumptions = (
        "Components fail independently, and a failure spreads with the given chances. "
        "Uptime and availability are scores for comparing architectures, not predictions."
    )

    def __init__(self, spec: LayeredSpec, site: Site) -> None:
        blocks = {
            name: Software(component, site.within("components", name))
            for name, component in spec.components.items()
        }
        super().__init__(spec, site, blocks)
        components = list(spec.components.values())
        numbers = {name: number for number, name in enumerate(blocks)}
        reaches, spares = np.zeros((len(blocks),) * 2), np.ones((len(blocks),) * 2)
        for source, component in enumerate(components):
            for target, chance in component.propagates.items():
                reaches[source, numbers[target]], spares[source, numbers[target]] = chance
        levels = np.unique([_level(each.level) for each in components], return_inverse=True)[1]
        use = np.array([component.use_time for component in components])
        mend = np.array([c.access_time + c.analysis_time + c.fix_time for c in components])
        self._used, self._unused = np.array([c.use_probability for c in components]).T
        self._up_weights = self._used * reach_times(levels, reaches, spares, use)
        self._down_weights = self._used * reach_times(levels, reaches, reaches, mend)

    def declare(self) -> Promises:
        summed = all(measure.is_probability for measure in self.site.measures)
        return passed_on((member.block.promises for member in self.members), shortcut=summed)

    def combine(self, log_losses: Floats, measure: Measure) -> Floats:
        if measure.over_mission:
            result: Floats = use_log_losses(log_losses, self._used, self._unused).sum(axis=1)
            return result
        return availability_log_loss(*up_and_down(log_losses, self._up_weights, self._down_weights))

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        # It counts as one unit, which can fail if a component that is used can.
        used = [member for member, share in zip(self.members, self._used, strict=True) if share]
        cuts = [m.block.smallest_cut(rows[:, m.cells], measure, totals) for m in used]
        return np.where(np.isfinite(cuts).any(axis=0), 1, np.inf)

    def details(self, row: Sequence[int], totals: Floats) -> dict[str, Any]:
        probabilities = [each for each in self.site.measures if each.is_probability]
        if not probabilities:
            return {}
        measure = min(probabilities, key=lambda each: each.over_mission)
        log_losses = self.member_log_losses(np.array([row]), measure, totals)
        uptime, downtime = up_and_down(log_losses, self._up_weights, self._down_weights)
        return {"uptime": float(uptime[0]), "downtime": float(downtime[0])}

    def notes(self, row: Sequence[int]) -> list[str]:
        score = "A layered block's uptime and availability only rank designs: they are no times."
        return [score, *super().notes(row)]

    def is_score(self, row: Sequence[int]) -> bool:
        return True

    def find_shortcut(self) -> Shortcut | None:
        blocks = [member.block for member in self.members]
        if any(block.option_count > _MOST_OPTIONS for block in blocks):
            return None
        options = [block.options() for block in blocks]
        spends = [block.spend(rows) for block, rows in zip(blocks, options, strict=True)]
        by_measure = []
        for measure in self.site.measures:
            log_losses = [
                block.log_loss(rows, measure, spend)
                for block, rows, spend in zip(blocks, options, spends, strict=True)
            ]
            if measure.over_mission:
                used = map(use_log_losses, log_losses, self._used, self._unused)
                by_measure.append([(share, share[:, None]) for share in used])
            else:
                by_measure.append(self._availability_shares([failure(h) for h in log_losses]))
        terms = []
        for rows, spend, *shares in zip(options, spends, *by_measure, strict=True):
            floors, dominance_keys = zip(*shares, strict=True)
            terms.append(Term(rows, spend, np.column_stack(floors), np.hstack(dominance_keys)))
        return Sum(terms)

    def _availability_shares(self, failures: list[Floats]) -> list[tuple[Floats, Floats]]:
        """Each component's floors and dominance keys under ln(1 + r), r = downtime / uptime.

        A design has a ratio of r or less just when Σ PF (down weight + r up weight) is under a
        constant. So one with less of that sum at both the least and the greatest possible r is
        no worse, and the sum at the least r gives a linear floor.
        """
        ends = np.array([(each.min(), each.max()) for each in failures]).T
        uptime, downtime = (1 - ends) @ self._up_weights, ends @ self._down_weights
        if uptime[1] <= 1e-6 * self._up_weights.sum():
            weights = np.column_stack([self._down_weights, self._up_weights])
            return [
                (0 * each, each[:, None] * w) for each, w in zip(failures, weights, strict=True)
            ]
        least, most = downtime / uptime
        spread = (most - least) / (1 + least)
        chord = (math.log1p(spread) / spread if spread > 0 else 1) / (1 + least)
        weights = self._down_weights[:, None] + np.outer(self._up_weights, [least, most])
        base = math.log1p(least) / len(failures)
        return [
            (base + chord / uptime[0] * w[0] * (each - each.min()), each[:, None] * w)
            for each, w in zip(failures, weights, strict=True)
        ]
