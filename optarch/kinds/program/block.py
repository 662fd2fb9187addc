"""The `program` kind: software whose failures follow from its modules' sizes and use."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from optarch.blocks.base import Site
from optarch.blocks.fixed import FixedBlock
from optarch.blocks.promises import Promises
from optarch.blocks.solved import finite, refusing_unsolved
from optarch.inputs.errors import InputError
from optarch.kinds.program.keys import ProgramSpec
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.probability import failure
from optarch.units.program.analysis import CURE, Analysis, ProgramLife
from optarch.units.program.model import Lifetime


class Program(FixedBlock[ProgramSpec]):
    """One unit, whose life is its program's."""

    spec_type = ProgramSpec
    simulator = "optarch.kinds.program.simulator:sampler"
    realm = "software"
    assumptions = (
        "Defects are spread evenly over a module's instructions, and none is removed in service. "
        "Control passes on without memory. A recovery within its deadline counts as up."
    )

    def __init__(self, spec: ProgramSpec, site: Site) -> None:
        super().__init__(spec, site)
        self._analysis = Analysis.of(spec)
        self.defects, self.flow = self._analysis.defects, self._analysis.flow

    def declare(self) -> Promises:
        return Promises(monotone=True, mission_repair=True)

    @property
    def lifetime(self) -> Lifetime:
        with refusing_unsolved(self.site, CURE):
            return self._analysis.lifetime

    def value(self, measure: Measure) -> float:
        self.spec.check(measure)
        life, mttr = ProgramLife(self.spec, repr(self.site.at[-1])), self.spec.mttr
        try:
            return life.log_loss(measure, 1, 0, 1 / mttr if mttr else 0)
        except InputError as error:
            raise self.site.error(error.cause, error.cure) from None

    def failure_rate(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        return np.full(len(rows), 1 / self.lifetime.mttf)

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        return np.full(len(rows), 1.0 if finite(self.lifetime.mttf) else np.inf)

    def describe(self, row: Sequence[int]) -> str:
        count = len(self.defects)
        return f"{count} module{'s' * (count > 1)}, {self.defects.sum():.4g} defects"

    def details(self, row: Sequence[int], totals: Floats) -> dict[str, Any]:
        mttf, shares = self.lifetime
        modules = zip(
            self.spec.modules,
            self.defects.tolist(),
            failure(self._analysis.run_log_losses).tolist(),
            [None] * len(self.defects) if shares is None else shares.tolist(),
            strict=True,
        )
        return {
            "mttf": finite(mttf),
            "defects": float(self.defects.sum()),
            "modules": {
                name: {"defects": defects, "fault_probability": fault, "failure_share": share}
                for name, defects, fault, share in modules
            },
        }

    def notes(self, row: Sequence[int]) -> list[str]:
        if self.flow is None:
            return []
        reached = set(self.flow.next.reachable().tolist())
        idle = [
            repr(name) for number, name in enumerate(self.spec.modules) if number not in reached
        ]
        return [f"Control never reaches {', '.join(idle)}."] if idle else []
