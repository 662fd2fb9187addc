"""The modules of a structure: gates that share no event with anything outside them.

One walk dates the first and the last visit to each node. A gate is a module if all the visits
beneath it fall between entering and leaving it (the method of Dutuit and Rauzy).
"""

from collections.abc import Iterator
from typing import NamedTuple

from optarch.numerics.diagrams.simplifying import Graph, joined, needs_all_of
from optarch.numerics.diagrams.structure import Gate, Structure, Vote, unsigned
from optarch.numerics.diagrams.traversal import post_order


class Shape(NamedTuple):
    """A module's logic. Its variables are numbered from 0, and its gates next, the top last."""

    variables: int
    gates: tuple[Gate, ...]


class Module(NamedTuple):
    """`inputs` has the event or module behind each variable. Modules are numbered after events."""

    shape: Shape
    inputs: tuple[int, ...]


def modules_of(structure: Structure) -> list[Module]:
    """The modules, each after those inside it. The last one is the whole structure."""
    graph = Graph(structure)
    graph.simplify()
    if graph.top not in graph.gates:
        graph.top = graph.add(Vote(1, (graph.top,)))
    heads = _heads(graph)
    numbers = {head: number for number, head in enumerate(heads, len(structure.events))}
    return [_cut_out(graph, head, numbers) for head in heads]


def _visits(graph: Graph) -> tuple[dict[int, int], dict[int, int], dict[int, int]]:
    """When each node is first and last met, and when each gate is left, in the order of leaving."""
    first, last, left, clock = {graph.top: 0}, {}, {}, 0
    stack = [(graph.top, iter(graph.gates[graph.top].inputs))]
    while stack:
        for node in map(unsigned, stack[-1][1]):
            last[node] = clock = clock + 1
            if node not in first:
                first[node] = clock
                if node in graph.gates:
                    stack.append((node, iter(graph.gates[node].inputs)))
                    break
        else:
            gate = stack.pop()[0]
            left[gate] = last[gate] = clock = clock + 1
    return first, last, left


def _heads(graph: Graph) -> list[int]:
    """The top gate of each module. Inputs that are independent as a group get a gate for that."""
    earliest, latest, left = _visits(graph)
    heads = []
    for number, leaving in left.items():
        gate, entering = graph.gates[number], earliest[number]
        spans = [(earliest[unsigned(n)], latest[unsigned(n)], n) for n in gate.inputs]
        start = min((span[0] for span in spans), default=leaving)
        end = max((span[1] for span in spans), default=entering)
        earliest[number], latest[number] = min(start, entering), max(end, latest[number])
        if (needs_all := needs_all_of(gate)) is not None and len(spans) > 2:
            own = [each for low, high, each in _clusters(spans) if entering < low < leaving > high]
            heads += _split_off(graph, number, needs_all, own)
        if entering < start and end < leaving:
            heads.append(number)
    return heads


def _clusters(spans: list[tuple[int, int, int]]) -> Iterator[tuple[int, int, list[int]]]:
    """Inputs whose spans of visits overlap, with the span of them all."""
    (low, high, literal), *later = sorted(spans)
    cluster = [literal]
    for start, end, literal in later:
        if start > high:
            yield low, high, cluster
            low, cluster = start, []
        high = max(high, end)
        cluster.append(literal)
    yield low, high, cluster


def _split_off(graph: Graph, number: int, needs_all: bool, own: list[list[int]]) -> list[int]:
    """Put a gate's independent clusters of inputs under new gates, and return those."""
    inputs, heads = graph.gates[number].inputs, []
    if not own or len(own[0]) == len(inputs):
        return []
    instead: dict[int, int] = {}
    for cluster in own:
        if len(cluster) > 1:
            heads.append(graph.add(joined(needs_all, cluster)))
        instead |= dict.fromkeys(cluster, heads[-1] if len(cluster) > 1 else cluster[0])
    if len(own) > 1 and len(instead) < len(inputs):
        heads.append(graph.add(joined(needs_all, list(dict.fromkeys(instead.values())))))
        instead = dict.fromkeys(instead, heads[-1])
    kept = dict.fromkeys(instead.get(each, each) for each in inputs)
    graph.gates[number] = joined(needs_all, list(kept))
    return heads


def _cut_out(graph: Graph, head: int, numbers: dict[int, int]) -> Module:
    def is_inner(node: int) -> bool:
        return node == head or (node in graph.gates and node not in numbers)

    nodes = post_order(
        [head], lambda node: map(unsigned, graph.gates[node].inputs) if is_inner(node) else ()
    )
    inner = [node for node in nodes if is_inner(node)]
    variables = [node for node in nodes if not is_inner(node)]
    local = {node: number for number, node in enumerate([*variables, *inner])}
    gates = tuple(
        gate._replace(
            inputs=tuple(local[n] if n >= 0 else ~local[~n] for n in gate.inputs), name=""
        )
        for gate in map(graph.gates.__getitem__, inner)
    )
    return Module(Shape(len(variables), gates), tuple(numbers.get(n, n) for n in variables))
