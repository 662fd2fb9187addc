"""The `maintained` kind: software that is fixed in service, at the risk of new defects."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from optarch.blocks.base import Item
from optarch.blocks.fixed import FixedBlock
from optarch.blocks.promises import Promises
from optarch.blocks.solved import refusing_unsolved
from optarch.kinds.maintained.keys import MaintainedSpec
from optarch.kinds.maintained.model import Cause, Maintenance
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints
from optarch.units.unit import prices


class Maintained(FixedBlock[MaintainedSpec]):
    spec_type = MaintainedSpec
    simulator = "optarch.kinds.maintained.simulator:sampler"
    realm = "mixed"
    assumptions = (
        "Every fix changes the software's failure rate by the same amount. Nothing fails during a "
        "repair. Availability is a mean over the service life."
    )

    def declare(self) -> Promises:
        return Promises(monotone=True, mission_repair=True)

    def value(self, measure: Measure) -> float:
        self.spec.check(measure)
        units = self.spec.units.values()
        if measure.over_mission:
            return sum(unit.log_loss(measure) for unit in units)
        software, *others = (Cause(u.rate, u.repairs_per_hour if u.rate else 1.0) for u in units)
        model = Maintenance(software, tuple(others), self.spec.step)
        time = self.spec.service_life if measure.time is None else measure.time
        with refusing_unsolved(self.site, "Check the units of its rates, or shorten the time."):
            return model.availability_log_loss(time or 0.0, mean=measure.time is None)

    def failure_rate(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        if self.spec.step:
            cause = f"{self.site.at[-1]!r} has no one failure_rate or mtbf: each fix changes it"
            raise self.site.error(cause, "Use its availability, or let the fixes change nothing.")
        return np.full(len(rows), sum(unit.rate for unit in self.spec.units.values()))

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        can_fail = any(unit.can_fail for unit in self.spec.units.values())
        return np.full(len(rows), 1 if can_fail else np.inf)

    def simulation_caveat(self, row: Sequence[int], measure: Measure, fix_spread: float) -> str:
        has_fixes = self.spec.removed_per_fix.amount or self.spec.added_per_fix.amount
        if fix_spread and has_fixes and not measure.over_mission:
            return (
                f"Fixes were of random size, and the formula for {measure.name} takes their "
                "mean size."
            )
        return ""

    def items(self, row: Sequence[int]) -> list[Item]:
        return super().items(row) + [Item(key, 1, unit) for key, unit in self.spec.units.items()]

    def spend(self, rows: Ints) -> Floats:
        units = prices(list(self.spec.units.values()), self.site.resources, 1)
        spent: Floats = super().spend(rows) + units.sum(0)
        return spent

    def describe(self, row: Sequence[int]) -> str:
        if self.spec.step:
            return "each fix lowers the failure rate" if self.spec.step > 0 else "fixes do harm"
        return "the failure rate stays as it is"

    def details(self, row: Sequence[int], totals: Floats) -> dict[str, Any]:
        return {"software_failure_rate": self.spec.software.rate, "net_per_fix": self.spec.step}

    def notes(self, row: Sequence[int]) -> list[str]:
        if self.spec.step < 0:
            return ["Fixes add more than they remove, so availability falls without end."]
        return []
