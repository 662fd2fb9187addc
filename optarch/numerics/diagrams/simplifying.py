"""Rewrites of a structure that keep its meaning, and bring its independent parts to light."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import count

from optarch.numerics.diagrams.structure import Gate, Structure, Vote, unsigned
from optarch.numerics.diagrams.traversal import post_order
from optarch.numerics.limits import check_clock

_MOST_ROUNDS = 4


class Graph:
    """A structure's gates by number, in a form that can be changed."""

    def __init__(self, structure: Structure) -> None:
        self.gates: dict[int, Gate] = dict(enumerate(structure.gates, len(structure.events)))
        self._numbers = count(len(structure.events) + len(structure.gates))
        self.always = self.add(Vote(0, ()))
        self.top = structure.top

    def add(self, gate: Gate) -> int:
        number = next(self._numbers)
        self.gates[number] = gate
        return number

    def gates_in_use(self) -> list[int]:
        """The gates under the top, each after its inputs."""
        gates = self.gates
        roots = [unsigned(self.top)] if unsigned(self.top) in gates else []
        return post_order(
            roots, lambda gate: [n for n in map(unsigned, gates[gate].inputs) if n in gates]
        )

    def simplify(self) -> None:
        for _ in range(_MOST_ROUNDS):
            check_clock()
            self._fold()
            self._splice()
            if not self._group_companions():
                return
        self._fold()

    def _fold(self) -> None:
        """Work constants in, drop gates of one input, and keep one of each set of equal gates."""
        instead: dict[int, int] = {}
        known: dict[tuple[int, ...], int] = {}
        for number in self.gates_in_use():
            gate = self.gates[number]
            inputs = [instead.get(each, each) for each in gate.inputs]
            if not isinstance(gate, Vote):
                self.gates[number] = gate._replace(inputs=tuple(inputs))
                continue
            gate = self._without_constants(gate.need, inputs)
            if not 0 < gate.need <= len(gate.inputs):
                literal = self.always if gate.need <= 0 else ~self.always
            elif len(gate.inputs) == 1:
                literal = gate.inputs[0]
            else:
                self.gates[number] = gate
                literal = known.setdefault((gate.need, *sorted(gate.inputs)), number)
            instead[number], instead[~number] = literal, ~literal
        self.top = instead.get(self.top, self.top)

    def _without_constants(self, need: int, inputs: list[int]) -> Vote:
        if self.always in inputs or ~self.always in inputs:
            need -= inputs.count(self.always)
            inputs = [each for each in inputs if unsigned(each) != self.always]
        if inputs and need in (1, len(inputs)):
            return joined(need > 1, list(dict.fromkeys(inputs)))
        return Vote(need, tuple(inputs))

    def _splice(self) -> None:
        """Let an `and` take in the inputs of an `and` that nothing else uses; the same for `or`."""
        gates, numbers = self.gates, self.gates_in_use()
        uses = Counter(unsigned(each) for number in numbers for each in gates[number].inputs)
        for number in reversed(numbers):
            if (needs_all := needs_all_of(gates.get(number))) is None:
                continue
            inputs, waiting = [], list(reversed(gates[number].inputs))
            while waiting:
                literal = waiting.pop()
                inner = unsigned(literal)
                if uses[inner] > 1 or needs_all_of(gates.get(inner)) != needs_all ^ (literal < 0):
                    inputs.append(literal)
                else:
                    taken = reversed(gates.pop(inner).inputs)
                    waiting += taken if literal >= 0 else (~each for each in taken)
            gates[number] = joined(needs_all, list(dict.fromkeys(inputs)))

    def _group_companions(self) -> bool:
        """Give a gate of their own to inputs that always stand together; say if there were any."""
        parents: dict[int, list[int]] = defaultdict(list)
        for number in self.gates_in_use():
            for literal in self.gates[number].inputs:
                parents[literal].append(number)
        groups: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for literal, numbers in parents.items():
            if len(numbers) > 1 and ~literal not in parents:
                groups[tuple(numbers)].append(literal)
        instead: dict[int, int] = {}
        changed: dict[int, bool] = {}
        for shared, literals in groups.items():
            if len(literals) > 1:
                needs_all, *others = {needs_all_of(self.gates[number]) for number in shared}
                if needs_all is not None and not others:
                    instead |= dict.fromkeys(literals, self.add(joined(needs_all, literals)))
                    changed |= dict.fromkeys(shared, needs_all)
        for number, needs_all in changed.items():
            inputs = (instead.get(each, each) for each in self.gates[number].inputs)
            self.gates[number] = joined(needs_all, list(dict.fromkeys(inputs)))
        return bool(changed)


def needs_all_of(gate: Gate | None) -> bool | None:
    """True for an `and`, False for an `or`, and None for anything else."""
    if not isinstance(gate, Vote) or not gate.inputs:
        return None
    return False if gate.need == 1 else True if gate.need == len(gate.inputs) else None


def joined(needs_all: bool, inputs: Sequence[int]) -> Vote:
    return Vote(len(inputs) if needs_all else 1, tuple(inputs))
