"""Software components, and the multiprocessor that carries them."""

import math

from optarch.comparison.families.draws import Document, Draws, check_range, name_of
from optarch.inputs.limits import MOST_BLOCKS


def hardware_software(blocks: int, seed: int = 0, *, versions: int = 3) -> Document:
    """So many software components, and one multiprocessor that must carry their load.

    The cost limit pays for the cheapest version of each component, one average version more, and
    a middling computer.
    """
    check_range("number of blocks", blocks, 1, MOST_BLOCKS - 1)
    check_range("number of versions", versions, 2, 8)
    draws = Draws(seed)
    components = {f"task{index + 1}": _component(draws, versions) for index in range(blocks)}
    costs = [[each["cost"] for each in block["versions"]] for block in components.values()]
    limit = sum(min(each) + math.fsum(each) / versions + 40 for each in costs) + 330 * blocks
    return {
        "name": name_of("hardware-software", blocks, seed, versions=(versions, 3)),
        "resources": ["cost", "load"],
        "blocks": {"computer": _computer(draws, blocks), **components},
        "objectives": ["max availability"],
        "constraints": [f"cost <= {round(limit)}"],
    }


def _component(draws: Draws, count: int) -> Document:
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


def _computer(draws: Draws, scale: int) -> Document:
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
