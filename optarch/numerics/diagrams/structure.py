"""A Boolean structure: named events, and the gates that say when the whole is up.

Everything is put as success: an event is true while it works, and a gate while it is up. Events
are numbered from 0 and gates after them, each gate after its inputs. A *literal* is such a number
n, or `~n` for its negation.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

SOURCE, SINK = -1, -2
"""The two ends of `Links`."""


class Vote(NamedTuple):
    """A gate that is up while at least `need` of its inputs are. `name` may be empty."""

    need: int
    inputs: tuple[int, ...]
    name: str = ""


class Links(NamedTuple):
    """A gate that is up while working vertices lead from `SOURCE` to `SINK` along the arcs.

    Vertex i works with `inputs[i]`, and vertices of higher numbers always work. The inputs share
    no event with each other, nor with anything outside this gate.
    """

    arcs: tuple[tuple[int, int], ...]
    inputs: tuple[int, ...]
    name: str = ""


Gate: TypeAlias = Vote | Links


@dataclass(frozen=True)
class Structure:
    """Independent events and the gates over them. The whole is up while the literal `top` is."""

    events: tuple[str, ...]
    gates: tuple[Gate, ...]
    top: int

    @cached_property
    def has_negation(self) -> bool:
        """Whether a repair may take it down."""
        return self.top < 0 or any(min(gate.inputs, default=0) < 0 for gate in self.gates)

    @cached_property
    def negated(self) -> frozenset[int]:
        """The events that stand under an odd number of negations somewhere."""
        literals = {self.top}
        for number, gate in reversed(list(enumerate(self.gates, len(self.events)))):
            if number in literals:
                literals.update(gate.inputs)
            if ~number in literals:
                literals.update(~each for each in gate.inputs)
        return frozenset(event for event in range(len(self.events)) if ~event in literals)


class StructureBuilder:
    """Makes a `Structure` gate by gate. Each method returns a literal, for later gates to take.

    Example:
        >>> build = StructureBuilder(["grid", "diesel", "server"])
        >>> power = build.any_of([0, 1], "power")
        >>> build.finish(build.all_of([power, 2])).gates
        (Vote(need=1, inputs=(0, 1), name='power'), Vote(need=2, inputs=(3, 2), name=''))
    """

    def __init__(self, events: Iterable[str]) -> None:
        self.events = tuple(events)
        self.gates: list[Gate] = []

    def add(self, gate: Gate) -> int:
        self.gates.append(gate)
        return len(self.events) + len(self.gates) - 1

    def at_least(self, need: int, inputs: Iterable[int], name: str = "") -> int:
        return self.add(Vote(need, tuple(inputs), name))

    def all_of(self, inputs: Sequence[int], name: str = "") -> int:
        return self.at_least(len(inputs), inputs, name)

    def any_of(self, inputs: Iterable[int], name: str = "") -> int:
        return self.at_least(1, inputs, name)

    def constant(self, up: bool) -> int:
        return self.at_least(0 if up else 1, ())

    def include(self, other: Structure, events: Sequence[int]) -> int:
        """Copy another structure's gates, with these literals in the place of its events."""
        literals = list(events)
        for gate in other.gates:
            inputs = tuple(substituted(each, literals) for each in gate.inputs)
            literals.append(self.add(gate._replace(inputs=inputs)))
        return substituted(other.top, literals)

    def finish(self, top: int) -> Structure:
        return Structure(self.events, tuple(self.gates), top)


def substituted(literal: int, literals: Sequence[int]) -> int:
    """What a literal becomes when each number n is replaced by `literals[n]`."""
    return literals[literal] if literal >= 0 else ~literals[~literal]


def unsigned(literal: int) -> int:
    """The number of the event or gate in a literal."""
    return literal if literal >= 0 else ~literal
