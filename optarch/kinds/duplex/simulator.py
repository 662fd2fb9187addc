"""A `duplex`: five units and one repairer. For efficiency, a slow mode fails some runs."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from optarch.kinds.duplex.block import Duplex
from optarch.numerics.arrays import Bools, Ints
from optarch.simulation.trial import Sampler, Setup, Trial, failed_runs
from optarch.simulation.units import lost_units
from optarch.simulation.walks import Rules
from optarch.units.unit import Unit


class Broken(NamedTuple):
    """Which units are down. A state's number is these five bits, the first the highest."""

    left_processor: bool
    right_processor: bool
    left_memory: bool
    right_memory: bool
    switch: bool


_STATES = [Broken(*bits) for bits in product((False, True), repeat=5)]
_BITS = np.array([16, 8, 4, 2, 1])


def sampler(block: Duplex, row: Sequence[int], setup: Setup) -> Sampler:
    spec, measure = block.spec, setup.measure
    processor, memory, switch = (
        spec.processors[row[0]],
        spec.memories[row[1]],
        spec.switches[row[2]],
    )
    units = [processor, processor, memory, memory, switch]
    service = {"both": 1.0, "shared": 1.0, "one": 1.0, "crossed": 1.0}
    if measure.graded:
        service = _service(spec.load or 0, switch.slowdown, spec.split)
    quality = np.array([service.get(_mode(state), 0) for state in _STATES])
    # A unit that has a plain probability, or is not repaired, is no business of the repairer's.
    repaired = measure.mission_repair or not setup.over_mission
    alone = [not repaired or unit.chance is not None or not unit.can_fail for unit in units]
    down = np.array([_mode(state) == "down" for state in _STATES])
    watched = None if all(alone) else Rules(_moves(units, alone), down).watched(setup)

    def is_up(trial: Trial, lost: Ints) -> Bools:
        served: Bools = trial.rng.random(len(lost)) < quality[lost @ _BITS]
        return served

    def failed(trial: Trial) -> Ints:
        runs = states = np.zeros(0, dtype=np.int64)
        if watched:
            runs, states = watched[0].states_at(trial, watched[1])
        losses = [
            lost_units(trial, unit, measure) if apart else runs[states & bit > 0]
            for unit, apart, bit in zip(units, alone, _BITS, strict=True)
        ]
        return failed_runs(trial, losses, partial(is_up, trial))

    return failed


def _mode(broken: Broken) -> str:
    left = not (broken.left_processor or broken.left_memory)
    right = not (broken.right_processor or broken.right_memory)
    processors = 2 - broken.left_processor - broken.right_processor
    if left and right:
        return "both"
    if left or right:
        return "shared" if processors == 2 and not broken.switch else "one"
    memory = not (broken.left_memory and broken.right_memory)
    return "crossed" if processors and memory and not broken.switch else "down"


def _job(broken: Broken) -> int | None:
    """The unit that the repairer works on, by its place in `Broken`."""
    if broken.left_processor and broken.right_processor:
        return 1 if broken.left_memory else 0
    if broken.left_memory and broken.right_memory:
        return 3 if broken.left_processor else 2
    return broken.index(True) if any(broken) else None


def _moves(units: Sequence[Unit], alone: Sequence[bool]) -> list[tuple[int, int, float]]:
    moves = []
    for number, broken in enumerate(_STATES):
        for place, (unit, bit) in enumerate(zip(units, _BITS.tolist(), strict=True)):
            if alone[place]:
                continue
            if not broken[place]:
                moves.append((number, number + bit, unit.rate))
            elif place == _job(broken):
                moves.append((number, number - bit, unit.repairs_per_hour))
    return moves


def _service(load: float, slowdown: float, split: float | None) -> dict[str, float]:
    """Each up mode's speed of response, as a share of that with both halves whole."""

    def delay(share: float, time: float) -> float:
        """Of an M/M/1 queue that gets this share of the requests, in service times."""
        idle = 1 - share * load * time
        return share * time / idle if idle > 0 else math.inf

    def shared(own: float) -> float:
        return delay(own, 1) + delay(1 - own, slowdown)

    if split is None:
        low, high = (max(0, 1 - 1 / (load * slowdown)), min(1, 1 / load)) if load else (0, 1)
        for _ in range(100):  # the response time is convex between the two overloads
            third = (high - low) / 3
            if shared(low + third) < shared(high - third):
                high -= third
            else:
                low += third
        split = (low + high) / 2
    times = {"both": 2 * delay(0.5, 1), "shared": shared(split)}
    times |= {"one": delay(1, 1), "crossed": delay(1, slowdown)}
    return {mode: times["both"] / time for mode, time in times.items()}
