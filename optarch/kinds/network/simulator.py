"""A `network` in each run: its gates and links are followed as written, with no diagram."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from optarch.kinds.network.block import Network
from optarch.numerics.arrays import Bools, Ints
from optarch.numerics.diagrams.structure import SINK, SOURCE, Links, Structure
from optarch.simulation.trial import Sampler, Setup, Trial, failed_runs
from optarch.simulation.units import lost_units, strikes
from optarch.units.unit import Unit

if TYPE_CHECKING:
    from optarch.kinds.network.events import Event

_TESTS_AN_EVENT = 200


def sampler(block: Network, row: Sequence[int], setup: Setup) -> Sampler:
    inner = replace(setup, measure=setup.measure.ungraded)
    samplers = [setup.build(child.block, child.row, inner) for child in block.children(row)]

    def failed(trial: Trial) -> Ints:
        losses = [sample(trial) for sample in samplers]
        return failed_runs(trial, losses, partial(_is_up, trial, block.logic))

    return failed


def event_sampler(block: "Event", row: Sequence[int], setup: Setup) -> Sampler:
    if isinstance(block.spec, Unit):
        return lambda trial: lost_units(trial, block.spec, setup.measure)
    chance = block.spec.curve.at(setup.measure.mission_time)  # the file gives no more than this
    return lambda trial: strikes(trial, trial.runs, chance, block.spec.factor)


def _is_up(trial: Trial, structure: Structure, lost: Ints) -> Bools:
    up = list(lost.T == 0)

    def state(literal: int) -> Bools:
        found: Bools = up[literal] if literal >= 0 else ~up[~literal]
        return found

    trial.charge(len(lost) * sum(len(gate.inputs) for gate in structure.gates) / _TESTS_AN_EVENT)
    for gate in structure.gates:
        inputs = np.array([state(each) for each in gate.inputs], dtype=bool).reshape(-1, len(lost))
        if isinstance(gate, Links):
            up.append(_connected(trial, gate, inputs))
        elif gate.need in (1, len(inputs)):
            up.append(inputs.any(axis=0) if gate.need == 1 else inputs.all(axis=0))
        else:
            up.append(inputs.sum(axis=0, dtype=np.int32) >= gate.need)
    return state(structure.top)


def _connected(trial: Trial, gate: Links, working: Bools) -> Bools:
    """Spread out from `in` until no run reaches anything new."""
    onward: dict[int, list[int]] = {vertex: [] for arc in gate.arcs for vertex in arc}
    for tail, head in gate.arcs:
        onward[tail].append(head)
    reached = {vertex: np.full(working.shape[1], vertex == SOURCE) for vertex in onward}
    changed = {SOURCE}
    while changed:
        arcs = [(tail, head) for tail in sorted(changed) for head in onward[tail]]
        trial.charge(len(arcs) * (50 + working.shape[1] / _TESTS_AN_EVENT))
        changed = set()
        for tail, head in arcs:
            new = reached[tail] & ~reached[head]
            if 0 <= head < len(working):
                new &= working[head]
            if new.any():
                reached[head] |= new
                changed.add(head)
    return reached[SINK]
