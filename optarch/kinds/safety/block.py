"""The `safety` kind: a voted group of identical channels, which are proof-tested."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from optarch.blocks.base import Site
from optarch.blocks.counts import CountedBlock
from optarch.blocks.outline import Outline, redundant
from optarch.blocks.promises import Promises
from optarch.kinds.safety.keys import LoneSafetySpec, SafetyKeys, SafetyPart, SafetySpec
from optarch.kinds.safety.model import sil_bands
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints, distinct_rows
from optarch.numerics.limits import check_clock
from optarch.numerics.probability import log_loss_of
from optarch.specs.counts import needed

_CAVEAT = (
    "A SIL band here is that of one block's PFD or PFH. A safety function has the band of its "
    "total: SIL 3 takes a PFD under 1e-3 or a PFH under 1e-7 /h, and each other level a factor of "
    "ten. The architectural constraints of IEC 61508 are not checked."
)


class Safety(CountedBlock[SafetyKeys, SafetyPart | LoneSafetySpec]):
    """A row holds the count of each part, of which one at most is above 0."""

    spec_type = SafetySpec
    simulator = "optarch.kinds.safety.simulator:sampler"
    assumptions = (
        "The simplified equations of IEC 61508-6 hold: rates are constant, and a proof test finds "
        "every hidden failure of all channels at once. Spurious trips are left out."
    )

    def __init__(self, spec: SafetyKeys, site: Site) -> None:
        super().__init__(spec, site, mix=False)
        self.reads = frozenset(spec.need.resources)
        self.channels = [spec.channel(part) for part in self.parts]

    def declare(self) -> Promises:
        # A group with no spare has no common cause, so a higher need can lower the PFD.
        return Promises(monotone=True, rises_with_totals=not self.reads, mission_repair=True)

    def votes(self, rows: Ints, totals: Floats) -> Ints:
        """For each row: its part, the channels bought, and how many of them must work."""
        counts = rows.sum(axis=1)
        need = needed(self.spec.need, counts, totals if self.reads else np.zeros((len(rows), 0)))
        whole = np.ceil(np.minimum(need, counts + 1)).astype(np.int64)
        return np.column_stack([rows.argmax(axis=1), counts, whole])

    def _figures(self, rows: Ints, totals: Floats) -> Floats:
        """A column of PFDs and one of PFHs."""
        votes = self.votes(rows, totals)
        first, which = distinct_rows(votes)
        found = np.empty((len(first), 2))
        for figures, (kind, count, need) in zip(found, votes[first].tolist(), strict=True):
            check_clock()
            figures[:] = self.channels[kind].figures(count, need)
        return found[which]

    def compute(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        self.spec.check(measure)
        if measure.time is not None:
            cause = f"the PFD of {self.site.at[-1]!r} is a mean over its proof tests"
            raise self.site.error(cause, "Ask for the long run.")
        pfd = self._figures(rows, totals)[:, 0]
        return log_loss_of(1 - pfd, pfd)

    def failure_rate(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        return self._figures(rows, totals)[:, 1]

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        kinds, counts, need = self.votes(rows, totals).T
        can_fail = np.array([part.can_fail for part in self.parts])[kinds] & (need > 0)
        return np.where(can_fail | (counts < need), counts - need + 1, np.inf)

    def details(self, row: Sequence[int], totals: Floats) -> dict[str, Any]:
        pfd, pfh = self._figures(np.array([row]), totals)[0].tolist()
        low, high = sil_bands(pfd, pfh)
        pfh = pfh if math.isfinite(pfh) else None
        return {"pfd": pfd, "pfh": pfh, "sil_low_demand": low, "sil_high_demand": high}

    def _vote(self, row: Sequence[int]) -> str:
        """Such as 2oo3; nothing if the need follows the totals of a whole design."""
        if self.reads or not any(row):
            return ""
        _, count, need = self.votes(np.array([row]), np.zeros((1, 0)))[0]
        return f"{need}oo{count}" if need <= count else ""

    def describe(self, row: Sequence[int]) -> str:
        if not (vote := self._vote(row)):
            return super().describe(row)
        bands = sil_bands(*self._figures(np.array([row]), np.zeros((1, 0)))[0].tolist())
        low, high = (f"SIL {band}" if band else "no SIL" for band in bands)
        return f"{vote} {self.items(row)[0].name} ({low} by PFD, {high} by PFH)"

    def outline(self, row: Sequence[int]) -> Outline:
        return redundant(zip(self.names, row, strict=True), self._vote(row))

    def simulation_caveat(self, row: Sequence[int], measure: Measure, fix_spread: float) -> str:
        return "The standard's equations are simplified, and err on the safe side."

    def notes(self, row: Sequence[int]) -> list[str]:
        used = [
            (part, name) for part, name, n in zip(self.parts, self.names, row, strict=True) if n
        ]
        return [
            _CAVEAT,
            *(x for part, name in used for x in self.spec.overstated(part, repr(name))),
        ]
