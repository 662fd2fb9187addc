"""What a design's failures would be if one figure at a time were wrong."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from optarch.inputs.errors import InputError, KeyPath
from optarch.numerics.arrays import Floats
from optarch.numerics.probability import failure
from optarch.outputs.progress import Report
from optarch.review.designs import Candidate
from optarch.review.variation import Changes, Source, in_use, varied_log_losses

MOST_BLOCKS = 100
_MOST_BARS = 12
_THINNEST_BAR = 0.002  # of the widest


class Swing(NamedTuple):
    """The system's probability of failure with one figure divided, and multiplied, by `factor`."""

    measure: str
    unit: str
    figure: str  # failures or repair time
    factor: float
    low: float
    high: float

    @property
    def width(self) -> float:
        """In powers of e, as the chart draws it."""
        return abs(math.log(max(self.high, 1e-300)) - math.log(max(self.low, 1e-300)))


class Tornado(NamedTuple):
    swings: list[Swing]
    """For each measure in turn, the widest first."""
    unsolved: list[str]
    """The units whose blocks could not be solved with a changed figure."""

    def widest(self, measure: str) -> list[Swing]:
        """Those that are worth a bar."""
        own = [swing for swing in self.swings if swing.measure == measure][:_MOST_BARS]
        return [swing for swing in own if swing.width >= _THINNEST_BAR * own[0].width]


def tornado(
    design: Candidate, sources: Sequence[Source], repair_factor: float, report: Report
) -> Tornado:
    measures = design.problem.goals.columns.measures
    figures = list(_figures(design, sources, repair_factor))
    nominal, swings, unsolved = varied_log_losses(design, {}), [], []
    for done, (unit, figure, factor, change) in enumerate(figures):
        report("Varying each figure", done / len(figures))
        try:
            ends = [varied_log_losses(design, change(each)) for each in (1 / factor, factor)]
        except InputError:
            unsolved.append(unit)
            continue
        for measure, base, (low, high) in zip(measures, nominal, np.transpose(ends), strict=True):
            if not (math.isclose(low, base, rel_tol=1e-12) and math.isclose(high, base)):
                swings.append(Swing(measure, unit, figure, factor, *failure([low, high]).tolist()))
    order = {str(measure): index for index, measure in enumerate(measures)}
    swings.sort(key=lambda swing: (order[swing.measure], -swing.width))
    return Tornado(swings, list(dict.fromkeys(unsolved)))


def _figures(
    design: Candidate, sources: Sequence[Source], repair_factor: float
) -> Iterator[tuple[str, str, float, Callable[[float], Changes]]]:
    used, worst = in_use(design), _worst_blocks(design)
    for source in sources:
        places = [at for at in source.specs if at in used]
        if not any(at[1] in worst for at in places):
            continue
        unit = _label(places, used)
        if source.error_factor > 1:
            yield unit, "failures", source.error_factor, source.failing
        if repair_factor > 1 and source.repairing(repair_factor):
            yield unit, "repair time", repair_factor, source.repairing


def _label(places: list[KeyPath], used: dict[KeyPath, str]) -> str:
    return used[places[0]] + (f" (and {len(places) - 1} more like it)" if places[1:] else "")


def _worst_blocks(design: Candidate) -> set[str]:
    """The `MOST_BLOCKS` top-level blocks that fail most, under each measure."""
    log_losses: Floats = design.breakdown[:, design.problem.goals.columns.log_losses]
    worst = np.argsort(-log_losses, axis=0, kind="stable")[:MOST_BLOCKS]
    return {design.problem.system.members[index].name for index in worst.ravel()}
