"""A design's structure for the page: its leading cuts, its fault tree, and its grids of places."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from optarch.blocks.base import Child
from optarch.blocks.structures import flattened
from optarch.inputs.errors import InputError
from optarch.numerics.diagrams.building import diagram_of
from optarch.numerics.diagrams.structure import Links, Structure, unsigned
from optarch.numerics.limits import OutOfReachError
from optarch.numerics.probability import failure
from optarch.review.cuts import Cuts, cuts
from optarch.review.designs import Candidate
from optarch.review.importance import Importance, shares, weighed
from optarch.search.doubt.usage import inside

MOST_CUTS = 10
_MOST_NODES = 30_000  # of a diagram whose cuts are quick to count
_MOST_BRANCHES = 400
_MOST_INPUTS = 12
_MOST_DEPTH = 30


class Branch(NamedTuple):
    """A gate or an event of the fault tree. `share` is that of the events under it."""

    name: str
    rule: str
    share: float
    probability: float | None = None
    inputs: tuple["Branch", ...] = ()
    more: int = 0


class Grid(NamedTuple):
    """A block's services and places, as in its details, with the shares of its events by name."""

    block: str
    services: list[str]
    places: list[dict[str, Any]]
    shares: Mapping[str, float]

    def share_of(self, service: str, place: str) -> float:
        """That of all a service's replicas on a place."""
        own = f"{service}@{place}"
        return sum(x for name, x in self.shares.items() if name.partition("#")[0] == own)


class Structures(NamedTuple):
    """`too_large` says that there are cuts, which were not counted."""

    grids: list[Grid]
    cuts: Cuts | None = None
    tree: Branch | None = None
    too_large: bool = False


def structures(design: Candidate, importance: Sequence[Importance]) -> Structures:
    """Blocks that are merely in series have neither cuts nor a tree worth showing."""
    if not (measures := weighed(design)):
        return Structures([])
    name, (_, scenarios) = next(iter(measures.items()))
    blame = {each.block: each.failure_share for each in importance if each.measure == name}
    grids = list(_grids(design.whole, "", design, blame))
    measure, system = max(scenarios, key=scenarios.__getitem__), design.problem.system
    logic, losses = flattened(system, design.row.tolist(), measure, design.totals)
    if not logic.has_negation and all(
        not isinstance(gate, Links) and gate.need == len(gate.inputs) for gate in logic.gates
    ):
        return Structures(grids)
    try:
        diagram, tree = diagram_of(logic), None
        if not (grids or any(isinstance(gate, Links) for gate in logic.gates)):
            critical = np.maximum(diagram.birnbaum(losses[None])[0], 0) * failure(losses)
            tree = _Tree(logic, shares(critical).tolist(), failure(losses).tolist()).top()
        if len(diagram.picker) > _MOST_NODES:
            return Structures(grids, None, tree, too_large=True)
        written = system.design(design.row.tolist())
        return Structures(grids, cuts(design.problem, [written], top=MOST_CUTS), tree)
    except OutOfReachError:
        return Structures(grids, too_large=True)
    except InputError:  # The cuts differ between the scenarios.
        return Structures(grids, None, tree)


def _grids(
    child: Child, path: str, design: Candidate, blame: Mapping[str, float]
) -> Iterator[Grid]:
    (_, block, row), path = child, inside(path, child.name)
    children = block.children(row)
    for each in children:
        yield from _grids(each, path, design, blame)
    if children or "\n" not in block.describe(row):
        return
    if (grid := block.details(row, design.totals).get("grid")) and grid["places"]:
        prefix = inside(path, "")
        own = {name[len(prefix) :]: x for name, x in blame.items() if name.startswith(prefix)}
        yield Grid(path, grid["services"], grid["places"], own)


class _Tree:
    """Unfolds a structure, the inputs with the greatest shares first. A gate is opened once."""

    def __init__(self, logic: Structure, blame: list[float], downs: list[float]) -> None:
        self._logic, self._downs, self._left = logic, downs, _MOST_BRANCHES
        self._opened: set[int] = set()
        below = [frozenset([event] if share else ()) for event, share in enumerate(blame)]
        for gate in logic.gates:
            below.append(frozenset().union(*(below[unsigned(each)] for each in gate.inputs)))
        self._shares = [round(math.fsum(map(blame.__getitem__, some)), 9) for some in below]

    def top(self) -> Branch:
        """The whole tree."""
        return self._branch(self._logic.top, 0)

    def _branch(self, literal: int, depth: int) -> Branch:
        logic, number = self._logic, unsigned(literal)
        share, self._left = self._shares[number], self._left - 1
        if literal < 0:
            return Branch("", "this does not fail", share, None, (self._branch(number, depth + 1),))
        if number < len(logic.events):
            return Branch(logic.events[number], "", share, self._downs[number])
        gate = logic.gates[number - len(logic.events)]
        assert not isinstance(gate, Links)
        if len(gate.inputs) == gate.need == 1:
            only = self._branch(gate.inputs[0], depth + 1)
            return only._replace(name=only.name or gate.name)
        if not gate.inputs:
            return Branch(gate.name, "always down" if gate.need else "never fails", 0)
        count, enough = len(gate.inputs), len(gate.inputs) - gate.need + 1
        every, some = f"all {count:,} fail", f"{enough} of {count:,} fail{'s' * (enough == 1)}"
        rule = some if enough < count else "both fail" if count == 2 else every
        rule = rule.replace("1 of", "any of") if enough == 1 else rule
        if number in self._opened or self._left <= 0 or depth >= _MOST_DEPTH:
            return Branch(gate.name, rule + ", as above" * (number in self._opened), share)
        self._opened.add(number)
        ranked = sorted(gate.inputs, key=lambda each: -self._shares[unsigned(each)])
        inputs = tuple(self._branch(each, depth + 1) for each in ranked[:_MOST_INPUTS])
        return Branch(gate.name, rule, share, None, inputs, count - len(inputs))
