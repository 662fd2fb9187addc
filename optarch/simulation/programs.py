"""Programs, whose defects show while modules run, by rates of calls or along a flow of control."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints
from optarch.simulation.repairs import Lives, down_at
from optarch.simulation.trial import CannotSimulateError, Trial, first_events
from optarch.simulation.walks import Walk
from optarch.units.life import WARM_UP
from optarch.units.program.keys import ProgramKeys

_FIXED_RUNS_SETTLE = 8  # times as slowly: they keep in step


def lost_programs(
    spec: ProgramKeys, mttr: float, measure: Measure, rng: np.random.Generator
) -> Callable[[Trial, int], Ints]:
    """A function that tells which of so many copies of the program are down."""
    flow = _Flow(spec, rng) if spec.has_flow else None
    lives = flow.lives if flow else _called(spec)
    if measure.over_mission:
        return lambda trial, copies: lives(trial, copies, measure.mission_time)[0]
    time = WARM_UP * mttr + (WARM_UP * flow.deadlines.max() + flow.settling if flow else 0)
    if math.isinf(time):
        raise CannotSimulateError("its flow of control takes too many calls to reach a long run")
    return lambda trial, copies: down_at(trial, copies, lives, mttr, time)


def _faults_an_instruction(spec: ProgramKeys) -> Floats:
    return np.array(
        [
            spec.setting(module, "exposure") * (spec.defects_of(module) + 1) / (module.size + 1)
            for module in spec.modules.values()
        ]
    )


def _called(spec: ProgramKeys) -> Lives:
    """Draw the instructions that a module runs before a fault, then the call that they end in."""
    modules = list(zip(spec.modules.values(), _faults_an_instruction(spec), strict=True))

    def lives(trial: Trial, copies: int, horizon: float) -> tuple[Ints, Floats]:
        rng, failing, times = trial.rng, [], []
        for module, faults in modules:
            calls = (module.calls or 0) * horizon
            most = calls + 10 * math.sqrt(calls) + 30 if calls else 0  # mean runs, all but surely
            some, runs = first_events(trial, copies, faults * module.run_length, most)
            trial.charge(2 * len(some))
            # Past 1e18 runs, their number varies too little to matter.
            clean = np.floor(runs)
            if spec.run_time != "fixed" and most < 1e18:
                clean = rng.poisson(runs).astype(float)
            arrival = (
                clean + rng.random(len(some))
                if spec.arrivals == "regular"
                else rng.gamma(clean + 1)
            )
            failing.append(some[arrival < calls])
            times.append(arrival[arrival < calls] / (module.calls or 1))
        return _earliest(failing, times)

    return lives


def _earliest(copies: Sequence[Ints], times: Sequence[Floats]) -> tuple[Ints, Floats]:
    distinct, which = np.unique(np.concatenate(copies), return_inverse=True)
    earliest = np.full(len(distinct), np.inf)
    np.minimum.at(earliest, which, np.concatenate(times))
    return distinct, earliest


class _Flow:
    """Faults are proposed at the highest rate of any module, and stand in proportion to its own."""

    def __init__(self, spec: ProgramKeys, rng: np.random.Generator) -> None:
        modules, speed = list(spec.modules.values()), spec.speed or 0
        numbers = {name: number for number, name in enumerate(spec.modules)}
        self.fixed = spec.run_time == "fixed"
        self.run_times = np.array([module.run_length / speed for module in modules])
        self.fault_rates = speed * _faults_an_instruction(spec)
        self.recovery_times = np.array([spec.setting(m, "recovery_time") or 1 for m in modules])
        self.deadlines = np.array([spec.setting(m, "recovery_deadline") or 0 for m in modules])
        moves = [
            (source, numbers[name], share / self.run_times[source])
            for source, module in enumerate(modules)
            for name, share in (module.next or {}).items()
        ]
        self.walk, self.settling = Walk(len(modules), moves), math.inf
        with suppress(CannotSimulateError):
            self.settling = self.walk.settling_time(rng)

    def lives(self, trial: Trial, copies: int, horizon: float) -> tuple[Ints, Floats]:
        rng, highest = trial.rng, self.fault_rates.max()
        alive, gaps = first_events(trial, copies, highest, horizon)
        clock, modules = np.zeros(len(alive)), np.zeros(len(alive), dtype=np.int64)
        left, failing, times = self.run_times[modules], [alive[:0]], [clock[:0]]
        while len(alive):
            trial.charge(2 * len(alive))
            self._run(trial, modules, left, gaps)
            fault = rng.random(len(alive)) * highest < self.fault_rates[modules]
            recovery = rng.exponential(self.recovery_times[modules])
            clock += gaps + fault * np.minimum(recovery, self.deadlines[modules])
            left[fault] = self.run_times[modules[fault]]
            fatal = fault & (recovery > self.deadlines[modules]) & (clock < horizon)
            failing.append(alive[fatal])
            times.append(clock[fatal])
            gaps = rng.exponential(1 / highest, len(alive))
            on = ~fatal & (clock + gaps < horizon)
            alive, clock, modules, left, gaps = (x[on] for x in (alive, clock, modules, left, gaps))
        return _earliest(failing, times)

    def _run(self, trial: Trial, modules: Ints, left: Floats, gaps: Floats) -> None:
        """Pass control on for each gap. `left` is what remains of a run, if runs are fixed.

        Once the flow has settled, running on would change nothing, so a long gap is cut short.
        Each module's share of the time is then the same for fixed runs as for exponential ones.
        """
        timed = self.fixed & (gaps <= _FIXED_RUNS_SETTLE * self.settling)

        def draw(some: Ints) -> Floats:
            factors = np.where(timed[some], 1, trial.rng.standard_exponential(len(some)))
            lengths: Floats = self.run_times[modules[some]] * factors
            return lengths

        left[~timed] = draw(np.flatnonzero(~timed))
        left -= np.where(timed, gaps, np.minimum(gaps, self.settling))
        ended = np.flatnonzero(left < 0)
        while len(ended):
            trial.charge(len(ended))
            modules[ended] = self.walk.move(trial.rng, modules[ended])
            left[ended] += draw(ended)
            ended = ended[left[ended] < 0]
        left[~timed] = self.run_times[modules[~timed]] * trial.rng.random(np.count_nonzero(~timed))
