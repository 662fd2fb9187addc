"""A `pool`: its units fail one by one, and it is up while their capacities meet the need."""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from optarch.kinds.pool.block import Pool
from optarch.kinds.pool.keys import LonePoolSpec, Part, PoolKeys
from optarch.numerics.arrays import Ints
from optarch.simulation.trial import CannotSimulateError, Sampler, Setup, Trial, failed_runs, union
from optarch.simulation.units import lost_units
from optarch.simulation.walks import Rules
from optarch.units.ageing import Ageing

_MOST_STATES = 20_000


class _Design(NamedTuple):
    """The parts in use, and the share of their failures that are their own."""

    spec: PoolKeys
    parts: list[Part | LonePoolSpec]
    counts: list[int]
    need: float
    share: float


def sampler(block: Pool, row: Sequence[int], setup: Setup) -> Sampler:
    spec, measure = block.spec, setup.measure
    need = float(block.needs(np.array([row]), setup.totals)[0])
    if need <= 0 or np.dot(row, block.capacities) < need:
        return lambda trial: np.arange(trial.runs if need > 0 else 0)
    parts = [part for part, count in zip(block.parts, row, strict=True) if count]
    beta = spec.common_cause if sum(row) > 1 else 0
    design = _Design(spec, parts, [count for count in row if count], need, 1 - beta)
    own = _own_failures(design, setup)
    if spec.switch.down:
        bare = _independent(design._replace(counts=[math.ceil(need)]), setup)
        own = _switched(own, bare, spec.switch.down)
    if not beta:
        return own
    best = min(parts, key=lambda part: _odds(part, beta, setup))
    return lambda trial: union(trial, [own(trial), lost_units(trial, best, measure, share=beta)])


def _odds(part: Part | LonePoolSpec, share: float, setup: Setup) -> float:
    """Down over up for a common cause of this type. It only ranks the types."""
    if part.chance is None and not setup.over_mission:
        return share * part.long_run_rate / part.repairs_per_hour if part.can_fail else 0
    faults = part.life.mission_log_loss(setup.measure.time or 0, part.age or 0)
    return math.expm1(min(share * faults, 700))


def _own_failures(design: _Design, setup: Setup) -> Sampler:
    spec, life = design.spec, design.parts[0].life
    rated = [part.chance is None for part in design.parts]
    if isinstance(life, Ageing) and spec.dormancy == 0:
        return _cold_spares(design, life, setup.measure.mission_time)
    if (spec.stands_by or setup.measure.mission_repair) and life.constant_rate:
        return _rules(design, setup).sampler(setup)
    if spec.imperfect and not setup.over_mission and any(rated):
        if not all(rated):
            raise CannotSimulateError("it mixes plain probabilities with units that stop it")
        return _rules(design, setup).sampler(setup)
    return _independent(design, setup)


def _switched(with_spares: Sampler, without: Sampler, chance: float) -> Sampler:
    """Each run's switch is broken by chance. That is drawn only for runs in which it matters."""

    def failed(trial: Trial) -> Ints:
        first, second = with_spares(trial), without(trial)
        runs = union(trial, [first, second])
        broken = trial.rng.random(len(runs)) < chance
        return runs[np.where(broken, np.isin(runs, second), np.isin(runs, first))]

    return failed


def _independent(design: _Design, setup: Setup) -> Sampler:
    counts, missed = np.array(design.counts), design.spec.coverage.down
    capacities = np.array([part.capacity for part in design.parts])

    def failed(trial: Trial) -> Ints:
        losses = [
            lost_units(trial, part, setup.measure, count, design.share)
            for part, count in zip(design.parts, design.counts, strict=True)
        ]
        short = failed_runs(trial, losses, lambda lost: (counts - lost) @ capacities >= design.need)
        if not missed:
            return short
        return union(trial, [short, *(x[trial.rng.random(len(x)) < missed] for x in losses)])

    return failed


def _cold_spares(design: _Design, life: Ageing, time: float) -> Sampler:
    """Each working place wears out one unit after another."""
    places, age = math.ceil(design.need), design.parts[0].age or 0
    spares = design.counts[0] - places

    def failed(trial: Trial) -> Ints:
        trial.charge(trial.runs * places / 4)
        runs, clock = np.arange(trial.runs).repeat(places), np.zeros(trial.runs * places)
        failures, down = np.zeros(trial.runs, dtype=np.int64), np.zeros(trial.runs, dtype=bool)
        while len(runs):
            clock += life.lives(trial.rng, len(runs), time, age, design.share, trial.charge)
            runs, clock = runs[clock <= time], clock[clock <= time]
            np.add.at(failures, runs, 1)
            uncovered = trial.rng.random(len(runs)) < design.spec.coverage.down
            down[runs[uncovered | (failures[runs] > spares)]] = True
            runs, clock = runs[~down[runs]], clock[~down[runs]]
        return np.flatnonzero(down)

    return failed


def _rules(design: _Design, setup: Setup) -> Rules:
    """A state is the number of broken units of each part, or a stop on the way to such a state.

    Only the mean lengths of stops and of lives bear on the long run, so all are exponential here.
    """
    spec, need, (covered, missed) = design.spec, design.need, design.spec.coverage
    if math.prod(count + 1 for count in design.counts) > _MOST_STATES:
        raise CannotSimulateError("its parts have too many states between them")
    states = list(product(*(range(count + 1) for count in design.counts)))
    number = {state: index for index, state in enumerate(states)}
    capacities = [part.capacity for part in design.parts]
    down: list[bool] = (np.subtract(design.counts, states) @ capacities < need).tolist()
    dormancy = 1 if spec.dormancy is None else spec.dormancy
    repaired = not setup.over_mission or (
        setup.measure.mission_repair and sum(design.counts) > math.ceil(need)
    )
    moves = []
    for state, (kind, part) in product(states, enumerate(design.parts)):
        working = design.counts[kind] - state[kind]
        if not working or not part.can_fail:
            continue
        here, there = number[state], number[(*state[:kind], state[kind] + 1, *state[kind + 1 :])]
        active = min(working, math.ceil(need))
        rate = design.share * part.long_run_rate * (active + dormancy * (working - active))
        if repaired:
            busy = min(state[kind] + 1, spec.crews or design.counts[kind])
            moves.append((there, here, part.repairs_per_hour * busy))
        if setup.over_mission:
            stops = [(covered, 0.0), (missed, math.inf)]
        else:
            recovery = 1 / part.repairs_per_hour if spec.recovery is None else spec.recovery
            stops = [(covered, spec.failover), (missed, recovery)]
        for chance, hours in stops:
            if chance and hours and not down[there]:
                moves += [(here, len(down), chance * rate), (len(down), there, 1 / hours)]
                down.append(True)
            else:
                moves.append((here, there, chance * rate))
    return Rules(moves, np.array(down))
