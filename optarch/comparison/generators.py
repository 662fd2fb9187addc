"""Seeded families of invented problems, of any size, as dicts for `load`.

Only `random.Random.random` is drawn from: Python keeps its stream the same in every version.
"""

import math
import random
from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any, TypeAlias

from optarch.inputs.errors import InputError
from optarch.inputs.limits import MOST_BLOCKS
from optarch.search.request import check_whole
from optarch.specs.fields import one_of

Document: TypeAlias = dict[str, Any]
Edge: TypeAlias = tuple[int, int]

_SMALLEST_MESH = 5  # the bridge
_LARGEST_MESH = 30  # the number of paths grows exponentially


class _Draws:
    def __init__(self, seed: int) -> None:
        check_whole("seed", seed, 0)
        self._random = random.Random(int(seed)).random

    def between(self, low: float, high: float, decimals: int = 0) -> float:
        """Uniform on the numbers of so many decimals from `low` to `high`."""
        scale: int = 10**decimals
        first, last = round(low * scale), round(high * scale)
        step = first + int(self._random() * (last - first + 1))
        return step / scale if decimals else step


def series(blocks: int, seed: int = 0, *, decimals: int = 0, parts: int = 4) -> Document:
    """Pools in series, each of 1 to 8 mixed units: the redundancy allocation problem.

    Costs and weights have `decimals` decimals. The limits pay for three average parts a block
    and carry two and a quarter, so that both bind.
    """
    _check_range("number of blocks", blocks, 1, MOST_BLOCKS)
    _check_range("number of decimals", decimals, 0, 6)
    _check_range("number of parts", parts, 1, 20)
    draws = _Draws(seed)
    pools = {
        f"s{index + 1}": {"parts": _parts(draws, parts, (0.70, 0.99), (1, 5), (3, 9), decimals)}
        for index in range(blocks)
    }
    name = _name("series", blocks, seed, decimals=(decimals, 0), parts=(parts, 4))
    return _allocation(name, pools, list(pools.values()), cost=3, weight=2.25)


def network(blocks: int, seed: int = 0, *, mesh: int = 12, parts: int = 2) -> Document:
    """Pools of 1 to 4 units as the links of random two-terminal networks.

    The blocks are shared out evenly among as few networks in series as hold `mesh` blocks each.
    """
    _check_range("number of blocks", blocks, _SMALLEST_MESH, MOST_BLOCKS // 2)
    _check_range("mesh", mesh, 2 * _SMALLEST_MESH - 1, _LARGEST_MESH)
    _check_range("number of parts", parts, 1, 20)
    draws, count = _Draws(seed), math.ceil(blocks / mesh)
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
    name = _name("network", blocks, seed, mesh=(mesh, 12), parts=(parts, 2))
    return _allocation(name, networks, pools, cost=1.7, weight=1.7)


def hardware_software(blocks: int, seed: int = 0, *, versions: int = 3) -> Document:
    """So many software components, and one multiprocessor that must carry their load.

    The cost limit pays for the cheapest version of each component, one average version more, and
    a middling computer.
    """
    _check_range("number of blocks", blocks, 1, MOST_BLOCKS - 1)
    _check_range("number of versions", versions, 2, 8)
    draws = _Draws(seed)
    components = {f"task{index + 1}": _component(draws, versions) for index in range(blocks)}
    costs = [[each["cost"] for each in block["versions"]] for block in components.values()]
    limit = sum(min(each) + math.fsum(each) / versions + 40 for each in costs) + 330 * blocks
    return {
        "name": _name("hardware-software", blocks, seed, versions=(versions, 3)),
        "resources": ["cost", "load"],
        "blocks": {"computer": _computer(draws, blocks), **components},
        "objectives": ["max availability"],
        "constraints": [f"cost <= {round(limit)}"],
    }


_FAMILIES: dict[str, Callable[..., Document]] = {
    "series": series,
    "network": network,
    "hardware-software": hardware_software,
}


def generate(family: str, blocks: int, seed: int = 0, **options: int) -> Document:
    """An invented problem for `load`, `solve` or `compare`. One seed gives one problem.

    The families, with their options: series (`decimals`, `parts`), network (`mesh`, `parts`) and
    hardware-software (`versions`).
    """
    make = _FAMILIES[one_of(_FAMILIES, "family", family)]
    for option in options:
        one_of(make.__kwdefaults__ or (), f"option of {family},", option)
    return make(blocks, seed, **options)


def _check_range(what: str, value: int, least: int, most: int) -> None:
    check_whole(what, value, least)
    if value > most:
        raise InputError(f"the {what} cannot be {value}", f"Give {least} to {most:,}.")


def _name(family: str, blocks: int, seed: int, **given_and_usual: tuple[int, int]) -> str:
    unusual = [f"{key}{given}" for key, (given, usual) in given_and_usual.items() if given != usual]
    return "-".join([family, str(blocks), *unusual, f"seed{seed}"])


def _parts(
    draws: _Draws,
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


def _paths(draws: _Draws, links: int) -> list[list[int]]:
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


def _component(draws: _Draws, count: int) -> Document:
    def unit(failures: float, cost: float, load: float) -> Document:
        return {"failure_probability": f"{failures}e-6", "cost": cost, "load": load}

    versions = []
    for index in range(count):
        grade = draws.between(1, 10)  # a better version fails less and costs more
        failures = draws.between(10_000, 30_000) // grade**2
        cost, load = 20 * grade + draws.between(0, 40), draws.between(10, 50)
        versions.append({"name": f"v{index + 1}", **unit(failures, cost, load)})
    return {
        "kind": "software",
        "voter": unit(draws.between(1, 20), draws.between(20, 60), draws.between(2, 6)),
        "acceptance_test": unit(draws.between(20, 500), draws.between(10, 40), draws.between(1, 4)),
        "versions": versions,
    }


def _computer(draws: _Draws, scale: int) -> Document:
    """Speeds and prices grow with the software, so that the counts stay small."""

    def unit(name: str, most: int, mtbf: int, cost: int) -> Document:
        return {
            "name": name,
            "count": f"{int(name in ('bus', 'memory'))}..{most}",
            "mtbf": draws.between(mtbf, 2 * mtbf),
            "mttr": draws.between(4, 24),
            "cost": scale * draws.between(0.8 * cost, 1.2 * cost),
        }

    return {
        "kind": "multiprocessor",
        "demand": "load",
        "buses": unit("bus", 3, 100_000, 15),
        "memory": unit("memory", 3, 60_000, 20),
        "processors": [
            unit("fast", 4, 10_000, 100) | {"speed": 45 * scale, "bus_share": 0.2},
            unit("lean", 6, 20_000, 40) | {"speed": 17 * scale, "bus_share": 0.1},
        ],
    }
