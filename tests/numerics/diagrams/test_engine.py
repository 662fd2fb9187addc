"""The diagrams of random structures, held to the enumeration of their states."""

import itertools
import math
import random
from collections import Counter

import numpy as np
import pytest

from optarch.numerics import limits
from optarch.numerics.diagrams import compiling, tables
from optarch.numerics.diagrams.building import construction_of, diagram_of
from optarch.numerics.diagrams.cuts import MinimalCuts
from optarch.numerics.diagrams.structure import SINK, SOURCE, Links, StructureBuilder, Vote


def random_gates(rng, events, negation):
    build = StructureBuilder(map(str, range(events)))
    nodes, unused = list(range(events)), list(range(events))
    for _ in range(rng.randint(1, 10)):
        rng.shuffle(unused)
        inputs = [unused.pop() for _ in range(min(len(unused), rng.randint(1, 3)))]
        inputs += rng.choices(nodes, k=rng.choice([0, 0, 1, 2, 3]))
        inputs = [~each if rng.random() < negation else each for each in inputs]
        if rng.random() < 0.05:
            inputs.append(build.constant(rng.random() < 0.5))
        nodes.append(build.at_least(rng.choice([1, len(inputs), 1, len(inputs), 2]), inputs))
        unused.append(nodes[-1])
    top = build.at_least(rng.randint(1, len(unused)), unused)
    return build.finish(~top if rng.random() < negation else top)


def random_links(rng, events, negation):
    build = StructureBuilder(map(str, range(events)))
    inputs = [~each if rng.random() < negation else each for each in range(events)]
    inputs += [build.constant(rng.random() < 0.5) for _ in range(rng.randint(0, 2))]
    vertices = range(len(inputs) + rng.randint(0, 3))
    arcs = [(SOURCE, each) for each in rng.choices(vertices, k=2)]
    arcs += [(each, SINK) for each in rng.choices(vertices, k=2)]
    for _ in range(rng.randint(events, 2 * events)):
        tail, head = rng.choices(vertices, k=2)
        arcs += [(tail, head), (head, tail)][: rng.randint(1, 2)]
    return build.finish(build.add(Links(tuple(arcs), tuple(inputs))))


def is_up(structure, state):
    values = list(state)
    for gate in structure.gates:
        inputs = [values[each] if each >= 0 else not values[~each] for each in gate.inputs]
        if isinstance(gate, Vote):
            values.append(sum(inputs) >= gate.need)
            continue
        reached = {SOURCE}
        usable = [(a, b) for a, b in gate.arcs if not 0 <= b < len(inputs) or inputs[b]]
        while new := {head for tail, head in usable if tail in reached} - reached:
            reached |= new
        values.append(SINK in reached)
    return values[structure.top] if structure.top >= 0 else not values[~structure.top]


def check(structure, rng):
    events = len(structure.events)
    states = np.array(list(itertools.product([True, False], repeat=events)))
    up = np.array([is_up(structure, state) for state in states.tolist()])
    fails = np.array([10 ** -rng.uniform(0.1, rng.choice([1, 14])) for _ in range(events)])
    chances = np.where(states, 1 - fails, fails)
    diagram, losses = diagram_of(structure), -np.log1p(-fails)[None]
    for batch in (losses, losses.repeat(3, axis=0)):
        found = diagram.log_loss(batch)[-1]
        assert -math.expm1(-found) == pytest.approx(chances[~up].prod(1).sum(), rel=1e-12, abs=0)
        assert math.exp(-found) == pytest.approx(chances[up].prod(1).sum(), rel=1e-11, abs=0)
        rises = [
            np.delete(chances, at, 1).prod(1) @ (up * (2 * states[:, at] - 1))
            for at in range(events)
        ]
        assert diagram.birnbaum(batch)[-1] == pytest.approx(rises, abs=1e-13)
    sizes = np.array([rng.choice([0, 1, 1, 2, 3, math.inf]) for _ in range(events)], dtype=float)
    needed = np.where(states, np.where(sizes > 0, 0, np.inf), sizes).sum(axis=1)
    assert diagram.smallest_cut(sizes[None])[0] == needed[~up].min(initial=np.inf)
    down = sorted((set(np.flatnonzero(~state).tolist()) for state in states[~up]), key=len)
    minimal = []
    for cut in down:
        minimal += [] if any(other <= cut for other in minimal) else [cut]
    cuts = MinimalCuts(diagram)
    listed = list(cuts.likeliest(fails))
    assert cuts.by_size() == Counter(map(len, minimal))
    assert sorted(map(sorted, listed)) == sorted(map(sorted, minimal))
    assert (np.diff([np.log(fails[cut]).sum() for cut in listed]) < 1e-9).all()


@pytest.mark.parametrize("make", [random_gates, random_links])
@pytest.mark.parametrize("negation", [0, 0.25])
@pytest.mark.parametrize("plain", [math.inf, -1])
def test_random_structures_match_their_states(make, negation, plain, monkeypatch):
    monkeypatch.setattr(compiling, "PLAIN_SECONDS", plain)
    for seed in range(60):
        rng = random.Random(f"{seed} {plain}")
        check(make(rng, rng.randint(1, 8), negation), rng)


def random_paths(blocks, paths):
    rng, build = random.Random(0), StructureBuilder(map(str, range(blocks)))
    ways = [build.all_of(rng.sample(range(blocks), 5)) for _ in range(paths)]
    return build.finish(build.any_of(ways))


def test_shedding_dead_nodes_changes_nothing(monkeypatch):
    losses = np.full((1, 20), 0.3)
    expected = diagram_of(random_paths(20, 60)).log_loss(losses)
    monkeypatch.setattr(tables, "COLLECTED_FROM", 0)
    assert diagram_of(random_paths(20, 60)).log_loss(losses) == pytest.approx(expected, rel=1e-13)


def test_the_clock_stops_the_work_and_it_can_go_on():
    construction = construction_of(random_paths(20, 60))
    with limits.deadline(0), pytest.raises(limits.OutOfReachError, match="time"):
        construction.finish()
    assert construction.finish() is diagram_of(random_paths(20, 60))


def test_the_memory_cap_stops_the_work(monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 1_000_000)
    with pytest.raises(limits.OutOfReachError, match="memory"):
        diagram_of(random_paths(45, 80))


def test_a_grid_of_links_has_its_published_reliability():
    edges = [
        (at, at + step) for at in range(36) for step in (1, 6)[at % 6 == 5 :] if at + step < 36
    ]
    arcs = [(SOURCE, 60), (95, SINK)]
    for edge, ends in enumerate(edges):
        arcs += [arc for end in ends for arc in ((edge, 60 + end), (60 + end, edge))]
    build = StructureBuilder(map(str, range(60)))
    diagram = diagram_of(build.finish(build.add(Links(tuple(arcs), tuple(range(60))))))
    found = math.exp(-diagram.log_loss(np.full((1, 60), -math.log(0.9)))[0])
    assert found == pytest.approx(0.975644995285, abs=1e-12)


def test_cuts_are_counted_beyond_any_machine_integer():
    build = StructureBuilder(map(str, range(300)))
    lines = [build.all_of(range(at, at + 10)) for at in range(0, 300, 10)]
    assert MinimalCuts(diagram_of(build.finish(build.any_of(lines)))).by_size() == {30: 10**30}
