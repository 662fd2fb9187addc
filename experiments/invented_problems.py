"""Seeded families of invented problems for the cases that `optarch.generate` leaves out."""

import random
from itertools import combinations

import optarch


def layered(components: int, seed: int) -> dict:
    """Software components on three levels, where a failure may spread to two later ones."""
    draw = random.Random(seed).random
    tasks = optarch.generate("hardware-software", components, seed)["blocks"]
    names, parts, limit = list(tasks)[1:], {}, 0
    for index, name in enumerate(names):
        later = sorted(names[index + 1 :], key=lambda _: draw())[:2]
        parts[name] = {key: value for key, value in tasks[name].items() if key != "kind"} | {
            "level": 1 + 3 * index // components,
            "use_probability": 0.2 + 0.8 * draw(),
            "use_time": 10 + 90 * draw(),
            **{time: 0.5 + 4 * draw() for time in ("access_time", "analysis_time", "fix_time")},
            "propagates": {other: 0.6 * draw() for other in later},
        }
        limit += sum(version["cost"] for version in tasks[name]["versions"]) // 2
    return {
        "resources": ["cost", "load"],
        "blocks": {"application": {"kind": "layered", "components": parts}},
        "objectives": ["max availability"],
        "constraints": [f"cost <= {limit}", f"load <= {50 * components}"],
    }


def choices(blocks: int, seed: int) -> dict:
    """Blocks in series, each a choice of three pools."""
    pools = list(optarch.generate("series", 3 * blocks, seed, parts=2)["blocks"].values())
    offers = [dict(zip("abc", pools[index::blocks], strict=True)) for index in range(blocks)]
    return {
        "resources": ["cost", "weight"],
        "blocks": {f"s{i}": {"kind": "choice", "options": each} for i, each in enumerate(offers)},
        "objectives": ["max reliability"],
        "constraints": [f"cost <= {7 * blocks}", f"weight <= {13 * blocks}"],
    }


def network_choices(count: int, seed: int) -> dict:
    """Four pools, then choices of three networks each, which have too many designs to list."""
    document = optarch.generate("series", 4, seed)
    for index in range(count):
        seeds = range(10 * seed + 3 * index, 10 * seed + 3 * index + 3)
        networks = (optarch.generate("network", 5, each, parts=3)["blocks"] for each in seeds)
        options = {name: blocks["net1"] for name, blocks in zip("abc", networks, strict=True)}
        document["blocks"][f"c{index}"] = {"kind": "choice", "options": options}
    return document | {
        "constraints": [f"cost <= {35 + 25 * count}", f"weight <= {65 + 25 * count}"]
    }


def hidden_weight(blocks: int, seed: int) -> tuple[optarch.Problem, list[dict]]:
    """Pools whose weight is a user's own metric, and the same problem as `exact` can take it."""
    plain = optarch.generate("series", blocks, seed)
    weights = {
        name: {part["name"]: part["weight"] for part in pool["parts"]}
        for name, pool in plain["blocks"].items()
    }

    def mass(design: dict) -> float:
        return sum(weights[name][part] * n for name in design for part, n in design[name].items())

    limits = [limit.replace("weight", "mass") for limit in plain["constraints"]]
    return optarch.load(plain | {"constraints": limits}, metrics={"mass": mass}), [plain]


def few_suppliers(blocks: int, seed: int) -> tuple[optarch.Problem, list[dict]]:
    """Pools that may buy from two of four suppliers, and a plain problem for each such pair.

    The number of suppliers is no sum over blocks, and no single move lowers it.
    """
    plain = optarch.generate("series", blocks, seed)

    def suppliers(design: dict) -> float:
        return len({part for counts in design.values() for part in counts})

    def only(pair: tuple[int, int]) -> dict:
        pools = plain["blocks"].items()
        return plain | {"blocks": {k: {"parts": [v["parts"][i] for i in pair]} for k, v in pools}}

    problem = optarch.load(plain, constraints=["suppliers <= 2"], metrics={"suppliers": suppliers})
    return problem, [only(pair) for pair in combinations(range(4), 2)]


def computer(types: int, tasks: int, seed: int = 0, *, pool: bool = False) -> dict:
    """Software tasks of four versions each, on a multiprocessor or a pool of many processor types.

    Each type alone could carry about half of the load. The budget pays for two and a half average
    versions of each task, and for the processors to carry them with some to spare.
    """
    rng = random.Random(seed)
    most = max(8, round(0.55 * tasks))
    processors = []
    for index in range(types):
        speed = 5 * rng.randint(6, 28)
        processors.append(
            {
                "name": f"cpu{index + 1}",
                "count": f"0..{most}",
                "capacity" if pool else "speed": speed,
                "mtbf": 1000 * rng.randint(45, 110),
                "mttr": rng.choice([4, 8, 12, 24]),
                "cost": round(speed * rng.uniform(2.2, 3.4)),
            }
            | ({} if pool else {"bus_share": rng.randint(5, 16) / 100})
        )
    links = f"1..{max(6, tasks // 5)}"
    machine = {
        "kind": "multiprocessor",
        "demand": "load",
        "buses": {"name": "bus", "count": links, "mtbf": 200_000, "mttr": 4, "cost": 40},
        "memory": {"name": "ram", "count": links, "mtbf": 125_000, "mttr": 2, "cost": 60},
        "processors": processors,
    }
    if pool:
        machine = {"need": "load", "count": f"1..{most * types}", "parts": processors}
    return {
        "resources": ["cost", "load"],
        "blocks": {"computer": machine} | {f"task{i + 1}": _task(rng) for i in range(tasks)},
        "objectives": ["max availability", "min cost"],
        "constraints": [f"cost <= {520 * tasks + 600}"],
    }


def _task(rng: random.Random) -> dict:
    def unit(low: float, high: float, cost: int, load: int) -> dict:
        chance = float(f"{10 ** rng.uniform(low, high):.2g}")
        return {"failure_probability": chance, "cost": cost, "load": load}

    return {
        "kind": "software",
        "schemes": ["single", "majority", "rb"],
        "voter": unit(-7, -7, 30, 2),
        "acceptance_test": unit(-5, -4, 25, 3),
        "versions": [
            {"name": f"v{i + 1}"} | unit(-4, -2.4, rng.randint(50, 260), rng.randint(5, 25))
            for i in range(4)
        ],
    }
