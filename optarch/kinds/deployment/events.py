"""A design as a Boolean structure of its places, replicas and commons, for cuts and importance."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from optarch.formulas.tree import And, Name, Node, Not, Number, Or
from optarch.kinds.deployment.layout import Grid, Layout
from optarch.kinds.deployment.pictures import part_label
from optarch.numerics.arrays import Floats
from optarch.numerics.diagrams.structure import Structure, StructureBuilder
from optarch.units.unit import Unit


def structure_of(layout: Layout, grid: Grid, needs: Floats) -> tuple[Structure, list[Unit]]:
    """When the one design of a grid is up, and the unit behind each event.

    The events are `zone1.host2`, `db@zone1.host2` (with `#2` for a second replica there) and
    `db.common`. A unit that cannot fail is no event.
    """
    tree, bought = layout.tree, layout.bought(grid)[0]
    units: dict[tuple[int, ...], tuple[str, Unit]] = {
        (spot,): (tree.names[spot], layout.places[tree.places[spot]])
        for spot in np.flatnonzero(bought).tolist()
    }
    for part, spot in np.argwhere(grid[0]).tolist():
        label, unit = part_label(layout, part), layout.parts[part].unit
        if unit.common:
            units[part, -1] = f"{label}.common", unit.common
        for nth in range(grid[0, part, spot]):
            units[part, spot, nth] = f"{label}@{tree.names[spot]}" + f"#{nth + 1}" * (nth > 0), unit
    fallible = {key: each for key, each in units.items() if each[1].can_fail}
    build = StructureBuilder(name for name, _ in fallible.values())
    events = {key: [number] for number, key in enumerate(fallible)}
    up: dict[int, int] = {}
    for spot in (spot for spot in tree.order if bought[spot]):
        inputs = events.get((spot,), []) + [up[p] for p in [tree.parents[spot]] if p >= 0]
        if test := tree.shapes[tree.places[spot]].needs:
            inputs.append(_gate(build, test.root, {n: up[s] for n, s in tree.needed[spot].items()}))
        up[spot] = build.all_of(inputs)
    services = {}
    for number, service in enumerate(layout.services):
        own = [key for key in units if len(key) == 3 and layout.parts[key[0]].service == number]
        replicas = [
            build.all_of([*events.get(key, []), *events.get((key[0], -1), []), up[key[1]]])
            for key in own
        ]
        capacities = [float(layout.capacities[key[0]]) for key in own]
        services[service.name] = _enough(build, replicas, capacities, float(needs[0, number]))
    works = layout.spec.works
    top = _gate(build, works.root, services) if works else build.all_of([*services.values()])
    return build.finish(top), [unit for _, unit in fallible.values()]


def _gate(build: StructureBuilder, node: Node, literals: Mapping[str, int]) -> int:
    if isinstance(node, Name):
        return literals[node.name]
    if isinstance(count := node.children[0], Number):
        return build.at_least(
            int(count.value), [_gate(build, n, literals) for n in node.children[1:]]
        )
    inputs = [_gate(build, each, literals) for each in node.children]
    if isinstance(node, Not):
        return ~inputs[0]
    assert isinstance(node, And | Or)
    return build.all_of(inputs) if isinstance(node, And) else build.any_of(inputs)


def _enough(
    build: StructureBuilder, replicas: Sequence[int], capacities: Sequence[float], need: float
) -> int:
    """A gate that is up while the capacities of the working replicas add up to the need."""
    if need <= 0 or sum(capacities) < need:
        return build.constant(need <= 0)
    largest = max(capacities)
    large = [each for each, size in zip(replicas, capacities, strict=True) if size == largest]
    if len(large) == len(replicas):
        return build.at_least(math.ceil(need / largest), large)
    rest = [each for each in replicas if each not in large], [c for c in capacities if c < largest]
    return build.any_of(
        [
            build.all_of([build.at_least(n, large), _enough(build, *rest, need - n * largest)])
            for n in range(min(len(large), math.ceil(need / largest)) + 1)
        ]
    )
