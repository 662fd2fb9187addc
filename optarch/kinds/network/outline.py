"""A structure as a block diagram, cut short where it would be too large to read."""

from collections.abc import Callable
from itertools import islice

from optarch.blocks.outline import Outline
from optarch.numerics.diagrams.structure import SINK, SOURCE, Links, Structure, unsigned

_MOST_SIDE_BY_SIDE = 8
_MOST_BOXES = 80
_MOST_DEPTH = 6
_SHARED = "a name is one block throughout"


def structure_outline(structure: Structure, box: Callable[[int], Outline]) -> Outline:
    """`box` draws an event. Gates are opened level by level while the boxes are few enough."""
    depth = 1
    while depth < _MOST_DEPTH and _count(structure, structure.top, depth + 1) <= _MOST_BOXES:
        depth += 1
    # The paths of a network are its least form, so they are drawn even if they are long.
    whole = _drawn(structure, structure.top, max(depth, 2), box)
    return whole._replace(note="; ".join(filter(None, [whole.note, _SHARED])))


def _count(structure: Structure, literal: int, depth: int) -> int:
    if (number := unsigned(literal) - len(structure.events)) < 0 or not depth:
        return 1
    inputs = structure.gates[number].inputs[:_MOST_SIDE_BY_SIDE]
    return sum(_count(structure, each, depth - 1) for each in inputs)


def _drawn(
    structure: Structure, literal: int, depth: int, box: Callable[[int], Outline]
) -> Outline:
    if literal < 0:
        return Outline("not", "must be down", (_drawn(structure, ~literal, depth, box),))
    if literal < len(structure.events):
        return box(literal)
    gate = structure.gates[literal - len(structure.events)]
    if isinstance(gate, Links):
        return _shortest_ways(gate, box)
    if not gate.inputs:
        return Outline("never up" if gate.need else "always up")
    note = f"{'any one' if gate.need == 1 else gate.need} of {len(gate.inputs):,}"
    if not depth:
        return Outline(gate.name or "gate", note)
    in_series = gate.need == len(gate.inputs)
    shown = gate.inputs[: _MOST_SIDE_BY_SIDE * (2 if in_series else 1)]
    members = [_drawn(structure, each, depth - 1, box) for each in shown]
    if hidden := len(gate.inputs) - len(shown):
        members.append(Outline(f"{hidden:,} more"))
    return Outline(gate.name, "" if in_series else note, tuple(members), not in_series)


def _shortest_ways(gate: Links, box: Callable[[int], Outline]) -> Outline:
    from networkx import DiGraph, shortest_simple_paths  # type: ignore[import-untyped]

    found = shortest_simple_paths(DiGraph(gate.arcs), SOURCE, SINK)
    ways = [
        Outline(members=tuple(box(each) for each in way[1:-1] if each < len(gate.inputs)))
        for way in islice(found, _MOST_SIDE_BY_SIDE + 1)
    ]
    ways = [way if way.members else Outline("always up") for way in ways]
    if len(ways) > _MOST_SIDE_BY_SIDE:
        ways[-1] = Outline("more paths")
    return Outline("", "any one path", tuple(ways), True)
