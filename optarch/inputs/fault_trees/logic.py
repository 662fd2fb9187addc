"""A fault tree as its file defines it, and the structure under one of its gates."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple, TypeAlias

from optarch.inputs.errors import InputError, Place, suggest
from optarch.inputs.fault_trees.curves import Curve
from optarch.numerics.diagrams.structure import Structure, StructureBuilder
from optarch.numerics.diagrams.traversal import CircleError, post_order

MOST_TREE_BYTES = 50_000_000
MOST_EVENTS = 200_000

INPUT_COUNTS = {"same": 1, "not": 1, "iff": 2, "imply": 2, "true": 0, "false": 0}
"""The operators that take a fixed number of inputs. Any other takes one or more."""

FailureData: TypeAlias = Mapping[str, object] | Curve | InputError
"""A unit's keys, a probability as a formula of time, or why there is neither."""


class BasicEvent(NamedTuple):
    data: FailureData
    place: Place


class FaultGate(NamedTuple):
    """An operator on failures. `least` and `most` bound the failed inputs of a `count`."""

    operator: str
    inputs: tuple[Hashable, ...]
    place: Place
    least: int = 0
    most: int | None = None


class FaultTree(NamedTuple):
    """The basic events under the top gate, and the structure that is up unless it occurs."""

    structure: Structure
    events: dict[str, BasicEvent]
    top: str


@dataclass
class Definitions:
    """All that a file defines. A gate that has no name there has a key that is not text."""

    file: str
    gates: dict[Hashable, FaultGate] = field(default_factory=dict)
    events: dict[str, BasicEvent] = field(default_factory=dict)
    tops: list[str] = field(default_factory=list)

    def tree(self, top: str | None) -> FaultTree:
        top = self._top(top)
        roots: list[Hashable] = [top]
        try:
            order = post_order(
                roots, lambda key: self.gates[key].inputs if key in self.gates else ()
            )
        except CircleError as circle:
            names = [key for key in circle.args[0] if isinstance(key, str)]
            shown = " -> ".join(names if len(names) < 12 else [*names[:9], "...", names[-1]])
            place = self.gates[circle.args[0][0]].place
            raise InputError(f"gates form a circle: {shown}", "Break it.", place) from None
        events = {str(key): self.events[str(key)] for key in order if key not in self.gates}
        if len(events) > MOST_EVENTS:
            cause = f"the tree has more than the limit of {MOST_EVENTS:,} basic events"
            raise InputError(cause, "Take a lower gate as the top.", Place(self.file))
        dual = _Dual(events)
        literals: dict[Hashable, int] = {name: number for number, name in enumerate(events)}
        for key in order:
            if gate := self.gates.get(key):
                inputs = [literals[each] for each in gate.inputs]
                literals[key] = dual.of(gate, inputs, key if isinstance(key, str) else "")
        return FaultTree(dual.finish(literals[top]), events, top)

    def _top(self, top: str | None) -> str:
        if top is None and len(self.tops) == 1:
            return self.tops[0]
        named = [key for key in self.gates if isinstance(key, str)]
        if top is not None and top not in self.gates:
            raise InputError(f"{self.file} has no gate {top!r}", suggest(top, [*self.tops, *named]))
        if top is None and self.tops:
            cure = f"Name one with `top`, or with --top-gate. {suggest('', self.tops)}"
            raise InputError(f"there are {len(self.tops):,} top gates", cure, Place(self.file))
        if not named:
            raise InputError(
                "the file defines no gate", "Check that it is whole.", Place(self.file)
            )
        if top is None:  # every gate is used by another, so this finds their circle
            for name in named:
                self.tree(name)
        return top or named[0]


class _Dual(StructureBuilder):
    """Builds the gate that is up unless a fault gate occurs."""

    def __init__(self, events: Mapping[str, object]) -> None:
        super().__init__(events)
        self._constants: dict[int, bool] = {}

    def of(self, gate: FaultGate, inputs: list[int], name: str) -> int:
        match gate.operator:
            case "true" | "false":
                return self._known(gate.operator == "false")
            case "same":
                return inputs[0]
            case "and":
                return self.any_of(inputs, name)
            case "or":
                return self.all_of(inputs, name)
            case "not" | "nor":
                return self._negated(self.all_of(inputs) if inputs[1:] else inputs[0])
            case "nand":
                return ~self.any_of(inputs)
            case "xor":
                return reduce(self._alike, inputs)
            case "iff":
                return ~self._alike(*inputs)
            case "imply":
                return self.all_of([self._negated(inputs[0]), inputs[1]], name)
        too_few = self.at_least(len(inputs) - gate.least + 1, inputs, name)
        if gate.most is None or gate.most >= len(inputs):
            return too_few
        return self.any_of([too_few, ~self.at_least(len(inputs) - gate.most, inputs)])

    def _known(self, up: bool) -> int:
        self._constants[literal := self.constant(up)] = up
        return literal

    def _negated(self, literal: int) -> int:
        """A negated house event only picks a variant of the tree, so it leaves no negation."""
        return self._known(not self._constants[literal]) if literal in self._constants else ~literal

    def _alike(self, first: int, second: int) -> int:
        return self.any_of([self.all_of([first, second]), self.all_of([~first, ~second])])


def checked(gate: FaultGate, what: str) -> FaultGate:
    """The gate, if it has as many inputs as its operator takes. `what` is its word in the file."""
    count, wanted = len(gate.inputs), INPUT_COUNTS.get(gate.operator)
    if count != wanted and (wanted is not None or not count):
        cure = f"Give it {'one or more' if wanted is None else wanted}."
        raise InputError(f"{what} has {count} inputs", cure, gate.place)
    if not 0 <= gate.least <= min(count, count if gate.most is None else gate.most):
        cause = f"{what} asks for {gate.least} of its {count} inputs, which cannot be met"
        raise InputError(cause, "Correct the number, or the inputs.", gate.place)
    return gate


def no_data(name: str, place: Place) -> BasicEvent:
    cure = "Give it one in the tree, or put a block of its name under `blocks`."
    return BasicEvent(
        InputError(f"the basic event {name!r} has no probability", cure, place), place
    )
