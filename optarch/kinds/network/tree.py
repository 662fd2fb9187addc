"""`tree`: a fault-tree file, whose basic events are fixed units unless blocks take their place."""

from collections.abc import Collection
from pathlib import Path

from pydantic import InstanceOf, ValidationError

from optarch.inputs.errors import InputError, raise_all, suggest
from optarch.inputs.fault_trees.curves import Curve
from optarch.inputs.fault_trees.logic import BasicEvent, FaultTree
from optarch.inputs.fault_trees.reading import read_fault_tree
from optarch.inputs.located import LocatedDict
from optarch.kinds.network.events import CurveEvent, UnitEvent
from optarch.numerics.diagrams.structure import Structure, StructureBuilder
from optarch.specs.base import Reading, Spec, faults_of


class TreeSpec(Spec):
    """A fault tree that has been read. Its structure's events are the blocks, then `events`."""

    structure: InstanceOf[Structure]
    events: dict[str, UnitEvent | CurveEvent]


def read_tree(file: str, top: str | None, blocks: Collection[str], reading: Reading) -> TreeSpec:
    tree = read_fault_tree(reading.folder / Path(file), top)
    blocks = dict.fromkeys(blocks)
    places = LocatedDict(dict.fromkeys(tree.events).items())
    places.places = {name: event.place for name, event in tree.events.items()}
    reading.tables[file] = {"events": places}
    errors = [_no_event(name, tree) for name in blocks if name not in tree.events]
    events, by_data = {}, dict[str, UnitEvent | CurveEvent]()
    for name, event in tree.events.items():
        if name in blocks:
            continue
        try:
            key = repr(event.data)
            events[name] = by_data[key] = by_data.get(key) or _unit(name, event)
        except InputError as error:
            errors.append(error)
    raise_all(errors)
    structure = tree.structure
    if blocks:
        build = StructureBuilder([*blocks, *events])
        numbers = {name: number for number, name in enumerate(build.events)}
        structure = build.finish(build.include(structure, [numbers[name] for name in tree.events]))
    return TreeSpec.model_construct(structure=structure, events=events)


def _unit(name: str, event: BasicEvent) -> UnitEvent | CurveEvent:
    if isinstance(event.data, InputError):
        raise event.data.under("events", name)
    if isinstance(event.data, Curve):
        return CurveEvent.model_validate({"curve": event.data})
    try:
        return UnitEvent.model_validate(event.data)
    except ValidationError as error:
        raise faults_of(error)[0].under("events", name).placed(event.place) from None


def _no_event(name: str, tree: FaultTree) -> InputError:
    cure = suggest(name, tree.events)
    if f"[{name}]" in tree.events:
        cure = f"It is in a common-cause group. Name one of the group's events, as '[{name}]'."
    return InputError(f"the block {name!r} is no basic event under the gate {tree.top!r}", cure)
