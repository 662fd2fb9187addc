"""The `program` kind: software whose failures follow from its modules' sizes and use."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from optarch.blocks.base import FixedBlock, Site
from optarch.blocks.promises import Promises
from optarch.blocks.solved import finite, refusing_unsolved
from optarch.kinds.program import model as program
from optarch.kinds.program.keys import ProgramSpec
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats
from optarch.numerics.chain import Chain
from optarch.numerics.probability import failure
from optarch.units.unit import Unit

_CURE = "Check the units of speed and the times, or use exponential run times."


class Program(FixedBlock[ProgramSpec]):
    spec_type = ProgramSpec
    simulator = "optarch.kinds.program.simulator:sampler"
    realm = "software"
    assumptions = (
        "Defects are spread evenly over a module's instructions, and none is removed in service. "
        "Control passes on without memory. A recovery within its deadline counts as up."
    )

    def __init__(self, spec: ProgramSpec, site: Site) -> None:
        super().__init__(spec, site)
        modules = spec.modules.values()
        self.defects = np.array([spec.defects_of(module) for module in modules])
        lengths = np.array([module.run_length for module in modules])
        sizes = np.array([module.size for module in modules])
        faults = program.faults_per_run(self._settings("exposure"), lengths, self.defects, sizes)
        fixed = spec.run_time == "fixed"
        self.run_log_losses = program.run_log_losses(faults, fixed=fixed)
        self.flow: program.Flow | None = None
        if spec.has_flow and spec.speed:
            recovery = self._settings("recovery_time", 1.0), self._settings("recovery_deadline")
            self.flow = program.Flow(self._next(), lengths / spec.speed, faults, *recovery, fixed)

    def declare(self) -> Promises:
        return Promises(monotone=True, mission_repair=True)

    def _settings(self, key: str, default: float = 0.0) -> Floats:
        return np.array([self.spec.setting(m, key) or default for m in self.spec.modules.values()])

    def _next(self) -> Chain:
        numbers = {name: number for number, name in enumerate(self.spec.modules)}
        arcs = []
        for source, module in enumerate(self.spec.modules.values()):
            shares = module.next or {}
            total = sum(shares.values())
            arcs += [(source, numbers[name], share / total) for name, share in shares.items()]
        return Chain.of(len(numbers), *zip(*arcs, strict=True))

    @cached_property
    def lifetime(self) -> program.Lifetime:
        if self.flow is not None:
            with refusing_unsolved(self.site, _CURE):
                return self.flow.lifetime
        calls = np.array([module.calls for module in self.spec.modules.values()])
        regular = self.spec.arrivals == "regular"
        rates = program.call_failure_rates(self.run_log_losses, calls, regular=regular)
        total = float(rates.sum())
        return (
            program.Lifetime(1 / total, rates / total)
            if total
            else program.Lifetime(math.inf, None)
        )

    def value(self, measure: Measure) -> float:
        self.spec.check(measure)
        mttr = None if measure.over_mission else self.spec.mttr
        if self.flow is None or measure.time is None:
            unit = Unit.model_construct(failure_rate=1 / self.lifetime.mttf, mttr=mttr)
            return unit.log_loss(measure)
        with refusing_unsolved(self.site, _CURE):
            return self.flow.log_loss_at(measure.time, 1 / mttr if mttr else 0.0)

    def describe(self, row: Sequence[int]) -> str:
        count = len(self.defects)
        return f"{count} module{'s' * (count > 1)}, {self.defects.sum():.4g} defects"

    def details(self, row: Sequence[int], totals: Floats) -> dict[str, Any]:
        mttf, shares = self.lifetime
        modules = zip(
            self.spec.modules,
            self.defects.tolist(),
            failure(self.run_log_losses).tolist(),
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
