"""From a structure to its diagram: module by module, with several orders in a race."""

from collections.abc import Sequence
from weakref import WeakValueDictionary

import numpy as np

from optarch.numerics.diagrams.diagram import Diagram
from optarch.numerics.diagrams.frontier import links_diagram
from optarch.numerics.diagrams.modules import Module, Shape, modules_of
from optarch.numerics.diagrams.race import Race
from optarch.numerics.diagrams.structure import Links, Structure, Vote, unsigned
from optarch.numerics.diagrams.tables import Nodes
from optarch.numerics.limits import check_clock, check_memory


class Construction:
    """A diagram in the making. If the clock stops it, the next call of `finish` goes on."""

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._modules: list[Module] | None = None
        self._made: dict[Shape, Nodes] = {}
        self._race: Race | None = None
        self._diagram: Diagram | None = None

    def finish(self) -> Diagram:
        """The diagram. Raises OutOfReachError at the limit of time or of memory."""
        if self._diagram is None:
            self._modules = self._modules or modules_of(self._structure)
            made = [self._nodes(module.shape) for module in self._modules]
            self._diagram = _joined(len(self._structure.events), self._modules, made)
            self._made, self._modules = {}, None
        return self._diagram

    def _nodes(self, shape: Shape) -> Nodes:
        if (nodes := self._made.get(shape)) is None:
            check_clock()
            gate = shape.gates[-1]
            if isinstance(gate, Links):
                nodes = links_diagram(gate)
            elif len(shape.gates) == 1 and len(gate.inputs) == shape.variables:
                nodes = _vote_diagram(gate)
            else:
                self._race = self._race or Race(shape)
                nodes, self._race = self._race.winner(), None
            self._made[shape] = nodes
        return nodes


_constructions: WeakValueDictionary[Structure, Construction] = WeakValueDictionary()


def construction_of(structure: Structure) -> Construction:
    """The construction that equal structures share, for as long as anyone holds it."""
    return _constructions.setdefault(structure, Construction(structure))


def diagram_of(structure: Structure) -> Diagram:
    """A structure's diagram. Raises OutOfReachError at the limit of time or of memory.

    Example:
        >>> either = Structure(("a", "b"), (Vote(1, (0, 1)),), top=2)
        >>> np.exp(-diagram_of(either).log_loss(-np.log([[0.9, 0.5]])))
        array([0.95])
    """
    return construction_of(structure).finish()


def _vote_diagram(gate: Vote) -> Nodes:
    """The diagram of one gate over different variables: a node for each count still needed."""
    check_memory(100 * gate.need * (len(gate.inputs) - gate.need))
    made: list[tuple[int, int, int]] = []
    enough = {0: 1}  # by the count needed of the later inputs
    for left, literal in enumerate(reversed(gate.inputs), 1):
        check_clock()
        later, enough = enough, {0: 1}
        for need in range(max(1, gate.need - len(gate.inputs) + left), min(gate.need, left) + 1):
            branches = later.get(need, 0), later[need - 1]
            made.append((unsigned(literal), branches[literal < 0], branches[literal >= 0]))
            enough[need] = len(made) + 1
    variable, low, high = np.array(made, dtype=np.int32).reshape(-1, 3).T
    return Nodes(variable, low, high, enough.get(gate.need, 0))


def _joined(events: int, modules: Sequence[Module], made: Sequence[Nodes]) -> Diagram:
    counts = [len(nodes.low) for nodes in made]
    starts = np.cumsum([events + 2, *counts])
    check_memory(40 * starts[-1])
    roots = [*range(2, events + 2)]
    for nodes, start in zip(made, starts.tolist(), strict=False):
        roots.append(nodes.root + start - 2 if nodes.root > 1 else nodes.root)
    inputs = np.array([roots[each] for module in modules for each in module.inputs], dtype=np.int32)
    first_inputs = np.cumsum([0, *(len(module.inputs) for module in modules[:-1])])
    variable, low, high = (np.concatenate([nodes[part] for nodes in made]) for part in range(3))
    shifts = (starts[:-1] - 2).astype(np.int32).repeat(counts)
    picker, low, high = (
        np.concatenate([np.zeros(events + 2, dtype=np.int32), each])
        for each in (
            inputs[variable + first_inputs.repeat(counts)],
            np.where(low > 1, low + shifts, low),
            np.where(high > 1, high + shifts, high),
        )
    )
    return Diagram(picker, low, high, np.unique(starts), roots[-1])
