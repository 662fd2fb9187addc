"""A program's figures, worked out once from its keys."""

import math
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from optarch.inputs.errors import InputError
from optarch.numerics.arrays import Floats
from optarch.numerics.chain import Chain, UnsolvedError
from optarch.units.life import Life
from optarch.units.program import model
from optarch.units.program.keys import ProgramKeys

CURE = "Check the units of speed and the times, or use exponential run times."

_analyses: dict[int, "Analysis"] = {}  # by the identity of keys that are still in use


class Analysis:
    """The defects of each module, and how the program fails. May raise UnsolvedError."""

    def __init__(self, keys: ProgramKeys) -> None:
        modules = keys.modules.values()

        def settings(key: str, default: float = 0.0) -> Floats:
            return np.array([keys.setting(module, key) or default for module in modules])

        self.defects = np.array([keys.defects_of(module) for module in modules])
        lengths = np.array([module.run_length for module in modules])
        sizes = np.array([module.size for module in modules])
        faults = model.faults_per_run(settings("exposure"), lengths, self.defects, sizes)
        fixed = keys.run_time == "fixed"
        self.run_log_losses = model.run_log_losses(faults, fixed=fixed)
        self._calls, self._regular = [m.calls for m in modules], keys.arrivals == "regular"
        self._known: dict[tuple[float, float], float] = {}
        self.flow: model.Flow | None = None
        if keys.has_flow and keys.speed:
            recovery = settings("recovery_time", 1.0), settings("recovery_deadline")
            self.flow = model.Flow(_transfers(keys), lengths / keys.speed, faults, *recovery, fixed)

    @staticmethod
    def of(keys: ProgramKeys) -> "Analysis":
        """The analysis of these very keys, kept for as long as they are."""
        if id(keys) not in _analyses:
            _analyses[id(keys)] = Analysis(keys)
            weakref.finalize(keys, _analyses.pop, id(keys))
        return _analyses[id(keys)]

    @cached_property
    def lifetime(self) -> model.Lifetime:
        if self.flow is not None:
            return self.flow.lifetime
        calls = np.array(self._calls)
        rates = model.call_failure_rates(self.run_log_losses, calls, regular=self._regular)
        total = float(rates.sum())
        return model.Lifetime(1 / total, rates / total) if total else model.Lifetime(math.inf, None)

    def flow_log_loss(self, flow: model.Flow, time: float, repair_rate: float) -> float:
        if (time, repair_rate) not in self._known:
            self._known[time, repair_rate] = flow.log_loss_at(time, repair_rate)
        return self._known[time, repair_rate]


def _transfers(keys: ProgramKeys) -> Chain:
    numbers = {name: number for number, name in enumerate(keys.modules)}
    arcs = []
    for source, module in enumerate(keys.modules.values()):
        shares = module.next or {}
        total = sum(shares.values())
        arcs += [(source, numbers[name], share / total) for name, share in shares.items()]
    return Chain.of(len(numbers), *zip(*arcs, strict=True))


@dataclass(frozen=True)
class ProgramLife(Life):
    """How a program fails: at a constant rate if it has rates of calls, or else along its flow."""

    keys: ProgramKeys
    name: str = "the program"
    key = "program"

    @contextmanager
    def _analysed(self) -> Iterator[Analysis]:
        try:
            yield Analysis.of(self.keys)
        except UnsolvedError as error:
            raise InputError(f"{self.name} cannot be solved. {error}", CURE) from None

    @property
    def mean_rate(self) -> float:
        with self._analysed() as analysis:
            return 1 / analysis.lifetime.mttf

    @property
    def constant_rate(self) -> float | None:
        return None if self.keys.has_flow else self.mean_rate

    def mission_log_loss(self, time: float, age: float) -> float:
        with self._analysed() as analysis:
            if analysis.flow is None:
                return self.mean_rate * time
            return analysis.flow_log_loss(analysis.flow, time, 0.0)

    def log_loss_at(self, time: float, share: float, repair_rate: float) -> float:
        with self._analysed() as analysis:
            if analysis.flow is None or share != 1:
                return super().log_loss_at(time, share, repair_rate)
            return analysis.flow_log_loss(analysis.flow, time, repair_rate)

    def failing(self, factor: float) -> dict[str, object]:
        return {self.key: self.keys.failing(factor)}
