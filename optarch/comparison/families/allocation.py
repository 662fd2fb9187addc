"""Redundancy allocation: pools in series, and in networks."""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import TypeAlias

from optarch.comparison.families.draws import Document, Draws, check_range, name_of
from optarch.inputs.limits import MOST_BLOCKS

Edge: TypeAlias = tuple[int, int]

_SMALLEST_MESH = 5  # the bridge
_LARGEST_MESH = 30  # the number of paths grows exponentially


def series(blocks: int, seed: int = 0, *, decimals: int = 0, parts: int = 4) -> Document:
    """Pools in series, each of 1 to 8 mixed units: the redundancy allocation problem.

    Costs and weights have `decimals` decimals. The limits pay for three average parts a block
    and carry two and a quarter, so that both bind.
    """
    check_range("number of blocks", blocks, 1, MOST_BLOCKS)
    check_range("number of decimals", decimals, 0, 6)
    check_range("number of parts", parts, 1, 20)
    draws = Draws(seed)
    pools = {
        f"s{index + 1}": {"parts": _parts(draws, parts, (0.70, 0.99), (1, 5), (3, 9), decimals)}
        for index in range(blocks)
    }
    name = name_of("series", blocks, seed, decimals=(decimals, 0), parts=(parts, 4))
    return _allocation(name, pools, list(pools.values()), cost=3, weight=2.25)


def network(blocks: int, seed: int = 0, *, mesh: int = 12, parts: int = 2) -> Document:
    """Pools of 1 to 4 units as the links of random two-terminal networks.

    The blocks are shared out evenly among as few networks in series as hold `mesh` blocks each.
    """
    check_range("number of blocks", blocks, _SMALLEST_MESH, MOST_BLOCKS // 2)
    check_range("mesh", mesh, 2 * _SMALLEST_MESH - 1, _LARGEST_MESH)
    check_range("number of parts", parts, 1, 20)
    draws, count = Draws(seed), math.ceil(blocks / mesh)
    networks, pools = {}, []
    for index in range(count):
        links = [
            {"count": "1..4", "parts": _parts(draws, parts, (0.65, 0.90), (2, 5), (2, 5), 2)}
            for _ in range(index, blocks, count)
        ]
        networks[f"net{index + 1}"] = {
            "kind": "network",
            "paths": [[f"b{link + 1}" for link in path] for path in _paths(draws, len(links))],
            "blocks": {f"b{number}": link for number, link in enumerate(links, 1)},
        }
        pools += links
    name = name_of("network", blocks, seed, mesh=(mesh, 12), parts=(parts, 2))
    return _allocation(name, networks, pools, cost=1.7, weight=1.7)


def mesh(blocks: int, seed: int = 0, *, width: int = 3) -> Document:
    """Stages of `width` pools, each linked to its nearest three in the next stage.

    A pool holds 0 to 3 units of a cheap and a good part, so that a design also picks its routes.
    """
    check_range("width", width, 2, 8)
    check_range("number of blocks", blocks, 2 * width, MOST_BLOCKS // 2)
    draws, pools = Draws(seed), {}
    for index in range(blocks):
        cheap = {"reliability": draws.between(0.75, 0.89, 3), "cost": draws.between(1, 3)}
        good = {"reliability": draws.between(0.9, 0.99, 3), "cost": draws.between(4, 7)}
        parts = [{"name": "cheap", **cheap}, {"name": "good", **good}]
        pools[f"b{index + 1}"] = {"count": "0..3", "parts": parts}
    names = list(pools)
    stages = [names[start : start + width] for start in range(0, blocks, width)]
    links = [f"in -> {name}" for name in stages[0]] + [f"{name} -> out" for name in stages[-1]]
    for here, there in pairwise(stages):
        for place, name in enumerate(here):
            near = there[max(place - 1, 0) : place + 2] or there[-1:]
            links += [f"{name} -> {other}" for other in near]
    return {
        "name": name_of("mesh", blocks, seed, width=(width, 3)),
        "blocks": {"mesh": {"kind": "network", "blocks": pools, "links": links}},
        "objectives": ["max reliability"],
        "constraints": [f"cost <= {math.ceil(3.5 * blocks)}"],
    }


def _parts(
    draws: Draws,
    count: int,
    reliability: tuple[float, float],
    cost: tuple[float, float],
    weight: tuple[float, float],
    decimals: int,
) -> list[Document]:
    return [
        {
            "name": f"p{index + 1}",
            "reliability": draws.between(*reliability, 2),
            "cost": draws.between(*cost, decimals),
            "weight": draws.between(*weight, decimals),
        }
        for index in range(count)
    ]


def _allocation(name: str, blocks: Document, pools: list[Document], **units: float) -> Document:
    """The most reliable design within the resources of so many average `units` a pool."""
    limits = []
    for resource, count in units.items():
        means = (
            math.fsum(p[resource] for p in pool["parts"]) / len(pool["parts"]) for pool in pools
        )
        limits.append(f"{resource} <= {math.ceil(count * math.fsum(means))}")
    return {
        "name": name,
        "resources": list(units),
        "blocks": blocks,
        "objectives": ["max reliability"],
        "constraints": limits,
    }


def _paths(draws: Draws, links: int) -> list[list[int]]:
    """The simple paths between opposite nodes of a ring with random chords, as link numbers."""
    nodes = links // 2 + 2
    sink = nodes // 2
    edges = [(node, node + 1) for node in range(nodes - 1)] + [(0, nodes - 1)]
    chords = [pair for pair in combinations(range(nodes), 2) if pair not in [*edges, (0, sink)]]
    while len(edges) < links:
        edges.append(chords.pop(int(draws.between(0, len(chords) - 1))))
    return list(_walks(edges, [0], sink))


def _walks(edges: list[Edge], visited: list[int], sink: int) -> Iterator[list[int]]:
    here = visited[-1]
    if here == sink:
        yield []
        return
    for link, ends in enumerate(edges):
        if here in ends and (there := sum(ends) - here) not in visited:
            yield from ([link, *rest] for rest in _walks(edges, [*visited, there], sink))
